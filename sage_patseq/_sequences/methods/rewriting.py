"""The methods that make a sequence by reading the terms of another from left to right."""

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
    """Return the labelled substitution, its values, and the label for each ``meaning(value)``."""
    engine = self._engines.substitution
    return engine.averages.substitution, engine.alphabet(), engine.label_of


def _result(self: AnySequence, substitution: Substitution, is_even: bool = True) -> Any:
    """Return the result, as automatic if ``self`` is and its terms gave words of one length."""
    return of_dfao(substitution.cut()) if has_base(self) and is_even else morphic(substitution)


def _shown(word: Sequence[Any]) -> str:
    return quote(" ".join(map(str, word)))


def subsequence(self: AnySequence, a: Any, b: Any = 0) -> Any:
    r"""
    Return the sequence `n \mapsto s(an + b)`, which is automatic if `s` is.

    INPUT:

    - ``a``, ``b`` -- nonnegative integers (default for ``b``: 0)

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, PatternSequence
        sage: t = PatternSequence('1')
        sage: t.subsequence(3, 1)[:8] == t[1:25:3]
        True
        sage: (t * t.subsequence(1, 5)).mean() == t.correlation(5)
        True

    The differences of the Fibonacci word, and the terms at its even places::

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
    """Return the function of ``width`` values that text or a dictionary gives."""
    table: dict[tuple[Hashable, ...], Any] = {}
    for block, word in as_rules(rule, label_of, are_images_words=False):
        if len(block) != width:
            raise ValueError(
                f"the block {_shown(block)} has {len(block)} values, but the width is {width}"
            )
        if len(word) != 1:
            raise ValueError(
                f"the block {_shown(block)} must get one value, and gets {_shown(word)}; to put "
                "words in the place of blocks, use the method replace"
            )
        if meaning(other := table.setdefault(tuple(map(meaning, block)), word[0])) != meaning(
            word[0]
        ):
            raise ValueError(f"the block {_shown(block)} gets two values, {other} and {word[0]}")

    def value(*block: Any) -> Any:
        if (key := tuple(map(meaning, block))) not in table:
            raise ValueError(f"the rule gives no value for the block {_shown(block)}, which occurs")
        return table[key]

    return value


def _require_arguments(rule: Any, width: int) -> None:
    """Refuse a function that cannot take one argument for each term of a block."""
    try:
        signature(rule).bind(*range(width))
    except ValueError:  # a compiled function may not show its arguments
        pass
    except TypeError:
        raise TypeError(
            f"the rule must take {width} arguments, one for each term of a block, but "
            f"{quote(rule)} does not; for their sum, write lambda *block: sum(block)"
        ) from None


def block_code(self: AnySequence, rule: Any, width: Any) -> Any:
    r"""
    Return the sequence whose term `n` is ``rule(s(n), ..., s(n + width - 1))``.

    This is a sliding block code. The result is automatic if `s` is.

    INPUT:

    - ``rule`` -- an exact number for each block that occurs in the sequence: a function of
      ``width`` values, a dictionary whose keys are tuples, or text such as
      ``'00->1, 01->0, 10->0'`` or ``'1 1->0, 1 -1->1/2'``
    - ``width`` -- a positive integer

    EXAMPLES:

    The places of 00 in the Fibonacci word::

        sage: from sage_patseq import MorphicSequence, PatternSequence, automatic_sequences
        sage: f = MorphicSequence('0->01, 1->0')
        sage: g = f.block_code('00->1, 01->0, 10->0', 2); g[:11]
        [0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 1]
        sage: g.mean()
        sqrt5 - 2

    The changes of sign in Thue-Morse make the period-doubling sequence::

        sage: t = PatternSequence('1')
        sage: t.block_code(lambda x, y: -x*y, 2) == automatic_sequences.PeriodDoubling()
        True

    TESTS::

        sage: f.block_code('00->1, 01->0', 2)
        Traceback (most recent call last):
        ...
        ValueError: the rule gives no value for the block '1 0', which occurs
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
    Return the sequence that is made by replacing blocks of terms, from left to right.

    At each place, the first rule whose left side begins there is applied, and reading goes on after
    that block. If no left side matches at a place, the term there is copied. What has been written
    is not read again.

    The result is automatic if `s` is, and if all the rules that apply multiply lengths by the same
    factor, which must be 1 if a term is copied. Otherwise it is a :class:`MorphicSequence`.

    INPUT:

    - ``rules`` -- text such as ``'00->2, 1->'`` or ``'1 -1->0'``, a dictionary, or a list of pairs
      of words. A right side may be empty.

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

    A rule that an earlier one always forestalls gets a warning::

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
    # For each value of the marked sequence: its word, its place in a match, and the match's length.
    parts = [
        ([values[label]], 0, 1) if rule is None else (images[rule], place, len(patterns[rule]))
        for label, rule, place in marked.values()
    ]
    (ratio, *others) = {Fraction(len(word), size) for word, _, size in parts}
    if others or not ratio or not has_base(self):
        return morphic(marked.with_words([() if place else word for word, place, _ in parts]))
    # Repeat each new term so often that every old term gives equally many, and then thin them out.
    each, repeats = ratio.as_integer_ratio()
    words = [[word[(each * i + j) // repeats] for j in range(each)] for word, i, _ in parts]
    return subsequence(_result(self, marked.with_words(words)), repeats)


def transduce(self: AnySequence, T: Any) -> Any:
    r"""
    Return what a deterministic transducer writes while it reads the terms, from the first on.

    This is Walnut's command ``transduce``. The result is automatic if `s` is, and if all the
    transitions that are used write equally many values. Otherwise it is a :class:`MorphicSequence`.

    INPUT:

    - ``T`` -- a Sage ``Transducer``, or the path of a Walnut transducer; see :doc:`/formats`. Each
      transition reads one value and writes any number of values. Final states play no part.

    EXAMPLES:

    The running sum of Thue-Morse, modulo 2::

        sage: from sage_patseq import AutomaticSequence, MorphicSequence
        sage: steps = [(q, (q + x) % 2, x, (q + x) % 2) for q in (0, 1) for x in (0, 1)]
        sage: running_sum = Transducer(steps, initial_states=[0])
        sage: AutomaticSequence.from_morphism('0->01, 1->10').transduce(running_sum)
        2-automatic sequence with 8 states: 0, 1, 0, 0, 1, 1, 1, 0, ...

    The same transducer as a Walnut file, on the Fibonacci word::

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
        ValueError: the state 1 of the transducer has no transition on the value 2, which the
        sequence gives it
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
            f"{quote(values[error.label])}, which the sequence gives it"
        ) from None
    return _result(self, result, len(set(map(len, written))) == 1 and all(written))
