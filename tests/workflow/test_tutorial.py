"""The tutorial's commands run as written, and print what it shows."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/start/tutorial.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.S)


def test_the_tutorial(tmp_path):
    (tmp_path / "workflow").symlink_to(ROOT / "workflow")
    script = "\n".join(['stormtail() { "$PYTHON" -m stormtail "$@"; }', *blocks("sh")])
    done = subprocess.run(
        ["bash", "-ec", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHON": sys.executable},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "730 tracks" in done.stderr and "730 North Atlantic tracks" in PAGE
    assert (tmp_path / "results/tutorial/results/miami/report.html").is_file()
    shown, printed = (
        {line[:16]: line[16:] for line in text.splitlines()} for text in (blocks("text")[0], done.stdout)
    )
    for label in ("Place", "What counts", "Real storms", "Most extreme"):
        assert shown[label.ljust(16)] == printed[label.ljust(16)]
    # Other draws move a level by a standard deviation of 0.75 kt here.
    ours, theirs = (float(lines["100-year level  "].split()[0]) for lines in (printed, shown))
    assert ours == pytest.approx(theirs, abs=3)
