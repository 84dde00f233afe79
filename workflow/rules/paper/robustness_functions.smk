# Which refits the checks need, and where the main fit stands in for one.

from types import SimpleNamespace

from stormtail.paper.robustness.variants import NULL, STUDY, comparisons

COMPARISONS = comparisons(CONFIG)
VARIANTS = {variant.name: variant for variants in (*COMPARISONS.values(), [NULL]) for variant in variants}
# One job runs all of a refit's chains, which spares their imports.
REFIT_DRAWS = CONFIG.mcmc.chains * min(CONFIG.mcmc.max_draws, 4 * CONFIG.robustness.target_ess)
COMPARED = ["events", "covariates", *REFIT_FILES]
CHECK_FILES = {}  # each check's figures and tables, as the summary lists them


def result(name):
    return f"{ROBUSTNESS}/{name}.nc"


def result_table(name):
    return f"{OUT}/tables/robustness/{name}.csv"


def check_figure(check_name, name, sections=(), **inputs):
    figure(name, "Robustness", sections, default=False, **inputs)
    files = {"figures": [], "tables": [result_table(check_name).removeprefix(f"{OUT}/")]}
    CHECK_FILES.setdefault(check_name, files)["figures"].append(name)


def check_outputs():
    figures = [
        path for files in CHECK_FILES.values() for name in files["figures"] for path in figure_files(name)
    ]
    return figures + [f"{OUT}/{table}" for files in CHECK_FILES.values() for table in files["tables"]]


def variant_model(wildcards):
    return VARIANTS[wildcards.variant].model or model_of(CONFIG.show)


def variant_settings(wildcards):
    chosen = chain_settings(SimpleNamespace(fit=distinct_fit(CONFIG.show)))
    chosen["mcmc"] |= {"target_ess": CONFIG.robustness.target_ess, "iterations": None, "discard": 0}
    return VARIANTS[wildcards.variant].applied_to(chosen | settings("domain", "grid", "threshold"))


def variant_files(variant):
    is_null = model_of(CONFIG.show) == NULL.model
    # Without covariates the two integrals are equal.
    if variant.name == STUDY or (is_null and (variant is NULL or "likelihood" in variant.changes)):
        return {"posterior": POSTERIOR, "diagnostics": SHOWN_FILES["diagnostics"], "cells": MAIN_CELLS}
    return {kind: path.format(variant=variant.name) for kind, path in REFIT_FILES.items()}


def compared_files(check):
    fits = [variant_files(variant) for variant in COMPARISONS[check]]
    return {
        "events": EVENTS,
        "covariates": covariates(),
        **{kind: [fit[kind] for fit in fits] for kind in REFIT_FILES},
    }


def compared_labels(check):
    return {variant.name: variant.label for variant in COMPARISONS[check]}


def holdout_inputs(wildcards):
    """The rivals are fitted only if there is a later period to predict."""
    later = checkpoints.later_period.get().output
    if read_json(later.status)["reason"]:
        return {"status": later.status}
    rivals = {"null": variant_files(NULL)["posterior"], "stationary": STATIONARY}
    return {"status": later.status, "later": later.events, **SUMMARY_INPUTS, **rivals}
