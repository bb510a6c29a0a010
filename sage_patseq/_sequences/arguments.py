"""Checks on the arguments that methods in several modules have in common."""

from numbers import Integral, Rational
from typing import Any

from sage.rings.rational_field import QQ

from sage_patseq._checks import as_integer, check_same_base, has_base, is_sequence, quote
from sage_patseq._engines.choice import Engines
from sage_patseq._limits import require
from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._numbers.values import is_number


def _advice_on_misplaced(other: Any) -> str:
    """Return advice for a boolean or an integer that was passed as the argument ``other``."""
    if isinstance(other, bool):
        return f"; give an option by its name, as in logarithmic={other}"
    if isinstance(other, Integral):
        stop = quote(other)
        return (
            f". Did you mean correlations({stop})[m:] (the shifts from m to below {stop}), or "
            f"correlation_sum(m, {stop}) (a sum of {stop} terms)?"
        )
    return ""


def engines_of(sequence: Any, other: Any) -> list[Engines]:
    """
    Return a list with the ``Engines`` of ``sequence``, followed by the ``Engines`` of ``other``.

    If ``other`` is ``None`` or is ``sequence`` itself, the list has only one entry. Two sequences
    in different bases raise a ``ValueError``.
    """
    if other is None or other is sequence:
        return [sequence._engines]
    if not is_sequence(other):
        advice = _advice_on_misplaced(other)
        raise TypeError(f"other must be a sequence, not {quote(other)}{advice}")
    if has_base(sequence) and has_base(other):
        check_same_base(sequence._k, other._k)
    return [sequence._engines, other._engines]


def check_order(order: str) -> None:
    """Raise a ``ValueError`` unless ``order``, the order of reading digits, is 'msd' or 'lsd'."""
    if order not in ("msd", "lsd"):
        raise ValueError(f"order must be 'msd' or 'lsd', not {quote(order)}")


def sequence_length(terms: Any) -> int:
    """Return the requested length of a list as an ``int``, if ``limits.list_length`` allows it."""
    number = as_integer(terms, "the number of terms", least=0)
    require("list_length", number, "the list")
    return number


def as_precision(prec: Any) -> int:
    """Return ``prec``, the precision of a ball in bits, as an ``int``."""
    return as_integer(prec, "prec", least=2)


def as_point(t: Any) -> Any:
    """Return the rational number ``t``, which is to appear in exp(2 pi i n t), in ``QQ``."""
    if isinstance(t, bool) or not isinstance(t, Rational):
        advice = "; write QQ((1, 3)) or Fraction(1, 3) for 1/3" if isinstance(t, float) else ""
        raise TypeError(f"the point t must be a rational number, not {quote(t)}{advice}")
    return QQ(t)


def as_real_point(t: Any) -> Any:
    """
    Return the real algebraic number ``t``, which is to appear in exp(2 pi i n t).

    The result lies in ``QQ`` if ``t`` is rational.
    """
    problem = f"the point t must be a rational number or a real algebraic number, not {quote(t)}"
    try:
        number = ExactNumber(t if is_number(t) and not isinstance(t, bool) else None)
    except (TypeError, NotImplementedError):  # Sage raises NotImplementedError for an infinity
        advice = "; write it exactly, as in QQ((1, 4)) or (AA(5).sqrt() - 1)/2"
        raise TypeError(problem + advice * (is_number(t) and not isinstance(t, bool))) from None
    if not number.is_real():
        raise TypeError(problem)
    return number.element if number.element.parent() is QQ else number.value
