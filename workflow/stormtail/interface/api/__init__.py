"""The Python API: fit a table of events, open a run's results, and ask either about any place."""
