"""The three parts of the spectral measure of any sequence, and the height."""

import pickle
from itertools import combinations, islice
from math import gcd, lcm, prod

import numpy as np
import oracles
import pytest
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    NoLimitError,
    PatternSequence,
    SpectralMasses,
    WeightedPatternSequence,
    automatic_sequences,
    limits,
)
from sage_patseq._spectra import eigenvalues, lebesgue

M = AutomaticSequence.from_morphism
T, R, P = PatternSequence("1"), PatternSequence("11"), automatic_sequences.PeriodDoubling()
ZETA = CyclotomicField(5).gen()


def periodic(values, k=2):
    size = len(values)
    return M({i: [(k * i + d) % size for d in range(k)] for i in range(size)}, values)


def from_rows(rows, values):
    """
    Return the sequence whose automaton enters the state 0 of ``rows`` at the first nonzero digit.
    """
    images = {p: [q + 1 for q in row] for p, row in enumerate(rows, 1)}
    return M({0: [0] + [1] * (len(rows[0]) - 1), **images}, [values[0], *values], start=0)


def random_extension(rng, k, size, sheets):
    """Return a random automaton with ``sheets`` copies of each state, which the digits permute."""
    rows = [[] for _ in range(size * sheets)]
    for p in range(size):
        for digit in range(k):
            q, images = rng.randrange(size), rng.sample(range(sheets), sheets)
            for sheet in range(sheets):
                rows[p * sheets + sheet].append(q * sheets + images[sheet] if p or digit else sheet)
    return rows


def fixed_projection(step):
    step = step - 1
    fixed, image = step.right_kernel_matrix(), step.column_space().basis_matrix()
    basis = fixed.stack(image).transpose()
    return basis[:, : fixed.nrows()] * basis.inverse()[: fixed.nrows()]


def masses_from_gamma(s):
    """
    Compute the masses by an independent method, from the minimal representation of gamma alone.

    The limit of gamma(k^t m) is a sum of c_i lambda_i(m) over ergodic measures, and each further
    factor P mu(n) multiplies the terms by lambda_i(n). A finite orbit has lambda(n) = 1 at the
    multiples of the height, and Lebesgue measure has lambda(n) = 0 throughout.
    """
    left, mu, right = s.correlation_representation()
    if not len(left):
        return (0, 0, 0)
    fixed = fixed_projection(mu[0])

    def step(m):
        return fixed * prod(mu[d] for d in oracles.expansion(m, len(mu))[::-1]) * fixed

    steps = [step(m) for m in range(1, 13)]
    rows, columns = matrix([left * x for x in steps]), matrix([x * right for x in steps])
    nu = rows * right
    singular = (rows * columns.transpose()).solve_right(nu) * nu
    atoms = left * fixed_projection(step(lcm(*range(1, 9)))) * right
    return atoms, singular - atoms, s.correlation(0) - singular


@pytest.mark.parametrize(
    ("make", "masses", "height"),
    [
        (lambda: T + 2 * R + 3 * P, "9 1 4", 1),
        (lambda: ((1 + P) * T + (1 - P) * R) / 2, "0 2/3 1/3", 1),
        (lambda: (1 + T + R - T * R) / 2, "1/4 1/4 1/2", 1),
        (lambda: M("0->001, 1->122, 2->210", [1, 0, 0]), "1/9 2/9 0", 1),  # singular: Bartlett
        (lambda: M("0->01, 1->20, 2->13, 3->32", [1, 1, -1, -1]), "0 1 0", 1),  # Chan
        (lambda: M("0->010, 1->102, 2->201", [1, 0, 0]), "1/2 0 0", 2),
        (lambda: M("0->012, 1->123, 2->230, 3->301", [1, 0, 0, 0]), "1/8 1/8 0", 2),
        (lambda: M("0->01, 1->02, 2->31, 3->32", [1, 0, 0, 0]), "1/8 0 1/8", 1),
        (automatic_sequences.Paperfolding, "1 0 0", 1),
        (automatic_sequences.BaumSweet, "0 0 0", 1),
        (lambda: periodic([1, 2, 0, 0, 0]) * (T + 2 * R + 3), "9 1 4", 5),
    ],
)
def test_known_masses(make, masses, height):
    s = make()
    assert s.spectral_masses() == tuple(map(QQ, masses.split()))
    assert all(mass.parent() is QQ for mass in s.spectral_masses())
    assert s.height() == height


def test_names_of_the_types():
    names = ("pure point", "singular continuous", "absolutely continuous")
    for size in (1, 2, 3):
        for chosen in combinations(range(3), size):
            s = sum((P, T, R)[i] for i in chosen)
            assert s.spectral_type() == " + ".join(names[i] for i in chosen)
    assert (T - T).spectral_type() == automatic_sequences.BaumSweet().spectral_type() == "zero"


def test_the_triple_pickles_by_its_public_name():
    masses = (ZETA + 1 + T).spectral_masses()
    assert masses == SpectralMasses(2 + ZETA + 1 / ZETA, 1, 0)
    assert b"sage_patseq._" not in pickle.dumps(masses)
    assert pickle.loads(pickle.dumps(masses))._asdict() == masses._asdict()


@pytest.mark.parametrize(("k", "size", "sheets"), [(2, 2, 2), (2, 3, 2), (2, 1, 4), (3, 1, 3)])
def test_random_extensions_against_the_representation(k, size, sheets, rng):
    for _ in range(5):
        rows = random_extension(rng, k, size, sheets)
        s = M(dict(enumerate(rows)), [rng.randint(-2, 2) for _ in rows], start=0)
        try:
            expected = masses_from_gamma(s)
        except NoLimitError:
            with pytest.raises(NoLimitError):
                s.spectral_masses()
        else:
            assert s.spectral_masses() == expected


def test_the_closure_agrees_with_the_eigenvalues(rng, monkeypatch):
    def all_masses():
        sequences = (M(dict(enumerate(rows)), lambda p: p, start=0) for rows in tables)
        return [s.spectral_masses() for s in sequences]

    tables = [random_extension(rng, 2, rng.randint(2, 5), rng.randint(2, 3)) for _ in range(12)]
    expected = all_masses()
    monkeypatch.setattr(lebesgue, "is_surely_singular", lambda *_: False)
    assert all_masses() == expected
    assert any(masses.singular_continuous for masses in expected)


def test_the_span_finds_what_the_first_shifts_miss(monkeypatch):
    vectors = lebesgue._Quotient.vectors
    monkeypatch.setattr(
        lebesgue._Quotient, "vectors", lambda *x: islice(vectors(*x), lebesgue._FIRST_SHIFTS, None)
    )
    assert (PatternSequence("111") + 2 * R + 3 * P + 4 * T).spectral_masses() == (9, 17, 4)


def test_the_eigenvalue_test_against_sage(rng):
    tables = [random_extension(rng, k, rng.randint(1, 6), 3) for k in (2, 3, 4) * 4]
    for rows in (*tables, [[0, 0]], [[0, 1], [1, 0]], [[i % 2] * 2 for i in range(6)]):
        counts = matrix(QQ, [[row.count(q) for q in range(len(rows))] for row in rows])
        determinant = eigenvalues._determinant(rows)
        assert determinant == determinant.parent()(counts.charpoly().reverse())


def test_a_long_singular_summand_beside_a_flat_one():
    for a, b in ((T.subsequence(5, 1), R), (PatternSequence("111"), R.subsequence(3, 0))):
        assert (a + 2 * b).spectral_masses() == (0, 1, 4)


@pytest.mark.parametrize(
    ("k", "order", "length"), [(2, 2, 3), (2, 2, 4), (3, 2, 2), (2, 4, 2), (3, 4, 1), (4, 6, 1)]
)
def test_the_general_path_agrees_with_the_fast_one(k, order, length, rng):
    for _ in range(8):
        weights = {word: rng.randrange(order) for word in oracles.words(k, length)}
        a = WeightedPatternSequence(weights, k, order)
        s = AutomaticSequence(a)
        assert (s.spectral_masses(), s.height()) == (a.spectral_masses(), a.height())


@pytest.mark.parametrize(
    ("weights", "k", "order", "kind", "height"),
    [
        ({"1": 1, "2": 2, "3": 3}, 4, 3, "pure point", 3),
        ({"1": 1, "2": 2}, 3, 4, "singular continuous", 2),
        ({"1": 1, "2": 2}, 3, 3, "singular continuous", 1),
        ({"11": 1, "12": 2, "21": 2, "22": 1}, 3, 3, "absolutely continuous", 1),
        ({"11": 1}, 2, 4, "singular continuous", 1),
        ({"11": 2, "1": 1}, 2, 4, "absolutely continuous", 1),
    ],
)
def test_roots_of_unity(weights, k, order, kind, height):
    a = WeightedPatternSequence(weights, k, order)
    for s in (a, AutomaticSequence(a)):
        assert (s.spectral_type(), s.height()) == (kind, height)


@pytest.mark.parametrize("k", [2, 3, 4])
def test_height_against_return_times(k, rng):
    for _ in range(10):
        modulus, size = rng.randint(1, 6), rng.randint(1, 3)
        letters = range(modulus * size)
        images = {
            p: [(k * p + d) % modulus + modulus * rng.randrange(size) for d in range(k)]
            for p in letters
        }
        images[0][0] = 0
        word = np.array(oracles.fixed_point(images, 0, 2000))
        if set(word[len(word) // 2 :]) == set(word):
            times = int(np.gcd.reduce(np.flatnonzero(word == 0)))
            expected = max(h for h in range(1, times + 1) if times % h == 0 and gcd(h, k) == 1)
            assert M(images, list(letters), start=0).height() == expected


def test_labels_that_drift_with_the_length():
    s = M("s->sba, a->bab, b->aba", {"s": 1, "a": 1, "b": -1})
    assert (s.height(), s.spectral_masses()) == (2, (1, 0, 0))
    t = PatternSequence("12", 3)
    assert (s + 2 * t).spectral_masses() == (1, 4, 0)


def test_classes_with_a_period_and_transient_states():
    length = M("s->sa, a->bb, b->aa", {"s": 1, "a": 1, "b": -1})
    leading = M("s->su, u->ab, a->aa, b->bb", {"s": 7, "u": 5, "a": 1, "b": ZETA})
    for factor in (length, leading, length * leading):
        assert (factor * (T + 2 * R + 3 * P)).spectral_masses() == (9, 1, 4)
    # Here the cyclic classes have the same measure, although their sequences are not multiples of
    # each other.
    assert (length * T + 2 * R + 3).spectral_masses() == (9, 1, 4)
    mixed = (1 + length) * R + (1 - length) * PatternSequence("10")
    assert mixed.spectral_masses() == (0, 0, 4)


@pytest.mark.parametrize("method", ["spectral_masses", "spectral_type", "spectral_density"])
def test_no_measure_without_every_gamma(method):
    length = M("s->sa, a->bb, b->aa", {"s": 1, "a": 1, "b": -1})
    other = (3 * R + 4 * R.subsequence(1, 5)) / 5
    for s, shift in ((length + 1, 0), ((1 + length) * R + (1 - length) * other, 5)):
        with pytest.raises(NoLimitError, match=rf"no spectral measure, as gamma\({shift}\)"):
            getattr(s, method)()
        assert s.height() == 1


def test_states_that_are_slow_to_merge():
    size = 40  # Cerny's automaton
    rows = [[max(p, 1), (p + 1) % size] for p in range(size)]
    s = from_rows(rows, [1] + [0] * (size - 1))
    assert s.spectral_masses() == (s.mean(), 0, 0)


def test_large_random_automata(rng):
    rows = [[rng.randrange(150), rng.randrange(150)] for _ in range(150)]
    s = from_rows(rows, [rng.choice((1, -1)) for _ in rows])
    assert s.spectral_masses() == (1, 0, 0)
    assert ((s + 2) * R + T).spectral_masses() == (0, 1, 5 + 4 * s.mean())
    rows = list(zip(rng.sample(range(60), 60), rng.sample(range(60), 60)))
    s = from_rows(rows, [1] * 20 + [0] * 40)
    assert s.spectral_masses() == (QQ("1/9"), QQ("2/9"), 0)


def test_densities():
    i = CyclotomicField(4).gen()
    s = R + 2 * i * R.subsequence(1, 3)
    z = s.spectral_density("w").parent().gen()
    assert s.spectral_density("w") == (1 + 2 * i * z**-3) * (1 - 2 * i * z**3)
    a = PatternSequence("110, 111")
    assert AutomaticSequence(a).spectral_density() == a.spectral_density()
    assert automatic_sequences.BaumSweet().spectral_density() == 0
    with pytest.raises(ValueError, match=r"is pure point \+ absolutely continuous, so"):
        (R + 1).spectral_density()
    with pytest.raises(ValueError, match="infinitely many"):
        (R * P).spectral_density()


def test_limits():
    for name, size in (("matrix_dimension", 20), ("automaton_states", 200)):
        s = T.subsequence(5, 1) + R
        with limits(**{name: size}), pytest.raises(LimitError, match=name):
            s.spectral_masses()
        assert s.spectral_masses() == (0, 1, 1)
