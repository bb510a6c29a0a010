"""Correlations of automatic sequences."""

from harness import against_sage, case, duration, random_automaton, random_sequence, timed

import sage_patseq as sp

from_morphism = sp.AutomaticSequence.from_morphism


def multiples(modulus, k=2):
    images = {i: [(k * i + digit) % modulus for digit in range(k)] for i in range(modulus)}
    return from_morphism(images, [1] + [0] * (modulus - 1), start=0)


def slowest(sequences, question):
    runs = [(timed(lambda s=s: question(s))[0], len(s._dfao().outputs)) for s in sequences]
    seconds, states = max(runs)
    return seconds, f"slowest of {len(runs)}, with {states} states"


@case("automatic catalogue: gamma(10^18) and verdict", "1 s")
def catalogue():
    c = sp.automatic_sequences
    sequences = [c.PeriodDoubling(), c.Paperfolding(), c.BaumSweet(), c.ThueMorse(), c.ThueMorse(3)]
    sequences += [c.RudinShapiro(), c.RudinShapiro(3), c.RudinShapiro(2, 3), c.RudinShapiro(5)]
    return slowest(sequences, lambda s: (s.correlation(10**18), s.is_noncorrelated()))


def verdict(s):
    return s.is_noncorrelated(certificate=True)


def representation(s):
    return s.correlation_representation()


@case("random automaton, 20 states: minimal representation", "60 s", 20, representation)
@case("random automaton, 10 states: minimal representation", "1 s", 10, representation)
@case("random automaton, 1000 states: verdict", "10 s", 1000, verdict)
@case("random automaton, 2000 states: gamma(10^18)", "", 2000, lambda s: s.correlation(10**18))
@case("random automaton, 200 states: gamma(10^18)", "10 s", 200, lambda s: s.correlation(10**18))
@case("random automaton, 1000 states: gamma(1)", "10 s", 1000, lambda s: s.correlation(1))
@case("random automaton, 4000 states: mean", "20 s", 4000, lambda s: s.mean())
@case("random automaton, 1000 states: mean", "2 s", 1000, lambda s: s.mean())
def of_random_automata(states, question):
    sequences = [random_automaton(k, states) for k in (2, 3)]
    binary, ternary = (timed(lambda s=s: question(s))[0] for s in sequences)
    return max(binary, ternary), f"base 2: {duration(binary)}; base 3: {duration(ternary)}"


@case("random binary automaton, 32 states: minimal representation", "", 32, representation)
@case("random binary automaton, 4000 states: verdict", "", 4000, verdict)
@case("random binary automaton, 10000 states: mean", "", 10000, lambda s: s.mean())
def past_the_targets(states, question):
    s = random_automaton(2, states)
    return timed(lambda: question(s))[0], ""


@case("random automaton, 20 states, cube roots of 1: minimal representation", "60 s", 20)
@case("random automaton, 10 states, cube roots of 1: minimal representation", "1 s", 10)
def with_roots_of_unity(states):
    roots = sp.automatic_sequences.ThueMorse(3)[:3]
    return slowest([random_automaton(k, states, 0, roots) for k in (2, 3)], representation)


@case("random automaton, 6 states: minimal representation", "")
def small_automata():
    return against_sage([random_automaton(2, 6, seed) for seed in range(3)])


@case("residue classes: minimal representation", "10 s")
def residue_classes():
    return slowest([multiples(41), multiples(99), multiples(100, 3)], representation)


@case(
    "Thue-Morse and Rudin-Shapiro, along progressions and shifted: minimal representation", "10 s"
)
def progressions():
    t, r = sp.automatic_sequences.ThueMorse(), sp.automatic_sequences.RudinShapiro()
    sequences = [t.subsequence(a, b) for a, b in ((23, 5), (29, 0), (31, 7), (33, 2))]
    sequences += [r.subsequence(a, b) for a, b in ((9, 4), (11, 3), (13, 0))]
    sequences += [t * t.subsequence(1, b) for b in (37, 59)]
    sequences += [r * r.subsequence(1, b) for b in (13, 23)]
    return slowest(sequences, representation)


@case("Thue-Morse along the multiples of 1001: mean and verdict", "")
def long_progression():
    s = sp.automatic_sequences.ThueMorse().subsequence(1001)
    return slowest([s], lambda s: (s.mean(), verdict(s)))


def verified(s):
    assert verdict(s)[1].verify()


@case("noncorrelated, length 11, as an automaton: verdict, verified", "", 11)
@case("noncorrelated, length 8, as an automaton: verdict, verified", "10 s", 8)
def noncorrelated_patterns(length):
    saturated = sp.saturated_sequence(2, length) * random_sequence(length - 1)
    periodic = random_sequence(length).invariant_decomposition()[1]
    sequences = [saturated, saturated * periodic, sp.pattern_sequences.RudinShapiro(length)]
    return slowest(map(sp.AutomaticSequence, sequences), verified)


@case("noncorrelated, length 18, as an automaton: verdict, verified", "60 s, 1 GB")
def correlated_invariant_part():
    a = sp.pattern_sequences.CorrelatedInvariantPart(2, 18)
    return slowest([sp.AutomaticSequence(a)], verified)


@case("logarithmic mean, decided by 250 digits", "", 250)
@case("logarithmic mean, decided by 25 digits", "1 s", 25)
def logarithmic(digits):
    """The parity of the sum of the leading digits: the letter is twice their number, plus it."""
    images = {0: [0, 3]} | {i: [i + 2, (i + 2) ^ 1] for i in range(2, 2 * digits)}
    images |= {i: [i, i] for i in (2 * digits, 2 * digits + 1)}
    s = from_morphism(images, {i: i % 2 for i in images}, start=0)
    return timed(lambda: s.mean(logarithmic=True))[0], ""
