"""
The number field in which the eigenvalues lie.

If t is an eigenvalue, then some rational polynomial takes the value t at every root of modulus at
least 1 of the recurrence of the lengths. The numbers t with such a polynomial form a subfield of
the field of the Perron root. For Pisot type there is only one such root, and the subfield is the
whole field. In most other cases the subfield is that of the rationals.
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

_LEAST_PISOT = 1.3  # every Pisot number is larger (Siegel)


class Subfield(NamedTuple):
    """
    A real ``field``, and a ``polynomial`` that gives its generator at every large root.

    Modulo the recurrence, the polynomial is a root of the minimal polynomial of the generator.
    ``pisot_number`` is the least Pisot number that has the Perron root as a power, if the field
    holds the Perron root.
    """

    field: Any
    polynomial: Any
    pisot_number: Any = None


def _at_perron_root(main: Any, image: Any, bits: int) -> Any:
    return image(complex_roots(main, bits).large[0])


def _least_root(main: Any) -> tuple[Any, Any]:
    """
    Find the least number above 1 in the field of a Pisot number that has this number as a power.

    Return its minimal polynomial, and the polynomial that gives it from the Pisot number.
    """
    modulus = pari(main.change_variable_name("y"))
    image, size = POLYNOMIALS.gen(), complex_roots(main).large[0].real().log().mid()
    for p in primes(2 + int(size / QQ(_LEAST_PISOT).n().log())):
        while roots := modulus.nfroots(pari("'x") ** p - pari(image.change_variable_name("y"))):
            image = POLYNOMIALS(list(map(QQ, roots[0].lift().Vecrev())))
            image *= 1 if _at_perron_root(main, image, 64).real() > 0 else -1
    return POLYNOMIALS(pari(image).Mod(main).charpoly()), image


def _subfields(main: Any, degree: int) -> Iterator[tuple[Any, Any]]:
    """
    Yield a generator of each subfield of a degree.

    A generator is its minimal polynomial, and the polynomial that gives it from the Perron root.
    """
    if degree == main.degree():
        yield _least_root(main)
        return
    for minimal, image in pari(main).nfsubfields(degree):
        reduced, old_root = minimal.polredabs(1)
        new_root = POLYNOMIALS(old_root.modreverse().lift())
        yield POLYNOMIALS(reduced), new_root(POLYNOMIALS(image)) % main


def _is_constant(minimal: Any, main: Any, image: Any, factor: Any, other: Any) -> bool:
    """
    Return whether ``other`` takes one given value at all the large roots of ``factor``.

    The given value is that of ``image`` at the Perron root. All these values are roots of
    ``minimal``, so two are equal if they lie in a ball that holds only one root.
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
    """Return a root of ``minimal`` modulo the recurrence with one value at all large roots."""
    main, root, modulus = next(iter(lengths.factors)), POLYNOMIALS.zero(), POLYNOMIALS.one()
    for factor in lengths.factors:
        others = [image] if factor == main else pari(minimal).nfisincl(pari(factor)) or []
        candidates = map(POLYNOMIALS, others)
        found = next((x for x in candidates if _is_constant(minimal, main, image, factor, x)), None)
        if found is None:
            return None
        with uninterrupted():  # the Chinese remainder theorem
            root += modulus * ((found - root) * modulus.inverse_mod(factor) % factor)
            modulus *= factor
    modulus = lengths.polynomial
    with uninterrupted():  # Newton's method, for the multiple roots
        while residue := minimal(root) % modulus:
            root = (root - residue * minimal.derivative()(root).inverse_mod(modulus)) % modulus
    return root


@plain_session()
def subfield_of(lengths: Lengths) -> Subfield:
    """
    Return the field of the numbers that a polynomial can take at all the large roots at once.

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
    # Each embedding of the subfield extends to equally many roots of a factor, and the large
    # roots all belong to one embedding.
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
            if degree == 2:  # the field is generated by a square root, and not by the number
                polynomial = (polynomial - number[0]) / number[1]
            return Subfield(
                number.parent(), polynomial, number if degree == main.degree() else None
            )
    return Subfield(QQ, POLYNOMIALS.one())


def _real_root(minimal: Any, main: Any, image: Any) -> Any:
    """Return the root of ``minimal`` that ``image`` gives at the Perron root, in ``AA``."""

    def enclosure(balls: Any) -> Any:
        return balls(_at_perron_root(main, image, balls.precision()))

    return fields.isolated_root(minimal, enclosure, True)
