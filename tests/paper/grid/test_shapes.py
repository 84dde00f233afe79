import subprocess
import sys

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from stormtail.config.space import Domain, Grid
from stormtail.core.errors import InputError
from stormtail.paper.grid.shapes import build_cells, neighbour_pairs

SHAPES = ["rectangles", "hexagons", "voronoi"]
PACIFIC = Domain(west=140, east=-120, south=-70, north=-20)
GLOBE = Domain(west=-180, east=180, south=-90, north=90)


def clustered(domain, count=1500):
    rng = np.random.default_rng(1)
    west, east, south, north = domain.bounds
    return west + (east - west) * rng.beta(4, 3, count), south + (north - south) * rng.beta(3, 5, count)


def cells_of(domain, name, neighbours="edge"):
    return build_cells(domain, Grid.named(name, neighbours), *clustered(domain))


def pairs(cells):
    return set(map(tuple, cells.neighbours.tolist()))


@given(
    st.sampled_from(SHAPES),
    st.sampled_from([Domain(), PACIFIC, GLOBE, Domain(west=0.1, east=7.3, south=-3.3, north=2.9)]),
    st.integers(1, 6),
    st.integers(1, 5),
)
def test_cells_tile_the_domain_and_hold_their_points(shape, domain, columns, rows):
    cells = cells_of(domain, f"{shape}-{columns}x{rows}")
    west, east, south, north = domain.bounds
    assert len(cells) == columns * rows
    assert cells.bounds == domain.bounds
    assert shapely.is_valid(cells.polygons).all()
    assert shapely.area(cells.polygons).sum() == pytest.approx((east - west) * (north - south))
    assert cells.locate(cells.lon, cells.lat).tolist() == list(range(len(cells)))
    lon, lat = clustered(domain, 200)
    assert shapely.contains_xy(cells.polygons[cells.locate(lon - 360, lat)], lon, lat).all()
    assert len(cells) == 1 or set(cells.neighbours.ravel()) == set(range(len(cells)))


def test_west_and_south_edges_belong_to_a_cell():
    cells = cells_of(Domain(), "rectangles-15x10")
    lon = np.array([-100, -90, 270, -90.0001, 50, 0, 50 - 1e-12, np.nan])
    lat = np.array([30, 35, 35, 35, 40, 80, 80 - 1e-12, 50])
    assert cells.locate(lon, lat).tolist() == [0, 16, 16, 15, -1, -1, 149, -1]
    assert Domain().contains(lon, lat).tolist() == [True] * 4 + [False, False, True, False]
    assert cells.locate(5.2, 60.2) == 100
    assert cells.locate(120, 0) == -1


def test_rectangles_touch_by_edge_or_by_corner():
    edges = {(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)}
    assert pairs(cells_of(PACIFIC, "rectangles-3x2")) == edges
    assert pairs(cells_of(PACIFIC, "rectangles-3x2", "corner")) == edges | {(0, 4), (1, 3), (1, 5), (2, 4)}


def test_a_domain_round_the_globe_joins_its_sides():
    assert pairs(cells_of(GLOBE, "rectangles-4x1")) == {(0, 1), (1, 2), (2, 3), (0, 3)}


def test_an_island_has_no_neighbours():
    boxes = shapely.box([0, 1, 5], 0, [1, 2, 6], 1)
    assert neighbour_pairs(boxes).tolist() == [[0, 1]]


def test_hexagons_have_equal_areas_on_the_globe_and_six_neighbours():
    cells = cells_of(Domain(), "hexagons-8x6")
    nodes = [cells.quadrature(cell) for cell in range(len(cells))]
    area = shapely.area(cells.polygons) * [np.cos(np.radians(lat)) @ weight for _, lat, weight in nodes]
    area = (area / area.mean()).reshape(6, 8)
    assert area[:, 1:-1] == pytest.approx(1, abs=0.002)
    assert np.abs(area[:, [0, -1]] - 1).max() < 0.26
    assert (np.bincount(cells.neighbours.ravel()).reshape(6, 8)[1:-1, 1:-1] == 6).all()


def test_voronoi_cells_hold_similar_counts_whatever_the_order_of_the_nadirs():
    lon, lat = clustered(PACIFIC, 4000)
    cells = build_cells(PACIFIC, Grid.named("voronoi-8x5"), lon, lat)
    assert np.bincount(cells.locate(lon, lat)) == pytest.approx(100, rel=0.25)
    again = build_cells(PACIFIC, Grid.named("voronoi-8x5"), lon[::-1], lat[::-1])
    assert again.vertices == pytest.approx(cells.vertices)


def test_voronoi_cells_cope_with_repeated_positions_and_refuse_too_few_nadirs():
    lon, lat = np.repeat([-50.0, -20.0, 10.0], 40), np.full(120, 55.0)
    cells = build_cells(Domain(), Grid.named("voronoi-3x2"), lon, lat)
    assert np.bincount(cells.locate(lon, lat)).tolist() == [40, 40, 40]
    with pytest.raises(InputError, match="120 nadirs cannot fill 150"):
        build_cells(Domain(), Grid.named("voronoi-15x10"), lon, lat)


@pytest.mark.parametrize("shape", SHAPES)
def test_quadrature_gives_a_polygons_moments(shape):
    cells = cells_of(PACIFIC, f"{shape}-4x3")
    for cell, polygon in enumerate(cells.polygons):
        lon, lat, weight = cells.quadrature(cell)
        assert (weight > 0).all()
        assert (weight @ lon, weight @ lat) == pytest.approx((polygon.centroid.x, polygon.centroid.y))
        # The second moment, from Green's theorem.
        (x0, y0), (x1, y1) = cells.vertices[cell].T, np.roll(cells.vertices[cell], -1, axis=0).T
        second = np.sum((x0 * y1 - x1 * y0) * (y0**2 + y0 * y1 + y1**2)) / 12
        assert weight @ lat**2 == pytest.approx(second / polygon.area)


def test_fit_jobs_need_not_import_shapely():
    code = "import sys, stormtail.paper.grid.cells; sys.exit('shapely' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
