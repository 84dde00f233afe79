"""Release 1's module names, which its manual used in examples, as aliases of today's."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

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
    "model.terms": "config.terms",
    "reading.names": "config.names",
    "reading.text": "core.text",
    "running.lock": "core.lock",
}


def new_name(name: str) -> str | None:
    package, _, old = name.partition(".")
    layer = _LAYER_OF.get(old.partition(".")[0])
    return f"{package}.{_ELSEWHERE.get(old, f'{layer}.{old}')}" if package == "stormtail" and layer else None


class Aliases:
    """An import hook, so that an old name and the new one give the very same module."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if new_name(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(str(new_name(module.__name__)))
