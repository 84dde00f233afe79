"""Decide which column of a file holds what."""

import re
from dataclasses import dataclass

from stormtail.config.names import UNITS, plain, split_unit
from stormtail.config.tracks import Reading, Variable
from stormtail.core.errors import InputError
from stormtail.inputs.reading.tables import find_column
from stormtail.inputs.tracks.quantities import NOT_PRESSURE, looks_like_pressure, value_range
from stormtail.inputs.tracks.source import TRACK, Source

# Usual names, in plain form, best first. Two columns in one group are ambiguous.
_USUAL = {
    "track_id": [
        "trackid|sid",
        "(storm|cyclone|trajectory|traj|event|system)id|id(track|storm)",
        "(track|storm|cyclone)(no|nr|num|number)?|trajectory",
        "tid|id",
    ],
    "member": [
        "(ens|ensemble)?(member|mem)(id|no|nr|num|number)?|reali[sz]ation|variantlabel",
        "(ens|ensemble)(id|no|num|number)?",
    ],
    "lon": ["(lon|long|lng|longitude)(e|deg|dege|degrees)?", "clon|cent(er|re)lon"],
    "lat": ["(lat|latitude)(n|deg|degn|degrees)?", "clat|cent(er|re)lat"],
    "pressure": [
        "(min|minimum|central|minimumcentral)?(pressure|pres|press|m?slp|psl|p?msl|(mean)?sealevelpressure)"
        "(min)?|pmin|minp|pcent|prmsl|airpressureat(mean)?sealevel",
        "p",
    ],
    "wind": [
        "(max|maximum)?(sustained)?wind(speed)?(max)?|vmax|wmax|msw",
        "(max)?(wind|windspeed|ws|wspd)10m?|sfcwind(max)?",
        "(max)?(wind|windspeed|ws|wspd)(925|850)?",
    ],
    "datetime": ["isotime|datetime|timestamp|validtime|timeutc|datetimeutc|datei10|yyyymmddhh"],
    "date": ["date|dateutc|yyyymmdd"],
    "time": ["time|timeutc|hhmm"],
    "step": ["step|timestep|frame"],
    "year": ["year|yyyy|yr"],
    "month": ["month|mon|mo", "mm"],
    "day": ["day|dd|dy"],
    "hour": ["hour|hh|hr|hourutc"],
    "minute": ["minute|mn"],
    "second": ["second"],
}
_CLOCK = re.compile(r"\d{1,4}(\.\d+)?z?|\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|utc)?", re.I)


@dataclass(frozen=True)
class Selection:
    """`track_id` is empty if each row is a storm. `quantities` has the analysed variable first."""

    track_id: list[str]
    time: list[str]
    lon: str
    lat: str
    quantities: dict[str, list[str]]
    own_position: tuple[str, ...]
    where: dict[str, list[str]]
    member: list[str]

    def described(self) -> dict[str, str]:
        found = {"track_id": self.track_id, "time": self.time, "lon": [self.lon], "lat": [self.lat]}
        found |= self.quantities | {"member": self.member}
        return {role: ", ".join(names) for role, names in found.items() if names and names != [TRACK]}


def _listed(source: Source) -> str:
    return ", ".join(source.names[:40]) + (", ..." if len(source.names) > 40 else "")


def named(source: Source, name: str, key: str) -> str:
    """The column that a setting names. A number is an added field's, or else a column's position."""
    found = find_column(name, source.names) or find_column(f"field_{name}", source.names)
    if not found and name.isdigit() and not source.unnamed and 1 <= int(name) <= len(source.names):
        found = source.names[int(name) - 1]
    if not found:
        raise InputError(f"{source.path} has no column {name!r} ({key}). Its columns are: {_listed(source)}.")
    return found


def has_usual_name(column: str, role: str) -> bool:
    return bool(re.fullmatch("|".join(_USUAL[role]), plain(split_unit(column)[0])))


def _usual(source: Source, role: str, strict: bool = True) -> list[str]:
    keys = {name: plain(split_unit(re.sub(r" #\d+$", "", name))[0]) for name in source.names}
    groups = [[name for name, key in keys.items() if re.fullmatch(group, key)] for group in _USUAL[role]]
    found = next(filter(None, [*groups, source.hints.get(role)]), [])
    if len(found) > 1 and strict:
        key = role if role in ("track_id", "member", "lon", "lat", *UNITS) else "time"
        raise InputError(f"{source.path}: {role} could be {' or '.join(found)}. Set reading.columns.{key}.")
    return found[:1]


def _missing(source: Source, role: str) -> InputError:
    cure = f"Set reading.columns.{role} to its name or number."
    if source.names[0] == "column_1" and source.names[-1].startswith("column_"):
        cure = "It has no header: list its columns in reading.names, such as [id, time, lon, lat, slp]."
    elif role == "track_id":
        cure += " If each row is a storm of its own, set it to `row`."
    return InputError(f"{source.path}: no column for {role} among {_listed(source)}. {cure}")


def _column(source: Source, reading: Reading, role: str, strict: bool = True) -> list[str]:
    if given := getattr(reading.columns, role):
        names = given if isinstance(given, list) else [given]
        return [named(source, name, f"reading.columns.{role}") for name in names]
    return source.roles.get(role) or _usual(source, role, strict)


def _holds_clock(source: Source, column: str) -> bool:
    if "since" in source.units.get(column, ""):
        return False
    texts = next(source.blocks([column], [])).texts(column)[:100]
    return all(_CLOCK.fullmatch(text) for text in texts if text)


def _time(source: Source, reading: Reading) -> list[str]:
    if reading.columns.time or "time" in source.roles:
        return _column(source, reading, "time")
    year, month, day, hour, minute, second, date, time, whole, step = (
        _usual(source, role, strict=role != "datetime")
        for role in ("year", "month", "day", "hour", "minute", "second", "date", "time", "datetime", "step")
    )
    if year and month and day and hour:
        return year + month + day + hour + (minute and minute + second)
    days = (year and month and day and year + month + day) or date
    if days and time and _holds_clock(source, time[0]):
        return days + time
    return whole or (date and hour and date + hour) or time or days or step


def _pressure_by_value(source: Source, needed: bool) -> list[str]:
    sample = next(source.blocks(source.unnamed, source.unnamed))
    found = [name for name in source.unnamed if looks_like_pressure(sample.numbers(name))]
    if len(found) > 1 and needed:
        raise InputError(
            f"{source.path}: pressure could be {' or '.join(found)}. Set reading.columns.pressure."
        )
    if not found and needed:
        ranges = "; ".join(f"{name}: {value_range(sample.numbers(name))}" for name in source.unnamed)
        raise InputError(f"{source.path}: no field holds sea-level pressure ({ranges}). {NOT_PRESSURE}")
    return found if len(found) == 1 else []


def _quantities(source: Source, reading: Reading, variable: Variable) -> dict[str, list[str]]:
    found = {role: _column(source, reading, role, strict=role == variable.name) for role in UNITS}
    if not found["pressure"] and source.unnamed:
        found["pressure"] = _pressure_by_value(source, needed=variable.name == "pressure")
    if variable.name not in UNITS:
        found[variable.name] = [named(source, variable.name, "variable.name")]
    if not found[variable.name]:
        raise _missing(source, variable.name)
    return {variable.name: found[variable.name]} | {role: names for role, names in found.items() if names}


def _own_position(source: Source, column: str) -> tuple[str, ...]:
    if column in source.positions:
        return source.positions[column]
    name = split_unit(column)[0]
    for pair in (("lon_{}", "lat_{}"), ("longitude_{}", "latitude_{}"), ("{}_lon", "{}_lat")):
        lon, lat = (find_column(pattern.format(name), source.names) for pattern in pair)
        if lon and lat:
            return lon, lat
    return ()


def select_columns(source: Source, reading: Reading, variable: Variable) -> Selection:
    by_row = reading.columns.track_id == ["row"] and not find_column("row", source.names)
    found = {role: _column(source, reading, role) for role in ("lon", "lat")}
    found["time"] = _time(source, reading)
    if not by_row:
        found["track_id"] = _column(source, reading, "track_id")
    for role, names in found.items():
        if not names:
            raise _missing(source, role)
    quantities = _quantities(source, reading, variable)
    position_is_set = reading.columns.lon or reading.columns.lat
    return Selection(
        track_id=found.get("track_id", []),
        time=found["time"],
        lon=found["lon"][0],
        lat=found["lat"][0],
        quantities=quantities,
        own_position=() if position_is_set else _own_position(source, quantities[variable.name][0]),
        where={named(source, name, "reading.where"): values for name, values in reading.where.items()},
        member=[] if reading.columns.member == "none" else _column(source, reading, "member"),
    )
