"""
The sequences that users work with: their classes, their methods, and what the methods return.

- The folder ``classes`` defines the classes, such as ``PatternSequence``.
- The folder ``methods`` defines their methods as plain functions, with one module for each subject.
  A class adopts such a function by assigning it to an attribute.
- The folder ``results`` defines the objects that methods return, other than numbers and sequences.

Imports run from ``classes`` to ``methods``, and from ``methods`` to ``results``. All three folders
may import the modules ``arguments``, ``interface``, ``stored_fields`` and ``wrapping``. The
docstring of ``interface`` defines the terms that are used throughout.
"""

from sage_patseq._sage import start

start()
