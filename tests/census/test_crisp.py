"""The crisp census, against the census, the definition and the symmetries."""

from collections import Counter
from pathlib import Path

import numpy as np
import oracles
import pytest
from sage.misc.persist import dumps, load, loads

from sage_patseq import LimitError, PatternSequence, census, crisp_census, from_data
from sage_patseq._census import crisp_spaces
from sage_patseq._patterns.forms import Form
from sage_patseq._sequences.wrapping import of_form


@pytest.fixture(scope="module")
def seven():
    return crisp_census(7)


def living_entries(sequences, length):
    """
    The places where the g_m of all these sequences are not zero, by a recurrence of our own.

    Fail unless they are the same for all, and the sequences are crisp and noncorrelated.
    """
    size, width = 2**length, 2 ** (length - 1)
    h = 1 - 2 * np.array([a._form.exponents(length) for a in sequences], dtype=int)
    r = np.arange(size)
    g = [np.ones_like(h[:, :width]), np.zeros_like(h[:, :width])]

    def doubled(m):
        parents = np.where(r % 2, g[(m + 1) // 2][:, r // 2], g[m // 2][:, r // 2])
        return (h * h[:, (r + m) % size] * parents).reshape(len(h), 2, width).sum(axis=1)

    for _ in range(length + 1):  # the last entry is rounded away from zero, and checked below
        g[1] = np.sign(doubled(1))
    m = last = 1
    while m <= 2 * last + 1:
        twice = doubled(m)
        g[m:] = [twice // 2] if m > 1 else g[1:]
        assert (2 * g[m] == twice).all() and not g[m].sum(axis=1).any()
        assert (abs(g[m]) == abs(g[m][0])).all()
        last, m = m if g[m].any() else last, m + 1
    return frozenset(zip(*np.nonzero([vector[0] for vector in g[1:]])))


def check_whole_spaces(c, length):
    # The conditions are affine, so they hold on a space if they do on an affine basis.
    spaces = c.spaces()
    supports = {living_entries([a, *(a * v for v in basis)], length) for a, basis in spaces}
    assert len(supports) == len(spaces)


def check_symmetries(c):
    """A missing space would be noticed, unless its mirror and reversal were missing too."""
    for a, _ in c.spaces():
        backwards = PatternSequence([list(word)[::-1] for word in a.patterns()])
        assert (backwards in c) == crisp_spaces.is_crisp_and_noncorrelated(backwards._form)
        table = a._form.exponents()
        assert of_form(Form.from_exponents(2, 2, table[::-1] - table[-1]).invariant_part()) in c


@pytest.mark.parametrize("length", [0, 1, 2, 3, 4, 5, pytest.param(6, marks=pytest.mark.long)])
def test_equal_to_the_invariant_census(length):
    crisp, full = crisp_census(length), census(length, dilation_invariant=True)
    assert crisp.cardinality() == full.cardinality()
    assert set(crisp) == set(full)
    assert set(crisp.unsaturated()) == set(full.unsaturated())
    assert crisp.counts_by_length() == full.counts_by_length()


def test_length_six():
    c = crisp_census(6)
    assert c.cardinality() == 66838
    found = set(c.unsaturated())
    assert len(found) == 1024 and not any(a.is_saturated() for a in found)


def test_length_seven(seven):
    assert seven.cardinality() == 4297918742
    assert seven.cardinality() - seven.unsaturated().cardinality() == sum(2**2**j for j in range(6))
    check_whole_spaces(seven, 7)
    check_symmetries(seven)


@pytest.mark.long
def test_length_eight():
    c = crisp_census(8)
    assert c.cardinality() == 18446776341831946518
    assert c.cardinality() - c.unsaturated().cardinality() == sum(2**2**j for j in range(7))
    assert Counter(len(basis) for _, basis in c.spaces())[32] == 7513
    check_whole_spaces(c, 8)
    check_symmetries(c)


def test_a_noncorrelated_sequence_that_is_not_crisp(seven):
    a = PatternSequence("1***1, 10*1**1")
    assert a.is_dilation_invariant() and a.is_noncorrelated(certificate=True)[1].verify()
    assert a not in seven and PatternSequence("1***1, 1**1*01") in seven
    terms = oracles.integers(a[: 2**14 + 1])
    assert 2 * (terms[35:-1:128] @ terms[36::128]) == -128


def test_membership_of_near_misses(seven, rng):
    verdicts = Counter()
    for a, _ in seven.spaces():
        for _ in range(6):
            b = a * PatternSequence([f"{rng.randrange(1, 2 ** rng.randint(3, 7), 2):b}"])
            assert (b in seven) == b.is_noncorrelated()
            verdicts[b in seven] += 1
    assert min(verdicts[True], verdicts[False]) > 50
    for stranger in (-seven[0], PatternSequence("10"), PatternSequence("1******1"), "11", None):
        assert stranger not in seven
    with pytest.raises(ValueError, match="'10' is not in this census"):
        seven.rank("10")


def test_ranks_do_not_depend_on_the_length(seven, rng):
    for length in range(2, 8):
        c = crisp_census(length)
        for rank in (0, rng.randrange(c.cardinality()), c.cardinality() - 1):
            assert c[rank] == seven[rank]
            assert c.rank(c[rank]) == rank


def test_pickles(seven):
    for c in (crisp_census(0), seven, seven.unsaturated()):
        copy = loads(dumps(c))
        assert copy == c and hash(copy) == hash(c) and copy[-3:] == c[-3:]
        assert "lower bound" in repr(c)
    assert seven != seven.unsaturated()
    assert load(str(Path(__file__).parents[1] / "stored/2/crisp.sobj")).cardinality() == 1024
    with pytest.raises(ValueError, match="field 'length'"):
        from_data("CrispCensus", 2, {"length": 9, "unsaturated": False})


def test_a_wrong_space_is_not_confirmed(monkeypatch):
    class Wrong:
        finished = False

        def advance(self, steps):
            self.finished = True
            return [(0b1111,)]  # Thue-Morse

    monkeypatch.setattr(crisp_spaces, "Search", lambda length: Wrong())
    with pytest.raises(ArithmeticError, match="not confirmed"):
        crisp_census(3)


def test_progress_and_bad_lengths(capsys):
    crisp_census(4, progress=True)
    assert "crisp search" in capsys.readouterr().err
    for length, error in ((-1, ValueError), ("7", TypeError), (10**100, LimitError)):
        with pytest.raises(error, match="length"):
            crisp_census(length)
