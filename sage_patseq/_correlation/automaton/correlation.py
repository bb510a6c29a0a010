"""
The correlation function of two automatic sequences x and y, which need not be primitive.

The product of the two automata reads the digits of n in both at once. Its recurrent states fall
into cyclic classes; see ``closed_classes.py``. If an integer c leads to a recurrent state, then all
the n in the block c k^t <= n < (c + 1) k^t lead to states of one cyclic class. Take the averages of
x(n) conj(y(n+m)) over longer and longer blocks that belong to one cyclic class. Their limit is the
*mean along* that cyclic class. These means are computed first, and ``cyclic_classes.py`` combines
them into the correlation gamma(m).

The term x(n) conj(y(n+m)) depends only on the state of x at n and the state of y at n + m. So it is
enough to know the frequencies of these pairs of states. The product automaton is needed only for
the cyclic classes, and for the frequencies at the shift 0.

Each cyclic class has frequencies of its own, and one pair of states can occur in several cyclic
classes. To hold all the frequencies in one vector, each state of x or y is tagged with the cyclic
class of the product in which it occurs. A state with such a tag is called a *letter*.

The recurrence in ``recurrence.py`` gives the frequency g_m(p, q) with which x has the letter p at n
and y has the letter q at n + m. The mean along a cyclic class is the sum, over the letters p and q
of that class, of g_m(p, q) times the value of p times the conjugate of the value of q.

One coefficient gamma(m) can be computed in two directions. Going *forwards* applies the recurrence
to the frequencies, from the first digit of m to the last. Going *backwards* applies its transpose
to the products of the values, called the *weights*, from the last digit to the first (see
``pullback.py``).

The proofs are in ``docs/mathematics/automatic.rst``.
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
from sage_patseq._correlation.automaton.cyclic_classes import CyclicClasses
from sage_patseq._correlation.automaton.pullback import pulled_back
from sage_patseq._correlation.automaton.quotient import QuotientRecurrence, ResidualRelations
from sage_patseq._correlation.automaton.recurrence import PairRecurrence
from sage_patseq._correlation.function import Correlation
from sage_patseq._correlation.recurrence import Pair
from sage_patseq._limits import limits
from sage_patseq._numbers import cyclotomic
from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._progress import tracked
from sage_patseq._sage import plain_session

# A step backwards updates a NumPy array with an entry for every pair of letters. A step forwards
# updates a dictionary with only the pairs that occur. These two constants estimate how many entries
# of the array can be updated in the time that one entry of the dictionary takes. The first constant
# applies to short shifts, and the second to long shifts.
_SPEEDUP_IF_SHORT, _SPEEDUP_IF_LONG = 32, 4
# A shift is short if it has at most this number of bits. The weights then fit into 64 bits for most
# of the digits.
_SHORT_BITS = 80
# The overhead, in machine words, of a weight that is stored as a Python integer.
_OBJECT_WORDS = 5
# The number of arrays of weights that are in memory during one step backwards.
_COPIES = 6
# With at most this number of weights, the overhead of NumPy makes going backwards slower.
_FEW_WEIGHTS = 64


class Letters:
    """
    The letters of one of the two automata, numbered from 0.

    A letter is a state of ``dfao`` together with a cyclic class of the product automaton. The
    argument ``states`` gives, for each state of the product, its component in ``dfao``. The
    attributes are:

    - ``of_state`` maps each recurrent state of the product to its letter.
    - ``images[p]`` lists the letters to which the digits lead from the letter p.
    - ``cyclic_classes[p]`` is the number of the cyclic class of the letter p.
    - ``values[p]`` is the output of the letter p.
    - ``alphabet`` lists the distinct outputs, and ``labels[p]`` is the index of ``values[p]`` in
      it.
    """

    def __init__(self, dfao: DFAO, states: list[int], cyclic_classes: CyclicClasses) -> None:
        numbers: dict[tuple[int, int], int] = {}
        self.of_state = {
            joint: numbers.setdefault((cyclic_class, states[joint]), len(numbers))
            for joint, cyclic_class in cyclic_classes.of_state.items()
        }
        self.images = [
            [
                numbers[cyclic_classes.following[cyclic_class], target]
                for target in dfao.transitions[state]
            ]
            for cyclic_class, state in numbers
        ]
        self.cyclic_classes = [cyclic_class for cyclic_class, _ in numbers]
        self.values = [dfao.outputs[state] for _, state in numbers]
        self.labels = labels(self.values)
        self.alphabet = list(dict(zip(self.labels, self.values)).values())

    def residual_relations(self) -> ResidualRelations:
        """Return the linear relations between the residuals of the letters; see ``quotient.py``."""
        return ResidualRelations.of(self.images, self.cyclic_classes, self.values)


class AutomaticCorrelation(Correlation):
    """
    The function whose value gamma(m) is the mean of x(n) conj(y(n+m)), for two automata x and y.

    If ``logarithmic`` is true, the mean is the logarithmic mean. Error messages refer to the value
    at the shift m as ``name.format(m)``. The attributes ``left`` and ``right`` are the letters of x
    and of y, and the values in ``right`` are already conjugated.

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
        self.cyclic_classes, self._name = CyclicClasses(joint, logarithmic), name
        orders = (cyclotomic.order_of(z.outputs[0].parent()) for z in (x, y))
        self.field = field = cyclotomic.field_of_order(lcm(*orders))
        states, right_states = map(list, zip(*joint.outputs))
        self.left = Letters(x.mapped(field), states, self.cyclic_classes)
        self.right = Letters(
            y.mapped(lambda v: field(cyclotomic.conjugate(v))), right_states, self.cyclic_classes
        )
        self._is_autocorrelation = x is y
        # The vector g_0 holds the frequencies of the states of the product automaton.
        distributions = [part.frequencies for part in self.cyclic_classes.closed_classes]
        scale = lcm(*(total for _, total in distributions))
        start = {
            (self.left.of_state[state], self.right.of_state[state]): visits * (scale // total)
            for frequencies, total in distributions
            for state, visits in frequencies.items()
        }
        self.recurrence = PairRecurrence(self.left.images, start, self.right.images, scale)

    @cached_property
    def quotient(self) -> QuotientRecurrence:
        """A recurrence on fewer pairs of letters that gives the same gamma; see ``quotient.py``."""
        left = self.left.residual_relations()
        right = left if self._is_autocorrelation else self.right.residual_relations()
        return QuotientRecurrence(self.recurrence, left, right)

    def means(self, pair: Pair) -> list[Any]:
        """
        Return the list of the values of gamma along the cyclic classes, at the shift of ``pair``.
        """
        left, right, letters = self.left, self.right, self.recurrence.letters
        weights: list[Counter[tuple[int, int]]] = [
            Counter() for _ in range(self.cyclic_classes.count)
        ]
        for position, entry in pair.low.items():
            p, q = divmod(position, letters)
            weights[left.cyclic_classes[p]][left.labels[p], right.labels[q]] += entry
        alphabets = left.alphabet, right.alphabet
        return [cyclotomic.sum_of_products(part, alphabets, pair.scale) for part in weights]

    def name(self, shift: int) -> str:
        """Return the name by which error messages refer to gamma(shift)."""
        return self._name.format(quote(shift))

    def value(self, pair: Pair, prec: int = 53) -> Any:
        return self.cyclic_classes.value(self.means(pair), self.name(pair.shift), prec)

    def vanishes(self, pair: Pair) -> bool:
        return self.cyclic_classes.vanishes(self.means(pair), self.name(pair.shift))

    def starts_as_an_autocorrelation(self) -> bool:
        """
        Return whether g_0 is supported on the pairs (p, p), with the sum 1 on each cyclic class.
        """
        (_, scale, low, _), totals = self.recurrence.root, [0] * self.cyclic_classes.count
        for position, entry in low.items():
            p, q = divmod(position, self.recurrence.letters)
            if p != q:
                return False
            totals[self.left.cyclic_classes[p]] += entry
        return set(totals) == {scale}

    def value_at(self, shift: int, prec: int = 53) -> Any:
        return self.cyclic_classes.value(self.means_at(shift), self.name(shift), prec)

    def means_at(self, shift: int) -> list[Any]:
        """
        Return the list of the values of gamma(shift) along the cyclic classes.

        The leading digits of the shift are handled forwards, for as long as few pairs of letters
        occur. The remaining digits are handled backwards.
        """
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
        """
        Return whether the ``digits_left`` digits after ``pair`` should be handled backwards.

        That is the case if going backwards is estimated to be quicker, and its arrays stay within
        the size limit on memory.
        """
        weights = self.field.degree() * self.recurrence.width
        bits = digits_left * (self.recurrence.k - 1).bit_length()
        if bits <= _SHORT_BITS:
            speedup, words_each = _SPEEDUP_IF_SHORT, 1
        else:
            speedup, words_each = _SPEEDUP_IF_LONG, _OBJECT_WORDS + bits // 60
        fits = _COPIES * weights * words_each <= limits.closure_size
        return fits and _FEW_WEIGHTS < weights < speedup * len(pair.high or ())

    def _means_below(self, pair: Pair, path: list[int]) -> list[Any]:
        """
        Return the values of gamma along the cyclic classes at a descendant of ``pair``, going
        backwards.

        The shift of the descendant is obtained by appending the digits ``path`` to the shift of
        ``pair``.
        """
        field, recurrence = self.field, self.recurrence
        left, first = cyclotomic.coordinates(self.left.values, field)
        right, second = cyclotomic.coordinates(self.right.values, field)
        weights = cyclotomic.field_product(left[:, :, None], right[:, None, :], field)
        # Find the cyclic class to which the digits of `path` lead from each cyclic class.
        reached = np.arange(self.cyclic_classes.count)
        for _ in path:
            reached = np.take(self.cyclic_classes.following, reached)
        totals = np.zeros((len(weights), 1, len(reached)), dtype=object)
        for half, entries in zip(pulled_back(recurrence, weights, path), (pair.low, pair.high)):
            p, q = np.divmod(np.fromiter(entries, np.int64), recurrence.letters)
            for cyclic_class, parts, entry in zip(
                reached.take(np.take(self.left.cyclic_classes, p)).tolist(),
                half[:, p, q].T.tolist(),
                entries.values(),
            ):
                for i, part in enumerate(parts):
                    totals[i, 0, cyclic_class] += part * entry
        scale = pair.scale * first * second * recurrence.k ** len(path)
        return cyclotomic.field_matrix(totals, scale, field).list()

    def _samples(self) -> Iterator[list[Any]]:
        """
        Yield the means along the cyclic classes for each basis vector of :attr:`reachable`.

        The basis spans the vectors (g_m, g_{m+1}) of all shifts m. So the list of the means at any
        shift is a linear combination of the yielded lists, which are called the *samples*.
        """
        return map(self.means, tracked(self.reachable.basis(), "coefficients"))

    def _exact(self, means: list[Any], name: str) -> Any:
        """
        Combine the ``means`` along the cyclic classes, and raise an error unless the result is in
        ``field``.
        """
        value = self.cyclic_classes.value(means, name)
        if parent(value) is not self.field:
            raise ValueError(
                f"no linear representation over {self.field} can be given, because {name} is "
                f"{value}, which is not known to be in that field"
            )
        return value

    @cached_property
    def mixture(self) -> Any:
        """
        The coefficients by which the means along the cyclic classes combine into gamma.

        Let gamma_i(m) be the mean along the cyclic class i. The result is a vector c such that
        gamma(m) is the sum of c[i] gamma_i(m) over i, for every m.

        A ``NoLimitError`` is raised if some gamma(m) does not exist, and a ``ValueError`` if some
        gamma(m) is not known to lie in ``field``. The message names the least such m.
        """
        field, count = self.field, self.cyclic_classes.count
        if count == 1:
            return vector(field, [1])
        # If some gamma(m) does not exist or is not known to lie in the field, then this usually
        # happens at a small shift already. So the small shifts are tested first, which is cheap.
        for shift in range(2 * self.recurrence.k):
            self._exact(self.means_at(shift), self.name(shift))
        samples = matrix(field, len(self.reachable.start), count, list(self._samples()))
        with plain_session():
            samples = samples.matrix_from_rows(samples.pivot_rows())
        try:
            values = [self._exact(list(row), "") for row in samples]
        except ValueError:
            # Run the closure to raise the same error for the least shift at which it occurs.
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
        shares = (self.mixture[cyclic_class] for cyclic_class in self.left.cyclic_classes)
        left = [share * value for share, value in zip(shares, self.left.values)]
        return list_uninterrupted(first * second for first in left for second in self.right.values)
