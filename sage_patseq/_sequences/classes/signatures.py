"""
Telling how a class is called: in ``Class?``, and in the error for a call that does not fit.

By default, Sage's help shows how instances are called, and Python's error names a private method.
"""

import inspect
from collections.abc import Callable
from difflib import get_close_matches
from functools import wraps
from typing import Any, TypeVar, cast

from sage_patseq._checks import quote

Class = TypeVar("Class", bound=type)
Function = TypeVar("Function", bound=Callable[..., Any])

# The words that people try for a parameter, where the spelling gives no hint.
_SYNONYMS = {
    "order": ("q", "modulus", "mod"),
    "k": ("base", "radix", "b", "q"),
    "length": ("l", "n", "size"),
    "patterns": ("words", "weights"),
    "weights": ("patterns", "pattern"),
    "sequence": ("s", "seq"),
    "morphism": ("substitution", "rules", "sigma"),
    "coding": ("values", "outputs", "weights"),
    "outputs": ("coding", "values"),
    "start": ("seed", "letter", "first", "first_letter", "initial"),
    "offset": ("start",),
    "path": ("file", "filename"),
    "numeration": ("base", "system"),
}


def _arguments(names: list[str], defaults: Any = None) -> tuple[Any, ...]:
    return tuple(inspect.FullArgSpec(names, None, None, defaults, [], None, {}))


def _complaint(name: str, signature: inspect.Signature, options: Any, error: TypeError) -> str:
    """Return what is wrong with a call, and how it should look."""
    names = list(signature.parameters)
    shown = (str(x.replace(annotation=x.empty)) for x in signature.parameters.values())
    usage = f"is called as {name}({', '.join(shown)})"
    wrong = next((option for option in options if option not in names), None)
    if wrong is None:
        return f"{error}; {name} {usage}"
    meant = [x for x, tried in _SYNONYMS.items() if x in names and wrong.lower() in tried]
    meant += get_close_matches(wrong.lower(), names)
    advice = f"did you mean {meant[0]}? It" if meant else "it"
    return f"{name} has no argument {quote(wrong)}; {advice} {usage}"


def with_usage(function: Function) -> Function:
    """
    Decorate a function or a constructor, so that a call that does not fit is told how it would.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: PatternSequence('11', base=3)
        Traceback (most recent call last):
        ...
        TypeError: PatternSequence has no argument 'base'; did you mean k? It is called as
        PatternSequence(patterns, k=2)
    """
    name, hidden = function.__qualname__, 0
    if function.__name__ in ("__init__", "__classcall_private__"):
        name, hidden = name.rpartition(".")[0], 1  # the user passes neither self nor the class

    @wraps(function)
    def checked(*arguments: Any, **options: Any) -> Any:
        try:
            return function(*arguments, **options)
        except TypeError:
            whole = inspect.signature(function)
            signature = whole.replace(parameters=list(whole.parameters.values())[hidden:])
            try:
                signature.bind(*arguments[hidden:], **options)
            except TypeError as error:
                raise TypeError(_complaint(name, signature, options, error)) from None
            raise

    found = inspect.getfullargspec(function)
    vars(checked)["_sage_argspec_"] = lambda: _arguments(found.args, found.defaults)
    return cast(Function, checked)


class _Call:
    """A ``__call__`` that has the arguments of the constructor when it is read off the class."""

    def __init__(self, method: Any, constructor: Any) -> None:
        @wraps(method)
        def of_class(*arguments: Any, **options: Any) -> Any:
            return method(*arguments, **options)

        found = inspect.getfullargspec(constructor)
        vars(of_class)["_sage_argspec_"] = lambda: _arguments(found.args[1:], found.defaults)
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
    for name, value in {**changes, "_sage_argspec_": lambda _: _arguments(own)}.items():
        setattr(cls, name, value)
    return cls
