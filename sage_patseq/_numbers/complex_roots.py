"""
The complex roots of an irreducible polynomial, divided into the roots of modulus less than 1 and
the roots of modulus at least 1.

PARI approximates the roots, and ball arithmetic proves that each ball contains exactly one root.
"""

from functools import lru_cache
from itertools import combinations, count
from typing import Any, NamedTuple

from sage.libs.pari import pari
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField

from sage_patseq._numbers.enclosures import isolates
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted


class Roots(NamedTuple):
    """
    The roots of a polynomial, as complex balls.

    The list ``large`` has the roots of modulus at least 1, in decreasing order of their real parts.
    The list ``small`` has the roots of modulus less than 1.
    """

    large: list[Any]
    small: list[Any]


def _isolated(polynomial: Any, bits: int) -> list[Any] | None:
    """Return a ball around each root, or ``None`` if the balls overlap at this precision."""
    balls, floats, degree = ComplexBallField(bits), ComplexField(bits), polynomial.degree()
    proposed, slope = pari(polynomial).polroots(precision=bits), polynomial.derivative()

    def around(point: Any) -> Any:
        # Some root lies within n |f(z)/f'(z)| of any point z, where n is the degree of f.
        return point.add_error(degree * abs(polynomial(point) / slope(point)))

    roots = list_uninterrupted(around(balls(floats(point))) for point in proposed)
    return None if any(x.overlaps(y) for x, y in combinations(roots, 2)) else roots


@uninterrupted()
def _is_on_circle(polynomial: Any, root: Any) -> bool:
    """
    Return whether the root in the ball ``root`` is proved to lie on the unit circle.

    A number z lies on the circle exactly if z = 1/conj(z). If the polynomial is reciprocal, both
    sides are roots. They are then equal if a ball that contains both has only one root in it.
    """
    is_reciprocal = polynomial.reverse().monic() == polynomial
    return is_reciprocal and isolates(polynomial, root.union(1 / root.conjugate()))


@lru_cache(maxsize=256)
def complex_roots(polynomial: Any, bits: int = 64) -> Roots:
    """
    Return the roots of an irreducible monic integer polynomial, each accurate to ``bits`` bits.

    EXAMPLES:

    Two roots of a Salem polynomial lie on the unit circle, and so count as large::

        sage: from sage_patseq._numbers.complex_roots import complex_roots
        sage: x = polygen(QQ)
        sage: large, small = complex_roots(x^4 - x^3 - x^2 - x + 1)
        sage: [abs(root).mid().n(digits=3) for root in large + small]
        [1.72, 1.00, 1.00, 0.581]
    """
    first = bits + 2 * int(max(map(abs, polynomial))).bit_length() + 32
    for doublings in count():
        roots = _isolated(polynomial, first << doublings)
        if roots is None or any(root.accuracy() < bits for root in roots):
            continue
        small = [root for root in roots if abs(root) < 1]
        large = [root for root in roots if abs(root) > 1 or _is_on_circle(polynomial, root)]
        if len(small) + len(large) == len(roots):
            break
    return Roots(sorted(large, key=lambda root: -root.real().mid()), small)
