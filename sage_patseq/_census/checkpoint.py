"""
The checkpoint file of a census, from which an interrupted census can resume.

The file is JSON. It holds the ranges of candidates that have been searched, the results found in
them, a format version and a checksum. Several runs of the same census may share one file. To save,
a run locks the file, merges the contents of the file into its own results, and then writes the
union. So no run overwrites the work of another run.
"""

import hashlib
import json
from typing import Any

from sage_patseq._census.ledger import Ledger
from sage_patseq._census.stored import stored_ledger, stored_parameters, stored_ranges
from sage_patseq._checks import quote
from sage_patseq._files import FilePath, as_path, locked, read_bytes, replacing
from sage_patseq._limits import LimitError
from sage_patseq._storage import Fields

_FORMAT = "sage_patseq census checkpoint"
_VERSIONS = (1, 2)
_ADVICE = "The file has not been changed; give another path for the checkpoint"


def _text(content: Any) -> str:
    """Return ``content`` as canonical JSON, with sorted keys and no spaces."""
    return json.dumps(content, sort_keys=True, separators=(",", ":"))


def _digest(content: dict[str, Any]) -> str:
    """Return the checksum of ``content``."""
    return hashlib.sha256(_text(content).encode()).hexdigest()


def is_checkpoint(path: FilePath) -> bool:
    """
    Return whether ``path`` is a checkpoint file.

    We only search the first and the last 4096 bytes of the file for the name of the format.
    """
    try:
        if not as_path(path).is_file():
            return False
        with as_path(path).open("rb") as stream:
            head = stream.read(4096)
            stream.seek(max(stream.seek(0, 2) - 4096, 0))
            return _FORMAT.encode() in head + stream.read()
    except OSError:
        return False


class Checkpoint:
    """The checkpoint file ``path``, which stores ``ledger``, the record of a census's progress."""

    def __init__(self, path: FilePath, ledger: Ledger) -> None:
        self._path, self._ledger = as_path(path), ledger
        # The contents of the file when this object last read or wrote it.
        self._seen: bytes | None = None
        # The number of finished candidates at our last save, or None if we must save again.
        self._saved: int | None = None

    def _is_as_seen(self) -> bool:
        """
        Return whether the file is unchanged since this object last read or wrote it.

        This method deliberately ignores ``limits.file_size``. Every save starts by calling it, and
        a run must be able to save even after its own checkpoint has grown beyond that size limit.
        """
        seen, file = self._seen, self._path
        return seen is not None and len(seen) == file.stat().st_size and seen == file.read_bytes()

    def load(self) -> None:
        """
        Merge the contents of the file into the ledger, unless the file is missing or unchanged.
        """
        if not self._path.exists():
            self._saved = None
        elif not self._is_as_seen():
            data = read_bytes(self._path)
            try:
                stored = self._parse(data)
            except LimitError:
                raise
            except ValueError as error:
                raise ValueError(f"{error}. {_ADVICE}") from None
            self._ledger.record(stored.done, stored.families.values())
            self._seen, self._saved = data, None

    def save(self) -> None:
        """
        Merge any work that other runs have saved into the ledger, and write the ledger atomically.
        """
        with locked(self._path):
            self.load()
            ledger, params = self._ledger, self._ledger.params
            if ledger.covered == self._saved:
                return
            content = {"format": _FORMAT, "version": params.version, **params.header()}
            content |= {"done": ledger.done, "families": list(ledger.families.values())}
            text = _text({**content, "sha256": _digest(content)}) + "\n"
            with replacing(self._path) as stream:
                stream.write(text)
            self._seen, self._saved = text.encode(), ledger.covered

    def _parse(self, data: bytes) -> Ledger:
        """
        Validate the contents ``data`` of a checkpoint file, and return the ledger that it stores.
        """
        subject, params = f"the checkpoint {self._path}", self._ledger.params
        try:
            content = json.loads(data)
        except (ValueError, RecursionError):
            content = None
        if not isinstance(content, dict) or content.get("format") != _FORMAT:
            raise ValueError(f"{subject} is damaged, or is not a census checkpoint")
        version = content.get("version")
        if type(version) is not int or version not in _VERSIONS:
            raise ValueError(
                f"{subject} has format version {quote(version)}, and this release reads "
                f"versions {_VERSIONS[0]} to {_VERSIONS[-1]}"
            )
        if content.pop("sha256", None) != _digest(content):
            raise ValueError(f"{subject} is damaged: its checksum, in 'sha256', does not match")
        del content["format"], content["version"]
        fields = Fields(subject, content, version)
        if (stored := stored_parameters(fields, "base")) != params:
            raise ValueError(f"{subject} belongs to {stored.call()}, not to {params.call()}")
        ledger = stored_ledger(fields, params, stored_ranges(fields, params))
        fields.check_all_read()
        return ledger
