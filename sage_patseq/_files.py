"""
Reading and writing files.

Text is read in any of the encodings that editors and spreadsheets commonly use. Files are written
atomically: the text goes to a hidden temporary file, which is renamed once it is complete. So an
interrupted program never leaves a half-written file under the name that the user gave.
"""

import codecs
import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from sage_patseq._checks import quote
from sage_patseq._limits import limits, refusal, require

FilePath = str | os.PathLike[str]

# The byte-order marks of each encoding. UTF-32 must be tested first, because its little-endian mark
# begins with the little-endian mark of UTF-16.
_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_LINE_END = re.compile("\r\n|[\r\n\x85\u2028\u2029]")
# A comment starts with "#". The error values of spreadsheets, such as #N/A, also start with "#".
# They must not count as comments, because the data in their line would then be dropped silently.
_COMMENT = re.compile(r"#(?!N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)")
# A table for ``str.translate`` that deletes invisible characters, such as the zero-width space.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))


def as_path(path: FilePath) -> Path:
    """Return ``path`` as a ``Path``, with ``~`` expanded."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"expected the path of a file, not {quote(path)}")
    return Path(path).expanduser()


def read_bytes(path: FilePath) -> bytes:
    """Return the contents of a file. Raise a ``LimitError`` if it exceeds ``limits.file_size``."""
    file = as_path(path)
    require("file_size", file.stat().st_size, f"reading {file}", "bytes")
    data = bytearray()
    with file.open("rb") as stream:
        # The size is checked again while reading, because the size of a pipe is not known
        # beforehand.
        while chunk := stream.read(2**20):
            data += chunk
            if len(data) > limits.file_size:
                raise refusal("file_size", f"reading {file} needs at least {len(data)} bytes")
    return bytes(data)


def read_text(path: FilePath) -> str:
    """
    Return the text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    A file in none of these encodings is read as Windows-1252. That guess may be wrong, but it
    cannot lead to a wrong result. Our file formats use only ASCII outside comments, so a wrongly
    decoded character is either ignored in a comment or reported as an error.
    """
    data = read_bytes(path)
    encoding = next(
        (name for name, marks in _BYTE_ORDER_MARKS.items() if data.startswith(marks)), None
    )
    if encoding is None and b"\0" in data[:4]:
        bits = 32 if data[1:3] == b"\0\0" else 16
        encoding = f"utf-{bits}-{'le' if data[0] else 'be'}"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode(encoding or "cp1252", errors="replace")
    if "\0" in text:
        raise ValueError(f"{path} is not a text file; save it as plain text")
    return text


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """
    Yield the pair (line number, content) for each line of ``text`` that has any content.

    The content of a line is what remains after its # comment and its outer whitespace are removed.
    """
    for number, line in enumerate(_LINE_END.split(text.translate(_INVISIBLE)), 1):
        if content := _COMMENT.split(line, 1)[0].strip():
            yield number, content


@contextmanager
def _reporting_path(path: FilePath) -> Iterator[None]:
    """
    Make every error of the operating system in this block report ``path`` as its file name.

    Otherwise the error would report one of our hidden temporary files, or no file at all.
    """
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _destination(path: FilePath) -> Path | None:
    """
    Return the regular file that writing to ``path`` replaces or creates, with links resolved.

    Return ``None`` if ``path`` is a device or a pipe, which must be written to directly. Raise an
    ``OSError`` if ``path`` is a folder, is read-only, or lies in a folder that does not exist.
    """
    target = as_path(path)
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    if target.exists():
        # A rename replaces even a read-only file, so we check the permissions ourselves. The mode
        # bits are tested as well as ``os.access``, which always succeeds for the superuser.
        if not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, "the file is read-only")
        if not target.is_file():
            return None
    target = Path(os.path.realpath(target))
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {target.parent}")
    return target


def _hidden_sibling(target: Path, ending: str) -> Path:
    """Return the path of a hidden file in the folder of ``target``, with the given ``ending``."""
    # The name of the target is shortened, because a file name can have at most 255 bytes.
    return target.with_name(f".{target.name[:50]}.{ending}")


@contextmanager
def _temporary_draft(target: Path) -> Iterator[tuple[Path, TextIO]]:
    """Open a temporary file next to ``target``. Delete it afterwards, unless it was renamed."""
    draft = _hidden_sibling(target, f"{secrets.token_hex(4)}.part")
    try:
        with draft.open("x", encoding="utf-8", newline="") as stream:
            yield draft, stream
    finally:
        with suppress(OSError):
            draft.unlink()


def require_writable(path: FilePath) -> None:
    """
    Raise the error that :func:`replacing` would raise for ``path``, without changing the file.

    Call this before a long computation, so that a bad path is reported before the work is done.
    """
    with _reporting_path(path):
        if target := _destination(path):
            with _temporary_draft(target) as (_, stream):
                stream.write("\n")


@contextmanager
def replacing(path: FilePath) -> Iterator[TextIO]:
    """
    Open a text stream whose contents replace the file ``path`` when the block ends without an
    error.

    The replacement is atomic, and happens only after all the text has reached the disk. A device or
    a pipe cannot be replaced, and is written to directly.
    """
    with _reporting_path(path):
        target = _destination(path)
        if target is None:
            with as_path(path).open("w", encoding="utf-8", newline="") as stream:
                yield stream
            return
        with _temporary_draft(target) as (draft, stream):
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


@contextmanager
def locked(path: FilePath) -> Iterator[None]:
    """
    Hold an exclusive lock on ``path`` for the duration of a ``with`` block.

    Any other caller of this function with the same path waits until the block ends. The lock is
    taken on a hidden file next to ``path``, which is deleted at the end of the block. The operating
    system releases the lock if the process dies. If the file system does not support locks, the
    block runs without a lock.
    """
    # The import is local because ``fcntl`` exists only on POSIX systems.
    import fcntl

    with _reporting_path(path):
        lock = _hidden_sibling(_destination(path) or as_path(path), "lock")
        while True:
            with lock.open("ab") as stream:
                with suppress(OSError):
                    fcntl.flock(stream, fcntl.LOCK_EX)
                # While we waited, the previous holder may have deleted the lock file, and another
                # process may have created it again. In either case our lock is void, so we retry.
                try:
                    if not os.path.samestat(os.fstat(stream.fileno()), lock.stat()):
                        continue
                except FileNotFoundError:
                    continue
                try:
                    yield
                finally:
                    lock.unlink(missing_ok=True)
                return
