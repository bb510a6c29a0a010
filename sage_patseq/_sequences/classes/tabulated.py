"""
The base class of ``PatternSequence``, ``NegatedPatternSequence`` and ``WeightedPatternSequence``.

These three classes store a list of patterns, and compute with the table engine. This module also
prints the list of patterns, as text and as LaTeX.
"""

import re
from functools import cached_property

from sage_patseq._engines.choice import Engines
from sage_patseq._engines.hashing import hash_of_patterns
from sage_patseq._engines.table import TableEngine
from sage_patseq._numbers.digits import digits, spell
from sage_patseq._patterns.forms import Form
from sage_patseq._sequences.classes.digital import DigitalSequence

# The largest number of patterns that are printed in full. They fill a line or two.
_MOST_SHOWN = 16
# The number of digits that fit on one line of a typeset formula, which cannot wrap.
_TYPESET_WIDTH = 64


class TabulatedSequence(DigitalSequence):
    """
    A sequence that is stored as its patterns and a constant factor.

    The attribute ``_form`` holds the patterns, with their weights modulo an order q. The term n is
    zeta^(c + w), where zeta = exp(2 pi i/q), c is the attribute ``_constant``, and w is the total
    weight of the occurrences of the patterns in n.
    """

    _constant = 0

    @cached_property
    def _engines(self) -> Engines:  # type: ignore[override]
        return Engines(TableEngine(self._form, self._constant))

    def __hash__(self) -> int:
        return hash_of_patterns(self._form, self._constant)

    def _least_form(self, most: int) -> tuple[Form, int]:
        return self._form.reduced(self._constant)

    def _shown_patterns(
        self, layout: str = "{}", dots: str = "...", comma: str = ", ", most: int = _MOST_SHOWN
    ) -> str:
        """
        Return the patterns as text, separated by ``comma``.

        Each pattern is written with the format string ``layout``, which receives the pattern and
        its weight. If there are more than ``most`` patterns, ``dots`` replaces the middle of the
        list.
        """
        k, words, _, weights = self._form
        short = len(words) <= most
        at = range(len(words)) if short else (*range(most - 2), -2, -1)
        parts = [layout.format(spell(digits(words[i], k), k), weights and weights[i]) for i in at]
        return comma.join(parts if short else [*parts[:-2], dots, *parts[-2:]])

    def _described(self, name: str, layout: str = "{}", remark: str = "") -> str:
        """Return the printed form: ``name``, the patterns, the base, ``remark`` and some terms."""
        size = len(self._form.words)
        count = f" ({size} patterns)" if size > _MOST_SHOWN else ""
        patterns = f"{{{self._shown_patterns(layout)}}}{count}"
        return f"{name} {patterns} in base {self._k}{remark}: {self._first_terms()}"

    def _repr_(self) -> str:
        return self._described("Negated pattern sequence" if self._constant else "Pattern sequence")

    def _latex_(self) -> str:
        r"""
        Return the formula of the sequence in LaTeX.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: latex(PatternSequence('1, 10'))
            (-1)^{\#_{2}(\{\mathtt{1}, \mathtt{10}\}, n)}
        """
        patterns, count = self._typeset_patterns(r"\mathtt{{{}}}", r"\ldots", ", ", 2)
        return rf"{'-' * self._constant}(-1)^{{\#_{{{self._k}}}(\{{{patterns}\}}, n)}}{count}"

    def _typeset_patterns(self, layout: str, dots: str, comma: str, extra: int) -> tuple[str, str]:
        """
        Return LaTeX for as many patterns as fit on a line, and LaTeX for the number of patterns.

        The second string is empty if no pattern is left out. The argument ``extra`` is the space
        that the symbols around one pattern take, such as a comma, measured in widths of a digit.
        The other arguments are passed on to ``_shown_patterns``.
        """
        size, most = len(self._form.words), max(_TYPESET_WIDTH // (self._form.length + extra), 3)
        shown = self._shown_patterns(layout, dots, comma, most)
        # Shorten a very long pattern to its first and its last eight characters.
        shown = re.sub(r"([0-9.]{8})[0-9.]{5,}([0-9.]{8})", r"\1\\cdots{}\2", shown)
        return shown, rf"\quad\text{{({size} patterns)}}" * (size > most)
