"""The methods that convert a sequence to Sage's words, morphisms and automata, or to Walnut."""

from __future__ import annotations

from typing import Any

from sage.combinat.words.morphism import WordMorphism
from sage.combinat.words.words import FiniteWords, InfiniteWords
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ

from sage_patseq._automata import walnut
from sage_patseq._automata.dfao import DFAO
from sage_patseq._checks import quote, warn
from sage_patseq._files import FilePath, as_path
from sage_patseq._limits import require
from sage_patseq._morphic.contents import letter_to_letter
from sage_patseq._numbers.answers import answer
from sage_patseq._sequences.arguments import check_order
from sage_patseq._sequences.interface import AnySequence, SequenceInBase
from sage_patseq._sequences.wrapping import as_regular_sequence


def _ordered_dfao(self: SequenceInBase, order: str) -> DFAO:
    """Return the minimal automaton that reads digits in the given order, 'msd' or 'lsd'."""
    check_order(order)
    return self._dfao() if order == "msd" else self._dfao().reversed()


def word(self: AnySequence) -> Any:
    r"""
    Return the sequence as an infinite Sage word, whose letters are its terms.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: w = PatternSequence('10').word()
        sage: w[:8]
        word: 1,1,-1,1,-1,-1,-1,1
        sage: w[:500].number_of_factors(4)
        16
    """
    return InfiniteWords(self._alphabet())(self, datatype="callable")


def morphism(self: AnySequence) -> tuple[Any, dict[Any, Any]]:
    r"""
    Return a morphism and a coding that generate the sequence.

    OUTPUT:

    A pair of a ``WordMorphism`` on the letters `1, 2, \ldots` and a dictionary from these letters
    to values. To recover the sequence, take the fixed point of the morphism that starts with the
    letter `1`, and replace each letter by its value. The letters are numbered from 1 because Sage's
    method ``fixed_point`` can hang on the letter `0`.

    For a pattern sequence or an automatic sequence, the morphism is uniform and has the fewest
    possible letters.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: a = PatternSequence('10')
        sage: f, coding = a.morphism(); f
        WordMorphism: 1->12, 2->32, 3->34, 4->14
        sage: [coding[letter] for letter in f.fixed_point(1)[:100]] == a[:100]
        True
        sage: from sage_patseq import MorphicSequence
        sage: MorphicSequence('a->ab, b->a', 'a->1, b->-1').morphism()
        (WordMorphism: 1->12, 2->1, {1: 1, 2: -1})
    """
    substitution = letter_to_letter(self._substitution())
    letters = ZZ.range(1, len(substitution.images) + 1)
    words = FiniteWords(letters)
    rows = zip(letters, substitution.images)
    images = {letter: [letters[target] for target in row] for letter, row in rows}
    coding = {letter: answer(value) for letter, (value,) in zip(letters, substitution.words)}
    return WordMorphism(images, domain=words, codomain=words), coding


def automaton(self: SequenceInBase, order: str = "msd") -> Any:
    r"""
    Return the minimal automaton with output that computes a term from the digits of its index.

    INPUT:

    - ``order`` -- ``'msd'`` (default) to read the most significant digit first, or ``'lsd'`` to
      read the least significant digit first, as ``n.digits(k)`` lists them

    OUTPUT:

    A Sage ``Transducer``. It writes nothing while it reads the digits, and writes the term when the
    input ends. Its method ``plot`` draws the same picture as :meth:`plot_automaton`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: a = PatternSequence('110')
        sage: a.automaton()
        Transducer with 6 states
        sage: a.automaton()([1, 1, 0]), a[6]
        ([-1], -1)
        sage: a.automaton('lsd')(6.digits(2))
        [-1]
    """
    from sage.combinat.finite_state_machine import FSMState

    from sage_patseq._sequences.results.transducer import DrawnTransducer

    dfao = _ordered_dfao(self, order)
    digits = ZZ.range(self._k)
    states = [
        FSMState(Integer(i), is_initial=i == 0, is_final=True, final_word_out=[value])
        for i, value in enumerate(answer(dfao.outputs))
    ]
    result = DrawnTransducer(input_alphabet=digits, output_alphabet=self._alphabet())
    result.add_states(states)
    for state, row in zip(states, dfao.transitions):
        for digit, target in zip(digits, row):
            result.add_transition(state, states[target], [digit], [])
    return result


def regular_sequence(self: SequenceInBase) -> Any:
    r"""
    Return the sequence as a Sage ``RegularSequence``.

    The dimension of its linear representation is the number of states of the minimal automaton. Use
    this method for the conversion, since calling a ``RegularSequenceRing`` on the sequence does not
    work.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: t = PatternSequence('1').regular_sequence(); t
        2-regular sequence 1, -1, -1, 1, -1, 1, 1, -1, -1, 1, ...
        sage: t.partial_sums()[10^20 + 1] == PatternSequence('1').partial_sum(10^20 + 1)
        True
    """
    _, rows, outputs = self._dfao()
    require("matrix_dimension", len(rows), "the regular sequence", "dimensions")
    field = outputs[0].parent().fraction_field()
    steps = [{(row[d], state): 1 for state, row in enumerate(rows)} for d in range(self._k)]
    mu = [matrix(field, len(rows), len(rows), entries) for entries in steps]
    start = vector(field, [1] + [0] * (len(rows) - 1))
    return as_regular_sequence(answer(vector(field, outputs)), mu, start)


def _rational_(self: SequenceInBase, ring: Any = None) -> Any:
    """
    Raise a ``TypeError`` that explains how to convert the sequence to a regular sequence.

    Sage calls this method for ``QQ(s)``, and also when a ring of regular sequences tries to convert
    the sequence ``s`` to a constant. The same function serves as ``_integer_`` for ``ZZ(s)``, where
    Sage passes the argument ``ring``.
    """
    raise TypeError(
        f"{quote(self)} is not a number; to convert it to a regular sequence of Sage, call its "
        "method regular_sequence()"
    )


def to_walnut(self: SequenceInBase, path: FilePath, order: str = "msd") -> None:
    r"""
    Write the sequence to a file, as a word automaton for the theorem prover Walnut.

    The values of the sequence must be integers.

    INPUT:

    - ``path`` -- the path of the file to write. Walnut looks for such files in its folder ``Word
      Automata Library``.
    - ``order`` -- ``'msd'`` (default) if the automaton is to read the most significant digit first,
      or ``'lsd'`` for the least significant digit first. Your queries in Walnut must name the same
      numeration, as in ``?lsd_2``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: path = tmp_dir() + 'TM.txt'
        sage: PatternSequence('1').to_walnut(path)
        sage: with open(path) as file:
        ....:     print(file.read())
        msd_2
        <BLANKLINE>
        0 1
        0 -> 0
        1 -> 1
        <BLANKLINE>
        1 -1
        0 -> 1
        1 -> 0
    """
    walnut.write(path, _ordered_dfao(self, order), order)
    file = as_path(path)
    if file.parent.name == "Word Automata Library" and file.name.startswith(("A", "E")):
        warn(
            f"Walnut 6 reads the first letter of {quote(file.stem)} as a quantifier; choose a "
            "file name that does not begin with A or E"
        )
