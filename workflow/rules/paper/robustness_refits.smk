# Refits with a setting or some events changed, and their comparison with the main fit.


rule refit:
    input:
        events=EVENTS,
        covariates=lambda wildcards: covariates(Terms.from_key(variant_model(wildcards)).indices),
        kernels=KERNELS,
    output:
        **REFIT_FILES,
    log:
        f"{OUT}/logs/robustness/fits/{{variant}}.log",
    resources:
        mem_mb=fit_memory(REFIT_DRAWS),
        runtime=fit_minutes(REFIT_DRAWS * CONFIG.mcmc.thin),
        checkpoint_seconds=str(CONFIG.mcmc.checkpoint_seconds),
    params:
        model=variant_model,
        settings=variant_settings,
        without_deepest=lambda wildcards: VARIANTS[wildcards.variant].without_deepest,
        first_index=INDICES[0] if INDICES else "",
    script:
        "../../scripts/refit.py"


rule compare_fits:
    input:
        unpack(lambda wildcards: compared_files(wildcards.check)),
    output:
        dataset=result("{check}"),
        table=result_table("{check}"),
    log:
        f"{OUT}/logs/robustness/{{check}}.log",
    wildcard_constraints:
        check="|".join(COMPARISONS),
    resources:
        **USUAL_NEEDS,
    params:
        names=lambda wildcards: compared_labels(wildcards.check),
        settings=settings("variable", "sites"),
    script:
        "../../scripts/compare_fits.py"


rule threshold_fit:
    input:
        unpack(lambda wildcards: compared_files("thresholds")),
    output:
        dataset=result("threshold_fit"),
        table=result_table("threshold_fit"),
    log:
        f"{OUT}/logs/robustness/threshold_fit.log",
    resources:
        mem_mb=memory(500, 5),
        runtime=minutes(4, 0.1),
    params:
        names=compared_labels("thresholds"),
        settings=settings("variable", "likelihood"),
    script:
        "../../scripts/threshold_fit.py"
