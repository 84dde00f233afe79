"""Hashes of the package code that a script runs, so that an edit reruns only what it affects."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# No result depends on these.
_PLUMBING = {PACKAGE / "core" / f"{name}.py" for name in ("logs", "errors", "fingerprint", "garbage")}
# Every job imports the schema, and so all sections. These hold only values, which rules declare themselves.
_SCHEMA = PACKAGE / "config" / "schema.py"
_VALUES_ONLY = {_SCHEMA.with_name(f"{name}.py") for name in ("figures", "hazard", "inference", "robustness")}


@cache
def _module_file(name: str) -> Path | None:
    top, *parts = name.split(".")
    if top != PACKAGE.name or not parts:
        return None
    base = PACKAGE.joinpath(*parts)
    return next((path for path in (base.with_suffix(".py"), base / "__init__.py") if path.is_file()), None)


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Like `ast.walk` without the expressions, which are most of a module and hold no import."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child)


@cache
def _imports(source: Path) -> frozenset[Path]:
    names: list[str] = []
    for node in _statements(ast.parse(source.read_bytes(), source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    found = frozenset(path for name in names if (path := _module_file(name))) - _PLUMBING
    return found - _VALUES_ONLY if source == _SCHEMA else found


def modules_used(source: Path) -> list[Path]:
    """`source` and every package module that it imports, directly or not."""
    found, waiting = {source}, [source]
    while waiting:
        new = _imports(waiting.pop()) - found
        found |= new
        waiting += new
    return [source, *sorted(found - {source})]


@cache
def code_hash(source: Path) -> str:
    digest = hashlib.sha256()
    for path in modules_used(source):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
