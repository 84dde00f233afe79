# The full fits: parallel chains, their diagnostics and Table 1.

CHAIN = f"{WORK}/chains/{{fit}}/{{chain}}.npz"
FIT_FILES = {
    "posterior": f"{OUT}/fits/{{fit}}/posterior.nc",
    "diagnostics": f"{OUT}/fits/{{fit}}/diagnostics.csv",
    **{kind: f"{OUT}/fits/{{fit}}/parameters.{kind}" for kind in ("csv", "md", "tex")},
}
SHOWN_FILES = {
    "posterior": POSTERIOR,
    "diagnostics": f"{OUT}/tables/diagnostics.csv",
    **{kind: f"{OUT}/tables/parameters.{kind}" for kind in ("csv", "md", "tex")},
}
TABLE_ONE_IN_REPORT = report(
    SHOWN_FILES["csv"], caption="../../report/table_one.rst", category="Summary", labels={"result": "Table 1"}
)


wildcard_constraints:
    fit="paper|selected",


rule chain:
    input:
        unpack(lambda wildcards: fit_inputs(model_of(wildcards.fit))),
    output:
        CHAIN,
    log:
        f"{OUT}/logs/chain/{{fit}}/{{chain}}.log",
    resources:
        mem_mb=fit_memory(CHAIN_DRAWS),
        runtime=fit_minutes(CHAIN_DRAWS * CONFIG.mcmc.thin),
        checkpoint_seconds=str(CONFIG.mcmc.checkpoint_seconds),
    params:
        model=lambda wildcards: model_of(wildcards.fit),
        settings=chain_settings,
    script:
        "../../scripts/chain.py"


rule posterior:
    input:
        events=EVENTS,
        cells=MAIN_CELLS,
        chains=expand(CHAIN, chain=range(1, CONFIG.mcmc.chains + 1), allow_missing=True),
    output:
        **FIT_FILES,
    log:
        f"{OUT}/logs/posterior/{{fit}}.log",
    resources:
        mem_mb=memory(500, 6),
        runtime=minutes(3, 0.05),
    params:
        labels={index.name: index.shown_label for index in CONFIG.indices},
        first_index=INDICES[0] if INDICES else "",
    script:
        "../../scripts/posterior.py"


rule shown_fit:
    input:
        unpack(lambda wildcards: fit_files(CONFIG.show)),
    output:
        **{**SHOWN_FILES, "csv": TABLE_ONE_IN_REPORT},
    log:
        f"{OUT}/logs/shown_fit.log",
    localrule: True
    resources:
        **SMALL_NEEDS,
    script:
        "../../scripts/copy_files.py"
