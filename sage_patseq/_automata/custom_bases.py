"""
Finding and checking the files that define a numeration system in Walnut.

Walnut keeps these files in the folder ``Custom Bases``. A numeration has up to three:

- ``msd_NAME.txt`` is an automaton that accepts the *valid words*, which represent integers.
- ``msd_NAME_addition.txt`` is the *adder*, an automaton that accepts the triples x + y = z.
- ``msd_NAME_less_than.txt`` defines an order of the words, which replaces the lexicographic order.

Walnut looks for each file separately. It tries the prefix ``msd`` or ``lsd`` that was asked for,
and then the other prefix.

This package assumes that the integer n is represented by the n-th valid word. It uses the adder and
the file of the order only to refuse a numeration for which this assumption may fail.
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


def dead_states(valid: DFAO) -> set[int]:
    """
    Return the set of the states of a minimal acceptor from which no word is accepted.

    Since the acceptor is minimal, the set has at most one element.
    """
    rows = enumerate(valid.transitions)
    return {state for state, row in rows if set(row) == {state} and not valid.outputs[state]}


class Files(NamedTuple):
    """
    The locations at which to look for the files of one numeration.

    ``stems`` lists paths such as ``Custom Bases/msd_fib``, in order of preference. The name of a
    file is a stem followed by ``.txt``, ``_addition.txt`` or ``_less_than.txt``.
    """

    stems: list[Path]

    @classmethod
    def named(cls, order: str, name: str, automaton: Path) -> Files:
        """
        Return the locations for the numeration ``{order}_{name}`` of the file ``automaton``.

        The folder ``Custom Bases`` may lie beside the folder of that file, or inside it.
        """
        folders = automaton.absolute().parent.parent, automaton.parent
        orders = order, "lsd" if order == "msd" else "msd"
        return cls([x / "Custom Bases" / f"{first}_{name}" for x in folders for first in orders])

    @classmethod
    def beside(cls, words: Path) -> Files:
        """Return the locations in the folder of ``words``, which is the file of the valid words."""
        name = re.sub("(?i)^[ml]sd_", "", words.stem)
        return cls([words.with_name(stem) for stem in (words.stem, f"msd_{name}", f"lsd_{name}")])

    def find(self, ending: str = "") -> Path | None:
        """
        Return the first existing file whose name has this ``ending``, or else ``None``.

        The empty ending gives the file of the valid words, and ``'_addition'`` gives the adder.
        """
        paths = (stem.with_name(f"{stem.name}{ending}.txt") for stem in self.stems)
        return next(filter(Path.is_file, paths), None)

    def check_order(self) -> None:
        """Raise ``ValueError`` if the numeration has a file that defines its own order."""
        if path := self.find("_less_than"):
            raise ValueError(
                f"the numeration has an order of its own, in {path}, which is not supported"
            )

    def check_adder(self, valid: DFAO) -> None:
        """
        Raise ``ValueError`` if there is an adder, and adding 1 does not give the next valid word.
        """
        path = self.find("_addition")
        if path and (pair := _find_miscount(valid, _Adder(path, valid.k))):
            low, high = (spell(word, valid.k).lstrip("0.") or "0" for word in pair)
            raise ValueError(
                f"the numeration is not supported, because according to the adder {path}, its "
                f"valid words in order do not count 0, 1, 2, ...: {high} is not {low} plus 1"
            )


class _Adder:
    """
    The adder in a file, as a nondeterministic automaton that accepts the triples x + y = z.

    It reads one digit of each of x, y and z at a time, most significant first. A file in the other
    order is reversed. The attributes ``initial`` and ``final`` are sets of states.
    """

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
            # The adder may accept a triple only after extra leading zeros, so the states that zeros
            # lead to are initial too.
            self.initial |= padded

    def step(self, states: frozenset[str], *digits: int) -> frozenset[str]:
        """Return the states that are reached from ``states`` on one digit of each of x, y and z."""
        key = tuple(map(str, digits))
        return frozenset(x for state in states for x in self._steps.get((state, *key), ()))


def _find_miscount(valid: DFAO, adder: _Adder) -> tuple[list[int], list[int]] | None:
    """
    Return consecutive valid words x and z for which the adder rejects x + 1 = z, or else ``None``.

    As in Walnut, the number 1 is the word 0...01. The search runs breadth first through all pairs
    of prefixes x <= z of equal length. It ends because it visits only one pair for each value of
    the following finite summary:

    - ``low`` and ``high`` are the states of the acceptor ``valid`` after x and after z.
    - ``differ`` says whether x and z are different.
    - ``between`` is the set of the states that ``valid`` reaches on the words w of the same length
      with x < w < z. It shows whether a valid word lies between x and z.
    - ``sums`` is the set of the states of the adder after the triple (x, 0...0, z).
    """
    k, rows, accepts = valid
    dead = dead_states(valid)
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
            # Suppose that a word w between x and z reaches the same state as x. Whenever xc is
            # valid, wc is valid too, and lies between xc and every continuation of z of that
            # length. So no continuations of x and z are consecutive valid words, and the pair can
            # be skipped. The same holds if w reaches the same state as z.
            if p in middle or q in middle:
                continue
            apart = differ or a < b
            are_consecutive = accepts[p] and accepts[q] and not any(accepts[s] for s in middle)
            if apart and are_consecutive and not adder.step(sums, a, 1, b) & adder.final:
                return [*x, a], [*z, b]
            if (state := (p, q, apart, middle, adder.step(sums, a, 0, b))) not in seen:
                seen.add(state)
                queue.append((state, [*x, a], [*z, b]))
    return None
