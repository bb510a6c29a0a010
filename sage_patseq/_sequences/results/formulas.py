"""The numbers in a report: exact where they are short, and as decimals where they are long."""

from collections.abc import Iterable, Sequence
from math import lcm
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.rings.rational_field import QQ

from sage_patseq._numbers.cyclotomic import order_of
from sage_patseq._numbers.decimals import decimal, decimal_in_latex

_PLAIN = 7  # characters of a fraction whose size can be seen without a decimal
_LONGEST = 32  # characters of an exact number that is shown
_MOST_DIGITS = 14  # in all the integers of such a number together
_LONGEST_POLYNOMIAL = 70  # characters


class Formula(NamedTuple):
    """A formula as plain text and in LaTeX."""

    text: str
    tex: str


Line = list[str | Formula]


def comma_separated(parts: Iterable[Line]) -> Line:
    """Return the parts with commas between them."""
    return [piece for part in parts for piece in (", ", *part)][1:]


def _formula(value: Any) -> Formula:
    return Formula(str(value), str(latex(value)))


def _positive_first(formula: Formula) -> Formula:
    """Return a sum such as -sqrt5 + 3 as 3 - sqrt5, if it has two terms."""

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
    """Return the decimal that follows an exact number, unless the number is plain without it."""
    if value.is_rational() and (len(str(value)) <= _PLAIN or "/" not in str(value)):
        return []
    return [" (about ", _decimal(value), ")"]


class Notation:
    """
    The way in which one report writes its numbers.

    Many fields have a generator called ``theta`` or ``alpha``. The first that a report meets keeps
    that name, and the next become ``theta2``, ``theta3`` and so on.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence
        sage: from sage_patseq._sequences.results.formulas import Notation
        sage: x, y = (MorphicSequence('0->01, 1->0', [AA(n).nth_root(3), 0])[0] for n in (2, 3))
        sage: notation = Notation()
        sage: [notation.exact(value).text for value in (x, y + 1, x^2)]
        ['theta', 'theta2 + 1', 'theta^2']
    """

    def __init__(self) -> None:
        self._fields: dict[str, Any] = {}  # by the names of their generators
        self._shown: set[str] = set()  # the names that a reader sees

    def _name(self, field: Any) -> str | None:
        """Return the name for the generator of a field, unless Sage's own name explains it."""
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
        """Return a number exactly, and note that the legend must explain its generator."""
        if (name := self._name(value.parent())) and not value.is_rational():
            self._shown.add(name)
        return self.exact(value)

    def fraction(self, value: Any) -> Formula:
        """Return a number exactly, with its coordinates over one denominator: (sqrt5 + 1)/2."""
        denominator = lcm(*(int(x.denominator()) for x in value.list()))
        if value.is_rational():
            return _formula(QQ(value))
        text, tex = _positive_first(self.shown_exactly(value * denominator))
        if denominator == 1:
            return Formula(text, tex)
        text = f"({text})" if " " in text else text
        return Formula(f"{text}/{denominator}", rf"\frac{{{tex}}}{{{denominator}}}")

    def group(self, generators: Sequence[Any], inverted: Any) -> Formula:
        """Return the module over Z[1/``inverted``] that some numbers generate."""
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
        """Return the place of an atom: exactly if that is short, and otherwise as a decimal."""
        return _decimal(t) if _is_long(t) else self.fraction(t)

    def number(self, value: Any) -> Line:
        """Return a number for a reader."""
        if _is_long(value):
            return ["about ", _decimal(value)]
        return [self.shown_exactly(value), *_remark(value)]

    def equation(self, name: Formula, value: Any) -> Line:
        """Return the statement that a named quantity has this value."""
        if _is_long(value):
            text, tex = _decimal(value)
            return [Formula(f"{name.text} is about {text}", rf"{name.tex} \approx {tex}")]
        text, tex = self.shown_exactly(value)
        return [Formula(f"{name.text} = {text}", f"{name.tex} = {tex}"), *_remark(value)]

    def numbers(self, values: Sequence[Any]) -> Line:
        """Return a list of numbers. If one is long, all are decimals, so that they compare."""
        if any(map(_is_long, values)):
            return ["about ", *comma_separated([_decimal(value)] for value in values)]
        return comma_separated([self.shown_exactly(value)] for value in values)

    def polynomials(self) -> dict[str, str]:
        """Return the minimal polynomial of each generator that has been named."""
        return {name: str(field.gen().minpoly()) for name, field in self._fields.items()}

    def legend(self) -> dict[str, Line]:
        """Return a line, under its title, for each generator that a reader sees."""
        lines: dict[str, Line] = {}
        for name, field in self._fields.items():
            if name in self._shown:
                polynomial: str | Formula = _formula(minimal := field.gen().minpoly())
                if len(str(minimal)) > _LONGEST_POLYNOMIAL:
                    polynomial = f"a polynomial of degree {minimal.degree()}"
                lines[f"{name} is"] = ["a root of ", polynomial, *_remark(field.gen())]
        return lines
