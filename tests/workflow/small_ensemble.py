"""A simulated ensemble whose members share their years. As a script, it writes three of two years here."""

from pathlib import Path

import yaml

from stormtail.config.load import validate
from stormtail.config.read import overlaid, read_config
from stormtail.config.timeline import Index
from stormtail.inputs.indices.read import read_index
from stormtail.paper.simulate.catalogue import simulate_catalogue
from stormtail.paper.simulate.indices import simulate_index


def write_ensemble(path, members, years, **changes):
    """The study's config at `path`, and each member's tracks and index beside it."""
    study = overlaid(read_config(Path(__file__).with_name("small.yaml")), changes)
    study["period"] = {"start": 2000, "end": 1999 + years}
    config, nao = validate(study), Index(name="nao")
    for member in members:
        index_file = path.with_name(f"nao.{member}.csv")
        index_file.write_text(simulate_index(nao, config.period, member))
        index = nao, read_index(index_file, nao)
        catalogue = simulate_catalogue(config.simulation, config.period, config.domain, (4, 3), member, index)
        catalogue.points.to_csv(path.with_name(f"tracks.{member}.csv"), index=False)
    study |= {
        "tracks": {"files": ["tracks.{member}.csv"], "simulated": True},
        "indices": [{"name": "nao", "file": "nao.{member}.csv"}],
    }
    path.write_text(yaml.safe_dump(study))


if __name__ == "__main__":
    write_ensemble(Path("study.yaml"), (1, 2, 3), 2, study="simulated_ensemble")
