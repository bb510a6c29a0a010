"""
The sets of shifts that occur in the recurrence for a correlation at several points.

A correlation at the points n + m_1, ..., n + m_r is computed by dropping the last digits of these
points. Write n = k^j n' + c with 0 <= c < k^j. Dropping j digits turns n into n', and turns n + m
into n' + (m + c) // k^j. So the shifts m_i are replaced by the smaller shifts (m_i + c) // k^j.

For a fixed j, each residue c gives one set of new shifts. Together, these sets form the j-th
*level*. As c runs from 0 to k^j - 1, each of the r new shifts increases at most once. So a level
has at most r + 1 different sets.

The number j is the *depth* of the level. A recurrence starts at a depth so great that all shifts
are small, and ends at the depth 0, which has the original shifts. So it needs the deepest level
first, although a level can be computed only from a level of smaller depth.

For short shifts, each level is computed directly from the original shifts. For very long shifts,
the level at half the depth is computed first. The deeper half of the levels is generated from this
middle level, and then the other half from the original shifts, both by the same method. Only
logarithmically many levels are then in memory at a time.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from sage.rings.integer import Integer

from sage_patseq._numbers.digits import digits
from sage_patseq._progress import tracked

#: The points n + m_i of a product of terms, as pairs (shift, kind). The shift is m_i. The kind is
#: an integer that says which sequence is evaluated at the point, and dropping digits does not
#: change it. In table/higher.py, the kind e stands for the power a^e of a pattern sequence a. In
#: automaton/tuples.py, each kind stands for one automaton.
Points = tuple[tuple[int, int], ...]


def depth_of(last: int, k: int) -> int:
    """Return the number of digits to drop so that every shift up to ``last`` becomes 0 or 1."""
    return len(digits(max(last - 1, 0), k))


class Carries(NamedTuple):
    """
    The effect on a set of points of dropping their last digits in base ``k``.

    Different points can get the same shift when digits are dropped. The function ``merge`` puts a
    list of points into a canonical form: it sorts them, and combines the points that coincide.

    EXAMPLES:

    In base 2, dropping the last digit turns n and n + 5 into two numbers that differ by 2 or by 3.
    Each point is written as (shift, kind), and here every point has the kind 1::

        sage: from sage_patseq._correlation.shifts import Carries
        sage: sorted(Carries(2r, tuple).level([((0r, 1r), (5r, 1r))], 1r))
        [((0, 1), (2, 1)), ((0, 1), (3, 1))]
    """

    k: int
    merge: Callable[[Iterable[tuple[int, int]]], Points]

    def parent(self, points: Points, end: int, modulus: int) -> Points:
        """
        Return the points that result from ``points`` when the last j digits are dropped.

        Here ``modulus`` is k^j, and ``end`` is the residue of n modulo k^j.
        """
        return self.merge([((shift + end) // modulus, kind) for shift, kind in points])

    def level(self, members: Iterable[Points], depth: int) -> set[Points]:
        """
        Return all the sets of points that result from ``members`` by dropping ``depth`` digits.
        """
        modulus = self.k**depth
        # The result changes only at a residue of n for which some n + shift starts to carry.
        return {
            self.parent(points, end, modulus)
            for points in members
            for end in {0, *(-shift % modulus for shift, _ in points)}
        }

    def levels(self, points: Points, depth: int) -> Iterator[set[Points]]:
        """Yield the levels of ``points`` from ``depth - 1`` down to 0."""

        def descend(first: set[Points], count: int) -> Iterator[set[Points]]:
            """
            Yield ``count`` consecutive levels, the deepest first, ending with the level ``first``.
            """
            while count > 1:
                half = count // 2
                yield from descend(self.level(first, half), count - half)
                count = half
            if count:
                yield first

        # For shifts of at most 1024 bits, it is cheap to compute each level directly from `points`.
        if not any(shift >> 1024 for shift, _ in points):
            return (self.level([points], j) for j in tracked(range(depth)[::-1], "digits", depth))
        # Sage's integers use GMP, which divides long numbers much faster than Python does.
        points = tuple((Integer(shift), kind) for shift, kind in points)
        return tracked(descend({points}, depth), "digits", depth)
