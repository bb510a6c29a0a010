"""
The methods of sequences, written as plain functions, with one module for each subject.

Each function takes the sequence as its argument ``self``. A typical method checks its arguments,
and then calls ``ask``, which chooses the internal description of the sequence (the *engine*) that
does the computation. The docstring of ``_sequences/interface.py`` defines the terms used here.
"""
