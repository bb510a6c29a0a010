"""
The groups of pattern sequences of bounded length.

A ``PatternSequence`` is a Sage element whose parent is such a group. So Sage's coercion model
handles an expression such as ``2 * a`` or ``1 == a``, in which a Sage number stands on the left of
a sequence. The three private classes here make the coercion model pass these expressions on to the
methods of the sequence.
"""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from sage.categories.action import Action
from sage.categories.enumerated_sets import EnumeratedSets
from sage.categories.groups import Groups
from sage.categories.rings import Rings
from sage.rings.integer import Integer
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

from sage_patseq._checks import as_base, as_integer, has_base, quote
from sage_patseq._limits import require_table
from sage_patseq._patterns.forms import Form
from sage_patseq._sequences.classes.finite_set import NumberedSet
from sage_patseq._sequences.classes.pattern_sequence import PatternSequence
from sage_patseq._sequences.classes.signatures import with_signature
from sage_patseq._sequences.methods.equality import patterns_of
from sage_patseq._sequences.wrapping import of_form
from sage_patseq._storage import Fields
from sage_patseq._usage import with_usage

_OPERATORS = (operator.add, operator.sub, operator.mul, operator.truediv, operator.pow)


class _NumberOnTheLeft(Action):
    """
    The arithmetic of a Sage number on the left with a pattern sequence on the right.

    For ``2 * a``, Python would fall back on ``a.__rmul__(2)``. Sage never does so when ``a`` is a
    Sage element, but it does look for an ``Action`` of the number on ``a``. This action calls
    ``__rmul__``, or the corresponding method for another operator.
    """

    def _act_(self, number: Any, sequence: PatternSequence) -> Any:
        return getattr(sequence, f"__r{self.operation().__name__}__")(number)


class _Operand(Element):
    """
    A wrapper around a sequence or a number, which lets Sage evaluate ``1 == a``.

    Sage compares two elements only after coercing them to a common parent. Here that parent is
    ``_Operands``. Comparing two wrappers calls the method ``__eq__`` of the wrapped sequence.
    """

    def __init__(self, parent: Any, value: Any) -> None:
        Element.__init__(self, parent)
        self.value = value

    def _richcmp_(self, other: _Operand, op: int) -> Any:
        sequence, number = (self, other) if has_base(self.value) else (other, self)
        equal = sequence.value == number.value
        return {op_EQ: equal, op_NE: not equal}.get(op, NotImplemented)


class _Operands(UniqueRepresentation, Parent):
    """The parent of the ``_Operand`` wrappers. Every other parent coerces to it."""

    def _element_constructor_(self, value: Any) -> _Operand:
        return _Operand(self, value)

    def _coerce_map_from_(self, other: Any) -> bool:
        return True


@with_signature
class PatternSequences(NumberedSet, UniqueRepresentation, Parent):
    r"""
    The group of the pattern sequences in base ``k`` whose patterns have at most ``length`` digits.

    Sequences are multiplied term by term. Their values are 1 and -1, so this is an elementary
    abelian 2-group. See :class:`PatternSequence` for the definition of its elements.

    INPUT:

    - ``k`` -- the base, an integer `\geq 2` (default: 2)
    - ``length`` -- a nonnegative integer; this argument is required

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, PatternSequences
        sage: G = PatternSequences(length=3); G
        Group of pattern sequences in base 2 of length at most 3
        sage: sum(a.is_noncorrelated() for a in G), G.cardinality()
        (40, 128)
        sage: G('11').parent() is G, PatternSequence('1011') in G
        (True, False)

    TESTS::

        sage: TestSuite(G).run()
        sage: G('1011')
        Traceback (most recent call last):
        ...
        ValueError: '1011' has length 4, but this group allows only lengths up to 3
    """

    Element = PatternSequence
    _kind = "PatternSequences"

    @staticmethod
    @with_usage
    def __classcall_private__(cls: Any, k: Any = 2, length: Any = None) -> Any:
        if length is None:
            raise TypeError(
                "PatternSequences needs a length, as in PatternSequences(length=3) or "
                f"PatternSequences(2, 3); it was given only the base {quote(k)}"
            )
        return super().__classcall__(cls, as_base(k), as_integer(length, "the length", least=0))

    def __init__(self, k: int, length: int) -> None:
        self._k, self._length = k, length
        Parent.__init__(self, category=Groups().Commutative().Finite() & EnumeratedSets())

    def _data(self) -> dict[str, Any]:
        return {"k": self._k, "length": self._length}

    @classmethod
    def _from_data(cls, fields: Fields) -> PatternSequences:
        return cls(fields.integer("k", least=2), fields.integer("length"))

    def _repr_(self) -> str:
        return f"Group of pattern sequences in base {self._k} of length at most {self._length}"

    def _latex_(self) -> str:
        return rf"\mathcal{{P}}_{{{self._k}}}^{{\leq {self._length}}}"

    def _with_words(self, words: Any) -> PatternSequence:
        """Return the member whose patterns are the base k expansions of the integers ``words``."""
        return of_form(Form(self._k, tuple(words)), length=self._length)

    def _element_constructor_(self, patterns: Any) -> PatternSequence:
        form = PatternSequence(patterns, self._k)._form
        if form.length > self._length:
            raise ValueError(
                f"{quote(patterns)} has length {form.length}, but this group allows only lengths "
                f"up to {self._length}"
            )
        return self._with_words(form.words)

    def _coerce_map_from_(self, other: Any) -> bool:
        same_base = isinstance(other, PatternSequences) and other._k == self._k
        return same_base and other._length <= self._length

    def _get_action_(self, other: Any, op: Any, self_on_left: bool) -> Any:
        if other in Rings() and op in _OPERATORS and not self_on_left:
            return _NumberOnTheLeft(other, self, True, op)
        return None

    def _pushout_(self, other: Any) -> Any:
        # Sage calls this method to find a common parent for a comparison such as ``1 == a``.
        return _Operands() if other in Rings() else None

    def __contains__(self, sequence: Any) -> bool:
        # A member has a form of order 2, and the constant 0, which means that it is not negated.
        found = patterns_of(sequence, self._k, self._length)
        return found is not None and found[0].order == 2 and not found[1]

    def _member(self, rank: int) -> PatternSequence:
        # Bit w - 1 of the rank says whether the expansion of the integer w is one of the patterns.
        data = np.frombuffer((2 * rank).to_bytes(rank.bit_length() // 8 + 1, "little"), np.uint8)
        return self._with_words(np.unpackbits(data, bitorder="little").nonzero()[0].tolist())

    def _an_element_(self) -> PatternSequence:
        return self._with_words([self._k**self._length - 1] if self._length else [])

    def some_elements(self) -> Any:
        r"""
        Return a few members of the group. Sage's ``TestSuite`` runs its checks on them.

        EXAMPLES::

            sage: from sage_patseq import PatternSequences
            sage: [a.patterns() for a in PatternSequences(k=2, length=2).some_elements()]
            [[], [word: 1], [word: 1, word: 10], [word: 11]]
        """
        bound = self._k ** min(self._length, 2)
        small = [self._with_words(range(1, stop)) for stop in range(1, min(bound, 3) + 1)]
        return [*dict.fromkeys([*small, self.an_element()])]

    def cardinality(self) -> Any:
        r"""
        Return the number of members of the group.

        If the patterns have at most `\ell` digits in base `k`, this number is `2^{k^\ell - 1}`.

        EXAMPLES::

            sage: from sage_patseq import PatternSequences
            sage: PatternSequences(k=2, length=4).cardinality()
            32768
        """
        return Integer(1) << (require_table(self._k, self._length) - 1)

    order = cardinality

    def rank(self, sequence: Any) -> Any:
        r"""
        Return the position of a member in the order of iteration, counting from 0.

        This is the inverse of :meth:`unrank`. The member may be given as a sequence or by its
        patterns.

        EXAMPLES::

            sage: from sage_patseq import PatternSequences
            sage: PatternSequences(k=2, length=3).rank('1, 11')
            5
        """
        bits = np.zeros(require_table(self._k, self._length), dtype=np.uint8)
        bits[[*self(sequence)._form.words]] = 1
        return Integer(int.from_bytes(np.packbits(bits, bitorder="little").data, "little") // 2)

    def one(self) -> PatternSequence:
        r"""
        Return the identity of the group, which is the constant sequence 1.

        EXAMPLES::

            sage: from sage_patseq import PatternSequences
            sage: PatternSequences(k=2, length=3).one()
            Pattern sequence {} in base 2: 1, 1, 1, 1, 1, 1, 1, 1, ...
        """
        return self._with_words(())

    def gens(self) -> tuple[PatternSequence, ...]:
        r"""
        Return independent generators of the group.

        Each generator is the sequence of a single pattern that has no leading zero.

        EXAMPLES::

            sage: from sage_patseq import PatternSequences
            sage: [a.patterns() for a in PatternSequences(k=2, length=2).gens()]
            [[word: 1], [word: 10], [word: 11]]
        """
        return tuple(self._with_words([w]) for w in range(1, require_table(self._k, self._length)))
