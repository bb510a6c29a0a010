"""Spectral measures."""

from fractions import Fraction

from harness import case, random_sequence, sheeted_automaton, timed

import sage_patseq as sp


@case("spectral type, random, binary length 20", "as the verdict")
def spectral_type():
    return timed(random_sequence(20).spectral_type)[0], ""


def slowest_masses(sequences):
    return max(timed(s.spectral_masses)[0] for s in sequences), ""


def divided(a, divisor):
    """Return n -> a(n // divisor), whose height is the divisor."""
    morphism, coding = a._dfao().transitions, a._dfao().outputs
    images = {
        (p, r): [(row[(2 * r + d) // divisor], (2 * r + d) % divisor) for d in (0, 1)]
        for p, row in enumerate(morphism)
        for r in range(divisor)
    }
    return sp.AutomaticSequence.from_morphism(images, lambda x: coding[x[0]], start=(0, 0))


@case("masses, structured, 50 states, height to 25", "10 s")
def structured():
    t, r = sp.PatternSequence("1"), sp.PatternSequence("11")
    sequences = [divided(t, 25), divided(r, 13), divided(t + r, 7), divided(t, 5) * divided(t, 3)]
    sequences += [t.subsequence(3, 0) + t.subsequence(5, 1), t.subsequence(17, 0)]
    return slowest_masses([*sequences, r.subsequence(9, 0), sheeted_automaton(24, 2, 3) + r])


@case("masses, structured, 500 states, height to 251", "")
def larger_structured():
    t, r = sp.PatternSequence("1"), sp.PatternSequence("11")
    return slowest_masses([divided(t, 251), divided(r, 101), t.subsequence(167, 0)])


@case("masses, random, 200 states", "2 s", 200, 1)
@case("masses, random, 2000 states", "", 2000, 1)
@case("masses, random with a sign, 200 states", "2 s", 200, 2)
@case("masses, random with a sign, 2000 states", "", 2000, 2)
def random_masses(size, sheets):
    return slowest_masses(
        sheeted_automaton(size, sheets, seed) for seed in range(3 if size < 1000 else 1)
    )


@case("masses, random with a sign plus Rudin-Shapiro, 228 states", "")
def all_three_parts():
    return slowest_masses([sheeted_automaton(100, 2, 3) + sp.PatternSequence("11")])


@case("atom at 1/1024, random, 200 states", "")
def atom():
    s = sheeted_automaton(200, 1, 0)
    return timed(lambda: s.atom(Fraction(1, 1024)))[0], ""
