"""The examples of docs/how-to/own-data.md are true."""

import re
from pathlib import Path

import yaml

from stormtail.config.load import validate
from stormtail.inputs.tracks.load import read_tracks
from stormtail.inputs.tracks.report import describe_file

ROOT = Path(__file__).parents[3]


def examples(language):
    return re.findall(
        rf"```{language}\n(.*?)```", (ROOT / "docs/how-to/own-data.md").read_text("utf-8"), re.S
    )


def test_the_table_is_described_as_shown(tmp_path):
    (tmp_path / "a.csv").write_text(examples("csv")[0])
    shown = [line.strip() for line in examples("text")[0].splitlines()]
    assert describe_file(read_tracks(tmp_path / "a.csv").report) == shown


def test_the_configs_are_accepted():
    study, *variables = map(yaml.safe_load, examples("yaml"))
    assert validate(study).source == "files"
    assert [validate(study | variable).variable.sign for variable in variables] == [1, 1]
    assert validate(yaml.safe_load((ROOT / "workflow/studies/cfsr.yaml").read_text())).show == "paper"
