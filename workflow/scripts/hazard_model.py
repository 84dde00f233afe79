"""Make the fitted hazard model with its set of synthetic storms."""

from stormtail.core.files import read_netcdf, write_netcdf
from stormtail.core.jobs import running
from stormtail.hazard.fit.model import fit_hazard

with running(snakemake):
    seed, storms = snakemake.params.seed, snakemake.params.storms
    write_netcdf(fit_hazard(read_netcdf(snakemake.input[0]), seed, storms), snakemake.output[0])
