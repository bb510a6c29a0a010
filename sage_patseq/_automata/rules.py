"""
Rules such as ``0->01, 1->10``, as people type them and as Walnut saves them.

A rule is a letter, an arrow and an image, which runs to the letter of the next rule. A letter is
one character with any accents, index and primes, or a name in brackets such as ``[10]``.
"""

import os
import re
from collections.abc import Container, Iterator, Mapping
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ

from sage_patseq._automata import notation
from sage_patseq._checks import quote, warn
from sage_patseq._files import read_text
from sage_patseq._limits import require
from sage_patseq._numbers.cyclotomic import field_of_order, root_power

_NAME = r"\[ ?\+?(-?\w[\w/^]*'*) ?\]"
_RULE = re.compile(rf"(?<![^ ,;])({_NAME}|[^ ,;]+?) ?{notation.ARROW}")
_POWER = r"\^(?:\(([0-9]{1,30})\)|([0-9])(?![0-9]))"  # in 0^21, the exponent is in doubt
_LETTER = re.compile(rf"(?:{_NAME}|(\w[{notation.MARKS}]*(?:_[0-9]+|[₀-₉]+)?'*|\S))(?:{_POWER})?")
_EMPTY_WORD = re.compile(r"[εϵ∅]|(?i:null|epsilon|(?:the )?empty(?: word)?)")
_IN_PARENTHESES = re.compile(r"\(([^()]*)\)")
_RATIONAL = re.compile(r"([+-]?) ?(0|[1-9][0-9]*)(?: ?/ ?([1-9][0-9]*))?")
_ROOT = re.compile(r"([+-]?) ?(?:[iI]|(?:zeta_?|E\()([1-9][0-9]{0,30})\)?)(?:\^(-?[0-9]{1,30}))?")


def number(text: str) -> Any:
    """Return the rational or the root of unity that ``text`` spells, or else ``None``."""
    if match := _RATIONAL.fullmatch(text):
        value = ZZ(match[2], 10) / ZZ(match[3], 10) if match[3] else ZZ(match[2], 10)
    elif match := _ROOT.fullmatch(text):
        order = int(match[2] or 4)
        value = root_power(field_of_order(order), int(match[3] or 1), order)
    else:
        return None
    return -value if match[1] == "-" else value


class Rule(NamedTuple):
    """A rule in plain notation, whose image is not yet cut into letters."""

    letter: str
    head: str  # the letter as it was written
    image: str
    place: str  # the start of a message about this rule


def without_parentheses(image: str) -> str:
    """Return an image such as ``(1,2)`` without the parentheses around it."""
    return listed[1].strip() if (listed := _IN_PARENTHESES.fullmatch(image)) else image


def _rules(text: str, example: str, place: str) -> Iterator[Rule]:
    """Yield the rules of some text, which comes from the file ``place`` unless that is empty."""
    seen, names, lines = set(), set[str](), notation.lines(text)
    wheres, plain = [f"{place}, line {number}: " if place else "" for number, _ in lines], []
    for where, (_, content) in zip(wheres, lines):
        try:
            plain.append(notation.plain(content, names))
        except ValueError as error:
            raise ValueError(f"{where}{error}") from None
    brackets_group = not notation.has_brackets_as_letters(plain)
    plain = notation.unbracketed(plain) if brackets_group else plain
    for where, (_, content), line in zip(wheres, lines, plain):
        heads = list(_RULE.finditer(line))
        if line[: heads[0].start() if heads else None].strip(" ,;"):
            raise ValueError(f"{where}{quote(content)} is not {example}")
        for head, after in zip(heads, [*heads[1:], None]):
            letter = head[2] or head[1]
            image = line[head.end() : after and after.start()].strip(" ,;")
            if re.search(notation.ARROW, image):
                raise ValueError(f"{where}put a comma between the rules in {quote(content)}")
            image = without_parentheses(image) if brackets_group else image
            if letter in seen:
                raise ValueError(f"{where}the letter {quote(letter)} has two rules")
            seen.add(letter)
            yield Rule(letter, head[1], image, where)
    if not seen:
        raise ValueError(f"{place or quote(text)} is empty: expected {example}")
    if mark := notation.unpaired("".join(content for _, content in lines)):
        raise ValueError(f"a {quote(mark)} in {place or quote(text)} has no partner")


def _sage_morphism(text: str) -> dict[str, list[str]] | None:
    """Return a morphism in Sage's own notation, where even ``[``, ``;`` or ``#`` is a letter."""
    rules = [rule for rule in "".join(text.split()).split(",") if rule]
    images = {rule[0]: list(rule[3:]) for rule in rules if rule[1:3] == "->"}
    if rules and len(images) == len(rules) and set().union(*images.values()) <= images.keys():
        return images
    return None


def _names(image: str) -> list[str]:
    """Return the letters of a word that has a blank or a comma between any two."""
    return re.findall(r"[^][ ,]+", image)


def letters(image: str) -> list[str]:
    """Return the letters of a word such as ``0[10]1``, ``0 1``, ``[0, 10]`` or ``ab'^3``."""
    if "," in image:
        return _names(image)
    if "^" not in image:
        return [name or character for name, character, _, _ in _LETTER.findall(image)]
    word: list[str] = []
    for name, character, *power in _LETTER.findall(image):
        times = int("".join(power) or 1)
        require("table_size", len(word) + times, "an image with powers", "letters")
        word += [name or character] * times
    return word


def is_empty_word(image: str, alphabet: Container[str]) -> bool:
    """Return whether an image such as ``null`` names the empty word, and is no word of letters."""
    return bool(_EMPTY_WORD.fullmatch(image)) and not (
        image in alphabet or all(letter in alphabet for letter in image)
    )


def _read(source: str | os.PathLike[str], example: str) -> list[Rule]:
    """Return the rules of text or of a file, with nothing for the image that is the empty word."""
    if not isinstance(source, str):
        rules = list(_rules(read_text(source), example, str(source)))
    elif notation.has_rule(source):
        rules = list(_rules(source, example, ""))
    else:
        raise ValueError(f"{quote(source)} is not {example}; pass a file as Path(name)")
    alphabet = {rule.letter for rule in rules}
    return [x._replace(image="") if is_empty_word(x.image, alphabet) else x for x in rules]


def _word(rule: Rule, alphabet: Container[str]) -> list[str]:
    """Return the letters of an image, in which a sign is understood only if it is a letter."""
    word = letters(rule.image)
    for letter in word:
        if letter not in alphabet and len(letter) == 1 and not letter.isalnum():
            before = rule.image[: rule.image.index(letter)][-30:]
            raise ValueError(
                f"{rule.place}{quote(letter)} is not understood after "
                f"{quote(f'{rule.head}->{before}')}: it is no letter that has a rule"
            )
    return word


def are_blocks(images: Mapping[Any, list[Any]]) -> bool:
    """Return whether these are rules on blocks of one length, as in ``00->0001, 01->0100``."""
    if any(letter in images for image in images.values() for letter in image):
        return False
    lengths = {len(letters(head)) if isinstance(head, str) else 1 for head in images}
    return len(lengths) == 1 and max(lengths) > 1


def morphism(source: str | os.PathLike[str]) -> dict[str, list[str]]:
    """
    Return the image of each letter or block, from text or from the path of a file.

    EXAMPLES::

        sage: from sage_patseq._automata.rules import morphism
        sage: morphism("f(a) = ab', f(b') = a^3")
        {'a': ['a', "b'"], "b'": ['a', 'a', 'a']}
    """
    if isinstance(source, str) and (images := _sage_morphism(source)):
        return images
    rules = _read(source, "a morphism such as 'a->ab, b->ba'")
    alphabet = {rule.letter for rule in rules}
    bare = [rule for rule in rules if len(letters(rule.head)) > 1]
    if bare:  # as in '1 -> 1 -1'
        images = {rule.letter: _names(rule.image) for rule in rules}
        is_spaced = [len(image) > 1 for image in images.values()]
        if any(is_spaced) and set().union(*images.values()) <= alphabet:
            return images
    images = {rule.letter: _word(rule, alphabet) for rule in rules}
    if len(bare) == len(rules) and are_blocks(images):
        return images
    used = set().union(*images.values())
    for rule in bare:  # Walnut writes '10 -> 9[10]'
        if rule.letter not in used and (isinstance(source, str) or number(rule.letter) is None):
            raise ValueError(
                f"{rule.place}{quote(rule.head)} is not one letter, and rules on blocks need "
                f"blocks of one length; for a letter, write [{rule.head}], in the images too, "
                "and to replace blocks in a sequence, use its method replace"
            )
    return images


def words(source: str | os.PathLike[str]) -> dict[str, list[str]]:
    """Return the word of each value, from rules such as ``0->01, 1->1`` or ``1->1 -1, -1->``."""
    return words_of(word_rules(source))


def word_rules(source: str | os.PathLike[str]) -> list[Rule]:
    """Return the rules that :func:`words` reads, each with its left side as it was written."""
    return _read(source, "a morphism such as '0->01, 1->1'")


def words_of(rules: list[Rule]) -> dict[str, list[str]]:
    """Return the word of each value, from the result of :func:`word_rules`."""
    is_spaced = any(re.search("[ ,]", rule.image) for rule in rules)

    def word(rule: Rule) -> list[str]:
        found = _names(rule.image)
        if is_spaced and len(rule.image) > 1 and rule.image.isdigit():
            raise ValueError(
                f"{rule.place}the image {quote(rule.image)} may be one number or several, since "
                f"others have blanks; write [{rule.image}] or {' '.join(rule.image)}"
            )
        is_listed = "[" not in rule.image and not rule.image.isdigit()
        return found if is_listed and all(number(x) is not None for x in found) else _word(rule, ())

    return {rule.letter: word(rule) for rule in rules}


def coding(text: str) -> dict[str, Any]:
    """Return the number of each letter, from text such as ``a->1, b->-1/2, c->zeta3^2``."""
    values, rules = {}, list(_rules(text, "a coding such as 'a->1, b->-1'", ""))
    advice = "to replace letters by words, use the method image"
    for letter, _, image, _ in rules:
        name = re.fullmatch(_NAME, image)
        values[letter] = number(name[1] if name else image)
        if values[letter] is None:
            raise ValueError(
                f"the value {quote(image)} of {quote(letter)} is not an integer, a fraction such "
                f"as -1/2, or a root of unity such as i or zeta3^2; {advice}"
            )
    longest = max((rule.image for rule in rules), key=len)
    used = set().union(*(rule.image for rule in rules))
    if len(longest) > 1 and longest.isdigit() and used <= {*"012", *values}:
        warn(f"{longest} is read as one number, which [{longest}] says plainly; {advice}")
    return values
