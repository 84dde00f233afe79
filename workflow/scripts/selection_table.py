from stormtail.core.files import read_json, write_csv
from stormtail.core.logs import logged
from stormtail.paper.selection.table import screen_table, selection_table

with logged(snakemake.log[0]):
    step, simulated = read_json(snakemake.input.step), snakemake.params.simulated
    screened = {model: dic for path in snakemake.input.screen for model, dic in read_json(path).items()}
    write_csv(selection_table(step, screened), snakemake.output.table, simulated=simulated)
    if screened:
        write_csv(screen_table(step, screened), snakemake.output.screen, simulated=simulated)
