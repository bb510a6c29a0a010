"""Fourier coefficients and atoms, against sums over prefixes, closed forms and automata."""

import cmath
import pickle

import numpy as np
import pytest
from fixed_points import made, prefix, primitive_morphism
from sage.rings.complex_arb import CBF, ComplexBall, ComplexBallField
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF, RealBall, RealBallField
from samples import random_automatic

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    MorphicSequence,
    NoLimitError,
    PatternSequence,
    UndecidedError,
    automatic_sequences,
    limits,
    morphic_sequences,
)

X = QQ["x"].gen()
G, B = (AA(5).sqrt() - 1) / 2, (X**3 - X**2 - X - 1).roots(AA, False)[0]
FIBONACCI, W = morphic_sequences.Fibonacci(), CyclotomicField(3).gen()


def mean_of_prefix(terms, t):
    return np.mean(np.array(terms) * np.exp(-2j * np.pi * float(t) * np.arange(len(terms))))


def fibonacci_atom(j, bits):
    pi = RealBallField(bits).pi()
    return (2 * (pi * j * RealBallField(bits)(G)).sin() / (pi * j)) ** 2


def test_the_closed_form_of_fibonacci():
    for j, prec in (1, 53), (-2, 2), (89, 53), (10**12, 53), (3, 1000):
        mass = FIBONACCI.atom(j * G, prec=prec)
        assert mass.parent() is RealBallField(prec) and mass.accuracy() >= prec - 3
        assert RealBallField(4000)(mass).overlaps(fibonacci_atom(j, 4000))
    assert complex(FIBONACCI.fourier_coefficient(G)) == pytest.approx(
        0.532106329322 - 0.262540276141j
    )
    assert FIBONACCI.fourier_coefficient(5, prec=200).overlaps(ComplexBallField(200)(2 * G - 1))


def test_other_known_atoms():
    tribonacci = MorphicSequence("0->01, 1->02, 2->0", [1, 0, 0])
    assert float(tribonacci.atom(B)) == pytest.approx(0.001543160559, abs=1e-12)
    assert float(MorphicSequence("0->0001, 1->01", [1, -1]).atom(QQ("1/4"))) == pytest.approx(
        0.010101267767, abs=1e-12
    )
    for zero in (
        tribonacci.atom(B / 2),
        tribonacci.fourier_coefficient(G),
        FIBONACCI.atom(QQ("1/2")),
    ):
        assert zero.is_zero() and zero.is_exact()


def test_an_eigenvalue_without_an_atom_gives_a_tiny_ball():
    ball = morphic_sequences.FibonacciThueMorse().fourier_coefficient(G)
    assert ball.contains_zero() and ball.diameter() < 2.0**-53


def long_prefix(images, words, size):
    """The first terms, by applying the morphism to a text until that is long enough."""
    text, table = chr(0), {a: "".join(map(chr, image)) for a, image in images.items()}
    while sum(text.count(chr(a)) * len(word) for a, word in enumerate(words)) < size:
        text = text.translate(table)
    values = list({x for word in words for x in word})
    text = text.translate(
        {a: "".join(chr(values.index(x)) for x in w) for a, w in enumerate(words)}
    )
    return np.array(list(map(complex, values)))[np.frombuffer(text.encode(), np.uint8)[:size]]


def means_of_supertiles(images, words, t, size, levels=400):
    """The means of a(n) e(-nt) over the supertiles of the letter 0 with ``size`` terms or more."""
    one = 1 << 3 * levels  # the lengths stay far below this scale of fixed-point numbers
    scaled = int((t.n(3 * levels + 64) * one).floor())

    def joined(pieces):
        total, mean, place = sum(length for length, _ in pieces), 0, 0
        for length, part in (piece for piece in pieces if piece[0]):
            mean += (
                length / total * part * cmath.exp(-1j * cmath.tau * (scaled * place % one / one))
            )
            place += length
        return total, mean

    level = [joined([(1, complex(x)) for x in word]) for word in words]
    for _ in range(levels):
        level = [joined([level[b] for b in images[a]]) for a in range(len(words))]
        if level[0][0] >= size:
            yield level[0][1]


@pytest.mark.parametrize(
    ("size", "rounds", "error"),
    [(100_000, 2, 0.025), pytest.param(10**7, 10, 0.005, marks=pytest.mark.long)],
)
def test_against_long_prefixes(size, rounds, error, rng):
    """The cases include empty words, complex values, and points that are not eigenvalues."""
    irrational = 0
    for letters in [2, 2, 3, 3, 4] * rounds:
        images = primitive_morphism(rng, letters)
        words = [rng.choices([0, 1, W, -2], k=rng.choice([0, 1, 1, 2]) or not a) for a in images]
        f, terms = made(images, words), long_prefix(images, words, size)
        slack = error + 4 * abs(np.mean(terms) - complex(f.mean()))
        for t in [*(t for t, _ in f.atoms(3)), QQ("1/7")]:
            found = f.fourier_coefficient(-t)
            *earlier, limit = means_of_supertiles(images, words, -t, size)
            assert abs(complex(found) - limit) < 1e-6, (images, words, t)
            # If the matrix has an eigenvalue just inside the unit circle, the means settle slowly.
            # Only the larger sample of the long test has such a morphism.
            drift = max(abs(mean - limit) for mean in earlier) if rounds > 2 else 0
            assert abs(complex(found) - mean_of_prefix(terms, -t)) < slack + drift
            assert f.atom(t).overlaps(abs(found) ** 2)
            irrational += t not in QQ
    assert irrational > 2 * rounds


def test_a_shift_turns_the_coefficient():
    """
    Unlike a sum over a prefix, this test is exact, and it covers the terms that a tower skips.
    """
    for f, t in (FIBONACCI, G), (MorphicSequence("0->00000001, 1->0"), (AA(53).sqrt() - 7) / 2):
        for shift in 1, 2, 30:
            turned = f.fourier_coefficient(t) * CBF(2 * shift * t).exppii()
            assert f.subsequence(1, shift).fourier_coefficient(t).overlaps(turned)
            assert not turned.contains_zero()


def test_a_transient_start_has_its_own_phase():
    for rest in "a", "bb", "bbbab":
        images = {"s": f"s{rest}", "a": "ab", "b": "a"}
        f = MorphicSequence(images, {"s": 7, "a": 1, "b": -1}, "s")
        terms = prefix(images, {"s": [7], "a": [1], "b": [-1]}, 50_000, "s")
        assert abs(complex(f.fourier_coefficient(G)) - mean_of_prefix(terms, G)) < 0.005
    # Here each level adds one more term, so the phase never settles.
    drifting = MorphicSequence("s->sca, c->c, a->ab, b->a", {"s": 1, "a": 1, "b": -1, "c": 1}, "s")
    assert drifting.atom(G).overlaps(FIBONACCI.atom(G))
    with pytest.raises(
        UndecidedError, match=r"different complex arguments; atom\(t\) is available"
    ):
        drifting.fourier_coefficient(G)


def test_algebraic_values():
    root = AA(2).nth_root(3) * QQbar.zeta(8)
    f = MorphicSequence("0->01, 1->0", [root, -root])
    assert f.fourier_coefficient(G).overlaps(CBF(root) * FIBONACCI.fourier_coefficient(G))
    assert f.pure_point_mass() == AA(4).nth_root(3)
    huge = MorphicSequence("0->01, 1->0", [10**40 + 1, 10**40 - 1]).atom(G)
    assert huge.overlaps(FIBONACCI.atom(G))


def test_automata_give_the_same(rng):
    nonzero = 0
    for k, states, order in [(2, 3, 1), (2, 4, 3), (3, 3, 4)] * 4:
        s = random_automatic(rng, k, states, order)
        f = MorphicSequence(s)
        for t in QQ((1, k**2)), QQ((2, 3)), QQ(0), G:
            mass = f.atom(t)
            assert isinstance(mass, RealBall) and mass.overlaps(CBF(s.atom(t)).real())
            try:
                exact = s.fourier_coefficient(t)
            except NoLimitError:
                with pytest.raises(NoLimitError):
                    f.fourier_coefficient(t)
                continue
            ball = f.fourier_coefficient(t)
            assert isinstance(ball, ComplexBall) and ball.overlaps(CBF(exact))
            nonzero += bool(exact)
    assert nonzero > 10


def test_the_largest_atoms_of_fibonacci_are_those_of_the_closed_form():
    masses = {j: fibonacci_atom(j, 99) for j in range(-300, 301) if j} | {
        0: RealBallField(99)(2 * G - 1) ** 2
    }
    largest = sorted(masses, key=lambda j: -masses[j].mid())[:41]
    atoms = FIBONACCI.atoms(41)
    assert {AA(t) for t, _ in atoms} == {j * G - (j * G).floor() for j in largest}
    assert all(RBF(masses[j]).overlaps(mass) for j, (_, mass) in zip(largest, atoms))
    rest = 1 - sum(masses[j] for j in largest)
    assert rest < atoms.remainder < rest + QQ((1, 10**12)) and atoms.remainder.is_exact()
    copy = pickle.loads(pickle.dumps(atoms))
    assert [t for t, _ in copy] == [t for t, _ in atoms] and copy.remainder == atoms.remainder


@pytest.mark.parametrize(
    "rules", ["0->01, 1->02, 2->0", "0->0001, 1->01", "0->00011, 1->0", "0->01, 1->2, 2->0"]
)
def test_no_large_peak_of_a_prefix_is_missed(rules):
    f = MorphicSequence(rules).map(lambda x: W**x)
    atoms, size = f.atoms(12), 2**16
    window = np.hanning(size) * 2 / size
    spectrum = (
        abs(
            np.fft.ifft(
                np.array(list(map(complex, f._given.values)))[f._given.labels(0, size)] * window,
                8 * size,
            )
            * 8
            * size
        )
        ** 2
    )
    assert len(atoms) == 12 and all(0 <= t < 1 for t, _ in atoms)
    for t, mass in atoms:
        near = (round(float(t) * 8 * size) + np.arange(-32, 33)) % (8 * size)
        assert spectrum[near].max() == pytest.approx(float(mass), rel=0.1)
        spectrum[near] = 0
    assert spectrum.max() < 1.1 * float(atoms[-1][1])


def test_atoms_of_sequences_in_a_base(rng):
    doubling = automatic_sequences.PeriodDoubling()
    atoms = doubling.atoms(8)
    assert {t for t, _ in atoms} == {QQ((i, 8)) for i in range(8)}
    assert all(mass == doubling.atom(t) for t, mass in atoms)
    assert atoms.remainder >= QQ("1/9") > atoms.remainder - QQ((1, 10**15))
    periodic = PatternSequence("01, 10").atoms()
    assert periodic == [(QQ("1/2"), 1)]
    assert periodic.remainder == 0 and PatternSequence("11").atoms() == []
    for s in (random_automatic(rng, 3, 3, 3) for _ in range(3)):
        ours, theirs = s.atoms(5), MorphicSequence(s).atoms(5)
        assert all(CBF(x).real().overlaps(y) for (_, x), (_, y) in zip(ours, theirs, strict=True))
        assert s.pure_point_mass() == s.spectral_masses().pure_point
    assert doubling.atom(G) == doubling.fourier_coefficient(G) == 0


def test_fewer_atoms_than_were_asked_for():
    chacon = morphic_sequences.Chacon().atoms()
    assert [t for t, _ in chacon] == [0] and chacon.remainder < QQ((1, 10**15))
    assert morphic_sequences.FibonacciThueMorse().atoms() == []
    assert FIBONACCI.atoms(0) == [] and FIBONACCI.atoms(0).remainder == 1
    assert MorphicSequence("0->01, 1->0", [0, 0]).atoms().remainder == 0


def test_an_automatic_sequence_that_does_not_settle_is_asked_in_its_base():
    s = AutomaticSequence.from_morphism("s->sba, a->bab, b->aba", {"s": 1, "a": 1, "b": -1})
    ((t, mass),) = MorphicSequence(s).atoms()
    assert t == QQ("1/2") and mass.contains_exact(1)
    with pytest.raises(NoLimitError):
        MorphicSequence(s).fourier_coefficient(t)


def test_bad_arguments_and_limits():
    with pytest.raises(ValueError, match="count must not be negative, but is -1"):
        FIBONACCI.atoms(-1)
    with pytest.raises(TypeError, match=r"prec must be an integer, not 5.5"):
        FIBONACCI.atom(G, 5.5)
    with pytest.raises(LimitError, match=r"limits.fourier_steps"):
        FIBONACCI.atom(G, prec=10**6)
    with pytest.raises(LimitError):
        FIBONACCI.atoms(10**9)
    with limits(fourier_steps=10), pytest.raises(LimitError, match=r"limits.fourier_steps is 10"):
        FIBONACCI.fourier_coefficient(G)
