"""The noncorrelated crisp sequences, which reach two lengths further than the census."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from functools import cache
from itertools import accumulate
from typing import Any

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.rings.integer import Integer
from sage.structure.parent import Parent

from sage_patseq._census.crisp_search import MAX_LENGTH
from sage_patseq._census.crisp_spaces import SHORTEST, Space, bits_of, find_spaces, form_of
from sage_patseq._checks import as_integer, has_base, quote
from sage_patseq._limits import LimitError
from sage_patseq._progress import tracked
from sage_patseq._sequences.classes.finite_set import NumberedSet
from sage_patseq._sequences.classes.group import PatternSequences
from sage_patseq._sequences.classes.pattern_sequence import PatternSequence
from sage_patseq._sequences.wrapping import of_form
from sage_patseq._storage import Fields
from sage_patseq._usage import with_usage


@with_usage
def crisp_census(length: Any, progress: bool | None = None) -> CrispCensus:
    r"""
    Return the set of the noncorrelated crisp sequences of length at most ``length``.

    A dilation-invariant binary sequence is *crisp* if each mean of `a(n) a(n+m)` on a class modulo
    `2^{\ell-1}` is 0, 1 or `-1`, and all are 0 from some shift on. Up to length 6 every
    noncorrelated invariant sequence is crisp. At length 7 some are not, so the count is a *lower
    bound* on the noncorrelated sequences.

    INPUT:

    - ``length`` -- an integer from 0 to 8
    - ``progress`` -- whether to show a progress bar (default: in terminals and notebooks, once
      a second has passed)

    OUTPUT: a :class:`CrispCensus`

    ALGORITHM:

    The sequences whose means vanish at the same places form an affine space over `GF(2)`. A
    compiled search lists the spaces, and the exact recurrence confirms each. The search is
    complete, with no bound on the shift; see :doc:`/mathematics/crisp`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, census, crisp_census
        sage: crisp_census(7)
        The 4297918742 noncorrelated crisp sequences of length at most 7
        (a lower bound on the noncorrelated sequences)
        sage: set(crisp_census(5)) == set(census(5, dilation_invariant=True))
        True
        sage: a = PatternSequence('1***1, 10*1**1')
        sage: a.is_noncorrelated(), a in crisp_census(7), a.restricted_correlation(35, 1)
        (True, False, -1/2)

    TESTS::

        sage: crisp_census(9)
        Traceback (most recent call last):
        ...
        LimitError: the crisp census reaches length 8, not 9: its search has room for 96 unknowns,
        and each further digit doubles them
    """
    length = as_integer(length, "the length", least=0)
    if length > MAX_LENGTH:
        raise LimitError(
            f"the crisp census reaches length {MAX_LENGTH}, not {quote(length)}: its search has "
            "room for 96 unknowns, and each further digit doubles them"
        )
    spaces = find_spaces(max(length, SHORTEST), progress)
    return CrispCensus(length, [space for space in spaces if space.length <= length])


class CrispCensus(NumberedSet, Parent):
    r"""
    The finite set that :func:`crisp_census` returns.

    It holds affine spaces, and builds members on demand. Shorter members come first, and a member
    has the same number at every length. A pickle holds no spaces, so opening it searches again.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, crisp_census
        sage: c = crisp_census(3)
        sage: [a.patterns() for a in c[:3]]
        [[word: 11], [word: 1, word: 11], [word: 101, word: 111]]
        sage: PatternSequence('1*1') in c, PatternSequence('10') in c
        (True, False)

    TESTS::

        sage: TestSuite(c).run()
    """

    _kind, _version = "CrispCensus", 2

    def __init__(self, length: int, spaces: list[Space], unsaturated: bool = False) -> None:
        self._length, self._spaces, self._unsaturated = length, spaces, unsaturated
        self._held_length = max(length, SHORTEST)
        self._ends = list(accumulate((1 << len(space.generators) for space in spaces), initial=0))
        self._places = defaultdict(list)
        for place, space in enumerate(spaces):
            self._places[self._key(space.origin)].append(place)
        Parent.__init__(self, facade=PatternSequences(2, length), category=FiniteEnumeratedSets())

    def _data(self) -> dict[str, Any]:
        return {"length": self._length, "unsaturated": self._unsaturated}

    @classmethod
    def _from_data(cls, fields: Fields) -> CrispCensus:
        unsaturated = fields.flag("unsaturated")
        whole = crisp_census(fields.integer("length", 0, MAX_LENGTH + 1))
        return whole.unsaturated() if unsaturated else whole

    def _repr_(self) -> str:
        kind = "unsaturated noncorrelated" if self._unsaturated else "noncorrelated"
        return (
            f"The {self._ends[-1]} {kind} crisp sequences of length at most {self._length} "
            f"(a lower bound on the {kind} sequences)"
        )

    def _latex_(self) -> str:
        group = PatternSequences(2, self._length)._latex_()
        kind = "crisp, unsaturated" if self._unsaturated else "crisp"
        return self._counted(
            rf"\left\{{a \in {group} : a \text{{ {kind}}},\ "
            r"\gamma_a(m) = 0 \text{ for } m \geq 1\right\}"
        )

    def _sequence(self, bits: int) -> Any:
        return of_form(form_of(bits, self._held_length), length=self._length)

    def _member(self, rank: int) -> Any:
        place = bisect_right(self._ends, rank) - 1
        return self._sequence(self._spaces[place].member(rank - self._ends[place]))

    def _key(self, bits: int) -> int:
        """Return the places of the longest patterns, which the members of a space share."""
        high, low = divmod(bits, 1 << 2 ** (self._held_length - 2))
        return high ^ low

    def _locate(self, sequence: Any) -> int | None:
        """Return the number of a member, or ``None`` for anything else."""
        short = has_base(sequence) and sequence in PatternSequences(2, self._length)
        if short and sequence.is_dilation_invariant():
            bits = bits_of(sequence._form, self._held_length)
            for place in self._places.get(self._key(bits), ()):
                if (rank := self._spaces[place].rank(bits)) is not None:
                    return self._ends[place] + rank
        return None

    def __contains__(self, sequence: Any) -> bool:
        return self._locate(sequence) is not None

    def _element_constructor_(self, patterns: Any) -> Any:
        return self._member(int(self.rank(patterns)))

    def cardinality(self) -> Any:
        r"""
        Return the number of members, which is a lower bound on the noncorrelated sequences.

        EXAMPLES::

            sage: from sage_patseq import crisp_census
            sage: crisp_census(6).cardinality()
            66838
        """
        return Integer(self._ends[-1])

    def rank(self, sequence: Any) -> Any:
        r"""
        Return the number of a member: the inverse of :meth:`unrank`.

        EXAMPLES::

            sage: from sage_patseq import crisp_census
            sage: c = crisp_census(7)
            sage: c.rank(c.unrank(10^9))
            1000000000
        """
        rank = self._locate(PatternSequence(sequence, 2))
        if rank is None:
            raise ValueError(f"{quote(sequence)} is not in this census")
        return Integer(rank)

    def counts_by_length(self) -> dict[Any, Any]:
        r"""
        Return the number of members of each exact length: lower bounds, as for :meth:`cardinality`.

        EXAMPLES::

            sage: from sage_patseq import crisp_census
            sage: crisp_census(6).counts_by_length()
            {0: 0, 1: 0, 2: 2, 3: 4, 4: 16, 5: 256, 6: 66560}
        """
        counts = {Integer(length): Integer(0) for length in range(self._length + 1)}
        for space in self._spaces:
            counts[space.length] += 1 << len(space.generators)
        return counts

    def unsaturated(self) -> CrispCensus:
        r"""
        Return the members that are not saturated, as a :class:`CrispCensus`.

        These are counterexamples to Conjecture 1.1 of the paper.

        EXAMPLES::

            sage: from sage_patseq import crisp_census
            sage: crisp_census(7).unsaturated()
            The 2885632 unsaturated noncorrelated crisp sequences of length at most 7
            (a lower bound on the unsaturated noncorrelated sequences)
        """
        spaces = [space for space in self._spaces if not space.saturated]
        return CrispCensus(self._length, spaces, unsaturated=True)

    def spaces(self) -> list[tuple[Any, list[Any]]]:
        r"""
        Return the affine spaces that make up this set, in the order of iteration.

        OUTPUT:

        A list of pairs: a member, and a list of independent sequences. The products of that member
        with any of those are the members whose means vanish at the same places.

        EXAMPLES::

            sage: from sage_patseq import crisp_census
            sage: spaces = crisp_census(6).spaces()
            sage: sorted(len(generators) for origin, generators in spaces)
            [1, 2, 4, 8, 8, 8, 8, 8, 16]
            sage: origin, generators = spaces[-1]
            sage: (origin * prod(generators[::3])).is_noncorrelated()
            True
        """
        sequence = cache(self._sequence)  # spaces share most of their generators
        return [
            (sequence(space.origin), [*map(sequence, space.generators)])
            for space in tracked(self._spaces, "spaces", len(self._spaces))
        ]
