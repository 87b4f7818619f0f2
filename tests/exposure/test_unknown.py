"""An unknown count is not the same as zero. The town's 13 houses within 100 m have two households each."""

import numpy as np
import pandas as pd
import pytest
import shapely

import impactzone
from tests.common import count, grid_town, place, source_at, square, study, warned

EAST = np.repeat(np.arange(-500, 501, 50), 21)
HOUSES = {"use": ["house"] * 441, "floors": [1] * 441}
# With the general rates, a house has one household.
GENERAL = {"rates": "general"}
FIREBALL = {"model": "fireball", "substance": "propane", "mass": "5 t"}


def counts_and_status(counts):
    return [counts[key] for key in ("households", "households_best", "households_status")]


def levels(result):
    return {notice["code"]: notice["level"] for notice in result.notices}


@pytest.mark.parametrize(
    ("blank", "estimate", "expected"),
    [
        (EAST > 900, False, [26, 26, "counted"]),
        (EAST > 0, False, [18, 22, "at_least"]),
        (EAST > -200, False, [None, 13, "unknown"]),
        (EAST > 0, True, [22, 22, "estimated"]),
    ],
)
def test_the_best_count_and_its_status_in_every_table(blank, estimate, expected):
    town = grid_town(units=np.where(blank, np.nan, 2), **HOUSES)
    result = study(town, households={**GENERAL, "estimate": estimate}).run().to_dict()
    (scenario,) = result["scenarios"]
    for counts in (
        result["zones"][1],
        result["total"],
        result["sources"][0],
        scenario,
        scenario["thresholds"][1],
    ):
        assert counts_and_status(counts) == expected
        assert counts["residents"] == 2.5 * expected[1]


def test_a_zone_that_leaves_the_data_is_a_lower_bound_and_so_is_the_total():
    result = study(sources=[source_at("A", 0, 0), source_at("B", 450, 0)]).run().to_dict()
    assert [zone["households_status"] for zone in result["zones"]] == ["counted"] * 3 + ["at_least"]
    assert [counts["households_status"] for counts in (*result["sources"], result["total"])] == [
        "counted",
        "at_least",
        "at_least",
    ]


def test_a_grid_that_stops_short_is_critical_for_the_source_beyond_it():
    grid = place([shapely.box(25, -502, 502, 502)], households=[420])
    sources = [source_at("West", -300, 0), source_at("East", 300, 0)]
    result = study(
        {"path": grid_town(**HOUSES).drop(columns="units")},
        sources=sources,
        households={"areas": grid, **GENERAL},
    ).run()
    west, east = result.to_dict()["sources"]
    assert counts_and_status(west) == [None, 13, "unknown"]
    assert counts_and_status(east) == [26, 26, "estimated"]  # The zone holds a small part of one large cell.
    assert [(notice["code"], notice["level"], notice["sources"]) for notice in result.notices] == [
        ("households.missing", "critical", ["West"])
    ]


def test_sources_are_ranked_by_the_best_count_and_those_outside_the_data_have_no_rank(tmp_path):
    town = grid_town(units=np.where(EAST < 0, np.nan, 1), use=["apartments"] * 441, floors=[15] * 441)
    table = pd.DataFrame([source_at("East", 300, 0), source_at("Far", 9000, 0), source_at("West", -300, 0)])
    (path,) = study(town, sources={"path": table}).run().save(tmp_path, write=["sources"])
    ranked = pd.read_csv(path, dtype=str).fillna("")
    assert ranked[["rank", "source", "critical_notices"]].to_numpy().tolist() == [
        ["1", "West", "[1]"],
        ["2", "East", ""],
        ["", "Far", "[2]"],
    ]


def test_zeros_in_blocks_of_flats_raise_the_high_count_and_can_be_declared_unknown():
    town = grid_town(units=[0] * 441, use=["apartments"] * 441, floors=[15] * 441)
    doubtful, declared = (count(town, households="units", unknown=unknown) for unknown in ([], [0]))
    assert counts_and_status(doubtful.total) == [0, 0, "at_least"]
    assert levels(doubtful) == {"households.doubtful_zero": "critical"}
    assert doubtful.total["households_high"] == declared.total["households_high"] > 100
    assert declared.total["households_status"] == "unknown"


def test_one_empty_house_raises_a_note_and_an_empty_factory_does_not():
    units = np.where(np.arange(441) == 220, 0, 2)
    house = count(grid_town(units=units, **HOUSES), households="units")
    assert (house.total["households_status"], levels(house)) == (
        "counted",
        {"households.doubtful_zero": "note"},
    )
    assert count(grid_town(units=[0] * 441, use=["factory"] * 441), households="units").notices == []


@pytest.mark.parametrize("residents", [[0] * 441, [None] * 441, np.where(EAST > 200, 5, 0)])
def test_residents_that_were_never_filled_in_come_from_the_households(residents):
    result = study(grid_town(residents=residents), households=GENERAL).run()
    assert result.total["residents"] == 26 * 2.5
    assert warned(result, "esidents")


def test_casualties_use_the_best_count():
    known, blank = (
        study(
            grid_town(units=[units] * 441, **HOUSES), scenarios=[FIREBALL], households=GENERAL, damage={}
        ).run()
        for units in (1, None)
    )
    assert blank.tables["harm"]["deaths_outdoors"][0] == known.tables["harm"]["deaths_outdoors"][0] > 0
    assert blank.tables["harm"]["households_status"][0] == "unknown"


@pytest.mark.parametrize(
    ("uses", "expected"),
    [
        (["house"] * 441, [0, "counted"]),
        ([""] * 441, [None, "unknown"]),
        (["Q7"] * 441, [None, "unknown"]),
        (np.where(EAST > 200, "house", ""), [None, "unknown"]),
        (np.where(EAST == 0, "school", ""), [5, "at_least"]),
    ],
)
def test_sensitive_places_are_unknown_where_uses_are_unknown(uses, expected):
    total = count(grid_town(use=uses)).total
    assert [total["sensitive_places"], total["sensitive_places_status"]] == expected


def test_a_profile_whose_codes_name_no_place_cannot_count_them(tmp_path):
    profile = (
        'profile = { name = "own", columns = { use = "kind" }, codes = "own" }\ncodes.own.use.other = ["C*"]'
    )
    (tmp_path / "own.toml").write_text(profile)
    assert (
        count(grid_town(kind=["C1"] * 441), profile=str(tmp_path / "own.toml")).total["sensitive_places"]
        is None
    )


def test_a_prepared_file_keeps_the_best_count_and_its_status(tmp_path):
    town = grid_town(households=np.select([EAST > 0, EAST == 0], [np.nan, 0], 2), **HOUSES)
    impactzone.prepare(town, tmp_path / "ready.parquet")
    assert count(tmp_path / "ready.parquet").total == count(town).total


def test_a_file_prepared_in_format_1_gets_a_best_count():
    from tests.release.test_release import RELEASES

    total = impactzone.load_study(RELEASES[0] / "prepared.toml").run().total
    assert total["households"] < total["households_best"] <= total["households_high"]
    assert total["households_status"] == "at_least"


def test_the_terminal_does_not_show_an_unknown_count_as_zero(command, tmp_path):
    place([square(0, 0), square(300, 0)], households=[None, 3], use=["garage", "house"]).to_file(
        tmp_path / "b.gpkg"
    )
    output = command(
        "count",
        "--lat",
        36.815,
        "--lon",
        127.113,
        "--radius",
        "50m",
        "--radius",
        "400m",
        "--buildings",
        "b.gpkg",
    ).out
    inner, outer = (
        next(line for line in output.splitlines() if f"{reach}.0 m" in line) for reach in (50, 400)
    )
    assert "unknown" in inner
    assert "at least 3 [1]" in outer
    assert output.startswith("CRITICAL [1]")
