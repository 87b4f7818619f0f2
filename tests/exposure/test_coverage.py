import numpy as np
import pytest
import shapely
from scipy import ndimage

from impactzone import InputError
from impactzone.exposure import empty_ground, ground_cover
from tests.common import LAT, LON, count, grid_town, place, position, random_town, square, study, warned


def at(east, north):
    return dict(zip(("lon", "lat"), position(east, north), strict=True))


def test_a_zone_well_inside_the_data_has_no_warning():
    assert count(grid_town(), households="units").warnings == []


def test_a_zone_on_the_edge_is_half_outside():
    result = count(grid_town(), **at(505, 0))
    assert result.summary["share_outside_data"][0] == pytest.approx(0.5, abs=0.01)
    assert warned(result, "50%", "outside the building data")


def test_a_very_small_part_outside_the_data_gives_a_warning():
    assert warned(count(grid_town(), "505.2 m"), "<1%")


def test_coverage_replaces_the_bounds():
    assert warned(count(grid_town(), coverage=[LON, LAT, LON + 1, LAT + 1]), "75%", "coverage")


def test_a_district_boundary_inside_the_bounds_is_detected():
    town = grid_town()
    corner = place([square(300, 300, 640)]).geometry[0]
    assert count(town[~town.intersects(corner)], "200 m").to_dict()["sources"][0]["coverage"] == "partial"


def test_an_empty_zone_reports_the_distance_to_the_nearest_building():
    result = count(grid_town(), "10 m", **at(25, 25))
    assert result.total["buildings"] == 0
    assert warned(result, "No building is inside", "28 m")


def test_a_far_source_is_refused_with_the_distance():
    with pytest.raises(InputError, match=r"9\.5 km from the nearest building.*would not correct"):
        count(grid_town(), **at(10_005, 0))


def test_swapped_coordinates_are_detected_even_if_they_are_valid():
    with pytest.raises(InputError, match=r"look swapped: lat 44\.34, lon 2\.55"):
        count(place([square(0, 0)], 44.34, 2.55).to_crs(2154), lat=2.55, lon=44.34)


def test_empty_land_counts_as_zero_only_if_the_coverage_is_declared():
    town = place([square(-9000, -9000), square(9000, 9000)])
    with pytest.raises(InputError, match="coverage"):
        count(town)
    assert count(town, coverage=place([square(0, 0, 20_000)])).total["households"] == 0


def without(town, shape):
    return town[~town.intersects(place([shape]).geometry[0])]


def test_an_empty_inner_zone_is_reported_and_still_counted():
    result = count(without(grid_town(20), square(0, 0, 380)), "150 m", "800 m", households="units")
    (notice,) = result.notices
    assert (notice["code"], notice["level"], notice["sources"]) == ("coverage.gap", "caution", ["Source"])
    assert "150 m (100%)" in notice["text"]
    assert "800 m" not in notice["text"]
    assert list(result.summary["households_status"]) == ["counted", "counted"]


def test_declaring_the_coverage_removes_the_notice():
    town = without(grid_town(20), square(0, 0, 380))
    assert count(town, "150 m", households="units", coverage=place([square(0, 0, 2000)])).notices == []


@pytest.mark.parametrize("step", [20, 35, 50, 100, 200])
def test_a_uniform_town_has_no_gap_at_any_density(step):
    assert count(grid_town(12, step), f"{2 * step} m", f"{9 * step} m", households="units").notices == []


def test_each_wind_direction_and_each_rupture_point_has_its_own_status():
    plume = {"model": "plume", "substance": "CO", "rate": "1 kg/s", "thresholds": "AEGL-2", "wind_from": 90}
    result = study(grid_town(40), sources=[{"name": "A", **at(1950, 0)}], scenarios=[plume]).run()
    statuses = result.tables["directions"]["households_status"]
    assert (result.total["households_status"], statuses[90], statuses[270]) == (
        "counted",
        "counted",
        "at_least",
    )
    assert result.tables["wind"]["households_status"][0] == "at_least"
    assert warned(result, "worst direction may differ")
    rupture_points = (
        study(sources={"path": place([shapely.LineString([(0, 0), (600, 0)])])}).run().tables["breaks"]
    )
    wide = rupture_points[rupture_points["threshold"] == "100 m"]
    assert list(wide["households_status"] == "at_least") == list(wide["along_m"] > 405)


def test_the_classes_do_not_depend_on_the_tiles(monkeypatch):
    town = place(random_town(5, 900, 4000)[0] + random_town(6, 900, 700)[0]).to_crs(5179)
    x, y = np.random.default_rng(0).uniform(town.total_bounds[:2], town.total_bounds[2:], (20_000, 2)).T
    lon, lat = count(town)._results.counts.coverage._cover.projection.to_lonlat(x, y)
    untiled = count(town)._results.counts.coverage.classify(lon, lat)
    monkeypatch.setattr(ground_cover, "_TILE", 64)
    assert set(untiled) == {0, 1, 2}
    np.testing.assert_array_equal(count(town)._results.counts.coverage.classify(lon, lat), untiled)


@pytest.mark.parametrize("radius", [1, 2, 5, 8, 24])
def test_dilation_by_an_octagon_agrees_with_scipy(radius):
    mask = np.pad(np.random.default_rng(radius).random((90, 70)) < 0.002, 30)
    dy, dx = np.abs(np.mgrid[-radius : radius + 1, -radius : radius + 1])
    octagon = dx + dy <= 2 * radius - 2 * empty_ground._diagonal(radius)
    np.testing.assert_array_equal(empty_ground.dilate(mask, radius), ndimage.binary_dilation(mask, octagon))
