"""
Wrapping an internal description of a sequence in an object of the right public class.

The description may be an automaton, a substitution, or a form, which is the canonical list of the
patterns of a pattern sequence. The docstring of ``interface`` defines these terms.

A method often has to construct a sequence, but it cannot import the class of that sequence, because
the class imports the method. So the functions here look the class up by its public name in
``sage_patseq``, at the time of the call. This is the only module of ``_sequences`` that makes such
lookups, as ``tests/test_package.py`` checks.
"""

import operator
from functools import lru_cache, partial
from typing import Any

from sage.misc.classcall_metaclass import typecall
from sage.misc.latex import latex
from sage.rings.integer import Integer

import sage_patseq
from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.substitution import Substitution
from sage_patseq._engines.automaton import AutomatonEngine
from sage_patseq._engines.table import TableEngine
from sage_patseq._numbers.roots_of_unity import require_degree
from sage_patseq._numbers.values import common_values, in_least_field
from sage_patseq._patterns.forms import Form
from sage_patseq._sage import regular_sequence_ring
from sage_patseq._storage import Fields

_TERMS_SHOWN = 8  # the number of terms in the LaTeX of a regular sequence


def public_class(name: str) -> Any:
    """Return the public class with this name. Its module is imported on first use."""
    return getattr(sage_patseq, name)


def automatic(dfao: DFAO) -> Any:
    """Return the ``AutomaticSequence`` of an automaton."""
    return public_class("AutomaticSequence")(dfao)


def morphic(substitution: Substitution) -> Any:
    """Return the ``MorphicSequence`` of a substitution."""
    return public_class("MorphicSequence")(substitution)


@lru_cache(maxsize=256)
def _group(k: int, length: int) -> Any:
    """Return the group ``PatternSequences(k, length)``, from a cache."""
    return public_class("PatternSequences")(k, length)


def of_form(form: Form, constant: int = 0, length: int = 0) -> Any:
    """
    Return the sequence of ``form`` multiplied by zeta^constant, for zeta = exp(2 pi i/form.order).

    If the order is above 2, the result is a ``WeightedPatternSequence``. At order 2 it is a
    ``PatternSequence`` or a ``NegatedPatternSequence``.

    A ``PatternSequence`` is a Sage element, so it needs a parent, and a product of two elements of
    one group should stay in that group. The argument ``length`` serves only this purpose. The
    parent is ``PatternSequences(k, length)``, or a larger group if ``form`` has longer patterns.
    """
    if form.order > 2:
        require_degree(form.order)
        return typecall(
            public_class("WeightedPatternSequence"), form, constant=constant % form.order
        )
    group = _group(form.k, max(length, form.length))
    sequence = typecall(group.element_class, form, parent=group)
    return public_class("NegatedPatternSequence")(sequence) if constant % 2 else sequence


def of_least_form(form: Form, constant: int = 0, length: int = 0) -> Any:
    """
    Return the same sequence as :func:`of_form`, but written at the least possible order.

    For example, a sequence of order 4 whose values are only 1 and -1 gets the order 2. Methods
    return the sequences that they compute in this way.
    """
    return of_form(*form.reduced(constant), length)


def of_dfao(dfao: DFAO) -> Any:
    """Return the sequence that an automaton computes, with its values in their smallest field."""
    values = common_values(dfao.values())
    least = in_least_field(values)
    if least[0].parent().degree() < values[0].parent().degree():
        values = least
    return automatic(dfao.with_values(values))


def of_engine(engine: TableEngine | AutomatonEngine) -> Any:
    """Return the pattern sequence of a table engine, or the sequence of an automaton engine."""
    if isinstance(engine, TableEngine):
        return of_form(engine.form, engine.constant)
    return automatic(engine.dfao)


def as_regular_sequence(left: Any, mu: list[Any], right: Any) -> Any:
    """Return the Sage ``RegularSequence`` with the linear representation ``left, mu, right``."""
    result = regular_sequence_ring()(Integer(len(mu)), left.base_ring())(mu, left, right)
    # Sage's own _latex_ method for a regular sequence raises an error, so we replace it. The
    # replacement is built from partial and str, because a lambda could not be pickled.
    terms = ", ".join(latex(result[n]) for n in range(_TERMS_SHOWN))
    result._latex_ = partial(str, rf"\left({terms}, \ldots\right)")
    return result


def stored_form(fields: Fields, order: int = 2) -> Form:
    """Return the form that the fields of a pickle describe, after checking those fields."""
    k, words = fields.integer("k", least=2), fields.integers("words", least=1)
    if any(map(operator.ge, words, words[1:])):
        raise fields.error("words", "increase")
    if order == 2:
        return Form(k, words)
    fields.items("weights", len(words))
    return Form(k, words, order, fields.integers("weights", 1, order))
