"""
Routing the arrows in the picture of an automaton, and placing their labels.

Each arrow has a list of possible shapes. The arrows are visited in turn, and each is given the
shape that stays farthest from the states and from the other arrows. Each label is then moved along
its arrow to a position where it touches nothing. If some label has no such position, the states are
moved farther apart, and the whole process is repeated.

A *curve* is an array of closely spaced points. The *size* of a label is a complex number: half its
width, plus i times half its height. Throughout, ``points`` holds the centres of the states,
``radius`` is the radius of their circles, and ``sizes`` gives the size of each label.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from sage_patseq._pictures.graphs import Edge, StateGraph
from sage_patseq._progress import tracked

START = "start"  # the label of the arrow that points to an initial state
HEAD = 0.13  # the length of an arrowhead

_STEP = 0.04  # the distance between consecutive points of a curve
_MOST_POINTS = 600  # the greatest number of points in a curve
# The least gap between two states in the first attempt, and the factor by which the layout is
# enlarged after each failed attempt.
_GAP, _GROWTH = 0.8, 1.15
# The possible heights of an arc, as fractions of its chord. The sign gives the side.
_BENDS = (0, *(sign * x for x in (0.07, 0.14, 0.22, 0.32, 0.45) for sign in (1, -1)))
# The possible directions of a loop, or of the arrow that points to an initial state.
_DIRECTIONS = 1j * np.exp(2j * np.pi * np.arange(24) / 24)
_APART = 0.14  # two curves that are nearer than this are hard to tell apart
# _MARGIN is the least free space that a label needs around it. _ROOMY is the free space that is
# ample, so that all positions with at least this much space count as equally clear.
_MARGIN, _ROOMY = 0.03, 0.16
# The space around the labels that is required in each successive attempt.
_WANTED = (0.1, 0.08, 0.06, 0.045, _MARGIN, _MARGIN, _MARGIN)
# With more arrows than this, an arrow between two states avoids only the states, and not the other
# arrows.
_MOST_ARROWS = 200
# With more labels than this, no free positions are sought, and labels stay in the middle of arrows.
_MOST_LABELS = 600


class Arrow(NamedTuple):
    """
    An arrow along ``curve``, with a ``label`` of the given ``size``.

    ``place`` is the centre of the label. It is ``None`` while the label is still free to move along
    the curve.
    """

    curve: np.ndarray
    label: str
    size: complex
    place: complex | None = None

    def ink(self) -> np.ndarray:
        """Return the points that the arrow covers: its curve, and its label if that has a place."""
        if self.place is None:
            return self.curve
        side = np.linspace(-1, 1, 3 + int(2 * self.size.real / _STEP)) * self.size.real
        rows = side[:, None] + 1j * self.size.imag * np.array([-1, 0, 1])
        return np.concatenate([self.curve, self.place + rows.ravel()])

    def centre(self) -> complex:
        """Return the centre of the label, which defaults to the middle of the curve."""
        return self.curve[len(self.curve) // 2] if self.place is None else self.place

    def head(self) -> np.ndarray:
        """Return the corners of the arrowhead."""
        tip = self.curve[-1]
        back = self.curve[np.flatnonzero(abs(self.curve - tip) >= 0.8 * HEAD)[-1]] - tip
        return tip + HEAD * back / abs(back) * np.array([0, 1 + 0.33j, 0.8, 1 - 0.33j])


# The possible shapes of one arrow. Each has a cost, which is lower for a shape that looks better.
Shapes = list[tuple[Arrow, float]]


def distance_to_box(offsets: np.ndarray, size: complex | np.ndarray) -> np.ndarray:
    """
    Return the distance from each point to the bounding box of a label of the given ``size``.

    The points are given by their ``offsets`` from the centre of the label.
    """
    across, above = abs(offsets.real) - np.real(size), abs(offsets.imag) - np.imag(size)
    return np.hypot(np.maximum(across, 0), np.maximum(above, 0))


def _arcs(
    tail: complex, head: complex, radius: float, two_way: bool
) -> Iterator[tuple[np.ndarray, float]]:
    """
    Yield the possible circular arcs between the circles of two states, each with its cost.

    If ``two_way`` is true, there is also an edge in the opposite direction. Then each of the two
    edges must bend to its own left, so that they stay apart.
    """
    length = abs(head - tail)
    for bend in _BENDS:  # the height of the arc, as a part of its chord
        if two_way and bend * length < 0.11:
            continue
        angle = 2 * np.arctan(2 * bend) or 1e-6  # between the arc and its chord
        whole = length * angle / np.sin(angle)
        times = np.linspace(radius, whole - radius, min(int(whole / _STEP), _MOST_POINTS)) / whole
        unit = np.expm1(-2j * angle * times) / np.expm1(-2j * angle)
        yield tail + (head - tail) * unit, 20 * abs(bend) + 1.5 * (bend != 0)


def _beside(point: complex, direction: complex, size: complex) -> complex:
    """Return the centre of a label that lies just beyond a point, in some direction."""
    places = point + direction * np.arange(0, abs(size) + 0.2, 0.01)
    return places[np.argmax(distance_to_box(point - places, size) > 0.07)]


def _shapes(
    graph: StateGraph, points: np.ndarray, radius: float, sizes: Mapping[str, complex]
) -> Iterator[tuple[Edge, Shapes]]:
    """
    Yield the two end states and the possible shapes of each arrow.

    The arrows between different states come first, then the arrows to initial states, then loops.
    """
    for (p, q), label in graph.edges.items():
        if p != q:
            arcs = _arcs(points[p], points[q], radius, (q, p) in graph.edges)
            yield (p, q), [(Arrow(arc, label, sizes[label]), cost) for arc, cost in arcs]
    # A *stub* is an arrow that touches only one state: a loop, or the arrow to an initial state.
    # The curve ``petal`` is a loop, and ``entrance`` is an arrow to an initial state. Both are
    # drawn to the right of a state at 0, and are then rotated. The last item of a stub is its
    # preferred direction, which is up for a loop and left for an entrance.
    times = np.linspace(0, np.pi, 60)
    petal = (radius + 0.36 * abs(np.sin(times)) ** 0.8) * np.exp(0.11j / radius * np.cos(times))
    entrance = radius + np.linspace(0.38, 0, 12)
    stubs = [(p, START, entrance, -1 + 0j) for p in graph.starts]
    stubs += [(p, label, petal, 1j) for (p, q), label in graph.edges.items() if p == q]
    for p, label, curve, best in stubs:
        shapes, size = [], sizes[label]
        for direction in _DIRECTIONS:
            place = _beside(points[p] + direction * abs(curve).max(), direction, size)
            cost = 0.4 * abs(direction - best) + 0.3 * abs((direction**2).imag)
            shapes.append((Arrow(points[p] + direction * curve, label, size, place), cost))
        yield (p, p), shapes


def _tree(points: np.ndarray) -> cKDTree:
    """Return a k-d tree of the points, for finding nearest neighbours."""
    return cKDTree(_pairs(points), balanced_tree=False)


def _pairs(points: np.ndarray) -> np.ndarray:
    return np.column_stack((points.real, points.imag))


def _crowding(inks: Sequence[np.ndarray], obstacles: np.ndarray, reach: float) -> np.ndarray:
    """
    Return a penalty for each array of points in ``inks``, for being close to the ``obstacles``.

    The penalty is a sum over the points. A point contributes 1 if it lies on an obstacle, and its
    contribution falls linearly to 0 at the distance ``reach``.
    """
    if not len(obstacles):
        return np.zeros(len(inks))
    gaps = _tree(obstacles).query(_pairs(np.concatenate(inks)), distance_upper_bound=reach)[0]
    firsts = np.cumsum([0, *map(len, inks[:-1])])
    return np.add.reduceat(1 - np.minimum(gaps / reach, 1), firsts)


def _routed(
    graph: StateGraph, points: np.ndarray, radius: float, sizes: Mapping[str, complex]
) -> list[Arrow]:
    """
    Choose a shape for each arrow.

    The first pass avoids only the states. Three more passes also avoid the other arrows.
    """
    count, arrows, choices = len(graph.edges) + len(graph.starts), [], []
    for ends, shapes in tracked(_shapes(graph, points, radius, sizes), "edges", count):
        inks = [arrow.ink() for arrow, _ in shapes]
        costs = 40 * _crowding(inks, np.delete(points, ends), radius + 0.17)
        costs += [cost for _, cost in shapes]
        arrows.append(shapes[costs.argmin()][0])
        if count <= _MOST_ARROWS or ends[0] == ends[1]:
            choices.append((len(arrows) - 1, shapes, inks, costs))
    drawn = [arrow.ink() for arrow in arrows]
    for index, shapes, inks, costs in tracked(choices * 3, "edges", 3 * len(choices)):
        drawn[index] = drawn[index][:0]
        others, is_stub = np.concatenate(drawn), arrows[index].place is not None
        others = others[abs(others - inks[0][0]) < 2 * max(abs(x - x[0]).max() for x in inks) + 2]
        tips = [ink[[0, len(arrow.curve) - 1]] for ink, (arrow, _) in zip(inks, shapes)]
        crowding = _crowding(inks, others, _APART * (1 + is_stub))
        best = (costs + crowding + 8 * _crowding(tips, others, _APART)).argmin()
        arrows[index], drawn[index] = shapes[best][0], inks[best]
    return arrows


def _labelled(arrows: list[Arrow], points: np.ndarray, radius: float) -> tuple[list[Arrow], float]:
    """Place every label, and return the arrows and the least free space around any label."""
    if len(arrows) > _MOST_LABELS:
        return arrows, 0
    parts = [arrow.curve for arrow in arrows] + [arrow.head() for arrow in arrows]
    ink, owners = np.concatenate(parts), np.repeat(range(len(parts)), list(map(len, parts)))
    sizes = np.array([arrow.size for arrow in arrows])
    places = np.array([np.inf if x.place is None else x.place for x in arrows], dtype=complex)
    least, tree = _ROOMY, _tree(ink)
    shortest_first = sorted(range(len(arrows)), key=lambda index: len(arrows[index].curve))
    for index in tracked(shortest_first, "labels", len(arrows)):
        curve, _, size, place = arrows[index]
        times = 0.5 + np.linspace(-0.4, 0.4, 41) * (place is None)
        tried = curve[(times * len(curve)).astype(int)] if place is None else np.array([place])
        reach = abs(size) + _ROOMY + abs(np.diff(tried[::4])).max(initial=0) / 2
        near = tree.query_ball_point(_pairs(tried[::4]), reach)
        near = np.unique(np.concatenate(near)).astype(int)
        foreign, places[index] = ink[near[owners[near] != index]], np.inf
        gaps = np.hstack(
            [
                distance_to_box(tried[:, None] - foreign, size),
                distance_to_box(tried[:, None] - points, size) - radius,
                distance_to_box(tried[:, None] - places, size + sizes),
            ]
        ).min(axis=1, initial=_ROOMY)
        best = (gaps + (gaps >= _MARGIN) - 0.15 * abs(times[: len(gaps)] - 0.5)).argmax()
        places[index] = tried[best]
        least = min(least, gaps[best])
    return [arrow._replace(place=place) for arrow, place in zip(arrows, places)], least


def arranged(
    graph: StateGraph, layout: np.ndarray, radius: float, sizes: Mapping[str, complex]
) -> tuple[np.ndarray, list[Arrow], bool]:
    """
    Scale the ``layout`` of the states until the labels fit, and route the arrows.

    Return the centres of the states, the arrows, and whether every label has enough space around
    it.
    """
    widest = max((sizes[label].real for (p, q), label in graph.edges.items() if p != q), default=0)
    spacing = 2 * radius + max(_GAP, 2 * widest + 0.5)
    for wanted in _WANTED if len(graph.edges) <= _MOST_ARROWS else _WANTED[-1:]:
        points = layout * spacing
        arrows = _routed(graph, points, radius, sizes)
        arrows, space = _labelled(arrows, points, radius) if arrows else ([], _ROOMY)
        if space >= wanted:
            break
        spacing *= _GROWTH
    return points, arrows, space >= _MARGIN
