"""Equality and periodicity, against long prefixes and against sequences that are built equal."""

from collections import Counter, defaultdict
from itertools import combinations

import pytest
from fixed_points import prefix, primitive_morphism, seeded_sequences

from sage_patseq import (
    AutomaticSequence,
    LimitError,
    MorphicSequence,
    PatternSequence,
    UndecidedError,
    limits,
    morphic_sequences,
)
from sage_patseq._morphic import return_words

M = MorphicSequence
F, CHACON = M("0->01, 1->0"), M("0->0010, 1->1")


def looks_periodic(terms):
    """Whether the last seven eighths of some terms have a short period."""
    tail = bytes(terms[len(terms) // 8 :])
    return any(tail[p:] == tail[:-p] for p in range(1, 61))


def by_return_words(f, g):
    numbers = {x: i for i, x in enumerate({*f.morphism()[1].values(), *g.morphism()[1].values()})}
    both = (x._substitution() for x in (f, g))
    return return_words.are_equal(*(x.with_values([numbers[v] for v in x.values()]) for x in both))


def test_the_periodicity_of_seeded_morphisms(rng):
    outcomes = Counter()
    for _, _, f in seeded_sequences(rng, 150):
        found, terms = return_words.periodicity(f._substitution().labelled()), f[:20000]
        assert f.is_eventually_periodic() == looks_periodic(terms) == (found is not None)
        if found:
            start, period = found
            assert terms[start + period :] == terms[start:-period]
            assert f.as_automatic_sequence()[:300] == terms[:300]
        outcomes[found and found.period > 1] += 1
    assert len(outcomes) == 3 and min(outcomes.values()) > 10


def test_the_periodicity_of_automata(rng):
    outcomes = Counter()
    for _ in range(60):
        k, size = rng.choice([2, 3, 6]), rng.randint(2, 4)
        images = {
            a: [rng.randrange(size) * bool(a), *rng.choices(range(size), k=k - 1)]
            for a in range(size)
        }
        s = AutomaticSequence.from_morphism(images, rng.choices([0, 1], k=size), 0)
        outcomes[answer := s.is_eventually_periodic()] += 1
        assert answer == looks_periodic(s[:8000])
        start, period = rng.randrange(30), rng.randint(1, 20)
        images = {
            n: [min(m, start + (m - start) % period) for m in range(k * n, k * n + k)]
            for n in range(start + period)
        }
        periodic = AutomaticSequence.from_morphism(images, rng.choices([0, 1], k=len(images)), 0)
        assert periodic.is_eventually_periodic()
        assert (periodic + 2 * s).is_eventually_periodic() == answer
    assert min(outcomes.values()) > 10


def test_a_huge_period_needs_no_terms():
    periodic = PatternSequence("1" * 200 + "0").invariant_decomposition()[1]
    assert periodic.is_eventually_periodic() and M(periodic).is_eventually_periodic()
    assert not PatternSequence("1" * 200).is_eventually_periodic()


def test_return_words_prove_equal_what_was_built_equal(rng):
    for _ in range(25):
        images = primitive_morphism(rng, rng.randint(2, 4))
        f = M(images, rng.choices([0, 1], k=len(images)), 0)
        square = {a: [c for b in image for c in images[b]] for a, image in images.items()}
        g = M(square, start=0).map(lambda a: f[M(images, start=0)[:999].index(a)])  # noqa: B023
        detour = f.image("0->02, 1->1").subsequence(1, 0).replace("2->")
        assert by_return_words(f, g) and by_return_words(detour, f)
        assert by_return_words(f.subsequence(1, 1), f) == (f[1:999] == f[:998])


@pytest.mark.parametrize(
    ("f", "g"),
    [
        (M("0->01, 1->11"), M("0->01, 1->111")),
        (M("0->01, 1->01"), M("0->010, 1->101")),
        (M("0->01, 1->1"), M("0->011, 1->111")),
        (M("0->021, 1->0, 2->21"), M("0->021, 1->10, 2->2")),
        (M("0->001, 1->1"), M("0->0010011, 1->1")),
        (CHACON, M("a->aba, b->abb", "a->0, b->1").image("0->0, 1->01")),
        (F, F.image("0->00, 1->11").subsequence(2)),
        (F.subsequence(1, 10**6 + 1), F.subsequence(1, 10**6).subsequence(1, 1)),
        (M("0->01, 1->10", [1, -1]), PatternSequence("1, 2", k=4)),
        (PatternSequence("1"), PatternSequence("1, 2, 4, 7", k=8)),
        (PatternSequence("01, 10"), PatternSequence("1", k=3)),
    ],
    ids=range(11),
)
def test_equal_sequences_are_one_member_of_a_set(f, g):
    assert f == g and g == f and not f != g and g in [f] and len({f, g}) == 1  # noqa: SIM202


def test_a_difference_is_found_far_beyond_any_prefix():
    """The Fibonacci word shares more than 10^17 terms with its shift by a Fibonacci number."""
    shift = 679891637638612258
    g = F.subsequence(1, shift)
    assert g[: 10**4] == F[: 10**4] and g != F
    late = PatternSequence("1" * 60)
    assert late != PatternSequence("3" * 31, k=4) and late != PatternSequence([], k=3)


def test_seeded_pairs_that_share_200_terms(rng):
    groups, outcomes = defaultdict(list), Counter()
    for images, words, f in seeded_sequences(rng, 150, erasing_words=False):
        groups[tuple(prefix(images, words, 200))].append(f)
    for f, g in (pair for group in groups.values() for pair in combinations(group[:5], 2)):
        outcomes[answer := f == g] += 1
        assert answer == (f[:30000] == g[:30000]) == (hash(f) == hash(g))
    assert outcomes[True] > 30


def test_a_refusal_is_not_taken_for_a_fact():
    f = M("0->01, 1->0110")
    with limits(automaton_states=3):
        assert f.first_correlated_shift() == 1  # found on the substitution, as no automaton fits
        with pytest.raises(LimitError):
            f.as_automatic_sequence()
    assert f.describe()._fields["base"] == 3 and hash(f) == hash(f.as_automatic_sequence())
    late = {n: [n + 1, n + 1] for n in range(1, 12)}
    first, second = (
        M({0: [0, 1], **late, 12: [12, 12]}, dict.fromkeys(range(13), 0) | {12: 1, y: 1}, 0)
        for y in (12, 0)
    )
    with limits(list_length=4, automaton_states=2, table_size=8), pytest.raises(LimitError):
        first == second  # noqa: B015
    assert first != second


def test_an_irrational_frequency_shows_that_there_is_no_period_and_no_base():
    assert not morphic_sequences.Tribonacci().subsequence(4, 1).is_eventually_periodic()
    with pytest.raises(UndecidedError, match="not automatic in any base"):
        morphic_sequences.FibonacciThueMorse().as_automatic_sequence()


def test_equality_without_a_proof_is_not_guessed():
    """Both words are 1 01 011 0111 ..., in which the zeros have unbounded gaps."""
    first = MorphicSequence("a->abc, b->bc, c->c", "a->1, b->0, c->1")
    second = MorphicSequence("a->ab, b->cb, c->c", "a->1, b->0, c->1")
    with pytest.raises(UndecidedError, match="no proof was found"):
        first.__eq__(second)
