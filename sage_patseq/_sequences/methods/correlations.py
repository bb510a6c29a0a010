"""
The methods that give the mean, the correlations, and linear representations of the correlations.

The correlation gamma(m) of a sequence a at the shift m is the mean of a(n) conj(a(n + m)). The
cross-correlation with a second sequence b is the mean of a(n) conj(b(n + m)).
"""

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
from sage_patseq._sequences.arguments import as_precision, engines_of, sequence_length
from sage_patseq._sequences.interface import AnySequence, SequenceInBase
from sage_patseq._sequences.wrapping import as_regular_sequence


def _gamma(engines: Sequence[Any], logarithmic: bool) -> Correlation:
    """Return gamma: the autocorrelation of one engine, or the cross-correlation of two engines."""
    if len(engines) == 1:
        return engines[0].autocorrelation(bool(logarithmic))
    return engines[0].cross_correlation(engines[1], bool(logarithmic))


@returns_answers
def mean(self: AnySequence, logarithmic: bool = False, prec: Any = 53) -> Any:
    r"""
    Return the mean of the terms, which is the limit of the averages of the first `N` terms.

    If the averages do not converge, a :class:`NoLimitError` is raised.

    INPUT:

    - ``logarithmic`` -- boolean (default: ``False``); whether to return the logarithmic mean, in
      which the term with index `n` has the weight `1/(n+1)`. The logarithmic mean always exists. It
      equals the ordinary mean whenever the ordinary mean exists.
    - ``prec`` -- the precision in bits, in case the result is a ball (default: 53)

    OUTPUT:

    An exact number. For a pattern sequence or an automatic sequence, it lies in ``QQ`` or in the
    cyclotomic field of the values. For a morphic sequence, it lies in a number field that contains
    the values and the growth rate of the morphism.

    A logarithmic mean can be transcendental. Unless it is proved to be algebraic, it is returned as
    a ball, which is an interval that is certain to contain it. See :ref:`automatic` for the cases
    in which the result is exact.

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

    The integers whose leading digit is 1 have no density, but they have a logarithmic density. It
    is `\log 2/\log 3` in base 3, and exactly `1/2` in base 4::

        sage: coding = {'s': 0, 'a': 1, 'b': 0}
        sage: s = AutomaticSequence.from_morphism('s->sab, a->aaa, b->bbb', coding)
        sage: s.mean(logarithmic=True).overlaps(RBF(2).log() / RBF(3).log())
        True
        sage: s = AutomaticSequence.from_morphism('s->sabb, a->aaaa, b->bbbb', coding)
        sage: s.mean(logarithmic=True)
        1/2

    The integers that lie between `(4/3) 4^j` and `(8/3) 4^j` for some `j` also have the logarithmic
    density `1/2`. In base 4, we have `4/3 = 1.111\ldots` and `8/3 = 2.222\ldots`. So an automaton
    can recognise these integers by comparing their digits with a string of 1s and with a string of
    2s.

    The next morphism is such an automaton, and its letters are the states. The start is ``s``. The
    state is ``p`` as long as all the digits are 1s, and ``q`` as long as all the digits are 2s.
    Once the comparison is decided, the state is ``i`` for inside the bounds, or ``o`` for outside::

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
    Return the correlation `\gamma(m)` at the shift `m`, exactly.

    The correlation is the limit, as `N` tends to infinity, of the average of `a(n)
    \overline{b(n+m)}` over `n < N`. Here `a` is this sequence, and by default `b = a`. If the limit
    does not exist, a :class:`NoLimitError` is raised.

    INPUT:

    - ``m`` -- an integer, which may be negative or very large
    - ``other`` -- the sequence `b` (default: this sequence). Two pattern or automatic sequences
      must have the same base. If a sequence is morphic, the package looks for one morphism that
      generates both `a` and `b`, and raises an :class:`UndecidedError` if it finds none.
    - ``logarithmic``, ``prec`` -- as for :meth:`mean`. These arguments have no effect for pattern
      sequences, whose correlations always exist.

    ALGORITHM:

    In base `k`, a linear recurrence expresses the correlations at the shift `m` through the
    correlations at the shifts `\lfloor m/k \rfloor` and `\lfloor m/k \rfloor + 1`. So the
    computation takes one step for each digit of `m`.

    For a pattern sequence, the recurrence is Lemma 3.3 of Konieczny [Kon2021]_.

    For an automatic sequence, the digits of `n` and of `n + m` lead to two states of the automaton.
    The recurrence computes how often each pair of states occurs in this way; see :ref:`automatic`.

    A morphic sequence is a concatenation of supertiles, which are the blocks of terms that single
    letters produce when the morphism is applied `j` times. Lay the sequence above its shift by `m`.
    The recurrence counts which supertile lies above which, and at what offset. It starts with a
    large `j`, and lowers `j` until the supertiles are single terms; see :ref:`morphic`.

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

    The correlations of morphic sequences are exact too::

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
    # At a negative shift, exchange the two sequences and conjugate the correlation at -shift.
    both = engines_of(self, other)[:: -1 if shift < 0 else 1]
    work = Work.of_shift(abs(shift), self._given.k).for_mean(logarithmic)
    read = methodcaller("conjugate_at" if shift < 0 else "value_at", abs(shift), bits)
    return ask(lambda *pair: read(_gamma(pair, logarithmic)), work, *both)


@returns_answers
def correlations(
    self: AnySequence, N: Any, other: Any = None, logarithmic: bool = False
) -> list[Any]:
    r"""
    Return the list of the correlations `\gamma(0), \ldots, \gamma(N-1)`, exactly.

    The correlation `\gamma(m)` is the mean of `a(n) \overline{a(n+m)}` over all `n`, where `a` is
    this sequence. See :meth:`correlation`.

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
    both = engines_of(self, other)
    work = Work(stop, stop).for_mean(logarithmic)
    return ask(lambda *pair: _gamma(pair, logarithmic).values(stop), work, *both)


@returns_answers
def correlation_representation(
    self: SequenceInBase, minimal: bool = True, other: Any = None, logarithmic: bool = False
) -> tuple[Any, list[Any], Any]:
    r"""
    Return matrices that compute the correlation `\gamma(m)` from the digits of `m`.

    The correlation `\gamma(m)` is the mean of `a(n) \overline{a(n+m)}` over all `n`, where `a` is
    this sequence. If `k` is the base, then `\gamma` is a `k`-regular sequence (Theorem 3.5 of
    Konieczny [Kon2021]_), and this method returns a linear representation of it.

    INPUT:

    - ``minimal`` -- boolean (default: ``True``); whether to reduce the representation to the least
      possible dimension. Without the reduction, the dimension is `2 k^{2\ell - 2}` for a pattern
      sequence whose longest pattern has `\ell` digits.
    - ``other``, ``logarithmic`` -- as for :meth:`correlation`

    OUTPUT:

    A triple ``(left, mu, right)``, where ``left`` and ``right`` are immutable vectors, and ``mu``
    is a list with an immutable matrix for each digit. If ``d_0, d_1, ...`` are the digits of `m`,
    starting with the least significant, then `\gamma(m)` equals ``left * mu[d_0] * mu[d_1] * ... *
    right``. Leading zeros do not matter, since ``mu[0] * right == right``.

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
    both, logarithmic = engines_of(self, other), bool(logarithmic)
    if other is not None and not has_base(other):
        raise TypeError(f"other must be a pattern or automatic sequence, not {quote(other)}")
    if not minimal:
        left, mu, right = ask(lambda *pair: unreduced(_gamma(pair, logarithmic)), None, *both)
    elif len(both) == 1 and self._engines.has_patterns and self.is_noncorrelated():
        # Here gamma is 1 at the shift 0, and 0 at every other shift, so one dimension suffices.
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
    Return the correlations `\gamma(0), \gamma(1), \ldots` as a Sage ``RegularSequence``.

    The correlation `\gamma(m)` is the mean of `a(n) \overline{a(n+m)}` over all `n`, where `a` is
    this sequence. The linear representation of the result has the least possible dimension.

    INPUT:

    - ``other``, ``logarithmic`` -- as for :meth:`correlation`

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: gamma = PatternSequence('1').correlation_sequence(); gamma
        2-regular sequence 1, -1/3, -1/3, 1/3, -1/3, 0, 1/3, 0, -1/3, 1/6, ...
        sage: gamma.dimension(), gamma[2^100]
        (2, -1/3)
    """
    # If this version of Sage has no regular sequences, raise the error before the long computation.
    regular_sequence_ring()
    return as_regular_sequence(*correlation_representation(self, True, other, logarithmic))
