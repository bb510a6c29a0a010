"""Morphic sequences: fixed points of morphisms that need not be uniform, coded by numbers."""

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
from sage_patseq._sequences import stored_fields
from sage_patseq._sequences.classes.automatic import AutomaticSequence
from sage_patseq._sequences.classes.digital import DigitalSequence
from sage_patseq._sequences.classes.pattern_sequence import PatternSequence
from sage_patseq._sequences.classes.sequence import Sequence
from sage_patseq._sequences.classes.signatures import with_signature
from sage_patseq._storage import Fields

# A morphism and its coding are printed only if together they take at most this many characters.
_MOST_SHOWN = 72


@with_signature
class MorphicSequence(Sequence, SageObject):
    r"""
    A fixed point of a morphism, with its letters replaced by exact numbers.

    The images of the letters may have different lengths, as for the Fibonacci word. The terms,
    finite sums, factors, means and correlations of the sequence are all computed exactly. If a mean
    or a correlation does not exist, because the averages do not converge, a :class:`NoLimitError`
    is raised. The algorithms are described in :ref:`morphic`.

    Means and correlations lie in a number field that is embedded in the complex numbers. So they
    can be compared, and converted to ``AA`` or ``QQbar``.

    For a sequence with rational values, an irrational mean or correlation is printed in one of two
    ways. In a quadratic field, it is written with a square root, such as ``sqrt5``. In a field of
    higher degree, it is written as a polynomial in ``theta``. The number ``theta`` is the factor by
    which the morphism, or a power of the morphism, asymptotically multiplies the lengths of words.

    When the sequence is printed, its morphism is shown if it is short. Letters that always produce
    the same terms are merged first, so the morphism may look different from the morphism that you
    gave.

    INPUT:

    - ``morphism`` -- a morphism, in any form that :meth:`AutomaticSequence.from_morphism` accepts,
      except that the images may have different lengths; or a sequence of another kind to convert
    - ``coding`` -- an algebraic number for each letter, as a dictionary, a function, a list, or
      text such as ``'a->1, b->-1'``. Without a coding, each letter must be a number or a string of
      digits.
    - ``start`` -- the first letter of the fixed point (optional); see
      :meth:`AutomaticSequence.from_morphism` for the default

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence
        sage: f = MorphicSequence('a->ab, b->a', {'a': 1, 'b': -1}); f
        Morphic sequence {a->ab, b->a} coded by {a->1, b->-1}: 1, -1, 1, 1, -1, 1, -1, 1, ...
        sage: f.correlations(4)
        [1, 2*sqrt5 - 5, -4*sqrt5 + 9, 6*sqrt5 - 13]
        sage: f.correlation(10^18).n(digits=12)
        0.181652662537

    The morphism need not be primitive::

        sage: MorphicSequence('0->0010, 1->1').correlations(4)
        [1/3, 0, 1/9, 1/9]

    It is enough that some power of the morphism has a fixed point. The next morphism has no fixed
    point that starts with 1, but its square has. So the square is used, and is printed::

        sage: MorphicSequence('0->10, 1->0', start=1)
        Morphic sequence {1->10, 0->010}: 1, 0, 0, 1, 0, 0, 1, 0, ...

    TESTS::

        sage: TestSuite(f).run()
        sage: f.merit_factor()
        Traceback (most recent call last):
        ...
        AttributeError: the method merit_factor needs a pattern sequence or an automatic sequence,
        and this is a MorphicSequence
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
            raise ValueError(
                f"{quote(morphism)} is already a sequence, so it takes no coding and no start; to "
                "change its values, use its map() method"
            )
        values = substitution.values()
        substitution = substitution.with_values(values and fields.in_one_field(values)).minimal()
        if not substitution.is_infinite():
            raise ValueError(
                "the result is not an infinite sequence: all but finitely many terms are erased, "
                "that is, replaced by the empty word"
            )
        self._engines = Engines(SubstitutionEngine(substitution))

    @staticmethod
    def from_walnut(
        path: FilePath, coding: Any = None, missing: Any = None, numeration: Any = None
    ) -> MorphicSequence:
        r"""
        Return the sequence that an automaton file of the theorem prover Walnut defines.

        The file holds a word automaton or an acceptor. Its numeration need not be a base. It may be
        any numeration that is defined by a set of *valid* words of digits, as follows: list the
        valid words without leading zeros by length, and lexicographically within each length; the
        word at position `n \geq 0` then represents `n`. The numerations of Fibonacci, Pell and
        Ostrowski are of this kind, but negative bases are not.

        INPUT:

        - ``path``, ``coding``, ``missing`` -- as for :meth:`AutomaticSequence.from_walnut`. The
          file needs only the transitions that valid words use.
        - ``numeration`` -- the path of Walnut's automaton that accepts the valid words (optional)

        Without ``numeration``, the first line of the file names the numeration. The automaton of
        the valid words is then looked for in Walnut's folder ``Custom Bases``, next to the folder
        that contains ``path``. If it is not found there, the name must be a base, or one of the
        built-in numerations ``fib``, ``trib`` and ``pell``.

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
        Return a pattern sequence in a numeration such as Zeckendorf's, in place of a base.

        The term with index `n` is `(-1)^{\#(A, n)}`, where `\#(A, n)` is the number of occurrences
        of the patterns of the set `A` in the expansion of `n` in that numeration. Occurrences may
        overlap, and the expansion is padded with leading zeros.

        INPUT:

        - ``patterns`` -- the set `A`, written as for :class:`PatternSequence`
        - ``numeration`` -- ``'fib'`` (default) for Zeckendorf's numeration by Fibonacci numbers;
          ``'trib'`` for Tribonacci numbers; ``'pell'`` for Pell numbers; or the path of a Walnut
          automaton that accepts the valid words of a numeration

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
        Return the :class:`AutomaticSequence` with the same terms, if a suitable base is found.

        If no base is found, an :class:`UndecidedError` is raised. Its message says whether the
        sequence is proved not to be automatic.

        ALGORITHM:

        Write `B_j(a)` for the block of terms that results from applying the morphism `j` times to
        the letter `a`, and then applying the coding. The method looks for `i < j` and an integer
        `k` such that, for every letter `a`, the block `B_j(a)` is exactly `k` times as long as
        `B_i(a)`. The sequence is then `k`-automatic, and an automaton for it has one state for each
        position in each block `B_i(a)`. This is Dekking's construction; see Allouche, Dekking and
        Queffélec [ADQ2020]_.

        If that test fails but the sequence is eventually periodic, the result is given in base 2.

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
                "this sequence is not shown to be automatic. The test looks for two powers of the "
                "morphism whose images have proportional lengths, and it found no such powers"
            )
        # The sequence is eventually periodic. After reading the binary digits of n, the automaton
        # is in the state ``folded(n, *found)``. This state is n itself if n lies in the preperiod,
        # and is otherwise the index in the first period that is congruent to n. So there are
        # finitely many states, and the output of each state is the term at that index.
        return AutomaticSequence(
            DFAO.build(2, 0, lambda n, digit: folded(2 * n + digit, *found), self)
        )

    def _aperiodic(self, size: int) -> AperiodicCorrelations:
        return self._given.aperiodic(size)

    def _termwise(self, operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
        # Build a substitution whose values are the pairs (term of self, term of other), and then
        # apply the operation to each pair.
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
        """Raise an ``AttributeError``, which gives advice if the method ``name`` needs a base."""
        if name.startswith("_") or not hasattr(DigitalSequence, name):
            raise AttributeError(f"'MorphicSequence' object has no attribute {name!r}")
        problem = (
            f"the method {name} needs a pattern sequence or an automatic sequence, and this is a "
            "MorphicSequence"
        )
        # If the search for a base exceeds a size limit, the error is raised without the advice.
        with suppress(LimitError):
            if engines := self._engines.in_base:
                advice = f"it is automatic in base {engines.given.k}"
                problem += f"; {advice}, so call as_automatic_sequence().{name}"
        raise AttributeError(problem)

    def _repr_(self) -> str:
        size = len(self._substitution().images)
        name = self._rules_as_text() or f"with {size} letter{'s' * (size > 1)}"
        return f"Morphic sequence {name}: {self._first_terms()}"

    def _rules_as_text(self) -> str | None:
        """Return the morphism and its coding as text, or ``None`` if the text would be too long."""
        images, words = self._substitution()
        if sum(map(len, (*images, *words))) > _MOST_SHOWN or len(images) > len(ascii_lowercase):
            return None
        values = [" ".join(map(str, word)) for word in words]
        # If the values are distinct digits, each letter is named by its value, and no coding is
        # shown.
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
            raise stored.error("images", "send the letter 0 to a word that starts with 0")
        places = (
            stored.integers("words", 0, len(values), x) for x in stored.items("words", len(rows))
        )
        return cls(Substitution(images, tuple(tuple(values[i] for i in word) for word in places)))
