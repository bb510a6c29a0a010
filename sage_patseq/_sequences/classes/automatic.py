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
    return dfao.with_outputs(common_values(dfao.outputs)).minimal()


@with_signature
class AutomaticSequence(DigitalSequence, SageObject):
    r"""
    A `k`-automatic sequence with values in ``QQ`` or in a cyclotomic field.

    Make one with :meth:`from_morphism`, :meth:`from_automaton`, :meth:`from_walnut` or
    :meth:`guess`, or take one from :data:`automatic_sequences`. It is immutable and hashable, and
    equals any sequence with the same base and terms. If those are the terms of a pattern sequence,
    it answers the questions about patterns too.

    INPUT:

    - ``sequence`` -- a pattern sequence to convert, or a morphic one that is shown to be automatic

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
                f"cannot convert {quote(sequence)}; use AutomaticSequence.from_morphism, "
                "from_automaton, from_walnut or guess"
            )
        self._engines, self._k = Engines(AutomatonEngine(_with_exact_outputs(sequence))), sequence.k

    @staticmethod
    def from_morphism(morphism: Any, coding: Any = None, start: Any = None) -> AutomaticSequence:
        r"""
        Return a fixed point of a uniform morphism, with its letters replaced by numbers.

        INPUT:

        - ``morphism`` -- a uniform ``WordMorphism``, a string or dictionary that defines one, or
          the ``Path`` of a Walnut morphism file; :doc:`/formats` has the notations. It may also be
          an infinite word of Sage that knows its morphism. For images of other lengths, use
          :class:`MorphicSequence`.
        - ``coding`` -- an exact value for each letter, as a dictionary, a function, text such as
          ``'a->1, b->-1'``, or a list whose entry `j` is for the letter `j`; by default the letters
          must be numbers, or spell them
        - ``start`` -- the first letter of the fixed point (default: the first one written
          whose fixed point uses every letter, or the only one that starts a fixed point; in a
          file, 0 comes before those, as in Walnut). If it begins only its image under a power of
          the morphism, that power is taken. If its iterates tend to a word that begins with another
          letter, that word is taken, with a warning.

        The letter ``'0'`` and the number 0 are one letter. A function gets each letter as it was
        given. If that is a string of digits and the function does not treat it as one, it is called
        again with the integer; if it takes both, and their values differ, it is refused.

        Correlations are those of the values as they are. A word in 0 and 1 of positive density is
        always correlated, so code it with 1 and -1, or take its :meth:`centered` form.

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
        Return the sequence that a deterministic Sage machine computes from the digits of `n`.

        INPUT:

        - ``automaton`` -- an ``Automaton``, which gives 1 where it accepts and 0 elsewhere, or a
          ``Transducer`` whose only output is one final letter, as :meth:`automaton` returns
        - ``k`` -- the base (default: one more than the largest input letter)
        - ``order`` -- which digit it reads first: ``'msd'`` (default), or ``'lsd'`` as in
          ``n.digits(k)``
        - ``outputs`` -- the value of each state label instead, given like a coding in
          :meth:`from_morphism`
        - ``leading_zeros`` -- if ``True`` (default), a machine whose value depends on leading zeros
          is refused; if ``False``, it is run on the expansions that have none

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
            '011'; pass leading_zeros=False to use the expansions that have none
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
                "pass leading_zeros=False to use the expansions that have none"
            )
        return AutomaticSequence(dfao)

    @staticmethod
    def from_walnut(path: FilePath, coding: Any = None, missing: Any = None) -> AutomaticSequence:
        r"""
        Return the sequence of a Walnut word automaton or acceptor in ``msd_k`` or ``lsd_k``.

        A file that does not define one sequence beyond doubt is refused, with its line and the
        cause; see :doc:`/formats`. :meth:`MorphicSequence.from_walnut` reads other numerations.

        INPUT:

        - ``path`` -- the file
        - ``coding`` -- new values for the outputs, as in :meth:`from_morphism`
        - ``missing`` -- the output, before the coding, where the file has no transition. It is 0
          for an acceptor, which ``def`` and ``reg`` write without its dead state. By default such
          a file is refused.

        Walnut's words mostly have the values 0 and 1, and correlations are those of the values as
        they are: its Rudin-Shapiro word is correlated until it is coded with 1 and -1, or
        :meth:`centered`. A word of density 0, such as the powers of 2, is noncorrelated.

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

        The odd numbers, as Walnut's ``def`` writes them::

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
        Return a smallest automaton that gives some terms. This is a guess, not a proof.

        A warning says how many terms it was found from, and how many more it predicts. A
        ``ValueError`` says that the terms are too few, that no automaton gives them, or that too
        many do. It names a base up to 10 in which the terms do fit, if it finds one.

        INPUT:

        - ``terms`` -- a list, a Sage word, an iterator or text such as ``'1, 1, 0, 1'``, which
          starts with the term at ``offset``; a function of `n \geq 0`; or a dictionary or the
          ``Path`` of an OEIS b-file, whose indices are kept, so that the automaton supplies the
          terms before the offset and in the gaps
        - ``k`` -- the base (default: 2)
        - ``coding`` -- values for the terms, as in :meth:`from_morphism`
        - ``length`` -- use only the terms before this index (default: all; of a function or an
          endless word `2^{14}`, and up to `2^{18}` if those fail)
        - ``offset`` -- the index of the first term of a list, or at which a function or a
          dictionary starts to be read (default: 0)

        ALGORITHM:

        From up to some thousands of terms, the smallest automata are listed by backtracking, in
        both orders of digits. One is taken only if few others that are nearly as small give another
        sequence. From more terms, or if that search grows long, two prefixes of an expansion are
        one state unless the first half of the terms tells them apart, and the second half checks.

        If `a(0)` is not given, it gets the value for which the automaton has the fewest states. The
        warning says so, or calls the value arbitrary if another gives as few states.

        Unless ``length`` is given, a function is then called at scattered indices up to about
        `2^{40}`, for at most a few seconds, or until it raises an error.

        EXAMPLES::

            sage: from sage_patseq import AutomaticSequence
            sage: AutomaticSequence.guess(lambda n: binomial(2*n, n) % 3, k=3, length=200)
            doctest:...: UserWarning: this is a guess: it was found from 9 terms, and checked on
            the next 191; no other automaton of at most 3 states gives the former
            3-automatic sequence with 3 states: 1, 2, 0, 2, 1, 0, 0, 0, ...
            sage: AutomaticSequence.guess(lambda n: n.popcount().is_prime())
            Traceback (most recent call last):
            ...
            ValueError: the automaton that gives the first 262144 terms is wrong at n = 33554431:
            the terms are too few, or the sequence is not 2-automatic

        A line of terms from `a(1)` on, first in the wrong base::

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
            ValueError: 8 terms are too few to guess from and to check on; base 2 takes at least 32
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

    def _key(self, most: int) -> tuple[Form, int] | None:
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

        A ``ValueError`` says why if there is none.

        ALGORITHM:

        The kernel criterion, Lemma 2.6 of the paper.

        EXAMPLES::

            sage: from sage_patseq import AutomaticSequence, automatic_sequences
            sage: coding = {'a': 1, 'b': 1, 'c': -1, 'd': -1}
            sage: s = AutomaticSequence.from_morphism('a->ab, b->ac, c->db, d->dc', coding)
            sage: s.as_pattern_sequence()
            Pattern sequence {11} in base 2: 1, 1, 1, -1, 1, 1, -1, 1, ...
            sage: automatic_sequences.PeriodDoubling().as_pattern_sequence()
            Traceback (most recent call last):
            ...
            ValueError: not a pattern sequence: some s(2n + i)/s(n) has no period that is a
            power of 2
        """
        return PatternSequence(self, self._k)
