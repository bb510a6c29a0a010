"""
The format of the package's pickles.

An object is pickled as a call to :func:`from_data` with three arguments: the name of its class, a
format version, and a dictionary of plain data. The entries of the dictionary are called *fields*. A
class takes part by inheriting from ``Stored``, and it reads its fields through ``Fields``, which
validates them. The page docs/formats.rst lists the fields of each class.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import sage_patseq
from sage_patseq._checks import as_integer, quote

VERSION = 4  # the latest format version that this release can read
_RATIONAL = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")


def from_data(kind: str, version: int, data: dict[str, Any]) -> Any:
    r"""
    Rebuild an object of this package from the plain data in its pickle.

    You rarely need to call this function yourself, because ``loads`` and ``load`` call it. The
    pickle of a sequence, a census or a certificate is a call to this function, whose arguments are
    strings, Python integers and containers of them. So a pickle depends neither on the internal
    layout of the package nor on the version of Sage, and later releases will be able to open it.
    Each entry of ``data`` is validated as it is read.

    INPUT:

    - ``kind`` -- string; the name of a public class
    - ``version`` -- integer; the version of the format
    - ``data`` -- a dictionary that describes the object; see :doc:`/formats`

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


# Pickles record the function as ``sage_patseq.from_data``, which stays valid if this module moves.
from_data.__module__ = "sage_patseq"


class Fields:
    """
    A validating reader for the dictionary ``data`` of a pickle or a checkpoint.

    Each method returns one field, after checking its type and range. A failed check raises a
    ``ValueError`` whose message contains the name of the field and ``subject``, a description such
    as "the stored Census". The attribute ``version`` is the format version of the data.
    """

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
        """
        Return the error for an invalid field. Its message says that the field "must <demand>".
        """
        return ValueError(
            f"{self._subject} is damaged: its field {name!r} must {demand}, "
            f"but is {quote(self[name])}"
        )

    def integer(self, name: str, least: int | None = 0, below: int | None = None) -> int:
        """
        Return the field ``name``, which must be an integer n with ``least <= n < below``.

        A bound that is ``None`` is not checked.
        """
        return self._in_range(name, self[name], least, below, "be an integer")

    def integers(
        self, name: str, least: int | None = 0, below: int | None = None, part: Any = ...
    ) -> tuple[int, ...]:
        """
        Return the field ``name``, which must be a list of integers n with ``least <= n < below``.

        If ``part`` is given, check and return the list ``part`` instead of the whole field. This is
        for fields that are lists of lists: the caller extracts a list of integers from the field,
        and passes it as ``part``. Error messages still refer to the field ``name``.
        """
        items = self.items(name, part=part)
        return tuple(self._in_range(name, item, least, below, "hold integers") for item in items)

    def items(self, name: str, size: int | None = None, part: Any = ...) -> Sequence[Any]:
        """
        Return the field ``name``, which must be a list, with ``size`` entries if a size is given.

        The argument ``part`` is as for :meth:`integers`.
        """
        items = self[name] if part is ... else part
        if not isinstance(items, list | tuple) or size not in (None, len(items)):
            shape = "be a list" if part is ... else "hold lists"
            raise self.error(name, shape if size is None else f"{shape} of {size} entries")
        return items

    def flag(self, name: str) -> bool:
        """Return the field ``name``, which must be a boolean."""
        if not isinstance(self[name], bool):
            raise self.error(name, "be True or False")
        return self[name]

    def choice(self, name: str, options: Collection[str]) -> str:
        """Return the field ``name``, which must be one of the strings in ``options``."""
        if not (isinstance(self[name], str) and self[name] in options):
            raise self.error(name, f"be one of {', '.join(map(repr, options))}")
        return self[name]

    def rational(self, name: str, text: Any) -> tuple[int, int]:
        """
        Parse ``text``, a fraction from the field ``name``, into its numerator and denominator.
        """
        # Sage parses the digits, because Python's ``int`` rejects a string with thousands of
        # digits.
        from sage.rings.integer import Integer

        match = _RATIONAL.fullmatch(text) if isinstance(text, str) else None
        if match is None:
            raise self.error(name, "hold rationals such as '-1/3'")
        return int(Integer(match[1], 10)), int(Integer(match[2] or "1", 10))

    def check_all_read(self) -> None:
        """
        Raise an error if the data has a field that was never read.

        Such a field is unknown to this release, and ignoring it could give a different object.
        """
        for name in self._data:
            if name not in self._read:
                raise ValueError(
                    f"{self._subject} is damaged: it has the unknown field {quote(name)}"
                )

    def _in_range(
        self, name: str, value: Any, least: int | None, below: int | None, demand: str
    ) -> int:
        """
        Return ``value``, taken from the field ``name``, if it is an integer within the bounds.
        """
        try:
            number = as_integer(value, name, least)
            if below is None or number < below:
                return number
        except (TypeError, ValueError):
            pass
        demand += "" if least is None else f" from {quote(least)}"
        raise self.error(name, demand + ("" if below is None else f" to {quote(below - 1)}"))


class Stored:
    """
    The base of the public classes whose instances are pickled as calls to :func:`from_data`.

    A subclass sets ``_kind`` to its public name, and implements ``_data`` and ``_from_data``.
    """

    _kind: str
    # The format version that is written. It is the oldest version that can represent the object, so
    # that as many older releases as possible can open the pickle.
    _version: Any = 1

    def _data(self) -> dict[str, Any]:
        """Return the fields that describe this object."""
        raise NotImplementedError

    @classmethod
    def _from_data(cls, fields: Fields) -> Any:
        """Return the object that ``fields`` describe. This is the inverse of ``_data``."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return from_data, (self._kind, self._version, self._data())
