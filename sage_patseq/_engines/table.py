"""The engine of a pattern sequence."""

from __future__ import annotations

from functools import cached_property
from math import lcm
from typing import Any

import numpy as np
from sage.rings.rational_field import QQ

from sage_patseq._correlation.minimal import minimal_representation
from sage_patseq._correlation.representation import Representation, full_dimension
from sage_patseq._correlation.subspaces import ClosureSystem, System
from sage_patseq._correlation.table.correlation import TableCorrelation
from sage_patseq._correlation.table.higher import table_mean
from sage_patseq._correlation.table.konieczny import Procedure
from sage_patseq._correlation.table.lifetime import are_seen_to_die
from sage_patseq._correlation.table.recurrence import TableRecurrence
from sage_patseq._correlation.table.triples import TripleClosure
from sage_patseq._correlation.table.walk import Outcome, walk
from sage_patseq._correlation.weyl import powers_to_try
from sage_patseq._diffraction.group import Group
from sage_patseq._diffraction.largest import Proposals
from sage_patseq._engines.engine import Verdict, remembered
from sage_patseq._limits import afford, require_table
from sage_patseq._numbers import cyclotomic
from sage_patseq._patterns.forms import Form, count_occurrences
from sage_patseq._spectra import atoms, sampling, spectrum
from sage_patseq._spectra.masses import SpectralMasses
from sage_patseq._spectra.sampling import Samples

_LARGEST_BASIS = 2**22  # entries; past that, a bound makes the smaller certificate
ENTRY_COST = 20  # about the nanoseconds that a pass over the table takes for an entry


def table_cost(k: int, length: int, order: int, passes: float) -> float:
    """Return about the nanoseconds that it takes to build a table and go over it so many times."""
    return ENTRY_COST * require_table(k, length) * (order - 1) * (1 + passes)


class TableEngine:
    """
    The sequence zeta^constant times a form. Its answers lie in ``field``, which holds its values.

    A method with a ``budget`` raises ``OverBudget`` if it would take more nanoseconds than that.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: table = PatternSequence('110')._engines.table
        sage: table.autocorrelation(False).value_at(2r), table.outcome().shift
        (3/8, 1)
    """

    algorithm = "closure"

    def __init__(self, form: Form, constant: int, field: Any = None) -> None:
        self.form, self.constant, self.k, self.known = form, constant, form.k, dict[Any, Any]()
        self.field = cyclotomic.field_of_order(form.order) if field is None else field

    @cached_property
    def values(self) -> np.ndarray:
        """The term that each label stands for."""
        return np.roll(cyclotomic.roots_of_unity(self.form.order), -self.constant)

    def labels(self, start: int, stop: int) -> np.ndarray:
        """Return the places in :attr:`values` of the terms on a nonempty range."""
        return self.form.term_exponents(start, stop)

    @cached_property
    def _patterns(self) -> Any:
        return self.form.patterns()

    def term(self, n: int) -> Any:
        """Return one term."""
        return self.values[count_occurrences(self._patterns, n, self.k) % self.form.order]

    def alphabet(self) -> list[Any]:
        """
        Return the distinct terms.

        Digits far apart count separately, so the invariant part takes the values of a group. The
        periodic factor picks cosets of it, which matters only if it is not the whole group.
        """
        order, least = self.form.order, self.form.least_order()
        step = order // (least if least <= 2 else self.form.invariant_part().least_order())
        size = 1 if step * least == order else require_table(self.k, self.form.length)
        return self.values[np.isin(np.arange(order) % step, self.labels(0, size) % step)].tolist()

    def cross_correlation(self, other: TableEngine, logarithmic: bool) -> TableCorrelation:
        """Return the function that gives the mean of a(n) conj(b(n + m)); it always exists."""
        ours, theirs = self.form.order, other.form.order
        order = lcm(ours, theirs)
        constant = self.constant * (order // ours) - other.constant * (order // theirs)
        field = cyclotomic.field_of_order(
            lcm(cyclotomic.order_of(self.field), cyclotomic.order_of(other.field))
        )
        return TableCorrelation(TableRecurrence.of(self.form, other.form, constant), field)

    @cached_property
    def _gamma(self) -> TableCorrelation:
        return TableCorrelation(TableRecurrence.of(self.form, self.form), self.field)

    def autocorrelation(self, logarithmic: bool) -> TableCorrelation:
        """Return gamma."""
        return self._gamma

    def mean(self, logarithmic: bool, prec: int) -> Any:
        """Return the mean of the terms."""
        return self.field(self.fourier_coefficient(QQ.zero()))

    def higher_correlation(
        self, plain: list[int], conjugated: list[int], logarithmic: bool, prec: int
    ) -> Any:
        """Return the mean of the product of the terms at some shifts, the least of which is 0."""
        exponent = self.constant * (len(plain) - len(conjugated))
        return self.field(table_mean(self.form, plain, conjugated, exponent))

    def representation(self, other: TableEngine | None, logarithmic: bool) -> Representation:
        """Return a linear representation of least dimension."""
        gamma = self._gamma if other is None else self.cross_correlation(other, logarithmic)
        full_dimension(gamma.recurrence)
        return minimal_representation(gamma)

    def system(self, algorithm: str, logarithmic: bool) -> System:
        """Return the linear system that an algorithm searches, and that its proofs speak of."""
        if algorithm == "konieczny":
            return Procedure(self.form)
        return ClosureSystem(self._gamma, self._gamma.recurrence)

    @remembered
    def outcome(self, *, budget: float | None = None) -> Outcome | None:
        """Return what the compiled walk finds, if it decides."""
        return walk(self._gamma.recurrence, budget=budget)

    def verdict(self, algorithm: str, logarithmic: bool, with_proof: bool) -> Verdict:
        """Decide noncorrelation. The walk comes before the closure, as it holds next to nothing."""
        if algorithm == "closure" and (outcome := self.outcome()):
            if outcome.shift or not with_proof:
                return Verdict(outcome.shift)
            if outcome.work > _LARGEST_BASIS + 4 * self.k ** (self.form.length + 1):
                return Verdict(None, bound=outcome.bound)
        return Verdict(*self.system(algorithm, logarithmic).search())

    @remembered
    def first_correlated_triple(self, stop: int | None) -> tuple[int, int] | None:
        """
        Return the first 0 < m < m' < ``stop`` at which a product of three points is correlated.

        Only nonzero powers that add up to 0 are tried. Signs have none, and so need no table.
        """
        triples = list(powers_to_try(3, self.form.order, self.form.order))
        return TripleClosure(self.form, triples).first_correlated(stop) if triples else None

    def has_correlated_triple(self) -> bool:
        """
        Return whether a 2-uncorrelated sequence fails at three points.

        Above order 2 it must fail if the vectors g_m of the sequence and of its square die out.
        Seeing them die takes far less time than the closure may need to reach the first pair.
        """
        if self.form.order == 2:
            return False
        if self.first_correlated_triple(3):
            return True
        # At an odd order, the vectors of the square are Galois conjugates of those of the sequence.
        engines = [self] if self.form.order % 2 else [self, TableEngine(self.form.power(2), 0)]
        if all(engine._vectors_die_out() for engine in engines):
            return True
        return self.first_correlated_triple(None) is not None

    def _vectors_die_out(self) -> bool:
        """Return ``True`` only if every g_m is zero from some shift on."""
        if (outcome := self.outcome()) and outcome.shift is None:
            return True
        return are_seen_to_die(self._gamma.recurrence)

    @remembered
    def masses(self, *, budget: float | None = None) -> SpectralMasses:
        """Return those of the spectral measure, which is pure. A periodic factor keeps its type."""
        invariant, kind = self.form.invariant_part(), spectrum.PURE_POINT
        if invariant.length > 1 or not invariant.is_periodic():
            afford(table_cost(self.k, invariant.length, invariant.order, invariant.length), budget)
            kind = spectrum.continuous_type(TableRecurrence.of(invariant, invariant), budget)
        return SpectralMasses(*(QQ(name == kind) for name in spectrum.TYPES))

    def has_singular_part(self) -> bool:
        """Return whether the measure is not absolutely continuous."""
        return not self.masses().absolutely_continuous

    def height(self) -> int:
        """Return Dekking's height."""
        return spectrum.pattern_height(self.form)

    @remembered
    def period(self, *, budget: float | None = None) -> np.ndarray | None:
        """Return the exponents of the terms from 0 to L, or ``None`` if they have no period."""
        if not self.form.is_periodic():
            return None
        length = max(self.form.length, 1)
        afford(table_cost(self.k, length, 2, 1), budget)
        return self.labels(0, self.k ** (length - 1) + 1).astype(np.int64) + self.constant

    def is_eventually_periodic(self) -> bool:
        """Return whether the sequence is periodic, as it must be if it is eventually periodic."""
        return self.form.is_periodic()

    def eigenvalues(self) -> Group:
        """Return the group of the eigenvalues."""
        if (exponents := self.period()) is None:
            return Group.of_rationals(self.height(), self.k)
        return Group.of_rationals(atoms.least_period(exponents, self.form.order))

    def fourier_coefficient(self, t: Any, prec: int = 53) -> Any:
        """Return the mean of a(n) e(-nt). It is exact, whatever the precision."""
        return cyclotomic.at_root(*atoms.periodic_mean(self.period(), self.form.order, t))

    def atom(self, t: Any, prec: int = 53) -> Any:
        """Return the mass of the spectral measure at ``t``. It is exact, whatever the precision."""
        return atoms.squared_modulus(*atoms.periodic_mean(self.period(), self.form.order, -t))

    def pure_point_mass(self) -> Any:
        """Return the sum of all the atoms."""
        return QQ(self.form.is_periodic())

    point_mass_bound = pure_point_mass

    def proposed_atoms(self, wanted: int) -> Proposals:
        """Return all the atoms of a periodic sequence, in floats."""
        return Proposals.on_grid(self._periodic_atoms(), are_all=True)

    def _periodic_atoms(self) -> np.ndarray:
        period = self.height() * require_table(self.k, max(self.form.length, 1)) // self.k
        return sampling.periodic_atoms(
            np.exp(2j * np.pi / self.form.order * self.labels(0, period))
        )

    @remembered
    def support_bound(self, *, budget: float | None = None) -> int | None:
        """Return a shift from which on gamma is zero, or ``None`` if there is none."""
        if self.outcome(budget=budget) and self.verdict(self.algorithm, False, False).shift is None:
            return 1
        return spectrum.support_bound(self._gamma.recurrence, budget)

    def samples(self, size: int) -> Samples:
        """Return the measure on a grid, from exact terms or from at most ``size`` coefficients."""
        point, singular, _ = self.masses()
        if point:
            return Samples(self._periodic_atoms(), None)
        bound = None if singular else self.support_bound()
        gamma = cyclotomic.approximations(self._gamma.values(bound or size))
        return Samples(None, sampling.fourier_series(gamma, smoothed=not bound))
