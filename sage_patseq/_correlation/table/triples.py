"""
The closure on pairs of shifts, which decides whether a correlation at three points ever shows.

Fix three powers (u, v, w) that add up to 0 modulo the order. Let g_{m,m'}(s) be the mean of
a(n)^u a(n+m)^v a(n+m')^w over n = s (mod L). The *square* at (m, m') is the four vectors
g_{m+x,m'+y} with x and y in {0, 1}. It determines the square at each (km + d, km' + d') by a linear
map that depends only on the two digits and on m and m' modulo L. The page "Three points and more"
of the manual proves that a basis of these squares holds the first correlated pair.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from heapq import merge
from itertools import product
from math import lcm
from typing import Any, NamedTuple

import numpy as np

from sage_patseq._correlation.points import Powers
from sage_patseq._correlation.recurrence import Pair
from sage_patseq._correlation.table.recurrence import TableRecurrence, fold
from sage_patseq._limits import require
from sage_patseq._numbers.arrays import widened
from sage_patseq._numbers.roots_of_unity import roots
from sage_patseq._numbers.span import Span, Sparse
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import Progress

_SUBJECT = "the closure on pairs of shifts"
_CORNERS = list(product((0, 1), repeat=2))
_STEP_COST, _ENTRY_COST = 40_000, 20  # about the nanoseconds for a vector, and for each entry


class Square(NamedTuple):
    """
    The square at the shifts ``middle <= last``, up to a positive factor.

    ``vectors[2x + y]`` is the corner (x, y). It has the coordinates of an entry in each column.
    """

    last: int
    middle: int
    powers: Powers
    vectors: np.ndarray


class Child(NamedTuple):
    """A square that is not computed yet. Children compare in the order of their shifts."""

    last: int
    middle: int
    powers: Powers
    parent: Square


def _sparse(vectors: np.ndarray) -> Sparse:
    return {i: entry for i, entry in enumerate(vectors.ravel().tolist()) if entry}


class TripleClosure:
    """
    The closure of the squares of one sequence, for some triples of powers at once.

    EXAMPLES:

    The sequence is 2-uncorrelated, but a(n) a(n+1) a(n+2) does not have the mean 0. With the powers
    (1, 0, 2) only two points count, and so the closure has to finish::

        sage: from sage_patseq import saturated_sequence
        sage: from sage_patseq._correlation.table.triples import TripleClosure
        sage: form = saturated_sequence(k=3, length=2, order=3)._form
        sage: TripleClosure(form).first_correlated([(1r, 1r, 1r)])
        (1, 2)
        sage: TripleClosure(form).first_correlated([(1r, 0r, 2r)]) is None
        True
    """

    def __init__(self, form: Form) -> None:
        self._form, self._k, self._roots = form, form.k, roots(form.order)
        self._table = form.exponents().astype(np.int64)
        self._size, self._classes = len(self._table), len(self._table) // form.k
        self._table_twice = np.tile(self._table, 2)
        # One step, with the sum of its result over all classes, grows an entry by at most this.
        self._growth = self._size * form.order * self._roots.largest
        self._firsts: dict[Any, np.ndarray] = {}
        self._spans: dict[Any, Span] = {}
        self._held = self._work = 0

    def first_correlated(
        self, triples: Sequence[Powers], stop: int | None = None
    ) -> tuple[int, int] | None:
        """
        Return the first 0 < m < m' at which the mean for one of the ``triples`` is not zero.

        ``None`` proves that there is no such pair, or none with m' below ``stop`` if that is given.
        A level holds the squares that were kept among those whose last shifts have equally many
        digits. All its children are tested before any is kept, since a test needs only one corner.
        """
        level = list(self._origins(triples))
        with Progress("closure on pairs of shifts") as progress:
            while level:
                for child in merge(*map(self._children, level)):
                    if stop is not None and child.last >= stop:
                        return None
                    progress.advance()
                    if 0 < child.middle < child.last and self._corner(child).sum(axis=-1).any():
                        return child.middle, child.last
                parents, level = level, []
                for child in merge(*map(self._children, parents)):
                    progress.advance()
                    vectors = np.stack([self._corner(child, *corner) for corner in _CORNERS])
                    square = Square(*child[:3], widened(vectors, self._growth))
                    if self._keep(square):
                        level.append(square)
        return None

    def _origins(self, triples: Sequence[Powers]) -> Iterator[Square]:
        """Yield the squares at (0, 0). Each corner is a correlation of a power at two points."""

        @cache
        def neighbours(power: int) -> Pair:
            """Return a pair whose second half has the means of (a(n+1)/a(n))^power."""
            form = self._form.power(-power)
            return TableRecurrence.of(form, form, length=self._form.length).root

        for powers in triples:
            pairs = [
                neighbours((x * powers[1] + y * powers[2]) % self._form.order) for x, y in _CORNERS
            ]
            scale = lcm(*(pair.scale for pair in pairs))
            factors = [scale // pair.scale for pair in pairs]
            vectors = np.stack([widened(pair.high, x) * x for pair, x in zip(pairs, factors)])
            vectors = widened(vectors.reshape(len(_CORNERS), -1, self._classes), self._growth)
            self._hold(vectors)
            yield Square(0, 0, powers, vectors)

    def _children(self, parent: Square) -> Iterator[Child]:
        """Yield in order the children with 0 <= middle <= last, other than the origin itself."""
        k = self._k
        for last in range(max(k * parent.last, 1), k * parent.last + k):
            for middle in range(k * parent.middle, min(k * parent.middle + k, last + 1)):
                yield Child(last, middle, parent.powers, parent)

    def _corner(self, child: Child, x: int = 0, y: int = 0) -> np.ndarray:
        """Return the vector at the shifts of ``child`` plus (x, y), from the square of its parent."""
        k, size, parent = self._k, self._size, child.parent
        self._work += _STEP_COST + _ENTRY_COST * size * self._form.order
        require("walk_size", self._work, _SUBJECT, "steps or more")
        shifts = (0, child.middle + x, child.last + y)
        exponents = sum(
            power * self._table_twice[shift % size :][:size]
            for shift, power in zip(shifts, child.powers)
        )
        values = np.empty((self._roots.degree, size), parent.vectors.dtype)
        for digit in range(k):
            middle_carry = (shifts[1] + digit) // k - parent.middle
            last_carry = (shifts[2] + digit) // k - parent.last
            values[:, digit::k] = parent.vectors[2 * middle_carry + last_carry]
        return self._roots.reduce(fold(self._roots.rotate(values, exponents), k))

    def _keep(self, square: Square) -> bool:
        """Keep ``square`` unless the squares kept in its class span it, and say if it was kept."""
        if not square.vectors.any():
            return False
        last, middle, powers, vectors = square
        key = powers, middle % self._classes, last % self._classes, middle == 0, middle == last
        # The first square of a class needs no linear algebra, and most classes get no second one.
        first = self._firsts.setdefault(key, vectors)
        if first is not vectors:
            if key not in self._spans:
                self._spans[key] = Span()
                self._spans[key].add(_sparse(first))
            if not self._spans[key].add(_sparse(vectors)):
                return False
        self._hold(vectors)
        return True

    def _hold(self, vectors: np.ndarray) -> None:
        self._held += vectors.size
        require("closure_size", self._held, _SUBJECT)
