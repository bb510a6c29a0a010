"""
The states of an automaton, up to multiplication of the outputs by roots of unity.

Fix an order q, and let zeta = exp(2 pi i/q). Multiplication by the powers of zeta splits the
outputs into *orbits*, and we choose one *representative* in each orbit.

The *residual* of a state is the function that sends each word to the output reached by reading that
word from the state. If the residual is not zero, take its first nonzero value, with the words
ordered by length and then lexicographically. Write this value as zeta^j times a representative, and
call j the *exponent* of the state.

The *normalised residual* of a state is its residual divided by zeta^j, where j is its exponent. Two
residuals differ by a power of zeta exactly if they are equal after this normalisation.

To compare normalised residuals, we replace the output of each state by a :class:`Label`. The label
records the orbit of the output, and the change of the exponent along each transition from the
state. Two states have the same normalised residual exactly if every word leads from them to equal
labels. So minimising the labelled automaton merges exactly the states whose residuals differ by a
power of zeta.
"""

from collections import defaultdict
from typing import Any, NamedTuple

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import labels
from sage_patseq._numbers.cyclotomic import up_to_roots


class Label(NamedTuple):
    """
    The data of a state that do not change when its residual is multiplied by a power of zeta.

    - ``orbit`` is the index of the orbit of the output of the state, in the list of
      representatives.
    - ``steps[d]`` is the exponent of the next state on the digit d, minus the exponent of this
      state, modulo q. It is ``None`` if the residual of the next state is zero.
    """

    orbit: int
    steps: tuple[int | None, ...]


class Rotations(NamedTuple):
    """
    The result of :func:`rotations`.

    - ``dfao`` has the original transitions, and the output of each state is its :class:`Label`.
    - ``exponents`` sends each state whose residual is not zero to its exponent.
    - ``representatives`` lists one value for each orbit. Its first two items are the numbers 0 and
      1.
    """

    dfao: DFAO
    exponents: dict[int, int]
    representatives: list[Any]


def rotations(dfao: DFAO, order: int) -> Rotations:
    """
    Return the exponent and the :class:`Label` of each state of a DFAO, for q = ``order``.

    The field of the outputs must contain the q-th roots of unity.

    EXAMPLES:

    Up to sign, the four states of the Rudin-Shapiro automaton have only two residuals::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._automata.rotations import rotations
        sage: found = rotations(PatternSequence('11')._dfao(), 2r)
        sage: found.exponents, found.dfao.minimal().outputs
        ({0: 0, 1: 0, 2: 1, 3: 1}, (Label(orbit=1, steps=(0, 0)), Label(orbit=1, steps=(0, 1))))
    """
    distinct, representatives = up_to_roots(dfao.values(), order)
    places = [distinct[label] for label in labels(dfao.outputs)]
    exponents = {state: exponent for state, (orbit, exponent) in enumerate(places) if orbit}
    sources = defaultdict(list)
    for state, row in enumerate(dfao.transitions):
        for digit, target in enumerate(() if state in exponents else row):
            sources[target].append((digit, state))
    layer = list(exponents)
    # Search backwards from the states with a nonzero output. A state with the output 0 gets the
    # exponent of the nearest such state that it leads to, and ties go to the smaller digit.
    while layer:
        edges, layer = sorted((*edge, q) for q in layer for edge in sources[q]), []
        for _, state, target in edges:
            if state not in exponents:
                exponents[state] = exponents[target]
                layer.append(state)
    outputs = [
        Label(
            orbit,
            tuple((exponents[q] - exponents[p]) % order if q in exponents else None for q in row),
        )
        for p, (row, (orbit, _)) in enumerate(zip(dfao.transitions, places))
    ]
    return Rotations(dfao.with_outputs(outputs), exponents, representatives)
