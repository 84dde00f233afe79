"""Regions from GeoJSON (RFC 7946), as polygons between longitudes -180 and 180."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.core.text import read_pieces

MOST_CORNERS, MOST_FEATURES, MOST_MB = 2_000_000, 5_000, 200
# An edge that spans more degrees of longitude than this goes the short way, across the date line.
_SURELY_ACROSS = 270
_NAME_KEYS = ("name", "name_en", "admin", "title", "label", "id")
_WITH_PARTS = ("MultiPolygon", "GeometryCollection")
_LON_LAT = ("CRS84", "4326", "4258", "4269")
_CONVERT = (
    "Save it as GeoJSON in longitude and latitude (EPSG:4326), as with ogr2ogr -f GeoJSON -t_srs EPSG:4326."
)


class Feature(NamedTuple):
    name: str
    shape: shapely.Geometry


def wrapped(shape: shapely.Geometry) -> shapely.Geometry:
    """What lies past longitude 180 or -180 is cut off, and moved a whole turn."""
    west, _, east, _ = shape.bounds
    if west >= -180 and east <= 180:
        return shape
    pieces = []
    for turn in 360 * np.arange((west + 180) // 360, np.ceil((east + 180) / 360)):
        piece = shape.intersection(shapely.box(turn - 180, -90, turn + 180, 90))
        parts = shapely.get_parts(shapely.transform(piece, lambda points, by=turn: points - [by, 0]))
        pieces += [part for part in parts if part.area]
    return shapely.union_all(pieces)


def _ring(positions: Any, where: str) -> NDArray:
    try:
        corners = np.array([position[:2] for position in positions])
    except (TypeError, ValueError, KeyError):
        corners = np.empty(0)
    if (
        corners.ndim != 2
        or corners.shape[1] != 2
        or corners.dtype.kind not in "if"
        or not np.isfinite(corners).all()
    ):
        raise InputError(f"{where} is not a list of [longitude, latitude] in numbers. Check its brackets.")
    corners = corners.astype(float)
    if len(wrong := np.flatnonzero((np.abs(corners) > [540, 90]).any(axis=1))):
        lon, lat = corners[wrong[0]]
        raise InputError(
            f"{where}, corner {wrong[0] + 1}: [{lon:g}, {lat:g}] is no [longitude, latitude]. "
            f"If the file is in metres: {_CONVERT}"
        )
    if len(corners) < 4 or (corners[0] != corners[-1]).any():
        raise InputError(f"{where} is not closed. Give it three corners or more, then the first one again.")
    steps = np.diff(corners[:, 0])
    whole_turn = np.isclose(np.abs(steps), 360)
    if len(unclear := np.flatnonzero((np.abs(steps) > 180) & (np.abs(steps) <= _SURELY_ACROSS))):
        one, other = corners[unclear[0] : unclear[0] + 2, 0]
        raise InputError(
            f"{where}: the edge from longitude {one:g} to {other:g} could go either way round the Earth. "
            "Add a corner along it."
        )
    across = np.sign(steps) * (np.abs(steps) > _SURELY_ACROSS)
    # An edge from -180 to 180 is a band's side, unless the ring closes only by taking it as no step at all.
    for turns in (across * ~whole_turn, across):
        if not turns.sum():
            corners[1:, 0] -= 360 * turns.cumsum()
            return corners
    raise InputError(
        f"{where} goes right round a pole. Close it along longitudes -180 and 180, by way of the pole."
    )


def _polygon(rings: Any, where: str) -> shapely.Geometry:
    if not isinstance(rings, list | tuple) or not rings:
        raise InputError(f"{where} has no coordinates. Give a list of rings, the outline first.")
    outline, *holes = (_ring(ring, f"{where}, ring {k + 1}") for k, ring in enumerate(rings))
    for hole in holes:
        hole[:, 0] -= 360 * np.floor((hole[:, 0].mean() - outline[:, 0].min()) / 360)
    polygon = shapely.Polygon(outline, holes)
    if (fault := shapely.is_valid_reason(polygon)) != "Valid Geometry":
        raise InputError(f"{where} is broken: {fault}. Mend it there, or with Fix Geometries in QGIS.")
    return wrapped(polygon)


def _polygons(geometry: Any, where: str) -> Iterator[shapely.Geometry]:
    kind = geometry.get("type") if isinstance(geometry, Mapping) else None
    inner = geometry.get("geometries" if kind == "GeometryCollection" else "coordinates") if kind else None
    if kind == "Polygon":
        yield _polygon(inner, where)
    elif kind in _WITH_PARTS and isinstance(inner, list) and inner:
        for k, part in enumerate(inner):
            given = {"type": "Polygon", "coordinates": part} if kind == "MultiPolygon" else part
            yield from _polygons(given, f"{where}, part {k + 1}")
    else:
        found = f"a {str(kind)[:30]!r}" if kind and kind not in _WITH_PARTS else "empty"
        raise InputError(
            f"{where} is {found}, and a region needs a Polygon or MultiPolygon. For a point, use a radius."
        )


def _name(feature: Mapping[str, Any], otherwise: str) -> str:
    given = feature.get("properties")
    values = {"id": feature.get("id")} | (
        {str(k).lower(): v for k, v in given.items()} if isinstance(given, Mapping) else {}
    )
    name = next((values[key] for key in _NAME_KEYS if values.get(key) not in (None, "")), otherwise)
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", str(name)).split())


def features_of(content: Any, origin: str, name: str) -> list[Feature]:
    """`name` is for a lone polygon that has none."""
    if (
        not isinstance(content, Mapping)
        or not isinstance(content.get("type"), str)
        or content["type"] == "Topology"
    ):
        raise InputError(f"{origin} is not GeoJSON. {_CONVERT}")
    if (system := content.get("crs")) and not any(code in str(system) for code in _LON_LAT):
        raise InputError(f"{origin} has the coordinate system {str(system)[:100]}. {_CONVERT}")
    if content["type"] == "FeatureCollection":
        listed = content.get("features")
    else:
        listed = [content if content["type"] == "Feature" else {"geometry": content}]
    if not isinstance(listed, list) or not listed or not all(isinstance(item, Mapping) for item in listed):
        raise InputError(f"{origin} has no list of features. Give it at least one polygon.")
    if len(listed) > MOST_FEATURES:
        raise InputError(
            f"{origin} has {len(listed):,} features, and the limit is {MOST_FEATURES:,}. Split it."
        )
    features = []
    for k, item in enumerate(listed):
        own = _name(item, name if len(listed) == 1 else f"feature {k + 1}")
        where = (
            origin
            if len(listed) == 1
            else f"{origin}, feature {k + 1}" + f" ({own})" * (own != f"feature {k + 1}")
        )
        parts = list(_polygons(item.get("geometry"), where))
        features.append(Feature(own, parts[0] if len(parts) == 1 else shapely.union_all(parts)))
    return features


def read_features(path: PathLike) -> list[Feature]:
    blocks, size, brackets, commas = [], 0, 0, 0
    for text in read_pieces(path):
        blocks.append(text)
        size, brackets, commas = (
            size + len(text),
            brackets + text.count("[") + text.count("{"),
            commas + text.count(","),
        )
        # Parsed, a corner takes 20 times its room in the file, so they are counted first.
        if size > MOST_MB << 20 or max(brackets, commas / 4) > MOST_CORNERS:
            raise InputError(
                f"{path} is over the limit of {MOST_CORNERS:,} corners or {MOST_MB} MB. Simplify it, as with "
                "ogr2ogr -simplify 0.01: storms' tracks are not known to a kilometre."
            )
    try:
        return features_of(json.loads("".join(blocks).strip("\ufeff\x1a")), str(path), Path(path).stem)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}, is not JSON: {error.msg}. {_CONVERT}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{path} is nested too deeply, or has too long a number. {_CONVERT}") from None
