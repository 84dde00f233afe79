"""One step of the search, as the workflow stores it: the fits made so far, and those that come next."""

from collections.abc import Mapping, Sequence
from typing import Any

from stormtail.config.terms import Terms
from stormtail.core.logs import PROGRESS, log
from stormtail.paper.selection.search import Fit, Score, latest, next_exhaustive, next_stepwise, winner


def stored_scores(step: Mapping[str, Any]) -> dict[Fit, Score]:
    return {Fit(score["model"], score["effort"]): score for score in step["scores"]}


def batched(fits: Sequence[Fit], size: int) -> list[list[Fit]]:
    """Short fits of the same indices share jobs, so that a changed index reruns only the fits that use it."""
    alike: dict[object, list[Fit]] = {}
    for fit in fits:
        alike.setdefault(
            fit if fit.effort == "long" else tuple(Terms.from_key(fit.model).indices), []
        ).append(fit)
    counts = {key: -(-len(group) // size) for key, group in alike.items()}
    return [group[k :: counts[key]] for key, group in alike.items() for k in range(counts[key])]


def take_step(
    previous: Mapping[str, Any] | None,
    results: Sequence[Score],
    candidates: Sequence[str],
    shortlist: Mapping[str, Sequence[str]],
    fits_per_job: int = 1,
) -> dict[str, Any]:
    """`results` are those of the fits that `previous` asked for. A `shortlist` confines the search."""
    number = previous["number"] + 1 if previous else 0
    scores = stored_scores(previous) if previous else {}
    scores |= {Fit(result["model"], result["effort"]): {**result, "step": number} for result in results}
    listed = [model for models in shortlist.values() for model in models]
    pending = next_exhaustive(scores, listed) if shortlist else next_stepwise(scores, candidates)
    best = winner(latest(scores)) if scores else None
    if best:
        outlook = f"{len(pending)} fits follow" if pending else "it is selected"
        log.log(PROGRESS, "Selection: the best of %d models is %s; %s", len(latest(scores)), best, outlook)
    return {
        "number": number,
        "winner": best,
        "pending": batched(pending, fits_per_job),
        "shortlist": shortlist,
        "scores": list(scores.values()),
    }
