"""
Patterns as Sage words, and sets and dictionaries of such words.

Some methods return a set or a dictionary whose keys are Sage words. The classes in this module let
the user look a key up as ``'011'`` or ``(0, 1, 1)``, without building a Sage word first. Each class
is given a function ``as_word``, which converts such a key to a Sage word.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.combinat.words.finite_word import FiniteWord_class
from sage.combinat.words.words import FiniteWords
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ

from sage_patseq._limits import LimitError, require
from sage_patseq._patterns.parsing import letters_of


def digit_words(k: int) -> Any:
    """Return Sage's finite words over the digits of base ``k``."""
    require("table_size", k, "the alphabet", "letters")
    return FiniteWords(ZZ.range(k))


def _spelled(key: Any, as_word: Callable[[Any], Any]) -> Any:
    """Return ``as_word(key)``, or ``None`` if the key does not describe a word."""
    try:
        return as_word(key)
    except LimitError:  # the key may be a valid word that exceeds a size limit
        raise
    except (TypeError, ValueError):
        return None


class WordSet(set[Any]):
    """A set of Sage words, whose test ``in`` also accepts a word as a string, a list or a tuple."""

    def __init__(self, as_word: Callable[[Any], Any], words: Any) -> None:
        super().__init__(words)
        self._as_word = as_word

    def __contains__(self, key: Any) -> bool:
        if isinstance(key, FiniteWord_class) and super().__contains__(key):
            return True
        return super().__contains__(_spelled(key, self._as_word))

    def __repr__(self) -> str:
        return repr(set(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return set, (list(self),)


class WordDictionary(dict[Any, Any]):
    """A dictionary whose keys are Sage words, and can also be given as strings or tuples."""

    def __init__(self, as_word: Callable[[Any], Any], items: Any) -> None:
        super().__init__(items)
        self._as_word = as_word

    def _latex_(self) -> str:
        return str(latex(dict(self)))

    def _word(self, key: Any) -> Any:
        """Convert ``key`` to a Sage word, or return ``None`` if it does not describe a word."""
        if isinstance(key, FiniteWord_class) and super().__contains__(key):
            return key
        return _spelled(key, self._as_word)

    def __getitem__(self, key: Any) -> Any:
        if key not in self:
            raise KeyError(key)
        return super().__getitem__(self._word(key))

    def __contains__(self, key: Any) -> bool:
        return super().__contains__(self._word(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(self._word(key), default)

    def pop(self, key: Any, *default: Any) -> Any:
        return super().pop(self._word(key) if key in self else key, *default)

    def __setitem__(self, key: Any, value: Any) -> None:
        super().__setitem__(self._as_word(key), value)

    def __delitem__(self, key: Any) -> None:
        self.pop(key)

    def copy(self) -> WordDictionary:
        return WordDictionary(self._as_word, self.items())

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (list(self.items()),)


def digit_dictionary(k: int, items: Any) -> WordDictionary:
    """Return a :class:`WordDictionary` of the ``items``, whose keys are words in base ``k``."""
    return WordDictionary(lambda key: digit_words(k)(letters_of(key, k)), items)
