"""What the pickle of an answer calls. Saved files record the names of this module and function."""

from typing import Any

from sage_patseq._sage import start

start()  # a pickle names this module before those of Sage, which cannot be imported cold


def restored(number: Any) -> Any:
    """Return the answer that was saved as this element of a number field."""
    from sage_patseq._numbers.answers import answer  # which imports this module

    return answer(number)
