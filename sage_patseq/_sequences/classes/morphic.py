"""Morphic sequences: coded fixed points of morphisms whose images have any lengths."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from string import ascii_lowercase, digits
from typing import Any

from sage.structure.sage_object import SageObject

from sage_patseq._automata import morphisms, numerations
from sage_patseq._automata.codings import recoded
from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.substitution import Substitution
from sage_patseq._checks import is_sequence, quote
from sage_patseq._correlation.aperiodic import AperiodicCorrelations
from sage_patseq._correlation.errors import UndecidedError
from sage_patseq._engines.choice import Engines
from sage_patseq._engines.substitution import SubstitutionEngine
from sage_patseq._files import FilePath
from sage_patseq._limits import LimitError
from sage_patseq._morphic.rewriting import folded
from sage_patseq._numbers import fields
from sage_patseq._numbers.interrupts import list_uninterrupted
from sage_patseq._numbers.values import is_number
from sage_patseq._sequences.classes import stored_fields
from sage_patseq._sequences.classes.automatic import AutomaticSequence
from sage_patseq._sequences.classes.digital import DigitalSequence
from sage_patseq._sequences.classes.pattern_sequence import PatternSequence
from sage_patseq._sequences.classes.sequence import Sequence
from sage_patseq._sequences.classes.signatures import with_signature
from sage_patseq._storage import Fields

_MOST_SHOWN = 72  # characters of a morphism and its coding


@with_signature
class MorphicSequence(Sequence, SageObject):
    r"""
    A fixed point of a morphism of any lengths, with its letters replaced by exact numbers.

    Its terms, finite sums, factors, means and correlations are all exact. An average that has no
    limit raises a :class:`NoLimitError`. The limits lie in a number field with an embedding, so
    they compare, and convert to ``AA`` or ``QQbar``. For rational values the generator of the field
    is a square root such as ``sqrt5``, or else ``theta``, the factor by which the morphism or a
    power of it grows. :ref:`morphic` has the method.

    It prints its morphism if that is short, after merging letters that cannot be told apart.

    INPUT:

    - ``morphism``, ``coding``, ``start`` -- as for :meth:`AutomaticSequence.from_morphism`, but the
      images may have any lengths, and the values may be any algebraic numbers. ``morphism`` may
      also be a sequence to convert.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence
        sage: f = MorphicSequence('a->ab, b->a', {'a': 1, 'b': -1}); f
        Morphic sequence {a->ab, b->a} coded by {a->1, b->-1}: 1, -1, 1, 1, -1, 1, -1, 1, ...
        sage: f.correlations(4)
        [1, 2*sqrt5 - 5, -4*sqrt5 + 9, 6*sqrt5 - 13]
        sage: f.correlation(10^18).n(digits=12)
        0.181652662537

    A morphism need not be primitive, and may have a fixed point only for a power::

        sage: MorphicSequence('0->0010, 1->1').correlations(4)
        [1/3, 0, 1/9, 1/9]
        sage: MorphicSequence('0->10, 1->0', start=1)
        Morphic sequence {1->10, 0->010}: 1, 0, 0, 1, 0, 0, 1, 0, ...

    TESTS::

        sage: TestSuite(f).run()
        sage: f.merit_factor()
        Traceback (most recent call last):
        ...
        AttributeError: the method merit_factor needs a sequence in a base, and a morphic
        sequence has none
    """

    _kind, _version = "MorphicSequence", 3

    def __init__(self, morphism: Any, coding: Any = None, start: Any = None) -> None:
        if isinstance(morphism, Substitution):
            substitution = morphism
        elif not is_sequence(morphism):
            substitution = morphisms.fixed_point(morphism, coding, start)
        elif coding is None and start is None:
            substitution = morphism._substitution()
        else:
            raise ValueError(f"{quote(morphism)} takes no coding and no start; use its map")
        values = substitution.values()
        substitution = substitution.with_values(values and fields.in_one_field(values)).minimal()
        if not substitution.is_infinite():
            raise ValueError("all but finitely many terms are erased, so this is no sequence")
        self._engines = Engines(SubstitutionEngine(substitution))

    @staticmethod
    def from_walnut(
        path: FilePath, coding: Any = None, missing: Any = None, numeration: Any = None
    ) -> MorphicSequence:
        r"""
        Return the sequence of a Walnut word automaton or acceptor, in any positive numeration.

        INPUT:

        - ``path``, ``coding``, ``missing`` -- as for :meth:`AutomaticSequence.from_walnut`; only
          the transitions of valid words are needed
        - ``numeration`` -- the path of the automaton of valid words. By default it is the file that
          the header names in the folder ``Custom Bases`` beside that of ``path``, or else the
          built-in ``fib``, ``trib`` or ``pell``.

        EXAMPLES::

            sage: from sage_patseq import MorphicSequence
            sage: path = tmp_filename(ext='.txt')
            sage: with open(path, 'w') as file:
            ....:     print('msd_fib\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 0', file=file)
            sage: f = MorphicSequence.from_walnut(path); f
            Morphic sequence {0->01, 1->0}: 0, 1, 0, 0, 1, 0, 1, 0, ...
            sage: f.mean()
            -1/2*sqrt5 + 3/2
        """
        outputs = numerations.from_walnut(path, missing, numeration)
        return MorphicSequence(recoded(outputs, coding, "the coding", "output"))

    @staticmethod
    def from_patterns(patterns: Any, numeration: Any = "fib") -> MorphicSequence:
        r"""
        Return `(-1)^{\#(A, n)}`, where the patterns are counted in another numeration than a base.

        INPUT:

        - ``patterns`` -- as for :class:`PatternSequence`; here too, an expansion has leading zeros
        - ``numeration`` -- ``'fib'`` (default) for Zeckendorf's, ``'trib'``, ``'pell'``, or the
          path of Walnut's automaton of the valid words

        EXAMPLES::

            sage: from sage_patseq import MorphicSequence
            sage: f = MorphicSequence.from_patterns('1'); f
            Morphic sequence {a->ab, b->c, c->cd, d->a} coded by {a->1, b->-1, c->-1, d->1}:
            1, -1, -1, -1, 1, -1, 1, 1, ...
            sage: f.correlation(1)
            2/5*sqrt5 - 1
            sage: MorphicSequence.from_patterns('20', 'pell').mean()
            0
        """
        valid = numerations.numeration(numeration)
        signs = PatternSequence(patterns, valid.k)._dfao()
        return MorphicSequence(numerations.restricted(signs, valid))

    def as_automatic_sequence(self) -> AutomaticSequence:
        r"""
        Return the same sequence as an automatic one, if a base is found for it.

        Otherwise an :class:`UndecidedError` is raised, whose message says whether the sequence is
        proved not to be automatic.

        ALGORITHM:

        Apply the morphism to each letter, again and again. If the lengths of the results are at
        some step `k` times the lengths at an earlier step, cut each result into its places
        (Dekking). An eventually periodic sequence for which this fails is given in base 2.

        EXAMPLES::

            sage: from sage_patseq import MorphicSequence
            sage: MorphicSequence('0->01, 1->0110').as_automatic_sequence()
            3-automatic sequence with 4 states: 0, 1, 0, 1, 1, 0, 0, 1, ...
            sage: MorphicSequence('0->01, 1->1').as_automatic_sequence()
            2-automatic sequence with 2 states: 0, 1, 1, 1, 1, 1, 1, 1, ...
            sage: MorphicSequence('0->01, 1->0').as_automatic_sequence()
            Traceback (most recent call last):
            ...
            UndecidedError: this sequence is not automatic in any base, since some of its factors
            have irrational frequencies
        """
        if (dfao := self._substitution().as_dfao()) is not None:
            return AutomaticSequence(dfao)
        if self._given.irrational_frequency():
            raise UndecidedError(
                "this sequence is not automatic in any base, since some of its factors have "
                "irrational frequencies"
            )
        if (found := self._given.eventual_period()) is None:
            raise UndecidedError(
                "this sequence is not shown to be automatic: a base is found only if two powers of "
                "the morphism have images of proportional lengths"
            )
        return AutomaticSequence(
            DFAO.build(2, 0, lambda n, digit: folded(2 * n + digit, *found), self)
        )

    def _aperiodic(self, size: int) -> AperiodicCorrelations:
        return self._given.aperiodic(size)

    def _termwise(self, operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
        other = right if left is self else left
        if is_number(other):
            whole = self._substitution()
            whole = whole.with_values([(value, other) for value in whole.values()])
        elif is_sequence(other):
            whole = self._given.paired(other._engines.substitution)
        else:
            return NotImplemented
        values = fields.in_one_field(value for pair in whole.values() for value in pair)
        sides = (values[::2], values[1::2])[:: 1 if left is self else -1]
        return MorphicSequence(whole.with_values(list_uninterrupted(map(operation, *sides))))

    def _with_values(self, values: list[Any]) -> MorphicSequence:
        return MorphicSequence(self._substitution().with_values(values))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(DigitalSequence, name):
            raise AttributeError(f"'MorphicSequence' object has no attribute {name!r}")
        problem = f"the method {name} needs a sequence in a base, and a morphic sequence has none"
        with suppress(LimitError):  # the error is true without the advice
            if engines := self._engines.in_base:
                advice = f"this one is automatic in base {engines.given.k}"
                problem += f"; {advice}, so call as_automatic_sequence().{name}"
        raise AttributeError(problem)

    def _repr_(self) -> str:
        size = len(self._substitution().images)
        name = self._rules_as_text() or f"with {size} letter{'s' * (size > 1)}"
        return f"Morphic sequence {name}: {self._first_terms()}"

    def _rules_as_text(self) -> str | None:
        """Return the morphism and the values of its letters, if that takes less than a line."""
        images, words = self._substitution()
        if sum(map(len, (*images, *words))) > _MOST_SHOWN or len(images) > len(ascii_lowercase):
            return None
        values = [" ".join(map(str, word)) for word in words]
        # A letter is called by its value if the values are distinct digits.
        are_digits = len(set(values) & set(digits)) == len(values)
        names = values if are_digits else ascii_lowercase
        rules = (f"{x}->{''.join(names[i] for i in image)}" for x, image in zip(names, images))
        coding = ", ".join(f"{name}->{value}" for name, value in zip(names, values))
        text = f"{{{', '.join(rules)}}}" + f" coded by {{{coding}}}" * (not are_digits)
        return text if len(text) <= _MOST_SHOWN else None

    def _data(self) -> dict[str, Any]:
        whole = self._substitution()
        numbers = stored_fields.data(whole.values())
        return {"images": whole.images, "words": tuple(whole.labels()), **numbers}

    @classmethod
    def _from_data(cls, stored: Fields) -> MorphicSequence:
        values, rows = stored_fields.values(stored), stored.items("images")
        images = tuple(stored.integers("images", 0, len(rows), row) for row in rows)
        if not (images and images[0][:1] == (0,)):
            raise stored.error("images", "begin with an image that begins with 0")
        places = (
            stored.integers("words", 0, len(values), x) for x in stored.items("words", len(rows))
        )
        return cls(Substitution(images, tuple(tuple(values[i] for i in word) for word in places)))
