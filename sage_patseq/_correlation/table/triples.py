"""
The closure on pairs of shifts, which decides whether a correlation at three points is always zero.

The squares of the module ``squares`` form a tree. The closure visits them in order, and skips all
that lies below a square that is a combination of earlier squares of its class. The page "Three
points and more" of the manual proves that the first correlated pair is visited.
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
_VECTOR_COST, _ENTRY_COST = 50_000, 20  # about the nanoseconds for a vector, and for each entry
_ELIMINATION_COST = 200  # about the nanoseconds to subtract one entry of a row of a span
_VECTOR_WORDS = 100  # that a vector takes beside its three arrays
_SPAN_WORDS = 12  # that an entry takes in a span, where it is held in a dictionary


class Child(NamedTuple):
    """A square that is not computed yet. Children compare in the order of the visit."""

    last: int
    middle: int
    powers: Powers
    parent: Square


class TripleClosure:
    """
    The closure of the squares of one sequence, for several triples of powers at once.

    EXAMPLES:

    This sequence is 2-uncorrelated, but a(n) a(n+1) a(n+2) does not have the mean 0. With the
    powers (1, 0, 2) only two points count, and so the closure has to finish::

        sage: from sage_patseq import saturated_sequence
        sage: from sage_patseq._correlation.table.triples import TripleClosure
        sage: form = saturated_sequence(k=3, length=2, order=3)._form
        sage: TripleClosure(form, [(1r, 1r, 1r)]).first_correlated()
        (1, 2)
        sage: TripleClosure(form, [(1r, 0r, 2r)]).first_correlated() is None
        True
    """

    def __init__(self, form: Form, triples: Iterable[Powers]) -> None:
        self.recurrence, self._triples = SquareRecurrence(form), list(triples)
        self._vector_cost = _VECTOR_COST + _ENTRY_COST * form.order * self.recurrence.classes
        self._origins: dict[Powers, Square] = {}
        self._vectors: dict[Any, Vector] = {}  # those of one level, where four squares share each
        self._kept: dict[Any, list[Square]] = {}
        self._spans: dict[Any, Span] = {}
        self._held = self._work = 0

    def first_correlated(self, stop: int | None = None) -> tuple[int, int] | None:
        """
        Return the first 0 < m < m' at which the mean for one of the triples is not zero.

        ``None`` proves that there is no such pair, or none with m' below ``stop`` if that is given.
        A level holds the kept squares whose last shifts have equally many digits. All the children
        of a level are tested before any is kept, since a test needs only one corner.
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
        """Test a pair of shifts. Any condition that is linear in the square could stand here."""
        return self.recurrence.has_mean(self._corner(child))

    def _children(self, parent: Square) -> Iterator[Child]:
        """Yield in order the children with 0 <= middle <= last, other than the origin itself."""
        k = self.recurrence.k
        for last in range(max(k * parent.last, 1), k * parent.last + k):
            for middle in range(k * parent.middle, min(k * parent.middle + k, last + 1)):
                yield Child(last, middle, parent.powers, parent)

    def _corner(self, child: Child, x: int = 0, y: int = 0) -> Vector:
        """Return the vector at the shifts of ``child`` plus (x, y)."""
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
        """Return the square at (0, 0). A large order has many, and most may never be needed."""
        if powers not in self._origins:
            origin = self._origins[powers] = self.recurrence.origin(powers)
            self._count(self.recurrence.k * self._vector_cost, sum(map(_words, origin.corners)))
        return self._origins[powers]

    def _keep(self, square: Square) -> bool:
        """Keep ``square`` unless the squares kept in its class span it, and say if it was kept."""
        if not (entries := sum(len(corner.values) for corner in square.corners)):
            return False
        last, middle, powers, _ = square
        classes = self.recurrence.classes
        key = powers, middle % classes, last % classes, middle == 0, middle == last
        # The first square of a class needs no linear algebra, and most classes get no second one.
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
        """Add to the work done and the memory taken, and refuse if either is past its limit."""
        self._work, self._held = self._work + steps, self._held + words
        require("walk_size", self._work, _SUBJECT, "steps or more")
        require("closure_size", self._held, _SUBJECT, "words or more")


def _words(vector: Vector) -> int:
    return _VECTOR_WORDS + 3 * len(vector.values)
