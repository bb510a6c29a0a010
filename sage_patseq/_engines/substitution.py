"""The engine of a morphic sequence. It has no base, and so fewer operations than the others."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from sage.rings.integer_ring import ZZ

from sage_patseq._automata.machine import Machine
from sage_patseq._automata.substitution import Substitution
from sage_patseq._correlation.aperiodic import AperiodicCorrelations
from sage_patseq._correlation.errors import UndecidedError
from sage_patseq._engines.engine import Verdict
from sage_patseq._limits import limits, refusal
from sage_patseq._morphic.correlation import Counts, MorphicCorrelation
from sage_patseq._numbers.cyclotomic import as_array
from sage_patseq._numbers.fields import as_cyclotomic

_FIRST_SHIFTS = 8  # are tried one by one; then each list of coefficients is this much longer


class SubstitutionEngine:
    """
    The sequence of a minimal substitution, whose values lie in one field.

    EXAMPLES::

        sage: from sage_patseq import morphic_sequences
        sage: engine = morphic_sequences.Fibonacci()._given
        sage: engine.autocorrelation(False).value_at(2r), engine.mean(False, 53r)
        (-4*sqrt5 + 9, sqrt5 - 2)
    """

    algorithm = "search"
    k = 2  # stands in for a base where the work on an automaton is estimated

    def __init__(self, substitution: Substitution) -> None:
        self.substitution, self._counts = substitution, Counts(substitution)
        self.values = as_array(self._counts.values)

    def labels(self, start: int, stop: int) -> np.ndarray:
        return self._counts.tiles.labels(start, stop)

    def term(self, n: int) -> Any:
        return self.values[self._counts.tiles.label(n)]

    def alphabet(self) -> list[Any]:
        return list(self._counts.values)

    def machine(self) -> Machine | None:
        """Return the minimal automaton, if the values are cyclotomic and a base is found."""
        values = as_cyclotomic(self.alphabet())
        machine = values and self.substitution.with_values(values).as_machine()
        return machine.minimal() if machine else None

    @cached_property
    def _with_one(self) -> MorphicCorrelation:
        """The correlation with the constant 1, whose sums and mean are the sequence's own."""
        ones = [ZZ.one()] * len(self.values)
        return MorphicCorrelation(self._counts, self.alphabet(), ones, "the mean")

    def mean(self, logarithmic: bool, prec: int) -> Any:
        return self._with_one.value_at(0)

    def partial_sum(self, stop: int) -> Any:
        return self._with_one.finite_sum(0, stop)

    @cached_property
    def _gamma(self) -> MorphicCorrelation:
        return MorphicCorrelation(self._counts, self.alphabet())

    def autocorrelation(self, logarithmic: bool) -> MorphicCorrelation:
        return self._gamma

    def paired(self, other: SubstitutionEngine) -> Substitution:
        """Return the substitution whose values are the pairs of the terms of two sequences."""
        if (pairs := self.substitution.paired(other.substitution)) is None:
            raise UndecidedError(
                "cannot combine the two sequences, since they are not in one numeration: the "
                "images of their morphisms have other lengths"
            )
        return pairs

    def cross_correlation(self, other: SubstitutionEngine, logarithmic: bool) -> MorphicCorrelation:
        pairs = self.paired(other)
        left, right = map(list, zip(*pairs.values()))
        return MorphicCorrelation(Counts(pairs), left, right)

    def correlation_sum(self, other: SubstitutionEngine, shift: int, stop: int) -> Any:
        gamma = self._gamma if other is self else self.cross_correlation(other, False)
        return gamma.finite_sum(shift, stop)

    def aperiodic(self, size: int) -> AperiodicCorrelations:
        """Return the correlations of the first ``size`` terms."""
        values, conjugates = self._gamma.factors
        return AperiodicCorrelations(values, self.labels(0, size), conjugates)

    def verdict(self, algorithm: str, logarithmic: bool, with_proof: bool) -> Verdict:
        """Search for the least correlated shift. There is none if almost all terms are 0."""
        gamma, stop, most = self._gamma, _FIRST_SHIFTS, limits.shift_search
        if not gamma.value_at(0):
            return Verdict(None)
        shift = next((m for m in range(1, min(stop, most + 1)) if gamma.value_at(m)), None)
        while shift is None and stop <= most:
            stop = min(stop * _FIRST_SHIFTS, most + 1)
            shift = next((m for m, x in enumerate(gamma.values(stop)) if m and x), None)
        if shift is None:
            need = "the verdict is undecided: every shift that was tried has gamma = 0"
            raise refusal("shift_search", f"{need}, and a later one may not")
        return Verdict(shift)
