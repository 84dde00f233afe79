"""Make the dataset and table of the grid sweep from each grid's levels."""

from stormtail.config.schema import sections
from stormtail.core.files import read_arrays, read_json, write_csv, write_netcdf
from stormtail.core.jobs import running
from stormtail.paper.sweep.table import sweep_dataset, sweep_table

with running(snakemake):
    rows = [row for path in snakemake.input.levels for row in read_json(path)["rows"]]
    attrs = read_arrays(snakemake.input.events).attrs
    write_netcdf(sweep_dataset(rows, attrs), snakemake.output.dataset)
    table = sweep_table(rows, sections(snakemake.params.settings).variable)
    write_csv(table, snakemake.output.table, simulated=bool(attrs["simulated"]))
