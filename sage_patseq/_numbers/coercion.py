"""
An answer on its way into one of Sage's fields of floats.

In ``0.5 < x``, Sage's float does not ask ``x``. It coerces ``x`` to a float, by evaluating
``x.polynomial()`` at the image of the generator, with no spare bits. The coordinates of a
correlation can be as large as its shift, so that nothing but rounding errors may be left. The
polynomial of an answer therefore knows its value at that one point, and is Sage's in all else.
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
    """One of Sage's lazy formulas, whose floats are read off the exact number instead."""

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


def sharpened(value: Any, number: Any) -> Any:
    """
    Return ``value``, which is ``number`` in ``AA`` or ``QQbar``, with 0 outside its interval.

    While the interval holds 0, Sage may read a float of the wrong sign off it.
    """
    if not number.is_rational():
        size = sum(map(abs, ExactNumber(number).parts(1)))
        with plain_session():
            value.interval_diameter(RR(min(size, 1)) / 4)
    return value


class Coordinates(Polynomial_rational_flint):
    """
    The polynomial that gives an irrational number from the generator of its embedded field.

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
        return sharpened(value, self._number) if value.parent() in (AA, QQbar) else value
