"""
The smallest automaton that gives some terms, and the weight of its rivals.

The words that begin the expansions of the indices form a tree. Each of its nodes shows terms, one
for each way to go on. A choice of a transition sends nodes to a state, and fails as soon as two
nodes in one state show different terms at one place. Backtracking thus lists all automata that fit.

Suppose that each number of states is as likely as another, and so is each automaton with that
number. One more state multiplies the automata by about 4 n^(k-1) V, for n states and V values, and
so divides the weight of each. The smallest fit is taken only if it far outweighs all that differ.
If the first few terms are missing, automata that differ only there count as one sequence.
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

UNKNOWN = -1

BUDGET = 2**20  # steps in one order of digits, which take about a second
_MOST_MISSING = 4  # first terms, at which rivals may differ if no term is given there
# A guess must outweigh its rivals by these odds to 1, which were chosen on random automata. The
# lower will do if it stands alone without the last terms, and so has predicted those.
_ODDS, _LOWER_ODDS, _PREDICTED = 8, 2, 56


class Tree:
    """
    The nodes of some labelled terms, in the order of digits ``'msd'`` or ``'lsd'``.

    What a node shows is a set of bits, one for each place and label. It ``has`` the labels that are
    there, and ``lacks`` the others at those places.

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
        else:  # a residue and its modulus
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
        """Yield each automaton of at most this size; what no term decides is ``UNKNOWN``."""
        k = self._k
        targets = [UNKNOWN] * (k * size)
        targets[0] = 0 if self.order == "msd" else UNKNOWN  # leading zeros change nothing
        shown, waiting = [0], dict[int, tuple[int, tuple[int, ...]]]()
        self._send((0,), 0, targets, shown, waiting)
        pending = [(targets, shown, waiting, dict[int, list[int]]())]
        while pending:
            targets, shown, waiting, earlier = pending.pop()
            if not waiting:
                self._spend(4 * len(shown))
                rows = tuple(tuple(targets[k * i : k * i + k]) for i in range(len(shown)))
                labels = (bits % 2**self._values for bits in shown)  # at the first place
                yield DFAO(k, rows, tuple(bits.bit_length() - 1 for bits in labels))
                continue
            self._spend(len(waiting) * len(shown) // 8)
            fresh = [len(shown)] * (len(shown) < size)
            # A state that did not fit a transition earlier on this branch still does not.
            options, states = {}, range(len(shown))
            for slot, (lacks, _) in waiting.items():
                left = earlier.get(slot, states)
                options[slot] = [x for x in left if x in states and not lacks & shown[x]] + fresh
            slot = min(options, key=lambda x: (len(options[x]), -waiting[x][0].bit_length()))
            for state in reversed(options[slot]):
                trial = targets.copy(), shown + [0] * (state == len(shown)), waiting.copy()
                trial[0][slot] = state
                if self._send(trial[2].pop(slot)[1], state, *trial):
                    pending.append((*trial, options))

    def _spend(self, steps: int) -> None:
        self._budget -= steps + 4
        if self._budget < 0:
            raise OverBudget

    def _send(
        self,
        nodes: tuple[int, ...],
        first: int,
        targets: list[int],
        shown: list[int],
        waiting: dict[int, tuple[int, tuple[int, ...]]],
    ) -> bool:
        """
        Put nodes in a state, and follow their children; return whether all fit.

        For a transition that is not chosen yet, ``waiting`` lacks the nodes, and what they lack.
        """
        queue, fits = [(node, first) for node in nodes], True
        for node, state in queue:
            if self._lacks[node] & shown[state]:
                fits = False
                break
            shown[state] |= self._has[node]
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
    """Return how many of the first few labels are unknown, before a known one."""
    return min(int(np.argmax(data != UNKNOWN)), _MOST_MISSING)


class _Model(NamedTuple):
    """An automaton whose states are made only when they are reached."""

    first: Any
    row: Callable[[Any], Sequence[Any]]
    output: Callable[[Any], int]

    @classmethod
    def of(cls, dfao: DFAO, is_reversed: bool = False) -> "_Model":
        """Return a complete automaton, or the one that reads the digits in the other order."""
        if not is_reversed:
            return cls(0, dfao.transitions.__getitem__, dfao.outputs.__getitem__)
        columns = list(zip(*dfao.transitions))

        @cache
        def row(outputs: tuple[int, ...]) -> tuple[Any, ...]:
            return tuple(tuple(outputs[target] for target in column) for column in columns)

        return cls(dfao.outputs, row, lambda outputs: outputs[0])


def _agree(model: _Model, dfao: DFAO, order: str, start: int) -> bool:
    """Return whether two automata are known to give equal terms from the index ``start`` on."""
    # Beside the two states go the value of the word and of its next place, both cut off at start.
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
    """The least size that fits; if one sequence stands out, it, and how many places show that."""

    size: int
    dfao: DFAO | None = None
    needed: int = 0


def best_fit(data: np.ndarray, k: int, budget: int = BUDGET) -> Fit:
    """Return the smallest automaton for some labels, or raise ``OverBudget``."""
    trees = [Tree(data, k, order, budget) for order in ("msd", "lsd")]
    size, tree, best = next((n, x, y) for n in count(1) for x in trees for y in x.automata(n))
    if any(UNKNOWN in row for row in best.transitions):  # some transition is met by no term
        return Fit(size)
    models = {x.order: _Model.of(best, is_reversed=x is not tree) for x in trees}
    start = missing_at_start(data)

    def is_best(order: str, dfao: DFAO) -> bool:
        return _agree(models[order], dfao, order, start)

    growth = 4 * (size + 1) ** (k - 1) * max(int(data.max()) + 1, 2)
    ours = theirs = 0
    # Rivals with still more states cost far more to find, and were seen to change little.
    for states, weight in ((size, growth), (size + 1, 1)):
        for other in trees:
            for dfao in (x for x in other.automata(states) if len(x.outputs) == states):
                free = sum(row.count(UNKNOWN) for row in dfao.transitions)
                if is_best(other.order, dfao):
                    ours += weight
                elif (theirs := theirs + weight * states**free) > ours:
                    return Fit(size)

    def is_alone(end: int) -> bool:
        with suppress(OverBudget):  # in doubt, ask for more evidence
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
    first = int(data[data != UNKNOWN][0])  # stands in for an output that no term gives
    result = best.with_outputs([first if x == UNKNOWN else x for x in best.outputs])
    if tree.order == "lsd":
        result = result.reversed().without_leading_zeros()
    return Fit(size, result, needed)
