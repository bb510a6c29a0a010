"""Logarithmic means of step functions of the leading digits, compared with their integrals."""

from fractions import Fraction
from itertools import pairwise

import pytest
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall, RealBallField

from sage_patseq import AutomaticSequence, LimitError, limits
from sage_patseq._correlation.automaton import logarithmic

BALLS = RealBallField(400)


def sequence(k, start, step, value):
    letters, images = [start], {}
    for number, letter in enumerate(letters):
        targets = [step(letter, digit) for digit in range(k)]
        letters += [target for target in dict.fromkeys(targets) if target not in letters]
        images[number] = [letters.index(target) for target in targets]
    return AutomaticSequence.from_morphism(images, [*map(value, letters)], start=0)


def staircase(k, jumps, values):
    """
    Return the sequence whose function F of the leading digits takes ``values`` between ``jumps``.

    A state holds the number of jumps to the left of the interval of the digits read so far, and the
    relative positions of the jumps inside that interval.
    """

    def step(state, digit):
        if state is None and not digit:
            return None
        passed, ahead = state or (0, [Fraction(x) / k for x in jumps])
        moved = [k * x - digit for x in ahead]
        return passed + sum(x <= 0 for x in moved), tuple(x for x in moved if 0 < x < 1)

    return sequence(k, None, step, lambda state: values[state[0]] if state else 0)


def parity(k, length, value):
    """
    Return a sequence that depends on the first digit of n and the parity of its first ``length``
    bits.
    """
    bits = k.bit_length() - 1

    def step(state, digit):
        first, read, odd = state
        for bit in format(digit, f"0{bits}b"):
            if read < length and (read or bit == "1"):
                read, odd = read + 1, odd ^ int(bit)
        return first or digit, read, odd

    return sequence(k, (0, 0, 0), step, lambda state: value(state[0], state[2]))


def is_zero(s):
    correlation = s._engines.automaton.cross_correlation((s**0)._engines.automaton, True)
    return correlation.vanishes(correlation.recurrence.origin)


@pytest.mark.parametrize(
    ("k", "jumps", "values", "mean"),
    [
        (4, ["4/3", "8/3"], [0, 1, 0], "1/2"),
        (4, ["8/7", "16/7"], [0, 3, 0], "3/2"),
        (2, ["6/5", "7/5", "3/2", "7/4"], [0, 1, 0, -1, 0], "0"),
        (2, ["4/3", "16/9"], [6, 4, 5], "5"),
        (6, ["2", "3"], [1, 0, -1], "0"),
        (36, ["7/5", "42/5"], [0, 1, 0], "1/2"),
        (2, ["4/3"], [1, 0], None),
        (3, ["11/10", "2", "20/7"], [1, -2, 0, 5], None),
    ],
)
def test_jumps_at_any_rationals(k, jumps, values, mean):
    s = staircase(k, jumps, values)
    ends = [BALLS(QQ(x)).log(k) for x in (1, *jumps, k)]
    integral = sum(value * (high - low) for value, (low, high) in zip(values, pairwise(ends)))
    found = s.mean(logarithmic=True, prec=300)
    assert integral.overlaps(BALLS(found))
    if mean is None:
        assert found.rad() < 2.0**-290
    else:
        assert (found.parent(), found) == (QQ, QQ(mean))
    assert is_zero(s) == (mean == "0")


def test_cyclotomic_steps():
    zeta = CyclotomicField(5).gen()
    assert staircase(4, ["4/3", "8/3"], [1, zeta, 1]).mean(True) == (1 + zeta) / 2
    ball = staircase(2, ["4/3"], [zeta, 0]).mean(True)
    assert ball.overlaps(ball.parent()(zeta) * BALLS(QQ("4/3")).log(2))


def test_a_cycle_with_two_values_on_one_side_is_no_step():
    s = AutomaticSequence.from_morphism(
        "s->spoo, p->ioqo, q->oopo, i->iiii, o->oooo", dict.fromkeys("spqo", 0) | {"i": 1}, "s"
    )
    prefixes = [4 * (16**j * 5 - 2) // 3 for j in range(20)]
    series = sum((1 + BALLS(1) / c).log(4) for c in prefixes)
    assert s.mean(True).overlaps(series)


def test_many_jumps_against_their_sum():
    logs = (BALLS(QQ((c + 1, c))).log(2) for c in range(2**10, 2**11) if bin(c).count("1") % 2)
    assert parity(2, 11, lambda _, odd: odd).mean(True, 200).overlaps(sum(logs))


@pytest.mark.parametrize("length", [25, 60])
def test_a_prime_decides_where_jumps_are_too_many_and_the_ball_holds_zero(length):
    s = parity(2, length, lambda _, odd: 1 - 2 * odd)
    assert s.mean(True, 200).contains_zero()
    assert not is_zero(s)


def test_no_prime_is_a_witness_when_the_jumps_cancel(monkeypatch):
    monkeypatch.setattr(logarithmic, "_FEW_BLOCKS", 0)
    s = parity(4, 11, lambda first, odd: odd if first == 1 else -odd)
    assert (s.mean(True).parent(), s.mean(True)) == (QQ, 0)
    with limits(table_size=1000):
        assert isinstance(s.mean(True), RealBall)
        with pytest.raises(LimitError, match="blocks of leading digits"):
            is_zero(s)
