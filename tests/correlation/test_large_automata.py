"""
Correlations of automata with many states, compared with block frequencies, tables and closed forms.
"""

from pathlib import Path

import oracles
import pytest
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, load, loads
from sage.rings.integer import Integer
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    NoLimitError,
    PatternSequence,
    automatic_sequences,
    limits,
    pattern_sequences,
    saturated_sequence,
)
from sage_patseq._correlation.automaton import quotient

from_morphism = AutomaticSequence.from_morphism
ZETA = CyclotomicField(3).gen()
THUE_MORSE, RUDIN_SHAPIRO = automatic_sequences.ThueMorse(), automatic_sequences.RudinShapiro()


def primitive_images(rng, k, letters):
    images = {a: [rng.randrange(letters) for _ in range(k)] for a in range(letters)}
    for a in images:
        images[a][rng.randrange(1, k) if a == 0 else rng.randrange(k)] = (a + 1) % letters
    images[0][0] = 0
    return images


def random_automaton(rng, k, letters, values=(1, -1)):
    images = primitive_images(rng, k, letters)
    return from_morphism(images, [rng.choice(values) for _ in images], start=0)


def multiples(modulus):
    images = {i: [2 * i % modulus, (2 * i + 1) % modulus] for i in range(modulus)}
    return from_morphism(images, [1] + [0] * (modulus - 1), start=0)


def block_frequencies(images, length):
    """The Perron vector of the morphism that is induced on the factors of this length."""
    k, blocks, entries = len(images[0]), [tuple(oracles.fixed_point(images, 0, length))], {}
    for i, block in enumerate(blocks):
        image = [letter for old in block for letter in images[old]]
        for factor in (tuple(image[start : start + length]) for start in range(k)):
            blocks += [factor] * (factor not in blocks)
            entries[i, blocks.index(factor)] = entries.get((i, blocks.index(factor)), 0) + 1
    (perron,) = (matrix(QQ, len(blocks), entries, sparse=False) - k).left_kernel().basis()
    return list(zip(blocks, perron / sum(perron)))


def evaluate(representation, m):
    left, mu, right = representation
    for digit in Integer(m).digits(len(mu)):
        left *= mu[digit]
    return left * right


@pytest.mark.parametrize(("k", "letters", "values"), [(2, 12, (1, -1, 0)), (3, 7, (ZETA, 2, 0))])
def test_against_the_frequencies_of_blocks(k, letters, values, rng):
    images = primitive_images(rng, k, letters)
    x, y = ([rng.choice(values) for _ in images] for _ in range(2))
    s, t = from_morphism(images, x, start=0), from_morphism(images, y, start=0)
    blocks = block_frequencies(images, 4)
    assert s.mean() == sum(f * x[block[0]] for block, f in blocks)
    for m in range(4):
        assert s.correlation(m, t) == sum(f * x[b[0]] * y[b[m]].conjugate() for b, f in blocks)


def correlation_of(s, t):
    return s._engines.automaton.cross_correlation(t._engines.automaton, False)


def test_a_mean_needs_no_pairs(rng):
    s = random_automaton(rng, 2, 300)
    correlation = correlation_of(s, s**0)
    assert float(correlation.value_at(0)) == pytest.approx(sum(s[: 2**17]) / 2**17, abs=0.03)
    assert "root" not in vars(correlation.recurrence)


def test_frequencies_as_small_as_a_long_run():
    images = {i: [0, min(i + 1, 200)] for i in range(201)}
    assert from_morphism(images, [0] * 200 + [1], start=0).mean() == QQ(2) ** -200


@pytest.mark.parametrize(("k", "values"), [(2, (1, -1)), (3, (ZETA, QQ("1000/7"), 0))])
def test_going_backwards_agrees_with_going_forwards(k, values, rng):
    s, t = random_automaton(rng, k, 13, values), random_automaton(rng, k, 3, values)
    for correlation in (correlation_of(s, s), correlation_of(s, t)):
        for m in (2, k**9, k**9 - 1, 10**18 + 7, 10**40 + 1):
            assert correlation.value_at(m) == correlation.value(correlation.recurrence.at(m))


def test_going_backwards_keeps_the_cyclic_classes_apart(rng):
    images = {a: [(a + 1) % 3 + 3 * rng.randrange(1, 6) for _ in "01"] for a in range(3, 18)}
    images |= {0: [0, 3]}
    s = from_morphism(images, {a: rng.randint(-3, 3) for a in images}, start=0)
    correlation = correlation_of(s, s)
    for m in (100, 200, 400):
        forwards = correlation.means(correlation.recurrence.at(m))
        assert len(set(forwards)) == 3
        assert correlation.means_at(m) == forwards


def test_the_limits_bound_what_is_built(rng):
    with limits(matrix_dimension=1):
        assert multiples(5001).correlation(5001 * 10**9) == QQ((1, 5001))
    s = random_automaton(rng, 2, 100)
    with limits(matrix_dimension=2), pytest.raises(LimitError, match="dense system"):
        s.mean()
    with limits(closure_size=5000), pytest.raises(LimitError, match="pairs of states"):
        s.correlation(1)
    with limits(matrix_dimension=30), pytest.raises(LimitError, match="representation"):
        random_automaton(rng, 2, 10).correlation_representation()


def test_a_late_first_shift_among_long_frequencies(rng):
    images = primitive_images(rng, 2, 30)
    s = from_morphism(images, [rng.choice([1, 2]) for _ in images], start=0)
    eighths = from_morphism({i: [2 * i % 8, (2 * i + 1) % 8] for i in range(8)}, [1] + [0] * 7, 0)
    assert (s * eighths).is_noncorrelated(certificate=True) == (False, 8)
    assert multiples(37).first_correlated_shift() == 37


@pytest.mark.parametrize(
    "make",
    [
        lambda: AutomaticSequence(saturated_sequence(2, 8) * PatternSequence("0110101, 1101")),
        lambda: AutomaticSequence(pattern_sequences.Unsaturated()),
        lambda: AutomaticSequence(pattern_sequences.CorrelatedInvariantPart()),
        lambda: RUDIN_SHAPIRO.subsequence(7, 2),
        lambda: automatic_sequences.RudinShapiro(3).subsequence(2, 1),
    ],
    ids=["length 8", "unsaturated", "length 18", "progression", "cube roots"],
)
def test_certificates_on_the_quotient(make):
    verdict, proof = make().is_noncorrelated(certificate=True, algorithm="quotient")
    assert (verdict, proof.algorithm) == (True, "quotient")
    assert loads(dumps(proof)).verify()
    if proof.bases:
        proof.bases[0] = proof.bases[0][1:]
    else:
        proof.sequence += 1
    assert not proof.verify()


@pytest.mark.parametrize(
    "path",
    sorted(Path(__file__).with_name("released_certificates").iterdir()),
    ids=lambda p: p.stem,
)
def test_certificates_of_the_first_release_verify(path):
    proof = load(str(path))
    assert proof.verify()
    assert proof == proof.sequence.is_noncorrelated(True, "closure")[1]


@pytest.mark.parametrize("most_terms", [0, 100], ids=["by rotation", "linear"])
def test_either_quotient_keeps_every_coefficient(most_terms, monkeypatch):
    monkeypatch.setattr(quotient, "_MOST_TERMS", most_terms)
    cubic = automatic_sequences.ThueMorse(2, 3)
    for s, t in (
        (THUE_MORSE.subsequence(11, 1), RUDIN_SHAPIRO * multiples(3)),
        (cubic.subsequence(3), cubic * THUE_MORSE),
        (automatic_sequences.BaumSweet(), THUE_MORSE),
    ):
        for correlation in (correlation_of(s, s * 1), correlation_of(s, t)):
            for m in (0, 1, 2, 3, 45):
                assert correlation.value(correlation.quotient.at(m)) == correlation.value_at(m)


def test_ten_states_of_dimension_163():
    images = [[0, 1], [0, 2], [3, 4], [1, 5], [6, 7], [7, 0], [3, 8], [8, 9], [7, 3], [5, 6]]
    s = from_morphism(dict(enumerate(images)), [1, -1, 1, -1, 1, -1, 1, -1, -1, -1])
    left, mu, right = found = s.correlation_representation()
    assert len(left) == 163
    assert mu[0] * right == right
    assert all(evaluate(found, m) == s.correlation(m) for m in (0, 1, 2, 3, 12345))


def test_the_multiples_of_41():
    found = multiples(41).correlation_representation()
    assert len(found[0]) == 41
    assert [m for m in range(130) if evaluate(found, m) == QQ("1/41")] == [0, 41, 82, 123]


@pytest.mark.parametrize(
    "values", [(1, -1, QQ("1/3")), (ZETA, 1, 0)], ids=["rational", "cyclotomic"]
)
def test_both_bases_give_one_minimal_representation(values, rng, monkeypatch):
    s = from_morphism("a->ab, b->ca, c->bc", dict(zip("abc", values)))
    kernel = s.correlation_representation(other=THUE_MORSE * s)
    monkeypatch.setattr("sage_patseq._correlation.minimal._SMALL", 0)
    echelon = s.correlation_representation(other=THUE_MORSE * s)
    assert len(kernel[0]) == len(echelon[0])
    kernel, echelon = s.correlation_representation(), (s * 1).correlation_representation()
    hankel = matrix([s.correlations(256)[j :: 2**i][:16] for i in range(5) for j in range(2**i)])
    assert len(echelon[0]) == hankel.rank()
    assert [evaluate(echelon, m) for m in range(8)] == s.correlations(8)


def test_a_representation_names_the_first_missing_coefficient():
    # After the leading digit 1 the sequence is zero, and after 2 it marks the multiples of 7.
    images = {i: [(3 * i + digit) % 7 for digit in range(3)] for i in range(7)}
    images |= {7: [7, 8, 2], 8: [8, 8, 8]}
    s = from_morphism(images, [1] + [0] * 8, start=7)
    t = from_morphism(images, [0] * 6 + [1, 0, 0], start=7)
    with pytest.raises(NoLimitError, match=r"gamma\(6\)"):
        s.correlation_representation(other=t)
    with pytest.raises(NoLimitError, match=r"gamma\(7\)"):
        s.is_noncorrelated()
