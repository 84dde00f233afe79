"""Index files in fixed width, as NOAA writes them, with their titles and footers."""

import re
from collections import Counter
from typing import NamedTuple

import pandas as pd

from stormtail.core.errors import InputError
from stormtail.core.files import PathLike
from stormtail.inputs.reading.layout import SPACES
from stormtail.inputs.reading.numbers import BLANKS, is_number
from stormtail.inputs.reading.tables import Table, check_last_line

YEAR_AND_MONTHS = 13
# A missing code fills its whole field, and so touches the number before it: `26-99.000`.
_RUN_TOGETHER = re.compile(r"(?<=\d)(?=-[\d.])")
_STARTS_WITH_YEAR = re.compile(r" *\d+(\.\d+)?( |-\d+\.)")
_TIME_HEADER = re.compile(r"y+|yr|year|date|time|mm|month|dd|day", re.I)


class SpacedFile(NamedTuple):
    table: Table
    missing_codes: list[float]


def _cells(line: str) -> list[str]:
    return _RUN_TOGETHER.sub(" ", line).split()


def _is_row(line: str) -> bool:
    if not _STARTS_WITH_YEAR.match(line) or re.search("[,;\t]", line):
        return False
    cells = _cells(line)
    return len(cells) > 1 and 2 * sum(is_number(cell) or cell.lower() in BLANKS for cell in cells[:4]) > 2


def _header(above: list[str], width: int) -> list[str]:
    names = above[-1].lstrip("#% ").split() if above else []
    if len(names) < width or not _TIME_HEADER.fullmatch(names[0]):
        return []
    # Only the last name can be allowed a space, as tele_index.nh's `Expl. Var.` has.
    names = [*names[: width - 1], " ".join(names[width - 1 :])]
    return names if len(set(names)) == width else []


def _within_declared_years(path: PathLike, rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """NOAA PSL's tables open with their first and last year, and end in free text."""
    (_, opening), *table = rows.items()
    if not (len(opening) == 2 and table and len(table[0][1]) == YEAR_AND_MONTHS):
        return rows
    end = next((place for place, (_, row) in enumerate(table) if row[0] == opening[1]), None)
    if end is None:
        raise InputError(
            f"{path} should run to {opening[1]}, by its first line, but stops at {table[-1][1][0]}. "
            "It seems cut off: download it again, or correct that line."
        )
    return dict(table[: end + 1])


def read_spaced(path: PathLike, text: str) -> SpacedFile | None:
    """None if the file is not numbers set apart by spaces."""
    lines = {number: line for number, line in enumerate(text.split("\n"), 1) if line.strip()}
    rows = {number: _cells(line) for number, line in lines.items() if _is_row(line)}
    if not rows or 2 * len(rows) < sum(line.lstrip()[0].isdigit() for line in lines.values()):
        return None
    rows = _within_declared_years(path, rows)
    first, last = min(rows), max(rows)
    above = [line for number, line in lines.items() if number < first]
    below = [line.strip() for number, line in lines.items() if number > last]
    widths = Counter(map(len, rows.values()))
    width = max(widths, key=lambda count: (widths[count], count))
    for number, line in lines.items():
        if first < number < last and number not in rows and line not in above and line.lstrip()[0] != "#":
            raise InputError(f"{path}, line {number}: {line[:60]!r} is not a row of numbers. Correct it.")
    header = _header(above, width)
    is_year_table = width == YEAR_AND_MONTHS and len({row[0] for row in rows.values()}) == len(rows)
    for number, row in rows.items():
        is_this_year = is_year_table and number == last and len(row) < width
        lacks_value = width <= 4 and len(row) == width - 1 and all(cell.isdigit() for cell in row)
        if len(row) != width and not is_this_year and not lacks_value:
            raise InputError(
                f"{path}, line {number}: {len(row)} numbers where other rows have {width}. The file is cut "
                "off, or a value is lost: download it again, or write NA for what is missing."
            )
        row += [""] * (width - len(row))
    if not below and not text.endswith("\n"):
        check_last_line([" ".join(row) for row in rows.values()], SPACES, f"{path}, line {last}")
    names = header or [f"column_{place}" for place in range(1, width + 1)]
    cells = pd.DataFrame(list(rows.values()), index=list(rows), columns=names)
    codes = [float(below[0])] if below and re.fullmatch(r"-?\d+(\.\d*)?", below[0]) and is_year_table else []
    return SpacedFile(Table(path, cells, has_header=bool(header)), codes)
