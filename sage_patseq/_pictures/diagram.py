"""Drawing an automaton with Sage's graphics primitives."""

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

# The least and the greatest radius of the circle of a state. The circles grow to hold long outputs.
_RADIUS, _LARGEST_RADIUS = 0.28, 0.6
# The font sizes of the label of an edge, and of the output and the name of a state.
_LABEL_FONT, _OUTPUT_FONT, _NAME_FONT = 0.22, 0.23, 0.145
# The inches for one unit of length, and the greatest width or height of a picture in inches.
_INCHES, _WIDEST = 0.9, 12.0
# The colours with which the states are filled, one for each distinct output.
_FILLS = ("#dce8f7", "#fbe3d3", "#dff0d8", "#f0e0f2", "#fdf3c9", "#e4e4e4", "#d2f0ee", "#f9d9e0")
# The colours of the lines, the labels of edges, the outputs and the names of states.
_COLOURS = ("#333333", "#1f4e8c", "black", "#555555")
_CIRCLE_OPTIONS = {"alpha", "edgecolor", "facecolor", "fill", "linestyle", "thickness"}

# The texts inside the circle of a state, each with its centre and its font size.
Inscription = list[tuple[str, complex, float]]


def _pairs(points: Iterable[complex]) -> list[tuple[float, float]]:
    return [(float(z.real), float(z.imag)) for z in points]


def _escaped(text: str) -> str:
    """Escape the dollar signs in ``text``, so that Matplotlib does not read it as a formula."""
    return text.replace("$", r"\$")


def _inscription(name: str, output: str) -> Inscription:
    """Arrange the name of a state above its output, for a circle that is centred at 0."""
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
    """
    Return the points of the line of an arrow, up to the arrowhead.

    The points near the label are replaced by NaN, which makes Matplotlib leave a gap in the line.
    """
    curve = arrow.curve
    fine = np.interp(np.arange(0, len(curve) - 1, 0.5), range(len(curve)), curve)
    fine = fine[: np.flatnonzero(abs(fine - curve[-1]) > 0.8 * HEAD)[-1] + 1]
    fine = np.append(fine, arrow.head()[2])
    # The gap is taller than the label, since the label 1 would otherwise blend into a vertical
    # line.
    return np.where(
        distance_to_box(fine - arrow.centre(), arrow.size + 0.02j) < 0.045, np.nan, fine
    )


def _frame(points: np.ndarray, radius: float, arrows: list[Arrow]) -> tuple[dict[str, Any], float]:
    """
    Return the options of ``show`` for a frame that contains the whole picture, and the scale.

    The scale is the number of inches for one unit of length.
    """
    corners = [points + sign * radius * (1 + 1j) for sign in (1, -1)]
    everything = np.concatenate([*corners, *(arrow.ink() for arrow in arrows)])
    xs, ys = ((x.min() - 0.05, x.max() + 0.05) for x in (everything.real, everything.imag))
    scale = min(_INCHES, _WIDEST / max(np.ptp(xs), np.ptp(ys)))
    figsize = (scale * np.ptp(xs) + 0.4, scale * np.ptp(ys) + 0.8)  # with room for a title
    frame = {"xmin": xs[0], "xmax": xs[1], "ymin": ys[0], "ymax": ys[1], "figsize": figsize}
    return {**frame, "axes": False, "aspect_ratio": 1}, scale


def _split_options(options: dict[str, Any]) -> tuple[Any, dict[str, Any], dict[str, Any]]:
    """
    Split the user's options into a colour, the options of ``show``, and the style of the circles.

    The colour is ``None`` if none was given. Unknown options are ignored, with a warning.
    """
    rest = dict(options)
    colour = rest.pop("color", rest.pop("rgbcolor", None))
    shown = {key: rest.pop(key) for key in options if key in Graphics.SHOW_OPTIONS}
    style = {key: rest.pop(key) for key in options if key in _CIRCLE_OPTIONS}
    if rest:
        warn(f"the picture of an automaton ignores the options {', '.join(map(quote, rest))}")
    return colour, shown, style


def diagram(graph: StateGraph, layout: Any, monochrome: bool, options: dict[str, Any]) -> Any:
    """
    Return the picture of an automaton as a Sage ``Graphics`` object.

    The ``layout`` is passed to ``layouts.placed``, and ``options`` holds the user's other keyword
    arguments.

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
    colour, shown, style = _split_options(options)
    colour = "black" if monochrome and colour is None else colour
    ink, label_ink, output_ink, name_ink = _COLOURS if colour is None else [colour] * 4

    outputs = list(map(typeset, graph.outputs))
    inscriptions = list(map(_inscription, map(_escaped, graph.names), outputs))
    radius = min(max(_RADIUS, *map(_radius, inscriptions)), _LARGEST_RADIUS)
    sizes = {
        label: extent(_escaped(label)) * _LABEL_FONT for label in (START, *graph.edges.values())
    }
    points, arrows, is_clear = arranged(graph, placed(graph, layout), radius, sizes)
    if not is_clear:
        warn(
            "this automaton is too crowded for all its labels to be kept clear; try another "
            "layout, or give the text of graphviz_string() to Graphviz"
        )
    frame, scale = _frame(points, radius, arrows)
    pen = style.pop("thickness", max(scale, 0.2))

    # Collect the primitives in a list, since adding Graphics objects one by one takes quadratic
    # time.
    primitives: list[Any] = []
    for arrow in arrows:
        primitives.extend(line2d(_pairs(_shaft(arrow)), color=ink, thickness=pen))
        primitives.extend(polygon2d(_pairs(arrow.head()), color=ink, thickness=0))
        primitives.append(Lettering(_escaped(arrow.label), arrow.centre(), _LABEL_FONT, label_ink))
    distinct = list(dict.fromkeys(outputs))
    # The states are coloured only if every distinct output can have its own colour.
    is_filled = colour is None and len(distinct) <= len(_FILLS)
    for output, inscription, point in zip(outputs, inscriptions, points):
        fill = _FILLS[distinct.index(output)] if is_filled else "white"
        disc = {"fill": True, "facecolor": fill, "edgecolor": ink, "zorder": 4, **style}
        primitives.extend(circle(*_pairs([point]), radius, thickness=pen, **disc))
        fit = min(1, radius / _radius(inscription))
        for (text, centre, size), shade in zip(inscription, (output_ink, name_ink)):
            primitives.append(Lettering(text, point + fit * centre, fit * size, shade))
    # Sage attaches the options of ``show`` to a picture through a plotting function. So plot a
    # dummy line with these options, and then delete the line.
    picture = line2d([(0, 0)], **(frame | shown))
    del picture[0]
    for primitive in primitives:
        picture.add_primitive(primitive)
    return picture
