"""
Deciding whether a correlation of a pattern sequence at three points is zero at all pairs of shifts.

The algorithm is the closure (see ``Recurrence.closure``), extended to pairs of shifts 0 <= m <= m'.
The module ``squares.py`` attaches a *square* of four vectors to each such pair. The squares form a
tree, in which the children of (m, m') are the pairs (km + i, km' + j) for digits i and j.

The closure compares only squares of the same *class*. The class of a square consists of:

- The three powers to which the terms are raised, and the residues of m and m' modulo L, where L is
  the size of the table divided by k. These determine the linear maps from the square to its
  children.
- Whether m = 0, and whether m = m'. These determine which descendants have three distinct points,
  and so have to be tested.

The closure visits the squares in increasing order of m', and then of m. It *keeps* a square unless
the square is a linear combination of earlier squares of its class. If a square is not kept, all its
descendants are skipped.

The first pair of shifts with a nonzero correlation is always visited. The proof is in
``docs/mathematics/points.rst``.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from heapq import merge
from typing import Any, NamedTuple

from sage_patseq._correlation.table.squares import OFFSETS, Square, SquareRecurrence, Vector
from sage_patseq._correlation.weyl import Powers
from sage_patseq._limits import require
from sage_patseq._numbers.span import Span
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import Progress

_SUBJECT = "the closure on pairs of shifts"
# The approximate time in nanoseconds to compute a vector: a fixed cost, and a cost for each entry.
_VECTOR_COST, _ENTRY_COST = 50_000, 20
# The approximate time in nanoseconds for one entry of a row operation in Gaussian elimination.
_ELIMINATION_COST = 200
# The memory, in machine words, that a vector takes in addition to the contents of its three arrays.
_VECTOR_WORDS = 100
# The memory, in machine words, of one entry of a `Span`, which stores its rows as dictionaries.
_SPAN_WORDS = 12


class Child(NamedTuple):
    """
    A square that has not been computed yet, given by its shifts, its powers and its parent square.

    The fields are arranged so that comparing children as tuples gives the order in which they are
    visited.
    """

    last: int
    middle: int
    powers: Powers
    parent: Square


class TripleClosure:
    """
    The closure on the squares of the pattern sequence ``form``, for all the ``triples`` of powers
    at once.

    EXAMPLES:

    For this noncorrelated sequence of cube roots of unity, a(n) a(n+1) a(n+2) has a nonzero mean::

        sage: from sage_patseq import saturated_sequence
        sage: from sage_patseq._correlation.table.triples import TripleClosure
        sage: form = saturated_sequence(k=3, length=2, order=3)._form
        sage: TripleClosure(form, [(1r, 1r, 1r)]).first_correlated()
        (1, 2)

    With the powers (1, 0, 2), the product is a(n) conj(a(n+m')), whose mean is 0 for all m' >= 1.
    So the closure runs to its end without finding a pair of shifts::

        sage: TripleClosure(form, [(1r, 0r, 2r)]).first_correlated() is None
        True
    """

    def __init__(self, form: Form, triples: Iterable[Powers]) -> None:
        self.recurrence, self._triples = SquareRecurrence(form), list(triples)
        self._vector_cost = _VECTOR_COST + _ENTRY_COST * form.order * self.recurrence.classes
        self._origins: dict[Powers, Square] = {}
        # The vectors of the current level are cached, since each is a corner of up to four squares.
        self._vectors: dict[Any, Vector] = {}
        self._kept: dict[Any, list[Square]] = {}
        self._spans: dict[Any, Span] = {}
        self._held = self._work = 0

    def first_correlated(self, stop: int | None = None) -> tuple[int, int] | None:
        """
        Return the first pair 0 < m < m' at which the product has a nonzero mean for some triple of
        powers.

        Return ``None`` if there is no such pair. If ``stop`` is given, only the pairs with m' <
        ``stop`` are considered.

        The tree is visited level by level. A level consists of the kept squares whose shifts m'
        have the same number of digits. All the children of a level are tested before any of them is
        kept, because the test needs only one corner of a square, whereas keeping it needs all four.
        """
        level = [Square(0, 0, powers, ()) for powers in self._triples]
        self._kept, self._spans = {}, {}
        with Progress("closure on pairs of shifts") as progress:
            while level:
                self._vectors = {}
                for child in merge(*map(self._children, level)):
                    if stop is not None and child.last >= stop:
                        return None
                    if 0 < child.middle < child.last and self._is_correlated(child):
                        return child.middle, child.last
                    progress.advance()
                parents, level = level, []
                for child in merge(*map(self._children, parents)):
                    square = Square(*child[:3], [self._corner(child, x, y) for x, y in OFFSETS])
                    if self._keep(square):
                        level.append(square)
                    progress.advance()
        return None

    def _is_correlated(self, child: Child) -> bool:
        """
        Return whether the correlation at the shifts of ``child`` is not zero.

        A subclass may override this method to test whether any other linear function of the square
        is not zero.
        """
        return self.recurrence.has_nonzero_mean(self._corner(child))

    def _children(self, parent: Square) -> Iterator[Child]:
        """
        Yield the children of ``parent`` with 0 <= middle <= last in increasing order, leaving out
        (0, 0).
        """
        k = self.recurrence.k
        for last in range(max(k * parent.last, 1), k * parent.last + k):
            for middle in range(k * parent.middle, min(k * parent.middle + k, last + 1)):
                yield Child(last, middle, parent.powers, parent)

    def _corner(self, child: Child, x: int = 0, y: int = 0) -> Vector:
        """Return the vector at the shifts ``(child.middle + x, child.last + y)``."""
        k, middle, last = self.recurrence.k, child.middle + x, child.last + y
        if (key := (child.powers, middle, last)) not in self._vectors:
            parent = child.parent if child.parent.last else self._origin(child.powers)
            vector = self.recurrence.step(
                parent, middle - k * parent.middle, last - k * parent.last
            )
            entries = k * max(len(corner.values) for corner in parent.corners)
            self._count(self._vector_cost + _ENTRY_COST * entries, _words(vector))
            self._vectors[key] = vector
        return self._vectors[key]

    def _origin(self, powers: Powers) -> Square:
        """
        Return the square at (0, 0) for these ``powers``.

        It is computed on first use. A sequence of a large order has many triples of powers, and the
        search may end before it needs most of them.
        """
        if powers not in self._origins:
            origin = self._origins[powers] = self.recurrence.origin(powers)
            self._count(self.recurrence.k * self._vector_cost, sum(map(_words, origin.corners)))
        return self._origins[powers]

    def _keep(self, square: Square) -> bool:
        """
        Keep ``square`` unless it is in the span of the kept squares of its class. Return whether it
        was kept.
        """
        if not (entries := sum(len(corner.values) for corner in square.corners)):
            return False
        last, middle, powers, _ = square
        classes = self.recurrence.classes
        key = powers, middle % classes, last % classes, middle == 0, middle == last
        # The first nonzero square of a class is always kept, and most classes never get a second
        # square. So the span of a class is built only when a second square arrives.
        if kept := self._kept.setdefault(key, []):
            if key not in self._spans:
                self._spans[key] = Span()
                self._spans[key].add(self.recurrence.sparse(kept[0]))
            self._count(_ELIMINATION_COST * entries * (len(kept) + 1), 0)
            if not self._spans[key].add(self.recurrence.sparse(square)):
                return False
            self._count(0, _SPAN_WORDS * entries)
        kept.append(square)
        return True

    def _count(self, steps: int, words: int) -> None:
        """
        Add ``steps`` to the work done and ``words`` to the memory used, and check both against
        their size limits.
        """
        self._work, self._held = self._work + steps, self._held + words
        require("walk_size", self._work, _SUBJECT, "steps or more")
        require("closure_size", self._held, _SUBJECT, "words of memory or more")


def _words(vector: Vector) -> int:
    """Return the approximate memory of ``vector``, in machine words."""
    return _VECTOR_WORDS + 3 * len(vector.values)
