# The main fit predicts a later period, beside simpler rivals.


checkpoint later_period:
    input:
        catalogue=CATALOGUE,
        events=EVENTS,
        covariates=covariates(),
        index_files=depend_on(*INDEX_INPUTS.values()),
    output:
        events=result("later"),
        status=f"{ROBUSTNESS}/later.json",
    log:
        f"{OUT}/logs/robustness/later_period.log",
    resources:
        mem_mb=memory(400, 6),
        runtime=minutes(2, 0.05),
    params:
        span=CONFIG.robustness.holdout.model_dump(),
        sources=[index_source(name) for name in INDICES],
        settings=settings("period", "domain", "variable", "block_days"),
    script:
        "../../scripts/later_period.py"


rule stationary_fit:
    input:
        events=EVENTS,
        cells=MAIN_CELLS,
    output:
        STATIONARY,
    log:
        f"{OUT}/logs/robustness/fits/stationary.log",
    resources:
        mem_mb=memory(600, 20),
        runtime=minutes(5, 2),
    params:
        settings=settings("seed", "priors"),
    script:
        "../../scripts/stationary_fit.py"


rule holdout:
    input:
        unpack(holdout_inputs),
    output:
        dataset=result("holdout"),
        table=result_table("holdout"),
        storms=result_table("holdout_beyond_limit"),
    log:
        f"{OUT}/logs/robustness/holdout.log",
    resources:
        mem_mb=memory(500, 5),
        runtime=minutes(4, 0.1),
    params:
        settings=settings("seed", "variable", "likelihood"),
        simulated=CONFIG.simulated,
    script:
        "../../scripts/holdout.py"
