"""The report on a sequence, as text, as a table for notebooks, and as data for the command line."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from html import escape
from typing import Any, NamedTuple

from sage.misc.latex import latex
from sage.rings.complex_arb import CBF
from sage.structure.sage_object import SageObject

from sage_patseq._checks import as_integer, has_base, is_sequence
from sage_patseq._correlation.errors import NoLimitError, UndecidedError
from sage_patseq._limits import LimitError
from sage_patseq._numbers.cyclotomic import order_of
from sage_patseq._storage import Fields, Stored


class _Formula(NamedTuple):
    text: str
    tex: str


Line = list[str | _Formula]
Answer = tuple[dict[str, Any], Line]


def _formula(value: Any) -> _Formula:
    return _Formula(str(value), str(latex(value)))


def _number(value: Any) -> Line:
    """Return an exact number, with its first digits unless it is cyclotomic."""
    if order_of(value.parent()) or value.is_rational():
        return [_formula(value)]
    point = complex(CBF(value).mid())
    return [_formula(value), f" (about {point if point.imag else point.real:.6g})"]


def _listed(parts: Iterable[Line]) -> Line:
    return [piece for part in parts for piece in (", ", *part)][1:]


def as_text(line: Line) -> str:
    """Return a line for the prompt."""
    return "".join(part if isinstance(part, str) else part.text for part in line)


def verdict(s: Any) -> Answer:
    """Return the verdict with its first correlated shift, as fields for JSON and as a line."""
    shift = s.first_correlated_shift()
    fields = {"noncorrelated": shift is None, "first_correlated_shift": shift and int(shift)}
    if shift is None:
        return {**fields, "correlation": None}, ["noncorrelated"]
    value, name = s.correlation(shift), _Formula(f"gamma({shift}) = ", rf"\gamma({shift}) = {{}}")
    line: Line = [f"correlated at shift {shift}, ", name, *_number(value)]
    return {**fields, "correlation": str(value)}, line


def _remarked_verdict(s: Any, prefix: str = "") -> Answer:
    fields, line = verdict(s)
    if fields["noncorrelated"] and not s.correlation(0, logarithmic=True):
        line.append(", but only since almost every term is 0")
    return {prefix + key: value for key, value in fields.items()}, line


class Description(Stored, SageObject):
    r"""
    The main facts about a sequence, as its method ``describe`` gives them.

    It is text at the prompt, and a typeset table in a notebook. An answer that does not exist, or
    that is past a limit, is replaced by the reason.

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
        automatic = s if has_base(s) else s._engines.in_base and s.as_automatic_sequence()
        base = None if automatic is None else int(automatic.base())
        self._fields: dict[str, Any] = {"base": base, "terms": [*map(str, s[:8])], "unanswered": {}}
        self._lines: dict[str, Line] = {}
        self._generators: dict[Any, None] = {}
        self._answer("mean", "mean", self._mean)
        self._answer("correlations", "correlations", self._coefficients)
        self._answer("verdict", "noncorrelated", lambda: _remarked_verdict(s))
        if self._fields["mean"] not in (None, "0"):  # the mean alone makes it correlated
            key = "centered_noncorrelated"
            self._answer("less its mean", key, lambda: _remarked_verdict(s.centered(), "centered_"))
        self._answer("spectral masses", "spectral_masses", lambda: self._masses(automatic))
        if automatic is not s and base:
            self._lines["automatic"] = [f"in base {base}"]
        for x in self._generators:
            self._fields.setdefault("generators", {})[str(x)] = str(x.minpoly())
            self._lines[f"{x} is"] = ["a root of ", _formula(x.minpoly()), _number(x)[1]]

    def _answer(self, title: str, key: str, question: Callable[[], Answer]) -> None:
        try:
            fields, self._lines[title] = question()
        except (NoLimitError, UndecidedError, LimitError) as error:
            reason = self._fields["unanswered"][key] = " ".join(error.args[0].split())
            fields, self._lines[title] = {key: None}, [reason]
        self._fields.update(fields)

    def _noted(self, value: Any) -> Any:
        """Return a number, and note the generator of its field if the name does not explain it."""
        if not order_of(field := value.parent()) and not str(field.gen()).startswith("sqrt"):
            self._generators[field.gen()] = None
        return value

    def _mean(self) -> Answer:
        mean = self._noted(self._sequence.mean())
        return {"mean": str(mean)}, _number(mean)

    def _coefficients(self) -> Answer:
        values = list(map(self._noted, self._sequence.correlations(self._count)))
        return {"correlations": [*map(str, values)]}, [
            *_listed([_formula(x)] for x in values),
            ", ...",
        ]

    @staticmethod
    def _masses(s: Any) -> Answer:
        if s is None:
            raise UndecidedError("found only for a sequence that is shown to be automatic")
        parts = s.spectral_masses()._asdict()
        line = _listed([f"{name.replace('_', ' ')} ", _formula(x)] for name, x in parts.items())
        masses = {name: str(mass) for name, mass in parts.items()}
        return {"spectral_masses": masses, "spectral_type": s.spectral_type()}, line

    def _repr_(self) -> str:
        lines = (f"{title}: {as_text(line)}" for title, line in self._lines.items())
        return "\n".join([repr(self._sequence), *lines])

    def _repr_html_(self) -> str:
        def cell(line: Line) -> str:
            parts = (escape(x if isinstance(x, str) else rf"\({x.tex}\)") for x in line)
            return f'<td style="text-align: left">{"".join(parts)}</td>'

        rows = "".join(
            f"<tr><th>{title}</th>{cell(line)}</tr>" for title, line in self._lines.items()
        )
        return f"<p>{escape(repr(self._sequence))}</p><table>{rows}</table>"

    def _rich_repr_(self, display_manager: Any) -> Any:
        """Return the table in a notebook, where it wraps as one formula would not."""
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
    Return a report on the mean, the first correlations, the verdict and the spectrum.

    It is that of ``sage-patseq describe``: text at the prompt, and typeset in a notebook.

    INPUT:

    - ``coefficients`` -- how many correlation coefficients to list (default: 8)

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, morphic_sequences
        sage: PatternSequence('1').describe(4)
        Pattern sequence {1} in base 2: 1, -1, -1, 1, -1, 1, 1, -1, ...
        mean: 0
        correlations: 1, -1/3, -1/3, 1/3, ...
        verdict: correlated at shift 1, gamma(1) = -1/3
        spectral masses: pure point 0, singular continuous 1, absolutely continuous 0
        sage: morphic_sequences.Fibonacci().describe(3)
        Morphic sequence with 2 letters: 1, -1, 1, 1, -1, 1, -1, 1, ...
        mean: sqrt5 - 2 (about 0.236068)
        correlations: 1, 2*sqrt5 - 5, -4*sqrt5 + 9, ...
        verdict: correlated at shift 1, gamma(1) = 2*sqrt5 - 5 (about -0.527864)
        less its mean: correlated at shift 1, gamma(1) = 6*sqrt5 - 14 (about -0.583592)
        spectral masses: found only for a sequence that is shown to be automatic
    """
    return Description(self, coefficients)
