"""How far, and which way, a borrowed track is moved.

Land weakens a storm, and a moved track keeps the weakening that it had. So a move is drawn again if it
changes the track's time over land by more than the storm's depth could bear. How much land matters is
estimated: much for hurricanes, and little for extratropical storms.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stormtail.core.sphere import EARTH_KM, unit
from stormtail.hazard.fit.fields import chunks
from stormtail.hazard.observed.record import runs_of
from stormtail.hazard.storms.tracks import Copies, Tracks, copy_points
from stormtail.inputs.land import is_land, land_share

# In standard deviations of a move along one axis.
LONGEST = 2.8
# The error that a move may cause, as a share of the scale of the nadirs' depths.
BEARABLE = 0.15
TRIES = 8
# A point is as much over land as the box that reaches so far from it, so that a short move shows.
SURROUNDINGS_DEGREES = 1
# With a smaller share of the points on land, or at sea, the two cannot be compared.
LEAST_SURFACE_SHARE = 0.01


class _Land(NamedTuple):
    """For each real point: its share of land, and the depth that the step to it would lose over land."""

    under: NDArray
    loss: NDArray


def _gaussian_rotations(places: NDArray, sd: NDArray, rng: np.random.Generator) -> NDArray:
    """Rotations that move each place by a normal step along the ground, of at most `LONGEST`."""
    axis = unit(np.cross(places, rng.standard_normal(places.shape)))
    length = np.sqrt(-2 * np.log1p(rng.random(len(places)) * np.expm1(-(LONGEST**2) / 2)))
    return (axis * np.sin(length * sd)[:, None]).astype(np.float32)


def _lon_lat(tracks: Tracks, storm: NDArray, rotation: NDArray) -> NDArray:
    return copy_points(tracks, storm, rotation, np.zeros(len(storm), np.float32))[:2]


def _real_lon_lat(tracks: Tracks) -> NDArray:
    count = len(tracks.nadir)
    return _lon_lat(tracks, np.arange(count), Copies.real(count).rotation)


def is_over_land(tracks: Tracks) -> NDArray:
    return is_land(*_real_lon_lat(tracks))


def _land_of(tracks: Tracks) -> _Land:
    lon, lat = _real_lon_lat(tracks)
    on_land = is_land(lon, lat)
    strength = np.maximum(tracks.depth - tracks.calm, 0)
    exposure = np.diff(tracks.seconds, prepend=0) * np.roll(strength, 1).astype(float)
    exposure[tracks.bounds[:-1]] = 0
    change = np.diff(tracks.depth, prepend=0) * (exposure > 0)

    def growth_rate(points: NDArray) -> float:
        return change[points].sum() / max(exposure[points].sum(), 1e-30)

    decay = abs(growth_rate(~on_land) - growth_rate(on_land))
    has_both = LEAST_SURFACE_SHARE < on_land.mean() < 1 - LEAST_SURFACE_SHARE
    return _Land(land_share(lon, lat, SURROUNDINGS_DEGREES), exposure * decay * has_both)


def _worst_errors(tracks: Tracks, land: _Land, storm: NDArray, rotation: NDArray) -> NDArray:
    """For each copy: the most by which its own time over land, from the nadir, would change its depth."""
    lengths = np.diff(tracks.bounds)[storm]
    starts = lengths.cumsum() - lengths
    real = runs_of(tracks.bounds[storm], lengths)
    lon, lat = _lon_lat(tracks, storm, rotation)
    more_land = land_share(lon, lat, SURROUNDINGS_DEGREES) - land.under[real]
    error = (more_land * land.loss[real]).cumsum()
    error -= error[starts + tracks.nadir[storm] - tracks.bounds[storm]].repeat(lengths)
    # Only where the storm is still strong does an error reach an answer.
    return np.maximum.reduceat(np.abs(error) * tracks.response[real], starts)


class Shifter:
    """`scale` is the usual scale of the nadirs' depths."""

    def __init__(self, tracks: Tracks, sd_km: float, scale: float) -> None:
        self._tracks = tracks
        self._sd_km = sd_km
        self._scale = scale
        self._land = _land_of(tracks)

    def rotations(self, storm: NDArray, rng: np.random.Generator) -> NDArray:
        """One for each copy, of the real `storm`."""
        tracks = self._tracks
        rotations = np.empty((len(storm), 3), np.float32)
        waiting = np.arange(len(storm))
        for attempt in range(TRIES):
            own = storm[waiting]
            # A track that hugs a coast can bear only short moves.
            sd = np.full(len(own), self._sd_km / EARTH_KM * min(1, 2 - 2 * attempt / TRIES))
            rotations[waiting] = _gaussian_rotations(tracks.place[tracks.nadir[own]], sd, rng)
            error = _worst_errors(tracks, self._land, own, rotations[waiting])
            acceptance = np.exp(-((error / (BEARABLE * self._scale)) ** 2) / 2)
            waiting = waiting[rng.random(len(own)) > acceptance]
            if not len(waiting):
                break
        return rotations


def draw_rotations(
    tracks: Tracks, storm: NDArray, sd_km: float, scale: float, rng: np.random.Generator
) -> NDArray:
    shifter = Shifter(tracks, sd_km, scale)
    rotations = np.empty((len(storm), 3), np.float32)
    for rows in chunks(len(storm)):
        rotations[rows] = shifter.rotations(storm[rows], rng)
    return rotations
