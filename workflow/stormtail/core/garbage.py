"""Garbage collection in the processes of a run. A program that uses the API keeps Python's own settings."""

import gc


def collect_seldom() -> None:
    """Collections would walk all that the imports made, and in a forked job copy its pages too."""
    gc.set_threshold(50_000)
    gc.freeze()
