"""The group that the method ``eigenvalues`` of a sequence returns."""

from __future__ import annotations

from typing import Any

from sage.misc.latex import latex
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from sage_patseq._diffraction.group import Group, as_matrix
from sage_patseq._numbers import fields
from sage_patseq._numbers.answers import answer
from sage_patseq._numbers.cyclotomic import POLYNOMIALS
from sage_patseq._numbers.decimals import decimal
from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._sequences import stored_fields
from sage_patseq._sequences.arguments import as_real_point
from sage_patseq._sequences.results.formulas import Formula, Notation
from sage_patseq._storage import Fields, Stored


class EigenvalueGroup(Stored, SageObject):
    r"""
    The group of the real `t` for which `e^{2 \pi i t}` is an eigenvalue of the shift map.

    The method ``eigenvalues`` of a sequence returns this group, for the shift map on the closure of
    the orbit of that sequence. The group contains the integers, and every point at which the
    spectral measure of the sequence has an atom.

    The group has the form `\mathbb{Z}[1/u] g_1 + \cdots + \mathbb{Z}[1/u] g_n`, for real algebraic
    numbers `g_i` and an algebraic integer `u`. The method :meth:`gens` returns the `g_i`, and the
    method :meth:`inverted` returns `u`.

    The test ``t in G`` is exact. It accepts a rational or a real algebraic number ``t``, and raises
    a ``TypeError`` for a float. Two groups are equal if they have the same elements, and ``G <= H``
    tests whether ``G`` is a subgroup of ``H``.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence
        sage: G = MorphicSequence('0->0001, 1->01').eigenvalues(); G
        Z[1/2] + Z[1/2]*sqrt2
        sage: 1/64 in G, AA(2).sqrt()/8 in G, 1/3 in G
        (True, True, False)
        sage: MorphicSequence('0->01, 1->10').eigenvalues() <= G
        True
        sage: MorphicSequence('0->00011, 1->0').eigenvalues()
        Z[1/u], where u = (sqrt17 + 3)/2

    TESTS::

        sage: TestSuite(G).run(skip='_test_category')
        sage: 0.25 in G
        Traceback (most recent call last):
        ...
        TypeError: the point t must be a rational number or a real algebraic number, not
        0.250000000000000; write it exactly, as in QQ((1, 4)) or (AA(5).sqrt() - 1)/2
    """

    _kind, _version = "EigenvalueGroup", 4

    def __init__(self, group: Group) -> None:
        self._group = group

    def __contains__(self, t: Any) -> bool:
        return ExactNumber(as_real_point(t)) in self._group

    def rank(self) -> Any:
        r"""
        Return the dimension of the vector space that the group spans over the rationals.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence, morphic_sequences
            sage: PatternSequence('1').eigenvalues().rank()
            1
            sage: morphic_sequences.Tribonacci().eigenvalues().rank()
            3
        """
        return Integer(self._group.rank)

    def is_trivial(self) -> bool:
        r"""
        Return whether the group is `\mathbb{Z}`, so that the shift map has no eigenvalue except 1.

        In that case the shift map is called weakly mixing.

        EXAMPLES::

            sage: from sage_patseq import morphic_sequences
            sage: morphic_sequences.Chacon().eigenvalues().is_trivial()
            True
            sage: morphic_sequences.Fibonacci().eigenvalues().is_trivial()
            False
        """
        return self._group.finite_order() == 1

    def gens(self) -> tuple[Any, ...]:
        r"""
        Return the generators `g_1, \ldots, g_n` of the group as a module over `\mathbb{Z}[1/u]`.

        Here `u` is the algebraic integer that the method :meth:`inverted` returns.

        EXAMPLES::

            sage: from sage_patseq import morphic_sequences
            sage: morphic_sequences.Fibonacci().eigenvalues().gens()
            (1, 1/2*sqrt5 + 1/2)
        """
        return answer(tuple(self._group.generators))

    def inverted(self) -> Any:
        r"""
        Return the algebraic integer `u` whose powers occur as denominators in the group.

        The group is `\mathbb{Z}[1/u] g_1 + \cdots + \mathbb{Z}[1/u] g_n`, where the `g_i` are
        returned by :meth:`gens`. We have `u = 1` exactly if the group is finitely generated.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: G = (PatternSequence('1', k=3) + PatternSequence('2', k=3)).eigenvalues(); G
            (1/2)*Z[1/3]
            sage: G.gens(), G.inverted()
            ((1/2,), 3)
        """
        return answer(self._group.inverted)

    def __le__(self, other: object) -> bool:
        if not isinstance(other, EigenvalueGroup):
            return NotImplemented
        return self._group.is_inside(other._group)

    def __lt__(self, other: object) -> bool:
        if not isinstance(other, EigenvalueGroup):
            return NotImplemented
        return self <= other and not other <= self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EigenvalueGroup) and self <= other <= self

    def __hash__(self) -> int:
        return hash((self._group.rank, self._group.finite_order()))

    def _formula(self) -> Formula:
        """
        Return the formula of the group.

        The formula may mention ``theta``, the generator of the number field. The caller adds the
        definition of ``theta``.
        """
        return Notation().group(self._group.generators, self._group.inverted)

    def _repr_(self) -> str:
        text, field = self._formula().text, self._group.field
        if field.degree() <= 2:
            return text
        word = "and" if "where" in text else "where"
        root = f"the root of {field.polynomial()} at about {decimal(field.gen())}"
        return f"{text}, {word} {field.gen()} is {root}"

    def _latex_(self) -> str:
        tex, field = self._formula().tex, self._group.field
        if field.degree() <= 2:
            return tex
        equation = latex(POLYNOMIALS(field.polynomial().list()).change_variable_name("theta"))
        return rf"{tex},\quad {equation} = 0,\quad \theta \approx {decimal(field.gen())}"

    def _data(self) -> dict[str, Any]:
        return stored_fields.data([self._group.inverted, *self._group.generators])

    @classmethod
    def _from_data(cls, stored: Fields) -> EigenvalueGroup:
        numbers = stored_fields.values(stored)
        if len(numbers) < 2 or not fields.is_real(field := numbers[0].parent()):
            raise stored.error("values", "contain at least two numbers, all of them real")
        inverted, *generators = map(field.fraction_field(), numbers)
        products = [x * inverted**i for x in generators for i in range(field.degree())]
        if not (inverted and inverted.is_integral()):
            raise stored.error("values", "begin with an algebraic integer that is not 0")
        if as_matrix(products).matrank() < field.degree():
            raise stored.error("values", "span the field")
        return cls(Group(generators, inverted))
