"""
Certificates: proofs of noncorrelation that can be stored, and checked without a new search.

The proof that such a certificate is valid is in ``docs/mathematics/correlation.rst``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.modules.free_module import FreeModule
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix
from sage.structure.sage_object import SageObject

from sage_patseq._checks import has_base
from sage_patseq._correlation.errors import NoLimitError
from sage_patseq._correlation.subspaces import System, is_stable
from sage_patseq._correlation.table.walk import walk
from sage_patseq._engines.engine import Verdict
from sage_patseq._numbers.span import Sparse, primitive
from sage_patseq._storage import Fields, Stored

ALGORITHMS = ("closure", "konieczny", "quotient")


def _rows(block: Any) -> list[Sparse]:
    """Return the rows of a rational matrix as sparse integer vectors, with denominators cleared."""
    rows: list[Sparse] = [{} for _ in range(block.nrows())]
    for (i, j), entry in (
        (block if block.base_ring() is ZZ else block * block.denominator()).dict().items()
    ):
        rows[i][int(j)] = int(entry)
    return rows


def _block(rows: list[Sparse], width: int) -> Any:
    """Return sparse vectors as the rows of an integer matrix."""
    entries = {(i, j): entry for i, row in enumerate(rows) for j, entry in row.items()}
    return matrix(ZZ, len(rows), width, entries, sparse=True)


def _sparse_vector(size: int, values: dict[int, Any]) -> Any:
    # Sage's vector() would take time in proportion to the size, even for a sparse vector.
    return FreeModule(QQ, size, sparse=True)(values)


class NoncorrelationCertificate(Stored, SageObject):
    r"""
    A proof that a sequence is noncorrelated, as returned by ``is_noncorrelated(certificate=True)``.

    Noncorrelated means that the correlation `\gamma(m)` is 0 at every shift `m \geq 1`. Call
    :meth:`verify` to check the proof.

    The proof does not work with `\gamma(m)` directly, but with a vector `v_m`, from which
    `\gamma(m)` is obtained by a linear function. For a pattern sequence, `v_m` lists the
    correlations at the shifts `m` and `m + 1`, restricted to residue classes of the index. In base
    `k`, a linear recurrence computes `v_{km+j}` from `v_m`, for each digit `j`.

    The shifts are divided into finitely many classes. If the proof works on patterns of at most
    `\ell` digits, these are the residue classes modulo `k^{\ell-1}`. If it works on an automaton,
    all the shifts form one class. The certificate lists a subspace for each class, and these
    subspaces have three properties:

    1. For `m = 1, \ldots, k - 1`, the vector `v_m` lies in the subspace of the class of `m`.
    2. The recurrence maps the subspaces into each other. So they contain `v_m` for all `m \geq 1`.
    3. The linear function that gives `\gamma` is zero on the subspaces.

    A certificate of the algorithm ``'konieczny'`` has the same shape, but other classes and other
    vectors. A vector there stands for a linear combination of the restricted correlations at the
    shifts `m` and `m + 1`, regarded as a function of `m`. The entries of the vector are the
    coefficients of this combination. See section 4 of Konieczny [Kon2021]_.

    A certificate has these attributes:

    - ``sequence`` -- the sequence that is proved to be noncorrelated. It equals the sequence that
      was tested, but may belong to another class.
    - ``algorithm``, ``logarithmic`` -- the options with which ``is_noncorrelated`` ran. If the
      package chose the algorithm, ``algorithm`` is the name of its choice.
    - ``shift_one`` -- the data at the shift 1, from which the recurrence starts. If the proof works
      on patterns, this vector lists the restricted correlations at the shift 1. If it works on an
      automaton, the entries belong to the pairs of states that are reached at `n` and at `n + 1`.
    - ``bases`` -- a dictionary that gives, for each class of shifts, an integer matrix whose rows
      span the subspace of that class. A class that is not a key has the zero subspace.
    - ``bound`` -- usually ``None``. If the subspaces would take too much memory, ``bases`` is empty
      and ``bound`` is an integer. The certificate then states that `v_m = 0` for every `m \geq`
      ``bound``, and that `\gamma` is zero at the positive shifts below ``bound``.

    EXAMPLES::

        sage: from sage_patseq import PatternSequence
        sage: a = PatternSequence('10, 1**')
        sage: _, proof = a.is_noncorrelated(certificate=True); proof
        Certificate of noncorrelation (closure, 1 vector) for Pattern sequence {10, 100, ...

    Here the correlations are restricted to the four residue classes modulo 4. They are 1, 0, -1, 0
    at the shift 1, and are all 0 at the shift 2. These eight numbers form the vector `v_1`, which
    spans the only nonzero subspace::

        sage: proof.shift_one, proof.bases
        ((1, 0, -1, 0), {1: [ 1  0 -1  0  0  0  0  0]})
    """

    _kind = "NoncorrelationCertificate"

    def __init__(
        self,
        sequence: Any,
        algorithm: str,
        logarithmic: bool,
        shift_one: Any,
        bases: Any,
        bound: Any = None,
    ) -> None:
        self.sequence, self.algorithm, self.logarithmic = sequence, algorithm, logarithmic
        self.shift_one, self.bases, self.bound = shift_one, bases, bound

    @classmethod
    def _of(
        cls, sequence: Any, algorithm: str, logarithmic: bool, system: System, verdict: Verdict
    ) -> NoncorrelationCertificate:
        """Return the certificate for a ``verdict`` that was reached on the linear ``system``."""
        rows = defaultdict(list)
        for q, w in verdict.basis:
            rows[q].append(primitive(w))
        bases = {Integer(q): _block(rows[q], system.width) for q in sorted(rows)}
        shift_one = _sparse_vector(system.width // 2, system.first_values())
        bound = verdict.bound and Integer(verdict.bound)
        return cls(sequence, algorithm, logarithmic, shift_one, bases, bound)

    def verify(self) -> bool:
        r"""
        Return whether this is a valid proof that its sequence is noncorrelated.

        The proof consists of subspaces that a linear recurrence maps into each other; see
        :class:`NoncorrelationCertificate`. The check has three parts, all in exact arithmetic:

        1. The data at the shifts 0 and 1, from which the recurrence starts, must satisfy the linear
           equations that determine them.
        2. The first vectors of the recurrence must lie in the subspaces, and so must the images
           under the recurrence of each row of the matrices in ``bases``.
        3. The correlation that each of these rows gives must be 0.

        The search that found the subspaces is not repeated.

        If the certificate has a ``bound`` in place of subspaces, the vectors at the shifts below
        the bound are computed again. This takes as long as the original call of
        ``is_noncorrelated``.

        EXAMPLES::

            sage: from sage_patseq import PatternSequence
            sage: a = PatternSequence('10, 1**')
            sage: _, proof = a.is_noncorrelated(certificate=True)
            sage: proof.verify()
            True
            sage: proof.bases[1][0, 0] += 1
            sage: proof.verify()
            False
        """
        if not self._is_well_formed():
            return False
        engines, bases = self.sequence._engines, {int(q): _rows(x) for q, x in self.bases.items()}
        if self.algorithm == "konieczny" or self.bound is not None:
            if not engines.has_patterns:
                return False
            engine = engines.table
        else:
            engine = engines.automaton if self.algorithm == "quotient" else engines.given
        system = engine.system(self.algorithm, bool(self.logarithmic))
        if not (
            all(
                0 <= q < system.classes and x.ncols() == system.width for q, x in self.bases.items()
            )
            and self.shift_one == _sparse_vector(system.width // 2, system.first_values())
            and system.solves_its_equations()
        ):
            return False
        if self.bound is not None:
            outcome = walk(engine.autocorrelation(False).recurrence)
            return outcome is not None and outcome.shift is None and outcome.bound <= self.bound
        try:
            return is_stable(system, bases)
        except NoLimitError:
            return False

    def _is_well_formed(self) -> bool:
        """Return whether the attributes have the right types. A user may have changed them."""
        if not (has_base(self.sequence) and isinstance(self.bases, Mapping)):
            return False
        rings = {isinstance(block, Matrix) and block.base_ring() for block in self.bases.values()}
        integers = all(isinstance(x, Integral) for x in (*self.bases, self.bound or 0))
        allowed = ALGORITHMS if self.bound is None else ("closure",)
        return integers and rings <= {ZZ, QQ} and self.algorithm in allowed

    def _summary(self) -> str:
        size = sum(block.nrows() for block in self.bases.values())
        reason = f"{size} vector{'' if size == 1 else 's'}"
        if self.bound is not None or not size:
            reason = f"all vectors vanish from the shift {self.bound or 1} on"
        return f"Certificate of noncorrelation ({self.algorithm}, {reason}) for"

    def _repr_(self) -> str:
        return f"{self._summary()} {self.sequence}"

    def _latex_(self) -> str:
        lines = rf"\text{{{self._summary()}}} \\ {latex(self.sequence)}"
        return rf"\begin{{array}}{{l}} {lines} \end{{array}}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NoncorrelationCertificate) and self._data() == other._data()

    __hash__ = None  # type: ignore[assignment]

    @property
    def _version(self) -> int:
        """The oldest version of the pickle format that can store this certificate."""
        return 1 if self.bound is None and self.algorithm != "quotient" else 2

    def _data(self) -> dict[str, Any]:
        return {
            "sequence": self.sequence,
            "algorithm": self.algorithm,
            "logarithmic": self.logarithmic,
            "width": 2 * len(self.shift_one),
            "shift_one": {int(i): str(x) for i, x in self.shift_one.dict().items()},
            "bases": {int(q): _rows(block) for q, block in self.bases.items()},
            **({"bound": self.bound and int(self.bound)} if self._version > 1 else {}),
        }

    @classmethod
    def _from_data(cls, fields: Fields) -> NoncorrelationCertificate:
        if not has_base(sequence := fields["sequence"]):
            raise fields.error("sequence", "be a sequence")
        algorithm = fields.choice("algorithm", ALGORITHMS)
        if (width := fields.integer("width", least=2, below=2**63)) % 2:
            raise fields.error("width", "be even")

        def entries(name: str, part: Any, below: int | None) -> Iterable[tuple[int, Any]]:
            if not isinstance(part, dict):
                raise fields.error(name, "be made of dictionaries")
            return zip(fields.integers(name, 0, below, list(part)), part.values())

        def row(part: Any) -> Sparse:
            positions = [i for i, _ in entries("bases", part, width)]
            return dict(zip(positions, fields.integers("bases", None, None, list(part.values()))))

        given = entries("shift_one", fields["shift_one"], width // 2)
        values = {i: QQ(fields.rational("shift_one", x)) for i, x in given}
        blocks = {
            Integer(q): _block([*map(row, fields.items("bases", part=rows))], width)
            for q, rows in entries("bases", fields["bases"], None)
        }
        first = _sparse_vector(width // 2, values)
        has_bound = fields.version > 1 and fields["bound"] is not None
        bound = Integer(fields.integer("bound", least=1)) if has_bound else None
        return cls(sequence, algorithm, fields.flag("logarithmic"), first, blocks, bound)
