"""The methods that describe the spectral measure."""

from __future__ import annotations

from operator import methodcaller
from typing import Any

from sage.rings.integer import Integer
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

from sage_patseq._engines.choice import MASSES, NO_TABLE, PERIOD, SUPPORT, Engines, ask
from sage_patseq._numbers.answers import answer, returns_answers
from sage_patseq._numbers.cyclotomic import conjugate
from sage_patseq._sequences.arguments import as_point
from sage_patseq._sequences.interface import SequenceInBase
from sage_patseq._spectra import spectrum
from sage_patseq._spectra.masses import SpectralMasses


def support_bound(engines: Engines) -> int | None:
    """Return a shift from which on gamma is zero, if there is one."""
    return ask(methodcaller("support_bound"), SUPPORT, engines)


@returns_answers
def spectral_masses(self: SequenceInBase) -> SpectralMasses:
    r"""
    Return the masses of the three parts of the spectral measure, exactly.

    OUTPUT:

    The named triple ``(pure_point, singular_continuous, absolutely_continuous)``, whose sum is
    `\gamma(0)`. Each mass is rational, or a real element of the cyclotomic field of the values.
    If some `\gamma(m)` does not exist there is no measure, and a :class:`NoLimitError` is raised.

    ALGORITHM:

    Each part answers to a projection on a set of states that no word can merge; see
    :ref:`spectral-masses`. The measure of a pattern sequence is pure, and needs only its type.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, PatternSequence
        sage: M = AutomaticSequence.from_morphism
        sage: M('0->001, 1->122, 2->210', [1, 0, 0]).spectral_masses()
        SpectralMasses(pure_point=1/9, singular_continuous=2/9, absolutely_continuous=0)

    The larger of Thue-Morse and Rudin-Shapiro has all three::

        sage: t, r = PatternSequence('1'), PatternSequence('11')
        sage: tuple(((1 + t + r - t * r) / 2).spectral_masses())
        (1/4, 1/4, 1/2)

    TESTS::

        sage: M('s->sab, a->aaa, b->bbb', dict(s=0, a=1, b=0)).spectral_masses()
        Traceback (most recent call last):
        ...
        NoLimitError: there is no spectral measure, as gamma(0) does not exist: the averages are 0
        over some long stretches and 1 over others
    """
    return ask(methodcaller("masses"), MASSES, self._engines)


def spectral_type(self: SequenceInBase) -> str:
    r"""
    Return the type of the spectral measure.

    OUTPUT:

    ``'pure point'``, ``'singular continuous'`` or ``'absolutely continuous'``; for a mixture, those
    that occur, in this order and joined by ``' + '``; and ``'zero'`` if almost all terms are 0.

    ALGORITHM:

    The measure of a pattern sequence is pure point if the sequence is periodic, and absolutely
    continuous if `\gamma(k^{\ell-1} m) = 0` for all `m \geq 1`, which the closure decides.
    Otherwise it is singular continuous; see :ref:`spectral-type`. For other sequences the type is
    read off :meth:`spectral_masses`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences
        sage: [PatternSequence(A).spectral_type() for A in ('01, 10', '1', '11')]
        ['pure point', 'singular continuous', 'absolutely continuous']
        sage: (1 + PatternSequence('11')).spectral_type()
        'pure point + absolutely continuous'
        sage: automatic_sequences.BaumSweet().spectral_type()
        'zero'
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


@returns_answers
def fourier_coefficient(self: SequenceInBase, t: Any) -> Any:
    r"""
    Return the mean of `s(n) e^{-2 \pi i n t}`, exactly.

    INPUT:

    - ``t`` -- a rational number; at any other real number the mean is 0

    OUTPUT:

    A rational, or an element of the cyclotomic field that the values and `e^{2 \pi i t}` generate.
    If the mean does not exist, a :class:`NoLimitError` is raised.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, automatic_sequences
        sage: p = automatic_sequences.PeriodDoubling()
        sage: [p.fourier_coefficient(t) for t in (0, 1/2, 1/4, 1/3)]
        [1/3, 2/3, 1/3*zeta4, 0]

    Here `s(n)` is `(-1)^n`, up to a sign that changes with the number of digits::

        sage: s = AutomaticSequence.from_morphism('s->sba, a->bab, b->aba', dict(s=1, a=1, b=-1))
        sage: s.fourier_coefficient(1/2)
        Traceback (most recent call last):
        ...
        NoLimitError: the Fourier coefficient at 1/2 does not exist: the averages are -1 over some
        long stretches and 1 over others
        sage: s.atom(1/2)
        1

    TESTS::

        sage: p.fourier_coefficient(0.5)
        Traceback (most recent call last):
        ...
        TypeError: the point t must be a rational number, not 0.500000000000000
    """
    return ask(methodcaller("fourier_coefficient", as_point(t)), PERIOD, self._engines)


@returns_answers
def atom(self: SequenceInBase, t: Any) -> Any:
    r"""
    Return the mass of the spectral measure at the point `t`, exactly.

    The measure has `\int e^{2 \pi i m t} d\mu = \gamma(m)`, so `e^{2 \pi i n t}` has its atom at
    `-t`. For a primitive substitution the mass is the squared modulus of the
    :meth:`fourier_coefficient` at `-t`, but it can exist without that coefficient.

    INPUT:

    - ``t`` -- a rational number; there are no atoms elsewhere

    OUTPUT: a rational, or a real element of a cyclotomic field

    EXAMPLES::

        sage: from sage_patseq import automatic_sequences
        sage: p = automatic_sequences.PeriodDoubling()
        sage: [p.atom(t) for t in (0, 1/2, 1/4, 3/8, 1/3)]
        [1/9, 4/9, 1/9, 1/36, 0]
        sage: sum(p.atom(i/32) for i in range(32)), p.spectral_masses().pure_point
        (35/36, 1)
        sage: s = automatic_sequences.ThueMorse(k=4, order=3)
        sage: s[:4], s.fourier_coefficient(1/3), s.atom(1/3), s.atom(-1/3)
        ([1, zeta3, -zeta3 - 1, 1], 1, 0, 1)
    """
    return ask(methodcaller("atom", as_point(t)), PERIOD, self._engines)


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
