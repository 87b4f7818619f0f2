"""The ranges of estimated and shared households."""

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import impactzone
from impactzone.exposure.estimate.ranges import with_ranges
from tests.common import count, grid_town, place, position, random_town, square, study
from tests.counting.test_batch import MIXED, assert_same, source_table

ENDS = ["households_low", "households", "households_high"]
CELLS = [square(x, y, 250) for x in range(-375, 400, 250) for y in range(-375, 400, 250)]


def zone_range(*groups, counted=0):
    parts = pd.DataFrame(groups, columns=["total", "households", "low", "high", "squared_margin"]).assign(
        zone=0
    )
    plain = pd.DataFrame([parts[["low", "households", "high"]].sum().to_numpy() + counted], columns=ENDS)
    return with_ranges(plain, parts)[ENDS].iloc[0].tolist()


def test_ranges_worked_by_hand():
    # A fifth of an area has odds of 1 to 4. Halved and doubled, they are 1 to 8 and 1 to 2.
    fifth = (900, 180, 90, 360, 0)
    assert zone_range(fifth) == pytest.approx([100, 180, 300])
    assert zone_range(fifth, counted=7) == pytest.approx([107, 187, 307])
    # Four such areas have independent errors, which add up to twice the error of one. A whole area adds none.
    assert zone_range(*[fifth] * 4, (50, 50, 25, 100, 9)) == pytest.approx([770 - 160, 770, 770 + 240])
    # An estimate of 100 may be 40 too low for all buildings together, and 30 for them singly: √(40² + 30²) = 50.
    assert zone_range((np.nan, 100, 100, 140, 900)) == pytest.approx([100 * np.exp(-0.3), 100, 150])


@pytest.mark.parametrize("has_footprints", [True, False])
def test_the_range_of_a_census_total_closes_as_the_zone_takes_in_the_area(has_footprints):
    result = impactzone.Study(
        buildings=grid_town().drop(columns="units") if has_footprints else None,
        households={"areas": place([square(0, 0, 1050)], households=[900])},
        source=dict(zip(("lon", "lat"), position(0, 0), strict=True)),
        scenario={"model": "radius", "thresholds": ["100 m", "300 m", "500 m", "650 m", "800 m"]},
    ).run()
    low, households, high = result.summary[ENDS].to_numpy().T
    assert (np.diff(high / low) < 0).all()
    assert (np.diff([low, high]) > 0).all()
    assert low[-1] == households[-1] == high[-1] == pytest.approx(900)
    assert result.summary["households_status"].iloc[0] == "estimated"


def test_a_parcel_has_a_range_only_where_the_zone_divides_it():
    town = place([square(0, 0, 20), square(200, 0, 20), square(30, 0, 20)], pnu=[1, 1, 2], floors=10)
    table = pd.DataFrame({"pnu": [1, 2], "households": [80, 30]})
    scenarios = [{"model": "radius", "thresholds": ["100 m", "300 m"]}]
    divided, whole = (
        study({"path": town}, households={"table": table}, scenarios=scenarios).run().summary[ENDS].values
    )
    assert 30 < divided[0] < divided[1] < divided[2] < 110
    assert divided[1] == pytest.approx(70)
    assert whole[0] == whole[2] == pytest.approx(110)


@pytest.mark.parametrize(("counted", "status"), [(900, "counted"), (1000, "at_least")])
def test_buildings_are_not_known_to_be_empty_if_other_counts_exceed_the_census(counted, status):
    town = grid_town(units=[counted, *[None] * 440])
    total = study(town, households={"areas": place([square(0, 0, 1100)], households=[900])}).run().total
    assert (total["households"], total["households_status"]) == (0, status)
    assert (total["households_high"] > 5) == (status == "at_least")


def test_a_few_buildings_have_a_wider_range_than_many():
    summary = count(grid_town(20, 25).drop(columns="units"), "10 m", "300 m").summary
    few, many = summary["households_high"] / summary["households_low"]
    assert few > 2 * many


def census_town(seed):
    totals = np.random.default_rng(seed).integers(0, 200, len(CELLS))
    return {
        "buildings": {"path": place([*random_town(seed, 150, 480)[0], square(700, 0)])},
        "households": {"areas": place(CELLS, households=totals), "estimate": True},
    }


@settings(max_examples=4, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 999))
def test_a_prepared_file_and_its_batch_give_the_ranges_of_the_original(as_batch, tmp_path_factory, seed):
    folder, tables = tmp_path_factory.mktemp("census"), census_town(seed)
    tables["buildings"]["path"].to_file(folder / "town.gpkg")
    tables["households"]["areas"]["households"] += 1
    tables["households"]["areas"].to_file(folder / "areas.gpkg")
    (folder / "study.toml").write_text(
        'buildings = "town.gpkg"\nhouseholds = { areas = "areas.gpkg", estimate = true }'
    )
    impactzone.prepare(folder / "study.toml", folder / "prepared.parquet")
    zones = {"sources": source_table(seed), "scenarios": MIXED}
    prepared = study({"path": folder / "prepared.parquet"}, **zones)
    original, in_memory = study(**tables, **zones).run().summary, prepared.run()
    assert (original["households_low"] < original["households_high"]).any()
    pd.testing.assert_frame_equal(in_memory.summary[ENDS], original[ENDS], atol=2e-3)
    assert_same(as_batch(prepared), in_memory)


@settings(max_examples=10)
@given(st.integers(0, 999))
def test_a_range_holds_its_count_and_grows_with_the_zone(seed):
    scenarios = [{"model": "radius", "thresholds": [f"{radius} m" for radius in range(50, 800, 100)]}]
    ends = study(**census_town(seed), scenarios=scenarios).run().summary[ENDS].to_numpy()
    assert (np.diff(ends, axis=1) >= 0).all()
    assert (ends >= 0).all()
    assert (np.diff(ends[:, 2]) >= -1e-3).all()


def test_the_map_gives_the_same_range_as_python_after_a_change(tmp_path, open_page):
    town = place(
        [*random_town(5, 400, 480)[0], *(shapely.box(520, y, 535, y + 15) for y in range(0, 200, 20))]
    )
    households = {"areas": place(CELLS, households=range(10, 170, 10)), "estimate": True}

    def run(radius):
        scenarios = [{"name": "R", "model": "radius", "thresholds": f"{radius} m"}]
        return study({"path": town}, households=households, scenarios=scenarios).run()

    page = open_page(run(450).save(tmp_path, write=["map"])[0])
    page.click("#iz-what-if summary")
    for radius in (90, 360, 560):
        page.fill("#iz-reach-0", str(radius))
        page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        shown, expected = page.evaluate("impactzone.page.view.total"), run(radius).total
        assert [shown[key] for key in ENDS] == pytest.approx([expected[key] for key in ENDS], abs=0.05)
        assert shown["households_status"] == expected["households_status"]
