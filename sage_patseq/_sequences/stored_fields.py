"""
Converting a list of algebraic numbers to plain data for a pickle, and back.

Morphic sequences and groups of eigenvalues store their numbers in this way.
"""

from typing import Any

from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_patseq._limits import require
from sage_patseq._numbers import fields
from sage_patseq._numbers.cyclotomic import POLYNOMIALS, field_of_order, order_of
from sage_patseq._storage import Fields


def data(values: list[Any]) -> dict[str, Any]:
    """
    Return a dictionary of plain data that describes ``values``, which lie in one number field.

    The key ``values`` gives the rational coordinates of each number, as strings. For a cyclotomic
    field, the key ``order`` gives the order of the root of unity that generates the field. For any
    other field, ``order`` is 0, and two more keys identify the generator: ``polynomial`` is its
    minimal polynomial, and ``box`` is a rectangle that contains it and no other root.
    """
    field = values[0].parent().fraction_field()
    texts = tuple(tuple(map(str, field(value).list())) for value in values)
    if order := order_of(field):
        return {"order": order, "values": texts}
    box = fields.isolating_box(field.polynomial(), lambda balls: balls(field.gen()))
    ends = (end.exact_rational() for side in (box.real(), box.imag()) for end in side.endpoints())
    polynomial = tuple(map(int, field.polynomial()))
    return {"order": 0, "values": texts, "polynomial": polynomial, "box": tuple(map(str, ends))}


def _generator(stored: Fields) -> Any:
    """Return the generator of a field, from its stored polynomial and its stored rectangle."""
    polynomial = POLYNOMIALS(list(stored.integers("polynomial", None)))
    require("field_degree", polynomial.degree(), "the stored field", "dimensions")
    if not (polynomial.degree() > 1 and polynomial.is_monic() and polynomial.is_irreducible()):
        raise stored.error("polynomial", "be monic and irreducible")
    left, right, low, high = (QQ(stored.rational("box", end)) for end in stored.items("box", 4))
    roots = polynomial.roots(AA if low == high == 0 else QQbar, multiplicities=False)
    inside = [x for x in roots if left <= x.real() <= right and low <= x.imag() <= high]
    if len(inside) != 1:
        raise stored.error("box", "contain exactly one root of the polynomial")
    return fields.generator(polynomial, inside[0])


def values(stored: Fields) -> list[Any]:
    """Return the list of numbers that was stored by :func:`data`."""
    order = stored.integer("order")
    x = field_of_order(order).gen() if order else _generator(stored)
    degree = x.minpoly().degree()
    rows = (stored.items("values", degree, row) for row in stored.items("values"))
    return [POLYNOMIALS([QQ(stored.rational("values", text)) for text in row])(x) for row in rows]
