# Cells and their thresholds, for the study's grid and for any other.


rule cells:
    input:
        events=EVENTS,
    output:
        CELLS,
    log:
        f"{OUT}/logs/cells/{{grid}}.log",
    localrule: True
    resources:
        mem_mb=memory(400, 10),
        runtime=minutes(2, 0.1),
    params:
        settings=settings("domain", "threshold"),
        neighbours=CONFIG.grid.neighbours,
    script:
        "../../scripts/cells.py"
