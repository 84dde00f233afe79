# Covariate selection. The screen chooses, and each step names the chains that check it, which run in parallel.

KERNELS = f"{WORK}/kernels.json"
SCORE = f"{WORK}/selection/fits/{{batch}}.json"
SCREEN = f"{WORK}/selection/screen/{{shard}}.json"
SHARDS = 16 if CONFIG.selection.method == "exhaustive" else 1
SCREENS = expand(SCREEN, shard=range(SHARDS))
SELECTION_TABLES = {"table": f"{OUT}/tables/selection.csv"} if CONFIG.selection.method != "none" else {}
if SHARDS > 1:
    SELECTION_TABLES["screen"] = f"{OUT}/tables/selection_screen.csv"


# Fits wait for this, so that they do not all compile the same kernels at once. It must not be
# `ancient` to them: while it is due to run, Snakemake would then overlook their own reasons to rerun.
rule kernels:
    output:
        KERNELS,
    log:
        f"{OUT}/logs/kernels.log",
    priority: 10
    resources:
        mem_mb=memory(600),
        runtime=minutes(3),
    script:
        "../../scripts/kernels.py"


rule score:
    input:
        unpack(lambda wildcards: fit_inputs(batch_fits(wildcards)[0][0])),
    output:
        SCORE,
    log:
        f"{OUT}/logs/selection/{{batch}}.log",
    wildcard_constraints:
        batch=r"\d+-\d+",
    priority: 5
    resources:
        mem_mb=fit_memory(CONFIG.mcmc.max_draws),
        runtime=fit_minutes(CONFIG.mcmc.max_draws + 2000 * CONFIG.selection.fits_per_job),
    params:
        settings=settings("seed", "priors", "likelihood"),
        run=short_run,
        fits=batch_fits,
        target_ess=batch_ess,
    script:
        "../../scripts/score.py"


rule screen:
    input:
        **fit_inputs(Terms.of(CONFIG.candidates).key),
    output:
        SCREEN,
    log:
        f"{OUT}/logs/selection/screen_{{shard}}.log",
    priority: 5
    resources:
        mem_mb=memory(600 + min(cell_count({}), 2000) / 2, 50),
        runtime=minutes(15 + cell_count({}) / 50, 5),
    params:
        settings=settings("priors", "likelihood"),
        candidates=CONFIG.candidates,
        shards=SHARDS,
    script:
        "../../scripts/screen.py"


checkpoint selection_step:
    input:
        unpack(step_inputs),
    output:
        f"{WORK}/selection/steps/{{step}}.json",
    log:
        f"{OUT}/logs/selection/step_{{step}}.log",
    wildcard_constraints:
        step=r"\d+",
    priority: 10
    localrule: True
    resources:
        **SMALL_NEEDS,
    params:
        settings=settings("seed", "selection"),
        candidates=CONFIG.candidates,
        references=REFERENCES,
    script:
        "../../scripts/selection_step.py"


rule selection_table:
    input:
        step=last_step,
    output:
        **SELECTION_TABLES,
    log:
        f"{OUT}/logs/selection/table.log",
    localrule: True
    resources:
        **SMALL_NEEDS,
    params:
        simulated=CONFIG.simulated,
    script:
        "../../scripts/selection_table.py"
