"""
Deciding whether two sequences have the same terms, even if they are of different kinds or bases.

Most pairs of sequences differ among their first terms, so these terms are compared first. If they
agree, the method depends on the sequences:

- If both are automatic and their bases are powers of one integer, then their minimal automata in
  that base are compared.
- If both are automatic in multiplicatively independent bases, then they can be equal only if both
  are eventually periodic, by Cobham [Cob1969]_. In that case finitely many terms decide.
- If a sequence was given by a morphism, the balanced pair algorithm is tried first. If neither that
  algorithm nor a conversion to automata decides, the sequences are compared by their return words.

See "Periodicity and equality" in ``docs/mathematics/words.rst``.
"""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
from sage.rings.integer_ring import ZZ

from sage_patseq._automata.letters import meaning
from sage_patseq._automata.substitution import Substitution
from sage_patseq._correlation.errors import UndecidedError
from sage_patseq._engines.choice import Engines
from sage_patseq._engines.substitution import SubstitutionEngine
from sage_patseq._limits import LimitError, require
from sage_patseq._morphic import return_words
from sage_patseq._morphic.balanced import balanced_pairs

# Every comparison starts with the first _FIRST_TERMS terms. If a sequence was given by a morphism,
# and neither the balanced pair algorithm nor a conversion to automata decides, then the first
# _MORE_TERMS terms are compared before return words are tried.
_FIRST_TERMS, _MORE_TERMS = 2**10, 2**18


class _Comparison:
    """
    The tests for the equality of two sequences.

    Each method whose name starts with ``by_`` returns ``True`` or ``False`` if it decides whether
    the sequences are equal, and ``None`` if it does not decide.
    """

    def __init__(self, first: Engines, second: Engines) -> None:
        self._pair, self._labels = (first, second), dict[Hashable, int]()

    def _labelled(self, values: Sequence[Hashable] | np.ndarray) -> list[int]:
        """
        Replace each of the ``values`` by an integer label. Equal numbers get the same label in both
        sequences.
        """
        return [self._labels.setdefault(meaning(x), len(self._labels)) for x in values]

    def _terms_agree(self, size: int) -> bool:
        """Return whether the first ``size`` terms of the two sequences are equal."""
        require("list_length", size, "comparing the first terms")
        rows = []
        for engine in (side.given for side in self._pair):
            occurring, places = np.unique(engine.labels(0, size), return_inverse=True)
            rows.append(np.array(self._labelled(engine.values[occurring]))[places])
        return bool((rows[0] == rows[1]).all())

    def _substitutions(self) -> list[Substitution]:
        """
        Return the substitutions of the two sequences, with the shared labels in place of their
        values.
        """
        both = (side.substitution.substitution for side in self._pair)
        return [x.with_values(self._labelled(x.values())) for x in both]

    def by_first_terms(self) -> bool | None:
        return None if self._terms_agree(_FIRST_TERMS) else False

    def by_more_terms(self) -> bool | None:
        return None if self._terms_agree(_MORE_TERMS) else False

    def by_balanced_pairs(self) -> bool | None:
        pairs = balanced_pairs(*self._substitutions())
        return None if pairs is None else all(x == y for x, y in pairs.values())

    def by_automata(self) -> bool | None:
        first, second = (side.in_base for side in self._pair)
        if first is None or second is None:
            return None
        automata = first.automaton, second.automaton
        if len({ZZ(x.k).perfect_power()[0] for x in automata}) == 1:
            dfaos = (x.dfao.with_outputs(self._labelled(x.dfao.outputs)) for x in automata)
            return len({dfao.in_least_base() for dfao in dfaos}) == 1
        ours, theirs = (x.eventual_period() for x in automata)
        if ours is None or theirs is None:
            return False
        # By the theorem of Fine and Wilf, two sequences with the periods p and q are equal if they
        # agree on p + q consecutive terms. These terms are taken after both preperiods.
        return self._terms_agree(max(ours[0], theirs[0]) + ours[1] + theirs[1])

    def by_return_words(self) -> bool | None:
        return return_words.are_equal(*self._substitutions())


def are_equal(first: Engines, second: Engines) -> bool:
    """
    Return whether two sequences have the same terms.

    Several tests are tried in turn. If a test exceeds a size limit, the next test is tried. If no
    test decides, the first ``LimitError`` is raised, or an ``UndecidedError`` if no size limit was
    exceeded.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._engines.comparison import are_equal
        sage: are_equal(PatternSequence('1')._engines, PatternSequence('1, 2', k=4)._engines)
        True
    """
    comparison, refusals = _Comparison(first, second), []
    proofs: list[Callable[[], bool | None]] = [comparison.by_automata]
    if any(isinstance(side.given, SubstitutionEngine) for side in (first, second)):
        proofs = [comparison.by_balanced_pairs, comparison.by_automata, comparison.by_more_terms]
        proofs.append(comparison.by_return_words)
    for method in (comparison.by_first_terms, *proofs):
        try:
            if (answer := method()) is not None:
                return answer
        except LimitError as error:
            refusals.append(error.with_traceback(None))
    if refusals:
        raise refusals[0]
    raise UndecidedError(
        f"the first {_MORE_TERMS} terms of the two sequences agree, but no proof was found that "
        "all their terms agree. Equality is always decided if both sequences are automatic, or if "
        "both are uniformly recurrent"
    )
