"""
Accurate coercion of an answer to Sage's floating-point fields.

An *answer* is an exact number as the package returns it; see ``answers.py``. In a comparison such
as ``0.5 < x``, Sage does not call the comparison methods of the answer ``x``. Instead it coerces
``x`` to a float, by evaluating ``x.polynomial()`` at the complex value of the generator of the
field, with no extra precision.

If the coefficients of this polynomial are huge and nearly cancel, the result may consist of nothing
but rounding errors. This happens in practice: for a correlation gamma(m), the coefficients can be
as large as m, although gamma(m) itself is bounded.

For this reason ``x.polynomial()`` returns an instance of :class:`Coordinates`. This is an ordinary
Sage polynomial, except that its value at the generator is computed accurately from ``x``.
"""

from typing import Any

from sage.rings.abc import ComplexDoubleField, ComplexField
from sage.rings.polynomial.polynomial_rational_flint import Polynomial_rational_flint
from sage.rings.qqbar import AA, QQbar
from sage.rings.real_lazy import CLF, LazyFieldElement
from sage.rings.real_mpfr import RR

from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._sage import plain_session


class _LazyValue(LazyFieldElement):
    """
    An element of Sage's lazy complex field ``CLF`` that converts to a float accurately.

    An element of ``CLF`` is a formula, which Sage evaluates when a precision is chosen. The
    argument ``formula`` is Sage's own formula for the exact ``number``.

    A conversion to a complex float is computed from ``number``. A conversion to any other ring
    evaluates ``formula``.
    """

    def __init__(self, formula: Any, number: Any) -> None:
        super().__init__(CLF)
        self._formula, self._number = formula, number

    def eval(self, ring: Any) -> Any:
        if isinstance(ring, ComplexField | ComplexDoubleField):
            return ring(*ExactNumber(self._number).parts(ring.precision()))
        return self._formula.eval(ring)

    def depth(self) -> int:
        return self._formula.depth()

    def __reduce__(self) -> Any:
        return self._formula.__reduce__()


def refined_away_from_zero(value: Any, number: Any) -> Any:
    """
    Refine the interval that Sage stores for ``value`` until it excludes 0, and return ``value``.

    The argument ``number`` is an element of a number field, and ``value`` is the same number in
    ``AA`` or ``QQbar``. As long as the interval contains 0, Sage may convert ``value`` to a float
    of the wrong sign. A rational number needs no refinement.
    """
    if not number.is_rational():
        size = sum(map(abs, ExactNumber(number).parts(1)))
        with plain_session():
            value.interval_diameter(RR(min(size, 1)) / 4)
    return value


class Coordinates(Polynomial_rational_flint):
    """
    The polynomial that expresses an irrational ``number`` in the generator of its embedded field.

    Evaluating it at the complex value of the generator gives an accurate result.

    EXAMPLES::

        sage: from sage_patseq._numbers.answers import answer
        sage: z = CyclotomicField(5).gen()
        sage: x = answer(z + z^4)^200
        sage: CC(x), 0.0 < x < 1e-40
        (1.59393992878911e-42, True)
    """

    def __init__(self, polynomial: Any, number: Any) -> None:
        super().__init__(polynomial.parent(), polynomial)
        self._number = number

    def __call__(self, *args: Any, **kwds: Any) -> Any:
        value = super().__call__(*args, **kwds)
        embedding = self._number.parent().coerce_embedding()
        if len(args) != 1 or args[0] is not embedding.gen_image():
            return value
        if value.parent() is CLF:
            return _LazyValue(value, self._number)
        return (
            refined_away_from_zero(value, self._number) if value.parent() in (AA, QQbar) else value
        )
