"""Decide which column of a file holds what."""

import re
from dataclasses import dataclass

from stormtail.config.names import UNITS, canonical_unit, first_name, plain, split_unit
from stormtail.config.tracks import Reading, Variable
from stormtail.config.zones import zone_in
from stormtail.core.errors import InputError
from stormtail.inputs.reading.tables import Table, find_column
from stormtail.inputs.tracks.agencies import agency_columns
from stormtail.inputs.tracks.quantities import NOT_PRESSURE, looks_like_pressure, value_range
from stormtail.inputs.tracks.source import FILE, TRACK, Source

# Usual names, in plain form, best first. Two columns in one group are ambiguous.
_USUAL = {
    "track_id": [
        "trackid|sid",
        "(storm|cyclone|trajectory|traj|event|system)id|id(track|storm)",
        "(track|storm|cyclone)(no|nr|num|number)?|trajectory",
        "tid|id",
        "serialnum(ber)?",
        "(usa)?atcfid|hkocode",
    ],
    "member": [
        "(ens|ensemble)?(member|mem)(id|no|nr|num|number)?|reali[sz]ation|variantlabel",
        "(ens|ensemble)(id|no|num|number)?",
    ],
    "lon": [
        "(lon|long|lng|longitude)(e|deg|dege|degrees)?",
        "clon|cent(er|re)lon",
        "(lon|long|lng|longitude)(deg|degrees)?(s|east|w|west)|(east|west)(lon|long|longitude)",
        "usalon",
    ],
    "lat": [
        "(lat|latitude)(n|deg|degn|degrees)?",
        "clat|cent(er|re)lat",
        "(lat|latitude)(deg|degrees)?(north|s|south)|(north|south)(lat|latitude)",
        "usalat",
    ],
    "pressure": [
        "(estimated)?(min|minimum)?(central)?(pressure|pres|press|m?slp|psl|p?msl|(mean)?sealevelpressure)"
        "(min)?|pmin|minp|pcent|prmsl|airpressureat(mean)?sealevel",
        "p",
    ],
    "wind": [
        "(max|maximum)?(sustained)?wind(speed)?(max)?|vmax|wmax|msw",
        "(max)?(wind|windspeed|ws|wspd)10m?|sfcwind(max)?",
        "(max)?(wind|windspeed|ws|wspd)(925|850)?",
        "(estimated)?(max|maximum)(sustained)?(surface)?winds?",
    ],
    "datetime": ["isotime|datetime|timestamp|validtime|timeutc|datetimeutc|datei10|yyyymmddhh"],
    "date": ["date|dateutc|yyyymmdd"],
    "time": ["time|timeutc|hhmm"],
    "step": ["step|timestep|frame"],
    "year": ["year|yyyy|yr", "yy"],
    "month": ["month|mon|mo", "mm"],
    "day": ["day|dd|dy"],
    "hour": ["hour|hh|hr|hourutc"],
    "minute": ["minute|mn"],
    "second": ["second"],
}
_TIMES = ("year", "month", "day", "hour", "minute", "second", "date", "time", "datetime", "step")
_CLOCK = re.compile(
    r"\d{1,4}(\.\d+)?( ?[a-z]{1,4})?|\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[a-z]{1,4}){0,2}([-+][\d:]+)?", re.I
)


@dataclass(frozen=True)
class Selection:
    """`track_id` is empty if each row is a storm. `quantities` has the analysed variable first.

    With `id_is_missing`, the file is taken as one storm for want of an ID, which its points must bear out.
    """

    track_id: list[str]
    time: list[str]
    lon: str
    lat: str
    quantities: dict[str, list[str]]
    own_position: tuple[str, ...]
    where: dict[str, list[str]]
    member: list[str]
    basin: list[str]
    id_is_missing: bool

    def described(self) -> dict[str, str]:
        found = {"track_id": self.track_id, "time": self.time, "lon": [self.lon], "lat": [self.lat]}
        found |= self.quantities | {"member": self.member}
        return {
            role: ", ".join(names)
            for role, names in found.items()
            if names and names not in ([TRACK], [FILE])
        }


def _listed(source: Source) -> str:
    return ", ".join(source.names[:40]) + (", ..." if len(source.names) > 40 else "")


def named(source: Source, name: str, key: str) -> str:
    """The column that a setting names. A number is an added field's, or else a column's position."""
    found = find_column(name, source.names) or find_column(f"field_{name}", source.names)
    found = found or source.aliases.get(plain(name))
    if not found and name.isdigit() and not source.unnamed and 1 <= int(name) <= len(source.names):
        found = source.names[int(name) - 1]
    if not found:
        raise InputError(f"{source.path} has no column {name!r} ({key}). Its columns are: {_listed(source)}.")
    return found


def has_usual_name(column: str, role: str) -> bool:
    return bool(re.fullmatch("|".join(_USUAL[role]), plain(split_unit(column)[0])))


def _named_as_usual(names: dict[str, str], role: str) -> list[list[str]]:
    keys = {name: plain(split_unit(re.sub(r" #\d+$", "", text))[0]) for name, text in names.items()}
    first_names = {name: first_name(text) for name, text in names.items() if "/" in text}
    return [
        [name for name, key in spelling.items() if re.fullmatch(group, key)]
        for spelling in (keys, first_names)
        for group in _USUAL[role]
    ]


def best_named(names: list[str], role: str) -> list[str]:
    return next(filter(None, _named_as_usual({name: name for name in names}, role)), [])


def _usual(source: Source, role: str, strict: bool = True) -> list[str]:
    groups = [best_named(source.names, role), source.hints.get(role, [])]
    if role in _TIMES:
        zoned = {name: name.replace(zone, "") for name in source.names if (zone := zone_in(name))}
        groups += _named_as_usual(zoned, role)
    if role in UNITS:
        groups.append([name for name in source.names if canonical_unit(name) in UNITS[role]])
    found = next(filter(None, groups), [])
    if len(found) > 1 and role in _TIMES:  # local time beside UTC
        found = [name for name in found if (zone_in(name) or "").lower() in ("utc", "gmt", "z")] or found
    if len(found) > 1 and strict:
        key = role if role in ("track_id", "member", "lon", "lat", *UNITS) else "time"
        cure = source.cure(f"Set reading.columns.{key}.")
        raise InputError(f"{source.path}: {role} could be {' or '.join(found)}. {cure}")
    return found[:1]


def missing_column(source: Source, role: str, other_cure: str = "") -> InputError:
    cure = f"Set reading.columns.{role} to its name or number.{other_cure}"
    if source.names[0] == "column_1" and source.names[-1].startswith("column_"):
        cure = (
            "It has no header, and is in no format that is known. If it has a row for each point, list its "
            "columns in reading.names, such as [id, time, lon, lat, slp]."
        )
    return InputError(f"{source.path}: no column for {role} among {_listed(source)}. {source.cure(cure)}")


def _column(source: Source, reading: Reading, role: str, strict: bool = True) -> list[str]:
    if given := getattr(reading.columns, role):
        names = given if isinstance(given, list) else [given]
        return [named(source, name, f"reading.columns.{role}") for name in names]
    return source.roles.get(role) or _usual(source, role, strict)


def _sample(source: Source, columns: list[str], numeric: list[str]) -> Table:
    for table in source.blocks(columns, numeric):
        return table
    if source.bad_rows.problems:
        raise source.bad_rows.refusal()
    raise InputError(f"{source.path} has no track points. Check the file.")


def _holds_clock(source: Source, column: str) -> bool:
    if "since" in source.units.get(column, ""):
        return False
    clocks = [
        bool(_CLOCK.fullmatch(text)) for text in _sample(source, [column], []).texts(column)[:100] if text
    ]
    return 2 * sum(clocks) >= len(clocks)


def _time(source: Source, reading: Reading) -> list[str]:
    if reading.columns.time or "time" in source.roles:
        return _column(source, reading, "time")
    year, month, day, hour, minute, second, date, time, whole, step = (
        _usual(source, role, strict=role != "datetime") for role in _TIMES
    )
    if year and month and day and hour:
        return year + month + day + hour + (minute and minute + second)
    days = (year and month and day and year + month + day) or date
    if days and time and _holds_clock(source, time[0]):
        return days + time
    return whole or (date and hour and date + hour) or time or days or step


def needed_columns(source: Source, reading: Reading, role: str) -> list[str]:
    """Of `lon`, `lat` or `time`."""
    found = _time(source, reading) if role == "time" else _column(source, reading, role)
    if not found:
        raise missing_column(source, role)
    return found


def _pressure_by_value(source: Source, needed: bool) -> list[str]:
    sample = _sample(source, source.unnamed, source.unnamed)
    found = [name for name in source.unnamed if looks_like_pressure(sample.numbers(name))]
    if len(found) > 1 and needed:
        raise InputError(
            f"{source.path}: pressure could be {' or '.join(found)}. Set reading.columns.pressure."
        )
    if not found and needed:
        ranges = "; ".join(f"{name}: {value_range(sample.numbers(name))}" for name in source.unnamed)
        raise InputError(f"{source.path}: no field holds sea-level pressure ({ranges}). {NOT_PRESSURE}")
    return found if len(found) == 1 else []


def _quantity(source: Source, reading: Reading, role: str, analysed: bool) -> list[str]:
    """Agencies' columns come after a plainly named one, unless an agency is chosen."""
    if getattr(reading.columns, role):
        return _column(source, reading, role)
    own = [name for name in best_named(source.names, role) if not plain(name).endswith("wmo")]
    of_agencies = None if own and not reading.agency else agency_columns(source, reading, role, analysed)
    return _column(source, reading, role, analysed) if of_agencies is None else of_agencies


def _quantities(source: Source, reading: Reading, variable: Variable) -> dict[str, list[str]]:
    found = {role: _quantity(source, reading, role, role == variable.name) for role in UNITS}
    if not found["pressure"] and source.unnamed:
        found["pressure"] = _pressure_by_value(source, needed=variable.name == "pressure")
    if variable.name not in UNITS:
        found[variable.name] = [named(source, variable.name, "variable.name")]
    if not found[variable.name]:
        raise missing_column(source, variable.name)
    return {variable.name: found[variable.name]} | {role: names for role, names in found.items() if names}


def _own_position(source: Source, column: str) -> tuple[str, ...]:
    if column in source.positions:
        return source.positions[column]
    name = split_unit(column)[0]
    columns = {plain(split_unit(other)[0]): other for other in reversed(source.names)}
    for pair in (("lon_{}", "lat_{}"), ("longitude_{}", "latitude_{}"), ("{}_lon", "{}_lat")):
        lon, lat = (columns.get(plain(pattern.format(name))) for pattern in pair)
        if lon and lat:
            return lon, lat
    return ()


def _track_id(source: Source, reading: Reading) -> list[str] | None:
    """None if the file has none."""
    given = reading.columns.track_id
    if given not in (["row"], ["file"]) or find_column(given[0], source.names):
        return _column(source, reading, "track_id") or ([FILE] if source.storm else None)
    if given == ["row"] and source.storm:
        raise InputError(
            f"{source.path} holds one storm, {source.storm}, not one in each row. Leave "
            "reading.columns.track_id out."
        )
    return [FILE] if given == ["file"] else []


def select_columns(source: Source, reading: Reading, variable: Variable) -> Selection:
    found = {role: needed_columns(source, reading, role) for role in ("lon", "lat", "time")}
    track_id = _track_id(source, reading)
    quantities = _quantities(source, reading, variable)
    position_is_set = reading.columns.lon or reading.columns.lat
    return Selection(
        track_id=[FILE] if track_id is None else track_id,
        basin=[] if source.global_ids else [name for name in source.names if plain(name) == "basin"][:1],
        id_is_missing=track_id is None,
        time=found["time"],
        lon=found["lon"][0],
        lat=found["lat"][0],
        quantities=quantities,
        own_position=() if position_is_set else _own_position(source, quantities[variable.name][0]),
        where={named(source, name, "reading.where"): values for name, values in reading.where.items()},
        member=[] if reading.columns.member == ["none"] else _column(source, reading, "member"),
    )
