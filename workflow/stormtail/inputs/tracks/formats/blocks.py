"""What the text formats share in which a header line announces each track and its number of points."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from stormtail.config.tracks import Reading
from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.core.text import read_blocks
from stormtail.inputs.reading.layout import SPACES
from stormtail.inputs.reading.numbers import parse_numbers
from stormtail.inputs.reading.tables import Table, check_last_line
from stormtail.inputs.tracks.source import TRACK

# Given a line that is no point: a track's ID and length, or None to pass over it. Raises ValueError if wrong.
Header = Callable[[str], tuple[str, int] | None]
Parser = Callable[[list[str], Callable[[int], str]], pd.DataFrame]


def track_blocks(
    path: PathLike,
    reading: Reading,
    is_point: Callable[[str], object],
    header: Header,
    parse: Parser,
    labels: list[str],
) -> Iterator[Table]:
    """Stream the points, fill `labels`, and refuse a track that is shorter or longer than it says."""
    labels.clear()
    left, opened = 0, 0

    def check_whole() -> None:
        if left:
            raise InputError(
                f"{path}, line {opened}: track {labels[-1]} lacks {left} of the points that it announces, "
                "so the file is cut off or edited. Copy it again, or correct the count."
            )

    for first, text in read_blocks(path, reading.encoding):
        lines, numbers, tracks = [], [], []
        for number, line in enumerate(map(str.strip, text.split("\n")), first):
            if not line or line[0] == "#":
                continue
            if is_point(line):
                if not left:
                    raise InputError(
                        f"{path}, line {number}: a point that no track announces. Correct the count."
                    )
                left -= 1
                lines.append(line)
                numbers.append(number)
                tracks.append(len(labels) - 1)
                continue
            try:
                track = header(line)
            except (ValueError, IndexError):
                raise InputError(
                    f"{path}, line {number}: {line[:80]!r} is neither a point nor a track's header. "
                    "The file is cut off or edited: copy it again, or correct the line."
                ) from None
            if track:
                check_whole()
                labels.append(track[0])
                left, opened = track[1], number
        if lines:
            if not text.endswith("\n"):
                check_last_line(
                    [line.rstrip(" &") for line in lines[-30:]], SPACES, f"{path}, line {numbers[-1]}"
                )
            cells = parse(lines, lambda row: f"{path}, line {numbers[row]}")  # noqa: B023
            yield Table(path, cells.assign(**{TRACK: tracks}).set_axis(pd.Index(numbers)))
    check_whole()


def number_rows(lines: list[str], names: Sequence[str], where: Callable[[int], str]) -> pd.DataFrame:
    """Lines of numbers between spaces."""
    try:
        return pd.DataFrame(np.loadtxt(lines, ndmin=2, comments=None), columns=list(names))
    except ValueError:
        rows = [line.split() for line in lines]
    for row, cells in enumerate(rows):
        if len(cells) != len(names):
            raise InputError(
                f"{where(row)}: {len(cells)} values where {len(names)} belong. The file is cut off, or its "
                "columns run together: copy it again, or correct the line."
            )
    texts = pd.DataFrame(rows, columns=list(names))
    return pd.DataFrame({name: parse_numbers(texts[name], ".", where) for name in names})


def first_point(path: PathLike, head: list[str], is_point: Callable[[str], object]) -> str:
    for line in map(str.strip, head):
        if is_point(line):
            return line
    raise InputError(f"{path} has no track points: it is empty or cut off. Check the file.")


def field_names(path: PathLike, given: Sequence[str], count: int) -> list[str]:
    """Names for the fields that a format leaves unnamed."""
    if given and (len(given) != count or len(set(given)) != count):
        raise InputError(f"{path} has {count} added fields, so reading.names needs {count} different names.")
    return list(given) or [f"field_{number}" for number in range(1, count + 1)]
