"""The door list has whole households, which add up to those of its sectors, districts and rings."""

import math

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impactzone.analyses.response.rounding import round_doors
from tests.common import grid_town, place, random_town, square, study

HALVES = place([square(-525, 0, 1000), square(475, 0, 1000)], name=["West", "East"])
RINGS = [{"model": "radius", "thresholds": ["100 m", "200 m", "300 m"]}]


def rounded(values, rings, sectors=0, events=0, is_lower_bound=False):
    doors = pd.DataFrame({"ring": rings, "sector": sectors, "event": events, "low": is_lower_bound})
    groups = [doors["ring"], doors["sector"]]
    return round_doors(pd.Series(values, dtype=float), doors["event"], groups, doors["low"])


def test_the_largest_remainders_are_rounded_up_and_the_nearest_wins_a_tie():
    assert rounded([1.3, 0.4, 7, 0.4, 2.9], [0] * 5).tolist() == [1, 1, 7, 0, 3]


def test_rings_add_up_to_their_zones_in_each_event():
    # The zones hold 1.4, 2.8 and 4.2 households. Rounded alone, the rings would add up to 3.
    assert rounded([1.4] * 4, [0, 1, 2, 3], events=[0, 0, 0, 1]).tolist() == [1, 2, 1, 1]


def test_a_sector_of_small_buildings_keeps_its_households():
    assert rounded([0.25] * 4 + [5.5] * 2, [0] * 6, ["N"] * 4 + ["S"] * 2).tolist() == [1, 0, 0, 0, 6, 5]


def test_a_lower_bound_is_rounded_down_but_a_whole_figure_is_kept():
    assert rounded([2.4, 3.4], [0, 0], is_lower_bound=True).tolist() == [2, 3]
    assert rounded([0.6, 80], [0, 1], is_lower_bound=[False, True]).tolist() == [1, 80]


@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 2), st.integers(0, 3), st.none() | st.integers(0, 4000).map(lambda n: n / 40)
        ),
        min_size=1,
        max_size=40,
    )
)
def test_doors_add_up_and_each_stays_within_one_of_its_value(rows):
    doors = pd.DataFrame(
        sorted(rows, key=lambda row: row[0]), columns=["ring", "sector", "exact"], dtype=float
    )
    doors["shown"] = rounded(doors["exact"], doors["ring"], doors["sector"])
    assert doors["shown"].isna().equals(doors["exact"].isna())
    assert (doors["shown"].dropna() % 1 == 0).all()
    for sums in (doors.dropna(), doors.groupby(["ring", "sector"]).sum(), doors.groupby("ring").sum()):
        assert ((sums["shown"] - sums["exact"]).abs() < 0.99).all()
    zones = doors.groupby("ring").sum().cumsum()
    assert zones["shown"].tolist() == [math.floor(round(zone, 6) + 0.5) for zone in zones["exact"]]


def saved_tables(result, folder):
    names = ["doors", "sectors", "districts"]
    result.save(folder, write=[*names, "xlsx", "report"])
    return [pd.read_csv(folder / f"{name}.csv") for name in names]


def test_the_saved_tables_agree_and_the_result_keeps_its_fractions(tmp_path):
    town = place(random_town(3, 900)[0])
    result = study({"path": town}, scenarios=RINGS, districts=HALVES).run()
    assert result.total["households_status"] == "estimated"
    doors, sectors, districts = saved_tables(result, tmp_path)
    for name in ("households", "residents"):
        assert doors[name].dtype == int
        zones = doors.groupby("threshold")[name].sum().cumsum()
        assert zones.tolist() == result.summary[name].round().tolist()
        for table, key in ((sectors, "sector"), (districts, "district")):
            expected = doors.groupby(["threshold", key])[name].sum().to_dict()
            assert table.set_index(["threshold", key])[name].to_dict() == expected
    assert result.doors["households"].sum() == pytest.approx(result.total["households"])
    assert (result.sectors["households"] % 1 > 0).all()
    header, *rows = openpyxl.load_workbook(tmp_path / "results.xlsx")["Door to door"].values
    assert [row[header.index("Households")] for row in rows] == doors["households"].tolist()


def test_a_zero_that_may_hide_a_home_has_a_note(tmp_path):
    spots = [(0, 20), (0, 40), (30, 0), (0, -50), (-60, 0), (-80, 0)]
    town = place(
        [square(*spot) for spot in spots],
        units=[0.6, 0.3, 0.1, 0, 0, None],
        use=["house", "house", "house", "warehouse", "house", "house"],
    )
    town = pd.concat([town, grid_town(3, 200).drop(index=24)], ignore_index=True)
    doors, sectors, _ = saved_tables(study(town, scenarios=RINGS[:1], districts=HALVES).run(), tmp_path)
    doors = doors[doors["threshold"] == "100 m"]
    assert doors["households"].fillna(-1).tolist() == [1, 0, 0, 0, 0, -1]
    assert (doors["note"] == "may hold a home").tolist() == [False, True, True, False, True, False]
    east = sectors.set_index(["threshold", "sector"]).loc["100 m", "E"]
    assert (east["households"], east["note"]) == (0, "may hold a home")
    assert "&lt;1" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_zone_with_no_building_has_empty_tables(tmp_path):
    town = grid_town(3, 200).drop(index=24)
    result = study(town, scenarios=[{"model": "radius", "thresholds": "20 m"}], districts=HALVES).run()
    assert all(table["households"].isna().all() for table in saved_tables(result, tmp_path))
