"""Making morphic sequences, comparing them, and what they share with the others."""

import pickle
from fractions import Fraction

import oracles
import pytest
from sage.combinat.words.morphism import WordMorphism
from sage.combinat.words.word_generators import words
from sage.libs.pari import pari
from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_patseq import (
    AutomaticSequence,
    MorphicSequence,
    PatternSequence,
    UndecidedError,
    automatic_sequences,
    from_data,
    morphic_sequences,
)
from sage_patseq._sequences.classes.digital import DigitalSequence

F, T = MorphicSequence("0->01, 1->0"), AutomaticSequence.from_morphism("0->01, 1->10")
FIBONACCI = list(words.FibonacciWord()[:500])
W = CyclotomicField(3).gen()


@pytest.mark.parametrize(
    "morphism",
    [
        WordMorphism("0->01,1->0"),
        {0: [0, 1], 1: 0},
        r"\varphi(0) = 01, \varphi(1) = 0",
        "0->010, 1->01",
        "0->0 1 2, 1->0, 2->ε",
        "0->012, 1->0, 2->",
    ],
    ids=str,
)
def test_ways_to_write_the_fibonacci_word(morphism):
    f = MorphicSequence(morphism).image(lambda x: [] if x == 2 else [x])
    assert f[:500] == FIBONACCI == list(f.word()[:500])
    assert f == F and hash(f) == hash(F)


def test_the_catalogue():
    tribonacci = WordMorphism({1: [1, 2], 2: [1, 3], 3: [1]}).fixed_point(1)
    assert (morphic_sequences.Tribonacci() + 1)[:500] == list(tribonacci[:500])
    assert morphic_sequences.MetallicMean(1) == morphic_sequences.Fibonacci() == (-1) ** F
    assert morphic_sequences.Chacon() == (-1) ** MorphicSequence("0->0010, 1->1")
    pell = words.CharacteristicSturmianWord(iter([0, 3, *[2] * 30]))
    assert morphic_sequences.MetallicMean()[:500] == [(-1) ** x for x in pell[:500]]


@pytest.mark.parametrize("start", [0, "1"])
def test_a_power_is_taken_for_a_start_that_needs_one(start):
    square = {0: [0, 0, 1, 0], 1: [1, 0, 1, 0]}
    s = AutomaticSequence.from_morphism("0->10, 1->00", start=start)
    assert s.base() == 4 and s[:256] == oracles.fixed_point(square, int(start), 256)
    f = MorphicSequence("0->10, 1->0", start=start)
    assert f[:99] == oracles.fixed_point({0: [0, 1, 0], 1: [1, 0]}, int(start), 99)
    with pytest.raises(ValueError, match=r"a power of it has.*choose start= from \['0', '1'\]"):
        MorphicSequence("0->10, 1->0")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MorphicSequence("0->1, 1->0"), "no infinite fixed point"),
        (lambda: MorphicSequence("0->01, 1->"), "no infinite fixed point"),
        (lambda: MorphicSequence("0->0010, 1->1", start=1), "no fixed point starts with 1"),
        (lambda: MorphicSequence("0->01, 1->11").image("0->1, 1->"), "not an infinite sequence"),
        (lambda: T.image("0->, 1->"), "not an infinite sequence"),
        (lambda: T.image("0->01"), "no value for the value 1"),
        (lambda: T.image("0->ab, 1->b"), "'a' is not a number"),
        (lambda: T.image("0->1 -1, 1->10"), r"write \[10\] or 1 0"),
        (lambda: MorphicSequence(F, [1, -1]), "use its map"),
        (lambda: AutomaticSequence.from_morphism("0->01, 1->0"), "use MorphicSequence"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("s", "g", "table"),
    [
        (T, "0->100, 1->110", {0: [1, 0, 0], 1: [1, 1, 0]}),
        (T, "0->[2]10, 1->[-1]", {0: [2, 1, 0], 1: [-1]}),
        (T, "0->2[10], 1->", {0: [2, 10], 1: []}),
        (T, WordMorphism("0->01,1->0"), {0: [0, 1], 1: [0]}),
        (T, {0: "10", "1": [W]}, {0: [1, 0], 1: [W]}),
        (T, lambda x: [x] * (x + 1), {0: [0], 1: [1, 1]}),
        (T, [[5, 6], [7, 8]], {0: [5, 6], 1: [7, 8]}),
        (PatternSequence("110"), "1->01, -1->10", {1: [0, 1], -1: [1, 0]}),
        (PatternSequence("110"), "1->1 -1 1/2, -1->-1", {1: [1, -1, QQ((1, 2))], -1: [-1]}),
        (automatic_sequences.ThueMorse(3), "1->0, zeta3->1, zeta3^2->i", None),
        (F, "0->00, 1->11", {0: [0, 0], 1: [1, 1]}),
    ],
)
def test_images(s, g, table):
    table = table or {1: [0], W: [1], W**2: [CyclotomicField(4).gen()]}
    image = s.image(g)
    assert image[:200] == [x for term in s[:600] for x in table[term]][:200]
    is_automatic = s is not F and len(set(map(len, table.values()))) == 1
    assert isinstance(image, AutomaticSequence if is_automatic else MorphicSequence)


def test_an_image_from_a_file_or_with_a_coding(tmp_path):
    (tmp_path / "g.txt").write_text("0 -> 100\n1 -> 110\n")
    assert T.image(tmp_path / "g.txt") == T.image("0->baa, 1->bba", "a->0, b->1")
    assert T.image(tmp_path / "g.txt").mean() == QQ((1, 2))
    with pytest.raises(ValueError, match="use the method image"):
        T.map(tmp_path / "g.txt")


@pytest.mark.parametrize(
    ("f", "k"),
    [
        (MorphicSequence("0->01, 1->0110"), 3),
        (T.image("0->0, 1->011"), 2),
        (MorphicSequence("0->01, 1->2, 2->00").image("0->0, 1->1, 2->2"), None),
        (F, None),
    ],
)
def test_hidden_automatic_sequences(f, k):
    if k is None:
        with pytest.raises(UndecidedError, match="not automatic in any base"):
            f.as_automatic_sequence()
        return
    s = AutomaticSequence(f)
    assert s.base() == k and s[:3000] == f[:3000] and s[10**40] == f[10**40]
    assert s.correlation(10**9) == f.correlation(10**9) and f == s


@pytest.mark.parametrize(
    "f",
    [
        F,
        morphic_sequences.Tribonacci(),
        F.map([W, 2]),
        morphic_sequences.Tribonacci().map([CyclotomicField(5).gen(), 1, 0]),
    ],
    ids=range(4),
)
def test_centring_takes_the_square_of_the_mean_away(f):
    g, mean = f.centered(), QQbar(f.mean())
    assert g.mean() == 0 and [QQbar(x) + mean for x in g[:5]] == list(map(QQbar, f[:5]))
    for ours, theirs in zip(g.correlations(4), f.correlations(4)):
        assert QQbar(ours) == QQbar(theirs) - mean * mean.conjugate()
    assert g + f.mean() == f and g.conjugate().conjugate() == g
    assert g.aperiodic_correlations(5)[2] == g.correlation_sum(2, 3)
    assert pickle.loads(pickle.dumps(g))[:9] == g[:9]


def test_arithmetic():
    root = QuadraticField(5).gen()
    results = [
        F + 1,
        1 - F,
        -F,
        F * Fraction(1, 2),
        6 / (F + 2),
        (F + 2) ** -2,
        3**F,
        root * F,
        F / W,
    ]
    rules = [lambda x: x + 1, lambda x: 1 - x, lambda x: -x, lambda x: x / 2, lambda x: 6 / (x + 2)]
    rules += [lambda x: (x + 2) ** -2, lambda x: 3**x, lambda x: root * x, lambda x: x / W]
    for result, rule in zip(results, rules):
        assert list(map(QQbar, result[:20])) == [QQbar(rule(QQ(x))) for x in FIBONACCI[:20]]
    assert (F * (1 - F)).is_zero() and F - F + 3 == 3 and hash(F - F + 3) == hash(3)
    assert MorphicSequence(T) + T == 2 * T == T + MorphicSequence(T)
    with pytest.raises(ZeroDivisionError):
        1 / F
    with pytest.raises(TypeError, match="not an exact number"):
        F + 0.5


def test_equality_is_proved_or_refuted_or_else_refused():
    assert F.map([1, 0]) != F and F != T and F != 0 and F != "F"
    assert F * AA(2).sqrt() == F * (CyclotomicField(8).gen() + CyclotomicField(8).gen() ** 7)
    assert MorphicSequence("0->0110, 1->1001") == MorphicSequence(T)
    # One sequence that is 1 just at the n = 2^j, and one that lacks a far one of those.
    powers = MorphicSequence("a->ab, b->bc, c->cc", {"a": 0, "b": 1, "c": 0})
    chain = {n: [n + 1, "c"] for n in range(1, 40)}
    images = {0: [0, 1], **chain, 40: ["c", "c"], "c": ["c", "c"]}
    fewer = MorphicSequence(images, lambda x: int(x not in (0, "c")), 0)
    assert powers != fewer
    assert powers.image("0->0, 1->11") != fewer.image("0->0, 1->11")


def test_a_method_that_needs_a_base_says_so():
    missing = [x for x in dir(DigitalSequence) if x[0] != "_" and x not in dir(F)]
    assert "merit_factor" in missing
    for name in missing:
        with pytest.raises(AttributeError, match=f"{name} needs a pattern .* a MorphicSequence$"):
            getattr(F, name)
    with pytest.raises(AttributeError, match=r"base 3, so call as_automatic_sequence\(\).kernel"):
        MorphicSequence("0->01, 1->0110").kernel()


def test_a_short_morphism_is_shown():
    assert repr(F) == "Morphic sequence {0->01, 1->0}: 0, 1, 0, 0, 1, 0, 1, 0, ..."
    assert "{a->ab, b->a} coded by {a->1 -1, b->}:" in repr(F.image("0->1 -1, 1->"))
    alike = [MorphicSequence(f"0->{'0' * n}1, 1->0") for n in (8, 9, 10)]
    assert len(set(map(repr, alike))) == 3
    assert "Morphic sequence with 2 letters: 1, 1," in repr(morphic_sequences.MetallicMean(99))


def test_variables_of_pari_reach_no_answer():
    pari("x = 2; y = 3")
    try:
        value = MorphicSequence("0->012, 1->2, 2->0", [1, W, 5]).centered().correlation(2)
    finally:
        pari("x = 'x; y = 'y")
    terms = MorphicSequence("0->012, 1->2, 2->0", [1, W, 5]).centered()
    assert complex(value) == pytest.approx(complex(terms.correlation_sum(2, 10**20)) / 1e20)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("images", ((1, 0), (0,))),
        ("images", ((0, 2), (0,))),
        ("words", ((0,), (7,))),
        ("polynomial", (-4, 0, 1)),
        ("box", ("-9", "9", "0", "0")),
        ("values", (("1",), ("2",))),
    ],
)
def test_a_damaged_pickle_names_its_field(field, value):
    kind, version, data = F.centered().__reduce__()[1]
    with pytest.raises(ValueError, match=f"its field '{field}'"):
        from_data(kind, version, {**data, field: value})
