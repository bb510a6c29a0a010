"""
The series of the v A^t w, for a sparse integer matrix A, as an exact rational function.

A polynomial F with v F(A) = 0 is guessed modulo primes, and then proved. It gives the denominator,
and the proof meets the numerator on its way. Polynomials are left to PARI, whose long calls survive
Ctrl-C; they are in x, and y stands for the generator of the cyclotomic field.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from math import prod
from typing import Any, NamedTuple

import numpy as np
from sage.libs.pari import pari
from sage.rings.fraction_field_element import FractionFieldElement_1poly_field as Quotient
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_patseq._limits import afford, require
from sage_patseq._numbers import modular
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._progress import Progress

X = pari("'x")  # the quote keeps PARI from putting in a value that the user gave to x

_BATCH = 8  # primes handled in one pass over the matrix
_ROOTS_PER_STEP = 32  # locating the poles takes about the cube of their number, over this
_SPARE_TERMS = 16  # that a recurrence must predict to be worth a proof


class LinearSystem(NamedTuple):
    """
    The numbers v A^t w, where v is the first unit vector and w lies in ``field``.

    ``weights`` gives w once the limits have admitted the series: a column for each coordinate, and
    a denominator. The absolute values of the entries of v A^t add up to at most
    ``factor * growth^t``.
    """

    matrix: SparseMatrix
    weights: Callable[[], tuple[SparseMatrix, int]]
    field: Any
    factor: int
    growth: int


class Series(NamedTuple):
    """A rational function of PARI, and an integer multiple of its denominator that is 1 at 0."""

    field: Any
    function: Any
    multiple: Any

    @uninterrupted()
    def terms(self) -> tuple[Any, Any]:
        """Return the numerator and the denominator, which is 1 at 0."""
        if self.function.type() != "t_RFRAC":
            return pari.Pol(self.function), pari.Pol(1)
        numerator, denominator = self.function.component(1), self.function.component(2)
        unit = 1 / denominator.polcoef(0)
        return pari.Pol(numerator * unit), denominator * unit

    def fraction(self) -> Any:
        """Return the function in Sage, over the rationals if its coefficients allow."""
        sides = [elements(self.field, side) for side in self.terms()]
        with uninterrupted():
            rational = all(not any(c.list()[1:]) for side in sides for c in side)
            ring = PolynomialRing(QQ if rational else self.field, "x")
            return Quotient(ring.fraction_field(), *map(ring, sides), reduce=False)


@uninterrupted()
def generator(field: Any) -> Any:
    """Return the generator of ``field`` in PARI."""
    if field is QQ:
        return pari(1)
    return pari.Mod(pari("'y"), pari.Polrev(field.polynomial().list(), "y"))


def elements(field: Any, polynomial: Any) -> list[Any]:
    """Return the coefficients of a polynomial of PARI, lowest first, as elements of ``field``."""
    with uninterrupted():
        numbers = pari.Pol(polynomial).Vecrev()
    rows = ([QQ(c) for c in number.lift().Vecrev(field.degree())] for number in numbers)
    return list_uninterrupted(row[0] if field is QQ else field(row) for row in rows)


def _primes(*matrices: SparseMatrix) -> Iterator[int]:
    """Yield the largest primes that all these matrices can work with."""
    return modular.primes(below=min(matrix.prime_bound for matrix in matrices))


@uninterrupted()
def _recurrence_modulo(terms: list[int], prime: int) -> list[int]:
    """Return the least recurrence of ``terms`` modulo ``prime``, if they are twice as many."""
    one = pari.Mod(1, prime)
    steps = pari.halfgcd(X ** len(terms) * one, pari.Pol(terms) * one)[0]
    cofactor = pari.Pol(steps[1, 1] * one)  # Berlekamp-Massey is a half of Euclid's algorithm
    return [int(c) for c in (cofactor / cofactor.pollead()).lift().Vec()]


def _lift(residues: dict[int, Any]) -> np.ndarray:
    """Return the array of the smallest integers that has these reductions."""
    modulus = prod(residues)
    units = {p: modulus // p * pow(modulus // p, -1, p) for p in residues}
    total: Any = sum(np.array(residues[p], dtype=object) * unit for p, unit in units.items())
    return (total + modulus // 2) % modulus - modulus // 2


def _guess(system: LinearSystem, seed: int, subject: str, budget: float | None) -> list[int]:
    """Return what is very likely the least F with v F(A) = 0, highest coefficient first."""
    size = system.matrix.shape[0]
    probe = np.random.default_rng(seed).integers(1, 64, size)
    primes = islice(_primes(system.matrix, SparseMatrix.of_array(probe[:, None])), seed, None)

    def samples(batch: list[int]) -> Iterator[np.ndarray]:
        step, moduli = system.matrix.modulo(batch), np.array(batch)
        vectors = np.zeros((size, len(batch)), dtype=np.int64)
        vectors[0] = 1
        while True:
            yield probe @ vectors % moduli
            vectors = step(vectors)
            progress.advance()

    with Progress("finding a recurrence") as progress:
        first, degree = next(primes), 0
        source, terms = samples([first]), list[int]()
        while 2 * degree + _SPARE_TERMS > len(terms):
            terms += [int(x) for (x,) in islice(source, max(64, len(terms) // 4 * 2))]
            degree = len(_recurrence_modulo(terms, first)) - 1
            needed = degree * (system.growth - 1).bit_length() // first.bit_length() + 1
            work = degree * needed * len(system.matrix.entries) // 32
            require("moment_size", work, subject, "steps or more")
            afford(work + degree**3 // _ROOTS_PER_STEP, budget)
            # Cancelling common factors over the field is quadratic in both degrees.
            over = f"{subject}, over a field of degree {system.field.degree()},"
            require("moment_size", (degree * system.field.degree()) ** 2, over, "steps or more")
        residues = {first: _recurrence_modulo(terms, first)}
        while True:
            batch = list(islice(primes, _BATCH))
            columns = np.array(list(islice(samples(batch), 2 * degree + _SPARE_TERMS))).T.tolist()
            residues.update(zip(batch, map(_recurrence_modulo, columns, batch)))
            degree = max(map(len, residues.values())) - 1
            good = {prime: f for prime, f in residues.items() if len(f) > degree}
            guess, modulus = _lift(good), prod(good)
            if abs(guess).max() << 32 < modulus or modulus > (system.growth + 1) ** degree << 64:
                return guess.tolist()


def _prove(
    system: LinearSystem, weights: SparseMatrix, coefficients: list[int]
) -> list[list[int]] | None:
    """
    Return the coordinates of the numerator, if v F(A) = 0 for the F with these ``coefficients``.

    Both come from Horner's rule, modulo primes whose product is more than twice a proven bound
    on every integer that it meets. So the answer is exact.
    """
    bound = 0
    for coefficient in coefficients:
        bound = bound * system.growth + abs(coefficient)
    bound *= 2 * system.factor * int(abs(weights.entries).max(initial=1))
    primes, modulus = [], 1
    for prime in _primes(system.matrix, weights):
        primes.append(prime)
        if (modulus := modulus * prime) > bound:
            break
    numerators: dict[int, Any] = {}
    with Progress("proving it", len(primes) * len(coefficients)) as progress:
        for at in range(0, len(primes), 2 * _BATCH):
            batch = primes[at : at + 2 * _BATCH]
            step, read = system.matrix.modulo(batch), weights.modulo(batch)
            vectors, totals = np.zeros((system.matrix.shape[0], len(batch)), dtype=np.int64), []
            for coefficient in coefficients:
                vectors = step(vectors)
                vectors[0] = [(x + coefficient) % p for x, p in zip(vectors[0].tolist(), batch)]
                totals.append(read(vectors))
                progress.advance(len(batch))
            if vectors.any():
                return None
            numerators.update(zip(batch, np.array(totals).T))
    return _lift(numerators).tolist()


def proved_recurrence(
    system: LinearSystem, subject: str, budget: float | None = None
) -> tuple[list[int], list[list[int]], int]:
    """Return an F with v F(A) = 0, the coordinates of the numerator over it, and their scale."""
    seed, coordinates = 0, None
    while coordinates is None:
        coefficients = _guess(system, seed, subject, budget)
        weights, scale = system.weights()
        seed, coordinates = seed + 1, _prove(system, weights, coefficients)
    return coefficients, coordinates, scale


def proved_series(system: LinearSystem, subject: str, budget: float | None = None) -> Series:
    """
    Return the sum of the v A^t w x^t in lowest terms; a refusal speaks of ``subject``.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_patseq._numbers.sparse import SparseMatrix
        sage: from sage_patseq._spectra.series import LinearSystem, proved_series
        sage: A, w = map(SparseMatrix.of_array, (np.array([[1, 1], [1, 0]]), np.array([[1], [0]])))
        sage: proved_series(LinearSystem(A, lambda: (w, 1), QQ, 1r, 2r), "Fibonacci").fraction()
        -1/(x^2 + x - 1)
    """
    coefficients, coordinates, scale = proved_recurrence(system, subject, budget)
    with uninterrupted():
        parts = [pari.Polrev(part) for part in coordinates]
        denominator = common = pari.Polrev(coefficients)
    for part in parts:
        common = common.gcd(part)
    common /= common.polcoef(0)
    root = generator(system.field)
    others = list_uninterrupted(
        root**j * (part / common) for j, part in enumerate(parts) if j and part
    )
    with uninterrupted():
        numerator = sum(others, parts[0] / common)
    multiple = denominator / common
    return Series(system.field, numerator / scale / multiple, pari.Pol(multiple))
