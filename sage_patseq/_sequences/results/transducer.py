"""The subclass of Sage's ``Transducer`` that the method ``automaton`` of a sequence returns."""

from typing import Any

from sage.combinat.finite_state_machine import Transducer

from sage_patseq._pictures.graphs import StateGraph


class DrawnTransducer(Transducer):
    """
    A Sage ``Transducer`` whose picture shows the initial state and the final outputs.

    Only the methods for drawing and display differ from those of ``Transducer``. An instance is
    pickled as a plain ``Transducer``.
    """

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
        Return a picture of the transducer, which marks its initial state and its final outputs.

        The arguments are the same as for the method ``plot_automaton`` of a sequence.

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
        """
        Return plain text, even if the display asks for LaTeX.

        Sage's LaTeX for a transducer is a TikZ picture, which a browser cannot draw.
        """
        return display_manager.types.OutputPlainText(repr(self))

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Transducer, (), super().__reduce_ex__(2)[2]
