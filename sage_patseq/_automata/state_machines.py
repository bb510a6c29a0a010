"""Converting Sage's finite state machines to DFAOs."""

import re
from typing import Any

from sage_patseq._automata.codings import recoded
from sage_patseq._automata.dfao import DFAO
from sage_patseq._checks import as_base, as_integer, quote

# The rejecting state that is added as the target of every missing transition of an Automaton.
_DEAD = object()


def from_state_machine(automaton: Any, k: Any, outputs: Any) -> DFAO:
    """
    Return the DFAO in base ``k`` that computes the same function on words as a Sage machine.

    If ``outputs`` is given, it assigns a value to each state. Otherwise an ``Automaton`` outputs 1
    on the words that it accepts and 0 on the others, and any other machine outputs the final output
    of its last state. If ``k`` is ``None``, it is the least base that has all the input digits.

    The caller must still check that the outputs are exact numbers.
    """
    from sage.combinat.finite_state_machine import Automaton, FiniteStateMachine

    if not isinstance(automaton, FiniteStateMachine):
        raise TypeError(f"expected a Sage Automaton or Transducer, not {quote(automaton)}")
    if len(initial := automaton.initial_states()) != 1:
        raise ValueError(f"the automaton must have one initial state, not {quote(initial)}")
    targets = _transitions(automaton)
    letters = {digit for _, digit in targets}
    letters.update(_digit(letter) for letter in automaton.input_alphabet or ())
    k = as_base(max(2, max(letters, default=0) + 1) if k is None else k)
    if max(letters, default=0) >= k:
        raise ValueError(f"the automaton reads {max(letters)}, which is not a digit in base {k}")
    accepts = outputs is None and isinstance(automaton, Automaton)

    def step(label: Any, digit: int) -> Any:
        if (label, digit) not in targets and not accepts:
            raise ValueError(f"the state {quote(label)} has no transition on the digit {digit}")
        return targets.get((label, digit), _DEAD)

    def final_output(label: Any) -> Any:
        if accepts:
            return int(label is not _DEAD and automaton.state(label).is_final)
        state = automaton.state(label)
        if len(state.final_word_out or ()) != 1 or any(t.word_out for t in state.transitions):
            raise ValueError(
                f"the state {quote(label)} must have one letter as its final output and no "
                "output on its transitions; or pass outputs= with a value for each state"
            )
        return state.final_word_out[0]

    if outputs is None:
        return DFAO.build(k, initial[0].label(), step, final_output)
    dfao = DFAO.build(k, initial[0].label(), step, lambda label: label)
    labels = [state.label() for state in automaton.iter_states()]
    return recoded(dfao, outputs, "outputs", "state", labels)


def _digit(letter: Any) -> int:
    """Convert an input letter, which may be a string such as ``'1'``, to a digit."""
    spelled = isinstance(letter, str) and re.fullmatch("[0-9]+", letter)
    return as_integer(int(letter) if spelled else letter, "each input letter", least=0)


def _transitions(automaton: Any) -> dict[tuple[Any, int], Any]:
    """Return the dictionary from (state, digit) to the next state; states are given by label."""
    targets: dict[tuple[Any, int], Any] = {}
    for transition in automaton.iter_transitions():
        if len(transition.word_in) != 1:
            raise ValueError(f"each transition must read one digit, unlike {quote(transition)}")
        key = transition.from_state.label(), _digit(transition.word_in[0])
        if targets.setdefault(key, transition.to_state.label()) != transition.to_state.label():
            raise ValueError(
                f"the automaton is not deterministic at {quote(transition)}; "
                "use its determinisation()"
            )
    return targets
