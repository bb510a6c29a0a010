"""The terms, sums and correlations of morphic sequences, against prefixes and other methods."""

from collections import Counter

import numpy as np
import pytest
from fixed_points import any_morphism, made, prefix, primitive_morphism, seeded_sequences
from sage.combinat.words.morphism import WordMorphism
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import CBF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from samples import random_automatic

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    MorphicSequence,
    NoLimitError,
    PatternSequence,
    limits,
    morphic_sequences,
)

SIGNS, ROOT = {"a": 1, "b": -1}, AA(5).sqrt()
W = CyclotomicField(3).gen()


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


@pytest.mark.slow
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


@pytest.mark.slow
def test_any_limit_is_that_of_the_finite_sums(rng):
    """Sums go to 10^300 terms, since averages may settle as slowly as 1/log N."""
    outcomes = Counter()
    for _ in range(150):
        images = any_morphism(rng, rng.randint(2, 5), [0, 1, 1, 1, 2, 2, 3])
        words = [rng.choices([1, -1, W], k=rng.choice([0, 1, 1, 2])) for _ in images]
        m, stop = rng.randint(-9, 9), rng.randrange(10**300, 10**301)
        try:
            f = made(images, words)
        except ValueError as error:
            assert "infinite" in str(error) or "no fixed" in str(error) or "erased" in str(error)
            continue
        try:
            mean, value = f.mean(), f.correlation(m)
        except NoLimitError:
            outcomes["no limit"] += 1
            continue
        outcomes["found"] += 1
        assert abs(complex(f.partial_sum(stop) / stop) - complex(mean)) < 0.03
        assert abs(complex(f.correlation_sum(m, stop) / stop) - complex(value)) < 0.03
        assert f.correlations(12)[abs(m)] == f.correlation(abs(m))
    assert outcomes["found"] > 110 and outcomes["no limit"] < 10


def test_uniform_morphisms_agree_with_the_automaton(rng):
    outcomes = Counter()
    for _ in range(80):
        k, size = rng.choice([2, 3]), rng.randint(2, 5)
        images = {a: rng.choices(range(size), k=k) for a in range(size)}
        if rng.random() < 0.3:  # two cyclic classes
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
            outcomes["supertiles"] += 1
        except NoLimitError:
            outcomes["no limit"] += 1
            with pytest.raises(NoLimitError):
                s.correlation(m)
            ours = f._given.autocorrelation(True).value_at(m)
            assert CBF(ours).overlaps(CBF(s.correlation(m, None, True))) and ours.rad() < 1e-15
            assert str(f.correlation(m, logarithmic=True)) == str(s.correlation(m, None, True))
    assert outcomes["supertiles"] > 50 and outcomes["no limit"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0->0010, 1->1", [1, -1]),  # Chacon
        ("0->01020, 1->2, 2->1", [1, -1, W]),  # bounded letters that change places
        ("0->0120, 1->, 2->1", [1, 2, -1]),  # letters that die
        ("0->03, 3->31, 1->12, 2->1", [5, 1, -1, 7]),  # a start that grows more slowly
        ("0->0010, 1->12, 2->1", [1, W, -1]),  # a closed class that grows more slowly
        ("0->01, 1->22, 2->111", [1, -1, -1]),  # two cyclic classes with equal means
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


def test_limits_beside_runs_of_bounded_letters():
    f = MorphicSequence("0->001, 1->1")
    assert f.correlations(4) == [QQ((1, 2)), QQ((1, 4)), QQ((1, 8)), QQ((5, 16))]
    assert [f.correlation(m) for m in (3, 40, 2)] == [f.correlations(41)[m] for m in (3, 40, 2)]
    assert abs(f.correlation_sum(40, 2**200) / 2**200 - f.correlation(40)) < 2**-100


def test_a_limit_that_mixes_two_components():
    f = MorphicSequence("s->ssab, a->aa, b->bb", {"s": 0, "a": 1, "b": 0})
    assert f.mean() == f.correlation(5) == QQ((1, 2))
    assert MorphicSequence("s->ssaab, a->aa, b->bb", {"s": 0, "a": 1, "b": 0}).mean() == QQ((2, 3))


def test_bounded_letters_on_cycles_of_coprime_lengths_need_no_power():
    cycles = "a->b, b->c, c->a, d->e, e->f, f->g, g->h, h->d"
    f = MorphicSequence(f"0->00ad0, {cycles}", lambda x: x in ("a", "d"))
    assert float(f.mean()) == pytest.approx(0.34043, abs=1e-5)
    g = MorphicSequence(f"0->00ad0, {cycles}", lambda x: "0ad".find(x))
    g = g.image({0: [0], 1: [1], 2: [2], -1: []})  # its letters are empty with the period 15
    assert abs(g.correlation_sum(4, 10**99) / 10**99 - g.correlation(4)) < 1e-80


@pytest.mark.parametrize(
    "text", ["s->sa, a->c, b->d, c->ab, d->a", "s->sac, a->ab, b->a, c->cd, d->c"]
)
def test_a_limit_that_does_not_exist_says_so(text):
    f = MorphicSequence(text, lambda x: x in "ab")
    for question in (
        f.mean,
        lambda: f.correlation(1),
        lambda: f.correlations(3),
        f.is_noncorrelated,
    ):
        with pytest.raises(NoLimitError, match="0 over some long stretches and 1 over others"):
            question()
    assert f.correlation_sum(1, 999) == sum(f[n] * f[n + 1] for n in range(999))
    assert "does not exist" in repr(f.describe())
    assert not f.is_noncorrelated(logarithmic=True)


def test_a_logarithmic_mean_with_no_automaton():
    """A run of F_(j+2) ones starts at 2 F_(j+3) - 3, and ends 1 + 1/(2 golden) times as far out."""
    f = MorphicSequence("s->sac, a->ab, b->a, c->cd, d->c", lambda x: x in "ab")
    golden = (1 + RBF(5).sqrt()) / 2
    mean = f.mean(logarithmic=True)
    assert mean.overlaps((1 + 1 / (2 * golden)).log() / golden.log()) and mean.rad() < 1e-15
    assert f.correlation(7, logarithmic=True, prec=200).overlaps(f.mean(True, 200))


def test_polynomial_growth():
    squares = MorphicSequence("a->abcc, b->bcc, c->c", {"a": 1, "b": 1, "c": 0})
    assert squares[10**30 - 1 : 10**30 + 2] == [0, 1, 0] and squares[10**30] == 1
    assert squares.partial_sum(10**30 + 1) == 10**15 + 1 and squares.mean() == 0
    roots = range(3163)  # whose squares lie below 10^7
    pairs = sum(ZZ(x * x + 10**4).is_square() for x in roots)
    assert squares.correlation_sum(10**4, 10**7) == pairs > 3
    assert squares.correlation_sum(15, 10**40) == 2  # 1 and 16, 49 and 64
    assert squares.exponential_sum(QQ((1, 2)), 10**40) == 0
    assert squares.partial_sum_exponent() == QQ((1, 2))
    ones = MorphicSequence("a->ab, b->b", {"a": 0, "b": 1})
    assert ones[: 10**5 : 300] == [0] + [1] * 333 and ones[10**100] == ones.correlation(10**50) == 1


def test_polynomial_growth_against_prefixes(rng):
    seen = 0
    while seen < 40:
        size = rng.randint(3, 6)  # each letter leads only to later ones, but for cycles at the end
        images = {a: rng.choices(range(a + 1, size), k=rng.randint(0, 2)) for a in range(size - 2)}
        for a in images:
            images[a].insert(
                a and rng.randint(0, len(images[a])), a if not a or rng.random() < 0.7 else a + 1
            )
        images |= {size - 2: [size - 1], size - 1: [rng.choice([size - 2, size - 1])]}
        words = [rng.choices([1, -1, 2], k=rng.choice([0, 1, 1, 2])) for _ in range(size)]
        if len(terms := prefix(images, words, 1500)) < 1500:
            continue
        f, seen, m, stop = made(images, words), seen + 1, rng.randrange(12), rng.randrange(1400)
        assert f[:1500] == terms and f[stop : stop + 70] == terms[stop : stop + 70]
        assert f[stop] == terms[stop] and f.partial_sum(stop) == sum(terms[:stop])
        far = rng.randrange(10**60)
        assert f.partial_sum(far + 50) - f.partial_sum(far) == sum(f[far : far + 50])
        assert abs(f.correlation_sum(m, far) / far - f.correlation(m)) < 1e-6
        assert f.correlations(12)[m] == f.correlation(m)


def test_exponential_sums_and_higher_correlations(rng):
    without_limit = 0
    for images, words, f in seeded_sequences(rng, 25, [1, -1, W]):
        terms, t = prefix(images, words, 200), QQ((rng.randrange(-9, 9), rng.randint(1, 8)))
        root = CyclotomicField(t.denominator()).gen() ** t.numerator()
        numbers, turn = {x: complex(x) for x in set(terms)}, complex(root)
        expected = sum(numbers[x] * turn**n for n, x in enumerate(terms))
        assert complex(f.exponential_sum(t, len(terms))) == pytest.approx(expected, abs=1e-9)
        product = f * f.subsequence(1, 2) * f.subsequence(1, 3).conjugate()
        try:
            assert QQbar(f.higher_correlation([2], [3])) == QQbar(product.mean())
        except NoLimitError:
            without_limit += 1
            with pytest.raises(NoLimitError):
                product.mean()
    assert without_limit < 6


def test_sums_and_their_growth_agree_with_the_automaton(rng):
    without_mean = 0
    for _ in range(25):
        s = random_automatic(rng, rng.choice([2, 3]), rng.randint(2, 5), rng.choice([2, 3]))
        try:
            s = s.centered()  # after this, the smaller eigenvalues determine the growth of the sums
        except NoLimitError:
            without_mean += 1
        f = MorphicSequence(s)
        assert f._given.partial_sum_exponent(53).overlaps(s.partial_sum_exponent())
        assert f._given.exponential_sum(QQ((2, 5)), 10**20) == s.exponential_sum(QQ((2, 5)), 10**20)
    assert without_mean < 6


def test_the_growth_of_partial_sums():
    """The second eigenvalue of a->abbb, b->a is (1 - sqrt 13)/2, and that of Fibonacci is small."""
    f, root = MorphicSequence("a->abbb, b->a", SIGNS), RBF(13).sqrt()
    assert f.partial_sum_exponent() == 1
    assert f.centered().partial_sum_exponent().overlaps(((root - 1) / 2).log((root + 1) / 2))
    assert morphic_sequences.Fibonacci().centered().partial_sum_exponent() == 0
    assert morphic_sequences.Tribonacci().centered().partial_sum_exponent() == 0


def every_limit(f):
    """
    Ask for the mean, a correlation and a frequency, and return the outcome of each.

    An outcome is ``None`` if the limit does not exist, and otherwise says whether it lies in [0,
    1].
    """
    outcomes = []
    for question in (f.mean, lambda: f.correlation(1), lambda: f.frequency({0: 1, 2: 0, 5: 1})):
        try:
            outcomes.append(0 <= question() <= 1)
        except NoLimitError:
            outcomes.append(None)
    return outcomes


@pytest.mark.parametrize("count", [100, pytest.param(1000, marks=pytest.mark.slow)])
def test_no_limit_of_a_small_morphism_is_undecided(rng, count):
    """The averages for gamma(1) oscillate if it is said not to exist, and converge otherwise."""
    without_limit = 0
    for _, _, f in seeded_sequences(rng, count):
        outcomes, stops = every_limit(f), [10**200 * 11**i // 10**i for i in range(0, 24, 3)]
        assert False not in outcomes
        without_limit += None in outcomes
        if outcomes[1] is None:
            averages = [f.correlation_sum(1, stop) / stop for stop in stops]
            assert max(averages) - min(averages) > 0.005
        else:
            assert abs(float(f.correlation_sum(1, stops[1]) / stops[1] - f.correlation(1))) < 0.02
    assert without_limit < count // 5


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
    with pytest.raises(ValueError, match="generate both with one morphism"):
        f.correlation(1, PatternSequence("1"))


def test_verdicts():
    assert morphic_sequences.Fibonacci().is_noncorrelated(certificate=True) == (False, 1)
    spread = MorphicSequence("0->01, 1->0").image({0: [1] + [0] * 99, 1: [1] + [0] * 200})
    assert spread.first_correlated_shift() == 100
    not_pisot = MorphicSequence("0->0111, 1->0").image({0: [1] + [0] * 99, 1: [1] + [0] * 200})
    with limits(shift_search=99), pytest.raises(LimitError, match="undecided"):
        not_pisot.is_noncorrelated()
    assert MorphicSequence("2->20, 0->01, 1->0", [0, 0, 1]).is_noncorrelated()
    hidden = MorphicSequence(PatternSequence("11")).image({1: [1], -1: [-1]})
    assert hidden.is_noncorrelated(certificate=True)[1].verify()


def test_work_past_a_limit_is_refused():
    with limits(closure_size=10**5), pytest.raises(LimitError, match="counting the overlaps"):
        MorphicSequence("a->abbb, b->a", SIGNS).correlation(10**40)
    slow = MorphicSequence("a->abcc, b->bcc, c->c", {"a": 1, "b": 1, "c": 0})
    assert slow.partial_sum(10**6 + 1) == 1001
    for f, n in (
        (morphic_sequences.Fibonacci(), 10**100000),
        (morphic_sequences.Chacon(), 3**10**6),
    ):
        with pytest.raises(LimitError, match="larger table of the lengths"):
            f[n]
        assert (
            len(f._given.averages.supertiles._lengths) < 1000
        )  # it was refused before it was tried
    with pytest.raises(LimitError, match="terms_read"):
        slow.correlation_sum(10**9, 10**20)
    with limits(table_size=10**5), pytest.raises(LimitError, match="around the boundaries"):
        MorphicSequence("0->001, 1->1").correlation(10**18)
