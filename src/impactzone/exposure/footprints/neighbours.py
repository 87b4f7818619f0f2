"""Reads the neighbours of some buildings from the whole file, to measure their surroundings."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from impactzone import crs
from impactzone.exposure.estimate.rates import own_floors
from impactzone.exposure.estimate.surroundings import (
    REACH_M,
    SURROUNDINGS,
    FootprintShapes,
    measure_shapes,
    surroundings_of,
)
from impactzone.exposure.footprints import attributes
from impactzone.exposure.footprints.cleaning import CARRIED_SURROUNDINGS, Cleaner
from impactzone.exposure.footprints.profiles import ColumnSchema
from impactzone.io.georeferencing import GeoreferencedLayer
from impactzone.io.layer import Chunk, parse_shapes
from impactzone.io.tables.columns import stored_columns
from impactzone.progress import track
from impactzone.threads import map_in_threads

# The buildings are measured in east-west bands of at most this many, which limits the memory that is needed.
BAND_ROWS = 250_000
# The windows that are read are rounded outwards to tiles of about this size, so that there are few of them.
_TILE_M = 500.0


class NeighbourReader:
    """Adds their surroundings to the rows that have no household count. The other rows do not need them."""

    def __init__(self, layer: GeoreferencedLayer, cleaner: Cleaner) -> None:
        self._layer, self._cleaner = layer, cleaner
        self._is_needed = not cleaner.prepared and cleaner.household_sources.estimator.model is not None

    def added_to(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Return rows of the file with their surroundings. They must have the columns of households."""
        if not self._is_needed:
            return rows
        return rows.join(self._read(rows.index[self._cleaner.households(rows)[0].isna()].to_numpy()))

    def for_chunks(self, windows: crs.Floats | None) -> Callable[[Chunk], Chunk]:
        """Measure the rows near the windows, or all rows. Return a function that adds the result to a chunk."""
        measured = self._read(self._rows_without_count(windows) if self._is_needed else np.zeros(0))
        if measured.empty:
            return lambda chunk: chunk
        return lambda chunk: chunk._replace(columns=chunk.rows().join(measured))

    def _rows_without_count(self, windows: crs.Floats | None) -> np.ndarray:
        layer, columns = self._layer.layer, self._cleaner.household_sources.columns
        rows = layer.index.numbers
        if columns:
            counts = self._cleaner.households(layer.attributes(stored_columns(columns, layer.columns)))[0]
            rows = counts.index[counts.isna()].to_numpy()
        if windows is None or not len(rows):
            return rows
        return rows[np.isin(rows, layer.index.rows_roughly_near(windows))]

    def _read(self, rows: np.ndarray) -> pd.DataFrame:
        cleaner = self._cleaner
        measured = read_surroundings(
            self._layer, cleaner.schema, rows, cleaner.household_sources.rates.storey_m
        )
        return measured.rename(columns=CARRIED_SURROUNDINGS)


def read_surroundings(
    layer: GeoreferencedLayer, schema: ColumnSchema, rows: np.ndarray, storey_m: float
) -> pd.DataFrame:
    """Return the SURROUNDINGS of the rows that have these numbers. They do not depend on the other rows asked for."""
    if not len(rows):
        return pd.DataFrame(columns=SURROUNDINGS, index=pd.Index([], dtype=np.int64), dtype=np.float32)
    index = layer.layer.index
    chosen = np.flatnonzero(np.isin(index.numbers, rows))
    chosen = chosen[np.argsort(index.sides[1, chosen], kind="stable")]
    bands = np.array_split(chosen, -(-len(chosen) // BAND_ROWS))
    measured = [
        _read_band(layer, schema, _windows_around(layer, index.sides[:, band]), storey_m).loc[
            index.numbers[band]
        ]
        for band in track(bands, "Measuring the surroundings")
    ]
    return pd.concat(measured)


def _read_band(
    layer: GeoreferencedLayer, schema: ColumnSchema, windows: crs.Floats, storey_m: float
) -> pd.DataFrame:
    wanted = layer.layer.index.rows_roughly_near(windows)
    columns = [name for role in ("floors", "height") for name in schema.columns.get(role, ())]

    def measure(chunk: Chunk) -> tuple[FootprintShapes, pd.Series]:
        positions = np.flatnonzero(np.isin(chunk.numbers, wanted))
        rows = chunk.rows().iloc[positions]
        shapes = parse_shapes(chunk.wkb.take(positions).to_numpy(zero_copy_only=False))
        sizes = {
            "floors": attributes.size(rows, schema, "floors"),
            "height_m": attributes.size(rows, schema, "height"),
        }
        lonlat = layer.to_lonlat(layer.repair(shapes)[0])
        return measure_shapes(lonlat), own_floors(pd.DataFrame(sizes), storey_m)

    parts, floors = zip(*map_in_threads(measure, layer.chunks(columns, windows)), strict=True)
    footprints, wall_keys, wall_lengths = zip(*parts, strict=True)
    joined = FootprintShapes(pd.concat(footprints), np.concatenate(wall_keys), np.concatenate(wall_lengths))
    all_floors = pd.concat(floors)
    return surroundings_of(joined, all_floors.to_numpy()).set_axis(all_floors.index)


def _windows_around(layer: GeoreferencedLayer, sides: np.ndarray) -> crs.Floats:
    """Return windows in the layer's coordinates that hold everything within REACH_M of these boxes."""
    tile = _TILE_M / layer.metres_per_unit
    snapped = np.vstack([np.floor(sides[:2] / tile), np.ceil(sides[2:] / tile)])
    boxes = pd.DataFrame(snapped.T).drop_duplicates().to_numpy(dtype=float) * tile
    # The scale of a CRS varies, so the margin is found for each box, by going REACH_M east and north of its middle.
    x, y = (boxes[:, :2] + boxes[:, 2:]).T / 2
    lon, lat = layer.projection.to_lonlat(x, y)
    margins = []
    for east_m, north_m in ((REACH_M, 0), (0, REACH_M)):
        steps = []
        for sign in (1, -1):
            moved = crs.from_local(sign * east_m, sign * north_m, (lon, lat))
            steps.append(np.abs(np.array(layer.projection.from_lonlat(*moved)) - [x, y]))
        margins.append(np.fmin(*steps))  # One of the two may cross the antimeridian.
    margin = np.nan_to_num(1.05 * np.sum(margins, axis=0), nan=tile, posinf=tile).T
    return np.hstack([boxes[:, :2] - margin, boxes[:, 2:] + margin])
