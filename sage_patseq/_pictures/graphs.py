"""The contents of the picture of an automaton: its states, their outputs, and labelled edges."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import lcm
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from sage_patseq._numbers.cyclotomic import order_of, turn_of
from sage_patseq._numbers.decimals import decimal, decimal_in_latex
from sage_patseq._numbers.values import is_number

Edge = tuple[int, int]

# A number of more characters than this does not fit in a state, and is shown as a decimal.
_LONGEST_OUTPUT = 24


class StateGraph(NamedTuple):
    """
    An automaton as a graph to be drawn, on the states 0, 1, ....

    - ``names[p]`` is the name of the state p.
    - ``outputs[p]`` is the word of values that the state outputs, or ``None`` if it has no output.
    - ``edges[p, q]`` is the label of the edge from p to q.
    - ``starts`` lists the initial states.
    """

    names: Sequence[str]
    outputs: Sequence[Sequence[Any] | None]
    edges: dict[Edge, str]
    starts: Sequence[int]

    @classmethod
    def of_transitions(
        cls,
        names: Iterable[Any],
        outputs: Sequence[Sequence[Any] | None],
        transitions: Iterable[tuple[int, int, Any]],
        starts: Sequence[int],
    ) -> StateGraph:
        """
        Return the graph of the ``transitions``, which are triples (source, target, label).

        Transitions with the same source and target become one edge, which lists all their labels.
        """
        labels = defaultdict(list)
        for source, target, label in transitions:
            labels[source, target].append(str(label))
        edges = {edge: ", ".join(parts) for edge, parts in labels.items()}
        return cls(list(map(str, names)), outputs, edges, starts)

    def graphviz_string(self) -> str:
        """Return the graph in the DOT language of Graphviz. Outputs are never rounded."""

        def label(text: str) -> str:
            return '[label="' + re.sub(r'(["\\])', r"\\\1", text) + '"]'

        lines = ["rankdir=LR", "node [shape=circle]", "start [shape=none]"]
        for state, (name, word) in enumerate(zip(self.names, self.outputs)):
            output = "" if word is None else "/" + (", ".join(map(_in_text, word)) or "ε")
            lines.append(f"{state} {label(name + output)}")
        lines += [f"start -> {state}" for state in self.starts]
        lines += [f"{p} -> {q} {label(text)}" for (p, q), text in self.edges.items()]
        return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}"


def _as_power(value: Any) -> tuple[Any, int, int] | None:
    """
    Return (c, n, j) if ``value`` is irrational and is c zeta_n^j with c rational, else ``None``.
    """
    order = order_of(parent(value))
    if order <= 1 or value.is_rational():
        return None
    polynomial = value.polynomial()
    factor = QQ(abs(polynomial.numerator().content())) / polynomial.denominator()
    if (turn := turn_of(value / factor)) is None:
        return None
    # If n is odd, the root of unity may be minus a power of zeta_n. Then the sign goes into c.
    if lcm(order, int(turn.denominator())) != order:
        factor, turn = -factor, turn + QQ((1, 2))
    return factor, order, int(turn * order) % order


def _in_text(value: Any) -> str:
    """Return an output as plain text, with a multiple of a root of unity written as a power."""
    if (power := _as_power(value)) is None:
        return str(value)
    factor, order, exponent = power
    coefficient = {1: "", -1: "-"}.get(factor, f"{factor}*")
    return f"{coefficient}zeta{order}" + f"^{exponent}" * (exponent > 1)


def _in_latex(value: Any) -> str:
    """Return an output in LaTeX. A very long algebraic number is replaced by a decimal."""
    if not is_number(value):
        return re.sub(r"[\W_]", "", str(value))
    if len(_in_text(value)) > _LONGEST_OUTPUT and hasattr(parent(value), "absolute_degree"):
        return rf"\approx {{{decimal_in_latex(decimal(value))}}}"
    if (power := _as_power(value)) is None:
        return str(latex(value))
    factor, order, exponent = power
    coefficient = {1: "", -1: "-"}.get(factor, str(latex(factor)))
    return rf"{coefficient}\zeta_{{{order}}}" + f"^{{{exponent}}}" * (exponent > 1)


def typeset(word: Sequence[Any] | None) -> str:
    r"""
    Return a word of outputs as a formula, in the subset of LaTeX that Matplotlib can render.

    EXAMPLES::

        sage: from sage_patseq._pictures.graphs import typeset
        sage: print(typeset([1/2, CyclotomicField(3).gen()^2]))
        $\frac{1}{2},\,\zeta_{3}^{2}$
    """
    if word is None:
        return ""
    return "$" + (r",\,".join(map(_in_latex, word)) or r"\varepsilon") + "$"
