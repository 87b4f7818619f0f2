"""Reads GeoParquet, one row group at a time."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from impactzone.crs import Box, Floats, Shapes, read_crs
from impactzone.errors import InputError
from impactzone.io.formats.geoarrow import native_shapes
from impactzone.io.layer import CHUNK_ROWS, Chunk, Layer, parse_shapes, with_shapes
from impactzone.io.row_index import RowIndex, total_bounds, touching
from impactzone.io.tables.columns import as_frame
from impactzone.io.wkb import Outlines
from impactzone.threads import map_in_threads

SIDES = ("xmin", "ymin", "xmax", "ymax")
PREPARED_KEY, PREPARED_FORMAT = b"impactzone", 3
# In a file with more rows than this, the bounding-box column is verified in a few row groups and then used instead of
# a full scan.
MAX_ROWS_SCANNED = 2_000_000
_GROUPS_CHECKED = 8


class ParquetLayer(Layer):
    """A GeoParquet layer. Rows outside the windows are never parsed, and the declared bounds are never used."""

    format = "GeoParquet"

    def __init__(self, path: Path) -> None:
        self.name, self.files = path.name, [path]
        with arrow_errors():
            metadata = pq.read_metadata(path)
            schema = metadata.schema.to_arrow_schema()
        geo = geo_metadata(metadata)
        try:
            self._geometry = geo["primary_column"]
            self._column_metadata = geo["columns"][self._geometry]
        except (KeyError, TypeError):
            raise InputError(
                "it is a Parquet file that declares no geometry column. Save it as GeoParquet."
            ) from None
        self._metadata, self.rows = metadata, metadata.num_rows
        # According to the specification, a missing `crs` key means longitude and latitude, and null means unknown.
        declared = self._column_metadata.get("crs", "OGC:CRS84")
        self.crs = read_crs(declared) if declared else None
        self._box_column = _box_column(self._column_metadata, schema)
        self.columns = [name for name in schema.names if name not in (*geo["columns"], self._box_column)]
        self.prepared = _read_prepared_record((metadata.metadata or {}).get(PREPARED_KEY), self.rows)
        self.synthetic = bool(self.prepared and self.prepared["synthetic"])
        sizes = [metadata.row_group(group).num_rows for group in range(metadata.num_row_groups)]
        self._starts = np.cumsum([0, *sizes])
        is_large = self.rows > MAX_ROWS_SCANNED
        self._index = None if (self.prepared or is_large) and self._stored_boxes_are_valid() else self._scan()
        self._extent = self._index.bounds if self._index else total_bounds(self._group_bounds)
        # The bounds of a prepared file are those of its footprints. They exclude the surrounding households that have
        # no footprint.
        self.bounds = tuple(self.prepared["bounds"]) if self.prepared and not self._index else self._extent

    @property
    def extent(self) -> Box | None:
        """The box around all rows. In a prepared file, this includes the households that have no footprint."""
        return self._extent

    def read(self, columns: Sequence[str], windows: Sequence[Box] | None = None) -> pd.DataFrame:
        """Read the rows that touch a window, streaming only the row groups that may contain them."""
        chunks = [with_shapes(pd.DataFrame(columns=list(columns)), np.array([], dtype=object))]
        wanted = self._index.rows_near(windows) if self._index and windows is not None else None
        stored = [] if self._index else [str(self._box_column)]
        for first_row, batch in self._batches(
            [*columns, self._geometry, *stored], self._groups_near(windows)
        ):
            if wanted is not None:
                start, end = np.searchsorted(wanted, [first_row, first_row + batch.num_rows])
                rows = wanted[start:end] - first_row
            elif stored:
                rows = np.flatnonzero(touching(self._stored_bounds(batch), windows))
            else:
                rows = np.arange(batch.num_rows)
            shapes = self._shapes(batch.take(rows))
            keep = touching(shapely.bounds(shapes), windows)
            table = as_frame(batch.take(rows[keep]).select(list(columns)))
            chunks.append(with_shapes(table.set_axis(first_row + rows[keep]), shapes[keep]))
        return pd.concat(chunks[1:] or chunks)

    def chunks(self, columns: Sequence[str], windows: Floats | None) -> Iterator[Chunk]:
        """Stream the row groups that may touch a window, without parsing their WKB."""
        groups = self._groups_near(windows)
        for first_row, batch in self._batches([*columns, self._geometry], groups):
            yield Chunk(first_row + np.arange(batch.num_rows), batch.select(list(columns)), self._wkb(batch))
        if not len(groups):
            yield Chunk.of(self.read(columns, []))

    def boxes(self, windows: Sequence[Box] | None = None) -> Floats:
        """Return the rows' boxes from the index, or from the bounding-box column if there is no index."""
        if self._index:
            return self._index.boxes_near(windows)
        boxes = [np.zeros((0, 4))]
        for _, batch in self._batches([str(self._box_column)], self._groups_near(windows)):
            bounds = self._stored_bounds(batch)
            boxes.append(bounds[touching(bounds, windows) & ~np.isnan(bounds[:, 0])])
        return np.concatenate(boxes)

    def attributes(self, columns: Sequence[str], most: int | None = None) -> pd.DataFrame:
        """Read columns without the geometry."""
        with arrow_errors(), pq.ParquetFile(self.files[0]) as file:
            table = next(file.iter_batches(most, columns=list(columns))) if most else file.read(list(columns))
        return as_frame(table)

    def take(self, columns: Sequence[str], rows: pd.Index) -> pd.DataFrame:
        """Read these rows, streaming only the row groups that contain them and parsing no other rows."""
        numbers, chunks = np.sort(rows.to_numpy(dtype=np.int64)), []
        groups = np.flatnonzero(np.diff(np.searchsorted(numbers, self._starts)))
        for first_row, batch in self._batches([*columns, self._geometry], groups):
            wanted = numbers[slice(*np.searchsorted(numbers, [first_row, first_row + batch.num_rows]))]
            chosen = batch.take(wanted - first_row)
            table = as_frame(chosen.select(list(columns)))
            chunks.append(with_shapes(table.set_axis(wanted), self._shapes(chosen)))
        return pd.concat(chunks) if chunks else self.read(columns, [])

    def _positions(self, numbers: np.ndarray) -> np.ndarray:
        return numbers  # Row numbers are positions here, so the index of a prepared file need not be built.

    @cached_property
    def index(self) -> RowIndex:
        """The index built from the geometries, or else one built from the bounding-box column."""
        batches = self._batches([str(self._box_column)], self._groups_near(None))
        return self._index or RowIndex(
            (first_row + np.arange(batch.num_rows), self._stored_bounds(batch))
            for first_row, batch in batches
        )

    def _scan(self) -> RowIndex:
        """Compute the bounding box of every row from its geometry."""

        def bounds_of(numbered: tuple[int, pa.RecordBatch]) -> tuple[np.ndarray, Floats]:
            first_row, batch = numbered
            return first_row + np.arange(batch.num_rows), Outlines(self._wkb(batch)).bounds.T

        return RowIndex(map_in_threads(bounds_of, self._batches([self._geometry], self._groups_near(None))))

    def _stored_boxes_are_valid(self) -> bool:
        """Return whether a bounding-box column exists and matches the geometries, in a sample of row groups."""
        if not self._box_column or not np.isfinite(self._group_bounds).all():
            return False
        for group in np.unique(np.linspace(0, len(self._starts) - 2, _GROUPS_CHECKED).astype(int)):
            for _, batch in islice(self._batches([self._geometry, self._box_column], np.array([group])), 1):
                stored, actual = self._stored_bounds(batch), Outlines(self._wkb(batch)).bounds.T
                has_geometry = ~np.isnan(actual[:, 0])
                # Some files store the boxes in single precision.
                if not np.allclose(stored[has_geometry], actual[has_geometry], rtol=2e-7, atol=1e-7):
                    return False
        return True

    def _wkb(self, batch: pa.RecordBatch) -> pa.Array:
        column = batch.column(self._geometry)
        if self._column_metadata.get("encoding", "WKB").lower() == "wkb":
            return getattr(column, "storage", column)
        return pa.array(shapely.to_wkb(self._shapes(batch)), pa.large_binary())

    def _groups_near(self, windows: Sequence[Box] | Floats | None) -> np.ndarray:
        """Return the numbers of the row groups that may have a row in a window."""
        if windows is None:
            return np.arange(len(self._starts) - 1)
        if not self._index:
            return np.flatnonzero(touching(self._group_bounds, windows))
        envelope = total_bounds(np.reshape(windows, (-1, 4)))
        rows = self._index.rows_near([envelope] if envelope and len(windows) > 50 else windows)
        return np.flatnonzero(np.diff(np.searchsorted(rows, self._starts)))

    def _batches(self, columns: list[str], groups: np.ndarray) -> Iterator[tuple[int, pa.RecordBatch]]:
        with (
            arrow_errors(),
            pq.ParquetFile(
                self.files[0], metadata=self._metadata, buffer_size=1 << 20, pre_buffer=False
            ) as file,
        ):
            # Consecutive row groups are read together, so that small groups still fill a batch.
            runs = np.split(groups, np.flatnonzero(np.diff(groups) > 1) + 1) if len(groups) else []
            for run in runs:
                row = int(self._starts[run[0]])
                for batch in file.iter_batches(CHUNK_ROWS, run.tolist(), columns, use_threads=False):
                    yield row, batch
                    row += batch.num_rows

    @cached_property
    def _group_bounds(self) -> Floats:
        metadata = self._metadata
        bounds = np.tile([-np.inf, -np.inf, np.inf, np.inf], (metadata.num_row_groups, 1))
        paths = [metadata.schema.column(number).path for number in range(metadata.num_columns)]
        for side, name in enumerate(SIDES):
            column = paths.index(f"{self._box_column}.{name}")
            for group in range(metadata.num_row_groups):
                if (stats := metadata.row_group(group).column(column).statistics) and stats.has_min_max:
                    bounds[group, side] = stats.min if side < 2 else stats.max
        return bounds

    def _stored_bounds(self, batch: pa.RecordBatch) -> Floats:
        boxes = batch.column(self._box_column)
        sides = dict(zip((field.name for field in boxes.type), boxes.flatten(), strict=True))
        return np.column_stack([sides[side].to_numpy(zero_copy_only=False) for side in SIDES]).astype(float)

    def _shapes(self, batch: pa.RecordBatch) -> Shapes:
        column, encoding = batch.column(self._geometry), self._column_metadata.get("encoding", "WKB").lower()
        if encoding == "wkb":
            return parse_shapes(getattr(column, "storage", column).to_numpy(zero_copy_only=False))
        return native_shapes(column, encoding)


def has_geometry(path: Path) -> bool:
    """Return whether a file is GeoParquet, and not plain Parquet."""
    with arrow_errors():
        return bool(geo_metadata(pq.read_metadata(path)))


def geo_metadata(metadata: pq.FileMetaData) -> dict[str, Any]:
    """Return a file's `geo` metadata, or the equivalent for a column of Parquet's GEOMETRY type, or else {}."""
    stored = metadata.metadata or {}
    try:
        if b"geo" in stored:
            return dict(json.loads(stored[b"geo"]))
        for column in map(metadata.schema.column, range(metadata.num_columns)):
            kind = json.loads(column.logical_type.to_json())
            if kind["Type"] in ("Geometry", "Geography"):
                crs_name = kind.get("crs") or "OGC:CRS84"
                if isinstance(crs_name, str) and crs_name.startswith("projjson:"):
                    crs_name = stored[crs_name.removeprefix("projjson:").encode()].decode()
                column_metadata = {
                    "crs": crs_name.replace("srid:", "EPSG:") if isinstance(crs_name, str) else crs_name
                }
                return {"primary_column": column.name, "columns": {column.name: column_metadata}}
    except (KeyError, ValueError, TypeError):
        raise InputError("its geometry metadata is damaged. Save it again as GeoParquet.") from None
    return {}


def _read_prepared_record(stored: bytes | None, rows: int) -> dict[str, Any] | None:
    """Return the metadata record of a prepared file, or None for any other file."""
    if stored is None:
        return None
    try:
        record = json.loads(stored)
        newer, changed = record["format"] > PREPARED_FORMAT, record["rows"] != rows
    except (ValueError, KeyError, TypeError):
        raise InputError(
            "the metadata written by `impactzone prepare` is damaged. Prepare the file again."
        ) from None
    if newer:
        raise InputError(
            f"it was prepared by a newer impactzone, in format {record['format']}. Upgrade impactzone, or "
            "prepare the file again."
        )
    if changed:
        raise InputError(
            "rows were added or removed after it was prepared. Prepare it again, from the original file."
        )
    return dict(record)


def _box_column(column_metadata: dict[str, Any], schema: pa.Schema) -> str | None:
    """Return the bounding-box column: the declared one, or Overture's undeclared `bbox`."""
    name = column_metadata.get("covering", {}).get("bbox", {}).get("xmin", ["bbox"])[0]
    if name not in schema.names or not pa.types.is_struct(schema.field(name).type):
        return None
    return str(name) if {field.name for field in schema.field(name).type} >= set(SIDES) else None


@contextmanager
def arrow_errors() -> Iterator[None]:
    """Convert Arrow's exceptions to InputError."""
    try:
        yield
    except (pa.ArrowException, OSError) as error:
        cause = str(error).splitlines()[0].rstrip(".")
        if "LogicalType" in cause:
            raise InputError(
                "it has a column type that this version of pyarrow does not support. Upgrade pyarrow."
            ) from None
        raise InputError(
            f"cannot be read ({cause}). It may be damaged or truncated. Export it again."
        ) from None
