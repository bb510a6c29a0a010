"""
Decimal approximations of exact numbers, for display.

The coordinates of a number in its field can be huge and nearly cancel, so that no fixed precision
is enough even for its sign. The number is therefore enclosed in balls of increasing precision,
until its leading digits are known.
"""

from collections.abc import Sequence
from decimal import Decimal
from itertools import count
from typing import Any

import numpy as np
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer import Integer
from sage.rings.rational import Rational

from sage_patseq._numbers.cyclotomic import conjugate, order_of
from sage_patseq._numbers.interrupts import list_uninterrupted, uninterrupted
from sage_patseq._sage import plain_session

# The number of significant decimal digits that are shown.
_DIGITS = 6
# The number of significant bits that must be known before a ball is rounded.
_BITS = 50


def _enclosure(number: Any, bits: int) -> Any:
    """
    Return a ball around ``number`` that has at least ``_BITS`` correct significant bits.

    The search starts at a precision of ``bits`` bits.
    """
    for doublings in count():
        with uninterrupted():
            ball = ComplexBallField(bits << doublings)(number)
        if ball.accuracy() >= _BITS:
            break
    return ball


def floats(numbers: Sequence[Any]) -> np.ndarray:
    """Return exact numbers, or the centres of balls, as complex floats."""

    def nearest(number: Any) -> complex:
        if isinstance(number, Integer | Rational):
            return complex(number)
        return complex((number if hasattr(number, "mid") else _enclosure(number, 64)).mid())

    return np.array(list_uninterrupted(map(nearest, numbers)))


def _is_on_axis(number: Any, ball: Any, sign: int) -> bool:
    """
    Return whether ``number`` is proved to be real (``sign`` 1) or imaginary (``sign`` -1).

    The argument ``ball`` is a ball around the number.
    """
    if order_of(number.parent()):
        return number == sign * conjugate(number)
    with plain_session():
        minimal = number.minpoly()
    if minimal(sign * minimal.parent().gen()).monic() != minimal:
        return False
    # The number and ``sign`` times its conjugate are both roots of the minimal polynomial. They are
    # equal if the polynomial is injective on a ball that contains both, which is the case if its
    # derivative stays in a half plane there.
    return not minimal.derivative()(ball.union(sign * ball.conjugate())).contains_zero()


def _rounded(ball: Any) -> str:
    """Return the leading digits of a real ball, which may lie outside the range of floats."""
    digits, exponent = f"{Decimal(ball.mid().str(digits=20)):.{_DIGITS - 1}e}".split("e")
    if -4 <= int(exponent) < _DIGITS:
        return f"{float(f'{digits}e{exponent}'):.{_DIGITS}g}"
    return f"{digits.rstrip('0').rstrip('.')}e{int(exponent)}"


def decimal(number: Any) -> str:
    """
    Return ``number`` as a string, with six significant digits of its real and imaginary parts.

    A part that is exactly 0 is left out.

    EXAMPLES::

        sage: from sage_patseq._numbers.decimals import decimal
        sage: z = CyclotomicField(5).gen()
        sage: decimal(z), decimal(z - z^4), decimal((z + z^4)^2001)
        ('0.309017 + 0.951057*I', '1.90211*I', '6.54232e-419')
    """
    if not number:
        return "0"
    for doublings in count():
        ball = _enclosure(number, 128 << doublings)
        parts = ((ball.real(), -1, ""), (ball.imag(), 1, "*I"))
        terms = [
            (part, unit)
            for part, sign, unit in parts
            if not (part.is_zero() or (part.contains_zero() and _is_on_axis(number, ball, sign)))
        ]
        if all(part.accuracy() >= _BITS for part, _ in terms):
            break
    return " + ".join(_rounded(part) + unit for part, unit in terms).replace("+ -", "- ")


def decimal_in_latex(text: str) -> str:
    """Convert a string that :func:`decimal` has returned to LaTeX."""
    terms = []
    for term in text.split():
        digits, _, exponent = term.removesuffix("*I").partition("e")
        power = rf" \cdot 10^{{{exponent}}}" if exponent else ""
        terms.append(digits + power + r"\,i" * term.endswith("*I"))
    return " ".join(terms)
