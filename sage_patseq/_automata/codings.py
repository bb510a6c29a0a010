"""Codings: the values that a user gives to letters, to states or to other values."""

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
from sage_patseq._checks import flagged, quote
from sage_patseq._numbers.answers import answer
from sage_patseq._numbers.cyclotomic import order_of
from sage_patseq._numbers.enclosures import ExactNumber

Source = TypeVar("Source", DFAO, Substitution)


def _own_value(letter: Any) -> Any:
    """Return a letter as the number that it is, or that it spells."""
    if not isinstance(letter, str):
        return letter
    if not re.fullmatch(r"[+-]?[0-9]+", letter):
        advice = f"pass a coding such as {{{letter!r}: 1, ...}}"
        error = ValueError(f"the letter {quote(letter)} is not a number; {advice}")
        raise flagged(error, f"--coding '{letter}->1, ...'")
    return Integer(letter.lstrip("+"), 10)


def lookup(
    table: Any, name: str, what: str, letters: Collection[Any] = (), alphabet: Collection[Any] = ()
) -> Function:
    """
    Return a dictionary, a list, text, a letter-to-letter morphism or a function as a function.

    Errors call it ``name``, and its arguments ``what``. A function is read for the distinct
    ``letters`` that it will get. If they come from an
    ``alphabet`` that has both 0 and '0', those are two letters, and each is only itself.
    """
    groups = spellings(alphabet or letters)
    # Equal irrational numbers are one letter, even where Sage cannot compare their fields.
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
        if groups and 0 not in groups:  # the list may have been meant to start at the first letter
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
    """Return the values of distinct ``letters``; without a coding, they must be or spell them."""
    if coding is None:
        return list(map(_own_value, letters))
    return list(map(lookup(coding, name, what, letters, alphabet), letters))


def recoded(
    dfao: Source, coding: Any, name: str, what: str, alphabet: Collection[Any] = ()
) -> Source:
    """Return an automaton or a substitution that gives letters, with their values instead."""
    return dfao.with_values(coded(dfao.values(), coding, name, what, alphabet))


def _single_images(morphism: Any, name: str) -> list[tuple[Any, Any]]:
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


def _named(letter: Any) -> str:
    """Quote a letter, with its first digits if it is written in a name such as ``theta``."""
    is_element = isinstance(letter, NumberFieldElement) and not order_of(letter.parent())
    if is_element and isinstance(meaning(letter), ExactNumber):
        return f"{quote(letter)} (about {answer(letter).n(digits=6)})"
    return quote(letter)


def _from_pairs(
    pairs: Iterable[tuple[Any, Any]], twins: set[Hashable], name: str, what: str
) -> Function:
    entries: dict[Hashable, list[tuple[Any, Any]]] = {}
    for key, image in pairs:
        inexact = isinstance(key, numbers.Real) and not isinstance(key, numbers.Rational)
        spelled = int(key) if inexact and float(key).is_integer() else key
        entries.setdefault(meaning(spelled), []).append((key, image))
    answers: dict[int, tuple[Any, Any]] = {}  # by identity, and so with the letter kept alive

    def value(letter: Any) -> Any:
        if id(letter) not in answers:
            found = entries.get(sense := meaning(letter), [])
            if sense in twins:
                found = [(key, image) for key, image in found if key == letter]
            if not found:
                raise ValueError(f"{name} gives no value for the {what} {_named(letter)}")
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
