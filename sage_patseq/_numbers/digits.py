"""Conversions between integers and their digits in base k, most significant digit first."""

from collections.abc import Iterable, Iterator

import numpy as np


def digits(n: int, k: int, length: int = 0) -> list[int]:
    """Return the digits of ``n`` in base ``k``, padded with leading zeros to ``length`` digits."""
    # A huge number is split into two halves, which avoids one long division for every digit.
    if n.bit_length() > 1024 + 4 * k.bit_length():
        half = n.bit_length() // (2 * k.bit_length())
        bits = half * (k.bit_length() - 1)
        high, low = divmod(n, k**half) if k & (k - 1) else (n >> bits, n & ((1 << bits) - 1))
        return digits(high, k, length - half) + digits(low, k, half)
    result = []
    while n:
        n, digit = divmod(n, k)
        result.append(digit)
    result += [0] * (length - len(result))
    return result[::-1]


def from_digits(word: Iterable[int], k: int) -> int:
    """Return the integer whose digits in base ``k`` are ``word``."""
    word = list(word)
    # A long word is split into two halves, which avoids one long product for every digit.
    if len(word) > 1024:
        half = len(word) // 2
        return from_digits(word[:-half], k) * k**half + from_digits(word[-half:], k)
    value = 0
    for digit in word:
        value = value * k + digit
    return value


def spell(word: Iterable[int], k: int) -> str:
    """
    Return a word of digits as a string, in the notation that the package accepts as input.

    Up to base 10 the digits are simply joined, as in ``101``. In a larger base they are separated
    by dots, as in ``1.11.0``. A word that is a single digit above 9 gets a final dot, as in
    ``11.``.
    """
    parts = [str(digit) for digit in word]
    if k <= 10:
        return "".join(parts)
    return ".".join(parts) + ("." if len(parts) == 1 and len(parts[0]) > 1 else "")


def descend(start: int, stop: int, k: int) -> Iterator[tuple[int, np.ndarray]]:
    """
    Yield the ranges of the prefixes of the numbers in ``range(start, stop)``, shortest first.

    A *prefix* of n is a number n // k^j, which is n without its last j digits. For each j, the
    prefixes of the numbers in ``range(start, stop)`` form a range. These ranges are yielded for
    decreasing j, so the last of them is ``range(start, stop)`` itself, which must not be empty. The
    range {0} is left out.

    Each range is yielded as a pair ``(first, parents)``. The number ``first`` is the least member
    of the range. For each member n, the array ``parents`` gives the index of n // k in the range
    that was yielded before. The range before the first range is taken to be {0}.

    EXAMPLES:

    In base 2, the range {5, 6, 7} has the prefixes {2, 3}, which have the prefix {1}::

        sage: from sage_patseq._numbers.digits import descend
        sage: [(first, parents.tolist()) for first, parents in descend(5r, 8r, 2r)]
        [(1, [0]), (2, [0, 0]), (5, [0, 1, 1])]
    """
    ranges = []
    while stop > 1:
        ranges.append((start, stop - start))
        start, stop = start // k, (stop - 1) // k + 1
    for first, size in reversed(ranges):
        run = min(k, size)
        lead = run - min(k - first % k, size)
        yield first, np.arange(lead, lead + size) // run
