"""
Formatting the numbers in the report of ``describe``, both as plain text and in LaTeX.

A short number is shown exactly, and a long number is shown as a decimal.
"""

from collections.abc import Iterable, Sequence
from math import lcm
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.rings.rational_field import QQ

from sage_patseq._numbers.cyclotomic import order_of
from sage_patseq._numbers.decimals import decimal, decimal_in_latex

# A fraction of at most this many characters is easy to read, and is not followed by a decimal.
_PLAIN = 7
# A number is long if its exact form has more than _LONGEST characters or _MOST_DIGITS digits.
_LONGEST = 32
_MOST_DIGITS = 14
# A minimal polynomial of more than this many characters is described only by its degree.
_LONGEST_POLYNOMIAL = 70


class Formula(NamedTuple):
    """A formula as plain text and in LaTeX."""

    text: str
    tex: str


Line = list[str | Formula]  # a line of a report, made of words and formulas


def comma_separated(parts: Iterable[Line]) -> Line:
    """Join several lines into one line, with commas between them."""
    return [piece for part in parts for piece in (", ", *part)][1:]


def _formula(value: Any) -> Formula:
    return Formula(str(value), str(latex(value)))


def _positive_first(formula: Formula) -> Formula:
    """Rewrite a sum of two terms such as -sqrt5 + 3 as 3 - sqrt5. Leave other formulas alone."""

    def turned(text: str) -> str:
        first, *others = text.split(" + ")
        is_turned = len(others) == 1 and first[0] == "-" and text.count("-") == 1
        return f"{others[0]} - {first[1:]}" if is_turned else text

    return Formula(*map(turned, formula))


def _decimal(value: Any) -> Formula:
    text = decimal(value)
    return Formula(text, decimal_in_latex(text))


def _is_long(value: Any) -> bool:
    text = str(value)
    return len(text) > _LONGEST or sum(map(str.isdigit, text)) > _MOST_DIGITS


def _remark(value: Any) -> Line:
    """Return the remark " (about ...)" for an exact number, unless it is a simple rational."""
    if value.is_rational() and (len(str(value)) <= _PLAIN or "/" not in str(value)):
        return []
    return [" (about ", _decimal(value), ")"]


class Notation:
    """
    The formatter of the numbers in one report, which gives each number field its own variable name.

    Different number fields often have generators with the same name, such as ``theta`` or
    ``alpha``. The first such field in a report keeps the name. The generators of later fields are
    renamed ``theta2``, ``theta3`` and so on. The report ends with a *legend*, which gives the
    minimal polynomial of each generator that appears in it.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence
        sage: from sage_patseq._sequences.results.formulas import Notation
        sage: x, y = (MorphicSequence('0->01, 1->0', [AA(n).nth_root(3), 0])[0] for n in (2, 3))
        sage: notation = Notation()
        sage: [notation.exact(value).text for value in (x, y + 1, x^2)]
        ['theta', 'theta2 + 1', 'theta^2']
    """

    def __init__(self) -> None:
        self._fields: dict[str, Any] = {}  # the field for each name of a generator
        self._shown: set[str] = set()  # the names that the legend must explain

    def _name(self, field: Any) -> str | None:
        """
        Return the name that this report uses for the generator of ``field``.

        The result is ``None`` for ``QQ``, for a cyclotomic field, and for a field that is generated
        by a square root. Sage's names such as ``zeta3`` and ``sqrt5`` need no explanation.
        """
        if order_of(field) or (own := str(field.gen())).startswith("sqrt"):
            return None
        name, number = own, 1
        while self._fields.setdefault(name, field) is not field:
            number += 1
            name = f"{own}{number}"
        return name

    def exact(self, value: Any) -> Formula:
        """Return a number exactly, however long it is."""
        name = self._name(value.parent())
        return _formula(value.polynomial().change_variable_name(name) if name else value)

    def shown_exactly(self, value: Any) -> Formula:
        """Return a number exactly, and record that the legend must explain the generator in it."""
        if (name := self._name(value.parent())) and not value.is_rational():
            self._shown.add(name)
        return self.exact(value)

    def fraction(self, value: Any) -> Formula:
        """Return a number exactly, written over a common denominator, as in (sqrt5 + 1)/2."""
        denominator = lcm(*(int(x.denominator()) for x in value.list()))
        if value.is_rational():
            return _formula(QQ(value))
        text, tex = _positive_first(self.shown_exactly(value * denominator))
        if denominator == 1:
            return Formula(text, tex)
        text = f"({text})" if " " in text else text
        return Formula(f"{text}/{denominator}", rf"\frac{{{tex}}}{{{denominator}}}")

    def group(self, generators: Sequence[Any], inverted: Any) -> Formula:
        """
        Return the formula Z[1/u]*g_1 + ... + Z[1/u]*g_n for a group of eigenvalues.

        The g_i are the ``generators``, and u is the algebraic integer ``inverted``.
        """
        value = self.fraction(inverted)
        is_named = not (inverted.is_rational() or value.text.isalnum())
        name = Formula("u", "u") if is_named else value
        ring = Formula(f"Z[1/{name.text}]", rf"\mathbb{{Z}}[1/{name.tex}]")
        ring = Formula("Z", r"\mathbb{Z}") if inverted == 1 else ring

        def term(generator: Any) -> Formula:
            text, tex = self.fraction(generator)
            if generator.is_rational():
                return ring if generator == 1 else Formula(f"({text})*{ring.text}", tex + ring.tex)
            if " " in text and "/" not in text:
                text, tex = f"({text})", rf"\left({tex}\right)"
            return Formula(f"{ring.text}*{text}", rf"{ring.tex}\,{tex}")

        text, tex = map(" + ".join, zip(*map(term, generators)))
        if is_named:
            return Formula(f"{text}, where u = {value.text}", rf"{tex},\quad u = {value.tex}")
        return Formula(text, tex)

    def place(self, t: Any) -> Formula:
        """Return the position ``t`` of an atom: exactly if it is short, and else as a decimal."""
        return _decimal(t) if _is_long(t) else self.fraction(t)

    def number(self, value: Any) -> Line:
        """
        Return a long number as a decimal, and a short number exactly.

        A short number is followed by its decimal value in parentheses, unless it is a simple
        rational.
        """
        if _is_long(value):
            return ["about ", _decimal(value)]
        return [self.shown_exactly(value), *_remark(value)]

    def equation(self, name: Formula, value: Any) -> Line:
        """Return "name = value", or "name is about ..." with a decimal if the value is long."""
        if _is_long(value):
            text, tex = _decimal(value)
            return [Formula(f"{name.text} is about {text}", rf"{name.tex} \approx {tex}")]
        text, tex = self.shown_exactly(value)
        return [Formula(f"{name.text} = {text}", f"{name.tex} = {tex}"), *_remark(value)]

    def numbers(self, values: Sequence[Any]) -> Line:
        """
        Return a list of numbers as a line.

        If any of the numbers is long, all are shown as decimals, so that they are easy to compare.
        """
        if any(map(_is_long, values)):
            return ["about ", *comma_separated([_decimal(value)] for value in values)]
        return comma_separated([self.shown_exactly(value)] for value in values)

    def polynomials(self) -> dict[str, str]:
        """Return the minimal polynomial of each generator that has been named."""
        return {name: str(field.gen().minpoly()) for name, field in self._fields.items()}

    def legend(self) -> dict[str, Line]:
        """
        Return the lines that explain the generators which appear in the report.

        The result is a dictionary from a title, such as "theta is", to the rest of the line, such
        as "a root of x^3 - 2 (about 1.25992)".
        """
        lines: dict[str, Line] = {}
        for name, field in self._fields.items():
            if name in self._shown:
                polynomial: str | Formula = _formula(minimal := field.gen().minpoly())
                if len(str(minimal)) > _LONGEST_POLYNOMIAL:
                    polynomial = f"a polynomial of degree {minimal.degree()}"
                lines[f"{name} is"] = ["a root of ", polynomial, *_remark(field.gen())]
        return lines
