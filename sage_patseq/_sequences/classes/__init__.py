"""
The classes of sequences, and of finite sets of sequences.

A class of sequences builds the internal description of a sequence from the user's input. Most of
its methods are functions from the folder ``methods``, which it assigns to its own attributes.
"""
