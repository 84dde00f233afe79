"""Whether the selected model depends on the seed or on rounding, and how the screen agrees with the chains.

python benchmarks/selection.py results/era5 [--seeds 10] [--audit 0]
"""

import argparse
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from stormtail.config.schema import Config
from stormtail.core.files import read_json
from stormtail.paper.model.data import FitData
from stormtail.paper.selection.score import score_fits
from stormtail.paper.selection.screen import FINE, ROUGH, Screen, screen_models
from stormtail.paper.selection.search import all_models, tied
from stormtail.paper.selection.shortlist import screen_error
from stormtail.paper.selection.steps import Step, first_step, take_step


def read_study(results: Path) -> tuple[FitData, Config]:
    config = Config(**read_json(max(results.glob("logs/runs/*.json")))["config"])
    work, grid = results / "work", config.grid
    cells = work / "cells" / f"{grid.shape}-{grid.columns}x{grid.rows}.nc"
    covariates = [work / "covariates" / f"{name}.nc" for name in config.index_names]
    return FitData.read(work / "events.nc", cells, covariates), config


def chains(data: FitData, config: Config, fits: list) -> list[dict]:
    settings, mcmc = config.selection, config.mcmc
    sizes = {"short": settings.target_ess, "long": settings.contender_ess}
    warmup = mcmc.short_warmup(len(data.cells))
    return score_fits(data, fits, config, sizes, warmup=warmup, max_draws=mcmc.max_draws)


def search(data: FitData, config: Config, screened: list) -> Step:
    step = first_step(screened, config, config.candidates, [config.paper_model.key])
    while fits := [fit for batch in step["pending"] for fit in batch]:
        step = take_step(step, chains(data, config, fits), config.selection)
    return step


def by_model(scores: list) -> dict:
    return {score["model"]: score for score in scores}


def audit(data: FitData, config: Config, size: int) -> None:
    """Models drawn from all of them, each with the screen's full effort."""
    models = np.random.default_rng(config.seed).choice(all_models(config.candidates), size, replace=False)
    screen = Screen(data, config)
    for model in models:
        screen.improve(model, ROUGH + FINE)
    scores = by_model(chains(data, config, [(model, "short") for model in models]))
    print(
        "Audit:",
        {k: round(float(v), 2) for k, v in screen_error(screen.scores, scores, list(models)).items()},
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument(
        "--audit", type=int, default=0, help="random models that get both the screen and a chain"
    )
    options = parser.parse_args()
    data, config = read_study(options.results)

    started = time.process_time()
    screened = screen_models(data, config, config.candidates)
    print(f"The screen: {len(screened)} models in {time.process_time() - started:.1f} CPU s")
    for score in sorted(screened, key=lambda score: score["dic"])[:12]:
        print(f"  {score['dic']:.2f}  {score['model']}")
    print("Ties, the choice first:", *tied(by_model(screened)))

    # Far more than another CPU would round differently. Equal values stay equal, as they would there.
    nudged = replace(data, depth=data.depth * (1 + 1e-12))
    again = by_model(screen_models(nudged, config, config.candidates))
    moved = max(
        abs(again[score["model"]]["dic"] - score["dic"]) for score in screened if score["model"] in again
    )
    print(
        f"With the data changed in the 12th digit, no DIC moves by over {moved:.1e}. Choice: {tied(again)[0]}"
    )

    winners: Counter[str] = Counter()
    for seed in range(1, options.seeds + 1):
        started = time.process_time()
        step = search(data, config.model_copy(update={"seed": seed}), screened)
        winners[step["winner"]] += 1
        found = "  ".join(
            f"{score['dic']:.1f}{'L' * (score['effort'] == 'long')}" for score in step["scores"]
        )
        print(
            f"Seed {seed}: {step['winner']}, {time.process_time() - started:.1f} CPU s of chains: {found}",
            flush=True,
        )
    if winners:
        print("Chains:", *(score["model"] for score in step["scores"]), f"\nSelected: {dict(winners)}")
    if options.audit:
        audit(data, config, options.audit)


if __name__ == "__main__":
    main()
