"""
Logarithmic means that depend on the leading digits.

Let F(c) be the long-run average over the integers whose expansion starts with that of c. It
depends only on the state that c reaches, and is the mean of the F(kc + d). Along the digits of
almost every real u in [1, k) it settles at a value F(u), and the logarithmic mean is the
integral of F(u) du/u, divided by log k. A state is *settled* if only one value can follow it.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property
from math import comb
from typing import Any

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import Transitions
from sage_patseq._correlation.automaton.step_functions import StepFunction
from sage_patseq._limits import limits, require
from sage_patseq._numbers.arrays import largest
from sage_patseq._numbers.cyclotomic import conjugate, coordinates
from sage_patseq._numbers.equations import solve
from sage_patseq._progress import tracked

_FEW_BLOCKS = 2**10  # so few are listed sooner than a prime is found that decides the mean


def _settled(rows: Transitions, recurrent: Mapping[int, Any]) -> dict[int, Any]:
    """Return the settled states with their values, by passing up to two values backwards."""
    sources = defaultdict(list)
    for state, row in enumerate(rows):
        for target in () if state in recurrent else row:
            sources[target].append(state)
    ahead: dict[int, list[Any]] = defaultdict(list)
    queue = list(recurrent.items())
    for state, value in queue:
        if len(ahead[state]) < 2 and value not in ahead[state]:
            ahead[state].append(value)
            queue += ((source, value) for source in sources[state])
    return {state: values[0] for state, values in ahead.items() if len(values) == 1}


class LogarithmicMean:
    """
    The logarithmic mean called ``name``, from the values of F on the recurrent states.

    EXAMPLES:

    Benford's law, for the leading digit 1 in base 3::

        sage: from sage_patseq import AutomaticSequence
        sage: from sage_patseq._correlation.automaton.logarithmic import LogarithmicMean
        sage: s = AutomaticSequence.from_morphism('s->sab, a->aaa, b->bbb', dict(s=0, a=1, b=0))
        sage: mean = LogarithmicMean(s._dfao(), {1r: QQ(1), 2r: QQ(0)}, "the mean")
        sage: mean.exact, mean.ball(20r)
        (None, [0.63093... +/- ...])
    """

    def __init__(self, dfao: DFAO, recurrent: Mapping[int, Any], name: str) -> None:
        self._dfao, self._name = dfao, name
        rows = dfao.transitions
        self._settled = settled = _settled(rows, recurrent)
        self._unsettled = sorted(set(rows[0][1:]).difference(settled))
        seen = {*self._unsettled, *settled}
        for state in self._unsettled:
            self._unsettled += (q for q in dict.fromkeys(rows[state]) if q not in seen)
            seen.update(rows[state])
        self._steps = StepFunction.of(rows, settled, self._unsettled)

    @cached_property
    def _verdict(self) -> tuple[bool, Any]:
        """Whether it is decided if the mean is algebraic, and the mean if it is known to be."""
        steps = self._steps
        if steps is not None and steps.blocks > _FEW_BLOCKS and steps.has_witness():
            return True, None
        if steps is not None and steps.blocks <= limits.table_size:
            return True, steps.algebraic_mean()
        return False, None

    @property
    def exact(self) -> Any:
        """The mean if it is known to be algebraic, and otherwise ``None``."""
        return self._verdict[1]

    def is_zero(self) -> bool:
        """Return whether the mean is zero. A ball can show only that it is not."""
        decided, exact = self._verdict
        if decided:
            return exact is not None and not exact
        if any(not self.ball(prec).contains_zero() for prec in (20, 200)):
            return False
        if self._steps is not None:
            require("table_size", self._steps.blocks, self._name, "leading blocks")
        raise ArithmeticError(
            f"cannot decide whether the logarithmic {self._name} is zero: it is an infinite sum "
            f"of logarithms, enclosed by {self.ball(200)}"
        )

    def ball(self, prec: int) -> Any:
        """
        Return a ball that contains the mean, of radius about 2^-prec times the largest value.

        Over [c, c+1] the integral is the sum of (-1)^j M_j / c^(j+1), where the moment M_j, the
        integral of F(c+t) t^j over [0, 1], depends only on the state of c. The rest after J terms
        is at most max|F| / c^(J+1). Each rational coordinate of F is summed in fixed point.
        """
        dfao, k = self._dfao, self._dfao.k
        values = list(dict.fromkeys(self._settled.values()))
        field = values[0].parent()
        parts, denominator = coordinates(values, field)
        rows, place = self._merged(values)
        least = k
        while least < 16:
            least *= k
        terms = (prec + 8 + k.bit_length()) // (least.bit_length() - 1) + 1
        prefixes = np.arange(least, k * least).astype(object)
        states = [place[state] for state in dfao.states(least, k * least).tolist()]
        rounding = 2 * terms * len(prefixes)
        unit = 2 ** (prec + 8) * rounding
        moments = [self._averages(rows, parts, unit)]
        for _ in tracked(range(1, terms), "moments", terms):
            moments.append(_next_moment(rows, moments))
        sums: Any = sum(
            (-1) ** j * (moment[:, states] // prefixes ** (j + 1)).sum(axis=1)
            for j, moment in enumerate(moments)
        )
        error = rounding + 1 + unit * largest(parts) * len(prefixes) // least ** (terms + 1)
        balls = ComplexBallField(prec + 32)
        integral = sum(
            balls(Integer(total)).add_error(Integer(error)) * balls(field.gen() ** i)
            for i, total in enumerate(sums)
        )
        mean = ComplexBallField(prec)(integral / Integer(unit * denominator) / balls(k).log())
        return mean.real() if all(x == conjugate(x) for x in values) else mean

    def _merged(self, values: list[Any]) -> tuple[np.ndarray, dict[int, int]]:
        """Return an automaton of the unsettled states, then one state a value; and the way in."""
        numbers = {value: i for i, value in enumerate(values, len(self._unsettled))}
        place = {state: numbers[value] for state, value in self._settled.items()}
        place.update((state, i) for i, state in enumerate(self._unsettled))
        rows = [[place[q] for q in self._dfao.transitions[p]] for p in self._unsettled]
        return np.array(rows + [[i] * self._dfao.k for i in numbers.values()]), place

    def _averages(self, rows: np.ndarray, parts: np.ndarray, unit: int) -> np.ndarray:
        """Return M_0 = F times ``unit``, rounded down, on the states of the merged automaton."""
        size = len(self._unsettled)
        equations = [{state: 1} for state in range(len(rows))]
        for state, row in enumerate(rows[:size].tolist()):
            equations[state] = {target: -count for target, count in Counter(row).items()}
            equations[state][state] = equations[state].get(state, 0) + len(row)
        sides = [[0] * size + part for part in parts.tolist()]
        solutions = solve(equations, sides, self._name)
        return np.array([[x * unit // scale for x in xs] for xs, scale in solutions], dtype=object)


def _next_moment(rows: np.ndarray, moments: list[np.ndarray]) -> np.ndarray:
    """
    Return M_j from the earlier ones, within 8 units if they are, by putting t = (d + t')/k.

    That makes M_j a sum of moments with weights of at most 3/4 in all, of which k^-j falls on M_j
    itself. So rounding leaves an error of at most 7, and the iteration runs until that of its
    start is below 1.
    """
    j, k = len(moments), rows.shape[1]
    lower = 0 * moments[0]
    for digit in range(1, k):
        expanded: Any = sum(comb(j, i) * digit ** (j - i) * moments[i] for i in range(j))
        lower += expanded[:, rows[:, digit]]
    moment, error = 0 * moments[0], largest(moments[0]) + 1
    while error:
        moment = (moment[:, rows].sum(axis=2) + lower) // k ** (j + 1)
        error //= k**j
    return moment
