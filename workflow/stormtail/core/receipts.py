"""A receipt for each result: its checksum, and what it was made from.

Snakemake's own records lie outside the results, are not tied to the files' contents, and can be switched off.
Receipts travel with the results, in `work/receipts/`, and are checked whatever the flags.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from stormtail.core.errors import InputError
from stormtail.core.files import PathLike, file_sha256, read_json, write_json


@cache
def _checksum_at(path: Path, *stamp: int) -> str:
    return file_sha256(path)


def _checksum(path: Path) -> str:
    """Snakemake asks about a job again after each checkpoint."""
    status = path.stat()
    return _checksum_at(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def _size_and_date(path: PathLike) -> tuple[int, int] | None:
    return (Path(path).stat().st_size, Path(path).stat().st_mtime_ns) if Path(path).exists() else None


@dataclass(frozen=True)
class Recipe:
    """What decides a job's outputs. The checksums of its code and its raw inputs are among the `params`."""

    params: Mapping[str, Any]
    inputs: Iterable[PathLike]
    # Raw inputs that have no checksum beforehand.
    dated: Iterable[PathLike] = ()

    @property
    def digest(self) -> str:
        text = json.dumps([self.params, list(map(_size_and_date, self.dated))], sort_keys=True, default=str)
        return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class Receipts:
    results: Path

    def _name(self, path: PathLike) -> str:
        return Path(path).relative_to(self.results).as_posix()

    def _path(self, name: str) -> Path:
        return self.results / "work" / "receipts" / f"{name}.json"

    def _read(self, name: str) -> dict[str, Any]:
        """A lost or damaged receipt costs only a rerun."""
        try:
            return read_json(self._path(name))
        except (OSError, ValueError, InputError):
            return {}

    def origin(self, recipe: Recipe) -> dict[str, Any]:
        """An input is known by its own receipt, which its own job checks. So each file is read only once."""
        made = [self._name(path) for path in recipe.inputs if Path(path).is_relative_to(self.results)]
        return {"recipe": recipe.digest, "inputs": [[name, self._read(name).get("sha256")] for name in made]}

    def write(self, outputs: Iterable[PathLike], origin: Mapping[str, Any]) -> None:
        for path in outputs:
            write_json({"sha256": file_sha256(path), **origin}, self._path(self._name(path)))

    def hold(self, outputs: Iterable[PathLike], recipe: Recipe) -> bool:
        """Whether `recipe` made these outputs. One that was since deleted is Snakemake's to ask for."""
        origin = self.origin(recipe)
        for path in map(Path, outputs):
            receipt = self._read(self._name(path))
            written = receipt.pop("sha256", None)
            if receipt != origin or (path.exists() and _checksum(path) != written):
                return False
        return True

    def rests_on_earlier(self, name: str, ignored: str) -> bool:
        """Whether a result was made, at any remove, from a file that was since made anew.

        Files whose names start with `ignored` do not count.
        """
        read = cache(self._read)
        seen, waiting = {name}, [name]
        while waiting:
            for source, checksum in read(waiting.pop()).get("inputs", []):
                if source.startswith(ignored):
                    continue
                if read(source).get("sha256") != checksum:
                    return True
                if source not in seen:
                    seen.add(source)
                    waiting.append(source)
        return False
