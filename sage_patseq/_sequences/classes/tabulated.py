"""What the sequences that are given by their patterns share."""

import re
from functools import cached_property

from sage_patseq._engines.choice import Engines
from sage_patseq._engines.hashing import hash_of_patterns
from sage_patseq._engines.table import TableEngine
from sage_patseq._numbers.digits import digits, spell
from sage_patseq._patterns.forms import Form
from sage_patseq._sequences.classes.digital import DigitalSequence

_MOST_SHOWN = 16  # patterns, which fill a line or two
_TYPESET_WIDTH = 64  # digits, which fill a line; a formula does not wrap


class TabulatedSequence(DigitalSequence):
    """A form of order q, times the q-th root of unity whose exponent is ``_constant``."""

    _constant = 0

    @cached_property
    def _engines(self) -> Engines:  # type: ignore[override]
        return Engines(TableEngine(self._form, self._constant))

    def __hash__(self) -> int:
        return hash_of_patterns(self._form, self._constant)

    def _key(self, most: int) -> tuple[Form, int]:
        return self._form.reduced(self._constant)

    def _shown_patterns(
        self, layout: str = "{}", dots: str = "...", comma: str = ", ", most: int = _MOST_SHOWN
    ) -> str:
        """Return the patterns, and perhaps weights, as text, less the middle of a long list."""
        k, words, _, weights = self._form
        short = len(words) <= most
        at = range(len(words)) if short else (*range(most - 2), -2, -1)
        parts = [layout.format(spell(digits(words[i], k), k), weights and weights[i]) for i in at]
        return comma.join(parts if short else [*parts[:-2], dots, *parts[-2:]])

    def _described(self, name: str, layout: str = "{}", remark: str = "") -> str:
        size = len(self._form.words)
        count = f" ({size} patterns)" if size > _MOST_SHOWN else ""
        patterns = f"{{{self._shown_patterns(layout)}}}{count}"
        return f"{name} {patterns} in base {self._k}{remark}: {self._first_terms()}"

    def _repr_(self) -> str:
        return self._described("Negated pattern sequence" if self._constant else "Pattern sequence")

    def _latex_(self) -> str:
        r"""
        Return the formula of the sequence.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: latex(PatternSequence('1, 10'))
            (-1)^{\#_{2}(\{\mathtt{1}, \mathtt{10}\}, n)}
        """
        patterns, count = self._typeset_patterns(r"\mathtt{{{}}}", r"\ldots", ", ", 2)
        return rf"{'-' * self._constant}(-1)^{{\#_{{{self._k}}}(\{{{patterns}\}}, n)}}{count}"

    def _typeset_patterns(self, layout: str, dots: str, comma: str, extra: int) -> tuple[str, str]:
        """Return as many as fit a line, if each takes ``extra`` digits more, and a count of all."""
        size, most = len(self._form.words), max(_TYPESET_WIDTH // (self._form.length + extra), 3)
        shown = self._shown_patterns(layout, dots, comma, most)
        shown = re.sub(r"([0-9.]{8})[0-9.]{5,}([0-9.]{8})", r"\1\\cdots{}\2", shown)
        return shown, rf"\quad\text{{({size} patterns)}}" * (size > most)
