"""
The exponent with which the partial sums of a morphic sequence grow.

The sum over a supertile is the difference of two partial sums. Conversely, a partial sum is made of
the sums over a few supertiles of each level. So the partial sums grow as fast as the sums over the
supertiles.

Suppose that the lengths of the supertiles of level j grow like root^j, and their sums like rho^j.
Then the sum of N terms grows like N^c, up to logarithmic factors, where c = log(max(rho,
1))/log(root). If the morphism grows polynomially, the sums and the lengths are polynomials in the
level, and c is the quotient of their degrees.

The sums over the supertiles of level j are linear combinations of terms j^i mu^j, where mu is an
eigenvalue of the incidence matrix. An eigenvalue *contributes* if it has a nonzero coefficient in
the sums of some letter. The number rho is the largest modulus of an eigenvalue that contributes.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import count
from typing import Any

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_patseq._limits import require
from sage_patseq._morphic.averages import Averages
from sage_patseq._morphic.dominant import Iteration
from sage_patseq._morphic.polynomial import PolynomialSupertiles
from sage_patseq._numbers.cyclotomic import POLYNOMIALS, coordinates, from_coordinates
from sage_patseq._numbers.interrupts import iter_uninterrupted, uninterrupted
from sage_patseq._sage import plain_session


def _contributing_polynomials(iterations: Sequence[Iteration], field: Any) -> Iterator[Any]:
    """
    Yield squarefree polynomials over ``field``, whose roots are the eigenvalues that contribute.

    The values of the sequence lie in ``field``. Writing them in a basis of the field over the
    rationals, and clearing denominators, splits the sequence into integer sequences. There is one
    :class:`Iteration` in ``iterations`` for each integer sequence. Its vector number j lists the
    sums of that sequence over the supertiles of level j.

    The eigenvalue 0 and the roots of unity are left out, since they do not affect the exponent.
    """
    annihilators = [iteration.annihilator() for iteration in iterations]
    with uninterrupted():
        whole = reduce(lambda x, y: x.lcm(y), annihilators)
        factors = [(x, n) for x, n in whole.factor() if x[0] and not x.is_cyclotomic()]
    for factor, multiplicity in factors:
        power = factor**multiplicity
        vectors = [x.apply(whole // power, x.start) for x in iterations]
        if not any(vector.any() for vector in vectors):
            continue
        if field is QQ:
            yield factor
            continue
        work = 2**6 * (int(power.degree()) * int(field.degree())) ** 3
        require("algebra_steps", work, "finding the growth rate of the partial sums", "steps")
        # Over a larger field, only some roots of ``factor`` may contribute. The ``vectors`` were
        # obtained by applying ``whole // power``, which removes the terms j^i mu^j of all the other
        # eigenvalues mu. So, for each letter, the sequence that starts from ``vectors`` satisfies
        # the recurrence ``power``, and its generating function is a fraction with this denominator.
        # A root contributes unless it cancels completely against the numerator for every letter.
        # Horner's rule gives the numerators.
        rows, coefficients = vectors, []
        for c in power.list()[-2::-1]:
            coefficients.append([row[0, x.blocks] for x, row in zip(iterations, rows)])
            rows = [
                x.matrix.after(row).astype(object) + int(c) * vector
                for x, row, vector in zip(iterations, rows, vectors)
            ]
        ring = POLYNOMIALS.change_ring(field)
        common = ring(power)
        for columns in iter_uninterrupted(
            np.array(coefficients[::-1]).transpose(2, 1, 0), "letters"
        ):
            common = common.gcd(ring(from_coordinates(columns, 1, field)))
        with uninterrupted():
            contributing = (ring(power) // common).gcd(ring(factor))
        yield contributing


@plain_session()
def partial_sum_exponent(averages: Averages, values: Sequence[Any], prec: int) -> Any:
    """
    Return a ball for the least c >= 0 such that the sum of N terms is O(N^(c + epsilon)).

    The bound must hold for every epsilon > 0. The label u has the value ``values[u]``.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.averages import Averages
        sage: from sage_patseq._morphic.discrepancy import partial_sum_exponent
        sage: averages = Averages(fixed_point('0->0001, 1->1110', None, None).labelled())
        sage: partial_sum_exponent(averages, [1, -1], 20r)
        [0.50000... +/- ...]
    """
    field, supertiles = values[0].parent().fraction_field(), averages.supertiles
    result = RealBallField(prec)
    rows = coordinates(values, field)[0].tolist()
    if isinstance(supertiles, PolynomialSupertiles):
        weights = ([sum(row[label] for label in word) for word in supertiles.words] for row in rows)
        degree = max(0, *(function.degree() for x in weights for function in supertiles.sums(x)))
        return result(QQ((degree, supertiles.degree())))
    (images, words), root, *_ = averages.growth
    iterations = [Iteration(images, [sum(row[x] for x in word) for word in words]) for row in rows]
    polynomials = list(_contributing_polynomials(iterations, field))
    if root.minpoly().list() in [polynomial.list() for polynomial in polynomials]:
        return result.one()
    for doublings in count():
        balls = ComplexBallField(prec + 64 << doublings)
        # Sage raises a ValueError if the precision is too low to isolate the roots. The next round
        # then doubles the precision.
        with uninterrupted(), suppress(ValueError):
            ring = POLYNOMIALS.change_ring(balls)
            approximations = (ring([balls(c) for c in x]) for x in polynomials)
            moduli = [abs(z) for x in approximations for z in x.roots(multiplicities=False)]
            exponent = RealBallField(balls.precision()).one().max(*moduli).log()
            exponent /= balls(root).real().log()
            if exponent.rad() < QQ(2) ** (-prec - 4):
                break
    return result(exponent)
