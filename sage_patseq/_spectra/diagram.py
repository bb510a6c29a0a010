"""The picture of an automaton, from Sage's lines and circles. Points are complex floats."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from sage.misc.latex import latex
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import shortest_path

from sage_patseq._limits import require
from sage_patseq._numbers.values import is_number

Edges = Mapping[tuple[int, int], str]

_RADIUS, _SPACING = 0.25, 1.15  # of a state, and between the two nearest
_INCHES, _WIDEST = 1.0, 12.0  # for a unit of length, and for the whole picture
_ROUNDS = 300  # of moving the states, after which they hardly move
_BENDS = (0, 0.2, -0.2, 0.4, -0.4, 0.6, -0.6)  # of an edge, in order of preference
_FILLS = ("#dce8f7", "#fbe3d3", "#dff0d8", "#f0e0f2", "#fdf3c9", "#e4e4e4")
_INK, _LABEL = "#333333", "#1f4e8c"
_STEPS = np.linspace(0, 1, 41)


def _layout(size: int, edges: Edges) -> np.ndarray:
    """Return places whose distances are nearly those in the graph, with the state 0 on the left."""
    graph = csr_matrix((np.ones(len(edges)), np.reshape(list(edges), (-1, 2)).T), (size, size))
    wanted = np.minimum(shortest_path(graph, directed=False, unweighted=True), size) ** 0.8
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    if size == 1:
        return np.zeros(1, dtype=complex)

    def settled(seed: int) -> np.ndarray:
        points = wanted[0] + 1j * np.random.default_rng(seed).normal(size=size)
        for _ in range(_ROUNDS):  # each state goes to the mean of where the others want it
            targets = points + wanted * np.exp(1j * np.angle(points[:, None] - points))
            points = (points + (weights * targets).sum(axis=1) / weights.sum(axis=1)) / 2
        return points

    def stress(points: np.ndarray) -> float:
        return (weights * (abs(points[:, None] - points) - wanted) ** 2).sum()

    points = min(map(settled, range(1 + 64 // size)), key=stress)
    points -= points.mean()
    points *= np.exp(-0.5j * np.angle((points**2).sum()))  # the long axis lies flat
    points *= -1 if points[0].real > 0 else 1
    nearest = abs(points[:, None] - points)[wanted > 0].min()
    return points * _SPACING / max(nearest, 0.3)


def _arc(points: np.ndarray, p: int, q: int, taken: list[complex], two_way: bool) -> np.ndarray:
    """Return a curve from p to q that keeps clear of the other states, and of the labels so far."""
    others = np.delete(points, [p, q])

    def curve(bend: float) -> np.ndarray:
        return points[p] + (points[q] - points[p]) * (_STEPS + 3j * bend * _STEPS * (1 - _STEPS))

    def clearance(path: np.ndarray) -> float:
        label = abs(np.array(taken) - path[len(path) // 2]).min(initial=_RADIUS)
        return min(abs(path[:, None] - others).min(initial=1.6 * _RADIUS), 1.6 * label)

    path = max((curve(bend) for bend in _BENDS if bend > 0 or not two_way), key=clearance)
    fine = np.interp(np.linspace(0, 1, 200), _STEPS, path)
    return fine[np.minimum(abs(fine - points[p]), abs(fine - points[q])) > _RADIUS]


def _free_direction(used: list[float]) -> complex:
    """Return the middle of the widest gap between some angles, which it then joins."""
    angles = np.sort(used or [-np.pi / 2])
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    direction = np.exp(1j * (angles[gaps.argmax()] + gaps.max() / 2))
    used.append(float(np.angle(direction)))
    return direction


def typeset(word: Iterable[Any]) -> str:
    """Return a word of values in the part of LaTeX that Matplotlib sets itself."""
    parts = (latex(x) if is_number(x) else re.sub(r"\W", "", str(x)) for x in word)
    return "$" + (r",\,".join(parts) or r"\varepsilon") + "$"


def diagram(
    states: Sequence[tuple[str, str]], edges: Edges, starts: Sequence[int], options: dict[str, Any]
) -> Any:
    """
    Return a picture of states, each with a name and an output, and of labelled edges.

    EXAMPLES::

        sage: from sage_patseq._spectra.diagram import diagram
        sage: diagram([('0', 'a'), ('1', 'b')], {(0r, 1r): '1'}, [0r], {})
        Graphics object consisting of 12 graphics primitives
    """
    from sage.plot.circle import circle
    from sage.plot.graphics import Graphics
    from sage.plot.line import line2d
    from sage.plot.polygon import polygon2d
    from sage.plot.text import text

    require("picture_states", len(states), "the picture", "states")
    points, paths, middles = _layout(len(states), edges), [], list[complex]()
    angles: dict[int, list[float]] = defaultdict(list)
    for (p, q), label in edges.items():
        if p != q and len(path := _arc(points, p, q, middles, (q, p) in edges)) > 1:
            paths.append((path, label))
            middles.append(path[len(path) // 2])
            angles[p].append(np.angle(path[0] - points[p]))
            angles[q].append(np.angle(path[-1] - points[q]))
    for p in starts:
        angles[p] += [] if angles[p] else [0.0]
        paths.append((points[p] + _free_direction(angles[p]) * _RADIUS * (3 - 2 * _STEPS), "start"))
    for (p, q), label in edges.items():
        if p == q:
            petal = (1 + 1.4 * np.sin(np.pi * _STEPS) ** 0.8) * np.exp(
                0.45j * np.cos(np.pi * _STEPS)
            )
            paths.append((points[p] + _free_direction(angles[p]) * _RADIUS * petal, label))

    everything = np.concatenate([points, *(path for path, _ in paths)])
    xs, ys = ((x.min() - 0.4, x.max() + 0.4) for x in (everything.real, everything.imag))
    scale = min(_INCHES, _WIDEST / max(np.ptp(xs), np.ptp(ys)))
    frame = {"axes": False, "aspect_ratio": 1, "figsize": (scale * np.ptp(xs), scale * np.ptp(ys))}
    frame |= {"xmin": xs[0], "xmax": xs[1], "ymin": ys[0], "ymax": ys[1], **options}
    picture = Graphics()

    def pairs(path: Any) -> list[tuple[float, float]]:
        return [(float(z.real), float(z.imag)) for z in path]

    def words(label: str, at: complex, size: float, **style: Any) -> Any:
        return text(label, *pairs([at]), fontsize=max(round(size * scale), 2), zorder=6, **style)

    for path, label in paths:
        heading = np.exp(1j * np.angle(path[-1] - path[-min(4, len(path))]))
        tip = path[-1] - heading * np.array([0, 0.12 + 0.045j, 0.12 - 0.045j])
        picture += line2d(pairs(path), color=_INK, thickness=scale) + polygon2d(
            pairs(tip), color=_INK
        )
        box = {"boxstyle": "round,pad=0.1", "facecolor": "white", "edgecolor": "none"}
        place = path[0 if label == "start" else len(path) // 2]
        picture += words(label, place, 11, color=_LABEL, bounding_box=box)
    outputs = list(dict.fromkeys(output for _, output in states))
    for (name, output), point in zip(states, points):
        fill = _FILLS[outputs.index(output) % len(_FILLS)]
        style = {"fill": True, "facecolor": fill, "edgecolor": _INK, "zorder": 4, **frame}
        picture += circle(*pairs([point]), _RADIUS, **style)
        picture += words(
            output, point - 0.04j, min(13, 7 + 48 / max(len(output), 1)), color="black"
        )
        picture += words(name, point + 0.15j, 6, color="#666666")
    return picture
