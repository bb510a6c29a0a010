"""
The group of the eigenvalues of a uniformly recurrent morphic sequence, computed from its tower.

Let L_j be the vector of the lengths of the supertiles of level j, and T the integer matrix with
L_(j+1) = T L_j. By the criterion of Host [Hos1986]_, a real number t is an eigenvalue exactly if t
L_j tends to 0 modulo 1.

We use the algebraic form of this criterion, due to Ferenczi, Mauduit and Nogueira [FMN1996]_. Every
eigenvalue lies in the number field that the module ``subfield`` finds. For each t in this field,
there is a rational polynomial r that takes the value t at every root of modulus at least 1 of the
recurrence of the lengths. (At a multiple root, r - t must vanish with the same multiplicity.) We
say that r *represents* t. The difference t L_j - r(T) L_j then involves only the roots inside the
unit circle, and tends to 0. So t is an eigenvalue exactly if r(T) L_j is an integer vector from
some level j on.

For a fixed j, the t for which r(T) L_j is an integer vector form a lattice G_j. The group G of the
eigenvalues is the increasing union of these lattices. It has the form Z[1/u] G_j, for a large
enough j and an algebraic integer u. The prime ideals that divide u are called *inverted*: they are
the ideals that occur to arbitrarily high powers in the denominators of eigenvalues.

The proofs are in ``docs/mathematics/diffraction.rst``.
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
    """
    Return the lattice of the rational vectors c for which the sum of c_i v_i is an integer vector.

    Here v_i is ``columns[i]`` divided by ``denominator``. The lattice is returned as a PARI matrix,
    whose columns are a basis.
    """
    return lattices.dual(lattices.with_columns(list(set(zip(*columns))))) * denominator


class Eigenvalues:
    """
    The eigenvalues of the sequence that has a given tower.

    They lie in the number field ``field``, whose degree is ``rank``. The attribute ``lengths`` has
    the recurrence of the lengths of the supertiles.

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
        """The polynomials that represent the powers of the generator of the field."""
        modulus = self.lengths.polynomial
        return list_uninterrupted(self._generator**i % modulus for i in range(self.rank))

    def polynomial(self, t: Any) -> Any:
        """Return the rational polynomial r that represents the element t of the field."""
        with uninterrupted():
            return sum(x * power for x, power in zip(t.list(), self._powers))

    def first_level(self, t: Any) -> int | None:
        """
        Return the first level j >= ``lengths.start`` at which r(T) L_j is an integer vector.

        Here r represents t. Return ``None`` if there is no such level, that is, if t is not an
        eigenvalue.
        """
        start, order = self.lengths.start, self.lengths.order
        vector = self.lengths.combined(self.polynomial(t), start)
        steps = lattices.first_integral_step(*vector, self.tower.above, order)
        return None if steps is None else start + steps

    def columns(self, level: int) -> tuple[list[list[int]], int]:
        """
        Return the vectors r(T) L_level, where r represents each power of the generator in turn.

        They are returned as a list of integer vectors and their common denominator.
        """
        vectors = [self.lengths.combined(power, level) for power in self._powers]
        common = lcm(*(denominator for _, denominator in vectors))
        return [[x * (common // d) for x in vector] for vector, d in vectors], common

    def _coefficients(self) -> Iterator[Any]:
        """
        Yield the coefficients of the minimal polynomials, over ``field``, of the large roots.

        A root of the recurrence is large if its modulus is at least 1. The leading coefficients and
        the zero coefficients are left out.
        """
        ring = PolynomialRing(self.field, "x")
        for factor in self.lengths.factors:
            if self.rank > 1:
                factor = ring(factor).gcd(ring(self._generator % factor) - self.field.gen())
            yield from (self.field(x) for x in factor.monic().list()[:-1] if x)

    def _common_divisor(self) -> Any:
        """
        Return an algebraic integer whose prime ideal factors are exactly the inverted ideals.

        A prime ideal is inverted if it divides every number that :meth:`_coefficients` yields.
        """
        numbers = list_uninterrupted(self._coefficients())
        norm = gcd(*(int(x.norm()) for x in numbers))
        if self.rank == 1 or norm == 1:
            return self.field(norm)
        for x in numbers:
            if all(divides_a_power(x, other) for other in numbers):
                return x
        # Take the ideal that all the numbers generate. Raised to the class number, it becomes
        # principal, and PARI finds a generator. The class number is not certified, but it serves
        # only as an exponent.
        classes = pari(self.field.polynomial().change_variable_name("y")).bnfinit(1)
        ideals = (classes.idealhnf(pari(x.polynomial("y"))) for x in numbers)
        power = classes.idealpow(reduce(classes.idealadd, ideals), classes.bnf_get_no())
        generator = classes.nfbasistoalg(classes.bnfisprincipal(power, 3)[1]).lift()
        return self.field(POLYNOMIALS(list(map(QQ, generator.Vecrev()))))

    def _plainest_divisor(self) -> Any:
        """
        Return a number with the same prime ideal factors as :meth:`_common_divisor`, but simpler.

        The first choice is a squarefree integer, and the second is the Pisot number of the field.
        If neither has these prime ideal factors, the common divisor itself is returned.
        """
        divisor = self._common_divisor()
        for x in (self.field(ZZ(divisor.norm()).radical()), self._pisot_number):
            if x is not None and divides_a_power(x, divisor) and divides_a_power(divisor, x):
                return x
        return divisor

    def _saturated_lattice(self, divisor: Any) -> Any:
        """
        Return a lattice G_j that agrees with the group G at every prime ideal that is not inverted.

        This means that each eigenvalue lies in G_j up to a denominator made of inverted ideals. The
        prime ideal factors of ``divisor`` must be exactly the inverted ideals.

        The lattice G_j has this property exactly if G/G_j is a divisible group. Divisibility can be
        tested one prime p at a time, in three steps.

        1. Let s_p be the multiplicity of the root 0 in the characteristic polynomial of ``divisor``
           modulo p. The solutions of p x = 0 in G/G_j form a vector space over GF(p), of dimension
           at least s_p. The group is divisible exactly if this dimension equals s_p for every p.
        2. Let d be the order of the recurrence. All the solutions of p x = 0 lie in G_(j+d)/G_j. So
           their dimension is the corank modulo p of the matrix of the inclusion of G_j in G_(j+d).
        3. If p does not divide the determinant of this matrix, the corank is 0, and so s_p is 0
           too. Only the prime factors of the determinant remain to be tested.

        The code raises j until the corank equals s_p for each of these primes.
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
        # Find a power u of the divisor that maps the lattice into G. Then G is Z[1/u] times the
        # lattice.
        for _ in tracked(count(), "eigenvalues"):
            if all(self.first_level(inverted * x) is not None for x in basis):
                break
            with uninterrupted():
                inverted *= divisor
        return Group(basis, inverted).reduced()
