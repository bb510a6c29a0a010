"""
The engines of one sequence, and the choice of the engine that does a computation.

A *question* is a function that takes one engine for each sequence involved, and returns a result.
The function :func:`ask` chooses the engines and calls the question.

A pattern sequence has both a table engine and an automaton engine. The question goes first to the
engine with the lower estimated cost, which includes the cost of constructing that engine. If the
computation exceeds a size limit there, the other engine is tried. Costs are rough numbers of
nanoseconds. They are computed from sizes and from counts of operations, and never from a clock, so
the choice is reproducible. The script ``benchmarks/cases/engines.py`` checks the estimates.

For four computations, the cost on the table cannot be predicted from sizes: the verdict on
noncorrelation, the period, the spectral masses, and the support of the correlation. For these, the
choice is made by a *trial*, which runs the computation on the table and abandons it if it exceeds a
budget. For a verdict, the trial is the walk of ``_correlation/table/walk.py``. The choice goes as
follows:

1. A trial is run with a small fixed budget.
2. If that trial is abandoned, the cost on the automaton is estimated, and the trial is run again
   with the estimate as its budget. This is repeated with up to three estimates, each more accurate
   than the one before.
3. As soon as a trial finishes, the table engine is chosen. It has cached the result, so the
   question does not repeat the work. If no trial finishes, the automaton engine is chosen.

A sequence that was given by a morphism normally uses its substitution engine first, since that
needs no conversion. If the substitution engine cannot decide the question or exceeds a size limit,
and the sequence can be shown to be automatic, then its table or its automaton is used.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from math import sqrt
from typing import Any, NamedTuple, TypeVar

from sage_patseq._automata.criterion import Recognised, recognise
from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.substitution import Substitution
from sage_patseq._correlation.errors import UndecidedError
from sage_patseq._engines.automaton import AutomatonEngine
from sage_patseq._engines.substitution import SubstitutionEngine
from sage_patseq._engines.table import ENTRY_COST, TableEngine, table_cost
from sage_patseq._limits import LimitError, OverBudget, afford, limits, refusal

T = TypeVar("T")
Engine = TableEngine | AutomatonEngine | SubstitutionEngine

# A cost, in nanoseconds, that is too small to matter. If the table costs no more than this, it is
# used without estimating the cost of the automaton.
_NEGLIGIBLE = 10**7
# The cost of finding one pattern of a sequence from its automaton.
_PATTERN_COST = 300
# The cost, per transition, of building an automaton from patterns.
_BUILDING_COST = 10_000
# The cost, per transition, of finding the frequencies of the states of an automaton.
_STATE_COST = 75_000
# The cost, per transition, of one step of the recurrence on an automaton.
_STEP_COST = 4_000
# A nominal number of steps of the recurrence, which stands for the work of computing a linear
# representation; see `Engines.matrix_work`. Its exact value does not matter. It only has to be
# large enough to make the cost of constructing an engine negligible in the comparison, so that the
# sizes of the matrices alone decide between the table and the automaton.
_MATRIX_STEPS = 10**4
# For a shift of more than about this number of bits, the numerators in the recurrence on a table no
# longer fit into 64 bits, and each further step is slower.
_SHORT_SHIFT = 24


class Work(NamedTuple):
    """
    A description of the cost of a question, from which :func:`ask` chooses an engine.

    - ``table`` is the number of passes that the question makes over the table. The estimated cost
      is that of building the table and making these passes. If the question may not need the table
      at all, this field is ``None``, and no cost is estimated for the table.
    - ``automaton`` is the number of steps of the recurrence that the question needs on the
      automaton.
    - ``trial`` is a method of ``TableEngine``, or ``None``. It is given if the cost on the table
      cannot be predicted. The method is run under a budget while the cost is estimated, and it
      caches its result.
    - ``has_table_method`` is false if the table engine does not implement the question.
    - ``substitution_last`` concerns a sequence that was given by a morphism. If it is true, a
      conversion to an automaton is tried before the substitution engine is used. This suits the
      questions that an automaton decides in more cases, or answers more exactly.
    """

    table: float | None
    automaton: float
    trial: Callable[..., Any] | None = None
    has_table_method: bool = True
    substitution_last: bool = False

    def for_mean(self, logarithmic: bool) -> Work:
        """
        Return this description, adapted to a question about an ordinary or a logarithmic mean.

        For a logarithmic mean the automaton is preferred to the substitution, because the
        substitution engine may give only a ball where the automaton engine gives an exact value.
        """
        return self._replace(substitution_last=True) if logarithmic else self

    @classmethod
    def of_shift(cls, shift: int, k: int, points: int = 2) -> Work:
        """
        Return the work for a correlation at ``points`` points in base ``k``, whose largest shift is
        ``shift``.
        """
        bits, vectors = shift.bit_length(), (points / 2) ** 2 / (k - 1).bit_length()
        return cls(vectors * (bits + 3 * max(bits - _SHORT_SHIFT, 0)) / 2, vectors * bits)


# The constants below are passed to `ask` as its argument `work`. Each describes the cost of one
# kind of question.

#: The work for a question that the table engine answers from the patterns, without the table.
FROM_PATTERNS_ALONE = Work(None, 0)
#: The work for a question that the table engine answers with `TableEngine.period`: a mean, a
#: Fourier coefficient or an atom. For a periodic pattern sequence, these numbers are computed from
#: one period of the terms. For any other pattern sequence they are 0, and no terms are needed.
PERIOD = Work(None, 0, TableEngine.period)
#: The work for a finite sum or for its growth. The table engine does not implement these questions.
FINITE_SUM = Work(None, 0, has_table_method=False)
#: The work to decide whether a sequence is noncorrelated.
VERDICT = Work(0, 20, TableEngine.outcome, substitution_last=True)
#: The work to decide whether a sequence is eventually periodic.
PERIODICITY = Work(None, 0, substitution_last=True)
#: The work for the masses of the three parts of the spectral measure.
MASSES = Work(None, 50, TableEngine.masses, substitution_last=True)
#: The work for the eigenvalues, or for the total mass of the atoms.
POINT_SPECTRUM = PERIOD._replace(substitution_last=True)
#: The work to decide whether the correlation is zero at all large shifts.
SUPPORT = Work(0, 50, TableEngine.support_bound)


class Engines:
    """
    All the engines of one sequence.

    The attribute ``given`` is the engine with which the sequence was constructed. The other engines
    are derived from it when they are first needed. If ``given`` is a substitution engine, the
    automaton and the table must be reached through :attr:`in_base`.

    EXAMPLES::

        sage: from sage_patseq import automatic_sequences
        sage: automatic_sequences.ThueMorse()._engines.table.form
        Form(k=2, words=(1,), order=2, weights=())
        sage: automatic_sequences.Paperfolding()._engines.has_patterns
        False
    """

    def __init__(self, given: Any) -> None:
        self.given, self._table = given, given if isinstance(given, TableEngine) else None
        self._failed_budgets: dict[Any, float] = {}

    @cached_property
    def substitution(self) -> SubstitutionEngine:
        """The substitution engine, which exists for every sequence."""
        if isinstance(self.given, SubstitutionEngine):
            return self.given
        return SubstitutionEngine(Substitution.of_dfao(self.automaton.dfao))

    @cached_property
    def _converted(self) -> Engines | None:
        """
        The result of converting the given substitution to an automaton, or ``None`` if that fails.
        """
        dfao = self.given.dfao()
        return None if dfao is None else Engines(AutomatonEngine(dfao))

    @property
    def in_base(self) -> Engines | None:
        """
        The engines of this sequence as a k-automatic sequence for some base k, or ``None``.

        If the sequence was given by patterns or by an automaton, then it was given in a base k, and
        the result is ``self``. If it was given by a morphism, a base is sought in which it is
        automatic. The result is then another ``Engines`` object, which holds the automaton in that
        base. The result is ``None`` if no base is found.

        A conversion that exceeds a size limit raises a ``LimitError``, and is tried again at the
        next access.
        """
        return self._converted if isinstance(self.given, SubstitutionEngine) else self

    @cached_property
    def automaton(self) -> AutomatonEngine:
        """The automaton engine of a sequence that was given by patterns or by an automaton."""
        if isinstance(table := self.given, AutomatonEngine):
            return table
        dfao = DFAO.of_form(table.form)
        return AutomatonEngine(dfao.with_outputs(table.values[list(dfao.outputs)].tolist()))

    @cached_property
    def _recognised(self) -> Recognised | str:
        """The automaton recognised as a pattern sequence, or a text that says why it is not one."""
        return recognise(self.automaton.dfao)

    @property
    def has_patterns(self) -> bool:
        """Whether the sequence is a pattern sequence multiplied by a constant root of unity."""
        return self._table is not None or isinstance(self._recognised, Recognised)

    @property
    def _pattern_data(self) -> Any:
        """
        An object whose attributes ``length`` and ``order`` describe this pattern sequence.

        If the patterns have been listed already, the object is their ``Form``. Otherwise it is the
        result of the function ``recognise``, which finds the length and the order from the
        automaton without listing the patterns.
        """
        return self._table.form if self._table else self._recognised

    @property
    def length(self) -> int:
        """
        The length of the longest pattern, found without listing the patterns.

        For a constant sequence, which has no patterns, the result may be 1 instead of 0.
        """
        return self._pattern_data.length

    def table_within(self, most: float) -> TableEngine | None:
        """
        Return the table engine, unless that requires listing more than ``most`` patterns.

        Return ``None`` if it does, or if the sequence is not a pattern sequence. A table engine
        that exists already is always returned.
        """
        if self._table is None and self.has_patterns and (form := self._pattern_data.form(most)):
            self._table = TableEngine(form, self._pattern_data.constant, self.given.field)
        return self._table

    @property
    def table(self) -> TableEngine:
        """
        The table engine. If the sequence is not a pattern sequence, a ``ValueError`` gives the
        reason.
        """
        if not self.has_patterns:
            raise ValueError(f"not a pattern sequence: {self._recognised}")
        if (table := self.table_within(limits.table_size)) is None:
            need = (
                f"writing this sequence with patterns needs more than {limits.table_size} patterns"
            )
            raise refusal("table_size", need)
        return table

    @property
    def matrix_work(self) -> Work:
        """
        The estimated work of computing a linear representation of the correlation.

        On a table of size kL with values of order q, the matrices have about 2 L^2 phi(q) rows. On
        an automaton with s states, they have about s^2/2 rows. So the square roots of these numbers
        of rows are roughly proportional to L sqrt(q - 1) and to s.

        The numbers in the result are chosen so that :func:`ask` in effect compares these two
        quantities. It prefers the table if 3 L sqrt(q - 1) is less than about s.
        """
        order = self._pattern_data.order if self.has_patterns else 2
        return Work(_MATRIX_STEPS * 3 * _STEP_COST / ENTRY_COST / sqrt(order - 1), _MATRIX_STEPS)

    @cached_property
    def invariant_part(self) -> Engines | None:
        """
        The engines of the invariant part, which is the pattern sequence divided by its periodic
        factor.

        This is ``None`` if the sequence is invariant already, if it is not a pattern sequence, or
        if listing its patterns would cost more than working on its automaton.
        """
        table = self._table or self.table_within(self._automaton_cost(0) / _PATTERN_COST)
        if table is None or table.form.is_invariant():
            return None
        return Engines(TableEngine(table.form.invariant_part(), 0))

    def _automaton_cost(self, steps: float) -> float:
        """
        Return the cost of finding the frequencies of the states and doing ``steps`` steps of the
        recurrence.
        """
        dfao = self.automaton.dfao
        return len(dfao.outputs) * dfao.k * (_STATE_COST + _STEP_COST * steps)

    def automaton_costs(self, steps: float) -> Iterator[float]:
        """
        Yield increasingly accurate estimates of the cost of ``steps`` steps on the automaton.

        Each estimate takes much longer to compute than the previous one, and the last estimate
        builds the automaton. So the caller should stop as soon as an estimate shows that the table
        is cheaper.
        """
        if isinstance(self.given, TableEngine) and "automaton" not in vars(self):
            form = self.given.form
            yield _BUILDING_COST * form.least_order() * len(form.words)
            yield _BUILDING_COST * form.least_order() * form.k * form.prefix_count()
        yield self._automaton_cost(steps)

    def table_fits(self, work: Work, budget: float) -> bool:
        """
        Return whether the table engine can do ``work`` within ``budget`` nanoseconds.

        If ``work`` has a trial, this method runs the table's computation itself under the budget.
        When the computation finishes, the table engine keeps its result for the question that
        follows.

        A trial that has failed is repeated only if the budget has more than doubled, or if a size
        limit has changed.
        """
        attempt = work.trial, *vars(limits).values()
        if budget <= 2 * self._failed_budgets.get(attempt, 0):
            return False
        try:
            if work.table is not None:
                afford(
                    table_cost(self.given.k, self.length, self._pattern_data.order, work.table),
                    budget,
                )
            table = self.table_within(budget / _PATTERN_COST)
        except (OverBudget, LimitError):
            return False
        if table and work.trial:
            try:
                work.trial(table, budget=budget)
            except (OverBudget, LimitError):
                self._failed_budgets[attempt] = budget
                return False
        return table is not None


def _prefers_tables(work: Work, parties: Sequence[Engines]) -> bool:
    """
    Return whether the tables of the sequences ``parties`` should be tried before their automata.
    """

    def tables_fit(budget: float) -> bool:
        """Return whether every table does the work within ``budget``, plus a negligible cost."""
        return all(party.table_fits(work, _NEGLIGIBLE + budget) for party in parties)

    try:
        costs = (cost for party in parties for cost in party.automaton_costs(work.automaton))
        return tables_fit(0) or any(map(tables_fit, costs))
    except LimitError:  # building an automaton would exceed a size limit
        return True


def ask(question: Callable[..., T], work: Work | None, *parties: Engines) -> T:
    """
    Choose one kind of engine for the sequences ``parties``, and return ``question(*engines)``.

    The question receives one engine for each sequence, and all these engines are of the same kind.
    The argument ``work`` describes the cost of the question. If it is ``None``, the kind of engine
    with which the sequences were given is tried first. If they were given with different kinds, the
    most general of these kinds is tried first.

    If the first kind of engine exceeds a size limit, the next kind is tried. If both the tables and
    the automata exceed a size limit, the first ``LimitError`` is raised.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._engines.choice import Work, ask
        sage: work = Work.of_shift(10r**18r, 2r)
        sage: [ask(type, work, PatternSequence('1' * n)._engines).__name__ for n in (8, 22)]
        ['TableEngine', 'AutomatonEngine']
    """
    if any(isinstance(party.given, SubstitutionEngine) for party in parties):
        return _ask_morphic(question, work, parties)
    if (work and not work.has_table_method) or not all(party.has_patterns for party in parties):
        return question(*(party.automaton for party in parties))
    if work is None:
        tables_first = all(isinstance(party.given, TableEngine) for party in parties)
    else:
        tables_first = _prefers_tables(work, parties)
    refusals = []
    for as_tables in (tables_first, not tables_first):
        try:
            return question(*(party.table if as_tables else party.automaton for party in parties))
        except LimitError as error:
            # Dropping the traceback frees the memory of the failed computation.
            refusals.append(error.with_traceback(None))
    raise refusals[0]


def _ask_morphic(question: Callable[..., T], work: Work | None, parties: Sequence[Engines]) -> T:
    """Do the work of :func:`ask` when at least one of the sequences was given by a morphism."""
    refusals: list[ValueError] = []
    for as_substitutions in (False, True) if work and work.substitution_last else (True, False):
        try:
            if as_substitutions:
                return question(*(party.substitution for party in parties))
            in_base = [engines for party in parties if (engines := party.in_base)]
            if len(in_base) == len(parties) and len({x.given.k for x in in_base}) == 1:
                return ask(question, work, *in_base)
        except (LimitError, UndecidedError) as error:
            refusals.append(error.with_traceback(None))
    # Prefer a LimitError to an UndecidedError, because the user can act on it by increasing the
    # size limit.
    raise next((error for error in refusals if isinstance(error, LimitError)), refusals[0])
