"""
Reading two morphic sequences side by side, as their sum or their correlation needs.

The pairs of the terms of two morphic sequences need not be morphic: take the Fibonacci word and
Thue-Morse. Each function here finds a substitution for the pairs in one case where they are.
"""

import numpy as np
from sage.rings.integer_ring import ZZ

from sage_patseq._automata.substitution import Substitution
from sage_patseq._correlation.errors import UndecidedError
from sage_patseq._limits import LimitError, require
from sage_patseq._morphic.balanced import balanced_pairs
from sage_patseq._morphic.polynomial import supertiles_of
from sage_patseq._morphic.return_words import are_equal, periodicity
from sage_patseq._morphic.rewriting import with_places

_SAMPLE = 2**14  # terms from which a coding is proposed, and a period is looked for


def _with_constant(first: Substitution, second: Substitution) -> Substitution | None:
    values = second.values()
    return first.with_values([(x, 0) for x in first.values()]) if len(values) == 1 else None


def _as_automata(first: Substitution, second: Substitution) -> Substitution | None:
    """Return the product automaton, if both sequences are automatic in powers of one base."""
    ours = first.as_dfao()
    if not (ours and (theirs := second.as_dfao())):
        return None
    if ZZ(ours.k).perfect_power()[0] != ZZ(theirs.k).perfect_power()[0]:
        return None
    return Substitution.of_dfao(ours.in_least_base().paired(theirs.in_least_base()))


def _with_coding(first: Substitution, second: Substitution) -> Substitution | None:
    """Return the pairs if the second sequence is a coding of the first, as an equal one is."""
    samples = np.array([supertiles_of(side).labels(0, _SAMPLE) for side in (first, second)])
    pairs = np.unique(samples, axis=1).T.tolist()
    if not len(pairs) == len(coding := dict(pairs)) == len(values := first.values()):
        return None
    if not are_equal(first.with_values([coding[x] for x in values]).minimal(), second):
        return None
    return first.with_values([(x, coding[x]) for x in values])


def _with_periodic(first: Substitution, second: Substitution) -> Substitution | None:
    """Return the pairs if the second sequence is eventually periodic."""
    if (found := periodicity(second)) is None:
        return None
    require("list_length", sum(found), "the terms of a preperiod and a period")
    terms, placed = supertiles_of(second).labels(0, sum(found)).tolist(), with_places(first, *found)
    return placed.with_values([(label, terms[place]) for label, place in placed.values()])


def paired(first: Substitution, second: Substitution) -> Substitution:
    """
    Return a substitution for the pairs of the labels of two minimal labelled substitutions.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: from sage_patseq._morphic.pairing import paired
        sage: f, g = (fixed_point(x, None, None).labelled() for x in ('0->01, 1->0', '0->01, 1->1'))
        sage: sorted(paired(f, g).values())
        [(0, 0), (0, 1), (1, 1)]
    """
    refusals = []
    for way, is_swapped in (
        (_with_constant, False),
        (_with_constant, True),
        (balanced_pairs, False),
        (_as_automata, False),
        (_with_coding, False),
        (_with_coding, True),
        (_with_periodic, False),
        (_with_periodic, True),
    ):
        try:
            pairs = way(second, first) if is_swapped else way(first, second)
        except LimitError as error:
            refusals.append(error.with_traceback(None))
            continue
        if pairs is not None:
            return pairs.with_values([x[::-1] for x in pairs.values()]) if is_swapped else pairs
    if refusals:
        raise refusals[0]
    raise UndecidedError(
        "cannot combine these two sequences term by term, since no way was found to cut them into "
        "finitely many common pieces. That works for two sequences in one numeration, for codings "
        "of one word and its shifts by up to 2^17, and for any sequence with an eventually "
        "periodic one"
    )
