"""
Fourier coefficients of automatic sequences, and with them the atoms of a spectral measure.

Both are 0 at an irrational point. A rational point is always given as an element of ``QQ``.

Take j such that u = k^j t has a denominator prime to k. The block of k^j terms below a state q has
a twisted mean S(q), and what remains is the mean over N of S(state of N) e(-Nu). That is 0 unless
the denominator of u divides the height. If it does, N is the label of its state plus an offset that
stays the same along a long stretch, and the mean is a finite sum.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from math import gcd, lcm
from typing import Any

import numpy as np
from sage.arith.misc import prime_divisors
from sage.rings.rational_field import QQ

from sage_patseq._automata.dfao import DFAO
from sage_patseq._checks import quote
from sage_patseq._correlation.errors import NoLimitError
from sage_patseq._limits import require
from sage_patseq._numbers.cyclotomic import POLYNOMIALS, at_root, mirrored, order_of
from sage_patseq._spectra.blocks import COPIES, BlockSums
from sage_patseq._spectra.height import prime_part
from sage_patseq._spectra.recurrent import RecurrentPart


def _steps(t: Any, k: int) -> int:
    """Return the least j such that the denominator of k^j t is prime to k."""
    denominator = int(t.denominator())
    power = denominator // prime_part(denominator, k)
    return next(j for j in range(power.bit_length()) if k**j % power == 0)


def _phase_sums(part: RecurrentPart, t: Any) -> list[Any]:
    """Return for each phase the mean of S(q) e(-label(q) u), as a polynomial in a root of unity."""
    blocks, steps = BlockSums(DFAO(part.k, part.rows, tuple(part.values)), -t), _steps(t, part.k)
    ((sums, turn),) = deque(blocks.levels(steps + 1), maxlen=1)
    totals = np.zeros((part.period, blocks.order), dtype=object)
    frequencies, denominator = part.frequencies
    for row, frequency, phase, label in zip(sums, frequencies, part.phases, part.labels):
        totals[phase] += frequency * np.roll(row, label * turn % blocks.order).astype(object)
    return [blocks.polynomial(total) / (denominator * part.k**steps) for total in totals]


def _stretches(
    dfao: DFAO, parts: Sequence[RecurrentPart], modulus: int
) -> Iterator[tuple[RecurrentPart, int, int]]:
    """Yield each class, phase and offset (N less the label of its state) that occurs."""
    homes = {state: part for part in parts for state in part.number}
    require("list_length", (len(dfao.outputs) - len(homes)) * modulus, "the coefficient")
    queue, seen = [(0, 0)], set()
    for state, position in queue:
        key: Any = state, position
        if part := homes.get(state):
            i = part.number[state]
            key = part, part.phases[i], (position - part.labels[i]) % modulus
        if key in seen:
            continue
        seen.add(key)
        if part:
            yield key
        for digit, target in enumerate(dfao.transitions[state][: 1 if part else None]):
            queue.append((target, (dfao.k * position + digit) % modulus))


def fourier_coefficient(dfao: DFAO, parts: Sequence[RecurrentPart], t: Any) -> Any:
    """Return the mean of s(n) e(-nt), if all long stretches agree on it."""
    if t.parent() is not QQ:
        return QQ.zero()
    modulus = prime_part(int(t.denominator()), dfao.k)
    tuned = [part for part in parts if part.height % modulus == 0]
    if not tuned:
        return QQ.zero()
    order = lcm(int(t.denominator()), order_of(parts[0].values[0].parent()))
    sums = {part: _phase_sums(part, t) for part in tuned}
    turn = int(-t * order) * dfao.k ** _steps(t, dfao.k)
    means = [QQ.zero()] * (len(tuned) < len(parts))
    for part, phase, offset in _stretches(dfao, parts, modulus):
        if part in sums:
            means.append(at_root(sums[part][phase].shift(offset * turn % order), order))
        if means and means[-1] != means[0]:
            low, high = sorted((quote(means[0]), quote(means[-1])))
            raise NoLimitError(
                f"the Fourier coefficient at {quote(t)} does not exist: the averages are {low} "
                f"over some long stretches and {high} over others"
            )
    return means[0]


def periodic_mean(exponents: np.ndarray | None, order: int, t: Any) -> tuple[Any, int]:
    """
    Return the same for a pattern sequence, as a polynomial and the order of its root.

    The mean is 0 unless the sequence is periodic. Then ``exponents`` has those of the terms from 0
    to L, and a shift by L multiplies by a root.
    """
    if exponents is None or t.parent() is not QQ:
        return POLYNOMIALS.zero(), 1
    width = len(exponents) - 1
    if (QQ((int(exponents[-1] - exponents[0]), order)) - width * t).denominator() > 1:
        return POLYNOMIALS.zero(), 1
    common = lcm(int(t.denominator()), order)
    require("table_size", COPIES * common, f"the coefficient at {quote(t)}")
    powers = exponents[:-1] * (common // order) + np.arange(width) * (int(-t * common) % common)
    return POLYNOMIALS(np.bincount(powers % common).tolist()) / width, common


def least_period(exponents: np.ndarray, order: int) -> int:
    """Return the least period of a pattern sequence, from the exponents of its terms 0 to L."""
    steps = np.diff(exponents) % order  # these have the period L
    period = len(steps)
    for p in map(int, prime_divisors(period)):
        while (
            period % p == 0 and (steps[: period - period // p] == steps[period // p : period]).all()
        ):
            period //= p
    return period * order // gcd(order, int(steps[:period].sum()))


def atom(part: RecurrentPart, t: Any) -> Any:
    """
    Return the mass at ``t`` of the measure of one phase: e(-nt) is what has it there.

    EXAMPLES::

        sage: from sage_patseq import automatic_sequences
        sage: from sage_patseq._spectra.atoms import atom
        sage: from sage_patseq._spectra.recurrent import recurrent_parts
        sage: (part,) = recurrent_parts(automatic_sequences.PeriodDoubling()._dfao())
        sage: atom(part, 1/2), atom(part, 1/3)
        (4/9, 0)
    """
    if t.parent() is not QQ or part.height % prime_part(int(t.denominator()), part.k):
        return QQ.zero()
    order = lcm(int(t.denominator()), order_of(part.values[0].parent()))
    return squared_modulus(_phase_sums(part, -t)[0], order)


def squared_modulus(polynomial: Any, order: int) -> Any:
    """Return that of the value of a polynomial at e(1/order), which may need a smaller field."""
    return at_root(polynomial * mirrored(polynomial, order), order)
