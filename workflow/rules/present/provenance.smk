# The results of a default run, and the record of what they were made from.

PROVENANCE = f"{OUT}/provenance.json"
RESULTS = [
    *EVENT_TABLES,
    *SELECTION_TABLES.values(),
    *SHOWN_FILES.values(),
    lambda wildcards: list(fit_files("selected").values()),
    *fit_files("paper").values(),
    SWEEP_TABLE,
    *SUMMARY_TABLES,
    *HAZARD_RESULTS,
    *FIGURES,
]
OPTIONAL_RESULTS = [
    f"{OUT}/tables/selection.csv",
    f"{OUT}/tables/selection_screen.csv",
    RECOVERY,
    *figure_files("figQ1_track_density"),
    *expand(list(FIT_FILES.values()), fit="selected"),
]


rule provenance:
    input:
        *RESULTS,
        due=due("provenance"),
    output:
        PROVENANCE,
    log:
        f"{OUT}/logs/provenance.log",
    benchmark:
        f"{OUT}/benchmarks/provenance.tsv"
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **SMALL_NEEDS,
    params:
        config=CONFIG.model_dump(mode="json"),
        inputs=raw_inputs,
        optional=[str(FOLDER / Path(path).relative_to(OUT)) for path in OPTIONAL_RESULTS],
        simulated=CONFIG.simulated,
        version=__version__,
        code=code("provenance.py"),
    script:
        "../../scripts/provenance.py"
