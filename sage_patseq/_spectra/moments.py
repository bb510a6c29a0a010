"""
The even moments of the polynomial of the first k^t terms, as a linear system in t.

The moment of order 2r is the sum of x(n_1) ... x(n_r) conj(x(n_{r+1}) ... x(n_{2r})) over the
n_i < k^t for which the first r have the same sum as the others. An automaton reads all the n_i at
once, and keeps their states and the difference of the two sums so far, which is below r in size.
Three symmetries keep it small: the order within a side, the exchange of the sides, and states
that differ only by a root of unity.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from sage_patseq._automata.dfao import DFAO
from sage_patseq._limits import require
from sage_patseq._numbers.arrays import exact_dtype
from sage_patseq._spectra.explorer import Explorer, Terms
from sage_patseq._spectra.series import LinearSystem, Series, proved_series

_BATCH = 2**18  # pairs of terms that are multiplied at once

#: The states of one side, in order.
Side = tuple[int, ...]


class _Sides:
    """
    The sides that have been met, and what one digit for each of their states makes of them.

    A *term* is a new side, the sum of the digits, and an exponent below ``half``, with a signed
    count. Those of the side i are the columns ``starts[i]`` to ``starts[i + 1]`` of ``terms``.
    """

    def __init__(self, dfao: DFAO, half: int, r: int, subject: str) -> None:
        self._dfao, self._half, self._subject = dfao, half, subject
        self._known: dict[Side, dict[tuple[Side, int, int], int]] = {(): {((), 0, 0): 1}}
        self.numbers: dict[Side, int] = {(0,) * r: 0}
        self.starts = [0]
        self.terms = np.zeros((3, 0), dtype=np.int64)
        self.counts = np.zeros(0, dtype=exact_dtype(dfao.k ** (2 * r)))

    def _expand(self, side: Side) -> dict[tuple[Side, int, int], int]:
        for size, state in enumerate(side, 1):
            if side[:size] in self._known:
                continue
            terms: dict[tuple[Side, int, int], int] = defaultdict(int)
            edges = zip(self._dfao.transitions[state], self._dfao.outputs[state].steps)
            for digit, (target, turn) in enumerate(edges):
                if turn is None:
                    continue
                for (states, total, exponent), count in self._known[side[: size - 1]].items():
                    at = bisect(states, target)
                    laps, exponent = divmod(exponent + turn, self._half)
                    key = (*states[:at], target, *states[at:]), total + digit, exponent
                    terms[key] += -count if laps % 2 else count
                require("table_size", len(terms) ** 2, self._subject, "entries or more")
            self._known[side[:size]] = {key: count for key, count in terms.items() if count}
        return self._known[side]

    def expand_up_to(self, last: int) -> None:
        """Find the terms of all sides up to the one with the number ``last``."""
        columns, counts = [], []
        for side in list(self.numbers)[len(self.starts) - 1 : last + 1]:
            for (states, total, exponent), count in self._expand(side).items():
                number = self.numbers.setdefault(states, len(self.numbers))
                columns.append((number, total, exponent))
                counts.append(count)
            self.starts.append(len(self.counts) + len(counts))
            require("table_size", self.starts[-1], self._subject, "entries or more")
        self.terms = np.hstack((self.terms, np.array(columns, dtype=np.int64).reshape(-1, 3).T))
        self.counts = np.concatenate((self.counts, np.array(counts, dtype=self.counts.dtype)))

    def pairs(self, left: np.ndarray, right: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
        """Yield in batches each i, with each term of ``left[i]`` and each term of ``right[i]``."""
        self.expand_up_to(int(max(left.max(), right.max())))
        starts, sizes = np.array(self.starts), np.diff(self.starts)
        products = sizes[left] * sizes[right]
        ends = np.cumsum(products)
        for at in range(0, int(ends[-1]), _BATCH):
            places = np.arange(at, min(at + _BATCH, ends[-1]))
            i = np.searchsorted(ends, places, side="right")
            first, second = np.divmod(places - (ends - products)[i], sizes[right[i]])
            yield i, starts[left[i]] + first, starts[right[i]] + second


def _expand(sides: _Sides, explorer: Explorer, r: int, sums: np.ndarray) -> Iterator[Terms]:
    """Read one more digit of each n_i. A sum is two sides, their difference, and an exponent."""
    (left, right, difference, exponent), half = sums, explorer.half
    for i, a, b in sides.pairs(left, right):
        explorer.spend(len(i))
        carry = explorer.dfao.k * difference[i] + sides.terms[1, a] - sides.terms[1, b]
        i, a, b, carry = (array[abs(carry) < r] for array in (i, a, b, carry))
        turn = exponent[i] + sides.terms[2, a] - sides.terms[2, b]
        x, y = sides.terms[0, a], sides.terms[0, b]
        # Exchanging the sides conjugates a product, and only its real part is wanted. So keep the
        # order in which the first side is the smaller; between equal sides, that with a positive
        # difference; and failing that, the one with the smaller exponent.
        lowers_turn = -turn % half < turn % half
        sign = np.where(np.select([x != y, carry != 0], [x > y, carry < 0], lowers_turn), -1, 1)
        columns = np.array([np.minimum(x, y), np.maximum(x, y), sign * carry, sign * turn])
        yield i, 0, columns, sides.counts[a] * sides.counts[b]


def moment_series(dfao: DFAO, p: int, subject: str, budget: float | None = None) -> Series:
    """
    Return the series of the moments of even order p of the words that the first state grows into.

    The automaton need not ignore leading zeros. A refusal speaks of ``subject``, and the ``budget``
    is in the units of ``limits.moment_size``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.moments import moment_series
        sage: moment_series(PatternSequence('1')._dfao(), 4r, "the series").terms()
        (4*x + 1, -16*x^2 - 2*x + 1)
    """
    require("table_size", (r := p // 2) ** 3, subject)
    explorer = Explorer(dfao, subject, budget)
    sides = _Sides(explorer.dfao, explorer.half, r, subject)
    sums, (matrix,) = explorer.explore((0, 0, 0, 0), partial(_expand, sides, explorer, r))
    orbits = [tuple(sorted(explorer.dfao.outputs[q].orbit for q in x)) for x in sides.numbers]
    ends = [None if gap else (orbits[x], orbits[y], turn) for x, y, gap, turn in sums]
    # Once p - 1 of the n_i are chosen, the difference fixes the last one.
    weights, growth = partial(explorer.weights, ends), dfao.k ** (p - 1)
    return proved_series(
        LinearSystem(matrix, weights, explorer.field, p - 1, growth), subject, budget
    )
