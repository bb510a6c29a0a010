"""
Substitutions on letters 0, 1, ..., each of which also stands for a word of values.

With f for the images and g for the words, the *supertile* of the letter a at the level j is
g(f^j(a)). The code says *tile* for short. If f(0) begins with 0, each supertile of the letter 0
begins the next, and their limit is a morphic sequence.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice
from math import gcd
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import Transitions, labels, refine, sources
from sage_patseq._limits import limits, require
from sage_patseq._progress import tracked

_PRIME = 2**31 - 1  # a sum of 2^32 residues still fits in 64 bits


def immortal(images: Transitions) -> set[int]:
    """Return the letters that no power of the morphism erases."""
    waiting, parents = [len(set(image)) for image in images], sources(images)
    mortal = [letter for letter, count in enumerate(waiting) if not count]
    for letter in mortal:
        for parent in parents[letter]:
            waiting[parent] -= 1
            if not waiting[parent]:
                mortal.append(parent)
    return set(range(len(images))).difference(mortal)


def reached(edges: Transitions, starts: Iterable[int], known: set[int] | None = None) -> set[int]:
    """Return what paths from ``starts`` lead to, these included; it is added to any ``known``."""
    found, pending = set() if known is None else known, list(starts)
    while pending:
        if (vertex := pending.pop()) not in found:
            found.add(vertex)
            pending += edges[vertex]
    return found


def joined(parts: Sequence[Sequence[Any]], word: Iterable[int]) -> tuple[Any, ...]:
    """Return the ``parts`` that the letters of a word name, end to end."""
    return tuple(chain.from_iterable(map(parts.__getitem__, word)))


def _composed(parts: Sequence[Sequence[Any]], words: Transitions) -> tuple[tuple[Any, ...], ...]:
    size = sum(len(parts[letter]) for word in words for letter in word)
    require("table_size", size, "a power of the morphism", "letters or more")
    return tuple(joined(parts, word) for word in words)


class Substitution(NamedTuple):
    """
    The image of each letter, and its word of hashable values. Either may be empty.

    EXAMPLES::

        sage: from sage_patseq._automata.substitution import Substitution
        sage: f = Substitution(((0r, 1r), (0r, 1r, 1r, 0r)), (('a',), ('b',)))
        sage: ''.join(f.raised(2r).words[0]), f.as_dfao().k
        ('ababba', 3)
    """

    images: Transitions
    words: Sequence[Sequence[Any]]

    @classmethod
    def build(
        cls, start: Hashable, image: Callable[[Any], Iterable[Any]], word: Callable[[Any], Any]
    ) -> Substitution:
        """Return the part of a substitution that ``start`` reaches, numbered breadth first."""
        letters, numbers, images = [start], {start: 0}, []
        room = limits.automaton_states
        for letter in tracked(letters, "letters"):
            row = []
            for child in image(letter):
                row.append(numbers.setdefault(child, len(letters)))
                if row[-1] == len(letters):
                    letters.append(child)
            images.append(tuple(row))
            if len(letters) > room:
                require("automaton_states", len(letters), "the morphism", "letters or more")
        return cls(tuple(images), tuple(tuple(word(letter)) for letter in letters))

    @classmethod
    def of_dfao(cls, dfao: DFAO) -> Substitution:
        """Return the outputs on all words in order, leaving out those that are ``None``."""
        return cls(dfao.transitions, tuple(() if x is None else (x,) for x in dfao.outputs))

    def values(self) -> list[Any]:
        """Return the distinct values, in order of appearance."""
        values = list(chain.from_iterable(self.words))
        return list(dict(zip(labels(values), values)).values())

    def labels(self) -> list[tuple[int, ...]]:
        """Return the words, with the place in :meth:`values` for each value."""
        places = iter(labels(chain.from_iterable(self.words)))
        return [tuple(islice(places, len(word))) for word in self.words]

    def labelled(self) -> Substitution:
        """Return the same images, with the place in :meth:`values` for each value."""
        return self._replace(words=tuple(self.labels()))

    def with_words(self, words: Sequence[Sequence[Any]]) -> Substitution:
        """Return the same images, with these words in the places of :meth:`values`."""
        return self._replace(words=_composed(words, self.labels()))

    def with_values(self, values: Sequence[Any]) -> Substitution:
        """Return the same images, with these in the places of :meth:`values`."""
        return self.with_words([(value,) for value in values])

    def raised(self, level: int) -> Substitution:
        """Return the same images, with the tiles of a level for words."""
        words = self.words
        for _ in range(level):
            words = _composed(words, self.images)
        return self._replace(words=words)

    def power(self, exponent: int) -> Substitution:
        """Return the same words, with a power of the morphism."""
        images = self.images
        for _ in range(exponent - 1):
            images = _composed(images, self.images)
        return self._replace(images=images)

    def below(self, letter: int) -> Substitution:
        """Return the part that a letter reaches, in which it is the letter 0."""
        return self.build(letter, self.images.__getitem__, self.words.__getitem__)

    def minimal(self) -> Substitution:
        """Return the same tiles, with no letter that has only empty ones, and no two alike."""
        visible = reached(sources(self.images), (a for a, word in enumerate(self.words) if word))
        images = [[child for child in image if child in visible] for image in self.images]
        blocks = refine(images, self.labels())
        member = dict(zip(blocks, range(len(blocks))))
        chosen = [[member[blocks[child]] for child in image] for image in images]
        return Substitution(chosen, self.words).below(member[blocks[0]])

    def is_infinite(self) -> bool:
        """Return whether a minimal substitution gives a sequence, and not a finite word."""
        first = self.images[0]
        return bool(first and first[0] == 0 and immortal(self.images).intersection(first[1:]))

    def paired(self, other: Substitution) -> Substitution | None:
        """Return the pairs of values, if the tiles of the two are cut in the same places."""

        def zipped(ours: Any, theirs: Any) -> Callable[[tuple[int, int]], Any]:
            return lambda pair: zip(ours[pair[0]], theirs[pair[1]])

        size = len(self.images)
        rows = [*self.images, *([size + child for child in image] for image in other.images)]
        shapes = refine(rows, map(len, [*self.words, *other.words]))
        if shapes[0] != shapes[size]:
            return None
        return self.build((0, 0), *map(zipped, self, other))

    def lengths(self) -> Iterator[list[int]]:
        """Yield the lengths of the tiles of each level, from 0 on."""
        lengths = list(map(len, self.words))
        while True:
            yield lengths
            lengths = [sum(map(lengths.__getitem__, image)) for image in self.images]

    def _proportional_levels(self) -> Iterator[tuple[int, int]]:
        """
        Yield the pairs of levels whose lengths are proportional modulo a prime.

        The lengths satisfy a recurrence whose order is the number of shapes of supertiles. That
        order bounds both the lower level of the first such pair and the distance to the higher.
        """
        shapes = len(set(refine(self.images, map(len, self.words))))
        edges = [(letter, child) for letter, image in enumerate(self.images) for child in image]
        ones, size = np.ones(len(edges), dtype=np.int64), len(self.images)
        matrix = csr_matrix((ones, np.transpose(edges)), (size, size))
        lengths, seen = np.array([len(word) for word in self.words]), dict[int, list[int]]()
        for level in tracked(range(2 * shapes + 1), "levels", 2 * shapes + 1):
            scale = pow(int(lengths[np.argmax(lengths != 0)]) or 1, -1, _PRIME)
            earlier = seen.setdefault(hash((lengths * scale % _PRIME).tobytes()), [])
            yield from ((lower, level) for lower in earlier)
            earlier.append(level)
            lengths = matrix @ lengths % _PRIME

    def as_dfao(self) -> DFAO | None:
        """Return an automaton, if the lengths at one level are a multiple of those at another."""
        for lower, level in self._proportional_levels():
            low, high = islice(self.lengths(), lower, level + 1, level - lower)
            if [x * (gcd(*high) // gcd(*low)) for x in low] == high:
                return self.raised(lower).power(level - lower).cut()
        return None

    def cut(self) -> DFAO:
        """
        Return the automaton whose states are the places in the words.

        Each tile of level 1 must be k times as long as the word of its letter. Then the place i
        becomes the places ki, ..., ki + k - 1 of that tile (Dekking).
        """
        if all(len(word) == 1 for word in self.words):  # the places are the letters
            return DFAO(len(self.images[0]), self.images, tuple(chain(*self.words)))
        places = [[(a, i) for i in range(len(word))] for a, word in enumerate(self.words)]
        supertiles = _composed(places, self.images)
        k = len(supertiles[0]) // len(places[0])
        return DFAO.build(
            k, (0, 0), lambda x, d: supertiles[x[0]][k * x[1] + d], lambda x: self.words[x[0]][x[1]]
        )
