"""
The law of #(A, n + m) - #(A, n), by the correlation recurrence with a variable z in it.

An automaton with a weight on each transition counts the patterns. Let g_m(p, q) be the generating
function of the difference, on the n that lead to p while n + m leads to q. A digit multiplies it by
z to the difference of two weights. Only g_1 needs a division: a long carry adds the same c for each
digit, which sums to a multiple of 1/(k - z^c). Every vector is held times that denominator.

A block of zeros is counted as if leading zeros were written, which changes almost no difference.

For dense patterns the states are the residues modulo L, and this is the recurrence of the table. A
few long patterns have far fewer states.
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
from sage_patseq._uniformity.long_shifts import CALL_COST, LAURENT, SUBJECT, Descent

_ENTRIES_PER_STATE = 32  # a table with up to so many is quicker than the automaton, for many shifts


class Law(NamedTuple):
    """The generating function ``numerator`` / (``scale`` (k - z^``slope``))."""

    k: int
    slope: int
    numerator: Any
    scale: int

    def tail(self, exponent: int, bound: int) -> Any:
        """Return the sum of the coefficients of z^exponent/(k - z^slope), from z^bound on."""
        return self._tail({exponent: 1}, bound)

    def at_least(self, bound: int) -> Any:
        """Return the density of the differences from ``bound`` on."""
        return self._tail(self.numerator.dict(), bound) / self.scale

    def _tail(self, terms: dict[Any, Any], bound: int) -> Any:
        """Return the same sum for a polynomial, given by its terms; only the last step divides."""
        k, slope = Integer(self.k), self.slope
        if slope == 0:
            return Integer(sum(c for exponent, c in terms.items() if exponent >= bound)) / (k - 1)
        # The term i of the geometric series, from 0 on, is z^(slope i)/k^(i + 1). So its terms from
        # i on add up to k^-i/(k - 1). Group the coefficients by the i at which they pass the bound.
        groups: Counter[int] = Counter()
        for exponent, c in terms.items():
            gap = bound - int(exponent)
            groups[max(-(-gap // slope) if slope > 0 else gap // slope + 1, 0)] += c
        words = max(groups) * self.k.bit_length() // 4
        require("closure_size", words, "this density", "words or so")
        total, last = Integer(0), 0
        for i in tracked(sorted(groups), "terms", len(groups)):
            total, last = total * k ** (i - last) + groups[i], i
        beyond = total / k**last
        return (beyond if slope > 0 else sum(groups.values()) - beyond) / (k - 1)


class DifferenceRecurrence(Recurrence):
    """
    The recurrence for an automaton whose outputs are the weights of its transitions.

    The last ``memory`` digits decide its state. A vector holds a Laurent polynomial for each pair.

    EXAMPLES:

    Adding 1 raises the number of 1s by 1, less the length of the carry::

        sage: from sage_patseq._uniformity.differences import Counting
        sage: Counting(2r, {1r: {1r}}).law(1r)
        Law(k=2, slope=-1, numerator=2*z, scale=2)
    """

    classes = 1

    def __init__(self, dfao: DFAO, memory: int) -> None:
        self.k, self._rows, self._weights = dfao
        k, state, self._memory = self.k, 0, memory
        sums = memory * len(self._rows) * k  # for the frequencies, and as many for the carries
        require("walk_size", 2 * CALL_COST * sums, SUBJECT, "steps")
        low: Any = {(0, 0): LAURENT.one()}
        for _ in tracked(range(memory), "frequencies", memory):
            low, state = self.advance(Pair(0, 1, low, None), 0), self._rows[state][k - 1]
        self.slope = self._weights[0][0] - self._weights[state][k - 1]
        # The n + 1 whose carry has 0, 1, ... digits. After ``memory`` of them, one pair is left.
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
        require("closure_size", 4 * size * (1 + pair.scale.bit_length() // 64), SUBJECT, "words")
        return result

    def _moves(self, position: tuple[int, int, int], digit: int) -> list[tuple[Any, int]]:
        """Return what the entry (p, q) of g_(m + half) feeds in the pair at km + digit."""
        (half, p, q), k = position, self.k
        rows, weights = self._rows, self._weights
        return [
            ((target, rows[p][i], rows[q][j]), weights[q][j] - weights[p][i])
            for target in (0, 1)
            for i in range(k)
            if 0 <= (j := i + digit + target - k * half) < k
        ]

    def law_at(self, shift: int) -> Law:
        """Return the law at a shift that is 0 or more."""
        k, (_, scale, *halves) = self.k, self.root
        # If n and n + m share more than ``memory`` last digits, the very last adds nothing.
        if shift and (idle := Integer(shift).valuation(k) - self._memory) > 0:
            shift = int(Integer(shift) // Integer(k) ** idle)
        if shift <= 1:
            return self.law(self.at(shift))
        path = digits(shift, k)
        root = {(half, *pair): x for half in (0, 1) for pair, x in halves[half].items() if x}
        total = Descent(k, root, self._moves, path).total(lambda position: position[0] == 0)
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
    """The powers of z modulo z^order - 1, which have no other relation."""

    def __init__(self, order: int) -> None:
        self.order = self.degree = order

    def rotate(self, numbers: np.ndarray, exponents: np.ndarray) -> np.ndarray:
        """Move all numbers with one exponent together, since the exponents are few."""
        sources = numbers.swapaxes(-1, -2)
        result = np.empty(sources.shape, dtype=numbers.dtype)
        for exponent in np.unique(exponents):
            chosen = exponents == exponent
            result[chosen] = np.roll(sources[chosen], exponent, axis=-1)
        return result.swapaxes(-1, -2)


class _DifferenceTable(TableRecurrence):
    """The same vectors as arrays, for many shifts at once; no exponent may reach half the order."""

    def __init__(self, k: int, table: np.ndarray, root: Pair, order: int) -> None:
        self.k, self.order, self.classes = k, order, len(table) // k
        self.table = self._other = -table  # a correlation has n before n + m
        self._roots, self._shape = _Powers(order), (order, self.classes)
        self._room = len(table) * (k + 1)
        halves = np.zeros((2, *self._shape), dtype=object)
        for half, vector in zip(halves, (root.low, root.high)):
            for (residue, _), entry in vector.items():
                for exponent, coefficient in entry.dict().items():
                    half[exponent, residue] = int(coefficient) * self.classes
        self.root = Pair(0, root.scale, *halves)


def _without_zeros(patterns: Patterns) -> tuple[Patterns, dict[int, int]]:
    """Return the patterns that have a nonzero digit, and the weight of 0^l for each length l."""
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
    """Return an automaton that also adds the weights of blocks of zeros, from their lengths."""
    (k, rows, weights), longest = dfao, max(zeros)
    ending = list(accumulate(zeros.get(length, 0) for length in range(longest + 1)))

    def step(state: tuple[int, int], digit: int) -> tuple[int, int]:
        # A state of the given automaton, and the number of zeros that were read last.
        return rows[state[0]][digit], 0 if digit else min(state[1] + 1, longest - 1)

    def output(state: tuple[int, int]) -> tuple[int, ...]:
        on_zero, *others = weights[state[0]]
        return on_zero + ending[state[1] + 1], *others

    return DFAO.build(k, (0, longest - 1), step, output)


class Counting:
    """The count of some patterns, with any integer weights; blocks of zeros are allowed."""

    def __init__(self, k: int, patterns: Patterns) -> None:
        # Weights are held modulo an order so large that the total at one place cannot wrap around.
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
        return (weight + self._bound + 1) % self._form.order - self._bound - 1

    def law(self, shift: int) -> Law:
        """Return the law at a shift that is 0 or more."""
        return self._recurrence.law_at(shift)

    def densities(self, stop: int, bound: int) -> list[Any]:
        """Return the density of the differences from ``bound`` on, at each shift below ``stop``."""
        k, length = self._k, self._length
        reach = self._span * (len(digits(stop, k)) + length + 2)
        size = k ** min(length, 64)
        if (
            size <= _ENTRIES_PER_STATE * k * len(self._dfao.outputs)
            and size * reach <= limits.table_size
        ):
            return self._tabulated(stop, bound, reach)
        result = [None] * stop
        for pair in tracked(self._recurrence.pairs_below(stop), "shifts", stop):
            result[pair.shift] = self._recurrence.law(pair).at_least(bound)
        return result

    def _tabulated(self, stop: int, bound: int, reach: int) -> list[Any]:
        k, table = self._k, self._signed(self._form.exponents(self._length).astype(np.int32))
        for length, weight in self._zeros.items():
            table[:: k**length] += weight
        residues = np.arange(len(table)).reshape(-1, k) % (len(table) // k)
        dfao = DFAO(k, residues.tolist(), tuple(table.reshape(-1, k).tolist()))
        recurrence = DifferenceRecurrence(dfao, self._length - 1)
        law, exponents = recurrence.law(recurrence.root), [*range(reach + 2), *range(-reach - 1, 0)]
        tails, divisor = coordinates([law.tail(exponent, bound) for exponent in exponents], QQ)
        result: list[Any] = []
        with Progress("shifts", stop) as progress:
            for rows, scale in _DifferenceTable(k, table, recurrence.root, len(exponents)).totals(
                stop
            ):
                result += from_coordinates(product(rows, tails.T).T, scale * divisor, QQ)
                progress.advance(len(rows))
        return result
