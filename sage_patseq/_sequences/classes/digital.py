"""
The base class of the sequences in a base, that is, of pattern sequences and automatic sequences.

It adds the methods that need a base to the methods of the class ``Sequence``. Each method is
defined in a module of the folder ``methods``, and is only assigned to the class here.
"""

from typing import Any

from sage.rings.integer import Integer

from sage_patseq._sequences.classes.sequence import Sequence
from sage_patseq._sequences.interface import SequenceInBase
from sage_patseq._sequences.methods import (
    arithmetic,
    conversions,
    equidistribution,
    moments,
    patterns,
    spectra,
    uniformity,
)
from sage_patseq._sequences.methods import correlations as _correlations
from sage_patseq._sequences.wrapping import automatic


class DigitalSequence(Sequence, SequenceInBase):
    """A sequence whose terms an automaton computes from the digits of their index."""

    def _with_values(self, values: list[Any]) -> Any:
        return automatic(self._dfao().with_values(values))

    _termwise = arithmetic.termwise

    def base(self) -> Any:
        r"""
        Return the base `k` in which the digits of an index are read.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: PatternSequence('12', k=3).base()
            3
        """
        return Integer(self._k)

    # The operators below override those of Sequence, so that a product, a quotient, a power or a
    # conjugate of pattern sequences is again stored as a list of patterns.
    __mul__ = __rmul__ = arithmetic.__mul__
    __truediv__, __rtruediv__ = arithmetic.__truediv__, arithmetic.__rtruediv__
    __pow__ = arithmetic.__pow__
    conjugate = arithmetic.conjugate

    automaton = conversions.automaton
    regular_sequence = conversions.regular_sequence
    _rational_ = _integer_ = conversions._rational_
    to_walnut = conversions.to_walnut

    correlation_representation = _correlations.correlation_representation
    correlation_sequence = _correlations.correlation_sequence

    is_uncorrelated = equidistribution.is_uncorrelated
    first_correlated_shifts = equidistribution.first_correlated_shifts

    length = patterns.length
    weights = patterns.weights
    is_dilation_invariant = patterns.is_dilation_invariant
    invariant_decomposition = patterns.invariant_decomposition
    is_saturated = patterns.is_saturated
    hadamard_matrices = patterns.hadamard_matrices
    restricted_correlation = patterns.restricted_correlation
    noncorrelated_multiples = patterns.noncorrelated_multiples
    kernel = patterns.kernel

    spectral_density = spectra.spectral_density
    height = spectra.height

    moment_series = moments.moment_series
    merit_factor = moments.merit_factor
    correlation_growth_rate = moments.correlation_growth_rate
    correlation_growth_polynomial = moments.correlation_growth_polynomial
    correlation_dimension = moments.correlation_dimension

    partial_sum_growth_rate = uniformity.partial_sum_growth_rate
    gelfond_exponent = uniformity.gelfond_exponent
    cube_sum = uniformity.cube_sum
    gowers_norm = uniformity.gowers_norm
    gowers_series = uniformity.gowers_series
    gowers_exponent = uniformity.gowers_exponent
