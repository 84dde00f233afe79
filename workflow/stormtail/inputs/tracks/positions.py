"""Longitudes and latitudes, however they are signed."""

import re

import numpy as np

from stormtail.config.names import plain
from stormtail.config.tracks import Reading
from stormtail.core.errors import InputError
from stormtail.inputs.reading.bad_rows import RowError
from stormtail.inputs.reading.tables import Table
from stormtail.inputs.tracks.quantities import Floats, is_fill
from stormtail.inputs.tracks.source import Findings, Source

_AXES = {"lon": ("longitude", 720, "east", "west"), "lat": ("latitude", 90, "north", "south")}
_FILLS = (-99, 99.9, 999, 999.9, 9999, 9999.9, 99999)


def _counts_backwards(header: str, positive: str, negative: str) -> bool:
    """As `lon_w`, `LatS` and `degrees west` do, but not `lats`, `Lon (E/W)` or `Lon (west negative)`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_|º", " ", header).lower()
    spaced = re.sub(r"(lon|long|itude|lat|deg|degrees?)(?=(w|west|south)\b)", r"\1 ", spaced)
    is_named = re.search(rf"\b{negative}|(?<=[^\w']){negative[0]}\b", spaced)
    is_signed = re.search(
        rf"\b({positive[0]}|{positive}|neg|negative|minus)\b|\b{negative[0]}[a-z]* ?(<|-\B)", spaced
    )
    return bool(is_named and not is_signed)


class Axis:
    """Reads one column. Degrees count west or south if its name, its unit, a letter or a setting says so."""

    def __init__(self, role: str, column: str, source: Source, reading: Reading) -> None:
        self.role, self.column, self._path = role, column, source.path
        self._name, self._limit, self._positive, self._negative = _AXES[role]
        self._letters = self._positive[0] + self._negative[0]
        self._fills = [*reading.fill_values, *_FILLS]
        self._unit = plain(source.units.get(column, ""))
        self._given = getattr(reading.units, role)
        stated = _counts_backwards(f"{column} {source.units.get(column, '')}", self._positive, self._negative)
        self._reversed = self._given == self._negative if self._given else stated
        beside = rf"(?:{self._name}|{role}g?)(?:hem|hemi|hemisphere|dir)|(?:{role}g?)?{self._letters}"
        found = (name for name in source.names if re.fullmatch(beside, plain(name)))
        self.letter_column = None if self._reversed else next(found, None)
        self._signs: set[float] = set()

    def _signed(self, values: Floats, table: Table) -> Floats:
        if self.letter_column:
            letters = table.texts(self.letter_column).str.lower().str[:1]
            # Beside -10 or 350, a W only repeats what the number says.
            return np.where(
                (letters == self._letters[1]).to_numpy() & (values > 0) & (values <= 180), -values, values
            )
        bare = np.ones(len(table), bool)
        if table.is_text(self.column):  # a letter after the number has been applied already
            bare = ~table.texts(self.column).str.lower().str.endswith(tuple(self._letters)).to_numpy(bool)
        self._signs.update(np.unique(np.sign(values[bare & (np.abs(values) > 0)])).tolist())
        return np.where(bare, -values, values)

    def read(self, table: Table) -> Floats:
        values = table.numbers(self.column, self._letters)
        impossible = ~(np.abs(values) <= self._limit)
        if impossible.any():
            # 99.9W is a place, so only a value off the globe can be a fill.
            if (wrong := impossible & ~is_fill(values, self._fills)).any():
                row = int(np.argmax(wrong))
                raise RowError(
                    f"{table.where(row)}: {values[row]:g} in {self.column} is no {self._name} in degrees. "
                    "Check that longitude and latitude are not swapped; if it marks a missing value, add "
                    "it to reading.fill_values.",
                    wrong,
                )
            values[impossible] = np.nan
        if self._unit.startswith("rad"):
            values = np.degrees(values)
        if self._reversed or self.letter_column:
            values = self._signed(values, table)
        if self.role == "lon":
            outside = (values >= 180) | (values < -180)
            values[outside] = np.round((values[outside] + 180) % 360 - 180, 10)
        return values

    def conclude(self, findings: Findings) -> None:
        """People write -60 under `lon_w` for 60W, more often than for 60E."""
        if self._signs == {-1} and not self._given:
            raise InputError(
                f"{self._path}: {self.column} is marked as degrees {self._negative}, but all its values are "
                f"negative. If -10 means 10 {self._negative}, set reading.units.{self.role} to "
                f"{self._positive}, or else to {self._negative}."
            )
        if self._reversed:
            findings.notes.append(f"{self.column} counts degrees {self._negative}")
