"""
The methods that compare sequences by their terms.

Two sequences in the same base are compared through canonical descriptions:

- Two pattern sequences are equal exactly if their canonical lists of patterns (their *forms*) and
  their constant factors agree, when both are written at the least possible order.
- Two automatic sequences are equal exactly if their minimal automata agree.
- To compare an automatic sequence with a pattern sequence, the patterns of the automatic sequence
  are computed from its automaton. This computation stops as soon as it has found more patterns than
  the pattern sequence has.

Sequences in different bases, and morphic sequences, are compared in ``_engines/comparison.py``.
"""

from __future__ import annotations

from typing import Any

from sage_patseq._automata.letters import meaning
from sage_patseq._automata.partitions import labels
from sage_patseq._checks import has_base, is_sequence
from sage_patseq._engines import comparison
from sage_patseq._engines.table import TableEngine
from sage_patseq._numbers.values import algebraic, fingerprint, is_number
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import tracked
from sage_patseq._sequences.interface import AnySequence, SequenceInBase


def patterns_of(value: Any, k: int, length: int) -> tuple[Form, int] | None:
    """
    Return the form and the constant of ``value``, written at the least possible order.

    The argument ``value`` may be a sequence, or one of the numbers 1 and -1. The result is ``None``
    unless ``value`` can be written in base ``k`` with patterns of at most ``length`` digits.
    """
    if is_number(value):
        return (Form(k, ()), int(value != 1)) if value in (1, -1) else None
    if not (has_base(value) and value._k == k and value._engines.has_patterns):
        return None
    # The first test is cheap, since it lists no patterns. It cannot tell the lengths 0 and 1 apart,
    # so the second test checks the exact length.
    too_long = value._engines.length > max(length, 1) or value._form.length > length
    return None if too_long else value._form.reduced(value._constant)


def _is_constant(sequence: AnySequence) -> bool:
    given = sequence._given
    return not given.form.words if isinstance(given, TableEngine) else len(given.values) == 1


def _are_equal_in_one_base(first: SequenceInBase, second: SequenceInBase) -> bool:
    for one, other in ((first, second), (second, first)):
        if isinstance(table := one._given, TableEngine):
            return one._least_form(0) == other._least_form(len(table.form.words))
    ours, theirs = first._dfao(), second._dfao()
    if ours.transitions != theirs.transitions or labels(ours.outputs) != labels(theirs.outputs):
        return False
    if ours.outputs[0].parent() is theirs.outputs[0].parent():
        return ours.values() == theirs.values()
    return all(fingerprint(x) == fingerprint(y) for x, y in zip(ours.values(), theirs.values()))


def __eq__(self: Any, other: Any) -> bool:
    r"""
    Return whether two sequences have the same terms, even if their classes or bases differ.

    A constant sequence also equals the number that is its value. Equal sequences have equal hashes.

    Equality is always decided if both sequences are automatic, where a morphic sequence counts as
    automatic if the package finds a base for it. Equality is also decided if each of the two
    sequences is uniformly recurrent or eventually periodic. For other morphic sequences, the
    package looks both for a proof of equality and for a differing term, and raises an
    :class:`UndecidedError` if it finds neither.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, PatternSequence, automatic_sequences
        sage: t = PatternSequence('1')
        sage: t == PatternSequence('01, 11') == t.subsequence(2) == automatic_sequences.ThueMorse()
        True
        sage: t * t == 1, t == PatternSequence('1, 2', k=4), t == PatternSequence('1', k=3)
        (True, True, False)
        sage: f = MorphicSequence('0->01, 1->0')
        sage: f == MorphicSequence('0->010, 1->01') == f.image('0->01, 1->0') != 1 - f
        True
        sage: len({t, MorphicSequence('0->01, 1->10', [1, -1])})
        1
    """
    if not is_sequence(other):
        return is_number(other) and _is_constant(self) and other in self
    if has_base(self) and has_base(other) and self._k == other._k:
        return _are_equal_in_one_base(self, other)
    return self is other or comparison.are_equal(self._engines, other._engines)


def __ne__(self: AnySequence, other: object) -> bool:
    return not self == other


def __contains__(self: AnySequence, value: Any) -> bool:
    r"""
    Return whether some term equals ``value``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, morphic_sequences
        sage: -1 in PatternSequence('11'), -1 in PatternSequence([])
        (True, False)
        sage: AA(2).sqrt() in PatternSequence('1') * AA(8).sqrt() / 2
        True
        sage: 3 - AA(5).sqrt() in morphic_sequences.Fibonacci().centered()
        True
    """
    if not is_number(value):
        return False
    alphabet = self._alphabet()
    try:
        wanted = meaning(algebraic(value))
    except TypeError:  # the value is inexact, so use Sage's comparison with rational terms
        return any(x.is_rational() and x == value for x in alphabet)
    return any(meaning(x) == wanted for x in tracked(alphabet, "values", len(alphabet)))


def is_zero(self: AnySequence) -> bool:
    r"""
    Return whether every term is 0.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: t = PatternSequence('1')
        sage: t.is_zero(), (t.subsequence(2, 1) + t).is_zero()
        (False, True)
    """
    return self == 0
