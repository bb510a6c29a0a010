"""Pattern sequences with values in the roots of unity of any order."""

from __future__ import annotations

from typing import Any

from sage.misc.classcall_metaclass import ClasscallMetaclass
from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from sage_patseq._checks import as_base, as_integer, as_order, check_same_base, has_base, quote
from sage_patseq._numbers.roots_of_unity import require_degree
from sage_patseq._patterns.forms import Form
from sage_patseq._patterns.weights import parse_weights
from sage_patseq._sequences.classes.signatures import with_signature
from sage_patseq._sequences.classes.tabulated import TabulatedSequence
from sage_patseq._sequences.wrapping import of_form, stored_form
from sage_patseq._storage import Fields
from sage_patseq._usage import with_usage


@with_signature
class WeightedPatternSequence(TabulatedSequence, SageObject, metaclass=ClasscallMetaclass):
    r"""
    A sequence of roots of unity, whose exponents count patterns of digits with weights.

    Each pattern `v` has an integer weight `w(v)`. Let `\#(v, n)` be the number of occurrences of
    `v` in the expansion of `n` in base `k`, counted as in :func:`pattern_count`. The term with
    index `n` is `\zeta^{\sum_v w(v) \#(v, n)}`, where `\zeta = e^{2\pi i/q}`. The integer `q` is
    called the order of the sequence.

    These sequences are also known as generalised Rudin-Shapiro, digital or block-additive
    sequences. The terms lie in ``CyclotomicField(q)``. The sequence is immutable and hashable. It
    has the methods of a :class:`PatternSequence`, except that its patterns are returned by
    :meth:`weights`.

    INPUT:

    - ``weights`` -- a dictionary from patterns to integers; a list of pairs of a pattern and an
      integer; text such as ``'11:1, 12:2'``; or the ``Path`` of a file with such text. Patterns are
      written as for :class:`PatternSequence`. A pattern that is given twice must have the same
      weight both times.
    - ``k`` -- the base (default: 2)
    - ``order`` -- the integer `q \geq 2` (default: ``k``). If it is 2, the result is a
      :class:`PatternSequence` or a :class:`NegatedPatternSequence`.
    - ``constant`` -- an integer `c` (default: 0). Every term is multiplied by `\zeta^c`. Such
      multiples occur among the subsequences that :meth:`kernel` returns.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, WeightedPatternSequence
        sage: w = WeightedPatternSequence('11:1, 12:2, 21:2, 22:1', k=3, order=3); w
        Weighted pattern sequence {11:1, 12:2, 21:2, 22:1} in base 3, of order 3:
        1, 1, 1, 1, zeta3, -zeta3 - 1, 1, -zeta3 - 1, ...
        sage: w == WeightedPatternSequence({(i, j): i*j for i in range(3) for j in range(3)}, 3)
        True
        sage: w.is_noncorrelated(), (w^2).weights()['12']
        (True, 1)
        sage: WeightedPatternSequence({'1': 1}, k=2, order=3).correlation(1)
        -3/7*zeta3 - 2/7

    The constructor keeps the order that you give. A product, a quotient or a power of pattern
    sequences gets the least order `q \geq 2` for which all its values are `q`-th roots of unity::

        sage: t = WeightedPatternSequence('1:1', order=4)
        sage: t^2
        Pattern sequence {1} in base 2: 1, -1, -1, 1, -1, 1, 1, -1, ...
        sage: (t * WeightedPatternSequence('10:1', order=3)).order()
        12

    TESTS::

        sage: TestSuite(w).run()
        sage: WeightedPatternSequence('1*:1, 11:2', order=3)
        Traceback (most recent call last):
        ...
        ValueError: the pattern '11' is given twice, with the weights 1 and 2
        sage: WeightedPatternSequence({'11': 1/2}, order=3)
        Traceback (most recent call last):
        ...
        TypeError: the weight of '11' must be an integer, not 1/2
    """

    _kind, _version = "WeightedPatternSequence", 2

    @staticmethod
    @with_usage
    def __classcall_private__(
        cls: Any, weights: Any, k: Any = 2, order: Any = None, constant: Any = 0
    ) -> Any:
        k, constant = as_base(k), as_integer(constant, "the constant")
        if has_base(weights) and weights._engines.has_patterns:
            check_same_base(weights._k, k)
            return _at_order(weights, weights._form.order if order is None else order, constant)
        order = k if order is None else as_order(order)
        require_degree(order)
        return of_form(Form.from_patterns(k, parse_weights(weights, k, order), order), constant)

    def __init__(self, weights: Any, k: Any = 2, order: Any = None, constant: Any = 0) -> None:
        self._form, self._k, self._constant = weights, weights.k, constant

    def order(self) -> Any:
        r"""
        Return the order `q`, which is the modulus of the weights.

        The terms of the sequence are powers of `e^{2\pi i/q}`.

        EXAMPLES::

            sage: from sage_patseq import WeightedPatternSequence
            sage: WeightedPatternSequence('1:2', order=6).order()
            6
        """
        return Integer(self._form.order)

    def __invert__(self) -> Any:
        return self.conjugate()

    def _data(self) -> dict[str, Any]:
        return {**self._form._asdict(), "constant": self._constant}

    @classmethod
    def _from_data(cls, fields: Fields) -> WeightedPatternSequence:
        order = fields.integer("order", least=3)
        return of_form(stored_form(fields, order), fields.integer("constant", 0, order))

    def _repr_(self) -> str:
        constant = f", with constant {self._constant}" if self._constant else ""
        remark = f", of order {self._form.order}{constant}"
        return self._described("Weighted pattern sequence", "{}:{}", remark)

    def _latex_(self) -> str:
        r"""
        Return the formula of the sequence in LaTeX.

        EXAMPLES::

            sage: from sage_patseq import WeightedPatternSequence
            sage: latex(WeightedPatternSequence('1:1, 12:2', k=3))
            \zeta_{3}^{1 \#_{3}(\mathtt{1}, n) + 2 \#_{3}(\mathtt{12}, n)}
        """
        layout = r"{1} \#_{{" + str(self._k) + r"}}(\mathtt{{{0}}}, n)"
        shown, count = self._typeset_patterns(layout, r"\cdots", " + ", 9)
        exponent = " + ".join(filter(None, [str(self._constant or ""), shown])) or 0
        return rf"\zeta_{{{self._form.order}}}^{{{exponent}}}{count}"


def _at_order(sequence: Any, order: Any, constant: int) -> Any:
    """
    Return ``sequence`` times zeta^constant, written in powers of zeta = exp(2 pi i/order).

    A ``ValueError`` is raised if some value of ``sequence`` is not a power of zeta.
    """
    order, form = as_order(order), sequence._form
    if order % form.least_order() or sequence._constant * order % form.order:
        raise ValueError(
            f"the order {quote(order)} is impossible for {quote(sequence)}, since not all of its "
            f"values x satisfy x^{quote(order)} = 1"
        )
    return of_form(form.at_order(order), sequence._constant * order // form.order + constant)
