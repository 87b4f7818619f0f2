"""Reads a population raster as a layer of rectangular areas."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from rasterio.errors import RasterioError
from rasterio.windows import Window

from impactzone.crs import Box, Floats
from impactzone.errors import InputError
from impactzone.io.layer import Layer, with_shapes
from impactzone.io.row_index import touching

MAX_CELLS = 3_000_000
# The values of a larger raster, such as a global one with 100 m cells, do not fit in memory.
_MAX_CELLS_LISTED = 5_000_000_000
VALUE = "value"
_NO_DATA_CODES = (9999, 99_999, 999_999, 9_999_999, 99_999_999)


class RasterLayer(Layer):
    """A GeoTIFF as a layer. Each band is a column, and the column `value` is the first band.

    A cell with no data has no row, so its area counts as not covered. For each column, `labels` holds all the text
    in the file that describes its values.
    """

    format = "GeoTIFF"

    def __init__(self, path: Path) -> None:
        self.name, self.files = path.name, [path]
        _refuse_non_tiff_sidecars(path)
        with self._open() as raster:
            if raster.transform.b or raster.transform.d:
                raise InputError("its grid is rotated. Warp it to a north-up grid.")
            self.crs = CRS.from_wkt(raster.crs.to_wkt()) if raster.crs else None
            left, bottom, right, top = raster.bounds
            self.bounds = (left, min(bottom, top), right, max(bottom, top))
            self.rows = raster.width * raster.height
            self.files = [path, *map(Path, raster.files[1:])]
            named = (
                raster.count > 1
                and all(raster.descriptions)
                and len(set(raster.descriptions)) == raster.count
            )
            numbered = [f"band {band}" for band in raster.indexes]
            self.columns = list(raster.descriptions) if named else numbered if raster.count > 1 else [VALUE]
            self._bands = {VALUE: 1, **dict(zip(self.columns, raster.indexes, strict=True))}
            self.labels = {name: _label(raster, band, path) for name, band in self._bands.items()}
        self._check_sidecars()

    def read(self, columns: Sequence[str], windows: Sequence[Box] | None = None) -> pd.DataFrame:
        """Read the cells that overlap the windows."""
        with self._open() as raster:
            boxes = [raster.bounds] if windows is None else windows
            bands = {name: _cells(raster, self._bands[name], boxes) for name in columns or [VALUE]}
            rows = pd.concat(bands, axis=1)
            row, column = np.divmod(rows.index.to_numpy(dtype=int), raster.width)
            grid = raster.transform
        x, y = grid.c + grid.a * column, grid.f + grid.e * row
        return with_shapes(
            rows[list(columns)],
            shapely.box(x, np.minimum(y, y + grid.e), x + grid.a, np.maximum(y, y + grid.e)),
        )

    def attributes(self, columns: Sequence[str], most: int | None = None) -> pd.DataFrame:
        """Return the values of the cells that have data."""
        if self.rows > _MAX_CELLS_LISTED:
            raise InputError(
                f"{self.name} has too many cells to add up. A study reads only those near its zones, so give "
                "the file as `path` under [households.areas]. To inspect it, use one tile or one country."
            )
        bands = {
            name: np.concatenate([values[values >= 0] for values in self._strips(name)]) for name in columns
        }
        return pd.DataFrame({name: pd.Series(values[:most]) for name, values in bands.items()})

    def boxes(self, windows: Sequence[Box] | None = None) -> Floats:
        """Return the part of the raster's bounds that lies in each window, or the whole bounds as a single box.

        The centre of a global raster is far from any study, and its corners may lie outside the range of its CRS.
        """
        boxes = np.array([self.bounds] if windows is None else windows, dtype=float).reshape(-1, 4)
        assert self.bounds is not None
        west, south, east, north = self.bounds
        return np.clip(boxes[touching(boxes, [self.bounds])], [west, south] * 2, [east, north] * 2)

    def count_empty(self, column: str) -> tuple[int, int]:
        """Return the number of no-data cells in a band, and how many of them have a large undeclared code."""
        counts = [((~(values >= 0)).sum(), np.isneginf(values).sum()) for values in self._strips(column)]
        empty, coded = np.sum(counts, axis=0)
        return int(empty), int(coded)

    def _strips(self, column: str) -> Iterator[Floats]:
        with self._open() as raster:
            height = max(MAX_CELLS // raster.width, 1)
            for top in range(0, raster.height, height):
                window = Window(0, top, raster.width, min(height, raster.height - top))
                yield _values(raster, self._bands[column], window)

    def _check_sidecars(self) -> None:
        """Refuse a sidecar file that georeferences the raster differently from its internal tags."""
        with self._open(GEOREF_SOURCES="INTERNAL") as internal:
            for source, sidecar in (("PAM", "its .aux.xml file"), ("WORLDFILE", "its world file (.tfw)")):
                with self._open(GEOREF_SOURCES=source) as external:
                    both_georeferenced = not (
                        internal.transform.is_identity or external.transform.is_identity
                    )
                    moved = both_georeferenced and not np.allclose(
                        internal.bounds, external.bounds, rtol=0, atol=min(internal.res)
                    )
                    if moved or (internal.crs and external.crs and not _crs_agree(internal, external)):
                        raise InputError(
                            f"{sidecar} gives it another position or CRS than its internal tags do. "
                            "Delete that file if it is out of date, or export the raster again."
                        )

    @contextmanager
    def _open(self, **options: str) -> Iterator[Any]:
        try:
            with (
                warnings.catch_warnings(action="ignore"),
                rasterio.open(self.files[0].resolve(), driver="GTiff", **options) as raster,
            ):
                yield raster
        except RasterioError as error:
            raise InputError(f"cannot be read ({error}). It may be damaged: download it again.") from None


def _crs_agree(internal: Any, external: Any) -> bool:
    """Return whether two CRSs give a raster the same position, to within a cell. One CRS can have many notations."""
    x, y = internal.bounds.left, internal.bounds.top
    try:
        moved = Transformer.from_crs(internal.crs.to_wkt(), external.crs.to_wkt(), always_xy=True).transform(
            x, y
        )
    except ProjError:
        return False
    return bool(np.allclose(moved, (x, y), rtol=0, atol=min(internal.res)))


def _refuse_non_tiff_sidecars(path: Path) -> None:
    """Refuse a mask or overview that is not a TIFF. GDAL opens these with any driver, and some use the network."""
    for suffix in (".msk", ".MSK", ".ovr", ".OVR"):
        if (sidecar := path.with_name(path.name + suffix)).is_file():
            with sidecar.open("rb") as file:
                if file.read(4) not in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"):
                    raise InputError(f"{sidecar.name} is not a TIFF. Delete it, or export the raster again.")


def _label(raster: Any, band: int, path: Path) -> str:
    units = [value for key, value in (raster.tags() | raster.tags(band)).items() if "unit" in key.lower()]
    return " ".join(filter(None, [path.stem, raster.descriptions[band - 1], raster.units[band - 1], *units]))


def _values(raster: Any, band: int, window: Window) -> Floats:
    """Read cell values. No-data cells are NaN or negative. An undeclared no-data code becomes minus infinity."""
    stored = raster.read(band, window=window, masked=True)
    values = stored.astype(float).filled(np.nan)
    # The largest value of an integer type is treated as a no-data code, unless the file declares another code.
    largest = np.iinfo(stored.dtype).max if stored.dtype.kind in "iu" and raster.nodata is None else np.nan
    coded = (values == largest) | np.isin(values, _NO_DATA_CODES) | (values >= 1e9)
    return np.where(coded, -np.inf, values * raster.scales[band - 1] + raster.offsets[band - 1])


def _cells(raster: Any, band: int, boxes: Sequence[Box]) -> pd.Series:
    grid, chunks = raster.transform, [pd.Series([], index=pd.Index([], dtype=int), dtype=float)]
    for box in boxes:
        columns = np.clip(sorted((np.array(box[::2]) - grid.c) / grid.a), 0, raster.width)
        rows = np.clip(sorted((np.array(box[1::2]) - grid.f) / grid.e), 0, raster.height)
        left, top = math.floor(columns[0]), math.floor(rows[0])
        width, height = math.ceil(columns[1]) - left, math.ceil(rows[1]) - top
        if width * height > MAX_CELLS:
            raise InputError(
                f"a zone covers more than {MAX_CELLS:,} of its cells, which is the limit. Use a coarser "
                "raster."
            )
        if width and height:
            values = _values(raster, band, Window(left, top, width, height))
            row, column = np.nonzero(values >= 0)
            chunks.append(pd.Series(values[row, column], index=(row + top) * raster.width + column + left))
    cells = pd.concat(chunks)
    return cells[~cells.index.duplicated()]
