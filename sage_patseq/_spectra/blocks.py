"""
Exact exponential sums of an automatic sequence at a rational frequency t.

For a state q and n < k^j, let x_q(n) be the output that the automaton gives when it starts in q and
reads n as a word of j digits. These k^j terms are the *block of level j* of q. Let B_j(q) be the
sum of x_q(n) e(nt) over n < k^j. If the digit d leads from q to the state q.d, then

    B_(j+1)(q) = the sum over the digits d of e(d k^j t) B_j(q.d).

This recurrence uses only the automaton of the sequence s, and never builds the larger automaton of
s(n) e(nt). Each sum is stored as the list of its coefficients of all the powers of one root of
unity. Multiplying the sum by e(d k^j t) then shifts that list cyclically.
"""

from collections.abc import Iterator
from math import lcm
from typing import Any

import numpy as np
from sage.rings.integer import Integer

from sage_patseq._automata.dfao import DFAO
from sage_patseq._checks import quote
from sage_patseq._limits import require
from sage_patseq._numbers.arrays import in_safe_dtype
from sage_patseq._numbers.cyclotomic import POLYNOMIALS, at_root, coordinates, order_of
from sage_patseq._numbers.digits import digits
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._progress import tracked

# Multiplying two polynomials and reducing the product takes about as much memory as this many
# copies of the longest polynomial.
COPIES = 16
# The number of machine words that a Python integer takes in addition to its digits.
_OBJECT_WORDS = 5


class BlockSums:
    """
    The sums B_j(q) of an automaton at the rational frequency ``t``.

    Each sum is stored as a row of ``order`` integers. Entry i of the row, divided by
    ``denominator``, is the coefficient of e(i/``order``).
    """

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
        """
        Yield a pair for each level j < ``count``.

        Its first entry is the array that has the row of B_j(q) for each state q. Its second entry
        is the integer i with e(k^j t) = e(i/``order``).
        """
        sums, turn, k = self._first, self._turn, self._rows.shape[1]
        bits = count * (k - 1).bit_length()
        words = 1 if bits < 60 else _OBJECT_WORDS + bits // 60
        require("closure_size", 3 * sums.size * words, self._subject, "words of memory")
        for j in tracked(range(count), "digits", count):
            if j:
                rows, sums = in_safe_dtype(sums, k), 0 * sums
                for digit, targets in enumerate(self._rows.T):
                    sums = sums + np.roll(rows[targets], digit * turn % self.order, axis=1)
                turn = turn * k % self.order
            yield sums, turn

    @uninterrupted()
    def polynomial(self, coefficients: np.ndarray) -> Any:
        """
        Convert a row of ``coefficients`` to a polynomial whose value at e(1/order) is the sum.
        """
        return POLYNOMIALS([*coefficients.tolist(), 0]) / Integer(self.denominator)


def exponential_sum(dfao: DFAO, t: Any, stop: int) -> Any:
    """
    Return the sum of s(n) e(nt) over n < ``stop``, where s is the sequence of ``dfao``.

    The first ``stop`` terms split into fewer than k blocks of each level, so the result is a short
    combination of the sums B_j(q).

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.blocks import exponential_sum
        sage: exponential_sum(PatternSequence('1')._dfao(), 1/3, 4r**5r)
        243
    """
    blocks, k, path = BlockSums(dfao, t), dfao.k, digits(stop, dfao.k)
    # For each proper prefix of the digits of ``stop``, this list has the state to which the prefix
    # leads, and the value of the prefix modulo the order.
    heads = [(0, 0)]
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
