"""The errors that are raised when a limit does not exist, or when a question cannot be decided."""

from typing import Any


class NoLimitError(ValueError):
    r"""
    The error raised when the limit that defines a mean or a correlation does not exist.

    For some quantities, such as the merit factor, the attribute ``limit_points`` lists the limit
    points of the values that fail to converge. Where the limit points are not known, the attribute
    is ``None``.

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

    #: The limit points of the values that fail to converge, or ``None`` if they are not known.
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
        # The first argument is the reason. An optional second argument tells the user what to do.
        return "; ".join(map(str, self.args))


class UndecidedError(ValueError):
    r"""
    The error raised when the algorithms of this package cannot decide a question about a morphic
    sequence.

    EXAMPLES::

        sage: from sage_patseq import MorphicSequence, PatternSequence
        sage: MorphicSequence('0->01, 1->0') * PatternSequence('1')
        Traceback (most recent call last):
        ...
        UndecidedError: cannot combine these two sequences term by term...
    """
