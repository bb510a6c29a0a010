"""
The public sequences.

The folder ``classes`` holds the classes that users make. Their methods are written in ``methods``,
in a module for each subject. The other objects that a method returns are in ``results``. Imports
run from ``classes`` to ``methods`` to ``results``, and from all three to the modules beside them.
"""

from sage_patseq._sage import start

start()
