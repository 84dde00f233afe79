"""The names of earlier releases, as aliases of today's.

A module's old name gives today's module. The old names inside modules are added only then, so that today's
code cannot come to depend on them.
"""

import sys
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

from stormtail.core.renamed import accept_old_keywords, add_old_name

_LAYERS = {
    "core": "errors files fingerprint logs seeds",
    "stats": "calibration evt sampler",
    "inputs": "events indices reading sources tracks",
    "paper": "claims fitting grid model robustness selection simulate summaries sweep",
    "present": "figures report",
    "interface": "api cli commands compare provenance running",
}
_LAYER_OF = {name: layer for layer, names in _LAYERS.items() for name in names.split()}
_ELSEWHERE = {
    "api.averaging": "paper.summaries.averaging",
    "api.tail": "paper.summaries.tail",
    "hazard.rehearse": "hazard.precompile",
    "hazard.sphere": "core.sphere",
    "model.terms": "config.terms",
    "reading.names": "config.names",
    "reading.text": "core.text",
    "running.lock": "core.lock",
    "stats.sampler.rehearse": "stats.sampler.precompile",
}
_HAZARD_STEPS = {
    "observed": "record yearly",
    "areas": "circles polygons",
    "fit": "model marks fields smoothing tail ceiling occurrence",
    "storms": "tracks borrowing shifts sampling storm_set stored",
    "answers": "curves support summaries",
    "years": "simulated_years event_files",
    "checks": "skill change shared_storms",
}
_ELSEWHERE |= {
    f"hazard.{name}": f"hazard.{step}.{name}"
    for step, names in _HAZARD_STEPS.items()
    for name in names.split()
}

# By today's module: what release 2 had there, and its name today.
RENAMED = {
    "hazard.answers.curves": {
        "PER_E_FOLD": "hazard.answers.draws:PER_E_FOLD",
        "rates_by_draw": "hazard.retired:rates_by_draw",
        "sample_for_draws": "hazard.answers.draws:sample_for_draws",
    },
    "hazard.checks.change": {"Likelier": "ProbabilityRatio", "OWN_DOUBT": "RECORD_ERROR_SD"},
    "hazard.fit.ceiling": {
        name: f"hazard.retired:{name}" for name in ("EXPECTED", "LEAST_GAIN", "fit_ceilings")
    },
    "hazard.fit.fields": {
        "Where": "Covariates",
        "bend_of": "hyperbola_column",
        "with_bends": "with_hyperbolas",
    },
    "hazard.fit.marks": {"natural": "core.moved:_natural"},
    "hazard.fit.model": {
        "FEWEST_YEARS": "hazard.fit.uncertainty:FEWEST_YEARS",
        "MOST_WIDENING": "hazard.storms.bandwidths:MOST_WIDENING",
        "RANK_NOISE": "hazard.storms.bandwidths:RANK_NOISE",
        "SHIFT_DAYS": "hazard.storms.bandwidths:SHIFT_DAYS",
        "SHIFT_KM": "hazard.storms.bandwidths:SHIFT_KM",
        "TAIL_DOUBT": "hazard.fit.uncertainty:STEEPNESS_SD",
        "resampling": "bayesian_bootstrap",
    },
    "hazard.fit.occurrence": {"ALIKE_SD": "ANALOGUE_SD", "UNALIKE": "ANALOGUE_FLOOR"},
    "hazard.fit.smoothing": {
        "Local": "Derivatives",
        "Local.score": "gradient",
        "Smoother.where": "covariates",
    },
    "hazard.precompile": {"rehearse": "precompile"},
    "hazard.storms.shifts": {"draw_turns": "draw_rotations"},
    "hazard.storms.storm_set": {"StormSet.redeepened": "hazard.storms.storm_set:StormSet.with_own_depths"},
    "hazard.storms.tracks": {"Copies.turn": "rotation", "moved_points": "copy_points", "turned": "rotated"},
    "stats.sampler.precompile": {"rehearse": "precompile"},
}
# By today's module: the functions and classes whose arguments were renamed, under release 2's names.
_WHERE = {"where": "covariates"}
RENAMED_KEYWORDS = {
    "hazard.fit.ceiling": {"squeezed": {"bend": "compression"}},
    "hazard.fit.fields": {"Term.columns": _WHERE, "design": _WHERE, "predict": _WHERE},
    "hazard.fit.marks": {
        "fit_marks": _WHERE,
        "skewed": {"lean": "skewness"},
        "unskewed": {"lean": "skewness"},
    },
    "hazard.fit.occurrence": {"fit_effects": _WHERE, "held_factors": _WHERE},
    "hazard.fit.smoothing": {"Local": {"score": "gradient"}, "Smoother": _WHERE},
    "hazard.storms.shifts": {"draw_turns": {"spread": "scale"}},
    "hazard.storms.tracks": {"Copies": {"turn": "rotation"}, "moved_points": {"turn": "rotation"}},
}


def _natural(predictors: object) -> object:
    """`MarkFields` as one array."""
    import numpy as np

    return np.array(import_module("stormtail.hazard.fit.marks").MarkFields.of(predictors))


@cache
def _restore_names(layer: str) -> None:
    """Of a whole layer, since one module hands out the classes of another."""
    for module in RENAMED | RENAMED_KEYWORDS:
        if module.startswith(f"{layer}."):
            for old, new in RENAMED.get(module, {}).items():
                add_old_name(f"{module}:{old}", new)
            for name, keywords in RENAMED_KEYWORDS.get(module, {}).items():
                accept_old_keywords(f"{module}:{name}", keywords)


def new_name(name: str) -> str | None:
    package, _, old = name.partition(".")
    if package != "stormtail":
        return None
    if old in _ELSEWHERE:
        return f"{package}.{_ELSEWHERE[old]}"
    layer = _LAYER_OF.get(old.partition(".")[0])
    return f"{package}.{layer}.{old}" if layer else None


class Aliases:
    """An import hook, so that an old name and the new one give the very same module."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if new_name(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = str(new_name(module.__name__))
        sys.modules[module.__name__] = import_module(name)
        _restore_names(layer=name.split(".")[1])
