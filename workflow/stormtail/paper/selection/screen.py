"""The exhaustive search's screen: an approximate DIC for every model."""

import time
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stormtail.config.inference import with_proper_phi
from stormtail.config.schema import Config
from stormtail.config.terms import Terms
from stormtail.core.logs import PROGRESS, log
from stormtail.paper.model.data import FitData
from stormtail.paper.model.design import build_problem
from stormtail.paper.model.priors import resolve_prior
from stormtail.paper.selection.laplace import laplace_dic


def screen_models(
    data: FitData, models: Sequence[str], config: Config, pilot: Mapping[str, Any]
) -> dict[str, float]:
    """Reads the sections `priors` and `likelihood`. `pilot` is that of the fullest model's score."""
    prior, started = resolve_prior(data, with_proper_phi(config.priors)), time.monotonic()
    scores = {}
    for model in models:
        terms = Terms.from_key(model)
        phi = [pilot["scale_phi"][term.name] for term in terms.effects if term.part == "sigma"]
        problem = build_problem(data, terms, prior, config.likelihood.integral)
        scores[model] = laplace_dic(problem, np.array(pilot["precision"]), np.array(phi))
    log.log(PROGRESS, "Screened %d models in %.0f s", len(models), time.monotonic() - started)
    return scores
