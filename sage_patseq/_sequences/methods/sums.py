"""The methods for finite sums of terms and of their products, and for higher correlations."""

from __future__ import annotations

from operator import methodcaller
from typing import Any

from sage_patseq._checks import as_integer, is_sequence, quote
from sage_patseq._engines.choice import FINITE_SUM, Work, ask
from sage_patseq._numbers.answers import returns_answers
from sage_patseq._sequences.arguments import as_precision, engines_of, sequence_length
from sage_patseq._sequences.interface import AnySequence


@returns_answers
def partial_sum(self: AnySequence, N: Any) -> Any:
    r"""
    Return the sum of the first ``N`` terms, exactly.

    INPUT:

    - ``N`` -- a nonnegative integer, of any size

    ALGORITHM:

    For each state of the automaton, count the indices `n < N` whose digits lead to that state.
    These counts take one step for each digit of `N`.

    For a morphic sequence, the first `N` terms are split into a few blocks, each of which is an
    iterated image of a letter. The sums over such blocks satisfy a linear recurrence.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences
        sage: r = PatternSequence('11')
        sage: [r.partial_sum(N) for N in range(9)]
        [0, 1, 2, 3, 2, 3, 4, 3, 4]
        sage: r.partial_sum(4^100) == 2^100
        True
        sage: automatic_sequences.ThueMorse(k=2, order=3).partial_sum(10^100)
        -10*zeta3 - 4
        sage: from sage_patseq import MorphicSequence
        sage: MorphicSequence('0->01, 1->0').partial_sum(10^30)
        381966011250105151795413165634

    TESTS::

        sage: r.partial_sum(-1)
        Traceback (most recent call last):
        ...
        ValueError: the number of terms must not be negative, but is -1
    """
    stop = as_integer(N, "the number of terms", least=0)
    return ask(methodcaller("partial_sum", stop), FINITE_SUM, self._engines)


@returns_answers
def correlation_sum(self: AnySequence, m: Any, N: Any, other: Any = None) -> Any:
    r"""
    Return the sum of `a(n) \overline{b(n+m)}` over `0 \leq n < N`, exactly.

    Here `a` is this sequence, and by default `b = a`.

    INPUT:

    - ``m`` -- the shift, an integer of any size. If `m` is negative, the sum starts at `n = -m`, as
      if `b` were 0 at negative indices.
    - ``N`` -- a nonnegative integer, of any size
    - ``other`` -- the sequence `b` (default: this sequence). Two pattern or automatic sequences
      must have the same base. If a sequence is morphic, the package looks for one morphism that
      generates both `a` and `b`, and raises an :class:`UndecidedError` if it finds none.

    ALGORITHM:

    For each pair of states, count the indices `n < N` such that `n` leads to the first state and `n
    + m` to the second. These counts take one step for each digit of `N` and `m`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: t, r = PatternSequence('1'), PatternSequence('11')
        sage: t.correlation_sum(1, 10^30)
        -333333333333333333333333333334
        sage: r.correlation_sum(10^40 + 1, 10^30)
        -5907128
        sage: t.correlation_sum(-3, 100, r) == sum(t[n] * r[n - 3] for n in range(3, 100))
        True
        sage: from sage_patseq import morphic_sequences
        sage: morphic_sequences.Fibonacci().correlation_sum(1, 10^20)
        -52786404500042060718
    """
    shift, stop = as_integer(m, "the shift"), as_integer(N, "the number of terms", least=0)
    both = engines_of(self, other)
    return ask(lambda *pair: pair[0].correlation_sum(pair[-1], shift, stop), FINITE_SUM, *both)


@returns_answers
def aperiodic_correlations(self: AnySequence, N: Any) -> list[Any]:
    r"""
    Return the list of the aperiodic correlations `C_0, \ldots, C_{N-1}` of the first ``N`` terms.

    If `a` is this sequence, then `C_m` is the sum of `a(n) \overline{a(n+m)}` over `0 \leq n < N -
    m`. To get a single `C_m`, for `N` of any size, use ``correlation_sum(m, N - m)``.

    INPUT:

    - ``N`` -- a nonnegative integer

    ALGORITHM:

    The `C_m` are the coefficients of a product of two polynomials, which FLINT computes.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences
        sage: r = PatternSequence('11')
        sage: r.aperiodic_correlations(8)
        [8, -1, 0, 3, 0, 1, 0, 1]
        sage: [max(map(abs, r.aperiodic_correlations(2^t)[1:])) for t in range(1, 10)]
        [1, 1, 3, 5, 7, 13, 19, 33, 53]
        sage: automatic_sequences.ThueMorse(k=3, order=3).aperiodic_correlations(3)
        [3, -2*zeta3 - 2, zeta3]
    """
    size = sequence_length(N)
    return self._aperiodic(size).values() if size else []


def _as_shifts(shifts: Any, name: str) -> list[int]:
    """Return an iterable of shifts as a list of ``int``. Errors call the argument ``name``."""
    if isinstance(shifts, str | bytes) or is_sequence(shifts) or not hasattr(shifts, "__iter__"):
        raise TypeError(f"{name} must be a list of integers, not {quote(shifts)}")
    return [as_integer(shift, "each shift") for shift in shifts]


@returns_answers
def higher_correlation(
    self: AnySequence, shifts: Any, conjugated: Any = (), logarithmic: bool = False, prec: Any = 53
) -> Any:
    r"""
    Return the mean of `a(n) a(n+m_1) \cdots a(n+m_r)` over all `n`, exactly.

    Here `a` is this sequence. None of these factors is conjugated; use the argument ``conjugated``
    to add conjugated factors. For example, ``correlation(m)`` equals ``higher_correlation([],
    conjugated=[m])``.

    INPUT:

    - ``shifts`` -- the list of the integers `m_1, \ldots, m_r`, which may repeat or be negative
    - ``conjugated`` -- a second list of integers (default: empty). Each `m` in it adds a factor
      `\overline{a(n+m)}` to the product.
    - ``logarithmic``, ``prec`` -- as for :meth:`mean`

    ALGORITHM:

    As in :meth:`correlation`, a recurrence removes the last digit of `n` and of every shift. So the
    number of steps grows with the logarithm of the shifts.

    For an automatic sequence, the digits of each of the indices `n, n + m_1, \ldots, n + m_r` lead
    to a state of the automaton. The recurrence computes the frequency of each combination of these
    `r + 1` states. If the shifts are far apart, every combination may occur, which is expensive.

    A morphic sequence is a concatenation of supertiles, which are the blocks of terms that single
    letters produce when the morphism is applied `j` times. Lay `r + 1` shifted copies of the
    sequence above each other. The recurrence counts which supertiles lie above which, and at what
    offsets. It starts with a large `j`, and lowers `j` until the supertiles are single terms.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences
        sage: a = PatternSequence('1')
        sage: [a.higher_correlation([t, 2*t, 3*t]) for t in range(1, 9)]
        [1/3, 1/3, -1/6, 1/3, 1/6, -1/6, 1/12, 1/3]
        sage: a.higher_correlation([-3, 10^18, 10^18]) == a.correlation(3)
        True
        sage: automatic_sequences.PeriodDoubling().higher_correlation([1, 2])
        -1/3
        sage: s = automatic_sequences.ThueMorse(k=2, order=3)
        sage: s.higher_correlation([1, 2]), s.higher_correlation([3], conjugated=[1, 2])
        (-2/7, 5/14)
        sage: from sage_patseq import morphic_sequences
        sage: morphic_sequences.Fibonacci().higher_correlation([1, 2])
        -3*sqrt5 + 6
    """
    plain, others = [0, *_as_shifts(shifts, "shifts")], _as_shifts(conjugated, "conjugated")
    least, bits = min(plain + others), as_precision(prec)
    points = [m - least for m in plain], [m - least for m in others]
    work = Work.of_shift(max(plain + others) - least, self._given.k, len(plain + others))
    question = methodcaller("higher_correlation", *points, bool(logarithmic), bits)
    return ask(question, work.for_mean(logarithmic), self._engines)
