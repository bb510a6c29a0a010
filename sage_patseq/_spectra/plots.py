"""
Pictures of sequences, correlations and spectral measures, as Sage ``Graphics`` objects.

Unlike the exact results of the package, the pictures are computed with floats. Every function that
returns a picture takes a dictionary ``options``, which contains the plotting options that the user
gave.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from sage_patseq._numbers.decimals import floats
from sage_patseq._spectra.sampling import Samples

# The first and second colours of a picture, and their replacements in a monochrome picture.
_COLOURS = ("#1f4e8c", "#c4501b")
_GREYS = dict(zip(_COLOURS, ("black", "#909090")))
_FRAME = {"frame": True, "axes": False, "figsize": (6.4, 3.2), "axes_labels_size": 1.2}
_FRAME["axes_pad"] = 0.035  # keeps the dots off the frame
# The legend lies below the frame and its labels, where it can cover neither a peak nor the title.
_BELOW = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 3.6, "ncol": 2}
_BELOW["frameon"] = False
_LEGEND = {"shadow": False, "handlelength": 1.5, "handletextpad": 0.6}
# An imaginary part is treated as a rounding error if it is at most this fraction of the largest
# modulus in the picture.
_NOISE = 1e-12
# Stems get dots at their tips only up to this number, since more dots would merge into a line.
_MOST_DOTS = 300
# The largest number of peaks that get a label.
_MOST_LABELS = 8
# A peak gets no label if it is lower than this fraction of the height of the frame.
_LEAST_LABELLED = 0.02
# For each alignment of a label, the fraction of its width that lies to the left of its peak.
_ALIGNMENTS = {"center": 0.5, "right": 1, "left": 0}
# The gap between a peak and its label, as a fraction of the height of the frame.
_GAP = 0.025
# The frame is this many times as high as the highest peak, which leaves room for a label.
_HEADROOM = 1.28
# The width of a character and the height of a label, as fractions of the width and of the height of
# the frame.
_CHARACTER, _LINE = 0.014, 0.18

#: A function that takes the index of an atom. It returns a LaTeX formula for the position of the
#: atom, and the width of that formula in characters.
PlaceName = Callable[[int], tuple[str, int]]


def _series(values: Sequence[Any]) -> list[tuple[np.ndarray, dict[str, Any]]]:
    """Return the real parts of ``values`` with a style, and likewise any imaginary parts."""
    numbers = floats(values)
    if not (abs(numbers.imag) > _NOISE * abs(numbers).max()).any():
        return [(numbers.real, {"color": _COLOURS[0]})]
    parts = zip((numbers.real, numbers.imag), _COLOURS, ("real part", "imaginary part"))
    return [(part, {"color": colour, "legend_label": label}) for part, colour, label in parts]


class _Figure:
    """
    A picture under construction, whose axes have the given ``labels``.

    Each of the user's ``options`` is passed to the curves, to the dots or to the frame, as
    appropriate. Any further keyword arguments of the constructor are default settings for the
    frame, which the user's options override.
    """

    def __init__(self, labels: tuple[str, str], options: dict[str, Any], **frame: Any) -> None:
        from sage.plot.graphics import Graphics

        self.graphics = Graphics()
        self._style = dict(options)
        self._shades = _GREYS if self._style.pop("monochrome", False) else {}
        legend = {**_LEGEND, "font_weight": "normal"}  # fonts may lack Sage's default weight
        chosen = self._style.pop("legend_options", {})
        legend |= chosen if "loc" in chosen else _BELOW | chosen
        self.graphics.set_legend_options(**legend)
        if "rgbcolor" in self._style:
            self._style["color"] = self._style.pop("rgbcolor")
        self._size = self._style.pop("size", self._style.pop("pointsize", None))
        given = {key: self._style.pop(key) for key in self._style.keys() & Graphics.SHOW_OPTIONS}
        # The options of the frame are attached to every object that is added to the picture.
        self._frame = {**_FRAME, "axes_labels": labels, **frame, **given}

    def curve(self, x: Any, y: Any, **style: Any) -> None:
        """Add a curve through the points (x, y). The user's options override ``style``."""
        self.guide(x, y, **{**style, **self._style})
        self._style.pop("legend_label", None)

    def guide(self, x: Any, y: Any, **style: Any) -> None:
        """Add an auxiliary curve, to which the user's options do not apply."""
        from sage.plot.line import line2d

        self._add(line2d, x, y, **style)

    def stems(self, x: Any, y: np.ndarray, ends: tuple[float, float], **style: Any) -> None:
        """Add a vertical line of height y at each x, on a baseline between the two ``ends``."""
        from sage.plot.point import point2d

        self.guide(ends, (0, 0), color="gray", thickness=0.5)
        tips = np.column_stack((0 * y, y, np.full(len(y), np.nan))).ravel()  # NaN breaks the line
        self.curve(np.repeat(x, 3), tips, thickness=0.8, **style)
        if len(y) <= _MOST_DOTS:
            size = self._size or (18 if len(y) <= 80 else 7)
            dots = {"color": style["color"], "size": size, "zorder": 3}
            dots.update((key, self._style[key]) for key in ("color", "alpha") if key in self._style)
            self._add(point2d, x, y, **dots)

    def label(self, formula: str, x: float, y: float, alignment: str) -> None:
        """Write a formula just above a point."""
        from sage.plot.text import text

        style: dict[str, Any] = {"horizontal_alignment": alignment, "vertical_alignment": "bottom"}
        # With a text that is not clipped, Sage would cut the legend off a saved picture.
        style |= {"clip": True, "fontsize": 9}
        self.graphics += text(f"${formula}$", (x, y), color="black", **style, **self._frame)

    def _add(self, draw: Any, x: Any, y: Any, **style: Any) -> None:
        if isinstance(style["color"], str):
            style["color"] = self._shades.get(style["color"], style["color"])
        self.graphics += draw(np.column_stack((x, y)).tolist(), **style, **self._frame)


def stem_plot(
    values: Sequence[Any], labels: tuple[str, str], options: dict[str, Any], first: int = 0
) -> Any:
    """Return a stem plot of ``values``, in which the first value stands at the index ``first``."""
    figure = _Figure(labels, options)
    for offset, (part, style) in enumerate(_series(values)):
        places = np.arange(len(part)) + float(first)
        figure.stems(places + offset / 4, part, (places[0], places[-1]), **style)
    return figure.graphics


def partial_sums(values: Sequence[Any], options: dict[str, Any]) -> Any:
    """Return the graph of the sum of the first N entries of ``values``, as a function of N."""
    figure = _Figure(("$N$", r"$a(0) + \cdots + a(N-1)$"), options)
    for part, style in _series(values):
        figure.curve(range(len(part) + 1), np.cumsum([0, *part]), thickness=0.8, **style)
    return figure.graphics


def law(places: range, masses: list[float], variance: float, options: dict[str, Any]) -> Any:
    """
    Return a stem plot of a probability distribution with the given ``masses`` at ``places``.

    If ``variance`` is not 0, the centred Gaussian of that variance is drawn for comparison.
    """
    figure, ends = _Figure(("difference", "density"), options), (places[0], places[-1])
    figure.stems(np.array(places), np.array(masses), ends, color=_COLOURS[0])
    if variance:
        x = np.linspace(*ends, 400)
        with np.errstate(under="ignore"):
            y = places.step * np.exp(-(x**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
        figure.guide(x, y, color=_COLOURS[1], legend_label="Gaussian of the same variance")
    return figure.graphics


def _label_peaks(
    figure: _Figure, places: np.ndarray, heights: np.ndarray, top: float, name: PlaceName
) -> None:
    """
    Label the highest peaks with their positions, wherever a label covers nothing else.

    The frame has the height ``top``, and the function ``name`` gives the text of each label.
    """
    taken: list[tuple[float, float, float]] = []

    def is_free(x: float, y: float, left: float, right: float) -> bool:
        is_covered = (
            (places > left) & (places < right) & (places != x) & (heights > (y - _GAP) * top)
        )
        is_near = (left < b and a < right and abs(y - other) < _LINE for a, b, other in taken)
        return left > -_GAP and right < 1 + _GAP and not is_covered.any() and not any(is_near)

    shares = (heights / top).round(5)
    order = np.argsort(-shares, kind="stable")
    # If there are too many peaks of equal height to label them all, none of them is labelled,
    # unless they are the highest peaks of the picture.
    tied = shares[order[_MOST_LABELS]] if len(order) > _MOST_LABELS else 0
    for index in order[:_MOST_LABELS]:
        if (y := shares[index]) < _LEAST_LABELLED or y == tied < shares.max():
            break
        (formula, characters), x = name(int(index)), places[index]
        width = _CHARACTER * characters
        for alignment, share in _ALIGNMENTS.items():
            if is_free(x, y, left := x - share * width, left + width):
                taken.append((left, left + width, y))
                figure.label(formula.replace(r"\frac", r"\dfrac"), x, (y + _GAP) * top, alignment)
                break


def _draw_atoms(
    figure: _Figure, samples: Samples, top: float, label: str, name: PlaceName | None
) -> None:
    """
    Draw the atoms that are large enough to be visible.

    If they carry less than 95% of the pure point mass, the legend states their share.
    """
    masses, total = np.asarray(samples.atoms), samples.point_mass
    places = np.arange(len(masses)) / len(masses) if samples.places is None else samples.places

    def fraction(index: int) -> tuple[str, int]:
        t = Fraction(index, len(masses))
        formula = rf"\frac{{{t.numerator}}}{{{t.denominator}}}" if t else "0"
        return formula, len(str(t.denominator)) + 1

    least = 1e-20 if total is None else max(masses.max() / 1000, total * 1e-20)
    seen = np.flatnonzero(masses > least)
    style = {"color": _COLOURS[bool(label)]}
    if total is not None and (share := masses[seen].sum() / total) < 0.95:
        label = f"atoms (those drawn carry {share:.0%} of the pure point mass)"
    if label:
        style["legend_label"] = label
    seen = seen if len(seen) else np.zeros(1, dtype=int)
    figure.stems(places[seen], masses[seen], (0, 1), **style)
    _label_peaks(
        figure, places[seen], masses[seen], top, lambda i: (name or fraction)(int(seen[i]))
    )


def _integral(density: np.ndarray) -> np.ndarray:
    """Return the integral of ``density`` over [0, t], at 2049 evenly spaced t from 0 to 1."""
    integrals = np.cumsum([0, *(density + np.roll(density, -1))]) / (2 * len(density))
    return np.interp(np.linspace(0, len(density), 2049), range(len(integrals)), integrals)


def distribution(atom: float, density: np.ndarray, options: dict[str, Any]) -> Any:
    """
    Return the graph of the distribution function of a measure.

    The measure has the mass ``atom`` at 0, and the rest of it has the smoothed ``density``.
    """
    rest = _integral(density)
    # The density was computed after subtracting an estimate of the atom, so it can be slightly
    # negative near 0. The graph is nevertheless made to increase.
    heights = np.maximum.accumulate(np.append(0, atom + rest.clip(0, max(rest[-1], 0))))
    figure = _Figure(("$t$", r"$\mu([0, t])$"), options, figsize=(4.6, 4.2))
    places = np.append(0, np.linspace(0, 1, len(rest)))
    figure.curve(places, heights, color=_COLOURS[0], thickness=1.3)
    return figure.graphics


def measure(
    samples: Samples,
    singular: bool,
    options: dict[str, Any],
    name: PlaceName | None = None,
    rest: str = "continuous mass",
) -> Any:
    """
    Return the picture of a measure, with a stem for each atom and a curve for the rest.

    The curve shows the density. If ``singular`` is true, the curve shows the integral of the
    density over [0, t] instead, and the string ``rest`` is the name of this integral in the legend.
    If the atoms do not lie at evenly spaced points, the function ``name`` must be given to label
    their positions.
    """
    atoms, density = samples.atoms, samples.density
    top = 0 if atoms is None else _HEADROOM * atoms.max()
    if density is None:
        figure = _Figure(("$t$", r"$\mu(\{t\})$"), options, xmin=0, xmax=1, ymin=0, ymax=top or 1)
    elif singular and atoms is None:
        return distribution(0, density, options)
    else:
        heights = _integral(density) if singular else np.append(density, density[0])
        style: dict[str, Any] = {"color": _COLOURS[0], "thickness": 1.3}
        if atoms is None:
            figure = _Figure(("$t$", r"$d\mu/dt$"), options, ymin=0, ymax=1.15 * heights.max() or 1)
        else:
            top = max(1.05 * heights.max(), top)
            axis = "mass" if singular else "mass or density"
            figure = _Figure(("$t$", axis), options, xmin=0, xmax=1, ymin=0, ymax=top or 1)
            style["legend_label"] = f"{rest} in $[0, t]$" if singular else "density"
        figure.curve(np.linspace(0, 1, len(heights)), heights, **style)
    if atoms is not None:
        _draw_atoms(figure, samples, top or 1, "" if density is None else "atoms", name)
    return figure.graphics
