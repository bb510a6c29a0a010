"""Sage's transducer, with a picture that shows what it reads and writes."""

from typing import Any

from sage.combinat.finite_state_machine import Transducer

from sage_patseq._pictures.graphs import StateGraph


class DrawnTransducer(Transducer):
    """A ``Transducer`` in every other way, and pickled as one."""

    def _state_graph(self) -> StateGraph:
        def label(step: Any) -> str:
            read, written = (" ".join(map(str, word)) for word in (step.word_in, step.word_out))
            return (read or "ε") + (written and f"|{written}")

        states = self.states()
        place = {state.label(): i for i, state in enumerate(states)}
        transitions = (
            (place[step.from_state.label()], place[step.to_state.label()], label(step))
            for step in self.iter_transitions()
        )
        outputs = [state.final_word_out if state.is_final else None for state in states]
        starts = [i for i, state in enumerate(states) if state.is_initial]
        return StateGraph.of_transitions(place, outputs, transitions, starts)

    def plot(self, layout: Any = None, monochrome: bool = False, **options: Any) -> Any:
        r"""
        Return a picture with the start, the letters and the final outputs.

        The arguments are those of ``plot_automaton``.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: PatternSequence('11').automaton().plot(layout='circular', monochrome=True)
            Graphics object consisting of ...
        """
        from sage_patseq._pictures.diagram import diagram  # Matplotlib is slow to import

        return diagram(self._state_graph(), layout, monochrome, options)

    def graphviz_string(self) -> str:
        r"""
        Return the transducer in the DOT language of Graphviz.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: a = PatternSequence('11')
            sage: a.automaton().graphviz_string() == a.graphviz_string()
            True
        """
        return self._state_graph().graphviz_string()

    def _rich_repr_(self, display_manager: Any) -> Any:
        """Return text even if LaTeX is asked for: that would be TikZ, which no browser draws."""
        return display_manager.types.OutputPlainText(repr(self))

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Transducer, (), super().__reduce_ex__(2)[2]
