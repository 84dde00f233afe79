"""Load a cached kernel without first loading Numba's compiler, which would be a sixth of a query's time.

This alone uses Numba's insides, and only in the version with which it is tested. Others load as usual.
"""

from importlib import import_module
from typing import Any

import numba

TESTED_NUMBA = "0.68."


def load_without_compiler(dispatcher: Any) -> None:
    if not numba.__version__.startswith(TESTED_NUMBA) or not hasattr(dispatcher, "_cache"):
        return
    cache = dispatcher._cache
    runtime = import_module("numba.core.runtime").rtsys

    def load_overload(signature: Any, context: Any) -> Any:
        # All that machine code needs of `context.refresh()`. Compiling calls that for itself.
        runtime.initialize(context)
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    cache.load_overload = load_overload
