"""A fitted model that answers for any place."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import fields
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from stormtail.core.errors import InputError
from stormtail.interface.api import answer, notes
from stormtail.interface.api.answer import Answer
from stormtail.interface.api.places import positions, with_answers
from stormtail.paper.model.posterior import Posterior
from stormtail.paper.summaries.averaging import cell_tail
from stormtail.paper.summaries.observed import Observed

MOST_YEARS = 1e12


class _Question(NamedTuple):
    years: float
    value: float | None
    held: dict[str, float]


def _number(name: str, given: object) -> float:
    if not isinstance(given, Real) or not math.isfinite(given):
        raise InputError(f"{name} must be a finite number, not {given!r}.")
    return float(given)


class Fit:
    """A posterior with its data. Get one from `stormtail.open_results` or `stormtail.fit`."""

    def __init__(self, posterior: Posterior, observed: Observed, plausible_limit: float | None) -> None:
        self._posterior, self._observed, self._plausible_limit = posterior, observed, plausible_limit
        self._sign = int(observed.events.attrs["sign"])

    @property
    def variable(self) -> str:
        return str(self._observed.events.attrs["variable"])

    @property
    def units(self) -> str:
        return str(self._observed.events.attrs["units"])

    @property
    def indices(self) -> list[str]:
        """The names of the indices that the model has."""
        return self._posterior.terms.indices

    @property
    def n_years(self) -> float:
        """The time observed."""
        return self._observed.n_years

    @property
    def simulated(self) -> bool:
        return bool(self._observed.events.attrs["simulated"])

    @property
    def warning(self) -> str:
        """Empty if the fit has converged."""
        return self._posterior.warning

    @property
    def draws(self) -> xr.Dataset:
        """The `posterior` group of posterior.nc. Locations are negated if low values are extreme."""
        return self._posterior.draws

    def __repr__(self) -> str:
        labels = [self._posterior.terms.key, f"{len(self._observed.fitted)} fitted cells"]
        labels += ["simulated data"] * self.simulated + ["not converged"] * bool(self.warning)
        return f"<stormtail.Fit of {self.variable}: {', '.join(labels)}>"

    def query(
        self,
        lon: float,
        lat: float,
        *,
        years: float = 100,
        value: float | None = None,
        indices: Mapping[str, float] | None = None,
    ) -> Answer:
        """The `years`-year level and the limit of the place's cell, and the return period of `value`.

        Only storms whose nadir lies in the cell count.
        `indices` are held at so many standard deviations. The others are averaged over as observed.
        A place outside the fitted cells raises `InputError`.
        """
        place = pd.DataFrame({"lon": [_number("lon", lon)], "lat": [_number("lat", lat)]})
        row = next(self._rows(*positions(place), self._question(years, value, indices)))
        if row["status"] != answer.FITTED:
            raise InputError(f"There is no estimate at longitude {lon:g}, latitude {lat:g}. {row['note']}")
        return Answer(**row)

    def query_places(
        self,
        places: pd.DataFrame,
        *,
        years: float = 100,
        value: float | None = None,
        indices: Mapping[str, float] | None = None,
    ) -> pd.DataFrame:
        """`places`, which has `lon` and `lat`, with a column per field of `Answer`. All rows are kept."""
        rows = list(self._rows(*positions(places), self._question(years, value, indices)))
        table = pd.DataFrame(
            {field.name: [row.get(field.name, field.default) for row in rows] for field in fields(Answer)}
        )
        kinds = {"cell": "Int64", "limit_implausible": "boolean", "limit_interval_implausible": "boolean"}
        return with_answers(places, table.astype(kinds), unread=[self.variable, *self._observed.covariates])

    def _question(self, years: float, value: float | None, indices: Mapping[str, float] | None) -> _Question:
        if not 1 < _number("years", years) <= MOST_YEARS:
            raise InputError(f"years must be above 1 and at most {MOST_YEARS:g}, not {years:g}.")
        held = {name: _number(name, given) for name, given in (indices or {}).items()}
        for name in held:
            if name not in self.indices:
                others = f"Its indices are {', '.join(self.indices)}" if self.indices else "It has none"
                raise InputError(
                    f"The model ({self._posterior.terms.key}) has no index {name!r}, so its answers do not "
                    f"depend on one. {others}. Leave {name} out, or fit a model that has it."
                )
        return _Question(float(years), None if value is None else _number(self.variable, value), held)

    def _rows(self, lon: NDArray, lat: NDArray, question: _Question) -> Iterator[dict[str, Any]]:
        """Each cell is worked out once, however many places it holds."""
        settings = {name: f"{value:g}" for name, value in question.held.items()}
        common = {
            "variable": self.variable,
            "units": self.units,
            "indices": "; ".join(f"{name}={settings.get(name, 'observed')}" for name in self.indices),
            "years": question.years,
            "value": math.nan if question.value is None else question.value,
            "what_counts": notes.WHAT_COUNTS,
            "simulated": self.simulated,
            "warning": self.warning,
        }
        cells = self._observed.geometry.locate(lon, lat)
        found = {cell: self._of_cell(int(cell), question) for cell in np.unique(cells)}
        unplaced = {"status": answer.NO_POSITION, "note": "The longitude or latitude is missing."}
        for x, y, cell in zip(lon.tolist(), lat.tolist(), cells, strict=True):
            yield {"lon": x, "lat": y, **common, **(unplaced if math.isnan(x + y) else found[cell])}

    def _of_cell(self, cell: int, question: _Question) -> dict[str, Any]:
        cells, geometry = self._observed.cells, self._observed.geometry
        if cell < 0:
            extent = "longitudes {:g} to {:g} and latitudes {:g} to {:g}".format(*geometry.bounds)
            note = f"The place is outside the grid, which covers {extent}, less its east and north edges."
            return {"status": answer.OUTSIDE, "note": note}
        row = {"cell": cell, "cell_lon": float(geometry.lon[cell]), "cell_lat": float(geometry.lat[cell])}
        if cell not in self._observed.fitted:
            note = (
                f"Its cell is not fitted: it has {int(cells['nadirs'][cell])} storms, and "
                f"threshold.min_nadirs is {cells.attrs['min_nadirs']}."
            )
            return {**row, "status": answer.NOT_FITTED, "note": note}

        return {**row, "status": answer.FITTED, **self._estimates(cell, question)}

    def _estimates(self, cell: int, question: _Question) -> dict[str, Any]:
        tail = cell_tail(self._posterior, self._observed, cell, question.held)
        threshold = float(self._observed.cells["threshold"][cell])
        row: dict[str, Any] = {"threshold": self._sign * threshold}
        row |= answer.level_fields(tail, self._sign, question.years)
        row |= answer.limit_fields(tail, self._sign, self._plausible_limit)
        said = list(notes.on_held(question.held, self._observed, self.draws.attrs["integral"]))
        if self._sign * row["return_level_median"] < threshold:
            said.append(f"The {question.years:g}-year level {notes.SHORT}: do not rely on it.")
        if question.value is not None:
            storm = f"{question.value:g} {self.units}".strip()
            if self._sign * question.value < threshold:
                said.append(f"{storm} {notes.SHORT}, so it has no return period.")
            else:
                row |= answer.period_fields(tail, self._sign * question.value)
                said += notes.on_limit(storm, row["p_beyond_limit"])
        return {**row, "note": " ".join(said)}
