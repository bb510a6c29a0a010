"""Automatic sequences to and from Sage's words, morphisms and automata, and as patterns."""

import pytest
from sage.combinat.finite_state_machine import Automaton, Transducer
from sage.rings.integer import Integer

from sage_patseq import AutomaticSequence, LimitError, PatternSequence, automatic_sequences, limits

from_morphism = AutomaticSequence.from_morphism
SEQUENCES = [PatternSequence(A) for A in ("10", "110", "011", "0010, 11")]
SEQUENCES += [PatternSequence("12, 2", 3), PatternSequence("1.11", 12), -PatternSequence("10")]
SEQUENCES += [
    getattr(automatic_sequences, name)() for name in ("PeriodDoubling", "Paperfolding", "BaumSweet")
]
SEQUENCES += [automatic_sequences.ThueMorse(k, order) for k, order in ((3, 3), (2, 5))]
SEQUENCES += [automatic_sequences.RudinShapiro(k, order) for k, order in ((3, 3), (2, 4))]


@pytest.mark.parametrize(
    ("s", "reason"),
    [
        (automatic_sequences.BaumSweet(), "value 0"),
        (automatic_sequences.ThueMorse(3), "zeta3.* not a sequence of signs"),
        (AutomaticSequence(-PatternSequence("1")), "starts with 1"),
        (automatic_sequences.Paperfolding(), "no power of 2 is a period"),
    ],
)
def test_not_pattern_sequences(s, reason):
    with pytest.raises(ValueError, match=reason):
        s.as_pattern_sequence()


@pytest.mark.parametrize("s", SEQUENCES, ids=range(14))
def test_bridges_to_sage(s):
    expected, k = s[:300], s.base()
    word = s.word()
    assert not word.is_finite()
    assert list(word[100:300]) == expected[100:]
    assert word[10**30] == s[10**30]
    assert {tuple(f) for f in word[:300].factor_set(3)} == set(
        zip(expected, expected[1:], expected[2:])
    )
    morphism, coding = s.morphism()
    assert morphism.is_uniform(k)
    assert [coding[letter] for letter in morphism.fixed_point(1)[:300]] == expected
    assert from_morphism(morphism, coding) == AutomaticSequence(s)
    for order, step in (("msd", -1), ("lsd", 1)):
        dfao = s.automaton(order)
        for n in range(0, 300, 7):
            assert dfao(Integer(n).digits(k, padto=n % 12)[::step]) == [expected[n]]
        assert AutomaticSequence.from_automaton(dfao, order=order) == AutomaticSequence(s)


def test_sage_automata():
    rows = [("start", "on", 1), ("on", "on", 0)]  # the powers of two, without leading zeros
    powers = Automaton(rows, initial_states=["start"], final_states=["on"])
    with pytest.raises(ValueError, match="'1' and '01'"):
        AutomaticSequence.from_automaton(powers)
    s = AutomaticSequence.from_automaton(powers, leading_zeros=False)
    assert [n for n in range(40) if s[n]] == [1, 2, 4, 8, 16, 32]
    with pytest.raises(ValueError, match="'start' has no transition on the digit 0"):
        AutomaticSequence.from_automaton(powers, outputs={"start": 0, "on": 1})
    guessing = Automaton([(0, 0, 1), (0, 1, 1)], initial_states=[0])
    with pytest.raises(ValueError, match="not deterministic"):
        AutomaticSequence.from_automaton(guessing)
    writer = Transducer([(0, 0, 0, 1), (0, 0, 1, 0)], initial_states=[0], final_states=[0])
    with pytest.raises(ValueError, match="final output"):
        AutomaticSequence.from_automaton(writer)
    assert AutomaticSequence.from_automaton(writer, outputs={0: 7})[:2] == [7, 7]


def test_limits():
    with limits(automaton_states=3), pytest.raises(LimitError, match="automaton_states"):
        PatternSequence("1011").automaton()
