"""
A quick proof that a substitution has no absolutely continuous spectrum.

By a theorem of Berlinkov and Solomyak, such spectrum needs an eigenvalue of modulus sqrt(k) of the
matrix A that counts the letters in the images. Its conjugate would be k divided by it, and a prime
can show that no two eigenvalues have the product k.
"""

from collections.abc import Iterator
from functools import reduce
from operator import mul
from typing import Any

import numpy as np
from sage.matrix.berlekamp_massey import berlekamp_massey
from sage.rings.finite_rings.finite_field_constructor import GF

from sage_patseq._automata.partitions import Transitions
from sage_patseq._progress import tracked

_PRIME = 2**31 - 1  # so large that a coincidence, which only costs time, is rare


def _orbit(rows: Transitions, start: np.ndarray, steps: int) -> Iterator[np.ndarray]:
    """Yield A^j times ``start`` modulo the prime, for 1 <= j <= ``steps``."""
    digits = np.array(rows).T
    for _ in tracked(range(steps), "eigenvalues", steps):
        start = reduce(np.add, (start[targets] for targets in digits)) % _PRIME
        yield start


def _determinant(rows: Transitions) -> Any:
    """
    Return det(1 - yA) modulo the prime.

    The recurrence of one entry of the powers of A gives a factor, usually nearly all. The traces of
    as many powers as there are eigenvalues left give the rest, by Newton's identities.
    """
    size, field = len(rows), GF(_PRIME)
    start = np.random.default_rng(0).integers(_PRIME, size=size)
    factor = berlekamp_massey([field(int(x[0])) for x in _orbit(rows, start, 2 * size)])
    left = size - factor.degree()
    traces = [field(int(x.trace())) for x in _orbit(rows, np.eye(size, dtype=np.int64), left)]
    series = [field.one()]
    for j in range(1, left + 1):
        series.append(-sum(map(mul, traces, reversed(series))) / j)
    known = factor.reverse()
    others = known.parent()(series) * known.inverse_series_trunc(left + 1)
    return known * others.truncate(left + 1)


def is_surely_singular(rows: Transitions, period: int) -> bool:
    """
    Return whether the prime proves it for a closed class with this period.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.eigenvalues import is_surely_singular
        sage: dfaos = [PatternSequence(A)._dfao() for A in ('1', '11')]
        sage: [is_surely_singular(dfao.transitions, 1r) for dfao in dfaos]
        [True, False]
    """
    k, determinant = len(rows[0]), _determinant(rows)
    y = determinant.parent().gen()
    inner = determinant // (1 - (k * y) ** period)  # k itself could pair off with 1
    mirrored = inner.parent()([x * k**j for j, x in enumerate(inner.reverse())])
    return inner.gcd(mirrored).degree() == 0
