"""
Terms as the OEIS gives them: in a b-file, or pasted as text.

A b-file has on each line an index and its term, with ``#`` before a comment.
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
    Return the terms in some text, or ``None`` if it is no list of terms, as a file name is not.

    The lines of a b-file give a dictionary. They are known by their distinct indices.

    EXAMPLES::

        sage: from sage_patseq._automata.b_files import pasted
        sage: pasted('1, 1, 0, -1, ...'), pasted('1 1\n2 0\n3 0'), pasted('b010060.txt')
        ([1, 1, 0, -1], {1: 1, 2: 0, 3: 0}, None)
    """
    lines = [content.translate(_SPREADSHEET).strip() for _, content in content_lines(text)]
    # A damaged line must not turn a b-file into one long list, so most lines decide.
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
    """Return the term of each index in a file."""
    return _indexed(read_text(path), path)


def _indexed(content_of_file: str, path: FilePath) -> dict[int, Any]:
    """Return the term of each index in the text of a b-file, which errors call ``path``."""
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
                    f"{path}, line {number}: the index {index} has had the term "
                    f"{quote(terms[index])}, and now has {quote(integers[text])}"
                )
        elif line.strip(",; \t") and (terms or not _HEADING.fullmatch(line)):
            raise ValueError(
                f"{path}, line {number}: expected two integers, n and a(n), or a comment that "
                f"starts with #: {quote(content)}"
            )
    if not terms:
        raise ValueError(f"{path} holds no terms: expected n and a(n) on each line")
    return terms
