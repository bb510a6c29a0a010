"""The two tests of noncorrelation, their certificates, and the Hadamard construction."""

import pickle
from collections import Counter
from copy import deepcopy

import oracles
import pytest
from sage.combinat.matrices.hadamard_matrix import hadamard_matrix
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ

from sage_patseq import (
    NoncorrelationCertificate,
    PatternSequence,
    census,
    pattern_sequences,
    saturated_sequence,
)

ALGORITHMS = ["closure", "konieczny"]
LENGTH_SIX = "1011, 10001, 11001, 11101, 11111, 100101, 100111, 110101, 110111"


def assert_algorithms_agree(a):
    ours = a.is_noncorrelated(certificate=True)
    theirs = a.is_noncorrelated(certificate=True, algorithm="konieczny")
    assert ours[0] is theirs[0] is a.is_noncorrelated()
    if ours[0]:
        assert ours[1].verify()
        assert theirs[1].verify()
        assert not any(a.correlations(100)[1:])
    else:
        *before, last = a.correlations(ours[1] + 1)[1:]
        assert ours[1] == theirs[1] == a.first_correlated_shift()
        assert last
        assert not any(before)


@pytest.mark.slow
def test_all_binary_sets_of_length_four():
    shifts, types = Counter(), Counter()
    for a in map(PatternSequence, oracles.all_sets(2, 4)):
        shifts[a.first_correlated_shift()] += 1
        types[a.spectral_type()] += 1
    assert shifts == {None: 2272, 1: 26650, 2: 3490, 3: 280, 4: 76}
    assert types == {"pure point": 128, "absolutely continuous": 2816, "singular continuous": 29824}


@pytest.mark.parametrize(("length", "number"), [(2, 4), (3, 40)])
def test_algorithms_agree_on_short_binary_sets(length, number):
    sequences = [PatternSequence(patterns) for patterns in oracles.all_sets(2, length)]
    for a in sequences:
        assert_algorithms_agree(a)
    assert sum(a.is_noncorrelated() for a in sequences) == number


@pytest.mark.parametrize(("k", "length"), [(2, 4), (3, 1), (3, 2), (3, 3), (4, 1), (4, 2)])
def test_algorithms_agree_on_samples(k, length, rng):
    for _ in range(25):
        assert_algorithms_agree(PatternSequence(oracles.random_set(rng, k, length), k))
    members = census(length, k)
    for _ in range(6 if members else 0):
        a = members.random_element()
        assert_algorithms_agree(a)
        assert_algorithms_agree(a * PatternSequence([rng.choice(oracles.words(k, length))], k))


def test_late_shift():
    a = PatternSequence("11, 111, 1001, 1111, 10010, 10011, 11100, 11101")
    assert_algorithms_agree(a)
    assert (a.first_correlated_shift(), a.correlation(6)) == (6, QQ("-1/4"))


@pytest.mark.parametrize(("patterns", "k"), [(LENGTH_SIX, 2), ("3, 21, 23, 31, 33", 4)])
def test_noncorrelated_but_not_saturated(patterns, k):
    a = PatternSequence(patterns, k)
    verdict, proof = a.is_noncorrelated(certificate=True)
    assert (verdict, a.is_dilation_invariant(), a.is_saturated()) == (True, True, False)
    assert proof.verify()
    x = oracles.terms(patterns.split(", "), 2**18 + 16, k)
    for m in range(1, 16):
        assert oracles.exact_mean(x[:-m] * x[m:], k, 16 if k == 2 else 7) == 0


def test_catalogue_has_the_counterexample():
    assert pattern_sequences.Unsaturated() == PatternSequence(LENGTH_SIX)


def drop_a_vector(proof):
    q = max(proof.bases, key=lambda q: (q > 0, -q))
    proof.bases[q] = proof.bases[q][1:]


def change_an_entry(proof):
    proof.bases[min(proof.bases)][0, 0] += 1


def add_everything(proof):
    width = next(iter(proof.bases.values())).ncols()
    proof.bases = {q: matrix.identity(width) for q in range(max(proof.bases) + 1)}


def change_shift_one(proof):
    proof.shift_one[0] += 1


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    "tamper",
    [
        drop_a_vector,
        change_an_entry,
        add_everything,
        change_shift_one,
        lambda proof: proof.bases.clear(),
        lambda proof: proof.bases.update({1: "a matrix"}),
        lambda proof: proof.bases.update({-1: proof.bases[1]}),
        lambda proof: setattr(proof, "sequence", PatternSequence("110, 111")),
        lambda proof: setattr(proof, "sequence", None),
        lambda proof: setattr(proof, "algorithm", "trust me"),
    ],
)
def test_tampering_is_noticed(algorithm, tamper):
    _, proof = PatternSequence("10, 1**").is_noncorrelated(True, algorithm)
    forged = deepcopy(proof)
    tamper(forged)
    assert proof.verify()
    assert not forged.verify()


def test_a_corrupted_solver_of_the_table_proves_nothing(monkeypatch):
    monkeypatch.setattr("sage_patseq._correlation.table.shift_one.fill", lambda *_: None)
    answers = [PatternSequence(A).is_noncorrelated(True) for A in oracles.all_sets(2, 3)]
    proofs = [proof for verdict, proof in answers if verdict]
    verified = [pickle.dumps(proof) for proof in proofs if proof.verify()]
    monkeypatch.undo()
    assert len(verified) < len(proofs)
    assert all(pickle.loads(data).verify() for data in verified)


@pytest.mark.parametrize("algorithm", ["closure", "quotient"])
@pytest.mark.parametrize("half", ["high", "both"])
def test_a_corrupted_solver_of_the_automaton_proves_nothing(algorithm, half, monkeypatch):
    from sage_patseq._correlation.automaton.recurrence import PairRecurrence

    def root(self):
        return self.origin._replace(high={}, low={} if half == "both" else self.origin.low)

    monkeypatch.setattr(PairRecurrence, "root", property(root))
    s = 2 * PatternSequence("1" if half == "both" else "1, 10, 11")
    proof = NoncorrelationCertificate(
        s, algorithm, False, vector(QQ, len(s.morphism()[1]) ** 2), {}
    )
    assert not proof.verify()


def test_a_corrupted_solver_of_the_paper_proves_nothing(monkeypatch):
    from sage_patseq._correlation.table.konieczny import Procedure

    monkeypatch.setattr(Procedure, "_small_shifts", lambda self: [QQ(0)] * self.K)
    verdict, proof = PatternSequence("11").is_noncorrelated(True, "konieczny")
    assert not (verdict and proof.verify())


def test_an_internal_error_is_not_a_failed_proof(monkeypatch):
    _, proof = PatternSequence("10, 1**").is_noncorrelated(certificate=True)
    monkeypatch.delattr("sage_patseq._correlation.recurrence.Recurrence.children")
    with pytest.raises(AttributeError, match="children"):
        proof.verify()


def test_verifying_does_not_search(monkeypatch):
    _, proof = PatternSequence(LENGTH_SIX).is_noncorrelated(certificate=True)
    monkeypatch.delattr("sage_patseq._correlation.recurrence.Recurrence.closure")
    monkeypatch.delattr("sage_patseq._numbers.span.Span.add")
    assert proof.verify()


def test_unknown_algorithm():
    with pytest.raises(ValueError, match="'fast'"):
        PatternSequence("1").is_noncorrelated(algorithm="fast")


@pytest.mark.parametrize("length", [2, 3, 4])
def test_theorem_c(length):
    inner = [word for word in oracles.words(2, length) if word[0] == word[-1] == 1]
    invariant = (
        a for a in map(PatternSequence, oracles.all_sets(2, length)) if a.is_dilation_invariant()
    )
    for a in invariant:
        if a.length() == length:
            full = set(inner) <= set(map(tuple, a.patterns()))
            assert a.is_noncorrelated() == a.is_saturated() == full


@pytest.mark.parametrize(
    ("k", "length"), [(2, 2), (2, 9), (4, 3), (8, 2), (12, 2), (12, 3), (20, 2)]
)
def test_saturated_sequences(k, length):
    a = saturated_sequence(k, length, extra=[[1] * (length - 1), [0] * (length - 2) + [k - 1]])
    assert (a.length(), a.is_saturated(), a.is_noncorrelated()) == (length, True, True)
    assert len(a.hadamard_matrices()) == k ** (length - 2)
    for M in a.hadamard_matrices().values():
        assert k == M.T * M
        assert set(M[0]) == set(M.T[0]) == {1}


def test_matrices_are_normalised_and_chosen_by_middle_word(rng):
    def scrambled(u):
        rows = [list(row) for row in hadamard_matrix(8)]
        rng.shuffle(rows)
        signs = [rng.choice([1, -1]) for _ in range(8)]
        return [[sign * x for sign, x in zip(signs, row)] for row in rows]

    given = {(u,): scrambled(u) for u in range(8)}
    a = saturated_sequence(8, 3, given, extra="10")
    assert a == saturated_sequence(8, 3, lambda u: given[tuple(u)], extra="10")
    assert a == saturated_sequence(8, 3, a.hadamard_matrices(), extra="10")
    assert a.is_noncorrelated()
    assert a.is_saturated()
    for u, H in given.items():
        normal = [[H[i][j] * H[i][0] * H[0][j] * H[0][0] for j in range(8)] for i in range(8)]
        assert a.hadamard_matrices()[u] == matrix(normal)
        longest = {tuple(word) for word in a.patterns() if len(word) == 3 and word[1] == u[0]}
        assert longest == {(i, *u, j) for i in range(8) for j in range(8) if normal[i][j] < 0}


def test_saturation_edge_cases():
    assert PatternSequence("1, 11").is_saturated()
    for patterns in ("{}", "1", "10", "111", "1" * 60):
        assert not PatternSequence(patterns).is_saturated()
    with pytest.raises(ValueError, match="not saturated"):
        PatternSequence("111").hadamard_matrices()


H2 = [[1, 1], [1, -1]]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((3, 2), ValueError, "no Hadamard matrix of order 3 exists"),
        ((6, 2), ValueError, "no Hadamard matrix of order 6 exists"),
        ((668, 2), NotImplementedError, "cannot construct .* order 668"),
        ((2, 1), ValueError, "at least 2"),
        ((2, 2, [[1, 1], [-1, -1]]), ValueError, "rows 0 and 1"),
        ((2, 2, [[1, 0], [0, 1]]), ValueError, "entry 0"),
        ((4, 2, H2), ValueError, "4 rows of 4"),
        ((2, 2, 7), TypeError, "not 7"),
        ((2, 3, {"0": H2}), ValueError, "no matrix for the middle word '1'"),
        ((2, 3, {"0": H2, "11": H2}), ValueError, "'11' is not a middle word"),
        ((2, 3, {0: H2, 1: H2}), TypeError, "not 0"),
        ((2, 3, None, "011"), ValueError, "'011' must be shorter"),
    ],
)
def test_bad_constructions(arguments, error, message):
    with pytest.raises(error, match=message):
        saturated_sequence(*arguments)
