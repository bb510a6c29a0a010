"""
A quick test that can prove that a closed class has no absolutely continuous spectrum.

Let A be the incidence matrix, whose entry (p, q) counts the digits that lead from the state p to
the state q. By a theorem of Berlinkov and Solomyak [BS2017]_, an absolutely continuous part can
exist only if A has an eigenvalue z of modulus sqrt(k). The complex conjugate k/z is then an
eigenvalue too. So it is enough to show that no two eigenvalues have the product k, and this can be
proved from the characteristic polynomial modulo one prime. See ``docs/mathematics/masses.rst``.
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

# The prime is large, so that the test rarely fails by a coincidence modulo the prime. Such a
# failure only costs time, since the caller then uses a slower method.
_PRIME = 2**31 - 1


def _iterates(rows: Transitions, start: np.ndarray, steps: int) -> Iterator[np.ndarray]:
    """Yield A^j times ``start`` modulo ``_PRIME``, for 1 <= j <= ``steps``."""
    digits = np.array(rows).T
    for _ in tracked(range(steps), "eigenvalues", steps):
        start = reduce(np.add, (start[targets] for targets in digits)) % _PRIME
        yield start


def _determinant(rows: Transitions) -> Any:
    """
    Return the polynomial det(1 - yA) modulo ``_PRIME``.

    The shortest recurrence of one entry of A^j times a random vector gives a factor of the
    determinant, which usually has nearly the full degree. If r eigenvalues are still missing, the
    traces of A, ..., A^r give the remaining factor, by Newton's identities.
    """
    size, field = len(rows), GF(_PRIME)
    start = np.random.default_rng(0).integers(_PRIME, size=size)
    factor = berlekamp_massey([field(int(x[0])) for x in _iterates(rows, start, 2 * size)])
    left = size - factor.degree()
    traces = [field(int(x.trace())) for x in _iterates(rows, np.eye(size, dtype=np.int64), left)]
    series = [field.one()]
    for j in range(1, left + 1):
        series.append(-sum(map(mul, traces, reversed(series))) / j)
    known = factor.reverse()
    others = known.parent()(series) * known.inverse_series_trunc(left + 1)
    return known * others.truncate(left + 1)


def is_surely_singular(rows: Transitions, period: int) -> bool:
    """
    Return whether the test proves that a closed class has no absolutely continuous spectrum.

    The class has the table of transitions ``rows`` and the given ``period``. The result ``False``
    proves nothing.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._spectra.eigenvalues import is_surely_singular
        sage: dfaos = [PatternSequence(A)._dfao() for A in ('1', '11')]
        sage: [is_surely_singular(dfao.transitions, 1r) for dfao in dfaos]
        [True, False]
    """
    k, determinant = len(rows[0]), _determinant(rows)
    y = determinant.parent().gen()
    # Remove the eigenvalues of modulus k. They do not have the modulus sqrt(k), but the product of
    # the eigenvalues k and 1 would make the test fail.
    inner = determinant // (1 - (k * y) ** period)
    # This polynomial has the eigenvalue k/z in place of each nonzero eigenvalue z.
    mirrored = inner.parent()([x * k**j for j, x in enumerate(inner.reverse())])
    return inner.gcd(mirrored).degree() == 0
