"""
Finding one substitution that generates two morphic sequences together.

A sum, a product or a cross-correlation of two sequences a and b needs a substitution for the
sequence of the pairs (a(n), b(n)). This sequence need not be morphic: an example is the Fibonacci
word together with the Thue-Morse sequence. So :func:`paired` tries several methods in turn. Each
method covers one special case, and returns ``None`` if that case does not apply.

The cases are described in ``docs/mathematics/words.rst``.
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

# The number of terms from which ``_with_coding`` guesses a coding, before it proves the guess.
_SAMPLE = 2**14


def _with_constant(first: Substitution, second: Substitution) -> Substitution | None:
    """Return a substitution for the pairs, if the second sequence is constant."""
    values = second.values()
    return first.with_values([(x, 0) for x in first.values()]) if len(values) == 1 else None


def _as_automata(first: Substitution, second: Substitution) -> Substitution | None:
    """
    Return a substitution for the pairs, if both sequences are automatic in powers of one base.

    The substitution comes from the product of the two automata.
    """
    ours = first.as_dfao()
    if not (ours and (theirs := second.as_dfao())):
        return None
    if ZZ(ours.k).perfect_power()[0] != ZZ(theirs.k).perfect_power()[0]:
        return None
    return Substitution.of_dfao(ours.in_least_base().paired(theirs.in_least_base()))


def _with_coding(first: Substitution, second: Substitution) -> Substitution | None:
    """
    Return a substitution for the pairs, if the second sequence is a coding of the first.

    This includes the case of two equal sequences. The coding is guessed from a prefix, and is then
    proved by a test of equality.
    """
    samples = np.array([supertiles_of(side).labels(0, _SAMPLE) for side in (first, second)])
    pairs = np.unique(samples, axis=1).T.tolist()
    if not len(pairs) == len(coding := dict(pairs)) == len(values := first.values()):
        return None
    if not are_equal(first.with_values([coding[x] for x in values]).minimal(), second):
        return None
    return first.with_values([(x, coding[x]) for x in values])


def _with_periodic(first: Substitution, second: Substitution) -> Substitution | None:
    """Return a substitution for the pairs, if the second sequence is eventually periodic."""
    if (found := periodicity(second)) is None:
        return None
    require("list_length", sum(found), "the terms of a preperiod and a period")
    terms, placed = supertiles_of(second).labels(0, sum(found)).tolist(), with_places(first, *found)
    return placed.with_values([(label, terms[place]) for label, place in placed.values()])


def paired(first: Substitution, second: Substitution) -> Substitution:
    """
    Return a substitution whose value at n is the pair of the labels of two sequences at n.

    Both arguments must be minimal labelled substitutions. If no method succeeds, raise the first
    ``LimitError`` that a method ran into, or an ``UndecidedError`` if there was none.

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
        "cannot combine these two sequences term by term, since no way was found to generate both "
        "with one morphism. Two sequences can be combined if they are automatic in the same "
        "numeration system, if both come from one sequence by a coding and a shift of at most "
        "2^17, or if one of them is eventually periodic"
    )
