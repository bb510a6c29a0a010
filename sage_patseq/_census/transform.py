"""
The zeros of a sum of characters on whole ranges of indices, by a pruned Fourier transform.

The digits of an index are substituted one at a time, from the highest. After each substitution,
the terms that agree in their exponents at the remaining digits are added up. All indices with the
same high digits share that work, and the sum shrinks as the digits run out. So with N terms, an
index costs about log N operations. With all characters present at order 2, this
is the Walsh-Hadamard transform.

The digits fall in three groups. The lowest few take all their values side by side, in the lanes of
a row. The middle digits are substituted by the compiled loop of sieve.pyx. The highest digits are
the same throughout a *span* of indices, and are substituted in the coefficients beforehand.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sage_patseq._census import sieve
from sage_patseq._census.residues import Field
from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.roots_of_unity import modulo

_SPAN = 2**24  # the most indices in one call of the compiled loop: some hundredths of a second
_MOST_LANES = 2**12  # unless one digit has more values; each row of lanes takes a call of its own


class Tree(NamedTuple):
    """
    The terms of a sum, as the leaves of a trie on their exponents at the middle digits.

    A node of level j stands for the terms with given exponents at the j lowest of those digits.
    Nodes are numbered level by level. Level j starts at the node ``levels[j]``, and the terms come
    last, at ``levels[-1]``. The children of a node i run from ``children[i]`` to
    ``children[i + 1]``. The label of a node is the exponent that tells it from its siblings, and
    the label of a term numbers its character on the lowest digits.
    """

    levels: np.ndarray
    children: np.ndarray
    labels: np.ndarray


def _tree(exponents: np.ndarray, term_labels: np.ndarray) -> Tree:
    """Return the tree of terms whose rows of exponents are in lexicographic order."""
    starts_node = np.arange(len(exponents)) == 0
    firsts, labels = [np.flatnonzero(starts_node)], [np.zeros(1)]  # the first term of each node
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
    """Return an integer for each row, such that the integers are in the order of the rows."""
    keys = np.zeros(len(exponents), dtype=np.uint64)
    for column in exponents.T:
        keys = keys * np.uint64(order) + column
    return keys


def _distinct(exponents: np.ndarray, order: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct rows, and the place of each row among them."""
    _, firsts, places = np.unique(_keys(exponents, order), return_index=True, return_inverse=True)
    return exponents[firsts].astype(np.int64), places


def _collected(
    field: Field, coefficients: np.ndarray, keys: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Add up the terms with equal keys. Return, in the order of the keys, a term and each sum."""
    _, terms, places = np.unique(keys, return_index=True, return_inverse=True)
    sums = np.zeros(len(terms), dtype=np.int64)
    np.add.at(sums, places, coefficients)
    sums %= field.prime
    is_kept = sums != 0
    is_kept[0] = True  # a tree needs a term, even if all of them cancel
    return terms[is_kept], sums[is_kept].astype(np.uint32)


def _lane_digits(order: int, places: int) -> int:
    """Return how many digits go in the lanes: if possible, enough to fill three in four lanes."""
    for count in range(1, places):
        values = order**count
        if 3 * (-values % sieve.ROW_LENGTH) <= values or values * order > _MOST_LANES:
            return count
    return places


class Transform:
    """
    The sum of the terms with these coefficients and rows of exponents, as a function of an index.

    EXAMPLES:

    With the digits x, y and z of an index in base 2, lowest first, (-1)^x + (-1)^(y + z) is zero
    where an odd number of them are 1::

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
        # If the lowest digits have more values than a row has lanes, they take several passes.
        self._passes = []
        for first in range(0, self._lanes, sieve.ROW_LENGTH):
            lanes = np.arange(first, first + sieve.ROW_LENGTH)
            lane_digits = lanes // order ** np.arange(low)[:, None] % order
            characters = field.powers[low_exponents @ lane_digits % order]
            self._passes.append((first, characters.astype(np.uint16)))

    def zeros(self, ranges: list[tuple[int, int]]) -> Iterator[np.ndarray]:
        """Yield, span by span, the sorted indices in some sorted ranges where the sum is zero."""
        span, pieces = self._span, dict[int, list[tuple[int, int]]]()
        for start, stop in ranges:
            for base in range(start - start % span, stop, span):
                piece = max(start - base, 0), min(stop - base, span)
                pieces.setdefault(base, []).append(piece)
        for base, inside in pieces.items():
            yield self._zeros_in_span(base, inside).astype(np.uint64) + np.uint64(base)

    def _zeros_in_span(self, base: int, ranges: list[tuple[int, int]]) -> np.ndarray:
        """Return the zeros in some ranges of one span. Both are counted from its first index."""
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
        # A range may begin or end within a row. An offset is inside if it is past an odd number
        # of ends.
        return offsets[np.searchsorted(np.ravel(ranges), offsets, side="right") % 2 == 1]
