"""
The methods that treat a sequence as an infinite word: its factors and their frequencies.

A *factor* is a finite block of consecutive terms. Internally, each distinct value of the sequence
is numbered by a small integer, its *label*, and a factor is held as a string with one character for
each label. Users give and receive words of values. The proofs are in
``docs/mathematics/words.rst``.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from operator import methodcaller
from typing import Any

from sage.combinat.words.words import FiniteWords
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_patseq._automata.block_rules import as_word
from sage_patseq._automata.letters import meaning
from sage_patseq._checks import as_integer, quote
from sage_patseq._engines.choice import PERIODICITY, ask
from sage_patseq._morphic.supertiles import as_labels, as_text
from sage_patseq._numbers.answers import answer, returns_answers
from sage_patseq._numbers.cyclotomic import as_array
from sage_patseq._patterns.words import WordDictionary, WordSet
from sage_patseq._progress import tracked
from sage_patseq._sequences.arguments import sequence_length
from sage_patseq._sequences.interface import AnySequence


def _as_length(n: Any) -> int:
    return as_integer(n, "the length of a factor", least=0)


def _word_maker(self: AnySequence) -> Callable[[str], Any]:
    """Return a function that converts a string of labels to the Sage word of their values."""
    alphabet = self._engines.substitution.alphabet()
    words, values = FiniteWords(alphabet), as_array(answer(alphabet))
    return lambda text: words(values[as_labels(text)].tolist(), check=False)


def _word_reader(self: AnySequence) -> Callable[[Any], Any]:
    """Return a function that converts a user's string, list or word to a Sage word of values."""
    label_of, word = self._engines.substitution.label_of, _word_maker(self)

    def read(key: Any) -> Any:
        meanings = list(map(meaning, as_word(key, label_of)))
        if not label_of.keys() >= set(meanings):
            raise ValueError(f"{quote(key)} is not a word of the values of the sequence")
        return word(as_text([label_of[x] for x in meanings]))

    return read


def factor_set(self: AnySequence, n: Any) -> set[Any]:
    r"""
    Return the set of the factors of length ``n``, which are the blocks of ``n`` consecutive terms.

    The set is complete: it includes factors that occur only once, however late. Its members are
    Sage words whose letters are the values of the sequence. A membership test with ``in`` also
    accepts a string or a list in place of a Sage word.

    INPUT:

    - ``n`` -- a nonnegative integer

    ALGORITHM:

    The sequence is a concatenation of supertiles, which are the blocks of terms that single letters
    produce when the morphism is applied `j` times. Choose `j` so large that every supertile whose
    length grows with `j` has at least `n - 1` terms.

    Every factor of length `n` lies inside one supertile, or crosses a boundary between two
    supertiles. So it is enough to search each supertile, and the `n - 1` terms on both sides of
    each boundary. Only finitely many different words occur around the boundaries. See
    :ref:`factors`.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, PatternSequence
        sage: f = MorphicSequence('0->01, 1->0')
        sage: sorted(f.factor_set(3))
        [word: 001, word: 010, word: 100, word: 101]
        sage: '010' in f.factor_set(3), [1, 1, 0] in f.factor_set(3)
        (True, False)
        sage: Word([1, 1, 1]) in PatternSequence('1').factor_set(3)
        False

    The next word is 20010100..., in which the factor 20 occurs only once::

        sage: sorted(MorphicSequence('2->20, 0->01, 1->0').factor_set(2))
        [word: 20, word: 00, word: 01, word: 10]
    """
    texts = self._engines.substitution.factor_set(_as_length(n))
    return WordSet(_word_reader(self), map(_word_maker(self), tracked(texts, "words", len(texts))))


def number_of_factors(self: AnySequence, n: Any) -> Any:
    r"""
    Return the number of distinct blocks of ``n`` consecutive terms.

    If you need this number for many lengths, use :meth:`factor_complexity`. It gives the numbers
    for all the lengths up to `n` in the time that this method takes for `n` alone.

    INPUT:

    - ``n`` -- a nonnegative integer

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, morphic_sequences
        sage: PatternSequence('11').number_of_factors(1000)
        7992
        sage: morphic_sequences.Tribonacci().number_of_factors(1000)
        2001
    """
    length = _as_length(n)
    return Integer(self._engines.substitution.factor_complexity(length + 1)[length])


def factor_complexity(self: AnySequence, N: Any) -> list[Any]:
    r"""
    Return the list `p(0), \ldots, p(N-1)`, where `p(n)` is the number of factors of length `n`.

    A factor of length `n` is a block of `n` consecutive terms, and equal blocks count once.

    INPUT:

    - ``N`` -- a nonnegative integer

    ALGORITHM:

    Construct a few finite words that are proved to contain all the factors of these lengths. Then
    count the factors of those words with a suffix automaton. See :ref:`factors`.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, PatternSequence
        sage: PatternSequence('1').factor_complexity(11)
        [1, 2, 4, 6, 10, 12, 16, 20, 22, 24, 28]
        sage: MorphicSequence('0->001, 1->1').factor_complexity(11)
        [1, 2, 4, 6, 9, 13, 17, 22, 28, 35, 43]
    """
    return list(map(Integer, self._engines.substitution.factor_complexity(sequence_length(N))))


@returns_answers
def frequency(self: AnySequence, w: Any) -> Any:
    r"""
    Return the density of the positions at which the word ``w`` occurs in the sequence, exactly.

    INPUT:

    - ``w`` -- a word whose letters are values of the sequence, given as text such as ``'011'`` or
      ``'1 -1'``, as a list, or as a Sage word. For a word with gaps, give a dictionary from offsets
      to values. The result is then the density of the indices ``n`` such that this sequence ``s``
      has ``s[n + m] == w[m]`` for every key ``m``.

    OUTPUT:

    A rational number, or an element of a real number field. If the density does not exist, a
    :class:`NoLimitError` is raised.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, PatternSequence
        sage: t = PatternSequence('1')
        sage: t.frequency([1, -1]), t.frequency('1 1'), t.frequency('1 1 1')
        (1/3, 1/6, 0)
        sage: f = MorphicSequence('0->01, 1->0')
        sage: f.frequency('010')
        -1/2*sqrt5 + 3/2
        sage: f.frequency({0: 1, 10^18: 1}) == f.correlation(10^18)
        True

    TESTS::

        sage: MorphicSequence('2->201, 0->000, 1->111').frequency('00')
        Traceback (most recent call last):
        ...
        NoLimitError: the frequency of '00' does not exist: the averages are 0 over some long
        stretches and 1 over others
    """
    engine = self._engines.substitution
    if isinstance(w, Mapping):
        offsets = [as_integer(offset, "each offset") for offset in w]
        values = dict(zip(offsets, as_word(list(w.values()))))
    else:
        values = dict(enumerate(as_word(w, engine.label_of)))
    pattern = {offset: engine.label_of.get(meaning(x), -1) for offset, x in values.items()}
    # The empty word has the frequency 1. The label -1 marks a value that the sequence never takes,
    # and a word with such a value has the frequency 0.
    if not pattern or -1 in pattern.values():
        return QQ(not pattern)
    return engine.frequency(pattern, f"the frequency of {quote(w)}")


def factor_frequencies(self: AnySequence, n: Any) -> dict[Any, Any]:
    r"""
    Return a dictionary that gives the :meth:`frequency` of each block of ``n`` consecutive terms.

    Its keys are the Sage words in ``factor_set(n)``. An entry can also be looked up by a string or
    a tuple in place of the word. A block that occurs rarely can have the frequency 0. If the
    frequency of some block does not exist, a :class:`NoLimitError` is raised.

    INPUT:

    - ``n`` -- a nonnegative integer

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, MorphicSequence
        sage: t = AutomaticSequence.from_morphism('0->01, 1->10')
        sage: t.factor_frequencies(2)
        {word: 00: 1/6, word: 01: 1/3, word: 10: 1/3, word: 11: 1/6}
        sage: t.factor_frequencies(6)['011001']
        1/12

    In the Fibonacci word, the frequencies of the blocks of a given length take at most three
    values::

        sage: len(set(MorphicSequence('0->01, 1->0').factor_frequencies(100).values()))
        3
    """
    engine, word = self._engines.substitution, _word_maker(self)
    table = engine.factor_frequencies(_as_length(n), word)
    items = (
        (word(text), answer(table[text])) for text in tracked(sorted(table), "words", len(table))
    )
    return WordDictionary(_word_reader(self), items)


def is_eventually_periodic(self: AnySequence) -> bool:
    r"""
    Return whether this sequence `s` has a period `p \geq 1`, with `s(n + p) = s(n)` for large `n`.

    ALGORITHM:

    For an automatic sequence, the automaton is compared with an automaton that computes the residue
    of `n` modulo a candidate period.

    For a morphic sequence, the algorithm uses return words, which are the blocks from one
    occurrence of a value up to its next occurrence. Replacing each return word by a single letter
    gives another morphic sequence, and this step is repeated. If the result becomes eventually
    constant, the original sequence is eventually periodic. If a value recurs with unbounded gaps,
    or the same morphism and coding appear twice, it is not. Both methods are explained in
    :ref:`return-words`.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, PatternSequence
        sage: [PatternSequence(A).is_eventually_periodic() for A in ('1', '01, 10')]
        [False, True]
        sage: MorphicSequence('0->01, 1->0').is_eventually_periodic()
        False
        sage: MorphicSequence('0->012, 1->0, 2->12012').is_eventually_periodic()
        True
    """
    return ask(methodcaller("is_eventually_periodic"), PERIODICITY, self._engines)
