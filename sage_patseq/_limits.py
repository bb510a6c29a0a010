"""
The size limits of the package, and the functions that enforce them.

A *size limit* is an attribute of the object ``limits``. A computation that would exceed a size
limit is refused with a ``LimitError``, so that it does not exhaust the memory or run for days. The
page docs/limits.rst lists everything that each size limit bounds.

A *budget* is a different, internal bound. The package sets a budget when it tries one algorithm and
has another algorithm to fall back on.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from sage_patseq._checks import as_integer, quote, with_cli_hint

# The ``with limits(...)`` blocks that are currently open in any thread, oldest first. For each
# block, we store the values that it must restore when it ends, keyed by the name of the size limit.
_OPEN_BLOCKS: dict[object, dict[str, int]] = {}
_LOCK = threading.RLock()


class LimitError(ValueError):
    r"""
    The error raised when a computation would exceed one of the size limits in :data:`limits`.

    EXAMPLES:

    A binary pattern sequence of length `\ell` is described by a table of `2^\ell` signs, its *sign
    table*. At the length 61, this table is too large to build::

        sage: from sage_patseq import LimitError, PatternSequence
        sage: try:
        ....:     PatternSequence('1' * 60).patterns(61)
        ....: except LimitError as error:
        ....:     print(error)
        the sign table of length 61 in base 2 needs 2^61 entries, but
        limits.table_size is 2^24; raise that limit to go ahead
    """


class OverBudget(Exception):
    """
    Raised to abandon an algorithm that exceeds its budget, so that the caller can try another.
    """


def afford(cost: float, budget: float | None) -> None:
    """Raise ``OverBudget`` if ``cost`` exceeds ``budget``. A budget of ``None`` is unlimited."""
    if budget is not None and cost > budget:
        raise OverBudget


class Limits:
    r"""
    The size limits. A computation that would exceed one of them raises a :class:`LimitError`.

    Assign to an attribute to change a size limit for the rest of the session, or call ``limits`` in
    a ``with`` statement to change it for one block. All threads share the same size limits.

    The main quantity that each size limit bounds is given below; :doc:`/limits` has the full list.

    - ``table_size`` -- the entries of a table, such as the `k^\ell` entries that describe a pattern
      sequence of length `\ell` in base `k`
    - ``list_length`` -- the entries of a list of terms, of correlations or of sequences
    - ``matrix_dimension`` -- the dimension of a linear representation or of a dense linear system
    - ``closure_size`` -- the memory of the algorithms that store many vectors, such as the
      algorithm that decides noncorrelation; it is counted in entries or in machine words
    - ``moment_size`` -- the work of proving a generating series of moments or of Gowers norms
    - ``field_steps`` -- the work of constructing a number field
    - ``algebra_steps`` -- the work of the exact linear algebra behind frequencies, logarithmic
      means and the growth of partial sums
    - ``automaton_states`` -- the states of an automaton
    - ``file_size`` -- the bytes of a file that is read
    - ``census_size`` -- the candidates that a census tests
    - ``field_degree`` -- the degree of a cyclotomic field
    - ``walk_size`` -- the steps of a search that decides noncorrelation by computing the
      correlations at one shift after another
    - ``shift_search`` -- the shifts at which a morphic sequence is searched for a nonzero
      correlation
    - ``picture_states`` -- the states in a picture of an automaton
    - ``terms_read`` -- the terms of a morphic sequence that a finite sum reads one by one
    - ``recurrence_order`` -- the order of the linear recurrence from which the eigenvalues of a
      morphic sequence are found
    - ``fourier_steps`` -- the operations behind one Fourier coefficient of a morphic sequence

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
        """Change the given size limits for the duration of a ``with`` block."""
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
                # Another thread may have opened a later block that changes the same size limit.
                # If that block is still open, its value must stay in force. We then pass our old
                # value to that block, which will restore it when it ends.
                for name, value in before.items():
                    heir = next((other for other in later if name in other), vars(self))
                    heir[name] = value

    def __repr__(self) -> str:
        return "\n".join(f"{name} = {magnitude(value)}" for name, value in vars(self).items())


limits = Limits()


def magnitude(size: int) -> str:
    """
    Format the integer ``size`` for an error message.

    A power of two from 2^10 on is written as "2^n". Any other number is written in full if it is
    below 2^50, and otherwise as "more than 2^n".
    """
    exponent = size.bit_length() - 1
    if exponent >= 10 and size == 1 << exponent:
        return f"2^{exponent}"
    return str(size) if exponent < 50 else f"more than 2^{exponent}"


def refusal(name: str, need: str) -> LimitError:
    """
    Return the ``LimitError`` for a computation that exceeds the size limit called ``name``.

    The string ``need`` opens the message, and says what the computation needs.
    """
    limit = magnitude(getattr(limits, name))
    error = LimitError(f"{need}, but limits.{name} is {limit}; raise that limit to go ahead")
    return with_cli_hint(error, f"--limit {name}=N")


def require(name: str, size: int, subject: str, unit: str = "entries") -> None:
    """
    Raise a ``LimitError`` if ``size`` exceeds the size limit called ``name``.

    The message opens with "<subject> needs <size> <unit>".
    """
    # Release 1.2 had a single size limit, ``moment_size``, in place of the three size limits
    # ``moment_size``, ``field_steps`` and ``algebra_steps``. Programs for that release must keep
    # working. So if the user has raised ``moment_size`` above its default, then ``field_steps`` and
    # ``algebra_steps`` also admit any size up to ``moment_size``.
    if name in ("field_steps", "algebra_steps") and Limits.moment_size < size <= limits.moment_size:
        return
    if size > getattr(limits, name):
        raise refusal(name, f"{subject} needs {magnitude(size)} {unit}")


def require_power(name: str, base: int, exponent: int, subject: str, unit: str = "entries") -> int:
    """
    Return ``base**exponent``, or raise a ``LimitError`` if it exceeds the size limit ``name``.

    A huge exponent is refused before the power is computed. The other arguments are as for
    :func:`require`.
    """
    if exponent > getattr(limits, name).bit_length():
        raise refusal(name, f"{subject} needs {quote(base)}^{quote(exponent)} {unit}")
    size = base**exponent
    require(name, size, subject, unit)
    return size


def require_table(k: int, length: int) -> int:
    """
    Return ``k**length``, or raise a ``LimitError`` if it exceeds ``limits.table_size``.

    This is the number of entries in the table of a pattern sequence a of the given length in base
    k. The table, or sign table, lists one period of the ratios a(n)/a(n // k).
    """
    # This function is called often, so the usual case returns before any message is formatted.
    if length <= 64 and (size := k**length) <= limits.table_size:
        return size
    subject = f"the sign table of length {quote(length)} in base {quote(k)}"
    return require_power("table_size", k, length, subject)
