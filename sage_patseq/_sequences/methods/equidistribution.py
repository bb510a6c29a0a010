"""The methods that decide whether the terms of a pattern sequence at several points are uniform."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.rings.integer import Integer

from sage_patseq._checks import as_integer
from sage_patseq._correlation.weyl import Powers, Shifts, first_failure
from sage_patseq._engines.choice import Engine, Engines, Work, ask
from sage_patseq._engines.table import TableEngine, table_cost
from sage_patseq._limits import require
from sage_patseq._sequences.interface import SequenceInBase
from sage_patseq._sequences.methods.verdicts import check_algorithm
from sage_patseq._sequences.wrapping import of_least_form

_MEAN_COST = 500_000  # about the nanoseconds that a mean takes, however small the sequence is


class _Means:
    """The means of products of powers of one sequence, whose work counts towards one limit."""

    def __init__(self, engines: Engines) -> None:
        self._engines, self._steps = engines, 0

    def __call__(self, shifts: Shifts, powers: Powers) -> Any:
        """Return the mean of the product of the a(n + shifts[i])^powers[i], where shifts[0] = 0."""
        factors = [shift for shift, power in zip(shifts, powers) for _ in range(power)]
        work = Work.of_shift(shifts[-1], self._engines.given.k, len(shifts))

        def question(engine: Engine) -> tuple[Any, float]:
            if isinstance(engine, TableEngine):
                cost = table_cost(engine.k, engine.form.length, engine.form.order, work.table or 0)
            else:
                *_, cost = self._engines.automaton_costs(work.automaton)
            return engine.higher_correlation(factors, [], False, 53), cost

        require("walk_size", self._steps, "the search for correlated shifts", "steps or more")
        mean, cost = ask(question, work, self._engines)
        self._steps += _MEAN_COST + int(cost)
        return mean


def _powers(self: SequenceInBase) -> Iterator[tuple[Any, Any]]:
    """Yield each j < q that divides the order q, with the power j of the sequence."""
    for j in Integer(self._form.order).divisors()[:-1]:
        power = self if j == 1 else of_least_form(self._form.power(int(j)), self._constant * int(j))
        yield j, power


def is_uncorrelated(
    self: SequenceInBase, certificate: bool = False, algorithm: str | None = None, points: Any = 2
) -> Any:
    r"""
    Return whether the terms at any two distinct points, or at any `r`, are equidistributed.

    Write the terms as `\zeta^{c(n)}`, where `\zeta` is a root of unity of the order `q` of the
    sequence. The sequence is `r`-*uncorrelated* if `(c(n), c(n + m_1), \ldots, c(n + m_{r-1}))` is
    equidistributed modulo `q` for all `0 < m_1 < \cdots < m_{r-1}`.

    For two points this says that the powers `1, \ldots, q-1` of the sequence are all noncorrelated.
    For signs, and for a prime `q`, it is the same as :meth:`is_noncorrelated`.

    INPUT:

    - ``certificate`` -- boolean (default: ``False``); whether to give the reason too
    - ``algorithm`` -- as for :meth:`is_noncorrelated`, which is asked about the powers
    - ``points`` -- the integer `r \geq 2` (default: 2)

    OUTPUT:

    A boolean, or with ``certificate`` one of these pairs:

    - ``(False, (j, m))`` for two points, with the least correlated power and its least correlated
      shift;
    - ``(False, shifts)`` for more points, with the :meth:`first_correlated_shifts`;
    - ``(True, proofs)``, with a :class:`NoncorrelationCertificate` for each power `j < q` that
      divides `q`. These prove the verdict at two points, and for signs at three points. Above
      order 2, the verdict at three points also rests on a closure that leaves no certificate.

    ALGORITHM:

    The correlations of any power `j` are Galois conjugates of those of the power `\gcd(j, q)`.
    A noncorrelated sequence of signs is 3-uncorrelated, and no pattern sequence is 4-uncorrelated.
    Above order 2, a sequence fails at three points if its restricted correlations, and those of
    its square, are zero from some shift on. Otherwise a closure on pairs of shifts decides, with no
    bound on the shifts. :ref:`points` has the proofs.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, WeightedPatternSequence, saturated_sequence
        sage: w = WeightedPatternSequence('11:2, 1:1', k=2, order=4)
        sage: w.is_noncorrelated(), w.is_uncorrelated(certificate=True)
        (True, (False, (2, 1)))
        sage: s = saturated_sequence(k=3, length=2, order=3)
        sage: verdict, proofs = s.is_uncorrelated(certificate=True)
        sage: verdict, proofs[1].verify()
        (True, True)

    The Rudin-Shapiro sequence is uniform at three points, and the ternary sequence is not::

        sage: [PatternSequence('11').is_uncorrelated(points=r) for r in (2, 3, 4)]
        [True, True, False]
        sage: s.is_uncorrelated(certificate=True, points=3)
        (False, (1, 2))
    """
    points = as_integer(points, "points", least=2)
    check_algorithm(algorithm)
    table, proofs = self._engines.table, {}

    def failure() -> Any:
        return (False, first_correlated_shifts(self, points)) if certificate else False

    if points >= 4:
        return failure()
    for j, power in _powers(self):
        answer = power.is_noncorrelated(certificate, algorithm)
        verdict, proofs[j] = answer if certificate else (answer, None)
        if not verdict:
            return (False, (j, proofs[j])) if certificate and points == 2 else failure()
    if points == 3 and table.has_correlated_triple():
        return failure()
    return (True, proofs) if certificate else True


def _first_shifts(self: SequenceInBase, points: int) -> Shifts | None:
    table = self._engines.table
    order, invariant_order = table.form.order, table.form.invariant_part().least_order()
    if points >= 4 or invariant_order < order:  # then some tuple is known to fail
        return first_failure(_Means(self._engines), points, order, invariant_order)
    firsts = (power.first_correlated_shift() for _, power in _powers(self))
    distance = min((int(shift) for shift in firsts if shift), default=None)
    if distance is None:
        return None if points == 2 else table.first_correlated_triple(None)
    if points == 2:
        return (distance,)
    if distance <= 2:
        return 1, 2
    # The first tuple that has two points at this distance is (1, distance).
    return table.first_correlated_triple(distance) or (1, distance)


def first_correlated_shifts(self: SequenceInBase, points: Any) -> Any:
    r"""
    Return the first shifts that keep the sequence from being `r`-uncorrelated, or ``None``.

    INPUT:

    - ``points`` -- the integer `r \geq 2`

    OUTPUT:

    A tuple `0 < m_1 < \cdots < m_{r-1}` for which the terms at `n, n + m_1, \ldots, n + m_{r-1}`
    are not equidistributed, in the sense of :meth:`is_uncorrelated`. Of all such tuples it has the
    least last shift, and among those it comes first in lexicographic order. The answer ``None`` is
    proved for all shifts.

    ALGORITHM:

    Two points are settled by the verdicts on the powers of the sequence, and three by a closure on
    pairs of shifts. With four points or more, or if a power of the sequence has the period
    `k^{\ell-1}`, some tuple is known to fail. The tuples are then tried in order. See
    :ref:`points`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, WeightedPatternSequence
        sage: a = PatternSequence('11')
        sage: [a.first_correlated_shifts(r) for r in (2, 3, 4, 5)]
        [None, None, (1, 2, 3), (1, 2, 3, 4)]
        sage: a.higher_correlation([1, 2, 3])
        -1/2

    A correlation at two points spoils every tuple that has two points so far apart::

        sage: a = PatternSequence('11, 111, 1001, 1111, 10010, 10011, 11100, 11101')
        sage: a.first_correlated_shifts(2), a.first_correlated_shifts(3)
        ((6,), (1, 6))

    Above order 2, three points can fail although no two do::

        sage: weights = '11:1, 12:1, 21:2, 22:2, 1*1:1, 1*2:2, 2*1:2, 2*2:1'
        sage: b = WeightedPatternSequence(weights, k=3, order=3)
        sage: b.first_correlated_shifts(2), b.first_correlated_shifts(3)
        (None, (3, 4))

    Every power counts. This sequence is noncorrelated, but its square is not::

        sage: w = WeightedPatternSequence('11:2, 1:1', k=2, order=4)
        sage: w.first_correlated_shift(), w.first_correlated_shifts(2)
        (None, (1,))

    TESTS::

        sage: a.first_correlated_shifts(1)
        Traceback (most recent call last):
        ...
        ValueError: points must be at least 2, but is 1
    """
    shifts = _first_shifts(self, as_integer(points, "points", least=2))
    return None if shifts is None else tuple(map(Integer, shifts))
