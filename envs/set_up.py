"""Bring the checkout's .venv up to the pinned requirements named as arguments. Standard library only."""

import fcntl
import hashlib
import json
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

ENVS = Path(__file__).resolve().parent
ROOT = ENVS.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
# What is installed. It is emptied while pip runs, since pip can leave a package half written.
RECORD = VENV / "stormtail-set-up.json"


def succeeds(*command: str | Path, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.run(command, stdout=output, stderr=output).returncode == 0
    except OSError:
        return False


def installed() -> dict[str, str] | None:
    """None if the environment must be made anew: it is missing, unfinished, moved or without its Python."""
    if not succeeds(PYTHON, "-c", "pass", quiet=True):
        return None
    if not RECORD.exists():
        # Someone else made it. Add to it.
        return {} if succeeds(PYTHON, "-m", "ensurepip", quiet=True) else None
    try:
        record = json.loads(RECORD.read_text(encoding="utf-8"))
    except ValueError:
        return None
    return record if record.get("folder") == str(ROOT) else None


def create() -> None:
    if made := succeeds(sys.executable, "-m", "venv", "--clear", "--without-pip", VENV):
        RECORD.write_text("")
    if not (made and succeeds(PYTHON, "-m", "ensurepip", quiet=True)):
        sys.exit("reproduce: Python could not make .venv. On Debian or Ubuntu, install python3-venv.")


def pip_install(*arguments: str | Path) -> None:
    if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments):
        sys.exit("reproduce: pip failed, as it says above. Once that is cured, run the same command again.")


def compile_ahead() -> None:
    """Bytecode and the sampler's kernels, side by side. Whatever fails here is left to its first use."""
    kernels = "from stormtail.stats.sampler.rehearse import compile_kernels; compile_kernels()"
    with subprocess.Popen([PYTHON, "-c", kernels], stderr=subprocess.DEVNULL):
        succeeds(PYTHON, "-m", "compileall", "-q", "-j0", VENV / "lib", quiet=True)


def set_up(requirements: list[str]) -> None:
    files = [*(ENVS / name for name in requirements), ROOT / "pyproject.toml"]
    wanted = {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}
    record = installed()
    if record is not None and wanted.items() <= record.items():
        return
    print(f"Setting up {VENV}. This takes a few minutes, once.", file=sys.stderr, flush=True)
    if record is None:
        create()
    RECORD.write_text("")
    pip_install("--no-deps", "--no-compile", *(f"--requirement={ENVS / name}" for name in requirements))
    pip_install("--no-deps", "--editable", ROOT)
    compile_ahead()
    RECORD.write_text(json.dumps({**(record or {}), **wanted, "folder": str(ROOT)}), encoding="utf-8")


if __name__ == "__main__":
    with Path(__file__).open() as this_file:
        # A second ./reproduce waits for the first one's set-up, where the file system has locks.
        with suppress(OSError):
            fcntl.flock(this_file, fcntl.LOCK_EX)
        try:
            set_up(sys.argv[1:])
        except KeyboardInterrupt:
            sys.exit(130)
