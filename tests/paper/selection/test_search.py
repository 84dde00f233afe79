import numpy as np
import pytest

from stormtail.config.schema import Config
from stormtail.config.terms import SPATIAL, Terms
from stormtail.paper.selection.search import (
    MOST_CONTENDERS,
    Fit,
    all_models,
    neighbours,
    next_in_screen,
    winner,
)
from stormtail.paper.selection.steps import first_step, take_step
from stormtail.paper.selection.table import screen_table, selection_table

CANDIDATES = [*SPATIAL, "nao", "ea"]


def score(model, dic, error=0.5):
    return {"model": model, "dic": dic, "dic_mcse": error}


def screen(dic, error=2.0):
    scores = {}
    while missing := next_in_screen(scores, CANDIDATES):
        scores |= {model: score(model, dic(Fit(model, "screen")), error) for model in missing}
    return list(scores.values())


def search(dic, screened=None, errors=(0.5, 0.5), method="stepwise"):
    """Without `screened`, the screen has failed on every model. `errors` are of short and of long chains."""
    config, errors = Config(selection=method), dict(zip(("short", "long"), errors, strict=True))
    step = first_step(screened or screen(lambda fit: np.inf), config, CANDIDATES)
    while step["pending"]:
        fits = [Fit(*fit) for batch in step["pending"] for fit in batch]
        results = [{**score(fit.model, dic(fit), errors[fit.effort]), "effort": fit.effort} for fit in fits]
        step = take_step(step, results, config.selection)
    return step


def additive(gains):
    return lambda fit: 100 + sum(1.0 - gains.get(term, 0) for term in Terms.from_key(fit.model).all)


def test_there_are_2704_models_that_respect_the_hierarchy():
    assert len(set(all_models(CANDIDATES))) == 2704


def test_every_candidate_is_tried_in_both_parts_with_the_terms_it_needs():
    first = set(neighbours("1~1", CANDIDATES))
    assert len(first) == 14
    assert {"lat+lat2~1", "1~lat+lon+latlon", "1~ea"} <= first
    assert "lat2~1" not in set(neighbours("lat+lat2~1", CANDIDATES))


@pytest.mark.parametrize(
    ("gap", "error", "expected"),
    [(1.9, 0.1, "1~1"), (2.1, 0.1, "lat~1"), (4.9, 2.5, "1~1"), (5.1, 2.5, "lat~1")],
)
def test_the_simplest_wins_within_twice_the_error_and_at_least_two(gap, error, expected):
    assert winner({"1~1": score("1~1", gap, error), "lat~1": score("lat~1", 0, error)}) == expected


def test_stepwise_search_finds_the_terms_that_help():
    step = search(additive({("mu", "nao"): 50, ("sigma", "lon2"): 9, ("mu", "ea"): 2.5}))
    assert step["winner"] == "nao~lon+lon2"
    table = selection_table(step)
    assert table["model"][table["selected"]].tolist() == [step["winner"]]
    assert table["dic"].is_monotonic_increasing


def test_terms_that_each_help_are_added_in_one_stride():
    step = search(additive({("mu", "nao"): 50, ("mu", "ea"): 20, ("mu", "lat"): 10, ("sigma", "lon"): 9}))
    assert step["winner"] == "lat+ea+nao~lon"
    assert "ea+nao~1" not in {score["model"] for score in step["scores"]}


def test_needless_terms_are_dropped_in_one_stride():
    def dic(fit):
        terms = Terms.from_key(fit.model)
        return 100 + len(terms.all) - (50 if "nao" in terms.mu else 10 * bool(terms.mu))

    step = search(dic)
    assert step["winner"] == "nao~1"
    assert step["number"] == 4  # the null model's neighbours, all of mu, its neighbours, and those of nao~1


def test_a_stride_is_not_taken_if_its_terms_only_repeat_one_another():
    def dic(fit):
        terms = Terms.from_key(fit.model)
        return 100 + 3 * len(terms.all) - max(30 * ("nao" in terms.mu), 20 * ("ea" in terms.mu))

    assert search(dic)["winner"] == "nao~1"


@pytest.mark.parametrize(
    ("short", "long", "expected"), [(98.5, 96, "ea~1"), (98.5, 101, "1~1"), (97.5, 101, "1~1")]
)
def test_long_runs_decide_between_close_contenders(short, long, expected):
    def dic(fit):
        if fit.model == "ea~1":
            return long if fit.effort == "long" else short
        return 100 if fit.model == "1~1" else 120

    assert search(dic)["winner"] == expected


def test_a_lucky_short_run_does_not_shut_out_a_richer_model():
    def dic(fit):
        return {"1~1": 106 if fit.effort == "long" else 100, "ea~1": 100.5}.get(fit.model, 120)

    assert search(dic)["winner"] == "ea~1"


def test_the_search_goes_on_from_a_winner_that_long_runs_changed():
    def dic(fit):
        return {"1~1": 106 if fit.effort == "long" else 100, "ea~1": 100.5, "ea~nao": 90}.get(fit.model, 120)

    assert search(dic)["winner"] == "ea~nao"


def test_noise_among_equal_models_does_not_lead_the_search_on():
    rng = np.random.default_rng(1)
    step = search(lambda fit: rng.normal(100, 0.5) - 50 * ("nao" in Terms.from_key(fit.model).mu))
    assert step["winner"] == "nao~1"
    assert len(step["scores"]) <= 28 + MOST_CONTENDERS


def test_exhaustive_search_finds_a_pair_that_stepwise_search_cannot():
    def dic(fit):
        terms = Terms.from_key(fit.model)
        return 100 + 3 * len(terms.all) - 30 * ("ea" in terms.mu and "nao" in terms.sigma)

    screened = {model: dic(Fit(model, "")) - 7 for model in all_models(CANDIDATES)} | {"lon~lon": np.inf}
    step = search(dic, [score(*pair) for pair in screened.items()], method="exhaustive")
    assert (search(dic)["winner"], step["winner"]) == ("1~1", "ea~nao")
    assert step["shortlist"]["failed"] == ["lon~lon"]
    assert len(selection_table(step)) == 2704
    assert screen_table(step).loc[0, ["offset", "screen_error"]].tolist() == pytest.approx([7, 0])


SHELF = additive({("mu", "nao"): 50, ("sigma", "ea"): 3.5, ("sigma", "lat"): 2, ("mu", "lon"): 0.5})


def test_the_chains_noise_seldom_moves_the_screens_choice_but_would_move_their_own():
    rng, errors = np.random.default_rng(1), {"short": 2.2, "long": 1.1}

    def noisy(fit):
        return rng.normal(SHELF(fit), errors[fit.effort])

    screened = screen(SHELF)
    checked = [search(noisy, screened, errors.values())["winner"] for _ in range(30)]
    alone = [search(noisy, None, errors.values())["winner"] for _ in range(30)]
    # A lead of 2.5 must look like 7.1 to long chains, which is three errors.
    assert checked.count("nao~1") >= 29
    assert alone.count("nao~1") < 27


def test_few_models_get_a_chain_and_the_table_names_the_ties():
    table = selection_table(search(SHELF, screen(SHELF))).set_index("model")
    assert set(table.dropna(subset="dic").index) == {"nao~1", "nao~ea", "nao~lat", "1~1"}
    assert table.index[table["selected"]].tolist() == ["nao~1"]
    close = table["screen_dic"] <= table["screen_dic"].min() + 4
    assert 3 < close.sum() < len(table)
    assert (table["ties"] == close).all()


@pytest.mark.parametrize(("gain", "expected"), [(6, "nao~1"), (7, "nao~lat+ea")])
def test_chains_overrule_the_screen_beyond_its_tolerance_and_their_error(gain, expected, caplog):
    truth = additive({("mu", "nao"): 50, ("sigma", "ea"): gain, ("sigma", "lat"): 5})
    assert search(truth, screen(SHELF))["winner"] == expected
    assert ("chains make the choice" in caplog.text) == (expected != "nao~1")


def test_a_model_on_which_the_screen_failed_can_still_win():
    screened = screen(lambda fit: np.inf if "nao" in fit.model else 100)
    assert search(additive({("mu", "nao"): 50}), screened)["winner"] == "nao~1"
