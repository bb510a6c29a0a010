"""
The methods that split the spectral measure into its pure point and continuous parts.

The spectral measure is the measure on [0, 1) whose Fourier coefficients are the correlations
gamma(m). The methods about its individual atoms are in the module ``peaks``.
"""

from __future__ import annotations

from operator import methodcaller
from typing import Any

from sage.rings.integer import Integer
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

from sage_patseq._engines.choice import FROM_PATTERNS_ALONE, MASSES, SUPPORT, Engines, ask
from sage_patseq._numbers.answers import answer, returns_answers
from sage_patseq._numbers.cyclotomic import conjugate
from sage_patseq._sequences.interface import AnySequence, SequenceInBase
from sage_patseq._spectra import spectrum
from sage_patseq._spectra.masses import SpectralMasses


def support_bound(engines: Engines) -> int | None:
    """Return an M such that gamma(m) = 0 for all m >= M, or ``None`` if there is no such M."""
    return ask(methodcaller("support_bound"), SUPPORT, engines)


@returns_answers
def spectral_masses(self: AnySequence) -> SpectralMasses:
    r"""
    Return the masses of the three parts of the spectral measure, exactly.

    The spectral measure is the measure `\mu` on `[0, 1)` with `\int e^{2 \pi i m t} d\mu(t) =
    \gamma(m)`, where `\gamma(m)` is the :meth:`correlation` at the shift `m`. It is the sum of a
    pure point part, a singular continuous part and an absolutely continuous part. If some
    `\gamma(m)` does not exist, then there is no spectral measure, and a :class:`NoLimitError` is
    raised.

    The masses are always found for an automatic sequence. They are also found for most morphic
    sequences of Pisot type. When they cannot be found, an :class:`UndecidedError` says which of
    them are known.

    The full definition of Pisot type is in :ref:`diffraction`. The main case is a primitive
    morphism for which the lengths of the iterated images of the letters satisfy a linear recurrence
    whose characteristic roots, except for one simple root, lie strictly inside the unit circle. The
    Fibonacci word is an example.

    OUTPUT:

    The named triple ``(pure_point, singular_continuous, absolutely_continuous)``. Each mass is a
    real number in the field of the correlations, and the three masses add up to `\gamma(0)`.

    ALGORITHM:

    The measure of a pattern sequence has only one nonzero part, so it is enough to find the
    :meth:`spectral_type`.

    For an automatic sequence, the automaton is first reduced to a primitive substitution of
    constant length. Let the automaton read one word of digits from each of its states, and let `M`
    be the set of the states in which it ends. The word is chosen so that `M` is as small as
    possible. The space `\mathbb{C}^M` is then the sum of three orthogonal subspaces, one for each
    part of the measure. Each mass is the inner product of the projection onto its subspace with a
    matrix of means of products of two outputs; see :ref:`spectral-masses`.

    For a sequence of Pisot type, consider the operator that shifts the sequence by `L` places,
    where `L` is the length of a long iterated image under the morphism. As `L` grows, such a shift
    changes the pure point part of the sequence less and less, but it does change every other part.
    So the limit of these operators separates the pure point part from the rest. The limit is
    computed with finite matrices, and the masses are derived from it; see :ref:`pisot-masses`.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, PatternSequence
        sage: M = AutomaticSequence.from_morphism
        sage: M('0->001, 1->122, 2->210', [1, 0, 0]).spectral_masses()
        SpectralMasses(pure_point=1/9, singular_continuous=2/9, absolutely_continuous=0)

    The maximum, term by term, of the Thue-Morse and Rudin-Shapiro sequences has all three parts::

        sage: t, r = PatternSequence('1'), PatternSequence('11')
        sage: tuple(((1 + t + r - t * r) / 2).spectral_masses())
        (1/4, 1/4, 1/2)

    The next sequence is the sum of the Zeckendorf digits of `n`, modulo 2. Its measure has an atom
    at 0, and is otherwise singular continuous. Chacon's word is not of Pisot type, and its masses
    are found only in part::

        sage: from sage_patseq import MorphicSequence, morphic_sequences
        sage: tuple(((1 - MorphicSequence.from_patterns('1')) / 2).spectral_masses())
        (1/4, 1/4, 0)
        sage: morphic_sequences.Chacon().spectral_masses()
        Traceback (most recent call last):
        ...
        UndecidedError: the singular continuous and absolutely continuous masses are not decided,
        since this sequence is not of Pisot type; the pure point mass is 1/9, and the continuous
        mass is 8/9

    In the next sequence, the term is 1 if the leading digit of `n` in base 3 is 1, and is 0
    otherwise. Ever longer runs of 1s and of 0s alternate, so the averages do not converge::

        sage: M('s->sab, a->aaa, b->bbb', dict(s=0, a=1, b=0)).spectral_masses()
        Traceback (most recent call last):
        ...
        NoLimitError: there is no spectral measure, as gamma(0) does not exist: the averages are 0
        over some long stretches and 1 over others
    """
    return ask(methodcaller("masses"), MASSES, self._engines)


def spectral_type(self: AnySequence) -> str:
    r"""
    Return the type of the spectral measure, as a string.

    The spectral measure is the measure `\mu` on `[0, 1)` with `\int e^{2 \pi i m t} d\mu(t) =
    \gamma(m)`, where `\gamma(m)` is the :meth:`correlation` at the shift `m`.

    OUTPUT:

    One of ``'pure point'``, ``'singular continuous'`` and ``'absolutely continuous'``. If the
    measure has several nonzero parts, their names are joined by ``' + '``, in that order. The
    result is ``'zero'`` if the nonzero terms have density 0, since the measure is then zero.

    ALGORITHM:

    Consider a pattern sequence in base `k` whose longest pattern has `\ell` digits. Its measure is
    pure point if the sequence is periodic. The measure is absolutely continuous if
    `\gamma(k^{\ell-1} m) = 0` for all `m \geq 1`, which is decided by the same linear algebra as
    :meth:`is_noncorrelated`. In all other cases the measure is singular continuous. See
    :ref:`spectral-type`.

    For other sequences, the type is read from :meth:`spectral_masses`. For a morphic sequence, that
    method may raise an :class:`UndecidedError`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences, morphic_sequences
        sage: [PatternSequence(A).spectral_type() for A in ('01, 10', '1', '11')]
        ['pure point', 'singular continuous', 'absolutely continuous']
        sage: (1 + PatternSequence('11')).spectral_type()
        'pure point + absolutely continuous'
        sage: automatic_sequences.BaumSweet().spectral_type()
        'zero'
        sage: morphic_sequences.Fibonacci().spectral_type()
        'pure point'
    """
    present = (name for name, mass in zip(spectrum.TYPES, spectral_masses(self)) if mass)
    return " + ".join(present) or "zero"


def height(self: SequenceInBase) -> Any:
    r"""
    Return the height `h` of the sequence, in the sense of Dekking [Dek1978]_.

    Let `k` be the base. The height of a primitive substitution of constant length `k` is the
    largest integer that is prime to `k` and divides all the distances between occurrences of one
    letter. Every atom of the spectral measure lies at a point `i / (h k^j)`, for integers `i` and
    `j`.

    A sequence is a coding of many substitutions, which can have different heights. To get a result
    that depends only on the terms, this method always uses the minimal automaton of the sequence.
    An automaton is a substitution: its letters are the states, and the image of a state lists the
    states to which the `k` digits lead from it.

    The height is computed on a strongly connected component of the automaton that no transition
    leaves. If there are several such components, the result is the least common multiple of their
    heights. The result may be smaller than the height of the substitution with which you defined
    the sequence.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, PatternSequence
        sage: PatternSequence('1').height(), PatternSequence('1', k=3).height()
        (1, 2)
        sage: M = AutomaticSequence.from_morphism
        sage: M('0->012, 1->123, 2->230, 3->301', [1, 0, 0, 0]).height()
        2

    A coding can lower the height. The next substitution has the height 3, but coding all its
    letters by 1 gives a constant sequence, whose height is 1::

        sage: rule = '0->01, 1->20, 2->12'
        sage: M(rule, [1, 0, 0]).height(), M(rule, [1, 1, 1]).height()
        (3, 1)

    The height can exceed 1 even if the spectral measure has no atom::

        sage: s = M(rule, [1, 0, 0]) * PatternSequence('1')
        sage: s.height(), s.spectral_type()
        (3, 'singular continuous')
    """
    return Integer(ask(methodcaller("height"), FROM_PATTERNS_ALONE, self._engines))


def spectral_density(self: SequenceInBase, name: str = "z") -> Any:
    r"""
    Return the density of the spectral measure, as a Laurent polynomial in `z = e^{2 \pi i t}`.

    The density is the sum of `\gamma(m) z^{-m}` over all integers `m`, where `\gamma(m)` is the
    :meth:`correlation` at the shift `m`. Its coefficients lie in ``QQ`` or in the cyclotomic field
    of the values of the sequence.

    A ``ValueError`` is raised if the measure is not absolutely continuous, or if infinitely many
    correlations are nonzero.

    INPUT:

    - ``name`` -- the name of the variable (default: ``'z'``)

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: r = PatternSequence('11')
        sage: r.spectral_density()
        1
        sage: PatternSequence('110, 111').spectral_density()
        1/2*z^-1 + 1 + 1/2*z
        sage: (r + CyclotomicField(4).gen() * r.subsequence(1, 1)).spectral_density()
        zeta4*z^-1 + 2 - zeta4*z
        sage: PatternSequence('1').spectral_density()
        Traceback (most recent call last):
        ...
        ValueError: the spectral measure is singular continuous, so it has no density
    """
    if (kind := spectral_type(self)) not in (spectrum.ABSOLUTELY_CONTINUOUS, "zero"):
        raise ValueError(f"the spectral measure is {kind}, so it has no density")
    if (bound := support_bound(self._engines)) is None:
        raise ValueError(
            "the density is not a Laurent polynomial: infinitely many gamma(m) are nonzero"
        )
    terms = {-m: value for m, value in enumerate(self.correlations(bound)) if value}
    terms |= {-m: conjugate(value) for m, value in terms.items()}
    return LaurentPolynomialRing(self._engines.given.field, name)(answer(terms))
