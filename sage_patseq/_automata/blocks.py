"""
Rules for blocks, such as ``00->2``, where only a rule for a single letter can apply.

A rule for a letter that does not occur is harmless. A rule for a block would be passed over just as
silently, although its author expects it to change the sequence, so it is refused.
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
    """Return the left sides of rules in text as they were written, or the keys of a dictionary."""
    if isinstance(table, str):
        return [rule.head for rule in rules.word_rules(table)]
    return list(table) if isinstance(table, Mapping) else []


def _parts(side: Any) -> list[Any]:
    """Return the letters of a left side, if it is read as a block."""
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
    Refuse a left side that is a block, and not one of the ``letters``. Errors say ``name``.

    A letter may have a long name, so a block must be made of the ``letters``, unless they
    ``are_values`` of a sequence, which are numbers.

    The numeral 10 is taken for a block if 1 and 0 are letters, unless the rules count up to it.
    Walnut writes the number ten in that way, so ``in_file`` it gets only a warning.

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
                    f"{problem} does not occur as a number, and can never apply as a block; "
                    f"{_ADVICE}, and for the number write [{side}] in text or {side} as a key"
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
