"""Differences of counts, exponential sums and Gowers norms."""

import random

from harness import (
    case,
    duration,
    random_automaton,
    random_patterns,
    random_sequence,
    timed,
    watched,
)

import sage_patseq as sp


def invariant(length):
    """The sets of this length up to periodic factors, which change no exponent."""
    sets = sp.PatternSequences(2, length)
    return [a for a in sets if a.is_dilation_invariant() and a.length() == length]


@case("law of the differences at 10^1000, length 4", "", 1000, 1)
@case("law of the differences at 10^100, length 4", "1 s", 100, 8)
def law(exponent, samples):
    def variance_and_tail(seed):
        law = sp.difference_distribution(random_patterns(2, 4, seed), 10**exponent)
        return law.variance(), law.at_least(0)

    seconds = [timed(lambda i=i: variance_and_tail(i))[0] for i in range(samples)]
    return max(seconds), f"slowest of {samples}, with the variance and a tail"


@case("law of the differences of a block of 6000 zeros at 10^30", "refused at once", "0" * 6000, 30)
@case("law of the differences of a block of 600 zeros at 10^30", "10 s", "0" * 600, 30)
@case("law of the differences of 11 at 10^30000", "refused at once", "11", 30000)
@case("law of the differences of 11 at 10^7000", "", "11", 7000)
@case("law of the differences of 11 at 10^3000", "10 s", "11", 3000)
def law_of_block(block, exponent):
    watch = watched(lambda: sp.difference_distribution(block, 10**exponent).at_least(0))
    return watch.seconds, "refused" if watch.refused else f"{float(watch.result):.6f} from 0 on"


@case("densities of the differences for 10^7 shifts", "", 10**7)
@case("densities of the differences for 2^20 shifts", "10 s", 2**20)
def cusick(stop):
    seconds, densities = timed(lambda: sp.difference_densities("1", stop))
    return seconds, f"the least density is {float(min(densities)):.6f}"


@case("exponential sum to 10^1000, 200 states, at 1/97", "", 1000, 97)
@case("exponential sum to 10^100, 200 states, at 1/997", "", 100, 997)
@case("exponential sum to 10^100, 200 states, at 1/97", "2 s", 100, 97)
def exponential_sum(exponent, denominator):
    from sage.rings.rational_field import QQ

    s = random_automaton(2, 200)
    return timed(lambda: s.exponential_sum(QQ((1, denominator)), 10**exponent))[0], ""


@case("exponent of the partial sums, 2000 states", "", 2000)
@case("exponent of the partial sums, 200 states", "2 s", 200)
def partial_sums(states):
    thue_morse = sp.PatternSequence("1")
    sequences = {
        "random": random_automaton(2, states),
        "centred": random_automaton(2, states, 1).centered(),
        "signed": random_automaton(2, states // 2) * thue_morse,
        "a progression": thue_morse.subsequence(states // 3 | 1),
    }
    watches = {name: watched(s.partial_sum_exponent) for name, s in sequences.items()}
    remarks = (
        f"{x}: {'refused in ' * bool(w.refused)}{duration(w.seconds)}" for x, w in watches.items()
    )
    return max(watch.seconds for watch in watches.values()), "; ".join(remarks)


@case("Gelfond exponent, length 3, effort 4", "", 3, 4, 12)
@case("Gelfond exponent, length 4", "10 s", 4, 1, 24)
@case("Gelfond exponent, length 3", "10 s", 3, 1, 12)
@case("Gelfond exponent, Thue-Morse", "10 s, width 1e-6", 1, 1, 1)
def gelfond(length, effort, samples):
    sequences = random.Random(0).sample(invariant(length), samples)
    seconds, balls = zip(*(timed(lambda a=a: a.gelfond_exponent(effort)) for a in sequences))
    widths = sorted(float(ball.diameter()) for ball in balls)
    remark = f"the ball has the median width {widths[samples // 2]:.1g}"
    return max(seconds), f"{remark}, and the greatest width {widths[-1]:.1g}"


@case("Gelfond exponent, Thue-Morse plus Rudin-Shapiro", "")
def gelfond_of_automaton():
    seconds, ball = timed((sp.PatternSequence("1") + sp.PatternSequence("11")).gelfond_exponent)
    return seconds, f"width {float(ball.diameter()):.0e}"


@case("Gowers exponent, d = 3, length 4", "", 3, lambda: random_sequence(4))
@case("Gowers exponent, d = 3, random automaton of 3 states", "", 3, lambda: random_automaton(2, 3))
@case("Gowers exponent, d = 6, Thue-Morse", "", 6, lambda: sp.PatternSequence("1"))
@case("Gowers exponent, d = 5, Thue-Morse", "an attempt", 5, lambda: sp.PatternSequence("1"))
@case("Gowers exponent, d = 4, Rudin-Shapiro", "an attempt", 4, lambda: sp.PatternSequence("11"))
@case("Gowers exponent, d = 4, Thue-Morse", "5 s", 4, lambda: sp.PatternSequence("1"))
@case("Gowers exponent, d = 3, Rudin-Shapiro", "1 s", 3, lambda: sp.PatternSequence("11"))
def gowers(d, make):
    s = make()
    watch = watched(lambda: s.gowers_exponent(d))
    return (
        watch.seconds,
        "refused" if watch.refused else f"the exponent is {float(watch.result):.7f}",
    )


@case("Gowers exponent, d = 3, length 3", "10 s")
def gowers_of_length_3():
    sequences = invariant(3)
    seconds = [timed(lambda a=a: a.gowers_exponent(3))[0] for a in sequences]
    return max(seconds), f"slowest of all {len(sequences)} invariant parts"


@case("sum over cubes, d = 3, to 10^300, Rudin-Shapiro", "", 300)
@case("sum over cubes, d = 3, to 10^30, Rudin-Shapiro", "2 s", 30)
def cube_sum(exponent):
    return timed(lambda: sp.PatternSequence("11").cube_sum(3, 10**exponent))[0], ""
