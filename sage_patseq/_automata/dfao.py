"""
Deterministic finite automata with output (DFAOs).

The states are numbered 0, 1, ..., and 0 is the initial state. The input letters are the digits 0,
..., k - 1, and every state has a transition on every digit.
"""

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
    """
    Raise ``LimitError`` if an automaton with ``count`` states exceeds a size limit.

    The number of states is compared with ``limits.automaton_states``. Each state needs ``weight``
    entries in a table, for example one entry for each of its transitions. The total number of
    entries is compared with ``limits.table_size``.
    """
    require("automaton_states", count, "the automaton", "states or more")
    require("table_size", count * weight, "the automaton", "entries or more")


def explore(k: int, start: State, step: Step[State], weight: int = 1) -> tuple[list[State], Any]:
    """
    Return the states that are reachable from ``start``, and the table of their transitions.

    A state may be any hashable object, and ``step(state, digit)`` is the next state. The states are
    listed breadth first, and the table refers to each state by its position in that list.

    For the size limit ``limits.table_size``, each state counts as ``max(k, weight)`` entries. A
    caller whose states are large objects should pass their size as ``weight``.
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
    Return the Aho-Corasick automaton, which finds the patterns of ``form`` in a word of digits.

    Its states are the proper prefixes of the patterns. The state after a word is the longest suffix
    of the word that is such a prefix. The entry ``[state][digit]`` of the result is a pair: the
    next state, and the total weight of the patterns that have an occurrence ending at this digit.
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
    # Each item of the queue is a prefix of a pattern, together with its longest proper suffix that
    # is also a prefix of a pattern. The row of the prefix starts as a copy of the row of that
    # suffix.
    queue = [(0, 0)]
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
    A deterministic finite automaton with output.

    - ``k`` is the base, so that the input letters are the digits 0, ..., k - 1.
    - ``transitions[p][d]`` is the state to which the digit d leads from the state p.
    - ``outputs[p]`` is the output of the state p, and may be any hashable object.

    A DFAO represents a sequence if it reads the most significant digit first and leading zeros do
    not change its output. The rows of ``transitions`` are then the images of a k-uniform morphism,
    and the sequence is the fixed point that starts with 0, coded by ``outputs``.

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
        """
        Return the DFAO on the states that are reachable from ``start``.

        The transitions are given by ``step(state, digit)``, and the outputs by ``output(state)``.
        """
        states, transitions = explore(k, start, step)
        return cls(k, transitions, tuple(map(output, states)))

    @classmethod
    def constant(cls, k: int, value: Any) -> DFAO:
        """Return the DFAO with a single state, whose output is ``value``."""
        return cls(k, ((0,) * k,), (value,))

    @classmethod
    def of_form(cls, form: Form) -> DFAO:
        """
        Return the minimal DFAO of the pattern sequence ``form``.

        The values of the sequence are powers of zeta = exp(2 pi i/q), where q is ``form.order``.
        The DFAO outputs the exponent j modulo q, and not the value zeta^j.
        """
        rows = matcher(form)

        def step(state: tuple[int, int], digit: int) -> tuple[int, int]:
            node, weight = rows[state[0]][digit]
            return node, (state[1] + weight) % form.order

        return cls.build(form.k, (0, 0), step, lambda state: state[1]).minimal()

    def with_outputs(self, outputs: Sequence[Any]) -> DFAO:
        """Return a copy of this DFAO in which the state p has the output ``outputs[p]``."""
        return self._replace(outputs=tuple(outputs))

    def minimal(self) -> DFAO:
        """Return the equivalent DFAO with the fewest states, which are numbered breadth first."""
        k, rows, outputs = self
        blocks = refine(rows, outputs)
        member = dict(zip(blocks, range(len(blocks))))
        chosen = [member[block] for block in blocks]
        return DFAO.build(k, chosen[0], lambda p, d: chosen[rows[p][d]], outputs.__getitem__)

    def paired(self, other: DFAO) -> DFAO:
        """Return the product automaton, which outputs the pair of the outputs of the two DFAOs."""
        ours, theirs = self.transitions, other.transitions
        pairs, rows = explore(self.k, (0, 0), lambda x, d: (ours[x[0]][d], theirs[x[1]][d]))
        return DFAO(self.k, rows, tuple((self.outputs[p], other.outputs[q]) for p, q in pairs))

    def _mirror(self, packed: bool) -> tuple[list[np.ndarray], tuple[tuple[int, ...], ...]]:
        """
        Return the states and the transitions of the automaton that reads words backwards.

        For a word w, let F_w be the function that sends a state p to the output which is reached by
        reading w from p. The states of the result are the distinct functions F_w, and the digit d
        leads from F_w to F_dw. Each function is returned as an array that is indexed by p, and that
        gives each output as its position in :meth:`values`.

        The flag ``packed`` affects only how the arrays are counted against the size limit
        ``limits.table_size``. If it is true, every eight bytes count as one entry, which suits a
        caller that keeps the compact arrays. If it is false, every element counts as one entry,
        which suits a caller that converts the arrays to Python lists.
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
        """Return the distinct outputs, in the order of their first appearance."""
        return list(dict(zip(labels(self.outputs), self.outputs)).values())

    def with_values(self, values: Sequence[Any]) -> DFAO:
        """Return a copy in which each output ``self.values()[i]`` is replaced by ``values[i]``."""
        return self.with_outputs([values[label] for label in labels(self.outputs)])

    def mapped(self, function: Callable[[Any], Any]) -> DFAO:
        """
        Return a copy in which each output x is replaced by ``function(x)``.

        The function is called once for each distinct output. It should be fast, because interrupts
        are deferred while it runs.
        """
        return self.with_values(list_uninterrupted(map(function, self.values())))

    def reversed(self) -> DFAO:
        """Return the minimal DFAO that reads the digits in the opposite order."""
        (rows, transitions), values = self._mirror(packed=True), self.values()
        return DFAO(self.k, transitions, tuple(values[row[0]] for row in rows))

    def kernel(self) -> list[DFAO]:
        """
        Return a DFAO for each sequence in the k-kernel.

        The list is in breadth-first order, and starts with the sequence itself. The DFAOs all have
        the same transitions, and are not minimised.
        """
        (rows, _), values = self._mirror(packed=False), self.values()
        return [self.with_outputs([values[label] for label in row.tolist()]) for row in rows]

    def without_leading_zeros(self) -> DFAO:
        """
        Return a minimal DFAO that ignores leading zeros.

        It agrees with this DFAO on every word that does not begin with a zero.
        """
        # Add a new initial state. It is a copy of the old initial state, except that it has a loop
        # on the digit 0.
        rows = [[target + 1 for target in row] for row in self.transitions]
        outputs = self.outputs[0], *self.outputs
        return DFAO(self.k, [[0, *rows[0][1:]], *rows], outputs).minimal()

    def in_base(self, root: int, digits_each: int) -> DFAO:
        """
        Return the minimal DFAO of the same sequence in the base r = ``root``.

        The present base k must be r^e, where e is ``digits_each``. Write x(n) for the state that
        this DFAO reaches on n. On n, the automaton in base r reaches the state::

            (n mod r^(e-1), x(n), x(n // r), ..., x(n // r^(e-1))).

        The entry x(n) gives the output. The other entries are needed to compute the next state.
        """

        def step(held: tuple[int, ...], digit: int) -> tuple[int, ...]:
            # The digit turns n into m = root n + digit. In base k, the last digit of m is ``last``,
            # and the earlier digits form the number n // root^(e-1), whose state is ``held[-1]``.
            # So one transition of this DFAO gives x(m).
            last = held[0] * root + digit
            return last % (self.k // root), self.transitions[held[-1]][last], *held[1:-1]

        start = (0,) * (digits_each + 1)
        return DFAO.build(root, start, step, lambda held: self.outputs[held[1]]).minimal()

    def in_least_base(self) -> DFAO:
        """Return the minimal DFAO of the same sequence, in the least base of which k is a power."""
        root, digits_each = map(int, ZZ(self.k).perfect_power())
        return self.in_base(root, digits_each) if digits_each > 1 else self.minimal()

    def zero_witness(self) -> list[int] | None:
        """
        Return a shortest word w such that w and 0w have different outputs, or else ``None``.

        This is Hopcroft and Karp's test for the equivalence of two states, applied to the initial
        state and its successor on the digit 0. The test visits pairs of states breadth first, and
        skips a pair whose equivalence would follow from the pairs already visited.
        """
        rows, outputs = self.transitions, labels(self.outputs)
        merger = Merger(len(rows))
        # Each item holds two states, the position in the queue of the pair from which they were
        # reached, and the digit that was read.
        queue = [(0, rows[0][0], 0, 0)]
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
        """Return the state that is reached by reading the digits of ``n``."""
        state = 0
        for digit in digits(n, self.k):
            state = self.transitions[state][digit]
        return state

    def states(self, start: int, stop: int) -> np.ndarray:
        """Return the array of ``state_at(n)`` for n in the nonempty ``range(start, stop)``."""
        transitions = np.array(self.transitions, dtype=np.int32)
        states = np.zeros(1, dtype=np.int32)
        for first, parents in descend(start, stop, self.k):
            last_digits = (np.arange(len(parents)) + first % self.k) % self.k
            states = transitions[states[parents], last_digits]
        return states
