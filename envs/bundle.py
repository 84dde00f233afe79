"""A build hook: a wheel carries the workflow inside the package, laid out as in a checkout."""

import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Bundle(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root, included = Path(self.root), build_data["force_include"]
        package = root / "workflow" / "stormtail"
        for path in (
            root / "Snakefile",
            root / "config.yaml",
            *root.glob("envs/*"),
            *root.glob("workflow/**/*"),
        ):
            if path.is_file() and package not in path.parents and "__pycache__" not in path.parts:
                included[str(path)] = f"stormtail/bundled/{path.relative_to(root).as_posix()}"
        if commit := runpy.run_path(str(package / "interface" / "running" / "layout.py"))["commit_of"](root):
            self.scratch = tempfile.TemporaryDirectory()
            file = Path(self.scratch.name, "COMMIT")
            file.write_text(commit, encoding="utf-8")
            included[str(file)] = "stormtail/bundled/COMMIT"
