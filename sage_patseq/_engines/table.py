"""
The engine of a pattern sequence.

Let k be the base and l the length of the longest pattern, and put L = k^(l-1). The terms a(n) are
powers of a root of unity zeta, whose order is called the *order* of the sequence. The *table* lists
a(n)/a(n // k) for the k^l residues of n. The vector g_m lists the correlations at the shift m,
restricted to the residue classes modulo L. The algorithms on these objects are in
``_correlation/table``.
"""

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
from sage_patseq._correlation.table.lifetime import vectors_die_out_early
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

# Two algorithms can prove that a sequence is noncorrelated. The *closure* gives a basis of some
# subspaces as its proof (see _correlation/subspaces.py). The *walk* gives only a shift from which
# on all the vectors g_m are zero (see _correlation/table/walk.py). The walk runs first, but
# normally the proof of the closure is returned. If the walk has computed more than about this
# number of entries, then the basis would be large, and the proof of the walk is returned instead.
_LARGEST_BASIS = 2**22
# The approximate time, in nanoseconds, that one pass over the table spends on each entry.
ENTRY_COST = 20


def table_cost(k: int, length: int, order: int, passes: float) -> float:
    """
    Return the approximate time, in nanoseconds, to build a table and make ``passes`` passes over
    it.
    """
    return ENTRY_COST * require_table(k, length) * (order - 1) * (1 + passes)


class TableEngine:
    """
    The engine of the sequence zeta^constant a(n), where ``form`` lists the patterns of a.

    The results are returned in ``field``, which must contain the terms. By default it is the field
    that zeta generates.

    A method that takes a ``budget`` raises ``OverBudget`` if its estimated time exceeds that number
    of nanoseconds. The arguments ``logarithmic`` and ``prec`` exist to match the other engines.
    They have no effect here, because all the means of a pattern sequence exist and are computed
    exactly.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: table = PatternSequence('110')._engines.table
        sage: table.autocorrelation(False).value_at(2r), table.outcome().shift
        (3/8, 1)
    """

    #: The name of the default algorithm for deciding noncorrelation.
    algorithm = "closure"

    def __init__(self, form: Form, constant: int, field: Any = None) -> None:
        self.form, self.constant, self.k, self.known = form, constant, form.k, dict[Any, Any]()
        self.field = cyclotomic.field_of_order(form.order) if field is None else field

    @cached_property
    def values(self) -> np.ndarray:
        """The array of the possible terms. An index into this array is called a *label*."""
        return np.roll(cyclotomic.roots_of_unity(self.form.order), -self.constant)

    def labels(self, start: int, stop: int) -> np.ndarray:
        """Return the labels of the terms at ``range(start, stop)``, which must not be empty."""
        return self.form.term_exponents(start, stop)

    @cached_property
    def _patterns(self) -> Any:
        return self.form.patterns()

    def term(self, n: int) -> Any:
        """Return the term at the index ``n``."""
        return self.values[count_occurrences(self._patterns, n, self.k) % self.form.order]

    def alphabet(self) -> list[Any]:
        """
        Return the list of the distinct terms.

        The sequence is a periodic factor times its *invariant part*, which is a pattern sequence b
        with b(kn) = b(n). If the digits of m and n are written side by side with enough zeros
        between them, then b has the value b(m) b(n) at the resulting number. So the values of b
        form a group G.

        The periodic factor depends only on the last digits of n, and further digits in front can
        multiply the term by any element of G. So the set of the terms is a union of cosets of G,
        and each of these cosets contains one of the first k^l terms. These terms are not computed
        if all the terms are known to lie in G.
        """
        order, least = self.form.order, self.form.least_order()
        # The root zeta^step generates G, except in one case that needs no invariant part. If the
        # patterns give only the values 1 and -1, or only the value 1, then these values form a
        # group themselves, and zeta^step generates that group instead.
        step = order // (least if least <= 2 else self.form.invariant_part().least_order())
        size = 1 if step * least == order else require_table(self.k, self.form.length)
        return self.values[np.isin(np.arange(order) % step, self.labels(0, size) % step)].tolist()

    def cross_correlation(self, other: TableEngine, logarithmic: bool) -> TableCorrelation:
        """
        Return the function that sends m to the mean of a(n) conj(b(n + m)), where b is ``other``.
        """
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
        """Return the function gamma that sends m to the mean of a(n) conj(a(n + m))."""
        return self._gamma

    def mean(self, logarithmic: bool, prec: int) -> Any:
        """Return the mean of the terms."""
        return self.field(self.fourier_coefficient(QQ.zero()))

    def higher_correlation(
        self, plain: list[int], conjugated: list[int], logarithmic: bool, prec: int
    ) -> Any:
        """
        Return the mean of a product of shifted terms.

        The product has a factor a(n + m) for each m in ``plain``, and a factor conj(a(n + m)) for
        each m in ``conjugated``. The least of all these shifts must be 0.
        """
        exponent = self.constant * (len(plain) - len(conjugated))
        return self.field(table_mean(self.form, plain, conjugated, exponent))

    def representation(self, other: TableEngine | None, logarithmic: bool) -> Representation:
        """
        Return a minimal linear representation of the correlation with ``other``.

        If ``other`` is ``None``, the representation is of the autocorrelation.
        """
        gamma = self._gamma if other is None else self.cross_correlation(other, logarithmic)
        full_dimension(gamma.recurrence)  # called only to check the size limits early
        return minimal_representation(gamma)

    def system(self, algorithm: str, logarithmic: bool) -> System:
        """
        Return the linear system in which ``algorithm`` finds and verifies proofs of noncorrelation.

        Systems are defined in ``_correlation/subspaces.py``.
        """
        if algorithm == "konieczny":
            return Procedure(self.form)
        return ClosureSystem(self._gamma, self._gamma.recurrence)

    @remembered
    def outcome(self, *, budget: float | None = None) -> Outcome | None:
        """
        Run the walk, a quick test for noncorrelation, and return its ``Outcome``.

        The result is ``None`` if the walk gives up. See ``_correlation/table/walk.py``.
        """
        return walk(self._gamma.recurrence, budget=budget)

    def verdict(self, algorithm: str, logarithmic: bool, with_proof: bool) -> Verdict:
        """
        Decide whether the sequence is noncorrelated, by the algorithm with the given name.

        If ``with_proof`` is true, the verdict for a noncorrelated sequence includes a proof. For
        the algorithm ``"closure"``, the walk is tried first, because it needs very little memory.
        """
        if algorithm == "closure" and (outcome := self.outcome()):
            if outcome.shift or not with_proof:
                return Verdict(outcome.shift)
            if outcome.work > _LARGEST_BASIS + 4 * self.k ** (self.form.length + 1):
                return Verdict(None, bound=outcome.bound)
        return Verdict(*self.system(algorithm, logarithmic).search())

    @remembered
    def first_correlated_triple(self, stop: int | None) -> tuple[int, int] | None:
        """
        Return the first pair 0 < m < m' for which some a(n)^u a(n+m)^v a(n+m')^w has a nonzero
        mean.

        Return ``None`` if there is no such pair. If ``stop`` is given, only the pairs with m' <
        ``stop`` are considered.

        The powers u, v and w range over the nonzero residues modulo the order whose sum is 0. For
        the order 2 there are no such powers, so the table is not built.
        """
        triples = list(powers_to_try(3, self.form.order, self.form.order))
        return TripleClosure(self.form, triples).first_correlated(stop) if triples else None

    def has_correlated_triple(self) -> bool:
        """
        Return whether there are three points at which the terms are not jointly equidistributed.

        A sequence is *r-uncorrelated* if its terms at any r distinct points n, n + m, ... are
        jointly equidistributed. The caller must know that this sequence is 2-uncorrelated. The
        result is ``False`` exactly if it is 3-uncorrelated too.

        Two theorems of ``docs/mathematics/points.rst`` settle most cases:

        - If the order is 2, then the result is ``False``.
        - If the order is higher, and the vectors g_m of both a and a^2 are zero for all large m,
          then the result is ``True``. Checking that the vectors die out in this way can be much
          quicker than searching for the three points.
        """
        if self.form.order == 2:
            return False
        if self.first_correlated_triple(3):  # this tries only the shifts (1, 2)
            return True
        # If the order is odd, then a^2 is a Galois conjugate of a, and so the vectors of a^2 die
        # out exactly if the vectors of a do.
        engines = [self] if self.form.order % 2 else [self, TableEngine(self.form.power(2), 0)]
        if all(engine._vectors_die_out() for engine in engines):
            return True
        return self.first_correlated_triple(None) is not None

    def _vectors_die_out(self) -> bool:
        """Try to prove that g_m = 0 for all large m, and return whether that succeeded."""
        if (outcome := self.outcome()) and outcome.shift is None:
            return True
        return vectors_die_out_early(self._gamma.recurrence)

    @remembered
    def masses(self, *, budget: float | None = None) -> SpectralMasses:
        """
        Return the masses of the three parts of the spectral measure.

        The spectral measure of a pattern sequence is of pure type, so one mass is 1 and the other
        two are 0. A periodic factor does not change the type, so the type is computed from the
        invariant part.
        """
        invariant, kind = self.form.invariant_part(), spectrum.PURE_POINT
        if invariant.length > 1 or not invariant.is_periodic():
            afford(table_cost(self.k, invariant.length, invariant.order, invariant.length), budget)
            kind = spectrum.continuous_type(TableRecurrence.of(invariant, invariant), budget)
        return SpectralMasses(*(QQ(name == kind) for name in spectrum.TYPES))

    def has_singular_part(self) -> bool:
        """Return whether the spectral measure is not absolutely continuous."""
        return not self.masses().absolutely_continuous

    def height(self) -> int:
        """Return Dekking's height."""
        return spectrum.pattern_height(self.form)

    @remembered
    def period(self, *, budget: float | None = None) -> np.ndarray | None:
        """
        Return the exponents of zeta in the terms at 0, 1, ..., L, or ``None`` if the sequence is
        not periodic.
        """
        if not self.form.is_periodic():
            return None
        length = max(self.form.length, 1)
        afford(table_cost(self.k, length, 2, 1), budget)
        return self.labels(0, self.k ** (length - 1) + 1).astype(np.int64) + self.constant

    def is_eventually_periodic(self) -> bool:
        """
        Return whether the sequence is eventually periodic. A pattern sequence is then purely
        periodic.
        """
        return self.form.is_periodic()

    def eigenvalues(self) -> Group:
        """Return the group of the eigenvalues of the shift on the orbit closure of the sequence."""
        if (exponents := self.period()) is None:
            return Group.of_rationals(self.height(), self.k)
        return Group.of_rationals(atoms.least_period(exponents, self.form.order))

    def fourier_coefficient(self, t: Any, prec: int = 53) -> Any:
        """Return the exact mean of a(n) exp(-2 pi i n t)."""
        return cyclotomic.at_root(*atoms.periodic_mean(self.period(), self.form.order, t))

    def atom(self, t: Any, prec: int = 53) -> Any:
        """Return the exact mass of the spectral measure at the point ``t``."""
        return atoms.squared_modulus(*atoms.periodic_mean(self.period(), self.form.order, -t))

    def pure_point_mass(self) -> Any:
        """Return the total mass of the atoms of the spectral measure."""
        return QQ(self.form.is_periodic())

    # Every engine gives an upper bound on the total mass of the atoms. Here the bound is exact.
    point_mass_bound = pure_point_mass

    def proposed_atoms(self, wanted: int) -> Proposals:
        """
        Return all the atoms of a periodic sequence, with floating-point masses.

        In every engine, this method proposes the points among which the caller looks for the
        ``wanted`` largest atoms. A periodic sequence has only finitely many atoms, so this engine
        proposes them all, and ignores ``wanted``.
        """
        return Proposals.on_grid(self._periodic_atoms(), are_all=True)

    def _periodic_atoms(self) -> np.ndarray:
        """
        Return the floating-point masses at the points j/p, where p is a period of the sequence.
        """
        period = self.height() * require_table(self.k, max(self.form.length, 1)) // self.k
        return sampling.periodic_atoms(
            np.exp(2j * np.pi / self.form.order * self.labels(0, period))
        )

    @remembered
    def support_bound(self, *, budget: float | None = None) -> int | None:
        """
        Return a number M with gamma(m) = 0 for all m >= M, or ``None`` if there is no such number.
        """
        if self.outcome(budget=budget) and self.verdict(self.algorithm, False, False).shift is None:
            return 1
        return spectrum.support_bound(self._gamma.recurrence, budget)

    def samples(self, size: int) -> Samples:
        """
        Return floating-point samples of the spectral measure on a grid, for a plot.

        For a periodic sequence, the atoms are computed from one period. Otherwise the density is
        computed as the Fourier series of gamma. The series is complete if gamma has finite support,
        and is otherwise a smoothed sum of ``size`` terms.
        """
        point, singular, _ = self.masses()
        if point:
            return Samples(self._periodic_atoms(), None)
        bound = None if singular else self.support_bound()
        gamma = cyclotomic.approximations(self._gamma.values(bound or size))
        return Samples(None, sampling.fourier_series(gamma, smoothed=not bound))
