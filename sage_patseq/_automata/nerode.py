"""
Guessing an automaton from many terms, by the Myhill-Nerode construction.

The terms are given as an array ``data`` of integer labels, one label for each distinct value, with
``UNKNOWN`` for a missing term.

Each word u of digits has a row of terms: for each continuation v, the term at the index whose
digits are read as uv. The words are visited breadth first. A word becomes a new state only if, for
every earlier state, the two rows differ at some known term. Only the first half of the terms is
used to build the automaton, and the second half is used to check it.
"""

from itertools import count, product
from math import isqrt

import numpy as np

from sage_patseq._automata.dfao import DFAO, require_states
from sage_patseq._automata.smallest import UNKNOWN, missing_at_start
from sage_patseq._numbers.digits import digits
from sage_patseq._progress import tracked


def search(data: np.ndarray, split: int, k: int) -> DFAO | None:
    """
    Build a DFAO from ``data[:split]``, and return it if it gives every known term of ``data``.

    Both orders of the digits are tried, but the result reads the most significant digit first. If
    no attempt succeeds, return ``None``.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_patseq._automata.nerode import search
        sage: search(np.array([int(n % 3 == 0) for n in range(64)]), 32r, 2r)
        DFAO(k=2, transitions=((0, 1), (2, 0), (1, 2)), outputs=(1, 0, 0))
    """
    indices = np.flatnonzero(data != UNKNOWN)
    checks = int(np.count_nonzero(indices >= split))
    # The first bound leaves at least one checking term for each transition. The second bound makes
    # the search give up quickly on a sequence that is not automatic.
    most_states = min(checks // k, 4 * isqrt(checks))
    samples = [np.append(data[:split], UNKNOWN)]
    if missing := missing_at_start(data):
        # Each state is represented by the first word that reaches it. If the term at that word is
        # missing, it agrees with every value. Two later words with different terms may then both be
        # sent to this state, and the guess fails. So prepare a second attempt, in which each
        # missing term at the start gets a label of its own. The word of such a term then disagrees
        # with every word whose term is known.
        samples.append(samples[0].copy())
        samples[1][:missing] = data.max() + 1 + np.arange(missing)
    for sample, order in product(samples, ("msd", "lsd")):
        found = _states(sample, k, order, most_states)
        if found is None:
            continue
        rows, outputs = found
        states = _run(rows, indices, k, order)
        outputs[(outputs == UNKNOWN) | (outputs > data.max())] = data[indices[0]]
        outputs[states[:-checks]] = data[indices[:-checks]]
        if np.array_equal(outputs[states], data[indices]):
            dfao = DFAO(k, tuple(map(tuple, rows)), tuple(outputs.tolist()))
            return dfao if order == "msd" else dfao.reversed().without_leading_zeros()
    return None


def _run(rows: list[list[int]], indices: np.ndarray, k: int, order: str) -> np.ndarray:
    """Return the state that is reached on each of the ``indices``, which must be increasing."""
    table, states = np.array(rows), np.zeros(len(indices), dtype=np.intp)
    powers = [k**place for place in range(len(digits(int(indices[-1]), k)))]
    for power in reversed(powers) if order == "msd" else powers:
        long = slice(np.searchsorted(indices, power), None)
        states[long] = table[states[long], indices[long] // power % k]
    return states


def _states(
    data: np.ndarray, k: int, order: str, most_states: int
) -> tuple[list[list[int]], np.ndarray] | None:
    """
    Return the transitions and the outputs of the automaton that is built from ``data``.

    Return ``None`` if it needs more than ``most_states`` states, or if it needs a word for which no
    term is known. The last entry of ``data`` must be ``UNKNOWN``, and is used for all later
    indices.

    Let the word u and the continuation v stand for the integers U and V. We store u as a pair (a,
    b) and v as a pair (x, y), chosen so that one formula, ax + by, gives the index of uv in both
    orders of the digits:

    - In the order ``'msd'``, the index is U k^|v| + V. So (a, b) = (U, 1) and (x, y) = (k^|v|, V).
    - In the order ``'lsd'``, the index is U + k^|u| V. So (a, b) = (U, k^|u|) and (x, y) = (1, V).
    """
    end = len(data) - 1
    if order == "msd":
        sizes = [k**length for length in range(len(digits(end, k)))]
        xs = np.repeat(sizes, np.minimum(sizes, end))
        ys = np.concatenate([np.arange(min(size, end)) for size in sizes])
    else:
        xs, ys = np.ones(end, dtype=np.intp), np.arange(end)
    words, found, rows = np.zeros((most_states, 2), dtype=np.intp), 1, []
    words[0] = 0, 1

    def matches(a: int, b: int) -> np.ndarray | None:
        """Return the states that agree with the word (a, b); ``None`` if it has no known term."""
        states, start, is_known = np.arange(found), 0, False
        while len(states) and start < len(xs) and a * xs[start] + b * ys[start] < end:
            stop = 4 * start + 4
            x, y = xs[start:stop], ys[start:stop]
            ours = data.take(a * x + b * y, mode="clip")
            theirs = data.take(words[states, :1] * x + words[states, 1:] * y, mode="clip")
            clashes = (theirs != ours) & (theirs != UNKNOWN) & (ours != UNKNOWN)
            states, start = states[~clashes.any(axis=1)], stop
            is_known = is_known or bool(ours.max() != UNKNOWN)
        return states if is_known else None

    for state in tracked(count(), "states"):
        if state == found:
            break
        a, b = words[state].tolist()
        row = []
        for digit in range(k):
            word = (k * a + digit, b) if order == "msd" else (a + digit * b, k * b)
            states = matches(*word)
            if states is None or (not len(states) and found == most_states):
                return None
            row.append(int(states[0]) if len(states) else found)
            if row[-1] == found:
                words[found], found = word, found + 1
                require_states(found, k)
        rows.append(row)
    return rows, data.take(words[:found, 0], mode="clip")
