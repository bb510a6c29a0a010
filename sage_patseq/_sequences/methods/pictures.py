"""The methods that draw a sequence, its automaton, its correlations and its spectral measure."""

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

# If the correlations for a picture exceed a size limit, their number is divided by _COARSER, as
# long as at least _FEWEST_COEFFICIENTS remain.
_COARSER, _FEWEST_COEFFICIENTS = 8, 64
# The picture of a morphic sequence searches for this number of its largest atoms.
_PEAKS = 128
# The automaton engine computes samples of a spectral measure by a Fourier transform. This many
# samples cost about as much as one step of the recurrence for the correlations.
_SAMPLES_PER_STEP = 32


def _is_last_index(first: Any, second: Any) -> bool:
    """
    Return whether the two arguments of the method ``plot`` are a first index and a last index.

    Sage's function ``plot(s, first, last)`` calls the method as ``s.plot(first, last)``. So
    ``last`` arrives in the parameter ``partial_sums``. We take two integers for a range of indices
    if the second is larger than the first. That excludes the calls ``s.plot(100, True)`` and
    ``s.plot(100, 1)``, which ask for partial sums.
    """
    are_integers = all(isinstance(x, Integral) and not isinstance(x, bool) for x in (first, second))
    return are_integers and second > first


def plot(self: AnySequence, N: Any = None, partial_sums: Any = False, **options: Any) -> Any:
    r"""
    Return a plot of the first ``N`` terms, or of their partial sums.

    To plot the terms of a sequence ``s`` with the indices from `a` to `b`, call Sage's function
    ``plot(s, a, b)`` or ``plot(s, (a, b))``.

    INPUT:

    - ``N`` -- the number of terms (default: 64, or 1024 for partial sums)
    - ``partial_sums`` -- boolean (default: ``False``); whether to plot the partial sums
    - ``options`` -- options of Sage's ``line`` and ``show``, such as ``color`` and ``figsize``. In
      addition, ``monochrome=True`` draws in black and grey. The legend is drawn below the frame,
      unless an option such as ``legend_options={'loc': 'best'}`` moves it inside.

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
    """Return the graph of the automaton or the morphism of a sequence, ready to be drawn."""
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
    Return a picture of the minimal automaton that computes the sequence.

    The picture marks the initial state, and labels each transition with its digits. Each state
    shows its number above its output. A root of unity is written as a power of `\zeta_n = e^{2 \pi
    i/n}`. At any ``figsize``, the labels are placed away from each other and from the crossings of
    edges; a warning is issued if the automaton is too crowded for this. Neither TeX nor Graphviz is
    needed.

    For a morphic sequence, the states are the letters of the morphism. The digit `i` leads from a
    letter to the letter at position `i` of its image. A letter with a short image has fewer
    transitions, so the automaton can read only some words of digits.

    These readable words take the place of the expansions in a base. List those without leading
    zeros by length, and lexicographically within each length. Their outputs, in this order, form
    the sequence. For the Fibonacci word, the list is 0, 1, 10, 100, 101, ..., which is Zeckendorf's
    numeration.

    INPUT:

    - ``order`` -- ``'msd'`` (default) to read the most significant digit first, or ``'lsd'`` to
      read the least significant digit first. A morphic sequence allows only ``'msd'``.
    - ``layout`` -- how to place the states. The default, ``'stress'``, makes their distances in the
      picture close to their distances in the graph. ``'circular'`` puts them on a circle,
      ``'linear'`` puts them in a row, and ``'spring'`` uses Sage's spring layout. You may also pass
      a dictionary from the numbers of the states to points ``(x, y)``, on any scale.
    - ``monochrome`` -- boolean (default: ``False``); whether to draw in black on white
    - ``options`` -- options of Sage's ``show``, such as ``figsize`` and ``title``. In addition,
      ``thickness`` sets the width of the lines, and ``color`` draws everything in one colour on
      white.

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
    Return the automaton that :meth:`plot_automaton` draws, as text in Graphviz's DOT language.

    Each state is labelled with its number and its exact output. If you save the text as ``a.dot``,
    the shell command ``dot -Tpdf a.dot -o a.pdf`` draws it.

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
    Return a plot of the correlations `\gamma(0), \ldots, \gamma(N-1)`.

    The correlation `\gamma(m)` is the mean of `a(n) \overline{a(n+m)}` over all `n`, where `a` is
    this sequence.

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
    """
    Return the first ``size`` correlations as floats.

    If they exceed a size limit, fewer correlations are returned, with a warning.
    """
    try:
        return floats(self.correlations(size))
    except LimitError as error:
        if size < _FEWEST_COEFFICIENTS * _COARSER:
            raise
        warn(f"the picture is drawn with N={size // _COARSER}, since for N={size} {error}")
    return _coefficients(self, size // _COARSER)


def _plot_distribution(self: AnySequence, size: int, options: dict[str, Any]) -> Any:
    """
    Return a plot of the distribution function of the spectral measure, from ``size`` correlations.

    The function is computed from a smoothed Fourier series. Smoothing would spread an atom at 0
    over both sides of 0, which appear at the two opposite ends of [0, 1]. So the atom at 0 is
    subtracted before smoothing.

    The first letter of the fixed point occurs in its own image, and every letter can be reached
    from it. So the morphism is primitive exactly if every letter also leads back to the first
    letter. For a primitive morphism, the atom at 0 is the squared modulus of the mean. Otherwise
    the atom can be larger, and is estimated from the correlations.
    """
    gamma, images = _coefficients(self, size), self._substitution().images
    is_primitive = len(reached(sources(images), [0])) == len(images)
    atom = abs(floats([self.mean()])[0]) ** 2 if is_primitive else mass_near_zero(gamma)
    return plots.distribution(atom, fourier_series(gamma - atom, smoothed=True), options)


def _plot_diffraction(self: AnySequence, size: int, options: dict[str, Any]) -> Any:
    """
    Return a plot of the largest atoms of the spectral measure of a morphic sequence.

    The rest of the measure is drawn as a distribution function, from ``size`` correlations.
    """
    engine, notation = self._engines.substitution, Notation()
    engine.eigenvalues()  # an error here means that nothing is known about the atoms
    whole, point = self.correlations(1)[0], None  # the total mass, and the pure point mass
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
        """Return the LaTeX for the position of an atom, and its rough width in characters."""
        text, tex = notation.place(found.exact(indices[index]))
        return tex, len(re.sub(r"sqrt|theta", "xx", re.sub(r"[()*^]|/[0-9]+", "", text)))

    # The rest of the measure is called continuous if the atoms that are not drawn add up to less
    # than 1% of the continuous mass.
    is_continuous = (
        point is not None and masses.sum() > bound - floats([whole - point])[0].real / 100
    )
    samples = Samples(masses, density, None if point is None else bound, places)
    return plots.measure(
        samples, True, options, name, "continuous mass" if is_continuous else "other mass"
    )


def plot_spectrum(self: AnySequence, N: Any = 4096, **options: Any) -> Any:
    r"""
    Return a plot of the spectral measure.

    The spectral measure is the measure `\mu` on `[0, 1)` with `\int e^{2 \pi i m t} d\mu(t) =
    \gamma(m)`, where `\gamma(m)` is the :meth:`correlation` at the shift `m`.

    Each atom is drawn as a vertical stem, and the highest stems are labelled with their positions.
    Atoms that are too small to see are left out, and the legend says so if their total mass is
    considerable. The continuous part of the measure is drawn as a density if it has a density.
    Otherwise it is drawn as a distribution function, whose value at `t` is the mass of `[0, t]`. If
    the measure has both atoms and a continuous part, both appear in one frame.

    Less may be known about a morphic sequence that the package cannot convert to an automatic
    sequence. Its largest atoms are drawn as stems, and the rest of its measure is drawn as a
    distribution function. The legend calls this rest "other mass" if it may contain further atoms.

    The positions of the atoms are found from the :meth:`eigenvalues` of the sequence. If the
    eigenvalues cannot be computed, no stems are drawn. The picture then shows only the distribution
    function of the whole measure, in which the atoms appear as jumps.

    The label of a stem may contain an algebraic number ``theta``. To see its definition, print the
    result of :meth:`eigenvalues`.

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
    # If the search for a base exceeds a size limit, the sequence is drawn as a morphic sequence.
    with suppress(LimitError):
        engines = self._engines.in_base
    if engines is None:
        with suppress(UndecidedError, LimitError):
            return _plot_diffraction(self, size, options)
        return _plot_distribution(self, size, options)
    singular = bool(ask(methodcaller("masses"), MASSES, engines).singular_continuous)
    work = Work(table=size, automaton=size // _SAMPLES_PER_STEP)
    return plots.measure(ask(lambda x: x.samples(size), work, engines), singular, options)
