"""Fit a table of events in this process, by the steps and the random streams of the workflow."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from stormtail.inputs.indices.covariate import make_covariate
from stormtail.inputs.indices.series import IndexSeries
from stormtail.inputs.tracks.membership import member_label
from stormtail.interface.api.fitted import Fit
from stormtail.interface.api.table_inputs import checked_config, checked_events, index_series
from stormtail.paper.fitting.assemble import assemble
from stormtail.paper.fitting.chains import run_chain
from stormtail.paper.fitting.diagnostics import diagnose
from stormtail.paper.grid.thresholds import cells_dataset
from stormtail.paper.model.data import FitData
from stormtail.paper.summaries.observed import Observed


def _series(name: str, given: pd.Series | Mapping[Any, pd.Series]) -> IndexSeries | dict[str, IndexSeries]:
    if isinstance(given, Mapping):
        return {member_label(member): index_series(name, values) for member, values in given.items()}
    return index_series(name, given)


def fit(
    events: pd.DataFrame,
    indices: Mapping[str, pd.Series | Mapping[Any, pd.Series]] | None = None,
    *,
    config: Mapping[str, Any] | None = None,
    simulated: bool = False,
    **sections: Any,
) -> Fit:
    """Fit the model of the section `model` to `events`: a row per storm, with `time`, `lon`, `lat`, `value`.

    `indices` are raw series by date; for an ensemble, whose events have a `member`, maybe one per member.
    Settings are those of config.yaml, as `config` or as keywords, each of which replaces that section of
    `config`. `simulated` labels every answer as coming from made-up data.
    """
    series = {name: _series(name, values) for name, values in (indices or {}).items()}
    settings = checked_config({**(config or {}), **sections}, list(series))
    terms, nadirs = settings.paper_model, checked_events(events, settings)
    nadirs.attrs["simulated"] = int(simulated)
    cells = cells_dataset(nadirs, settings.domain, settings.grid, settings.threshold)
    used = [index for index in settings.indices if index.name in terms.indices]
    covariates = {index.name: make_covariate(series[index.name], index, nadirs) for index in used}
    data = FitData.of(nadirs, cells, covariates.values())
    chains = [run_chain(data, terms, settings, number + 1) for number in range(settings.mcmc.chains)]
    posterior = assemble(chains, data, next(iter(settings.index_names), ""))
    diagnose(posterior)
    return Fit(posterior, Observed(nadirs, cells, covariates), settings.variable.physical_limit)
