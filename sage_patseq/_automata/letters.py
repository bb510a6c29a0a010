"""
Letters that can be written in several ways, such as the string ``'0'`` and the integer 0.

The letters of the morphism ``'0->01, 1->10'`` are strings, but a user may well write its coding as
``{0: 1, 1: -1}`` or as ``lambda x: (-1)^x``. So we treat ``'0'`` and 0 as two *spellings* of one
letter. The function :func:`meaning` gives all spellings of a letter the same key, which is enough
for a coding that is a dictionary.

A coding that is a function needs more care, and :func:`apply` handles it. The function is first
called on each letter as it is. A letter that is a *numeral*, which means a string that spells an
integer, is then tried as an integer too, unless the first calls showed that the function expects
strings. If both spellings work but give different values, and nothing shows which was intended, the
coding is refused.
"""

import numbers
import re
from collections.abc import Callable, Hashable, Iterable
from itertools import pairwise
from math import inf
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
# A function that returns the same value on this many repeated calls is taken not to be random.
_REPEATS = 64
# A function that compares a numeral with this many numbers is taken to expect a number.
_MOST_COMPARISONS = 2**12

Function = Callable[[Any], Any]


def meaning(letter: Any) -> Hashable:
    """
    Return a hashable key that is the same for all spellings of a letter.

    The key of an integer, or of a numeral, is an ``int``. The key of an algebraic number depends
    only on its exact value, and not on its field or on how it prints.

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
    """Group distinct ``letters`` into a dictionary from each :func:`meaning` to its spellings."""
    groups: dict[Hashable, list[Any]] = {}
    for letter in letters:
        groups.setdefault(meaning(letter), []).append(letter)
    return groups


class _Numeral(str):
    """
    A numeral that records how the user's function treats it.

    It behaves as a string, and adds a word to the set ``clues`` for each of these uses:

    - ``'string'`` if it is compared with an ordinary string that is a numeral;
    - ``'number'`` if it is compared with a number, or tested for truth;
    - ``'key'`` if it is hashed, as in a lookup in a dictionary or a set.

    A test such as ``x in range(10**15)`` would compare the numeral with every member of the range.
    To stop such a test, the numeral allows only ``comparisons_left`` comparisons with numbers, and
    then raises an error. :func:`apply` catches the error and tries the function on the integer. It
    also lifts the bound once the call has ended, since the function may have stored the numeral.
    """

    clues: set[str]
    comparisons_left: float = _MOST_COMPARISONS

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Numeral):  # the function has stored an earlier argument
            self.clues |= other.clues
            other.clues |= self.clues
        elif isinstance(other, str) and _NUMERAL.fullmatch(other):
            self.clues.add("string")
        elif isinstance(other, _NUMBERS):
            self.clues.add("number")
            self.comparisons_left -= 1
            if self.comparisons_left <= 0:
                raise TypeError("the function expects numbers")
        return str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __bool__(self) -> bool:
        # Every nonempty string is true, so a test for truth makes sense only for a number.
        self.clues.add("number")
        return True

    def __hash__(self) -> int:
        self.clues.add("key")
        return str.__hash__(self)


class _Probe(str):
    """
    A numeral that is passed to a function only to find out whether the function expects strings.

    While ``is_active`` is true, a comparison with a number raises an error, which ends the call.
    Otherwise a test such as ``x in range(10**15)`` would compare the string with every member.
    """

    is_active = True
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        if self.is_active and isinstance(other, _NUMBERS):
            raise TypeError("the function expects numbers")
        return str.__eq__(self, other)


def _outcome(function: Function, letter: Any) -> Any:
    """
    Return ``function(letter)``, or the exception that the call raises.

    The exception may only mean that the letter has the wrong spelling. So the caller raises it
    later, and only if this spelling is chosen.
    """
    try:
        return function(letter)
    except LimitError:  # a size limit has nothing to do with the spelling
        raise
    except Exception as error:
        return error


def apply(
    function: Function, letters: list[Any], twins: set[Hashable], name: str, what: str
) -> list[Any]:
    """
    Return the value of ``function`` at each letter, passing numerals in the spelling it expects.

    The set ``twins`` holds the integers that occur in the alphabet in both spellings, such as 0 and
    ``'0'``. These are distinct letters, and are passed unchanged. Messages refer to the function as
    ``name`` and to a letter as ``what``, for example as "the coding" and "letter".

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
            numerals[place].comparisons_left = inf  # the function may have stored its argument
        else:
            is_element = isinstance(letter, NumberFieldElement)
            outcomes.append(function(answer(letter) if is_element else letter))
    if not twins:
        _warn_of_strings(function, letters, outcomes, name, what)
    on_strings = [outcomes[place] for place in numerals]
    chosen = _choose_spelling(function, [*numerals.values()], on_strings, name, what)
    for place, outcome in zip(numerals, chosen):
        if isinstance(outcome, Exception):
            raise outcome
        outcomes[place] = outcome
    return outcomes


def _is_repeatable(function: Function, letter: Any, value: Any) -> bool:
    """Return whether many further calls of ``function(letter)`` all give ``value``."""
    key = meaning(value)
    return all(meaning(_outcome(function, letter)) == key for _ in range(_REPEATS))


def _warn_of_strings(
    function: Function, letters: list[Any], outcomes: list[Any], name: str, what: str
) -> None:
    """
    Warn if the function seems to expect strings, although the letters are integers.

    The ``outcomes`` are the values of the function at the ``letters``. A function such as
    ``lambda x: x == '0'`` has the same value at all integers, but distinguishes their strings.
    So the strings are tried only if the function is constant on two or more integer letters.
    """
    places = [place for place, letter in enumerate(letters) if isinstance(letter, _INTEGERS)]
    keys = (meaning(outcomes[place]) for place in places)
    if len(places) < 2 or any(first != second for first, second in pairwise(keys)):
        return
    if _distinguishes_strings(function, [letters[place] for place in places]):
        example = letters[places[0]]
        warn(
            f"{name} seems to expect strings such as '{example}', but it is given numbers such as "
            f"the {what} {example}, and has the same value at all of them; compare with numbers, "
            "or use str(x)"
        )


def _distinguishes_strings(function: Function, integers: list[Any]) -> bool:
    """Return whether the function accepts these integers as strings, and is not constant there."""
    probes = list(map(_Probe, integers))
    try:
        results = [(probe, function(probe)) for probe in probes]
        # Keep one example of each value. Repeating these calls rules out a random function.
        examples = {meaning(value): (probe, value) for probe, value in results}.values()
        return len(examples) > 1 and all(_is_repeatable(function, *pair) for pair in examples)
    except Exception:  # a function that fails on a string does not expect strings
        return False
    finally:
        for probe in probes:  # the function may have stored its arguments
            probe.is_active = False


def _choose_spelling(
    function: Function, numerals: list[_Numeral], on_strings: list[Any], name: str, what: str
) -> list[Any]:
    """
    Decide whether the function expects strings or integers, and return its outcomes on those.

    An *outcome* is a value or an exception, and ``on_strings`` lists the outcomes on the
    ``numerals``. A spelling *works* if all its outcomes are numbers. The first of these rules that
    applies decides:

    - If the function compared the numerals with strings and never used them as numbers, choose the
      strings. Choose them too if it only looked them up, and found a different number for each.
    - If the function never compared the numerals with strings, choose the integers in two cases: it
      used the numerals as numbers, or it looked them up and the integers work.
    - If only one spelling works, choose it. If neither works, choose the strings if an integer
      caused a ``TypeError`` or an ``AttributeError``, and otherwise the integers.
    - If both spellings work, choose the strings. But raise ``ValueError`` if the two spellings give
      different values and the function is not random.
    """

    def works(outcomes: list[Any]) -> bool:
        return all(isinstance(outcome, _NUMBERS) for outcome in outcomes)

    clues = set().union(*(numeral.clues for numeral in numerals[:1]))
    if not numerals or clues - {"key"} == {"string"}:
        return on_strings
    if clues == {"key"} and works(on_strings) and len(set(on_strings)) == len(on_strings) > 1:
        # The function looked the strings up in a dictionary, and found a different value for each.
        # If the keys were integers, every lookup would have failed, or given the same default
        # value. So the keys are strings.
        return on_strings
    on_integers = [_outcome(function, Integer(str(numeral), 10)) for numeral in numerals]
    if clues and "string" not in clues and ("number" in clues or works(on_integers)):
        return on_integers
    if not (works(on_strings) and works(on_integers)):
        wrong_type = any(isinstance(value, TypeError | AttributeError) for value in on_integers)
        return on_strings if works(on_strings) or wrong_type else on_integers
    for numeral, text, value in zip(map(str, numerals), on_strings, on_integers):
        if meaning(text) != meaning(value) and _is_repeatable(function, numeral, text):
            raise ValueError(
                f"{name} gives {quote(text)} for the {what} {quote(numeral)} as a string, and "
                f"{quote(value)} for the number {numeral}; say which is meant with str(x) or "
                "ZZ(x), or pass a dictionary"
            )
    return on_strings
