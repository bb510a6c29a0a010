"""
The exponential sums of the blocks of k^j terms below the states of an automaton.

With B_j(q) the sum of the value after the j digits of n, from the state q, times e(nt),

    B_{j+1}(q) = the sum over the digits d of e(d k^j t) B_j(the state after d).

So the phase is carried along, and the automaton of s(n) e(nt) is never built. A sum is held by its
coefficients of all the powers of one root of unity, on which a phase acts as a rotation.
"""

from collections.abc import Iterator
from math import lcm
from typing import Any

import numpy as np
from sage.rings.integer import Integer

from sage_patseq._automata.dfao import DFAO
from sage_patseq._checks import quote
from sage_patseq._limits import require
from sage_patseq._numbers.arrays import widened
from sage_patseq._numbers.cyclotomic import POLYNOMIALS, at_root, coordinates, order_of
from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._progress import tracked

COPIES = 16  # as many as a product and its remainder take of the longest polynomial
_OBJECT_WORDS = 5  # that a long integer takes beside its digits


class BlockSums:
    """The B_j at a rational t, with powers of e(1/``order``), times ``denominator``."""

    def __init__(self, dfao: DFAO, t: Any) -> None:
        field = dfao.outputs[0].parent().fraction_field()
        self._subject, self._rows = f"the sum at {quote(t)}", np.array(dfao.transitions)
        self.order = order = lcm(int(t.denominator()), order_of(field))
        require("table_size", max(len(self._rows), COPIES) * order, self._subject)
        columns, self.denominator = coordinates(dfao.outputs, field)
        self._first = np.zeros((len(self._rows), order), dtype=columns.dtype)
        self._first[:, np.arange(len(columns)) * (order // order_of(field))] = columns.T
        self._turn = int(t * order) % order

    def levels(self, count: int) -> Iterator[tuple[np.ndarray, int]]:
        """Yield for each j below ``count`` a row for each B_j(q), and the exponent of e(k^j t)."""
        sums, turn, k = self._first, self._turn, self._rows.shape[1]
        bits = count * (k - 1).bit_length()
        words = 1 if bits < 60 else _OBJECT_WORDS + bits // 60
        require("closure_size", 3 * sums.size * words, self._subject, "words")
        for j in tracked(range(count), "digits", count):
            if j:
                rows, sums = widened(sums, k), 0 * sums
                for digit, targets in enumerate(self._rows.T):
                    sums = sums + np.roll(rows[targets], digit * turn % self.order, axis=1)
                turn = turn * k % self.order
            yield sums, turn

    @uninterrupted()
    def polynomial(self, coefficients: np.ndarray) -> Any:
        """Return the polynomial in e(1/order) that a row stands for."""
        return POLYNOMIALS([*coefficients.tolist(), 0]) / Integer(self.denominator)


def exponential_sum(dfao: DFAO, t: Any, stop: int) -> Any:
    """
    Return the sum of s(n) e(nt) over n < ``stop``, which is fewer than k blocks of each size.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.blocks import exponential_sum
        sage: exponential_sum(PatternSequence('1')._dfao(), 1/3, 4r**5r)
        243
    """
    blocks, k, path = BlockSums(dfao, t), dfao.k, digits(stop, dfao.k)
    heads = [
        (0, 0)
    ]  # the state after the first digits of ``stop``, and their value modulo the order
    for digit in path[:-1]:
        state, value = heads[-1]
        heads.append((dfao.transitions[state][digit], (k * value + digit) % blocks.order))
    total = np.zeros(blocks.order, dtype=object)
    for (sums, turn), (state, value), last in zip(
        blocks.levels(len(path)), heads[::-1], path[::-1]
    ):
        for digit, target in enumerate(dfao.transitions[state][:last]):
            total += np.roll(sums[target], (k * value + digit) * turn % blocks.order).astype(object)
    return at_root(blocks.polynomial(total), blocks.order)
