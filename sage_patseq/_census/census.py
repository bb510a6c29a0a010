"""
The function ``census`` and its result: all noncorrelated pattern sequences up to a given length.

This module is the public interface. The method is outlined in worker.py, and is proved in
docs/mathematics/census.rst.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import accumulate
from typing import Any

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.rings.integer import Integer
from sage.structure.parent import Parent

from sage_patseq._census import listings, worker
from sage_patseq._census.checkpoint import Checkpoint
from sage_patseq._census.ledger import Ledger
from sage_patseq._census.parameters import Parameters, feasible_parameters
from sage_patseq._census.schedule import as_executor, complete
from sage_patseq._census.stored import stored_ledger, stored_parameters
from sage_patseq._census.worker import Family
from sage_patseq._checks import has_base, quote
from sage_patseq._files import FilePath
from sage_patseq._limits import require
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import tracked
from sage_patseq._sequences.classes.finite_set import NumberedSet
from sage_patseq._sequences.classes.group import PatternSequences
from sage_patseq._sequences.classes.pattern_sequence import PatternSequence
from sage_patseq._sequences.classes.weighted import WeightedPatternSequence
from sage_patseq._sequences.methods.equality import patterns_of
from sage_patseq._sequences.wrapping import of_form
from sage_patseq._storage import Fields
from sage_patseq._usage import with_usage


@with_usage
def census(
    length: Any,
    k: Any = 2,
    dilation_invariant: bool = False,
    executor: Any = None,
    checkpoint: FilePath | None = None,
    progress: bool | None = None,
    order: Any = 2,
) -> Census:
    r"""
    Return the set of all noncorrelated pattern sequences of length at most ``length``.

    The length of a pattern sequence is the number of digits of its longest pattern. A sequence is
    noncorrelated if its correlation `\gamma(m)` is zero for every `m \geq 1`.

    INPUT:

    - ``length`` -- a nonnegative integer
    - ``k`` -- the base (default: 2)
    - ``dilation_invariant`` -- boolean (default: ``False``); whether to keep only the sequences
      with `a(kn) = a(n)`
    - ``executor`` -- a ``concurrent.futures.Executor`` or a Dask ``Client`` that runs the search
      (default: one thread for each core). Its workers need the same release of this package, but
      they do not need Sage.
    - ``checkpoint`` -- (optional) the path of a file to which progress is saved every few seconds.
      If the file exists, the census resumes from it. Several runs of the same census may share one
      file.
    - ``progress`` -- whether to show a progress bar (default: show it after one second, in
      terminals and notebooks only)
    - ``order`` -- an integer `q \geq 2` (default: 2); the values of the sequences are `q`-th roots
      of unity. If `q > 2`, the members are instances of :class:`WeightedPatternSequence`.

    OUTPUT: a :class:`Census`

    ALGORITHM:

    Let `L = k^{\ell-1}`, where `\ell` is the given length. Every pattern sequence is a product
    `bp`, where `b(kn) = b(n)` and `p` has the period `L`. The correlations `\gamma(Lm)` of the
    product depend only on `b`. A sieve computes the first few of them for all `b` at once, by a
    Fourier transform, and discards each `b` for which one of them is not zero.

    For each remaining `b`, we compute exactly a finite system of equations on `p` which says that
    `bp` is noncorrelated, and we count its solutions. No conjecture is assumed. See
    :ref:`census-method` for the proofs.

    EXAMPLES::

        sage: from sage_patseq import census
        sage: c = census(4); c
        The 2272 noncorrelated pattern sequences in base 2 of length at most 4
        sage: census(5).cardinality()
        8536000
        sage: census(length=3, k=3).cardinality()
        0
        sage: census(length=2, k=3, order=3)
        The 162 noncorrelated pattern sequences of order 3 in base 3 of length at most 2

    TESTS::

        sage: census(7)
        Traceback (most recent call last):
        ...
        LimitError: the census of length 7 in base 2 sieves 2^64 candidates, about ... years on
        one core, but limits.census_size is 2^36; raise that limit to go ahead
    """
    params, executor = (
        feasible_parameters(length, k, dilation_invariant, order),
        as_executor(executor),
    )
    ledger = Ledger(params)
    file = None if checkpoint is None else Checkpoint(checkpoint, ledger)
    if file:
        file.load()
    if ledger.covered < params.total:
        if file:
            file.save()  # a path that cannot be written fails now, not after the work
        complete(ledger, executor, file.save if file else lambda: None, progress)
    return Census(params, ledger.families.values())


class Census(NumberedSet, Parent):
    r"""
    A finite set of noncorrelated pattern sequences, as returned by :func:`census`.

    The set does not store its members, but builds each member when it is needed. Every member is
    the product of a periodic sequence and its *invariant part*, a pattern sequence `b` with
    `b(kn) = b(n)`. The set stores only the invariant parts that occur, each with its number of
    members.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, census
        sage: c = census(2)
        sage: [a.patterns(2) for a in c]
        [[word: 11], [word: 01, word: 10, word: 11], [word: 01], [word: 10]]
        sage: PatternSequence('10') in c, PatternSequence('1') in c
        (True, False)

    The values 1 and -1 are fourth roots of unity, so a census of order 4 also contains the
    sequences of order 2::

        sage: c = census(length=2, order=4)
        sage: c.rank('1:1, 11:2'), c(PatternSequence('11')).order()
        (4, 4)

    TESTS::

        sage: TestSuite(c).run()
        sage: TestSuite(census(2)).run()
    """

    _kind = "Census"

    def __init__(self, params: Parameters, families: Iterable[Family]) -> None:
        self._params, self._length, self._version = params, params.length, params.version
        self._families = sorted(families)
        # The members of family i have the ranks from _ends[i] to _ends[i + 1] - 1.
        self._ends = list(accumulate((family.members for family in self._families), initial=0))
        home = (
            PatternSequences(params.k, params.length)
            if params.order == 2
            else WeightedPatternSequence
        )
        Parent.__init__(self, facade=(home,), category=FiniteEnumeratedSets())

    def _data(self) -> dict[str, Any]:
        return {**self._params.header("k"), "families": tuple(map(tuple, self._families))}

    @classmethod
    def _from_data(cls, fields: Fields) -> Census:
        params = stored_parameters(fields, "k")
        return cls(params, stored_ledger(fields, params, [(0, params.total)]).families.values())

    def _repr_(self) -> str:
        k, length, invariant, order = self._params
        kind = "noncorrelated dilation-invariant" if invariant else "noncorrelated"
        values = f" of order {order}" if order > 2 else ""
        bounds = f"in base {k} of length at most {length}"
        return f"The {self._ends[-1]} {kind} pattern sequences{values} {bounds}"

    def _latex_(self) -> str:
        k, length, invariant, order = self._params
        condition = rf",\ a({k}n) = a(n)" if invariant else ""
        group = PatternSequences(k, length)._latex_() + (rf"(\mu_{{{order}}})" if order > 2 else "")
        condition = rf"\gamma_a(m) = 0 \text{{ for }} m \geq 1{condition}"
        return self._counted(rf"\left\{{a \in {group} : {condition}\right\}}")

    def _sequence(self, form: Form) -> Any:
        """Return the public sequence object for the patterns ``form``."""
        return of_form(form, length=self._params.length)

    def _member(self, rank: int) -> Any:
        """Return the member at the position ``rank``."""
        place = bisect_right(self._ends, rank) - 1
        number = self._families[place].number
        return self._sequence(worker.member(self._params, number, rank - self._ends[place]))

    def _element_constructor_(self, patterns: Any) -> Any:
        k, _, _, order = self._params
        sequence = patterns
        if not has_base(sequence):
            read = PatternSequence if order == 2 else partial(WeightedPatternSequence, order=order)
            sequence = read(patterns, k)
        if sequence not in self:
            raise ValueError(f"{quote(patterns)} is not in this census")
        return self._sequence(sequence._form.at_order(order))

    # Sage's ``Parent.__call__`` can only return an instance of ``Element``. A weighted sequence is
    # not an ``Element``, so we call the constructor directly.
    __call__ = _element_constructor_

    def __contains__(self, sequence: Any) -> bool:
        k, length, invariant, order = self._params
        form, constant = patterns_of(sequence, k, length) or (None, 0)
        if form is None or constant or order % form.least_order():
            return False
        return (not invariant or form.is_invariant()) and of_form(form).is_noncorrelated()

    def cardinality(self) -> Any:
        r"""
        Return the number of members.

        EXAMPLES::

            sage: from sage_patseq import census
            sage: census(4).cardinality(), census(4, dilation_invariant=True).cardinality()
            (2272, 22)
        """
        return Integer(self._ends[-1])

    def rank(self, sequence: Any) -> Any:
        r"""
        Return the position of ``sequence`` in this set, counted from 0.

        This is the inverse of :meth:`unrank`.

        EXAMPLES::

            sage: from sage_patseq import census
            sage: c = census(5)
            sage: c.rank(c.unrank(10^6))
            1000000
        """
        number, rank = worker.locate(self._params, self(sequence)._form)
        return Integer(self._ends[bisect_left(self._families, (number,))] + rank)

    @cached_property
    def _totals(self) -> Any:
        """The list whose entry j is the number of members of length at most j."""
        totals = []
        for length in range(self._params.length):
            params = self._params._replace(length=length)
            shorter = self._families[: bisect_left(self._families, (params.total,))]
            families = (worker.examine(params, family.number) for family in shorter)
            totals.append(sum(family.members for family in families if family))
        return [*totals, self._ends[-1]]

    def counts_by_length(self) -> dict[Any, Any]:
        r"""
        Return a dictionary that maps each length to the number of members of exactly that length.

        EXAMPLES::

            sage: from sage_patseq import census
            sage: census(4).counts_by_length()
            {0: 0, 1: 0, 2: 4, 3: 36, 4: 2232}
        """
        steps = zip([0, *self._totals], self._totals)
        return {Integer(n): Integer(after - before) for n, (before, after) in enumerate(steps)}

    def _invariant_parts(self, kind: str) -> Any:
        """Return the invariant parts of the families of this ``kind``; see ``worker.Family``."""
        numbering = worker.numbering(self._params)
        chosen = (family.number for family in self._families if family.kind == kind)
        return [self._sequence(numbering.form(number)) for number in chosen]

    def unsaturated(self) -> Any:
        r"""
        Return the list of the members that satisfy `a(kn) = a(n)` but are not saturated.

        A sequence is *saturated* if :func:`saturated_sequence` can construct it. For a sequence of
        signs in base 2 with `a(2n) = a(n)`, this means that its patterns include all the words of
        its length that begin and end with 1.

        Conjecture 1.1 of Konieczny [Kon2021]_ says that the list is empty for sequences of signs in
        base 2. The conjecture holds up to length 5, and fails at length 6.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence, census
            sage: census(5).unsaturated()
            []
            sage: PatternSequence('3, 21, 23, 31, 33', k=4) in census(length=2, k=4).unsaturated()
            True
        """
        return self._invariant_parts(worker.UNSATURATED)

    def correlated_invariant_parts(self) -> Any:
        r"""
        Return the list of the correlated sequences that are the invariant part of some member.

        Every member is the product of a periodic sequence and its *invariant part*, a pattern
        sequence `b` with `b(kn) = b(n)`. The member is noncorrelated, but `b` need not be.
        Conjecture 1.2 of Konieczny [Kon2021]_ says that this list is empty in base 2, for sequences
        with the values 1 and `-1`. The conjecture holds up to length 6, but fails at length 16.

        EXAMPLES::

            sage: from sage_patseq import census
            sage: census(5).correlated_invariant_parts()
            []
        """
        return self._invariant_parts(worker.CORRELATED)

    def _forms(self) -> Iterator[Form]:
        """Return an iterator over the patterns of all members, for writing them to a file."""
        require("list_length", self._ends[-1], "a file that lists this census", "rows")
        return (sequence._form for sequence in tracked(iter(self), "writing", self._ends[-1]))

    def to_csv(self, path: FilePath) -> None:
        r"""
        Write the members to the CSV file ``path``, one member in each row.

        See :doc:`/formats` for the meaning of the columns.

        EXAMPLES::

            sage: from sage_patseq import census
            sage: path = tmp_filename(ext='.csv')
            sage: census(2).to_csv(path)
            sage: with open(path) as file:
            ....:     print(file.read())
            base,length,patterns,constant_length_patterns
            2,2,{11},{11}
            2,2,"{1, 10}","{01, 10, 11}"
            2,2,"{1, 11}",{01}
            2,2,{10},{10}
        """
        listings.write_csv(path, self._forms(), self._params.length, self._params.order)

    def to_json(self, path: FilePath) -> None:
        r"""
        Write the members to the JSON file ``path``.

        See :doc:`/formats` for the meaning of the keys.

        EXAMPLES::

            sage: import json
            sage: from sage_patseq import census
            sage: path = tmp_filename(ext='.json')
            sage: census(2).to_json(path)
            sage: with open(path) as file:
            ....:     json.load(file)['sequences'][2]
            {'constant_length_patterns': ['01'], 'length': 2, 'patterns': ['1', '11']}
        """
        listings.write_json(path, self._forms(), self._header())

    def _header(self) -> dict[str, Any]:
        """Return the parameters and the number of members, which open the JSON output."""
        return {**self._params.header(), "count": self._ends[-1]}
