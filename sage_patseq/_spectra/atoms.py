"""
The Fourier coefficients of an automatic sequence, and the atoms of its spectral measure.

The *Fourier coefficient* of a sequence s at t is the mean of s(n) e(-nt). The *atom* at t is the
mass that the spectral measure gives to the point t. Both are 0 if t is irrational. Callers must
pass a rational t as an element of ``QQ``, since any other t is taken to be irrational.

For a rational t, choose j such that the denominator b of u = k^j t is prime to k. Cut the sequence
into blocks of k^j terms. Block number N depends only on the state q(N) to which the digits of N
lead. For a state q, let S(q) be the mean of x_i e(-it) over the terms x_i of its block. Then the
Fourier coefficient is the mean of S(q(N)) e(-Nu) over all N.

Consider a long interval of numbers N that have the same length and the same leading digits, where
these digits lead into a closed class. The states q(N) then all lie in one cyclic class. The mean
over the interval tends to 0, unless b divides Dekking's height of the closed class.

If b does divide the height, each state has a *label* modulo b, and the label of q(N) increases by 1
when N does (see ``height.py``). So N - label(q(N)) has the same residue c modulo b throughout the
interval. We call c the *offset*. Then e(-Nu) = e(-cu) e(-label(q(N)) u), so the mean over the
interval tends to e(-cu) times a weighted mean over the states of the cyclic class.

The Fourier coefficient exists if all such intervals give the same value. The proof is in
``docs/mathematics/spectra.rst``.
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


def _block_level(t: Any, k: int) -> int:
    """Return the least j such that the denominator of k^j t is prime to k."""
    denominator = int(t.denominator())
    power = denominator // prime_part(denominator, k)
    return next(j for j in range(power.bit_length()) if k**j % power == 0)


def _cyclic_class_means(part: RecurrentPart, t: Any) -> list[Any]:
    """
    Return the mean of S(q) e(-label(q) u) over the states q of each cyclic class of ``part``.

    The states are weighted by their frequencies. Each mean is returned as a polynomial in e(1/n),
    where n is the least common multiple of the denominator of t and the order of the field of the
    values.
    """
    blocks, steps = (
        BlockSums(DFAO(part.k, part.rows, tuple(part.values)), -t),
        _block_level(t, part.k),
    )
    ((sums, turn),) = deque(blocks.levels(steps + 1), maxlen=1)
    totals = np.zeros((part.period, blocks.order), dtype=object)
    frequencies, denominator = part.frequencies
    for row, frequency, cyclic_class, label in zip(
        sums, frequencies, part.cyclic_class_of, part.labels
    ):
        totals[cyclic_class] += frequency * np.roll(row, label * turn % blocks.order).astype(object)
    return [blocks.polynomial(total) / (denominator * part.k**steps) for total in totals]


def _offsets(
    dfao: DFAO, parts: Sequence[RecurrentPart], modulus: int
) -> Iterator[tuple[RecurrentPart, int, int]]:
    """
    Yield the triples (closed class, cyclic class, offset) of all N for which q(N) is recurrent.

    The two classes are the classes that contain the state q(N), and the offset is N - label(q(N))
    modulo ``modulus``. Each triple is yielded only once.
    """
    class_of_state = {state: part for part in parts for state in part.number}
    require(
        "list_length",
        (len(dfao.outputs) - len(class_of_state)) * modulus,
        "the Fourier coefficient",
    )
    queue, seen = [(0, 0)], set()
    for state, position in queue:
        key: Any = state, position
        if part := class_of_state.get(state):
            i = part.number[state]
            key = part, part.cyclic_class_of[i], (position - part.labels[i]) % modulus
        if key in seen:
            continue
        seen.add(key)
        if part:
            yield key
        for digit, target in enumerate(dfao.transitions[state][: 1 if part else None]):
            queue.append((target, (dfao.k * position + digit) % modulus))


def fourier_coefficient(dfao: DFAO, parts: Sequence[RecurrentPart], t: Any) -> Any:
    """
    Return the mean of s(n) e(-nt), where s is the sequence of ``dfao``.

    The list ``parts`` contains the closed classes of the automaton. A ``NoLimitError`` is raised if
    different long intervals give different means.

    EXAMPLES:

    The sequence 1, 0, 1, 0, ... is (1 + e(n/2))/2::

        sage: from sage_patseq import AutomaticSequence
        sage: from sage_patseq._spectra.atoms import fourier_coefficient
        sage: from sage_patseq._spectra.recurrent import recurrent_parts
        sage: dfao = AutomaticSequence.from_morphism('0->01, 1->01', [1, 0])._dfao()
        sage: [fourier_coefficient(dfao, recurrent_parts(dfao), t) for t in (1/2, 1/3, 1/4)]
        [1/2, 0, 0]
    """
    if t.parent() is not QQ:
        return QQ.zero()
    modulus = prime_part(int(t.denominator()), dfao.k)
    contributing = [part for part in parts if part.height % modulus == 0]
    if not contributing:
        return QQ.zero()
    order = lcm(int(t.denominator()), order_of(parts[0].values[0].parent()))
    sums = {part: _cyclic_class_means(part, t) for part in contributing}
    turn = int(-t * order) * dfao.k ** _block_level(t, dfao.k)
    # A closed class whose height is not a multiple of the modulus gives the mean 0.
    means = [QQ.zero()] * (len(contributing) < len(parts))
    for part, cyclic_class, offset in _offsets(dfao, parts, modulus):
        if part in sums:
            means.append(at_root(sums[part][cyclic_class].shift(offset * turn % order), order))
        if means and means[-1] != means[0]:
            low, high = sorted((quote(means[0]), quote(means[-1])))
            raise NoLimitError(
                f"the Fourier coefficient at {quote(t)} does not exist: the averages are {low} "
                f"over some long stretches and {high} over others"
            )
    return means[0]


def periodic_mean(exponents: np.ndarray | None, order: int, t: Any) -> tuple[Any, int]:
    """
    Return the Fourier coefficient at ``t`` of a pattern sequence a.

    The result is a pair (P, n) of a polynomial and an integer, and the coefficient is P(e(1/n)).

    If the sequence is not periodic, ``exponents`` must be ``None``, and the coefficient is 0.
    Otherwise, let L be a shift for which the quotient a(i + L)/a(i) does not depend on i. The array
    ``exponents`` then gives the terms a(i) = e(``exponents[i]``/``order``) for 0 <= i <= L.
    """
    if exponents is None or t.parent() is not QQ:
        return POLYNOMIALS.zero(), 1
    width = len(exponents) - 1
    if (QQ((int(exponents[-1] - exponents[0]), order)) - width * t).denominator() > 1:
        return POLYNOMIALS.zero(), 1
    common = lcm(int(t.denominator()), order)
    require("table_size", COPIES * common, f"the Fourier coefficient at {quote(t)}")
    powers = exponents[:-1] * (common // order) + np.arange(width) * (int(-t * common) % common)
    return POLYNOMIALS(np.bincount(powers % common).tolist()) / width, common


def least_period(exponents: np.ndarray, order: int) -> int:
    """
    Return the least period of a periodic pattern sequence.

    The arguments ``exponents`` and ``order`` describe its terms as in :func:`periodic_mean`.
    """
    # The differences of consecutive exponents repeat with the period L. The loop finds their least
    # period.
    steps = np.diff(exponents) % order
    period = len(steps)
    for p in map(int, prime_divisors(period)):
        while (
            period % p == 0 and (steps[: period - period // p] == steps[period // p : period]).all()
        ):
            period //= p
    return period * order // gcd(order, int(steps[:period].sum()))


def atom(part: RecurrentPart, t: Any) -> Any:
    """
    Return the atom at ``t`` of the spectral measure of the cyclic class 0 of ``part``.

    The correlation gamma(m) is the mean of s(n) conj(s(n + m)), and is the integral of e(mt)
    against the measure. So it is the sequence e(-nt), and not e(nt), that has its atom at t. Hence
    the atom at t is the squared modulus of the mean of s(n) e(nt) over long intervals.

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
    return squared_modulus(_cyclic_class_means(part, -t)[0], order)


def squared_modulus(polynomial: Any, order: int) -> Any:
    """
    Return the squared modulus of the value of ``polynomial`` at e(1/order).

    The value itself is not computed. So if the squared modulus is rational, no cyclotomic field is
    constructed.
    """
    return at_root(polynomial * mirrored(polynomial, order), order)
