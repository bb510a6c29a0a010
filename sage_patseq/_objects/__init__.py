"""The Sage objects: they check their input, call down, and wrap the answer."""

from sage_patseq._sage import start

start()
