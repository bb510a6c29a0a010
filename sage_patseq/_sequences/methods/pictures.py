"""The methods that draw a sequence, its coefficients and its measure."""

from __future__ import annotations

from collections import defaultdict
from numbers import Integral
from operator import methodcaller
from typing import Any, cast

from sage_patseq._automata.substitution import Substitution
from sage_patseq._checks import as_integer, has_base
from sage_patseq._engines.choice import MASSES, Work, ask
from sage_patseq._numbers.cyclotomic import approximations
from sage_patseq._sequences.arguments import check_order
from sage_patseq._sequences.interface import AnySequence
from sage_patseq._spectra import plots
from sage_patseq._spectra.diagram import diagram, typeset
from sage_patseq._spectra.sampling import Samples, fourier_series

_SAMPLES_PER_STEP = 32  # an automaton gets so many by a Fourier transform, for the cost of a step


def plot(self: AnySequence, N: Any = None, partial_sums: Any = False, **options: Any) -> Any:
    r"""
    Return a plot of the first ``N`` terms, or of their partial sums.

    Sage's ``plot(s, a, b)`` and ``plot(s, (a, b))`` give the terms from `a` to `b`.

    INPUT:

    - ``N`` -- the number of terms (default: 64, or 1024 for partial sums)
    - ``partial_sums`` -- boolean (default: ``False``)
    - ``options`` -- those of Sage's ``line`` and ``show``, such as ``color`` and ``figsize``

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: a = PatternSequence('11')
        sage: a.plot()
        Graphics object consisting of 3 graphics primitives
        sage: a.plot(4096, partial_sums=True, color='black', title='Rudin-Shapiro')
        Graphics object consisting of 1 graphics primitive
        sage: plot(a, 100, 150).xmin()
        100.0
    """
    are_ends = all(isinstance(x, Integral) and not isinstance(x, bool) for x in (N, partial_sums))
    if are_ends and partial_sums > N:
        N, partial_sums = (N, partial_sums), False
    if isinstance(N, tuple | list) and len(N) in (2, 3) and not partial_sums:
        first = as_integer(N[-2], "the first index", least=0)
        terms = self[first : as_integer(N[-1], "the last index", least=first) + 1]
        return plots.stem_plot(terms, ("$n$", "$a(n)$"), options, first)
    default = 1024 if partial_sums else 64
    terms = self[: as_integer(default if N is None else N, "N", least=1)]
    if partial_sums:
        return plots.partial_sums(terms, options)
    return plots.stem_plot(terms, ("$n$", "$a(n)$"), options)


def plot_automaton(self: AnySequence, order: str = "msd", **options: Any) -> Any:
    r"""
    Return a picture of the minimal automaton, with its start, its digits and its outputs.

    For a morphic sequence it is the automaton of the morphism: the digit `i` leads to the letter at
    the place `i` of an image. The term `n` is then the output on the `n`-th word that has a path,
    as in the numeration of Fibonacci. Neither TeX nor Graphviz is needed.

    INPUT:

    - ``order`` -- as for :meth:`automaton`; a morphic sequence has only ``'msd'``
    - ``options`` -- those of Sage's ``show``, such as ``figsize`` and ``title``

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, morphic_sequences
        sage: PatternSequence('11').plot_automaton(title='Rudin-Shapiro')
        Graphics object consisting of 39 graphics primitives
        sage: morphic_sequences.Fibonacci().plot_automaton()
        Graphics object consisting of 18 graphics primitives
    """
    check_order(order)
    if order == "msd":
        images, words = self._substitution()
    elif has_base(self):
        images, words = Substitution.of_machine(cast(Any, self)._machine().reversed())
    else:
        raise ValueError("a morphic sequence has no automaton in the order 'lsd'")
    digits = defaultdict(list)
    for state, image in enumerate(images):
        for digit, target in enumerate(image):
            digits[state, target].append(str(digit))
    edges = {edge: ", ".join(labels) for edge, labels in digits.items()}
    return diagram([(str(i), typeset(word)) for i, word in enumerate(words)], edges, [0], options)


def plot_correlations(
    self: AnySequence, N: Any = 64, logarithmic: bool = False, **options: Any
) -> Any:
    r"""
    Return a plot of `\gamma(0), \ldots, \gamma(N-1)`.

    INPUT:

    - ``N`` -- a positive integer (default: 64)
    - ``logarithmic`` -- as for :meth:`correlation`
    - ``options`` -- as for :meth:`plot`

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: PatternSequence('1').plot_correlations(100, color='darkred')
        Graphics object consisting of 3 graphics primitives
    """
    values = self.correlations(as_integer(N, "N", least=1), logarithmic=logarithmic)
    return plots.stem_plot(values, ("$m$", r"$\gamma(m)$"), options)


def plot_spectrum(self: AnySequence, N: Any = 4096, **options: Any) -> Any:
    r"""
    Return a plot of the spectral measure `\mu` on `[0, 1]`.

    Atoms are stems. The continuous part is drawn as its density if it has one, and otherwise as its
    distribution function, the mass that it gives to `[0, t]`. A mixed measure has both in one
    frame. Atoms too small to be seen are left out, and the legend says so if they add up to much.
    A morphic sequence that is not shown to be automatic is drawn as a distribution function.

    INPUT:

    - ``N`` -- a positive integer (default: 4096); detail finer than about `1/N` is smoothed out
    - ``options`` -- as for :meth:`plot`

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, PatternSequence
        sage: PatternSequence('1').plot_spectrum(thickness=2)
        Graphics object consisting of 1 graphics primitive
        sage: PatternSequence('01, 10').plot_spectrum()
        Graphics object consisting of 3 graphics primitives
        sage: AutomaticSequence.from_morphism('0->01, 1->10', [0, 1]).plot_spectrum()
        Graphics object consisting of 4 graphics primitives
    """
    size = as_integer(N, "N", least=1)
    if (engines := self._engines.in_base) is None:
        density = fourier_series(approximations(self.correlations(size)), True)
        return plots.measure(Samples(None, density), True, options)
    singular = bool(ask(methodcaller("masses"), MASSES, engines).singular_continuous)
    work = Work(table=size, automaton=size // _SAMPLES_PER_STEP)
    return plots.measure(ask(lambda x: x.samples(size), work, engines), singular, options)
