"""Ceilings on depth that all places share.

Each place has its own tail, and together they can promise far more records than came. Hurricane winds do
this, as they stop near a physical limit. Under a ceiling, depths past a start are squeezed under a limit.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# A ceiling starts at a depth that nadirs are expected to pass so often in the record.
STARTS = np.array([80, 40, 20, 10])
# Its limit lies above the start by each of these times the rise to the depth that is expected once.
HEADROOMS = np.geomspace(0.25, 16, 48)
# Before the storms are seen. The ceilings share the rest equally.
CHANCE_OF_NONE = 0.5


class Ceiling(NamedTuple):
    """With a `compression` of 0 there is none."""

    start: float = 0.0
    compression: float = 0.0

    @property
    def limit(self) -> float:
        return self.start + 1 / self.compression if self.compression else np.inf

    @classmethod
    def between(cls, start: float, limit: float) -> "Ceiling":
        return cls(start, 1 / (limit - start))


def squeezed(depth: NDArray, start: float, compression: float) -> NDArray:
    beyond = np.maximum(depth - start, 0)
    return depth - beyond + beyond / (1 + compression * beyond)


def candidates(starts: NDArray, once: float, least_limit: float, bound: float) -> tuple[list[Ceiling], NDArray]:
    """The ceilings and their prior chances. The first is none, unless the user has stated a `bound`.

    A limit must lie beyond `least_limit`, and one beyond the bound is lowered to it.
    """
    starts = starts[starts < min(once, bound)]
    pairs = [(start, start + room * (once - start)) for start in starts for room in HEADROOMS]
    allowed = [Ceiling.between(start, min(limit, bound)) for start, limit in pairs if limit > least_limit]
    loosest = Ceiling.between(starts[-1], bound) if np.isfinite(bound) else Ceiling()
    chances = np.append(CHANCE_OF_NONE, np.full(len(allowed), (1 - CHANCE_OF_NONE) / max(len(pairs), 1)))
    return [loosest, *allowed], chances
