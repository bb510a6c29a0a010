"""
An automaton from many terms, by Myhill and Nerode's construction on what is known.

A word u of digits stands for the terms at the indices uv, or at vu if the least significant digit
is read first. Words are taken breadth first, and one becomes a new state only if known terms tell
it from every earlier state. Only the first half of the terms takes part; the rest check the result.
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
    Return an automaton from the labels before ``split`` that gives all of them, if one does.

    EXAMPLES::

        sage: import numpy as np
        sage: from sage_patseq._automata.nerode import search
        sage: search(np.array([int(n % 3 == 0) for n in range(64)]), 32r, 2r)
        DFAO(k=2, transitions=((0, 1), (2, 0), (1, 2)), outputs=(1, 0, 0))
    """
    indices = np.flatnonzero(data != UNKNOWN)
    checks = int(np.count_nonzero(indices >= split))
    room = min(checks // k, 4 * isqrt(checks))  # a check for each transition, and a quick refusal
    samples = [np.append(data[:split], UNKNOWN)]
    if missing := missing_at_start(data):
        # A word without a term of its own can absorb two words whose terms differ. If that fails,
        # a new label for each of the first missing terms keeps such words apart from all others.
        samples.append(samples[0].copy())
        samples[1][:missing] = data.max() + 1 + np.arange(missing)
    for sample, order in product(samples, ("msd", "lsd")):
        found = _states(sample, k, order, room)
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
    """Return the state reached on the expansion of each of some increasing indices."""
    table, states = np.array(rows), np.zeros(len(indices), dtype=np.intp)
    powers = [k**place for place in range(len(digits(int(indices[-1]), k)))]
    for power in reversed(powers) if order == "msd" else powers:
        long = slice(np.searchsorted(indices, power), None)
        states[long] = table[states[long], indices[long] // power % k]
    return states


def _states(
    data: np.ndarray, k: int, order: str, room: int
) -> tuple[list[list[int]], np.ndarray] | None:
    """
    Return the transitions and labels of the words that ``data`` tells apart, if they fit ``room``.

    A word is a pair (a, b) and a continuation a pair (x, y), which make the index ax + by. The
    last label is unknown, and stands for all later ones.
    """
    end = len(data) - 1
    if order == "msd":
        sizes = [k**length for length in range(len(digits(end, k)))]
        xs = np.repeat(sizes, np.minimum(sizes, end))
        ys = np.concatenate([np.arange(min(size, end)) for size in sizes])
    else:
        xs, ys = np.ones(end, dtype=np.intp), np.arange(end)
    words, found, rows = np.zeros((room, 2), dtype=np.intp), 1, []
    words[0] = 0, 1

    def matches(a: int, b: int) -> np.ndarray | None:
        """Return the states that agree with a word, or ``None`` if none of its terms is known."""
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
            if states is None or (not len(states) and found == room):
                return None
            row.append(int(states[0]) if len(states) else found)
            if row[-1] == found:
                words[found], found = word, found + 1
                require_states(found, k)
        rows.append(row)
    return rows, data.take(words[:found, 0], mode="clip")
