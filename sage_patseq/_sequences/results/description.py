"""
The report that the method ``describe`` returns.

The same report is shown as text at the prompt, as a table in a notebook, and as JSON on the command
line. So each question about the sequence is answered twice: as a dictionary of fields for JSON, and
as a line of text and formulas for a reader. The *verdict* is the answer to the question whether the
sequence is noncorrelated.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from html import escape
from typing import Any

from sage.misc.latex import latex
from sage.structure.sage_object import SageObject

from sage_patseq._checks import as_integer, has_base, is_sequence
from sage_patseq._correlation.errors import NoLimitError, UndecidedError
from sage_patseq._limits import LimitError
from sage_patseq._numbers.decimals import decimal, decimal_in_latex
from sage_patseq._sequences.results.formulas import Formula, Line, Notation, comma_separated
from sage_patseq._storage import Fields, Stored

# One entry of the report, as its fields for JSON and as its line for a reader.
Entry = tuple[dict[str, Any], Line]

# If a question raises one of these errors, the report shows the message in place of the answer.
_REFUSALS = (NoLimitError, UndecidedError, LimitError)
# The number of atoms that are listed, and the precision in bits that gives their masses to six
# digits.
_ATOMS, _ATOM_BITS = 3, 32
# The style of a cell of the HTML table. Its lines are tall enough for typeset fractions.
_CELL = "text-align: {}; vertical-align: baseline; line-height: 2"


def as_text(line: Line) -> str:
    """Return a line of the report as plain text."""
    return "".join(part if isinstance(part, str) else part.text for part in line)


def verdict(s: Any, notation: Notation | None = None) -> Entry:
    """
    Return whether the sequence ``s`` is noncorrelated, as fields for JSON and as a line.

    If ``s`` is correlated, the fields and the line also give the least correlated shift and the
    correlation at that shift.

    The optional argument ``notation`` is the object that formats the numbers of a report. If it is
    given, the line shows a long correlation as a decimal. Otherwise the line shows the exact
    number.
    """
    shift = s.first_correlated_shift()
    fields = {"noncorrelated": shift is None, "first_correlated_shift": shift and int(shift)}
    if shift is None:
        return {**fields, "correlation": None}, ["noncorrelated"]
    value, name = s.correlation(shift), Formula(f"gamma({shift})", rf"\gamma({shift})")
    exact = (notation or Notation()).exact(value)
    shown = notation.equation(name, value) if notation else [name, " = ", exact]
    return {**fields, "correlation": exact.text}, [f"correlated at shift {shift}, ", *shown]


class Description(Stored, SageObject):
    r"""
    The main facts about a sequence, as returned by its method ``describe``.

    The report is shown as text at the prompt, and as a typeset table in a notebook. Its line
    ``verdict`` says whether the sequence is noncorrelated. If a quantity does not exist, or cannot
    be computed within the size limits, the report gives the reason in its place.

    A number whose exact form is long is shown as a decimal with six digits. To get the exact
    number, call the corresponding method of the sequence, such as ``mean``. If the numbers lie in
    several number fields, the generators of these fields are called ``theta``, ``theta2`` and so
    on.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: report = PatternSequence('11').describe(3); report
        Pattern sequence {11} in base 2: 1, 1, 1, -1, 1, 1, -1, 1, ...
        mean: 0
        correlations: 1, 0, 0, ...
        verdict: noncorrelated
        spectral masses: pure point 0, singular continuous 0, absolutely continuous 1
        sage: loads(dumps(report)) == report
        True
    """

    _kind, _version = "Description", 3

    def __init__(self, sequence: Any, coefficients: Any = 8) -> None:
        s = self._sequence = sequence
        self._count = as_integer(coefficients, "the number of coefficients", least=1)
        self._notation, self._lines = Notation(), dict[str, Line]()
        # Format the terms before any other number. The generator of their field then keeps the name
        # that it has in the first line of the report, which is the repr of the sequence.
        terms = [self._notation.shown_exactly(term).text for term in s[:8]]
        self._fields: dict[str, Any] = {"base": None, "terms": terms, "unanswered": {}}
        self._answer("mean", "mean", self._mean)
        self._answer("correlations", "correlations", self._coefficients)
        self._answer("verdict", "noncorrelated", lambda: self._verdict(s))
        # A nonzero mean always makes a sequence correlated, so test the centred sequence too.
        if self._fields["mean"] not in (None, "0"):
            key = "centered_noncorrelated"
            self._answer("minus its mean", key, lambda: self._verdict(s.centered(), "centered_"))
        if has_base(s):
            self._fields["base"] = int(s.base())
            self._answer("spectral masses", "spectral_masses", self._masses)
        else:
            self._describe_diffraction()
        if polynomials := self._notation.polynomials():
            self._fields["generators"] = polynomials
        self._lines.update(self._notation.legend())

    def _describe_diffraction(self) -> None:
        """Add the lines on the spectrum of a morphic sequence, and its base if it is automatic."""
        self._answer("eigenvalues", "eigenvalues", self._eigenvalues)
        self._answer("largest atoms", "atoms", self._atoms)
        self._answer("spectral masses", "spectral_masses", self._masses)
        if "spectral_type" in self._fields:
            self._lines["spectral type"] = [self._fields["spectral_type"]]
        with suppress(LimitError):
            if engines := self._sequence._engines.in_base:
                self._fields["base"] = int(engines.given.k)
                self._lines["automatic"] = [f"in base {engines.given.k}"]

    def _answer(self, title: str, key: str, question: Callable[[], Entry]) -> None:
        """
        Call ``question``, and record its fields for JSON and its line, which gets the ``title``.

        If the question cannot be answered, the field ``key`` is set to ``None``, and the line gives
        the reason. The line is left out if the same reason was already given for the eigenvalues.
        """
        try:
            fields, self._lines[title] = question()
        except _REFUSALS as error:
            # The full message of a NoLimitError advises passing logarithmic=True. The method
            # describe has no such argument, so only the reason is shown.
            reason = error.reason if isinstance(error, NoLimitError) else str(error)
            is_repeated = reason == self._fields["unanswered"].get("eigenvalues")
            self._fields["unanswered"][key], fields = reason, {key: None}
            if not is_repeated:
                self._lines[title] = [reason]
        self._fields.update(fields)

    def _mean(self) -> Entry:
        mean = self._sequence.mean()
        return {"mean": self._notation.exact(mean).text}, self._notation.number(mean)

    def _coefficients(self) -> Entry:
        values = self._sequence.correlations(self._count)
        exact = [self._notation.exact(value).text for value in values]
        return {"correlations": exact}, [*self._notation.numbers(values), ", ..."]

    def _verdict(self, s: Any, prefix: str = "") -> Entry:
        """Return the verdict on ``s``, with ``prefix`` added to the name of each field for JSON."""
        fields, line = verdict(s, self._notation)
        if fields["noncorrelated"] and not s.correlation(0, logarithmic=True):
            line.append(", but only since almost every term is 0")
        return {prefix + key: value for key, value in fields.items()}, line

    def _eigenvalues(self) -> Entry:
        group = self._sequence.eigenvalues()
        formula = self._notation.group(group.gens(), group.inverted())
        return {"eigenvalues": formula.text}, [formula]

    def _atoms(self) -> Entry:
        atoms, notation = self._sequence.atoms(_ATOMS, prec=_ATOM_BITS), self._notation
        masses = [decimal(mass.mid().exact_rational()) for _, mass in atoms]
        places = [notation.exact(t).text for t, _ in atoms]
        fields = {"atoms": [{"t": t, "mass": mass} for t, mass in zip(places, masses)]}
        if not atoms:
            return fields, ["none found" if atoms.remainder else "none"]
        peaks: Iterator[Line] = (
            [Formula(mass, decimal_in_latex(mass)), " at ", notation.place(t)]
            for (t, _), mass in zip(atoms, masses)
        )
        return fields, ["about ", *comma_separated(peaks)]

    def _masses(self) -> Entry:
        s, notation = self._sequence, self._notation
        parts = s.spectral_masses()._asdict()
        line = comma_separated(
            [f"{name.replace('_', ' ')} ", *notation.number(x)] for name, x in parts.items()
        )
        masses = {name: notation.exact(mass).text for name, mass in parts.items()}
        return {"spectral_masses": masses, "spectral_type": s.spectral_type()}, line

    def _repr_(self) -> str:
        lines = (f"{title}: {as_text(line)}" for title, line in self._lines.items())
        return "\n".join([repr(self._sequence), *lines])

    def _repr_html_(self) -> str:
        def cell(line: Line) -> str:
            parts = (escape(x if isinstance(x, str) else rf"\({x.tex}\)") for x in line)
            return f'<td style="{_CELL.format("left")}">{"".join(parts)}</td>'

        head = f'<th style="{_CELL.format("right")}; white-space: nowrap">'
        rows = "".join(f"<tr>{head}{title}</th>{cell(x)}</tr>" for title, x in self._lines.items())
        return f"<p>{escape(repr(self._sequence))}</p><table>{rows}</table>"

    def _rich_repr_(self, display_manager: Any) -> Any:
        """
        Return the HTML table in a notebook. Its lines can wrap, unlike a single LaTeX formula.
        """
        html = display_manager.types.OutputHtml
        is_shown = html in display_manager.supported_output()
        is_wanted = display_manager.preferences.text in (None, "latex")
        return html(self._repr_html_()) if is_shown and is_wanted else None

    def _latex_(self) -> str:
        def words(text: str) -> str:
            return r"\text{" + text.replace("_", " ").replace("^", "**") + "}"

        rows = [rf"\text{{sequence}} & {latex(self._sequence)}"]
        for title, line in self._lines.items():
            parts = (words(x) if isinstance(x, str) else x.tex for x in line)
            rows.append(f"{words(title)} & {''.join(parts)}")
        return "\\begin{array}{rl}\n" + " \\\\\n".join(rows) + "\n\\end{array}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Description) and self._data() == other._data()

    __hash__ = None  # type: ignore[assignment]

    def _data(self) -> dict[str, Any]:
        return {"sequence": self._sequence, "coefficients": self._count}

    @classmethod
    def _from_data(cls, fields: Fields) -> Description:
        if not is_sequence(fields["sequence"]):
            raise fields.error("sequence", "be a sequence")
        return cls(fields["sequence"], fields.integer("coefficients", least=1))


def describe(self: Any, coefficients: Any = 8) -> Description:
    r"""
    Return a report on the mean, the first correlations and the spectral measure of the sequence.

    The line ``verdict`` of the report says whether the sequence is noncorrelated, that is, whether
    its :meth:`correlation` is 0 at every shift `m \geq 1`. If the mean is not 0, a further line,
    with the title ``minus its mean``, gives the same verdict for the sequence minus its mean; see
    :meth:`centered`. For a morphic sequence, the report also gives the eigenvalues and the largest
    atoms of the spectral measure.

    The report is shown as text at the prompt, and is typeset in a notebook. The shell command
    ``sage-patseq describe`` prints the same report.

    INPUT:

    - ``coefficients`` -- the number of correlations to list, starting at the shift 0 (default: 8)

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, morphic_sequences
        sage: PatternSequence('1').describe(4)
        Pattern sequence {1} in base 2: 1, -1, -1, 1, -1, 1, 1, -1, ...
        mean: 0
        correlations: 1, -1/3, -1/3, 1/3, ...
        verdict: correlated at shift 1, gamma(1) = -1/3
        spectral masses: pure point 0, singular continuous 1, absolutely continuous 0
        sage: morphic_sequences.Fibonacci().describe(3)
        Morphic sequence {a->ab, b->a} coded by {a->1, b->-1}: 1, -1, 1, 1, -1, 1, -1, 1, ...
        mean: sqrt5 - 2 (about 0.236068)
        correlations: 1, 2*sqrt5 - 5, -4*sqrt5 + 9, ...
        verdict: correlated at shift 1, gamma(1) = 2*sqrt5 - 5 (about -0.527864)
        minus its mean: correlated at shift 1, gamma(1) = 6*sqrt5 - 14 (about -0.583592)
        eigenvalues: Z + Z*(sqrt5 + 1)/2
        largest atoms: about 0.352065 at (3 - sqrt5)/2, 0.352065 at (sqrt5 - 1)/2, 0.0557281 at 0
        spectral masses: pure point 1, singular continuous 0, absolutely continuous 0
        spectral type: pure point
    """
    return Description(self, coefficients)
