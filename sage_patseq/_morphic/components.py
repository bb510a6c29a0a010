"""
The graph of a morphism, which has an edge from each letter to each letter of its image.

A *component* is a strongly connected component of this graph. The shape of the graph alone tells
whether the morphism grows exponentially.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from graphlib import TopologicalSorter
from typing import Any, TypeVar

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from sage_patseq._automata.partitions import Transitions
from sage_patseq._limits import require
from sage_patseq._progress import tracked

State = TypeVar("State", bound=Hashable)


def components(images: Transitions) -> list[list[int]]:
    """
    Return the components as lists of letters, in topological order.

    Each component comes before all the components that can be reached from it.

    EXAMPLES::

        sage: from sage_patseq._morphic.components import components
        sage: components([(0r, 2r), (2r,), (2r, 1r)])
        [[0], [1, 2]]
    """
    edges = [(letter, child) for letter, image in enumerate(images) for child in set(image)]
    graph = csr_matrix((np.ones(len(edges)), np.transpose(edges)), (len(images),) * 2)
    labels = connected_components(graph, connection="strong")[1].tolist()
    members, order = defaultdict(list), TopologicalSorter[int](dict.fromkeys(labels, ()))
    for letter, label in enumerate(labels):
        members[label].append(letter)
    for letter, child in edges:
        if labels[letter] != labels[child]:
            order.add(labels[child], labels[letter])
    return [members[label] for label in order.static_order()]


def has_cycle(images: Transitions, component: list[int]) -> bool:
    """Return whether the letters of a component occur again in their own iterated images."""
    return len(component) > 1 or component[0] in images[component[0]]


def grows_exponentially(images: Transitions) -> bool:
    """
    Return whether the iterated images of some letter grow exponentially.

    This happens exactly if the image of some letter contains, counted with multiplicity, at least
    two letters of the component of that letter.
    """
    return any(
        sum(child in members for child in images[letter]) > 1
        for members in map(set, components(images))
        for letter in members
    )


def orbit(first: State, step: Callable[[State], State], size: int) -> tuple[list[State], int]:
    """
    Apply ``step`` repeatedly to ``first``, until a value occurs for the second time.

    Return the list of the distinct values, and the index in this list of the value that repeats. In
    a typical use, a value is a table with data on all the supertiles of one level, and ``step``
    computes the table of the next level. The argument ``size`` is the number of entries that each
    value counts for against the size limit ``limits.table_size``.
    """
    index_of: dict[State, int] = {}
    state = first
    for level in tracked(iter(index_of.__len__, None), "levels"):
        if index_of.setdefault(state, level) < level:
            break
        require("table_size", level * size, "tabulating the supertiles until the table repeats")
        state = step(state)
    return list(index_of), index_of[state]


def tails_and_cycles(steps: dict[Any, Any]) -> tuple[list[Any], list[list[Any]]]:
    """
    Decompose a map from a finite set to itself, given as the dictionary ``steps``.

    Return the list of the points that lie on no cycle, and the list of the cycles. In the first
    list, a point x always comes before ``steps[x]``.
    """
    waiting = Counter(steps.values())
    tails = [point for point in steps if not waiting[point]]
    for point in tails:
        waiting[steps[point]] -= 1
        if not waiting[steps[point]]:
            tails.append(steps[point])
    cycles: list[list[Any]] = []
    for point in steps:
        if waiting[point]:
            cycles.append([])
        while waiting[point]:
            cycles[-1].append(point)
            waiting[point], point = 0, steps[point]
    return tails, cycles
