"""
Logarithmic means of an automatic sequence whose closed classes have different means.

The *mean* of a closed class is the average of the means along its cyclic classes. Which closed
class the automaton ends in depends on the leading digits of n.

Let u be a real number in [1, k), and feed its infinite expansion in base k to the automaton. For
almost every u, the automaton enters a closed class. Let F(u) be the mean of this class. The
logarithmic mean of the sequence is the integral of F(u) du/u over [1, k], divided by log k. The
function F is extended to all u > 0 by F(ku) = F(u), since u and ku have the same digits.

The *value of F on a state* is the expected mean of the closed class that random digits lead to from
that state. On a recurrent state, it is the mean of the closed class of the state. On any state, it
is the average of the values on the k successors.

A state is *settled* if F has the same value on all the recurrent states that it leads to. If F is a
step function, ``step_functions.py`` decides whether the mean is algebraic, and if so computes it
exactly. In every case the mean can be enclosed in a ball.

See "Logarithmic means" in ``docs/mathematics/automatic.rst``.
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

# If listing the jumps of F takes at most this number of blocks of leading digits, then listing them
# is quicker than searching for a prime that proves the mean transcendental.
_FEW_BLOCKS = 2**10


def _settled(rows: Transitions, recurrent: Mapping[int, Any]) -> dict[int, Any]:
    """
    Return a dictionary that maps each settled state to its value of F.

    The values of the ``recurrent`` states are propagated backwards along the transitions ``rows``.
    A state collects at most two different values, since two values already show that it is not
    settled.
    """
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
    A logarithmic mean, given by an automaton and the values of F on its recurrent states.

    The dictionary ``recurrent`` maps each recurrent state of ``dfao`` to its value of F. Error
    messages refer to the mean as ``name``.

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
        """
        The pair ``(decided, exact)``.

        The flag ``decided`` is true if the mean is proved to be algebraic or proved to be
        transcendental. The value ``exact`` is the mean if it is proved to be algebraic, and
        otherwise ``None``.
        """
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
        """
        Return whether the mean is zero.

        If the mean is not known to be algebraic or transcendental, it is enclosed in a ball. A ball
        can prove only that the mean is not zero, so an error is raised if the ball contains 0.
        """
        decided, exact = self._verdict
        if decided:
            return exact is not None and not exact
        if any(not self.ball(prec).contains_zero() for prec in (20, 200)):
            return False
        if self._steps is not None:
            require("table_size", self._steps.blocks, self._name, "blocks of leading digits")
        raise ArithmeticError(
            f"cannot decide whether the logarithmic {self._name} is zero: it is an infinite sum "
            f"of logarithms, and its enclosure {self.ball(200)} contains 0"
        )

    def ball(self, prec: int) -> Any:
        """
        Return a ball that contains the mean. Its radius is about 2^-prec times the maximum of |F|.

        Multiplying u by k changes neither its digits nor du/u. So the integral of F(u) du/u can be
        taken over [B, kB) in place of [1, k), where B is the least power of k with B >= 16. This
        range is split into the intervals [c, c+1) for integers c.

        Let the *moment* M_j be the integral of F(c+t) t^j over 0 <= t <= 1. It depends only on the
        state that c leads to. Expanding 1/(c+t) in a geometric series shows that the integral over
        [c, c+1) is the sum of (-1)^j M_j / c^(j+1) over j >= 0. The remainder after J terms is at
        most max|F| / c^(J+1), so the series converges quickly for c >= 16.

        Each rational coordinate of F is summed separately, in fixed-point arithmetic.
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
        """
        Merge the settled states that have the same value, and return ``(transitions, place)``.

        The merged automaton has the unsettled states first, followed by one absorbing state for
        each of the ``values``. The dictionary ``place`` maps the original states to the merged
        states.
        """
        numbers = {value: i for i, value in enumerate(values, len(self._unsettled))}
        place = {state: numbers[value] for state, value in self._settled.items()}
        place.update((state, i) for i, state in enumerate(self._unsettled))
        rows = [[place[q] for q in self._dfao.transitions[p]] for p in self._unsettled]
        return np.array(rows + [[i] * self._dfao.k for i in numbers.values()]), place

    def _averages(self, rows: np.ndarray, parts: np.ndarray, unit: int) -> np.ndarray:
        """
        Return the moment M_0 = F on each state of the merged automaton, times ``unit`` and rounded
        down.

        The merged automaton has the transitions ``rows``. The columns of ``parts`` hold the
        coordinates of F on its absorbing states. On every other state, F is the mean of its values
        on the k successors, and these linear equations are solved exactly.
        """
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
    Return the next moment M_j on each state, given the list ``moments`` of M_0, ..., M_{j-1}.

    All moments are in fixed-point arithmetic. If each given moment has an error of at most 8 units
    in the last place, then so has the result.

    Split the integral for M_j by the first digit d of t, and substitute t = (d + t')/k. With p.d
    for the state to which d leads from the state p, this gives

        M_j(p) = k^-(j+1) times the sum of binomial(j, i) d^(j-i) M_i(p.d), over d < k and i <= j.

    The unknown M_j occurs on the right in the k terms with i = j. Their coefficients add up to
    k^-j, which is less than 1. So the equation is a contraction, and it is solved by iteration
    from 0.

    The error of the result has three parts, which add up to at most 8 units:

    - The errors of the moments on the right contribute at most 6 units, because each is at most 8
      units, and all the coefficients on the right add up to at most 3/4.
    - Rounding the division contributes at most 1 unit.
    - The starting value 0 contributes less than 1 unit. Each iteration divides this part by k^j,
      and the loop runs until it is so small.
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
