"""The track formats. To add one, write its module, list it here and name it in `Reading.format`.

A module has `recognises(head)`, given the file's first lines, and the context manager
`open_source(path, reading)`, which yields a `Source`.
"""

from types import ModuleType

from stormtail.config.tracks import Reading
from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.core.text import read_head
from stormtail.inputs.tracks.formats import hodges, hurdat2, ibtracs, imilast, netcdf, table, tempest
from stormtail.inputs.tracks.source import check_lines

# In the order in which they are tried.
FORMATS: dict[str, ModuleType] = {
    "netcdf": netcdf,
    "track": hodges,
    "imilast": imilast,
    "tempest": tempest,
    "hurdat2": hurdat2,
    "ibtracs": ibtracs,
    "table": table,
}


def detect_format(path: PathLike, reading: Reading) -> str:
    if netcdf.is_netcdf(path):
        if reading.format not in ("auto", "netcdf", "track", "ibtracs"):
            raise InputError(
                f"{path} is netCDF, but reading.format is {reading.format}. Leave the format out."
            )
        return "ibtracs" if reading.format == "ibtracs" or ibtracs.recognises_netcdf(path) else "netcdf"
    head = [line for line in read_head(path, reading.encoding, 200) if line.strip()] or [""]
    check_lines(path)
    if reading.format == "auto":
        return next(name for name, module in FORMATS.items() if module.recognises(head))
    if reading.format != "ibtracs" and not FORMATS[reading.format].recognises(head):
        raise InputError(
            f"{path} is not in the format {reading.format}. Leave reading.format out to detect it."
        )
    return reading.format
