"""
The smallest automaton that agrees with a few given terms, and the evidence that it is right.

The terms are given as an array ``data``. Each distinct value is represented by a *label* 0, 1, ...,
and a missing term by ``UNKNOWN``. An automaton *fits* if it gives every known term.

The class :class:`Tree` lists the automata that fit. The prefixes of the expansions of the indices
form a tree. A node u of the tree has known terms: for each continuation v, the term at the index
uv, if that term is given. An automaton assigns a state to each node, and two nodes can share a
state only if their known terms agree on every continuation. The search chooses one transition after
another, and backtracks as soon as two nodes in one state disagree.

The function :func:`best_fit` then weighs the evidence. The *guess* is the sequence of the smallest
automaton that fits. A *rival* is an automaton that also fits, but computes a different sequence. If
the first few terms are missing, an automaton that differs from the guess only in those terms is not
a rival.

Each automaton has a *weight*, which says how likely it is before any term is seen. All numbers of
states are taken to be equally likely, and so are all automata with the same number of states. The
weight of an automaton with n states is therefore inversely proportional to the number of such
automata. For V distinct values, this number grows by a factor of about 4 n^(k-1) V from n - 1
states to n states. So an automaton with an extra state has a much smaller weight.

The guess is accepted only if the automata that compute it have a much larger total weight than the
rivals.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from sage_patseq._automata.dfao import DFAO
from sage_patseq._limits import OverBudget

UNKNOWN = -1  # marks a missing term, or a transition or an output that no term determines

# The number of steps that the search may take for each order of the digits. This takes about a
# second.
BUDGET = 2**20
# At most this many missing terms at the start are ignored when two automata are compared.
_MOST_MISSING = 4
# A guess is accepted if its weight is at least _ODDS times the weight of its rivals. The smaller
# factor _LOWER_ODDS is enough if the guess has predicted the last _PREDICTED terms. This means that
# the terms before them already exclude every rival with as few states as the guess. The three
# numbers were tuned on random automata.
_ODDS, _LOWER_ODDS, _PREDICTED = 8, 2, 56


class Tree:
    """
    The tree of the prefixes of the indices of ``data``, with the search for automata that fit.

    The ``order`` is ``'msd'`` if the most significant digit is read first, and ``'lsd'`` otherwise.
    The search raises ``OverBudget`` once it has taken more than ``budget`` steps in total.

    The known terms of a node are stored as two bit sets, with one bit for each pair (continuation,
    label). The set ``_has[node]`` contains the pair if the term at that continuation has that
    label. The set ``_lacks[node]`` contains the pair if the term is known and has another label. So
    two nodes disagree exactly if ``_has`` of one intersects ``_lacks`` of the other.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_patseq._automata.smallest import Tree
        sage: tree = Tree(np.array([int(n % 3 == 0) for n in range(20)]), 2r, 'msd')
        sage: list(tree.automata(2r)), list(tree.automata(3r))
        ([], [DFAO(k=2, transitions=((0, 1), (2, 0), (1, 2)), outputs=(1, 0, 0))])
    """

    def __init__(self, data: np.ndarray, k: int, order: str, budget: int = BUDGET) -> None:
        self._k, self.order, self._budget, end = k, order, budget, len(data)
        self._values = max(int(data.max()) + 1, 1)
        table = data[:, None] == np.arange(self._values)
        tables = table, ~table & (data != UNKNOWN)[:, None]
        if order == "msd":
            nodes = [(n, 1) for n in range(end)]
        else:  # the node (a, b) stands for the indices that are a modulo b, a power of k
            nodes = [(0, 1)]
            for a, b in nodes:
                nodes += [(a + d * b, k * b) for d in range(k) if b < end and a + d * b < end]
        number = {node: i for i, node in enumerate(nodes)}
        self._children, self._has, self._lacks = [], list[int](), list[int]()
        for a, b in nodes:
            if order == "msd":
                below = [(k * a + d, 1) if a or d else None for d in range(k)]
                sizes = (k**j for j in range(end.bit_length() + 1) if max(a, 1 / k) * k**j < end)
                runs = [slice(a * size, (a + 1) * size) for size in sizes]
            else:
                below, runs = [(a + d * b, k * b) for d in range(k)], [slice(a, None, b)]
            self._children.append([(d, number[x]) for d, x in enumerate(below) if x in number])
            for sets, bits in zip((self._has, self._lacks), tables):
                packed = np.packbits(np.concatenate([bits[run] for run in runs]), bitorder="little")
                sets.append(int.from_bytes(packed.tobytes(), "little"))

    def automata(self, size: int) -> Iterator[DFAO]:
        """
        Yield each automaton with at most ``size`` states that fits the terms.

        A transition or an output that no term determines is left as ``UNKNOWN``.
        """
        k = self._k
        targets = [UNKNOWN] * (k * size)
        targets[0] = 0 if self.order == "msd" else UNKNOWN  # leading zeros change nothing
        known, waiting = [0], dict[int, tuple[int, tuple[int, ...]]]()
        self._send((0,), 0, targets, known, waiting)
        pending = [(targets, known, waiting, dict[int, list[int]]())]
        while pending:
            targets, known, waiting, earlier = pending.pop()
            if not waiting:
                self._spend(4 * len(known))
                rows = tuple(tuple(targets[k * i : k * i + k]) for i in range(len(known)))
                labels = (bits % 2**self._values for bits in known)  # at the empty continuation
                yield DFAO(k, rows, tuple(bits.bit_length() - 1 for bits in labels))
                continue
            self._spend(len(waiting) * len(known) // 8)
            fresh = [len(known)] * (len(known) < size)
            # List the possible targets of each open transition. A target that was excluded earlier
            # on this branch of the search stays excluded. Then branch on a transition with the
            # fewest possible targets.
            options, states = {}, range(len(known))
            for slot, (lacks, _) in waiting.items():
                left = earlier.get(slot, states)
                options[slot] = [x for x in left if x in states and not lacks & known[x]] + fresh
            slot = min(options, key=lambda x: (len(options[x]), -waiting[x][0].bit_length()))
            for state in reversed(options[slot]):
                trial = targets.copy(), known + [0] * (state == len(known)), waiting.copy()
                trial[0][slot] = state
                if self._send(trial[2].pop(slot)[1], state, *trial):
                    pending.append((*trial, options))

    def _spend(self, steps: int) -> None:
        """Deduct ``steps`` from the budget, and raise ``OverBudget`` if the budget is used up."""
        self._budget -= steps + 4
        if self._budget < 0:
            raise OverBudget

    def _send(
        self,
        nodes: tuple[int, ...],
        first: int,
        targets: list[int],
        known: list[int],
        waiting: dict[int, tuple[int, tuple[int, ...]]],
    ) -> bool:
        """
        Assign the ``nodes`` to the state ``first``, and return whether no disagreement arises.

        The descendants of the nodes are assigned too, as far as the transitions have been chosen.
        The last three arguments describe the partial automaton, and the last two are updated in
        place. A *slot* is the number ``k * state + digit`` of a transition.

        - ``targets[slot]`` is the target of the transition, or ``UNKNOWN`` if it is not yet chosen.
        - ``known[state]`` is the union of the sets ``_has`` of the nodes in that state.
        - ``waiting[slot]`` describes the nodes that will go to the target of a transition once it
          is chosen. It is a pair: the union of their sets ``_lacks``, and the nodes themselves.
        """
        queue, fits = [(node, first) for node in nodes], True
        for node, state in queue:
            if self._lacks[node] & known[state]:
                fits = False
                break
            known[state] |= self._has[node]
            for digit, child in self._children[node]:
                slot = self._k * state + digit
                if targets[slot] != UNKNOWN:
                    queue.append((child, targets[slot]))
                else:
                    lacks, others = waiting.get(slot, (0, ()))
                    waiting[slot] = lacks | self._lacks[child], (*others, child)
        self._spend(len(queue))
        return fits


def missing_at_start(data: np.ndarray) -> int:
    """Return the number of missing terms before the first known term, up to ``_MOST_MISSING``."""
    return min(int(np.argmax(data != UNKNOWN)), _MOST_MISSING)


class _Model(NamedTuple):
    """
    An automaton whose states are computed only when they are reached.

    ``first`` is the initial state, ``row(state)`` lists the next state for each digit, and
    ``output(state)`` is the label that the state outputs.
    """

    first: Any
    row: Callable[[Any], Sequence[Any]]
    output: Callable[[Any], int]

    @classmethod
    def of(cls, dfao: DFAO, is_reversed: bool = False) -> "_Model":
        """Return ``dfao`` as a model; if ``is_reversed``, the model reads words backwards."""
        if not is_reversed:
            return cls(0, dfao.transitions.__getitem__, dfao.outputs.__getitem__)
        columns = list(zip(*dfao.transitions))

        @cache
        def row(outputs: tuple[int, ...]) -> tuple[Any, ...]:
            return tuple(tuple(outputs[target] for target in column) for column in columns)

        return cls(dfao.outputs, row, lambda outputs: outputs[0])


def _agree(model: _Model, dfao: DFAO, order: str, start: int) -> bool:
    """
    Return whether two automata certainly give equal terms at all indices n >= ``start``.

    Both read the digits in the given ``order``. If a transition is ``UNKNOWN``, the answer is no.
    """
    # Search the product automaton. With each pair of states we keep ``value``, the number read so
    # far, and for the order 'lsd' also ``place``, the power of k of the next digit. Both are capped
    # at ``start``, which keeps the search finite.
    k, queue = dfao.k, [(model.first, 0, 0, min(1, start))]
    seen = set(queue)
    for p, q, value, place in queue:
        if UNKNOWN in (p, q) or (value == start and model.output(p) != dfao.outputs[q]):
            return False
        for digit, targets in enumerate(zip(model.row(p), dfao.transitions[q])):
            if order == "msd":
                node = *targets, min(k * value + digit, start), place
            else:
                node = *targets, min(value + digit * place, start), min(k * place, start)
            if node not in seen:
                seen.add(node)
                queue.append(node)
    return True


class Fit(NamedTuple):
    """
    The result of :func:`best_fit`.

    - ``size`` is the least number of states of an automaton that fits, in either order of the
      digits.
    - ``dfao`` is the guess, which reads the most significant digit first. It is ``None`` if the
      evidence does not single out one sequence.
    - ``needed`` is the length of the shortest prefix of the data that excludes every rival with at
      most ``size`` states.
    """

    size: int
    dfao: DFAO | None = None
    needed: int = 0


def best_fit(data: np.ndarray, k: int, budget: int = BUDGET) -> Fit:
    """
    Find the smallest automaton in base ``k`` that fits ``data``, and weigh it against its rivals.

    Raise ``OverBudget`` if the search takes more than ``budget`` steps in one order of the digits.

    EXAMPLES:

    Forty terms determine the indicator of the multiples of 3, but six terms do not::

        sage: import numpy as np
        sage: from sage_patseq._automata.smallest import best_fit
        sage: data = np.array([int(n % 3 == 0) for n in range(40)])
        sage: best_fit(data, 2r).dfao
        DFAO(k=2, transitions=((0, 1), (2, 0), (1, 2)), outputs=(1, 0, 0))
        sage: best_fit(data[:6], 2r).dfao is None
        True
    """
    trees = [Tree(data, k, order, budget) for order in ("msd", "lsd")]
    size, tree, best = next((n, x, y) for n in count(1) for x in trees for y in x.automata(n))
    if any(UNKNOWN in row for row in best.transitions):  # no known term uses some transition
        return Fit(size)
    models = {x.order: _Model.of(best, is_reversed=x is not tree) for x in trees}
    start = missing_at_start(data)

    def is_best(order: str, dfao: DFAO) -> bool:
        return _agree(models[order], dfao, order, start)

    growth = 4 * (size + 1) ** (k - 1) * max(int(data.max()) + 1, 2)
    ours = theirs = 0  # the total weights of the automata for the guess, and of the rivals
    # Only automata with at most one extra state are weighed. Larger rivals cost far more to find,
    # and in experiments they made little difference.
    for states, weight in ((size, growth), (size + 1, 1)):
        for other in trees:
            for dfao in (x for x in other.automata(states) if len(x.outputs) == states):
                free = sum(row.count(UNKNOWN) for row in dfao.transitions)
                if is_best(other.order, dfao):
                    ours += weight
                elif (theirs := theirs + weight * states**free) > ours:
                    return Fit(size)

    def is_alone(end: int) -> bool:
        """Return whether ``data[:end]`` excludes every rival with at most ``size`` states."""
        with suppress(OverBudget):  # an unfinished search counts as a no
            return all(
                is_best(x.order, dfao)
                for x in (Tree(data[:end], k, other.order, budget) for other in trees)
                for dfao in x.automata(size)
            )
        return False

    is_tested = len(data) > _PREDICTED and is_alone(len(data) - _PREDICTED)
    if (_LOWER_ODDS if is_tested else _ODDS) * theirs > ours:
        return Fit(size)
    enough = next((2**j for j in range(len(data).bit_length()) if is_alone(2**j)), len(data))
    needed = bisect_left(range(enough), True, lo=enough // 2 + 1, key=is_alone)
    first = int(data[data != UNKNOWN][0])  # this label fills the undetermined outputs
    result = best.with_outputs([first if x == UNKNOWN else x for x in best.outputs])
    if tree.order == "lsd":
        result = result.reversed().without_leading_zeros()
    return Fit(size, result, needed)
