"""
Correlations of automatic sequences, primitive or not.

Two automata are run side by side, which settles the phases and how often two states meet. After
that each sequence has its own *letters*: its states, once for each phase in which they recur.
Along a phase, gamma(m) is the sum of the frequencies of the pairs of letters at distance m, each
times the product of their values.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from math import lcm
from operator import mul
from typing import Any

import numpy as np
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.structure.element import parent

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import labels
from sage_patseq._checks import quote
from sage_patseq._correlation.automaton.phases import Phases
from sage_patseq._correlation.automaton.pullback import pulled_back
from sage_patseq._correlation.automaton.quotient import Futures, QuotientRecurrence
from sage_patseq._correlation.automaton.recurrence import PairRecurrence
from sage_patseq._correlation.function import Correlation
from sage_patseq._correlation.recurrence import Pair
from sage_patseq._limits import limits
from sage_patseq._numbers import cyclotomic
from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._progress import tracked
from sage_patseq._sage import plain_session

# Going backwards carries a weight for every pair of letters, in NumPy; going forwards carries only
# the pairs that occur, in a dictionary. An entry of the array is so many times quicker.
_SPEEDUP_IF_SHORT, _SPEEDUP_IF_LONG = 32, 4
_SHORT_BITS = 80  # of a shift, up to which the weights stay within 64 bits most of the way
_OBJECT_WORDS = 5  # that a longer weight takes beside its digits
_COPIES = 6  # of the weights, that a step backwards holds
_FEW_WEIGHTS = 64  # below this, calling NumPy costs more than it saves


class Letters:
    """
    The letters of one of two machines, with their ``images``, ``phases`` and ``values``.

    ``states`` has the state of this machine for each joint state, and ``of_state`` the letter for
    each recurrent one. ``labels`` has the place of the value of each letter in ``alphabet``.
    """

    def __init__(self, dfao: DFAO, states: list[int], phases: Phases) -> None:
        numbers: dict[tuple[int, int], int] = {}
        self.of_state = {
            joint: numbers.setdefault((phase, states[joint]), len(numbers))
            for joint, phase in phases.of_state.items()
        }
        self.images = [
            [numbers[phases.following[phase], target] for target in dfao.transitions[state]]
            for phase, state in numbers
        ]
        self.phases = [phase for phase, _ in numbers]
        self.values = [dfao.outputs[state] for _, state in numbers]
        self.labels = labels(self.values)
        self.alphabet = list(dict(zip(self.labels, self.values)).values())

    def futures(self) -> Futures:
        """Return the relations between the futures of the letters of each phase."""
        return Futures.of(self.images, self.phases, self.values)


class AutomaticCorrelation(Correlation):
    """
    The mean of x(n) conj(y(n+m)); errors call it ``name``, with m in the place of braces.

    EXAMPLES::

        sage: from sage_patseq import automatic_sequences
        sage: from sage_patseq._correlation.automaton.correlation import AutomaticCorrelation
        sage: dfao = automatic_sequences.PeriodDoubling()._dfao()
        sage: AutomaticCorrelation(dfao, dfao, False).values(5r)
        [1, -1/3, 1/3, -1/3, 2/3]
    """

    recurrence: PairRecurrence

    def __init__(self, x: DFAO, y: DFAO, logarithmic: bool, name: str = "gamma({})") -> None:
        first, second = (z.with_outputs(range(len(z.outputs))) for z in (x, y))
        joint = first.paired(second)
        self.phases, self._name = Phases(joint, logarithmic), name
        orders = (cyclotomic.order_of(z.outputs[0].parent()) for z in (x, y))
        self.field = field = cyclotomic.field_of_order(lcm(*orders))
        states, right_states = map(list, zip(*joint.outputs))
        self.left = Letters(x.mapped(field), states, self.phases)
        self.right = Letters(
            y.mapped(lambda v: field(cyclotomic.conjugate(v))), right_states, self.phases
        )
        self._is_autocorrelation = x is y
        scale = lcm(*(part.frequencies[1] for part in self.phases.classes))
        start = {
            (self.left.of_state[state], self.right.of_state[state]): visits * (scale // total)
            for frequencies, total in (part.frequencies for part in self.phases.classes)
            for state, visits in frequencies.items()
        }
        self.recurrence = PairRecurrence(self.left.images, start, self.right.images, scale)

    @cached_property
    def quotient(self) -> QuotientRecurrence:
        """A recurrence with fewer pairs, whose vectors are read in the same way."""
        left = self.left.futures()
        right = left if self._is_autocorrelation else self.right.futures()
        return QuotientRecurrence(self.recurrence, left, right)

    def means(self, pair: Pair) -> list[Any]:
        """Return gamma at the shift of ``pair``, along each phase."""
        left, right, letters = self.left, self.right, self.recurrence.letters
        weights: list[Counter[tuple[int, int]]] = [Counter() for _ in range(self.phases.count)]
        for position, entry in pair.low.items():
            p, q = divmod(position, letters)
            weights[left.phases[p]][left.labels[p], right.labels[q]] += entry
        alphabets = left.alphabet, right.alphabet
        return [cyclotomic.sum_of_products(part, alphabets, pair.scale) for part in weights]

    def name(self, shift: int) -> str:
        """Return what errors call the value at ``shift``."""
        return self._name.format(quote(shift))

    def value(self, pair: Pair, prec: int = 53) -> Any:
        return self.phases.value(self.means(pair), self.name(pair.shift), prec)

    def vanishes(self, pair: Pair) -> bool:
        return self.phases.vanishes(self.means(pair), self.name(pair.shift))

    def starts_as_an_autocorrelation(self) -> bool:
        (_, scale, low, _), totals = self.recurrence.root, [0] * self.phases.count
        for position, entry in low.items():
            p, q = divmod(position, self.recurrence.letters)
            if p != q:
                return False
            totals[self.left.phases[p]] += entry
        return set(totals) == {scale}

    def value_at(self, shift: int, prec: int = 53) -> Any:
        return self.phases.value(self.means_at(shift), self.name(shift), prec)

    def means_at(self, shift: int) -> list[Any]:
        """Return gamma(shift) along each phase, going forwards only while few pairs occur."""
        recurrence = self.recurrence
        if shift <= 1:
            return self.means(recurrence.at(1) if shift else recurrence.origin)
        path, pair = digits(shift, recurrence.k), recurrence.root
        steps = recurrence.descent(path)
        for done in range(len(path)):
            if self._backwards_is_cheaper(pair, len(path) - done):
                return self._means_below(pair, path[done:])
            pair = next(steps)
        return self.means(pair)

    def _backwards_is_cheaper(self, pair: Pair, digits_left: int) -> bool:
        """Return whether the weights on all pairs of letters are cheaper to carry than ``pair``."""
        weights = self.field.degree() * self.recurrence.width
        bits = digits_left * (self.recurrence.k - 1).bit_length()
        if bits <= _SHORT_BITS:
            speedup, words_each = _SPEEDUP_IF_SHORT, 1
        else:
            speedup, words_each = _SPEEDUP_IF_LONG, _OBJECT_WORDS + bits // 60
        fits = _COPIES * weights * words_each <= limits.closure_size
        return fits and _FEW_WEIGHTS < weights < speedup * len(pair.high or ())

    def _means_below(self, pair: Pair, path: list[int]) -> list[Any]:
        """Return the means at the shift of ``pair`` followed by ``path``, going backwards."""
        field, recurrence = self.field, self.recurrence
        left, first = cyclotomic.coordinates(self.left.values, field)
        right, second = cyclotomic.coordinates(self.right.values, field)
        weights = cyclotomic.field_product(left[:, :, None], right[:, None, :], field)
        phases = np.arange(self.phases.count)
        for _ in path:
            phases = np.take(self.phases.following, phases)
        totals = np.zeros((len(weights), 1, len(phases)), dtype=object)
        for half, entries in zip(pulled_back(recurrence, weights, path), (pair.low, pair.high)):
            p, q = np.divmod(np.fromiter(entries, np.int64), recurrence.letters)
            for phase, parts, entry in zip(
                phases.take(np.take(self.left.phases, p)).tolist(),
                half[:, p, q].T.tolist(),
                entries.values(),
            ):
                for i, part in enumerate(parts):
                    totals[i, 0, phase] += part * entry
        scale = pair.scale * first * second * recurrence.k ** len(path)
        return cyclotomic.field_matrix(totals, scale, field).list()

    def _samples(self) -> Iterator[list[Any]]:
        """Yield the means on a basis of the span of all pairs."""
        return map(self.means, tracked(self.reachable.basis(), "coefficients"))

    def _exact(self, means: list[Any], name: str) -> Any:
        value = self.phases.value(means, name)
        if parent(value) is not self.field:
            raise ValueError(
                f"{name} is {value}, not known to be in {self.field}, so there is no linear "
                "representation over that field"
            )
        return value

    @cached_property
    def mixture(self) -> Any:
        """
        A vector c such that every gamma(m) is the sum of c[i] times its mean along phase i.

        There is an error, which names the least such m, if some gamma(m) is missing or inexact.
        """
        field, count = self.field, self.phases.count
        if count == 1:
            return vector(field, [1])
        for shift in range(2 * self.recurrence.k):  # most failures need no linear algebra
            self._exact(self.means_at(shift), self.name(shift))
        samples = matrix(field, len(self.reachable.start), count, list(self._samples()))
        with plain_session():
            samples = samples.matrix_from_rows(samples.pivot_rows())
        try:
            values = [self._exact(list(row), "") for row in samples]
        except ValueError:
            for pair in self.quotient.closure():
                self._exact(self.means(pair), self.name(pair.shift))
            raise
        with plain_session():
            return samples.solve_right(vector(field, values))

    def reachable_weights(self) -> list[Any]:
        mixture = self.mixture.list()
        return list_uninterrupted(
            sum(map(mul, mixture, sample)) for sample in list(self._samples())
        )

    def weights(self) -> list[Any]:
        shares = (self.mixture[phase] for phase in self.left.phases)
        left = [share * value for share, value in zip(shares, self.left.values)]
        return list_uninterrupted(first * second for first in left for second in self.right.values)
