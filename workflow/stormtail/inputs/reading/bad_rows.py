"""Rows that cannot be read are set aside, so that the rest of the file shows whether they are exceptions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stormtail.core.errors import InputError

MAX_BAD_ROWS = 1000
Result = TypeVar("Result")


class RowError(InputError):
    """A fault of single rows. `rows` marks them all, and the message is about the first."""

    def __init__(self, message: str, rows: ArrayLike) -> None:
        super().__init__(message)
        self.rows = np.ravel(np.asarray(rows, bool))


@dataclass
class BadRows:
    """`problems` has a message for each line. `open_line` is the file's last line, if it has no line end."""

    problems: dict[int, str] = field(default_factory=dict)
    open_line: int | None = None

    def add(self, lines: Iterable[int], problem: str) -> None:
        for line in lines:
            self.problems.setdefault(int(line), problem)
            if len(self.problems) > MAX_BAD_ROWS:
                raise self.refusal(f" Over {MAX_BAD_ROWS:,} rows cannot be read.")

    def sift(self, lines: ArrayLike, read: Callable[[NDArray[np.bool_]], Result]) -> Result | None:
        """`read(keep)` for those of the rows that it accepts, or None if it accepts none."""
        numbers = np.asarray(lines)
        keep = np.ones(len(numbers), bool)
        while keep.any():
            try:
                return read(keep)
            except RowError as error:
                faulty = np.flatnonzero(keep)[error.rows]
                self.add(numbers[faulty], str(error))
                keep[faulty] = False
        return None

    def refusal(self, cure: str = "") -> InputError:
        if list(self.problems) == [self.open_line]:
            cure = (
                " The file ends inside this line, so it seems cut off: copy or download it again. If it is "
                "whole, end its last line with a line break."
            )
        return InputError(self.problems[min(self.problems)] + cure)
