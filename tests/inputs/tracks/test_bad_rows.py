"""One odd row is named and can be skipped; many mean that the file is misread."""

import pytest

from inputs.tracks.samples import CASES, JMA, read, values, warned
from stormtail.core.errors import InputError

GOOD = [f"{n},1993-01-10 06:00,-20.5,60.5,{900 + n % 100}.5" for n in range(300)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.csv"


def table(*odd):
    return "\n".join(["id,time,lon,lat,slp", *GOOD[:150], *odd, *GOOD[150:], ""])


@pytest.mark.parametrize(
    "odd",
    [
        "x,1993-01-10 06:00,-20,60",
        "x,1993-01-10 06:00,-20,60,990,1",
        "x,1993-01-10 06:00,-20,60,9l5",
        "x,1993-01-10 06:00,-20,60,99",
        "x,1993-01-10 06:00,-20,600,990",
        "x,1993-13-10 06:00,-20,60,990",
        "x,1993-04-31 06:00,-20,60,990",
        "x,tomorrow,-20,60,990",
        ",1993-01-10 06:00,-20,60,990",
        "continued overleaf",
    ],
)
def test_an_odd_row_is_named_and_the_cure_gives_the_rest(path, odd):
    with pytest.raises(InputError, match=r"line 152\b(?!.*cut off).*skip_bad_rows"):
        read(path, table(odd))
    found = read(path, skip_bad_rows=True)
    assert values(found) == [900.5 + n % 100 for n in range(300)]
    assert (found.report["dropped"], "line 152" in warned(found)) == ({"cannot be read": 1}, True)


def test_skipping_is_not_offered_for_many_rows(path):
    with pytest.raises(InputError, match=r"units are mixed.*In all, 20 rows(?!.*skip_bad_rows)"):
        read(path, table(*(f"x{n},1993-01-10 06:00,-20,60,99000" for n in range(20))))


def test_another_calendar_and_a_cut_file_are_never_skipped(path):
    with pytest.raises(InputError, match="set its calendar"):
        read(path, table("x,1993-02-30 06:00,-20,60,990"), skip_bad_rows=True)
    assert len(values(read(path, calendar="360_day"))) == 301
    with pytest.raises(InputError, match="cut off"):
        read(path, table()[:-12], skip_bad_rows=True)


def test_an_archive_goes_on_without_a_rare_bad_row_unless_told_not_to(path):
    found = read(path, JMA.replace("1817 1002", "18171002"))
    assert (values(found), "left out line 7" in warned(found)) == ([998, 965], True)
    with pytest.raises(InputError, match="line 7"):
        read(path, skip_bad_rows=False)


@pytest.mark.parametrize("odd", ["\t10\t20\t331.0\t9.89e+04\t1990\t1\t1\t6", "garbled"])
def test_an_odd_point_of_a_track_that_announces_its_length(path, odd):
    lines = (CASES / "te_profile.txt").read_text().split("\n")
    with pytest.raises(InputError, match=r"line 3\b.*skip_bad_rows"):
        read(path, "\n".join([*lines[:2], odd, *lines[3:]]))
    assert values(read(path, skip_bad_rows=True)) == [988, 988]
