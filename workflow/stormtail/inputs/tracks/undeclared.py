"""Tell an ensemble whose members were not declared from the parts of one record.

Parts are set apart by when or where their storms begin, peak or end. Members are mixed in all six respects: a
storm's nearest neighbours are as often from the other file as chance would have it. Parts can also be set
apart by strength, as hurricanes are from tropical storms, while members' storms are alike in that too.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stormtail.core.errors import InputError
from stormtail.inputs.tracks.overlap import Paths
from stormtail.inputs.tracks.paths import MEMBER

_NEIGHBOURS = 3
# Mixing is 1 for members and near 0 for parts. It is noisy in small files, which get a warning at most.
_MIXED, _APART = 0.5, 0.25
_FEWEST_TO_REFUSE, _FEWEST_TO_CLEAR = 5, 20
# Of all pairs of storms from two files, the share in which one file's is the stronger: a half for members.
_SORTED = 0.9
_ONE_RECORD = "If they are parts of one record, set tracks.one_record to true (--one-record)."


@dataclass(frozen=True)
class _File:
    """Over (storm, anchor), where the anchors are a track's first point, its nadir and its last point."""

    name: str
    storm: NDArray
    time: NDArray
    place: NDArray  # on the unit sphere, along a third axis
    strength: NDArray  # over (storm, quantity)

    def during(self, other: "_File") -> NDArray[np.bool_]:
        """Tracks that spill over from the month or year before fail this by one anchor at least."""
        return ((self.time >= other.time.min(0)) & (self.time <= other.time.max(0))).all(1)


def _files(
    paths: Paths, nadirs: NDArray, storm: NDArray, names: Sequence[str], strength: NDArray
) -> Iterator[_File]:
    rows = np.column_stack([paths.bounds[:-1], nadirs, paths.bounds[1:] - 1])
    lon, lat = np.radians(paths.lon[rows], dtype=float), np.radians(paths.lat[rows], dtype=float)
    place = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
    for own in np.split(np.arange(len(rows)), 1 + np.flatnonzero(np.diff(paths.source))):
        if len(own) > 1:
            yield _File(
                names[paths.source[own[0]]], storm[own], paths.time[rows[own]], place[own], strength[own]
            )


def _mixing(one: NDArray, other: NDArray) -> float:
    """The share of neighbours that are from the other set, over the share that chance gives."""
    from scipy.spatial import KDTree

    points = np.concatenate([one, other]).astype(float).reshape(len(one) + len(other), -1)
    # On a model's grid many points tie, and the tree would break ties by file.
    points += np.random.default_rng(0).normal(0, 1e-4, points.shape)
    is_other = np.arange(len(points)) >= len(one)
    near = KDTree(points).query(points, 1 + _NEIGHBOURS)[1][:, 1:]
    by_chance = 2 * len(one) * len(other) / (len(points) * (len(points) - 1))
    return float((is_other[near] != is_other[:, None]).mean() / by_chance)


def _overlap(one: _File, other: _File) -> tuple[int, float]:
    """How many storms of its own each file has in the time that they share, at least, and how they mix."""
    a, b = one.during(other), other.during(one)
    shared = min(a.sum(), b.sum())
    a, b = a & ~np.isin(one.storm, other.storm), b & ~np.isin(other.storm, one.storm)
    count = int(min(a.sum(), b.sum()))
    if count < max(2, shared / 2):
        return 0, 0.0
    pairs = ((one.time[a], other.time[b]), (one.place[a], other.place[b]))
    return count, min(_mixing(x[:, anchor], y[:, anchor]) for x, y in pairs for anchor in range(3))


def _are_sorted_by_strength(one: _File, other: _File) -> bool:
    for a, b in zip(one.strength.T, other.strength.T, strict=True):
        a, b = np.sort(a[np.isfinite(a)]), b[np.isfinite(b)]
        if min(len(a), len(b)) >= _FEWEST_TO_REFUSE:
            # Ties count half.
            below = (a.searchsorted(b, "left") + a.searchsorted(b, "right")).mean() / (2 * len(a))
            if max(below, 1 - below) >= _SORTED:
                return True
    return False


def _example_pattern(one: str, other: str) -> str:
    """The first file's path, with {member} for the words in which the two differ."""
    a, b = (re.split(r"([/._-])", name) for name in (one, other))
    differing = {(x, y) for x, y in zip(a, b, strict=False) if x != y}
    if len(a) != len(b) or len(differing) != 1:
        return f"runs/tracks.{MEMBER}.txt"
    return "".join(x if x == y else MEMBER for x, y in zip(a, b, strict=True))


def check_one_record(
    paths: Paths, nadirs: NDArray, storm: NDArray, names: Sequence[str], strength: NDArray
) -> list[str]:
    """Refuse files that would pile several runs' storms on the same days. Warn if they are too small to tell.

    `nadirs` has the row of each track's nadir, `storm` its storm, and `names` is indexed by `paths.source`.
    `strength` has each track's values at its nadir, over (track, quantity).
    """
    files = list(_files(paths, nadirs, storm, names, strength))
    warnings, notes = list[str](), list[str]()
    starts, ends = np.array([(file.time.min(), file.time.max()) for file in files]).reshape(-1, 2).T
    for number, one in enumerate(files):
        for later in np.flatnonzero((starts <= ends[number]) & (ends >= starts[number])):
            count, mixing = _overlap(one, files[later]) if later > number else (0, 0.0)
            if mixing <= _APART:
                continue
            found = f"{one.name} and {files[later].name} hold different storms on the same days"
            if _are_sorted_by_strength(one, files[later]):
                notes.append(
                    f"{found}, and one file's are the stronger. They are taken for parts of one record. "
                    "Set tracks.one_record to true (--one-record) to confirm it. If they are runs of "
                    f"different models, put {MEMBER} in tracks.files."
                )
                continue
            cure = (
                "As one record they would count too few years, and return levels would be too extreme. If "
                f"they are ensemble members, put {MEMBER} where the member's name stands in tracks.files, as "
                f'in "{_example_pattern(one.name, files[later].name)}", or give the tracks a member column. '
                f"If their times are step numbers, give each file its own start. {_ONE_RECORD}"
            )
            if count >= _FEWEST_TO_REFUSE and mixing >= _MIXED + 1.5 / count:
                raise InputError(f"{found} in the same region. {cure}")
            if count < _FEWEST_TO_CLEAR:
                warnings.append(f"{found}, too few to tell whether in the same region. {cure}")
    return warnings[:1] + notes[:1]
