"""Damaged samples of every format give tracks or a message, and never another error.

For a longer search, set STORMTAIL_FUZZ to the number of tries for each sample.
"""

import io
import os
import random
import re
import zipfile

import netCDF4
import numpy as np
import pytest

from inputs.tracks import samples
from stormtail.core.errors import InputError

TRIES = int(os.environ.get("STORMTAIL_FUZZ", "15"))
TEXTS = {name: getattr(samples, name) for name in ("TABLE", "ATCF", "JMA", "STORM", "CYTRACK")}
CASES = sorted(path.name for path in samples.CASES.iterdir())
WORDS = [
    b"",
    b"0",
    b"-1",
    b"99",
    b"1e400",
    b"nan",
    b"9" * 25,
    b"x",
    b'"',
    b",",
    b";",
    b"\n",
    b"\t",
    b" ",
    b"&",
    b"#",
]
WORDS += [b"[", b"\xff", "²".encode(), "٣".encode(), b"1.5", b"-", b"\xc2\xa0", b"\x0c"]


def damaged(content, draw):
    parts = re.split(rb"([\w.]+)" if draw.random() < 0.7 else rb"(\n)", content)
    for _ in range(draw.choice([1, 1, 2, 4])):
        here, how = draw.randrange(len(parts)), draw.randrange(7)
        if how == 0:
            parts[here:] = [parts[here][: draw.randint(0, len(parts[here]))]]
        elif how == 1:
            parts[here] = draw.choice(parts)
        elif how == 2:
            parts[here] += draw.choice(WORDS)
        elif how == 3:
            parts = [draw.choice(WORDS) if part == parts[here] else part for part in parts]
        else:
            parts[here] = draw.choice(WORDS)
    return b"".join(parts)


def damaged_inside(content, draw):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as whole,
        zipfile.ZipFile(result := io.BytesIO(), "w") as changed,
    ):
        victim = draw.choice([*whole.namelist(), *["xl/worksheets/sheet1.xml"] * 20])
        for name in whole.namelist():
            changed.writestr(name, damaged(whole.read(name), draw) if name == victim else whole.read(name))
    return result.getvalue()


def flipped(content, draw):
    changed = bytearray(content)
    for _ in range(draw.choice([1, 3])):
        changed[draw.randrange(len(changed))] = draw.randrange(256)
    return changed[: draw.randrange(len(changed))] if draw.random() < 0.1 else changed


def rewritten(content, draw):
    """A netCDF file that is whole, with something wrong in it."""
    oddities = [-1, 0, 7, 1e30, float("nan"), "x", "obs", "days since x", [1, 2]]
    changed = netCDF4.Dataset("changed", "w", memory=1)
    with netCDF4.Dataset("whole", memory=content) as whole:
        changed.setncatts(whole.__dict__)
        for name, dimension in whole.dimensions.items():
            changed.createDimension(name, len(dimension))
        victim, how, odd = draw.choice(list(whole.variables)), draw.randrange(5), draw.choice(oddities)
        for name, variable in whole.variables.items():
            values, along = np.ma.filled(variable[:].astype(float), np.nan), variable.dimensions
            attributes = {key: value for key, value in variable.__dict__.items() if key != "_FillValue"}
            if name == victim and how == 0:
                continue
            if name == victim and how == 1:
                values, along = values[0], ()
            elif name == victim and how == 2:
                values = values.astype(str).astype(object)
            elif name == victim and how == 3:
                values[draw.randrange(len(values))] = draw.choice(oddities[:5])
            elif name == victim:
                attributes[draw.choice([*attributes, "units", "calendar", "instance_dimension"])] = odd
            made = changed.createVariable(name, str if values.dtype == object else float, along)
            made[...] = values
            made.setncatts(attributes)
    return bytes(changed.close())


def sample(name):
    if name in TEXTS:
        return TEXTS[name].encode(), [damaged]
    if name in CASES:
        return (samples.CASES / name).read_bytes(), [rewritten if name.endswith(".nc") else damaged]
    if name == "parquet":
        return samples.table().to_parquet(), [flipped]
    samples.table().to_excel(content := io.BytesIO())
    return content.getvalue(), [flipped, damaged_inside]


@pytest.mark.parametrize("name", [*TEXTS, *CASES, "parquet", "excel"])
def test_a_result_or_a_message(tmp_path, name):
    (content, harms), path, draw = sample(name), tmp_path / "tracks", random.Random(name)
    for _ in range(TRIES):
        path.write_bytes(draw.choice(harms)(content, draw))
        try:
            points = samples.read(path, skip_bad_rows=draw.choice([None, True])).points
        except InputError as error:
            assert str(path) in str(error)
        else:
            assert points["value"].between(800, 1100).all() and points["lat"].between(-90, 90).all()
            assert points["lon"].between(-180, 180).all()
