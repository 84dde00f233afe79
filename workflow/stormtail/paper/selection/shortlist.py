"""Which screened models get a chain, and how well the screen did on them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stormtail.config.inference import Selection
from stormtail.config.terms import Terms
from stormtail.core.logs import log
from stormtail.core.seeds import stream
from stormtail.paper.selection.search import Score, complexity

# A model this close to the screen's best could win, by the rule for ties or by the screen's error.
CLOSE = 12.0


def shortlist(screened: Mapping[str, float], settings: Selection, seed: int) -> dict[str, list[str]]:
    """`best`: the lowest. `audit`: a random sample. `failed`: those for which the screen found no mode."""
    failed = [model for model, dic in screened.items() if not np.isfinite(dic)]
    if failed:
        log.warning("The screen found no mode for %d models, so each gets a chain.", len(failed))
    ranked = sorted(set(screened) - set(failed), key=lambda model: (screened[model], model))
    close = [model for model in ranked if screened[model] <= screened[ranked[0]] + CLOSE]
    best_of_size = {complexity(model)[0]: model for model in reversed(close)}
    # The screen errs most on an index whose effect barely varies, and alike in all models that have it.
    best_of_indices = {tuple(Terms.from_key(model).effects): model for model in reversed(close)}
    audit = stream(seed, "audit").permutation(sorted(ranked))[: settings.audit]
    best = list(
        dict.fromkeys([*ranked[: settings.shortlist], *best_of_size.values(), *best_of_indices.values()])
    )
    return {"best": best, "audit": audit.tolist(), "failed": failed}


def screen_error(
    screened: Mapping[str, float], scores: Mapping[str, Score], models: list[str]
) -> dict[str, Any]:
    """MCMC's DIC less the screen's. A constant offset does no harm; scatter beyond MCMC's own error does."""
    if len(models) < 3:
        return {"models": len(models)}
    approximate, exact = np.array([[screened[model], scores[model]["dic"]] for model in models]).T
    scatter = np.std(exact - approximate, ddof=1)
    noise = np.sqrt(np.mean([scores[model]["dic_mcse"] ** 2 for model in models]))
    return {
        "models": len(models),
        "offset": np.mean(exact - approximate),
        "sd_of_difference": scatter,
        "mcmc_error": noise,
        "screen_error": np.sqrt(max(scatter**2 - noise**2, 0)),
        "sd_of_dic": np.std(exact, ddof=1),
        "correlation": np.corrcoef(approximate, exact)[0, 1],
    }
