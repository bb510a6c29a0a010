"""
Pictures of automata.

``graphs`` says what a picture shows, ``layouts`` places the states, ``arrows`` routes the edges and
places their labels, and ``diagram`` draws the result. Points of the plane are complex floats.
"""

from sage_patseq._sage import start

start()
