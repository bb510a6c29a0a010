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
    The sequence `\zeta^{\sum_v w(v) \#(v, n)}` of weighted patterns, for `\zeta = e^{2\pi i/q}`.

    These are also known as generalised Rudin-Shapiro, digital or block-additive sequences. The
    terms lie in ``CyclotomicField(q)``. The sequence is immutable and hashable, and has the methods
    of a :class:`PatternSequence`, with :meth:`weights` for its patterns.

    INPUT:

    - ``weights`` -- a dictionary from patterns to integers, a list of such pairs, text such as
      ``'11:1, 12:2'``, or the ``Path`` of such text. Patterns are written as for
      :class:`PatternSequence`, and one that is given twice must have the same weight.
    - ``k`` -- the base (default: 2)
    - ``order`` -- the integer `q \geq 2` (default: ``k``). At order 2 the result is a
      :class:`PatternSequence` or its negative.
    - ``constant`` -- an integer to add to the exponent (default: 0), as in a kernel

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

    The order that is given stays, and a result has the least order that holds it::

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
        Return `q`, the order of the root of unity whose powers the weights count.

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
        Return the formula of the sequence.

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
    """Return a sequence with roots of another order, times the power ``constant`` of that root."""
    order, form = as_order(order), sequence._form
    if order % form.least_order() or sequence._constant * order % form.order:
        raise ValueError(f"the values of {quote(sequence)} are not roots of order {quote(order)}")
    return of_form(form.at_order(order), sequence._constant * order // form.order + constant)
