"""
Additive groups of real algebraic numbers, of the form Z[1/u] g_1 + ... + Z[1/u] g_n.

The eigenvalues of a morphic sequence always form such a group, where u is an algebraic integer. If
u is a unit, the group is a lattice. Otherwise the prime ideals that divide u occur to arbitrarily
high powers in the denominators of its elements.

The *coordinates* of a number are its rational coefficients in the powers of the generator of its
field. A lattice is stored as a PARI matrix, whose columns are the coordinates of a basis.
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
    """Return whether the nonzero algebraic integer ``first`` divides some power of ``second``."""
    return (second ** ZZ(first.norm()).nbits() / first).is_integral()


@plain_session()
def in_field(number: ExactNumber, field: Any) -> Any:
    """Return a real algebraic number as an element of ``field``, or ``None`` if it is not in it."""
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
    The group Z[1/u] g_1 + ... + Z[1/u] g_n, where u is ``inverted`` and the g_i are ``generators``.

    The parent of u is the real number field ``field``, whose degree is ``rank``. The generators
    must span this field over the rationals.

    EXAMPLES::

        sage: from sage_patseq._diffraction.group import Group
        sage: group = Group([5/24], 2/1).reduced()
        sage: group.generators, group.contains(5/96), group.contains(1/3)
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
        """Return the order of the group modulo 1, or ``None`` if that order is infinite."""
        is_finite = self.rank == self.inverted == 1
        return int(1 / self.generators[0]) if is_finite else None

    @cached_property
    def _times_inverted(self) -> Any:
        """The matrix of the multiplication by u, in the coordinates of the field."""
        return as_matrix([self.inverted * self.field.gen() ** i for i in range(self.rank)])

    @cached_property
    def _lattice(self) -> Any:
        """
        The lattice M = Z[u] g_1 + ... + Z[u] g_n.

        The group is the union of the lattices u^(-j) M over all j >= 0.
        """
        first = as_matrix(self.generators)
        return lattices.span(*(self._times_inverted**i * first for i in range(self.rank)))

    @cached_property
    def _coordinates(self) -> tuple[Any, list[list[int]]]:
        """
        Two matrices for working in the basis of ``_lattice``.

        The first converts coordinates in the field into coordinates in this basis. The second,
        given as a list of integer rows, is the multiplication by u in this basis.
        """
        inverse = self._lattice**-1
        action = (inverse * self._times_inverted * self._lattice).mattranspose()
        return inverse, [list(map(int, row)) for row in action]

    def contains(self, number: Any) -> bool:
        """
        Return whether an element of ``field`` lies in the group.

        It does exactly if multiplying it by some power of u takes it into ``_lattice``.
        """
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
        return element is not None and self.contains(element)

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
        return divides_a_power(inverted, other.inverted) and all(map(other.contains, multiples))

    def _part_with(self, denominator: Any) -> Group:
        """
        Return the subgroup generated over Z[1/u] by the elements that have a given denominator.

        These are the elements of the group whose coordinates are integer multiples of
        1/``denominator``.
        """
        grid, lattice = pari.matid(self.rank) / denominator, self._lattice
        # If any power of u takes a point of ``grid`` into the lattice, then u^steps does.
        steps = self.rank * ZZ((lattice**-1 * grid).content().denominator()).nbits()
        part = lattices.intersection(self._times_inverted**-steps * lattice, grid)
        return Group(as_numbers(part, self.field), self.inverted)

    @uninterrupted()
    def reduced(self) -> Group:
        """
        Return the same group, with few and small generators.

        The resulting generators depend only on the group, and not on how it was given.
        """
        if self.inverted == 1:
            return Group(as_numbers(self._lattice, self.field), self.inverted)

        def is_whole(part: Group) -> bool:
            return len(part._lattice) == self.rank and all(map(part.contains, self.generators))

        denominator = ZZ(self._lattice.content().denominator())
        for p in denominator.gcd(ZZ(self.inverted.norm())).prime_divisors():
            while denominator % p == 0 and is_whole(self._part_with(denominator // p)):
                denominator //= p
        group = self._part_with(denominator)
        # Drop the redundant generators. The first generator is rational, and is always kept.
        for generator in group.generators[:0:-1]:
            others = [x for x in group.generators if x != generator]
            if is_whole(smaller := Group(others, self.inverted)):
                group = smaller
        return group
