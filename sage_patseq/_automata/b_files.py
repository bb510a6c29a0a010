"""
Reading the terms of a sequence in the formats of the OEIS: a b-file, or a list pasted as text.

Each line of a b-file holds an index and the term at that index. A ``#`` starts a comment.
"""

import re
from typing import Any

from sage.rings.integer import Integer

from sage_patseq._checks import quote
from sage_patseq._files import FilePath, content_lines, read_text
from sage_patseq._progress import tracked

_SEPARATOR = r"(?:\s*[,;]\s*|\s+)"
_ENTRY = re.compile(rf"\+?(-?[0-9]{{1,30}}){_SEPARATOR}\+?(0|-?[1-9][0-9]*)[\s,;]*")
_HEADING = re.compile(rf"n{_SEPARATOR}a\w*\(n\)[\s,;]*", re.IGNORECASE)
_INTEGER = re.compile(r"[+-]?[0-9]+")
_ENDING = " ,;.\N{HORIZONTAL ELLIPSIS}"
_SPREADSHEET = {ord("\N{MINUS SIGN}"): "-", ord('"'): " "}


def pasted(text: str) -> list[Any] | dict[int, Any] | None:
    r"""
    Return the terms in ``text``, or ``None`` if the text is something else, such as a file name.

    Terms that are separated by commas or blanks are returned as a list. The contents of a b-file
    are returned as a dictionary from indices to terms. The text counts as a b-file if most of its
    lines hold two integers, of which the first is different on each line.

    EXAMPLES::

        sage: from sage_patseq._automata.b_files import pasted
        sage: pasted('1, 1, 0, -1, ...'), pasted('1 1\n2 0\n3 0'), pasted('b010060.txt')
        ([1, 1, 0, -1], {1: 1, 2: 0, 3: 0}, None)
    """
    lines = [content.translate(_SPREADSHEET).strip() for _, content in content_lines(text)]
    # A majority of the lines is enough. A b-file with one damaged line then gives an error about
    # that line, and is not misread as one long list.
    indices = [int(match[1]) for line in lines if (match := _ENTRY.fullmatch(line))]
    if len(set(indices)) > max(len(lines) / 2, 1):
        return _indexed(text, "the text")
    line = " ".join(lines)
    if line[:1] + line[-1:] in ("[]", "()", "{}"):
        line = line[1:-1]
    words = re.split(_SEPARATOR, line.rstrip(_ENDING).strip())
    if len(words) < 2 or not ("," in line or _INTEGER.fullmatch(words[0])):
        return None
    terms = {word: Integer(word, 10) if _INTEGER.fullmatch(word) else word for word in set(words)}
    if gaps := [words.index(word) for word in terms if not word.strip(_ENDING)]:
        raise ValueError(f"a term is missing after {quote(', '.join(words[: min(gaps)]))}")
    return [terms[word] for word in words]


def read(path: FilePath) -> dict[int, Any]:
    """Return the dictionary from indices to terms that a b-file holds."""
    return _indexed(read_text(path), path)


def _indexed(content_of_file: str, path: FilePath) -> dict[int, Any]:
    """Parse the text of a b-file into a dictionary. The ``path`` is used only in error messages."""
    terms: dict[int, Any] = {}
    integers: dict[str, Any] = {}
    for number, content in tracked(content_lines(content_of_file), "lines"):
        line = content.translate(_SPREADSHEET).strip()
        if match := _ENTRY.fullmatch(line):
            index, text = int(match[1]), match[2]
            if text not in integers:
                integers[text] = Integer(text, 10)
            if terms.setdefault(index, integers[text]) != integers[text]:
                raise ValueError(
                    f"{path}, line {number}: the index {index} is given twice, with the terms "
                    f"{quote(terms[index])} and {quote(integers[text])}"
                )
        elif line.strip(",; \t") and (terms or not _HEADING.fullmatch(line)):
            raise ValueError(
                f"{path}, line {number}: expected two integers, n and a(n), or a comment that "
                f"starts with #: {quote(content)}"
            )
    if not terms:
        raise ValueError(f"{path} holds no terms: expected n and a(n) on each line")
    return terms
