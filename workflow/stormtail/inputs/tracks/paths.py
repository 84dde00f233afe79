"""Turn the names, globs and folders that a user gives into a list of files."""

import glob
from collections.abc import Iterable
from pathlib import Path

from stormtail.core.errors import InputError
from stormtail.core.files import PathLike


def _matches(pattern: PathLike) -> list[Path]:
    path = Path(pattern).expanduser()
    # A name that exists is taken as it is, even with [ or * in it.
    found = [path] if path.exists() else [Path(name) for name in glob.glob(str(path), recursive=True)]  # noqa: PTH207
    if path.is_dir():
        found = [child for child in path.iterdir() if not child.name.startswith((".", "~$"))]
    return [file for file in found if not file.is_dir()]


def expand_files(patterns: Iterable[PathLike]) -> list[Path]:
    """Absolute paths, sorted, each file once. A folder stands for the visible files directly in it."""
    files: dict[Path, Path] = {}
    for pattern in patterns:
        matches = _matches(pattern)
        if not matches:
            start = "" if Path(pattern).expanduser().is_absolute() else f" (looking from {Path.cwd()})"
            raise InputError(f"No track file matches {pattern}{start}. Check the path.")
        for file in sorted(matches):
            files.setdefault(file.resolve(), file.absolute())
    return sorted(files.values())
