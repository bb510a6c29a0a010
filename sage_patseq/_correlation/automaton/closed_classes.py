"""
The closed classes of an automaton, which describe its long-run behaviour on random digits.

A *closed class* is a strongly connected component that no transition leaves. An automaton that
reads random digits ends up in a closed class with probability 1.

The *period* d of a closed class is the greatest common divisor of the lengths of its cycles. The
class splits into d *cyclic classes*, numbered from 0 to d - 1, such that every digit leads from the
cyclic class i to the cyclic class i + 1 modulo d.
"""

from collections import Counter, defaultdict
from functools import cached_property
from math import gcd

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from sage_patseq._automata.partitions import Transitions
from sage_patseq._numbers.equations import solve
from sage_patseq._numbers.span import Sparse


def stationary(transitions: Transitions) -> list[int]:
    """
    Return integers that are proportional to the stationary distribution under uniformly random
    digits.

    The automaton with these ``transitions`` must be strongly connected.
    """
    k, size = len(transitions[0]), len(transitions)
    arrivals = Counter(target for row in transitions for target in row)
    # If k transitions arrive at every state, the chain is doubly stochastic.
    if set(arrivals.values()) == {k}:
        return [1] * size
    balance: list[Sparse] = [{state: k} for state in range(size)]
    for state, row in enumerate(transitions):
        for target in row:
            balance[target][state] = balance[target].get(state, 0) - 1
    fixed = max(arrivals, key=arrivals.__getitem__)
    # The balance equations add up to zero, so one of them is redundant. It is replaced by an
    # equation that normalises the solution.
    balance[fixed] = {fixed: 1}
    side = [int(state == fixed) for state in range(size)]
    return solve(balance, [side], "finding the frequencies of the states")[0][0]


class ClosedClass:
    """
    A closed class of an automaton.

    The attribute ``states`` lists its states in increasing order, and ``period`` is its period. The
    dictionary ``cyclic_class_of`` maps each state to the number of its cyclic class, with the least
    state in the cyclic class 0.
    """

    def __init__(self, transitions: Transitions, states: list[int]) -> None:
        self.states, self._transitions = states, transitions
        depth, queue = {states[0]: 0}, [states[0]]
        for state in queue:
            fresh = {q: depth[state] + 1 for q in transitions[state] if q not in depth}
            depth.update(fresh)
            queue += fresh
        self.period = gcd(*(depth[p] + 1 - depth[q] for p in states for q in transitions[p]))
        self.cyclic_class_of = {state: depth[state] % self.period for state in states}

    @cached_property
    def frequencies(self) -> tuple[dict[int, int], int]:
        """
        The frequency of each state within its cyclic class, as a dictionary of numerators and their
        denominator.
        """
        place = {state: i for i, state in enumerate(self.states)}
        visits = stationary([[place[q] for q in self._transitions[p]] for p in self.states])
        return dict(zip(self.states, visits)), sum(visits) // self.period


def closed_classes(transitions: Transitions) -> list[ClosedClass]:
    """
    Return the closed classes, in the order of their least states.

    EXAMPLES::

        sage: from sage_patseq._correlation.automaton.closed_classes import closed_classes
        sage: (part,) = closed_classes([(0r, 1r), (2r, 3r), (1r, 1r), (1r, 1r)])
        sage: part.states, part.period, part.frequencies
        ([1, 2, 3], 2, ({1: 2, 2: 1, 3: 1}, 2))
    """
    targets = np.array(transitions)
    edges = np.arange(targets.size) // targets.shape[1], targets.ravel()
    graph = csr_matrix((np.ones(targets.size), edges), (len(targets),) * 2)
    _, components = connected_components(graph, connection="strong")
    # A component is closed unless one of its states has a transition into another component.
    has_exit = (components[targets] != components[:, None]).any(axis=1)
    members = defaultdict(list)
    for state in np.flatnonzero(~np.isin(components, components[has_exit])).tolist():
        members[components[state]].append(state)
    return [ClosedClass(transitions, states) for states in members.values()]
