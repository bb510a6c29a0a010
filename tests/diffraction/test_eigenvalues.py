"""The group of eigenvalues, against published values, the definition, a peer and automata."""

import faulthandler
import os
import pickle
import sys
from fractions import Fraction

import numpy as np
import peer
import pytest
from fixed_points import primitive_morphism
from sage.combinat.words.morphism import WordMorphism
from sage.misc.latex import latex
from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from samples import random_automatic, random_weighted

from sage_patseq import (
    AutomaticSequence,
    EigenvalueGroup,
    LimitError,
    MorphicSequence,
    PatternSequence,
    UndecidedError,
    from_data,
    limits,
    morphic_sequences,
)
from sage_patseq._diffraction.eigenvalues import Eigenvalues
from sage_patseq._diffraction.group import Group
from sage_patseq._diffraction.towers import Step, Tower

X = QQ["x"].gen()
G, B = (AA(5).sqrt() - 1) / 2, (X**3 - X**2 - X - 1).roots(AA, False)[0]
FIBONACCI = morphic_sequences.Fibonacci()


def distinct(rules, start=None):
    """The fixed point with a value of its own for each letter."""
    letters = [rule.split("->")[0].strip() for rule in rules.split(",")]
    return MorphicSequence(rules, dict(zip(letters, range(99))), start)


def by_return_words(s):
    """The group that the substitution gives, even if the sequence is automatic."""
    return EigenvalueGroup(s._engines.substitution.eigenvalues())


@pytest.mark.parametrize(
    ("rules", "start", "text"),
    [
        ("a->ab, b->a", None, "Z + Z*(sqrt5 + 1)/2"),
        (
            "a->ab, b->ac, c->a",
            None,
            "Z + Z*theta + Z*theta^2, where theta is the root of x^3 - x^2",
        ),
        ("A->aB, B->aC, C->a, a->Ab, b->Ac, c->A", "a", "Z + Z*theta + Z*(theta^2 + 1)/2, where"),
        ("1->1234, 2->124, 3->13234, 4->1324", None, "Z"),
        ("a->abb, b->a", None, "Z"),
        ("a->abbb, b->a", None, "Z"),
        ("a->aaba, b->b", None, "Z"),
        ("a->cab, b->c, c->ab", "a", "(1/3)*Z"),
        ("a->aaab, b->ab", None, "Z[1/2] + Z[1/2]*sqrt2"),
        ("a->aaabb, b->a", None, "Z[1/u], where u = (sqrt17 + 3)/2"),
        ("a->aabc, b->bd, c->dc, d->cab", "a", "(1/2)*Z"),
    ],
)
def test_known_groups(rules, start, text):
    group = distinct(rules, start).eigenvalues()
    assert repr(group).startswith(text) if "theta" in text else repr(group) == text
    assert group.is_trivial() == (text == "Z")
    assert pickle.loads(pickle.dumps(group)) == group
    assert latex(group).count("mathbb") == text.count("Z")


def test_membership_is_exact_however_the_number_is_written():
    group, zeta = FIBONACCI.eigenvalues(), CyclotomicField(5).gen()
    members = [G, QQbar(G), zeta + zeta**4, QuadraticField(20).gen(), 10**50 * G, -7, np.int64(3)]
    others = [G / 2, Fraction(1, 2), AA(2).sqrt(), B, G + QQ((1, 10**60)), AA(5).nth_root(4)]
    assert all(t in group for t in members) and not any(t in group for t in others)
    doubled = distinct("A->aB, B->aC, C->a, a->Ab, b->Ac, c->A", "a").eigenvalues()
    assert [t in doubled for t in (B, B**2, (B**2 + 1) / 2, B / 2)] == [True, True, True, False]
    halves = distinct("a->aaab, b->ab").eigenvalues()
    assert AA(2).sqrt() / 2**200 in halves and QQ((1, 3 * 2**200)) not in halves
    for t in (0.5, RBF(G), "1/2", QQbar.zeta(4)):
        with pytest.raises(TypeError, match="must be a rational number or a real algebraic number"):
            t in group  # noqa: B015
    with pytest.raises(TypeError, match=r"not 0.618; write it exactly, as in"):
        FIBONACCI.atom(0.618)


def test_groups_compare_by_their_elements():
    rules = ["a->abb, b->a", "a->ab, b->ba", "a->aaab, b->ab", "a->ab, b->a", "a->aaabb, b->a"]
    groups = [distinct(x).eigenvalues() for x in rules]
    inclusions = {(i, j) for i, x in enumerate(groups) for j, y in enumerate(groups) if x < y}
    assert inclusions == {(0, 1), (0, 2), (0, 3), (0, 4), (1, 2)}
    assert len({*groups, *(distinct(x).eigenvalues() for x in rules)}) == 5
    assert groups[0] != "Z"


def tends_to_zero(t, lengths):
    """Whether t times some long lengths is near integers, which is the criterion of Host."""
    return all(abs(t * n - (t * n).round()) < QQ((1, 100)) for n in lengths)


def return_lengths(f, width, size=60_000):
    """The distances between the occurrences of a prefix, read off the terms."""
    text = "".join(chr(9 + x) for x in f[:size])
    places = [0]
    while (place := text.find(text[:width], places[-1] + 1)) > 0:
        places.append(place)
    return set(np.diff(places).tolist())


def test_the_group_is_that_of_the_definition():
    """For each small candidate, the terms themselves show whether it is an eigenvalue."""
    for f, root in (
        (FIBONACCI.subsequence(2, 0), AA(5).sqrt()),
        (distinct("a->aab, b->a"), AA(2).sqrt()),
    ):
        group, lengths = f.eigenvalues(), return_lengths(f, 2000)
        points = [(a + b * root) / 4 for a in range(4) for b in range(-4, 5)]
        members = [t for t in points if t in group]
        assert len(lengths) > 1 and 1 < len(members) < len(points)
        assert members == [t for t in points if tends_to_zero(t, lengths)]


def test_the_group_belongs_to_the_sequence():
    group = FIBONACCI.eigenvalues()
    same = [
        MorphicSequence("0->01001, 1->010", [1, -1]),
        MorphicSequence("0->012, 1->02, 2->", [0, 1, 2]).image({0: [1], 1: [-1], 2: []}),
        FIBONACCI.subsequence(1, 37),
        FIBONACCI.image({1: [5], -1: [AA(2).nth_root(3)]}),
        MorphicSequence("0->01, 1->02, 2->03, 3->0", [1, 1, 1, 1]) * 0 + FIBONACCI,
    ]
    assert {repr(f.eigenvalues()) for f in same} == {repr(group)}
    # The morphism has the eigenvalue (b^2 + 1)/2, and forgetting the case of the letters loses it.
    rules, coding = "A->aB, B->aC, C->a, a->Ab, b->Ac, c->A", dict(zip("abcABC", [0, 1, 2] * 2))
    tribonacci = morphic_sequences.Tribonacci().eigenvalues()
    assert MorphicSequence(rules, coding, "a").eigenvalues() == tribonacci
    assert tribonacci < distinct(rules, "a").eigenvalues()
    # Along a progression the rotation is by a multiple, and so the group shrinks.
    thirds = FIBONACCI.subsequence(3, 1).eigenvalues()
    assert [n * G in thirds for n in (1, 2, 3)] == [False, False, True]


def test_a_transient_start_changes_nothing():
    for rest in "a", "bb", "bbbab":
        f = MorphicSequence(f"s->s{rest}, a->ab, b->a", {"s": 7, "a": 1, "b": -1}, "s")
        assert f.eigenvalues() == FIBONACCI.eigenvalues()
        assert f.atom(G).overlaps(FIBONACCI.atom(G)) and f.spectral_type() == "pure point"
    squares = MorphicSequence("0->01, 1->122, 2->2", [1, 1, 3], 0)
    assert squares.eigenvalues().is_trivial() and squares.pure_point_mass() == 9
    assert squares.atom(0).contains_exact(9)


def test_a_sequence_that_does_not_settle_says_so():
    f = MorphicSequence("0->001, 1->1")
    for question in f.eigenvalues, f.atoms, f.spectral_masses, f.pure_point_mass, lambda: f.atom(0):
        with pytest.raises(UndecidedError, match=r"not uniformly recurrent, .* are available$"):
            question()


def tower_of_matrix(rows, lengths):
    images = [[b for b, times in enumerate(row) for _ in range(times)] for row in rows]
    return Tower([Step([[0] * n for n in lengths])], [Step(images)])


@pytest.mark.parametrize(
    ("rows", "lengths", "rank"),
    [
        # The two large roots of this Kronecker product share the factor 1 + sqrt2.
        (np.kron([[1, 1], [1, 0]], [[2, 1], [1, 0]]), [1, 2, 3, 5], 2),
        # A matrix over the golden integers, whose conjugate has only small roots.
        ([[5, 8, 1, 1], [8, 13, 1, 2], [1, 1, 2, 3], [1, 2, 3, 5]], [1, 1, 1, 2], 2),
        # The two roots g^-2 and g^-4, each with its conjugate, give two factors with one field.
        ([[2, 3, 0, 0], [3, 5, 0, 0], [0, 0, 1, 1], [0, 0, 1, 2]], [1, 1, 1, 1], 2),
        # A double root.
        ([[1, 1, 1, 0], [1, 0, 0, 1], [0, 0, 1, 1], [0, 0, 1, 0]], [1, 1, 1, 1], 2),
        # The roots 4 + sqrt10 and 10 + 3 sqrt10 share only a prime ideal that is not principal.
        ([[4, 10, 0, 0], [1, 4, 0, 0], [0, 0, 10, 30], [0, 0, 3, 10]], [3, 1, 3, 1], 2),
        # A Salem number has conjugates on the unit circle.
        ([[1, 0, 0, 1], [1, 0, 0, 0], [0, 1, 0, 1], [0, 0, 1, 0]], [1, 1, 1, 1], 1),
    ],
)
def test_lengths_with_several_large_roots(rows, lengths, rank):
    eigenvalues = Eigenvalues(tower_of_matrix(np.array(rows).tolist(), lengths))
    group, far = eigenvalues.group(), eigenvalues.lengths.at(150)
    assert group.rank == rank
    x = group.field.gen()
    points = [(a + b * x) / d for a in range(3) for b in range(rank * 2 - 1) for d in (1, 2, 3, 8)]
    points += [g / group.inverted**3 for g in group.generators]
    assert [group.contains(t) for t in points] == [tends_to_zero(t, far) for t in points]


@pytest.fixture
def eigenmorphic():
    if (package := peer.load()) is None:
        assert not os.environ.get("CI"), "CI must run eigenmorphic"
        pytest.skip("needs eigenmorphic")
    faulthandler.disable()  # or else it reports each error of PARI that the package catches
    yield package
    faulthandler.enable(sys.__stderr__)


@pytest.mark.slow
def test_eigenmorphic_agrees(rng, eigenmorphic):
    """No coding is drawn, since eigenmorphic does not finish if it cannot recognise one."""
    for size in [2, 3, 3, 4] * 3:
        images = primitive_morphism(rng, size)
        theirs = peer.as_group(eigenmorphic.morphic_eigenvalues(WordMorphism(images)))
        assert by_return_words(MorphicSequence(images, start=0)) == theirs, images


def test_automata_and_return_words_agree(rng):
    found, undecided = set(), 0
    for k, states in [(2, 3), (2, 4), (3, 3), (4, 2), (6, 2)] * 6:
        s = random_automatic(rng, k, states, 1)
        s = (
            s * AutomaticSequence.from_morphism("0->01, 1->20, 2->12", [1, 2, 2])
            if k + states == 5
            else s
        )
        try:
            theirs = by_return_words(s)
        except UndecidedError as error:
            # The automaton has several closed classes, or transient states that keep occurring.
            assert "not uniformly recurrent" in str(error)
            undecided += 1
            continue
        assert s.eigenvalues() == theirs, s.morphism()
        found.add(repr(theirs))
    assert {"Z", "Z[1/2]", "(1/3)*Z[1/2]", "Z[1/3]", "Z[1/6]"} <= found and undecided < 8


def test_tables_and_automata_agree(rng):
    sequences = [
        random_weighted(rng, k, length, order)
        for k, length, order in [(3, 1, 2), (3, 1, 4), (4, 1, 3), (5, 1, 4), (2, 3, 2), (3, 2, 2)]
        * 4
    ]
    sequences += [PatternSequence(x) for x in ("01, 10", "001, 011, 101, 111", "1, 01, 10, 11")]
    groups = [
        (s._engines.table.eigenvalues(), s._engines.automaton.eigenvalues()) for s in sequences
    ]
    assert all(EigenvalueGroup(x) == EigenvalueGroup(y) for x, y in groups)
    assert len({repr(EigenvalueGroup(x)) for x, _ in groups}) > 5


def test_the_least_period_of_an_automaton():
    for k, period in (2, 12), (6, 20), (10, 8), (4, 2), (3, 2):
        rows = {n: [(k * n + d) % period for d in range(k)] for n in range(period)}
        s = AutomaticSequence.from_morphism(rows, [n == 1 for n in rows], start=0)
        assert repr(s.eigenvalues()) == f"(1/{period})*Z"
    digit = PatternSequence("1" + "*" * 9) * PatternSequence("1" + "*" * 10)
    assert repr(digit.eigenvalues()) == "(1/1024)*Z"


def test_an_eigenvalue_need_not_carry_an_atom():
    s = AutomaticSequence.from_morphism("0->01, 1->20, 2->12", [1, 0, 0]) * PatternSequence("1")
    assert repr(s.eigenvalues()) == "(1/3)*Z[1/2]" and s.atoms() == []


def test_walnuts_numerations():
    pell = MorphicSequence.from_patterns("1", "pell").eigenvalues()
    assert pell.rank() == 2 and AA(2).sqrt() in pell
    assert MorphicSequence.from_patterns("11", "trib").eigenvalues().rank() == 3


def test_limits_and_damaged_pickles():
    with (
        limits(recurrence_order=2),
        pytest.raises(LimitError, match=r"limits.recurrence_order is 2"),
    ):
        morphic_sequences.Tribonacci().eigenvalues()
    kind, version, data = FIBONACCI.eigenvalues().__reduce__()[1]
    for values in (
        [("1", "0")],
        [("0", "0"), ("1", "0")],
        [("1", "0"), ("1", "0")],
        [("1/2", "0")] * 3,
    ):
        with pytest.raises(ValueError, match="is damaged: its field 'values'"):
            from_data(kind, version, {**data, "values": values})
    assert EigenvalueGroup(Group.of_rationals(12, 4)).gens() == (QQ((1, 3)),)
