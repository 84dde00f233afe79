"""Find the dates and the values among the columns of an index's table."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stormtail.config.timeline import Index
from stormtail.core.errors import InputError
from stormtail.inputs.indices.spaced import YEAR_AND_MONTHS
from stormtail.inputs.reading.dates import settle_order, split_times
from stormtail.inputs.reading.numbers import is_number
from stormtail.inputs.reading.tables import Table, find_column

_MONTHS = [
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
]
_FIELD_NAMES = (("year", "yyyy", "yr", "yy"), ("month", "mm", "mon", "mo"), ("day", "dd", "dy"))
_DATE_NAMES = ("date", "time", "datetime", "timestamp", "valid_time", "yyyymmdd", "yyyymm")
MEMBER_NAMES = ("member", "member_id", "ensemble_member", "ensemble", "ens", "realization", "realisation")


class Dated(NamedTuple):
    """Values, with their year and, as far as the file gives them, their month and day."""

    values: NDArray
    fields: list[NDArray]
    members: NDArray | None = None


def _whole_numbers(table: Table, column: str, meaning: str) -> NDArray:
    numbers = table.numbers(column)
    if (wrong := numbers != np.round(numbers)).any():
        row = int(np.argmax(wrong))
        raise InputError(
            f"{table.where(row)}: {table.texts(column).iloc[row]!r} is not a {meaning}. Correct it, or name "
            "the columns in a header, such as year,month,day,value."
        )
    return numbers.astype(np.int64)


def _month_numbers(table: Table, column: str) -> NDArray:
    by_name = {name[:length]: number for number, name in enumerate(_MONTHS, 1) for length in (3, 4, 9)}
    named = table.texts(column).str.lower().str.rstrip(".").map(by_name)
    return named.to_numpy(np.int64) if named.notna().all() else _whole_numbers(table, column, "month")


def _fractional_years(table: Table, column: str) -> list[NDArray]:
    years = table.numbers(column)
    steps = np.diff(np.unique(years))
    if np.isfinite(years).all() and len(steps):
        if np.allclose(steps, np.round(steps)):
            return [np.floor(years).astype(np.int64)]
        # Months are stamped at their start (1979.000) or their middle (1979.042), to a few decimals.
        for offset in (0, 0.5):
            months = np.round(years * 12 - offset).astype(np.int64)
            if np.abs(years * 12 - offset - months).max() < 0.2:
                return [months // 12, months % 12 + 1]
    return [_whole_numbers(table, column, "year or a date")]


def _date_fields(table: Table, column: str, date_order: str | None) -> list[NDArray]:
    texts = table.texts(column)
    for pattern in (r"^(?P<y>\d{4})[-/M]?(?P<m>0[1-9]|1[0-2])$", r"^(?P<m>\d\d?)[-/](?P<y>\d{4})$"):
        parts = texts.str.extract(pattern)
        if parts.notna().all(axis=None):
            return [parts[name].astype(int).to_numpy() for name in "ym"]
    if texts.str.fullmatch(r"[A-Za-z]{3,9}[-/ ]\d{4}").all():
        texts = "1 " + texts
    elif is_number(texts.iloc[0]) and not texts.str.fullmatch(r"\d{8,14}").all():
        if (table.numbers(column) > 9999).any():
            raise InputError(
                f"{table.where(0)}: {texts.iloc[0]!r} is a number, not a date. Write dates as 1979-01-31, "
                "or give year, month and day a column each."
            )
        return _fractional_years(table, column)
    stamps = split_times(texts, table.where)
    settle_order(stamps, date_order, table.where)
    return [stamps[name].astype(np.int64) for name in ("year", "month", "day")]


def choose_column(origin: object, columns: list[str], index: Index) -> str:
    """The column that the settings name, else the only one, else the one with the index's name."""
    if index.column is None and len(columns) == 1:
        return columns[0]
    if found := find_column(index.column or index.name, columns):
        return found
    if not columns:
        raise InputError(f"{origin} has dates but no column of values. Check the file.")
    problem = f"has no column {index.column!r}" if index.column else "has several columns of values"
    raise InputError(
        f"{origin} {problem}. Set the column of the index {index.name} to one of: {', '.join(columns)}."
    )


def _month_columns(table: Table) -> list[str] | None:
    if not table.has_header:
        return table.columns[1:] if len(table.columns) == YEAR_AND_MONTHS else None
    found = [table.find(name, name[:3], name[:4]) for name in _MONTHS]
    return [name for name in found if name] if all(found) else None


def _time_columns(table: Table) -> list[str]:
    """One column of dates or years, or those of year and month, or of year, month and day."""
    if not table.has_header:
        is_split = len(table.columns) in (3, 4) and is_number(table.texts(table.columns[0]).iloc[0])
        return table.columns[:-1] if is_split else table.columns[:1]
    year, month, day = (table.find(*names) for names in _FIELD_NAMES)
    date = table.find(*_DATE_NAMES)
    if year and month and (day or not date):
        return [year, month, day] if day else [year, month]
    return [date or year or month or day or table.columns[0]]


def dated_values(table: Table, index: Index) -> Dated:
    if not (column := table.find(*MEMBER_NAMES)):
        return _dated_values(table, index)
    dated = _dated_values(replace(table, cells=table.cells.drop(columns=column)), index)
    members = table.texts(column).to_numpy(dtype=object)
    return dated._replace(members=np.repeat(members, len(dated.values) // len(members)))


def _dated_values(table: Table, index: Index) -> Dated:
    if (months := _month_columns(table)) and index.column is None:
        year = _whole_numbers(table, table.find(*_FIELD_NAMES[0]) or table.columns[0], "year")
        values = np.column_stack([table.numbers(month) for month in months]).ravel()
        return Dated(values, [np.repeat(year, 12), np.tile(np.arange(1, 13), len(year))])
    times = _time_columns(table)
    others = {table.find(*names) for names in (*_FIELD_NAMES, _DATE_NAMES)}
    if table.has_header:
        others.add("column_1")  # the unnamed row numbers of pandas and R
    columns = [name for name in table.columns if name not in {*times, *others}]
    if len(columns) > 1 and not find_column(index.column or index.name, columns):
        # A column of remarks is no candidate.
        columns = [name for name in columns if any(map(is_number, table.texts(name)))]
    column = choose_column(table.path, columns, index)
    if len(times) == 1:
        fields = _date_fields(table, times[0], index.date_order)
    else:
        fields = [_whole_numbers(table, times[0], "year"), _month_numbers(table, times[1])]
        fields += [_whole_numbers(table, name, "day") for name in times[2:]]
    return Dated(table.numbers(column), fields)
