"""Install packages with uv where it can be had, and else with pip. Standard library only."""

import ast
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

UV = "uv==0.13.15"
_PIP_INSTALL = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile", "--no-deps")


def succeeds(*command: str | Path, quiet: bool = False, env: dict[str, str] | None = None) -> bool:
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.run(command, stdout=output, stderr=output, env=env).returncode == 0
    except OSError:
        return False


def has_pip(python: Path) -> bool:
    """Adds it if need be."""
    return succeeds(python, "-c", "import pip", quiet=True) or succeeds(python, "-m", "ensurepip", quiet=True)


def pip_settings(python: Path) -> dict[str, str]:
    listed = subprocess.run([python, "-m", "pip", "config", "list"], capture_output=True, text=True).stdout
    found = dict(line.split("=", 1) for line in listed.splitlines() if "=" in line)
    return {
        key.removeprefix(section): ast.literal_eval(value)
        for section in ("global.", "install.", ":env:.")
        for key, value in found.items()
        if key.startswith(section)
    }


class Installer:
    """Installs for `python`. A uv that has to be fetched stays in `scratch`, with its cache."""

    def __init__(self, python: Path, scratch: Path) -> None:
        self.python, self.env = python, dict(os.environ)
        # The system's pip is there at once, where a new one takes seconds.
        pip_python = Path(sys.executable) if find_spec("pip") or not has_pip(python) else python
        settings = pip_settings(pip_python)
        # uv does not read pip's settings, and must not go round a site's own index.
        if "index-url" in settings and "UV_INDEX_URL" not in self.env:
            self.env.setdefault("UV_DEFAULT_INDEX", settings["index-url"])
        self.uv = (
            None if "no-index" in settings else shutil.which("uv") or self._fetch_uv(pip_python, scratch)
        )

    def _fetch_uv(self, python: Path, scratch: Path) -> str | None:
        if not succeeds(python, *_PIP_INSTALL, "--only-binary=:all:", "--target", scratch, UV, quiet=True):
            return None
        self.env.setdefault("UV_CACHE_DIR", str(scratch / "cache"))
        return str(scratch / "bin" / "uv")

    def install(self, *arguments: str | Path) -> None:
        if self.uv:
            options = ("--quiet", "--no-deps", "--python", self.python)
            if succeeds(self.uv, "pip", "install", *options, *arguments, env=self.env):
                return
            print("\nuv failed, so pip takes over.", file=sys.stderr)
            self.uv = None
        if not has_pip(self.python):
            sys.exit("reproduce: this Python has no pip. On Debian or Ubuntu, install python3-venv.")
        if not succeeds(self.python, *_PIP_INSTALL, *arguments):
            sys.exit(
                "reproduce: pip failed, as it says above. Once that is cured, run the same command again."
            )
