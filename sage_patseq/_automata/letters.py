"""
Letters that have two spellings, such as ``'0'`` and 0.

The letters of ``'0->01, 1->10'`` are strings, and nobody keeps that in mind. So a letter is known
by what it spells. A function gets each letter as it is. Only if that is a string of digits, and the
function does not show that it expects strings, is the integer tried too. Whatever then stays in
doubt is refused.
"""

import numbers
import re
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
from sage.rings.integer import Integer
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.structure.element import Element

from sage_patseq._automata import notation, rules
from sage_patseq._checks import quote, warn
from sage_patseq._limits import LimitError
from sage_patseq._numbers.answers import answer
from sage_patseq._numbers.enclosures import ExactNumber, exact_key

_NUMERAL = re.compile(r"0|-?[1-9][0-9]*")
_FRACTION = re.compile(r"-?[1-9][0-9]*/[1-9][0-9]*")
_INTEGERS = (int, Integer, np.integer)
_NUMBERS = (int, Element, np.bool_, numbers.Number)
_REPEATS = 64  # a function that gives the same value this often is not drawing it at random

Function = Callable[[Any], Any]


def meaning(letter: Any) -> Hashable:
    """
    Return a key that is equal for all spellings of a letter, and an ``int`` for an integer.

    An algebraic number is known by its exact value, whatever its field, and however it prints.

    EXAMPLES::

        sage: from sage_patseq._automata.letters import meaning
        sage: root = QuadraticField(2).gen()
        sage: meaning('1/2') == meaning(1/2), meaning(AA(8).sqrt()) == meaning(2*root)
        (True, True)
    """
    if isinstance(letter, _INTEGERS):
        return int(letter)
    if isinstance(letter, str):
        if _NUMERAL.fullmatch(letter):
            return int(Integer(letter, 10))
        if _FRACTION.fullmatch(letter):
            return exact_key(rules.number(letter))
        return notation.spelling(letter)
    if isinstance(letter, tuple):
        parts = tuple(map(meaning, letter))
        return parts if any(isinstance(x, ExactNumber | tuple) for x in parts) else str(letter)
    try:
        return exact_key(letter)
    except TypeError:
        if isinstance(letter, NumberFieldElement):  # of a field with no embedding
            return letter.parent(), tuple(letter.list())
        return str(letter)


def spellings(letters: Iterable[Any]) -> dict[Hashable, list[Any]]:
    """Return distinct ``letters`` by their meaning."""
    groups: dict[Hashable, list[Any]] = {}
    for letter in letters:
        groups.setdefault(meaning(letter), []).append(letter)
    return groups


class _Numeral(str):
    """A string of digits, which notes in ``clues`` what a function takes it for."""

    clues: set[str]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Numeral):  # the function has kept it from an earlier call
            self.clues |= other.clues
            other.clues |= self.clues
        elif isinstance(other, str) and _NUMERAL.fullmatch(other):
            self.clues.add("string")
        elif isinstance(other, _NUMBERS):
            self.clues.add("number")
        return str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __bool__(self) -> bool:
        self.clues.add("number")  # as a string, every letter is true
        return True

    def __hash__(self) -> int:
        self.clues.add("key")
        return str.__hash__(self)


def _outcome(function: Function, letter: Any) -> Any:
    """Return the value or the error, which is raised if this turns out to be the spelling meant."""
    try:
        return function(letter)
    except LimitError:  # which says nothing about the spelling
        raise
    except Exception as error:
        return error


def apply(
    function: Function, letters: list[Any], twins: set[Hashable], name: str, what: str
) -> list[Any]:
    """
    Return the values of a function, which gets a string of digits in the spelling that it expects.

    The integers in ``twins`` occur in both spellings, and are passed as they are.

    EXAMPLES::

        sage: from sage_patseq._automata.letters import apply
        sage: ways = [lambda x: x == '1', lambda x: x == 1, lambda x: 2^x > 1]
        sage: [apply(f, ['0', '1'], set(), "the coding", "letter") for f in ways]
        [[False, True], [False, True], [False, True]]
    """
    outcomes, numerals, clues = list[Any](), {}, set[str]()
    for place, letter in enumerate(letters):
        if isinstance(letter, str) and _NUMERAL.fullmatch(letter) and meaning(letter) not in twins:
            numerals[place] = _Numeral(letter)
            numerals[place].clues = clues
            outcomes.append(_outcome(function, numerals[place]))
        else:
            is_element = isinstance(letter, NumberFieldElement)
            outcomes.append(function(answer(letter) if is_element else letter))
    _warn_of_strings(function, [] if twins else letters, name, what)
    texts = [outcomes[place] for place in numerals]
    for place, outcome in zip(
        numerals, _reading(function, [*numerals.values()], texts, name, what)
    ):
        if isinstance(outcome, Exception):
            raise outcome
        outcomes[place] = outcome
    return outcomes


def _warn_of_strings(function: Function, letters: list[Any], name: str, what: str) -> None:
    """Warn if the code of a function mentions '0' and calls no ``str``, but got the number 0."""
    code = getattr(function, "__code__", None)
    if code and "str" not in code.co_names:
        mentioned = {meaning(x) for x in code.co_consts if isinstance(x, str)}
        for letter in (x for x in letters if isinstance(x, _INTEGERS) and x in mentioned):
            warn(f"{name} mentions the string '{letter}', but that {what} is a number")


def _reading(
    function: Function, numerals: list[_Numeral], texts: list[Any], name: str, what: str
) -> list[Any]:
    """Return the outcomes ``texts`` of the function on these strings, or those on integers."""

    def works(outcomes: list[Any]) -> bool:
        return all(isinstance(outcome, _NUMBERS) for outcome in outcomes)

    clues = set().union(*(numeral.clues for numeral in numerals[:1]))
    if not numerals or clues - {"key"} == {"string"}:
        return texts
    if clues == {"key"} and works(texts) and len(set(texts)) == len(texts) > 1:
        return texts  # no dictionary of integers would have told the strings apart
    values = [_outcome(function, Integer(str(numeral), 10)) for numeral in numerals]
    if clues and "string" not in clues and ("number" in clues or works(values)):
        return values
    if not (works(texts) and works(values)):
        wrong_type = any(isinstance(value, TypeError | AttributeError) for value in values)
        return texts if works(texts) or wrong_type else values
    for numeral, text, value in zip(map(str, numerals), texts, values):
        repeats = (_outcome(function, numeral) for _ in range(_REPEATS))
        if meaning(text) != meaning(value) and all(meaning(x) == meaning(text) for x in repeats):
            raise ValueError(
                f"{name} gives {quote(text)} for the {what} {quote(numeral)} as a string, and "
                f"{quote(value)} for the number {numeral}; say which is meant with str(x) or "
                "ZZ(x), or pass a dictionary"
            )
    return texts
