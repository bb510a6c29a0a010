"""
Codings, which assign values to the letters of a morphism or to the states of an automaton.

The same code serves for a map that is applied to the values of a sequence. So several functions
take two phrases for their error messages: ``name`` for the map, such as "the coding", and ``what``
for its arguments, such as "letter".
"""

import numbers
import os
import re
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from sage.combinat.words.morphism import WordMorphism
from sage.rings.integer import Integer
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.structure.element import Vector

from sage_patseq._automata import rules
from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.letters import Function, apply, meaning, spellings
from sage_patseq._automata.substitution import Substitution
from sage_patseq._checks import quote, with_cli_hint
from sage_patseq._numbers.answers import answer
from sage_patseq._numbers.cyclotomic import order_of
from sage_patseq._numbers.enclosures import ExactNumber

Source = TypeVar("Source", DFAO, Substitution)


def _own_value(letter: Any) -> Any:
    """Return the value of a letter when there is no coding: ``'7'`` gives 7, and 7 stays 7."""
    if not isinstance(letter, str):
        return letter
    if not re.fullmatch(r"[+-]?[0-9]+", letter):
        advice = f"pass a coding such as {{{letter!r}: 1, ...}}"
        error = ValueError(f"the letter {quote(letter)} is not a number; {advice}")
        raise with_cli_hint(error, f"--coding '{letter}->1, ...'")
    return Integer(letter.lstrip("+"), 10)


def lookup(
    table: Any, name: str, what: str, letters: Collection[Any] = (), alphabet: Collection[Any] = ()
) -> Function:
    """
    Convert the coding ``table`` to a function on letters.

    The coding may be a dictionary, a list, text such as ``'a->1, b->-1'``, a letter-to-letter
    morphism or a function. If it is a function, it is evaluated at once on the distinct
    ``letters``, and the result accepts only those letters.

    Normally 0 and ``'0'`` are two spellings of one letter. But if the whole ``alphabet`` contains
    both, they are two different letters, and each needs its own value. The alphabet defaults to
    ``letters``.
    """
    groups = spellings(alphabet or letters)
    # If the alphabet contains both 0 and '0', these two letters have the same ``meaning``. The set
    # ``twins`` collects all such shared meanings. Irrational numbers are never twins. The alphabet
    # may list one irrational number twice, as elements of two fields that Sage cannot compare, and
    # both elements count as the same letter.
    twins = {
        key for key, group in groups.items() if len(group) > 1 and not isinstance(key, ExactNumber)
    }
    if isinstance(table, str):
        table = rules.coding(table)
        roots = [(rules.number(key), table[key]) for key in table]
        pairs = [(root, value) for root, value in roots if root is not None]
        return _from_pairs([*table.items(), *pairs], twins, name, what)
    if isinstance(table, WordMorphism | os.PathLike):
        return _from_pairs(_single_images(table, name), twins, name, what)
    if isinstance(table, Mapping):
        return _from_pairs(table.items(), twins, name, what)
    if isinstance(table, Sequence | np.ndarray | Vector):
        value = _from_pairs(enumerate(table), twins, f"{name}, a list that counts from 0,", what)
        # The first item of the list is the value of the letter 0. A user with the letters 1, 2, 3
        # may overlook this and give only three values, so that each letter gets the value that was
        # meant for the next. The mistake shows only at the letter 3, which gets no value, but which
        # may not occur in the sequence. So if 0 is not a letter, look up every letter of the
        # alphabet. A letter without a value then raises an error.
        if groups and 0 not in groups:
            for group in groups.values():
                value(group[0])
        return value
    if not callable(table):
        raise TypeError(f"{name} must be a dictionary or a function, not {quote(table)}")
    values = apply(table, list(letters), twins, name, what)
    return dict(zip(letters, values)).__getitem__


def coded(
    letters: list[Any], coding: Any, name: str, what: str, alphabet: Collection[Any] = ()
) -> list[Any]:
    """
    Return the value of each of the distinct ``letters`` under ``coding``.

    If the coding is ``None``, each letter must be a number, or a string that spells an integer. For
    the other arguments, see :func:`lookup`.
    """
    if coding is None:
        return list(map(_own_value, letters))
    return list(map(lookup(coding, name, what, letters, alphabet), letters))


def recoded(
    dfao: Source, coding: Any, name: str, what: str, alphabet: Collection[Any] = ()
) -> Source:
    """Apply ``coding`` to the outputs of a DFAO, or to the values of a substitution."""
    return dfao.with_values(coded(dfao.values(), coding, name, what, alphabet))


def _single_images(morphism: Any, name: str) -> list[tuple[Any, Any]]:
    """Return the pairs (letter, value) of a letter-to-letter morphism that is used as a coding."""
    if isinstance(morphism, WordMorphism):
        images = {letter: morphism.image(letter) for letter in morphism.domain().alphabet()}
    else:
        images = rules.morphism(morphism)
    if any(len(image) != 1 for image in images.values()):
        raise ValueError(
            f"{name} must send each letter to one letter, and {quote(morphism)} does not; to "
            "replace letters by words, use the method image"
        )
    return [(letter, _own_value(image[0])) for letter, image in images.items()]


def _quoted_letter(letter: Any) -> str:
    """
    Format a letter for an error message.

    An element of a number field may print only as a name such as ``theta``. Unless the field is
    cyclotomic, a decimal approximation is therefore added.
    """
    is_element = isinstance(letter, NumberFieldElement) and not order_of(letter.parent())
    if is_element and isinstance(meaning(letter), ExactNumber):
        return f"{quote(letter)} (about {answer(letter).n(digits=6)})"
    return quote(letter)


def _from_pairs(
    pairs: Iterable[tuple[Any, Any]], twins: set[Hashable], name: str, what: str
) -> Function:
    """
    Return the function that looks a letter up among the ``pairs`` (key, value).

    Normally the spelling does not matter, so the key 0 also gives the value of the letter ``'0'``.
    But if the ``meaning`` of a letter is in the set ``twins``, then the alphabet has that letter in
    several spellings, and only a key with the same spelling applies. A letter with no value, or
    with two different values, is an error.
    """
    entries: dict[Hashable, list[tuple[Any, Any]]] = {}
    for key, image in pairs:
        inexact = isinstance(key, numbers.Real) and not isinstance(key, numbers.Rational)
        spelled = int(key) if inexact and float(key).is_integer() else key
        entries.setdefault(meaning(spelled), []).append((key, image))
    # A cache from id(letter) to (value, letter). Storing the letter keeps it alive, so that its id
    # cannot be reused.
    answers: dict[int, tuple[Any, Any]] = {}

    def value(letter: Any) -> Any:
        if id(letter) not in answers:
            found = entries.get(sense := meaning(letter), [])
            if sense in twins:
                found = [(key, image) for key, image in found if key == letter]
            if not found:
                raise ValueError(f"{name} gives no value for the {what} {_quoted_letter(letter)}")
            (key, image), *others = found
            for other_key, other in others:
                if meaning(image) != meaning(other):
                    raise ValueError(
                        f"{name} gives the {what} {quote(letter)} two values: {quote(image)} for "
                        f"{quote(key)}, and {quote(other)} for {quote(other_key)}"
                    )
            answers[id(letter)] = image, letter
        return answers[id(letter)][0]

    return value
