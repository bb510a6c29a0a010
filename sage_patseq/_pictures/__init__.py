"""
Pictures of automata.

The module ``graphs`` describes what a picture shows. Then ``layouts`` places the states, ``arrows``
routes the edges and places their labels, and ``diagram`` draws the result, with text from
``lettering``. A point of the plane is represented by a complex floating-point number.
"""

from sage_patseq._sage import start

start()
