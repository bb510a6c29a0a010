"""
The function ``crisp_census`` and its result: the noncorrelated crisp sequences.

Crisp sequences, which ``crisp_census`` defines, are a special class of binary pattern sequences.
They can be counted up to length 8, whereas the full binary census is feasible only up to length 6.
The search is in crisp_search.pyx, and the proofs are in docs/mathematics/crisp.rst.
"""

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

    Let `a` be a binary pattern sequence of length `\ell` that is dilation-invariant, which means
    that `a(2n) = a(n)`. Its *restricted correlations* at the shift `m` are the means of `a(n)
    a(n+m)` over the `n` in each residue class modulo `2^{\ell-1}`. The sequence is *crisp* if every
    restricted correlation is 0, 1 or `-1`, and all of them are 0 for all large `m`.

    Up to length 6, every noncorrelated dilation-invariant sequence is crisp. At length 7 this is
    false. So in general the size of this set is only a *lower bound* for the number of
    noncorrelated dilation-invariant sequences, and hence for the number of all noncorrelated
    sequences. When the set is printed, a remark in brackets recalls that its size is a lower bound.

    INPUT:

    - ``length`` -- an integer from 0 to 8
    - ``progress`` -- whether to show a progress bar (default: show it after one second, in
      terminals and notebooks only)

    OUTPUT: a :class:`CrispCensus`

    ALGORITHM:

    Group the noncorrelated crisp sequences by the set of shifts and residue classes at which their
    restricted correlations are zero. Each group is an affine space over `GF(2)`. A backtracking
    search lists these spaces, and an independent exact computation confirms one member of each
    space. The search misses no space, and assumes no bound on the shifts; see
    :doc:`/mathematics/crisp`.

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
        LimitError: the crisp census supports lengths up to 8, not 9: its search is limited to 96
        unknowns, and each extra digit of length doubles the number of unknowns
    """
    length = as_integer(length, "the length", least=0)
    if length > MAX_LENGTH:
        raise LimitError(
            f"the crisp census supports lengths up to {MAX_LENGTH}, not {quote(length)}: its "
            "search is limited to 96 unknowns, and each extra digit of length doubles the number "
            "of unknowns"
        )
    spaces = find_spaces(max(length, SHORTEST), progress)
    return CrispCensus(length, [space for space in spaces if space.length <= length])


class CrispCensus(NumberedSet, Parent):
    r"""
    A finite set of noncorrelated crisp sequences, as returned by :func:`crisp_census`.

    The set is stored as a union of affine spaces over `GF(2)`, and builds each member when it is
    needed. The members are sorted by length, so a sequence has the same position in every
    ``crisp_census(length)`` that contains it. A pickle does not store the spaces, so loading a
    pickle repeats the search.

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
        # The length that is used to encode the members as bits; see crisp_spaces.py.
        self._encoding_length = max(length, SHORTEST)
        # The members of space i have the ranks from _ends[i] to _ends[i + 1] - 1.
        self._ends = list(accumulate((1 << len(space.generators) for space in spaces), initial=0))
        # For each value of ``_key``, the positions in ``spaces`` of the spaces with that key.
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
        """Return the pattern sequence that the integer ``bits`` encodes."""
        return of_form(form_of(bits, self._encoding_length), length=self._length)

    def _member(self, rank: int) -> Any:
        """Return the member at the position ``rank``."""
        place = bisect_right(self._ends, rank) - 1
        return self._sequence(self._spaces[place].member(rank - self._ends[place]))

    def _key(self, bits: int) -> int:
        """
        Return a key that narrows down the spaces which can contain the sequence encoded by
        ``bits``.

        Let l be ``_encoding_length``. The key has one bit for each word of l digits that begins and
        ends with 1, and this bit is set if the word is a pattern of the sequence. All members of a
        space have the same patterns of length l, and so the same key.

        A word 1u of l digits is a pattern exactly if the table of the sequence has different
        entries at 1u and at 0u. The entries at the words 1u form the upper half of ``bits``, and
        the entries at the words 0u form the lower half. So the key is the exclusive or of the two
        halves.
        """
        high, low = divmod(bits, 1 << 2 ** (self._encoding_length - 2))
        return high ^ low

    def _locate(self, sequence: Any) -> int | None:
        """Return the position of ``sequence`` in this set, or ``None`` if it is not a member."""
        short = has_base(sequence) and sequence in PatternSequences(2, self._length)
        if short and sequence.is_dilation_invariant():
            bits = bits_of(sequence._form, self._encoding_length)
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
        Return the number of members.

        This is a lower bound for the number of all noncorrelated sequences up to the same length.

        EXAMPLES::

            sage: from sage_patseq import crisp_census
            sage: crisp_census(6).cardinality()
            66838
        """
        return Integer(self._ends[-1])

    def rank(self, sequence: Any) -> Any:
        r"""
        Return the position of ``sequence`` in this set, counted from 0.

        This is the inverse of :meth:`unrank`.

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
        Return a dictionary that maps each length to the number of members of exactly that length.

        Each count is a lower bound for the number of all noncorrelated sequences of that length.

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

        A member is *saturated* if its patterns include all the words of its length that begin and
        end with 1. Conjecture 1.1 of Konieczny [Kon2021]_ says that every noncorrelated
        dilation-invariant sequence is saturated, so each sequence in the result is a
        counterexample.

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
        Return the affine spaces over `GF(2)` whose disjoint union is this set.

        Two members lie in the same space if their restricted correlations are zero at the same
        shifts and residue classes. The spaces are listed in the order in which iteration visits
        them.

        OUTPUT:

        A list with one pair ``(origin, generators)`` for each space. Here ``origin`` is a member,
        and ``generators`` is a list of multiplicatively independent pattern sequences. Each member
        of the space is the termwise product of ``origin`` and a subset of the generators.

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
