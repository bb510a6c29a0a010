"""The methods that decide noncorrelation."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from operator import methodcaller
from typing import Any

from sage.rings.integer import Integer

from sage_patseq._checks import as_integer, has_base, quote
from sage_patseq._correlation.points import Powers, Shifts, first_failure
from sage_patseq._engines.choice import VERDICT, Engine, Work, ask
from sage_patseq._engines.substitution import SubstitutionEngine
from sage_patseq._sequences.interface import AnySequence, SequenceInBase
from sage_patseq._sequences.results.certificate import ALGORITHMS, NoncorrelationCertificate
from sage_patseq._sequences.wrapping import of_engine, of_least_form


def _check_algorithm(algorithm: str | None) -> None:
    if algorithm not in (None, *ALGORITHMS):
        raise ValueError(
            "algorithm must be None, 'closure', 'quotient' or, for a sequence with patterns, "
            f"'konieczny', not {quote(algorithm)}"
        )


def _decide(
    self: AnySequence, algorithm: str | None, logarithmic: bool, with_proof: bool
) -> tuple[int | None, Any]:
    """Return the least correlated shift; or else ``None``, and a certificate if one is wanted."""

    def question(engine: Engine) -> tuple[int | None, Any]:
        name = algorithm or engine.algorithm
        verdict = engine.verdict(name, logarithmic, with_proof)
        if verdict.shift or not with_proof or isinstance(engine, SubstitutionEngine):
            return verdict.shift, None
        # A closure is that of the sequence as it was given, so it may speak of an equal one.
        is_own = has_base(self) and (name == "quotient" or engine is self._given)
        subject = self if is_own else of_engine(engine)
        system = engine.system(name, logarithmic)
        return None, NoncorrelationCertificate._of(subject, name, logarithmic, system, verdict)

    _check_algorithm(algorithm)
    if algorithm is None:
        return ask(question, VERDICT, self._engines)
    if (engines := self._engines.in_base) is None:
        raise ValueError(f"the algorithm {quote(algorithm)} needs an automatic sequence")
    if algorithm == "closure":
        return ask(question, None, engines)
    return question(engines.automaton if algorithm == "quotient" else engines.table)


def is_noncorrelated(
    self: AnySequence,
    certificate: bool = False,
    algorithm: str | None = None,
    logarithmic: bool = False,
) -> Any:
    r"""
    Return whether `\gamma(m) = 0` for every `m \geq 1`.

    The mean is not subtracted. So a word of 0s and 1s is correlated if its 1s have a positive
    density, and noncorrelated if not: see :meth:`centered`, or take ``(-1)^s``.

    INPUT:

    - ``certificate`` -- boolean (default: ``False``); whether to return ``(False, m)`` with
      the least correlated shift, or ``(True, proof)`` with a
      :class:`NoncorrelationCertificate`
    - ``algorithm`` -- ``None`` (default) to choose; ``'closure'``; ``'quotient'``, which is the
      closure on the automaton, less what its values cannot see; or for a sequence with patterns
      ``'konieczny'``, the much slower procedure of section 4 of the paper
    - ``logarithmic`` -- as for :meth:`correlation`. A ball never shows that a coefficient is
      zero: if only that could, an ``ArithmeticError`` is raised.

    A morphic sequence has a choice of algorithms, and a certificate, only if it is shown to be
    automatic. See :meth:`first_correlated_shift` for what is decided about the others.

    ALGORITHM:

    Visit `m = 1, 2, \ldots` along the tree of their digits, and skip a subtree when the vector
    of restricted correlations at its root is a combination of earlier ones. For a sequence with
    patterns a compiled walk comes first, which skips only zero vectors and holds next to nothing.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: PatternSequence('101, 111').is_noncorrelated()
        True
        sage: a = PatternSequence('11, 111, 1001, 1111, 10010, 10011, 11100, 11101')
        sage: a.is_noncorrelated(certificate=True)
        (False, 6)
        sage: a.is_noncorrelated(certificate=True, algorithm='konieczny')
        (False, 6)
        sage: verdict, proof = PatternSequence('10').is_noncorrelated(certificate=True)
        sage: verdict, proof.verify()
        (True, True)
        sage: from sage_patseq import morphic_sequences
        sage: morphic_sequences.Tribonacci().is_noncorrelated(certificate=True)
        (False, 2)
    """
    shift, proof = _decide(self, algorithm, bool(logarithmic), certificate)
    if not certificate:
        return shift is None
    return (True, proof) if shift is None else (False, Integer(shift))


def _powers(self: SequenceInBase) -> Iterator[tuple[Any, Any]]:
    """Yield each j < q that divides the order q, with the power j of the sequence."""
    for j in Integer(self._form.order).divisors()[:-1]:
        yield (
            j,
            self if j == 1 else of_least_form(self._form.power(int(j)), self._constant * int(j)),
        )


def is_uncorrelated(
    self: SequenceInBase, certificate: bool = False, algorithm: str | None = None, points: Any = 2
) -> Any:
    r"""
    Return whether the terms at any two distinct points, or at any `r`, are equidistributed.

    Write the terms as `\zeta^{c(n)}`, where `\zeta` is a root of unity of the order `q` of the
    sequence. The sequence is `r`-*uncorrelated* if `(c(n), c(n + m_1), \ldots, c(n + m_{r-1}))` is
    equidistributed modulo `q` for all `0 < m_1 < \cdots < m_{r-1}`.

    For two points this says that the powers `1, \ldots, q-1` of the sequence are all noncorrelated.
    For signs, and for a prime `q`, that is :meth:`is_noncorrelated`.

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
      divides `q`. These prove the verdict for two points, and for signs at three points. Above
      order 2, the verdict at three points also rests on a closure that leaves no certificate.

    ALGORITHM:

    The correlations of any power `j` are Galois conjugates of those of the power `\gcd(j, q)`.
    A noncorrelated sequence of signs is 3-uncorrelated, and no pattern sequence is 4-uncorrelated.
    Three points above order 2 are decided by a closure on pairs of shifts, with no bound on the
    shifts. :ref:`points` has the proofs.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, WeightedPatternSequence, saturated_sequence
        sage: w = WeightedPatternSequence('11:2, 1:1', k=2, order=4)
        sage: w.is_noncorrelated(), w.is_uncorrelated(certificate=True)
        (True, (False, (2, 1)))
        sage: s = saturated_sequence(k=3, length=2, order=3)
        sage: verdict, proofs = s.is_uncorrelated(certificate=True)
        sage: verdict, proofs[1].verify()
        (True, True)

    At more points::

        sage: [PatternSequence('11').is_uncorrelated(points=r) for r in (2, 3, 4)]
        [True, True, False]
        sage: s.is_uncorrelated(certificate=True, points=3)
        (False, (1, 2))
    """
    points = as_integer(points, "points", least=2)
    _check_algorithm(algorithm)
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
    if points == 3 and table.first_correlated_triple(None):
        return failure()
    return (True, proofs) if certificate else True


def first_correlated_shift(self: AnySequence, logarithmic: bool = False) -> Any:
    r"""
    Return the least `m \geq 1` with `\gamma(m) \neq 0`, or ``None`` if there is none.

    For a morphic sequence that is not shown to be automatic, the answer is ``None`` only if almost
    all terms are 0. Otherwise the shifts are tried up to ``limits.shift_search``, and past that a
    :class:`LimitError` says that the question is undecided.

    INPUT:

    - ``logarithmic`` -- as for :meth:`is_noncorrelated`

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: PatternSequence('1').first_correlated_shift()
        1
        sage: PatternSequence('11').first_correlated_shift() is None
        True
        sage: from sage_patseq import MorphicSequence
        sage: MorphicSequence('0->01, 1->0').first_correlated_shift()
        2
    """
    shift, _ = _decide(self, None, bool(logarithmic), False)
    return None if shift is None else Integer(shift)


def _mean_of_powers(self: SequenceInBase, shifts: Shifts, powers: Powers) -> Any:
    """Return the mean of the product of the a(n + shifts[i])^powers[i]; the first shift is 0."""
    factors = [shift for shift, power in zip(shifts, powers) for _ in range(power)]
    question = methodcaller("higher_correlation", factors, [], False, 53)
    return ask(question, Work.of_shift(shifts[-1], self._k, len(shifts)), self._engines)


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
    points, table = as_integer(points, "points", least=2), self._engines.table
    order, invariant_order = table.form.order, table.form.invariant_part().least_order()
    shifts: Shifts | None
    if points >= 4 or invariant_order < order:
        shifts = first_failure(partial(_mean_of_powers, self), points, order, invariant_order)
    else:
        firsts = (power.first_correlated_shift() for _, power in _powers(self))
        distance = min((int(shift) for shift in firsts if shift), default=None)
        if points == 2:
            shifts = (distance,) if distance else None
        elif distance in (1, 2):
            shifts = (1, 2)
        else:  # (1, distance) is the first pair that holds two correlated points
            shifts = table.first_correlated_triple(distance) or (
                (1, distance) if distance else None
            )
    return shifts and tuple(map(Integer, shifts))
