"""
The record of the progress of a census: which candidates have been searched, and what was found.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from sage_patseq._census.parameters import Parameters
from sage_patseq._census.worker import Family

# A pair (start, stop), which stands for the candidates with start <= index < stop.
Range = tuple[int, int]


@dataclass
class Ledger:
    """
    The progress of the census with the parameters ``params``.

    The list ``done`` holds the ranges of candidates that have been searched, disjoint and sorted.
    The dictionary ``families`` holds the results so far: it maps the index of a candidate to the
    record of the noncorrelated sequences that have this candidate as their invariant part.

    EXAMPLES:

    The binary census of length 3 has 16 candidates. Suppose that the first six have been searched::

        sage: from sage_patseq._census.ledger import Ledger
        sage: from sage_patseq._census.parameters import Parameters
        sage: ledger = Ledger(Parameters(2r, 3r, False))
        sage: ledger.record([(0r, 4r), (4r, 6r)], [])
        sage: ledger.done, list(ledger.remaining(4r))
        ([(0, 6)], [(6, 10), (12, 16), (10, 12)])
    """

    params: Parameters
    done: list[Range] = field(default_factory=list)
    families: dict[int, Family] = field(default_factory=dict)

    @property
    def covered(self) -> int:
        """The number of candidates that have been searched."""
        return sum(stop - start for start, stop in self.done)

    def holds(self, start: int, stop: int) -> bool:
        """Return whether all the candidates in ``range(start, stop)`` have been searched."""
        return any(first <= start and stop <= last for first, last in self.done)

    def record(self, ranges: Iterable[Range], families: Iterable[Family]) -> None:
        """Record that ``ranges`` were searched and gave ``families``. Repeated work is harmless."""
        merged: list[Range] = []
        for start, stop in sorted([*self.done, *ranges]):
            if merged and merged[-1][1] >= start:
                start, stop = merged[-1][0], max(merged.pop()[1], stop)
            merged.append((start, stop))
        # The families are stored before the ranges are marked as done. If Ctrl-C arrives between
        # the two statements, the ranges are merely searched again. The families that are then found
        # again replace their old entries, so nothing is counted twice.
        self.families.update((family.number, family) for family in families)
        self.done = merged

    def remaining(self, step: int) -> Iterator[Range]:
        """
        Yield the ranges that remain to be searched, in pieces of at most ``step`` candidates.

        The pieces come alternately from the low end and the high end of each remaining range, which
        keeps the estimate of the remaining time steady. The reason is that low pieces take longer
        than high pieces: the sieve skips an index if a symmetry maps it to a smaller index, and
        this happens more often for high indices.
        """
        edges = [0, *(edge for finished in self.done for edge in finished), self.params.total]
        for start, stop in zip(edges[::2], edges[1::2]):
            while start < stop:
                yield start, min(start + step, stop)
                start += step
                if start < stop:
                    yield max(stop - step, start), stop
                    stop -= step
