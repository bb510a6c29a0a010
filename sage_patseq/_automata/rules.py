"""
Parsing rules such as ``0->01, 1->10``, as users type them and as Walnut saves them.

A rule consists of a letter, an arrow and an image. The image extends up to the left side of the
next rule. A letter is either one character, possibly with accents, an index and primes, or a longer
name in brackets, such as ``[10]``. The module ``notation`` removes LaTeX and other markup before
the rules are parsed.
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
# An exponent of several digits needs parentheses, since 0^21 could also mean 0^2 followed by 1.
_POWER = r"\^(?:\(([0-9]{1,30})\)|([0-9])(?![0-9]))"
_LETTER = re.compile(rf"(?:{_NAME}|(\w[{notation.MARKS}]*(?:_[0-9]+|[₀-₉]+)?'*|\S))(?:{_POWER})?")
_EMPTY_WORD = re.compile(r"[εϵ∅]|(?i:null|epsilon|(?:the )?empty(?: word)?)")
_IN_PARENTHESES = re.compile(r"\(([^()]*)\)")
_RATIONAL = re.compile(r"([+-]?) ?(0|[1-9][0-9]*)(?: ?/ ?([1-9][0-9]*))?")
_ROOT = re.compile(r"([+-]?) ?(?:[iI]|(?:zeta_?|E\()([1-9][0-9]{0,30})\)?)(?:\^(-?[0-9]{1,30}))?")


def number(text: str) -> Any:
    """Parse ``text`` as a rational number or a root of unity; return ``None`` if it is neither."""
    if match := _RATIONAL.fullmatch(text):
        value = ZZ(match[2], 10) / ZZ(match[3], 10) if match[3] else ZZ(match[2], 10)
    elif match := _ROOT.fullmatch(text):
        order = int(match[2] or 4)
        value = root_power(field_of_order(order), int(match[3] or 1), order)
    else:
        return None
    return -value if match[1] == "-" else value


class Rule(NamedTuple):
    """
    One rule, whose image has not yet been split into letters.

    - ``letter`` is the left side, without any brackets around it.
    - ``head`` is the left side as it was written, with its brackets.
    - ``image`` is the text of the right side.
    - ``place`` is the file and the line, as a prefix for error messages. It is empty if the rule
      does not come from a file.
    """

    letter: str
    head: str
    image: str
    place: str


def without_parentheses(image: str) -> str:
    """Return an image such as ``(1,2)`` without the parentheses around it."""
    return listed[1].strip() if (listed := _IN_PARENTHESES.fullmatch(image)) else image


def _rules(text: str, example: str, place: str) -> Iterator[Rule]:
    """
    Yield the rules in ``text``.

    The other arguments are for error messages. The phrase ``example`` says what was expected, and
    ``place`` is the name of the file, or is empty if the text does not come from a file.
    """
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
    """
    Parse ``text`` in the notation of Sage's ``WordMorphism``, or return ``None`` if that fails.

    In this notation each character is one letter, even ``[``, ``;`` or ``#``. The text is accepted
    only if every letter in an image has a rule.
    """
    rules = [rule for rule in "".join(text.split()).split(",") if rule]
    images = {rule[0]: list(rule[3:]) for rule in rules if rule[1:3] == "->"}
    if rules and len(images) == len(rules) and set().union(*images.values()) <= images.keys():
        return images
    return None


def _names(image: str) -> list[str]:
    """Split a word whose letters are separated by blanks or commas, and drop any brackets."""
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
    """
    Return whether ``image`` is a name for the empty word, such as ``null`` or ``ε``.

    The answer is no if the image can also be read as a word over ``alphabet``.
    """
    return bool(_EMPTY_WORD.fullmatch(image)) and not (
        image in alphabet or all(letter in alphabet for letter in image)
    )


def _read(source: str | os.PathLike[str], example: str) -> list[Rule]:
    """Return the rules in a string or a file. An image that names the empty word becomes ``''``."""
    if not isinstance(source, str):
        rules = list(_rules(read_text(source), example, str(source)))
    elif notation.has_rule(source):
        rules = list(_rules(source, example, ""))
    else:
        raise ValueError(f"{quote(source)} is not {example}; pass a file as Path(name)")
    alphabet = {rule.letter for rule in rules}
    return [x._replace(image="") if is_empty_word(x.image, alphabet) else x for x in rules]


def _word(rule: Rule, alphabet: Container[str]) -> list[str]:
    """
    Return the letters of the image of a rule.

    A character other than a letter or a digit, such as ``+``, must belong to ``alphabet``.
    """
    word = letters(rule.image)
    for letter in word:
        if letter not in alphabet and len(letter) == 1 and not letter.isalnum():
            before = rule.image[: rule.image.index(letter)][-30:]
            raise ValueError(
                f"{rule.place}{quote(letter)} is not understood after "
                f"{quote(f'{rule.head}->{before}')}: it is not a letter with a rule"
            )
    return word


def are_blocks(images: Mapping[Any, list[Any]]) -> bool:
    """
    Return whether the left sides are blocks of letters, as in ``00->0001, 01->0100``.

    The blocks must have a common length of at least 2, and none may occur as a letter of an image.
    """
    if any(letter in images for image in images.values() for letter in image):
        return False
    lengths = {len(letters(head)) if isinstance(head, str) else 1 for head in images}
    return len(lengths) == 1 and max(lengths) > 1


def morphism(source: str | os.PathLike[str]) -> dict[str, list[str]]:
    """
    Parse a morphism from a string or a file, and return the image of each left side.

    The left sides are letters, or else blocks of letters of a common length.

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
    if bare:  # a left side of several characters may be one letter, as -1 is in '-1 -> 1 -1'
        images = {rule.letter: _names(rule.image) for rule in rules}
        is_spaced = [len(image) > 1 for image in images.values()]
        if any(is_spaced) and set().union(*images.values()) <= alphabet:
            return images
    images = {rule.letter: _word(rule, alphabet) for rule in rules}
    if len(bare) == len(rules) and are_blocks(images):
        return images
    used = set().union(*images.values())
    # The left sides are not blocks, so each left side in ``bare`` must be a single letter that was
    # written without brackets. We accept it if that letter occurs in some image. In a file we also
    # accept it if it is a number, because Walnut omits the brackets on the left. For example, it
    # writes '10 -> 9[10]'.
    for rule in bare:
        if rule.letter not in used and (isinstance(source, str) or number(rule.letter) is None):
            raise ValueError(
                f"{rule.place}{quote(rule.head)} is not one letter, and the left sides are not "
                f"blocks of a common length. If it is meant as one letter, write [{rule.head}] "
                "here and in the images; to replace blocks in a sequence, use its method replace"
            )
    return images


def words(source: str | os.PathLike[str]) -> dict[str, list[str]]:
    """
    Parse rules that replace each value of a sequence by a word, such as ``0->01, 1->1``.

    Return the dictionary from each left side to the letters of its image. Unlike in
    :func:`morphism`, these letters need no rules of their own, and they may be signed numbers or
    fractions, as in ``1->1 -1, -1->``.
    """
    return words_of(word_rules(source))


def word_rules(source: str | os.PathLike[str]) -> list[Rule]:
    """Return the :class:`Rule` objects for :func:`words`, which keep the left sides as written."""
    return _read(source, "a morphism such as '0->01, 1->1'")


def words_of(rules: list[Rule]) -> dict[str, list[str]]:
    """Return the dictionary of :func:`words`, given the rules from :func:`word_rules`."""
    is_spaced = any(re.search("[ ,]", rule.image) for rule in rules)

    def word(rule: Rule) -> list[str]:
        found = _names(rule.image)
        if is_spaced and len(rule.image) > 1 and rule.image.isdigit():
            raise ValueError(
                f"{rule.place}the image {quote(rule.image)} may be one number or several, since "
                f"other images have blanks; write [{rule.image}] or {' '.join(rule.image)}"
            )
        is_listed = "[" not in rule.image and not rule.image.isdigit()
        return found if is_listed and all(number(x) is not None for x in found) else _word(rule, ())

    return {rule.letter: word(rule) for rule in rules}


def coding(text: str) -> dict[str, Any]:
    """Parse a coding such as ``a->1, b->-1/2, c->zeta3^2``, and return the value of each letter."""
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
    # In 'a->100, b->1', the user may have meant 100 as the word 1 0 0. So warn if some value has
    # several digits, and all the values look like words. A value looks like a word if each of its
    # characters is 0, 1, 2 or the left side of a rule.
    if len(longest) > 1 and longest.isdigit() and used <= {*"012", *values}:
        warn(f"{longest} is read as one number (write [{longest}] to confirm this); {advice}")
    return values
