"""
Helpful errors for calls whose arguments do not match the signature of a public function.

The error shows the correct signature, and suggests a parameter if a keyword was mistaken.
"""

import inspect
from collections.abc import Callable
from difflib import get_close_matches
from functools import wraps
from typing import Any, TypeVar, cast

from sage_patseq._checks import quote

Function = TypeVar("Function", bound=Callable[..., Any])

# For each parameter, the other keywords that users are likely to try. These are synonyms, which a
# search for similar spellings would not find.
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


def argument_list(names: list[str], defaults: Any = None) -> tuple[Any, ...]:
    """Return a signature with these parameters, as the tuple that Sage's ``?`` help expects."""
    return tuple(inspect.FullArgSpec(names, None, None, defaults, [], None, {}))


def _usage_message(name: str, signature: inspect.Signature, options: Any, error: TypeError) -> str:
    """
    Return the message for a bad call of the function ``name``: the mistake, then the signature.

    The call had the keyword arguments ``options``, and binding it to ``signature`` raised
    ``error``.
    """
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
    Decorate a function or a constructor so that a call with wrong arguments shows its signature.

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
            # Replace the error only if the arguments do not match the signature. Any other
            # TypeError comes from the body of the function, and is raised unchanged.
            whole = inspect.signature(function)
            signature = whole.replace(parameters=list(whole.parameters.values())[hidden:])
            try:
                signature.bind(*arguments[hidden:], **options)
            except TypeError as error:
                raise TypeError(_usage_message(name, signature, options, error)) from None
            raise

    found = inspect.getfullargspec(function)
    vars(checked)["_sage_argspec_"] = lambda: argument_list(found.args, found.defaults)
    return cast(Function, checked)
