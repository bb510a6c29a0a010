"""
Reading a deterministic transducer from a Sage ``Transducer`` or from a Walnut file.

A transducer reads the terms of a sequence one by one, and writes a word of values at each step.
"""

import os
import re
from collections.abc import Hashable
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from sage_patseq._automata import walnut
from sage_patseq._automata.block_rules import as_word
from sage_patseq._automata.letters import meaning
from sage_patseq._checks import quote

_INTEGER = r"[+-]?\s*[0-9]{1,30}"
_ALPHABET = re.compile(rf"\{{\s*{_INTEGER}(?:\s*,\s*{_INTEGER})*\s*\}}")
_STATE = re.compile(r"[0-9]{1,30}")
_TRANSITION = re.compile(
    rf"(\*|{_INTEGER})\s*->\s*([0-9]{{1,30}}(?:\s+[0-9]+)*)\s*/\s*({_INTEGER})"
)


class Transducer(NamedTuple):
    """
    A deterministic transducer, with the initial state ``start``.

    If it reads the value x in the state p, then ``moves[p, meaning(x)]`` is the pair of the next
    state and the word that is written. The function ``meaning`` gives equal numbers the same key.
    """

    start: Hashable
    moves: dict[tuple[Hashable, Hashable], tuple[Hashable, tuple[Any, ...]]]


def as_transducer(given: Any) -> Transducer:
    """
    Convert a Sage transducer, or the path of a Walnut file, to our own :class:`Transducer`.

    EXAMPLES::

        sage: from sage_patseq._automata.transducers import as_transducer
        sage: as_transducer(Transducer([('a', 'a', 0, [1, 1])], initial_states=['a']))
        Transducer(start='a', moves={('a', 0): ('a', (1, 1))})
    """
    from sage.combinat.finite_state_machine import Automaton, FiniteStateMachine

    if isinstance(given, str | os.PathLike):
        return walnut.parsed(given, _from_walnut, "{0, 1}")
    if not isinstance(given, FiniteStateMachine) or isinstance(given, Automaton):
        raise TypeError(
            f"expected a Sage Transducer or the path of a Walnut transducer, not {quote(given)}"
        )
    if len(initial := given.initial_states()) != 1:
        raise ValueError(f"the transducer must have one initial state, not {quote(initial)}")
    result = Transducer(initial[0].label(), {})
    for step in given.iter_transitions():
        state = step.from_state.label()
        if len(step.word_in) != 1:
            raise ValueError(
                f"the state {quote(state)} of the transducer has a transition that reads "
                f"{quote(step.word_in)}, and each must read exactly one value"
            )
        (value,), output = as_word(step.word_in), as_word(step.word_out or [])
        if step.from_state.word_out:
            raise ValueError(
                f"the state {quote(state)} of the transducer writes "
                f"{quote(step.from_state.word_out)}, but only transitions may write"
            )
        move = step.to_state.label(), tuple(output)
        if result.moves.setdefault((state, meaning(value)), move) != move:
            raise ValueError(
                f"the transducer is not deterministic: the state {quote(state)} has two "
                f"transitions on the value {quote(value)}"
            )
    return result


def _integer(text: str) -> int:
    return int("".join(text.split()))


def _alphabet(number: int, line: str) -> Any:
    """Return the input values that the header ``line`` of a file declares, at line ``number``."""
    if _ALPHABET.fullmatch(line):
        return list(map(_integer, line[1:-1].split(",")))
    if match := re.fullmatch(r"(?i)[ml]sd_?([0-9]{1,6})", line):
        return range(int(match[1]))
    raise walnut.LineError(
        number,
        f"{quote(line)} is not the header of a transducer; expected the input values, as in "
        "{0, 1}",
    )


def _from_walnut(lines: walnut.Lines) -> Transducer:
    """Parse the lines of a Walnut transducer. As in Walnut, the first state listed is initial."""
    alphabet, declared, targets = _alphabet(*lines[0]), dict[int, int](), dict[int, int]()
    moves: dict[tuple[Hashable, Hashable], Any] = {}
    state = None
    for number, line in lines[1:]:
        if _STATE.fullmatch(line):
            if declared.setdefault(state := int(line), number) != number:
                raise walnut.LineError(
                    number, f"state {state} was declared on line {declared[state]}"
                )
        elif not (match := _TRANSITION.fullmatch(line)):
            expected = "expected a state, or 'input -> state / output'"
            raise walnut.LineError(number, f"{expected}: {quote(line)}")
        elif state is None:
            raise walnut.LineError(number, f"the transition {quote(line)} comes before any state")
        elif match[1] != "*" and _integer(match[1]) not in alphabet:
            problem = f"state {state} reads {match[1]}, which is not in {quote(lines[0][1])}"
            raise walnut.LineError(number, problem)
        else:
            for value in alphabet if match[1] == "*" else [_integer(match[1])]:
                for target in map(int, match[2].split()):
                    move = target, (Integer(_integer(match[3])),)
                    targets.setdefault(target, number)
                    if moves.setdefault((state, value), move) != move:
                        problem = f"state {state} has two transitions on the value {value}"
                        raise walnut.LineError(number, f"{problem}, so it is not deterministic")
    if not declared:
        raise walnut.LineError(lines[0][0], "no state follows the header")
    for target, number in targets.items():
        if target not in declared:
            raise walnut.LineError(number, f"state {target} is never declared")
    return Transducer(next(iter(declared)), moves)
