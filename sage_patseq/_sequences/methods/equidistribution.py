"""
The methods that decide whether a pattern sequence is r-uncorrelated.

A sequence a of q-th roots of unity is r-uncorrelated if, for any shifts 0 < m_1 < ... < m_(r-1),
the tuple (a(n), a(n + m_1), ..., a(n + m_(r-1))) takes each of its q^r possible values with the
same density. The r indices in such a tuple are called its *points*. By Weyl's criterion, the
condition says that every nontrivial product of powers of these r terms has the mean 0.

The proofs are in ``docs/mathematics/points.rst``.
"""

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

# The fixed cost of computing one mean, in nanoseconds, however small the sequence is.
_MEAN_COST = 500_000


class _Means:
    """
    A function that computes means of products of powers of the terms of one sequence.

    It adds up the estimated costs of all its calls, and raises a ``LimitError`` once the total
    exceeds ``limits.walk_size``.
    """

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
    """Yield the pairs (j, self^j), for each divisor j < q of the order q of the sequence."""
    for j in Integer(self._form.order).divisors()[:-1]:
        power = self if j == 1 else of_least_form(self._form.power(int(j)), self._constant * int(j))
        yield j, power


def is_uncorrelated(
    self: SequenceInBase, certificate: bool = False, algorithm: str | None = None, points: Any = 2
) -> Any:
    r"""
    Return whether any two terms at a fixed distance, or any `r` terms, are jointly equidistributed.

    Let `a` be this pattern sequence, and let `q` be its order, so that its values are `q`-th roots
    of unity. Let `r` be the argument ``points``, which is 2 by default. The method tests whether
    `a` is `r`-*uncorrelated*. This means that, for all shifts `0 < m_1 < \cdots < m_{r-1}`, the
    tuple `(a(n), a(n + m_1), \ldots, a(n + m_{r-1}))` takes each of its `q^r` possible values with
    the same density.

    A sequence is 2-uncorrelated exactly if its powers `a, a^2, \ldots, a^{q-1}` are all
    noncorrelated. If `q` is prime, and in particular for the values 1 and -1, this is the same as
    :meth:`is_noncorrelated`.

    INPUT:

    - ``certificate`` -- boolean (default: ``False``); whether to return the reason for the answer
      too
    - ``algorithm`` -- the algorithm with which :meth:`is_noncorrelated` tests the powers of `a`
    - ``points`` -- the integer `r \geq 2` (default: 2)

    OUTPUT:

    A boolean. If ``certificate`` is ``True``, the result is one of these pairs instead:

    - ``(False, (j, m))``, if `r = 2`. Here `a^j` is the least power that is correlated, and `m` is
      the least shift at which its correlation is not 0.
    - ``(False, shifts)``, if `r > 2`. Here ``shifts`` is the result of
      :meth:`first_correlated_shifts`.
    - ``(True, proofs)``. Here ``proofs`` is a dictionary that gives a
      :class:`NoncorrelationCertificate` of `a^j` for each divisor `j < q` of `q`. These
      certificates prove the answer if `r = 2` or `q = 2`. If `r = 3` and `q > 2`, the answer also
      rests on a further computation, for which no certificate is returned.

    ALGORITHM:

    For `r = 2`, only the powers `a^j` with `j` dividing `q` are tested. The correlations of any
    other power `a^j` are Galois conjugates of the correlations of `a^{\gcd(j, q)}`.

    For `r = 3`, the sequence must first pass the test for `r = 2`. There are then three cases:

    - If `q = 2`, the answer is ``True``, since every noncorrelated pattern sequence with the values
      1 and -1 is 3-uncorrelated (Theorem 1 of :ref:`points`).
    - If `q > 2`, and the restricted correlations of both `a` and `a^2` are 0 at all large shifts,
      the answer is ``False`` (Theorem 3 of :ref:`points`). See :meth:`restricted_correlation`.
    - Otherwise the algorithm of :meth:`is_noncorrelated` is run on pairs of shifts `(m_1, m_2)`. It
      decides the question for all pairs in finitely many steps.

    For `r \geq 4` the answer is always ``False``, since no pattern sequence is 4-uncorrelated. The
    proofs are in :ref:`points`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, WeightedPatternSequence, saturated_sequence
        sage: w = WeightedPatternSequence('11:2, 1:1', k=2, order=4)
        sage: w.is_noncorrelated(), w.is_uncorrelated(certificate=True)
        (True, (False, (2, 1)))
        sage: s = saturated_sequence(k=3, length=2, order=3)
        sage: verdict, proofs = s.is_uncorrelated(certificate=True)
        sage: verdict, proofs[1].verify()
        (True, True)

    The Rudin-Shapiro sequence is 3-uncorrelated, but the sequence ``s`` of order 3 above is not::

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
    """Return the result of :func:`first_correlated_shifts`, as a tuple of Python integers."""
    table = self._engines.table
    order, invariant_order = table.form.order, table.form.invariant_part().least_order()
    # Trying the tuples of shifts in order ends only if some tuple fails, which is certain in two
    # cases. The first case is 4 points or more. For the second, write the sequence a as a periodic
    # sequence times its invariant part b, which has b(kn) = b(n). If b has a smaller order j than
    # a, then a^j is periodic, and so some tuple fails.
    if points >= 4 or invariant_order < order:
        return first_failure(_Means(self._engines), points, order, invariant_order)
    firsts = (power.first_correlated_shift() for _, power in _powers(self))
    distance = min((int(shift) for shift in firsts if shift), default=None)
    if distance is None:
        return None if points == 2 else table.first_correlated_triple(None)
    if points == 2:
        return (distance,)
    if distance <= 2:
        return 1, 2
    # The first tuple of shifts in which two points are this distance apart is (1, distance). That
    # tuple fails, so only the tuples with a smaller last shift need to be tested.
    return table.first_correlated_triple(distance) or (1, distance)


def first_correlated_shifts(self: SequenceInBase, points: Any) -> Any:
    r"""
    Return the first shifts at which the terms of this pattern sequence are not equidistributed.

    Let `q` be the order of the sequence `a`, so that its values are `q`-th roots of unity. Given
    shifts `0 < m_1 < \cdots < m_{r-1}`, the tuple `(a(n), a(n + m_1), \ldots, a(n + m_{r-1}))` has
    `q^r` possible values. We say that the shifts *fail* if these values occur with unequal
    densities. A sequence without failing shifts is called `r`-uncorrelated; see
    :meth:`is_uncorrelated`.

    INPUT:

    - ``points`` -- the number `r \geq 2` of terms in the tuple

    OUTPUT:

    The failing tuple `(m_1, \ldots, m_{r-1})` with the least last shift. If there are several, the
    first in lexicographic order is returned. The result is ``None`` if no shifts fail; this is then
    proved for all shifts, however large.

    ALGORITHM:

    For `r = 2`, apply :meth:`first_correlated_shift` to the powers of the sequence. For `r = 3`,
    the linear algebra of :meth:`is_noncorrelated` is also applied to pairs of shifts.

    Some shifts are known to fail if `r \geq 4`, or if one of the powers `a, \ldots, a^{q-1}` is
    periodic with a power of the base as its period. In these cases the tuples are tried in order.
    See :ref:`points`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, WeightedPatternSequence
        sage: a = PatternSequence('11')
        sage: [a.first_correlated_shifts(r) for r in (2, 3, 4, 5)]
        [None, None, (1, 2, 3), (1, 2, 3, 4)]
        sage: a.higher_correlation([1, 2, 3])
        -1/2

    The next sequence has a nonzero correlation at the shift 6. So the terms at `n` and `n + 6` are
    not equidistributed, and neither are the terms at `n`, `n + 1` and `n + 6`::

        sage: a = PatternSequence('11, 111, 1001, 1111, 10010, 10011, 11100, 11101')
        sage: a.first_correlated_shifts(2), a.first_correlated_shifts(3)
        ((6,), (1, 6))

    If the order is above 2, a sequence can be 2-uncorrelated without being 3-uncorrelated::

        sage: weights = '11:1, 12:1, 21:2, 22:2, 1*1:1, 1*2:2, 2*1:2, 2*2:1'
        sage: b = WeightedPatternSequence(weights, k=3, order=3)
        sage: b.first_correlated_shifts(2), b.first_correlated_shifts(3)
        (None, (3, 4))

    All the powers of the sequence matter. This sequence is noncorrelated, but its square is not::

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
