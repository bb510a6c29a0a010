"""The errors of a limit that does not exist, and of a question that is not decided."""

from typing import Any


class NoLimitError(ValueError):
    r"""
    The error raised when the limit that defines a mean or a correlation does not exist.

    EXAMPLES::

        sage: from sage_patseq import AutomaticSequence, NoLimitError
        sage: s = AutomaticSequence.from_morphism('s->sab,a->aaa,b->bbb', dict(s=0, a=1, b=0))
        sage: try:
        ....:     s.mean()
        ....: except NoLimitError as error:
        ....:     print(error)
        the mean does not exist: the averages are 0 over some long stretches and 1 over others;
        pass logarithmic=True for the logarithmic mean
    """

    #: The values that the quantity keeps coming back to, where they are known.
    limit_points: list[Any] | None = None

    @property
    def reason(self) -> str:
        r"""
        The part of the message that says why the limit does not exist, without the advice.

        EXAMPLES::

            sage: from sage_patseq import AutomaticSequence, NoLimitError
            sage: s = AutomaticSequence.from_morphism('s->sab,a->aaa,b->bbb', dict(s=0, a=1, b=0))
            sage: try:
            ....:     s.mean()
            ....: except NoLimitError as error:
            ....:     print(error.reason)
            the mean does not exist: the averages are 0 over some long stretches and 1 over others
        """
        return str(self.args[0]) if self.args else ""

    def __str__(self) -> str:
        return "; ".join(map(str, self.args))  # the fact, and perhaps advice for the prompt


class UndecidedError(ValueError):
    r"""
    The error raised for a question about a morphic sequence that the methods here do not decide.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, PatternSequence
        sage: MorphicSequence('0->01, 1->0') * PatternSequence('1')
        Traceback (most recent call last):
        ...
        UndecidedError: cannot combine these two sequences term by term, since no way was found ...
    """
