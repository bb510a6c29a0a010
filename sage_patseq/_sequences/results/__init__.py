"""The objects that methods return, other than numbers and sequences."""
