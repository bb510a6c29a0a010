"""
The methods that compare sequences, by their terms.

A set of patterns is known by its form at the least order, and any other sequence by its minimal
automaton. An automaton is compared with patterns by reading its own off it, and no more of them
than the other side has.
"""

from __future__ import annotations

from typing import Any

from sage_patseq._automata.partitions import labels
from sage_patseq._checks import has_base, is_sequence
from sage_patseq._engines.table import TableEngine
from sage_patseq._numbers.values import fingerprint, in_least_field, is_number
from sage_patseq._patterns.forms import Form
from sage_patseq._progress import tracked
from sage_patseq._sequences.interface import AnySequence, SequenceInBase

# An automaton can have countless patterns. Past so many, a hash reads the first terms instead.
_MOST_HASHED, _FIRST_TERMS = 2**12, 2**10


def patterns_of(value: Any, k: int, length: int) -> tuple[Form, int] | None:
    """Return the least form and constant of a sequence or a sign, if it has at most this length."""
    if is_number(value):
        return (Form(k, ()), int(value != 1)) if value in (1, -1) else None
    if not (has_base(value) and value._k == k and value._engines.has_patterns):
        return None
    too_long = value._engines.length > max(length, 1) or value._form.length > length
    return None if too_long else value._form.reduced(value._constant)


def _is_constant(sequence: SequenceInBase) -> bool:
    given = sequence._engines.given
    return not given.form.words if isinstance(given, TableEngine) else len(given.values) == 1


def __eq__(self: SequenceInBase, other: Any) -> bool:
    r"""
    Return whether the bases and all the terms agree, however the sequences were written.

    A number equals its constant sequence. Equal sequences have equal hashes.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences
        sage: t = PatternSequence('1')
        sage: t == PatternSequence('01, 11') == t.subsequence(2) == automatic_sequences.ThueMorse()
        True
        sage: t * t == 1, t == PatternSequence('1, 2', k=4)
        (True, False)
    """
    if not has_base(other):
        if is_sequence(other):
            return other == self
        return is_number(other) and _is_constant(self) and other in self
    if self._k != other._k:
        return False
    for first, second in ((self, other), (other, self)):
        if isinstance(table := first._engines.given, TableEngine):
            return first._key(0) == second._key(len(table.form.words))
    ours, theirs = self._machine(), other._machine()
    if ours.transitions != theirs.transitions or labels(ours.outputs) != labels(theirs.outputs):
        return False
    if ours.outputs[0].parent() is theirs.outputs[0].parent():
        return ours.values() == theirs.values()
    return all(fingerprint(x) == fingerprint(y) for x, y in zip(ours.values(), theirs.values()))


def __ne__(self: SequenceInBase, other: object) -> bool:
    return not self == other


def __hash__(self: SequenceInBase) -> int:
    key = self._key(_MOST_HASHED)
    if key and 0 < len(key[0].words) <= _MOST_HASHED:
        return hash(key)
    if _is_constant(self):
        return hash(in_least_field([self(0)])[0])
    return hash((self._k, *labels(self._terms(0, _FIRST_TERMS))))


def __contains__(self: SequenceInBase, value: Any) -> bool:
    r"""
    Return whether some term equals ``value``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: -1 in PatternSequence('11'), -1 in PatternSequence([])
        (True, False)
        sage: AA(2).sqrt() in PatternSequence('1') * AA(8).sqrt() / 2
        True
    """
    alphabet = self._alphabet()
    try:
        wanted = fingerprint(value)
    except (TypeError, ValueError):  # a float is compared as Sage compares it
        return is_number(value) and any(x.is_rational() and x == value for x in alphabet)
    return any(fingerprint(x) == wanted for x in tracked(alphabet, "values", len(alphabet)))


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
