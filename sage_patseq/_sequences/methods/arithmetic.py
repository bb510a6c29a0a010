"""
Arithmetic, term by term, on pattern sequences and automatic sequences.

Products, quotients and powers of pattern sequences are computed on their lists of patterns, and so
is the product of a pattern sequence with a root of unity. The result is then a pattern sequence,
which may be negated or weighted, and it gets the least possible order.

Every other operation is computed on the product of the automata. The result is then an
``AutomaticSequence``, whose values are written in the smallest field that contains them.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from sage.structure.element import Element

from sage_patseq._automata.dfao import DFAO
from sage_patseq._checks import as_integer, check_same_base, has_base
from sage_patseq._engines.table import TableEngine
from sage_patseq._limits import LimitError
from sage_patseq._numbers import cyclotomic
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._numbers.values import common_values, exact, is_number
from sage_patseq._patterns.forms import Form
from sage_patseq._sequences.interface import SequenceInBase
from sage_patseq._sequences.methods.termwise import power, quotient
from sage_patseq._sequences.wrapping import of_dfao, of_least_form


def termwise(
    self: SequenceInBase, operation: Callable[[Any, Any], Any], left: Any, right: Any
) -> Any:
    """
    Return the automatic sequence whose term n is ``operation(left(n), right(n))``.

    One of ``left`` and ``right`` is ``self``. The other is a sequence in the same base, or a
    number. For an operand of any other type, the result is ``NotImplemented``.
    """
    if not all(has_base(x) or is_number(x) for x in (left, right)):
        return NotImplemented
    k, both = self._k, (left, right)
    x, y = (z._dfao() if has_base(z) else DFAO.constant(k, exact(z)) for z in both)
    check_same_base(x.k, y.k)
    dfao = x.paired(y)
    pairs = dfao.outputs
    # Many states share the same two output objects, so apply the operation once for each such pair.
    distinct = {(id(x), id(y)): (x, y) for x, y in pairs}
    values = common_values([value for pair in distinct.values() for value in pair])
    known = dict(zip(distinct, list_uninterrupted(map(operation, values[::2], values[1::2]))))
    return of_dfao(dfao.with_outputs([known[id(x), id(y)] for x, y in pairs]))


def _is_tabulated(value: Any) -> bool:
    """Return whether ``value`` is a sequence that is stored as a list of patterns."""
    return has_base(value) and isinstance(value._engines.given, TableEngine)


def _as_patterns(value: Any, k: int) -> tuple[Form, int, int] | None:
    """
    Return ``(form, constant, length)`` for an operand that can be written with patterns in base k.

    The operand equals the sequence of ``form`` times zeta^constant, where zeta is the root of unity
    of the form. A root of unity counts as a constant sequence without patterns. If the operand is
    an element of a group ``PatternSequences(k, n)``, then ``length`` is n, and otherwise it is 0.
    The result is ``None`` if the operand cannot be written with patterns.
    """
    if has_base(value):
        check_same_base(k, value._k)
        length = value.parent()._length if isinstance(value, Element) else 0
        return (value._form, value._constant, length) if value._engines.has_patterns else None
    if not is_number(value) or (turn := cyclotomic.turn_of(exact(value))) is None:
        return None
    order = max(int(turn.denominator()), 2)
    return Form(k, (), order), int(turn * order), 0


def _product(self: SequenceInBase, left: Any, right: Any, exponent: int) -> Any:
    """
    Return ``left * right^exponent``, where one of ``left`` and ``right`` is ``self``.

    The function serves three operators. For ``*`` the exponent is 1, and for ``/`` it is -1; in
    both cases the operands may be any sequences or numbers. For ``^`` the exponent may be any
    integer, but ``left`` must be 1, and ``right`` must be a sequence that is stored as patterns.
    """
    of_automata = partial(termwise, self, operator.mul if exponent == 1 else quotient, left, right)
    if not all(_is_tabulated(x) for x in (left, right) if has_base(x)):
        # If an operand is an AutomaticSequence, the result should be an AutomaticSequence too. The
        # patterns are tried only if the product automaton exceeds a size limit.
        with suppress(LimitError):
            return of_automata()
    first, second = _as_patterns(left, self._k), _as_patterns(right, self._k)
    if not (first and second):
        return of_automata()
    (ours, i, our_length), (theirs, j, their_length) = first, second
    form = ours.times(theirs.power(exponent))
    constant = i * form.order // ours.order + exponent * j * form.order // theirs.order
    return of_least_form(form, constant, max(our_length, their_length))


def __mul__(self: SequenceInBase, other: Any) -> Any:
    r"""
    Return the product, term by term, of this sequence and another sequence or an exact number.

    The product of two pattern sequences is the pattern sequence of the symmetric difference of
    their sets of patterns; see Lemma 2.1 of Konieczny [Kon2021]_.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences
        sage: PatternSequence('1, 11') * PatternSequence('11, 101')
        Pattern sequence {1, 101} in base 2: 1, -1, -1, 1, -1, -1, 1, -1, ...
        sage: automatic_sequences.PeriodDoubling() * PatternSequence('1')
        2-automatic sequence with 4 states: 1, 1, -1, 1, -1, -1, 1, 1, ...
    """
    return _product(self, self, other, 1)


def __truediv__(self: SequenceInBase, other: Any) -> Any:
    return _product(self, self, other, -1)


def __rtruediv__(self: SequenceInBase, other: Any) -> Any:
    return _product(self, other, self, -1)


def __pow__(self: SequenceInBase, exponent: Any) -> Any:
    r"""
    Return this sequence raised to an integer power, term by term.

    A sequence ``s`` of integers may also stand in the exponent: for a rational number ``x``, the
    sequence ``x^s`` has the terms ``x^s(n)``. For example, ``(-1)^s`` turns the values 0 and 1 into
    1 and -1. For a cyclotomic number ``z``, Sage does not allow ``z^s``; use
    ``s.map(lambda n: z^n)`` instead.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence
        sage: s = AutomaticSequence.from_morphism('0->01, 1->10')
        sage: (s + 1)^-2
        2-automatic sequence with 2 states: 1, 1/4, 1/4, 1, 1/4, 1, 1, 1/4, ...
        sage: (-1)^s
        2-automatic sequence with 2 states: 1, -1, -1, 1, -1, 1, 1, -1, ...
    """
    if not (_is_tabulated(self) and is_number(exponent)):
        return termwise(self, power, self, exponent)
    return _product(self, 1, self, as_integer(exponent, "an exponent"))


def conjugate(self: SequenceInBase) -> Any:
    r"""
    Return the complex conjugate, term by term.

    EXAMPLES::

        sage: from sage_patseq import automatic_sequences
        sage: automatic_sequences.ThueMorse(k=2, order=4).conjugate()[:4]
        [1, -zeta4, -zeta4, -1]
    """
    if _is_tabulated(self):
        return self**-1
    return of_dfao(self._dfao().mapped(cyclotomic.conjugate))
