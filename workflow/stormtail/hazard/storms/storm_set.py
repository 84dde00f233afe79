"""The one weighted set of synthetic storms from which every answer is counted."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from stormtail.hazard.answers import curves
from stormtail.hazard.answers.curves import Curve
from stormtail.hazard.answers.draws import count_by_draw, sample_for_draws
from stormtail.hazard.areas.circles import Circle
from stormtail.hazard.fit import marks, tail
from stormtail.hazard.fit.fields import Basis, Covariates, chunks, predict, shared_indices, with_hyperbolas
from stormtail.hazard.fit.marks import MarkFields
from stormtail.hazard.fit.occurrence import Times, effect_terms, held_factors, times_by_month
from stormtail.hazard.fit.reshaping import Reshaping
from stormtail.hazard.observed.record import yearly_rates
from stormtail.hazard.storms.sampling import month_of
from stormtail.hazard.storms.tracks import Copies, Passages, Tracks
from stormtail.inputs.reading.calendars import format_times

# The variance of the fresh noise in a copy's rank, however much its course explains.
LEAST_NOISE_VARIANCE = 0.05
# The constant of Gringorten's plotting position.
_GRINGORTEN = 0.44
_STORMS_AHEAD = 4000


class StormFields(NamedTuple):
    """Of real storms, in the order of the kernel in answers/draws.py. Depths are in their own units."""

    # The normal score of the nadir's rank.
    score: NDArray
    location: NDArray
    scale: NDArray
    skewness: NDArray
    # The factor on the storm's rate, from the bootstrap and from any held index.
    weight: NDArray


class Area(Protocol):
    @property
    def around(self) -> Circle:
        """A circle that holds it."""

    def passages(self, tracks: Tracks, copies: Copies) -> Passages: ...


class StormSet:
    """The storms of a fitted model: in the long run or with indices `held`, in all months or in some."""

    def __init__(
        self, model: xr.Dataset, held: Mapping[str, float] | None = None, months: Sequence[int] | None = None
    ) -> None:
        self.model = model
        self.months = months
        self.tracks = Tracks.of(model, borrowed=True)
        self._count = model.sizes["storm"]
        # Each copy's real storm.
        self.storm = np.repeat(np.arange(self._count), model["copies"].to_numpy())
        self._shared = shared_indices(model)
        values = [(held or {}).get(name, np.nan) for name in model["index_name"].to_numpy().tolist()]
        (self._held,) = with_hyperbolas(np.array([values]), self._shared)
        self._quantiles = model["quantiles"].to_numpy()
        self._steepness = model["steepness"].to_numpy()
        self._reshaping = Reshaping.of(model)
        self._rank_noise = float(model.attrs["rank_noise"])
        self._noise = self.on_course(self.storm, model["copy_noise"].to_numpy())
        # Draws are worked out only for the real storms that some question has needed. They fill the rows in
        # turn, so that the system need not supply memory for the rest.
        self._fields = np.zeros((self._count, len(StormFields._fields), model.sizes["draw"]), np.float32)
        self._row = np.full(self._count, -1)
        self._filled = 0

    @cached_property
    def _covariates(self) -> Covariates:
        basis = Basis(self.model["knots"].to_numpy(), self.model["mixing"].to_numpy())
        return Covariates.of(self.model, basis, self.tracks.place[self.tracks.nadir])

    @cached_property
    def _times(self) -> dict[int, Times]:
        return times_by_month(self.model)

    def _mark_fields(self, covariates: Covariates, draws: slice) -> MarkFields:
        coefficients = self.model["mark_coefficients"].to_numpy()[:, draws]
        return MarkFields.of(predict(marks.mark_terms(self._shared), coefficients, covariates))

    def _scores(self, storms: NDArray, fields: MarkFields, draws: slice) -> NDArray:
        attrs = self.model.attrs
        depth = self.tracks.depth[self.tracks.nadir[storms], None]
        residuals = marks.residuals((depth - attrs["depth_mean"]) / attrs["depth_sd"], fields)
        tables = zip(residuals.T, self._quantiles[draws], strict=True)
        return np.column_stack([tail.scores_of(own, table, self._count) for own, table in tables])

    def _held_factors(self, storms: NDArray, covariates: Covariates, draws: slice) -> NDArray:
        coefficients = self.model["effect_coefficients"].to_numpy()[:, draws]
        effects = predict(effect_terms(self._shared), coefficients, covariates)
        month = self.model["month"].to_numpy()[storms]
        return held_factors(effects, covariates, month, self._times, self._held, self._shared)

    def _fields_of(self, storms: NDArray, draws: slice) -> NDArray:
        """Over (storm, field of `StormFields`, draw). A storm keeps its rank when an index is held."""
        model = self.model
        covariates = self._covariates.rows(storms)
        fields = self._mark_fields(covariates, draws)
        score = self._scores(storms, fields, draws)
        weight = model["unit_weight"].to_numpy()[model["unit"].to_numpy()[storms], draws]
        if not np.isnan(self._held).all():
            weight = weight * self._held_factors(storms, covariates, draws)
            indices = np.where(np.isnan(self._held), covariates.indices, self._held)
            fields = self._mark_fields(covariates._replace(indices=indices), draws)
        sd = model.attrs["depth_sd"]
        location = model.attrs["depth_mean"] + sd * fields.location
        return np.stack(StormFields(score, location, sd * fields.scale, fields.skewness, weight), axis=1)

    @cached_property
    def fitted(self) -> StormFields:
        """Of every real storm, in the fit itself."""
        storms = np.arange(self._count)
        batches = [self._fields_of(storms[rows], slice(1))[:, :, 0] for rows in chunks(self._count)]
        return StormFields(*np.concatenate(batches).T)

    def on_course(self, storm: NDArray, standard: NDArray) -> NDArray:
        """The noise in copies' ranks, from standard normal numbers. It spares what the course explains."""
        course = self.model["course_score"].to_numpy()
        # This gives back what the rank correlation takes from the course's part of the score.
        restored = (1 - np.sqrt(1 - self._rank_noise**2)) / self._rank_noise
        fresh = np.sqrt(max(1 - course.var(), LEAST_NOISE_VARIANCE))
        return (restored * course[storm] + fresh * standard).astype(np.float32)

    def deepening(self, storm: NDArray, noise: NDArray) -> NDArray:
        """What is added to the nadir's depth, in copies of these storms with this noise in their rank."""
        fitted = self.fitted
        score = np.sqrt(1 - self._rank_noise**2) * fitted.score[storm] + self._rank_noise * noise
        residual = np.interp(score, tail.SCORES, self._quantiles[0])
        depth = fitted.location[storm] + fitted.scale[storm] * marks.skewed(residual, fitted.skewness[storm])
        real_depth = self.tracks.depth[self.tracks.nadir[storm]]
        return (self._reshaping.apply(depth, self._reshaping.shifts[0]) - real_depth).astype(np.float32)

    @cached_property
    def copies(self) -> Copies:
        rotation = self.model["copy_turn"].to_numpy()
        first = np.concatenate([[0], self.model["copies"].to_numpy().cumsum()])
        largest_sine = np.sqrt(np.einsum("ij,ij->i", rotation, rotation).max())
        reach = float(np.arcsin(largest_sine)) + 1e-6
        return Copies(first, rotation, self.deepening(self.storm, self._noise), reach)

    @cached_property
    def storm_rates(self) -> NDArray:
        """How often a year each real storm's copies come, all together."""
        return yearly_rates(self.model) * self.fitted.weight

    def in_months(self, season: NDArray) -> NDArray:
        return np.isin(month_of(season), self.months or range(1, 13))

    @cached_property
    def rates(self) -> NDArray:
        """How often a year each copy comes."""
        share = self.model["copy_share"].to_numpy() * self.in_months(self.model["copy_season"].to_numpy())
        return self.storm_rates[self.storm] * share

    def real_passages(self, area: Area) -> Passages:
        """Of the months asked for, from the deepest. Their `copy` is the real storm."""
        found = area.passages(self.real_tracks, self._real)
        found = found.rows(self._real_in_months[found.copy])
        return found.rows(np.argsort(-found.depth, kind="stable"))

    def listed(self, real: Passages, count: int) -> pd.DataFrame:
        """The first of some real passages, each with the return period of its plotting position."""
        model = self.model
        top = real.rows(slice(count))
        from_nadir = top.of_points(self.real_tracks.seconds).round().astype(np.int64)
        seconds = model["seconds"].to_numpy()[top.copy] + from_nadir
        rates = yearly_rates(model)[top.copy]
        return pd.DataFrame(
            {
                "value": (model.attrs["sign"] * top.depth).astype(np.float32).astype(str).astype(float),
                "time": [text[:-3] for text in format_times(seconds, model.attrs["calendar"]).tolist()],
                "track_id": model["track_id"].to_numpy()[top.copy],
                "member": model["member_name"].to_numpy()[model["member"].to_numpy()[top.copy]],
                "years": -1 / np.expm1(_GRINGORTEN * rates - rates.cumsum()),
            }
        )

    @cached_property
    def real_tracks(self) -> Tracks:
        return Tracks.of(self.model)

    @cached_property
    def _real(self) -> Copies:
        return Copies.real(self._count)

    @cached_property
    def _real_in_months(self) -> NDArray:
        return self.in_months(self.model["season"].to_numpy())

    def curve(self, area: Area, *, draws: bool = True) -> Curve:
        return self.curve_of(area.passages(self.tracks, self.copies), draws=draws)

    def with_own_depths(self, found: Passages, other: "StormSet") -> Passages:
        """The `other` set's passages with this set's depths, each at the point where it was."""
        change = self.copies.deepening[found.copy] - other.copies.deepening[found.copy]
        return found._replace(depth=found.depth + found.of_points(self.tracks.response) * change)

    def _rows_of(self, storm: NDArray) -> NDArray:
        """Where `_fields` has these storms' draws."""
        new = np.unique(storm[self._row[storm] < 0])
        if len(new):
            # A long list of places soon needs them all, and one large batch is much the quicker.
            if self._filled:
                new = np.union1d(new, np.flatnonzero(self._row < 0)[:_STORMS_AHEAD])
            rows = self._filled + np.arange(len(new))
            self._fields[rows] = self._fields_of(new, slice(None))
            self._row[new] = rows
            self._filled += len(new)
        return self._row[storm]

    def _levels_around(self, depths: NDArray) -> NDArray:
        """At which the draws are counted, for the fit's passages in order from the deepest."""
        margin = max(np.ptp(depths), self.model.attrs["depth_sd"]) / 8
        above = margin
        return np.linspace(depths[-1] - margin, depths[0] + above, curves.LEVELS)

    def _rates_by_draw(self, ordered: Passages, levels: NDArray) -> NDArray:
        rates = self.rates[ordered.copy]
        kept, factor = sample_for_draws(rates)
        sample = ordered.rows(kept)
        storm = self.storm[sample.copy]
        rows = self._rows_of(storm)
        response = sample.of_points(self.tracks.response)
        # Each draw brings its own weight in place of the fit's.
        rate = rates[kept] * factor / self.fitted.weight[storm]
        passages = np.array([sample.depth, response, self._noise[sample.copy], rate], np.float32)
        free_depths, shifts, _ = self._reshaping
        return count_by_draw(
            self._fields, rows, passages, self._quantiles, free_depths, shifts, self._rank_noise, levels
        )

    def curve_of(self, found: Passages, *, draws: bool = True) -> Curve:
        counted = found.rows(np.flatnonzero(self.rates[found.copy]))
        ordered = counted.rows(np.argsort(-counted.depth))
        rates = self.rates[ordered.copy]
        curve = Curve(ordered.depth, rates.cumsum(), curves.least_rate(rates))
        if not draws or curve.least_rate == np.inf:
            return curve
        levels = self._levels_around(ordered.depth)
        by_draw = np.ascontiguousarray(self._rates_by_draw(ordered, levels)[1:])
        return curve._replace(levels=levels, by_draw=by_draw, steepness=self._steepness[1:])
