"""
The public sequence that a form or an automaton stands for.

A method may return a sequence of another kind, whose class imports that method. So the method
cannot import the class, and looks it up by its public name when it is called. No other module below
the command line does so, and the test of the layers checks that.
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

_TERMS_SHOWN = 8


def public_class(name: str) -> Any:
    """Return a class of the package, which is loaded on first use."""
    return getattr(sage_patseq, name)


def automatic(dfao: DFAO) -> Any:
    """Return the ``AutomaticSequence`` of an automaton."""
    return public_class("AutomaticSequence")(dfao)


def morphic(substitution: Substitution) -> Any:
    """Return the ``MorphicSequence`` of a substitution."""
    return public_class("MorphicSequence")(substitution)


@lru_cache(maxsize=256)
def _group(k: int, length: int) -> Any:
    return public_class("PatternSequences")(k, length)


def of_form(form: Form, constant: int = 0, length: int = 0) -> Any:
    """Return zeta^constant times a form; at order 2, in a group of at least this length."""
    if form.order > 2:
        require_degree(form.order)
        return typecall(
            public_class("WeightedPatternSequence"), form, constant=constant % form.order
        )
    group = _group(form.k, max(length, form.length))
    sequence = typecall(group.element_class, form, parent=group)
    return public_class("NegatedPatternSequence")(sequence) if constant % 2 else sequence


def of_least_form(form: Form, constant: int = 0, length: int = 0) -> Any:
    """Return the same at the least order that holds it, as a result should be."""
    return of_form(*form.reduced(constant), length)


def of_dfao(dfao: DFAO) -> Any:
    """Return the sequence that an automaton computes, in the least field of its values."""
    values = common_values(dfao.values())
    least = in_least_field(values)
    if least[0].parent().degree() < values[0].parent().degree():
        values = least
    return automatic(dfao.with_values(values))


def of_engine(engine: TableEngine | AutomatonEngine) -> Any:
    """Return the sequence that is given by this engine."""
    if isinstance(engine, TableEngine):
        return of_form(engine.form, engine.constant)
    return automatic(engine.dfao)


def as_regular_sequence(left: Any, mu: list[Any], right: Any) -> Any:
    """Return Sage's object for a linear representation."""
    result = regular_sequence_ring()(Integer(len(mu)), left.base_ring())(mu, left, right)
    # Sage's own method raises an error. This one is made of builtins, so that it pickles.
    terms = ", ".join(latex(result[n]) for n in range(_TERMS_SHOWN))
    result._latex_ = partial(str, rf"\left({terms}, \ldots\right)")
    return result


def stored_form(fields: Fields, order: int = 2) -> Form:
    """Return the patterns that the fields of a pickle give."""
    k, words = fields.integer("k", least=2), fields.integers("words", least=1)
    if any(map(operator.ge, words, words[1:])):
        raise fields.error("words", "increase")
    if order == 2:
        return Form(k, words)
    fields.items("weights", len(words))
    return Form(k, words, order, fields.integers("weights", 1, order))
