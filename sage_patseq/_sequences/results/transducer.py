"""Sage's transducer, with a picture that shows what it reads and writes."""

from collections import defaultdict
from typing import Any

from sage.combinat.finite_state_machine import Transducer

from sage_patseq._spectra.diagram import diagram, typeset


class DrawnTransducer(Transducer):
    """A ``Transducer`` in every other way, and pickled as one."""

    def plot(self, **options: Any) -> Any:
        """Return a picture with the start, the letters and the final outputs."""
        states, labels = self.states(), defaultdict(list)
        place = {state.label(): i for i, state in enumerate(states)}
        for step in self.iter_transitions():
            label = "|".join(" ".join(map(str, x)) for x in (step.word_in, step.word_out) if x)
            labels[place[step.from_state.label()], place[step.to_state.label()]].append(label)
        outputs = [
            (str(x.label()), typeset(x.final_word_out) if x.is_final else "") for x in states
        ]
        starts = [i for i, state in enumerate(states) if state.is_initial]
        return diagram(outputs, {edge: ", ".join(x) for edge, x in labels.items()}, starts, options)

    def _rich_repr_(self, display_manager: Any) -> Any:
        """Return text even if LaTeX is asked for: that would be TikZ, which no browser draws."""
        return display_manager.types.OutputPlainText(repr(self))

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Transducer, (), super().__reduce_ex__(2)[2]
