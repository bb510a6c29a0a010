"""
The engine of an automatic sequence, which works on the states of its minimal automaton.

A *closed class* is a strongly connected component of the automaton that no transition leaves. Each
closed class has a spectral measure of its own, and the spectral methods work with these measures.
The algorithms are in ``_correlation/automaton``, ``_spectra`` and ``_uniformity``.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from math import lcm
from typing import Any

import numpy as np
from sage.rings.integer_ring import ZZ
from sage.rings.real_arb import RealBallField

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.periods import eventual_period
from sage_patseq._checks import quote
from sage_patseq._correlation.automaton.correlation import AutomaticCorrelation
from sage_patseq._correlation.automaton.higher import means_along_cyclic_classes
from sage_patseq._correlation.automaton.tuples import finite_sum
from sage_patseq._correlation.minimal import minimal_representation
from sage_patseq._correlation.representation import Representation
from sage_patseq._correlation.subspaces import ClosureSystem, System
from sage_patseq._diffraction.automatic import automatic_eigenvalues
from sage_patseq._diffraction.group import Group
from sage_patseq._diffraction.largest import Proposals
from sage_patseq._engines.engine import Verdict, remembered
from sage_patseq._limits import LimitError
from sage_patseq._numbers.cyclotomic import (
    approximations,
    as_array,
    conjugate,
    rational_if_possible,
)
from sage_patseq._numbers.values import common_values
from sage_patseq._progress import tracked
from sage_patseq._spectra import atoms, blocks, existence, sampling, spectrum
from sage_patseq._spectra.growth import GrowthRate
from sage_patseq._spectra.masses import SpectralMasses, masses
from sage_patseq._spectra.moments import moment_series
from sage_patseq._spectra.recurrent import RecurrentPart, recurrent_parts
from sage_patseq._spectra.sampling import Samples
from sage_patseq._spectra.series import Series
from sage_patseq._uniformity.cubes import Cubes
from sage_patseq._uniformity.partial_sums import PartialSums

# For a base k up to this bound, it saves no time to convert the automaton to a smaller base of
# which k is a power.
_SMALL_BASE = 4


class AutomatonEngine:
    """
    The engine of the sequence that the minimal automaton ``dfao`` computes.

    All the outputs of the automaton must lie in one ring. A method that has no docstring here does
    the same as the method of that name in ``TableEngine``. The difference is that a mean of an
    automatic sequence need not exist. If the argument ``logarithmic`` is true, the logarithmic mean
    is used, and it may be returned as a ball of ``prec`` bits.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: automaton = PatternSequence('110')._engines.automaton
        sage: automaton.autocorrelation(False).value_at(2r), automaton.masses()
        (3/8, SpectralMasses(pure_point=0, singular_continuous=1, absolutely_continuous=0))
    """

    #: The name of the default algorithm for deciding noncorrelation.
    algorithm = "quotient"

    def __init__(self, dfao: DFAO) -> None:
        self.dfao, self.k, self.known = dfao, dfao.k, dict[Any, Any]()
        self.field = dfao.outputs[0].parent().fraction_field()

    @cached_property
    def values(self) -> np.ndarray:
        """
        The array of the outputs of the states. In this engine, the label of a term is its state.
        """
        return as_array(self.dfao.outputs)

    def labels(self, start: int, stop: int) -> np.ndarray:
        return self.dfao.states(start, stop)

    def term(self, n: int) -> Any:
        return self.dfao.outputs[self.dfao.state_at(n)]

    def alphabet(self) -> list[Any]:
        return self.dfao.values()

    def cross_correlation(self, other: AutomatonEngine, logarithmic: bool) -> AutomaticCorrelation:
        return AutomaticCorrelation(self.dfao, other.dfao, logarithmic)

    @remembered
    def autocorrelation(self, logarithmic: bool) -> AutomaticCorrelation:
        return self.cross_correlation(self, logarithmic)

    def mean(self, logarithmic: bool, prec: int) -> Any:
        one = DFAO.constant(self.k, ZZ.one())
        return AutomaticCorrelation(self.dfao, one, logarithmic, "the mean").value_at(0, prec)

    def partial_sum(self, stop: int) -> Any:
        """Return the sum of the first ``stop`` terms."""
        return finite_sum([(0, self.dfao)], stop)

    def correlation_sum(self, other: AutomatonEngine, shift: int, stop: int) -> Any:
        """
        Return the sum of a(n) conj(b(n + shift)) over n < ``stop``, where b is ``other``.

        If the shift is negative, the n with n + shift < 0 are left out.
        """
        first, second = self.dfao, other.dfao.mapped(conjugate)
        values = common_values([*first.outputs, *second.outputs])
        first = first.with_outputs(values[: len(first.outputs)])
        second = second.with_outputs(values[len(first.outputs) :])
        skipped = max(-shift, 0)
        return finite_sum([(skipped, first), (shift + skipped, second)], max(stop - skipped, 0))

    def exponential_sum(self, t: Any, stop: int) -> Any:
        """Return the sum of a(n) exp(2 pi i n t) over n < ``stop``, for a rational ``t``."""
        return blocks.exponential_sum(self.dfao, t, stop)

    def partial_sum_exponent(self, prec: int) -> Any:
        """
        Return a ball for the exponent with which the partial sums grow.

        The exponent is the least c >= 0 such that, for every e > 0, the sum of the first N terms is
        O(N^(c + e)).
        """
        return RealBallField(prec)(self.partial_sums().exponent(prec))

    def eventual_period(self) -> tuple[int, int] | None:
        """
        Return a preperiod and a period, or ``None`` if the sequence is not eventually periodic.
        """
        return eventual_period(self.dfao)

    def is_eventually_periodic(self) -> bool:
        """Return whether the sequence is eventually periodic."""
        return self.eventual_period() is not None

    def higher_correlation(
        self, plain: list[int], conjugated: list[int], logarithmic: bool, prec: int
    ) -> Any:
        gamma = self.autocorrelation(logarithmic)
        name = f"the correlation at {quote(plain + conjugated)}"
        return gamma.cyclic_classes.value(
            means_along_cyclic_classes(gamma, plain, conjugated), name, prec
        )

    @remembered
    def _in_base(self, root: int, digits: int) -> DFAO:
        """Return the automaton of the same sequence in the base ``root``, where k = root^digits."""
        return self.dfao.in_base(root, digits)

    @property
    def _in_least_base(self) -> DFAO | None:
        """
        The automaton in the least base b with k = b^j, or ``None`` if it is not worth using.

        A linear representation needs a matrix for each digit, so a smaller base saves work. The
        automaton in base b is used if j > 1, the base k is not small, and the conversion multiplies
        the number of states by at most j.
        """
        root, digits = map(int, ZZ(self.k).perfect_power())
        # If the conversion exceeds a size limit, the base k is used. The failure is not cached, so
        # the next call tries again.
        with suppress(LimitError):
            if digits > 1 and self.k > _SMALL_BASE:
                dfao = self._in_base(root, digits)
                return dfao if len(dfao.outputs) <= digits * len(self.values) else None
        return None

    def representation(self, other: AutomatonEngine | None, logarithmic: bool) -> Representation:
        if (ours := self._in_least_base) and (theirs := (other or self)._in_least_base):
            gamma = AutomaticCorrelation(ours, theirs, logarithmic)
            return minimal_representation(gamma, int(ZZ(self.k).exact_log(ours.k)))
        if other is None:
            return minimal_representation(self.autocorrelation(logarithmic))
        return minimal_representation(self.cross_correlation(other, logarithmic))

    def system(self, algorithm: str, logarithmic: bool) -> System:
        gamma = self.autocorrelation(logarithmic)
        return ClosureSystem(gamma, gamma.quotient if algorithm == "quotient" else gamma.recurrence)

    def verdict(self, algorithm: str, logarithmic: bool, with_proof: bool) -> Verdict:
        """
        Decide whether the sequence is noncorrelated, by the algorithm with the given name.

        The verdict for a noncorrelated sequence always includes a proof, so ``with_proof`` has no
        effect.
        """
        # Most sequences are correlated at a small shift. So the shifts from 1 to `last` are tested
        # directly, in the hope of avoiding the linear algebra of the closure. The slower the
        # closure would be, the more direct tests are worth their time. The closure is slow if the
        # frequencies of the states have a large common denominator, so as a rule of thumb `last` is
        # the bit size of that denominator.
        gamma = self.autocorrelation(logarithmic)
        last = gamma.recurrence.origin.scale.bit_length() if algorithm == "quotient" else 0
        for shift in tracked(range(1, last + 1), "first shifts"):
            if not gamma.cyclic_classes.vanishes(gamma.means_at(shift), gamma.name(shift)):
                return Verdict(shift)
        return Verdict(*self.system(algorithm, logarithmic).search())

    @cached_property
    def _parts(self) -> list[RecurrentPart]:
        """The closed classes of the automaton, each with the data for its spectral measure."""
        return recurrent_parts(self.dfao)

    @cached_property
    def _measured_part(self) -> RecurrentPart:
        """
        The smallest closed class. Its spectral measure is the spectral measure of the sequence.

        If all the correlations of the sequence exist, then all the closed classes have the same
        measure. Otherwise the sequence has no spectral measure, and a ``NoLimitError`` is raised.
        """
        if not existence.cyclic_classes_are_alike(self.dfao, self._parts):
            existence.require_correlations(self.autocorrelation(False))
        return min(self._parts, key=lambda part: len(part.rows))

    @remembered
    def _masses_of(self, part: RecurrentPart) -> SpectralMasses:
        return masses(part)

    def masses(self) -> SpectralMasses:
        """Return the masses of the three parts of the spectral measure."""
        return self._masses_of(self._measured_part)

    def has_atom(self) -> bool:
        """Return whether the spectral measure of some closed class has an atom."""
        return any(
            part.mass(part.identity()) != part.mass(part.continuous()) for part in self._parts
        )

    def has_singular_part(self) -> bool:
        """Return whether the spectral measure of some closed class is not absolutely continuous."""
        return any(any(self._masses_of(part)[:2]) for part in self._parts)

    def height(self) -> int:
        """Return the least common multiple of Dekking's heights of the closed classes."""
        return lcm(*(part.height for part in self._parts))

    @remembered
    def eigenvalues(self) -> Group:
        return automatic_eigenvalues(self._parts)

    def fourier_coefficient(self, t: Any, prec: int = 53) -> Any:
        return atoms.fourier_coefficient(self.dfao, self._parts, t)

    def atom(self, t: Any, prec: int = 53) -> Any:
        return atoms.atom(self._measured_part, t)

    def pure_point_mass(self) -> Any:
        part = self._measured_part
        return rational_if_possible(part.mass(part.identity()) - part.mass(part.continuous()))

    # Every engine gives an upper bound on the total mass of the atoms. Here the bound is exact.
    point_mass_bound = pure_point_mass

    def proposed_atoms(self, wanted: int) -> Proposals:
        """Return candidates for the ``wanted`` largest atoms, with floating-point masses."""
        part = self._measured_part
        return Proposals.on_grid(sampling.atoms(part, sampling.blocks(part, 4 * wanted)))

    @remembered
    def support_bound(self) -> int | None:
        return spectrum.automatic_support_bound(self.autocorrelation(False))

    def samples(self, size: int) -> Samples:
        """
        Return floating-point samples of the spectral measure for a plot, at a resolution set by
        ``size``.
        """
        (point, *continuous), part = self.masses(), self._measured_part
        sampled = sampling.blocks(part, size)
        stems = sampling.atoms(part, sampled) if point else None
        density = sampling.continuous_part(part, sampled) if any(continuous) or not point else None
        return Samples(stems, density, approximations([point])[0].real)

    @remembered
    def moments(self, p: int) -> Series:
        """
        Return the power series whose t-th coefficient is the moment of order ``p`` of the first k^t
        terms.

        This moment is the integral over 0 <= x <= 1 of |S(x)|^p, where S(x) is the sum of a(n)
        exp(2 pi i n x) over n < k^t. The order ``p`` must be even.
        """
        return moment_series(self.dfao, p, f"the series of the moments of order {quote(p)}")

    @remembered
    def cubes(self, d: int) -> Cubes:
        """
        Return the object that computes the sums over ``d``-dimensional cubes in the Gowers norm
        U^d.
        """
        return Cubes(self.dfao, d)

    @remembered
    def gowers_series(self, d: int) -> Series:
        """
        Return the generating series of the sums over ``d``-dimensional cubes in the Gowers norm
        U^d.
        """
        return self.cubes(d).series()

    @remembered
    def partial_sums(self) -> PartialSums:
        """Return the object that computes the growth rate of the partial sums."""
        return PartialSums(self.dfao)

    @remembered
    def growth_rate(self, logarithmic: bool) -> GrowthRate | None:
        """
        Return the number rho such that the sum of |gamma(m)|^2 over m < k^t grows like rho^t.

        More precisely, rho is the exponential growth rate of these sums. Return ``None`` if gamma
        is identically zero. If ``logarithmic`` is false, the caller must know that the spectral
        measure has no atom.

        The method starts the automaton at a recurrent state, and takes the moment of order 4 of the
        first k^t terms that it then produces; see :meth:`moments`. These moments have the
        exponential growth rate k^2 rho, as ``docs/mathematics/moments.rst`` proves.

        Starting at the initial state could give a wrong rate. Transient states produce terms on a
        set of density 0, and these terms can change the moments although they do not change gamma.
        """
        parts, k = self._parts if logarithmic else [self._measured_part], self.k
        if not any(any(part.values) for part in parts):
            return None
        if logarithmic and self.has_atom():
            return GrowthRate.integer(k)
        dfaos = (DFAO(k, part.rows, tuple(part.values)) for part in parts)
        series = [moment_series(dfao, 4, "the correlation dimension") for dfao in dfaos]
        return GrowthRate(series, k**3, k**2)
