"""Which points are one storm."""

import pytest

from inputs.tracks.samples import CASES, nadirs, read, values, warned
from stormtail.core.errors import InputError


@pytest.fixture
def path(tmp_path):
    return tmp_path / "ike.2008.csv"


def rows(*points, header="id,basin"):
    """From (start of the row, hours, longitude, pressure)."""
    lines = [f"{start},2005-07-{1 + h // 24:02d} {h % 24}:00,{lon},15,{p}" for start, h, lon, p in points]
    return "\n".join([f"{header},time,lon,lat,slp", *lines, ""])


def test_a_jump_begins_a_new_storm_and_both_cures_hold():
    path = CASES / "number_shared_by_basins.csv"
    assert "lines 3 and 4: track 5 jumps 6,390 km" in warned(read(path))
    assert "max_jump_km to 6400" in warned(read(path))
    apart = read(path, columns={"track_id": ["basin", "storm_number"]})
    assert (values(apart), warned(apart)) == ([930, 989], "")
    assert values(read(path, where={"basin": "EP"})) == [989]
    together = read(path, max_jump_km=6400)
    assert (values(together), warned(together)) == ([930], "")


@pytest.mark.parametrize("offset", [0, 3])
def test_storms_of_one_id_at_the_same_time_are_refused(path, offset):
    atlantic = [("5,AL", hour, -45, 990 - hour) for hour in (0, 6, 12)]
    pacific = [("5,EP", hour + offset, -105, 980 - hour) for hour in (0, 6, 12)]
    with pytest.raises(InputError, match=r"and back.*reading\.columns\.track_id"):
        read(path, rows(*atlantic, *pacific))
    assert values(read(path, columns={"track_id": ["basin", "id"]})) == [978, 968]


def test_storms_of_one_id_within_reach_of_each_other(path):
    points = [("5,AL", 0, -84, 990), ("5,AL", 6, -85, 930), ("5,EP", 150, -105, 989)]
    assert values(read(path, rows(*points))) == [930, 989]
    assert "max_gap_days to 2" in warned(read(path, rows(*points, header="id,note")))
    assert values(read(path, max_gap_days=2)) == [930, 989]
    assert values(read(path, rows(("5,AL", 0, -85, 930), ("5,EP", 6, -87, 989)))) == [930]


def test_a_stray_point_is_a_bad_row(path):
    with pytest.raises(InputError, match=r"lines 2 and 3.*skip_bad_rows"):
        read(path, rows(("5,AL", 0, -45, 990), ("5,AL", 6, 45, 980), ("5,AL", 12, -46, 970)))
    assert values(read(path, skip_bad_rows=True)) == [970]


def test_the_date_line_and_a_fast_storm_are_no_jumps(path):
    found = read(path, rows(("1,WP", 0, 179, 990), ("1,WP", 6, -179, 980), ("1,WP", 12, -169, 970)))
    assert (values(found), warned(found)) == ([970], "")


def test_a_format_that_marks_its_tracks_is_believed_with_a_warning(path):
    found = read(path, (CASES / "te_profile.txt").read_text().replace("332.0", "100.0", 1))
    assert (values(found), "kept as one storm" in warned(found)) == ([988, 988], True)


def test_dates_without_their_hours_are_not_taken_for_landfalls(path):
    text = "id,date,synoptic,lon,lat,slp\n" + "".join(
        f"1,2005-07-01,{h},-45,15,{990 - h}\n" for h in (0, 6, 12)
    )
    with pytest.raises(InputError, match=r"two different points.*reading\.columns\.time"):
        read(path, text)
    assert nadirs(read(path, columns={"time": ["date", "synoptic"]}))[0][1] == "2005-07-01 12:00"


def test_a_file_can_be_one_storm(path):
    assert nadirs(read(path, rows(("x", 0, -45, 990), ("x", 6, -46, 980), header="note")))[0][::4] == (
        "ike",
        980,
    )
    assert "follow each other" in warned(read(path, columns={"track_id": "row"}))
    with pytest.raises(InputError, match="set it to `file`"):
        read(path, rows(("x", 0, -45, 990), ("x", 48, -46, 980), header="note"))
    assert values(read(path, columns={"track_id": "file"})) == [980]


def test_a_netcdf_file_that_names_its_storm():
    wind = {"name": "wind", "units": "kt"}
    assert nadirs(read(CASES / "one_storm_per_file.nc", None, wind), wind)[0][::4] == ("1990001S12060", 80)
    with pytest.raises(InputError, match="holds one storm"):
        read(CASES / "one_storm_per_file.nc", columns={"track_id": "row"})


def test_a_storm_in_each_row_is_offered_only_for_rows_that_are_no_tracks(path):
    with pytest.raises(InputError, match="`row`"):
        read(path, rows(("x", 0, -45, 990), ("x", 100, -60, 980), ("x", 300, -20, 970), header="note"))
    found = read(path, columns={"track_id": "row"})
    assert (values(found), warned(found)) == ([990, 980, 970], "")
    both = [
        (name, hour, lon, 990 - hour) for hour in (0, 6, 12, 18) for name, lon in (("a", -45), ("b", -105))
    ]
    with pytest.raises(InputError, match=r"no column for track_id(?!.*`row`)"):
        read(path, rows(*both, header="tag"))
    assert values(read(path, columns={"track_id": "tag"})) == [972, 972]
