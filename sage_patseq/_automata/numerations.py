"""
Automatic sequences in other numeration systems, such as those of Fibonacci, Pell and Ostrowski.

In such a system only some words of digits are *valid*, and the integer n is represented by the n-th
valid word. So we store a numeration as its *acceptor*, the DFAO that outputs whether a word is
valid.

A sequence that is automatic in a numeration is morphic. To see this, form the product of its DFAO
with the acceptor, and read the transitions as a uniform morphism. The fixed point lists the states
on all words in order. Replace each state by its output if it accepts, and erase it otherwise.

Walnut also describes a numeration by an *adder*, an automaton for x + y = z. The construction above
does not need the adder. If its file exists, we use it only to check that the n-th valid word does
represent n.
"""

import os
import re
from pathlib import Path
from typing import Any

from sage_patseq._automata import walnut
from sage_patseq._automata.custom_bases import Files, is_lsd
from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.substitution import Substitution
from sage_patseq._checks import quote
from sage_patseq._files import FilePath, as_path

# The acceptors of the built-in numerations. In each acceptor, the last state is a rejecting sink. A
# Fibonacci word is valid if it does not contain 11, and a Tribonacci word if it does not contain
# 111. A Pell word is valid if each digit 2 is followed by a 0, so that it cannot end with 2.
_BUILT_IN = {
    "fib": DFAO(2, ((0, 1), (0, 2), (2, 2)), (True, True, False)),
    "trib": DFAO(2, ((0, 1), (0, 2), (0, 3), (3, 3)), (True, True, True, False)),
    "pell": DFAO(3, ((0, 0, 1), (0, 2, 2), (2, 2, 2)), (True, False, False)),
}
_ALPHABET = re.compile(r"\{([0-9\s,]*)\}")


def _from_file(path: Path, files: Files) -> DFAO:
    """
    Return the acceptor in the file ``path``, converted to read the most significant digit first.

    The other ``files`` of the numeration are checked as well. It is an error if they define a
    special order, or if the adder contradicts the numbering of the valid words.
    """

    def reader(lines: walnut.Lines) -> DFAO:
        number, line = lines[0]
        match = _ALPHABET.fullmatch(line)
        digits = re.findall("[0-9]+", match[1]) if match else []
        if len(digits) < 2 or set(digits) != set(map(str, range(len(digits)))):
            expected = "expected the digits from 0 on, as in {0, 1}"
            problem = f"{quote(line)} is not the header of a numeration"
            raise walnut.LineError(number, f"{problem}; {expected}")
        return walnut.acceptor(lines, len(digits))

    files.check_order()
    valid = walnut.parsed(path, reader)
    valid = valid.reversed() if is_lsd(path) else valid
    if valid.transitions[0][0] or not valid.outputs[0]:
        raise ValueError(f"the numeration {path} must accept 0, and ignore leading zeros")
    files.check_adder(valid)
    return valid


def numeration(name: Any) -> DFAO:
    """
    Return the acceptor of a numeration, which is given by a built-in name or the path of a file.

    The acceptor reads the most significant digit first.

    EXAMPLES::

        sage: from sage_patseq._automata.numerations import numeration
        sage: pell = numeration('pell')
        sage: [n.str(3) for n in srange(16) if pell.outputs[pell.state_at(int(n))]]
        ['0', '1', '10', '11', '20', '100', '101', '110', '111', '120']
    """
    if isinstance(name, str) and (short := name.lower().removeprefix("msd_")) in _BUILT_IN:
        return _BUILT_IN[short]
    if isinstance(name, os.PathLike) or (isinstance(name, str) and os.path.exists(as_path(name))):
        return _from_file(as_path(name), Files.beside(as_path(name)))
    raise ValueError(
        f"the numeration must be {', '.join(map(repr, _BUILT_IN))} or the path of an automaton of "
        f"valid words, not {quote(name)}"
    )


def _named(order: str, name: str, beside: Path, line: int) -> DFAO:
    """
    Return the acceptor of the numeration ``{order}_{name}``, from the header of a Walnut file.

    The path of that file is ``beside``, and ``line`` is the line number of its header. As in
    Walnut, a definition in the folder ``Custom Bases`` takes precedence over a built-in numeration.
    """
    files = Files.named(order, name, beside)
    if path := files.find():
        return _from_file(path, files)
    files.check_order()
    if not (name.isdigit() or name.lower() in _BUILT_IN):
        raise walnut.LineError(
            line,
            f"the numeration {quote(name)} is not built in, and {files.stems[0].parent} has no "
            f"msd_{name}.txt; pass the path of that file as numeration=",
            "--numeration FILE",
        )
    valid = walnut.every_word(int(name)) if name.isdigit() else numeration(name)
    files.check_adder(valid)
    return valid


def from_walnut(path: FilePath, missing: Any, given: Any) -> Substitution:
    """
    Return the substitution for the sequence of the word automaton in a Walnut file.

    The numeration is ``given``, or is taken from the header of the file if ``given`` is ``None``. A
    word that runs into a missing transition gets the value ``missing``.
    """

    def reader(lines: walnut.Lines) -> DFAO:
        order, name = walnut.header(*lines[0])
        if given is None:
            valid = _named(order, name, as_path(path), lines[0][0])
        else:
            valid = numeration(given)
        valid = valid if order == "msd" else valid.reversed()
        return walnut.word_automaton(lines, order, valid, missing, path)

    return Substitution.of_dfao(walnut.parsed(path, reader))


def restricted(dfao: DFAO, valid: DFAO) -> Substitution:
    """
    Return the substitution whose sequence lists the outputs of ``dfao`` on the valid words.

    The DFAO ``valid`` is the acceptor of the numeration.
    """
    return Substitution.of_dfao(dfao.paired(valid).mapped(lambda x: x[0] if x[1] else None))
