"""
The law of the differences c(n + m) - c(n), where c(n) is the total weight of some patterns in n.

For a fixed shift m, the *law* gives the density of the n at which the difference takes each value.
It is computed through its generating function, which is the mean of z^(c(n + m) - c(n)) over all n.

The count c(n) is computed by an automaton that adds a weight on each transition. Let g_m(p, q) be
the part of the generating function that comes from the n for which n leads to the state p and n + m
leads to the state q. The vectors g_m satisfy the same recurrence as the correlations do. Appending
a digit to n and a digit to n + m multiplies an entry by z^j, where j is the difference of the
weights of the two transitions.

Only g_1 involves a division. When adding 1 to n carries through many digits k - 1, each further
such digit changes the difference by the same integer, which we call the *slope*. These n contribute
a geometric series, whose sum has the denominator k - z^slope. Every vector is stored multiplied by
this denominator, so that its entries are Laurent polynomials.

A pattern that consists of zeros alone is counted as if n were padded with leading zeros to a fixed
length. This changes the difference only on a set of n of density 0.

Two automata can compute c(n). Usually we take the minimal automaton, which is small if the patterns
are few, even if they are long. The other automaton remembers the last l - 1 digits, where l is the
length of the longest pattern. Its states are the residues modulo k^(l - 1), so its vectors can be
stored as NumPy arrays, as for the correlations of a pattern sequence. It is used when many shifts
are wanted at once, provided that it is not much larger than the minimal automaton.

The proofs are in ``docs/mathematics/uniformity.rst``.
"""

from collections import Counter, defaultdict
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_patseq._automata.dfao import DFAO, matcher
from sage_patseq._correlation.recurrence import Pair, Recurrence
from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._limits import limits, require
from sage_patseq._numbers.arrays import product
from sage_patseq._numbers.cyclotomic import coordinates, from_coordinates
from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.interrupts import iter_uninterrupted, uninterrupted
from sage_patseq._numbers.roots_of_unity import Roots
from sage_patseq._patterns.forms import Form, Patterns
from sage_patseq._progress import Progress, tracked
from sage_patseq._uniformity.long_shifts import CALL_COST, LAURENT, SUBJECT, MatrixProduct

# For many shifts at once, a table of all the residues is quicker than the automaton, as long as the
# table has at most this many entries for each transition of the automaton.
_ENTRIES_PER_TRANSITION = 32


class Law(NamedTuple):
    """
    A law of differences, with the generating function ``numerator / (scale * (k - z^slope))``.

    The field ``numerator`` is a Laurent polynomial in z.
    """

    k: int
    slope: int
    numerator: Any
    scale: int

    def tail(self, exponent: int, bound: int) -> Any:
        """
        Return the sum of the coefficients of z^j, j >= ``bound``, in z^exponent/(k - z^slope).
        """
        return self._tail({exponent: 1}, bound)

    def at_least(self, bound: int) -> Any:
        """Return the density of the n at which the difference is at least ``bound``."""
        return self._tail(self.numerator.dict(), bound) / self.scale

    def _tail(self, terms: dict[Any, Any], bound: int) -> Any:
        """
        Return the sum of the coefficients of z^j, j >= ``bound``, in f/(k - z^slope).

        The dictionary ``terms`` maps the exponents of the Laurent polynomial f to its coefficients.
        The sum is accumulated in integers, and is divided only at the end.
        """
        k, slope = Integer(self.k), self.slope
        if slope == 0:
            return Integer(sum(c for exponent, c in terms.items() if exponent >= bound)) / (k - 1)
        # The series 1/(k - z^slope) is the sum of z^(slope i)/k^(i + 1) over i >= 0. Its
        # coefficients from the index i on add up to k^-i/(k - 1).
        # A term of f with the exponent e contributes at the indices i with e + slope i >= bound. If
        # the slope is positive, these are the indices from some i_0 on. If the slope is negative,
        # they are the indices below some i_0. We group the terms of f by their i_0.
        groups: Counter[int] = Counter()
        for exponent, c in terms.items():
            gap = bound - int(exponent)
            groups[max(-(-gap // slope) if slope > 0 else gap // slope + 1, 0)] += c
        words = max(groups) * self.k.bit_length() // 4
        require("closure_size", words, "this density", "words of memory or so")
        total, last = Integer(0), 0
        for i in tracked(sorted(groups), "terms", len(groups)):
            total, last = total * k ** (i - last) + groups[i], i
        beyond = total / k**last
        return (beyond if slope > 0 else sum(groups.values()) - beyond) / (k - 1)


class DifferenceRecurrence(Recurrence):
    """
    The recurrence for the vectors g_m, which map pairs of states to Laurent polynomials.

    The output of each state of ``dfao`` is the tuple of the weights of its k transitions. The state
    that the automaton reaches must depend only on the last ``memory`` digits that it has read.

    EXAMPLES:

    In base 2, adding 1 to a number that ends in exactly j ones changes its number of ones by 1 - j.
    So the generating function is z/(2 - 1/z)::

        sage: from sage_patseq._uniformity.differences import Counting
        sage: Counting(2r, {1r: {1r}}).law(1r)
        Law(k=2, slope=-1, numerator=2*z, scale=2)
    """

    # The base class lets the recurrence depend on the residue of m modulo this number. Here the
    # recurrence is the same for all m.
    classes = 1

    def __init__(self, dfao: DFAO, memory: int) -> None:
        self.k, self._rows, self._weights = dfao
        k, state, self._memory = self.k, 0, memory
        # Computing g_0 takes this many sums of polynomials, and computing g_1 takes as many again.
        sums = memory * len(self._rows) * k
        require("walk_size", 2 * CALL_COST * sums, SUBJECT, "steps")
        low: Any = {(0, 0): LAURENT.one()}
        for _ in tracked(range(memory), "frequencies", memory):
            low, state = self.advance(Pair(0, 1, low, None), 0), self._rows[state][k - 1]
        self.slope = self._weights[0][0] - self._weights[state][k - 1]
        # To find g_1, sort the n by the length of the carry in n + 1, which is the number of final
        # digits of n that equal k - 1. Add up the contributions of the lengths 0, 1, 2 and so on.
        # From the length ``memory`` on, the pair of states no longer changes, and the remaining
        # contributions form the geometric series.
        denominator = k - LAURENT.gen() ** self.slope
        carried = self.advance(Pair(0, 1, low, {}), 1)
        high: Any = defaultdict(LAURENT.zero)
        for length in tracked(range(memory + 1), "carries", memory + 1):
            with uninterrupted():
                factor = (denominator if length < memory else k) * k ** (memory - length)
            for position, entry in iter_uninterrupted(carried.items()):
                high[position] += factor * entry
            carried = self.advance(Pair(0, 1, {}, carried), 1)
        low = {
            position: denominator * k ** (memory + 1) * x
            for position, x in iter_uninterrupted(low.items())
        }
        self.root = Pair(0, k ** (2 * memory + 1), low, dict(high))

    def advance(self, pair: Pair, offset: int) -> Any:
        result: Any = defaultdict(LAURENT.zero)
        rows, weights = self._rows, self._weights
        for i in range(self.k):
            carry, j = divmod(i + offset, self.k)
            for (p, q), entry in iter_uninterrupted((pair.high if carry else pair.low).items()):
                result[rows[p][i], rows[q][j]] += entry.shift(weights[q][j] - weights[p][i])
        size = sum(1 + entry.degree() - entry.valuation() for entry in result.values())
        require(
            "closure_size",
            4 * size * (1 + pair.scale.bit_length() // 64),
            SUBJECT,
            "words of memory",
        )
        return result

    def _moves(self, position: tuple[int, int, int], digit: int) -> list[tuple[Any, int]]:
        """
        Return the row at ``position`` of the matrix that takes (g_m, g_(m+1)) to the next pair.

        The next pair is (g_(km + digit), g_(km + digit + 1)). The position (half, p, q) stands for
        the entry (p, q) of the first vector of a pair if ``half`` is 0, and of the second vector if
        ``half`` is 1. The row is returned as a list of pairs (target position, exponent of z).
        """
        (half, p, q), k = position, self.k
        rows, weights = self._rows, self._weights
        return [
            ((target, rows[p][i], rows[q][j]), weights[q][j] - weights[p][i])
            for target in (0, 1)
            for i in range(k)
            if 0 <= (j := i + digit + target - k * half) < k
        ]

    def law_at(self, shift: int) -> Law:
        """Return the law of the differences at ``shift``, which must not be negative."""
        k, (_, scale, *halves) = self.k, self.root
        # If the shift m ends in more than ``memory`` zeros, then n and n + m have the same last
        # digit, and the same ``memory`` digits before it. So the automaton makes the same last
        # transition for both numbers, and the weight of this transition cancels in the difference.
        # The law at m is then the law at m/k. Hence we keep only ``memory`` of the final zeros.
        if shift and (idle := Integer(shift).valuation(k) - self._memory) > 0:
            shift = int(Integer(shift) // Integer(k) ** idle)
        if shift <= 1:
            return self.law(self.at(shift))
        path = digits(shift, k)
        root = {(half, *pair): x for half in (0, 1) for pair, x in halves[half].items() if x}
        total = MatrixProduct(k, root, self._moves, path).total(lambda position: position[0] == 0)
        return Law(k, self.slope, total, scale * k ** len(path))

    def law(self, pair: Pair) -> Law:
        """Return the law at the shift of ``pair``."""
        return Law(
            self.k,
            self.slope,
            sum(iter_uninterrupted(pair.low.values()), LAURENT.zero()),
            pair.scale,
        )


class _Powers(Roots):
    """
    Arithmetic with polynomials in z modulo z^order - 1, with the interface of :class:`Roots`.

    Unlike the powers of a root of unity, 1, z, ..., z^(order - 1) are linearly independent.
    """

    def __init__(self, order: int) -> None:
        self.order = self.degree = order

    def rotate(self, numbers: np.ndarray, exponents: np.ndarray) -> np.ndarray:
        """
        Multiply each column of ``numbers`` by z^j, where j is its entry in ``exponents``.

        There are few distinct exponents, so all the columns with one exponent are shifted together.
        """
        sources = numbers.swapaxes(-1, -2)
        result = np.empty(sources.shape, dtype=numbers.dtype)
        for exponent in np.unique(exponents):
            chosen = exponents == exponent
            result[chosen] = np.roll(sources[chosen], exponent, axis=-1)
        return result.swapaxes(-1, -2)


class _DifferenceTable(TableRecurrence):
    """
    The recurrence for the vectors g_m as NumPy arrays, which handles many shifts at once.

    The states are residues, and ``table`` lists the weights of their transitions. The pair ``root``
    is (g_0, g_1). Polynomials are stored modulo z^order - 1, so the absolute value of every
    exponent must stay below ``order``/2.
    """

    def __init__(self, k: int, table: np.ndarray, root: Pair, order: int) -> None:
        self.k, self.order, self.classes = k, order, len(table) // k
        # The base class computes correlations, whose exponent is c(n) - c(n + m). We need the
        # opposite difference, so the weights are negated.
        self.table = self._other = -table
        self._roots, self._shape = _Powers(order), (order, self.classes)
        self._room = len(table) * (k + 1)
        halves = np.zeros((2, *self._shape), dtype=object)
        for half, vector in zip(halves, (root.low, root.high)):
            for (residue, _), entry in vector.items():
                for exponent, coefficient in entry.dict().items():
                    half[exponent, residue] = int(coefficient) * self.classes
        self.root = Pair(0, root.scale, *halves)


def _without_zeros(patterns: Patterns) -> tuple[Patterns, dict[int, int]]:
    """
    Separate the patterns that consist of zeros alone from the other patterns.

    The result is the pair of the other patterns, and a dictionary that maps each length l to the
    weight of the pattern of l zeros.
    """
    others, zeros = dict(patterns), {}
    for length, values in patterns.items():
        if 0 not in values:
            continue
        if isinstance(values, dict):
            others[length], weight = {x: w for x, w in values.items() if x}, values[0]
        else:
            others[length], weight = set(values) - {0}, 1
        if weight:
            zeros[length] = weight
    return others, zeros


def _with_zeros(dfao: DFAO, zeros: dict[int, int]) -> DFAO:
    """
    Return an automaton that adds the weights of ``dfao``, and also counts blocks of zeros.

    The dictionary ``zeros`` maps each length l to the weight of the pattern of l zeros.
    """
    (k, rows, weights), longest = dfao, max(zeros)
    ending = list(accumulate(zeros.get(length, 0) for length in range(longest + 1)))

    def step(state: tuple[int, int], digit: int) -> tuple[int, int]:
        # A state is a pair of a state of ``dfao`` and the number of zeros that have just been read.
        return rows[state[0]][digit], 0 if digit else min(state[1] + 1, longest - 1)

    def output(state: tuple[int, int]) -> tuple[int, ...]:
        on_zero, *others = weights[state[0]]
        return on_zero + ending[state[1] + 1], *others

    return DFAO.build(k, (0, longest - 1), step, output)


class Counting:
    """
    The weighted count c(n) of some ``patterns`` in base ``k``, with the laws of its differences.

    The weights may be any integers, and a pattern may consist of zeros alone.
    """

    def __init__(self, k: int, patterns: Patterns) -> None:
        # We reuse the class ``Form``, which describes a pattern sequence and so stores its weights
        # modulo an integer, called its order. Our weights are integers, and the total weight of the
        # patterns that end at one digit is at most ``_bound`` in absolute value. With an order
        # above twice ``_bound``, this total can be recovered from its residue.
        groups = patterns.values()
        self._bound = sum(
            max(map(abs, x.values()), default=0) if isinstance(x, dict) else 1 for x in groups
        )
        require("table_size", self._bound, "a weight of this size")
        patterns, self._zeros = _without_zeros(patterns)
        self._form = Form.from_patterns(k, patterns, 2 * self._bound + 3)
        self._length = max(self._form.length, *self._zeros, 1)
        rows = matcher(self._form)
        transitions = [[target for target, _ in row] for row in rows]
        weights = tuple(tuple(self._signed(weight) for _, weight in row) for row in rows)
        dfao = DFAO(k, transitions, weights)
        if self._zeros:
            dfao = _with_zeros(dfao, self._zeros)
        self._dfao, self._k = dfao.minimal(), k
        self._span = max(map(max, dfao.outputs)) - min(map(min, dfao.outputs))
        self._recurrence = DifferenceRecurrence(self._dfao, self._length - 1)

    def _signed(self, weight: Any) -> Any:
        """
        Return the integer weight that has the residue ``weight`` modulo the order of the form.
        """
        return (weight + self._bound + 1) % self._form.order - self._bound - 1

    def law(self, shift: int) -> Law:
        """Return the law of the differences at ``shift``, which must not be negative."""
        return self._recurrence.law_at(shift)

    def densities(self, stop: int, bound: int) -> list[Any]:
        """Return the density of the n with c(n + m) - c(n) >= ``bound``, for each m < ``stop``."""
        k, length = self._k, self._length
        reach = self._span * (len(digits(stop, k)) + length + 2)
        size = k ** min(length, 64)
        if (
            size <= _ENTRIES_PER_TRANSITION * k * len(self._dfao.outputs)
            and size * reach <= limits.table_size
        ):
            return self._tabulated(stop, bound, reach)
        result = [None] * stop
        for pair in tracked(self._recurrence.pairs_below(stop), "shifts", stop):
            result[pair.shift] = self._recurrence.law(pair).at_least(bound)
        return result

    def _tabulated(self, stop: int, bound: int, reach: int) -> list[Any]:
        """
        Return the result of :meth:`densities`, computed with a table of all the residues.

        The argument ``reach`` bounds the absolute values of the exponents of z that can occur.
        """
        k, table = self._k, self._signed(self._form.exponents(self._length).astype(np.int32))
        for length, weight in self._zeros.items():
            table[:: k**length] += weight
        residues = np.arange(len(table)).reshape(-1, k) % (len(table) // k)
        dfao = DFAO(k, residues.tolist(), tuple(table.reshape(-1, k).tolist()))
        recurrence = DifferenceRecurrence(dfao, self._length - 1)
        law, exponents = recurrence.law(recurrence.root), [*range(reach + 2), *range(-reach - 1, 0)]
        tails, divisor = coordinates([law.tail(exponent, bound) for exponent in exponents], QQ)
        result: list[Any] = []
        tabulated = _DifferenceTable(k, table, recurrence.root, len(exponents))
        with Progress("shifts", stop) as progress:
            for rows, scale in tabulated.totals(stop):
                result += from_coordinates(product(rows, tails.T).T, scale * divisor, QQ)
                progress.advance(len(rows))
        return result
