"""
Reading and writing the files of the theorem prover Walnut.

Walnut calls a DFAO a *word automaton*. The first line of its file is a *header* such as ``msd_2``,
which gives the order of the digits and the numeration. Then each state has a line ``state output``,
followed by lines ``digit -> state``. The first state in the file is the initial state, and
transitions may be missing. An *acceptor* has the same format, and accepts a word if its output is
not 0. See ``docs/formats.rst``.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from sage.rings.integer import Integer

from sage_patseq._automata.custom_bases import Files, dead_states
from sage_patseq._automata.dfao import DFAO, require_states
from sage_patseq._checks import quote, warn, with_cli_hint
from sage_patseq._files import FilePath, as_path, content_lines, read_text, replacing
from sage_patseq._limits import require
from sage_patseq._numbers.digits import spell
from sage_patseq._numbers.values import common_values
from sage_patseq._progress import tracked

_NUMBER = r"[0-9]{1,30}"
_HEADER = re.compile(rf"(msd|lsd)(?:_?({_NUMBER})|_([a-z]\w*))", re.ASCII | re.IGNORECASE)
_STATE = re.compile(rf"({_NUMBER})\s+([+-]?)\s*({_NUMBER})")
_TRANSITION = re.compile(rf"(\*|[+-]?{_NUMBER})\s*->\s*({_NUMBER}(?:\s+{_NUMBER})*)")
_JAVA_INTEGERS = range(-(2**31), 2**31)
# The number of an extra state, which we add as the target of all missing transitions.
_DEAD = -1
# The number of an extra copy of the initial state, which only the empty word reaches. It lets us
# change the output on the empty word without affecting other words that return to the initial
# state.
_EMPTY = -2

T = TypeVar("T")
Lines = list[tuple[int, str]]  # the lines of a file, each with its line number


class LineError(Exception):
    """
    An error in one line of a file, which :func:`parsed` turns into a ``ValueError``.

    The arguments are the line number, the message, and optionally the command-line option that
    would solve the problem.
    """


@dataclass(slots=True)
class _State:
    """A state in a file: the line that declares it, its output, and its transitions."""

    line: int
    output: Any
    targets: dict[int, tuple[int, int]] = field(default_factory=dict)  # digit -> (state, line)


def parsed(path: FilePath, reader: Callable[[Lines], T], header: str = "msd_2") -> T:
    """
    Read the lines of a file, and return ``reader(lines)``.

    A :class:`LineError` from the reader becomes a ``ValueError`` that names the file and the line.
    The ``header`` is the example that is shown if the file is empty.
    """
    lines = list(content_lines(read_text(path).replace("\N{MINUS SIGN}", "-")))
    if not lines:
        raise ValueError(f"{path} is empty: expected a header such as {header}")
    try:
        return reader(lines)
    except LineError as error:
        number, problem, *flag = error.args
        raise with_cli_hint(
            ValueError(f"{path}, line {number}: {problem}"), "".join(flag)
        ) from None


def read(path: FilePath, missing: Any) -> DFAO:
    """
    Return the DFAO in a file whose numeration is an ordinary base k.

    A word that runs into a missing transition gets the value ``missing``. If that argument is
    ``None``, such a transition is an error.
    """

    def reader(lines: Lines) -> DFAO:
        order, name = header(*lines[0])
        if not name.isdigit():
            problem = f"the numeration {quote(lines[0][1])} is not a base"
            raise LineError(lines[0][0], f"{problem}; use MorphicSequence.from_walnut")
        files, valid = Files.named(order, name, as_path(path)), every_word(int(name))
        files.check_order()
        if words := files.find():
            problem = f"{words} redefines the base {name}"
            raise LineError(lines[0][0], f"{problem}; use MorphicSequence.from_walnut")
        files.check_adder(valid)
        return word_automaton(lines, order, valid, missing, path)

    return parsed(path, reader)


def every_word(k: int) -> DFAO:
    """Return the acceptor of the valid words in base ``k``, which accepts every word."""
    require("table_size", k, "the automaton")
    return DFAO.constant(k, True)


def header(number: int, line: str) -> tuple[str, str]:
    """
    Parse the header ``line``, whose line number is ``number``.

    Return ``'msd'`` or ``'lsd'``, and the rest of the header as a string, such as ``'2'`` or
    ``'fib'``.
    """
    match = _HEADER.fullmatch(line)
    name = match and (match[2] or match[3])
    if match and name and name.lower().startswith("neg_"):
        cause = f"the numeration {quote(line)} is negative, which is not supported"
    elif match and name and not (name.isdigit() and int(name) < 2):
        return match[1].lower(), name
    elif _STATE.fullmatch(line):
        cause = f"the header is missing before {quote(line)}"
    elif "->" in line:
        cause = f"the header is missing before {quote(line)}, or this is a file for from_morphism"
    elif line.lower() in ("true", "false"):
        cause = f"{quote(line)} is the answer to a query that has no free variable"
    elif line.count("{") == 1 and line.startswith("{") and line.endswith("}"):
        cause = f"the alphabet {quote(line)} does not say in which order the digits are read"
    elif len(re.findall(r"[ml]sd|\{", line.lower())) > 1:
        cause = f"{quote(line)} declares several inputs, and a sequence has one"
    else:
        cause = f"the numeration {quote(line)} is not supported"
    raise LineError(number, f"{cause}; expected a header such as msd_2, lsd_10 or msd_fib")


def acceptor(lines: Lines, k: int) -> DFAO:
    """
    Return the minimal DFAO, with boolean outputs, of the acceptor in the ``lines`` of a file.

    The empty word and the word 0 both represent zero. So the result accepts the empty word exactly
    if the file accepts the word 0.
    """
    states = _states(lines, k)
    first = next(iter(states))

    def step(name: int, digit: int) -> int:
        return _target(states, name, digit)[0]

    states[_EMPTY] = replace(states[first], output=states[step(first, 0)].output)
    return DFAO.build(k, _EMPTY, step, lambda x: bool(states[x].output)).minimal()


def _states(lines: Lines, k: int, strays: Lines | None = None) -> dict[int, _State]:
    """
    Parse the lines after the header into a dictionary of states, in the order of the file.

    The extra state ``_DEAD`` is added at the end.

    A transition on a digit outside ``range(k)`` is normally an error. But if a list ``strays`` is
    given, the transition is ignored, and its line number and its digit are appended to that list.
    """
    states: dict[int, _State] = {}
    current = None
    for number, line in tracked(lines[1:], "lines", len(lines)):
        if "->" not in line and (match := _STATE.fullmatch(line)):
            name = int(match[1])
            if name in states:
                raise LineError(number, f"state {name} was declared on line {states[name].line}")
            current = states[name] = _State(number, int(match[2] + match[3]))
            require_states(len(states), k)
        elif not (match := _TRANSITION.fullmatch(line)):
            raise LineError(number, f"expected 'state output' or 'digit -> state': {quote(line)}")
        elif current is None:
            raise LineError(number, f"the transition {quote(line)} comes before any state")
        elif match[1] != "*" and not 0 <= int(match[1]) < k:
            if strays is None:
                raise LineError(number, f"{int(match[1])} is not a digit in base {k}")
            strays.append((number, match[1]))
        else:
            for digit in range(k) if match[1] == "*" else [int(match[1])]:
                for target in map(int, match[2].split()):
                    if current.targets.setdefault(digit, (target, number))[0] != target:
                        raise LineError(number, f"the digit {digit} leads to more than one state")
    if not states:
        raise LineError(lines[0][0], "no state follows the header")
    return {**states, _DEAD: _State(0, None)}


def _target(states: dict[int, _State], name: int, digit: int) -> tuple[int, int]:
    """
    Return the target of the transition from the state ``name`` on ``digit``, and its line number.

    For a missing transition, return ``_DEAD`` and the line that declares the state.
    """
    target, line = states[name].targets.get(digit) or (_DEAD, states[name].line)
    if target not in states:
        raise LineError(line, f"state {target} is never declared")
    return target, line


def word_automaton(lines: Lines, order: str, valid: DFAO, missing: Any, path: FilePath) -> DFAO:
    """
    Return the DFAO in the ``lines`` of a file, converted to read the most significant digit first.

    The file reads the digits in the given ``order``. So does ``valid``, the minimal acceptor of the
    valid words of the numeration. The result has the output ``None`` on invalid words. For
    ``missing``, see :func:`read`. The ``path`` is used only in warnings.

    It is an error if leading zeros change an output. The one exception is the empty word: if its
    output differs from the output on the word 0, it is given the output on 0, with a warning.
    """
    strays: Lines | None = None if header(*lines[0])[1].isdigit() else []
    k, states = valid.k, _states(lines, valid.k, strays)
    first, outputs = next(iter(states)), {state.output for state in states.values()} - {None}
    given = [*map(Integer, outputs), *([] if missing is None else [missing])]
    values = dict(zip([*outputs, None], common_values(given)))
    dead = dead_states(valid)
    own = states[first]
    after_zero = states[_target(states, first, 0)[0]]
    if after_zero.output not in (None, own.output):
        first = _EMPTY
        states[first] = replace(own, output=after_zero.output)

    def output(pair: tuple[int, int]) -> Any:
        return values[states[pair[0]].output] if valid.outputs[pair[1]] else None

    def step(pair: tuple[int, int], digit: int) -> tuple[int, int]:
        name, validity = pair[0], valid.transitions[pair[1]][digit]
        if validity in dead:
            return _DEAD, validity
        target, line = _target(states, name, digit)
        if target == _DEAD and missing is None:
            name = next(iter(states)) if name == _EMPTY else name
            raise LineError(
                line,
                f"state {name} has no transition on the digit {digit}; pass missing=0 if the file "
                "is an acceptor (Walnut's commands 'def' and 'reg' write acceptors). If the "
                "command 'promote' made the file from a morphism that is not uniform, pass that "
                "morphism to MorphicSequence instead",
                "--missing=0",
            )
        if order == "lsd" and digit == 0:
            before, after = output(pair), output((target, validity))
            if before != after:
                change = f"this transition on 0 changes it from {before} to {after}"
                raise LineError(line, f"the value depends on leading zeros: {change}")
        return target, validity

    dfao = DFAO.build(k, (first, 0), step, output)
    if order == "lsd":
        dfao = dfao.minimal().reversed()
    elif (word := dfao.zero_witness()) is not None:
        inputs = f"{quote(spell(word, k))} and {quote(spell([0, *word], k))}"
        _, line = _target(states, first, 0)
        raise LineError(line, f"the value depends on leading zeros: it differs on {inputs}")
    if first == _EMPTY:
        warn(
            f"{path}, line {own.line}: the output is {own.output} on the empty word, but "
            f"{after_zero.output} on '0'; the term at 0 is taken to be {after_zero.output}"
        )
    if strays:
        others = f", and {len(strays) - 1} more like it" * (len(strays) > 1)
        warn(
            f"{path}, line {strays[0][0]}: the numeration never uses the digit {strays[0][1]}, so "
            f"this transition is ignored{others}"
        )
    return dfao


def write(path: FilePath, dfao: DFAO, order: str) -> None:
    """
    Write a DFAO to a file, in a format that every version of Walnut reads.

    The ``order``, ``'msd'`` or ``'lsd'``, must be the order in which the DFAO reads the digits.
    """
    for value in dfao.outputs:
        if not (value.is_integer() and int(value) in _JAVA_INTEGERS):
            raise ValueError(f"Walnut's outputs are 32-bit integers, and {quote(value)} is not one")
    with replacing(path) as stream:
        stream.write(f"{order}_{dfao.k}\n")
        for state, (row, value) in enumerate(zip(dfao.transitions, dfao.outputs)):
            stream.write(f"\n{state} {value}\n")
            stream.writelines(f"{digit} -> {target}\n" for digit, target in enumerate(row))
