"""
The private names of Sage and Dask that have no public counterpart. No other module reads one.

None is read with a default, so if one is renamed the result is an ``AttributeError`` from here, and
never another answer.
"""

from functools import partial
from typing import Any


def exact_form(number: Any) -> tuple[Any, Any]:
    """
    Return the generator of a field that holds an element of ``QQbar``, and that element in it.

    ``as_number_field_element()`` gives the same, but overflows the stack at high degrees.
    """
    generator = number._exact_field()
    return generator, generator(number._exact_value())


def letters_as_written(morphism: Any) -> list[Any]:
    """Return the letters of a ``WordMorphism`` in the order of its rules; its domain is sorted."""
    return list(morphism._morph)


def fixed_point_data(word: Any) -> tuple[Any, Any, dict[Any, Any]] | None:
    """Return the morphism, the first letter and the coding of an infinite fixed point."""
    # A name is compared, since the oldest supported Sage may lack this class.
    if type(word).__name__ != "InfiniteWord_morphic":
        return None
    return word._morphism, word._letter, word._coding


def thue_morse_data(word: Any) -> tuple[list[Any], int] | None:
    """Return the alphabet and the base, if ``words.ThueMorseWord`` has made this word."""
    from sage.combinat.words.word import InfiniteWord_callable_with_caching
    from sage.combinat.words.word_generators import words

    term = word._func if isinstance(word, InfiniteWord_callable_with_caching) else None
    if not (isinstance(term, partial) and term.func == words._ThueMorseWord_nth_digit):
        return None
    return list(term.keywords["alphabet"]), int(term.keywords["base"])


def client_and_options(executor: Any) -> tuple[Any, dict[str, Any]]:
    """Return what ``Client.get_executor`` was called on, and with."""
    return executor._client, executor._kwargs
