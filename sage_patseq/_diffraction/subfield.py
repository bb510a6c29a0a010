"""
The number field in which the eigenvalues of a sequence lie.

Let P be the characteristic polynomial of the recurrence of the lengths (see ``lengths``). A root of
P is *large* if its modulus is at least 1. The largest root is the Perron root.

If t is an eigenvalue of the sequence, so that e(t) is an eigenvalue of the shift, then some
polynomial with rational coefficients takes the value t at every large root. The numbers t that have
such a polynomial form a subfield of the field of the Perron root. For Pisot type, the Perron root
is the only large root, and the subfield is the whole field. In most other cases it is the field of
the rationals.

The code tries the possible subfields, largest first, and takes a generator g of each. It uses these
names for rational polynomials:

- ``perron_minpoly`` is the minimal polynomial of the Perron root;
- ``minimal`` is the minimal polynomial of g;
- ``expression`` writes g in terms of the Perron root: its value at the Perron root is g.

See ``docs/mathematics/diffraction.rst``.
"""

from collections.abc import Iterator
from functools import partial, reduce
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
    - ``polynomial`` is a rational polynomial r whose value at every large root is ``field.gen()``.
      Moreover, if q is the minimal polynomial of ``field.gen()``, then P divides q(r(x)). For a
      quadratic field, ``field.gen()`` is a square root, and may differ from the generator g with
      which the search found the field.
    - ``pisot_number`` is ``None`` unless the Perron root is irrational and lies in the field. In
      that case, write the Perron root as b^n, with b > 1 in the field and the integer n as large as
      possible. Then ``pisot_number`` is b.
    """

    field: Any
    polynomial: Any
    pisot_number: Any = None


def _at_perron_root(perron_minpoly: Any, expression: Any, bits: int) -> Any:
    """Return a ball for the value of the polynomial ``expression`` at the Perron root."""
    return expression(complex_roots(perron_minpoly, bits).large[0])


def _least_root(perron_minpoly: Any) -> tuple[Any, Any]:
    """
    Find the least number b > 1 in the field of the Perron root such that the Perron root is a power
    of b.

    The Perron root must be a Pisot number. The code finds b by extracting p-th roots in the field,
    for primes p, as long as this is possible. Return the minimal polynomial of b, and the
    polynomial whose value at the Perron root is b.
    """
    modulus = pari(perron_minpoly.change_variable_name("y"))
    expression, size = POLYNOMIALS.gen(), complex_roots(perron_minpoly).large[0].real().log().mid()
    for p in primes(2 + int(size / QQ(_LEAST_PISOT).n().log())):
        while roots := modulus.nfroots(
            pari("'x") ** p - pari(expression.change_variable_name("y"))
        ):
            expression = POLYNOMIALS(list(map(QQ, roots[0].lift().Vecrev())))
            expression *= 1 if _at_perron_root(perron_minpoly, expression, 64).real() > 0 else -1
    return POLYNOMIALS(pari(expression).Mod(perron_minpoly).charpoly()), expression


def _subfields(perron_minpoly: Any, degree: int) -> Iterator[tuple[Any, Any]]:
    """
    Yield the pair ``(minimal, expression)`` for a generator of each subfield of a given degree.
    """
    if degree == perron_minpoly.degree():
        yield _least_root(perron_minpoly)
        return
    for minimal, expression in pari(perron_minpoly).nfsubfields(degree):
        reduced, old_root = minimal.polredabs(1)
        new_root = POLYNOMIALS(old_root.modreverse().lift())
        yield POLYNOMIALS(reduced), new_root(POLYNOMIALS(expression)) % perron_minpoly


def _equals_generator(
    minimal: Any, perron_minpoly: Any, expression: Any, factor: Any, candidate: Any
) -> bool:
    """
    Return whether the polynomial ``candidate`` takes the value g at every large root of ``factor``.

    Here ``factor`` is an irreducible factor of P. The first three arguments describe the generator
    g, as the module docstring explains.

    The caller guarantees that the values of ``candidate`` at the roots of ``factor`` are conjugates
    of g. So such a value is proved equal to g if both lie in a ball that contains only one
    conjugate.
    """
    for doublings in count():
        bits = 64 << doublings
        with uninterrupted():
            value = _at_perron_root(perron_minpoly, expression, bits)
            values = [value.parent()(candidate(x)) for x in complex_roots(factor, bits).large]
        if not all(map(value.overlaps, values)):
            return False
        if all(isolates(minimal, value.union(x)) for x in values):
            break
    return True


def _common_root(lengths: Lengths, minimal: Any, expression: Any) -> Any:
    """
    Return a rational polynomial r that equals a given generator at every large root, or ``None``.

    The generator is described by ``minimal`` and ``expression``. The polynomial r is found modulo
    each irreducible factor of P, and is then lifted so that P divides ``minimal(r)``.
    """
    perron_minpoly = next(iter(lengths.factors))
    root, modulus = POLYNOMIALS.zero(), POLYNOMIALS.one()
    for factor in lengths.factors:
        # Each embedding of the subfield in the field of ``factor`` gives a candidate for r.
        is_first = factor == perron_minpoly
        embeddings = [expression] if is_first else pari(minimal).nfisincl(pari(factor)) or []
        is_right = partial(_equals_generator, minimal, perron_minpoly, expression, factor)
        found = next(filter(is_right, map(POLYNOMIALS, embeddings)), None)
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
    perron_minpoly = next(iter(lengths.factors))
    # The subfield embeds in the field of each irreducible factor of P, so its degree d divides the
    # degree n of the factor. Suppose that a rational polynomial takes the value g at one root of
    # the factor. Then it takes each of the d conjugates of g at exactly n/d roots. It must take the
    # value g at all the large roots, so d is at most n divided by the number of large roots.
    common = reduce(gcd, (int(factor.degree()) for factor in lengths.factors))
    most = common > 1 and min(x.degree() // len(complex_roots(x).large) for x in lengths.factors)
    for degree in (int(d) for d in divisors(common)[:0:-1] if d <= most):
        for minimal, expression in _subfields(perron_minpoly, degree):
            if (polynomial := _common_root(lengths, minimal, expression)) is None:
                continue
            if degree == perron_minpoly.degree():
                number = fields.generator(minimal, fields.largest_root(minimal))
            else:
                number = fields.generator(minimal, _real_root(minimal, perron_minpoly, expression))
            # The generator of a quadratic field is a square root s, and not ``number``. Since
            # ``number`` is ``number[0] + number[1] * s``, solving for s gives the polynomial for s.
            if degree == 2:
                polynomial = (polynomial - number[0]) / number[1]
            return Subfield(
                number.parent(), polynomial, number if degree == perron_minpoly.degree() else None
            )
    return Subfield(QQ, POLYNOMIALS.one())


def _real_root(minimal: Any, perron_minpoly: Any, expression: Any) -> Any:
    """Return the value of ``expression`` at the Perron root, as a root of ``minimal`` in ``AA``."""

    def enclosure(balls: Any) -> Any:
        return balls(_at_perron_root(perron_minpoly, expression, balls.precision()))

    return fields.isolated_root(minimal, enclosure, True)
