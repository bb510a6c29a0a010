"""
Finding the zeros of a sum of characters on whole ranges of integers, by a pruned Fourier transform.

Let zeta be a root of unity of order q. An *index* is an integer whose digits in base q form a
vector w. A *character* is a function zeta^(e . w) of the index, for a fixed vector e of exponents.
We are given a sum of N *terms*, each a coefficient times a character. We want all the indices at
which the sum is zero modulo a prime.

We substitute values for the digits of the index one digit at a time, starting with the highest.
After each substitution, we merge the terms that have equal exponents at the remaining digits. All
indices with the same high digits share this work, and the sum gets shorter as fewer digits remain.
As a result, each index costs about log N operations. If q = 2 and every character occurs, this is
the Walsh-Hadamard transform.

The implementation divides the digits into three groups:

- The *high* digits are constant on a long range of indices, called a *span*. They are substituted
  into the coefficients once for each span.
- The *middle* digits are substituted by the compiled loop in sieve.pyx.
- The *low* digits take all their values in parallel, to use the processor's vector instructions.
  The compiled loop works on *rows*, which are arrays of 128 residues. Each position in a row is
  called a *lane*, and corresponds to one value of the low digits.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sage_patseq._census import sieve
from sage_patseq._census.residues import Field
from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.roots_of_unity import modulo

# The intended largest number of indices in a span. The compiled loop handles a span in a few
# hundredths of a second.
_SPAN = 2**24
# The bound on q^c, where c is the number of low digits. Each of the q^c values of the low digits
# needs a lane. A row has only 128 lanes, so the compiled loop is called once for every 128 values.
# If q itself exceeds the bound, we take c = 1.
_MOST_LANES = 2**12


class Tree(NamedTuple):
    """
    The terms of a sum, arranged as the leaves of a trie by their exponents at the middle digits.

    A node of level j represents all the terms that have given exponents at the j lowest middle
    digits. The nodes are numbered level by level, starting with the root, and the terms are
    numbered after all the nodes. The three arrays are as follows.

    - ``levels[j]`` is the number of the first node of level j, and ``levels[-1]`` is the number of
      the first term.
    - The children of node i have the numbers in ``range(children[i], children[i + 1])``.
    - ``labels[i]`` is the *label* of the node or term with the number i.

    The label of a node is the exponent that distinguishes the node from its siblings.

    The label of a term has a different meaning: it identifies the exponents of the term at the low
    digits. ``Transform`` makes a list of the distinct vectors of these exponents, and the label is
    a position in that list.
    """

    levels: np.ndarray
    children: np.ndarray
    labels: np.ndarray


def _tree(exponents: np.ndarray, term_labels: np.ndarray) -> Tree:
    """Return the ``Tree`` of the terms with these rows of ``exponents``, which must be sorted."""
    starts_node = np.arange(len(exponents)) == 0
    # firsts[j] lists the first term below each node of level j.
    firsts, labels = [np.flatnonzero(starts_node)], [np.zeros(1)]
    for column in exponents.T:
        starts_node[1:] |= column[1:] != column[:-1]
        firsts.append(np.flatnonzero(starts_node))
        labels.append(column[starts_node])
    firsts.append(np.arange(len(exponents)))
    levels = np.cumsum([0, *map(len, firsts)])
    children = [
        start + np.searchsorted(below, above)
        for start, above, below in zip(levels[1:], firsts, firsts[1:])
    ]
    fields = [levels[:-1]], [*children, levels[-1:]], [*labels, term_labels]
    return Tree(*(np.concatenate(parts).astype(np.int32) for parts in fields))


def _keys(exponents: np.ndarray, order: int) -> np.ndarray:
    """Return each row of ``exponents`` read as an integer in base ``order``, for use in sorting."""
    keys = np.zeros(len(exponents), dtype=np.uint64)
    for column in exponents.T:
        keys = keys * np.uint64(order) + column
    return keys


def _distinct(exponents: np.ndarray, order: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct rows of ``exponents``, and for each row its position among them."""
    _, firsts, places = np.unique(_keys(exponents, order), return_index=True, return_inverse=True)
    return exponents[firsts].astype(np.int64), places


def _collected(
    field: Field, coefficients: np.ndarray, keys: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """
    Merge the terms that have equal ``keys``, and drop the merged terms with the coefficient zero.

    Return two arrays, sorted by key. For each merged term, the first array gives the position of
    one of its original terms, and the second array gives its coefficient.
    """
    _, terms, places = np.unique(keys, return_index=True, return_inverse=True)
    sums = np.zeros(len(terms), dtype=np.int64)
    np.add.at(sums, places, coefficients)
    sums %= field.prime
    is_kept = sums != 0
    is_kept[0] = True  # a tree needs at least one term, even if all the terms cancel
    return terms[is_kept], sums[is_kept].astype(np.uint32)


def _lane_digits(order: int, places: int) -> int:
    """
    Return the number of low digits, for indices with ``places`` digits in base ``order``.

    The values of the low digits are packed into rows, and the last row may have unused lanes. We
    take the fewest digits for which at least three quarters of all lanes are used, unless
    ``_MOST_LANES`` or the number of digits stops us earlier.
    """
    for count in range(1, places):
        values = order**count
        if 3 * (-values % sieve.ROW_LENGTH) <= values or values * order > _MOST_LANES:
            return count
    return places


class Transform:
    """
    A sum of characters, prepared for finding its zeros modulo the prime of ``field``.

    Term t has the coefficient ``coefficients[t]`` and the vector of exponents ``exponents[t]``.

    EXAMPLES:

    Let x, y and z be the binary digits of an index, starting with the lowest. The sum
    (-1)^x + (-1)^(y + z) is zero exactly if an odd number of these digits are 1::

        sage: import numpy as np
        sage: from sage_patseq._census.residues import field_with_roots
        sage: from sage_patseq._census.transform import Transform
        sage: exponents = np.array([[1r, 0r, 0r], [0r, 1r, 1r]])
        sage: transform = Transform(field_with_roots(2r), np.array([1r, 1r]), exponents)
        sage: [part.tolist() for part in transform.zeros([(0r, 8r)])]
        [[1, 2, 4, 7]]
    """

    def __init__(self, field: Field, coefficients: np.ndarray, exponents: np.ndarray) -> None:
        order, places = field.order, exponents.shape[1]
        low = _lane_digits(order, places)
        high = min(max(len(digits(_SPAN, order)) - 1, low + 1), places)
        self._field, self._lanes, self._span = field, order**low, order**high
        exponents = modulo(exponents.astype(np.int16), order).astype(np.uint16)
        middle_first = np.roll(exponents, -low, axis=1)
        terms, self._coefficients = _collected(field, coefficients, _keys(middle_first, order))
        exponents = np.asfortranarray(exponents[terms])
        self._high_exponents, self._high_labels = _distinct(exponents[:, high:], order)
        low_exponents, low_labels = _distinct(exponents[:, :low], order)
        self._tree = _tree(exponents[:, low:high], low_labels)
        # The low digits may have more values than the 128 lanes of a row. So the compiled loop
        # makes several *passes*, each for 128 consecutive values. For each pass we store a pair:
        #
        # - ``first`` is the value of the low digits in lane 0, read as an integer.
        # - ``characters[i, lane]`` is zeta^(e . w), where e is ``low_exponents[i]``, and w is the
        #   vector of the low digits in this lane.
        self._passes = []
        for first in range(0, self._lanes, sieve.ROW_LENGTH):
            lanes = np.arange(first, first + sieve.ROW_LENGTH)
            lane_digits = lanes // order ** np.arange(low)[:, None] % order
            characters = field.powers[low_exponents @ lane_digits % order]
            self._passes.append((first, characters.astype(np.uint16)))

    def zeros(self, ranges: list[tuple[int, int]]) -> Iterator[np.ndarray]:
        """
        Yield the indices in the sorted ``ranges`` at which the sum is zero.

        The indices come as sorted arrays, one array for each span that the ranges intersect.
        """
        span, pieces = self._span, dict[int, list[tuple[int, int]]]()
        for start, stop in ranges:
            for base in range(start - start % span, stop, span):
                piece = max(start - base, 0), min(stop - base, span)
                pieces.setdefault(base, []).append(piece)
        for base, inside in pieces.items():
            yield self._zeros_in_span(base, inside).astype(np.uint64) + np.uint64(base)

    def _zeros_in_span(self, base: int, ranges: list[tuple[int, int]]) -> np.ndarray:
        """
        Return the zeros of the sum in the ``ranges`` of the span that starts at the index ``base``.

        Both the ranges and the returned zeros are given as offsets from ``base``.
        """
        (order, prime, powers), lanes = self._field, self._lanes
        high_digits = digits(base // self._span, order, self._high_exponents.shape[1])[::-1]
        factors = powers[self._high_exponents @ np.array(high_digits, dtype=np.int64) % order]
        products = self._coefficients * factors.astype(np.uint32)[self._high_labels]
        coefficients = (products % prime).astype(np.uint16)
        is_wanted = np.zeros(self._span // lanes, dtype=bool)
        for start, stop in ranges:
            is_wanted[start // lanes : -(-stop // lanes)] = True
        points, found = np.flatnonzero(is_wanted).astype(np.int32), []
        for first, characters in self._passes:
            places = sieve.zeros(self._field, self._tree, coefficients, characters, points)
            point, lane = np.divmod(places.astype(np.int64), sieve.ROW_LENGTH)
            found.append((point * lanes + first + lane)[first + lane < lanes])
        offsets = np.sort(np.concatenate(found))
        # A range may begin or end in the middle of a row, so some zeros lie outside the ranges. An
        # offset lies inside a range exactly if an odd number of the endpoints are at or below it.
        return offsets[np.searchsorted(np.ravel(ranges), offsets, side="right") % 2 == 1]
