"""What the benchmark cases share: the register of the cases, the timers, and seeded input."""

import random
from itertools import islice, product

from watch import Watch

import sage_patseq as sp

CASES, WATCHES = {}, []


def case(name, target, *arguments):
    """Register a function that returns its time in seconds, and perhaps a remark."""

    def register(function):
        CASES[name] = (target, lambda: function(*arguments))
        return function

    return register


def watched(function, patience=None):
    """Run a function under a :class:`Watch`, which the report will look at."""
    WATCHES.append(Watch(function, patience))
    return WATCHES[-1]


def unwatched(function):
    """Time work that is not a single call of the package, and so need not show a progress bar."""
    watch = Watch(function)
    return watch.seconds, watch.result


def timed(function):
    watch = watched(function)
    assert not watch.refused
    result, watch.result = watch.result, None
    return watch.seconds, result


def random_patterns(k, length, seed=0):
    rng = random.Random(seed)
    words = islice(product(range(k), repeat=length), 1, None)
    return [w if k > 10 else "".join(map(str, w)) for w in words if rng.random() < 0.5]


def random_sequence(length, seed=0):
    return sp.PatternSequence(random_patterns(2, length, seed))


def random_automaton(k, states, seed=0, values=(1, -1)):
    """Return a random sequence whose minimal automaton has this size and is strongly connected."""
    from sage.graphs.digraph import DiGraph

    rng = random.Random(seed)
    while True:
        rows = [[0] * k for _ in range(states)]
        free = [(0, digit) for digit in range(1, k)]
        for state in range(1, states):
            source, digit = free.pop(rng.randrange(len(free)))
            rows[source][digit] = state
            free += [(state, digit) for digit in range(k)]
        for source, digit in rng.sample(free, len(free) - 1):
            rows[source][digit] = rng.randrange(states)
        images = dict(enumerate(rows))
        s = sp.AutomaticSequence.from_morphism(images, [rng.choice(values) for _ in rows], start=0)
        graph = DiGraph({state: list(set(row)) for state, row in images.items()}, loops=True)
        if graph.is_strongly_connected() and len(s._dfao().outputs) == states:
            return s


def sheeted_automaton(size, sheets, seed):
    """Return a random automaton whose states also keep a count modulo ``sheets``."""
    rng = random.Random(seed)
    base = size // sheets
    steps = [[(rng.randrange(base), rng.randrange(sheets)) for _ in (0, 1)] for _ in range(base)]
    steps[0][0] = (0, 0)
    images = {
        p * sheets + sheet: [q * sheets + (sheet + turn) % sheets for q, turn in row]
        for p, row in enumerate(steps)
        for sheet in range(sheets)
    }
    return sp.AutomaticSequence.from_morphism(images, [rng.randrange(2) for _ in images], start=0)


def cyclic_automaton(size, seed=0):
    """Return a binary sequence with random transitions, all of whose states are reached."""
    rng = random.Random(seed)
    images = {state: [rng.randrange(size), (state + 1) % size] for state in range(size)}
    images[0][0] = 0
    return sp.AutomaticSequence.from_morphism(images, rng.choices([1, -1], k=size), start=0)


def against_sage(sequences):
    """Time the minimal representation, and Sage's ``minimized()`` on the unreduced one."""
    ring = sp.PatternSequence("1").correlation_sequence().parent()
    ours = theirs = 0
    for s in sequences:
        seconds, (vector, _, _) = timed(s.correlation_representation)
        left, mu, right = s.correlation_representation(minimal=False)
        longer, gamma = unwatched(ring(mu, left, right).minimized)
        assert gamma.dimension() == len(vector)
        ours, theirs = ours + seconds / len(sequences), theirs + longer / len(sequences)
    ratio = theirs / ours
    return ours, f"Sage's minimized() takes {duration(theirs)}, or {ratio:.0f} times as long"


def duration(seconds):
    units = [("years", 31557600), ("days", 86400), ("h", 3600), ("s", 1), ("ms", 1e-3)]
    unit, size = next((pair for pair in units if seconds >= pair[1]), units[-1])
    return f"{float(f'{seconds / size:.2g}'):.10g} {unit}"
