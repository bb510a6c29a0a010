"""Morphic sequences."""

import random
from functools import partial

from harness import case, duration, timed, unwatched, watched

import sage_patseq as sp


def random_morphism(size, seed=0):
    """A primitive one whose images have 1 to 4 letters, with random signs."""
    rng = random.Random(seed)
    images = {a: rng.choices(range(size), k=rng.randint(0, 3)) for a in range(size)}
    for a, image in images.items():
        image.insert(rng.randint(0, len(image)), (a + 1) % size)
    images[0].insert(0, 0)
    return sp.MorphicSequence(images, rng.choices([1, -1], k=size), 0)


def digit_sum(modulus):
    """Whether the Zeckendorf digit sum is a multiple; it has twice so many letters."""
    images = {(r, 0): [(r, 0), ((r + 1) % modulus, 1)] for r in range(modulus)}
    images |= {(r, 1): [(r, 0)] for r in range(modulus)}
    return sp.MorphicSequence(images, lambda letter: int(letter[0] == 0), (0, 0))


def bonacci(size):
    """Its Pisot number has this degree, and its other roots crowd the unit circle."""
    images = {a: [0, a + 1][: 1 + (a + 1 < size)] for a in range(size)}
    return sp.MorphicSequence(images, lambda a: (-1) ** a)


@case("morphic: at 10^100, 30-bonacci", "2 s", lambda: bonacci(30), 100)
@case("morphic: at 10^100, 6-bonacci", "", lambda: bonacci(6), 100)
@case("morphic: at 10^100, Pisot, 300 letters", "", lambda: digit_sum(150), 100)
@case("morphic: at 10^1000, Pisot, 30 letters", "", lambda: digit_sum(15), 1000)
@case("morphic: at 10^100, Pisot, 30 letters", "2 s", lambda: digit_sum(15), 100)
@case("morphic: at 10^1000, Tribonacci", "", lambda: sp.morphic_sequences.Tribonacci(), 1000)
@case("morphic: at 10^100, Tribonacci", "0.2 s", lambda: sp.morphic_sequences.Tribonacci(), 100)
@case("morphic: at 10^100, Fibonacci", "0.2 s", lambda: sp.morphic_sequences.Fibonacci(), 100)
def far_out(make, exponent):
    watches = {
        name: watched(partial(getattr(make(), method), 10**exponent))
        for name, method in (
            ("the term", "__call__"),
            ("the partial sum", "partial_sum"),
            ("the correlation", "correlation"),
        )
    }
    remarks = (
        f"{x}: {'refused in ' * bool(w.refused)}{duration(w.seconds)}" for x, w in watches.items()
    )
    return max(watch.seconds for watch in watches.values()), "; ".join(remarks)


@case("morphic: 10^6 coefficients of Fibonacci", "", 10**6)
@case("morphic: 10^5 coefficients of Fibonacci", "5 s", 10**5)
def coefficients(size):
    return timed(lambda: sp.morphic_sequences.Fibonacci().correlations(size))[0], ""


@case("morphic: gamma(10^120) of a->abbb, b->a", "", 120)
@case("morphic: gamma(10^13) of a->abbb, b->a", "", 13)
@case("morphic: gamma(10^12) of a->abbb, b->a", "2 s", 12)
def not_pisot(exponent):
    watch = watched(
        lambda: sp.MorphicSequence("a->abbb, b->a", "a->1, b->-1").correlation(10**exponent)
    )
    return watch.seconds, "refused" * bool(watch.refused)


@case("morphic: 3 x 10^7 terms", "", 3 * 10**7)
@case("morphic: 10^7 terms", "2 s", 10**7)
def terms(size):
    sequences = sp.morphic_sequences.Fibonacci(), random_morphism(20), digit_sum(15)
    return max(timed(lambda f=f: len(f[:size]))[0] for f in sequences), "slowest of 3 morphisms"


@case("morphic: gamma(1), random, 200 letters", "", 200, 2)
@case("morphic: gamma(1), random, 20 letters", "10 s", 20, 8)
def random_primitive(size, samples):
    sequences = [random_morphism(size, seed) for seed in range(samples)]
    return max(timed(lambda f=f: f.correlation(1))[0] for f in sequences), ""


def by_induced_morphism(m):
    """Return gamma(m) of the Fibonacci word from Sage's words and matrices alone."""
    from sage.combinat.words.morphism import WordMorphism
    from sage.matrix.constructor import matrix
    from sage.rings.number_field.number_field import QuadraticField
    from sage.rings.rational_field import QQ

    f = WordMorphism("a->ab,b->a")
    word = str(f.fixed_point("a")[: 10 * m])
    factors = {x: i for i, x in enumerate({word[n : n + m + 1] for n in range(9 * m)})}
    induced = matrix(QQ, len(factors))
    for factor, i in factors.items():
        image = factor.translate({ord("a"): "ab", ord("b"): "a"})  # far quicker than f(factor)
        for at in range(2 if factor[0] == "a" else 1):
            induced[factors[image[at : at + m + 1]], i] += 1
    # The rational kernel is far quicker than one over the field, and holds the Perron vector.
    plane, root = (induced**2 - induced - 1).right_kernel_matrix(), QuadraticField(5).gen()
    vector = induced * plane[0] - (1 - root) / 2 * plane[0]
    return sum(vector[i] * (1 if x[0] == x[-1] else -1) for x, i in factors.items()) / sum(vector)


@case("morphic: gamma(1000) of Fibonacci", "")
def against_sage():
    ours, value = timed(lambda: sp.morphic_sequences.Fibonacci().correlation(1000))
    theirs, same = unwatched(lambda: by_induced_morphism(1000))
    assert list(value) == list(same)
    return ours, f"Sage takes {duration(theirs)} with the induced morphism"
