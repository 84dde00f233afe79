"""How the set-up chooses its Python, its pins and its installer. Stand-ins note what they are asked."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def program(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def reproduce(folder, pythons, **env):
    """Each Python answers with the version given, and stops ./reproduce once it is asked to set up."""
    for name, version in pythons.items():
        pretend = f'exec "{sys.executable}" -Sc "import sys; sys.version_info = {version}; $2"'
        program(folder / name, f'[ "$1" != -c ] || {pretend}\necho {name}; exit 9')
    (folder / "dirname").symlink_to(shutil.which("dirname"))
    env |= {"PATH": str(folder)}
    return subprocess.run([ROOT / "reproduce"], env=env, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("default", "chosen"), [((3, 14), "python3.12"), ((3, 6), "python3.12"), ((3, 13), "python3")]
)
def test_a_supported_python_is_chosen(tmp_path, default, chosen):
    assert reproduce(tmp_path, {"python3": default, "python3.12": (3, 12)}).stdout.strip() == chosen


def test_a_python_that_only_uv_knows_is_found(tmp_path):
    program(tmp_path / "uv", f'echo "{tmp_path}/hidden"')
    assert reproduce(tmp_path, {"python3": (3, 14), "hidden": (3, 11)}).stdout.strip() == "hidden"


@pytest.mark.parametrize(("other", "env"), [((3, 10), {}), ((3, 12), {"PYTHON": "python3"})])
def test_an_unsupported_python_is_refused_at_once(tmp_path, other, env):
    done = reproduce(tmp_path, {"python3": (3, 14), "python": other}, **env)
    assert (done.returncode, done.stdout) == (1, "")
    assert "3.11 to 3.13" in done.stderr


@pytest.mark.parametrize(
    ("system", "pins"),
    [
        (("glibc", "2.28", "x86_64"), "requirements.txt"),
        (("glibc", "2.36", "aarch64"), "requirements.txt"),
        (("glibc", "2.17", "x86_64"), "requirements-old.txt"),
        (("macOS", "26.0.1", "arm64"), "requirements.txt"),
        (("macOS", "14.7", "arm64"), "requirements-old.txt"),
    ],
)
def test_the_pins_fit_the_system(script, system, pins):
    systems = script("systems")
    assert systems.pins_for(systems.System(*system)) == pins


@pytest.mark.parametrize(
    "system", [("glibc", "2.5", "x86_64"), ("macOS", "15.1", "x86_64"), ("musl", "1.2", "x86_64")]
)
def test_a_system_without_wheels_is_refused(script, system):
    systems = script("systems")
    with pytest.raises(SystemExit, match=f"{system[0]} {system[1]} on x86_64.*container"):
        systems.pins_for(systems.System(*system))


def test_the_old_pins_stay_on_a_newer_node(script):
    fitting, old = script("set_up").fitting, {"requirements-old.txt": "hash"}
    assert fitting(["requirements.txt"], old) == ["requirements-old.txt"]
    with pytest.raises(SystemExit, match="the tests need"):
        fitting(["requirements.txt", "requirements-test.txt"], old)


@pytest.mark.parametrize(
    ("uv", "setting", "expected"),
    [
        ("exit 0", "", ["uv", "uv"]),
        ("exit 0", "global.index-url='file:///site'", ["uv file:///site"] * 2),
        ("exit 0", ":env:.no-index='1'", ["pip", "pip"]),
        ("exit 1", "", ["uv", "pip", "pip"]),
        (None, "", ["fetch", "pip", "pip"]),
    ],
)
def test_uv_installs_where_it_can_and_else_pip(script, tmp_path, monkeypatch, uv, setting, expected):
    calls = tmp_path / "calls"
    python = program(
        tmp_path / "python",
        f"""case "$*" in
            *"config list") echo "{setting}" ;;
            *uv==*) echo fetch >>"{calls}"; exit 1 ;;
            *install*numba) echo pip >>"{calls}" ;;
        esac""",
    )
    if uv:
        program(tmp_path / "uv", f'echo uv $UV_DEFAULT_INDEX >>"{calls}"; {uv}')
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in ("UV_DEFAULT_INDEX", "UV_INDEX_URL"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(sys, "executable", str(python))
    installer = script("installer").Installer(python, tmp_path / "scratch")
    installer.install("numba")
    installer.install("numba")
    assert calls.read_text().splitlines() == expected
