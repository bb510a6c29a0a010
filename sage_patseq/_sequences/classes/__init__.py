"""The classes of sequences. Each makes its engines, and binds the methods that apply to it."""
