"""
Recognising pattern sequences among automatic ones, by the kernel criterion (Lemma 2.6).

If every term is a root of unity, a digit turns the term by an exponent that depends only on the
state up to roots of unity. The sequence has patterns exactly if the last few digits decide that
state. The weight of a word is then the exponent that its last digit adds, less the one that it adds
when the first digit is left out.
"""

from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import merging_length
from sage_patseq._automata.rotations import rotations
from sage_patseq._checks import quote
from sage_patseq._numbers.arrays import widened
from sage_patseq._numbers.cyclotomic import order_of
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import tracked


class Recognised(NamedTuple):
    """A pattern sequence at its least order: where each digit leads, and what it adds there."""

    order: int
    constant: int
    length: int
    transitions: np.ndarray
    steps: np.ndarray

    def form(self, most: float) -> Form | None:
        """Return the patterns, or ``None`` if there are more than ``most``."""
        rows, k = self.transitions, self.transitions.shape[1]
        # For each word of some length: its state, and that of the word without its first digit.
        words, states, shorter = np.arange(1, k), rows[0, 1:], np.zeros(k - 1, dtype=int)
        weights, found, found_weights = self.steps[0, 1:], list[int](), list[int]()
        for _ in tracked(range(self.length), "patterns", self.length):
            found += words[weights != 0].tolist()
            found_weights += weights[weights != 0].tolist()
            apart = states != shorter  # each such word starts a longer pattern, and no other does
            if max(len(found), apart.sum()) > most:
                return None
            words, states, shorter = widened(words[apart], 2 * k), states[apart], shorter[apart]
            words = (k * words[:, None] + np.arange(k)).ravel()
            weights = (self.steps[states] - self.steps[shorter]).ravel() % self.order
            states, shorter = rows[states].ravel(), rows[shorter].ravel()
        return Form(k, tuple(found), self.order, tuple(found_weights) if self.order > 2 else ())


def recognise(dfao: DFAO) -> Recognised | str:
    """
    Return the pattern sequence that a minimal automaton computes, or else why it is none.

    EXAMPLES::

        sage: from sage_patseq import automatic_sequences
        sage: from sage_patseq._automata.criterion import recognise
        sage: recognise(automatic_sequences.RudinShapiro(k=3)._dfao()).form(100)
        Form(k=3, words=(4, 5, 7, 8), order=3, weights=(1, 2, 2, 1))
        sage: recognise(automatic_sequences.BaumSweet()._dfao())
        'it takes the value 0'
    """
    k, full = dfao.k, lcm(2, order_of(dfao.outputs[0].parent()))
    labelled, turns, _ = rotations(dfao, full)
    for value, label in zip(dfao.outputs, labelled.outputs):
        if label.orbit != 1:
            return f"it takes the value {quote(value)}"
    _, rows, outputs = labelled.minimal()
    if (memory := merging_length(rows)) is None:
        return f"some s({k}n + i)/s(n) has no period that is a power of {k}"
    order = max(full // gcd(full, *turns.values()), 2)
    steps = np.array([label.steps for label in outputs]) * order // full
    return Recognised(order, turns[0] * order // full, memory + 1, np.array(rows), steps)
