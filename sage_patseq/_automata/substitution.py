"""
Substitutions, which are the internal description of morphic sequences.

A *substitution* consists of two maps on the letters 0, 1, .... The morphism f sends each letter to
a word of letters, called its *image*. The map g sends each letter to a word of values, called
simply the *word* of the letter. A coding is the case where every such word has length 1.

The *supertile* of the letter a at the *level* j is the word g(f^j(a)). If f(0) begins with 0, then
each supertile of the letter 0 is a prefix of the next. If these supertiles grow, their limit is a
morphic sequence. See ``docs/mathematics/morphic.rst``.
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

# Lengths are compared modulo this prime. A sum of 2^32 residues still fits in 64 bits.
_PRIME = 2**31 - 1


def immortal(images: Transitions) -> set[int]:
    """Return the immortal letters, which no power of the morphism sends to the empty word."""
    waiting, parents = [len(set(image)) for image in images], sources(images)
    mortal = [letter for letter, count in enumerate(waiting) if not count]
    for letter in mortal:
        for parent in parents[letter]:
            waiting[parent] -= 1
            if not waiting[parent]:
                mortal.append(parent)
    return set(range(len(images))).difference(mortal)


def reached(edges: Transitions, starts: Iterable[int], known: set[int] | None = None) -> set[int]:
    """
    Return the vertices of a graph that are reachable from ``starts``, including the starts.

    ``edges[v]`` lists the successors of the vertex v. If a set ``known`` is given, its vertices
    count as already visited, and the result is that same set with the new vertices added.
    """
    found, pending = set() if known is None else known, list(starts)
    while pending:
        if (vertex := pending.pop()) not in found:
            found.add(vertex)
            pending += edges[vertex]
    return found


def joined(parts: Sequence[Sequence[Any]], word: Iterable[int]) -> tuple[Any, ...]:
    """Return the concatenation of ``parts[a]`` over the letters a of ``word``."""
    return tuple(chain.from_iterable(map(parts.__getitem__, word)))


def _composed(parts: Sequence[Sequence[Any]], words: Transitions) -> tuple[tuple[Any, ...], ...]:
    """Apply the morphism a -> ``parts[a]`` to each of the ``words``, within the size limit."""
    size = sum(len(parts[letter]) for word in words for letter in word)
    require("table_size", size, "a power of the morphism", "letters or more")
    return tuple(joined(parts, word) for word in words)


class Substitution(NamedTuple):
    """
    A morphism f, together with a map g from letters to words of values.

    ``images[a]`` is the image f(a), and ``words[a]`` is the word g(a). Either may be empty. The
    values may be any hashable objects.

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
        """
        Return the substitution on the letters that are reachable from ``start``.

        A letter may be any hashable object, and the functions ``image`` and ``word`` give its image
        and its word. In the result, the letters are numbered breadth first.
        """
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
        """
        Return the substitution whose letters are the states of a DFAO.

        Its supertile of the letter 0 at the level j lists the outputs of the DFAO on all words of j
        digits, in lexicographic order. An output that is ``None`` is left out.
        """
        return cls(dfao.transitions, tuple(() if x is None else (x,) for x in dfao.outputs))

    def values(self) -> list[Any]:
        """Return the distinct values in the words, in the order of their first appearance."""
        values = list(chain.from_iterable(self.words))
        return list(dict(zip(labels(values), values)).values())

    def labels(self) -> list[tuple[int, ...]]:
        """Return the words with each value replaced by its *label*, its index in :meth:`values`."""
        places = iter(labels(chain.from_iterable(self.words)))
        return [tuple(islice(places, len(word))) for word in self.words]

    def labelled(self) -> Substitution:
        """Return a copy in which each value is replaced by its index in :meth:`values`."""
        return self._replace(words=tuple(self.labels()))

    def with_words(self, words: Sequence[Sequence[Any]]) -> Substitution:
        """Return a copy in which each value ``self.values()[i]`` is replaced by ``words[i]``."""
        return self._replace(words=_composed(words, self.labels()))

    def with_values(self, values: Sequence[Any]) -> Substitution:
        """Return a copy in which each value ``self.values()[i]`` is replaced by ``values[i]``."""
        return self.with_words([(value,) for value in values])

    def raised(self, level: int) -> Substitution:
        """Return a copy in which the word of each letter is its supertile at the given level."""
        words = self.words
        for _ in range(level):
            words = _composed(words, self.images)
        return self._replace(words=words)

    def power(self, exponent: int) -> Substitution:
        """Return a copy in which the morphism f is replaced by the power f^exponent."""
        images = self.images
        for _ in range(exponent - 1):
            images = _composed(images, self.images)
        return self._replace(images=images)

    def below(self, letter: int) -> Substitution:
        """
        Return the restriction to the letters that are reachable from ``letter``.

        The letters are renumbered so that ``letter`` becomes the letter 0.
        """
        return self.build(letter, self.images.__getitem__, self.words.__getitem__)

    def minimal(self) -> Substitution:
        """
        Return a reduced substitution in which the letter 0 has the same supertiles as before.

        First, a letter is deleted from the images if its supertiles are empty at every level. Then
        equivalent letters are merged, as in the minimisation of an automaton: equivalent letters
        have equal words, and their images are equivalent letter by letter.
        """
        visible = reached(sources(self.images), (a for a, word in enumerate(self.words) if word))
        images = [[child for child in image if child in visible] for image in self.images]
        blocks = refine(images, self.labels())
        member = dict(zip(blocks, range(len(blocks))))
        chosen = [[member[blocks[child]] for child in image] for image in images]
        return Substitution(chosen, self.words).below(member[blocks[0]])

    def is_infinite(self) -> bool:
        """
        Return whether f(0) begins with 0 and the supertiles of the letter 0 grow without bound.

        These supertiles then converge to an infinite sequence. The substitution must be a result of
        :meth:`minimal`.
        """
        first = self.images[0]
        return bool(first and first[0] == 0 and immortal(self.images).intersection(first[1:]))

    def paired(self, other: Substitution) -> Substitution | None:
        """
        Return a substitution for the sequence of pairs (s(n), t(n)), or else ``None``.

        Here s and t are the sequences of ``self`` and ``other``. The construction needs the letters
        0 of the two substitutions to have the same *shape*. Two letters have the same shape if
        their words have equal lengths, their images have equal lengths, and corresponding letters
        of the images again have the same shape.
        """

        def zipped(ours: Any, theirs: Any) -> Callable[[tuple[int, int]], Any]:
            return lambda pair: zip(ours[pair[0]], theirs[pair[1]])

        size = len(self.images)
        rows = [*self.images, *([size + child for child in image] for image in other.images)]
        shapes = refine(rows, map(len, [*self.words, *other.words]))
        if shapes[0] != shapes[size]:
            return None
        return self.build((0, 0), *map(zipped, self, other))

    def lengths(self) -> Iterator[list[int]]:
        """Yield, for each level 0, 1, ..., the list of the lengths of its supertiles."""
        lengths = list(map(len, self.words))
        while True:
            yield lengths
            lengths = [sum(map(lengths.__getitem__, image)) for image in self.images]

    def _proportional_levels(self) -> Iterator[tuple[int, int]]:
        """
        Yield the pairs of levels whose vectors of lengths are proportional modulo a prime.

        The vector v_j of the level j lists the length of the supertile of each letter. Only the
        levels up to 2m are searched, where m is the number of shapes of letters, as defined in
        :meth:`paired`.

        This bound is enough to find every distance e <= m between two proportional levels. Indeed,
        the vectors satisfy a linear recurrence of order m. So if v_(j+e) is proportional to v_j for
        any j, then v_(m+e) is proportional to v_m.

        A primitive morphism that has proportional levels has them at the distance e = 1, so the
        search always finds a pair. For other morphisms, the least distance can be a common multiple
        of the periods of several strongly connected components. If it exceeds m, the search may
        find nothing.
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
        """
        Return a DFAO for the sequence, or ``None`` if the following test finds no base.

        The test looks for two levels and an integer k such that each supertile of the higher level
        is k times as long as the supertile of the same letter at the lower level. The DFAO is then
        in base k.
        """
        for lower, level in self._proportional_levels():
            low, high = islice(self.lengths(), lower, level + 1, level - lower)
            if [x * (gcd(*high) // gcd(*low)) for x in low] == high:
                return self.raised(lower).power(level - lower).cut()
        return None

    def cut(self) -> DFAO:
        """
        Return a DFAO for the sequence, by cutting the word of each letter into single values.

        There must be an integer k such that, for every letter a, the supertile g(f(a)) is k times
        as long as the word g(a).

        The states of the DFAO are the pairs (a, i), where i is a position in g(a). The output of
        (a, i) is the value at that position. For each letter a, write down f(a), and replace each
        of its letters b by the states (b, 0), (b, 1), ... of b. This gives a list W_a of states,
        which is k times as long as g(a). The digit d leads from (a, i) to the state at the position
        ki + d of W_a.

        This construction is due to Dekking. See ``docs/mathematics/morphic.rst``.
        """
        # If every word has length 1, the states are simply the letters.
        if all(len(word) == 1 for word in self.words):
            return DFAO(len(self.images[0]), self.images, tuple(chain(*self.words)))
        places = [[(a, i) for i in range(len(word))] for a, word in enumerate(self.words)]
        supertiles = _composed(places, self.images)
        k = len(supertiles[0]) // len(places[0])
        return DFAO.build(
            k, (0, 0), lambda x, d: supertiles[x[0]][k * x[1] + d], lambda x: self.words[x[0]][x[1]]
        )
