"""
The states of an automaton up to roots of unity.

The *future* of a state is the output after each word. Divide it by the root of unity that takes its
first nonzero output, in the order of length and then of digits, to the leader of its orbit. Futures
that differ by a root of unity then become equal, and minimising finds them.
"""

from collections import defaultdict
from typing import Any, NamedTuple

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import labels
from sage_patseq._numbers.cyclotomic import up_to_roots


class Label(NamedTuple):
    """The orbit of an output, and the exponent that each digit adds; ``None`` if only 0s follow."""

    orbit: int
    steps: tuple[int | None, ...]


class Rotations(NamedTuple):
    """
    The automaton with a :class:`Label` for each output, and what was divided out.

    ``turns`` has the exponent of each state whose future is not zero. ``leaders`` has a value for
    each orbit, and starts with 0 and 1.
    """

    dfao: DFAO
    turns: dict[int, int]
    leaders: list[Any]


def rotations(dfao: DFAO, order: int) -> Rotations:
    """
    Divide each state by a root of unity of this order, which the field of the outputs holds.

    EXAMPLES:

    The four states of Rudin-Shapiro are two, each with both signs::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._automata.rotations import rotations
        sage: found = rotations(PatternSequence('11')._dfao(), 2r)
        sage: found.turns, found.dfao.minimal().outputs
        ({0: 0, 1: 0, 2: 1, 3: 1}, (Label(orbit=1, steps=(0, 0)), Label(orbit=1, steps=(0, 1))))
    """
    distinct, leaders = up_to_roots(dfao.values(), order)
    places = [distinct[label] for label in labels(dfao.outputs)]
    turns = {state: exponent for state, (orbit, exponent) in enumerate(places) if orbit}
    sources = defaultdict(list)
    for state, row in enumerate(dfao.transitions):
        for digit, target in enumerate(() if state in turns else row):
            sources[target].append((digit, state))
    layer = list(turns)
    while layer:  # a state with the output 0 takes the turn of the nearest one that it leads to
        edges, layer = sorted((*edge, q) for q in layer for edge in sources[q]), []
        for _, state, target in edges:
            if state not in turns:
                turns[state] = turns[target]
                layer.append(state)
    outputs = [
        Label(orbit, tuple((turns[q] - turns[p]) % order if q in turns else None for q in row))
        for p, (row, (orbit, _)) in enumerate(zip(dfao.transitions, places))
    ]
    return Rotations(dfao.with_outputs(outputs), turns, leaders)
