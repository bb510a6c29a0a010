"""
The generating series of the numbers v A^t w, as an exact rational function.

Here A is a large sparse integer matrix, v is a row vector, w is a column vector over a cyclotomic
field, and the series is the sum of (v A^t w) x^t over t >= 0.

First a monic polynomial F with v F(A) = 0 is guessed, by the Berlekamp-Massey algorithm modulo
primes. Then the equation v F(A) = 0 is proved, by evaluating it with Horner's rule. The reverse of
F is a denominator of the series, and the intermediate vectors of Horner's rule, multiplied by w,
are the coefficients of the numerator. See ``docs/mathematics/moments.rst``.

Polynomial arithmetic is left to PARI, whose long calls can be interrupted safely. The PARI variable
x is the variable of the series, and y stands for the generator of the cyclotomic field.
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
from sage_patseq._numbers.interrupts import (
    list_uninterrupted,
    uninterrupted,
    uninterrupted_if_small,
)
from sage_patseq._numbers.sparse import SparseMatrix
from sage_patseq._progress import Progress

# The apostrophe stops PARI from substituting a value that the user may have assigned to x.
X = pari("'x")

# The number of primes that are handled in one pass over the matrix while a recurrence is guessed.
# The proof of the recurrence handles twice as many.
_BATCH = 8
# Locating the d poles of a series is estimated to take d^3/C steps. This is the constant C.
_ROOTS_PER_STEP = 32
# A guessed recurrence must predict this many further terms before we try to prove it.
_SPARE_TERMS = 16


class LinearSystem(NamedTuple):
    """
    A description of the numbers v A^t w, where v is the first unit vector.

    - ``matrix`` is A.
    - ``weights`` is a function that returns w, as a matrix and a denominator. Row i of that matrix
      lists the coordinates of entry i of w. The function is called only after the size limits have
      been checked, since w may be expensive to compute.
    - ``field`` is the field of the entries of w.
    - ``factor`` and ``growth`` are integers such that, for every t, the absolute values of the
      entries of v A^t add up to at most ``factor * growth^t``. This bound decides how many primes
      are needed to prove a recurrence.
    """

    matrix: SparseMatrix
    weights: Callable[[], tuple[SparseMatrix, int]]
    field: Any
    factor: int
    growth: int


class Series(NamedTuple):
    """
    A generating series that is a rational function.

    - ``field`` is the field of its coefficients.
    - ``function`` is the rational function, as a PARI object.
    - ``multiple`` is a multiple of the denominator of ``function``. It is a PARI polynomial with
      integer coefficients and the constant term 1. It serves to locate the poles, because PARI can
      isolate the roots of an integer polynomial, whereas the coefficients of the denominator may be
      irrational.
    """

    field: Any
    function: Any
    multiple: Any

    @uninterrupted()
    def terms(self) -> tuple[Any, Any]:
        """Return the numerator and the denominator, scaled so that the denominator is 1 at 0."""
        if self.function.type() != "t_RFRAC":
            return pari.Pol(self.function), pari.Pol(1)
        numerator, denominator = self.function.component(1), self.function.component(2)
        unit = 1 / denominator.polcoef(0)
        return pari.Pol(numerator * unit), denominator * unit

    def fraction(self) -> Any:
        """Return the series as a Sage rational function, over ``QQ`` if its coefficients allow."""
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
    """Return the coefficients of a PARI polynomial as elements of ``field``, lowest first."""
    with uninterrupted():
        numbers = pari.Pol(polynomial).Vecrev()
    rows = ([QQ(c) for c in number.lift().Vecrev(field.degree())] for number in numbers)
    return list_uninterrupted(row[0] if field is QQ else field(row) for row in rows)


def _primes(*matrices: SparseMatrix) -> Iterator[int]:
    """Yield the primes modulo which these matrices multiply without overflow, largest first."""
    return modular.primes(below=min(matrix.prime_bound for matrix in matrices))


@uninterrupted()
def _recurrence_modulo(terms: list[int], prime: int) -> list[int]:
    """
    Return the shortest linear recurrence that ``terms`` satisfy modulo ``prime``.

    The recurrence is given by its monic characteristic polynomial, highest coefficient first. The
    result is correct if the number of terms is at least twice the order of the recurrence.
    """
    one = pari.Mod(1, prime)
    steps = pari.halfgcd(X ** len(terms) * one, pari.Pol(terms) * one)[0]
    # The Berlekamp-Massey algorithm is equivalent to the first half of Euclid's algorithm.
    cofactor = pari.Pol(steps[1, 1] * one)
    return [int(c) for c in (cofactor / cofactor.pollead()).lift().Vec()]


def _lift(residues: dict[int, Any]) -> np.ndarray:
    """
    Return the integers of least absolute value that have the given residues.

    The argument maps each prime to the array of the residues modulo that prime.
    """
    modulus = prod(residues)
    units = {p: modulus // p * pow(modulus // p, -1, p) for p in residues}
    total: Any = sum(np.array(residues[p], dtype=object) * unit for p, unit in units.items())
    return (total + modulus // 2) % modulus - modulus // 2


def _guess(system: LinearSystem, seed: int, subject: str, budget: float | None) -> list[int]:
    """
    Guess the monic polynomial F of least degree with v F(A) = 0, highest coefficient first.

    The guess is the recurrence of the numbers v A^t u for a random column u, so it is very likely
    to be right. Each ``seed`` gives another u and other primes.
    """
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
            # Cancelling the common factors of the numerator and the denominator of the series takes
            # about (d n)^2 steps, where d is the degree of F and n is the degree of the field.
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
            # Stop when the coefficients are far smaller than the modulus, or when the modulus is
            # far larger than any true coefficient can be.
            if abs(guess).max() << 32 < modulus or modulus > (system.growth + 1) ** degree << 64:
                return guess.tolist()


def _prove(
    system: LinearSystem, weights: SparseMatrix, coefficients: list[int]
) -> list[list[int]] | None:
    """
    Check that v F(A) = 0, and return the numerator of the series, or ``None`` if the check fails.

    The polynomial F has the given ``coefficients``, and ``weights`` lists the coordinates of w. The
    numerator is returned as one integer polynomial for each coordinate in the field.

    The check and the numerator both come from Horner's rule, which is run modulo several primes.
    Their product is more than twice a proved bound on every integer that occurs, so the result is
    exact.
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
    with Progress("proving the recurrence", len(primes) * len(coefficients)) as progress:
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
    """
    Return a monic polynomial F with v F(A) = 0, and the numerator of the series that goes with F.

    Let F* be the polynomial that has the coefficients of F in reverse order. The series is written
    as P / (``scale`` F*), where P is a polynomial over the field. The result is a triple
    ``(coefficients, coordinates, scale)``.

    - ``coefficients`` lists the coefficients of F, highest first.
    - ``coordinates`` describes P. Write P as the sum of y^j P_j, where y is the generator of the
      field and the P_j are integer polynomials. Then ``coordinates[j]`` lists the coefficients of
      P_j, lowest first.
    - ``scale`` is a positive integer.
    """
    seed, coordinates = 0, None
    while coordinates is None:
        coefficients = _guess(system, seed, subject, budget)
        weights, scale = system.weights()
        seed, coordinates = seed + 1, _prove(system, weights, coefficients)
    return coefficients, coordinates, scale


def proved_series(system: LinearSystem, subject: str, budget: float | None = None) -> Series:
    """
    Return the sum of (v A^t w) x^t over t >= 0, as a rational function in lowest terms.

    The phrase ``subject`` names the computation in a ``LimitError``. If the estimated work exceeds
    ``budget``, then ``OverBudget`` is raised.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_patseq._numbers.sparse import SparseMatrix
        sage: from sage_patseq._spectra.series import LinearSystem, proved_series
        sage: A, w = map(SparseMatrix.of_array, (np.array([[1, 1], [1, 0]]), np.array([[1], [0]])))
        sage: proved_series(LinearSystem(A, lambda: (w, 1), QQ, 1r, 2r), "Fibonacci").fraction()
        -1/(x^2 + x - 1)
    """
    coefficients, coordinates, scale = proved_recurrence(system, subject, budget)
    with uninterrupted_if_small(len(coefficients) * len(coordinates)):
        return _in_lowest_terms(system.field, coefficients, coordinates, scale)


def _in_lowest_terms(
    field: Any, coefficients: list[int], coordinates: list[list[int]], scale: int
) -> Series:
    """Return the series over ``field`` that a result of :func:`proved_recurrence` describes."""
    with uninterrupted():
        parts = [pari.Polrev(part) for part in coordinates]
        denominator = common = pari.Polrev(coefficients)
    for part in parts:
        common = common.gcd(part)
    common /= common.polcoef(0)
    root = generator(field)
    others = list_uninterrupted(
        root**j * (part / common) for j, part in enumerate(parts) if j and part
    )
    with uninterrupted():
        numerator = sum(others, parts[0] / common)
    multiple = denominator / common
    return Series(field, numerator / scale / multiple, pari.Pol(multiple))
