"""The mathematics that needs Sage's numbers and matrices: one module for each idea."""

from sage_patseq._sage import start

start()
