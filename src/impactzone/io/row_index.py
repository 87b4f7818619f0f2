"""A spatial index that is built from the geometries of a file.

A file's declared bounds, row count and spatial index can become outdated when it is edited or merged with another
file. Rows that they omit would be missing from every count, so the readers scan the geometries and use this index
instead.
"""

from collections.abc import Iterable, Sequence
from copy import copy

import numpy as np
import shapely
from numpy.typing import NDArray

from impactzone.crs import Box, Floats

_GRID_SIDE = 512


class RowIndex:
    """The bounding box of every row. Each of `chunks` is a pair: row numbers, and (west, south, east, north) rows."""

    def __init__(self, chunks: Iterable[tuple[np.ndarray, Floats]]) -> None:
        numbers, boxes, totals = [np.zeros(0, dtype=np.int64)], [np.zeros((4, 0), dtype=np.float32)], []
        for rows, bounds in chunks:
            numbers.append(rows)
            boxes.append(_rounded_outwards(bounds))
            totals.append(total_bounds(bounds) or (np.nan,) * 4)
        self.numbers = np.concatenate(numbers)
        numbers.clear()
        self._boxes: np.ndarray = np.concatenate(boxes, axis=1)
        self.bounds = total_bounds(np.reshape(totals, (-1, 4)))

    @property
    def unplaced(self) -> np.ndarray:
        """The numbers of the rows that have no geometry, or one with an infinite coordinate."""
        return np.asarray(self.numbers[~np.isfinite(self._boxes).all(axis=0)])

    @property
    def sides(self) -> np.ndarray:
        """The boxes in single precision, as an array with four rows: west, south, east and north."""
        return self._boxes

    def without(self, rows: np.ndarray) -> "RowIndex":
        """Return a copy of the index without these rows."""
        remaining, kept = copy(self), ~np.isin(self.numbers, rows)
        remaining.numbers, remaining._boxes = self.numbers[kept], self._boxes.compress(kept, axis=1)
        rounded = total_bounds(remaining._boxes.T)
        if rounded != total_bounds(self._boxes.T):
            remaining.bounds = rounded
        return remaining

    def rows_near(self, windows: Sequence[Box] | Floats) -> np.ndarray:
        """Return the numbers of the rows that touch a window. Rows within 2 m of a window may be included too."""
        return self.numbers[touching(self._boxes.T, windows)]

    def rows_roughly_near(self, windows: Floats) -> np.ndarray:
        """Return at least the rows of `rows_near`. This is much faster if there are many windows.

        The windows are marked on a grid, and a summed-area table gives the marked cells under each row's box.
        """
        envelope = total_bounds(windows)
        if envelope is None:
            return self.numbers[:0]
        candidates = np.flatnonzero(touching(self._boxes.T, [envelope]))
        corner = np.array(envelope[:2] * 2)[:, None]
        cell = np.maximum(np.tile(np.subtract(envelope[2:], envelope[:2]), 2)[:, None] / _GRID_SIDE, 1e-12)

        def cells(sides: np.ndarray) -> np.ndarray:
            """Return the first cell of each box, and the cell after its last."""
            first_and_last = np.clip((sides - corner) / cell, 0, _GRID_SIDE - 1).astype(np.int32)
            return first_and_last + np.array([[0], [0], [1], [1]], dtype=np.int32)

        is_marked = np.zeros((_GRID_SIDE, _GRID_SIDE), dtype=bool)
        for west, south, east, north in np.unique(
            cells(windows[np.isfinite(windows).all(axis=1)].T).T, axis=0
        ):
            is_marked[west:east, south:north] = True
        table = np.pad(is_marked.cumsum(axis=0, dtype=np.int32).cumsum(axis=1), ((1, 0), (1, 0)))
        west, south, east, north = cells(self._boxes[:, candidates])
        marked = table[east, north] - table[west, north] - table[east, south] + table[west, south]
        return np.asarray(self.numbers[candidates[marked > 0]])

    def boxes_near(self, windows: Sequence[Box] | None) -> Floats:
        """Return the boxes of the rows that `rows_near` selects, or with None, of all rows that have a geometry."""
        chosen = ~np.isnan(self._boxes[0]) if windows is None else touching(self._boxes.T, windows)
        return self._boxes.compress(chosen, axis=1).astype(float).T


def touching(bounds: Floats, windows: Sequence[Box] | Floats | None) -> NDArray[np.bool_]:
    """Return a mask of the boxes (west, south, east, north) that touch any window."""
    if windows is None:
        return np.ones(len(bounds), dtype=bool)
    touches = np.zeros(len(bounds), dtype=bool)
    if len(windows) > 50:
        envelope = total_bounds(np.array(windows))
        candidates = np.flatnonzero(touching(bounds, [envelope] if envelope else []))
        boxes = shapely.box(*bounds[candidates].astype(float).clip(-1e300, 1e300).T)
        touches[candidates[shapely.STRtree(shapely.box(*np.array(windows).T)).query(boxes)[0]]] = True
        return touches
    west, south, east, north = np.ascontiguousarray(bounds.T)
    for w, s, e, n in windows:
        touches |= (east >= w) & (west <= e) & (north >= s) & (south <= n)
    return touches


def total_bounds(bounds: Floats) -> Box | None:
    """Return the box around all boxes (west, south, east, north), or None if none of them is finite."""
    if not np.isfinite(bounds).all():
        bounds = bounds[np.isfinite(bounds).all(axis=1)]
    if not len(bounds):
        return None
    west, south, east, north = bounds.T
    return float(west.min()), float(south.min()), float(east.max()), float(north.max())


def _rounded_outwards(bounds: Floats) -> np.ndarray:
    """Convert boxes to single precision to halve their memory. Round outwards, so each still contains its geometry."""
    exact = bounds.T
    with np.errstate(over="ignore", invalid="ignore"):
        return (exact + np.abs(exact) * 2.0**-24 * np.array([[-1], [-1], [1], [1]])).astype(
            np.float32, order="C"
        )
