"""
The places of the states of an automaton.

The default minimises the *stress*: the states lie at nearly their distances in the graph. Sage's
spring layout crowds the states of a dense automaton, and a layout in ranks, as from Graphviz's
``dot``, grows too wide for a page at about twenty states.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from sage.misc.randstate import seed as random_seed
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import depth_first_order, shortest_path

from sage_patseq._checks import quote
from sage_patseq._pictures.graphs import Edge, StateGraph

_ROUNDS = 200  # of moving the states, after which they hardly move
_EXPONENTS = (0.9, 0.7, 0.5)  # of the distances in the graph; a small one opens up dense parts
_MOST_COMPARED = 200  # edges, up to which several layouts are compared
_LONGEST_ROW = 8  # states of a path that are put in one row
_NEAR = 0.35  # a straight edge that passes so near a state has to bend around it


def _links(edges: Iterable[Edge]) -> np.ndarray:
    """Return the edges without loops and directions, as the rows of an array."""
    pairs = sorted({(min(edge), max(edge)) for edge in edges if edge[0] != edge[1]})
    return np.array(pairs, dtype=int).reshape(-1, 2)


def _adjacency(size: int, links: np.ndarray) -> Any:
    return csr_matrix((np.ones(len(links)), links.T), (size, size))


def _normalised(points: np.ndarray) -> np.ndarray:
    """Return the points on the scale at which the two nearest are 1 apart."""
    gaps = abs(points[:, None] - points)[np.triu_indices(len(points), 1)]
    return (points - points.mean()) / (gaps.min() if len(gaps) else 1)


def _settled(distances: np.ndarray, trials: list[tuple[float, int]]) -> list[np.ndarray]:
    """
    Return points that are about as far apart as a power of the distances, by stress majorisation.

    Each trial is an exponent and a seed, and gives one layout. They are all computed at once.
    """
    wanted = np.array([distances**exponent for exponent, _ in trials])
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    heights = [np.random.default_rng(seed).normal(size=len(distances)) for _, seed in trials]
    points = wanted[:, 0] + 1j * np.array(heights)
    for turn in range(_ROUNDS):  # each state goes to the mean of where the others want it
        offsets = points[:, :, None] - points[:, None]
        gaps = np.maximum(abs(offsets), 1e-9)
        # Once the shape has formed, two states that are too near push harder.
        force = weights * (1 + (turn > _ROUNDS // 2) * 30 * np.maximum(0.9 - gaps, 0))
        targets = points[:, None] + wanted * offsets / gaps
        points = (points + (force * targets).sum(axis=2) / force.sum(axis=2)) / 2
    return list(map(_normalised, points))


def _clutter(points: np.ndarray, links: np.ndarray) -> float:
    """Return a measure of the crossings, the states in the way of edges, and the length of ink."""
    tails, heads = points[links.T]
    seen = (points - tails[:, None]) / (heads - tails)[:, None]  # each edge runs from 0 to 1
    lengths = abs(heads - tails)
    in_the_way = (abs(seen.real - 0.5) < 0.49) & (abs(seen.imag) * lengths[:, None] < _NEAR)
    separates = seen.imag[:, links[:, 0]] * seen.imag[:, links[:, 1]] < -1e-9
    return (separates & separates.T).sum() / 2 + 2 * in_the_way.sum() + lengths.sum() / 2


def _upright(points: np.ndarray, links: np.ndarray, start: int) -> np.ndarray:
    """Return the points turned to lie flat, with level edges and with the start at the left."""
    steps = np.diff(points[links], axis=1).ravel()[:_MOST_COMPARED]
    axes = np.append(steps / abs(steps), np.exp(0.5j * np.angle((points**2).sum())))

    def awkwardness(turn: complex) -> float:
        turned, slopes = points * turn, axes * turn
        level = (np.minimum(abs(slopes.real), abs(slopes.imag)) < 0.02).mean()
        return np.ptp(turned.imag) + (turned[start].real - turned.real.min()) / 2 - level

    return points * min(np.outer(axes.conj(), [1, -1, 1j, -1j]).ravel(), key=awkwardness)


def _linear(size: int, links: np.ndarray, start: int) -> np.ndarray:
    """Return places in a row, in the order of a search in depth, which follows a path."""
    graph, degrees = _adjacency(size, links), np.bincount(links.ravel(), minlength=size)
    ends = np.flatnonzero(degrees == 1)
    first = ends[0] if degrees.max() == degrees[start] == 2 and len(ends) else start
    order = [*depth_first_order(graph, first, directed=False, return_predecessors=False)]
    return np.argsort(list(dict.fromkeys([*order, *range(size)]))).astype(complex)


def _stress(size: int, links: np.ndarray, start: int) -> np.ndarray:
    is_path = len(links) == size - 1 and np.bincount(links.ravel(), minlength=1).max() <= 2
    if not len(links) or (is_path and size <= _LONGEST_ROW):
        return _linear(size, links, start)
    distances = shortest_path(_adjacency(size, links), directed=False, unweighted=True)
    distances = np.minimum(distances, distances[np.isfinite(distances)].max() + 1)
    if len(links) > _MOST_COMPARED:
        return _upright(_settled(distances, [(_EXPONENTS[1], 0)])[0], links, start)
    seeds = range(min(1 + 128 // size, 8))
    trials = _settled(distances, [(exponent, seed) for exponent in _EXPONENTS for seed in seeds])
    return _upright(min(trials, key=lambda points: _clutter(points, links)), links, start)


def _circular(size: int, links: np.ndarray, start: int) -> np.ndarray:
    places = _linear(size, links, start).real
    return -np.exp(-2j * np.pi * (places - places[start]) / size)


def _spring(size: int, links: np.ndarray, start: int) -> np.ndarray:
    from sage.graphs.graph import Graph

    if not len(links):
        return _linear(size, links, start)
    graph = Graph([range(size), links.tolist()], format="vertices_and_edges")
    with random_seed(0):  # the user's random numbers stay as they were
        places = graph.layout(layout="spring", iterations=_ROUNDS)
    return _upright(_normalised(np.array([complex(*places[i]) for i in range(size)])), links, start)


_LAYOUTS = {"stress": _stress, "circular": _circular, "linear": _linear, "spring": _spring}


def _given(names: Iterable[str], layout: Mapping[Any, Any]) -> np.ndarray:
    """Return the points that a user has given to the states."""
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
    """Return a point for each state, such that the two nearest are 1 apart."""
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
