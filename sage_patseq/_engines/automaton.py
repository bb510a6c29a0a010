"""The engine of any automatic sequence."""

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
from sage_patseq._correlation.automaton.higher import phase_means
from sage_patseq._correlation.automaton.tuples import finite_sum
from sage_patseq._correlation.minimal import minimal_representation
from sage_patseq._correlation.representation import Representation
from sage_patseq._correlation.subspaces import ClosureSystem, System
from sage_patseq._diffraction.automatic import automatic_eigenvalues
from sage_patseq._diffraction.group import Group
from sage_patseq._diffraction.largest import Proposals
from sage_patseq._engines.engine import Verdict, remembered
from sage_patseq._limits import LimitError
from sage_patseq._numbers.cyclotomic import approximations, as_array, conjugate, plainest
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

_SMALL_BASE = 4  # up to this, reading fewer digits at a time saves nothing


class AutomatonEngine:
    """
    The sequence of a minimal automaton, whose outputs lie in one ring.

    The operations are those of ``TableEngine``, and those that have no other engine.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: automaton = PatternSequence('110')._engines.automaton
        sage: automaton.autocorrelation(False).value_at(2r), automaton.masses()
        (3/8, SpectralMasses(pure_point=0, singular_continuous=1, absolutely_continuous=0))
    """

    algorithm = "quotient"

    def __init__(self, dfao: DFAO) -> None:
        self.dfao, self.k, self.known = dfao, dfao.k, dict[Any, Any]()
        self.field = dfao.outputs[0].parent().fraction_field()

    @cached_property
    def values(self) -> np.ndarray:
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
        return finite_sum([(0, self.dfao)], stop)

    def correlation_sum(self, other: AutomatonEngine, shift: int, stop: int) -> Any:
        first, second = self.dfao, other.dfao.mapped(conjugate)
        values = common_values([*first.outputs, *second.outputs])
        first = first.with_outputs(values[: len(first.outputs)])
        second = second.with_outputs(values[len(first.outputs) :])
        skipped = max(-shift, 0)
        return finite_sum([(skipped, first), (shift + skipped, second)], max(stop - skipped, 0))

    def exponential_sum(self, t: Any, stop: int) -> Any:
        return blocks.exponential_sum(self.dfao, t, stop)

    def partial_sum_exponent(self, prec: int) -> Any:
        return RealBallField(prec)(self.partial_sums().exponent(prec))

    def eventual_period(self) -> tuple[int, int] | None:
        return eventual_period(self.dfao)

    def is_eventually_periodic(self) -> bool:
        return self.eventual_period() is not None

    def higher_correlation(
        self, plain: list[int], conjugated: list[int], logarithmic: bool, prec: int
    ) -> Any:
        gamma = self.autocorrelation(logarithmic)
        name = f"the correlation at {quote(plain + conjugated)}"
        return gamma.phases.value(phase_means(gamma, plain, conjugated), name, prec)

    @remembered
    def _in_base(self, root: int, digits: int) -> DFAO:
        return self.dfao.in_base(root, digits)

    @property
    def _in_least_base(self) -> DFAO | None:
        """The automaton in the base of which k is a power, if that makes its steps far fewer."""
        root, digits = map(int, ZZ(self.k).perfect_power())
        with suppress(LimitError):  # the base k will do; the next question tries again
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
        # Most sequences are correlated early, and then no linear algebra is needed. The longer the
        # frequencies of the states are, the dearer elimination is, and the further that look goes.
        gamma = self.autocorrelation(logarithmic)
        last = gamma.recurrence.origin.scale.bit_length() if algorithm == "quotient" else 0
        for shift in tracked(range(1, last + 1), "first shifts"):
            if not gamma.phases.vanishes(gamma.means_at(shift), gamma.name(shift)):
                return Verdict(shift)
        return Verdict(*self.system(algorithm, logarithmic).search())

    @cached_property
    def _parts(self) -> list[RecurrentPart]:
        return recurrent_parts(self.dfao)

    @cached_property
    def _measured_part(self) -> RecurrentPart:
        """A closed class that has the spectral measure of the sequence, if there is one."""
        if not existence.phases_are_alike(self.dfao, self._parts):
            existence.require_correlations(self.autocorrelation(False))
        return min(self._parts, key=lambda part: len(part.rows))

    @remembered
    def _masses_of(self, part: RecurrentPart) -> SpectralMasses:
        return masses(part)

    def masses(self) -> SpectralMasses:
        return self._masses_of(self._measured_part)

    def has_atom(self) -> bool:
        """Return whether the measure of some closed class has an atom."""
        return any(
            part.mass(part.identity()) != part.mass(part.continuous()) for part in self._parts
        )

    def has_singular_part(self) -> bool:
        """Return whether the measure of some closed class is not absolutely continuous."""
        return any(any(self._masses_of(part)[:2]) for part in self._parts)

    def height(self) -> int:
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
        return plainest(part.mass(part.identity()) - part.mass(part.continuous()))

    point_mass_bound = pure_point_mass

    def proposed_atoms(self, wanted: int) -> Proposals:
        part = self._measured_part
        return Proposals.on_grid(sampling.atoms(part, sampling.blocks(part, 4 * wanted)))

    @remembered
    def support_bound(self) -> int | None:
        return spectrum.automatic_support_bound(self.autocorrelation(False))

    def samples(self, size: int) -> Samples:
        (point, *continuous), part = self.masses(), self._measured_part
        sampled = sampling.blocks(part, size)
        stems = sampling.atoms(part, sampled) if point else None
        density = sampling.continuous_part(part, sampled) if any(continuous) or not point else None
        return Samples(stems, density, approximations([point])[0].real)

    @remembered
    def moments(self, p: int) -> Series:
        """Return the series of the moments of an even order."""
        return moment_series(self.dfao, p, f"the series of the moments of order {quote(p)}")

    @remembered
    def cubes(self, d: int) -> Cubes:
        """Return the sums over the cubes of a dimension."""
        return Cubes(self.dfao, d)

    @remembered
    def gowers_series(self, d: int) -> Series:
        """Return the series of those sums."""
        return self.cubes(d).series()

    @remembered
    def partial_sums(self) -> PartialSums:
        """Return the growth of the partial sums."""
        return PartialSums(self.dfao)

    @remembered
    def growth_rate(self, logarithmic: bool) -> GrowthRate | None:
        """
        Return the rate of the sums of |gamma(m)|^2 over m < k^t, or ``None`` if they are 0.

        It is that of the fourth moments of the words that a recurrent state grows into, divided by
        k^2. The first state may not do, since what it adds can have density 0. Unless the mean is
        logarithmic, the measure must be known to have no atom.
        """
        parts, k = self._parts if logarithmic else [self._measured_part], self.k
        if not any(any(part.values) for part in parts):
            return None
        if logarithmic and self.has_atom():
            return GrowthRate.integer(k)
        dfaos = (DFAO(k, part.rows, tuple(part.values)) for part in parts)
        series = [moment_series(dfao, 4, "the correlation dimension") for dfao in dfaos]
        return GrowthRate(series, k**3, k**2)
