"""
Converting a morphism, as the user gives it, to a ``Substitution``.

A morphism may be a string of rules, a file, a dictionary or a Sage ``WordMorphism``.
:func:`fixed_point` chooses one of its fixed points and applies a coding. :func:`image_words` reads
a morphism that is to be applied to the values of an existing sequence.

The left side of a rule is usually a single letter. It may also be a *block*, which is a word of
several letters, as in ``00->0001, 01->0100``.
"""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from sage.combinat.words.morphism import WordMorphism

from sage_patseq._automata import fixed_points, notation, rules, sage_words
from sage_patseq._automata.blocks import left_sides, refuse_blocks
from sage_patseq._automata.codings import coded, lookup, recoded
from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.letters import meaning, spellings
from sage_patseq._automata.substitution import Substitution, reached
from sage_patseq._checks import quote, warn, with_cli_hint
from sage_patseq._limits import require
from sage_patseq._numbers.values import is_number
from sage_patseq._private import letters_as_written


def fixed_point(morphism: Any, coding: Any, start: Any, uniform: bool = False) -> Substitution:
    """
    Return the substitution for a fixed point of ``morphism``, with ``coding`` applied to it.

    The fixed point is chosen by the letter ``start``, or by default if that is ``None``. If
    ``uniform`` is true, a morphism that is not uniform is refused. In place of the morphism, one
    may pass an infinite Sage word that was defined as a fixed point.

    The caller must still check that the values are exact numbers.

    EXAMPLES::

        sage: from sage_patseq._automata.morphisms import fixed_point
        sage: fixed_point('a->ab, b->a', {'a': 1, 'b': -1}, None)
        Substitution(images=((0, 1), (0,)), words=((1,), (-1,)))
    """
    if not sage_words.is_word(morphism):
        result, letters = _uncoded(morphism, start, uniform)
    elif start is None:
        morphism, start, names = sage_words.definition(morphism)
        result, _ = _uncoded(morphism, start, uniform)
        result = result.with_values([names[letter] for letter in result.values()])
        letters = list(dict.fromkeys(names.values()))
    else:
        raise ValueError(
            f"{quote(morphism)} is already a fixed point, so it takes no start; leave out start="
        )
    result = recoded(result, coding, "the coding", "letter", letters)
    refuse_blocks(left_sides(coding), letters, "the coding")
    return result


def _uncoded(morphism: Any, start: Any, uniform: bool) -> tuple[Substitution, list[Any]]:
    """
    Return the fixed point before any coding, and the list of all the letters of the morphism.

    The list includes the letters that do not occur in this fixed point.
    """
    images = _images(morphism)
    require("automaton_states", len(images), "the morphism", "letters")
    lengths = sorted({len(image) for image in images.values()})
    # If the rules are on blocks, each block acts as one letter, and is expanded again at the end.
    letters_of = {letter: [letter] for letter in images}
    if rules.are_blocks(images):
        letters_of = {block: rules.letters(block) for block in images}
        images = _in_blocks(images, letters_of)
    if uniform and (len(lengths) != 1 or max(map(len, images.values())) < 2):
        raise ValueError(
            f"the morphism must be uniform, of length at least 2, but the images of "
            f"{quote(morphism)} have the lengths {quote(lengths)}"
            + "; use MorphicSequence"
            * (len(lengths) > 1)
        )
    alphabet, find = list(images), _finder(images)
    rows = [tuple(map(find, image)) for image in images.values()]
    for image, row in zip(images.values(), rows):
        if -1 in row:
            letter = image[row.index(-1)]
            raise ValueError(f"{quote(morphism)} gives no image for the letter {quote(letter)}")
    # In text, brackets distinguish the single letter [10] from the block 10. The keys of a
    # dictionary have no such brackets. So if a key occurs in no image, check that it is not a
    # block, whose rule would silently be ignored.
    if not isinstance(morphism, str | os.PathLike):
        used = set().union(*rows)
        unused = [letter for place, letter in enumerate(alphabet) if place not in used]
        refuse_blocks(unused, [alphabet[place] for place in used], "the morphism")
    letters = dict.fromkeys(letter for word in letters_of.values() for letter in word)
    return _from_start(morphism, start, rows, letters_of), list(letters)


def from_morphism(morphism: Any, coding: Any, start: Any) -> DFAO:
    """Return the DFAO of a coded fixed point of a uniform morphism; see :func:`fixed_point`."""
    return fixed_point(morphism, coding, start, uniform=True).cut()


def _in_blocks(images: Mapping[str, list[Any]], blocks: dict[str, list[str]]) -> dict[str, Any]:
    """Split the image of each block into blocks. ``blocks`` gives the letters of each block."""
    names = {tuple(letters): block for block, letters in blocks.items()}
    size, result = len(next(iter(names))), {}
    for block, image in images.items():
        if len(image) % size:
            raise ValueError(
                f"the image {quote(''.join(map(str, image)))} of {quote(block)} is not made of "
                f"whole blocks of {size} letters; if {block} is one letter, write [{block}] both "
                "on the left and in the images"
            )
        parts = zip(*[map(str, image)] * size)
        result[block] = [names.get(part, "".join(part)) for part in parts]
    return result


def _from_start(
    morphism: Any, start: Any, rows: list[Any], letters_of: dict[Any, list[Any]]
) -> Substitution:
    """
    Return the fixed point that is chosen by the letter ``start``.

    - ``letters_of`` sends the left side of each rule to the list of its letters. This list has one
      letter, unless the left side is a block. The left sides are numbered 0, 1, ... in the order of
      this dictionary.
    - ``rows[i]`` is the image of the left side number i, as a tuple of numbers of left sides.
    - ``morphism`` is the user's input. It is quoted in messages, and shows whether the rules come
      from a file.

    If ``start`` is ``None``, a first letter is chosen among some candidates. The candidates are the
    letters on which the morphism is prolongable. If there are none, the candidates are all the
    letters from which a fixed point grows. For a file, the letter 0 is chosen if it is a candidate,
    as in Walnut. Otherwise :func:`_default_start` chooses.
    """
    alphabet, find, words = list(letters_of), _finder(letters_of), list(letters_of.values())
    periods, prolongable = fixed_points.seeds(rows)
    if not periods:
        raise ValueError(
            f"{quote(morphism)} has no infinite fixed point that grows from a letter, nor has any "
            "power of it"
        )

    def limit(letter: int) -> Substitution | None:
        """Return the limit of the iterates of a letter, under a power of the morphism if needed."""
        if letter < 0:
            return None
        part = Substitution.build(letter, rows.__getitem__, words.__getitem__)
        if periods.get(letter, 1) > 1:
            part = part.power(periods[letter]).below(0)
        return part if letter in prolongable else fixed_points.limit(part)

    def begins_with_start(letter: int) -> bool:
        """Return whether the fixed point that grows from ``letter`` begins with ``start``."""
        whole = None if letter in prolongable else limit(letter)
        return meaning((whole.words[0] if whole else words[letter])[0]) == meaning(start)

    if start is None:
        fixed = [letter for letter, period in periods.items() if period == 1]
        fixed = [letter for letter in fixed if letter in prolongable] or fixed
        as_in_walnut = isinstance(morphism, os.PathLike) and find(0) in fixed
        result = limit(find(0) if as_in_walnut else _default_start(rows, fixed))
        number = (
            "several fixed points" if fixed else "no fixed point, but a power of it has several"
        )
        problem = f"{quote(morphism)} has {number}"
    else:
        result, problem = limit(find(start)), f"no fixed point starts with {quote(start)}"
        if result is None:  # the start may be the first letter of a block, or a mortal letter
            begun = list(filter(begins_with_start, periods))
            result = limit(begun[0]) if len(begun) == 1 else None
        elif list(result.words[0][: len(own := words[find(start)])]) != own:
            first = result.words[0][0] if len(own) == 1 else "".join(result.words[0][: len(own)])
            warn(
                f"the limit of the iterates begins with {quote(first)}, and not with the start "
                f"{quote(start)}"
            )
    if result is None:
        choices = quote([alphabet[i] for i in periods])
        raise with_cli_hint(
            ValueError(f"{problem}; choose start= from {choices}"), "--start LETTER"
        )
    return result


def image_words(morphism: Any, coding: Any, values: list[Any]) -> list[list[Any]]:
    """
    Return the image under ``morphism`` of each of the distinct ``values`` of a sequence.

    Each image is a list of numbers. The letters in the images are converted to numbers by
    ``coding``, or are read as numbers if the coding is ``None``.
    """

    def as_number(letter: Any) -> Any:
        number = rules.number(letter) if isinstance(letter, str) else None
        return letter if number is None else number

    if isinstance(morphism, str | os.PathLike):
        written = rules.word_rules(morphism)
        given: Any = rules.words_of(written)
        sides = [rule.head for rule in written]
    else:
        given = _images(morphism) if isinstance(morphism, WordMorphism) else morphism
        sides = left_sides(given)
    in_file = isinstance(morphism, os.PathLike)
    refuse_blocks(sides, values, "the morphism", are_values=True, in_file=in_file)
    if isinstance(given, Mapping):
        given = {as_number(value): word for value, word in given.items()}
    words = list(map(_as_word, map(lookup(given, "the morphism", "value", values), values)))
    letters = list(dict.fromkeys(letter for word in words for letter in word))
    numbers = letters if coding is not None else list(map(as_number, letters))
    known = dict(zip(letters, coded(numbers, coding, "the coding", "letter")))
    return [[known[letter] for letter in word] for word in words]


def _as_word(image: Any) -> list[Any]:
    """Convert an image to a list of letters. A single number is a word of length 1."""
    if isinstance(image, str):
        return rules.words(f"a->{image}")["a"]
    if isinstance(image, set | frozenset | Mapping):
        raise ValueError(f"an image must be a list or a string, not {quote(image)}")
    return list(image) if isinstance(image, Iterable) and not is_number(image) else [image]


def _images(morphism: Any) -> Mapping[Any, list[Any]]:
    """Return the image of each letter, with the letters in the order in which they were given."""
    if isinstance(morphism, str | os.PathLike):
        return rules.morphism(morphism)
    if isinstance(morphism, WordMorphism):
        return {letter: list(morphism.image(letter)) for letter in letters_as_written(morphism)}
    if not isinstance(morphism, Mapping):
        raise ValueError(f"{quote(morphism)} is not a morphism such as 'a->ab, b->ba'")

    def word(image: Any) -> list[Any]:
        if not isinstance(image, str):
            return _as_word(image)
        if rules.is_empty_word(image, morphism):
            return []
        if morphism.keys() >= set(image):
            return list(image)
        return rules.letters(notation.spelling(rules.without_parentheses(image)))

    return {letter: word(image) for letter, image in morphism.items()}


def _finder(alphabet: Iterable[Any]) -> Callable[[Any], int]:
    """
    Return a function that gives the index of a letter in ``alphabet``, or -1 if it is absent.

    The function also accepts another spelling of a letter, such as 0 for ``'0'``.
    """
    places = {letter: place for place, letter in enumerate(alphabet)}
    groups = spellings(places)

    def find(letter: Any) -> int:
        try:
            return places[letter]
        except (KeyError, TypeError):
            group = groups.get(meaning(letter), [])
            return places[group[0]] if len(group) == 1 else -1

    return find


def _default_start(rows: list[Any], starts: list[int]) -> int:
    """
    Choose the default first letter among the candidates ``starts``.

    A single candidate is always chosen. Among several, the choice is the first candidate from which
    every letter is reachable. If there is no such candidate, return -1.
    """
    if len(starts) == 1:
        return starts[0]
    seen: set[int] = set()
    # Call a candidate complete if every letter is reachable from it. Testing each candidate
    # separately would be slow. Instead, ``seen`` collects the letters that are reachable from any
    # of the candidates so far. Let c be the candidate at which ``seen`` becomes the whole alphabet.
    # No earlier candidate is complete, or ``seen`` would have been filled sooner. A later candidate
    # is reachable from c or from an earlier candidate, and a letter from which a complete candidate
    # is reachable is complete too. So if any candidate is complete, then c is the first complete
    # candidate.
    for start in starts:
        if len(reached(rows, [start], seen)) == len(rows):
            return start if len(reached(rows, [start])) == len(rows) else -1
    return -1
