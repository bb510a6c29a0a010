"""The methods that split the spectral measure into its parts. ``peaks`` has those on its atoms."""

from __future__ import annotations

from operator import methodcaller
from typing import Any

from sage.rings.integer import Integer
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

from sage_patseq._engines.choice import MASSES, NO_TABLE, SUPPORT, Engines, ask
from sage_patseq._numbers.answers import answer, returns_answers
from sage_patseq._numbers.cyclotomic import conjugate
from sage_patseq._sequences.interface import AnySequence, SequenceInBase
from sage_patseq._spectra import spectrum
from sage_patseq._spectra.masses import SpectralMasses


def support_bound(engines: Engines) -> int | None:
    """Return a shift from which on gamma is zero, if there is one."""
    return ask(methodcaller("support_bound"), SUPPORT, engines)


@returns_answers
def spectral_masses(self: AnySequence) -> SpectralMasses:
    r"""
    Return the masses of the three parts of the spectral measure, exactly.

    OUTPUT:

    The named triple ``(pure_point, singular_continuous, absolutely_continuous)``, whose sum is
    `\gamma(0)`. Each mass is a real number in the field of the correlations. If some `\gamma(m)`
    does not exist there is no measure, and a :class:`NoLimitError` is raised.

    The masses of an automatic sequence are always decided. Those of another morphic sequence are
    decided for most sequences of Pisot type, which :ref:`diffraction` defines. Otherwise an
    :class:`UndecidedError` says which masses are known.

    ALGORITHM:

    For an automatic sequence, each part answers to a projection on a set of states that no word
    can merge; see :ref:`spectral-masses`. The measure of a pattern sequence is pure, and needs only
    its type. For Pisot type, the parts are told apart by shifting the sequence by the lengths of
    long supertiles; see :ref:`pisot-masses`.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, PatternSequence
        sage: M = AutomaticSequence.from_morphism
        sage: M('0->001, 1->122, 2->210', [1, 0, 0]).spectral_masses()
        SpectralMasses(pure_point=1/9, singular_continuous=2/9, absolutely_continuous=0)

    The larger of Thue-Morse and Rudin-Shapiro has all three::

        sage: t, r = PatternSequence('1'), PatternSequence('11')
        sage: tuple(((1 + t + r - t * r) / 2).spectral_masses())
        (1/4, 1/4, 1/2)

    The parity of the sum of the Zeckendorf digits, in 0 and 1, has an atom at 0 and is otherwise
    singular continuous. Chacon's word is not of Pisot type::

        sage: from sage_patseq import MorphicSequence, morphic_sequences
        sage: tuple(((1 - MorphicSequence.from_patterns('1')) / 2).spectral_masses())
        (1/4, 1/4, 0)
        sage: morphic_sequences.Chacon().spectral_masses()
        Traceback (most recent call last):
        ...
        UndecidedError: the continuous part of the spectrum is not split, since this sequence is not
        of Pisot type; the pure point mass is 1/9, and the continuous mass is 8/9

    TESTS::

        sage: M('s->sab, a->aaa, b->bbb', dict(s=0, a=1, b=0)).spectral_masses()
        Traceback (most recent call last):
        ...
        NoLimitError: there is no spectral measure, as gamma(0) does not exist: the averages are 0
        over some long stretches and 1 over others
    """
    return ask(methodcaller("masses"), MASSES, self._engines)


def spectral_type(self: AnySequence) -> str:
    r"""
    Return the type of the spectral measure.

    OUTPUT:

    ``'pure point'``, ``'singular continuous'`` or ``'absolutely continuous'``; for a mixture, those
    that occur, in this order and joined by ``' + '``; and ``'zero'`` if almost all terms are 0.

    ALGORITHM:

    The measure of a pattern sequence is pure point if the sequence is periodic, and absolutely
    continuous if `\gamma(k^{\ell-1} m) = 0` for all `m \geq 1`, which the closure decides.
    Otherwise it is singular continuous; see :ref:`spectral-type`. For other sequences the type is
    read off :meth:`spectral_masses`, which may be undecided for a morphic sequence.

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
    Return Dekking's height `h`, which is prime to `k`; every atom lies at some `i / (h k^j)`.

    It is the height of the substitution that the minimal automaton defines on its recurrent states,
    and the least common multiple of the heights if there are several closed classes. So it depends
    on the sequence alone, and may be less than that of a substitution of which it is a coding.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, PatternSequence
        sage: PatternSequence('1').height(), PatternSequence('1', k=3).height()
        (1, 2)
        sage: M = AutomaticSequence.from_morphism
        sage: M('0->012, 1->123, 2->230, 3->301', [1, 0, 0, 0]).height()
        2

    A coding can remove the height, or keep it without any atom to show for it::

        sage: rule = '0->01, 1->20, 2->12'
        sage: M(rule, [1, 0, 0]).height(), M(rule, [1, 1, 1]).height()
        (3, 1)
        sage: s = M(rule, [1, 0, 0]) * PatternSequence('1')
        sage: s.height(), s.spectral_type()
        (3, 'singular continuous')
    """
    return Integer(ask(methodcaller("height"), NO_TABLE, self._engines))


def spectral_density(self: SequenceInBase, name: str = "z") -> Any:
    r"""
    Return the density of the spectral measure, as a Laurent polynomial in `z = e^{2 \pi i t}`.

    It is the sum of `\gamma(m) z^{-m}` over all integers `m`, over ``QQ`` or the cyclotomic field
    of the values. A ``ValueError`` gives the reason if the measure is not absolutely continuous,
    or if infinitely many coefficients are nonzero.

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
