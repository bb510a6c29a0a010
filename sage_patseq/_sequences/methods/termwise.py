"""
The methods that build a sequence by applying an operation to each term of another sequence.

They work for every kind of sequence. For pattern sequences and automatic sequences, the module
``arithmetic`` overrides multiplication, division, powers and conjugation.
"""

from __future__ import annotations

import operator
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_patseq._automata.blocks import left_sides, refuse_blocks
from sage_patseq._automata.codings import lookup
from sage_patseq._automata.morphisms import image_words
from sage_patseq._checks import has_base, quote
from sage_patseq._limits import require
from sage_patseq._numbers import cyclotomic, fields
from sage_patseq._numbers.values import algebraic, is_number
from sage_patseq._sequences.interface import AnySequence
from sage_patseq._sequences.wrapping import automatic, morphic

# For an exponent up to this bound, the size of the power is not checked against the size limit.
_SMALL_POWER = 64


def _is_zero(value: Any) -> bool:
    return is_number(value) and not algebraic(value)


def _is_root_of_unity(x: Any) -> bool:
    if cyclotomic.order_of(x.parent()):
        return cyclotomic.turn_of(x) is not None
    return x.minpoly().is_cyclotomic()


def quotient(x: Any, y: Any) -> Any:
    """Return x/y, with an error message about sequences if y is 0."""
    if not y:
        raise ZeroDivisionError("cannot divide by 0, or by a sequence that takes the value 0")
    return x / y


def power(x: Any, y: Any) -> Any:
    """Return x^y. The exponent must be an integer, and the result must be within the size limit."""
    if y not in ZZ:
        raise ValueError(f"an exponent must be an integer, not {quote(y)}")
    exponent = ZZ(y)
    if exponent < 0:
        x, exponent = quotient(ZZ.one(), x), -exponent
    if x and exponent > _SMALL_POWER and not _is_root_of_unity(x):
        # Estimate the number of digits of the power from the printed length of x.
        bits = len(str(x)) * int(exponent)
        require("table_size", bits, f"the power {quote(exponent)} of {quote(x)}", "digits or so")
    return x**exponent


def __add__(self: AnySequence, other: Any) -> Any:
    r"""
    Return the sum, term by term, of this sequence and another sequence or an exact number.

    A number may stand on either side of the operator. The operators ``-``, ``*``, ``/`` and ``^``
    work in the same way.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: t, r = PatternSequence('1'), PatternSequence('11')
        sage: t + 2*r
        2-automatic sequence with 8 states: 3, 1, 1, -1, 1, 3, -1, 1, ...
        sage: (1 - t) / 2
        2-automatic sequence with 2 states: 0, 1, 1, 0, 1, 0, 0, 1, ...

    TESTS::

        sage: t + 0.5
        Traceback (most recent call last):
        ...
        TypeError: the value 0.5000... is not an exact number; ...
    """
    return self if _is_zero(other) else self._termwise(operator.add, self, other)


def __sub__(self: AnySequence, other: Any) -> Any:
    return self if _is_zero(other) else self._termwise(operator.sub, self, other)


def __rsub__(self: AnySequence, other: Any) -> Any:
    return -self if _is_zero(other) else self._termwise(operator.sub, other, self)


def __mul__(self: AnySequence, other: Any) -> Any:
    return self._termwise(operator.mul, self, other)


def __truediv__(self: AnySequence, other: Any) -> Any:
    return self._termwise(quotient, self, other)


def __rtruediv__(self: AnySequence, other: Any) -> Any:
    return self._termwise(quotient, other, self)


def __neg__(self: AnySequence) -> Any:
    r"""
    Return the negative, term by term.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: -PatternSequence('11')
        Negated pattern sequence {11} in base 2: -1, -1, -1, 1, -1, -1, 1, -1, ...
    """
    return self * -1


def __pow__(self: AnySequence, exponent: Any) -> Any:
    return self._termwise(power, self, exponent)


def __rpow__(self: AnySequence, number: Any) -> Any:
    return self._termwise(power, number, self)


def map_values(self: AnySequence, f: Any) -> Any:
    r"""
    Return the sequence `n \mapsto f(s(n))`, where `s` is this sequence.

    The result is a :class:`MorphicSequence` if `s` is a :class:`MorphicSequence`, and otherwise an
    :class:`AutomaticSequence`.

    INPUT:

    - ``f`` -- the map to apply, as a function, a dictionary, or text such as ``'0->1, 1->-1'``. It
      must send each value of the sequence to an exact number.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: t, r = PatternSequence('1'), PatternSequence('11')
        sage: t.map({1: 0, -1: 1})
        2-automatic sequence with 2 states: 0, 1, 1, 0, 1, 0, 0, 1, ...
        sage: (t + r).map(abs).mean()
        1
    """
    values = self._substitution().values()
    function = lookup(f, "the map", "value", values)
    refuse_blocks(left_sides(f), values, "the map", are_values=True)
    return self._with_values(list(map(function, values)))


def image(self: AnySequence, g: Any, coding: Any = None) -> Any:
    r"""
    Return the sequence in which each term is replaced by a word.

    If `s` is this sequence, the result is the concatenation `g(s(0))\, g(s(1)) \cdots`. This is
    Walnut's command ``image``. Each rule of `g` replaces a single term; to replace blocks of
    several terms, use :meth:`replace`.

    The result is an :class:`AutomaticSequence` if `s` is a pattern sequence or an automatic
    sequence, and all the words that `g` gives have the same length. Otherwise the result is a
    :class:`MorphicSequence`.

    INPUT:

    - ``g`` -- the map that sends each value of the sequence to a word, which may be empty. The map
      may be given as text such as ``'0->100, 1->110'`` or ``'1->1 -1, -1->0'``, the ``Path`` of a
      Walnut morphism file, a ``WordMorphism``, a dictionary or a function.
    - ``coding`` -- a value for each letter of those words, as in
      :meth:`AutomaticSequence.from_morphism`. Without a coding, each letter must be a number, or a
      string that denotes a number.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence
        sage: t = AutomaticSequence.from_morphism('0->01, 1->10')
        sage: u = t.image('0->100, 1->110'); u, u.mean()
        (2-automatic sequence with 6 states: 1, 0, 0, 1, 1, 0, 1, 1, ..., 1/2)
        sage: t.image({0: [1, -1], 1: [0]})
        Morphic sequence {a->ab, b->ba} coded by {a->1 -1, b->0}: 1, -1, 0, 0, 1, -1, 0, 1, ...
    """
    substitution = self._substitution()
    words = image_words(g, coding, substitution.values())
    substitution = substitution.with_words(words)
    if has_base(self) and len(set(map(len, words))) == 1 and words[0]:
        return automatic(substitution.cut())
    return morphic(substitution)


def conjugate(self: AnySequence) -> Any:
    r"""
    Return the complex conjugate, term by term.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence
        sage: MorphicSequence('a->ab, b->a', 'a->i, b->1').conjugate()[:4]
        [-zeta4, 1, -zeta4, -zeta4]
    """
    return self._with_values(fields.conjugates(self._substitution().values()))


def centered(self: AnySequence, logarithmic: bool = False) -> Any:
    r"""
    Return the sequence with its mean subtracted from every term.

    The correlations of a sequence are computed without subtracting its mean. If the mean is not
    zero, then some correlation at a shift `m \geq 1` is not zero either, and
    :meth:`is_noncorrelated` returns ``False``. So it is usually best to centre a sequence of 0s and
    1s before testing it.

    INPUT:

    - ``logarithmic`` -- boolean (default: ``False``); whether to subtract the logarithmic mean; see
      :meth:`mean`. A ``ValueError`` is raised if that mean is known only as an interval.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: s = (1 - PatternSequence('11')) / 2
        sage: s.is_noncorrelated(), s.centered().is_noncorrelated()
        (False, True)
    """
    mean = self.mean(logarithmic)
    if not mean.parent().is_exact():
        raise ValueError(
            f"cannot subtract the logarithmic mean {mean}, since it is not an exact value"
        )
    return self - mean
