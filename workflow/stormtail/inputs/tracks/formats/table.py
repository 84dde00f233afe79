"""Any delimited table with a row per point."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from stormtail.config.tracks import Reading
from stormtail.core.files import PathLike
from stormtail.inputs.reading.layout import detect_layout
from stormtail.inputs.reading.tables import table_blocks
from stormtail.inputs.tracks.source import Source


def recognises(head: list[str]) -> bool:
    return True


@contextmanager
def open_source(path: PathLike, reading: Reading) -> Iterator[Source]:
    layout = detect_layout(
        path,
        encoding=reading.encoding,
        separator=reading.separator,
        decimal=reading.decimal,
        names=reading.names,
    )
    yield Source(path, layout.names, partial(table_blocks, layout), units=dict(layout.units))
