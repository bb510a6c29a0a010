"""Finite sums, moments and the correlation dimension."""

from harness import case, cyclic_automaton, duration, random_patterns, random_sequence, timed

import sage_patseq as sp


@case("correlation dimension, length 5", "60 s", 5, 12)
@case("correlation dimension, length 4", "5 s", 4, 256)
def dimension(length, samples):
    if length == 4:  # the dimension depends only on the invariant part, so this is all of them
        sequences = [a for a in sp.PatternSequences(2, 4) if a.is_dilation_invariant()]
    else:
        sequences = [random_sequence(length, seed) for seed in range(samples)]
    return max(timed(a.correlation_dimension)[0] for a in sequences), ""


@case("four points near 10^18, length 4", "0.1 s")
def four_points():
    shifts = [10**18 + 9, 10**18 - 123456789, 987654321987654321]
    a = random_sequence(4)
    return timed(lambda: a.higher_correlation(shifts))[0], ""


@case("correlation dimension, length 4 as an automaton", "5 s")
def dimension_of_automata():
    sequences = [sp.AutomaticSequence(random_sequence(4, seed)) for seed in range(12)]
    return max(timed(s.correlation_dimension)[0] for s in sequences), "slowest of 12"


@case("four points near 10^3000, length 4", "little memory")
def long_shifts():
    shifts = [3**6287, 5**4291, 7**3549]
    a = random_sequence(4)
    return timed(lambda: a.higher_correlation(shifts))[0], ""


@case("four points near 10^18, random automaton of 10 states", "")
def four_points_of_an_automaton():
    shifts = [10**18 + 9, 10**18 - 123456789, 987654321987654321]
    s = cyclic_automaton(10)
    return timed(lambda: s.higher_correlation(shifts))[0], ""


@case("sums to 10^100, length 8", "1 s", random_sequence, 8, 100)
@case("sums to 10^1000, length 8", "", random_sequence, 8, 1000)
@case("sums to 10^100, random automaton of 50 states", "1 s", cyclic_automaton, 50, 100)
@case("sums to 10^100, random automaton of 160 states", "", cyclic_automaton, 160, 100)
def sums(make, size, exponent):
    s, stop = make(size), 10**exponent
    remark = f"the partial sum takes {duration(timed(lambda: s.partial_sum(stop))[0])}"
    return timed(lambda: s.correlation_sum(stop // 7, stop))[0], remark


@case("aperiodic correlations of 10^6 terms", "5 s", 6, 2)
@case("aperiodic correlations of 10^7 terms", "", 7, 2)
@case("aperiodic correlations of 10^6 cube roots of unity", "5 s", 6, 3)
def aperiodic(exponent, order):
    s = sp.WeightedPatternSequence(dict.fromkeys(random_patterns(2, 4), 1), order=order)
    return timed(lambda: s.aperiodic_correlations(10**exponent))[0], ""


@case("moments of Rudin-Shapiro, p = 8", "10 s", 8)
@case("moments of Rudin-Shapiro, p = 20", "", 20)
def moments_of_rudin_shapiro(p):
    seconds, series = timed(lambda: sp.PatternSequence("11").moment_series(p))
    return seconds, f"degree {series.denominator().degree()}"


@case("fourth moments, length 5", "as the dimension", random_sequence, 5)
@case("fourth moments, random automaton of 8 states", "", cyclic_automaton, 8)
def fourth_moments(make, size):
    sequences = [make(size, seed=seed) for seed in range(2)]
    return max(timed(lambda s=s: s.moment_series(4))[0] for s in sequences), "slowest of 2"
