"""Tables of places: their positions, and their other columns, which are carried along."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from stormtail.config.names import plain, split_unit
from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.core.logs import log
from stormtail.inputs.reading.tables import read_table

# The names of each coordinate, the letters of its hemispheres, and its largest size.
_COORDINATES = {
    "lon": (("lon", "longitude", "long", "lng"), "ew", 360),
    "lat": (("lat", "latitude"), "ns", 90),
}


def _column(columns: Sequence[str], coordinate: str, origin: str) -> str:
    names = _COORDINATES[coordinate][0]
    # The reader numbers a repeated header, as in `lon #2`.
    found = [c for c in columns if plain(split_unit(str(c).split(" #")[0])[0]) in names]
    if len(found) != 1:
        raise InputError(
            f"{origin} has {len(found) or 'no'} columns named {' or '.join(names[:2])}: "
            f"it has {', '.join(map(str, columns[:20]))}. Give it a header with one lon and one lat."
        )
    return found[0]


def _checked(degrees: NDArray, coordinate: str, where: Callable[[int], str]) -> NDArray:
    largest = _COORDINATES[coordinate][2]
    if len(wrong := np.flatnonzero(np.abs(degrees) > largest)):
        raise InputError(
            f"{where(wrong[0])}{coordinate} cannot be {degrees[wrong[0]]:g}. Give degrees from {-largest} to "
            f"{largest}, and check that lon and lat are not swapped."
        )
    return degrees


def read_places(path: PathLike, encoding: str | None = None, decimal: str | None = None) -> pd.DataFrame:
    """`lon` and `lat` as numbers, NaN where blank, and every other column as text."""
    table = read_table(path, encoding=encoding, decimal=decimal)
    places = pd.DataFrame({column: table.texts(column) for column in table.columns})
    for coordinate, (_, hemispheres, _) in _COORDINATES.items():
        column = _column(table.columns, coordinate, str(path))
        degrees = table.numbers(column, hemispheres)
        places[column] = _checked(degrees, coordinate, lambda row: f"{table.where(row)}: ")
        places = places.rename(columns={column: coordinate})
    return places.reset_index(drop=True)


def positions(places: pd.DataFrame) -> tuple[NDArray, NDArray]:
    def degrees(coordinate: str) -> NDArray:
        column = places[_column(list(places), coordinate, "The table of places")]
        try:
            numbers = pd.to_numeric(column).to_numpy(float, na_value=np.nan)
        except (ValueError, TypeError) as error:
            raise InputError(f"The table of places: {coordinate} must hold numbers. {error}") from None
        return _checked(numbers, coordinate, lambda row: f"Row {places.index[row]}: " * (len(places) > 1))

    return degrees("lon"), degrees("lat")


def with_answers(places: pd.DataFrame, answers: pd.DataFrame, unread: Sequence[str]) -> pd.DataFrame:
    """The places' own columns, then the answers'. One whose name is taken begins with `place_`."""
    own = places.drop(columns=[_column(list(places), name, "The table of places") for name in _COORDINATES])
    for column in own:
        if plain(split_unit(str(column))[0]) in ("years", *map(plain, unread)):
            log.warning("The column %s is carried along unread: all places get the same question.", column)
    for column in set(own) & set(answers):
        name = f"place_{column}"
        while name in own:
            name = f"place_{name}"
        own = own.rename(columns={column: name})
    return pd.concat([own.reset_index(drop=True), answers], axis=1).set_axis(places.index)
