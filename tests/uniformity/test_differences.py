"""The law of the differences of counts."""

from collections import Counter

import oracles
import pytest
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ

import sage_patseq as sp
from sage_patseq import difference_densities, difference_distribution
from sage_patseq._uniformity import long_shifts

SHAPES = [(2, 1), (2, 2), (2, 3), (3, 1), (3, 2), (4, 2)]


def rationals(text):
    return [QQ(x) for x in text.split()]


def random_weights(rng, k, length):
    weights = {word: rng.randrange(-2, 3) for word in oracles.words(k, length)}
    return {**weights, (k - 1,) * length: rng.choice([-1, 0, 1, 2])}


@pytest.mark.slow
@pytest.mark.parametrize(("k", "length"), SHAPES * 2)
def test_the_law_is_that_of_a_long_prefix(rng, request, k, length):
    rng.seed(request.node.name)
    weights, size = random_weights(rng, k, length), k ** {2: 18, 3: 11, 4: 9}[k]
    counts = sum(w * oracles.counts(word, size + 30, k) for word, w in weights.items())
    for m in (0, 1, 2, 5, 11, 27):
        law = difference_distribution(weights, m, k)
        seen = Counter((counts[m : size + m] - counts[:size]).tolist())
        # Only the n whose carry comes within a pattern of the top digit are not typical.
        error = QQ((m * k**length, size))
        for j in range(min(seen) - 1, max(seen) + 2):
            assert abs(law[j] - QQ((seen[j], size))) <= error
            assert abs(law.at_most(j) - QQ((sum(seen[i] for i in seen if i <= j), size))) <= error
            assert difference_distribution(weights, -m, k)[-j] == law[j]


@pytest.mark.parametrize(("k", "length"), SHAPES)
@pytest.mark.parametrize("order", [2, 3, 5])
def test_a_root_of_unity_gives_the_correlation(rng, k, length, order):
    weights, zeta = random_weights(rng, k, length), CyclotomicField(order).gen()
    s = sp.WeightedPatternSequence(weights, k, order)
    for m in (1, 6, -7, 10**12 + 3):
        f = difference_distribution(weights, m, k).generating_function()
        assert f(1 / zeta) == s.correlation(m)


@pytest.mark.parametrize(("k", "length"), SHAPES)
def test_moments_are_derivatives_of_the_generating_function(rng, k, length):
    law = difference_distribution(random_weights(rng, k, length), 1234, k)
    f = law.generating_function()
    for p in range(5):
        assert law.moment(p) == f(1)
        f = f.parent().gen() * f.derivative()
    assert (law.moment(0), law.moment(1)) == (1, 0)


def test_published_values():
    ones = [difference_distribution("1", m).at_least(0) for m in (1, 3, 5, 7, 15, 1039104991)]
    assert ones == [*rationals("3/4 11/16 5/8 43/64 171/256"), QQ((18169025645289, 2**45))]
    for word, text in (("1", "2 2 3 2 7/2 3 7/2 2"), ("11", "3/2 5/2 11/4 5/2 27/8 15/4 27/8 5/2")):
        assert [difference_distribution(word, m).variance() for m in range(1, 9)] == rationals(text)
    for k in (3, 10, 12):
        weights = {(digit,): digit for digit in range(1, k)}
        for m in range(k):
            assert difference_distribution(weights, m, k).variance() == m * (1 + k - m)


def test_a_pattern_that_is_no_palindrome():
    law = difference_distribution("110", 11)
    assert [law.at_least(0), law[0], law.variance()] == rationals("187/256 117/256 77/128")


@pytest.mark.parametrize(("k", "length"), SHAPES)
@pytest.mark.parametrize("bound", [-40, -2, 0, 1, 40])
def test_shared_densities_are_those_of_the_laws(rng, k, length, bound):
    weights = random_weights(rng, k, length)
    expected = [difference_distribution(weights, m, k).at_least(bound) for m in range(20)]
    for size in (0, 1, 2, 20):
        assert difference_densities(weights, size, k, bound) == expected[:size]


def test_a_few_long_patterns_need_no_table():
    patterns = ["1" * 40, "10" * 15]
    laws = [difference_distribution(patterns, m) for m in range(6)]
    assert difference_densities(patterns, 6) == [law.at_least(0) for law in laws]
    correlations = [law.generating_function()(-1) for law in laws]
    assert correlations == sp.PatternSequence(patterns).correlations(6)


def test_every_spelling_gives_one_law(tmp_path):
    (tmp_path / "set.txt").write_text("11\n101 # not 1:0\n")
    (tmp_path / "weights.txt").write_text("11:1\n101:1\n")
    spellings = ["{11, 101}", "A := 11, 101", [[1, 1], "101"], iter(["11", "101"]), "11:1, 101:1"]
    spellings += [{"11": 1, "101": 1}, [("11", 1), ("101", 1)], "*11, 101", *tmp_path.iterdir()]
    assert {difference_distribution(x, 9) for x in spellings} == {
        difference_distribution("11, 101", 9)
    }
    assert difference_distribution("1:2", 1)[2] == QQ((1, 2))  # no order reduces a weight
    assert difference_distribution([], 5)[0] == 1


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        (("12", 1), ValueError, "12"),
        (("1", 0.5), TypeError, "0.5"),
        (("1", 1, 1), ValueError, "base"),
        (({"1": 0.5}, 1), TypeError, "0.5"),
        (({"1": 10**30}, 1), sp.LimitError, "table_size"),
        (("1", 2**10**6 - 1), sp.LimitError, "closure_size"),
        ((sp.PatternSequence("1"), 1), TypeError, "pass its patterns"),
    ],
    ids=range(7),
)
def test_bad_input(arguments, error, text):
    with pytest.raises(error, match=text):
        difference_distribution(*arguments)


def test_a_law_is_not_a_list_and_a_far_tail_is_refused():
    law = difference_distribution("1", 1)
    with pytest.raises(TypeError):
        list(law)
    assert law[10**30] == 0
    with pytest.raises(sp.LimitError):
        law[-(10**30)]


def test_the_plot_holds_the_law_and_a_gaussian_of_the_same_mass():
    law = difference_distribution({"1": 1, "2": 2}, 10**9, 3)  # every difference is even
    *_, stems, gaussian = law.plot()
    tips = {int(x): y for x, y in stems if y > 0}
    assert tips == {j: float(law[j]) for j in range(min(tips), max(tips) + 1, 2)}
    assert max(y for _, y in gaussian) == pytest.approx(max(tips.values()), rel=0.1)
    assert len(law.plot(gaussian=False)) == len(law.plot()) - 1
    assert difference_distribution("1", 0).plot()


def written_counts(weights, size, k):
    """Count in the written expansions; a pattern with a nonzero digit may begin before them."""
    counts = []
    for n in range(size):
        text = "".join(map(str, ZZ(n).digits(k)[::-1]))
        total = 0
        for word, weight in weights.items():
            padded = "0" * len(word) * bool(word.strip("0")) + text
            total += weight * sum(padded.startswith(word, i) for i in range(len(padded)))
        counts.append(total)
    return counts


def test_the_block_00():
    law = difference_distribution("00", 1)
    assert [law[-1], law[0]] == rationals("3/8 7/16")
    spellings = [[[0, 0]], "00:1", {"00": 1}, "{00}", {"1": -1, "10": -1}]
    assert {difference_distribution(x, 1) for x in spellings} == {law}
    assert difference_distribution("0", 11) == difference_distribution("1", -11)
    assert difference_distribution("**", 11)[0] == 1
    with pytest.raises(ValueError, match="all zeros"):
        sp.PatternSequence("00")


@pytest.mark.parametrize(
    ("k", "weights"),
    [
        (2, {"0": 1}),
        (2, {"000": 1}),
        (2, {"00": 2, "0": -1, "011": 1}),
        (2, {"0000": -1, "01": 1}),
        (2, {"00": 1, "11": 1}),
        (3, {"00": 1, "20": -2, "1": 1}),
        (10, {"0": 1}),
    ],
)
def test_blocks_of_zeros_are_counted_without_leading_zeros(k, weights):
    # From k^j to 2 k^j, only the n whose carry comes near the top digit are not typical.
    size, length = k ** {2: 12, 3: 8, 10: 4}[k], max(map(len, weights))
    counts = written_counts(weights, 2 * size + 6, k)
    densities = difference_densities(weights, 6, k)
    for m in range(6):
        law = difference_distribution(weights, m, k)
        seen = Counter(counts[n + m] - counts[n] for n in range(size, 2 * size))
        for j in range(min(seen) - 1, max(seen) + 2):
            assert abs(law[j] - QQ((seen[j], size))) <= QQ((m * k**length, size))
        assert densities[m] == law.at_least(0)


def test_a_long_block_of_zeros_mirrors_a_block_of_the_last_digit():
    laws = [difference_distribution("2" * 40, -m, 3) for m in range(5)]
    assert [difference_distribution("0" * 40, m, 3) for m in range(5)] == laws
    assert difference_densities("0" * 40, 5, 3) == [law.at_least(0) for law in laws]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("patterns", "k", "digits"), [("1", 2, 2500), ("11", 2, 1500), ("110", 2, 600), ("12", 3, 500)]
)
def test_a_long_shift_gives_the_correlations(rng, patterns, k, digits):
    m = rng.randrange(k**digits) * k**50
    law = difference_distribution(patterns, m, k)
    f = law.generating_function()
    for order in (2, 3):
        s = sp.WeightedPatternSequence(patterns, k, order)
        assert f(1 / CyclotomicField(order).gen()) == s.correlation(m)
    assert (law.moment(0), law.moment(1)) == (1, 0)


def test_zeros_at_the_end_of_a_shift_cost_nothing():
    assert difference_distribution("110", 11 << 10**6) == difference_distribution("110", 11 << 2)


@pytest.mark.parametrize(
    ("patterns", "m"),
    [("11", 10**15000), ("1101, 0111, 10011", 10**4000), ("1" * 20000, 1), ("0" * 20000, 1)],
    ids=range(4),
)
def test_a_law_that_would_take_hours_is_refused_before_any_arithmetic(monkeypatch, patterns, m):
    monkeypatch.setattr(long_shifts.MatrixProduct, "total", None)
    with pytest.raises(sp.LimitError, match="the law of the differences needs"):
        difference_distribution(patterns, m)
