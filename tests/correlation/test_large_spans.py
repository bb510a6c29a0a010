"""A linear representation that exceeds a size limit is refused before any dense linear algebra."""

import pytest

from sage_patseq import LimitError, PatternSequence, limits
from sage_patseq._correlation import reachable


@pytest.mark.parametrize(
    ("patterns", "k"), [("1" + "0" * 58 + "1", 2), ("1" * 42, 2), ("12" * 30, 3)], ids=range(3)
)
def test_a_long_pattern_is_refused_without_dense_elimination(monkeypatch, patterns, k):
    monkeypatch.setattr(reachable, "stable_span", None)
    with pytest.raises(LimitError, match="the linear representation needs"):
        PatternSequence(patterns, k).correlation_representation()


@pytest.mark.parametrize("patterns", ["1" + "0" * 8 + "1", "1011000110", "1" * 9 + ", 101"])
def test_a_span_that_just_fits_is_not_refused(patterns):
    def representation():
        return PatternSequence(patterns).correlation_representation()

    gamma = PatternSequence(patterns)._engines.automaton.autocorrelation(False)
    dimension, expected = len(gamma.reachable.start), representation()
    with limits(matrix_dimension=dimension, table_size=2 * dimension**2):
        assert representation() == expected
    with limits(matrix_dimension=dimension - 1), pytest.raises(LimitError):
        representation()
