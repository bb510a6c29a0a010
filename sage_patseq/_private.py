"""
Access to the private attributes of Sage and Dask objects that have no public equivalent.

No other module of the package reads such an attribute. This module never supplies a default for a
missing attribute. So if Sage or Dask renames an attribute, the result is an ``AttributeError`` from
this module, and never a silently different answer.
"""

from functools import partial
from typing import Any


def exact_form(number: Any) -> tuple[Any, Any]:
    """
    Express ``number``, an element of ``QQbar``, as an element of a number field.

    Return a pair: Sage's ``AlgebraicGenerator`` for the field, and ``number`` as an element of the
    field. The public method ``as_number_field_element()`` gives the same information, but it
    overflows the stack when the degree is high.
    """
    generator = number._exact_field()
    return generator, generator(number._exact_value())


def letters_as_written(morphism: Any) -> list[Any]:
    """
    Return the letters of a ``WordMorphism`` in the order in which its rules were written.

    The public method ``domain()`` loses this order, because it sorts the letters.
    """
    return list(morphism._morph)


def fixed_point_data(word: Any) -> tuple[Any, Any, dict[Any, Any]] | None:
    """
    Return the morphism, the first letter and the coding that define an infinite Sage word.

    Return ``None`` if Sage does not store ``word`` as the fixed point of a morphism.
    """
    # We compare the name of the class, because the oldest supported Sage may not have the class.
    if type(word).__name__ != "InfiniteWord_morphic":
        return None
    return word._morphism, word._letter, word._coding


def thue_morse_data(word: Any) -> tuple[list[Any], int] | None:
    """Return the alphabet and the base of a word from ``words.ThueMorseWord``, or else ``None``."""
    from sage.combinat.words.word import InfiniteWord_callable_with_caching
    from sage.combinat.words.word_generators import words

    term = word._func if isinstance(word, InfiniteWord_callable_with_caching) else None
    if not (isinstance(term, partial) and term.func == words._ThueMorseWord_nth_digit):
        return None
    return list(term.keywords["alphabet"]), int(term.keywords["base"])


def client_and_options(executor: Any) -> tuple[Any, dict[str, Any]]:
    """Return the Dask client and the options of an executor from ``client.get_executor(...)``."""
    return executor._client, executor._kwargs
