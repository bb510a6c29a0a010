"""
Groups of real algebraic numbers of the form Z[1/u] g_1 + ... + Z[1/u] g_n.

Every group of eigenvalues has this form, for an algebraic integer u. The group is a lattice if u
is a unit. Otherwise it is divisible by the prime ideals that divide u.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_patseq._numbers import lattices
from sage_patseq._numbers.cyclotomic import POLYNOMIALS
from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted
from sage_patseq._sage import plain_session


def as_matrix(numbers: Sequence[Any]) -> Any:
    """Return the PARI matrix whose columns are the coordinates of some numbers of one field."""
    return lattices.with_columns([number.list() for number in numbers])


def as_numbers(matrix: Any, field: Any) -> list[Any]:
    """Return the numbers whose coordinates are the columns of a PARI matrix."""
    columns = (list(map(QQ, column)) for column in matrix)
    return [column[0] if field is QQ else field(column) for column in columns]


@uninterrupted()
def divides_a_power(first: Any, second: Any) -> bool:
    """Return whether one algebraic integer, which is not 0, divides some power of another."""
    return (second ** ZZ(first.norm()).nbits() / first).is_integral()


@plain_session()
def in_field(number: ExactNumber, field: Any) -> Any:
    """Return a real algebraic number as an element of a field, or ``None`` if it lies outside."""
    if number.value.parent() is field or number.element.parent() is QQ:
        return field(number.value if number.value.parent() is field else number.element)
    minimal = number.minimal_polynomial
    if field.degree() % minimal.degree():
        return None
    roots = pari(field.polynomial().change_variable_name("y")).nfroots(pari(minimal))
    images = list_uninterrupted(
        POLYNOMIALS(list(map(QQ, x.lift().Vecrev())))(field.gen()) for x in roots
    )
    return next((field(x) for x in images if ExactNumber(x) == number), None)


class Group:
    """
    The module over Z[1/``inverted``] that some ``generators`` span in a real number field.

    The generators must span the field over the rationals.

    EXAMPLES::

        sage: from sage_patseq._diffraction.group import Group
        sage: group = Group([5/24], 2/1).reduced()
        sage: group.generators, group.holds(5/96), group.holds(1/3)
        ([5/3], True, False)
    """

    def __init__(self, generators: Sequence[Any], inverted: Any) -> None:
        self.generators, self.inverted, self.field = list(generators), inverted, inverted.parent()
        self.rank = int(self.field.degree())

    @classmethod
    def of_rationals(cls, denominator: int, inverted: int = 1) -> Group:
        """Return the group (1/``denominator``) Z[1/``inverted``]."""
        return cls([QQ((1, denominator))], QQ(ZZ(inverted).radical())).reduced()

    def finite_order(self) -> int | None:
        """Return the number of its elements modulo 1, or ``None`` if there are infinitely many."""
        is_finite = self.rank == self.inverted == 1
        return int(1 / self.generators[0]) if is_finite else None

    @cached_property
    def _times_inverted(self) -> Any:
        """The matrix of the multiplication by ``inverted``."""
        return as_matrix([self.inverted * self.field.gen() ** i for i in range(self.rank)])

    @cached_property
    def _lattice(self) -> Any:
        """The module over Z[``inverted``] that the generators span."""
        first = as_matrix(self.generators)
        return lattices.span(*(self._times_inverted**i * first for i in range(self.rank)))

    @cached_property
    def _coordinates(self) -> tuple[Any, list[list[int]]]:
        """The map to the coordinates in that lattice, and the rows of ``inverted`` in them."""
        inverse = self._lattice**-1
        action = (inverse * self._times_inverted * self._lattice).mattranspose()
        return inverse, [list(map(int, row)) for row in action]

    def holds(self, number: Any) -> bool:
        """Return whether the group holds a number of its field."""
        with uninterrupted():
            inverse, rows = self._coordinates
            column = (inverse * as_matrix([number]))[0]
            denominator = column.content().denominator()
            numerators = list(map(int, column * denominator))

        def step(vector: list[int]) -> list[int]:
            return [sum(x * y for x, y in zip(row, vector)) for row in rows]

        found = lattices.first_integral_step(numerators, int(denominator), step, self.rank)
        return found is not None

    def __contains__(self, number: ExactNumber) -> bool:
        element = in_field(number, self.field)
        return element is not None and self.holds(element)

    def is_inside(self, other: Group) -> bool:
        """Return whether this group is a subgroup of another."""
        inverted, *generators = (
            in_field(ExactNumber(x), other.field) for x in (self.inverted, *self.generators)
        )
        if any(x is None for x in (inverted, *generators)):
            return False
        multiples = list_uninterrupted(
            x * inverted**i for x in generators for i in range(self.rank)
        )
        return divides_a_power(inverted, other.inverted) and all(map(other.holds, multiples))

    def _part_with(self, denominator: Any) -> Group:
        """Return the group that the elements whose coordinates have a given denominator span."""
        grid, lattice = pari.matid(self.rank) / denominator, self._lattice
        # Multiplying a point of the grid so often takes it to the lattice, if anything does.
        steps = self.rank * ZZ((lattice**-1 * grid).content().denominator()).nbits()
        part = lattices.intersection(self._times_inverted**-steps * lattice, grid)
        return Group(as_numbers(part, self.field), self.inverted)

    @uninterrupted()
    def reduced(self) -> Group:
        """Return the same group, with few and small generators that depend on the group alone."""
        if self.inverted == 1:
            return Group(as_numbers(self._lattice, self.field), self.inverted)

        def is_whole(part: Group) -> bool:
            return len(part._lattice) == self.rank and all(map(part.holds, self.generators))

        denominator = ZZ(self._lattice.content().denominator())
        for p in denominator.gcd(ZZ(self.inverted.norm())).prime_divisors():
            while denominator % p == 0 and is_whole(self._part_with(denominator // p)):
                denominator //= p
        group = self._part_with(denominator)
        for generator in group.generators[:0:-1]:  # the first is rational, and always stays
            others = [x for x in group.generators if x != generator]
            if is_whole(smaller := Group(others, self.inverted)):
                group = smaller
        return group
