"""The limits on the size of a computation, all in one place."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from sage_patseq._checks import as_integer, flagged, quote

# The ``with`` blocks that are open, oldest first, each with the values that it has to restore.
_OPEN_BLOCKS: dict[object, dict[str, int]] = {}
_LOCK = threading.RLock()


class LimitError(ValueError):
    r"""
    The error raised for a computation that is past one of the :data:`limits`.

    EXAMPLES::

        sage: from sage_patseq import LimitError, PatternSequence
        sage: try:
        ....:     PatternSequence('1' * 60).patterns(61)
        ....: except LimitError as error:
        ....:     print(error)
        the sign table of length 61 in base 2 needs 2^61 entries, but
        limits.table_size is 2^24; raise that limit to go ahead
    """


class OverBudget(Exception):
    """Work was given up, since another way to the same answer looks cheaper."""


def afford(cost: float, budget: float | None) -> None:
    """Give up work that costs more than its budget, if it has one."""
    if budget is not None and cost > budget:
        raise OverBudget


class Limits:
    r"""
    The sizes past which a computation is refused with a :class:`LimitError`.

    Assign to an attribute to change a limit for the session, or call ``limits``
    in a ``with`` statement to change it for a block. All threads share the limits.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, limits
        sage: limits
        table_size = 2^24
        list_length = 2^25
        matrix_dimension = 2^12
        closure_size = 2^27
        moment_size = 2^30
        automaton_states = 2^16
        file_size = 2^28
        census_size = 2^36
        field_degree = 2^10
        walk_size = 2^38
        shift_search = 2^14
        picture_states = 256
        terms_read = 2^32
        recurrence_order = 128
        fourier_steps = 2^23
        field_steps = 2^30
        algebra_steps = 2^30
        sage: with limits(table_size=100):
        ....:     PatternSequence('1*****1').is_noncorrelated()
        Traceback (most recent call last):
        ...
        LimitError: the sign table of length 7 in base 2 needs 128 entries, but
        limits.table_size is 100; raise that limit to go ahead
        sage: limits.table_size == 2^24
        True

    TESTS::

        sage: limits.tablesize = 5
        Traceback (most recent call last):
        ...
        AttributeError: there is no limit 'tablesize'; the limits are table_size, ...
    """

    table_size: int = 2**24
    list_length: int = 2**25
    matrix_dimension: int = 2**12
    closure_size: int = 2**27
    moment_size: int = 2**30
    automaton_states: int = 2**16
    file_size: int = 2**28
    census_size: int = 2**36
    field_degree: int = 2**10
    walk_size: int = 2**38
    shift_search: int = 2**14
    picture_states: int = 2**8
    terms_read: int = 2**32
    recurrence_order: int = 2**7
    fourier_steps: int = 2**23
    field_steps: int = 2**30
    algebra_steps: int = 2**30

    def __init__(self) -> None:
        vars(self).update((name, getattr(Limits, name)) for name in Limits.__annotations__)

    def __setattr__(self, name: str, value: int) -> None:
        if name not in vars(self):
            known = ", ".join(vars(self))
            raise AttributeError(f"there is no limit {quote(name)}; the limits are {known}")
        vars(self)[name] = as_integer(value, f"limits.{name}", least=1)

    @contextmanager
    def __call__(self, **changes: int) -> Iterator[None]:
        block = object()
        try:
            with _LOCK:
                before = _OPEN_BLOCKS[block] = {x: y for x, y in vars(self).items() if x in changes}
                for name, value in changes.items():
                    setattr(self, name, value)
            yield
        finally:
            with _LOCK:
                later = list(_OPEN_BLOCKS.values())[list(_OPEN_BLOCKS).index(block) + 1 :]
                del _OPEN_BLOCKS[block]
                for name, value in before.items():  # a later block of another thread restores it
                    next((other for other in later if name in other), vars(self))[name] = value

    def __repr__(self) -> str:
        return "\n".join(f"{name} = {magnitude(value)}" for name, value in vars(self).items())


limits = Limits()


def magnitude(size: int) -> str:
    """Return ``size`` in a readable form, as a power of two if it is one or is huge."""
    exponent = size.bit_length() - 1
    if exponent >= 10 and size == 1 << exponent:
        return f"2^{exponent}"
    return str(size) if exponent < 50 else f"more than 2^{exponent}"


def refusal(name: str, need: str) -> LimitError:
    """Return the error for a ``need`` that is past the limit called ``name``."""
    limit = magnitude(getattr(limits, name))
    error = LimitError(f"{need}, but limits.{name} is {limit}; raise that limit to go ahead")
    return flagged(error, f"--limit {name}=N")


def require(name: str, size: int, subject: str, unit: str = "entries") -> None:
    """Refuse if ``size`` is past the limit called ``name``."""
    # Released programs raise ``moment_size`` to admit the work that these two size limits bound.
    if name in ("field_steps", "algebra_steps") and Limits.moment_size < size <= limits.moment_size:
        return
    if size > getattr(limits, name):
        raise refusal(name, f"{subject} needs {magnitude(size)} {unit}")


def require_power(name: str, base: int, exponent: int, subject: str, unit: str = "entries") -> int:
    """Return ``base**exponent`` if it is within the limit, never computing an absurd power."""
    if exponent > getattr(limits, name).bit_length():
        raise refusal(name, f"{subject} needs {quote(base)}^{quote(exponent)} {unit}")
    size = base**exponent
    require(name, size, subject, unit)
    return size


def require_table(k: int, length: int) -> int:
    """Return the size ``k**length`` of a sign table if it is within the limit."""
    if length <= 64 and (size := k**length) <= limits.table_size:  # with no message to build
        return size
    subject = f"the sign table of length {quote(length)} in base {quote(k)}"
    return require_power("table_size", k, length, subject)
