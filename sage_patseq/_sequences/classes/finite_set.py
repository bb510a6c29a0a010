"""
The base class of the finite sets of sequences, such as groups of pattern sequences and censuses.

Such a set can be far too large to list. So its members are numbered from 0, and a member is built
only when it is asked for. The number of a member is called its *rank*. An attempt to list more than
``limits.list_length`` members raises a ``LimitError``.
"""

from collections.abc import Iterator
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_patseq._checks import as_integer, quote
from sage_patseq._limits import require
from sage_patseq._progress import tracked
from sage_patseq._storage import Stored


class NumberedSet(Stored):
    """
    A finite set whose members are built on demand from their ranks.

    A subclass defines ``cardinality``, ``rank`` and ``_member``.
    """

    _length: int  # the patterns of every member have at most this many digits

    def cardinality(self) -> Any:
        raise NotImplementedError

    def _counted(self, formula: str) -> str:
        """Return the LaTeX ``formula`` of the set, with the number of members on a second line."""
        count = rf"\text{{with {quote(int(self.cardinality()))} members}}"
        return rf"\begin{{array}}{{l}} {formula} \\ {count} \end{{array}}"

    def _member(self, rank: int) -> Any:
        """Return the member with the given rank, which the caller has checked to be in range."""
        raise NotImplementedError

    def __eq__(self, other: Any) -> bool:
        return self is other or (type(self) is type(other) and self._data() == other._data())

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self._kind, self._length))

    def unrank(self, rank: Any) -> Any:
        r"""
        Return the member at the position ``rank`` in the order of iteration, counting from 0.

        EXAMPLES::

            sage: from sage_patseq import PatternSequences
            sage: PatternSequences(k=2, length=3).unrank(5)
            Pattern sequence {1, 11} in base 2: 1, -1, -1, -1, -1, 1, -1, -1, ...
        """
        number = as_integer(rank, "the rank", least=0)
        if number >= self.cardinality():
            size = quote(int(self.cardinality()))
            raise IndexError(f"the rank must be below {size}, but is {quote(number)}")
        return self._member(number)

    def last(self) -> Any:
        r"""
        Return the last member in the order of iteration.

        EXAMPLES::

            sage: from sage_patseq import PatternSequences
            sage: PatternSequences(k=2, length=2).last().patterns()
            [word: 1, word: 10, word: 11]
        """
        return self.unrank(max(self.cardinality() - 1, 0))

    def _test_rank(self, **options: Any) -> None:
        """Check that ``rank`` inverts ``unrank``; Sage's own test overflows on large sets."""
        this: Any = self
        for _ in range(10 if self else 0):
            rank = ZZ.random_element(self.cardinality())
            this._tester(**options).assertEqual(this.rank(self.unrank(rank)), rank)

    def __iter__(self) -> Iterator[Any]:
        r"""
        Iterate over the members, building one at a time.

        EXAMPLES::

            sage: from sage_patseq import PatternSequences
            sage: [a.patterns() for a in PatternSequences(k=3, length=1)]
            [[], [word: 1], [word: 2], [word: 1, word: 2]]
        """
        return map(self._member, range(self.cardinality()))

    def __getitem__(self, index: Any) -> Any:
        r"""
        Return the member at a position, or the list of the members at the positions in a slice.

        Only the members that are returned are built, so this works in a very large set.

        EXAMPLES:

        The set ``census(5)`` consists of the 8536000 noncorrelated pattern sequences in base 2
        whose patterns have at most 5 digits::

            sage: from sage_patseq import census
            sage: c = census(5)
            sage: c[-2:] == [c[8535998], c.last()]
            True
        """
        if isinstance(index, slice):
            return self.unrank_range(index.start, index.stop, index.step)
        rank = as_integer(index, "the rank")
        if rank < -self.cardinality():
            size = quote(int(self.cardinality()))
            raise IndexError(f"the rank must be at least -{size}, but is {quote(rank)}")
        return self.unrank(rank + self.cardinality() if rank < 0 else rank)

    def _ranks(self, *ends: Any) -> range:
        """Return the ranks that a slice selects; ``ends`` are its start, its stop and its step."""
        numbers = (None if end is None else as_integer(end, "each end of a slice") for end in ends)
        return range(self.cardinality())[slice(*numbers)]

    def iterator_range(
        self, start: Any = None, stop: Any = None, step: Any = None
    ) -> Iterator[Any]:
        r"""
        Iterate over the members at the positions that the slice ``start:stop:step`` selects.

        EXAMPLES::

            sage: from sage_patseq import census
            sage: next(census(5).iterator_range(10^6)) == census(5)[10^6]
            True
        """
        return map(self._member, self._ranks(start, stop, step))

    def unrank_range(self, start: Any = None, stop: Any = None, step: Any = None) -> Any:
        r"""
        Return the list of the members at the positions that the slice ``start:stop:step`` selects.

        EXAMPLES::

            sage: from sage_patseq import census
            sage: len(census(5).unrank_range(0, None, 10^6))
            9
        """
        ranks = self._ranks(start, stop, step)
        size = (ranks[-1] - ranks[0]) // ranks.step + 1 if ranks else 0
        require("list_length", size, "a list of these members")
        return [*map(self._member, tracked(ranks, "members", size))]

    def __len__(self) -> int:
        # Python's list() calls this method first. Raising an error here keeps list() from filling
        # the memory with the members of a huge set.
        require(
            "list_length",
            int(self.cardinality()),
            "len() or list() of this set, unlike cardinality(),",
        )
        return int(self.cardinality())

    def __bool__(self) -> bool:
        return bool(self.cardinality())

    def list(self) -> Any:
        r"""
        Return the list of all the members.

        A :class:`LimitError` is raised if there are more than ``limits.list_length`` members.

        EXAMPLES::

            sage: from sage_patseq import PatternSequences
            sage: len(PatternSequences(k=2, length=3).list())
            128
        """
        return [self._member(rank) for rank in range(len(self))]

    def random_element(self) -> Any:
        r"""
        Return a member that is chosen uniformly at random, with Sage's random number generator.

        EXAMPLES::

            sage: from sage_patseq import census
            sage: census(5).random_element().is_noncorrelated()
            True
        """
        if not self:
            raise ValueError("the set is empty, so it has no random element")
        return self._member(int(ZZ.random_element(self.cardinality())))
