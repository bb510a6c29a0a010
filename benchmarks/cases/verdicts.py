"""Verdicts on pattern sequences."""

import pickle
import random
import statistics
from itertools import product

from harness import case, duration, random_patterns, random_sequence, timed

import sage_patseq as sp


@case("verdict, all 32768 binary sets of length 4", "5 s")
def all_sets():
    words = [format(r, "04b") for r in range(1, 16)]
    sets = [[w for i, w in enumerate(words) if mask >> i & 1] for mask in range(2**15)]
    seconds, count = timed(lambda: sum(sp.PatternSequence(A).is_noncorrelated() for A in sets))
    return seconds, f"{count} noncorrelated"


@case("verdict, random, base 100, length 2", "2 s, 500 MB", 100, 2)
@case("verdict, random, binary length 22", "linear", 2, 22)
@case("verdict, random, binary length 20", "2 s, 500 MB", 2, 20)
@case("verdict, random, binary length 18", "linear", 2, 18)
def random_verdict(k, length):
    patterns = random_patterns(k, length)
    return timed(lambda: sp.PatternSequence(patterns, k).is_noncorrelated())[
        0
    ], "the time includes reading the patterns"


@case("verdict, saturated, base 100, length 2", "2 s, 500 MB", 100, 2)
@case("verdict, saturated, binary length 22", "linear", 2, 22)
@case("verdict, saturated, binary length 20", "2 s, 500 MB", 2, 20)
@case("verdict, saturated, binary length 18", "linear", 2, 18)
def saturated_verdict(k, length):
    return timed(lambda: sp.saturated_sequence(k, length).is_noncorrelated())[
        0
    ], "the time includes building the sequence"


@case("verdict, noncorrelated, length 6", "1000 times the paper's", 6)
@case("verdict, noncorrelated, length 5", "", 5)
@case("verdict, noncorrelated, length 4", "", 4)
def against_the_paper(length):
    ours, theirs = [], []
    for seed in range(5):
        periodic = random_sequence(length, seed).invariant_decomposition()[1]
        shorter = random_sequence(length - 1, seed)
        patterns = (sp.saturated_sequence(2, length) * shorter * periodic).patterns()
        copies = [sp.PatternSequence(patterns) for _ in range(21)]
        ours.append(statistics.median(timed(a.is_noncorrelated)[0] for a in copies[1:]))
        theirs.append(timed(lambda a=copies[0]: a.is_noncorrelated(algorithm="konieczny"))[0])
    return sum(ours) / 5, f"the paper's procedure takes {duration(sum(theirs) / 5)}"


@case("verdict, the unsaturated example of length 6", "")
def unsaturated():
    ours = statistics.median(
        timed(sp.pattern_sequences.Unsaturated().is_noncorrelated)[0] for _ in range(20)
    )
    a = sp.pattern_sequences.Unsaturated()
    theirs, _ = timed(lambda: a.is_noncorrelated(algorithm="konieczny"))
    return ours, f"the paper's procedure takes {duration(theirs)}"


def verdict_and_proof(a, algorithm=None):
    seconds, (_, proof) = timed(lambda: a.is_noncorrelated(True, algorithm))
    checking, valid = timed(pickle.loads(pickle.dumps(proof)).verify)
    assert valid
    return seconds, f"{proof.algorithm}; verified in {duration(checking)}"


@case("verdict, vectors that live long, length 18, by the walk", "60 s, 1 GB", "closure")
@case("verdict, vectors that live long, length 18", "15 s, 1 GB", None)
def long_lived(algorithm):
    return verdict_and_proof(sp.pattern_sequences.CorrelatedInvariantPart(), algorithm)


@case("verdict, vectors that live long, length 24", "")
def long_lived_and_longer():
    from sage_patseq._families import zigzag
    from sage_patseq._sequences.wrapping import of_form

    zigzag.EXAMPLES[2][24] = zigzag._Rewiring(8, "0111x1y0", "y")  # the same with longer edges
    seconds, remark = verdict_and_proof(of_form(zigzag.zigzag(2, 24)))
    return seconds, remark + "; the memory is for building it"


@case("verdict, saturated, order 3, 3^14 entries", "linear", 14, True)
@case("verdict, saturated, order 3, 3^12 entries", "2 s", 12, True)
@case("verdict, random, order 3, 3^14 entries", "linear", 14, False)
@case("verdict, random, order 3, 3^12 entries", "2 s", 12, False)
def weighted_verdict(length, saturated):
    if saturated:
        seconds, _ = timed(lambda: sp.saturated_sequence(3, length, order=3).is_noncorrelated())
        return seconds, "the time includes building the sequence"
    rng = random.Random(0)
    weights = {"".join(word): rng.randrange(3) for word in product("012", repeat=length)}
    weights["0" * length] = 0
    seconds, _ = timed(lambda: sp.WeightedPatternSequence(weights, 3).is_noncorrelated())
    return seconds, "the time includes reading the patterns"
