"""Fourier coefficients, atoms, and the pictures of measures."""

from fractions import Fraction
from itertools import product

import numpy as np
import oracles
import pytest
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    MorphicSequence,
    NoLimitError,
    PatternSequence,
    WeightedPatternSequence,
    automatic_sequences,
    limits,
)

M = AutomaticSequence.from_morphism
T, R, P = PatternSequence("1"), PatternSequence("11"), automatic_sequences.PeriodDoubling()
ZETA = CyclotomicField(3).gen()
THIRDS = M("0->01, 1->20, 2->12", [1, ZETA, ZETA**2])  # e(n/3)


def grid(size):
    return [QQ((i, size)) for i in range(size)]


def test_period_doubling_and_paperfolding():
    folding = automatic_sequences.Paperfolding()
    assert (P.atom(0), folding.atom(0), folding.atom(QQ("1/2"))) == (QQ("1/9"), 0, 0)
    for j in range(1, 8):
        for t in (QQ((1, 2**j)), QQ((-5, 2**j)), 3 + QQ((11, 2**j))):
            assert P.atom(t) == QQ(4) ** (2 - j) / 9
            assert j < 2 or folding.atom(t) == QQ(4) ** (1 - j)
            assert P.atom(t).parent() is QQ


@pytest.mark.parametrize(
    ("images", "values", "points"),
    [
        ("0->01, 1->20, 2->12", [1, 5, ZETA], 6),
        ("0->010, 1->102, 2->201", [1, 2, 4], 18),
        ("0->01, 1->23, 2->12, 3->04, 4->20", [1, 2, 3, 4, 0], 12),
        ("0->012201, 1->120010, 2->001122", [0, 1, 3], 12),
    ],
)
def test_coefficients_against_long_sums(images, values, points):
    s = M(images, values)
    rules = {int(rule[0]): list(map(int, rule[3:])) for rule in images.split(", ")}
    terms = np.array(list(map(complex, values)))[oracles.fixed_point(rules, 0, 100000)]
    sums = np.fft.fft(terms[: len(terms) // points * points].reshape(-1, points).mean(axis=0))
    for t, direct in zip(grid(points), sums / points):
        assert complex(s.fourier_coefficient(t)) == pytest.approx(direct, abs=0.02)
        assert complex(s.atom(-t)) == pytest.approx(abs(complex(s.fourier_coefficient(t))) ** 2)
    assert s.fourier_coefficient(0) == s.mean()


@pytest.mark.parametrize(("k", "height", "period"), [(2, 3, 1), (2, 3, 2), (3, 2, 1), (4, 3, 2)])
def test_coefficients_against_the_means_of_products(k, height, period, rng):
    def outcome(method, *arguments):
        try:
            return CyclotomicField(6)(method(*arguments))
        except NoLimitError:
            return None

    for drift in range(2):
        letters = list(product(range(height), range(period), range(2)))
        images = {
            letters.index((label, phase, free)) + 1: [
                letters.index((x % height, (phase + 1) % period, rng.randrange(2))) + 1
                for x in range(
                    k * label + drift * (phase == 0), k * label + drift * (phase == 0) + k
                )
            ]
            for label, phase, free in letters
        }
        images[0] = [0, *(images[1][1:])]
        values = [0, *(label * (1 + free * drift) for label, _, free in letters)]
        s = M(images, values, start=0)
        rotation = {i: [(k * i + d) % 6 for d in range(k)] for i in range(6)}
        for j in (1, 2, 3):
            wave = M(rotation, [CyclotomicField(6).gen() ** (-i * j) for i in range(6)], start=0)
            assert outcome(s.fourier_coefficient, QQ((j, 6))) == outcome((s * wave).mean)


def test_atoms_give_gamma_of_a_periodic_sequence():
    values = [1, ZETA, 0, 2, 1 - ZETA, 3]
    s = M({i: [2 * i % 6, (2 * i + 1) % 6] for i in range(6)}, values)
    root = CyclotomicField(6).gen()
    for m in range(6):
        assert sum(s.atom(t) * root ** (6 * m * t) for t in grid(6)) == s.correlation(m)
    assert (THIRDS.atom(Fraction(-1, 3)), THIRDS.atom(Fraction(1, 3))) == (1, 0)


@pytest.mark.parametrize(
    ("make", "depth", "rest"),
    [
        (lambda: T + 2 * R + 3 * P, 5, "1/4"),
        (lambda: M("0->012, 1->123, 2->230, 3->301", [1, 0, 0, 0]), 1, "0"),
        (lambda: M("0->010, 1->102, 2->201", [0, 1, 0]), 2, "1/10"),
        (lambda: THIRDS * P + T, 2, "2/9"),
    ],
)
def test_atoms_add_up_towards_the_pure_point_mass(make, depth, rest):
    s = make()
    sizes = (s.height() * s.base() ** j for j in range(depth + 1))
    gaps = [s.spectral_masses().pure_point - QQ(sum(map(s.atom, grid(n)))) for n in sizes]
    assert gaps == sorted(gaps, reverse=True)
    assert 0 <= gaps[-1] <= QQ(rest)


def test_periodic_pattern_sequences_agree_with_their_automata(rng):
    sequences = [-PatternSequence("1, 10", 3).invariant_decomposition()[1], PatternSequence("1", 3)]
    for k, order, length in ((2, 2, 4), (3, 4, 2), (4, 3, 2)):
        weights = {word: rng.randrange(order) for word in oracles.words(k, length)}
        sequences.append(WeightedPatternSequence(weights, k, order).invariant_decomposition()[1])
    sequences.append(sequences[-1] * WeightedPatternSequence({"1": 1, "2": 2}, 4, 3))
    for a in sequences:
        s, points = AutomaticSequence(a), grid(24)
        assert list(map(a.fourier_coefficient, points)) == list(map(s.fourier_coefficient, points))
        assert sum(map(a.atom, points)) == 1
        assert list(map(a.atom, points[:9])) == list(map(s.atom, points[:9]))
    assert T.fourier_coefficient(QQ((1, 2**100))) == R.atom(0) == 0
    long = PatternSequence("1" * 39 + "0").invariant_decomposition()[1]
    assert long.fourier_coefficient(0) == AutomaticSequence(long).mean()


def test_atoms_without_coefficients():
    signs = M("s->su, u->ab, a->aa, b->bb", {"s": 1, "u": 1, "a": 1, "b": -1})
    length = M("s->sa, a->bb, b->aa", {"s": 1, "a": 1, "b": -1})
    late = M("s->su, u->21, 0->01, 1->20, 2->12", dict(zip("su012", (0, 0, 1, ZETA, ZETA**2))))
    for s, t in ((signs * P, QQ("1/2")), (length * P, QQ("1/2")), (late, QQ("1/3"))):
        assert s.atom(-t) == (QQ("4/9") if t == QQ("1/2") else 1)
        with pytest.raises(NoLimitError, match=f"Fourier coefficient at {t} does not exist"):
            s.fourier_coefficient(t)
        assert s.fourier_coefficient(QQ("1/5")) == 0


def test_coefficients_without_a_measure():
    signs = M("s->su, u->ab, a->aa, b->bb", {"s": 1, "u": 1, "a": 1, "b": 0})
    s = THIRDS + signs * T
    assert s.fourier_coefficient(QQ("1/3")) == 1
    with pytest.raises(NoLimitError, match="no spectral measure"):
        s.atom(0)
    assert (signs * THIRDS).height() == 3
    with pytest.raises(NoLimitError, match="are 0 over some long stretches and 1 over"):
        (signs * THIRDS).fourier_coefficient(QQ("1/3"))


def test_bad_points():
    for s in (P, T):
        for t in (0.5, "1/2", None, True, ZETA):
            with pytest.raises(TypeError, match="the point t must be a rational number"):
                s.atom(t)
    assert P.atom(np.int64(4)) == P.atom(0)
    assert P.atom(QQ((1, 10**100 + 1))) == 0
    for j, limit in ((12, "field_degree"), (5000, "table_size")):
        with pytest.raises(LimitError, match=limit):
            P.fourier_coefficient(QQ((1, 2**j)))


def points(primitive):
    return np.array(list(primitive)).T


def test_pictures_of_mixed_measures():
    picture = (2 * THIRDS + T + R).plot_spectrum(1024)
    t, mass = points(picture[0])
    assert (np.diff(mass) > -1e-12).all()
    for m, gamma in enumerate((2, -1 / 3, -1 / 3, 1 / 3)):
        assert (np.diff(mass) * np.exp(2j * np.pi * m * t[1:])).sum() == pytest.approx(
            gamma, abs=0.02
        )
    assert points(picture[3]).ravel() == pytest.approx([2 / 3, 4])
    flat = (R + P).plot_spectrum(256, color="red", title="T")
    assert points(flat[0])[1] == pytest.approx(1)
    assert dict(flat[3])[0.25] == pytest.approx(1 / 9)
    legend = P.plot_spectrum(4)[1].options()["legend_label"]
    assert legend == "atoms (those drawn carry 78% of the pure point mass)"


@pytest.mark.parametrize(
    ("morphism", "values", "atom", "total"),
    [
        ("0->01, 1->0", [1, 0], (3 - 5**0.5) / 2, (5**0.5 - 1) / 2),
        ("0->01, 1->0", [ZETA, 0], (3 - 5**0.5) / 2, (5**0.5 - 1) / 2),
        ("0->0010, 1->1", [0, 1], 1 / 9, 1 / 3),
    ],
)
def test_the_picture_of_a_morphic_measure_has_the_whole_atom_at_0(morphism, values, atom, total):
    """The atom is the square of the density of the terms that are not 0."""
    with limits(recurrence_order=1):  # with no eigenvalues, the whole measure is one curve
        t, mass = points(MorphicSequence(morphism, values).plot_spectrum(1024)[0])
    assert np.interp([0.002, 0.998, 1], t, mass) == pytest.approx([atom, total, total], abs=0.002)
    assert (np.diff(mass) >= 0).all()


def test_a_peak_at_0_is_not_taken_for_an_atom():
    """The terms rarely change sign, but their mean is 0."""
    s = MorphicSequence({0: [0] * 40 + [2], 1: [1] * 40 + [3], 2: [1], 3: [0]}, [1, -1, 1, -1])
    t, mass = points(s.plot_spectrum(16)[0])
    assert mass[t == 0].max() == 0 and np.interp(0.5, t, mass) == pytest.approx(1 / 2)


def test_a_measure_is_drawn_though_the_search_for_a_base_is_refused():
    s = MorphicSequence("0->01, 1->0110")
    with limits(automaton_states=5, fourier_steps=1):
        assert points(s.plot_spectrum(16)[0])[1][-1] == pytest.approx(1 / 2)


def test_pictures_of_complex_sequences_lean_the_right_way():
    i = CyclotomicField(4).gen()
    t, density = points((R + i * R.subsequence(1, 1)).plot_spectrum(1024)[0])
    assert density == pytest.approx(2 + 2 * np.sin(2 * np.pi * t), abs=0.02)
    a = WeightedPatternSequence({"1": 1}, 2, 3)
    for s in (a, AutomaticSequence(a)):
        t, mass = points(s.plot_spectrum(512)[0])
        first = (np.diff(mass) * np.exp(2j * np.pi * t[1:])).sum()
        assert first == pytest.approx(complex(a.correlation(1)), abs=0.02)
    thirds = WeightedPatternSequence({"1": 1, "2": 2}, 4, 3)
    assert points(thirds.plot_spectrum()[2]).ravel() == pytest.approx([2 / 3, 1])
    assert not points(automatic_sequences.BaumSweet().plot_spectrum()[0])[1].any()
