"""
The mean of an automatic sequence, from its means along the cyclic classes of its automaton.

The closed classes of an automaton split into cyclic classes; see ``closed_classes.py``. Let c be an
integer that leads to a recurrent state. All the n in the block c k^t <= n < (c + 1) k^t then lead
to states of one cyclic class. As t grows, the averages over the blocks that belong to a given
cyclic class converge. Their limit is the *mean along* that cyclic class.

The ordinary mean exists exactly if the means along all the cyclic classes are equal. The condition
is sufficient, because long blocks of this kind cover almost all integers. It is necessary, because
the block of c makes up the fixed proportion 1/(c + 1) of the range n < (c + 1) k^t. So if the
ordinary mean exists, then the averages over these blocks converge to it too.

The logarithmic mean always exists. Each closed class contributes the average of the means along its
cyclic classes, weighted by the logarithmic density of the integers that lead into it.

The proofs are in ``docs/mathematics/automatic.rst``.
"""

from collections.abc import Sequence
from typing import Any

from sage_patseq._automata.dfao import DFAO
from sage_patseq._correlation.automaton.closed_classes import closed_classes
from sage_patseq._correlation.automaton.logarithmic import LogarithmicMean
from sage_patseq._correlation.errors import NoLimitError


class CyclicClasses:
    """
    The cyclic classes of all the closed classes of an automaton, numbered from 0.

    The cyclic classes of one closed class have consecutive numbers. The attributes are:

    - ``count`` is the number of cyclic classes.
    - ``closed_classes`` lists the closed classes.
    - ``of_state`` maps each recurrent state to the number of its cyclic class.
    - ``following[i]`` is the cyclic class to which every digit leads from the cyclic class i.

    The methods combine a list ``means``, which has the mean along each cyclic class, into one mean.
    The result is the logarithmic mean if ``logarithmic`` is true. The given means must all lie in
    one field. Error messages refer to the result as ``name``.

    EXAMPLES:

    The automaton for the parity of the number of digits has one closed class, which consists of two
    cyclic classes::

        sage: from sage_patseq import AutomaticSequence
        sage: from sage_patseq._correlation.automaton.cyclic_classes import CyclicClasses
        sage: s = AutomaticSequence.from_morphism('s->sa, a->bb, b->aa', dict(s=0, a=1, b=0))
        sage: cyclic_classes = CyclicClasses(s._dfao(), True)
        sage: cyclic_classes.following, cyclic_classes.value([QQ(1), QQ(0)], "the mean")
        ([1, 0], 1/2)
    """

    def __init__(self, dfao: DFAO, logarithmic: bool) -> None:
        self._dfao, self.logarithmic = dfao, logarithmic
        self.closed_classes = closed_classes(dfao.transitions)
        self.of_state: dict[int, int] = {}
        self.following: list[int] = []
        self._slices = []
        for part in self.closed_classes:
            first = len(self.following)
            self.of_state.update((state, first + i) for state, i in part.cyclic_class_of.items())
            self.following += [*range(first + 1, first + part.period), first]
            self._slices.append(slice(first, first + part.period))
        self.count = len(self.following)

    def _logarithmic_mean(self, means: Sequence[Any], name: str) -> LogarithmicMean:
        averages = (sum(means[span]) / len(means[span]) for span in self._slices)
        known = {
            state: mean
            for part, mean in zip(self.closed_classes, averages)
            for state in part.states
        }
        return LogarithmicMean(self._dfao, known, name)

    def value(self, means: Sequence[Any], name: str, prec: int = 53) -> Any:
        """
        Return the mean, or raise a ``NoLimitError`` if it does not exist.

        A logarithmic mean that is not known to be algebraic is returned as a ball of ``prec`` bits.
        """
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
        """Return whether the mean is exactly zero."""
        if self.logarithmic and any(means):
            return self._logarithmic_mean(means, name).is_zero()
        return not self.value(means, name)
