"""Interprets OpenStreetMap's tags for buildings, addresses, land use and sensitive places. It does not need GDAL."""

import re

import numpy as np
import pandas as pd
import shapely

from impactzone.io.layer import SHAPE
from impactzone.io.tables.columns import by_value, numbers, pick, texts

# The tags of sensitive places, and their classes.
PLACE_TAGS = {
    "amenity": {
        **dict.fromkeys(("school", "kindergarten", "college", "university"), "school"),
        **dict.fromkeys(("hospital", "clinic"), "hospital"),
        **dict.fromkeys(("nursing_home", "retirement_home", "social_facility", "childcare"), "care"),
    },
    "healthcare": {"hospital": "hospital", "clinic": "hospital", "hospice": "care", "nursing_home": "care"},
    "building": {
        **dict.fromkeys(("school", "kindergarten", "college", "university"), "school"),
        **dict.fromkeys(("hospital", "clinic"), "hospital"),
        "nursing_home": "care",
    },
}
NOT_BUILDINGS = ("", "no", "entrance")
# The tags that give the use of an area. If an area has several, the first of these is used.
LAND_USE_TAGS = ("military", "landuse", "amenity", "leisure")
# The values of `highway` for streets that mainly serve homes.
RESIDENTIAL_STREETS = ("residential", "living_street")
# An address node on a wall or just outside it belongs to that building. This distance is about 2 m.
_WALL_TOLERANCE_DEG = 2e-5


def tag(rows: pd.DataFrame, key: str) -> pd.Series:
    """Return one tag of each row, from the tag's column or from GDAL's `other_tags`. A missing tag is ''."""
    values = texts(rows[key]) if key in rows else pd.Series("", index=rows.index, dtype=object)
    return (
        values.where(values != "", texts(pick(rows, f"other_tags.{key}"))) if "other_tags" in rows else values
    )


def place_tags(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a column for each key of PLACE_TAGS, with the tag's value if it marks a sensitive place, or else ''.

    A tag can list several values, separated by ';'.
    """

    def first_known(key: str) -> pd.Series:
        return by_value(
            tag(rows, key),
            lambda text: next(
                (value for value in re.split(r"\s*;\s*", text) if value in PLACE_TAGS[key]), ""
            ),
        )

    return pd.DataFrame({key: first_known(key) for key in PLACE_TAGS})


def is_place(rows: pd.DataFrame) -> pd.Series:
    """Return a mask of the rows that are tagged as a school, a hospital or a care home."""
    return (place_tags(rows) != "").any(axis=1)


def land_use(buildings: pd.DataFrame, areas: pd.DataFrame) -> pd.Series:
    """Return the use of the smallest area that contains each building, or '' if no area does.

    One point inside the footprint is tested, so a building may cross the boundary of its area.
    """
    uses = pd.Series("", index=areas.index, dtype=object)
    for key in reversed(LAND_USE_TAGS):
        values = tag(areas, key)
        uses = uses.mask(~values.isin(("", "no")), key if key == "military" else values)
    shapes = areas[SHAPE].to_numpy()
    is_land = (uses != "") & tag(areas, "building").isin(NOT_BUILDINGS) & (shapely.area(shapes) > 0)
    land = np.flatnonzero(is_land)
    land = land[np.argsort(shapely.area(shapes[land]), kind="stable")]
    points = shapely.point_on_surface(buildings[SHAPE].to_numpy())
    area, building = shapely.STRtree(points).query(shapes[land], predicate="intersects")
    smallest = np.full(len(buildings), len(land))
    np.minimum.at(smallest, building, area)
    return pd.Series(np.append(uses.to_numpy()[land], "")[smallest], index=buildings.index, dtype=object)


def is_sign_of_homes(rows: pd.DataFrame) -> np.ndarray:
    """Return a mask of the rows that are residential land, or nodes with a house number."""
    dimensions = shapely.get_dimensions(rows[SHAPE].to_numpy())
    is_land = (dimensions == 2) & (tag(rows, "landuse") == "residential")
    return np.asarray(is_land | ((dimensions == 0) & (tag(rows, "addr:housenumber") != "")))


def buildings_among(rows: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """Return the buildings among the tagged areas and nodes, and the number of nodes that duplicate an outline.

    An outline receives the addresses of the nodes inside it. It also receives their number of flats and their
    building type, unless it has its own.
    """
    shapes, is_building = rows[SHAPE].to_numpy(), ~tag(rows, "building").isin(NOT_BUILDINGS).to_numpy()
    is_node = shapely.get_type_id(shapes) == 0
    outlines, nodes = np.flatnonzero(is_building & ~is_node), np.flatnonzero(is_node)
    node, outline = shapely.STRtree(shapes[outlines]).query_nearest(
        shapes[nodes], max_distance=_WALL_TOLERANCE_DEG, all_matches=False
    )
    node, outline = nodes[node], outlines[outline]
    number, street = tag(rows, "addr:housenumber"), tag(rows, "addr:street")
    address = (street + " " + number).str.strip().to_numpy(dtype=object, copy=True)
    has_number = (number != "").to_numpy()
    addresses = pd.Series(address[node], index=outline)[has_number[node]]
    for owner, node_addresses in addresses.groupby(level=0):
        outline_address = [address[owner]] if has_number[owner] else []
        address[owner] = "; ".join(dict.fromkeys(outline_address + sorted(node_addresses)))
    flats, kind = tag(rows, "building:flats"), tag(rows, "building").to_numpy(dtype=object, copy=True)
    counts = numbers(flats).values.to_numpy()
    node_flats = pd.Series(counts[node], index=outline).groupby(level=0).sum(min_count=1).dropna()
    flats.iloc[node_flats.index] = (
        flats.iloc[node_flats.index]
        .replace("", None)
        .fillna(texts(node_flats).set_axis(flats.index[node_flats.index]))
    )
    takes_node_kind = is_building[node] & (kind[outline] == "yes")
    kind[outline[takes_node_kind]] = kind[node[takes_node_kind]]
    # Flats above a shopping centre are mapped as nodes whose type differs from that of the outline. They count as
    # separate buildings.
    is_duplicate = is_building[node] & (
        (kind[node] == kind[outline]) | (kind[node] == "yes") | ~np.isnan(counts[node])
    )
    rows = rows.assign(address=address, building=kind, **{"building:flats": flats})
    return rows[is_building & ~np.isin(np.arange(len(rows)), node[is_duplicate])], int(is_duplicate.sum())
