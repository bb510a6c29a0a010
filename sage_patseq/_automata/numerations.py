"""
Numerations in which n is the n-th valid word, as in those of Fibonacci, Pell and Ostrowski.

A numeration is its acceptor of valid words. Its product with a word automaton lists the terms as a
uniform morphism does, but for the invalid words, which give none. So no adder is
needed. If there is one, it guards against a numeration that numbers its words in another way.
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

# For each state where the digits lead, and whether it accepts. The last state is a sink.
_BUILT_IN = {
    "fib": DFAO(2, ((0, 1), (0, 2), (2, 2)), (True, True, False)),  # no 11
    "trib": DFAO(2, ((0, 1), (0, 2), (0, 3), (3, 3)), (True, True, True, False)),  # no 111
    "pell": DFAO(3, ((0, 0, 1), (0, 2, 2), (2, 2, 2)), (True, False, False)),  # 0 after each 2
}
_ALPHABET = re.compile(r"\{([0-9\s,]*)\}")


def _from_file(path: Path, files: Files) -> DFAO:
    """Return the acceptor of a file, if the other ``files`` of its numeration agree with it."""

    def reader(lines: walnut.Lines) -> DFAO:
        number, line = lines[0]
        match = _ALPHABET.fullmatch(line)
        digits = re.findall("[0-9]+", match[1]) if match else []
        if len(digits) < 2 or set(digits) != set(map(str, range(len(digits)))):
            expected = "expected the digits from 0 on, as in {0, 1}"
            raise walnut.LineError(number, f"{quote(line)} begins no numeration; {expected}")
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
    Return the acceptor of a built-in name or of a file, most significant digit first.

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
    """Return the numeration that the header of a file names. As in Walnut, files come first."""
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
    """Return the sequence of a file, in the numeration that is ``given`` or that it names."""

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
    """Return the outputs of an automaton on the valid words."""
    return Substitution.of_dfao(dfao.paired(valid).mapped(lambda x: x[0] if x[1] else None))
