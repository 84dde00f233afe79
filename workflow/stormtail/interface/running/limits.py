"""What a run says first: that its grids are larger than its chains can manage."""

from stormtail.config.inference import MOST_STORED
from stormtail.config.schema import Config

# Beyond this many cells the default chains give up before they have converged (docs/measurements.md).
MIXING_CELLS = 2500


def size_warnings(config: Config) -> list[str]:
    cells, mcmc, warnings = config.grid.columns * config.grid.rows, config.mcmc, []
    largest = max([cells, *(columns * rows for columns, rows in config.sweep.grids)])
    if largest > MIXING_CELLS:
        warnings.append(
            f"WARNING. A grid has {largest:,} cells. With more than about {MIXING_CELLS:,}, chains can take "
            "hours, and by default are unlikely to converge. Use fewer cells, or raise mcmc.thin."
        )
    if mcmc.most_stored(cells, len(config.paper_model.effects)) > MOST_STORED:
        warnings.append(
            f"WARNING. The chains could store more than {MOST_STORED:,} numbers, and will be refused. "
            "Raise mcmc.thin and lower mcmc.max_draws or mcmc.iterations."
        )
    return warnings
