"""
The engines of one sequence, and the one place that chooses between them.

A question goes to the engine that looks cheaper, with the cost of converting, and to the other one
if that is refused. Costs are rough nanoseconds that depend on sizes alone, and never on a clock. So
a question always takes the same way. ``benchmarks/cases/engines.py`` checks the estimates.

A morphic sequence is asked as a substitution, which needs no conversion. If the substitution does
not answer, and the sequence is shown to be automatic, its table or its automaton is asked.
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

_NEGLIGIBLE = 10**7  # a table that costs less is used without a look at the automaton
_PATTERN_COST = 300  # to read one pattern off an automaton
_BUILDING_COST = 10_000  # for each transition of an automaton that is built from patterns
_STATE_COST = 75_000  # for each transition, to find the frequencies of the states
_STEP_COST = 4_000  # for each transition, to apply the recurrence once
_MATRIX_STEPS = 10**4  # so many that only the sizes of the matrices count
_SHORT_SHIFT = 24  # bits; past about this, the entries of a table outgrow 64 bits


class Work(NamedTuple):
    """
    How often a question goes over the table, and how often over the automaton.

    If no size tells the first, ``trial`` is a method that finds out, within a budget. A table
    is not asked unless it ``has_table_method``. With ``substitution_last``, a morphic sequence is
    asked in a base first, since an automaton decides more or answers more exactly.
    """

    table: float | None
    automaton: float
    trial: Callable[..., Any] | None = None
    has_table_method: bool = True
    substitution_last: bool = False

    def for_mean(self, logarithmic: bool) -> Work:
        """Return this work for a mean. A logarithmic mean can be exact only on an automaton."""
        return self._replace(substitution_last=True) if logarithmic else self

    @classmethod
    def of_shift(cls, shift: int, k: int, points: int = 2) -> Work:
        """Return the work for a correlation at so many points, up to this far apart."""
        bits, vectors = shift.bit_length(), (points / 2) ** 2 / (k - 1).bit_length()
        return cls(vectors * (bits + 3 * max(bits - _SHORT_SHIFT, 0)) / 2, vectors * bits)


NO_TABLE = Work(None, 0)
PERIOD = Work(None, 0, TableEngine.period)
FINITE_SUM = Work(None, 0, has_table_method=False)
VERDICT = Work(0, 20, TableEngine.outcome, substitution_last=True)
PERIODICITY = Work(None, 0, substitution_last=True)
MASSES = Work(None, 50, TableEngine.masses, substitution_last=True)
POINT_SPECTRUM = PERIOD._replace(substitution_last=True)
SUPPORT = Work(0, 50, TableEngine.support_bound)


class Engines:
    """
    The engine that a sequence was ``given`` with, and the others, made when they are needed.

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
        """The engine that every sequence has."""
        if isinstance(self.given, SubstitutionEngine):
            return self.given
        return SubstitutionEngine(Substitution.of_dfao(self.automaton.dfao))

    @cached_property
    def _converted(self) -> Engines | None:
        dfao = self.given.dfao()
        return None if dfao is None else Engines(AutomatonEngine(dfao))

    @property
    def in_base(self) -> Engines | None:
        """
        The engines of the same terms in a base, or ``None`` if no base is found for a substitution.

        A conversion that is past a limit raises a ``LimitError``, and is tried again the next time.
        """
        return self._converted if isinstance(self.given, SubstitutionEngine) else self

    @cached_property
    def automaton(self) -> AutomatonEngine:
        """The engine that every sequence in a base has."""
        if isinstance(table := self.given, AutomatonEngine):
            return table
        dfao = DFAO.of_form(table.form)
        return AutomatonEngine(dfao.with_outputs(table.values[list(dfao.outputs)].tolist()))

    @cached_property
    def _recognised(self) -> Recognised | str:
        return recognise(self.automaton.dfao)

    @property
    def has_patterns(self) -> bool:
        """Whether this is a pattern sequence, times a root of unity."""
        return self._table is not None or isinstance(self._recognised, Recognised)

    @property
    def _shape(self) -> Any:
        return self._table.form if self._table else self._recognised

    @property
    def length(self) -> int:
        """That of a pattern sequence, or perhaps 1 for 0, found without listing the patterns."""
        return self._shape.length

    def table_within(self, most: float) -> TableEngine | None:
        """Return the table engine if it is at hand, or if it has at most so many patterns."""
        if self._table is None and self.has_patterns and (form := self._shape.form(most)):
            self._table = TableEngine(form, self._shape.constant, self.given.field)
        return self._table

    @property
    def table(self) -> TableEngine:
        """The table engine. A ``ValueError`` says why if there is none."""
        if not self.has_patterns:
            raise ValueError(f"not a pattern sequence: {self._recognised}")
        if (table := self.table_within(limits.table_size)) is None:
            raise refusal("table_size", "this sequence needs more patterns")
        return table

    @property
    def matrix_work(self) -> Work:
        """That of a representation, with about 2 L^2 phi(q) rows, or half the pairs of states."""
        order = self._shape.order if self.has_patterns else 2
        return Work(_MATRIX_STEPS * 3 * _STEP_COST / ENTRY_COST / sqrt(order - 1), _MATRIX_STEPS)

    @cached_property
    def invariant_part(self) -> Engines | None:
        """The sequence without its periodic factor, if it has one that is quick to find."""
        table = self._table or self.table_within(self._automaton_cost(0) / _PATTERN_COST)
        if table is None or table.form.is_invariant():
            return None
        return Engines(TableEngine(table.form.invariant_part(), 0))

    def _automaton_cost(self, steps: float) -> float:
        dfao = self.automaton.dfao
        return len(dfao.outputs) * dfao.k * (_STATE_COST + _STEP_COST * steps)

    def automaton_costs(self, steps: float) -> Iterator[float]:
        """Yield ever better estimates for the automaton, each far dearer to find than the last."""
        if isinstance(self.given, TableEngine) and "automaton" not in vars(self):
            form = self.given.form
            yield _BUILDING_COST * form.least_order() * len(form.words)
            yield _BUILDING_COST * form.least_order() * form.k * form.prefix_count()
        yield self._automaton_cost(steps)

    def table_fits(self, work: Work, budget: float) -> bool:
        """
        Return whether the table does this work within the budget.

        A trial that has failed is not repeated while the limits stay the same.
        """
        attempt = work.trial, *vars(limits).values()
        if budget <= 2 * self._failed_budgets.get(attempt, 0):
            return False
        try:
            if work.table is not None:
                afford(table_cost(self.given.k, self.length, self._shape.order, work.table), budget)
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
    def tables_fit(budget: float) -> bool:
        return all(party.table_fits(work, _NEGLIGIBLE + budget) for party in parties)

    try:
        costs = (cost for party in parties for cost in party.automaton_costs(work.automaton))
        return tables_fit(0) or any(map(tables_fit, costs))
    except LimitError:  # there is no automaton
        return True


def ask(question: Callable[..., T], work: Work | None, *parties: Engines) -> T:
    """
    Return the answer of the tables of some sequences, of their automata or of their substitutions.

    Without an estimate of the ``work``, the engines that were given come first.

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
            refusals.append(error.with_traceback(None))  # which lets go of the work so far
    raise refusals[0]


def _ask_morphic(question: Callable[..., T], work: Work | None, parties: Sequence[Engines]) -> T:
    """Return the answer for some sequences, of which at least one is given by a substitution."""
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
    # A limit can be raised, so its refusal is of more use than the news that a method fails.
    raise next((error for error in refusals if isinstance(error, LimitError)), refusals[0])
