"""The shape and the surroundings of footprints, and that no read window or chunk changes them."""

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import impactzone
from impactzone.exposure.estimate.surroundings import measure_shapes, surroundings_of
from impactzone.exposure.footprints import neighbours
from tests.common import count, place, position, random_town, source_at, square, study

PARIS = {"lat": 48.85, "lon": 2.35}


def measured(shapes, floors=np.nan, **location):
    lonlat = place(shapes, **location).geometry.to_numpy()
    return surroundings_of(measure_shapes(lonlat), np.full(len(shapes), floors, dtype=float))


def test_depth_and_shared_walls_of_a_terrace():
    terrace = [shapely.box(x, 0, x + 6, 12) for x in (0, 6, 12)]
    courtyard = square(100, 0, 40) - square(100, 0, 20)
    found = measured([*terrace, courtyard, shapely.Point(0, 50)])
    # A house has 72 m² and 36 m of wall, of which 12 or 24 m are shared. The court has 1,200 m² and 240 m.
    assert found["depth_m"].tolist() == pytest.approx([4, 4, 4, 10, np.nan], rel=0.01, nan_ok=True)
    assert found["shared_wall"][:4].tolist() == pytest.approx([1 / 3, 2 / 3, 1 / 3, 0], abs=0.005)


@pytest.mark.parametrize("lat", [0, 37, -60])
def test_the_built_share_of_an_even_town_is_the_same_at_any_latitude(lat):
    spots = range(-500, 501, 25)
    shapes = [square(x, y) for x in spots for y in spots]
    middle = measured(shapes, lat=lat).iloc[len(shapes) // 2]
    assert middle["built_share"] == pytest.approx(100 / 25**2, rel=0.06)
    assert middle["house_share"] == pytest.approx(1)


def test_sums_over_neighbours_agree_with_true_circles():
    rng = np.random.default_rng(1)
    centres, sides = rng.uniform(-700, 700, (4000, 2)), rng.choice([10, 20], 4000)
    found = measured([square(*centre, side) for centre, side in zip(centres, sides, strict=True)])
    is_near = np.hypot(*(centres[:200, None] - centres).transpose(2, 0, 1)) <= 400
    built = is_near @ sides**2
    np.testing.assert_allclose(found["built_share"][:200], built / (np.pi * 400**2), rtol=0.08)
    np.testing.assert_allclose(found["house_share"][:200], is_near @ (100 * (sides == 10)) / built, atol=0.02)


def test_floors_come_from_similar_neighbours_if_enough_of_them_are_known():
    blocks, houses = [square(40 * n, 0, 20) for n in range(4)], [square(15 * n, 60) for n in range(16)]
    found = measured([*blocks, *houses], [10, 12, 17, np.nan, 2, 2, 2, *[np.nan] * 13])["nearby_floors"]
    assert found[3] == 13
    assert found[4:].isna().all()  # Three of sixteen are too few.


def mixed_town(seed, **location):
    """Return a town 3 km wide with terraces, a very long building, and some uses and floors."""
    rng = np.random.default_rng(seed)
    shapes = random_town(seed, 500, 1500)[0]
    for x, y in rng.integers(-1500, 1500, (40, 2)):
        shapes += [shapely.box(x + 7 * n, y, x + 7 * n + 7, y + 12) for n in range(5)]
    shapes.append(shapely.box(20, 20, 1900, 30))
    columns = {
        "id": range(len(shapes)),
        "floors": rng.choice([np.nan, 2, 7], len(shapes)),
        "use": rng.choice(["", "", "", "apartments"], len(shapes)),
    }
    return place(shapes, **columns, **location)


def estimates(result):
    return result.buildings.set_index("id")["households"].sort_index()


@settings(max_examples=4, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 999), st.sampled_from([4326, 3857, 5179]))
def test_an_estimate_does_not_depend_on_the_window_the_chunks_or_the_other_sources(
    as_batch, monkeypatch, tmp_path_factory, seed, crs
):
    folder = tmp_path_factory.mktemp("town")
    mixed_town(seed).to_crs(crs).sample(frac=1, random_state=seed).to_parquet(path := folder / "town.parquet")
    everything = estimates(count(path, "4 km"))
    scenarios = [{"model": "radius", "thresholds": "250 m"}]
    two = study(
        {"path": path}, scenarios=scenarios, sources=[source_at("A", 0, 0), source_at("B", 1200, -900)]
    )
    with monkeypatch.context() as patch:
        patch.setattr(neighbours, "BAND_ROWS", 150)
        impactzone.prepare(path, folder / "prepared.parquet")
        results = [
            count(path, "250 m"),
            two.run(),
            as_batch(two),
            count(folder / "prepared.parquet", "250 m"),
        ]
    for part in map(estimates, results):
        assert len(part) > 3
        pd.testing.assert_series_equal(part, everything[part.index], rtol=1e-12, check_index_type=False)


def test_an_estimate_hardly_depends_on_the_crs():
    town = mixed_town(3)
    totals = [count(town.to_crs(crs), "900 m").total["households"] for crs in (4326, 5174, 3857)]
    assert totals == pytest.approx([totals[0]] * 3, rel=1e-3)


def test_each_building_gets_the_rates_of_its_own_country():
    town = pd.concat([mixed_town(1), mixed_town(2, **PARIS)], ignore_index=True)
    lon, lat = position(0, 0, **PARIS)
    korea, paris = source_at("K", 0, 0), {"name": "P", "lat": lat, "lon": lon}

    def run(*sources):
        scenarios = [{"model": "radius", "thresholds": "300 m"}]
        summary = study({"path": town}, scenarios=scenarios, sources=list(sources)).run().summary
        return summary.set_index("source")[["households", "households_high", "residents"]]

    pd.testing.assert_frame_equal(run(korea, paris), pd.concat([run(korea), run(paris)]))
