"""
The methods that build a sequence by reading the terms of another sequence from left to right.

Most of the work is done in ``_morphic/rewriting.py``. The functions there act on a *labelled*
substitution, in which each distinct value is replaced by a small integer, its *label*.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from inspect import signature
from typing import Any

from sage_patseq._automata import progressions
from sage_patseq._automata.block_rules import as_rules
from sage_patseq._automata.letters import meaning
from sage_patseq._automata.substitution import Substitution
from sage_patseq._automata.transducers import as_transducer
from sage_patseq._checks import as_integer, has_base, quote, warn
from sage_patseq._morphic import rewriting
from sage_patseq._morphic.supertiles import as_text
from sage_patseq._numbers.answers import answer
from sage_patseq._progress import tracked
from sage_patseq._sequences.interface import AnySequence, SequenceInBase
from sage_patseq._sequences.wrapping import morphic, of_dfao


def _labelled(self: AnySequence) -> tuple[Substitution, list[Any], dict[Hashable, int]]:
    """
    Return the labelled substitution of the sequence, and the two conversions for its labels.

    The second result is the list of the values, indexed by label. The third result is a dictionary
    from ``meaning(value)`` to the label of ``value``. The function ``meaning`` gives the same key
    to all the ways of writing one value, such as 1 and '1'.
    """
    engine = self._engines.substitution
    return engine.averages.substitution, engine.alphabet(), engine.label_of


def _result(self: AnySequence, substitution: Substitution, has_equal_lengths: bool = True) -> Any:
    """
    Return the public sequence for a ``substitution`` that was computed from ``self``.

    The flag ``has_equal_lengths`` says that all the terms of ``self`` were replaced by words of the
    same length. If that holds and ``self`` has a base, the result is an ``AutomaticSequence``.
    Otherwise it is a ``MorphicSequence``.
    """
    return (
        of_dfao(substitution.cut())
        if has_base(self) and has_equal_lengths
        else morphic(substitution)
    )


def _shown(word: Sequence[Any]) -> str:
    """Return a word of values as it is quoted in an error message."""
    return quote(" ".join(map(str, word)))


def subsequence(self: AnySequence, a: Any, b: Any = 0) -> Any:
    r"""
    Return the sequence `n \mapsto s(an + b)`, where `s` is this sequence.

    The result is a :class:`MorphicSequence` if `s` is a :class:`MorphicSequence`, and otherwise an
    :class:`AutomaticSequence`.

    INPUT:

    - ``a`` -- the step, a nonnegative integer
    - ``b`` -- the offset, a nonnegative integer (default: 0)

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, PatternSequence
        sage: t = PatternSequence('1')
        sage: t.subsequence(3, 1)[:8] == t[1:25:3]
        True
        sage: (t * t.subsequence(1, 5)).mean() == t.correlation(5)
        True

    The differences of consecutive terms of the Fibonacci word, and its terms at even indices::

        sage: f = MorphicSequence('0->01, 1->0')
        sage: (f.subsequence(1, 1) - f)[:10]
        [1, -1, 0, 1, -1, 1, -1, 0, 1, -1]
        sage: f.subsequence(2).correlation(1) == f.correlation(2)
        True
    """
    a, b = as_integer(a, "the step a", least=0), as_integer(b, "the offset b", least=0)
    if isinstance(self, SequenceInBase):
        return of_dfao(progressions.along_progression(self._dfao(), a, b))
    substitution, values, _ = _labelled(self)
    result = rewriting.along_progression(substitution, a, b)
    return morphic(result.with_values([values[label] for label in result.values()]))


def _block_table(rule: Any, width: int, label_of: dict[Hashable, int]) -> Callable[..., Any]:
    """Convert the ``rule`` of a block code from text or a dictionary to a function."""
    table: dict[tuple[Hashable, ...], Any] = {}
    for block, word in as_rules(rule, label_of, images_are_words=False):
        if len(block) != width:
            raise ValueError(
                f"the block {_shown(block)} has {len(block)} values, but the width is {width}"
            )
        if len(word) != 1:
            raise ValueError(
                f"the block {_shown(block)} must get one value, but the rule gives it "
                f"{_shown(word)}; to replace blocks by words, use the method replace"
            )
        if meaning(other := table.setdefault(tuple(map(meaning, block)), word[0])) != meaning(
            word[0]
        ):
            raise ValueError(f"the block {_shown(block)} gets two values, {other} and {word[0]}")

    def value(*block: Any) -> Any:
        if (key := tuple(map(meaning, block))) not in table:
            raise ValueError(
                f"the rule gives no value for the block {_shown(block)}, which occurs in the "
                "sequence"
            )
        return table[key]

    return value


def _require_arguments(rule: Any, width: int) -> None:
    """Raise a ``TypeError`` if the function ``rule`` cannot be called with ``width`` arguments."""
    try:
        signature(rule).bind(*range(width))
    except ValueError:  # a compiled function may have no signature to check
        pass
    except TypeError:
        raise TypeError(
            f"the rule must take {width} arguments, one for each term of a block, but "
            f"{quote(rule)} does not; for their sum, write lambda *block: sum(block)"
        ) from None


def block_code(self: AnySequence, rule: Any, width: Any) -> Any:
    r"""
    Return the sequence whose term with index `n` is ``rule(s(n), ..., s(n + width - 1))``.

    Here ``s`` is this sequence. Such a map is called a sliding block code. The result is a
    :class:`MorphicSequence` if ``s`` is a :class:`MorphicSequence`, and otherwise an
    :class:`AutomaticSequence`.

    INPUT:

    - ``rule`` -- the map that sends each block of ``width`` terms to an exact number. It is needed
      only for the blocks that occur in the sequence. It may be a function with ``width`` arguments,
      a dictionary whose keys are tuples, or text such as ``'00->1, 01->0, 10->0'`` or
      ``'1 1->0, 1 -1->1/2'``.
    - ``width`` -- the number of terms in a block, a positive integer

    EXAMPLES:

    Mark the positions at which 00 occurs in the Fibonacci word::

        sage: from sage_patseq import MorphicSequence, PatternSequence, automatic_sequences
        sage: f = MorphicSequence('0->01, 1->0')
        sage: g = f.block_code('00->1, 01->0, 10->0', 2); g[:11]
        [0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 1]
        sage: g.mean()
        sqrt5 - 2

    Marking the changes of sign in the Thue-Morse sequence gives the period-doubling sequence::

        sage: t = PatternSequence('1')
        sage: t.block_code(lambda x, y: -x*y, 2) == automatic_sequences.PeriodDoubling()
        True

    TESTS::

        sage: f.block_code('00->1, 01->0', 2)
        Traceback (most recent call last):
        ...
        ValueError: the rule gives no value for the block '1 0', which occurs in the sequence
    """
    width = as_integer(width, "the width", least=1)
    substitution, values, label_of = _labelled(self)
    function = rule if callable(rule) else _block_table(rule, width, label_of)
    values, windows = answer(values), rewriting.blocks(substitution, width)
    _require_arguments(function, width)
    blocks = ([values[ord(x)] for x in text] for text in tracked(windows.values(), "blocks"))
    return _result(self, windows.with_values([function(*block) for block in blocks]))


def replace(self: AnySequence, rules: Any) -> Any:
    r"""
    Return the sequence that results from replacing blocks of terms, from left to right.

    At each position, the first rule whose left side matches there is applied, and the reading
    continues after the matched block. If no rule matches, the term at that position is copied. The
    words that the rules write are not read again.

    The result is usually a :class:`MorphicSequence`. It is an :class:`AutomaticSequence` if this
    sequence is a pattern sequence or an automatic sequence, and all the rules that are applied
    multiply lengths by the same factor. For example, the rules ``'01->0, 10->1'`` both halve the
    length. Copying a term counts as a rule with the factor 1.

    INPUT:

    - ``rules`` -- text such as ``'00->2, 1->'`` or ``'1 -1->0'``, a dictionary from words to words,
      or a list of pairs of words. The right side of a rule may be empty.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, MorphicSequence
        sage: f = MorphicSequence('0->01, 1->0')
        sage: f[:14]
        [0, 1, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0, 1, 0]
        sage: f.replace('00->2')[:11]
        [0, 1, 2, 1, 0, 1, 2, 1, 2, 1, 0]
        sage: f.replace('01->0, 0->1') == f
        True
        sage: t = AutomaticSequence.from_morphism('0->01, 1->10')
        sage: t.replace({'01': 0, '10': 1})
        2-automatic sequence with 2 states: 0, 1, 1, 0, 1, 0, 0, 1, ...

    A warning is issued if a rule can never apply, because an earlier rule always matches first::

        sage: f.replace('0->0, 00->2') == f
        doctest:...: UserWarning: the rule for '0 0' never applies, since the rule for '0' comes
        first and matches wherever it does; put the longer rule first
        True
    """
    substitution, values, label_of = _labelled(self)
    patterns, images = list[str](), []
    for left, right in as_rules(rules, label_of):
        if all(meaning(value) in label_of for value in left):
            text = as_text([label_of[meaning(value)] for value in left])
            if earlier := next(filter(text.startswith, patterns), None):
                warn(
                    f"the rule for {_shown(left)} never applies, since the rule for "
                    f"{_shown(left[: len(earlier)])} comes first and matches wherever it does"
                    + "; put the longer rule first"
                    * (earlier != text)
                )
            patterns.append(text)
            images.append(right)
    marked = rewriting.replaced(substitution, patterns)
    # Each value of the marked sequence says which rule, if any, covers a term. Convert it to a
    # triple: the word that replaces the matched block, the position of the term within the block,
    # and the length of the block. A term that is copied counts as a block of length 1.
    parts = [
        ([values[label]], 0, 1) if rule is None else (images[rule], place, len(patterns[rule]))
        for label, rule, place in marked.values()
    ]
    (ratio, *others) = {Fraction(len(word), size) for word, _, size in parts}
    if others or not ratio or not has_base(self):
        return morphic(marked.with_words([() if place else word for word, place, _ in parts]))
    # All the rules multiply lengths by the same fraction p/q. Let u be the desired result with each
    # of its terms written q times. Then every term of this sequence corresponds to exactly p terms
    # of u, so u is automatic. We build u, and return its subsequence n -> u(qn).
    p, q = ratio.as_integer_ratio()
    words = [[word[(p * i + j) // q] for j in range(p)] for word, i, _ in parts]
    return subsequence(_result(self, marked.with_words(words)), q)


def transduce(self: AnySequence, T: Any) -> Any:
    r"""
    Return the sequence that a deterministic transducer writes while it reads this sequence.

    The transducer reads the terms in order, starting with the first term. This is Walnut's command
    ``transduce``, and it rests on a theorem of Dekking [Dek1994]_.

    The result is an :class:`AutomaticSequence` if this sequence is a pattern sequence or an
    automatic sequence, and all the transitions that are used write the same number of values.
    Otherwise the result is a :class:`MorphicSequence`.

    INPUT:

    - ``T`` -- a Sage ``Transducer``, or the path of a Walnut transducer file; see :doc:`/formats`.
      Each transition reads one value and writes any number of values. Final states are ignored.

    EXAMPLES:

    The running sum of the Thue-Morse word, modulo 2::

        sage: from sage_patseq import AutomaticSequence, MorphicSequence
        sage: steps = [(q, (q + x) % 2, x, (q + x) % 2) for q in (0, 1) for x in (0, 1)]
        sage: running_sum = Transducer(steps, initial_states=[0])
        sage: AutomaticSequence.from_morphism('0->01, 1->10').transduce(running_sum)
        2-automatic sequence with 8 states: 0, 1, 0, 0, 1, 1, 1, 0, ...

    Here the same transducer is given as a Walnut file, and is applied to the Fibonacci word::

        sage: path = tmp_filename(ext='.txt')
        sage: lines = ['{0, 1}', '0', '0 -> 0 / 0', '1 -> 1 / 1', '1', '0 -> 1 / 1', '1 -> 0 / 0']
        sage: with open(path, 'w') as file:
        ....:     print(*lines, sep='\n', file=file)
        sage: g = MorphicSequence('0->01, 1->0').transduce(path)
        sage: g[:10], g.mean()
        ([0, 1, 1, 1, 0, 0, 1, 1, 1, 0], 1/2)

    TESTS::

        sage: MorphicSequence('0->01, 1->02, 2->0').transduce(running_sum)
        Traceback (most recent call last):
        ...
        ValueError: the state 1 of the transducer has no transition on the value 2, but reading
        this sequence needs that transition
    """
    (start, moves), (substitution, values, label_of) = as_transducer(T), _labelled(self)
    meanings = list(label_of)
    try:
        result, written = rewriting.transduced(
            substitution, start, lambda state, label: moves.get((state, meanings[label]))
        )
    except rewriting.MissingTransition as error:
        raise ValueError(
            f"the state {quote(error.state)} of the transducer has no transition on the value "
            f"{quote(values[error.label])}, but reading this sequence needs that transition"
        ) from None
    return _result(self, result, len(set(map(len, written))) == 1 and all(written))
