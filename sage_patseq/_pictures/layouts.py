"""
Choosing the positions of the states in the picture of an automaton.

The default layout minimises the *stress*, which measures how far the distances between states in
the plane are from their distances in the graph. We do not use Sage's spring layout by default,
because it crowds the states of a dense automaton. A layered layout, like that of Graphviz's
``dot``, becomes too wide for a page at about twenty states.

In this module, ``size`` is the number of states, ``links`` is the array of the undirected edges,
and ``start`` is the initial state.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from sage.misc.randstate import seed as random_seed
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import depth_first_order, shortest_path

from sage_patseq._checks import quote
from sage_patseq._pictures.graphs import Edge, StateGraph

# The number of iterations of a layout algorithm. After this many, the states hardly move.
_ROUNDS = 200
# Each trial layout uses the distances in the graph raised to one of these powers. A small exponent
# spreads out the dense parts of the graph.
_EXPONENTS = (0.9, 0.7, 0.5)
# For a graph with at most this many edges, several layouts are computed and compared.
_MOST_COMPARED = 200
# A graph that is a path with at most this many states is drawn in one row.
_LONGEST_ROW = 8
# A state is in the way of a straight edge if it is nearer to the edge than this distance.
_NEAR = 0.35


def _links(edges: Iterable[Edge]) -> np.ndarray:
    """Return the undirected edges, without loops, as an array with one row for each edge."""
    pairs = sorted({(min(edge), max(edge)) for edge in edges if edge[0] != edge[1]})
    return np.array(pairs, dtype=int).reshape(-1, 2)


def _adjacency(size: int, links: np.ndarray) -> Any:
    return csr_matrix((np.ones(len(links)), links.T), (size, size))


def _normalised(points: np.ndarray) -> np.ndarray:
    """Centre the points at 0, and scale them so that the two nearest points are 1 apart."""
    gaps = abs(points[:, None] - points)[np.triu_indices(len(points), 1)]
    return (points - points.mean()) / (gaps.min() if len(gaps) else 1)


def _majorised(distances: np.ndarray, trials: list[tuple[float, int]]) -> list[np.ndarray]:
    """
    Return one layout for each trial, computed by stress majorisation.

    A trial is a pair (exponent, seed). Its layout approximates the ``distances`` in the graph
    raised to that exponent, and the seed determines the random starting positions. All trials are
    computed together, in one array.
    """
    wanted = np.array([distances**exponent for exponent, _ in trials])
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    heights = [np.random.default_rng(seed).normal(size=len(distances)) for _, seed in trials]
    points = wanted[:, 0] + 1j * np.array(heights)
    # For two states p and q, ``targets`` holds the point on the ray from q through p that is at the
    # wanted distance from q. In each round, p moves halfway to the weighted mean of these points
    # over all q.
    for turn in range(_ROUNDS):
        offsets = points[:, :, None] - points[:, None]
        gaps = np.maximum(abs(offsets), 1e-9)
        # In the second half of the rounds, states that are too close repel each other more
        # strongly.
        force = weights * (1 + (turn > _ROUNDS // 2) * 30 * np.maximum(0.9 - gaps, 0))
        targets = points[:, None] + wanted * offsets / gaps
        points = (points + (force * targets).sum(axis=2) / force.sum(axis=2)) / 2
    return list(map(_normalised, points))


def _clutter(points: np.ndarray, links: np.ndarray) -> float:
    """
    Return a score for a layout with straight edges, where lower is better.

    The score is a weighted sum of the number of crossings, the number of times that a state is in
    the way of an edge, and the total length of the edges.
    """
    tails, heads = points[links.T]
    # For each edge, take the positions of the states in coordinates where the edge runs from 0 to
    # 1.
    seen = (points - tails[:, None]) / (heads - tails)[:, None]
    lengths = abs(heads - tails)
    in_the_way = (abs(seen.real - 0.5) < 0.49) & (abs(seen.imag) * lengths[:, None] < _NEAR)
    separates = seen.imag[:, links[:, 0]] * seen.imag[:, links[:, 1]] < -1e-9
    return (separates & separates.T).sum() / 2 + 2 * in_the_way.sum() + lengths.sum() / 2


def _rotated(points: np.ndarray, links: np.ndarray, start: int) -> np.ndarray:
    """
    Rotate a layout to its best orientation.

    A good orientation has a small height, has many horizontal or vertical edges, and has the
    initial state at the left.
    """
    steps = np.diff(points[links], axis=1).ravel()[:_MOST_COMPARED]
    axes = np.append(steps / abs(steps), np.exp(0.5j * np.angle((points**2).sum())))

    def awkwardness(turn: complex) -> float:
        turned, slopes = points * turn, axes * turn
        level = (np.minimum(abs(slopes.real), abs(slopes.imag)) < 0.02).mean()
        return np.ptp(turned.imag) + (turned[start].real - turned.real.min()) / 2 - level

    return points * min(np.outer(axes.conj(), [1, -1, 1j, -1j]).ravel(), key=awkwardness)


def _linear(size: int, links: np.ndarray, start: int) -> np.ndarray:
    """Place the states in a row, in depth-first order, so that a path is drawn from end to end."""
    graph, degrees = _adjacency(size, links), np.bincount(links.ravel(), minlength=size)
    ends = np.flatnonzero(degrees == 1)
    first = ends[0] if degrees.max() == degrees[start] == 2 and len(ends) else start
    order = [*depth_first_order(graph, first, directed=False, return_predecessors=False)]
    return np.argsort(list(dict.fromkeys([*order, *range(size)]))).astype(complex)


def _stress(size: int, links: np.ndarray, start: int) -> np.ndarray:
    """Place the states by minimising the stress, and keep the least cluttered of several trials."""
    is_path = len(links) == size - 1 and np.bincount(links.ravel(), minlength=1).max() <= 2
    if not len(links) or (is_path and size <= _LONGEST_ROW):
        return _linear(size, links, start)
    distances = shortest_path(_adjacency(size, links), directed=False, unweighted=True)
    distances = np.minimum(distances, distances[np.isfinite(distances)].max() + 1)
    if len(links) > _MOST_COMPARED:
        return _rotated(_majorised(distances, [(_EXPONENTS[1], 0)])[0], links, start)
    seeds = range(min(1 + 128 // size, 8))
    trials = _majorised(distances, [(exponent, seed) for exponent in _EXPONENTS for seed in seeds])
    return _rotated(min(trials, key=lambda points: _clutter(points, links)), links, start)


def _circular(size: int, links: np.ndarray, start: int) -> np.ndarray:
    """Place the states on a circle in depth-first order, with the initial state at the left."""
    places = _linear(size, links, start).real
    return -np.exp(-2j * np.pi * (places - places[start]) / size)


def _spring(size: int, links: np.ndarray, start: int) -> np.ndarray:
    """Place the states by Sage's spring layout, with a fixed seed."""
    from sage.graphs.graph import Graph

    if not len(links):
        return _linear(size, links, start)
    graph = Graph([range(size), links.tolist()], format="vertices_and_edges")
    with random_seed(0):  # this leaves the user's random state unchanged
        places = graph.layout(layout="spring", iterations=_ROUNDS)
    return _rotated(_normalised(np.array([complex(*places[i]) for i in range(size)])), links, start)


_LAYOUTS = {"stress": _stress, "circular": _circular, "linear": _linear, "spring": _spring}


def _given(names: Iterable[str], layout: Mapping[Any, Any]) -> np.ndarray:
    """Return the positions in the user's dictionary ``layout``, in the order of ``names``."""
    pairs, points = {str(name): pair for name, pair in layout.items()}, []
    for name in names:
        if name not in pairs:
            raise ValueError(f"the layout has no point for the state {name}")
        try:
            x, y = map(float, pairs[name])
        except (TypeError, ValueError):
            x = y = np.nan
        if not np.isfinite([x, y]).all():
            raise ValueError(f"a point must be a pair of real numbers, not {quote(pairs[name])}")
        if complex(x, y) in points:
            raise ValueError(f"the layout has two states at the point {quote(pairs[name])}")
        points.append(complex(x, y))
    return np.array(points)


def placed(graph: StateGraph, layout: Any) -> np.ndarray:
    """
    Return a position for each state, scaled so that the two nearest states are 1 apart.

    The ``layout`` is the name of an algorithm, a dictionary of positions, or ``None`` for the
    default.
    """
    if isinstance(layout, Mapping):
        return _normalised(_given(graph.names, layout))
    name = "stress" if layout is None else layout
    if not (isinstance(name, str) and name in _LAYOUTS):
        raise ValueError(
            f"the layout must be one of {', '.join(map(repr, _LAYOUTS))}, or a dictionary of "
            f"points, not {quote(layout)}"
        )
    start = graph.starts[0] if graph.starts else 0
    return _normalised(_LAYOUTS[name](len(graph.names), _links(graph.edges), start))
