# Raw tracks and indices: found, downloaded or simulated.


TRACK_FILES = [str(file.path) for file in TRACK_INPUTS.values()]
TRUTH = f"{WORK}/truth.nc"


# No rule makes a file that is already there, so not even --forceall touches one.
if DOWNLOADS:

    rule download:
        output:
            str(DATA / "{download}"),
        log:
            f"{OUT}/logs/download/{{download}}.log",
        wildcard_constraints:
            download="|".join(map(re.escape, DOWNLOADS)),
        localrule: True
        resources:
            mem_mb=memory(200),
            runtime=minutes(10),
        script:
            "../../scripts/download.py"


if CONFIG.uses_simulator:

    rule simulate_index:
        output:
            f"{SIMULATED}/{SIMULATED_INDEX}",
        log:
            f"{OUT}/logs/simulate/index_{{index}}.log",
        localrule: True
        resources:
            mem_mb=memory(400),
            runtime=minutes(2),
        params:
            settings=settings("seed", "period"),
            definition=lambda wildcards: INDEX_NAMED[wildcards.index].model_dump(
                include={"name", "averaging"}
            ),
        script:
            "../../scripts/simulate_index.py"

    rule simulate_tracks:
        input:
            depend_on(*(file for name in INDICES[:1] for file in INDEX_FILES[name])),
        output:
            tracks=f"{SIMULATED}/{SIMULATED_TRACKS}",
            truth=TRUTH,
        log:
            f"{OUT}/logs/simulate/tracks.log",
        resources:
            mem_mb=memory(400 + simulated_tracks(CONFIG) // 200),
            runtime=minutes(2 + simulated_tracks(CONFIG) // 100_000),
        params:
            settings=settings("seed", "simulation", "period", "domain", "block_days"),
            grid_size=(CONFIG.grid.columns, CONFIG.grid.rows),
            first_index=lambda wildcards: index_source(INDICES[0]) if INDICES else {},
        script:
            "../../scripts/simulate_tracks.py"
