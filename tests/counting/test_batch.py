import csv
import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import shapely
from geographiclib.geodesic import Geodesic
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from impactzone import InputError
from impactzone.counting.batch import tasks
from impactzone.io.wkb import Outlines
from impactzone.outputs.tables.rounding import round_counts
from impactzone.progress import listener
from tests.common import (
    HOSTILE,
    LAT,
    grid_town,
    place,
    position,
    random_town,
    source_at,
    square,
    study,
    warned,
)

RADII = [{"name": "R", "model": "radius", "thresholds": ["150 m", "40 m", "90 m"]}]
MIXED = [
    *RADII,
    {"name": "Own", "model": "radius", "thresholds": {"column": "radius", "unit": "m"}},
    {
        "name": "Tank",
        "model": "bleve",
        "substance": "propane",
        "mass": {"column": "kg", "unit": "kg"},
        "volume": "9 m3",
        "gauge_pressure": "15 bar",
        "thresholds": ["7 kPa", "20 kW/m2", "5 kW/m2", "900 kW/m2"],
    },
]
UNUSUAL_SHAPES = [
    shapely.Polygon([(0, 0), (30, 30), (30, 0), (0, 30)]),  # a bow tie
    square(100, -100, 420),
    square(-200, 200, 300) - square(-200, 200, 280),
    shapely.Point(40, 40),
    shapely.LineString([(-90, 10), (-20, -70)]),
]


def town(seed, **location):
    """Return a town with every kind of shape, blank counts, schools, and duplicates far apart in the file."""
    shapes, units = random_town(seed, 400)
    rng = np.random.default_rng(seed)
    shapes, units = [*shapes, *UNUSUAL_SHAPES, *shapes[:30]], [*units, 1, 2, 3, 4, 5, *rng.integers(0, 9, 30)]
    columns = {
        "use": rng.choice(["house", "school", "apartments"], len(units)),
        "floors": rng.integers(0, 9, len(units)),
    }
    return place(shapes, units=[None if unit == 8 else unit for unit in units], **columns, **location)


def source_table(seed, count=12, lat=LAT):
    rng = np.random.default_rng(seed)
    lon, lat = np.array(
        [position(*point, lat) for point in [*rng.uniform(-450, 450, (count, 2)), (9000, 0)]]
    ).T
    return {
        "path": pd.DataFrame(
            {
                "lat": lat,
                "lon": lon,
                "radius": rng.choice([40, 60, 77, 200], count + 1),
                "kg": rng.integers(100, 2000, count + 1),
            }
        )
    }


def summary_tables(result):
    found = result.to_dict()
    tables = [
        found["zones"],
        [found["total"]],
        found["sources"],
        found["scenarios"],
        *(one["thresholds"] for one in found["scenarios"]),
    ]
    return [pd.DataFrame(rows).drop(columns=["warnings", "thresholds"], errors="ignore") for rows in tables]


def assert_same(result, expected):
    for table, other in zip(summary_tables(result), summary_tables(expected), strict=True):
        pd.testing.assert_frame_equal(table, other, check_dtype=False, atol=2e-3, rtol=0)
    assert result.to_dict()["households_method"] == expected.to_dict()["households_method"]


@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.integers(0, 999),
    st.sampled_from([4326, 5179, 5174, 3857, 6933]),
    st.sampled_from(["footprint", "centroid"]),
    st.booleans(),
)
def test_a_batch_agrees_with_counting_in_memory(as_batch, seed, crs, rule, estimate):
    batch_study = study(
        town(seed).to_crs(crs),
        sources=source_table(seed),
        scenarios=MIXED,
        rule=rule,
        households={"estimate": estimate},
    )
    batch, expected = as_batch(batch_study), batch_study.run()
    assert_same(batch, expected)
    from_batch, from_memory = (
        one.buildings.sort_values("id", ignore_index=True).drop(columns="geometry")
        for one in (batch, expected)
    )
    pd.testing.assert_frame_equal(from_batch, from_memory, check_dtype=False, atol=1e-6)
    differing = ("batch.streamed", "data.cleaned")
    from_batch, from_memory = (
        [one for one in run.notices if one["code"] not in differing] for run in (batch, expected)
    )
    assert from_batch == from_memory


@pytest.mark.parametrize(
    ("lat", "crs", "radius"),
    [(LAT, 5179, 680), (LAT, 4326, 20_000), (-70, 4326, 3000), (64, 3857, 9000), (50, 3035, 5000)],
)
def test_a_batch_agrees_with_geodesic_distances_to_five_centimetres(as_batch, lat, crs, radius):
    shapes = [
        shapely.affinity.rotate(square(0, radius + 5 + offset), 7 * index, origin=(0, 0))
        for index, offset in enumerate([-0.05, 0.05] * 50)
    ]
    buildings = (
        place(shapes, lat=lat, lon=20, units=[1] * 100) if crs != 5179 else place(shapes, units=[1] * 100)
    )
    source = {"lat": lat, "lon": 20 if crs != 5179 else 127.113}
    nearest = [
        min(
            Geodesic.WGS84.Inverse(lat, source["lon"], y, x)["s12"]
            for x, y in shapely.get_coordinates(shape.segmentize(2e-5))
        )
        for shape in buildings.geometry
    ]
    result = as_batch(
        study(
            buildings.to_crs(crs),
            sources=[source],
            scenarios=[{"model": "radius", "thresholds": f"{radius} m"}],
        )
    )
    assert (
        sorted(result.buildings["id"].astype(int) - 1)
        == list(np.flatnonzero(np.array(nearest) <= radius))
        == list(range(0, 100, 2))
    )


@pytest.mark.parametrize(
    "name", ["town.parquet", "boxes.parquet", "arrow.parquet", "town.gpkg", "town.fgb", "town.shp"]
)
def test_every_format_streams(as_batch, tmp_path, name):
    shapes, units = random_town(1, 400)
    unplaced = 0
    if name != "town.fgb":  # An indexed FlatGeobuf file cannot store a row without a geometry.
        shapes, units, unplaced = [*shapes, None], [*units, 9], 1
    buildings = place(shapes, units=units).to_crs(5179)
    if name.endswith("parquet"):
        encoding = "geoarrow" if "arrow" in name else "WKB"
        buildings.to_parquet(
            tmp_path / name,
            write_covering_bbox="boxes" in name,
            geometry_encoding=encoding,
            row_group_size=150,
        )
    else:
        buildings.to_file(tmp_path / name)
    batch_study = study(tmp_path / name, sources=source_table(1), scenarios=RADII)
    assert_same(batch := as_batch(batch_study), batch_study.run())
    assert batch.to_dict()["data"]["unplaced"] == unplaced


def test_bounds_from_wkb_agree_with_shapely_for_valid_and_invalid_bytes():
    shapes = np.array(
        [
            *random_town(0, 50)[0],
            *UNUSUAL_SHAPES,
            shapely.Polygon(),
            shapely.MultiPolygon([square(3 * n, 0, 1) for n in range(99)]),
        ]
    )
    blobs = [
        *shapely.to_wkb(shapes),
        *shapely.to_wkb(shapes, byte_order=0),
        *shapely.to_wkb(shapely.force_3d(shapes)),
    ]
    rng, valid = np.random.default_rng(0), shapes[0].wkb
    blobs += [
        None,
        b"",
        *(valid[:cut] for cut in range(1, 40)),
        *(valid[:5] + rng.bytes(60) for _ in range(50)),
        valid,
    ]
    expected = shapely.bounds(shapely.from_wkb(blobs, on_invalid="fix"))
    np.testing.assert_array_equal(Outlines(pa.array([b"skipped", *blobs])[1:]).bounds.T, expected)


def test_a_batch_reports_the_same_gaps_in_the_data(as_batch):
    buildings = grid_town(20)
    buildings = buildings[~buildings.intersects(place([square(500, 500, 800)]).geometry[0])]
    points = {
        "full": (-500, -500),
        "edge": (-950, 0),
        "shore": (80, 500),
        "hole": (500, 500),
        "far": (9000, 0),
    }
    table = pd.DataFrame([source_at(name, *point) for name, point in points.items()])
    batch_study = study(
        buildings, sources={"path": table}, scenarios=[{"model": "radius", "thresholds": "200 m"}]
    )
    batch, expected = (result.to_dict()["sources"] for result in (as_batch(batch_study), batch_study.run()))
    assert (
        [one["coverage"] for one in batch]
        == [one["coverage"] for one in expected]
        == ["full", "partial", "partial", "partial", "none"]
    )
    assert batch[4]["households"] is None


def test_declared_coverage(as_batch):
    keys = {
        "path": grid_town(),
        "households": "units",
        "coverage": [*position(-300, -300), *position(300, 300)],
    }
    batch_study = study(keys, sources=source_table(3), scenarios=RADII)
    assert_same(as_batch(batch_study), batch_study.run())


def test_a_study_that_cannot_be_a_batch_is_counted_in_memory():
    lon = 179.9995
    table = pd.DataFrame({"lat": [LAT] * 501, "lon": [lon] * 501})
    result = study(
        place([square(x, 0) for x in (-80, 80, 300)], lon=lon, units=[1, 10, 100]), sources={"path": table}
    ).run()
    assert result.total["households"] == 11
    assert warned(result, "counted in memory")


def test_a_batch_writes_a_ranking_an_overview_and_every_building(as_batch, tmp_path, open_page):
    sources = source_table(2)
    sources["path"]["name"] = [*HOSTILE, *"abcdefgh"]
    result = as_batch(study(town(2), sources=sources, scenarios=RADII))
    assert {path.name for path in result.save(tmp_path)} >= {
        "sources.csv",
        "map.html",
        "report.html",
        "buildings.csv",
    }
    rows = list(csv.DictReader((tmp_path / "buildings.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert (len(rows), sum(float(row["households"] or 0) for row in rows)) == (
        result.total["buildings"],
        result.total["households"],
    )
    assert [bool(row["warnings"]) for row in rows].count(True) == 1
    ranked = pd.read_csv(tmp_path / "sources.csv")["households_best"]
    assert ranked.dropna().is_monotonic_decreasing
    page = open_page(tmp_path / "map.html")
    assert page.inner_text("#iz-households") == f"{round_counts(result.total)['households_best']:,.0f}"
    assert (
        page.evaluate("impactzone.page.buildings.households.reduce((a, b) => a + b)")
        == 1000 * result.total["households"]
    )
    assert "overview of a batch" in page.inner_text("#iz-warnings")
    assert {"doors.csv", "results.xlsx", "map.png"} <= {
        path.name for path in result.save(tmp_path, write=["all"])
    }


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_failure_midway_leaves_earlier_results_unchanged(as_batch, tmp_path, monkeypatch, failure):
    as_batch(study(town(1), sources=source_table(1))).save(tmp_path, write=["summary", "buildings"])
    before, list_buildings, calls = (
        {path.name: path.read_bytes() for path in tmp_path.iterdir()},
        tasks.list_buildings,
        [],
    )

    def failing(job, chunk):
        calls.append(chunk)
        if len(calls) > 2:
            raise failure
        return list_buildings(job, chunk)

    monkeypatch.setattr(tasks, "list_buildings", failing)
    with pytest.raises((KeyboardInterrupt, OSError)):
        as_batch(study(town(2), sources=source_table(2))).save(tmp_path, write=["summary", "buildings"])
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.fixture
def cluster():
    """Start a scheduler and two workers. Each worker is a separate process, and is not restarted if it dies."""
    from distributed import Client, LocalCluster

    with (
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as local,
        Client(local) as client,
    ):
        arguments = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            local.scheduler_address,
            "--no-nanny",
            "--no-dashboard",
        ]
        workers = [
            subprocess.Popen(
                [*arguments, "--nthreads", "1", "--host", "127.0.0.1"], stderr=subprocess.DEVNULL
            )
            for _ in range(2)
        ]
        client.wait_for_workers(2, timeout=120)
        yield local.scheduler_address, workers
        for worker in workers:
            worker.kill()
            worker.wait()


def test_a_cluster_gives_the_same_results_even_if_a_worker_is_killed(as_batch, cluster):
    address, workers = cluster
    batch_study = study(
        pd.concat([town(seed) for seed in range(5)]), sources=source_table(0), scenarios=MIXED
    )
    expected = as_batch(batch_study)
    assert json.dumps(as_batch(batch_study, scheduler=address).to_dict()) == json.dumps(expected.to_dict())

    def kill_midway(_, done, total):
        if done > total / 2 and workers[0].poll() is None:
            os.kill(workers[0].pid, signal.SIGKILL)
            time.sleep(0.1)

    token = listener.set(kill_midway)
    result = as_batch(batch_study, scheduler=address)
    listener.reset(token)
    assert workers[0].poll() == -signal.SIGKILL
    assert json.dumps(result.to_dict()) == json.dumps(expected.to_dict())
    assert result.buildings.equals(expected.buildings)


def test_a_worker_without_the_package_is_reported(as_batch, cluster):
    from distributed import Client

    with Client(cluster[0], set_as_default=False) as client:
        client.run(exec, "import sys; sys.modules['impactzone'] = None")
    with pytest.raises(InputError, match="a worker lacks impactzone"):
        as_batch(study(town(0), sources=source_table(0)), scheduler=cluster[0])


def test_a_scheduler_is_refused_for_a_study_that_cannot_be_split():
    with pytest.raises(InputError, match="cannot be run as a batch"):
        study(damage={}, scenarios=[{"model": "fireball", "substance": "LPG", "mass": "1 t"}]).run(
            scheduler="tcp://127.0.0.1:1"
        )


def test_warnings_from_different_chunks_are_all_kept(as_batch):
    buildings = grid_town(units=["many", *["2"] * 439, "1.200"])
    result = as_batch(study(buildings, scenarios=[{"model": "radius", "thresholds": "900 m"}]))
    assert warned(result, "many")
    assert warned(result, "1.200")


def test_an_ambiguous_number_is_interpreted_from_the_whole_column_in_every_chunk(as_batch):
    buildings = grid_town(units=["2.5", *["2"] * 439, "1.200"])
    batch_study = study(buildings, scenarios=[{"model": "radius", "thresholds": "900 m"}])
    assert (
        as_batch(batch_study).total["households"] == batch_study.run().total["households"] == 2.5 + 878 + 1.2
    )


def test_one_more_source_changes_no_count_notice_or_file(tmp_path):
    points = pd.DataFrame([source_at(f"S{n}", 9 * n - 450, 7 * (n % 40)) for n in range(101)])
    plume = {"model": "plume", "substance": "CO", "rate": "1 kg/s", "thresholds": "AEGL-2", "source": "S0"}
    scenarios = [{**RADII[0], "actions": ["notify", "evacuate", "shelter"]}, plume]
    fewer, more = (
        study(town(4), sources={"path": points[:count]}, scenarios=scenarios).run() for count in (100, 101)
    )
    assert fewer.to_dict()["sources"] == more.to_dict()["sources"][:100]
    assert [one["code"] for one in fewer.notices] == [one["code"] for one in more.notices]
    names = [[path.name for path in run.save(tmp_path / str(n))] for n, run in enumerate((fewer, more))]
    assert names[0] == names[1]
    assert {"doors.csv", "wind.csv"} <= set(names[1])


def test_a_batch_writes_the_door_lists_or_warns_that_it_cannot(as_batch, tmp_path, monkeypatch):
    batch_study = study(
        sources=source_table(1), scenarios=[{"model": "radius", "thresholds": "90 m", "actions": "evacuate"}]
    )
    assert tmp_path / "doors.csv" in as_batch(batch_study).save(tmp_path)
    monkeypatch.setattr("impactzone.counting.batch.counts.MOST_HITS_IN_MEMORY", 10)
    result = as_batch(batch_study)
    assert tmp_path / "doors.csv" not in result.save(tmp_path, write=["all"])
    assert warned(result, "door lists", "too large")
    assert warned(result, "not written", "xlsx")


def test_a_batch_does_not_list_the_buildings_of_a_file_that_has_changed(as_batch, tmp_path):
    grid_town().to_parquet(tmp_path / "town.parquet")
    result = as_batch(study(tmp_path / "town.parquet"))
    grid_town(3).to_parquet(tmp_path / "town.parquet")
    with pytest.raises(InputError, match=r"town\.parquet has changed"):
        result.save(tmp_path / "out")
