"""Parsing patterns with weights, such as ``'11:1, 12:2'`` or ``{'11': 1, '12': 2}``."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import repeat
from typing import Any

import numpy as np
from sage.combinat.words.finite_word import FiniteWord_class
from sage.rings.integer import Integer

from sage_patseq._checks import as_integer, has_base, quote
from sage_patseq._files import FilePath, read_text
from sage_patseq._limits import limits, require
from sage_patseq._numbers.digits import digits, spell
from sage_patseq._patterns.forms import Patterns
from sage_patseq._patterns.parsing import expand, letters_of, not_a_pattern, plain_value, set_lines
from sage_patseq._progress import tracked

_ENTRY = re.compile(r"""(["']?)([^\s"':]+)\1(?::(.*))?""")
_WEIGHT = re.compile(r"[+-]?[0-9]{1,600}")


def parse_weights(weights: Any, k: int, order: int) -> Patterns:
    """
    Parse weighted patterns in base ``k`` from a mapping, a string, a file or an iterable of pairs.

    The weights are meant modulo ``order``. A pattern that consists only of zeros would occur
    infinitely often in the leading zeros, so it is allowed only if its weight is 0 modulo
    ``order``.

    The order 0 is for counting occurrences with integer weights, as the law of the differences
    does. A pattern of zeros may then have any weight.
    """
    found: dict[int, dict[int, int]] = defaultdict(dict)
    count, most = 0, limits.table_size
    for place, pattern, given in tracked(_entries(weights), "patterns"):
        try:
            weight = given if type(given) is int else _weight(pattern, given)
            if value := plain_value(pattern, k):
                length, values = len(pattern), [value]
            elif isinstance(pattern, str | list | tuple | FiniteWord_class | np.ndarray):
                length = len(letters := letters_of(pattern, k))
                values = expand(letters, pattern, k, count, zeros=not order or not weight % order)
            else:
                raise not_a_pattern(pattern)
            if (count := count + len(values)) > most:
                require("table_size", count, "this set", "patterns or more")
            for value in values:
                if (other := found[length].setdefault(value, weight)) != weight:
                    raise ValueError(
                        f"the pattern {quote(spell(digits(value, k, length), k))} is given "
                        f"twice, with the weights {quote(other)} and {quote(weight)}"
                    )
        except ValueError as error:
            error.args = (f"{place}{error}",)
            raise
    return found


def _weight(pattern: Any, given: Any) -> int:
    """
    Convert the weight ``given`` of a ``pattern`` to an ``int``.

    A Sage integer is converted directly. This saves the time of quoting the pattern for an error
    message that will not be needed.
    """
    if type(given) is Integer:
        return int(given)
    return as_integer(given, f"the weight of {quote(pattern)}")


def _entries(weights: Any) -> Iterator[tuple[str, Any, Any]]:
    """
    Yield a triple (place, pattern, weight) for each entry of ``weights``.

    The place is a prefix for error messages. It gives the file and the line, or is empty.
    """
    if isinstance(weights, str):
        yield from _text_entries(weights, None)
    elif isinstance(weights, os.PathLike):
        yield from _text_entries(read_text(weights), weights)
    elif isinstance(weights, Mapping):
        yield from zip(repeat(""), weights.keys(), weights.values())
    elif (
        isinstance(weights, Iterable)
        and not has_base(weights)
        and not isinstance(weights, bytes | FiniteWord_class)
    ):
        for item in weights:
            if isinstance(item, str | os.PathLike):
                yield from _entries(item)
            elif isinstance(item, list | tuple) and len(item) == 2:
                yield "", item[0], item[1]
            else:
                raise TypeError(f"expected a pair (pattern, weight), not {quote(item)}")
    else:
        raise TypeError(
            f"expected a dictionary of weights, or text such as '11:1, 12:2', not {quote(weights)}"
        )


def _text_entries(text: str, source: FilePath | None) -> Iterator[tuple[str, str, int]]:
    """
    Yield the triples of :func:`_entries` from text, which comes from the file ``source``, if any.

    The entries have the form ``pattern:weight``, and the whole list may be enclosed in braces. On a
    line without any weights, each pattern has the weight 1.
    """
    lines = set_lines(text.replace("\N{MINUS SIGN}", "-"))
    if not lines:
        raise ValueError(
            f"{quote(text) if source is None else source} holds no pattern: the empty set is "
            "written {}"
        )
    if lines[0][1].startswith("{") and lines[-1][1].endswith("}"):
        lines[0] = lines[0][0], lines[0][1][1:]
        lines[-1] = lines[-1][0], lines[-1][1][:-1]
    for number, line in lines:
        place = "" if source is None else f"{source}, line {number}: "
        entries = re.findall(r"[^\s,;]+", re.sub(r"\s*:\s*", ":", line))
        for entry in entries:
            if not (match := _ENTRY.fullmatch(entry)):
                raise ValueError(f"{place}expected 'pattern:weight', not {quote(entry)}")
            # A pattern without a weight on a line that has weights is probably a typing error, as
            # in '11:1,5', or in '1 1:2' for '11:2'.
            if match[3] is None and ":" in line:
                raise ValueError(
                    f"{place}the pattern {quote(entry)} in {quote(line)} has no weight"
                )
            if match[3] is not None and not _WEIGHT.fullmatch(match[3]):
                raise ValueError(
                    f"{place}the weight of {quote(match[2])} must be an integer, "
                    f"not {quote(match[3])}"
                )
            yield place, match[2], int(match[3] or 1)
