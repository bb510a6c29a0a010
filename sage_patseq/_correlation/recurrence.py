"""
The abstract base class of the recurrences for correlations, with the algorithms that they share.

Let k be the base. A recurrence attaches a vector g_m to each shift m >= 0, and the correlation
gamma(m) is a linear function of g_m. For 0 <= d <= k, the vector g_{km+d} is a linear function of
the *pair* (g_m, g_{m+1}). This function depends only on d and on the residue of m modulo a fixed
number, which is stored as ``classes``. The residue is called the *class* of the shift m.

So the shifts form a tree. Its root is 0, and the *children* of m are the shifts km + j, where j is
a digit. The pair at a shift determines the pairs at all its descendants. One coefficient gamma(m)
is computed by following the digits of m down the tree. Questions about all the shifts at once are
decided by the *closure*, which is the search in :meth:`Recurrence.closure`.

A vector is stored as integer numerators over a common denominator, which is called its *scale*.
Each step from a parent to a child multiplies the scale by a fixed factor, which is usually k.

The proofs are in ``docs/mathematics/correlation.rst``.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from sage_patseq._limits import require
from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.span import Span, Sparse
from sage_patseq._progress import Progress, tracked


class Pair(NamedTuple):
    """
    The pair of vectors (g_m, g_{m+1}) at m = ``shift``.

    The fields ``low`` and ``high`` hold the integer numerators of g_m and of g_{m+1}, and ``scale``
    is their common denominator. The field ``high`` may be ``None`` if g_{m+1} is not needed.
    """

    shift: int
    scale: int
    low: Any
    high: Any


class Recurrence(ABC):
    """
    A linear recurrence on the pairs (g_m, g_{m+1}).

    A subclass implements :meth:`advance`, and sets four attributes:

    - ``k`` is the base.
    - ``classes`` is a modulus. The maps from the pair at m to its children depend on m only through
      its residue modulo this number.
    - ``width`` is the number of rational coordinates of one vector g_m.
    - ``root`` is the pair at m = 0.

    By default, a vector is a dictionary of its nonzero entries. A subclass that stores vectors
    differently overrides :meth:`support`, :meth:`sparse` and :meth:`vector`.
    """

    k: int
    classes: int
    width: int
    root: Pair

    @cached_property
    def growth(self) -> int:
        """The scale of a child, divided by the scale of its parent."""
        return self.k

    @abstractmethod
    def advance(self, pair: Pair, offset: int) -> Any:
        """
        Return the numerators of g_{km + offset}, where m is the shift of ``pair``.

        The ``offset`` runs from 0 to k inclusive. The denominator of the result is
        ``growth * pair.scale``.
        """

    def size(self, pair: Pair) -> int:
        """Return the memory that ``pair`` takes, in the units of ``limits.closure_size``."""
        return 2 * self.width

    def support(self, vector: Any) -> int:
        """Return the number of nonzero entries of ``vector``."""
        return len(vector)

    def sparse(self, vector: Any) -> Sparse:
        """Return the nonzero entries of ``vector``, keyed by positions in ``range(width)``."""
        return vector

    def vector(self, entries: Sparse) -> Any:
        """Return the vector whose nonzero entries are ``entries``. This inverts :meth:`sparse`."""
        return entries

    def is_zero(self, pair: Pair) -> bool:
        """
        Return whether both vectors of ``pair`` are zero, in which case all its descendants are
        zero.
        """
        return not (self.support(pair.low) or self.support(pair.high))

    def coordinates(self, pair: Pair) -> Sparse:
        """Return the concatenation of the two vectors of ``pair``, as a sparse vector."""
        high = self.sparse(pair.high)
        return self.sparse(pair.low) | {self.width + i: entry for i, entry in high.items()}

    def pair(self, shift: int, coordinates: Sparse) -> Pair:
        """
        Return a pair whose numerators are the given ``coordinates``, and label it with ``shift``.

        The coordinates may be any integers, and need not come from an actual pair (g_m, g_{m+1}). A
        subclass may assume that no numerator is much larger than the scale, and choose its integer
        type accordingly. So the scale of the result is set to the largest absolute value of a
        coordinate.
        """
        low = {i: entry for i, entry in coordinates.items() if i < self.width}
        high = {i - self.width: entry for i, entry in coordinates.items() if i >= self.width}
        scale = max(map(abs, coordinates.values()), default=1)
        return Pair(shift, scale, self.vector(low), self.vector(high))

    def children(self, pair: Pair, first_digit: int = 0) -> Iterator[Pair]:
        """
        Yield the children of ``pair``, for the digits from ``first_digit`` to k - 1.

        Consecutive children share a vector, which is computed only once. No vector is computed
        before the caller asks for a child that needs it.
        """
        shift, scale = self.k * pair.shift, self.growth * pair.scale
        low = self.advance(pair, first_digit)
        for digit in range(first_digit, self.k):
            high = self.advance(pair, digit + 1)
            yield Pair(shift + digit, scale, low, high)
            low = high

    def moves(self, position: int) -> Iterator[tuple[int, int, int]]:
        """
        Yield the terms that the coordinate ``position`` of a pair contributes to its children.

        Positions refer to a column vector v(m), which has one block of ``2 * width`` coordinates
        for each residue modulo ``classes``. The block for the residue of m holds g_m and g_{m+1},
        and the other blocks are zero. Each digit j has a matrix that takes v(m) to v(km + j).

        A *move* is a nonzero entry in the column ``position`` of one of these k matrices. It is
        yielded as a triple ``(digit, target, factor)``. The entry belongs to the matrix of
        ``digit``, lies in the row ``target``, and has the value ``factor / growth``.
        """
        residue, place = divmod(position, block := 2 * self.width)
        for digit, child in enumerate(self.children(self.pair(residue, {place: 1}))):
            for target, factor in self.coordinates(child).items():
                yield digit, child.shift % self.classes * block + target, factor

    def descent(self, path: list[int]) -> Iterator[Pair]:
        """
        Yield the pair at each nonempty prefix of ``path``, which lists the digits of a shift.

        The most significant digit comes first. Appending the digit 0 to m needs only g_m. So from
        the last nonzero digit on, g_{m+1} is not computed, and the field ``high`` is ``None``.
        """
        pair = self.root
        last_nonzero = max((i for i, digit in enumerate(path) if digit), default=0)
        for i, digit in enumerate(tracked(path, "digits of the shift", len(path))):
            low = self.advance(pair, digit)
            high = self.advance(pair, digit + 1) if i < last_nonzero else None
            yield (pair := Pair(self.k * pair.shift + digit, self.growth * pair.scale, low, high))

    def at(self, shift: int) -> Pair:
        """
        Return the pair at ``shift``. Only g_shift is certain to be there: ``high`` may be ``None``.
        """
        if shift == 1:
            return Pair(1, self.root.scale, self.root.high, None)
        last = deque(self.descent(digits(shift, self.k)), maxlen=1)
        return last.pop() if last else self.root

    def pairs_below(self, stop: int, zeros: bool = True) -> Iterator[Pair]:
        """
        Yield the pairs at the shifts less than ``stop``, in depth-first order.

        If ``zeros`` is false, the descendants of a zero pair are skipped.
        """
        stack = [iter([self.root])]
        while stack:
            pair = next(stack[-1], None)
            if pair is None or pair.shift >= stop:
                stack.pop()
                continue
            yield pair
            if self.k * pair.shift < stop and (zeros or not self.is_zero(pair)):
                stack.append(self.children(pair, 0 if pair.shift else 1))

    def closure(self, seeds: Iterable[Pair] | None = None, expand: bool = True) -> Iterator[Pair]:
        """
        Yield a basis of the span of the pairs at the ``seeds`` and at all their descendants.

        Pairs are compared only if their shifts are in the same class, that is, are congruent modulo
        ``classes``. So the result consists of a separate basis for each class. If ``expand`` is
        false, the descendants are left out.

        By default the seeds are the pairs at the shifts 1, ..., k - 1, so that all positive shifts
        are covered. The shifts are then visited in increasing order. A pair is skipped, together
        with its descendants, only if it is a linear combination of earlier pairs of its class. So
        if some pair violates a linear condition, such as gamma(m) = 0, then the first such pair is
        among the pairs that are yielded.

        EXAMPLES:

        For the Thue-Morse sequence there is one class, and a pair has two coordinates. The pairs at
        the shifts 1 and 2 are independent, and so they span all the others::

            sage: from sage_patseq import PatternSequence
            sage: recurrence = PatternSequence('1')._engines.table.autocorrelation(False).recurrence
            sage: list(recurrence.closure())
            [Pair(shift=1, scale=6, low=array([-2]), high=array([-2])),
             Pair(shift=2, scale=12, low=array([-4]), high=array([4]))]
        """
        queue = deque([iter(self.children(self.root, 1) if seeds is None else seeds)])
        # The first nonzero pair of a class is always kept. So the span of a class is built only
        # when a second pair of that class arrives.
        firsts: dict[int, Pair] = {}
        spans: dict[int, Span] = {}
        held = 0
        with Progress("closure") as progress:
            while queue:
                for pair in queue.popleft():
                    progress.advance()
                    if self.is_zero(pair):
                        continue
                    residue = pair.shift % self.classes
                    if firsts.setdefault(residue, pair) is not pair:
                        if residue not in spans:
                            spans[residue] = Span()
                            spans[residue].add(self.coordinates(firsts[residue]))
                        if not spans[residue].add(self.coordinates(pair)):
                            continue
                    yield pair
                    held += self.size(pair)
                    require("closure_size", held, "the closure")
                    if expand:
                        queue.append(self.children(pair))
