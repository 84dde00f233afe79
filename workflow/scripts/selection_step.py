from stormtail.config.schema import sections
from stormtail.core.files import read_json, write_json
from stormtail.core.logs import logged
from stormtail.paper.selection.shortlist import shortlist
from stormtail.paper.selection.steps import take_step

with logged(snakemake.log[0]):
    inputs, config = snakemake.input, sections(snakemake.params.settings)
    previous = read_json(inputs.previous[0]) if inputs.previous else None
    screened = {model: dic for path in inputs.screen for model, dic in read_json(path).items()}
    lists = (
        previous["shortlist"] if previous else screened and shortlist(screened, config.selection, config.seed)
    )
    results = [score for path in inputs.scores for score in read_json(path)["scores"]]
    step = take_step(previous, results, snakemake.params.candidates, lists, config.selection.fits_per_job)
    write_json(step, snakemake.output[0])
