"""Natural Earth's 50m land and coastline, from the copy in this package."""

from functools import cache
from pathlib import Path

import numpy as np
import shapely
from cartopy.io.shapereader import BasicReader
from numpy.typing import NDArray
from PIL import Image, ImageDraw

_FOLDER = Path(__file__).parent / "natural_earth"
_PIXELS_PER_DEGREE = 10


def shapes(layer: str, box: tuple[float, float, float, float] | None = None) -> NDArray:
    """Those of "land" or "coastline" that touch a box (west, south, east, north)."""
    return np.array(list(BasicReader(_FOLDER / f"ne_50m_{layer}.shp", bbox=box).geometries()), dtype=object)


@cache
def _land_mask() -> NDArray:
    image = Image.new("1", (360 * _PIXELS_PER_DEGREE, 180 * _PIXELS_PER_DEGREE))
    pen = ImageDraw.Draw(image)
    for polygon in shapely.get_parts(shapes("land")):
        for number, ring in enumerate(shapely.get_rings(polygon)):
            corners = (shapely.get_coordinates(ring) + np.array([180, 90])) * _PIXELS_PER_DEGREE
            pen.polygon(corners.ravel().tolist(), fill=number == 0)
    return np.array(image)


def is_land(lon: NDArray, lat: NDArray) -> NDArray:
    mask = _land_mask()
    row = ((lat + 90) * _PIXELS_PER_DEGREE).astype(np.int32).clip(0, len(mask) - 1)
    return mask[row, ((lon + 540) * _PIXELS_PER_DEGREE).astype(np.int32) % mask.shape[1]]
