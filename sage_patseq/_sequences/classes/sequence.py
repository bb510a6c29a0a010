"""The base class with the methods that pattern, automatic and morphic sequences all have."""

from collections.abc import Iterator
from functools import cached_property
from itertools import count
from typing import Any

from sage.misc.latex import latex

from sage_patseq._checks import as_integer
from sage_patseq._engines.hashing import hash_of_terms
from sage_patseq._progress import tracked
from sage_patseq._sequences.arguments import sequence_length
from sage_patseq._sequences.interface import AnySequence
from sage_patseq._sequences.methods import (
    conversions,
    equality,
    factors,
    peaks,
    pictures,
    rewriting,
    spectra,
    sums,
    termwise,
    uniformity,
    verdicts,
)
from sage_patseq._sequences.methods import correlations as _correlations
from sage_patseq._sequences.results import description

# A slice computes at most this many consecutive terms at a time.
_BATCH = 2**20
# A slice whose step is larger than this computes each of its terms separately.
_SPARSE_STEP = 256


class Sequence(AnySequence):
    """A sequence of any kind, with the methods that do not depend on a base of numeration."""

    def _first_terms(self) -> str:
        """Return the first eight terms as text, followed by an ellipsis."""
        return ", ".join(map(str, self._terms(0, 8))) + ", ..."

    def _latex_(self) -> str:
        return rf"\left({', '.join(map(latex, self._terms(0, 8)))}, \ldots\right)"

    def __call__(self, n: Any) -> Any:
        r"""
        Return the term with the index ``n``, which may be any nonnegative integer.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: a = PatternSequence('110')
            sage: a(6), a(6 * 2^100 + 6)
            (-1, 1)
        """
        return self._term(as_integer(n, "the index", least=0))

    def __getitem__(self, index: Any) -> Any:
        r"""
        Return a term, or the list of the terms in a slice.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: a = PatternSequence('110')
            sage: a[6], a[4:8], a[6:30:8]
            (-1, [1, 1, -1, 1], [-1, -1, -1])

        TESTS::

            sage: a[-1]
            Traceback (most recent call last):
            ...
            ValueError: the index must not be negative, but is -1
            sage: a[3:]
            Traceback (most recent call last):
            ...
            ValueError: the sequence is infinite, so the slice needs an end, as in a[3:100]
        """
        if not isinstance(index, slice):
            return self(index)
        step = 1 if index.step is None else as_integer(index.step, "the step")
        if step == 0:
            raise ValueError("the step of a slice must not be 0")
        ends = index.start, index.stop
        start, stop = (None if end is None else as_integer(end, "the index", 0) for end in ends)
        if (stop if step > 0 else start) is None:
            raise ValueError("the sequence is infinite, so the slice needs an end, as in a[3:100]")
        indices = range(start or 0, -1 if stop is None else stop, step)
        size = sequence_length((indices[-1] - indices[0]) // step + 1 if indices else 0)
        if abs(step) > _SPARSE_STEP:
            return [self._term(n) for n in tracked(indices, "terms", size)]
        rising = indices if step > 0 else indices[::-1]
        terms: list[Any] = []
        batch = _BATCH // abs(step)
        for at in tracked(range(0, size, batch), "terms", -(-size // batch)):
            part = rising[at : at + batch]
            terms += self._terms(part[0], part[-1] + 1)[:: part.step]
        return terms if step > 0 else terms[::-1]

    def __iter__(self) -> Iterator[Any]:
        r"""
        Iterate over all the terms. The iteration never ends.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: next(n for n, term in enumerate(PatternSequence('1011')) if term == -1)
            11
        """
        for start in count(0, 1024):
            yield from self._terms(start, start + 1024)

    # With this setting, a NumPy number on the left of an operator calls our reflected method, such
    # as __rmul__, and does not try to convert the sequence to an array.
    __array_ufunc__ = None
    __add__ = __radd__ = termwise.__add__
    __sub__, __rsub__ = termwise.__sub__, termwise.__rsub__
    __mul__ = __rmul__ = termwise.__mul__
    __truediv__, __rtruediv__ = termwise.__truediv__, termwise.__rtruediv__
    __pow__, __rpow__ = termwise.__pow__, termwise.__rpow__
    __neg__ = termwise.__neg__
    map = termwise.map_values
    image = termwise.image
    conjugate = termwise.conjugate
    centered = termwise.centered

    subsequence = rewriting.subsequence
    block_code = rewriting.block_code
    replace = rewriting.replace
    transduce = rewriting.transduce

    factor_set = factors.factor_set
    number_of_factors = factors.number_of_factors
    factor_complexity = factors.factor_complexity
    frequency = factors.frequency
    factor_frequencies = factors.factor_frequencies
    is_eventually_periodic = factors.is_eventually_periodic

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash_of_terms(self._engines)

    __eq__, __ne__, __contains__ = equality.__eq__, equality.__ne__, equality.__contains__
    is_zero = equality.is_zero
    word = conversions.word
    morphism = conversions.morphism

    mean = _correlations.mean
    correlation = _correlations.correlation
    correlations = _correlations.correlations
    is_noncorrelated = verdicts.is_noncorrelated
    first_correlated_shift = verdicts.first_correlated_shift

    eigenvalues = peaks.eigenvalues
    fourier_coefficient = peaks.fourier_coefficient
    atom = peaks.atom
    atoms = peaks.atoms
    pure_point_mass = peaks.pure_point_mass
    spectral_masses = spectra.spectral_masses
    spectral_type = spectra.spectral_type

    higher_correlation = sums.higher_correlation
    exponential_sum = uniformity.exponential_sum
    partial_sum_exponent = uniformity.partial_sum_exponent
    partial_sum = sums.partial_sum
    correlation_sum = sums.correlation_sum
    aperiodic_correlations = sums.aperiodic_correlations
    describe = description.describe

    plot = pictures.plot
    plot_automaton = pictures.plot_automaton
    graphviz_string = pictures.graphviz_string
    plot_correlations = pictures.plot_correlations
    plot_spectrum = pictures.plot_spectrum
