"""Checks of arguments, and helpers for errors and warnings, which the whole package uses."""

import inspect
import operator
import reprlib
import warnings
from typing import Any, TypeVar

Error = TypeVar("Error", bound=Exception)


class _Repr(reprlib.Repr):
    """
    A ``repr`` for containers that abbreviates huge integers.

    The built-in ``repr`` of a container fails if it contains an integer with thousands of digits.
    """

    def repr_int(self, x: int, level: int) -> str:
        return quote(x)


def quote(value: Any) -> str:
    """Return the ``repr`` of ``value`` on one line, shortened for use in an error message."""
    if isinstance(value, int) and value.bit_length() > 256:
        return f"{'-' if value < 0 else ''}(an integer of {value.bit_length()} bits)"
    try:
        text = repr(value)
    except (ValueError, RecursionError):
        text = _Repr().repr(value)
    text = text.replace("\n", " ")
    return text if len(text) <= 90 else f"{text[:60]} ... {text[-20:]}"


def warn(message: str) -> None:
    """Issue a warning that points at the line of the user's code which called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("sage_patseq"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def with_cli_hint(error: Error, flag: str) -> Error:
    """
    Attach a hint for users of the command line to ``error``, and return ``error``.

    An error message gives its advice in terms of Python, such as "choose start=". The string
    ``flag`` is the same advice in terms of the command line, such as ``--start LETTER``. The
    command line prints it after the message.
    """
    vars(error)["_flag"] = flag
    return error


def has_base(value: Any) -> bool:
    """
    Return whether ``value`` is a sequence of this package that is defined in a base k.

    Pattern sequences and automatic sequences have a base, and morphic sequences do not.
    """
    return hasattr(type(value), "_dfao")


def is_sequence(value: Any) -> bool:
    """Return whether ``value`` is a pattern, automatic or morphic sequence of this package."""
    return hasattr(type(value), "_substitution")


def as_integer(value: Any, name: str, least: int | None = None) -> int:
    """
    Convert a Python, NumPy or Sage integer to an ``int``.

    Raise a ``TypeError`` for any other value, including a boolean, and a ``ValueError`` if the
    integer is smaller than ``least``. The messages refer to the value as ``name``.
    """
    try:
        if isinstance(value, bool):
            raise TypeError
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {quote(value)}") from None
    if least is not None and number < least:
        bound = "not be negative" if least == 0 else f"be at least {least}"
        raise ValueError(f"{name} must {bound}, but is {quote(number)}")
    return number


def as_base(value: Any) -> int:
    """Check that ``value`` is a base of numeration, at least 2, and return it as an ``int``."""
    return as_integer(value, "the base k", least=2)


def as_order(value: Any) -> int:
    """
    Check that ``value`` is an order of roots of unity, at least 2, and return it as an ``int``.
    """
    return as_integer(value, "the order", least=2)


def check_same_base(first: int, second: int) -> None:
    """Raise a ``ValueError`` if ``first`` and ``second``, the bases of two sequences, differ."""
    if first != second:
        raise ValueError(
            f"cannot combine a sequence in base {quote(first)} with one in base {quote(second)}"
        )
