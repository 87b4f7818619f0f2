"""`impactzone fetch`: buildings and roads from OpenStreetMap, into a local file."""

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame
from shapely import Point

from impactzone import __version__, crs
from impactzone.config.files import PositionSpec
from impactzone.config.settings import QuantityField, given
from impactzone.errors import InputError, located
from impactzone.io.atomic import write_together
from impactzone.io.formats import overpass
from impactzone.io.formats.ogr import PLACES_KEY
from impactzone.io.formats.osm import SIGNS_LAYER
from impactzone.io.formats.osm_tags import (
    LAND_USE_TAGS,
    buildings_among,
    is_place,
    is_sign_of_homes,
    land_use,
)
from impactzone.io.layer import SHAPE
from impactzone.outputs.gis.geopackage import write_layers
from impactzone.units import LENGTH

MAX_RADIUS_M = 10_000.0
_TAGS = (
    "building:use",
    "healthcare",
    "shop",
    "office",
    "tourism",
    "man_made",
    "location",
    "building",
    "amenity",
    "name",
    "building:levels",
    "building:flats",
    "building:material",
    "height",
    "addr:street",
    "addr:housenumber",
)


def fetch(
    out: str | os.PathLike[str],
    *,
    lat: float | None = None,
    lon: float | None = None,
    source: "Point | None" = None,
    radius: str = "1.5 km",
    endpoint: str | None = None,
) -> Path:
    """Download the buildings, sensitive places and streets of a square from OpenStreetMap. This uses the network.

    Parameters
    ----------
    out : path
        A new GeoPackage. It gets the layers `buildings`, `places`, `streets` and `signs_of_homes`, which has
        residential land and address nodes.
    lat, lon : float
        Centre of the square in degrees, WGS 84.
    source : Point or GeoDataFrame of one point, optional
        The centre, in place of `lat` and `lon`.
    radius : str, default '1.5 km'
        Half the side of the square.
    endpoint : str, optional
        Address of an Overpass server. If omitted, it is IMPACTZONE_OVERPASS_URL, or else the public server.

    Returns
    -------
    Path
        The file that was written.
    """
    centre = PositionSpec.read(given(lat=lat, lon=lon, geometry=source))
    lat, lon = centre.lat, centre.lon
    target = Path(out)
    if target.suffix.lower() != ".gpkg" or target.exists():
        raise InputError(
            f"{target} {'exists already' if target.exists() else 'is not a GeoPackage'}. Name a new .gpkg file."
        )
    with located("radius"):
        reach = QuantityField(LENGTH, most=MAX_RADIUS_M).read(radius)
    lons, lats = crs.from_local(reach * np.array([-1, 0, 1, 0]), reach * np.array([0, -1, 0, 1]), (lon, lat))
    if np.abs(lons).max() > 180 or abs(lat) > 89:
        raise InputError(
            "the square crosses the antimeridian or a pole, which Overpass cannot take. Use an extract."
        )
    endpoint = endpoint or os.environ.get("IMPACTZONE_OVERPASS_URL") or overpass.ENDPOINT
    elements = overpass.send_query(
        endpoint, overpass.query_for((lons[0], lats[1], lons[2], lats[3])), f"impactzone/{__version__}"
    )
    layers = _layers(elements)
    if layers["buildings"].empty:
        raise InputError(
            f"OpenStreetMap has no building within {radius} of lat {lat}, lon {lon}. It may be unmapped, not empty."
        )

    filled = {name: layer for name, layer in layers.items() if len(layer)}
    credit = {"LICENSE": "© OpenStreetMap contributors, ODbL", PLACES_KEY: "places"}
    return write_together(target.parent, {target.name: lambda path: write_layers(filled, path, credit)})[0]


def _layers(elements: list[dict[str, Any]]) -> dict[str, GeoDataFrame]:
    tagged, streets = [], []
    for element in elements:
        tags = element.get("tags", {})
        kind = tags.get("highway") or tags.get("waterway")
        if not kind and tags.get("natural") == "water":
            kind = "water"
        if kind and tags.get("building", "no") == "no" and element.get("type") != "node":
            row = {"kind": kind if "highway" in tags else "water", "name": tags.get("name")}
            streets.append({**row, SHAPE: overpass.shape_of(element, area=kind == "water")})
        else:
            row = {
                "osm_id": f"{element.get('type')}/{element.get('id')}",
                **{tag: tags.get(tag) for tag in _TAGS},
            }
            tagged.append({**row, SHAPE: overpass.shape_of(element, area=True)})
    rows = pd.DataFrame(tagged, columns=["osm_id", *_TAGS, SHAPE], dtype=object)
    buildings, areas = buildings_among(rows)[0], _land_areas(elements)
    signs = [part.loc[is_sign_of_homes(part), [SHAPE]] for part in (areas, rows)]
    layers = {
        "buildings": buildings.assign(landuse=land_use(buildings, areas)),
        "places": rows[is_place(rows)],
        "streets": pd.DataFrame(streets, columns=["kind", "name", SHAPE]),
        SIGNS_LAYER: pd.concat(signs, ignore_index=True),
    }
    return {
        name: GeoDataFrame(table.drop(columns=SHAPE), geometry=list(table[SHAPE]), crs=crs.WGS84)
        for name, table in layers.items()
    }


def _land_areas(elements: list[dict[str, Any]]) -> pd.DataFrame:
    """Return the elements that have a tag of land use. A site relation has no outline, and is left out."""
    rows = [
        {**tags, SHAPE: overpass.shape_of(element, area=True)}
        for element in elements
        if (tags := element.get("tags", {})).keys() & set(LAND_USE_TAGS) and tags.get("type") != "site"
    ]
    return pd.DataFrame(rows, columns=["building", *LAND_USE_TAGS, SHAPE], dtype=object)
