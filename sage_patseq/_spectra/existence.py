"""
Whether an automatic sequence has a spectral measure.

The measure exists if every correlation gamma(m) exists. Each cyclic class of each closed class of
the automaton gives a value for gamma(m), and the correlation exists exactly if all these values
agree. See ``docs/mathematics/spectra.rst``.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import lcm

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import refine
from sage_patseq._automata.rotations import rotations
from sage_patseq._correlation.automaton.correlation import AutomaticCorrelation
from sage_patseq._correlation.errors import NoLimitError
from sage_patseq._numbers.cyclotomic import order_of
from sage_patseq._spectra.recurrent import RecurrentPart


def cyclic_classes_are_alike(dfao: DFAO, parts: Sequence[RecurrentPart]) -> bool:
    """
    Return whether the cyclic classes pass a quick test which proves that every gamma(m) exists.

    The *residual* of a state maps each word to the output that is reached by reading the word from
    this state. The test succeeds if one can choose a state in every cyclic class of every closed
    class in ``parts``, such that the residuals of the chosen states differ only by constant roots
    of unity. If the test fails, the correlations may or may not exist.

    EXAMPLES:

    The term at n of this sequence is 1 or -1 according to the parity of the number of digits of n.
    So the sequence has correlations, although it has no mean::

        sage: from sage_patseq import AutomaticSequence
        sage: from sage_patseq._spectra.existence import cyclic_classes_are_alike
        sage: from sage_patseq._spectra.recurrent import recurrent_parts
        sage: s = AutomaticSequence.from_morphism('s->sa, a->bb, b->aa', dict(s=1, a=1, b=-1))
        sage: cyclic_classes_are_alike(s._dfao(), recurrent_parts(s._dfao()))
        True
    """
    if sum(part.period for part in parts) == 1:
        return True
    order = lcm(2, order_of(dfao.outputs[0].parent()))
    blocks = refine(dfao.transitions, rotations(dfao, order).dfao.outputs)
    members = defaultdict(set)
    for part in parts:
        for state, cyclic_class in zip(part.number, part.cyclic_class_of):
            members[part, cyclic_class].add(blocks[state])
    return bool(set.intersection(*members.values()))


def require_correlations(correlation: AutomaticCorrelation) -> None:
    """Raise a ``NoLimitError`` unless every gamma(m) exists."""
    try:
        _ = correlation.mixture
    except NoLimitError as error:
        raise NoLimitError(f"there is no spectral measure, as {error.reason}") from None
