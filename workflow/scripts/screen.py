from stormtail.config.schema import sections
from stormtail.core.files import read_json, write_json
from stormtail.core.logs import logged
from stormtail.paper.model.data import FitData
from stormtail.paper.selection.screen import screen_models
from stormtail.paper.selection.search import all_models

with logged(snakemake.log[0]):
    inputs, params = snakemake.input, snakemake.params
    data = FitData.read(inputs.events, inputs.cells, inputs.covariates)
    models = all_models(params.candidates)[int(snakemake.wildcards.shard) :: params.shards]
    (fullest,) = read_json(inputs.pilot)["scores"]
    scores = screen_models(data, models, sections(params.settings), fullest["pilot"])
    write_json(scores, snakemake.output[0])
