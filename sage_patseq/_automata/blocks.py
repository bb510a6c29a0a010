"""
Detecting a rule for a block, such as ``00->2``, in a map that acts on single letters.

A coding or a morphism may have a rule for a letter that does not occur, and such a rule is silently
ignored. A rule for a block of several letters would be ignored in the same way. But the user who
wrote it expects it to change the sequence, so we raise an error instead.
"""

import re
from collections.abc import Collection, Mapping
from typing import Any

from sage.combinat.words.finite_word import FiniteWord_class

from sage_patseq._automata import notation, rules
from sage_patseq._automata.letters import meaning
from sage_patseq._checks import quote, warn

_NUMERAL = re.compile(r"-?[1-9][0-9]*")
_ADVICE = "to replace blocks, use the method replace"


def left_sides(table: Any) -> list[Any]:
    """Return the keys of a dictionary, or the left sides, as written, of the rules in a string."""
    if isinstance(table, str):
        return [rule.head for rule in rules.word_rules(table)]
    return list(table) if isinstance(table, Mapping) else []


def _parts(side: Any) -> list[Any]:
    """Split a left side into the letters that it would have if it were a block."""
    if isinstance(side, str):
        if _NUMERAL.fullmatch(side):
            return re.findall("-?[0-9]", side)
        return rules.letters(notation.spelling(side))
    return list(side) if isinstance(side, tuple | FiniteWord_class) else [side]


def refuse_blocks(
    sides: Collection[Any],
    letters: Collection[Any],
    name: str,
    are_values: bool = False,
    in_file: bool = False,
) -> None:
    """
    Raise ``ValueError`` if one of the left ``sides`` is a block of letters.

    A left side that is itself one of the ``letters`` is always accepted. Any other left side of
    several characters may be a block, or else the long name of an unused letter. It is taken to be
    a block in these cases:

    - It is an integer whose digits are all letters, and the next integer towards 0 has no rule. So
      10 is taken to be a block if 9 has no rule, and to be the letter ten if 9 has a rule.
    - It is not the usual spelling of an integer, and all its parts are letters, as in ``ab`` or
      ``01``.
    - It is neither a number nor an identifier, and ``are_values`` is true. This flag says that the
      letters are the values of a sequence, and hence numbers.

    If ``in_file`` is true, the first case gives only a warning, because Walnut writes the letter
    ten as 10 in its files. The message refers to the map as ``name``.

    EXAMPLES::

        sage: from sage_patseq._automata.blocks import refuse_blocks
        sage: refuse_blocks(['0', '1', '[10]', '12'], [0, 1], "the morphism")
        sage: refuse_blocks(['0', '1', '01'], [0, 1], "the morphism")
        Traceback (most recent call last):
        ...
        ValueError: the morphism has a rule for '01', which is a block and so can never apply to a
        single letter; to replace blocks, use the method replace
    """
    long_sides = [(side, parts) for side in sides if len(parts := _parts(side)) > 1]
    if not long_sides:
        return
    known, ruled = set(map(meaning, letters)), set(map(meaning, sides))
    for side, parts in long_sides:
        if (sense := meaning(side)) in known:
            continue
        is_made_of_letters = known.issuperset(map(meaning, parts))
        problem = f"{name} has a rule for {quote(side)}, which"
        if isinstance(sense, int):
            if is_made_of_letters and sense - (1 if sense > 0 else -1) not in ruled:
                message = (
                    f"{problem} looks like a block, since the number {side} is not a letter here. "
                    f"A rule for a block can never apply to a single letter; {_ADVICE}. If the "
                    f"number is meant, write [{side}] in text, or use the integer {side} as the "
                    "key of a dictionary"
                )
                if not in_file:
                    raise ValueError(message)
                warn(message)
        elif is_made_of_letters or (are_values and not _is_number_or_name(side)):
            raise ValueError(
                f"{problem} is a block and so can never apply to a single letter; {_ADVICE}"
            )


def _is_number_or_name(side: Any) -> bool:
    return isinstance(side, str) and (side.isidentifier() or rules.number(side) is not None)
