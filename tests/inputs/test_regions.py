import json
import random
import subprocess
import sys

import pytest

from stormtail import InputError
from stormtail.inputs.regions import MOST_CORNERS, read_features


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def polygon(*rings):
    return {"type": "Polygon", "coordinates": list(rings)}


def feature(geometry, **properties):
    return {"type": "Feature", "properties": properties, "geometry": geometry}


COLLECTION = {
    "type": "FeatureCollection",
    "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}},
    "features": [
        feature(polygon(box(0, 0, 10, 10), box(2, 2, 4, 4)), NAME="Côte"),
        feature({"type": "MultiPolygon", "coordinates": [[box(170, 0, 180, 5)], [box(-180, 0, -170, 5)]]}),
    ],
}


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8"):
        text = content if isinstance(content, str) else json.dumps(content, ensure_ascii=False)
        (tmp_path / "coast.geojson").write_text(text, encoding=encoding)
        return read_features(tmp_path / "coast.geojson")

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_features_holes_and_names(read, encoding):
    assert [(name, shape.area) for name, shape in read(COLLECTION, encoding)] == [
        ("Côte", 96),
        ("feature 2", 100),
    ]


@pytest.mark.parametrize("ends", [(170, -170), (170, 190), (-190, -170)], ids=str)
@pytest.mark.parametrize("hole", [(-178, -176), (182, 184)], ids=str)
def test_each_way_of_writing_the_date_line(read, ends, hole):
    ((name, shape),) = read(polygon(box(ends[0], 0, ends[1], 5), box(hole[0], 1, hole[1], 2)))
    assert (name, shape.area, shape.bounds) == ("coast", 98, (-180, 0, 180, 5))


def test_longitudes_to_360_a_band_and_heights(read):
    assert read(polygon(box(350, 0, 10, 5)))[0].shape.bounds == (-10, 0, 10, 5)
    assert read(polygon(box(-180, 60, 180, 90)))[0].shape.area == 360 * 30
    assert read(polygon([[*corner, 0] for corner in box(0, 0, 1, 1)]))[0].shape.area == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (polygon([[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]), r"is broken: Self-intersection\[1 1\]"),
        (polygon(box(0, 0, 1, 1)[:-1]), "ring 1 is not closed"),
        (polygon(box(0, 0, 1, 1), box(5, 5, 6, 6)), "Hole lies outside"),
        (polygon(box(500_000, 6e6, 600_000, 7e6)), "corner 1.*in metres"),
        (polygon(box(30, 100, 40, 120)), r"no \[longitude, latitude\]"),
        (polygon(box(-100, 0, 100, 5)), "either way round"),
        (polygon([[lon, 70] for lon in (-170, -60, 60, 170, -170)]), "round a pole"),
        (polygon([["0", "0"]] * 4), "in numbers"),
        (feature({"type": "Point", "coordinates": [0, 0]}), "is a 'Point'.*use a radius"),
        ({**polygon(box(0, 0, 1, 1)), "type": "polygon"}, "is a 'polygon', and a region needs a Polygon"),
        (
            {**COLLECTION, "features": [*COLLECTION["features"], feature(None, name="Sea")]},
            r"feature 3 \(Sea\) is empty",
        ),
        ({**COLLECTION, "crs": "EPSG:27700"}, "27700"),
        ({"type": "FeatureCollection", "features": []}, "no list of features"),
        ("lon,lat\n1,2", "line 1, is not JSON"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda given: given[:20] if isinstance(given, str) else "",
)
def test_faults_are_named(read, content, message):
    with pytest.raises(InputError, match=f"coast.geojson.*{message}"):
        read(content)


def test_damaged_files_give_a_result_or_a_message(read):
    rng, text, refused = random.Random(0), json.dumps(COLLECTION), 0
    pieces = ["null", "[]", "{}", '"x"', "1e999", "NaN", "true", "-180", "9" * 30, "[[]]", ""]
    words = [
        word for part in text.split(" ") for word in (part.rstrip(",]}"), part[len(part.rstrip(",]}")) :])
    ]
    for _ in range(600):
        damaged = words.copy()
        damaged[rng.randrange(0, len(words), 2)] = rng.choice(["", "["]) + rng.choice(pieces)
        try:
            assert all(shape.is_valid and shape.area for _, shape in read("".join(damaged)))
        except InputError:
            refused += 1
    assert 100 < refused < 600


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_too_many_corners_are_refused_before_they_are_parsed(tmp_path):
    (tmp_path / "big.geojson").write_text(
        '{"type":"Polygon","coordinates":[[' + "[0.5,0.5]," * (2 * MOST_CORNERS)
    )
    program = r"""
import pathlib, re, resource
from stormtail.inputs.regions import read_features
cap = 1024 * int(re.search(r"VmData:\s*(\d+)", pathlib.Path("/proc/self/status").read_text())[1]) + 2**28
resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
read_features("big.geojson")"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert "InputError: big.geojson is over the limit of 2,000,000 corners" in done.stderr
