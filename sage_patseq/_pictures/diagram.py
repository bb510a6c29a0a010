"""The picture of an automaton, from Sage's lines and circles."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from sage.plot.circle import circle
from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.polygon import polygon2d

from sage_patseq._checks import quote, warn
from sage_patseq._limits import require
from sage_patseq._pictures.arrows import HEAD, START, Arrow, arranged, distance_to_box
from sage_patseq._pictures.graphs import StateGraph, typeset
from sage_patseq._pictures.layouts import placed
from sage_patseq._pictures.lettering import Lettering, extent

_RADIUS, _LARGEST_RADIUS = 0.28, 0.6  # of a state, which grows to hold a long output
_LABEL_FONT, _OUTPUT_FONT, _NAME_FONT = 0.22, 0.23, 0.145
_INCHES, _WIDEST = 0.9, 12.0  # for a unit of length, and for the whole picture
_FILLS = ("#dce8f7", "#fbe3d3", "#dff0d8", "#f0e0f2", "#fdf3c9", "#e4e4e4", "#d2f0ee", "#f9d9e0")
_COLOURS = ("#333333", "#1f4e8c", "black", "#555555")  # of lines, labels, outputs and names
_CIRCLE_OPTIONS = {"alpha", "edgecolor", "facecolor", "fill", "linestyle", "thickness"}

Inscription = list[tuple[str, complex, float]]  # texts, with their centres and sizes of font


def _pairs(points: Iterable[complex]) -> list[tuple[float, float]]:
    return [(float(z.real), float(z.imag)) for z in points]


def _plain(text: str) -> str:
    return text.replace("$", r"\$")


def _inscription(name: str, output: str) -> Inscription:
    """Return the name of a state above its output, around the point 0."""
    if not output:
        return [(name, 0j, _OUTPUT_FONT)]
    height = max(extent(output).imag * _OUTPUT_FONT, 0.085)
    above = height + extent(name).imag * _NAME_FONT + 0.01
    return [(output, -0.05j, _OUTPUT_FONT), (name, 1j * above, _NAME_FONT)]


def _radius(inscription: Inscription) -> float:
    """Return the radius of a circle that holds an inscription."""
    corners = (1j * abs(centre) + extent(text) * size for text, centre, size in inscription)
    return max(map(abs, corners)) + 0.035


def _shaft(arrow: Arrow) -> np.ndarray:
    """Return the curve of an arrow up to its head, with NaN to lift the pen around the label."""
    curve = arrow.curve
    fine = np.interp(np.arange(0, len(curve) - 1, 0.5), range(len(curve)), curve)
    fine = fine[: np.flatnonzero(abs(fine - curve[-1]) > 0.8 * HEAD)[-1] + 1]
    fine = np.append(fine, arrow.head()[2])
    # The gap is taller than the label, since a 1 would otherwise melt into an upright line.
    return np.where(
        distance_to_box(fine - arrow.centre(), arrow.size + 0.02j) < 0.045, np.nan, fine
    )


def _frame(points: np.ndarray, radius: float, arrows: list[Arrow]) -> tuple[dict[str, Any], float]:
    """Return the options of ``show`` that hold everything, and the inches for a unit of length."""
    corners = [points + sign * radius * (1 + 1j) for sign in (1, -1)]
    everything = np.concatenate([*corners, *(arrow.ink() for arrow in arrows)])
    xs, ys = ((x.min() - 0.05, x.max() + 0.05) for x in (everything.real, everything.imag))
    scale = min(_INCHES, _WIDEST / max(np.ptp(xs), np.ptp(ys)))
    figsize = (scale * np.ptp(xs) + 0.4, scale * np.ptp(ys) + 0.8)  # with room for a title
    frame = {"xmin": xs[0], "xmax": xs[1], "ymin": ys[0], "ymax": ys[1], "figsize": figsize}
    return {**frame, "axes": False, "aspect_ratio": 1}, scale


def _sorted_options(options: dict[str, Any]) -> tuple[Any, dict[str, Any], dict[str, Any]]:
    """Return the user's colour, if any, and the options for ``show`` and for the circles."""
    rest = dict(options)
    colour = rest.pop("color", rest.pop("rgbcolor", None))
    shown = {key: rest.pop(key) for key in options if key in Graphics.SHOW_OPTIONS}
    style = {key: rest.pop(key) for key in options if key in _CIRCLE_OPTIONS}
    if rest:
        warn(f"the picture of an automaton ignores the options {', '.join(map(quote, rest))}")
    return colour, shown, style


def diagram(graph: StateGraph, layout: Any, monochrome: bool, options: dict[str, Any]) -> Any:
    """
    Return a picture of states, each with a name and an output, and of labelled edges.

    EXAMPLES::

        sage: from sage_patseq._pictures.diagram import diagram
        sage: from sage_patseq._pictures.graphs import StateGraph
        sage: graph = StateGraph(['a', 'b'], [None, [1]], {(0r, 1r): '1'}, [0r])
        sage: [x.string for x in diagram(graph, None, False, {}) if hasattr(x, 'string')]
        ['1', 'start', 'a', '$1$', 'b']
    """
    require("picture_states", len(graph.names), "the picture", "states")
    if not graph.names:
        return Graphics()
    colour, shown, style = _sorted_options(options)
    colour = "black" if monochrome and colour is None else colour
    ink, label_ink, output_ink, name_ink = _COLOURS if colour is None else [colour] * 4

    outputs = list(map(typeset, graph.outputs))
    inscriptions = list(map(_inscription, map(_plain, graph.names), outputs))
    radius = min(max(_RADIUS, *map(_radius, inscriptions)), _LARGEST_RADIUS)
    sizes = {label: extent(_plain(label)) * _LABEL_FONT for label in (START, *graph.edges.values())}
    points, arrows, is_clear = arranged(graph, placed(graph, layout), radius, sizes)
    if not is_clear:
        warn(
            "this automaton is too crowded for all its labels to be kept clear; try another "
            "layout, or give the text of graphviz_string() to Graphviz"
        )
    frame, scale = _frame(points, radius, arrows)
    pen = style.pop("thickness", max(scale, 0.2))

    primitives: list[Any] = []  # adding up pictures would take quadratic time
    for arrow in arrows:
        primitives.extend(line2d(_pairs(_shaft(arrow)), color=ink, thickness=pen))
        primitives.extend(polygon2d(_pairs(arrow.head()), color=ink, thickness=0))
        primitives.append(Lettering(_plain(arrow.label), arrow.centre(), _LABEL_FONT, label_ink))
    distinct = list(dict.fromkeys(outputs))
    is_filled = colour is None and len(distinct) <= len(_FILLS)  # no two outputs share a colour
    for output, inscription, point in zip(outputs, inscriptions, points):
        fill = _FILLS[distinct.index(output)] if is_filled else "white"
        disc = {"fill": True, "facecolor": fill, "edgecolor": ink, "zorder": 4, **style}
        primitives.extend(circle(*_pairs([point]), radius, thickness=pen, **disc))
        fit = min(1, radius / _radius(inscription))
        for (text, centre, size), shade in zip(inscription, (output_ink, name_ink)):
            primitives.append(Lettering(text, point + fit * centre, fit * size, shade))
    picture = line2d([(0, 0)], **(frame | shown))  # only a part can carry the options of ``show``
    del picture[0]
    for primitive in primitives:
        picture.add_primitive(primitive)
    return picture
