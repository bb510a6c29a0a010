"""
The methods that decide whether a sequence is noncorrelated.

A sequence is noncorrelated if its correlation gamma(m) is 0 at every shift m >= 1. The answer to
this question is called the *verdict*. The algorithms are proved in
``docs/mathematics/correlation.rst``.
"""

from __future__ import annotations

from typing import Any

from sage.rings.integer import Integer

from sage_patseq._checks import has_base, quote
from sage_patseq._engines.choice import VERDICT, Engine, ask
from sage_patseq._engines.substitution import SubstitutionEngine
from sage_patseq._sequences.interface import AnySequence
from sage_patseq._sequences.results.certificate import ALGORITHMS, NoncorrelationCertificate
from sage_patseq._sequences.wrapping import of_engine


def check_algorithm(algorithm: str | None) -> None:
    """Raise a ``ValueError`` unless ``algorithm`` is ``None`` or one of the ``ALGORITHMS``."""
    if algorithm not in (None, *ALGORITHMS):
        raise ValueError(
            "algorithm must be None, 'closure', 'quotient' or, for a pattern sequence, "
            f"'konieczny', not {quote(algorithm)}"
        )


def _decide(
    self: AnySequence, algorithm: str | None, logarithmic: bool, with_proof: bool
) -> tuple[int | None, Any]:
    """
    Return the least correlated shift and a certificate of noncorrelation, as a pair.

    The shift is ``None`` if the sequence is noncorrelated. The certificate is ``None`` unless the
    sequence is noncorrelated, ``with_proof`` is true, and a table or an automaton gave the verdict.
    """

    def question(engine: Engine) -> tuple[int | None, Any]:
        name = algorithm or engine.algorithm
        verdict = engine.verdict(name, logarithmic, with_proof)
        if verdict.shift or not with_proof or isinstance(engine, SubstitutionEngine):
            return verdict.shift, None
        # A certificate must be verified with the kind of engine that produced it, but it does not
        # record that engine. Instead, ``verify`` picks the engine by this rule: the automaton for
        # "quotient", and the given engine of the certificate's sequence for "closure". So we store
        # ``self`` in the certificate only if it has a base and the rule is certain to pick
        # ``engine``. Otherwise we store an equal sequence that is constructed from ``engine``.
        is_own = has_base(self) and (name == "quotient" or engine is self._given)
        subject = self if is_own else of_engine(engine)
        system = engine.system(name, logarithmic)
        return None, NoncorrelationCertificate._of(subject, name, logarithmic, system, verdict)

    check_algorithm(algorithm)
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
    Return whether the correlation `\gamma(m)` is 0 at every shift `m \geq 1`.

    The correlation `\gamma(m)` is the mean of `a(n) \overline{a(n+m)}` over all `n`, where `a` is
    this sequence.

    The mean of the sequence is not subtracted. So for a sequence of 0s and 1s, the result is
    ``False`` if the 1s have a positive density, and ``True`` if they have density 0. To study such
    a sequence ``s``, use ``s.centered()`` or ``(-1)^s``.

    INPUT:

    - ``certificate`` -- boolean (default: ``False``). If ``True``, the result is a pair: either
      ``(False, m)``, where ``m`` is the least shift with a nonzero correlation, or ``(True,
      proof)``, where ``proof`` is a :class:`NoncorrelationCertificate`.
    - ``algorithm`` -- ``None`` (default) to let the package choose, or one of ``'closure'``,
      ``'quotient'`` and ``'konieczny'``, which are described below
    - ``logarithmic`` -- boolean (default: ``False``); whether `\gamma(m)` is the logarithmic mean;
      see :meth:`mean`. Such a mean may be known only as an interval. If the answer depends on an
      interval that contains 0, an ``ArithmeticError`` is raised.

    For a :class:`MorphicSequence`, you can choose the algorithm and get a proof only if the package
    can convert the sequence to an automatic sequence. For other morphic sequences, ``proof`` is
    ``None``, and the question cannot always be decided. The help of :meth:`first_correlated_shift`
    lists the cases that are decided.

    ALGORITHM:

    The numbers `\gamma(m)` alone satisfy no simple recurrence, so each of them is refined to a
    vector `v_m`, from which `\gamma(m)` is obtained by a linear function. For a pattern sequence in
    base `k`, the entries of `v_m` are the correlations at the shifts `m` and `m + 1`, restricted to
    residue classes of `n`; see :meth:`restricted_correlation`.

    For each digit `j`, the vector `v_{km+j}` is a linear function of `v_m`. So the shifts form a
    tree, in which the children of `m` are the shifts `km + j`.

    - ``'closure'`` visits the shifts in increasing order. It skips the subtree below a shift whose
      vector is a linear combination of earlier vectors, and so it always ends. For a pattern
      sequence, a quicker search is tried first. That search skips only the subtrees below zero
      vectors, and needs almost no memory.
    - ``'quotient'`` is the algorithm ``'closure'`` with shorter vectors. It works on the automaton
      of the sequence, where `v_m` has an entry for each pair of states. Each state defines a
      function, which sends a word of digits to the output that the automaton gives when it reads
      the word from that state. If the function of one state is a linear combination of the
      functions of other states, then the entries for the first state can be eliminated.
    - ``'konieczny'`` is the much slower procedure in section 4 of Konieczny [Kon2021]_. It works
      only for pattern sequences.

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


def first_correlated_shift(self: AnySequence, logarithmic: bool = False) -> Any:
    r"""
    Return the least shift `m \geq 1` with `\gamma(m) \neq 0`, or ``None`` if there is none.

    The correlation `\gamma(m)` is the mean of `a(n) \overline{a(n+m)}` over all `n`, where `a` is
    this sequence.

    The question is decided for every automatic sequence, and for every morphic sequence of Pisot
    type. The full definition of Pisot type is in :ref:`diffraction`. The main case is a primitive
    morphism for which the lengths of the iterated images of the letters satisfy a linear recurrence
    whose characteristic roots, except for one simple root, lie strictly inside the unit circle. The
    Fibonacci word is an example.

    For any other morphic sequence, the result is ``None`` if the nonzero terms have density 0.
    Otherwise the shifts `1, 2, \ldots` are tried up to ``limits.shift_search``. If the correlation
    is 0 at all these shifts, a :class:`LimitError` says that the question is undecided.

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
