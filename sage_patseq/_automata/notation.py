r"""
Normalising the notation of rules, so that ``$\sigma: 0 \mapsto 01$`` is read as ``0->01``.

Users paste morphisms from papers, so the text may contain LaTeX, Unicode arrows, quotation marks
and the name of the map. This module removes the markup that it knows, and the module ``rules`` then
parses the resulting *plain* lines. Unknown markup raises an error that gives its position. The text
is only matched against regular expressions, and is never evaluated.
"""

import re
import unicodedata

from sage_patseq._checks import quote
from sage_patseq._files import content_lines

ARROW = r"(?:\|?-{1,2}>|=>|[→↦⟶⟼⇒]|\\(?:(?:long)?(?:mapsto|rightarrow)|to))"
MARKS = "\u0300-\u036f"  # the combining accents

_ACCENTS = {"bar": "\u0304", "overline": "\u0304", "hat": "\u0302", "widehat": "\u0302"}
_ACCENTS |= {"tilde": "\u0303", "widetilde": "\u0303", "dot": "\u0307", "check": "\u030c"}
_GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_CHARACTERS = str.maketrans(
    "\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}"
    "\N{LEFT SINGLE QUOTATION MARK}“”\N{COMBINING OVERLINE}",
    "---'''\"\"\N{COMBINING MACRON}",
)
# The LaTeX that is part of a letter: an accent, a Greek letter, a prime or an index.
_LETTER_PARTS = rf"""
    \\(?P<accent>{"|".join(_ACCENTS)})(?:\s*\{{\s*(?P<braced>\w)\s*\}}|(?![a-z])\s*(?P<bare>\w))
  | \\(?:var)?(?P<greek>{"|".join(_GREEK)})(?![a-z])
  | (?P<prime>\^\\prime|\^\{{\\prime\}})
  | _\{{(?P<index>[0-9]+)\}}
"""
_SPELLING = re.compile(_LETTER_PARTS, re.VERBOSE)
# Everything that ``plain`` replaces. The alternatives without a name are markup, which is dropped.
_TOKEN = re.compile(
    rf"""
    (?P<arrow>{ARROW}) | {_LETTER_PARTS} | \^\{{(?P<power>[0-9]+)\}} | (?P<colon>\\colon)
  | (?P<stray>(?<=\w)[$&"](?=\w))
  | \\begin\{{array\}}\{{[lcr]*\}} | \\(?:begin|end)\{{\w+\*?\}} | \\right\.
  | \\(?:q?quad|left|right|displaystyle|mbox|tt|(?:math|text)(?:tt|rm|sf|bf|it)?)(?![a-z])
  | \\[][\\,;:!(){{}} ] | [{{}}$&"] | (?<!\.)\.$
  | (?P<unknown>\\[a-zA-Z]*)
    """,
    re.VERBOSE,
)
# Text between single quotation marks. Any other apostrophe is a prime on a letter.
_QUOTED = re.compile(rf"(?<![\w'\]}}{MARKS}])'([^']*)'")
# The left side of a rule that is written as an equation, such as "f(0) =".
_VALUE = re.compile(r"(?<![^ ,;=(\[])(\w+) ?\( ?([^() ]+) ?\) ?:?=")
# The name of the map at the start of a line, such as "f:" or "f =".
_LABEL = re.compile(r"^\w+ ?(?::=?|=(?!>))")
_AND = re.compile(rf"(?<![>→]) and (?=[^ ,;]+ ?{ARROW})")
_BEFORE_RULE = re.compile(rf"(?<![^\s,;)\]])[(\[] ?(?:\[[^][]*\]|[^][()\s,;]+?) ?{ARROW}")
_AFTER_RULE = re.compile(r"[)\]](?![^\s,;()[\]])")
_BRACKET_AS_LETTER = re.compile(rf"(?<![^\s,;])[][()] ?{ARROW}")


def not_understood(line: str, start: int, stop: int) -> str:
    """Return the error message which says that ``line[start:stop]`` could not be parsed."""
    before = line[max(start - 30, 0) : start]
    place = f"after {quote(before)}" if before else "at the start"
    return f"{quote(line[start:stop])} is not understood, at column {start + 1} {place}"


def _letter_part(match: re.Match[str]) -> str | None:
    """Return the Unicode text for a match of ``_LETTER_PARTS``, or ``None`` for another match."""
    if match["accent"]:
        return (match["braced"] or match["bare"]) + _ACCENTS[match["accent"]]
    if match["index"]:
        return f"_{match['index']}"
    return _GREEK[match["greek"]] if match["greek"] else match["prime"] and "'"


def spelling(letter: str) -> str:
    r"""
    Return the standard Unicode spelling of a letter that may be in LaTeX, such as ``\bar a``.
    """
    text = _SPELLING.sub(lambda match: _letter_part(match) or "", letter.translate(_CHARACTERS))
    return unicodedata.normalize("NFC", text)


def has_rule(text: str) -> bool:
    """Return whether ``text`` contains an arrow, or the start of an equation such as ``f(0) =``."""
    return bool(re.search(rf"{ARROW}|\)[\s$&]*:?=", text.translate(_CHARACTERS)))


def lines(text: str) -> list[tuple[int, str]]:
    """
    Return the lines of ``text`` with their line numbers, and with the comments removed.

    If the whole text is enclosed in single quotation marks, these are removed too.
    """
    for match in re.finditer(r"(?m)^([^#\n]*[^\s#])#(\w+)(.*)", text):
        # A # without a blank on either side may start a comment, but it may also be a letter, as in
        # "0->0#0". Reading a letter as a comment would silently drop the rest of the line. So raise
        # an error if the text after the # looks like part of the rules: either its first word uses
        # only characters that occur before the #, or it contains another rule.
        if set(match[2]) <= set(match[1]) or has_rule(match[2] + match[3]):
            problem = not_understood(match[0], len(match[1]), len(match[1]) + 1)
            raise ValueError(f"{problem}; put a blank before a comment")
    bare = text.strip()
    is_quoted = len(bare) > 1 and bare[0] == bare[-1] == "'" and bare.count("'") == 2
    return list(content_lines(text.replace("'", " ") if is_quoted else text))


def unpaired(text: str) -> str | None:
    """Return a brace, a dollar sign or a double quote that is unbalanced, or else ``None``."""
    bare = re.sub(r"\\[{}]", "", text.translate(_CHARACTERS))
    if bare.count("{") != bare.count("}"):
        return max("{}", key=bare.count)
    return next((mark for mark in '$"' if bare.count(mark) % 2), None)


def _with_arrows(line: str, names: set[str]) -> str:
    """
    Rewrite equations as rules with arrows, so that ``g(1) = g(3) = 0`` becomes ``1→ 0 3→ 0``.

    The name of the map, here g, is added to the set ``names``.
    """
    before, *parts = _VALUE.split(line)
    names.update(parts[::3])
    letters, images = parts[1::3], parts[2::3]
    for place in reversed(range(len(images) - 1)):
        if not images[place].strip():
            images[place] = images[place + 1].rstrip() + " "
    return before + "".join(f"{letter}→{image}" for letter, image in zip(letters, images))


def has_brackets_as_letters(lines: list[str]) -> bool:
    """Return whether a bracket or a parenthesis is the left side of a rule in these plain lines."""
    return any(map(_BRACKET_AS_LETTER.search, lines))


def unbracketed(lines: list[str]) -> list[str]:
    """
    Remove from plain lines the brackets or parentheses that enclose whole rules.

    Brackets around the name of a single letter, as in ``[10]``, are kept.

    EXAMPLES::

        sage: from sage_patseq._automata.notation import unbracketed
        sage: unbracketed(['[0->0[10],', '[10]->0]'])
        [' 0->0[10],', '[10]->0,']
    """
    text, opened = "\n".join(lines), []
    characters = list(text)
    for bracket in re.finditer(r"[][()]", text):
        if bracket[0] in "([":
            opened.append(bracket.start())
        elif opened:
            start, stop = opened.pop(), bracket.start()
            is_pair = text[start] + text[stop] in ("()", "[]")
            if is_pair and _AFTER_RULE.match(text, stop) and _BEFORE_RULE.match(text, start, stop):
                characters[start], characters[stop] = " ", ","
    return "".join(characters).split("\n")


def plain(line: str, names: set[str]) -> str:
    r"""
    Return ``line`` with its markup removed, and with an arrow in every rule.

    If a rule is written as an equation such as ``f(0) = 01``, the name f is added to the set
    ``names``. The caller passes the same set for all lines, and a second name raises an error.

    EXAMPLES::

        sage: from sage_patseq._automata.notation import plain
        sage: plain(r"$\mu(a) = a\bar{b}$ and $\mu(\bar b) = a'$.", set())
        "a→ ab̄,b̄→ a'"
    """

    def replacement(match: re.Match[str]) -> str:
        if match["stray"] or match["unknown"]:
            raise ValueError(not_understood(line, *match.span()))
        if match["arrow"] or match["colon"]:  # keep "-->" as it is: "-" may be a letter
            return match[0] if match[0].endswith(">") else "→" if match["arrow"] else ":"
        if match["power"]:
            return f"^({match['power']})"
        return (_letter_part(match) or " ") + " " * bool(match["index"])

    text = _TOKEN.sub(replacement, _QUOTED.sub(r" \1 ", line.translate(_CHARACTERS)))
    text = _with_arrows(" ".join(unicodedata.normalize("NFC", text).split()), names)
    if len(names) > 1:
        raise ValueError(f"{quote(line)} mixes the maps {' and '.join(sorted(names))}")
    return _AND.sub(",", _LABEL.sub("", text))
