"""Sequences as words: factors, frequencies, shifts, codes, equality and hashes."""

import random
from collections import Counter, defaultdict
from contextlib import suppress
from functools import partial
from itertools import combinations, product

from cases.morphic import random_morphism
from harness import case, duration, random_automaton, random_patterns, timed, unwatched, watched

import sage_patseq as sp

WORDS = {
    "Fibonacci": lambda: sp.morphic_sequences.Fibonacci(),
    "Tribonacci": lambda: sp.morphic_sequences.Tribonacci(),
    "Thue-Morse": lambda: sp.PatternSequence("1"),
    "Rudin-Shapiro": lambda: sp.PatternSequence("11"),
    "a random morphism of 20 letters": lambda: random_morphism(20),
    "a random automaton of 50 states": lambda: random_automaton(2, 50),
    "0->001, 1->1": lambda: sp.MorphicSequence("0->001, 1->1"),
}
PISOT, CLASSICAL = list(WORDS)[:2], list(WORDS)[:4]


def longest(names, call):
    """Time a call on each of some words, and return the longest time, with a remark on each."""
    watches = {name: watched(partial(call, WORDS[name]())) for name in names}
    for watch in watches.values():
        watch.result = None
    remarks = (
        f"{x}: {'refused in ' * bool(w.refused)}{duration(w.seconds)}" for x, w in watches.items()
    )
    return max(watch.seconds for watch in watches.values()), "; ".join(remarks)


@case("words: factor complexity to 10^4, irregular words", "", list(WORDS)[4:], 10**4)
@case("words: factor complexity to 1000, irregular words", "", list(WORDS)[4:], 1000)
@case("words: factor complexity to 10^6", "30 s", CLASSICAL, 10**6)
@case("words: factor complexity to 10^5", "2 s", CLASSICAL, 10**5)
def complexity(names, size):
    return longest(names, lambda s: s.factor_complexity(size))


@case("words: the factors of length 200 of Fibonacci", "a hundredth of Sage's time")
def against_language():
    from sage.combinat.words.morphism import WordMorphism

    ours, factors = timed(lambda: sp.MorphicSequence("0->01, 1->0").factor_set(200))
    theirs, same = unwatched(lambda: WordMorphism("0->01,1->0").language(200))
    assert {tuple(map(str, word)) for word in factors} == set(map(tuple, same))
    quick, _ = unwatched(lambda: WordMorphism({0: [0, 1], 1: [0]}).language(200))
    remark = f"Sage's language(200) takes {duration(theirs)} if the letters are strings"
    return ours, f"{remark}, and {duration(quick)} if they are integers"


@case("words: frequencies of the factors of length 10^4", "", 10**4)
@case("words: frequencies of the factors of length 1000", "2 s", 1000)
def factor_frequencies(length):
    return longest(CLASSICAL, lambda s: s.factor_frequencies(length))


@case("words: a frequency at four places below 10^180", "", PISOT, 180)
@case("words: a frequency at four places below 10^18, irregular words", "", list(WORDS)[4:], 18)
@case("words: a frequency at four places below 10^18", "2 s", PISOT, 18)
def distant_places(names, exponent):
    rng = random.Random(0)
    places = [0, 10**exponent, *(rng.randrange(10**exponent) for _ in range(2))]
    return longest(names, lambda s: s.frequency({place: s[place] for place in places}))


def block_sums(width):
    return lambda s: s.block_code(lambda *block: sum(i * x for i, x in enumerate(block)), width)


OPERATIONS = {
    "subsequence(1, 1000)": lambda s: s.subsequence(1, 1000),
    "subsequence(10, 3)": lambda s: s.subsequence(10, 3),
    "a block code of width 10": block_sums(10),
    "subsequence(1, 10^4)": lambda s: s.subsequence(1, 10**4),
    "subsequence(1, 10^18)": lambda s: s.subsequence(1, 10**18),
    "subsequence(100, 3)": lambda s: s.subsequence(100, 3),
    "a block code of width 100": block_sums(100),
}


def made(operation):
    return longest(PISOT, operation)


def first_coefficient(operation):
    results = {}
    for name in PISOT:
        with suppress(sp.LimitError):
            results[name] = operation(WORDS[name]())
    seconds = {name: timed(partial(s.correlation, 1))[0] for name, s in results.items()}
    return max(seconds.values()), "; ".join(f"{x}: {duration(t)}" for x, t in seconds.items())


for place, (title, operation) in enumerate(OPERATIONS.items()):
    case(f"words: {title}", "1 s" * (place < 3), operation)(made)
    case(f"words: gamma(1) of {title}", "2 s" * (place < 3), operation)(first_coefficient)


def small_sequences(count):
    """Yield seeded sequences of 0s and 1s, from morphisms of 2 to 4 letters that may erase."""
    rng = random.Random(0)
    while count:
        size = rng.randint(2, 4)
        images = {
            a: rng.choices(range(size), k=rng.choice([0, 1, 1, 2, 2, 3])) for a in range(size)
        }
        images[0] = [0, *rng.choices(range(size), k=rng.randint(1, 2))]
        values = rng.choices([0, 1], k=size)
        with suppress(ValueError):  # the fixed point is finite
            yield sp.MorphicSequence(images, values, 0)
            count -= 1


def outcome(question, *arguments):
    try:
        answer = question(*arguments)
    except sp.NoLimitError:
        return "proved not to exist"
    except sp.UndecidedError:
        return "undecided"
    except sp.LimitError:
        return "refused"
    return f"proved {str(answer).lower()}" if isinstance(answer, bool) else "computed"


def tally(outcomes):
    seconds, counts = unwatched(lambda: Counter(outcomes))
    return seconds, ", ".join(f"{count} {name}" for name, count in counts.most_common())


@case("words: mean, gamma(1), gamma(7) and frequencies of 1000 small morphisms", "none undecided")
def every_limit():
    questions = [lambda f: f.mean(), lambda f: f.correlation(1), lambda f: f.correlation(7)]
    questions += [lambda f: f.factor_frequencies(3), lambda f: f.frequency({0: 1, 2: 0, 9: 1})]
    return tally(outcome(*x[::-1]) for x in product(small_sequences(1000), questions))


@case("words: periodicity of 1000 small morphisms", "none undecided")
def periodicity():
    return tally(outcome(f.is_eventually_periodic) for f in small_sequences(1000))


@case("words: equality of small morphisms that share 200 terms", "")
def equality():
    groups = defaultdict(dict)
    for f in small_sequences(5000):
        groups[tuple(f[:200])][f._substitution()] = f
    pairs = (
        pair for group in groups.values() for pair in combinations(list(group.values())[:8], 2)
    )
    return tally(outcome(f.__eq__, g) for f, g in pairs)


@case("words: a set of 10^4 random pattern sequences of length 12", "", 12)
@case("words: a set of 10^4 random pattern sequences of length 7", "", 7)
def random_set(length):
    words, rng = random_patterns(2, length), random.Random(0)
    pool = [sp.PatternSequence(rng.sample(words, 30)) for _ in range(10**4)]
    seconds, distinct = timed(lambda: set(pool))
    return seconds, f"{len(distinct)} members, {len(set(map(hash, distinct)))} hashes"


@case("words: a set of the 32768 pattern sequences of length 4", "")
def whole_group():
    return timed(lambda: len(set(sp.PatternSequences(2, 4))))[0], ""


@case("words: the hash of a morphism of 20000 letters", "", 20000)
@case("words: the hash of a morphism of 2000 letters", "", 2000)
def large_hash(size):
    return timed(partial(hash, random_morphism(size)))[0], ""


@case("words: letters that do not grow", "")
def bounded_letters():
    ones, squares = sp.MorphicSequence("0->01, 1->1"), sp.MorphicSequence("0->0122, 1->122, 2->2")
    calls = {
        "every 300th of 10^5 terms": lambda: ones[: 10**5 : 300],
        "a sum of 10^7 products": lambda: squares.correlation_sum(10**4, 10**7),
        "of 10^8": lambda: squares.correlation_sum(10**4, 10**8),
        "gamma(1000) of 0->001, 1->1": lambda: sp.MorphicSequence("0->001, 1->1").correlation(1000),
    }
    seconds = {name: timed(call)[0] for name, call in calls.items()}
    return max(seconds.values()), "; ".join(f"{x}: {duration(t)}" for x, t in seconds.items())
