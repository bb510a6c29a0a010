"""
The child process of test_interrupts.py: it repeats each long public call until it is interrupted.

It prints the time of a call before each round. After the rounds it calls again, on the object whose
work was last cut short, and compares with what it got before any interrupt.
"""

import random
import sys
import time
from contextlib import suppress

import oracles
from three_points import late_failure

import sage_patseq as sp


def patterns(length, k=2, order=2):
    rng = random.Random(1)
    weights = {word: rng.randrange(order) for word in oracles.words(k, length)}
    return lambda: sp.WeightedPatternSequence(weights, k, order)


def automaton(size, order=2):
    from sage.rings.number_field.number_field import CyclotomicField

    rng, zeta = random.Random(size), CyclotomicField(order).gen()
    images = {i: [rng.randrange(size) if i else 0, (i + 1) % size] for i in range(size)}
    values = [zeta ** rng.randrange(order) for _ in images]
    return lambda: sp.AutomaticSequence.from_morphism(images, values, 0)


def progressions():
    t = sp.PatternSequence("1")
    return t.subsequence(3, 0) + t.subsequence(5, 1) * sp.PatternSequence("11")


def nothing():
    return None


def proof(s, algorithm=None):
    return s.is_noncorrelated(True, algorithm)[1].verify()


CALLS = {
    "terms": (patterns(6), lambda a: a[:200000]),
    "kernel": (patterns(7), lambda a: a.kernel()),
    "correlation": (patterns(4, 3, 3), lambda a: a.correlation(10**150)),
    "correlations": (patterns(3, 2, 5), lambda a: a.correlations(3000)),
    "representation": (patterns(4), lambda a: a.correlation_representation()),
    "cyclotomic representation": (patterns(3, 2, 3), lambda a: a.correlation_representation()),
    "the paper's verdict": (lambda: sp.PatternSequence("1*1"), lambda a: proof(a, "konieczny")),
    "verdict": (sp.pattern_sequences.CorrelatedInvariantPart, proof),
    "quotient": (lambda: sp.AutomaticSequence(sp.pattern_sequences.Unsaturated()), proof),
    "growth rate": (patterns(4), lambda a: str(a.correlation_growth_rate())),
    "dimension": (automaton(4), lambda s: str(s.correlation_dimension())),
    "moments": (lambda: sp.PatternSequence("11"), lambda a: a.moment_series(6)),
    "higher": (patterns(4), lambda a: a.higher_correlation([1, 10**60, 3**99])),
    "three points": (lambda: late_failure(3, 6), lambda a: a.first_correlated_shifts(3)),
    "four points": (lambda: late_failure(5, 3), lambda a: a.first_correlated_shifts(4)),
    "automatic higher": (automaton(6, 3), lambda s: s.higher_correlation([1, 5, 9])),
    "sums": (automaton(20, 3), lambda s: (s.partial_sum(10**99), s.correlation_sum(7, 10**40))),
    "aperiodic": (automaton(9, 5), lambda s: (s.aperiodic_correlations(5000), s.merit_factor(999))),
    "mean": (automaton(400), lambda s: s.mean()),
    "automatic correlation": (automaton(40, 3), lambda s: s.correlation(10**9)),
    "automatic representation": (automaton(6), lambda s: s.correlation_representation()),
    "masses": (progressions, lambda s: s.spectral_masses()),
    "atoms": (automaton(12, 3), lambda s: s.atom(s.base() ** -4)),
    "arithmetic": (automaton(12, 5), lambda s: (s * s.subsequence(3, 1)).conjugate()),
    "guess": (automaton(9), lambda s: sp.AutomaticSequence.guess(s[:5000])),
    "law": (nothing, lambda _: sp.difference_distribution("110, 1", 10**30).variance()),
    "densities": (nothing, lambda _: sp.difference_densities("11", 3000)),
    "exponential sum": (automaton(30, 3), lambda s: s.exponential_sum(s.base() ** -4, 10**60)),
    "partial sums": (automaton(20, 3), lambda s: str(s.centered().partial_sum_growth_rate())),
    "Gelfond": (lambda: sp.PatternSequence("1"), lambda a: a.gelfond_exponent().endpoints()),
    "cubes": (patterns(2, 2, 3), lambda a: (a.cube_sum(3, 10**9), str(a.gowers_exponent(3)))),
    "overlaps": (sp.morphic_sequences.Tribonacci, lambda f: f.centered().correlation(10**300)),
    "morphic lists": (
        lambda: sp.MorphicSequence("0->012, 1->2, 2->0", "0->1, 1->i, 2->0"),
        lambda f: (f.correlations(2000), f.correlation_sum(10**30, 10**40)),
    ),
    "factors": (
        sp.morphic_sequences.Tribonacci,
        lambda f: (f.factor_complexity(50000), f.factor_frequencies(100), f.frequency("1 1")),
    ),
    "rewriting": (sp.morphic_sequences.Fibonacci, lambda f: f.subsequence(20, 300).correlation(1)),
    "Bragg peaks": (
        lambda: sp.MorphicSequence("0->3, 1->2, 2->013, 3->1212", start=0),
        lambda f: (repr(f.eigenvalues()), str(f.atoms(5))),
    ),
    "Pisot masses": (
        lambda: sp.MorphicSequence("0->03, 1->14, 2->25, 3->1, 4->2, 5->0", [1, 0, 0, 0, 0, 0]),
        lambda f: f.spectral_masses(),
    ),
    "census": (nothing, lambda _: sp.census(5)),
    "weighted census": (nothing, lambda _: sp.census(3, order=4)),
    "crisp census": (nothing, lambda _: sp.crisp_census(7)),
    "multiples": (sp.pattern_sequences.Unsaturated, lambda a: a.noncorrelated_multiples()[10**6]),
    "construction": (nothing, lambda _: sp.saturated_sequence(12, 3, order=6)),
}


def repeat(name, seconds, made):
    make, call = CALLS[name]
    with suppress(KeyboardInterrupt):
        print(seconds, name, flush=True)
        while True:
            made[0] = make()
            call(made[0])


def wait_for_the_parent():
    """Report the stop, and let any repeated interrupt pass until the parent has seen that."""
    while True:
        with suppress(KeyboardInterrupt):
            print("stopped", flush=True)
            return input()


def main(rounds, names):
    for name in names or CALLS:
        make, call = CALLS[name]
        start = time.monotonic()
        made = [make()]
        expected = call(made[0])
        seconds = time.monotonic() - start
        for _ in range(rounds):
            with suppress(KeyboardInterrupt):
                repeat(name, seconds, made)
            wait_for_the_parent()
        assert call(made[0]) == expected, name
    print("done", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
