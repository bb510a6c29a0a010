"""Coefficients and representations of pattern sequences."""

from harness import against_sage, case, random_sequence, timed, watched

import sage_patseq as sp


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
    remark = f"the dimensions range from {dimensions[0]} to {dimensions[-1]}"
    return max(seconds for seconds, _ in runs), remark


@case("minimal representation, one pattern of length 600", "refused in 5 s", 600)
@case("minimal representation, one pattern of length 60", "refused in 1 s", 60)
@case("minimal representation, one pattern of length 38", "", 38)
def minimal_of_a_long_pattern(length):
    watch = watched(sp.PatternSequence("1" + "0" * (length - 2) + "1").correlation_representation)
    return watch.seconds, "refused" if watch.refused else f"dimension {len(watch.result[0])}"


@case("minimal representation, length 4", "100 times Sage's")
def minimal_against_sage():
    return against_sage([random_sequence(4, seed) for seed in range(5)])
