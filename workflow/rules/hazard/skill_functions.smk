# Which fits the target `skill` needs, once its plan has counted the members.


def skill_fits(wildcards):
    groups = read_json(checkpoints.skill_plan.get().output[0])["groups"]
    return {question: expand(path, group=range(len(groups))) for question, path in SKILL_FIT.items()}


def skill_paper_inputs():
    inputs = fit_inputs(CONFIG.paper_model.key)
    # Each fit sets its own thresholds.
    del inputs["cells"]
    return {**inputs, "plan": SKILL_PLAN}


def skill_paper_settings(wildcards):
    """As for a refit of the paper's own terms. The selected ones were chosen on all members."""
    chosen = chain_settings(SimpleNamespace(fit="paper"))
    chosen["mcmc"] |= {"target_ess": CONFIG.robustness.target_ess, "iterations": None, "discard": 0}
    return chosen | settings("domain", "grid", "threshold")
