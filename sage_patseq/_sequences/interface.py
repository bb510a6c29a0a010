"""
What the methods may assume about the sequence that they are called on.

The public classes import the modules in ``methods``, so those modules cannot import the public
classes in turn. A method relies only on the two base classes that are defined here, from which the
public classes inherit.

These terms are used throughout ``_sequences``:

- A sequence *in a base* is a pattern sequence or an automatic sequence: an automaton computes its
  terms from the digits of the index in a base k. A ``MorphicSequence`` has no base.
- An *engine* is one internal description of a sequence, together with the algorithms that work on
  that description. There are three engines: the table of a pattern sequence, the automaton, and the
  substitution. The *given* engine is the engine that the sequence was constructed with. The other
  engines are derived from it on demand.
- A *form* is the canonical list of the patterns of a pattern sequence, with their weights modulo an
  *order* q. It stands for a sequence of powers of zeta = exp(2 pi i/q) whose first term is 1. To
  allow other first terms, the sequence is multiplied by zeta^c, and the exponent c is called the
  *constant*.
- A *label* is a small integer that stands for a value: it is an index into a list of values.
- An *answer* is an exact number as the package returns it to users. It is an element of a number
  field, but it compares and rounds as the complex number that it stands for. The function
  ``answer`` converts an exact number to an answer.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from sage_patseq._automata.dfao import DFAO
from sage_patseq._automata.substitution import Substitution
from sage_patseq._correlation.aperiodic import AperiodicCorrelations
from sage_patseq._engines.choice import Engines, ask
from sage_patseq._numbers.answers import answer
from sage_patseq._numbers.cyclotomic import as_array
from sage_patseq._patterns.forms import Form
from sage_patseq._storage import Stored


class AnySequence(Stored):
    """
    A sequence of exact numbers, with the engines that compute its terms and its properties.

    The annotations below declare the public methods that other methods call. Subclasses supply
    them.
    """

    _engines: Engines
    __call__: Callable[..., Any]
    __getitem__: Callable[..., Any]
    __contains__: Callable[..., bool]
    __mul__: Callable[..., Any]
    __neg__: Callable[..., Any]
    __pow__: Callable[..., Any]
    mean: Callable[..., Any]
    correlations: Callable[..., list[Any]]
    is_noncorrelated: Callable[..., Any]
    is_zero: Callable[..., bool]

    @property
    def _given(self) -> Any:
        """The engine that the sequence was constructed with. This engine computes the terms."""
        return self._engines.given

    def _substitution(self) -> Substitution:
        """Return a substitution that generates this sequence."""
        return self._engines.substitution.substitution

    def _alphabet(self) -> list[Any]:
        """Return the list of the distinct values that the sequence takes."""
        return ask(lambda engine: engine.alphabet(), None, self._engines)

    def _with_values(self, values: list[Any]) -> Any:
        """
        Return the sequence in which each value of this sequence is replaced by another value.

        The list ``values`` gives the replacements, in the order of
        ``self._substitution().values()``.
        """
        raise NotImplementedError

    def _termwise(self, operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
        """
        Return the sequence whose term n is ``operation(left(n), right(n))``.

        One of ``left`` and ``right`` is this sequence. The other is a sequence or a number.
        """
        raise NotImplementedError

    def _aperiodic(self, size: int) -> AperiodicCorrelations:
        """Return the aperiodic correlations of the first ``size`` terms, for ``size >= 1``."""
        return AperiodicCorrelations(self._given.values, self._given.labels(0, size))

    @cached_property
    def _answers(self) -> np.ndarray:
        """
        The values of the given engine, converted to answers and indexed by their labels.

        Converting each value once saves converting every term of a slice.
        """
        return as_array(answer(self._given.values.tolist()))

    def _term(self, n: int) -> Any:
        """Return the term with the index ``n``, converted to an answer."""
        return answer(self._given.term(n))

    def _terms(self, start: int, stop: int) -> list[Any]:
        """Return the terms with indices in the nonempty ``range(start, stop)``, as answers."""
        return self._answers[self._given.labels(start, stop)].tolist()


class SequenceInBase(AnySequence):
    """A sequence whose terms an automaton computes from the digits of the index in base ``_k``."""

    _k: int
    # The terms are zeta^_constant times the terms of _form. If the sequence cannot be written in
    # this way, reading either attribute raises a ValueError.
    _form: Form
    _constant: int

    def _dfao(self) -> DFAO:
        """Return the minimal automaton, with Sage numbers as outputs."""
        return self._engines.automaton.dfao

    def _least_form(self, most: int) -> tuple[Form, int] | None:
        """
        Return the form and the constant of the sequence, written at the least possible order.

        The result is ``None`` if the sequence has no form. The argument ``most`` bounds the work: a
        sequence that is stored as an automaton gives up, and returns ``None``, when it has found
        more than ``most`` patterns. A form that is known already is returned whatever its size.
        """
        raise NotImplementedError
