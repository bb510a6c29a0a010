"""
The number field in which the eigenvalues of a sequence lie.

Let P be the characteristic polynomial of the recurrence of the lengths (see ``lengths``). A root of
P is *large* if its modulus is at least 1. The largest root is the Perron root, and the code calls
its minimal polynomial ``main``.

If t is an eigenvalue, then some polynomial with rational coefficients takes the value t at every
large root. The numbers t that have such a polynomial form a subfield of the field of the Perron
root. For Pisot type, the Perron root is the only large root, and the subfield is the whole field.
In most other cases it is the field of the rationals.

The code tries the possible subfields, largest first. A generator of a subfield is described by two
polynomials: its minimal polynomial ``minimal``, and the polynomial ``image`` whose value at the
Perron root is the generator. See ``docs/mathematics/diffraction.rst``.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import count
from math import gcd
from typing import Any, NamedTuple

from sage.arith.misc import divisors, primes
from sage.libs.pari import pari
from sage.rings.rational_field import QQ

from sage_patseq._diffraction.lengths import Lengths
from sage_patseq._numbers import fields
from sage_patseq._numbers.complex_roots import complex_roots
from sage_patseq._numbers.cyclotomic import POLYNOMIALS
from sage_patseq._numbers.enclosures import isolates
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._sage import plain_session

# A lower bound for all Pisot numbers, by a theorem of Siegel.
_LEAST_PISOT = 1.3


class Subfield(NamedTuple):
    """
    The real number field that contains the eigenvalues.

    - ``field`` is the field.
    - ``polynomial`` is a rational polynomial r whose value at every large root is the generator of
      the field. Moreover, if q is the minimal polynomial of the generator, then P divides q(r(x)).
    - ``pisot_number`` is the least number above 1 in the field of which the Perron root is a power.
      It is ``None`` unless the Perron root is irrational and lies in the field.
    """

    field: Any
    polynomial: Any
    pisot_number: Any = None


def _at_perron_root(main: Any, image: Any, bits: int) -> Any:
    """Return a ball for the value of the polynomial ``image`` at the Perron root."""
    return image(complex_roots(main, bits).large[0])


def _least_root(main: Any) -> tuple[Any, Any]:
    """
    Find the least number b > 1 in the field of the Perron root such that the root is a power of b.

    The Perron root must be a Pisot number. Return the minimal polynomial of b, and the polynomial
    whose value at the Perron root is b.
    """
    modulus = pari(main.change_variable_name("y"))
    image, size = POLYNOMIALS.gen(), complex_roots(main).large[0].real().log().mid()
    for p in primes(2 + int(size / QQ(_LEAST_PISOT).n().log())):
        while roots := modulus.nfroots(pari("'x") ** p - pari(image.change_variable_name("y"))):
            image = POLYNOMIALS(list(map(QQ, roots[0].lift().Vecrev())))
            image *= 1 if _at_perron_root(main, image, 64).real() > 0 else -1
    return POLYNOMIALS(pari(image).Mod(main).charpoly()), image


def _subfields(main: Any, degree: int) -> Iterator[tuple[Any, Any]]:
    """Yield a generator for each subfield of the given degree, as a pair ``(minimal, image)``."""
    if degree == main.degree():
        yield _least_root(main)
        return
    for minimal, image in pari(main).nfsubfields(degree):
        reduced, old_root = minimal.polredabs(1)
        new_root = POLYNOMIALS(old_root.modreverse().lift())
        yield POLYNOMIALS(reduced), new_root(POLYNOMIALS(image)) % main


def _is_constant(minimal: Any, main: Any, image: Any, factor: Any, other: Any) -> bool:
    """
    Return whether the polynomial ``other`` takes the value g at every large root of ``factor``.

    Here g is the value of ``image`` at the Perron root. The number g, and the values of ``other``
    at the roots of ``factor``, are all roots of ``minimal``. So two of them are proved equal if
    they lie in a ball that contains only one root of ``minimal``.
    """
    for doublings in count():
        bits = 64 << doublings
        with uninterrupted():
            value = _at_perron_root(main, image, bits)
            values = [value.parent()(other(x)) for x in complex_roots(factor, bits).large]
        if not all(map(value.overlaps, values)):
            return False
        if all(isolates(minimal, value.union(x)) for x in values):
            break
    return True


def _common_root(lengths: Lengths, minimal: Any, image: Any) -> Any:
    """
    Return a rational polynomial r that equals a given generator at every large root, or ``None``.

    The generator is described by ``minimal`` and ``image``. The polynomial r is found modulo each
    irreducible factor of P, and is then lifted so that P divides ``minimal(r)``.
    """
    main, root, modulus = next(iter(lengths.factors)), POLYNOMIALS.zero(), POLYNOMIALS.one()
    for factor in lengths.factors:
        others = [image] if factor == main else pari(minimal).nfisincl(pari(factor)) or []
        candidates = map(POLYNOMIALS, others)
        found = next((x for x in candidates if _is_constant(minimal, main, image, factor, x)), None)
        if found is None:
            return None
        # Combine the solutions for the factors by the Chinese remainder theorem.
        with uninterrupted():
            root += modulus * ((found - root) * modulus.inverse_mod(factor) % factor)
            modulus *= factor
    modulus = lengths.polynomial
    # If P has repeated factors, Newton's method lifts the solution to their powers.
    with uninterrupted():
        while residue := minimal(root) % modulus:
            root = (root - residue * minimal.derivative()(root).inverse_mod(modulus)) % modulus
    return root


@plain_session()
def subfield_of(lengths: Lengths) -> Subfield:
    """
    Return the field of the numbers t such that a rational polynomial equals t at all large roots.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._diffraction.lengths import Lengths
        sage: from sage_patseq._diffraction.subfield import subfield_of
        sage: from sage_patseq._diffraction.towers import Tower
        sage: for rules in '0->001, 1->01', '0->0111, 1->0':
        ....:     tower = Tower.of_substitution(fixed_point(rules, None, None).labelled())
        ....:     print(subfield_of(Lengths(tower))[1:])
        (2*x - 3, 1/2*sqrt5 + 1/2)
        (1, None)
    """
    main = next(iter(lengths.factors))
    # The subfield embeds in the field of each irreducible factor of P, so its degree d divides the
    # degree n of the factor. Each embedding of the subfield extends to n/d roots of the factor, and
    # all the large roots must extend the same embedding. So d is at most n divided by the number of
    # large roots.
    common = reduce(gcd, (int(factor.degree()) for factor in lengths.factors))
    most = common > 1 and min(x.degree() // len(complex_roots(x).large) for x in lengths.factors)
    for degree in (int(d) for d in divisors(common)[:0:-1] if d <= most):
        for minimal, image in _subfields(main, degree):
            if (polynomial := _common_root(lengths, minimal, image)) is None:
                continue
            if degree == main.degree():
                number = fields.generator(minimal, fields.largest_root(minimal))
            else:
                number = fields.generator(minimal, _real_root(minimal, main, image))
            # A quadratic field is generated by a square root g, with number = number[0] + number[1]
            # g. Convert the polynomial for ``number`` into the polynomial for g.
            if degree == 2:
                polynomial = (polynomial - number[0]) / number[1]
            return Subfield(
                number.parent(), polynomial, number if degree == main.degree() else None
            )
    return Subfield(QQ, POLYNOMIALS.one())


def _real_root(minimal: Any, main: Any, image: Any) -> Any:
    """Return the value of ``image`` at the Perron root, as a root of ``minimal`` in ``AA``."""

    def enclosure(balls: Any) -> Any:
        return balls(_at_perron_root(main, image, balls.precision()))

    return fields.isolated_root(minimal, enclosure, True)
