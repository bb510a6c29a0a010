"""Complete deterministic automata with output, on states 0, 1, ..., of which 0 is initial."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from sage.rings.integer_ring import ZZ

from sage_patseq._automata.partitions import Merger, Transitions, labels, refine
from sage_patseq._limits import limits, require
from sage_patseq._numbers.digits import descend, digits
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import tracked

State = TypeVar("State", bound=Hashable)
Step = Callable[[State, int], State]


def require_states(count: int, weight: int) -> None:
    """Refuse an automaton that has reached ``count`` states, of ``weight`` entries each."""
    require("automaton_states", count, "the automaton", "states or more")
    require("table_size", count * weight, "the automaton", "entries or more")


def explore(k: int, start: State, step: Step[State], weight: int = 1) -> tuple[list[State], Any]:
    """
    Return the states reached from ``start``, breadth first, and the transitions among them.

    Each state counts as ``weight`` entries against the limit.
    """
    states, numbers, rows = [start], {start: 0}, []
    room = min(limits.automaton_states, limits.table_size // max(k, weight))
    for state in tracked(states, "states"):
        if len(states) > room:
            require_states(len(states), max(k, weight))
        row = []
        for digit in range(k):
            target = step(state, digit)
            row.append(numbers.setdefault(target, len(states)))
            if row[-1] == len(states):
                states.append(target)
        rows.append(tuple(row))
    return states, tuple(rows)


def matcher(form: Form) -> list[list[tuple[int, int]]]:
    """
    Return Aho and Corasick's automaton, which keeps the longest suffix that starts a pattern.

    Each transition is a state, and the total weight of the patterns that end with its digit.
    """
    k = form.k
    children: list[dict[int, int]] = [{}]
    endings: list[dict[int, int]] = [{}]
    for word, weight in form.items():
        *prefix, last = digits(word, k)
        node = 0
        for digit in prefix:
            node = children[node].setdefault(digit, len(children))
            if node == len(children):
                require_states(node + 1, k)
                children.append({})
                endings.append({})
        endings[node][last] = weight
    require_states(len(children), k)
    rows = [[(0, 0)] * k] * len(children)
    queue = [(0, 0)]  # each prefix, with its longest proper suffix that is one too
    for node, suffix in queue:
        row = list(rows[suffix])
        for digit, child in children[node].items():
            queue.append((child, row[digit][0]))
            row[digit] = child, row[digit][1]
        for digit, weight in endings[node].items():
            row[digit] = row[digit][0], row[digit][1] + weight
        rows[node] = row
    return rows


class DFAO(NamedTuple):
    """
    An automaton with hashable outputs.

    It stands for a sequence when it reads the most significant digit first and ignores leading
    zeros. Its rows are then also the images of a uniform morphism with a fixed point from 0.

    EXAMPLES::

        sage: from sage_patseq._automata.dfao import DFAO
        sage: DFAO.build(2r, 0r, lambda n, d: (2*n + d) % 6, lambda n: n % 3 == 0).minimal()
        DFAO(k=2, transitions=((0, 1), (2, 0), (1, 2)), outputs=(True, False, False))
    """

    k: int
    transitions: Transitions
    outputs: tuple[Any, ...]

    @classmethod
    def build(cls, k: int, start: State, step: Step[State], output: Callable[..., Any]) -> DFAO:
        """Return the part of an automaton that ``start`` reaches."""
        states, transitions = explore(k, start, step)
        return cls(k, transitions, tuple(map(output, states)))

    @classmethod
    def constant(cls, k: int, value: Any) -> DFAO:
        """Return the automaton of one state."""
        return cls(k, ((0,) * k,), (value,))

    @classmethod
    def of_form(cls, form: Form) -> DFAO:
        """Return the minimal automaton of a form, whose outputs are exponents modulo its order."""
        rows = matcher(form)

        def step(state: tuple[int, int], digit: int) -> tuple[int, int]:
            node, weight = rows[state[0]][digit]
            return node, (state[1] + weight) % form.order

        return cls.build(form.k, (0, 0), step, lambda state: state[1]).minimal()

    def with_outputs(self, outputs: Sequence[Any]) -> DFAO:
        """Return the same transitions with other outputs."""
        return self._replace(outputs=tuple(outputs))

    def minimal(self) -> DFAO:
        """Return the equivalent automaton with fewest states, numbered breadth first."""
        k, rows, outputs = self
        blocks = refine(rows, outputs)
        member = dict(zip(blocks, range(len(blocks))))
        chosen = [member[block] for block in blocks]
        return DFAO.build(k, chosen[0], lambda p, d: chosen[rows[p][d]], outputs.__getitem__)

    def paired(self, other: DFAO) -> DFAO:
        """Return the product automaton, whose outputs are pairs."""
        ours, theirs = self.transitions, other.transitions
        pairs, rows = explore(self.k, (0, 0), lambda x, d: (ours[x[0]][d], theirs[x[1]][d]))
        return DFAO(self.k, rows, tuple((self.outputs[p], other.outputs[q]) for p, q in pairs))

    def _mirror(self, packed: bool) -> tuple[list[np.ndarray], tuple[tuple[int, ...], ...]]:
        """
        Return the maps from a state to the label of its output after some word, and how digits
        extend it. If they stay ``packed``, eight bytes of them count as one entry.
        """
        numbers = labels(self.outputs)
        first = np.array(numbers, dtype=np.min_scalar_type(max(numbers)))
        columns = list(np.array(self.transitions, dtype=np.intp).T.copy())

        def step(row: bytes, digit: int) -> bytes:
            return np.frombuffer(row, first.dtype).take(columns[digit]).tobytes()

        weight = first.nbytes // 8 if packed else len(first)
        rows, transitions = explore(self.k, first.tobytes(), step, weight)
        return [np.frombuffer(row, first.dtype) for row in rows], transitions

    def values(self) -> list[Any]:
        """Return the distinct outputs, in order of appearance."""
        return list(dict(zip(labels(self.outputs), self.outputs)).values())

    def with_values(self, values: Sequence[Any]) -> DFAO:
        """Return the same transitions, with these in the places of :meth:`values`."""
        return self.with_outputs([values[label] for label in labels(self.outputs)])

    def mapped(self, function: Callable[[Any], Any]) -> DFAO:
        """Return the same transitions, with a quick ``function`` applied once to each output."""
        return self.with_values(list_uninterrupted(map(function, self.values())))

    def reversed(self) -> DFAO:
        """Return the minimal automaton that reads the digits in the other order."""
        (rows, transitions), values = self._mirror(packed=True), self.values()
        return DFAO(self.k, transitions, tuple(values[row[0]] for row in rows))

    def kernel(self) -> list[DFAO]:
        """Return the k-kernel, breadth first from the sequence itself; members are not minimal."""
        (rows, _), values = self._mirror(packed=False), self.values()
        return [self.with_outputs([values[label] for label in row.tolist()]) for row in rows]

    def without_leading_zeros(self) -> DFAO:
        """Return the sequence that this computes on the expansions that have no leading zero."""
        # A new first state, which is the old one but for staying where it is on the digit 0.
        rows = [[target + 1 for target in row] for row in self.transitions]
        outputs = self.outputs[0], *self.outputs
        return DFAO(self.k, [[0, *rows[0][1:]], *rows], outputs).minimal()

    def in_base(self, root: int, digits_each: int) -> DFAO:
        """Return the same sequence in the base ``root``, of which k is this power."""

        def step(held: tuple[int, ...], digit: int) -> tuple[int, ...]:
            # The last digits of n, and the states at n, n // root, n // root^2, ...
            last = held[0] * root + digit
            return last % (self.k // root), self.transitions[held[-1]][last], *held[1:-1]

        start = (0,) * (digits_each + 1)
        return DFAO.build(root, start, step, lambda held: self.outputs[held[1]]).minimal()

    def in_least_base(self) -> DFAO:
        """Return the minimal automaton of the same sequence, in a base that is no power."""
        root, digits_each = map(int, ZZ(self.k).perfect_power())
        return self.in_base(root, digits_each) if digits_each > 1 else self.minimal()

    def zero_witness(self) -> list[int] | None:
        """
        Return a shortest word whose output changes when a zero is put before it, if there is one.

        As in Hopcroft and Karp's test, a pair is skipped when earlier pairs link its states.
        """
        rows, outputs = self.transitions, labels(self.outputs)
        merger = Merger(len(rows))
        queue = [(0, rows[0][0], 0, 0)]  # two states, the place of the pair before, and the digit
        for place, (first, second, _, _) in enumerate(queue):
            if outputs[first] != outputs[second]:
                word = []
                while place:
                    _, _, place, digit = queue[place]
                    word.append(digit)
                return word[::-1]
            if merger.join(first, second):
                queue += zip(rows[first], rows[second], [place] * self.k, range(self.k))
        return None

    def state_at(self, n: int) -> int:
        """Return the state reached on the digits of ``n``."""
        state = 0
        for digit in digits(n, self.k):
            state = self.transitions[state][digit]
        return state

    def states(self, start: int, stop: int) -> np.ndarray:
        """Return the state reached on each n of a nonempty ``range(start, stop)``."""
        transitions = np.array(self.transitions, dtype=np.int32)
        states = np.zeros(1, dtype=np.int32)
        for first, parents in descend(start, stop, self.k):
            last_digits = (np.arange(len(parents)) + first % self.k) % self.k
            states = transitions[states[parents], last_digits]
        return states
