"""Any table with a row per point: delimited text, a sheet of a workbook, or Parquet."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from stormtail.config.names import plain
from stormtail.config.tracks import Reading
from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.inputs.reading.layout import detect_layout, unit_of
from stormtail.inputs.reading.parquet import Parquet, is_parquet
from stormtail.inputs.reading.tables import Table, find_column, table_blocks
from stormtail.inputs.tracks.source import Source, check_size


def recognises(head: list[str]) -> bool:
    return True


def note_ibtracs(source: Source) -> Source:
    """Add what follows from those of IBTrACS' columns that a file has, whatever it is saved as."""
    names = {plain(name) for name in source.names}
    found = (find_column(name, source.names) for name in ("wmo_agency", "center", "basin"))
    source.agency_columns = list(filter(None, found))
    if {"sid", "serialnum"} & names and {"wmopres", "usapres", "wmowind", "usawind", "preswmo"} & names:
        source.global_ids = True
        if track_type := find_column("track_type", source.names):
            source.excluded = (track_type, "spur", "on a spur, another version of a main track")
    return source


def _parquet(path: PathLike, reading: Reading) -> Source:
    file = Parquet(path)
    check_size(file.rows, path)
    if reading.names:
        raise InputError(f"{path} names its own columns. Use reading.columns in place of reading.names.")

    def blocks(columns: Collection[str], numeric: Collection[str]) -> Iterator[Table]:
        return (Table(path, cells, reading.decimal or ".", row_name="row") for cells in file.batches(columns))

    return Source(path, file.names, blocks, units={name: unit_of(name) for name in file.names})


def _delimited(path: PathLike, reading: Reading) -> Source:
    layout = detect_layout(
        path,
        encoding=reading.encoding,
        separator=reading.separator,
        decimal=reading.decimal,
        names=reading.names,
        sheet_name=reading.sheet,
    )
    source: Source = Source(
        path,
        layout.names,
        lambda columns, numeric: table_blocks(layout, columns, numeric, source.bad_rows),
        units=dict(layout.units),
        notes=[f"the sheet is {layout.sheet.name}"] if layout.sheet else [],
    )
    return source


@contextmanager
def open_source(path: PathLike, reading: Reading) -> Iterator[Source]:
    source = (_parquet if is_parquet(path) else _delimited)(path, reading)
    source.free_columns = True
    yield note_ibtracs(source)
