"""Removes data from a complete town. A count that falls by more than a third must be flagged."""

import numpy as np
import pandas as pd
import pytest
import shapely
from geopandas import GeoDataFrame, GeoSeries
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import impactzone

CRS, CENTRE = 5179, np.array([1_000_000.0, 1_850_000.0])
# docs/counting.md states this limit: a gap of fewer buildings cannot be distinguished from a yard or a square.
MIN_BUILDINGS_LOST = 8
RADII = {"name": "R", "model": "radius", "thresholds": ["90 m", "180 m", "320 m"]}
PLUME = {
    "name": "P",
    "model": "plume",
    "substance": "CO",
    "rate": "2 kg/s",
    "stability": "B",
    "thresholds": "AEGL-2",
}


def layer(shapes, **columns):
    return GeoDataFrame(columns, geometry=GeoSeries(shapes, crs=CRS).translate(*CENTRE))


def town(rng):
    """Return the centres of buildings on an uneven grid. Each has three households."""
    step = rng.choice([35, 50, 70])
    centres = np.stack(np.meshgrid(*[np.arange(-900, 901, step)] * 2), axis=-1).reshape(-1, 2)
    return centres + rng.uniform(-step / 5, step / 5, centres.shape)


def region(rng, points):
    """Return a mask of the points in a random sector, tile or half of the town."""
    x, y = (points - rng.uniform(-150, 150, 2)).T
    bearing = (np.degrees(np.arctan2(x, y)) - rng.uniform(0, 360)) % 360
    return [
        bearing < rng.uniform(60, 150),
        np.maximum(abs(x), abs(y)) < rng.uniform(100, 300),
        bearing < 180,
    ][rng.integers(3)]


def data(kind, centres, removed):
    """Return a study's tables, with the `removed` buildings missing in the way that `kind` names."""
    shapes, keys = shapely.box(*(centres - 6).T, *(centres + 6).T), np.arange(len(centres)) + 1
    buildings = layer(shapes, use=["apartments"] * len(keys), floors=2, pnu=keys)
    if kind == "footprints":
        return {"buildings": buildings.assign(households=3)[~removed]}
    if kind in ("blanks", "zeros"):
        return {
            "buildings": buildings.assign(households=np.where(removed, np.nan if kind == "blanks" else 0, 3))
        }
    if kind == "table":
        return {
            "buildings": buildings,
            "households": {"table": pd.DataFrame({"pnu": keys, "households": 3})[~removed]},
        }
    if kind == "meters":
        return {
            "buildings": buildings,
            "households": {"points": layer(shapely.points(centres), households=[3] * len(keys))[~removed]},
        }
    cells = (
        pd.DataFrame(centres // 100 * 100)
        .assign(removed=removed)
        .groupby([0, 1])["removed"]
        .agg(["size", "any"])
    )
    x, y = np.array(cells.index.tolist()).T
    grid = layer(shapely.box(x, y, x + 100, y + 100), households=3 * cells["size"].to_numpy())[
        ~cells["any"].to_numpy()
    ]
    return {"buildings": buildings if kind == "grid" else None, "households": {"areas": grid}}


def sources(rng, shape):
    positions = rng.uniform(-200, 200, (4, 2))
    shapes = {
        "point": shapely.points(positions),
        "line": shapely.linestrings(
            np.stack([positions, positions + rng.uniform(-200, 200, (4, 2))], axis=1)
        ),
        "polygon": shapely.box(*positions.T, *(positions + 60).T),
    }
    return layer(shapes[shape], name=list("ABCD"))


def assert_losses_are_flagged(complete, damaged, notices):
    """Check that every count that fell is flagged, and return how many fell."""
    flagged = {name for notice in notices for name in notice["sources"]}
    before, after = complete["households"], damaged["households"].astype(float).fillna(0)
    fell = damaged[(after < before * 2 / 3) & (before - after >= 3 * MIN_BUILDINGS_LOST)]
    # A zone that cuts the cells of a grid can be `estimated`, which says nothing about missing data.
    assert (fell["households_status"].isin(["at_least", "unknown"]) | fell["source"].isin(flagged)).all()
    assert complete["households_status"].isin(["counted", "estimated"]).all()
    return len(fell)


def complete_and_damaged(seed, kind):
    rng = np.random.default_rng(seed)
    centres = town(rng)
    removed = region(rng, centres)
    return rng, data(kind, centres, np.zeros_like(removed)), data(kind, centres, removed)


KINDS = ["footprints", "blanks", "zeros", "table", "meters", "grid", "grid alone"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", ["point", "line", "polygon"])
@settings(max_examples=2)
@given(seed=st.integers(0, 10**6))
def test_missing_data_is_flagged_for_zones_wind_directions_and_breaks(kind, shape, seed):
    rng, *tables = complete_and_damaged(seed, kind)
    scenarios = [RADII, {**PLUME, "wind_from": int(rng.integers(360)), "source": "A"}]
    listed = {"path": sources(rng, shape)}
    complete, damaged = (
        impactzone.Study(sources=listed, scenarios=scenarios, **inputs).run() for inputs in tables
    )
    assert all(notice["level"] != "critical" for notice in complete.notices)
    assert_losses_are_flagged(complete.summary, damaged.summary, damaged.notices)
    for name in {"directions", "breaks"} & set(damaged.tables):
        rows = complete.tables[name]
        rows = rows[rows["source"].isin(damaged.tables[name]["source"])].reset_index(drop=True)
        assert_losses_are_flagged(rows, damaged.tables[name], damaged.notices)


@pytest.mark.parametrize("kind", KINDS[:3])
@settings(max_examples=5, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(seed=st.integers(0, 10**6))
def test_missing_data_is_flagged_in_a_batch(as_batch, kind, seed):
    rng, *tables = complete_and_damaged(seed, kind)
    listed = {"path": sources(rng, "point")}
    complete, damaged = (
        as_batch(impactzone.Study(sources=listed, scenario=RADII, **inputs)) for inputs in tables
    )
    assert_losses_are_flagged(complete.summary, damaged.summary, damaged.notices)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=2)
@given(seed=st.integers(0, 10**6))
def test_missing_data_is_flagged_for_candidate_sites(kind, seed):
    rng, *tables = complete_and_damaged(seed, kind)
    siting = {"candidates": {"path": sources(rng, "point")}}
    complete, damaged = (impactzone.Study(scenario=RADII, siting=siting, **case).site() for case in tables)
    rows = (
        case.candidates.rename(columns={"name": "source"}).set_index("source", drop=False).sort_index()
        for case in (complete, damaged)
    )
    assert_losses_are_flagged(*rows, damaged.notices)


@pytest.mark.parametrize("kind", KINDS)
def test_the_removals_really_lower_the_counts(kind):
    centres = town(np.random.default_rng(0))
    listed = {"path": sources(np.random.default_rng(0), "point")}
    complete, damaged = (
        impactzone.Study(sources=listed, scenario=RADII, **data(kind, centres, centres[:, 0] > edge)).run()
        for edge in (1e4, 0)
    )
    assert assert_losses_are_flagged(complete.summary, damaged.summary, damaged.notices) >= 3
