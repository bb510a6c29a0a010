"""
Parsing the patterns that a user gives. No other module interprets the digits of a pattern.

A pattern is a string such as ``'011'``, a list or tuple of digits, or a Sage word. The wildcard
``*`` stands for any digit. A parsed pattern is stored as its length and its *value*, which is the
integer that its digits represent in base k.
"""

import itertools
import numbers
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
from sage.combinat.words.abstract_word import Word_class
from sage.combinat.words.finite_word import FiniteWord_class

from sage_patseq._checks import as_integer, quote, warn
from sage_patseq._files import FilePath, content_lines, read_text
from sage_patseq._limits import require, require_power
from sage_patseq._numbers.digits import from_digits
from sage_patseq._patterns.forms import Patterns
from sage_patseq._progress import tracked

WILDCARD = "*"

# Strings shorter than this are safe to pass to int(), even under Python's strictest limit on
# digits.
_SHORT = 600
_CHARACTERS = bytes.maketrans(bytes(range(36)), b"0123456789" + ascii_lowercase.encode())
_DIGITS = ["0123456789"[:k] for k in range(11)]
_TOKEN = re.compile(r"""[{},;]|[^\s{},;]+""")
_QUOTED = re.compile(r"""(["'])(.*)\1""")
_NUMBER = re.compile(r"[0-9]{1,600}")
_TYPESETTING = re.compile(r"\$|\\(?:left|right|[bB]igg?[lr]?|[(),; !])")
_FONT = re.compile(r"\\(?:mathtt|texttt)(?:\s*\{([^{}]*)\}|\s*)")
_NAME = re.compile(r"[^\W\d][\w']*(?:\{\w+\})?\s*:?=\s*")
_EMPTY_SET = re.compile(r"\\emptyset|\\varnothing|\N{EMPTY SET}")

Letters = Sequence[int | str]  # digits and wildcards


def set_lines(text: str) -> list[tuple[int, str]]:
    """
    Return the lines of the text of a set, each with its line number.

    LaTeX markup is removed, and so is a name such as ``A =`` before the set.
    """
    lines: list[tuple[int, str]] = []
    for number, line in content_lines(text):
        if "\\" in line or "$" in line:
            line = _FONT.sub(lambda match: match[1] or "", _TYPESETTING.sub(" ", line))
            line = line.replace("\\{", "{").replace("\\}", "}").strip()
        if not lines:
            line = _EMPTY_SET.sub("{}", line[name.end() :] if (name := _NAME.match(line)) else line)
        if line:
            lines.append((number, line))
    return lines


def plain_value(item: Any, k: int) -> int:
    """
    Return the value of ``item`` if it is a short string or list of digits in base ``k``.

    This is a fast path for the common case. The result 0 means that the caller must use the general
    parser, :func:`letters_of`.
    """
    if isinstance(item, str):
        plain = k <= 10 and 0 < len(item) < _SHORT and not item.strip(_DIGITS[k])
        return int(item, k) if plain else 0
    try:
        data = bytes(item) if isinstance(item, (list, tuple)) else b""
        fits = k <= 36 and len(data) < _SHORT and max(data) < k
    except (TypeError, ValueError):
        return 0
    return int(data.translate(_CHARACTERS), k) if fits else 0


class _Collector:
    """
    A growing set of patterns in base ``k``, which is kept in the attribute ``patterns``.

    A pattern that consists only of zeros is accepted only if ``zeros`` is true.
    """

    def __init__(self, k: int, zeros: bool) -> None:
        self.k, self._zeros = k, zeros
        self.patterns: dict[int, set[int]] = defaultdict(set)
        self._expanded = 0
        self._lone_digits: set[str] = set()

    def add_all(self, items: Iterable[Any]) -> None:
        """Add each item, which may be a pattern, the text of a set, or the path of a file."""
        for count, item in enumerate(items):
            if not count & 0xFFFF:
                require("table_size", count, "this set", "patterns or more")
            if isinstance(item, str):
                if not self._add_plain(item):
                    self.add_text(item)
            elif isinstance(item, (list, tuple)):
                self._add_digits(item)
            elif isinstance(item, FiniteWord_class) or (isinstance(item, np.ndarray) and item.ndim):
                self._add_digits(list(item))
            elif isinstance(item, os.PathLike):
                self.add_text(read_text(item), item)
            else:
                raise not_a_pattern(item)

    def _add_plain(self, word: str) -> bool:
        """
        Add ``word`` if the fast path :func:`plain_value` can read it, and return whether it can.
        """
        if value := plain_value(word, self.k):
            if len(word) == 1:
                self._note_lone_digit(word)
            self.patterns[len(word)].add(value)
            return True
        return False

    def _note_lone_digit(self, word: str) -> None:
        """
        Warn if a one-digit pattern is repeated, since ``'1 1'`` was probably meant as ``'11'``.
        """
        if word in self._lone_digits:
            joined = f"{word}.{word}" if self.k > 10 else 2 * word
            warn(
                f"the pattern {word!r} is given twice, and counts once; to write one pattern of "
                f"several digits, join them, as in {joined!r}"
            )
        self._lone_digits.add(word)

    def _add_digits(self, item: Sequence[Any]) -> None:
        if value := plain_value(item, self.k):
            self.patterns[len(item)].add(value)
        else:
            self._add(letters_of(item, self.k), item)

    def add_text(self, text: str, source: FilePath | None = None) -> None:
        """
        Add the patterns in ``text``, which comes from the file ``source``, if any.

        The patterns are separated by commas, blanks or line ends, and the whole set may be enclosed
        in braces.
        """
        lines = [(number, _TOKEN.findall(line)) for number, line in set_lines(text)]
        if all(token in ",;" for _, tokens in lines for token in tokens):
            raise ValueError(
                f"{quote(text) if source is None else source} holds no pattern: the empty pattern "
                "is not allowed, and the empty set is written {}"
            )
        braced = lines[0][1][0] == "{" and lines[-1][1][-1] == "}"
        if braced:
            del lines[0][1][0], lines[-1][1][-1]
        for number, tokens in lines:
            try:
                self._add_line(tokens, braced, text if len(lines) == 1 else " ".join(tokens))
            except ValueError as error:
                if source is not None:
                    error.args = (f"{source}, line {number}: {error}",)
                raise

    def _add_line(self, tokens: list[str], braced: bool, line: str) -> None:
        """Add the patterns on one line. ``braced`` says whether braces enclose the whole set."""
        if "{" in tokens or "}" in tokens:
            raise ValueError(
                f"braces may only enclose the whole set, unlike those in {quote(line.strip())}; "
                "use * for an arbitrary digit, so that 1*1 stands for 101 and 111 in base 2"
            )
        places = [i for i, token in enumerate(tokens) if token not in ",;"]
        if any(j - i > 2 for i, j in itertools.pairwise(places)):
            raise ValueError(f"there is an empty pattern between commas in {quote(line.strip())}")
        words = [m[2] if (m := _QUOTED.fullmatch(tokens[i])) else tokens[i] for i in places]
        if self.k > 10 and len(words) > 1 and not braced and all(map(_NUMBER.fullmatch, words)):
            raise ValueError(
                f"{quote(line.strip())} is ambiguous in base {self.k}: write {'.'.join(words)} for "
                "one pattern with these digits, or put braces around a set of patterns"
            )
        for word in words:
            if not self._add_plain(word):
                self._add(letters := letters_of(word, self.k), word)
                if len(letters) == 1:
                    self._note_lone_digit(word)

    def _add(self, letters: Letters, written: Any) -> None:
        values = expand(letters, written, self.k, self._expanded, self._zeros)
        self._expanded += len(values)
        self.patterns[len(letters)].update(values)


def expand(letters: Letters, written: Any, k: int, earlier: int, zeros: bool = False) -> list[int]:
    """
    Return the values of all the patterns that arise by replacing each wildcard with a digit.

    A pattern that consists only of zeros is an error, unless ``zeros`` is true. The argument
    ``written`` is the pattern as the user gave it, for error messages. The number ``earlier``
    counts the patterns that the set already has, for the size limit.
    """
    if not letters:
        raise ValueError(f"the empty pattern {quote(written)} is not allowed")
    value = from_digits((0 if isinstance(letter, str) else letter for letter in letters), k)
    places = [i for i, letter in enumerate(reversed(letters)) if letter == WILDCARD]
    if not value and not zeros:
        verb = "includes a pattern that is" if places else "is"
        raise ValueError(
            f"the pattern {quote(written)} {verb} all zeros, which the leading zeros of "
            "every number would match infinitely often"
        )
    if places:
        subject = f"the pattern {quote(written)}"
        count = require_power("table_size", k, len(places), subject, "patterns")
        require("table_size", earlier + count, "this set", "patterns or more")
    values = [value]
    for place in places:
        steps = range(0, k ** (place + 1), k**place)
        values = [value + step for step in steps for value in values]
    return values


def not_a_pattern(item: Any) -> TypeError:
    """Return the error to raise for an ``item`` whose type cannot be a pattern."""
    if isinstance(item, numbers.Number):
        return TypeError(
            f"the number {quote(item)} is not a pattern, since a number has no leading zeros "
            "(Sage reads 011 as 11); write a pattern as a string such as '011', or put its "
            "digits in a list of their own, as in [[0, 1, 1]]"
        )
    return TypeError(
        "a pattern is a string, a list or tuple of digits, or a finite Sage word, "
        f"not {quote(item)}"
    )


def letters_of(word: Any, k: int) -> Letters:
    """Return the digits and wildcards of one pattern, which is a string or a list of letters."""
    parts = _split(word, k) if isinstance(word, str) else word
    name = f"each digit of {quote(word)}"
    letters: list[int | str] = []
    for part in parts:
        if not isinstance(part, str):
            digit = as_integer(part, name)
        elif part == WILDCARD:
            letters.append(WILDCARD)
            continue
        elif _NUMBER.fullmatch(part):
            digit = int(part)
        elif k > 10 and len(part) == 1 and part.isascii() and part.isalpha():
            digit = int(part, 36)
        else:
            raise ValueError(f"{quote(part)} in the pattern {quote(word)} is not a digit")
        if not 0 <= digit < k:
            raise ValueError(
                f"the digit {quote(digit)} in the pattern {quote(word)} is out of range: "
                f"base {k} has the digits 0 to {k - 1}"
            )
        letters.append(digit)
    return letters


def _split(word: str, k: int) -> Sequence[str]:
    """
    Split a string into its digits.

    Up to base 10, each character is one digit. In a larger base, the digits are either separated by
    dots, as in ``'1.11'``, or written as single characters with a = 10, b = 11, and so on.
    """
    if k > 10 and "." in word:
        return word.removesuffix(".").split(".")
    if k > 10 and re.search("[0-9]{2}", word) and not re.search("[a-zA-Z]", word):
        raise ValueError(
            f"the pattern {quote(word)} is ambiguous in base {k}: give it as a list of digits, or "
            "use dots, as in '1.0' for the two digits 1 and 0, and '10.' for the single digit ten"
        )
    return word


def parse(patterns: Any, k: int, zeros: bool = False) -> Patterns:
    """
    Parse ``patterns``, which may be one pattern, a string, a file, or an iterable of these.

    A pattern that consists only of zeros is an error, unless ``zeros`` is true.
    """
    collector = _Collector(k, zeros)
    if isinstance(patterns, (list, tuple, set)):  # a progress bar is needed only for millions
        collector.add_all(tracked(patterns, "patterns") if len(patterns) > 2**22 else patterns)
    elif isinstance(patterns, str | Word_class | numbers.Number | os.PathLike):
        collector.add_all([patterns])
    elif hasattr(patterns, "readline"):
        collector.add_text("".join(patterns), getattr(patterns, "name", "the file"))
    elif isinstance(patterns, Iterable) and not isinstance(patterns, Mapping | bytes | bytearray):
        collector.add_all(patterns)
    else:
        raise TypeError(f"expected a pattern or a collection of patterns, not {quote(patterns)}")
    return collector.patterns
