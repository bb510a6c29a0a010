"""Catalogues of well-known sequences, and constructions of noncorrelated sequences."""

from sage_patseq._sage import start

start()
