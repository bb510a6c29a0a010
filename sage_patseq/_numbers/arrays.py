"""
Exact arithmetic with NumPy arrays of integers.

An array has 64-bit entries as long as a bound proves that they cannot overflow. Otherwise its
entries are Python integers, which may be arbitrarily long.

To multiply matrices of long integers, each entry is split into *limbs*, which are its digits in a
base that is a power of two. The limbs are small enough for BLAS to multiply their matrices exactly
in floats.
"""

from typing import Any

import numpy as np

# The number of entries of a product of long integers that are computed at once. The batch is small
# because several intermediate arrays of this size are in memory together.
_BATCH_ENTRIES = 2**17
# Entries are split only if they have at most this many limbs, since a sum of this many products of
# matrices of limbs still fits into 64 bits. Longer entries are multiplied as Python integers.
_MOST_LIMBS = 2**9


def exact_dtype(bound: int) -> Any:
    """Return the fastest type that holds every integer of absolute value at most ``bound``."""
    return np.int64 if bound < 2**63 else object


def largest(integers: np.ndarray) -> int:
    """Return the largest absolute value of an entry, but at least 1."""
    return int(max(integers.max(initial=1), -integers.min(initial=0)))


def in_safe_dtype(integers: np.ndarray, factor: int = 1) -> np.ndarray:
    """
    Return ``integers`` in a type in which they can be multiplied by ``factor`` without overflow.

    The type is ``int64`` if that is enough, whatever the type of the argument, and otherwise
    ``object``.
    """
    return integers.astype(exact_dtype(largest(integers) * factor), copy=False)


def _limbs(integers: np.ndarray, bits: int) -> list[np.ndarray]:
    """
    Split ``integers`` into their limbs in base 2^bits, and return an array of floats for each limb.

    The least significant limb comes first. Only the last limb can be negative.
    """
    limbs = []
    for _ in range((largest(integers).bit_length() - 1) // bits):
        limbs.append((integers & (2**bits - 1)).astype(float))
        integers = integers >> bits
    return [*limbs, integers.astype(float)]


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """
    Return the exact product of two integer matrices, whose entries may be arbitrarily long.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_patseq._numbers.arrays import product
        sage: product(np.array([[2r**40r, 1r]]), np.array([[2r**40r], [1r]])).item() == 2^80 + 1
        True
    """
    terms = len(right)
    if largest(left) * largest(right) * terms < 2**53:
        return (left.astype(float) @ right.astype(float)).astype(np.int64)
    bits = (53 - terms.bit_length()) // 2
    if max(largest(left), largest(right)).bit_length() > bits * _MOST_LIMBS:
        return left.astype(object) @ right.astype(object)
    seconds, batch = _limbs(right, bits), max(1, _BATCH_ENTRIES // max(right.shape))
    result = np.zeros((len(left), right.shape[1]), dtype=object)
    for start in range(0, len(left), batch):
        firsts, part = _limbs(left[start : start + batch], bits), result[start : start + batch]
        for place in reversed(range(len(firsts) + len(seconds) - 1)):
            part <<= bits
            part += sum(
                (first @ seconds[place - i]).astype(np.int64)
                for i, first in enumerate(firsts)
                if 0 <= place - i < len(seconds)
            )
    return result
