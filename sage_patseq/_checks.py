"""Checks on arguments that every layer needs, and the quoting of bad values."""

import inspect
import operator
import reprlib
import warnings
from typing import Any, TypeVar

Error = TypeVar("Error", bound=Exception)


class _Repr(reprlib.Repr):
    """For a container whose own repr fails on an integer of thousands of digits."""

    def repr_int(self, x: int, level: int) -> str:
        return quote(x)


def quote(value: Any) -> str:
    """Return the repr of ``value`` on one line, shortened enough for an error message."""
    if isinstance(value, int) and value.bit_length() > 256:
        return f"{'-' if value < 0 else ''}(an integer of {value.bit_length()} bits)"
    try:
        text = repr(value)
    except (ValueError, RecursionError):
        text = _Repr().repr(value)
    text = text.replace("\n", " ")
    return text if len(text) <= 90 else f"{text[:60]} ... {text[-20:]}"


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in the package the cause was met."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("sage_patseq"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def flagged(error: Error, flag: str) -> Error:
    """Return ``error``, noting the option of the command line by which its advice is followed."""
    vars(error)["_flag"] = flag
    return error


def has_base(value: Any) -> bool:
    """Return whether ``value`` is a pattern sequence or an automatic sequence of this package."""
    return hasattr(type(value), "_dfao")


def is_sequence(value: Any) -> bool:
    """Return whether ``value`` is a sequence of this package, in a base or morphic."""
    return hasattr(type(value), "_substitution")


def as_integer(value: Any, name: str, least: int | None = None) -> int:
    """Return a Python, NumPy or Sage integer as an ``int``, and refuse anything else."""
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
    """Return ``value`` as a base of numeration."""
    return as_integer(value, "the base k", least=2)


def as_order(value: Any) -> int:
    """Return ``value`` as the order of the roots of unity that a sequence takes."""
    return as_integer(value, "the order", least=2)


def check_same_base(first: int, second: int) -> None:
    """Refuse to combine sequences in different bases."""
    if first != second:
        raise ValueError(
            f"cannot combine a sequence in base {quote(first)} with one in base {quote(second)}"
        )
