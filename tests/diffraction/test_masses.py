"""The masses of the parts, and noncorrelation, for morphic sequences."""

from itertools import combinations, product

import numpy as np
import pytest
from fixed_points import made, primitive_morphism
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from samples import random_automatic

from sage_patseq import (
    LimitError,
    MorphicSequence,
    PatternSequence,
    UndecidedError,
    limits,
    morphic_sequences,
)
from sage_patseq._diffraction.closure import correlated_shift
from sage_patseq._diffraction.joinings import Joinings

G, W = (AA(5).sqrt() - 1) / 2, CyclotomicField(3).gen()
ZECKENDORF, CUBE = "0->01, 1->3, 2->0, 3->32", AA(2).nth_root(3)


@pytest.mark.parametrize(
    ("rules", "values", "masses"),
    [
        ("0->01, 1->0", [1, -1], (1, 0, 0)),
        ("0->01, 1->02, 2->0", [1, 0, 0], (0.5436890127, 0, 0)),
        ("0->0001, 1->01", [1, -1], (1, 0, 0)),
        (ZECKENDORF, [1, -1, 1, -1], (0, 1, 0)),
        (ZECKENDORF, [1, 0, 0, 0], (G / 4, G / 4, 0)),
        (
            "0->03, 1->14, 2->25, 3->1, 4->2, 5->0",
            [1, 0, 0, 0, 0, 0],
            (0.0686704432, 0.1373408864, 0),
        ),
        ("0->31, 1->32, 2->3, 3->04, 4->05, 5->0", [1, 1, 1, -1, -1, -1], (1, 0, 0)),
    ],
)
def test_known_masses(rules, values, masses):
    f = MorphicSequence(rules, values, 0)
    found = f.spectral_masses()
    assert list(map(float, found)) == pytest.approx(list(map(float, masses)), abs=1e-10)
    assert sum(found) == f.correlation(0) and f.pure_point_mass() == found.pure_point
    assert all(x == y for x, y in zip(found, masses) if not isinstance(y, float))


def test_the_atoms_add_up_to_the_pure_point_mass():
    """
    The atoms and the mass come from unrelated methods. Each sequence also has a continuous part.
    """
    zeckendorf = MorphicSequence(ZECKENDORF, [2, W, 0, 1], 0)
    product = morphic_sequences.Fibonacci() + MorphicSequence.from_patterns("101")
    for f in zeckendorf, product, MorphicSequence.from_patterns("2", "pell").map(lambda x: x + 2):
        masses = f.spectral_masses()
        found = f._given.proposed_atoms(20_000).masses.sum()
        assert masses.singular_continuous > 0.1
        assert found == pytest.approx(float(masses.pure_point), rel=0.002)


def test_an_orthogonal_sum_has_the_masses_of_its_terms():
    f, signs = morphic_sequences.Fibonacci(), morphic_sequences.FibonacciThueMorse()
    assert (3 * f + W * signs).spectral_masses() == (9, 1, 0)
    assert (f * signs).spectral_type() == "singular continuous"


def test_the_masses_belong_to_the_sequence():
    f = MorphicSequence(ZECKENDORF, [1, 0, 0, 0], 0)
    padded = MorphicSequence("0->041, 1->3, 2->04, 3->432, 4->", start=0)
    same = [f.subsequence(1, 20), padded.image({0: [1], 1: [0], 2: [0], 3: [0], 4: []})]
    assert all(g.spectral_masses() == f.spectral_masses() for g in same)


def test_overlaps_and_automata_agree(rng):
    """The overlaps must decide the pure point mass, and never call Lebesgue mass singular."""
    lebesgue = PatternSequence("11") + PatternSequence("1") / 2 + 1
    sequences = [
        random_automatic(rng, k, n, q) for k, n, q in [(2, 3, 1), (2, 4, 3), (3, 3, 4)] * 5
    ]
    sequences += [PatternSequence(A) for A in ("1", "11", "110", "111", "101, 111")] + [lebesgue]
    outcomes = []
    for s in sequences:
        try:
            found = s._engines.substitution.diffraction._pisot_masses
        except UndecidedError as error:  # the automaton has several closed classes
            assert "not uniformly recurrent" in str(error)
            continue
        if found:
            masses = s.spectral_masses()
            assert (found.pure_point, found.undecided) == (masses[0], masses[2]), s.morphism()
            outcomes.append(tuple(map(bool, masses)))
    assert len(outcomes) > 12 and len(set(outcomes)) >= 4


def test_a_shifted_joining_is_a_mixture():
    """The pairs of labels in a long prefix have the frequencies that the mixture predicts."""
    f = MorphicSequence(ZECKENDORF, start=0)
    joinings = Joinings(f._given.diffraction.pisot, 1)
    mixture = joinings.shifted(0, joinings.frame.length_of([0]))
    labels, shift = f._given.labels(0, 400_000), 610
    assert len(mixture) > 1 and sum(mixture.values()) == 1
    for pair in product(range(4), repeat=2):
        expected = sum(x * joinings.law(number).get(pair, 0) for number, x in mixture.items())
        seen = np.mean((labels[:-shift] == pair[0]) & (labels[shift:] == pair[1]))
        assert float(expected) == pytest.approx(seen, abs=0.005)


def test_a_finite_group_gives_the_pure_point_mass():
    f = MorphicSequence("0->0012, 1->13, 2->32, 3->201", [0, 1, W, 3], 0)
    half = QQ("1/2")
    assert repr(f.eigenvalues()) == "(1/2)*Z" and not f.atom(half).contains_zero()
    assert (f.atom(0) + f.atom(half)).overlaps(f.atom(0).parent()(AA(f.pure_point_mass())))
    with pytest.raises(UndecidedError, match=r"not of Pisot type; the pure point mass is .*, and"):
        f.spectral_type()
    assert MorphicSequence("0->201, 1->2, 2->01", start=0).spectral_masses() == (QQ("5/3"), 0, 0)


def test_what_is_not_decided_is_said():
    # The lengths have the roots 4 and 2, and so all dyadic rationals are eigenvalues.
    f = MorphicSequence("0->0001, 1->0111").image({0: [0], 1: [1, 1]})
    assert repr(f.eigenvalues()) == "Z[1/2]"
    with pytest.raises(UndecidedError, match=r"infinitely many .*; eigenvalues\(\), atom\(t\) and"):
        f.pure_point_mass()
    atoms = f.atoms(2)
    assert float(atoms.remainder + sum(x for _, x in atoms)) == pytest.approx(
        float(f.correlation(0))
    )
    # No automaton has these values, and the overlaps leave the Lebesgue mass open.
    mixed = MorphicSequence(PatternSequence("11") + PatternSequence("1") + 2) * CUBE
    with pytest.raises(
        UndecidedError, match=r"not decided whether a continuous mass of about 1.5874 is"
    ):
        mixed.spectral_masses()


def test_noncorrelation_is_proved_without_an_automaton():
    f = MorphicSequence(PatternSequence("11")) * CUBE
    with limits(shift_search=2):
        assert f.is_noncorrelated() and f.first_correlated_shift() is None
    assert f.spectral_masses() == (0, 0, CUBE**2)
    late = PatternSequence("11, 111, 1001, 1111, 10010, 10011, 11100, 11101")
    with limits(shift_search=2):
        assert (MorphicSequence(late) * CUBE).first_correlated_shift() == 6


def test_a_late_correlation_is_found_past_the_limit_of_the_search():
    spaced = morphic_sequences.Fibonacci().image({1: [1] + [0] * 99, -1: [-1] + [0] * 99})
    with limits(shift_search=10):
        assert spaced.is_noncorrelated(certificate=True) == (False, 100)
        chacon = morphic_sequences.Chacon().image({1: [1] + [0] * 99, -1: [-1] + [0] * 99})
        with pytest.raises(LimitError, match="shift_search"):
            chacon.is_noncorrelated()


def test_the_closure_agrees_with_the_tables():
    words = ["1", "10", "11", "101", "110", "111"]
    verdicts = []
    for patterns in [*combinations(words, 1), *combinations(words, 2)]:
        a = PatternSequence(patterns)
        if pisot := a._engines.substitution.diffraction.pisot:
            shift = correlated_shift(pisot, a.correlation)
            assert a.is_noncorrelated() if shift is None else a.correlation(shift)
            verdicts.append(shift is None)
    assert 3 < sum(verdicts) < len(verdicts)


def test_the_closure_for_an_irrational_growth(rng):
    """The closure works for any linear function of the frequencies of the pairs at a distance."""
    f, signs = morphic_sequences.Fibonacci(), morphic_sequences.FibonacciThueMorse()
    both = 2 * f + signs
    left, right = (both.map({3: 1, 1: x, -1: -x, -3: -1}) for x in (1, -1))
    assert (
        correlated_shift(both._given.diffraction.pisot, lambda m: left.correlation(m, right))
        is None
    )
    # A rare factor comes back only after a long way, and so the closure has to go deep.
    for width in 5, 14:
        rare = f.block_code(lambda *x, w=width: int(list(x) == f[3 : 3 + w]), width)
        shift = correlated_shift(rare._given.diffraction.pisot, rare.correlation)
        assert shift >= width / 2 and rare.correlation(shift)


def test_seeded_masses_are_consistent(rng):
    decided = 0
    for size in [2, 3, 3, 4] * 4:
        images = primitive_morphism(rng, size)
        f = made(images, [[rng.choice([0, 1, -1])] for _ in images])
        try:
            masses = f.spectral_masses()
        except UndecidedError as error:
            assert "not of Pisot type" in str(error)
            continue
        decided += 1
        assert min(masses) >= 0 and sum(masses) == f.correlation(0) and masses[0] >= f.mean() ** 2
    assert decided > 5


def test_the_overlaps_are_those_of_a_short_loop_and_have_a_limit():
    """Deriving on frequent labels gives this sequence a loop with images of 80000 letters."""
    rules = "0->3, 1->2, 2->013, 3->1212"
    with limits(closure_size=10**4), pytest.raises(LimitError, match="subdividing the overlaps"):
        MorphicSequence(rules, start=0).pure_point_mass()
    assert MorphicSequence(rules, start=0).spectral_type() == "pure point"
