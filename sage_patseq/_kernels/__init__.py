"""Sign tables and integers. Nothing here imports Sage, so any thread or worker may run it."""
