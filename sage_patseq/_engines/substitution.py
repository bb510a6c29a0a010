"""
The engine of a morphic sequence, which works on the supertiles of its substitution.

Pattern sequences and automatic sequences are morphic, so they have this engine too. It is the only
engine that answers questions about the factors of a sequence. The algorithms are in ``_morphic``
and ``_diffraction``.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.letters import meaning
from sage_patseq._automata.substitution import Substitution
from sage_patseq._checks import quote
from sage_patseq._correlation.aperiodic import AperiodicCorrelations
from sage_patseq._correlation.errors import UndecidedError
from sage_patseq._diffraction.diffraction import Diffraction
from sage_patseq._diffraction.group import Group
from sage_patseq._diffraction.largest import Proposals
from sage_patseq._engines.engine import Verdict, remembered
from sage_patseq._limits import LimitError, limits, refusal
from sage_patseq._morphic import factors, return_words
from sage_patseq._morphic.averages import Averages
from sage_patseq._morphic.contents import first_occurrence
from sage_patseq._morphic.correlation import MorphicCorrelation
from sage_patseq._morphic.discrepancy import partial_sum_exponent
from sage_patseq._morphic.pairing import paired
from sage_patseq._morphic.sums import residue_counts
from sage_patseq._numbers import fields
from sage_patseq._numbers.cyclotomic import POLYNOMIALS, as_array, at_root, rational_if_possible
from sage_patseq._numbers.enclosures import ExactNumber
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._numbers.roots_of_unity import require_degree
from sage_patseq._spectra.masses import SpectralMasses

# The search for a correlated shift tests the shifts below this number one at a time.
_FIRST_SHIFTS = 8
# After that, each round of the search computes a list of correlations, which is longer than the
# list of the previous round by this factor.
_LIST_GROWTH = 8
# The number of shifts that the search tests before it runs the exact test for noncorrelation,
# `Diffraction.correlated_shift`, which is more expensive.
_SHIFTS_BEFORE_EXACT_TEST = 63
# The lengths of the factors that are searched for an irrational frequency.
_SHORT_FACTORS = (1, 2, 8)


class SubstitutionEngine:
    """
    The engine of the morphic sequence that ``substitution`` generates.

    The substitution must be reduced as by ``Substitution.minimal``, which merges equivalent letters
    and removes the letters that produce no terms. Its values must lie in one field. The array
    ``values`` lists the distinct terms, and an index into this array is called a *label*.

    A method that has no docstring here does the same as the method of that name in ``TableEngine``
    or ``AutomatonEngine``.

    EXAMPLES::

        sage: from sage_patseq import morphic_sequences
        sage: engine = morphic_sequences.Fibonacci()._given
        sage: engine.autocorrelation(False).value_at(2r), engine.mean(False, 53r)
        (-4*sqrt5 + 9, sqrt5 - 2)
    """

    #: The name of the algorithm for deciding noncorrelation.
    algorithm = "search"
    # This is a dummy value, since a morphic sequence need not be automatic in any base. Callers
    # pass the attribute `k` of any engine to `Work.of_shift` in choice.py, which uses it only to
    # estimate a cost. So the value does not affect any result.
    k = 2

    def __init__(self, substitution: Substitution) -> None:
        self.substitution, self.known = substitution, dict[Any, Any]()
        self.values = as_array(substitution.values())
        self.averages = Averages(substitution.labelled())

    def labels(self, start: int, stop: int) -> np.ndarray:
        return self.averages.supertiles.labels(start, stop)

    def term(self, n: int) -> Any:
        return self.values[self.averages.supertiles.label(n)]

    def alphabet(self) -> list[Any]:
        return self.values.tolist()

    @cached_property
    def label_of(self) -> dict[Hashable, int]:
        """
        A dictionary that maps ``meaning(value)`` to the label of the value, for each distinct term.

        The key ``meaning(value)`` is the same for equal numbers, even if they lie in different
        fields.
        """
        return {meaning(value): label for label, value in enumerate(self.values)}

    def first_change(self) -> int | None:
        """Return the least n with a(n) != a(0), or ``None`` if the sequence is constant."""
        if len(self.values) == 1:
            return None
        return first_occurrence(self.averages.supertiles, ~(1 << self.averages.supertiles.label(0)))

    def dfao(self) -> DFAO | None:
        """
        Return the minimal automaton of the sequence, or ``None`` if none is found.

        An automaton is found if the values are cyclotomic, and the sequence is shown to be
        automatic in some base.
        """
        values = fields.as_cyclotomic(self.alphabet())
        dfao = values and self.substitution.with_values(values).as_dfao()
        return dfao.minimal() if dfao else None

    def mean(self, logarithmic: bool, prec: int) -> Any:
        means = self.averages.of_product((0, 0), self._with_one.factors)
        return self.averages.overall_average(means, "the mean", prec if logarithmic else None)

    @cached_property
    def _with_one(self) -> MorphicCorrelation:
        """
        The correlation with the constant sequence 1. Its finite sums are the partial sums of the
        terms.
        """
        ones = [ZZ.one()] * len(self.values)
        return MorphicCorrelation(self.averages, self.alphabet(), ones, False)

    @remembered
    def autocorrelation(self, logarithmic: bool) -> MorphicCorrelation:
        return MorphicCorrelation(self.averages, self.alphabet(), None, logarithmic)

    def paired(self, other: SubstitutionEngine) -> Substitution:
        """
        Return a reduced substitution for the sequence of the pairs (a(n), b(n)), where b is
        ``other``.
        """
        pairs = paired(self.averages.substitution, other.averages.substitution).minimal()
        return pairs.with_values([(self.values[i], other.values[j]) for i, j in pairs.values()])

    def cross_correlation(self, other: SubstitutionEngine, logarithmic: bool) -> MorphicCorrelation:
        pairs = self.paired(other)
        left, right = map(list, zip(*pairs.values()))
        return MorphicCorrelation(Averages(pairs.labelled()), left, right, logarithmic)

    def higher_correlation(
        self, plain: list[int], conjugated: list[int], logarithmic: bool, prec: int
    ) -> Any:
        if len(plain + conjugated) == 1:
            return self.mean(logarithmic, prec)
        values, conjugates = self.autocorrelation(False).factors
        rows = [values] * len(plain) + [conjugates] * len(conjugated)
        means = self.averages.of_product(plain + conjugated, rows)
        name = f"the correlation at {quote(plain + conjugated)}"
        return self.averages.overall_average(means, name, prec if logarithmic else None)

    def partial_sum(self, stop: int) -> Any:
        return self._with_one.finite_sum(0, stop)

    def correlation_sum(self, other: SubstitutionEngine, shift: int, stop: int) -> Any:
        gamma = (
            self.autocorrelation(False) if other is self else self.cross_correlation(other, False)
        )
        return gamma.finite_sum(shift, stop)

    def exponential_sum(self, t: Any, stop: int) -> Any:
        order, turn = int(t.denominator()), int(t.numerator())
        require_degree(order)
        # For each value, count how often it is multiplied by each power of exp(2 pi i/order).
        terms: list[dict[int, int]] = [{} for _ in self.values]
        for (label, residue), times in residue_counts(
            self.averages.supertiles, order, stop
        ).items():
            terms[label][residue * turn % order] = times
        numbers = fields.in_one_field(
            [*self.values, *(at_root(POLYNOMIALS(x), order) for x in terms)]
        )
        return rational_if_possible(
            sum(list_uninterrupted(x * y for x, y in zip(numbers, numbers[len(terms) :])))
        )

    def partial_sum_exponent(self, prec: int) -> Any:
        return partial_sum_exponent(self.averages, self.alphabet(), prec)

    def aperiodic(self, size: int) -> AperiodicCorrelations:
        """Return the aperiodic correlations of the first ``size`` terms."""
        values, conjugates = self.autocorrelation(False).factors
        return AperiodicCorrelations(values, self.labels(0, size), conjugates)

    def verdict(self, algorithm: str, logarithmic: bool, with_proof: bool) -> Verdict:
        """
        Decide whether the sequence is noncorrelated, by searching for the least correlated shift.

        If gamma(0) = 0, then almost all terms are 0, and the sequence is noncorrelated. Otherwise
        the shifts are tested in increasing order, up to ``limits.shift_search``.

        If the first shifts are all uncorrelated, the exact test ``Diffraction.correlated_shift`` is
        tried. It applies to sequences of Pisot type and to periodic sequences. It either proves
        that the sequence is noncorrelated, or returns some correlated shift. In the second case,
        the search continues up to that shift to find the least one.
        """
        gamma, most = self.autocorrelation(logarithmic), limits.shift_search
        if not any(gamma.means_at(0)):
            return Verdict(None)
        stop, needs_exact_test = min(_FIRST_SHIFTS, most + 1), True
        found = ((m, gamma.means_at(m)) for m in range(1, stop))
        while not (first := next(((m, means) for m, means in found if m and any(means)), None)):
            if needs_exact_test and stop > min(_SHIFTS_BEFORE_EXACT_TEST, most):
                needs_exact_test = False
                # If the exact test does not apply, the search may still find a correlated shift.
                with suppress(UndecidedError, LimitError):
                    if (shift := self.diffraction.correlated_shift()) is None:
                        return Verdict(None)
                    most = shift
            if stop > most:
                raise refusal(
                    "shift_search",
                    f"the verdict is undecided, since gamma is 0 at every shift from 1 to {most}. "
                    "Deciding it needs a search through more shifts",
                )
            stop = min(stop * _LIST_GROWTH, most + 1)
            found = ((m, list(means)) for m, means in enumerate(gamma.means_below(stop)))
        value = gamma.overall_average(*first)
        if not value.parent().is_exact() and value.contains_zero():
            raise ArithmeticError(
                f"cannot decide whether the logarithmic gamma({first[0]}) is zero: it is known "
                f"only as the ball {value}, which contains 0"
            )
        return Verdict(first[0])

    @cached_property
    def diffraction(self) -> Diffraction:
        """
        The object that computes the eigenvalues, the atoms and the masses of the spectral measure.
        """
        return Diffraction(self.averages, self.alphabet(), self.autocorrelation(False))

    def eigenvalues(self) -> Group:
        return self.diffraction.group

    def fourier_coefficient(self, t: Any, prec: int) -> Any:
        return self.diffraction.fourier_coefficient(ExactNumber(t), prec)

    def atom(self, t: Any, prec: int) -> Any:
        return self.diffraction.atom(ExactNumber(t), prec)

    def proposed_atoms(self, wanted: int) -> Proposals:
        return self.diffraction.proposed_atoms(wanted)

    def pure_point_mass(self) -> Any:
        return self.diffraction.pure_point_mass

    def point_mass_bound(self) -> Any:
        """
        Return the total mass of the atoms if it can be computed, and otherwise the upper bound
        gamma(0).
        """
        return self.diffraction.point_mass_bound()

    def masses(self) -> SpectralMasses:
        return self.diffraction.masses

    def factor_set(self, length: int) -> set[str]:
        """
        Return the set of the factors of the given length, each as a string with ``chr(label)`` for
        each term.
        """
        return factors.factor_set(self.averages.supertiles, length) if length else {""}

    def factor_complexity(self, stop: int) -> list[int]:
        """Return the number of factors of each length below ``stop``."""
        return factors.factor_complexity(self.averages.supertiles, stop)

    def frequency(self, pattern: Mapping[int, int], name: str) -> Any:
        """
        Return the frequency of the n such that, for each offset i in ``pattern``, a(n + i) has the
        label ``pattern[i]``.

        If the frequency does not exist, the error message refers to it as ``name``.
        """
        return self.averages.overall_average(self.averages.of_pattern(pattern), name)

    def factor_frequencies(self, length: int, word: Callable[[str], Any]) -> dict[str, Any]:
        """
        Return a dictionary that maps each member of ``factor_set(length)`` to its frequency.

        If a frequency does not exist, a ``NoLimitError`` is raised. The function ``word`` converts
        the factor from a string of labels to the form that the message shows.
        """
        if not length:
            return {"": QQ.one()}
        texts, (first, *others) = self.factor_set(length), self.averages.of_factors(length)
        zero = self.averages.parts[0].field.zero()
        for text in sorted(texts) if others else ():
            values = [table.get(text, zero) for table in (first, *others)]
            if len(set(values)) > 1:
                self.averages.overall_average(values, f"the frequency of the {quote(word(text))}")
        return {text: first.get(text, zero) for text in texts}

    def irrational_frequency(self) -> bool:
        """
        Search for a factor with an irrational frequency, and return ``True`` if one is found.

        Only the factors whose lengths are listed in ``_SHORT_FACTORS`` are examined, so the answer
        ``False`` proves nothing. The answer ``True`` proves that the sequence is not automatic, by
        Cobham [Cob1972]_. In particular, the sequence is then not eventually periodic.
        """
        if self.averages.parts[0].field.degree() == 1:
            return False
        for length in _SHORT_FACTORS:
            first, *others = self.averages.of_factors(length)
            for factor, frequency in first.items():
                if not frequency.is_rational() and all(x.get(factor) == frequency for x in others):
                    return True
        return False

    @remembered
    def eventual_period(self) -> tuple[int, int] | None:
        """
        Return a preperiod and a period, or ``None`` if the sequence is not eventually periodic.
        """
        # An irrational frequency is only a shortcut, so it is skipped if it exceeds a size limit.
        with suppress(LimitError):
            if self.irrational_frequency():
                return None
        return return_words.periodicity(self.averages.substitution)

    def is_eventually_periodic(self) -> bool:
        return self.eventual_period() is not None
