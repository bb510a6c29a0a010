"""How often a guess is right, on a seeded corpus of small automata."""

import random
import warnings
from collections import Counter

from harness import case, unwatched

import sage_patseq as sp


def corpus(size, seed=0):
    """Sequences of 2 to 16 random states in base 2 or 3, which read in either order of digits."""
    rng = random.Random(seed)
    for _ in range(size):
        k, states = rng.choice([2, 2, 2, 3]), rng.choice([2, 3, 4, 4, 5, 5, 6, 6, 7, 8, 10, 12, 16])
        rows = {q: [rng.randrange(states) for _ in range(k)] for q in range(states)}
        weights = rng.choice([(1, 1), (1, 1), (3, 1), (1, 1, 1)])
        values = rng.choices(range(len(weights)), weights, k=states)
        for q in range(1, states):  # a tree that reaches every state
            rows[q - 1 if rng.random() < 0.5 else (q - 1) // k][rng.randrange(1, k)] = q
        rows[0][0] = 0
        s = sp.AutomaticSequence.from_morphism(rows, values, start=0)
        if rng.random() < 0.25 and states <= 8:
            s = sp.AutomaticSequence.from_automaton(s.automaton(), k, "lsd", leading_zeros=False)
        yield s


def uniform_morphisms(size, seed=0):
    """Fixed points of random morphisms of length 2 to 5 on 2 to 4 letters, with no coding."""
    rng = random.Random(seed)
    for _ in range(size):
        k, letters = rng.choice([2, 2, 3, 3, 4, 5]), rng.choice([2, 2, 3, 3, 4])
        rows = {q: [rng.randrange(letters) for _ in range(k)] for q in range(letters)}
        rows[0][0] = 0
        yield sp.AutomaticSequence.from_morphism(rows, start=0)


def outcome(s, terms, offset):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found = sp.AutomaticSequence.guess(s[offset:terms], s.base(), offset=offset)
    except ValueError:
        return "refused"
    if found == s:
        return "right"
    is_right_later = found.subsequence(1, offset) == s.subsequence(1, offset)
    return "right but for a(0)" if is_right_later else "wrong"


def tallied(sequences, terms, offset):
    runs = [unwatched(lambda s=s: outcome(s, terms, offset)) for s in sequences]
    counts = Counter(result for _, result in runs)
    names = ["right", *["right but for a(0)"] * offset, "refused", "wrong"]
    tally = ", ".join(f"{counts[name]} {name}" for name in names)
    return max(seconds for seconds, _ in runs), f"of {len(runs)} guesses: {tally}"


@case("guessing 600 small automata from 1000 terms, without a(0)", "", 1000, 1)
@case("guessing 600 small automata from 80 terms, without a(0)", "", 80, 1)
@case("guessing 600 small automata from 1000 terms", "", 1000, 0)
@case("guessing 600 small automata from 80 terms", "", 80, 0)
def small_automata(terms, offset, seed=0):
    return tallied(corpus(600, seed), terms, offset)


@case("guessing 200 uniform morphisms from 10^4 terms, without a(0)", "", 10**4, 1)
@case("guessing 200 uniform morphisms from 1000 terms, without a(0)", "", 1000, 1)
@case("guessing 200 uniform morphisms from 100 terms, without a(0)", "", 100, 1)
@case("guessing 200 uniform morphisms from 100 terms", "", 100, 0)
def morphisms(terms, offset):
    return tallied(uniform_morphisms(200), terms, offset)
