"""
Making the help ``Class?`` show the arguments of the constructor of a class.

Sequences are callable, as in ``a(5)``. For a class with callable instances, Sage's help shows the
arguments of ``__call__``, although the user wants to know how to construct an instance.
"""

import inspect
from functools import wraps
from typing import Any, TypeVar

from sage_patseq._usage import argument_list, with_usage

Class = TypeVar("Class", bound=type)


class _Call:
    """
    A descriptor that replaces the method ``__call__`` of a class.

    On an instance, it behaves as the original ``method``. On the class, it gives a function that
    reports the arguments of ``constructor`` to Sage's help.
    """

    def __init__(self, method: Any, constructor: Any) -> None:
        @wraps(method)
        def of_class(*arguments: Any, **options: Any) -> Any:
            return method(*arguments, **options)

        found = inspect.getfullargspec(constructor)
        vars(of_class)["_sage_argspec_"] = lambda: argument_list(found.args[1:], found.defaults)
        self._method, self._of_class = method, of_class

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        return self._of_class if instance is None else self._method.__get__(instance)


def with_signature(cls: Class) -> Class:
    """
    Decorate a class with callable instances, so that its help shows how it is constructed.

    The decorator also applies :func:`with_usage` to ``__init__`` and to the public static methods,
    so that a call with wrong arguments gets a helpful error. It cannot do the same for
    ``__classcall_private__``, because Sage's metaclass has already stored that method when a class
    decorator runs. A class that has such a method must apply ``@with_usage`` to it directly.
    """
    for name, member in list(vars(cls).items()):
        if isinstance(member, staticmethod) and not name.startswith("_"):
            setattr(cls, name, staticmethod(with_usage(member.__func__)))
        elif name == "__init__" and "__classcall_private__" not in vars(cls):
            setattr(cls, name, with_usage(member))
    method = inspect.unwrap(cls.__call__)
    constructor = vars(cls).get("__classcall_private__") or vars(cls)["__init__"]
    own = inspect.getfullargspec(method).args[1:] if inspect.isfunction(method) else ["x"]
    changes = {"__call__": _Call(method, inspect.unwrap(constructor))}
    for name, value in {**changes, "_sage_argspec_": lambda _: argument_list(own)}.items():
        setattr(cls, name, value)
    return cls
