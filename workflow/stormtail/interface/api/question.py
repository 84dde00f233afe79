"""What is asked of a fit, checked."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from stormtail.core.errors import InputError

MOST_YEARS = 1e12


def number(name: str, given: object) -> float:
    if not isinstance(given, Real) or not math.isfinite(given):
        raise InputError(f"{name} must be a finite number, not {given!r}.")
    return float(given)


def periods(years: float | Iterable[float]) -> list[float]:
    checked = [number("years", each) for each in (years if isinstance(years, list | tuple) else [years])]
    for each in checked or [0]:
        if not 1 < each <= MOST_YEARS:
            raise InputError(f"years must be above 1 and at most {MOST_YEARS:g}, not {each:g}.")
    return checked


class Question(NamedTuple):
    years: list[float]
    value: float | None
    held: dict[str, float]

    @classmethod
    def of(
        cls,
        years: float | Sequence[float],
        value: float | None,
        indices: Mapping[str, float] | None,
        variable: str = "value",
    ) -> "Question":
        held = {name: number(name, given) for name, given in (indices or {}).items()}
        return cls(periods(years), None if value is None else number(variable, value), held)

    def check_indices(self, known: Sequence[str], model: str) -> None:
        for name in self.held:
            if name not in known:
                others = f"Its indices are {', '.join(known)}" if known else "It has none"
                raise InputError(
                    f"{model} has no index {name!r}, so its answers do not depend on one. {others}. "
                    f"Leave {name} out, or fit a model that has it."
                )

    def fields(self, known: Sequence[str]) -> dict[str, Any]:
        settings = {name: f"{value:g}" for name, value in self.held.items()}
        return {
            "indices": "; ".join(f"{name}={settings.get(name, 'observed')}" for name in known),
            "value": math.nan if self.value is None else self.value,
        }
