"""Files that hold several members of an ensemble."""

import pytest
import xarray as xr

from stormtail.config.tracks import Reading
from stormtail.inputs.tracks.load import read_tracks

ROWS = "01,7,2000-01-01,0,50,980\n02,7,2000-01-01,0,50,980\n01,7,2000-01-02,1,50,970\n"


@pytest.mark.parametrize(
    ("name", "columns"),
    [("member", {}), ("Ensemble Member", {}), ("realization", {}), ("run", {"member": "run"})],
)
def test_one_id_in_two_members_is_two_tracks(tmp_path, name, columns):
    (path := tmp_path / "a.csv").write_text(f"{name},id,time,lon,lat,slp\n{ROWS}")
    points = read_tracks(path, Reading(columns=columns)).points
    assert points["track_id"].tolist() == ["01-7", "01-7", "02-7"]
    assert points["member"].tolist() == ["01", "01", "02"]


def test_ids_that_no_members_share_are_kept_and_the_column_can_be_ignored(tmp_path):
    (path := tmp_path / "a.csv").write_text("member,id,time,lon,lat,slp\n" + ROWS.replace("02,7", "02,8"))
    assert read_tracks(path).points["track_id"].tolist() == ["7", "7", "8"]
    assert "member" not in read_tracks(path, Reading(columns={"member": "none"})).points


def test_a_member_for_each_track_of_a_netcdf_file(tmp_path):
    along = ("track", "obs")
    xr.Dataset(
        {
            "track_id": ("track", [1, 1]),
            "member": ("track", [3, 4]),
            "time": (along, [[0, 6]] * 2, {"units": "hours since 2000-01-01"}),
            "lon": (along, [[0.0, 1]] * 2),
            "lat": (along, [[50.0, 50]] * 2),
            "slp": (along, [[990.0, 980]] * 2),
        }
    ).to_netcdf(tmp_path / "a.nc")
    points = read_tracks(tmp_path / "a.nc").points
    assert points["track_id"].tolist() == ["3-1", "3-1", "4-1", "4-1"]
    assert points["member"].tolist() == ["3", "3", "4", "4"]
