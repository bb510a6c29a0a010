"""What the engines share: a decorator that caches their results, and the type of their verdicts."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

from sage_patseq._numbers.span import Sparse

Method = TypeVar("Method", bound=Callable[..., Any])


def remembered(method: Method) -> Method:
    """
    Cache the results of a method of an engine, in the dictionary ``known`` of that engine.

    The cache is keyed by the positional arguments alone. So a keyword argument, such as ``budget``,
    may limit the effort but must not affect the result. A call that raises an exception stores
    nothing.

    Unlike Sage's ``cached_method``, this decorator creates no reference cycle. So the memory of a
    large table is freed as soon as its sequence is deleted.
    """

    @wraps(method)
    def lookup(self: Any, *arguments: Any, **effort: Any) -> Any:
        if (key := (method, arguments)) not in self.known:
            self.known[key] = method(self, *arguments, **effort)
        return self.known[key]

    return cast(Method, lookup)


class Verdict(NamedTuple):
    """
    The answer to the question whether a sequence is noncorrelated.

    The field ``shift`` is the least m >= 1 with gamma(m) != 0, or ``None`` if the sequence is
    noncorrelated. If a proof of noncorrelation was requested, it is in one of the other two fields:

    - ``basis`` yields the basis vectors of subspaces on which gamma is zero, each with the number
      of its class. See ``_correlation/subspaces.py``.
    - ``bound`` is a shift from which on all the vectors g_m of the recurrence are zero. See
      ``_correlation/table/walk.py``.
    """

    shift: int | None
    basis: Iterable[tuple[int, Sparse]] = ()
    bound: int | None = None
