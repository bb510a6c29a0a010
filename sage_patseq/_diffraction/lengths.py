"""
The linear recurrence that the lengths of the supertiles of a tower satisfy.

Write L_j for the vector of the lengths at the level j, and T for the matrix with L_(j+1) = T L_j.
From some level on, these vectors satisfy a linear recurrence whose characteristic roots are all
nonzero. A root is *large* if its modulus is at least 1, and *small* otherwise.

A real number t is an eigenvalue of the sequence if t L_j tends to 0 modulo 1. The large roots
determine which t have this property, and the small roots determine the rate of the convergence. See
``docs/mathematics/diffraction.rst``.
"""

from functools import cached_property
from math import lcm, prod
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF

from sage_patseq._diffraction.towers import Tower, summed
from sage_patseq._limits import limits, require
from sage_patseq._numbers.complex_roots import complex_roots
from sage_patseq._numbers.cyclotomic import POLYNOMIALS
from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._numbers.fields import largest_root
from sage_patseq._numbers.interrupts import uninterrupted
from sage_patseq._numbers.lattices import with_columns

# The bound in ``level_for_error`` needs a rate strictly between 1 and the largest modulus of a
# small root. It uses that modulus raised to this power.
_SLACK = QQ((15, 16))


def length_bits(tower: Tower, levels: int) -> int:
    """Return an upper bound on the bit size of the lengths of the supertiles, up to ``levels``."""
    # From one level to the next, the largest length is multiplied by at most the largest number of
    # pieces of a supertile.
    pieces = max(summed(tower.loop, [1] * tower.size))
    return max(tower.first_lengths).bit_length() + levels * (pieces - 1).bit_length()


class Lengths:
    """
    The lengths of the supertiles of a tower, and their recurrence.

    From the level ``start`` on, the lengths satisfy the recurrence with the characteristic
    polynomial ``polynomial``, and they satisfy no shorter recurrence. The degree of the polynomial
    is ``order``.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._diffraction.lengths import Lengths
        sage: from sage_patseq._diffraction.towers import Tower
        sage: chacon = fixed_point('0->0010, 1->1', None, None).labelled()
        sage: lengths = Lengths(Tower.of_substitution(chacon))
        sage: lengths.at(3r), lengths.polynomial.factor(), lengths.is_pisot()
        ([40, 1], (x - 3) * (x - 1), False)
    """

    def __init__(self, tower: Tower) -> None:
        self.tower, self._levels = tower, [tower.first_lengths]
        whole = self._minimal_polynomial()
        self.start = int(whole.valuation())
        self.polynomial = whole.shift(-self.start)
        self.order = int(self.polynomial.degree())

    def at(self, level: int) -> list[int]:
        """Return the lengths of the supertiles of a level."""
        while len(self._levels) <= level:
            self._levels.append(self.tower.above(self._levels[-1]))
        return self._levels[level]

    def _minimal_polynomial(self) -> Any:
        """Return the first linear relation between the vectors L_0, L_1, ..., as a polynomial."""
        known = min(4, limits.recurrence_order)
        while True:
            rows = list(dict.fromkeys(zip(*map(self.at, range(known + 1)))))
            if (rank := int(with_columns(rows).matrank())) <= known:
                break
            subject = "the recurrence of the lengths of the supertiles"
            require("recurrence_order", rank, subject, "terms or more")
            known = min(2 * known, limits.recurrence_order, self.tower.size)
        relation = with_columns([row[: rank + 1] for row in rows]).mattranspose().matker()[0]
        return POLYNOMIALS(list(map(QQ, relation))).monic()

    @cached_property
    def factors(self) -> dict[Any, int]:
        """
        The irreducible factors of the characteristic polynomial, with their multiplicities.

        The first key is the minimal polynomial of the Perron root.
        """
        with uninterrupted():
            found = {POLYNOMIALS(x): int(n) for x, n in self.polynomial.change_ring(ZZ).factor()}
        first = max(found, key=largest_root) if len(found) > 1 else next(iter(found))
        return {first: found[first]} | found

    @cached_property
    def small_roots(self) -> list[Any]:
        """The moduli of the roots inside the unit circle, each as often as its multiplicity."""
        roots = (complex_roots(x).small * times for x, times in self.factors.items())
        return [RBF(abs(root)) for some in roots for root in some]

    def is_pisot(self) -> bool:
        """
        Return whether the Perron root is simple, and all other roots are inside the unit circle.
        """
        return len(self.factors) == 1 and len(self.small_roots) == self.order - 1

    def combined(self, polynomial: Any, level: int) -> tuple[list[int], int]:
        """Return r(T) L_level for a rational polynomial r, as numerators and their denominator."""
        denominator = lcm(*(int(x.denominator()) for x in polynomial))
        weights = [
            int(x * denominator) for x in polynomial.padded_list(1 + max(polynomial.degree(), 0))
        ]
        vectors = [self.at(level + i) for i in range(len(weights))]
        return [sum(x * y for x, y in zip(weights, row)) for row in zip(*vectors)], denominator

    def level_for_error(self, t: Any, polynomial: Any, error: Any) -> int:
        """
        Return a level J such that the sum of |d_j| over all j >= J is at most ``error``.

        Here d_j = t L_j - r(T) L_j, where r is ``polynomial``, and |d_j| is the largest absolute
        value of an entry of d_j.

        The polynomial r must take the value t at all the large roots, counted with their
        multiplicities. Then the d_j satisfy the recurrence that has only the small roots mu_1, ...,
        mu_l. So their generating function is a polynomial of degree less than l, divided by the
        product of the 1 - mu_i z. Count the levels from ``start``, and let rho < 1 exceed every
        |mu_i|. Comparing coefficients gives::

            sum over j >= J of |d_j|  <=  rho^J * (product over i of (rho + |mu_i|)/(rho - |mu_i|))
                                                * (sum over j < l of |d_j| / rho^j).

        The bound is derived in ``docs/mathematics/diffraction.rst``.
        """
        if t.is_rational():
            return self.start
        rate = RBF(max(x.upper() for x in self.small_roots)) ** _SLACK
        total = RBF.zero()
        for i in range(len(self.small_roots)):
            lengths = self.at(self.start + i)
            numerators, denominator = self.combined(polynomial, self.start + i)
            bits = 128 + max(map(int.bit_length, numerators)) + _bit_size(t)
            point = ExactNumber(t).ball(bits).real() * denominator
            largest = max(abs(point * x - y).upper() for x, y in zip(lengths, numerators))
            total += RBF(largest.exact_rational()) / denominator / rate**i
        total *= prod((rate + x) / (rate - x) for x in self.small_roots)
        levels = (RBF(error).log() - total.log()) / rate.log()
        return self.start + max(int(levels.upper().ceil()), 0)


def _bit_size(t: Any) -> int:
    """Return the largest bit size of a rational coordinate of an element of a number field."""
    return max(int(x.height()).bit_length() for x in t.list())
