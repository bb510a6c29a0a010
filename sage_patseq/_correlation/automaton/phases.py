"""
From the means along the phases of an automaton to the mean of a sequence.

Almost every position of a fixed point lies in the image of a recurrent letter. Along the images
that stay in one phase of a closed class, every average has a limit, and each phase governs a
positive share of infinitely many initial segments. So the mean exists exactly when all phases agree
on it. The logarithmic mean averages the phases of each class, and weighs the classes by their
logarithmic densities.
"""

from collections.abc import Sequence
from typing import Any

from sage_patseq._automata.dfao import DFAO
from sage_patseq._correlation.automaton.closed_classes import closed_classes
from sage_patseq._correlation.automaton.logarithmic import LogarithmicMean
from sage_patseq._correlation.errors import NoLimitError


class Phases:
    """
    The ``count`` phases of all ``classes`` of a machine, numbered class by class.

    ``of_state`` has the number of the phase of each recurrent state, and ``following`` that of the
    phase after each phase. The methods take a mean for each phase, all in one field, and the name
    by which errors call the mean.

    EXAMPLES:

    The parity of the number of digits is one class of two phases::

        sage: from sage_patseq import AutomaticSequence
        sage: from sage_patseq._correlation.automaton.phases import Phases
        sage: s = AutomaticSequence.from_morphism('s->sa, a->bb, b->aa', dict(s=0, a=1, b=0))
        sage: phases = Phases(s._dfao(), True)
        sage: phases.following, phases.value([QQ(1), QQ(0)], "the mean")
        ([1, 0], 1/2)
    """

    def __init__(self, dfao: DFAO, logarithmic: bool) -> None:
        self._dfao, self.logarithmic = dfao, logarithmic
        self.classes = closed_classes(dfao.transitions)
        self.of_state: dict[int, int] = {}
        self.following: list[int] = []
        self._slices = []
        for part in self.classes:
            first = len(self.following)
            self.of_state.update((state, first + phase) for state, phase in part.phases.items())
            self.following += [*range(first + 1, first + part.period), first]
            self._slices.append(slice(first, first + part.period))
        self.count = len(self.following)

    def _logarithmic_mean(self, means: Sequence[Any], name: str) -> LogarithmicMean:
        averages = (sum(means[phases]) / len(means[phases]) for phases in self._slices)
        known = {state: mean for part, mean in zip(self.classes, averages) for state in part.states}
        return LogarithmicMean(self._dfao, known, name)

    def value(self, means: Sequence[Any], name: str, prec: int = 53) -> Any:
        """Return the mean; ``prec`` matters only if that is a ball."""
        first = means[0]
        other = next((mean for mean in means if mean != first), None)
        if other is None:
            return first
        if self.logarithmic:
            mean = self._logarithmic_mean(means, name)
            return mean.ball(prec) if mean.exact is None else mean.exact
        low, high = sorted((first, other), key=str)
        raise NoLimitError(
            f"{name} does not exist: the averages are {low} over some long stretches and {high} "
            "over others",
            "pass logarithmic=True for the logarithmic mean",
        )

    def vanishes(self, means: Sequence[Any], name: str) -> bool:
        """Return whether the mean is zero, exactly."""
        if self.logarithmic and any(means):
            return self._logarithmic_mean(means, name).is_zero()
        return not self.value(means, name)
