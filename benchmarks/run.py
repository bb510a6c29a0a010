"""
Measure speed and memory, and print the table of docs/performance.rst.

    python benchmarks/run.py [WORD ...]

runs the cases whose names contain every WORD. Each runs in a process of its own, so that its peak
memory, which includes Sage's, is its own. Inputs are seeded, and starting Sage is not timed.
"""

import json
import random
import resource
import statistics
import subprocess
import sys
import time
from itertools import islice, product

import sage_patseq as sp

CASES = {}


def case(name, target, *arguments):
    """Register a function that returns its time in seconds, and perhaps a remark."""

    def register(function):
        CASES[name] = (target, lambda: function(*arguments))
        return function

    return register


def timed(function):
    start = time.perf_counter()
    result = function()
    return time.perf_counter() - start, result


def random_patterns(k, length, seed=0):
    rng = random.Random(seed)
    words = islice(product(range(k), repeat=length), 1, None)
    return [w if k > 10 else "".join(map(str, w)) for w in words if rng.random() < 0.5]


def random_sequence(length, seed=0):
    return sp.PatternSequence(random_patterns(2, length, seed))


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
    return timed(lambda: sp.PatternSequence(patterns, k).is_noncorrelated())[0], "with parsing"


@case("verdict, saturated, base 100, length 2", "2 s, 500 MB", 100, 2)
@case("verdict, saturated, binary length 22", "linear", 2, 22)
@case("verdict, saturated, binary length 20", "2 s, 500 MB", 2, 20)
@case("verdict, saturated, binary length 18", "linear", 2, 18)
def saturated_verdict(k, length):
    return timed(lambda: sp.saturated_sequence(k, length).is_noncorrelated())[0], "with building"


@case("spectral type, random, binary length 20", "as the verdict")
def spectral_type():
    return timed(random_sequence(20).spectral_type)[0], ""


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
    ratio = sum(theirs) / sum(ours)
    return sum(ours) / 5, f"the paper's: {duration(sum(theirs) / 5)}, {ratio:.0f} times as long"


@case("verdict, the unsaturated example of length 6", "")
def unsaturated():
    ours = statistics.median(
        timed(sp.pattern_sequences.Unsaturated().is_noncorrelated)[0] for _ in range(20)
    )
    a = sp.pattern_sequences.Unsaturated()
    theirs, _ = timed(lambda: a.is_noncorrelated(algorithm="konieczny"))
    return ours, f"the paper's: {duration(theirs)}, {theirs / ours:.0f} times as long"


@case("gamma(10^1000), length 8", "0.2 s")
def large_shift():
    a = random_sequence(8)
    return timed(lambda: a.correlation(10**1000))[0], ""


@case("first 10^6 coefficients, length 4", "3 s")
def coefficients():
    a = random_sequence(4)
    return timed(lambda: a.correlations(10**6))[0], ""


@case("first 10^7 terms, length 4", "2 s")
def terms():
    a = random_sequence(4)
    return timed(lambda: a[: 10**7])[0], ""


@case("minimal representation, length 6", "60 s", 6, 3)
@case("minimal representation, length 5", "2 s", 5, 10)
def minimal(length, samples):
    runs = [timed(random_sequence(length, s).correlation_representation) for s in range(samples)]
    dimensions = sorted(len(left) for _, (left, _, _) in runs)
    remark = f"slowest of {samples}; dimensions {dimensions[0]} to {dimensions[-1]}"
    return max(seconds for seconds, _ in runs), remark


@case("minimal representation, length 4", "100 times Sage's")
def minimal_against_sage():
    ring = sp.PatternSequence("1").correlation_sequence().parent()
    ours, theirs = [], []
    for a in (random_sequence(4, seed) for seed in range(5)):
        seconds, (vector, _, _) = timed(a.correlation_representation)
        ours.append(seconds)
        left, mu, right = a.correlation_representation(minimal=False)
        seconds, gamma = timed(ring(mu, left, right).minimized)
        theirs.append(seconds)
        assert gamma.dimension() == len(vector)
    ratio = sum(theirs) / sum(ours)
    return sum(ours) / 5, f"minimized(): {duration(sum(theirs) / 5)}, {ratio:.0f} times as long"


@case("census, base 6, length 2", "5 min, 1 GB", 6, 2)
@case("census, base 5, length 2", "5 s", 5, 2)
@case("census, base 4, length 2", "5 s", 4, 2)
@case("census, base 3, length 3", "5 s", 3, 3)
@case("census, binary length 6", "120 s, 1 GB", 2, 6)
@case("census, binary length 5", "2 s", 2, 5)
@case("census, binary length 4", "0.2 s", 2, 4)
def census(k, length):
    seconds, _ = timed(lambda: sp.census(length, k))
    sets = [random_patterns(k, length, seed) for seed in range(3000)]
    each = timed(lambda: [sp.PatternSequence(A, k).is_noncorrelated() for A in sets])[0] / len(sets)
    return seconds, f"one by one: {duration(each * 2 ** (k**length - 1))}"


@case("automatic catalogue: gamma(10^18) and verdict", "1 s")
def catalogue():
    c = sp.automatic_sequences
    sequences = [c.PeriodDoubling(), c.Paperfolding(), c.BaumSweet(), c.ThueMorse(), c.ThueMorse(3)]
    sequences += [c.RudinShapiro(), c.RudinShapiro(3), c.RudinShapiro(2, 3), c.RudinShapiro(5)]
    runs = [timed(lambda s=s: (s.correlation(10**18), s.is_noncorrelated())) for s in sequences]
    return max(seconds for seconds, _ in runs), f"slowest of {len(runs)}"


@case("primitive substitution, kernel of 50: the same", "10 s")
def substitution():
    from sage.combinat.words.morphism import WordMorphism
    from sage.combinat.words.words import FiniteWords

    rng, runs = random.Random(0), []
    while len(runs) < 5:
        letters = range(1, rng.randint(5, 9))
        images = {a: [a if a == 1 else rng.choice(letters), rng.choice(letters)] for a in letters}
        if WordMorphism(images, codomain=FiniteWords(letters)).is_primitive():
            s = sp.AutomaticSequence.from_morphism(images, lambda _: rng.choice([1, -1]))
            if len(s.kernel()) == 50:
                runs.append(timed(lambda s=s: (s.correlation(10**18), s.is_noncorrelated()))[0])
    return max(runs), "slowest of 5"


@case("correlation dimension, length 5", "60 s", 5, 12)
@case("correlation dimension, length 4", "5 s", 4, 256)
def dimension(length, samples):
    if length == 4:  # the dimension depends only on the invariant part, so this is all of them
        sequences = [a for a in sp.PatternSequences(2, 4) if a.is_dilation_invariant()]
    else:
        sequences = [random_sequence(length, seed) for seed in range(samples)]
    return max(timed(a.correlation_dimension)[0] for a in sequences), f"slowest of {samples}"


@case("four points near 10^18, length 4", "0.1 s")
def four_points():
    shifts = [10**18 + 9, 10**18 - 123456789, 987654321987654321]
    a = random_sequence(4)
    return timed(lambda: a.higher_correlation(shifts))[0], ""


def duration(seconds):
    units = [("years", 31557600), ("days", 86400), ("h", 3600), ("s", 1), ("ms", 1e-3)]
    unit, size = next((pair for pair in units if seconds >= pair[1]), units[-1])
    return f"{float(f'{seconds / size:.2g}'):.10g} {unit}"


def measure(name):
    for public in sp.__all__:
        getattr(sp, public)
    seconds, remark = CASES[name][1]()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak // (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps([duration(seconds), f"{megabytes} MB", remark]))


def main(words):
    for name, (target, _) in CASES.items():
        if all(word in name for word in words):
            output = subprocess.check_output([sys.executable, __file__, "--measure", name])
            seconds, memory, remark = json.loads(output)
            print(f'   "{name}", "{target}", {seconds}, {memory}, "{remark}"', flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(sys.argv[2])
    else:
        main(sys.argv[1:])
