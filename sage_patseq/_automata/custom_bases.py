"""
The files in Walnut's folder ``Custom Bases``, and whether they agree that n is the n-th valid word.

A numeration has up to three files: its valid words, its adder and its order. Walnut looks for each
of them by itself, first under the prefix ``msd`` or ``lsd`` that it was asked for, and then under
the other prefix.
"""

from __future__ import annotations

import re
from collections import defaultdict
from itertools import product
from pathlib import Path
from typing import NamedTuple

from sage_patseq._automata.dfao import DFAO, require_states
from sage_patseq._files import content_lines, read_text
from sage_patseq._numbers.digits import spell
from sage_patseq._progress import tracked


def is_lsd(path: Path) -> bool:
    """Return whether the name of a file says that it reads the least significant digit first."""
    return path.name.lower().startswith("lsd")


def hopeless_states(valid: DFAO) -> set[int]:
    """Return the state of a minimal acceptor from which no word is accepted, if it has one."""
    rows = enumerate(valid.transitions)
    return {state for state, row in rows if set(row) == {state} and not valid.outputs[state]}


class Files(NamedTuple):
    """The places of the files of one numeration: paths without an ending, the preferred first."""

    stems: list[Path]

    @classmethod
    def named(cls, order: str, name: str, automaton: Path) -> Files:
        """Return the files of the numeration that the header of an ``automaton`` names."""
        folders = automaton.absolute().parent.parent, automaton.parent
        orders = order, "lsd" if order == "msd" else "msd"
        return cls([x / "Custom Bases" / f"{first}_{name}" for x in folders for first in orders])

    @classmethod
    def beside(cls, words: Path) -> Files:
        """Return the files that belong to the file of the valid ``words``."""
        name = re.sub("(?i)^[ml]sd_", "", words.stem)
        return cls([words.with_name(stem) for stem in (words.stem, f"msd_{name}", f"lsd_{name}")])

    def find(self, ending: str = "") -> Path | None:
        """Return the file of the valid words, or the file with an ending such as ``_addition``."""
        paths = (stem.with_name(f"{stem.name}{ending}.txt") for stem in self.stems)
        return next(filter(Path.is_file, paths), None)

    def check_order(self) -> None:
        """Refuse a numeration whose words are not in the lexicographic order."""
        if path := self.find("_less_than"):
            raise ValueError(
                f"the numeration has an order of its own, in {path}, which is not supported"
            )

    def check_adder(self, valid: DFAO) -> None:
        """Refuse a numeration whose adder does not lead from each valid word to the next."""
        if (path := self.find("_addition")) and (pair := _miscount(valid, _Adder(path, valid.k))):
            low, high = (spell(word, valid.k).lstrip("0.") or "0" for word in pair)
            raise ValueError(
                f"by {path}, the valid words do not count 0, 1, 2, ...: {high} is not {low} plus 1"
            )


class _Adder:
    """A nondeterministic automaton of the triples x + y = z, most significant digit first."""

    def __init__(self, path: Path, k: int) -> None:
        self._steps: dict[tuple[str, ...], list[str]] = defaultdict(list)
        accepts, state, backwards = dict[str, bool](), "", is_lsd(path)
        lines = list(content_lines(read_text(path)))
        if len(lines) < 2:
            raise ValueError(f"{path} has no state: expected the automaton of x + y = z")
        for _, line in tracked(lines[1:], "lines", len(lines)):
            left, arrow, right = line.partition("->")
            if not arrow:
                state = line.split()[0]
                accepts[state] = line.split()[-1] != "0"
                continue
            choices = [map(str, range(k)) if x == "*" else [x] for x in left.split()[:4]]
            for *digits, other in product(*choices, right.split()):
                source, target = (other, state) if backwards else (state, other)
                self._steps[(source, *digits)].append(target)
        first, last = frozenset(list(accepts)[:1]), frozenset(filter(accepts.get, accepts))
        self.initial, self.final = (last, first) if backwards else (first, last)
        while not (padded := self.step(self.initial, 0, 0, 0)) <= self.initial:
            self.initial |= padded  # a sum may need more leading zeros than its words have

    def step(self, states: frozenset[str], *digits: int) -> frozenset[str]:
        """Return where a digit of each of the three words leads from some ``states``."""
        key = tuple(map(str, digits))
        return frozenset(x for state in states for x in self._steps.get((state, *key), ()))


def _miscount(valid: DFAO, adder: _Adder) -> tuple[list[int], list[int]] | None:
    """
    Return consecutive valid words x and z for which the adder rejects x + 1 = z, if there are any.

    All pairs of words x <= z of one length are read at once, breadth first. Only finitely much is
    kept of two prefixes: their states in ``valid``, whether they differ yet, the states of the
    prefixes strictly between them, and the states of the adder. As in Walnut, 1 is the word 0...01.
    """
    k, rows, accepts = valid
    dead = hopeless_states(valid)
    start = 0, 0, False, frozenset[int](), adder.initial
    seen, queue = {start}, [(start, list[int](), list[int]())]
    for (low, high, differ, between, sums), x, z in tracked(queue, "states"):
        require_states(len(queue), k * k)
        inside = frozenset(target for state in between for target in rows[state])
        for (a, p), (b, q) in product(enumerate(rows[low]), enumerate(rows[high])):
            if p in dead or q in dead or not (differ or a <= b):
                continue
            if differ:
                middle = inside.union(rows[low][a + 1 :], rows[high][:b]) - dead
            else:
                middle = frozenset(rows[low][a + 1 : b]) - dead
            if p in middle or q in middle:  # however x and z go on, a valid word lies between
                continue
            apart = differ or a < b
            are_consecutive = accepts[p] and accepts[q] and not any(accepts[s] for s in middle)
            if apart and are_consecutive and not adder.step(sums, a, 1, b) & adder.final:
                return [*x, a], [*z, b]
            if (state := (p, q, apart, middle, adder.step(sums, a, 0, b))) not in seen:
                seen.add(state)
                queue.append((state, [*x, a], [*z, b]))
    return None
