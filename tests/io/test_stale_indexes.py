"""Counts come from a file's rows, even if its index, its declared bounds or its sidecar files are outdated."""

import json
import shutil
import sqlite3
import struct
from contextlib import closing

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pyogrio
import pytest
import rasterio
import shapely
from rasterio.transform import from_origin

from impactzone import InputError
from impactzone.io.formats import geoparquet
from impactzone.io.row_index import RowIndex
from tests.common import LAT, LON, count, grid_town, study

TOWN = grid_town().to_crs(5179)
ELSEWHERE = TOWN.set_geometry(TOWN.translate(9000, 0))


def assert_complete(path):
    """Check that the 13 houses within 100 m have 26 households, and that the zone is inside the data."""
    result = count(path, households="units")
    assert (result.total["households"], result.summary["share_outside_data"][0]) == (26, 0)


def rewrite(path, change):
    table = pq.read_table(path)
    pq.write_table(change(table).replace_schema_metadata(table.schema.metadata), path, row_group_size=100)


@pytest.mark.parametrize("boxes", [False, True])
def test_parquet_with_the_declared_bounds_of_another_file(tmp_path, boxes):
    pd.concat([ELSEWHERE, TOWN]).to_parquet(tmp_path / "b.parquet", write_covering_bbox=boxes)
    table = pq.read_table(tmp_path / "b.parquet")
    geo = json.loads(table.schema.metadata[b"geo"])
    geo["columns"]["geometry"]["bbox"] = ELSEWHERE.total_bounds.tolist()
    pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), tmp_path / "b.parquet")
    assert_complete(tmp_path / "b.parquet")


@pytest.mark.parametrize("max_scanned", [10, 10**6])
def test_parquet_whose_shapes_were_moved_after_its_boxes_were_written(tmp_path, monkeypatch, max_scanned):
    monkeypatch.setattr(geoparquet, "MAX_ROWS_SCANNED", max_scanned)
    ELSEWHERE.to_parquet(tmp_path / "b.parquet", write_covering_bbox=True)
    moved = [shapely.to_wkb(TOWN.geometry.to_numpy())]
    rewrite(tmp_path / "b.parquet", lambda table: table.set_column(1, "geometry", moved))
    assert_complete(tmp_path / "b.parquet")


def test_a_large_parquet_file_with_valid_boxes_is_not_scanned(tmp_path, monkeypatch):
    monkeypatch.setattr(geoparquet, "MAX_ROWS_SCANNED", 10)
    monkeypatch.delattr(geoparquet.ParquetLayer, "_scan")
    TOWN.to_parquet(tmp_path / "b.parquet", write_covering_bbox=True, row_group_size=40)
    assert_complete(tmp_path / "b.parquet")


@pytest.mark.parametrize(
    "damage",
    [
        "DELETE FROM rtree_b_geom WHERE id > 200",
        "UPDATE rtree_b_geom SET minx = minx + 9000, maxx = maxx + 9000",
        "UPDATE gpkg_contents SET min_x = min_x + 9000, max_x = max_x + 9000",
        "UPDATE gpkg_ogr_contents SET feature_count = 100",
        "UPDATE gpkg_ogr_contents SET feature_count = 0",
    ],
)
def test_a_geopackage_that_was_edited_without_its_index(tmp_path, damage):
    TOWN.to_file(tmp_path / "b.gpkg")
    with closing(sqlite3.connect(tmp_path / "b.gpkg")) as database, database:
        database.execute(damage)
    assert_complete(tmp_path / "b.gpkg")


def test_a_geopackage_of_curved_shapes(tmp_path):
    x, y = TOWN.geometry[220].centroid.coords[0]
    circle = struct.pack("<BIIBII6d", 1, 10, 1, 1, 8, 3, x - 5, y, x + 5, y, x - 5, y)  # a CurvePolygon
    shapes = np.array([circle], dtype=object)
    pyogrio.raw.write(
        tmp_path / "b.gpkg", shapes, [np.array([7])], ["units"], crs="EPSG:5179", geometry_type="Unknown"
    )
    assert count(tmp_path / "b.gpkg", households="units").total["households"] == 7


def test_a_shapefile_with_the_index_and_bounds_of_an_older_version(tmp_path):
    ELSEWHERE.to_file(tmp_path / "old.shp", SPATIAL_INDEX="YES")
    TOWN.to_file(tmp_path / "b.shp")
    shutil.copy(tmp_path / "old.qix", tmp_path / "b.qix")
    with (tmp_path / "b.shp").open("rb+") as shapes:
        shapes.seek(36)
        shapes.write((tmp_path / "old.shp").read_bytes()[36:68])
    assert_complete(tmp_path / "b.shp")


@pytest.mark.parametrize(
    ("older", "parts", "message"),
    [
        (TOWN[:200], ["dbf"], "b.dbf has 200 rows, but b.shx lists 441"),
        (TOWN[:200], ["shx"], "b.dbf has 441 rows, but b.shx lists 200"),
        (TOWN[:200], ["shx", "dbf"], "b.shx does not list"),
        (TOWN.set_geometry(TOWN.buffer(1)), ["shx"], "b.shx does not list"),
    ],
)
def test_parts_of_a_shapefile_from_two_versions_are_refused(tmp_path, older, parts, message):
    older.to_file(tmp_path / "old.shp")
    TOWN.to_file(tmp_path / "b.shp")
    for part in parts:
        shutil.copy(tmp_path / f"old.{part}", tmp_path / f"b.{part}")
    with pytest.raises(InputError, match=message):
        count(tmp_path / "b.shp")


@pytest.mark.parametrize(
    ("name", "text", "agrees"),
    [
        ("p.tfw", f"0.001\n0\n0\n-0.001\n{LON - 0.0095}\n{LAT + 0.0095}\n", True),
        ("p.tfw", f"0.001\n0\n0\n-0.001\n{LON}\n{LAT}\n", False),
        ("p.tif.aux.xml", "<PAMDataset><SRS>OGC:CRS84</SRS></PAMDataset>", True),
        ("p.tif.aux.xml", "<PAMDataset><SRS>EPSG:4301</SRS></PAMDataset>", False),
        (
            "p.tif.aux.xml",
            f"<PAMDataset><GeoTransform>{LON},0.001,0,{LAT},0,-0.001</GeoTransform></PAMDataset>",
            False,
        ),
    ],
)
def test_a_rasters_sidecar_must_agree_with_it(tmp_path, name, text, agrees):
    layout = {"width": 20, "height": 20, "count": 1, "dtype": "float32", "crs": "EPSG:4326"}
    with rasterio.open(
        tmp_path / "p.tif", "w", transform=from_origin(LON - 0.01, LAT + 0.01, 0.001, 0.001), **layout
    ) as raster:
        raster.write(np.full((1, 20, 20), 10, dtype="float32"))
    (tmp_path / name).write_text(text)
    with_raster = study({"path": TOWN}, households={"areas": tmp_path / "p.tif"})
    if agrees:
        assert with_raster.run().total["residents"] > 0
    else:
        with pytest.raises(InputError, match="another position or CRS"):
            with_raster.run()


@pytest.mark.parametrize("seed", range(5))
def test_rows_roughly_near_include_all_that_are_near_and_few_others(seed):
    rng = np.random.default_rng(seed)
    corners, windows = rng.uniform(0, 1000, (3000, 2)), rng.uniform(100, 900, (80, 2))
    index = RowIndex([(np.arange(3000), np.hstack([corners, corners + rng.uniform(0, 30, (3000, 2))]))])
    windows = np.hstack([windows, windows + 25])
    exact, rough = set(index.rows_near(windows)), set(index.rows_roughly_near(windows))
    assert exact <= rough
    assert len(rough) < 1.2 * len(exact)
