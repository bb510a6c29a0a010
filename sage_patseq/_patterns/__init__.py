"""
Sets of patterns, and the computations that work directly on them.

``parsing`` and ``weights`` read the patterns that a user gives, and ``forms`` brings them to a
canonical form. ``kernel`` computes the k-kernel, ``saturation`` tests the saturation condition, and
``words`` presents patterns to the user as Sage words.
"""
