"""
What the methods may assume about the sequence that they are called on.

The classes that users hold bind the methods, and so must import them. The methods therefore know a
sequence only by the two classes here, from which the others inherit.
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
    """A sequence of exact numbers, and the engines that answer the questions about it."""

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
        """The engine that the sequence was made with, which computes its terms."""
        return self._engines.given

    def _substitution(self) -> Substitution:
        """Return a substitution that has these terms."""
        return self._engines.substitution.substitution

    def _alphabet(self) -> list[Any]:
        """Return the distinct terms."""
        return ask(lambda engine: engine.alphabet(), None, self._engines)

    def _with_values(self, values: list[Any]) -> Any:
        """Return the sequence that has ``values`` in place of the values of its substitution."""
        raise NotImplementedError

    def _termwise(self, operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
        """Return ``operation`` applied term by term; ``left`` or ``right`` is this sequence."""
        raise NotImplementedError

    def _aperiodic(self, size: int) -> AperiodicCorrelations:
        """Return the correlations of the first ``size`` terms, of which there is at least one."""
        return AperiodicCorrelations(self._given.values, self._given.labels(0, size))

    @cached_property
    def _answers(self) -> np.ndarray:
        """The values of the given engine as users get them, so that no slice need be converted."""
        return as_array(answer(self._given.values.tolist()))

    def _term(self, n: int) -> Any:
        """Return one term, as users get it."""
        return answer(self._given.term(n))

    def _terms(self, start: int, stop: int) -> list[Any]:
        """Return the terms on a nonempty range, as users get them."""
        return self._answers[self._given.labels(start, stop)].tolist()


class SequenceInBase(AnySequence):
    """A sequence whose terms an automaton computes from the digits of their index."""

    _k: int
    # A sequence that has no patterns raises a ValueError when either of these two is read.
    _form: Form
    _constant: int

    def _dfao(self) -> DFAO:
        """Return the minimal automaton, with Sage numbers as outputs."""
        return self._engines.automaton.dfao

    def _key(self, most: int) -> tuple[Form, int] | None:
        """Return the form and the constant at the least order; ``None`` may mean too many words."""
        raise NotImplementedError
