"""No way of giving a coding silently gives another sequence than the one meant."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from sage.combinat.finite_state_machine import Automaton
from sage.combinat.words.morphism import WordMorphism
from sage.misc.cachefunc import cached_function
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField, NumberField, QuadraticField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR

from sage_patseq import AutomaticSequence, MorphicSequence, PatternSequence
from sage_patseq._automata.codings import lookup
from sage_patseq._automata.letters import meaning

from_morphism = AutomaticSequence.from_morphism
THUE_MORSE = AutomaticSequence(PatternSequence("1"))
TEXT = "0->01, 1->10"


def through_outputs(zero, one):
    rows = [(zero, zero, 0), (zero, one, 1), (one, one, 0), (one, zero, 1)]
    dfao = Automaton(rows, initial_states=[zero])
    return lambda coding: AutomaticSequence.from_automaton(dfao, outputs=coding)


WAYS = {
    "text": lambda coding: from_morphism(TEXT, coding),
    "WordMorphism": lambda coding: from_morphism(WordMorphism("0->01,1->10"), coding),
    "string states": through_outputs("0", "1"),
}
NUMBERS = {
    "integers": lambda coding: from_morphism({0: [0, 1], 1: [1, 0]}, coding),
    "both": lambda coding: from_morphism({Integer(0): "01", "1": "10"}, coding),
    "integer states": through_outputs(0, 1),
    "values": from_morphism(TEXT).map,
}
ON_STRINGS = [
    lambda x: 1 if x == "0" else -1,
    lambda x: 1 if x in "02" else -1,
    lambda x: 1 if x in {"0", "2"} else -1,
    lambda x: 1 if x == "0" else -int(x),
    lambda x: -1 // int(x) if x != "0" else 1,
    lambda x: {"0": 1}.get(x, -1),
    lambda x: 1 - 2 * "01".index(x),
    cache(lambda x: 1 if x == "0" else -1),
]
SIGNS = [
    lambda x: 1 if x == 0 else -1,
    lambda x: 1 if Integer(0) == x else -1,
    lambda x: -1 if x != 0 else 1,
    lambda x: -1 if x else 1,
    lambda x: (-1) ** x,
    lambda x: Integer(-1) ** x,
    lambda x: (-1) ** int(x),
    lambda x: 1 - 2 * x,
    lambda x: -1 if x > 0 else 1,
    lambda x: 1 if x in {0, 2} else -1,
    lambda x: 1 if x in (0, "0") else -1,
    lambda x: 1 if str(x) == "0" else -1,
    lambda x: 1 if x == 0 else -int(x),
    lambda x: {0: 1}.get(x, -1),
    lambda x: [1, -1][x],
    cache(lambda x: 1 if x == 0 else -1),
    cached_function(lambda x: 1 if x == 0 else -1),
    cache(lambda x: {0: 1}.get(x, -1)),
    {0: 1, 1: -1}.get,
    {0: 1, 1: -1},
    {"0": 1, "1": -1, "2": 7},
    {0: 1, "0": QQ(1), 1.0: -1},
    [1, -1],
    np.array([1, -1]),
    vector([1, -1]),
    "0->1, 1->-1",
    "0 ↦ +1; [1] ↦ [-1]",
    "0->2/2 1->i^2",
    WordMorphism({0: [1], 1: [-1]}),
]


@pytest.mark.parametrize("way", WAYS)
def test_every_coding_with_every_spelling_of_the_letters(way):
    for place, coding in enumerate(SIGNS + ON_STRINGS):
        assert WAYS[way](coding) == THUE_MORSE, place


@pytest.mark.parametrize("way", NUMBERS)
def test_every_coding_of_numbers(way):
    for place, coding in enumerate(SIGNS):
        assert NUMBERS[way](coding) == THUE_MORSE, place


@pytest.mark.parametrize("way", ["integers", "integer states", "values"])
def test_a_number_is_passed_once_and_as_itself(way):
    seen = []
    NUMBERS[way](lambda x: seen.append(x) or x)
    assert seen == [0, 1] and all(isinstance(x, int | Integer) for x in seen)
    with pytest.raises(TypeError, match="len"):
        NUMBERS[way](len)


@pytest.mark.parametrize("way", ["integers", "integer states", "values"])
def test_a_function_that_expects_strings_of_numbers_gets_a_warning(way):
    for coding in (lambda x: 1 if x == "0" else -1, cache(lambda x: {"0": 1}.get(x, -1))):
        with pytest.warns(UserWarning, match="expect strings such as '0', but it is given numbers"):
            assert NUMBERS[way](coding) == -1


@pytest.mark.filterwarnings("error")
def test_other_constant_functions_get_no_warning(rng):
    images, seen = {1: [1, 3], 3: [3, 1]}, []
    for coding in (
        lambda x: x % 2,
        lambda x: len(str(x)),
        lambda x: int(x in range(10**15)),
        lambda x: seen.append(x) or 1,
    ):
        assert from_morphism(images, coding) == 1
    assert seen == [1, 3, "1", "3"] and 2 not in seen
    for _ in range(40):
        from_morphism(images, lambda _: rng.choice([1, -1]))


def test_terms_and_outputs_are_numbers(tmp_path):
    from_morphism(TEXT).to_walnut(tmp_path / "T.txt")
    with pytest.raises(TypeError, match="len"):
        AutomaticSequence.from_walnut(tmp_path / "T.txt", len)
    with pytest.raises(TypeError, match="len"):
        AutomaticSequence.guess(THUE_MORSE[:64], coding=len)


def test_a_function_that_keeps_its_letters_gets_no_others():
    for make, letters in ((THUE_MORSE.map, [1, -1]), (WAYS["text"], ["0", "1"])):
        seen = {}
        assert make(lambda x, seen=seen: seen.setdefault(x, len(seen))) == from_morphism(TEXT)
        assert list(seen) == letters


def test_text_is_passed_only_as_a_string_or_an_integer():
    seen = []
    from_morphism(TEXT, lambda x: seen.append(x) or int(x))
    assert {(isinstance(x, str), int(x)) for x in seen} == {(s, x) for s in (0, 1) for x in (0, 1)}
    assert all(isinstance(x, str | Integer) for x in seen)


@pytest.mark.parametrize("zero", [0, "0"])
def test_a_memory_made_by_hand_may_be_used_twice(zero):
    known = {}

    def coding(x):
        if x not in known:
            known[x] = 1 if x == zero else -1
        return known[x]

    assert from_morphism(TEXT, coding) == from_morphism(TEXT, coding) == THUE_MORSE


def test_alphabets_of_letters_and_digits():
    def values(coding):
        return from_morphism("s->s0, 0->1s, 1->00", coding)[:3]

    assert values(lambda x: 1 if x in ("s", 0) else -1) == [1, 1, -1]
    assert values(lambda x: 5 if x == "s" else 1 - x) == [5, 1, 0]
    assert values(lambda x: int(x.isdigit())) == [0, 1, 1]
    assert values(lambda x: int(x in "s")) == [1, 0, 0]
    assert from_morphism({"s": ["s", 0], 0: [0, 0]}, lambda x: isinstance(x, str))[:2] == [1, 0]


def test_a_long_range_is_not_searched_to_its_end():
    s = from_morphism({0: [0, 1], 1: [1, 0]}, lambda x: -1 if x in range(1, 10**15) else 1)
    assert s == THUE_MORSE


def test_a_function_may_ignore_its_letter(rng):
    for _ in range(20):
        assert set(from_morphism(TEXT, lambda _: rng.choice([1, -1]))[:2]) <= {1, -1}
    signs = iter([1, -1])
    assert from_morphism(TEXT, lambda _: next(signs)) == THUE_MORSE


def test_0_and_its_string_can_be_two_letters():
    images = {0: [0, "0"], "0": ["0", 0]}
    assert from_morphism(images, {0: 1, "0": -1}) == THUE_MORSE
    assert from_morphism(images, lambda x: 1 if x == 0 else -1) == THUE_MORSE
    assert from_morphism(images, {0: -1, "0": 1}, start="0") == THUE_MORSE
    with pytest.raises(ValueError, match="no value for the letter '0'"):
        from_morphism(images, {0: 1})
    with pytest.warns(UserWarning, match="begins with '0', and not with the start 0"):
        from_morphism({0: ["0", "0"], "0": ["0", 0]}, start=0)


@pytest.mark.parametrize(
    ("coding", "error", "message"),
    [
        (lambda x: int(x * 2), ValueError, "11 for the letter '1' as a string, and 2 for"),
        (lambda x: int(x == 0 or x == "1"), ValueError, "as a string"),
        (lambda x: 1 if isinstance(x, str) else -1, ValueError, "as a string"),
        (lambda x: 0.5 if x == 0 else 1, TypeError, "0.5 is not an exact number"),
        (lambda x: 1 / x if x == 0 else 1, ZeroDivisionError, "zero"),
        (lambda x: 1 / x, ZeroDivisionError, "zero"),
        (lambda x: -1 if x == "0" else x, TypeError, "'1' is not an exact number"),
        ({0: 1, "0": -1, 1: 0}, ValueError, "two values: 1 for 0, and -1 for '0'"),
        ({0: 1}, ValueError, "no value for the letter '1'"),
        ("0->1, 1->-1, 0->2", ValueError, "two rules"),
        ("0->01, 1->10", ValueError, "'01' of '0' is not an integer"),
        ("0->1 0, 1->1", ValueError, "'1 0' of '0'"),
        ("0->0.5, 1->1", ValueError, "'0.5' of '0'"),
        ("0->exit(), 1->1", ValueError, "is not an integer"),
        ("1, -1", ValueError, "is not a coding"),
        (WordMorphism("0->1,1->-1"), ValueError, "each letter to one letter"),
        ({1, -1}, TypeError, "must be a dictionary or a function"),
    ],
)
def test_doubtful_codings_are_refused(coding, error, message):
    with pytest.raises(error, match=message):
        from_morphism(TEXT, coding)


def test_a_list_counts_from_0():
    assert from_morphism("1->10, 0->01", range(5, 7))[:2] == [6, 5]
    with pytest.raises(ValueError, match="counts from 0, gives no value for the letter '3'"):
        from_morphism("1->12, 2->21, 3->11", [1, -1, 0], start=1)


def test_values_in_text():
    s = from_morphism("a->ab, b->ca, c->dd, d->aa", "a->-1/2, b->-i, c->zeta3^-1, d->E(3)")
    i, w = CyclotomicField(4).gen(), CyclotomicField(3).gen()
    assert s == from_morphism(
        "a->ab, b->ca, c->dd, d->aa", dict(zip("abcd", [-QQ(1) / 2, -i, w**2, w]))
    )
    assert from_morphism("a->ab,b->ba", WordMorphism("a->1,b->0"))[:2] == [1, 0]


def test_keys_are_matched_by_value():
    z, w = CyclotomicField(12).gen(), CyclotomicField(3).gen()
    table = {w: 1, CyclotomicField(5).gen(): 2, QQbar(-1).sqrt(): 3, Fraction(1, 2): 4, -(z**6): 5}
    value = lookup(table, "the map", "value")
    assert [value(x) for x in (z**4, CyclotomicField(15).gen() ** 3, z**3, z**0 / 2, ZZ(1))] == [
        *range(1, 6)
    ]
    with pytest.raises(ValueError, match="no value for the value zeta12"):
        value(z)
    with pytest.raises(ValueError, match="two values"):
        lookup({w: 1, z**4: 2}, "the map", "value")(w)
    value = lookup("zeta3->1, -i->2, 1/2->3, -1->4", "the map", "value")
    assert [value(x) for x in (z**4, z**9, QQ(1) / 2, z**6)] == [1, 2, 3, 4]


def cube_root_word(radicand):
    return MorphicSequence("a->ab, b->a", {"a": AA(radicand).nth_root(3), "b": 0})


def spellings_of_the_cube_root_of_2():
    x = QQ["x"].gen()
    root = AA(2).nth_root(3)
    larger = MorphicSequence("a->ab, b->a", {"a": root, "b": QQbar.zeta(3)})
    return [
        root,
        QQbar(root),
        AA(4).nth_root(3) ** 2 / 2,
        NumberField(x**3 - 2, "c", embedding=RR(1.26)).gen(),
        NumberField(x**6 - 2, "c", embedding=AA(2).nth_root(6)).gen() ** 2,
        NumberField(4 * x**3 - 1, "c", embedding=root / 2).gen() * 2,
        cube_root_word(16)[0] / 2,
        larger[0],
    ]


def test_an_algebraic_key_is_matched_by_its_value():
    s, expected = cube_root_word(2), MorphicSequence("a->ab, b->a", {"a": 1, "b": 2})
    for key in spellings_of_the_cube_root_of_2():
        assert s.map({key: 1, 0: 2}) == expected
        assert s.image({key: [1], 0: [2]}) == expected
        assert s.image({s[0]: [key], 0: [0]}, {s[0]: 1, 0: 2}) == expected


def test_a_symbolic_radical_is_matched_by_its_value():
    ring = pytest.importorskip("sage.symbolic.ring").SR
    assert cube_root_word(2).map({ring(2) ** QQ((1, 3)): 1, 0: 2})[:3] == [1, 2, 1]


def test_an_algebraic_key_is_not_matched_by_how_it_prints():
    s, x = cube_root_word(2), QQ["x"].gen()
    conjugate = NumberField(x**3 - 2, "theta", embedding=QQbar(2).nth_root(3) * QQbar.zeta(3))
    abstract = NumberField(x**3 - 2, "theta")
    for key in (cube_root_word(3)[0], conjugate.gen(), abstract.gen(), "theta"):
        assert str(key) == str(s[0])
        for method in (s.map, s.image):
            with pytest.raises(ValueError, match=r"no value for the value theta \(about 1.2599"):
                method({key: 1, 0: 2})


def test_the_meanings_of_numbers_are_equal_exactly_if_the_numbers_are():
    root, tiny, z = AA(2).nth_root(3), QQ((1, 10**60)), CyclotomicField(5).gen()
    sqrt5 = [AA(5).sqrt(), 1 + 2 * (z + z**4), QuadraticField(5).gen()]
    classes = [
        spellings_of_the_cube_root_of_2(),
        [root + tiny, cube_root_word(2)[0] + tiny],
        [*sqrt5, CyclotomicField(15)(sqrt5[1])],
        [-sqrt5[0], -sqrt5[1], QuadraticField(5, embedding=-AA(5).sqrt()).gen()],
        [1 + tiny * x for x in sqrt5],
        [1 - tiny * x for x in sqrt5],  # a close conjugate
        [z, QQbar.zeta(5), CyclotomicField(10).gen() ** 2],
        [z**2, CyclotomicField(5, embedding=QQbar.zeta(5) ** 2).gen()],
        [2, "2", root**3, cube_root_word(2)[0] ** 3, NumberField(z.minpoly(), "a")(2)],
        [QQ((1, 2)), "1/2", Fraction(1, 2), root**3 / 4],
        [(0, root), (0, cube_root_word(2)[0])],
        [(0, cube_root_word(3)[0])],
    ]
    keys = [(i, meaning(x)) for i, members in enumerate(classes) for x in members]
    for i, first in keys:
        for j, second in keys:
            assert (first == second) == (i == j)
            assert i != j or hash(first) == hash(second)


def test_a_numeral_is_not_compared_with_each_member_of_a_huge_range():
    s = from_morphism("0->01, 1->10", lambda x: int(x in range(10**15) and x > 0))
    assert s[:4] == [0, 1, 1, 0]
