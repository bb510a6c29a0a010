"""Automatic sequences with values in QQ or a cyclotomic field."""

from __future__ import annotations

from typing import Any

from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from sage_patseq._automata import guessing, morphisms, state_machines, walnut
from sage_patseq._automata.codings import recoded
from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.partitions import labels
from sage_patseq._checks import as_base, is_sequence, quote, warn
from sage_patseq._engines.automaton import AutomatonEngine
from sage_patseq._engines.choice import Engines
from sage_patseq._files import FilePath
from sage_patseq._numbers.cyclotomic import field_of_order, order_of
from sage_patseq._numbers.digits import spell
from sage_patseq._numbers.values import common_values
from sage_patseq._patterns.forms import Form
from sage_patseq._sequences.arguments import check_order
from sage_patseq._sequences.classes.digital import DigitalSequence
from sage_patseq._sequences.classes.pattern_sequence import PatternSequence
from sage_patseq._sequences.classes.signatures import with_signature
from sage_patseq._storage import Fields


def _with_exact_outputs(dfao: DFAO) -> DFAO:
    """Return the minimal automaton, after converting the outputs to Sage numbers in one ring."""
    return dfao.with_outputs(common_values(dfao.outputs)).minimal()


@with_signature
class AutomaticSequence(DigitalSequence, SageObject):
    r"""
    A `k`-automatic sequence with values in ``QQ`` or in a cyclotomic field.

    A finite automaton computes the term with index `n` from the digits of `n` in base `k`.
    Construct such a sequence with :meth:`from_morphism`, :meth:`from_automaton`,
    :meth:`from_walnut` or :meth:`guess`, or take a well-known sequence from
    :data:`automatic_sequences`. Calling the class itself converts a sequence of another kind.

    The sequence is immutable and hashable, and it equals every sequence that has the same terms. If
    its terms are those of a :class:`PatternSequence` or a :class:`WeightedPatternSequence`, then
    the methods about patterns, such as :meth:`weights`, work too.

    INPUT:

    - ``sequence`` -- the sequence to convert: a pattern sequence, or a morphic sequence for which
      :meth:`MorphicSequence.as_automatic_sequence` succeeds

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, PatternSequence
        sage: s = AutomaticSequence.from_morphism('a->ab, b->aa', {'a': 1, 'b': -1}); s
        2-automatic sequence with 2 states: 1, -1, 1, 1, 1, -1, 1, -1, ...
        sage: s.correlations(5)
        [1, -1/3, 1/3, -1/3, 2/3]
        sage: AutomaticSequence(PatternSequence('11'))
        2-automatic sequence with 4 states: 1, 1, 1, -1, 1, 1, -1, 1, ...

    TESTS::

        sage: TestSuite(s).run()
    """

    _kind = "AutomaticSequence"

    def __init__(self, sequence: Any) -> None:
        if is_sequence(sequence) and not isinstance(sequence, DigitalSequence):
            sequence = sequence.as_automatic_sequence()
        if isinstance(sequence, DigitalSequence):
            sequence = sequence._dfao()
        if not isinstance(sequence, DFAO):
            raise TypeError(
                f"cannot convert {quote(sequence)} to an automatic sequence; use "
                "AutomaticSequence.from_morphism, from_automaton, from_walnut or guess"
            )
        self._engines, self._k = Engines(AutomatonEngine(_with_exact_outputs(sequence))), sequence.k

    @staticmethod
    def from_morphism(morphism: Any, coding: Any = None, start: Any = None) -> AutomaticSequence:
        r"""
        Return a fixed point of a uniform morphism, with its letters replaced by numbers.

        A morphism is uniform if the images of all its letters have the same length, which becomes
        the base `k`. If the lengths differ, use :class:`MorphicSequence`.

        INPUT:

        - ``morphism`` -- a uniform ``WordMorphism``; a string or a dictionary that defines a
          morphism; the ``Path`` of a Walnut morphism file; or an infinite Sage word that was
          constructed from a morphism. See :doc:`/formats` for the notations.
        - ``coding`` -- an exact number for each letter. It may be a dictionary, a function, text
          such as ``'a->1, b->-1'``, or a list whose entry `j` is the value of the letter `j`.
          Without a coding, each letter must be a number, or a string of digits such as ``'1'``.
        - ``start`` -- the first letter of the fixed point (optional)

        **The choice of the fixed point.** Without ``start``, the first letter is chosen by trying
        these steps in order:

        1. For a Walnut file, take the letter 0 if a fixed point starts with 0, as Walnut does.
        2. If only one letter starts a fixed point, take that letter.
        3. Among the letters that start a fixed point, keep those whose fixed point contains all the
           letters of the alphabet. Take the letter whose rule you wrote first.

        If no letter is chosen, a ``ValueError`` lists the possible values of ``start``.

        You may also pass a letter ``start`` whose image does not begin with that letter. There are
        two such cases:

        - Some power of the morphism has a fixed point that begins with ``start``. This fixed point
          is used. An example is the letter 0 for ``0->10, 1->01``, where the power is the square.
        - No power has such a fixed point, but the iterated images of ``start`` converge to an
          infinite word. This word is used, and a warning says that it begins with another letter.
          An example is the letter 2 for ``0->01, 1->10, 2->02``, whose iterated images are 02,
          0102, and so on.

        **Digits as letters.** The string ``'0'`` and the number 0 count as the same letter. So for
        the morphism ``'0->01, 1->10'``, a coding function may expect strings, as
        ``lambda x: 1 if x == '0' else -1`` does, or numbers, as ``lambda x: (-1)^x`` does. The
        package finds out which is meant by calling the function with strings first, and with
        integers if necessary. If both calls succeed but give different values, a ``ValueError`` is
        raised.

        **Values 0 and 1.** The mean is not subtracted when correlations are computed. So a sequence
        of 0s and 1s in which the 1s have a positive density always has a nonzero correlation at
        some shift `m \geq 1`. To avoid this effect, code the letters by 1 and -1, or subtract the
        mean with :meth:`centered`.

        EXAMPLES::

            sage: from sage_patseq import AutomaticSequence
            sage: AutomaticSequence.from_morphism('0->01, 1->10', start='1')
            2-automatic sequence with 2 states: 1, 0, 0, 1, 0, 1, 1, 0, ...
            sage: w = CyclotomicField(3).gen()
            sage: f = {0: [0, 1], 1: [1, 2], 2: [2, 0]}
            sage: s = AutomaticSequence.from_morphism(f, lambda j: w^j)
            sage: s.correlation(1)
            -3/7*zeta3 - 2/7
            sage: ways = [lambda x: (-1)^x, lambda x: 1 if x == '0' else -1, '0->1, 1->-1']
            sage: [AutomaticSequence.from_morphism('0->01 1->10', f).correlation(1) for f in ways]
            [-1/3, -1/3, -1/3]

        TESTS::

            sage: AutomaticSequence.from_morphism('0->01, 1->10', lambda x: ZZ(x + x))
            Traceback (most recent call last):
            ...
            ValueError: the coding gives 11 for the letter '1' as a string, and 2 for the number 1;
            say which is meant with str(x) or ZZ(x), or pass a dictionary
            sage: AutomaticSequence.from_morphism('0->01, 1->0')
            Traceback (most recent call last):
            ...
            ValueError: the morphism must be uniform, of length at least 2, but the images of
            '0->01, 1->0' have the lengths [1, 2]; use MorphicSequence
        """
        return AutomaticSequence(morphisms.from_morphism(morphism, coding, start))

    @staticmethod
    def from_automaton(
        automaton: Any,
        k: Any = None,
        order: str = "msd",
        outputs: Any = None,
        leading_zeros: bool = True,
    ) -> AutomaticSequence:
        r"""
        Return the sequence that a deterministic Sage automaton computes from the digits of `n`.

        INPUT:

        - ``automaton`` -- an ``Automaton`` or a ``Transducer``. For an ``Automaton``, the term is 1
          if the digits are accepted, and 0 otherwise. A ``Transducer`` must write nothing on its
          transitions, and must write the term as the final output of the last state. The method
          :meth:`automaton` returns such a transducer.
        - ``k`` -- the base (default: one more than the largest input letter)
        - ``order`` -- ``'msd'`` (default) if the automaton reads the most significant digit first,
          or ``'lsd'`` if it reads the least significant digit first, as ``n.digits(k)`` lists them
        - ``outputs`` -- a value for each state (optional), such as a dictionary from the labels of
          the states to numbers. A function, a list or text is accepted too, as for the ``coding``
          of :meth:`from_morphism`. If ``outputs`` is given, the term is the value of the state in
          which the automaton ends, and acceptance and final outputs are ignored.
        - ``leading_zeros`` -- boolean (default: ``True``). If ``True``, leading zeros must not
          change the result of the automaton, or a ``ValueError`` is raised. If ``False``, the
          automaton is run only on expansions without leading zeros.

        EXAMPLES::

            sage: from sage_patseq import AutomaticSequence
            sage: A = automata.ContainsWord([1, 1, 0], input_alphabet=[0, 1])
            sage: s = AutomaticSequence.from_automaton(A)
            sage: [n for n in range(16) if s[n]], s.mean()
            ([6, 12, 13, 14], 1)
            sage: AutomaticSequence.from_automaton(s.automaton('lsd'), order='lsd') == s
            True

        TESTS::

            sage: AutomaticSequence.from_automaton(A, order='lsd')
            Traceback (most recent call last):
            ...
            ValueError: the value depends on leading zeros: it differs on the expansions '11' and
            '011'; pass leading_zeros=False to read only expansions without leading zeros
        """
        check_order(order)
        dfao = _with_exact_outputs(state_machines.from_state_machine(automaton, k, outputs))
        if order == "lsd":
            dfao = dfao.reversed()
        if not leading_zeros:
            dfao = dfao.without_leading_zeros()
        elif (word := dfao.zero_witness()) is not None:
            raise ValueError(
                "the value depends on leading zeros: it differs on the expansions "
                f"{quote(spell(word, dfao.k))} and {quote(spell([0, *word], dfao.k))}; "
                "pass leading_zeros=False to read only expansions without leading zeros"
            )
        return AutomaticSequence(dfao)

    @staticmethod
    def from_walnut(path: FilePath, coding: Any = None, missing: Any = None) -> AutomaticSequence:
        r"""
        Return the sequence that an automaton file of the theorem prover Walnut defines in base `k`.

        The file holds a word automaton or an acceptor, in the numeration ``msd_k`` or ``lsd_k``.
        For other numerations, use :meth:`MorphicSequence.from_walnut`. If the file is malformed or
        ambiguous, a ``ValueError`` gives the number of the line and the cause. See :doc:`/formats`
        for the format.

        INPUT:

        - ``path`` -- the path of the file
        - ``coding`` -- a value to replace each output (optional), as in :meth:`from_morphism`
        - ``missing`` -- the output to use where the file lacks a transition; the coding is applied
          to this output too. By default, a missing transition raises a ``ValueError``. Pass
          ``missing=0`` for an acceptor from Walnut's commands ``def`` and ``reg``, which leave out
          the transitions to the dead state.

        Most of Walnut's words have the values 0 and 1, and the mean is not subtracted when
        correlations are computed. So :meth:`is_noncorrelated` is ``False`` for Walnut's
        Rudin-Shapiro word, until you code the word by 1 and -1 or subtract its mean with
        :meth:`centered`. On the other hand, a word in which the 1s have density 0, such as the
        indicator of the powers of 2, is always noncorrelated.

        EXAMPLES::

            sage: from sage_patseq import AutomaticSequence, PatternSequence
            sage: path = tmp_filename(ext='.txt')
            sage: ((1 - PatternSequence('11')) / 2).to_walnut(path)
            sage: s = AutomaticSequence.from_walnut(path); s
            2-automatic sequence with 4 states: 0, 0, 0, 1, 0, 0, 1, 0, ...
            sage: s.is_noncorrelated(), s.centered().is_noncorrelated()
            (False, True)
            sage: AutomaticSequence.from_walnut(path, {0: 1, 1: -1}).as_pattern_sequence()
            Pattern sequence {11} in base 2: 1, 1, 1, -1, 1, 1, -1, 1, ...

        The indicator of the odd numbers, from an acceptor as Walnut's ``def`` writes it::

            sage: with open(path, 'w') as file:
            ....:     print('lsd_2', '0 0', '1 -> 1', '1 1', '* -> 1', sep='\n', file=file)
            sage: AutomaticSequence.from_walnut(path, missing=0).mean()
            1/2
        """
        dfao = walnut.read(path, missing)
        return AutomaticSequence(recoded(dfao, coding, "the coding", "output"))

    @staticmethod
    def guess(
        terms: Any, k: Any = 2, coding: Any = None, length: Any = None, offset: Any = 0
    ) -> AutomaticSequence:
        r"""
        Guess an automatic sequence from finitely many of its terms. The result is not proved.

        The guess is a smallest automaton that reproduces the terms. A warning says how many terms
        were used to find the automaton, and how many further terms the automaton predicted
        correctly.

        A ``ValueError`` is raised if there are too few terms, if no automaton is found, or if too
        many different automata fit the terms. In the last two cases, the method first tries the
        other bases up to 10. If one of these bases fits the terms, the error message suggests it.

        INPUT:

        - ``terms`` -- the known terms, in one of the forms that are listed below
        - ``k`` -- the base (default: 2)
        - ``coding`` -- a value to replace each distinct term (optional), as in
          :meth:`from_morphism`
        - ``length`` -- an integer (optional); the terms from the index ``length`` on are ignored.
          By default, all the terms of a finite input are used. From a function or an infinite
          input, `2^{14}` terms are read at first, and up to `2^{18}` terms if the guess fails.
        - ``offset`` -- the index of the first term (default: 0). A list is taken to start at this
          index. For a function or a dictionary, the terms before this index are not read.

        The argument ``terms`` may be:

        - a list, a Sage word, an iterator, or text such as ``'1, 1, 0, 1'``;
        - a function of `n \geq 0`;
        - a dictionary from indices to terms, or the ``Path`` of an OEIS b-file. Some indices may be
          missing, and the guessed automaton then supplies the terms at those indices.

        ALGORITHM:

        If there are at most a few thousand terms, a backtracking search lists the smallest automata
        that fit them, for both orders of reading the digits. The smallest automaton is accepted
        only if it has few rivals. A rival is an automaton of nearly the same size that fits the
        same terms but defines another sequence.

        If there are more terms, or if that search takes too long, the automaton is built from the
        first half of the terms. Two words of digits are taken to lead to the same state unless
        those terms show that they cannot. The second half of the terms then serves as a check.

        If the term `a(0)` is not given, its value is chosen so that the automaton has the fewest
        states. The warning reports this choice, and calls it arbitrary if another value gives
        equally few states.

        If ``terms`` is a function and ``length`` is not given, the guess is finally compared with
        the function at scattered indices up to about `2^{40}`. This comparison stops after a few
        seconds, or as soon as the function raises an error.

        EXAMPLES::

            sage: from sage_patseq import AutomaticSequence
            sage: AutomaticSequence.guess(lambda n: binomial(2*n, n) % 3, k=3, length=200)
            doctest:...: UserWarning: this is a guess: it was found from 9 terms, and checked on
            the next 191; no other automaton of at most 3 states gives the first 9 terms
            3-automatic sequence with 3 states: 1, 2, 0, 2, 1, 0, 0, 0, ...
            sage: AutomaticSequence.guess(lambda n: n.popcount().is_prime())
            Traceback (most recent call last):
            ...
            ValueError: the automaton that gives the first 262144 terms is wrong at n = 33554431:
            the terms are too few, or the sequence is not 2-automatic

        Here the terms are given as text, and start at `a(1)`. The first call uses the wrong base::

            sage: line = ', '.join(str(n.valuation(3) % 2) for n in srange(1, 100))
            sage: AutomaticSequence.guess(line, offset=1)
            Traceback (most recent call last):
            ...
            ValueError: ... not 2-automatic; the terms do fit base 3, so pass k=3
            sage: AutomaticSequence.guess(line, k=3, offset=1)
            doctest:...: UserWarning: this is a guess: ...; no term was given at n = 0, so nothing
            checks the value there; a(0) = 0 is arbitrary, since another value gives as few states
            3-automatic sequence with 3 states: 0, 0, 0, 1, 0, 0, 1, 0, ...

        TESTS::

            sage: AutomaticSequence.guess([0, 1, 1, 0, 1, 0, 0, 1])
            Traceback (most recent call last):
            ...
            ValueError: 8 terms are too few to make a guess and to check it;
            base 2 needs at least 32
        """
        dfao, evidence = guessing.guess(terms, as_base(k), coding, length, offset)
        sequence = AutomaticSequence(dfao)
        warn(f"this is a guess: {evidence}")
        return sequence

    @property
    def _form(self) -> Form:  # type: ignore[override]
        return self._engines.table.form

    @property
    def _constant(self) -> int:  # type: ignore[override]
        return self._engines.table.constant

    def _least_form(self, most: int) -> tuple[Form, int] | None:
        table = self._engines.table_within(most)
        return None if table is None else (table.form, table.constant)

    def _data(self) -> dict[str, Any]:
        k, transitions, outputs = self._dfao()
        order = order_of(self._engines.given.field)
        texts = [tuple(map(str, x.list() if order > 2 else [x])) for x in self._dfao().values()]
        values = tuple(texts[label] for label in labels(outputs))
        return {"k": k, "transitions": transitions, "order": order, "values": values}

    @classmethod
    def _from_data(cls, fields: Fields) -> AutomaticSequence:
        k, rows = fields.integer("k", least=2), fields.items("transitions")
        shaped = (fields.items("transitions", k, row) for row in rows)
        transitions = tuple(fields.integers("transitions", 0, len(rows), row) for row in shaped)
        if not rows or transitions[0][0]:
            raise fields.error("transitions", "lead from the state 0 to itself on the digit 0")
        field = field_of_order(fields.integer("order", least=1))
        degree, numbers, outputs = field.degree(), {}, []
        for value in fields.items("values", len(rows)):
            texts = tuple(fields.items("values", degree, value))
            if not all(isinstance(text, str) for text in texts) or texts not in numbers:
                numbers[texts] = field([QQ(fields.rational("values", text)) for text in texts])
            outputs.append(numbers[texts])
        return cls(DFAO(k, transitions, tuple(outputs)))

    def _repr_(self) -> str:
        size = len(self._dfao().outputs)
        states = f"{size} state{'' if size == 1 else 's'}"
        return f"{self._k}-automatic sequence with {states}: {self._first_terms()}"

    def as_pattern_sequence(self) -> PatternSequence:
        r"""
        Return the :class:`PatternSequence` with the same terms.

        If there is no such pattern sequence, a ``ValueError`` gives the reason. The reason may
        refer to the following criterion.

        ALGORITHM:

        Let `s` be a sequence of signs in base `k`, with `s(0) = 1`. For each digit `i`, form the
        sequence of ratios `n \mapsto s(kn + i)/s(n)`. Then `s` is a pattern sequence exactly if
        each of these `k` sequences is periodic, with a power of `k` as a period. This criterion
        comes from Lemma 2.6 of Konieczny [Kon2021]_, and is decided on the automaton.

        EXAMPLES::

            sage: from sage_patseq import AutomaticSequence, automatic_sequences
            sage: coding = {'a': 1, 'b': 1, 'c': -1, 'd': -1}
            sage: s = AutomaticSequence.from_morphism('a->ab, b->ac, c->db, d->dc', coding)
            sage: s.as_pattern_sequence()
            Pattern sequence {11} in base 2: 1, 1, 1, -1, 1, 1, -1, 1, ...
            sage: automatic_sequences.PeriodDoubling().as_pattern_sequence()
            Traceback (most recent call last):
            ...
            ValueError: not a pattern sequence: for some digit i, no power of 2 is a period of the
            ratio s(2n + i)/s(n)
        """
        return PatternSequence(self, self._k)
