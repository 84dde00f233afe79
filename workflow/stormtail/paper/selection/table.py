"""Every model tried, as a table."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from stormtail.config.terms import Terms
from stormtail.paper.selection.search import latest
from stormtail.paper.selection.shortlist import screen_error
from stormtail.paper.selection.steps import stored_scores


def selection_table(last_step: Mapping[str, Any], screened: Mapping[str, float]) -> pd.DataFrame:
    """Lowest DIC first. Models that were only screened follow, with `screen_dic` alone."""
    table = pd.DataFrame(latest(stored_scores(last_step)).values()).drop(columns="pilot")
    table.insert(1, "delta_dic", table["dic"] - table["dic"].min())
    if screened:
        screen = pd.DataFrame({"model": screened.keys(), "screen_dic": screened.values()})
        table = table.astype(dict.fromkeys(table.select_dtypes(int), "Int64")).merge(
            screen, how="outer", on="model"
        )
    terms = table["model"].map(Terms.from_key)
    table.insert(1, "mu", [" ".join(model.mu) for model in terms])
    table.insert(2, "log_sigma", [" ".join(model.sigma) for model in terms])
    table.insert(3, "selected", table["model"] == last_step["winner"])
    return table.sort_values(["dic", "screen_dic"] if screened else "dic", ignore_index=True)


def screen_table(last_step: Mapping[str, Any], screened: Mapping[str, float]) -> pd.DataFrame:
    """The screen's error against MCMC, on a random sample of models and on those that it ranked best."""
    scores, lists = latest(stored_scores(last_step)), last_step["shortlist"]
    return pd.DataFrame(
        {"sample": name, **screen_error(screened, scores, lists[name])} for name in ("audit", "best")
    )
