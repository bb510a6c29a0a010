"""The methods of sequences, by subject. Each checks its arguments and asks an engine."""
