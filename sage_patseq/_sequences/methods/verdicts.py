"""The methods that decide noncorrelation."""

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
    """Refuse a name that is not that of an algorithm for the verdict."""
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


def first_correlated_shift(self: AnySequence, logarithmic: bool = False) -> Any:
    r"""
    Return the least `m \geq 1` with `\gamma(m) \neq 0`, or ``None`` if there is none.

    The answer is decided for every automatic sequence, and for every morphic sequence of Pisot
    type, which :ref:`diffraction` defines. For another morphic sequence the answer is ``None`` only
    if almost all terms are 0. Otherwise the shifts are tried up to ``limits.shift_search``, and
    past that a :class:`LimitError` says that the question is undecided.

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
