"""Writing lists of pattern sequences as CSV or JSON, without holding a whole list in memory."""

import csv
import json
from collections.abc import Iterable
from typing import Any

from sage_patseq._census.checkpoint import is_checkpoint
from sage_patseq._files import FilePath, replacing
from sage_patseq._patterns.forms import Form


def require_not_checkpoint(path: FilePath) -> None:
    """
    Raise a ``ValueError`` if ``path`` is a checkpoint: overwriting it could lose days of work.
    """
    if is_checkpoint(path):
        raise ValueError(f"{path} is the checkpoint of a census; write the list to another file")


def write_csv(path: FilePath, forms: Iterable[Form], length: int, order: int = 2) -> None:
    """
    Write a CSV file with one row for each sequence in ``forms``.

    Each sequence is written twice: by its patterns without leading zeros, and by patterns that all
    have ``length`` digits. A set of patterns is enclosed in braces, so that a spreadsheet does not
    read a pattern such as 011 as the number 11.
    """
    require_not_checkpoint(path)
    with replacing(path) as stream:
        writer = csv.writer(stream)
        last = {"order": order} if order > 2 else {}
        writer.writerow(("base", "length", "patterns", "constant_length_patterns", *last))
        for form in forms:
            sets = ("{" + ", ".join(form.spelled(width)) + "}" for width in (None, length))
            writer.writerow((form.k, form.length, *sets, *last.values()))


def write_json(path: FilePath, forms: Iterable[Form], header: dict[str, Any]) -> None:
    """Write a JSON object with the entries of ``header``, then ``forms`` under "sequences"."""
    require_not_checkpoint(path)
    with replacing(path) as stream:
        stream.write(json.dumps(header)[:-1] + ', "sequences": [')
        for number, form in enumerate(forms):
            entry = {"length": form.length, "patterns": form.spelled()}
            entry["constant_length_patterns"] = form.spelled(header["length"])
            stream.write((",\n" if number else "\n") + json.dumps(entry))
        stream.write("\n]}\n")
