"""What jobs inherit from the process that starts them."""

import os
import shlex
import sys
from pathlib import Path


def _prepend(variable: str, folder: Path) -> None:
    others = [
        entry for entry in os.environ.get(variable, "").split(os.pathsep) if entry not in ("", str(folder))
    ]
    os.environ[variable] = os.pathsep.join([str(folder), *others])


def prepare_jobs() -> None:
    # Jobs must run the copy of the package whose code was hashed, whatever else is installed.
    package = Path(__file__).parents[2]
    if not (package / "bundled").is_dir():
        _prepend("PYTHONPATH", package.parent)
    # Snakemake puts Python's path into commands unquoted.
    if shlex.quote(sys.executable) != sys.executable:
        _prepend("PATH", Path(sys.executable).parent)
        sys.executable = Path(sys.executable).name
    # Snakemake holds BLAS to a job's threads, but not Numba, whose kernels are all serial.
    os.environ["NUMBA_NUM_THREADS"] = "1"
    os.environ["MPLBACKEND"] = "agg"


def home_is_writable() -> bool:
    return os.access(os.path.expanduser("~"), os.W_OK)  # noqa: PTH111 (Path.home raises if there is none)


def keep_caches_in(folder: Path) -> None:
    """Snakemake, Matplotlib and cartopy would keep theirs under the home folder."""
    caches = folder.absolute() / ".snakemake" / "cache"
    os.environ |= {
        "XDG_CACHE_HOME": str(caches),
        "XDG_DATA_HOME": str(caches),
        "MPLCONFIGDIR": str(caches / "matplotlib"),
    }
