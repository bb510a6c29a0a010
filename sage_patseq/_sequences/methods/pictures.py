"""The methods that draw a sequence, its coefficients and its measure."""

from __future__ import annotations

import re
from contextlib import suppress
from numbers import Integral
from operator import methodcaller
from typing import Any, cast

from sage_patseq._automata.partitions import sources
from sage_patseq._automata.substitution import Substitution, reached
from sage_patseq._checks import as_integer, has_base, warn
from sage_patseq._correlation.errors import UndecidedError
from sage_patseq._diffraction.largest import searched
from sage_patseq._engines.choice import MASSES, Work, ask
from sage_patseq._limits import LimitError
from sage_patseq._numbers.decimals import floats
from sage_patseq._pictures.graphs import StateGraph
from sage_patseq._sequences.arguments import check_order
from sage_patseq._sequences.interface import AnySequence
from sage_patseq._sequences.results.formulas import Notation
from sage_patseq._spectra import plots
from sage_patseq._spectra.sampling import (
    Samples,
    coefficients_of_atoms,
    fourier_series,
    mass_near_zero,
)

_COARSER, _FEWEST_COEFFICIENTS = 8, 64  # how a picture that is past a limit gives up detail
_PEAKS = 128  # the search for the atoms of a picture goes on until so many are settled
_SAMPLES_PER_STEP = 32  # an automaton gets so many by a Fourier transform, for the cost of a step


def _is_last_index(first: Any, second: Any) -> bool:
    """
    Return whether the two arguments of ``plot`` come from Sage's call ``plot(s, first, last)``.

    Sage passes the ends on as they are, so the last lands in ``partial_sums``. A boolean is never
    an end, and neither is the 0 or the 1 that stands for a boolean after a number of terms.
    """
    are_integers = all(isinstance(x, Integral) and not isinstance(x, bool) for x in (first, second))
    return are_integers and second > first


def plot(self: AnySequence, N: Any = None, partial_sums: Any = False, **options: Any) -> Any:
    r"""
    Return a plot of the first ``N`` terms, or of their partial sums.

    Sage's ``plot(s, a, b)`` and ``plot(s, (a, b))`` give the terms from `a` to `b`.

    INPUT:

    - ``N`` -- the number of terms (default: 64, or 1024 for partial sums)
    - ``partial_sums`` -- boolean (default: ``False``)
    - ``options`` -- those of Sage's ``line`` and ``show``, such as ``color`` and ``figsize``;
      ``monochrome=True`` draws in black and grey, and ``legend_options={'loc': 'best'}`` moves
      the legend from below the frame into it

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: a = PatternSequence('11')
        sage: a.plot()
        Graphics object consisting of ...
        sage: a.plot(4096, partial_sums=True, color='black', title='Rudin-Shapiro')
        Graphics object consisting of ...
        sage: plot(a, 100, 150).xmin()
        100.0
    """
    if _is_last_index(N, partial_sums):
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


def _state_graph(self: AnySequence, order: str) -> StateGraph:
    check_order(order)
    if order == "msd":
        images, words = self._substitution()
    elif has_base(self):
        images, words = Substitution.of_dfao(cast(Any, self)._dfao().reversed())
    else:
        raise ValueError("a morphic sequence has no automaton in the order 'lsd'")
    steps = ((p, q, digit) for p, image in enumerate(images) for digit, q in enumerate(image))
    return StateGraph.of_transitions(range(len(images)), words, steps, [0])


def plot_automaton(
    self: AnySequence,
    order: str = "msd",
    layout: Any = None,
    monochrome: bool = False,
    **options: Any,
) -> Any:
    r"""
    Return a picture of the minimal automaton, with its start, its digits and its outputs.

    Each state shows its number above its output. A root of unity is written as a power of
    `\zeta_n = e^{2 \pi i/n}`. The labels are kept clear of crossings and of each other, at any
    ``figsize``; a warning says so if the automaton is too crowded for that. Neither TeX nor
    Graphviz is needed.

    For a morphic sequence it is the automaton of the morphism: the digit `i` leads to the letter at
    the place `i` of an image. The term `n` is then the output on the `n`-th word that has a path,
    as in the numeration of Fibonacci.

    INPUT:

    - ``order`` -- as for :meth:`automaton`; a morphic sequence has only ``'msd'``
    - ``layout`` -- where the states lie: ``'stress'`` (default) at nearly their distances in the
      graph, ``'circular'`` on a circle, ``'linear'`` in a row, or ``'spring'`` by Sage's layout of
      that name. A dictionary gives a point ``(x, y)`` to each state, on any scale.
    - ``monochrome`` -- boolean (default: ``False``); whether to draw in black on white
    - ``options`` -- those of Sage's ``show``, such as ``figsize`` and ``title``; the ``thickness``
      of the lines; and a ``color``, in which everything is then drawn on white

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, morphic_sequences
        sage: a = PatternSequence('11')
        sage: a.plot_automaton(title='Rudin-Shapiro')
        Graphics object consisting of ...
        sage: square = {0: (0, 1), 1: (1, 1), 2: (1, 0), 3: (0, 0)}
        sage: a.plot_automaton(layout=square, monochrome=True).save(tmp_filename(ext='.pdf'))
        sage: morphic_sequences.Fibonacci().plot_automaton()
        Graphics object consisting of ...

    .. SEEALSO:: :meth:`graphviz_string`
    """
    from sage_patseq._pictures.diagram import diagram  # Matplotlib is slow to import

    return diagram(_state_graph(self, order), layout, monochrome, options)


def graphviz_string(self: AnySequence, order: str = "msd") -> str:
    r"""
    Return the automaton of :meth:`plot_automaton` in the DOT language of Graphviz.

    A state is labelled with its number and its exact output. If the text is saved as ``a.dot``,
    the command ``dot -Tpdf a.dot -o a.pdf`` draws it.

    INPUT:

    - ``order`` -- as for :meth:`plot_automaton`

    EXAMPLES::

        sage: from sage_patseq import morphic_sequences
        sage: print(morphic_sequences.Fibonacci().graphviz_string())
        digraph {
          rankdir=LR;
          node [shape=circle];
          start [shape=none];
          0 [label="0/1"];
          1 [label="1/-1"];
          start -> 0;
          0 -> 0 [label="0"];
          0 -> 1 [label="1"];
          1 -> 0 [label="0"];
        }
    """
    return _state_graph(self, order).graphviz_string()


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
        Graphics object consisting of ...
    """
    values = self.correlations(as_integer(N, "N", least=1), logarithmic=logarithmic)
    return plots.stem_plot(values, ("$m$", r"$\gamma(m)$"), options)


def _coefficients(self: AnySequence, size: int) -> Any:
    """Return the first correlations in floats, or fewer if so many are past a limit."""
    try:
        return floats(self.correlations(size))
    except LimitError as error:
        if size < _FEWEST_COEFFICIENTS * _COARSER:
            raise
        warn(f"the picture is drawn with N={size // _COARSER}, since for N={size} {error}")
    return _coefficients(self, size // _COARSER)


def _plot_distribution(self: AnySequence, size: int, options: dict[str, Any]) -> Any:
    """
    Return the distribution function of the measure, from its first ``size`` coefficients.

    Smoothing would spread the atom at 0 over both sides of 0, which are the two ends of [0, 1]. So
    that atom is taken out first. If every letter leads back to the first, the morphism is primitive
    and the atom is the squared modulus of the mean. Otherwise the atom can be larger.
    """
    gamma, images = _coefficients(self, size), self._substitution().images
    is_primitive = len(reached(sources(images), [0])) == len(images)
    atom = abs(floats([self.mean()])[0]) ** 2 if is_primitive else mass_near_zero(gamma)
    return plots.distribution(atom, fourier_series(gamma - atom, smoothed=True), options)


def _plot_diffraction(self: AnySequence, size: int, options: dict[str, Any]) -> Any:
    """Return the atoms of a morphic sequence, and the distribution function of what they leave."""
    engine, notation = self._engines.substitution, Notation()
    engine.eigenvalues()  # an error here means that nothing is known about the atoms
    whole, point = self.correlations(1)[0], None
    with suppress(UndecidedError, LimitError):
        point = engine.pure_point_mass()
    bound = floats([whole if point is None else point])[0].real
    found = searched(engine.proposed_atoms, _PEAKS, bound)
    if not (bound and len(indices := found.largest(len(found.masses), bound))):
        return plots.distribution(0, fourier_series(_coefficients(self, size), True), options)
    masses, places, density = found.masses[indices], found.places[indices], None
    if point is None or point != whole:
        gamma = _coefficients(self, size)
        gamma = gamma - coefficients_of_atoms(places, masses, len(gamma))
        density = fourier_series(gamma, smoothed=True)

    def name(index: int) -> tuple[str, int]:
        text, tex = notation.place(found.exact(indices[index]))
        return tex, len(re.sub(r"sqrt|theta", "xx", re.sub(r"[()*^]|/[0-9]+", "", text)))

    is_continuous = (
        point is not None and masses.sum() > bound - floats([whole - point])[0].real / 100
    )
    samples = Samples(masses, density, None if point is None else bound, places)
    return plots.measure(
        samples, True, options, name, "continuous mass" if is_continuous else "other mass"
    )


def plot_spectrum(self: AnySequence, N: Any = 4096, **options: Any) -> Any:
    r"""
    Return a plot of the spectral measure `\mu` on `[0, 1]`.

    Atoms are stems, and the highest are labelled with their places. The continuous part is drawn as
    its density if it has one, and otherwise as its distribution function, the mass that it gives to
    `[0, t]`. A mixed measure has both in one frame. Atoms too small to be seen are left out, and
    the legend says so if they add up to much.

    For a morphic sequence that is not shown to be automatic, whatever the stems leave is drawn as a
    distribution function. The legend calls it "other mass" if it may include more atoms. A
    ``theta`` in a label is the generator that :meth:`eigenvalues` names. If the eigenvalues are not
    found, the picture is the distribution function of the whole measure, whose atoms are jumps.

    INPUT:

    - ``N`` -- a positive integer (default: 4096); detail finer than about `1/N` is smoothed out
    - ``options`` -- as for :meth:`plot`

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, PatternSequence, morphic_sequences
        sage: PatternSequence('1').plot_spectrum(thickness=2)
        Graphics object consisting of ...
        sage: PatternSequence('01, 10').plot_spectrum()
        Graphics object consisting of ...
        sage: AutomaticSequence.from_morphism('0->01, 1->10', [0, 1]).plot_spectrum()
        Graphics object consisting of ...
        sage: morphic_sequences.Fibonacci().plot_spectrum()
        Graphics object consisting of ...
    """
    size = as_integer(N, "N", least=1)
    engines = None
    with suppress(LimitError):  # a morphic sequence has a picture whether or not it has a base
        engines = self._engines.in_base
    if engines is None:
        with suppress(UndecidedError, LimitError):
            return _plot_diffraction(self, size, options)
        return _plot_distribution(self, size, options)
    singular = bool(ask(methodcaller("masses"), MASSES, engines).singular_continuous)
    work = Work(table=size, automaton=size // _SAMPLES_PER_STEP)
    return plots.measure(ask(lambda x: x.samples(size), work, engines), singular, options)
