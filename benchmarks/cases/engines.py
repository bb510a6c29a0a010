"""
The choice between the table and the automaton, against each of them alone.

Ten questions go to each set, given as patterns and as an automaton. Each is timed as a user asks
it, and with either engine forced, all three with any conversion. A question is left out if neither
engine answers in 3 seconds. A row shows the one that is nearest to its bound, and its memory
includes the engine that was not chosen.
"""

import gc
import random
from contextlib import ExitStack
from fractions import Fraction
from functools import partial
from unittest.mock import patch

from harness import case, duration, random_patterns, watched
from watch import Watch

import sage_patseq as sp

QUESTIONS = {
    "mean": lambda s: s.mean(),
    "gamma(1)": lambda s: s.correlation(1),
    "gamma(10^6)": lambda s: s.correlation(10**6 + 1),
    "gamma(10^18)": lambda s: s.correlation(10**18 + 1),
    "100 coefficients": lambda s: s.correlations(100),
    "verdict": lambda s: s.is_noncorrelated(certificate=True),
    "masses": lambda s: s.spectral_masses(),
    "atom": lambda s: s.atom(Fraction(1, 4)),
    "four points": lambda s: s.higher_correlation([1, 5, 10**6]),
    "representation": lambda s: s.correlation_representation(),
}
LONGEST_REPRESENTATION = {"sparse": 12, "dense": 6}
PATIENCE = 3  # seconds, after which an engine that shows a bar is stopped


def sparse_patterns(length):
    rng = random.Random(length)
    return ["1" + format(rng.getrandbits(length - 1), f"0{length - 1}b") for _ in range(3)]


def seconds(question, make, engine=None):
    """Time a question to a new sequence, with any conversion. Only ``engine`` may answer."""

    def only(question, _, *parties):
        return question(*(getattr(party, engine) for party in parties))

    s = make()
    gc.collect(), gc.freeze()  # or a full collection, of a tenth of a second, may land in the call
    with ExitStack() as patches:
        for module in ("correlations", "spectra", "sums", "verdicts") if engine else ():
            patches.enter_context(patch(f"sage_patseq._sequences.methods.{module}.ask", only))
        # No user can force an engine, so only the choice owes a bar.
        call = partial(question, s)
        watch = Watch(call, PATIENCE) if engine else watched(call, 4 * PATIENCE)
    return float("inf") if watch.refused or watch.stopped else watch.seconds


def comparisons(kind, length):
    """Yield the name, the time of the choice, and that of the better engine, for each question."""
    a = sp.PatternSequence(
        sparse_patterns(length) if kind == "sparse" else random_patterns(2, length)
    )
    ways = {"patterns": lambda: a * 1}
    if not (watch := watched(lambda: sp.AutomaticSequence(a))).refused:
        ways["automaton"] = lambda: sp.AutomaticSequence(watch.result)
    for name, question in QUESTIONS.items():
        if name != "representation" or length <= LONGEST_REPRESENTATION[kind]:
            for way, make in ways.items():
                better = min(seconds(question, make, engine) for engine in ("table", "automaton"))
                if better < PATIENCE:
                    yield f"{name} of {way}, length {length}", seconds(question, make), better


@case(
    "choice of engine, sparse sets of length 8 to 1000",
    "3 times + 50 ms",
    "sparse",
    (8, 12, 14, 16, 18, 20, 24, 100, 1000),
)
@case(
    "choice of engine, dense sets of length 4 to 20",
    "3 times + 50 ms",
    "dense",
    (4, 6, 8, 10, 12, 16, 20),
)
def choice_of_engine(kind, lengths):
    list(comparisons(kind, 3))  # Sage loads some modules on first use
    found = [row for length in lengths for row in comparisons(kind, length)]
    name, chosen, better = max(found, key=lambda row: row[1] / (3 * row[2] + 0.05))
    over = sum(chosen > 3 * better + 0.05 for _, chosen, better in found)
    return chosen, f"{over} of {len(found)} over; nearest: {name}, against {duration(better)}"


@case("a set of all 32768 sequences of length 4", "")
def hashing():
    sequences = list(sp.PatternSequences(2, 4))
    watch = watched(lambda: len(set(sequences)))
    return watch.seconds, ""
