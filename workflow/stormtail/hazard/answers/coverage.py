"""How much of a region the tracks cover. An answer knows nothing of the storms in the rest."""

from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from stormtail.core.sphere import EARTH_KM, vectors
from stormtail.hazard.answers.support import NEARBY_KM, domain_of, domain_shape
from stormtail.inputs.events.days import runs
from stormtail.inputs.region_shapes import single_parts

# A smaller share than this is worth a note.
NEARLY_ALL = 0.99
_PIECE_DEGREES = 0.5


def _size(shape: shapely.Geometry, dimension: int) -> float:
    """The area of its polygons, or the length of its lines, on the sphere and in any one unit."""
    parts = [part for part in single_parts(shape) if shapely.get_dimensions(part) == dimension]
    pieces = shapely.segmentize(np.array(parts, dtype=object), _PIECE_DEGREES)
    if dimension == 2:
        equal_area = shapely.transform(
            pieces, lambda lon, lat: (lon, np.sin(np.radians(lat))), interleaved=False
        )
        return float(shapely.area(equal_area).sum())
    corners, line = shapely.get_coordinates(pieces, return_index=True)
    return float(np.linalg.norm(np.diff(vectors(*corners.T), axis=0), axis=1)[np.diff(line) == 0].sum())


def _share(shape: shapely.Geometry, within: shapely.Geometry) -> float:
    """Of its area, or of its length if it has only lines."""
    dimension = int(shapely.get_dimensions(shape))
    whole = _size(shape, dimension)
    return min(_size(shape.intersection(within), dimension) / whole, 1.0) if whole else 1.0


def _near_tracks(model: xr.Dataset) -> shapely.Geometry:
    """The boxes of one degree that lie within `NEARBY_KM` of a box with a real track's point."""
    from scipy.spatial import KDTree  # slow to import, and circles do not need it

    column = (model["path_lon"].to_numpy() + 180).astype(int) % 360
    row = (model["path_lat"].to_numpy() + 90).astype(int).clip(0, 179)
    centres = vectors(*np.meshgrid(np.arange(-179.5, 180), np.arange(-89.5, 90)))
    is_visited = np.zeros((180, 360), bool)
    is_visited[row, column] = True
    gaps, _ = KDTree(centres[is_visited]).query(centres, distance_upper_bound=NEARBY_KM / EARTH_KM)
    return shapely.union_all(
        [
            shapely.box(start - 180, south, stop - 180, south + 1)
            for south, is_near in enumerate(np.isfinite(gaps), -90)
            for start, stop in zip(*runs(is_near), strict=True)
        ]
    )


class Covered(NamedTuple):
    share: float
    note: str


class Coverage:
    """The part of the study's domain that real storms came near."""

    def __init__(self, model: xr.Dataset) -> None:
        self._domain = domain_shape(domain_of(model))
        near = self._domain.intersection(_near_tracks(model))
        self._covered = shapely.multipolygons([part for part in single_parts(near) if part.area])

    def of(self, shape: shapely.Geometry) -> Covered:
        share = _share(shape, self._covered)
        if share >= NEARLY_ALL:
            return Covered(share, "")
        in_domain = _share(shape, self._domain)
        lacking = {
            "lies outside the study's domain": 1 - in_domain,
            f"had no storm within {NEARBY_KM} km": in_domain - share,
        }
        causes = " and ".join(f"{part:.0%} {why}" for why, part in lacking.items() if part >= 0.005)
        covered = f"only {share:.0%}" if share >= 0.005 else "under 1%"
        return Covered(
            share,
            f"The tracks cover {covered} of the region: {causes}. If storms there were not tracked, this is "
            "too mild for the whole.",
        )

    def on_swapping(self, shape: shapely.Geometry) -> str:
        """For a region that lies outside the domain."""
        swapped = shapely.transform(shape, lambda corners: corners[:, ::-1])
        is_likely = not self._domain.intersects(shape) and self._domain.covers(swapped)
        return "With longitude and latitude swapped it would be inside: check their order." * is_likely
