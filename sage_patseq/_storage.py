"""What a pickle holds: plain data with a version, and one public function that checks it."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import sage_patseq
from sage_patseq._checks import as_integer, quote

VERSION = 4
_RATIONAL = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")


def from_data(kind: str, version: int, data: dict[str, Any]) -> Any:
    r"""
    Return the object that a pickle describes.

    The pickle of a sequence, a census or a certificate is a call to this function on strings,
    Python integers and containers of them. So it depends neither on the layout of the package nor
    on the version of Sage, and later releases will open it. Each field is checked as it is read.

    INPUT:

    - ``kind`` -- the name of a public class
    - ``version`` -- the version of the format
    - ``data`` -- a dictionary; see :doc:`/formats`

    EXAMPLES::

        sage: from sage_patseq import PatternSequence, from_data
        sage: a = PatternSequence('1, 110')
        sage: a.__reduce__()[1]
        ('PatternSequence', 1, {'k': 2, 'length': 3, 'words': (1, 6)})
        sage: from_data(*_) == a == loads(dumps(a))
        True

    TESTS::

        sage: from_data('PatternSequence', 1, {'k': 2, 'length': 3, 'words': (6, 1)})
        Traceback (most recent call last):
        ...
        ValueError: the stored PatternSequence is damaged: its field 'words' must increase,
        but is (6, 1)
        sage: from_data('PatternSequence', 99, {})
        Traceback (most recent call last):
        ...
        ValueError: this 'PatternSequence' is stored in format version 99, and this release reads
        versions 1 to 4; upgrade sage_patseq
    """
    if isinstance(version, bool) or version not in range(1, VERSION + 1):
        raise ValueError(
            f"this {quote(kind)} is stored in format version {quote(version)}, and this release "
            f"reads versions 1 to {VERSION}; upgrade sage_patseq"
        )
    cls = getattr(sage_patseq, kind) if kind in sage_patseq.__all__ else None
    if not (isinstance(cls, type) and issubclass(cls, Stored)):
        raise ValueError(f"{quote(kind)} is not a kind of object that sage_patseq stores")
    fields = Fields(f"the stored {kind}", data, int(version))
    restored = cls._from_data(fields)
    fields.check_all_read()
    return restored


from_data.__module__ = "sage_patseq"  # the name that pickles record


class Fields:
    """Stored data, handed out a field at a time. Every error names ``subject`` and the field."""

    def __init__(self, subject: str, data: Any, version: int) -> None:
        if not isinstance(data, Mapping):
            raise ValueError(f"{subject} is damaged: it must be a dictionary, not {quote(data)}")
        self.version = version
        self._subject, self._data = subject, data
        self._read: set[str] = set()

    def __getitem__(self, name: str) -> Any:
        if name not in self._data:
            raise ValueError(f"{self._subject} is damaged: its field {name!r} is missing")
        self._read.add(name)
        return self._data[name]

    def error(self, name: str, demand: str) -> ValueError:
        """Return the error for a field that does not meet a ``demand`` such as "increase"."""
        return ValueError(
            f"{self._subject} is damaged: its field {name!r} must {demand}, "
            f"but is {quote(self[name])}"
        )

    def integer(self, name: str, least: int | None = 0, below: int | None = None) -> int:
        """Return a field that is an integer in a range."""
        return self._in_range(name, self[name], least, below, "be an integer")

    def integers(
        self, name: str, least: int | None = 0, below: int | None = None, part: Any = ...
    ) -> tuple[int, ...]:
        """Return a field, or a ``part`` of it, that is a list of integers in a range."""
        items = self.items(name, part=part)
        return tuple(self._in_range(name, item, least, below, "hold integers") for item in items)

    def items(self, name: str, size: int | None = None, part: Any = ...) -> Sequence[Any]:
        """Return a field, or a ``part`` of it, that is a list, perhaps of a given ``size``."""
        items = self[name] if part is ... else part
        if not isinstance(items, list | tuple) or size not in (None, len(items)):
            shape = "be a list" if part is ... else "hold lists"
            raise self.error(name, shape if size is None else f"{shape} of {size} entries")
        return items

    def flag(self, name: str) -> bool:
        """Return a field that is a boolean."""
        if not isinstance(self[name], bool):
            raise self.error(name, "be True or False")
        return self[name]

    def choice(self, name: str, options: Collection[str]) -> str:
        """Return a field that is one of some strings."""
        if not (isinstance(self[name], str) and self[name] in options):
            raise self.error(name, f"be one of {', '.join(map(repr, options))}")
        return self[name]

    def rational(self, name: str, text: Any) -> tuple[int, int]:
        """Return the numerator and denominator that ``text``, a part of a field, spells."""
        from sage.rings.integer import Integer  # int() refuses thousands of digits

        match = _RATIONAL.fullmatch(text) if isinstance(text, str) else None
        if match is None:
            raise self.error(name, "hold rationals such as '-1/3'")
        return int(Integer(match[1], 10)), int(Integer(match[2] or "1", 10))

    def check_all_read(self) -> None:
        """Refuse a field that nobody asked for: dropping it could change the meaning."""
        for name in self._data:
            if name not in self._read:
                raise ValueError(f"{self._subject} is damaged: it has no field {quote(name)}")

    def _in_range(
        self, name: str, value: Any, least: int | None, below: int | None, demand: str
    ) -> int:
        try:
            number = as_integer(value, name, least)
            if below is None or number < below:
                return number
        except (TypeError, ValueError):
            pass
        demand += "" if least is None else f" from {quote(least)}"
        raise self.error(name, demand + ("" if below is None else f" to {quote(below - 1)}"))


class Stored:
    """A public class whose instances pickle as the fields that ``_from_data`` reads."""

    _kind: str
    _version: Any = 1  # the oldest format that holds the object, so that older releases open it too

    def _data(self) -> dict[str, Any]:
        raise NotImplementedError

    @classmethod
    def _from_data(cls, fields: Fields) -> Any:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return from_data, (self._kind, self._version, self._data())
