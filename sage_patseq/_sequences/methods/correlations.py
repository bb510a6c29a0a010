"""The methods that give means and correlation coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from operator import methodcaller
from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector

from sage_patseq._checks import as_integer, has_base, quote
from sage_patseq._correlation.function import Correlation
from sage_patseq._correlation.representation import unreduced
from sage_patseq._engines.choice import PERIOD, Work, ask
from sage_patseq._numbers.answers import returns_answers
from sage_patseq._sage import regular_sequence_ring
from sage_patseq._sequences.arguments import as_precision, parties, sequence_length
from sage_patseq._sequences.interface import AnySequence, SequenceInBase
from sage_patseq._sequences.wrapping import as_regular_sequence


def _gamma(engines: Sequence[Any], logarithmic: bool) -> Correlation:
    """Return the correlation of one engine with itself, or with a second of its kind."""
    if len(engines) == 1:
        return engines[0].autocorrelation(bool(logarithmic))
    return engines[0].cross_correlation(engines[1], bool(logarithmic))


@returns_answers
def mean(self: AnySequence, logarithmic: bool = False, prec: Any = 53) -> Any:
    r"""
    Return the mean of the terms, exactly.

    INPUT:

    - ``logarithmic`` -- boolean (default: ``False``); whether to weigh the term `n` by
      `1/(n+1)`. The logarithmic mean always exists, and equals the ordinary one if that does.
    - ``prec`` -- the precision in bits if the result is a ball (default: 53)

    OUTPUT:

    An element of ``QQ`` or of the cyclotomic field of the values; for a morphic sequence, of a
    number field that also holds the growth of the morphism. A logarithmic mean that is not shown to
    be algebraic comes as a rigorous ball; :ref:`automatic` says what is decided.
    If there is no ordinary mean, a :class:`NoLimitError` is raised.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, automatic_sequences
        sage: automatic_sequences.PeriodDoubling().mean()
        1/3

    The frequency of a letter of the Tribonacci word is a cubic number::

        sage: from sage_patseq import MorphicSequence
        sage: mean = MorphicSequence('a->ab, b->ac, c->a', dict(a=1, b=0, c=0)).mean(); mean
        theta^2 - theta - 1
        sage: AA(mean), mean.parent().gen().minpoly()
        (0.5436890126920763?, x^3 - x^2 - x - 1)

    The indicator of the leading digit 1, in bases 3 and 4::

        sage: coding = {'s': 0, 'a': 1, 'b': 0}
        sage: s = AutomaticSequence.from_morphism('s->sab, a->aaa, b->bbb', coding)
        sage: s.mean(logarithmic=True).overlaps(RBF(2).log() / RBF(3).log())
        True
        sage: s = AutomaticSequence.from_morphism('s->sabb, a->aaaa, b->bbbb', coding)
        sage: s.mean(logarithmic=True)
        1/2

    In base 4 again, the `n` that lie between `4/3` and `8/3` times a power of 4::

        sage: images = 's->spqo, p->opii, q->iiqo, i->iiii, o->oooo'
        sage: s = AutomaticSequence.from_morphism(images, dict(s=0, p=0, q=0, i=1, o=0), 's')
        sage: s.mean(logarithmic=True)
        1/2
    """
    bits = as_precision(prec)
    work = PERIOD.for_mean(logarithmic)
    return ask(lambda engine: engine.mean(bool(logarithmic), bits), work, self._engines)


@returns_answers
def correlation(
    self: AnySequence, m: Any, other: Any = None, logarithmic: bool = False, prec: Any = 53
) -> Any:
    r"""
    Return `\gamma(m)`, the mean of `a(n) \overline{b(n+m)}`, exactly.

    INPUT:

    - ``m`` -- an integer, of either sign
    - ``other`` -- the sequence `b`, in the same base or numeration (default: this sequence)
    - ``logarithmic``, ``prec`` -- as for :meth:`mean`; they change nothing for pattern
      sequences, whose correlations always exist

    ALGORITHM:

    One linear step for each digit of `m`, from the recurrence of Lemma 3.3 of the paper. For
    automatic sequences it acts on the pairs of states that occur; see :ref:`automatic`. For morphic
    sequences it acts on the overlaps of supertiles; see :ref:`morphic`.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, automatic_sequences
        sage: a = PatternSequence('110')
        sage: a.correlation(2), a.correlation(-2)
        (3/8, 3/8)
        sage: a.correlation(10^18 + 9)
        2879381039/4611686018427387904
        sage: b = a.kernel()[1]
        sage: a.correlation(1, b), a.correlation(-1, b)
        (1/2, 1/4)
        sage: automatic_sequences.ThueMorse(k=3, order=3).correlation(1)
        -6/13*zeta3 - 8/13

    Morphic sequences::

        sage: from sage_patseq import MorphicSequence, morphic_sequences
        sage: MorphicSequence('a->abbb, b->a', dict(a=1, b=-1)).correlation(1)
        2/9*sqrt13 - 5/9
        sage: f = morphic_sequences.Fibonacci()
        sage: f.correlation(10^100).n()
        0.390163523015476
        sage: f.correlation(3, morphic_sequences.FibonacciThueMorse())
        0

    TESTS::

        sage: a.correlation(1, PatternSequence('1', k=3))
        Traceback (most recent call last):
        ...
        ValueError: cannot combine a sequence in base 2 with one in base 3
    """
    shift, bits = as_integer(m, "the shift"), as_precision(prec)
    both = parties(self, other)[:: -1 if shift < 0 else 1]
    work = Work.of_shift(abs(shift), self._given.k).for_mean(logarithmic)
    read = methodcaller("conjugate_at" if shift < 0 else "value_at", abs(shift), bits)
    return ask(lambda *pair: read(_gamma(pair, logarithmic)), work, *both)


@returns_answers
def correlations(
    self: AnySequence, N: Any, other: Any = None, logarithmic: bool = False
) -> list[Any]:
    r"""
    Return the list `\gamma(0), \ldots, \gamma(N-1)`.

    INPUT:

    - ``N`` -- a nonnegative integer
    - ``other``, ``logarithmic`` -- as for :meth:`correlation`

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: PatternSequence('12, 2', k=3).correlations(7)
        [1, 1/9, -5/27, -1/27, 25/81, 17/81, -11/81]
        sage: from sage_patseq import morphic_sequences
        sage: morphic_sequences.FibonacciThueMorse().correlations(5)
        [1, 2/5*sqrt5 - 1, 2/5*sqrt5 - 1, 2/5*sqrt5 - 1, -4*sqrt5 + 9]
    """
    stop = sequence_length(N)
    both = parties(self, other)
    work = Work(stop, stop).for_mean(logarithmic)
    return ask(lambda *pair: _gamma(pair, logarithmic).values(stop), work, *both)


@returns_answers
def correlation_representation(
    self: SequenceInBase, minimal: bool = True, other: Any = None, logarithmic: bool = False
) -> tuple[Any, list[Any], Any]:
    r"""
    Return a linear representation of `\gamma` (Theorem 3.5 of the paper).

    INPUT:

    - ``minimal`` -- boolean (default: ``True``); whether to reduce it to the least dimension.
      Otherwise it has dimension `2 k^{2\ell - 2}` for a pattern sequence.
    - ``other``, ``logarithmic`` -- as for :meth:`correlation`

    OUTPUT:

    Immutable ``(left, mu, right)`` with `\gamma(m)` equal to
    ``left * mu[d_0] * mu[d_1] * ... * right``, where ``d_0`` is the least significant digit
    of `m`, and with ``mu[0] * right == right``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: left, mu, right = PatternSequence('1').correlation_representation()
        sage: left, right
        ((1, 0), (1, -1/3))
        sage: mu
        [
        [   1    0]  [  0   1]
        [-1/2 -1/2], [1/2 1/2]
        ]
        sage: left * prod(mu[d] for d in 11.digits(2)) * right
        -1/6
        sage: len(PatternSequence('110').correlation_representation(minimal=False)[0])
        32
    """
    both, logarithmic = parties(self, other), bool(logarithmic)
    if other is not None and not has_base(other):
        raise TypeError(f"other must be a pattern or automatic sequence, not {quote(other)}")
    if not minimal:
        left, mu, right = ask(lambda *pair: unreduced(_gamma(pair, logarithmic)), None, *both)
    elif len(both) == 1 and self._engines.has_patterns and self.is_noncorrelated():
        field = self._engines.given.field
        left, right = vector(field, [1]), vector(field, [1])
        mu = [matrix(field, [[int(digit == 0)]]) for digit in range(self._k)]
    else:
        work = self._engines.matrix_work
        left, mu, right = ask(lambda x, y=None: x.representation(y, logarithmic), work, *both)
    for part in (left, *mu, right):
        part.set_immutable()
    return left, mu, right


def correlation_sequence(self: SequenceInBase, other: Any = None, logarithmic: bool = False) -> Any:
    r"""
    Return `\gamma` as a Sage ``RegularSequence`` of minimal dimension.

    INPUT:

    - ``other``, ``logarithmic`` -- as for :meth:`correlation`

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: gamma = PatternSequence('1').correlation_sequence(); gamma
        2-regular sequence 1, -1/3, -1/3, 1/3, -1/3, 0, 1/3, 0, -1/3, 1/6, ...
        sage: gamma.dimension(), gamma[2^100]
        (2, -1/3)
    """
    regular_sequence_ring()  # an old Sage is refused before the work
    return as_regular_sequence(*correlation_representation(self, True, other, logarithmic))
