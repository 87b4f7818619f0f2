"""The `landuse` column of buildings from OpenStreetMap."""

import geopandas
import pytest
import shapely

import impactzone
from impactzone.io.open_layer import ReadOptions, open_layer
from impactzone.tools import fetch as fetching
from tests.common import LAT, LON, position, square
from tests.exposure.test_places import write_osm

AREAS = [
    (square(0, 0, 400), {"landuse": "residential"}),
    (square(100, 100, 80), {"amenity": "school"}),
    (square(-100, 100, 80), {"leisure": "park", "natural": "wood"}),
    (square(500, 0, 80), {"military": "barracks", "landuse": "grass"}),
]
# Each building is named after the land use that it should get.
BUILDINGS = [
    (square(0, 0), {"building": "yes", "amenity": "bank", "name": "residential"}),
    (square(198, 0), {"building": "yes", "name": "residential"}),
    (shapely.Point(0, -100), {"building": "house", "name": "residential"}),
    (square(100, 100), {"building": "yes", "name": "school"}),
    (square(-100, 100), {"building": "yes", "name": "park"}),
    (square(500, 0), {"building": "yes", "name": "military"}),
    (square(900, 0), {"building": "yes", "landuse": "retail"}),
]


def fetched(path, features, monkeypatch):
    """Run `fetch` on a mock reply with these features. Return the file and the query."""
    elements, queries = [], []
    for number, (shape, tags) in enumerate(features):
        nodes = [
            dict(zip(("lon", "lat"), position(*xy), strict=True)) for xy in shapely.get_coordinates(shape)
        ]
        geometry = {"type": "node", **nodes[0]} if len(nodes) == 1 else {"type": "way", "geometry": nodes}
        elements.append({"id": number, "tags": tags, **geometry})

    def send_query(endpoint, query, agent):
        queries.append(query)
        return elements

    monkeypatch.setattr(fetching.overpass, "send_query", send_query)
    return impactzone.fetch(path, lat=LAT, lon=LON), queries[0]


def check_land_use(layer):
    rows = layer.attributes(["name", "landuse"])
    assert len(rows) == len(BUILDINGS)
    assert rows["landuse"].tolist() == rows["name"].fillna("").tolist()


def test_a_building_takes_the_use_of_the_smallest_area_around_it(tmp_path):
    check_land_use(open_layer(write_osm(tmp_path / "town.osm", AREAS + BUILDINGS)))


def test_fetch_asks_for_land_use_and_keeps_the_column(tmp_path, monkeypatch):
    path, query = fetched(tmp_path / "b.gpkg", AREAS + BUILDINGS, monkeypatch)
    assert all(f"way[{key}]" in query for key in ("landuse", "amenity", "leisure", "military"))
    check_land_use(open_layer(path, ReadOptions(layer="buildings")))
    assert "streets" not in geopandas.list_layers(path)["name"].tolist()  # A wood is not drawn as water.


def test_the_land_use_of_las_palmas(real_data):
    rows = open_layer(real_data / "osm/las_palmas.osm.pbf").attributes(["landuse"])
    counts = rows["landuse"].value_counts()
    assert (counts["cemetery"], counts["military"]) == pytest.approx((271, 400), rel=0.05)
