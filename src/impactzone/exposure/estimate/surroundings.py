"""Measures the shape of each footprint, and the buildings around it.

The sums over neighbours are sums of integers on strips that are fixed to the Earth. A building therefore gets exactly
the same values from any set of rows that includes everything within REACH_M of it.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from impactzone import crs
from impactzone.crs import METRES_PER_DEGREE, Floats

SURROUNDINGS = ["depth_m", "shared_wall", "built_share", "house_share", "nearby_floors"]
RADIUS_M = 400.0
_STRIP_M = 100.0
# Shared walls of neighbours are used only for houses, and no house is longer than this.
_LONGEST_HOUSE_M = 100.0
REACH_M = RADIUS_M + _STRIP_M + _LONGEST_HOUSE_M
# A larger footprint counts as this much, so that one factory does not make a village look like a city.
_MAX_COUNTED_M2 = 3000.0
# A footprint is fully like a detached house up to the first of each pair, and not at all from the second.
_HOUSE_M2, _HOUSE_SHARED_WALL = (200.0, 350.0), (0.1, 0.4)
# Floors are taken only from neighbours of the same kind: sheds, houses or blocks.
_SIZE_CLASSES_M2 = (50.0, 250.0)
# Where few buildings have their floors mapped, those are mostly the tall ones, so they do not represent the others.
_MIN_KNOWN_COUNT, _MIN_KNOWN_SHARE = 3, 0.25
_STEPS_PER_DEGREE, _KEYS_PER_STRIP = 1e7, 2**33


class FootprintShapes(NamedTuple):
    """The measurements of some footprints. Each wall has a key, which is the same in the footprints that share it."""

    footprints: pd.DataFrame
    wall_key: np.ndarray
    wall_m: np.ndarray


def measure_shapes(shapes: crs.Shapes) -> FootprintShapes:
    """Return the centre, area, length and walls of lon-lat shapes. The walls are in the order of their footprints."""
    west, south, east, north = shapely.bounds(shapes).T
    lat = (south + north) / 2
    lon_scale = np.cos(np.radians(lat))
    rings, owner = _rings(shapes)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(ring[1:] == ring[:-1])
    owner = owner[ring[starts]]
    step, middle = corners[starts + 1] - corners[starts], corners[starts + 1] + corners[starts]
    x_bits, y_bits = middle.view(np.uint64).T
    footprints = {
        "lon": crs.near_longitude((west + east) / 2, 0),
        "lat": lat,
        "area_m2": crs.ground_area_m2(shapes),
        "length_m": METRES_PER_DEGREE * np.hypot((east - west) * lon_scale, north - south),
        "walls": np.bincount(owner, minlength=len(shapes)),
    }
    return FootprintShapes(
        pd.DataFrame(footprints),
        pd.util.hash_array(x_bits) + y_bits,
        METRES_PER_DEGREE * np.hypot(step[:, 0] * lon_scale[owner], step[:, 1]),
    )


def _rings(shapes: crs.Shapes) -> tuple[crs.Shapes, np.ndarray]:
    """Return shapes that have one ring each, and the row that each belongs to, in the order of the rows."""
    is_simple = (shapely.get_type_id(shapes) == shapely.GeometryType.POLYGON) & (
        shapely.get_num_interior_rings(shapes) == 0
    )
    parts, whole = shapely.get_parts(shapes[~is_simple], return_index=True)
    parts, outer = shapely.get_parts(parts, return_index=True)  # A repaired shape can have nested parts.
    rings, part = shapely.get_rings(parts, return_index=True)
    owner = np.concatenate([np.flatnonzero(is_simple), np.flatnonzero(~is_simple)[whole[outer][part]]])
    order = np.argsort(owner, kind="stable")
    return np.concatenate([shapes[is_simple], rings])[order], owner[order]


def surroundings_of(shapes: FootprintShapes, floors: Floats) -> pd.DataFrame:
    """Return the SURROUNDINGS of each footprint. They are NaN for a point or a line.

    - `depth_m` is 2 × area ÷ perimeter. For a long block, this is its depth; for a square, half of its side.
    - `shared_wall` is the share of the perimeter that has the same corners as a wall of another footprint.
    - `built_share` is the share of the ground within RADIUS_M that footprints cover.
    - `house_share` is the share of that built ground that is covered by detached houses.
    - `nearby_floors` is the mean of the floors of similar buildings within RADIUS_M, if enough of them are known.
    """
    footprints = shapes.footprints
    area = footprints["area_m2"].to_numpy()
    owner = np.repeat(np.arange(len(area)), footprints["walls"])
    is_shared = pd.Series(shapes.wall_key).duplicated(keep=False).to_numpy()
    perimeter = np.where(area > 0, np.bincount(owner, shapes.wall_m, len(area)), np.nan)
    shared_wall = np.bincount(owner, shapes.wall_m * is_shared, len(area)) / perimeter

    built = np.minimum(area, _MAX_COUNTED_M2)
    house_likeness = np.interp(area, _HOUSE_M2, (1, 0)) * np.interp(shared_wall, _HOUSE_SHARED_WALL, (1, 0))
    houses = np.where((area > 0) & (footprints["length_m"] <= _LONGEST_HOUSE_M), built * house_likeness, 0)
    lon, lat = footprints["lon"].to_numpy(), footprints["lat"].to_numpy()
    (built_near, houses_near), ground_m2 = _sums_nearby(lon, lat, np.array([built, houses]))
    return pd.DataFrame(
        {
            "depth_m": 2 * area / perimeter,
            "shared_wall": shared_wall,
            "built_share": np.where(area > 0, built_near / ground_m2, np.nan),
            "house_share": np.where(area > 0, houses_near / np.maximum(built_near, 1), np.nan),
            "nearby_floors": _nearby_floors(lon, lat, area, floors),
        },
        dtype=np.float32,
    )


def _nearby_floors(lon: Floats, lat: Floats, area: Floats, floors: Floats) -> Floats:
    nearby = np.full(len(area), np.nan)
    size_class = np.where(area > 0, np.searchsorted(_SIZE_CLASSES_M2, area), -1)
    for number in range(len(_SIZE_CLASSES_M2) + 1):
        rows = np.flatnonzero(size_class == number)
        is_known = ~np.isnan(floors[rows])
        if is_known.any():
            values = np.array([np.ones(len(rows)), is_known, np.nan_to_num(floors[rows])])
            (count, known, total), _ = _sums_nearby(lon[rows], lat[rows], values)
            is_enough = (known >= _MIN_KNOWN_COUNT) & (known >= _MIN_KNOWN_SHARE * count)
            nearby[rows[is_enough]] = total[is_enough] / known[is_enough]
    return nearby


def _sums_nearby(lon: Floats, lat: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Sum each row of `values` over the points within about RADIUS_M of each point. Also return the area searched.

    The circle is made of east-west strips. With the points sorted by strip and then by longitude, the sum over a piece
    of a strip is the difference of two cumulative sums.
    """
    north = lat * METRES_PER_DEGREE / _STRIP_M
    keys = np.floor(north).astype(np.int64) * _KEYS_PER_STRIP + np.round(lon * _STEPS_PER_DEGREE).astype(
        np.int64
    )
    order = np.argsort(keys)
    keys, north = keys[order], north[order]
    steps_per_m = _STEPS_PER_DEGREE / METRES_PER_DEGREE / np.maximum(np.cos(np.radians(lat[order])), 1e-3)
    hundredths = np.round(100 * values[:, order]).astype(np.int64)
    cumulative = np.pad(np.cumsum(hundredths, axis=1), ((0, 0), (1, 0)))
    sums, ground_m2 = np.zeros_like(hundredths), np.zeros(len(keys))
    strips = round(RADIUS_M / _STRIP_M)
    for offset in range(-strips, strips + 1):
        across_m = (np.floor(north) + offset + 0.5 - north) * _STRIP_M
        half_chord_m = np.sqrt(np.maximum(RADIUS_M**2 - across_m**2, 0))
        middle, steps = keys + offset * _KEYS_PER_STRIP, (half_chord_m * steps_per_m).astype(np.int64)
        first, last = np.searchsorted(keys, middle - steps), np.searchsorted(keys, middle + steps)
        sums += cumulative[:, last] - cumulative[:, first]
        ground_m2 += 2 * half_chord_m * _STRIP_M
    original = np.argsort(order)
    return sums[:, original] / 100, ground_m2[original]
