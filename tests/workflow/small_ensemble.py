"""Write a simulated ensemble of three members that share two years, and `study.yaml`, into this folder."""

from pathlib import Path

import yaml

from stormtail.config.load import validate
from stormtail.config.read import read_config
from stormtail.config.timeline import Index
from stormtail.inputs.indices.read import read_index
from stormtail.paper.simulate.catalogue import simulate_catalogue
from stormtail.paper.simulate.indices import simulate_index

study = read_config(Path(__file__).with_name("small.yaml")) | {
    "study": "simulated_ensemble",
    "period": {"start": 2000, "end": 2001},
}
config, nao = validate(study), Index(name="nao")
for member in (1, 2, 3):
    index_file = Path(f"nao.{member}.csv")
    index_file.write_text(simulate_index(nao, config.period, member))
    index = nao, read_index(index_file, nao)
    catalogue = simulate_catalogue(config.simulation, config.period, config.domain, (4, 3), member, index)
    catalogue.points.to_csv(f"tracks.{member}.csv", index=False)
study |= {
    "tracks": {"files": ["tracks.{member}.csv"]},
    "indices": [{"name": "nao", "file": "nao.{member}.csv"}],
}
Path("study.yaml").write_text(yaml.safe_dump(study))
