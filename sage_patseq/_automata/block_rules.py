"""
Parsing words of values, and rules that replace one word by another, as in ``'00->2, 1 -1->0'``.

In text, a run of digits such as ``011`` is read as one value for each digit. A value that is not a
single digit is separated from its neighbours by blanks, or enclosed in brackets. Commas and line
ends separate the rules.
"""

import os
import re
from collections.abc import Container, Hashable, Iterable, Mapping, Set
from typing import Any

from sage.combinat.words.abstract_word import Word_class

from sage_patseq._automata import notation, rules
from sage_patseq._automata.letters import meaning
from sage_patseq._checks import is_sequence, quote
from sage_patseq._files import read_text
from sage_patseq._numbers.values import algebraic, is_number

_EXAMPLE = "'00->2, 1 -1->0'"
# The separator of rules. A comma inside brackets or parentheses belongs to a word instead.
_SEPARATOR = re.compile(r"[,;](?![^()[\]]*[)\]])")
# One value in a word without blanks: a number in brackets, a signed digit, or one character.
_UNSPACED = re.compile(r"\[[^][]*\]|[+-]?[0-9]|.")


def _number(letter: Any, word: Any) -> Any:
    """Return a letter as an exact number. The ``word`` that contains it is used only in errors."""
    number = rules.number(letter.strip("[] ")) if isinstance(letter, str) else letter
    if not is_number(number):
        raise ValueError(f"the letter {quote(letter)} of {quote(word)} is not a number")
    algebraic(number)  # this refuses a float
    return number


def _letters(text: str, values: Container[Hashable]) -> list[str]:
    """Split the text of a word into one string for each value. For ``values``, see ``as_word``."""
    text = notation.spelling(text.strip())
    if rules.is_empty_word(text, ()):
        return []
    if re.search(r"[\s,]", text) or text.startswith("("):
        return re.findall(r"[^][\s,]+", rules.without_parentheses(text))
    if re.fullmatch("-?[0-9]{2,}", text):
        if meaning(text) in values:
            raise ValueError(
                f"{quote(text)} may be one value of the sequence or several; write [{text}] or "
                f"{' '.join(_UNSPACED.findall(text))}"
            )
    elif rules.number(text) is not None:
        return [text]
    return _UNSPACED.findall(text)


def as_word(word: Any, values: Container[Hashable] = ()) -> list[Any]:
    """
    Convert a string, a list, a Sage word or a single number to a list of exact numbers.

    If the word is to be searched for in a sequence, ``values`` should contain the key
    ``meaning(x)`` of each value x of that sequence. A string such as ``'10'`` is then refused as
    ambiguous if the sequence takes the value ten.

    EXAMPLES::

        sage: from sage_patseq._automata.block_rules import as_word
        sage: [as_word(x) for x in ('011', '1 -1 1/2', '1-1[10]', Word('01'), 7)]
        [[0, 1, 1], [1, -1, 1/2], [1, -1, 10], [0, 1], [7]]
    """
    if isinstance(word, str):
        return [_number(letter, word) for letter in _letters(word, values)]
    if is_number(word):
        return [_number(word, word)]
    is_endless = is_sequence(word) or (isinstance(word, Word_class) and not word.is_finite())
    if is_endless or isinstance(word, Set | Mapping | bytes) or not isinstance(word, Iterable):
        raise TypeError(f"expected a finite word of values, such as '011', not {quote(word)}")
    return [_number(letter, word) for letter in word]


def _written_rules(text: str) -> Iterable[tuple[str, str]]:
    """Yield the left side and the right side of each rule in ``text``, as strings."""
    lines = [notation.plain(line, set()) for _, line in notation.lines(text)]
    for part in (x for line in notation.unbracketed(lines) for x in _SEPARATOR.split(line)):
        if len(re.findall(notation.ARROW, part)) > 1:
            # Several rules have no comma between them, so here blanks separate rules, not values.
            parts = re.sub(rf" ?({notation.ARROW}) ?", r"\1", part).split()
        else:
            parts = [part] * bool(part.strip())
        for rule in parts:
            if len(sides := re.split(notation.ARROW, rule)) != 2:
                raise ValueError(
                    f"{quote(rule.strip())} in {quote(text)} is not one rule; put commas between "
                    f"the rules and blanks between the values, as in {_EXAMPLE}"
                )
            yield sides[0], sides[1]


def as_rules(
    given: Any, values: Container[Hashable], images_are_words: bool = True
) -> list[tuple[list[Any], list[Any]]]:
    """
    Return the rules as pairs of words, from a string, a file, a dictionary or a list of pairs.

    The left sides are read by :func:`as_word`, which is given ``values``. By default the right
    sides are words too, so that ``10`` stands for the two values 1 and 0. If ``images_are_words``
    is false, a right side such as ``10`` is read as a single number.

    EXAMPLES::

        sage: from sage_patseq._automata.block_rules import as_rules
        sage: as_rules('00->2, 1 -1->', ()) == as_rules({'00': 2, (1, -1): []}, ())
        True
    """
    if isinstance(given, str | os.PathLike):
        pairs = list(_written_rules(given if isinstance(given, str) else read_text(given)))
        if not pairs and not isinstance(given, str):
            raise ValueError(f"{given} holds no rules; expected some such as {_EXAMPLE}")
    elif isinstance(given, Mapping):
        pairs = list(given.items())
    elif isinstance(given, list | tuple) and all(
        isinstance(pair, list | tuple) and len(pair) == 2 for pair in given
    ):
        pairs = list(given)
    else:
        raise TypeError(
            f"the rules must be text such as {_EXAMPLE}, a dictionary or a list of pairs, not "
            f"{quote(given)}"
        )

    def image(right: Any) -> list[Any]:
        number = rules.number(right.strip()) if isinstance(right, str) else None
        return as_word(right) if images_are_words or number is None else [number]

    found = [(as_word(left, values), image(right)) for left, right in pairs]
    for (left, _), (_, right) in zip(found, pairs):
        if not left:
            raise ValueError(f"the rule that gives {quote(right)} has an empty left side")
    return found
