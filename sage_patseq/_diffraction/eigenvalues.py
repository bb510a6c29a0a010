"""
The eigenvalues of a tower: the real t for which t L_j tends to 0 modulo 1.

Such a number t lies in the field of ``subfield``, where a polynomial r stands for it. The vectors
t L_j and r(T) L_j differ by terms that tend to 0. So t is an eigenvalue exactly if r(T) L_j is
integral from some level on. For each level, the t that are integral at that level form a lattice,
and the eigenvalues are the union of these lattices.
"""

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import count
from math import gcd, lcm
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_patseq._diffraction.group import Group, as_numbers, divides_a_power
from sage_patseq._diffraction.lengths import Lengths
from sage_patseq._diffraction.subfield import subfield_of
from sage_patseq._diffraction.towers import Tower
from sage_patseq._numbers import lattices
from sage_patseq._numbers.cyclotomic import POLYNOMIALS
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted
from sage_patseq._progress import tracked
from sage_patseq._sage import plain_session


def integral_lattice(columns: list[list[int]], denominator: int) -> Any:
    """Return the lattice of the combinations of some rational columns that are integral."""
    return lattices.dual(lattices.with_columns(list(set(zip(*columns))))) * denominator


class Eigenvalues:
    """
    The eigenvalues of a tower, which lie in ``field``.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._diffraction.eigenvalues import Eigenvalues
        sage: from sage_patseq._diffraction.towers import tower_of
        sage: tower = tower_of(fixed_point('0->0001, 1->01', None, None).labelled())
        sage: group = Eigenvalues(tower).group()
        sage: group.generators, group.inverted
        ([1, sqrt2], 2)
    """

    def __init__(self, tower: Tower) -> None:
        self.tower, self.lengths = tower, Lengths(tower)
        self.field, self._generator, self._pisot_number = subfield_of(self.lengths)
        self.rank = int(self.field.degree())

    @cached_property
    def _powers(self) -> list[Any]:
        """The polynomials that stand for the powers of the generator of the field."""
        modulus = self.lengths.polynomial
        return list_uninterrupted(self._generator**i % modulus for i in range(self.rank))

    def polynomial(self, t: Any) -> Any:
        """Return the polynomial that stands for a number of the field."""
        with uninterrupted():
            return sum(x * power for x, power in zip(t.list(), self._powers))

    def first_level(self, t: Any) -> int | None:
        """Return the first level at which r(T) L_j is integral, if t is an eigenvalue."""
        start, order = self.lengths.start, self.lengths.order
        vector = self.lengths.combined(self.polynomial(t), start)
        steps = lattices.first_integral_step(*vector, self.tower.above, order)
        return None if steps is None else start + steps

    def columns(self, level: int) -> tuple[list[list[int]], int]:
        """Return r(T) L_level for each power of the generator, with a common denominator."""
        vectors = [self.lengths.combined(power, level) for power in self._powers]
        common = lcm(*(denominator for _, denominator in vectors))
        return [[x * (common // d) for x in vector] for vector, d in vectors], common

    def _coefficients(self) -> Iterator[Any]:
        """Yield the lower coefficients of the minimal polynomials of the large roots."""
        ring = PolynomialRing(self.field, "x")
        for factor in self.lengths.factors:
            if self.rank > 1:
                factor = ring(factor).gcd(ring(self._generator % factor) - self.field.gen())
            yield from (self.field(x) for x in factor.monic().list()[:-1] if x)

    def _common_divisor(self) -> Any:
        """
        Return an algebraic integer whose prime ideals may occur in denominators to any power.

        These are the prime ideals that divide all the numbers of :meth:`_coefficients`.
        """
        numbers = list_uninterrupted(self._coefficients())
        norm = gcd(*(int(x.norm()) for x in numbers))
        if self.rank == 1 or norm == 1:
            return self.field(norm)
        for x in numbers:
            if all(divides_a_power(x, other) for other in numbers):
                return x
        # The class number only suggests an exponent. PARI finds a generator of this power.
        classes = pari(self.field.polynomial().change_variable_name("y")).bnfinit(1)
        ideals = (classes.idealhnf(pari(x.polynomial("y"))) for x in numbers)
        power = classes.idealpow(reduce(classes.idealadd, ideals), classes.bnf_get_no())
        generator = classes.nfbasistoalg(classes.bnfisprincipal(power, 3)[1]).lift()
        return self.field(POLYNOMIALS(list(map(QQ, generator.Vecrev()))))

    def _plainest_divisor(self) -> Any:
        """Return an integer or the Pisot number, if either has the right prime ideals."""
        divisor = self._common_divisor()
        for x in (self.field(ZZ(divisor.norm()).radical()), self._pisot_number):
            if x is not None and divides_a_power(x, divisor) and divides_a_power(divisor, x):
                return x
        return divisor

    def _saturated_lattice(self, divisor: Any) -> Any:
        """
        Return a lattice of eigenvalues from which all others come by dividing.

        The group modulo such a lattice is divisible. The elements that a prime p kills then form a
        space. Its dimension is the multiplicity of the root 0 in the characteristic polynomial of
        ``divisor``, modulo p. For any other lattice, the space is larger for some p.
        """
        start, order = self.lengths.start, self.lengths.order
        conjugates = pari(divisor.charpoly("x"))
        lattice = integral_lattice(*self.columns(start))
        for level in tracked(count(start + order, order), "eigenvalues"):
            with uninterrupted():
                later = integral_lattice(*self.columns(level))
                inclusion = later**-1 * lattice
                if all(
                    self.rank - inclusion.Mod(p).matrank()
                    == conjugates.Mod(p).lift().valuation("x")
                    for p in ZZ(inclusion.matdet()).prime_divisors()
                ):
                    break
            lattice = later
        return lattice

    @plain_session()
    def group(self) -> Group:
        """Return the group of all the eigenvalues."""
        inverted = divisor = self._plainest_divisor()
        basis = as_numbers(self._saturated_lattice(divisor), self.field)
        for _ in tracked(count(), "eigenvalues"):  # some power of the divisor preserves the group
            if all(self.first_level(inverted * x) is not None for x in basis):
                break
            with uninterrupted():
                inverted *= divisor
        return Group(basis, inverted).reduced()
