"""
The linear recurrence of S_t, the sum of gamma(m)^2 over m < k^t.

For each class q, let X_t[q] be the sum of P P^T over the pairs P = (g_m, g_{m+1}) with m < k^t
and m = q (mod L). Then X_{t+1} is a linear function of X_t, and S_t one of X_t, so S_t satisfies a
linear recurrence. It is guessed modulo primes, and then proved.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice
from math import prod
from typing import Any, NamedTuple

import numpy as np
from sage.arith.misc import CRT_basis, previous_prime
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from scipy import sparse

from sage_patseq._kernels.forms import Form
from sage_patseq._kernels.signs import SignRecurrence
from sage_patseq._limits import require, require_table
from sage_patseq._maths.representation import step_entries
from sage_patseq._progress import Progress, tracked

POLYNOMIALS = PolynomialRing(ZZ, "x")
_BATCH = 8  # primes handled in one pass over the operator
_WEIGHTS = 2**6


class Moments(NamedTuple):
    """The integer matrix that takes X_t to k^2 X_{t+1}, a multiple of X_0, and the sum S."""

    operator: Any
    start: np.ndarray
    total: np.ndarray

    def primes(self) -> Iterator[int]:
        """Yield primes so small that no product of a row, or of weights, with residues overflows."""
        prime = 2**62 // max(self.norm(), int(abs(self.start).max()), _WEIGHTS * len(self.start))
        while True:
            prime = int(previous_prime(prime))
            yield prime

    def norm(self) -> int:
        """Return the largest sum of the absolute values of a row of the operator."""
        return int(abs(self.operator).sum(axis=1).max())

    def orbit(self, primes: list[int]) -> Iterator[np.ndarray]:
        """Yield the images of the start under the powers of the operator, a column for each prime."""
        moduli = np.array(primes)
        vectors = self.start[:, None] % moduli
        while True:
            yield vectors
            vectors = self.operator @ vectors % moduli


def _moments(recurrence: SignRecurrence) -> Moments:
    """Build the operator, on the entries of the symmetric blocks on and above their diagonals."""
    k, width = recurrence.k, recurrence.width
    block = 2 * width
    rows, columns = np.triu_indices(block)
    size = len(rows)
    place = np.empty((block, block), dtype=np.int64)
    place[rows, columns] = place[columns, rows] = np.arange(size)
    expand = sparse.csr_matrix(
        (np.ones(block**2, dtype=np.int64), (range(block**2), place.ravel()))
    )
    pieces = [[sparse.csr_matrix((size, size), dtype=np.int64)] * width for _ in range(width)]
    for digit, entries in enumerate(step_entries(recurrence)):
        step = sparse.dok_matrix((block * width,) * 2, dtype=np.int64)
        for position, entry in entries.items():
            step[position] = entry
        for source in range(width):
            target = (k * source + digit) % width
            part = step.tocsr()[target * block :][:block][:, source * block :][:, :block]
            square = sparse.kron(part, part, format="csr")[rows * block + columns] @ expand
            pieces[target][source] = pieces[target][source] + square
    root = np.concatenate((recurrence.root.low, recurrence.root.high))
    start = np.zeros(size * width, dtype=np.int64)
    start[:size] = root[rows] * root[columns]
    total = np.tile((columns < width) * np.where(rows == columns, 1, 2), width)
    return Moments(sparse.bmat(pieces, format="csr", dtype=np.int64), start, total)


def _recurrence_modulo(terms: list[int], prime: int) -> Any:
    """Return the least recurrence of ``terms`` modulo ``prime``, if they are twice as many."""
    ring = PolynomialRing(GF(prime), "x")
    series, half = ring(terms[::-1]), len(terms) // 2
    remainders, cofactors = (ring.gen() ** len(terms), series), (ring.zero(), ring.one())
    while remainders[1].degree() >= half:  # Berlekamp-Massey, as a half of Euclid's algorithm
        quotient, rest = remainders[0].quo_rem(remainders[1])
        remainders = remainders[1], rest
        cofactors = cofactors[1], cofactors[0] - quotient * cofactors[1]
    return cofactors[1].monic()


def _lift(residues: dict[int, Any]) -> Any:
    """Return the polynomial with the smallest coefficients that has these reductions."""
    modulus = prod(residues)
    terms = zip(CRT_basis(list(residues)), residues.values())
    total = sum((unit * POLYNOMIALS(f) for unit, f in terms), POLYNOMIALS.zero())
    return POLYNOMIALS([(c + modulus // 2) % modulus - modulus // 2 for c in total])


def _guess(moments: Moments, seed: int, progress: Progress) -> Any:
    """Return what is very likely the least polynomial that sends the start to zero."""
    primes = islice(moments.primes(), seed, None)
    weights = np.random.default_rng(seed).integers(_WEIGHTS, size=len(moments.start))

    def recurrences(batch: list[int], length: int) -> list[Any]:
        terms = []
        for vectors in islice(moments.orbit(batch), length):
            terms.append(weights @ vectors % np.array(batch))
            progress.advance()
        return [_recurrence_modulo(t, p) for t, p in zip(np.array(terms).T.tolist(), batch)]

    first, length = next(primes), 64
    while 2 * (degree := recurrences([first], length)[0].degree()) + 16 > length:
        length *= 2
    residues: dict[int, Any] = {}
    while True:
        batch = list(islice(primes, _BATCH))
        residues.update(zip(batch, recurrences(batch, 2 * degree + 16)))
        degree = max(f.degree() for f in residues.values())
        good = {p: f for p, f in residues.items() if f.degree() == degree}
        guess, modulus = _lift(good), prod(good)
        if max(map(abs, guess)) << 32 < modulus or modulus > (2 * moments.norm()) ** degree << 64:
            return guess


def _run(moments: Moments, polynomial: Any) -> Any:
    """
    Return the numerator of the series of the k^(2t) S_t, if ``polynomial`` sends the start to zero.

    Both come from Horner's rule, modulo primes whose product is more than twice a proven bound
    on every integer that it meets. So the answer is exact.
    """
    coefficients = [int(c) for c in polynomial][::-1]
    bound, norm = 0, moments.norm()
    for coefficient in coefficients:
        bound = bound * norm + abs(coefficient)
    bound *= int(abs(moments.start).max()) * int(moments.total.sum())
    primes, modulus = [], 1
    for prime in moments.primes():
        primes.append(prime)
        if (modulus := modulus * prime) > 2 * bound:
            break
    sums = []
    for at in tracked(range(0, len(primes), _BATCH), "proving it", -(-len(primes) // _BATCH)):
        batch = primes[at : at + _BATCH]
        moduli = np.array(batch)
        vectors = np.zeros((len(moments.start), len(batch)), dtype=np.int64)
        support = np.flatnonzero(moments.start)
        totals = []
        for coefficient in coefficients:
            vectors = moments.operator @ vectors
            vectors[support] += np.outer(moments.start[support], [coefficient % p for p in batch])
            vectors %= moduli
            totals.append(moments.total @ vectors % moduli)
        if vectors.any():
            return None
        sums += np.array(totals).T.tolist()
    return _lift(dict(zip(primes, sums)))


def growth_polynomial(form: Form) -> Any:
    """Return a squarefree integer polynomial whose largest root, in modulus, is the growth rate."""
    k = form.k
    width = require_table(k, max(form.length, 1)) // k
    require("moment_size", k * width**2 * (2 * width + 1), "the correlation dimension", "moments")
    moments = _moments(SignRecurrence.of(form, form))
    for seed in count():
        with Progress("finding a recurrence") as progress:
            annihilator = _guess(moments, seed, progress)
        if (numerator := _run(moments, annihilator)) is not None:
            break
    denominator = annihilator.reverse()
    least = (denominator // denominator.gcd(numerator)).reverse()
    least = least // least.gcd(least.derivative())
    least = least(k**2 * POLYNOMIALS.gen())
    return least // (abs(least.content()) * least.leading_coefficient().sign())
