"""Compile kernels once, into a cache that parallel jobs and unlike CPUs can share."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.extending import register_jitable

# Numba's type stubs know neither its run-time settings nor all of the options.
_settings: Any = numba.config
_njit: Any = numba.njit
_register: Any = register_jitable

# No `nnan` or `ninf`: a state outside the support is rejected by its infinity or NaN.
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}

KERNEL_MODULES = (
    "compiled",
    "lanes",
    "elementary",
    "observations",
    "problem",
    "likelihood",
    "spatial",
    "shear",
    "coordinates",
    "density",
    "solves",
    "dynamics",
    "gibbs",
)


def _build_key() -> str:
    """Numba notices an edit only in a kernel's own file, and two CPUs would race for one index file."""
    cpu = _settings.CPU_NAME or llvm.get_host_cpu_name() + llvm.get_host_cpu_features().flatten()
    digest = hashlib.sha256(f"{cpu} {numba.__version__} {sys.version}".encode())
    for name in KERNEL_MODULES:
        digest.update(Path(__file__).with_name(f"{name}.py").read_bytes())
    return digest.hexdigest()[:16]


@cache
def cache_folder() -> Path:
    """The first that can be written: STORMTAIL_CACHE, beside the package, under the working folder."""
    chosen = os.environ.get("STORMTAIL_CACHE")
    roots = [Path(__file__).with_name("__pycache__"), Path.cwd() / ".snakemake"]
    for root in [Path(chosen)] if chosen else roots:
        folder = root / f"kernels-{_build_key()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return folder
    return Path(tempfile.mkdtemp(prefix="stormtail-kernels-"))


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    users_folder = _settings.CACHE_DIR
    _settings.CACHE_DIR = str(cache_folder())
    try:
        return _njit(cache=True, **_OPTIONS)(function)
    finally:
        _settings.CACHE_DIR = users_folder


def routine(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compiled only into the kernels that call it, which takes less time. Elsewhere it is plain Python."""
    return _register(**_OPTIONS)(function)
