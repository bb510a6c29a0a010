"""
The k-kernel of a pattern sequence, computed directly from its patterns.

The k-kernel of a sequence a is the set of its subsequences n -> a(k^j n + r) with 0 <= r < k^j. For
a pattern sequence, each of them is a root of unity times another pattern sequence. The notation
#(v) and zeta is explained in the module ``forms``.
"""

from collections.abc import Iterator

from sage_patseq._limits import require
from sage_patseq._patterns.forms import Form, add_weights
from sage_patseq._progress import tracked


def kernel(form: Form) -> list[tuple[int, Form]]:
    """
    Return the members of the k-kernel, in breadth-first order from the sequence itself.

    Each member is a pair (j, b), which stands for zeta^j times the pattern sequence with the form
    b.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: from sage_patseq._patterns.kernel import kernel
        sage: [(j, form.spelled()) for j, form in kernel(PatternSequence('11')._form)]
        [(0, ['11']), (0, ['1', '10']), (1, ['1', '10']), (1, ['11'])]
    """
    k, length = form.k, form.length
    # Estimate the total number of patterns in the kernel, for the size limit. The patterns of
    # ``form`` have at most ``pieces`` prefixes, and at most ``pieces`` suffixes. The first factor
    # of ``size`` estimates the number of patterns in one member, which come from the prefixes. The
    # second factor estimates the number of distinct forms, which come from the suffixes.
    pieces = length * len(form.words)
    size = min(k**length, k * pieces) * min(k ** max(length - 1, 0), pieces)
    require("table_size", max(size * (form.order // 2), k), "the kernel", "patterns")
    members = [(0, form)]
    seen = set(members)
    decimations: dict[Form, list[tuple[int, Form]]] = {}
    for constant, parent in tracked(members, "kernel"):
        if parent not in decimations:
            decimations[parent] = list(_decimations(parent))
        for step, child in decimations[parent]:
            if (member := ((constant + step) % form.order, child)) not in seen:
                seen.add(member)
                members.append(member)
    return members


def _decimations(form: Form) -> Iterator[tuple[int, Form]]:
    """
    Yield the subsequence n -> a(kn + i) for each digit i, as a pair (j, b) as in :func:`kernel`.

    The occurrences of a pattern in kn + i are its occurrences in n, plus one more if the pattern is
    ui and n ends with the word u. If u is empty, this extra occurrence is always there, and
    contributes to the constant j. Otherwise it is counted by #(u) - #(u0) - ... - #(u(k-1)), which
    is 1 if n ends with u and 0 if not.
    """
    k = form.k
    stems: list[dict[int, int]] = [{} for _ in range(k)]
    for word, weight in form.items():
        stems[word % k][word // k] = weight
    for group in stems:
        constant = group.pop(0, 0)
        total = add_weights(dict(form.items()), group.items())
        add_weights(total, ((k * u + i, -w) for u, w in group.items() for i in range(k)))
        yield constant, Form.weighted(k, form.order, total)
