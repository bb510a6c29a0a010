"""Making ``Class?`` show how a class is called. By default, Sage shows how its instances are."""

import inspect
from functools import wraps
from typing import Any, TypeVar

from sage_patseq._usage import argument_list, with_usage

Class = TypeVar("Class", bound=type)


class _Call:
    """A ``__call__`` that has the arguments of the constructor when it is read off the class."""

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
    Decorate a class whose instances are callable, and apply :func:`with_usage` to its constructors.

    Sage reads a ``__classcall_private__`` before this runs, so it is decorated in its class.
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
