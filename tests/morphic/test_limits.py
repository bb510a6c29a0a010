"""The terms, sums and correlations of morphic sequences, against prefixes and other methods."""

from collections import Counter

import numpy as np
import pytest
from sage.combinat.words.morphism import WordMorphism
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    MorphicSequence,
    NoLimitError,
    PatternSequence,
    UndecidedError,
    limits,
    morphic_sequences,
)

SIGNS, ROOT = {"a": 1, "b": -1}, AA(5).sqrt()
W = CyclotomicField(3).gen()


def prefix(images, words, size, start=0):
    """The first terms, by the definition: the fixed point is read while it is written."""
    letters, terms = list(images[start]), []
    for place, letter in enumerate(letters):
        letters += images[letter] if place else []
        terms += words[letter]
        if len(terms) >= size or place > 40 * size:
            break
    return terms[:size]


def made(images, words, start=0):
    return MorphicSequence(images, start=start).image(dict(enumerate(words)))


def any_morphism(rng, size, lengths):
    images = {a: rng.choices(range(size), k=rng.choice(lengths)) for a in range(size)}
    images[0] = [0, *rng.choices(range(size), k=rng.randint(1, 2))]
    return images


def primitive_morphism(rng, size):
    while True:
        images = any_morphism(rng, size, [1, 1, 2, 3])
        if (f := WordMorphism(images)).is_endomorphism() and f.is_primitive():
            return images


def by_induced_morphism(images, values, m):
    """gamma(m) from the Perron vector of the morphism that is induced on words of length m + 1."""
    first = tuple(prefix(images, {a: [a] for a in images}, m + 1))
    factors, entries = [first], Counter()
    for i, factor in enumerate(factors):
        image = tuple(b for a in factor for b in images[a])
        for at in range(len(images[factor[0]])):
            if (piece := image[at : at + m + 1]) not in factors:
                factors.append(piece)
            entries[factors.index(piece), i] += 1
    induced = matrix(ZZ, len(factors), entries, sparse=False)
    root = max(WordMorphism(images).incidence_matrix().charpoly().roots(AA, False))
    field, root, embedding = root.as_number_field_element()
    (vector,) = (induced.change_ring(field) - root).right_kernel_matrix()
    total = sum(x * values[w[0]] * values[w[-1]] for x, w in zip(vector, factors))
    return embedding(total / sum(vector))


def average(terms, m):
    x = np.array(list(map(complex, terms)))
    return np.mean(x[: len(x) - m] * x[m:].conj())


def test_known_values():
    f = MorphicSequence("a->ab, b->a", SIGNS)
    assert list(map(AA, f.correlations(4))) == [1, 2 * ROOT - 5, 9 - 4 * ROOT, 6 * ROOT - 13]
    zeckendorf = MorphicSequence("1->12, 2->4, 3->1, 4->43", {1: 1, 2: -1, 3: 1, 4: -1})
    assert {AA(zeckendorf.correlation(m)) for m in (1, 2, 3, 5, 8)} == {2 / ROOT - 1}
    assert AA(zeckendorf.correlation(4)) == 9 - 4 * ROOT
    assert zeckendorf == morphic_sequences.FibonacciThueMorse()
    tribonacci = MorphicSequence("a->ab, b->ac, c->a", {"a": 1, "b": 0, "c": 0}).correlation(1)
    assert tribonacci.minpoly().list() == [-1, 11, 5, 1]
    assert float(tribonacci) == pytest.approx(0.0873780253842, abs=1e-12)
    g = MorphicSequence("a->abbb, b->a", SIGNS)
    assert MorphicSequence("0->01, 1->0", [1, W]).correlation(1).parent() is CyclotomicField(15)
    assert AA(g.correlation(1)) == (2 * AA(13).sqrt() - 5) / 9
    assert float(g.correlation(1000)) == pytest.approx(-0.0939792302520, abs=1e-12)


@pytest.mark.parametrize("m", [0, 1, 12, 10**18, 10**100])
def test_fibonacci_is_a_rotation(m):
    """Its terms code a rotation by an interval, so gamma(m) is the overlap of two arcs."""
    f, alpha = morphic_sequences.Fibonacci(), (3 - ROOT) / 2
    distance = abs(m * alpha - (m * alpha).round())
    assert AA(f.correlation(m)) == AA(f.correlation(-m)) == 1 - 4 * min(distance, alpha)
    assert f.partial_sum(m) == m - 2 * ((m + 1) * alpha).floor()
    assert f[m] == 1 - 2 * (((m + 2) * alpha).floor() - ((m + 1) * alpha).floor())
    assert float(f.correlation(m)) == pytest.approx(float(1 - 4 * min(distance, alpha)))


def test_primitive_morphisms_against_the_induced_morphism(rng):
    for _ in range(12):
        images = primitive_morphism(rng, rng.randint(2, 4))
        values = rng.choices([-1, 0, 1, 2], k=len(images))
        f = MorphicSequence(images, values, 0)
        for m in (1, rng.randint(2, 6)):
            assert AA(f.correlation(m)) == by_induced_morphism(images, values, m)
        assert f.correlations(40) == [f.correlation(m) for m in range(40)]


def test_any_morphism_has_its_terms_and_sums(rng):
    made_some = 0
    for _ in range(150):
        images = any_morphism(rng, rng.randint(2, 5), [0, 1, 1, 2, 2, 3])
        words = [rng.choices([1, -2, W], k=rng.choice([0, 1, 1, 2])) for _ in images]
        terms = prefix(images, words, 300)
        try:
            f = made(images, words)
        except ValueError as error:
            assert "infinite" in str(error) or "no fixed" in str(error) or "erased" in str(error)
            assert len(terms) < 300
            continue
        size, made_some = len(terms), made_some + 1
        assert f[:size] == terms and f[7:size:3] == terms[7::3] and f[size - 1] == terms[-1]
        stop, m = rng.randrange(size // 2), rng.randrange(-size // 2, size // 2)
        assert f.partial_sum(stop) == sum(terms[:stop])
        products = (
            terms[n] * W.parent()(terms[n + m]).conjugate() for n in range(max(-m, 0), stop)
        )
        assert f.correlation_sum(m, stop) == sum(products)
        assert f.aperiodic_correlations(9) == [f.correlation_sum(m, 9 - m) for m in range(9)]
    assert made_some > 80


def test_any_limit_is_that_of_the_finite_sums(rng):
    """Sums go to 10^300 terms, since averages may settle as slowly as 1/log N."""
    outcomes = Counter()
    for _ in range(150):
        images = any_morphism(rng, rng.randint(2, 5), [0, 1, 1, 1, 2, 2, 3])
        words = [rng.choices([1, -1, W], k=rng.choice([0, 1, 1, 2])) for _ in images]
        m, stop = rng.randint(-9, 9), rng.randrange(10**300, 10**301)
        try:
            f = made(images, words)
            mean, value = f.mean(), f.correlation(m)
        except ValueError as error:
            outcomes[type(error)] += 1
            continue
        outcomes["found"] += 1
        assert abs(complex(f.partial_sum(stop) / stop) - complex(mean)) < 0.03
        assert abs(complex(f.correlation_sum(m, stop) / stop) - complex(value)) < 0.03
        assert f.correlations(12)[abs(m)] == f.correlation(abs(m))
    assert outcomes["found"] > 60 and outcomes[UndecidedError] > 5


def test_uniform_morphisms_agree_with_the_automaton(rng):
    outcomes = Counter()
    for _ in range(80):
        k, size = rng.choice([2, 3]), rng.randint(2, 5)
        images = {a: rng.choices(range(size), k=k) for a in range(size)}
        if rng.random() < 0.3:  # two phases
            images = {a: rng.choices(range(1 + a % 2, 5, 2), k=k) for a in range(5)}
        images[0][0], size = 0, len(images)
        values, m = rng.choices([1, -1, 0, W], k=size), rng.randrange(-(10**9), 10**9)
        s, f = (
            AutomaticSequence.from_morphism(images, values, 0),
            MorphicSequence(images, values, 0),
        )
        assert f == s == f.as_automatic_sequence() and hash(f) == hash(s)
        assert f.correlation_sum(m, 10**12) == s.correlation_sum(m, 10**12)
        try:
            assert f._given.autocorrelation(False).value_at(m) == s.correlation(m)
            outcomes["tiles"] += 1
        except UndecidedError:
            outcomes["automaton"] += 1
            assert str(f.correlation(m, logarithmic=True)) == str(s.correlation(m, None, True))
    assert outcomes["tiles"] > 50 and outcomes["automaton"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0->0010, 1->1", [1, -1]),  # Chacon
        ("0->01020, 1->2, 2->1", [1, -1, W]),  # bounded letters that change places
        ("0->0120, 1->, 2->1", [1, 2, -1]),  # letters that die
        ("0->03, 3->31, 1->12, 2->1", [5, 1, -1, 7]),  # a start that grows more slowly
        ("0->0010, 1->12, 2->1", [1, W, -1]),  # a closed class that grows more slowly
        ("0->01, 1->22, 2->111", [1, -1, -1]),  # two phases that agree
        ("0->01, 1->02, 2->0", [1, W, AA(2).sqrt()]),
    ],
)
def test_long_prefixes(text, values):
    f = MorphicSequence(text, values, 0)
    images = {int(rule[0]): list(map(int, rule[3:])) for rule in text.split(", ")}
    terms = prefix(images, [[complex(x)] for x in values], 400000)
    for m, value in enumerate(f.correlations(5)):
        assert complex(value) == pytest.approx(average(terms, m), abs=0.03)
        assert QQbar(f.correlation(-m)) == QQbar(value).conjugate()


def test_chacon_against_a_primitive_morphism_for_it():
    """Its blocks 0 and 01 follow a primitive morphism."""
    blocks = MorphicSequence("a->aba, b->abb", {"a": 0, "b": 1}).image("0->0, 1->01")
    chacon = MorphicSequence("0->0010, 1->1")
    assert blocks[:5000] == chacon[:5000] and blocks == chacon
    assert chacon.correlations(30) == blocks.correlations(30)
    assert chacon.correlation(10**30) == blocks.correlation(10**30)


@pytest.mark.parametrize(
    ("text", "coding", "reason"),
    [
        ("a->abcc, b->bcc, c->c", {"a": 1, "b": 1, "c": 0}, "more slowly than any exponential"),
        ("a->aab, b->b", SIGNS, "ever longer runs"),
        ("s->sa, a->c, b->d, c->ab, d->a", lambda x: x in "ab", "or their phases, differ"),
        ("s->sac, a->ab, b->a, c->cd, d->c", lambda x: x in "ab", "differ on it"),
    ],
)
def test_a_limit_that_is_not_decided_says_why(text, coding, reason):
    f = MorphicSequence(text, coding)
    for question in (lambda: f.correlation(1), lambda: f.correlations(3), f.is_noncorrelated):
        with pytest.raises(UndecidedError, match=rf"gamma\(\d\) is not decided here.* {reason}"):
            question()
    assert f.correlation_sum(1, 999) == sum(f[n] * f[n + 1] for n in range(999))
    assert reason in repr(f.describe())


def test_an_automaton_decides_what_the_classes_leave_open():
    f = MorphicSequence("s->sabb, a->aaaa, b->bbbb", {"s": 0, "a": 1, "b": 0})
    with pytest.raises(NoLimitError):
        f.mean()
    assert f.mean(logarithmic=True) == QQ((1, 2))


def test_cross_correlations_and_products():
    f, g = morphic_sequences.Fibonacci(), MorphicSequence.from_patterns("10").map({1: W, -1: 2})
    g = g * MorphicSequence.from_patterns("1") + f * W
    for m in (-7, 0, 3):
        exact = sum(f[n] * g[n + m].conjugate() for n in range(max(-m, 0), 200))
        assert f.correlation_sum(m, 200, g) == exact
        near = complex(f.correlation_sum(m, 10**60, g) / 10**60)
        assert abs(complex(f.correlation(m, g)) - near) < 1e-9
    assert f.correlations(4, g)[3] == f.correlation(3, g)
    with pytest.raises(ValueError, match="not in one numeration"):
        f.correlation(1, PatternSequence("1"))


def test_verdicts():
    assert morphic_sequences.Fibonacci().is_noncorrelated(certificate=True) == (False, 1)
    spread = MorphicSequence("0->01, 1->0").image({0: [1] + [0] * 99, 1: [1] + [0] * 200})
    assert spread.first_correlated_shift() == 100
    with limits(shift_search=99), pytest.raises(LimitError, match="undecided"):
        spread.is_noncorrelated()
    assert MorphicSequence("2->20, 0->01, 1->0", [0, 0, 1]).is_noncorrelated()
    hidden = MorphicSequence(PatternSequence("11")).image({1: [1], -1: [-1]})
    assert hidden.is_noncorrelated(certificate=True)[1].verify()


def test_work_past_a_limit_is_refused():
    with limits(closure_size=10**5), pytest.raises(LimitError, match="overlapping the tiles"):
        MorphicSequence("a->abbb, b->a", SIGNS).correlation(10**40)
    slow = MorphicSequence("a->abcc, b->bcc, c->c", {"a": 1, "b": 1, "c": 0})
    assert slow.partial_sum(10**6 + 1) == 1001
    with pytest.raises(LimitError, match="more levels"):
        slow[10**30]
