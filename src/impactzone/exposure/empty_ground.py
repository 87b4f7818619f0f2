"""Classifies the cells of a raster of buildings as mapped, as a gap in the data, or as outside the data.

The method is morphological opening. A cell is empty at a given width if it can be covered by an octagon of that
width that contains no building. No rule looks further than HALO cells, so each tile can be computed separately.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from impactzone.crs import Floats

Mask = NDArray[np.bool_]
MAPPED, GAP, OUTSIDE = 0, 1, 2
CELL_M = 25.0
HALO = 128

# The radii are those of octagons, in cells. An empty area that is 2 km wide is outside the data.
_OUTSIDE_RADIUS = 40
# An empty inlet that is 400 m wide and opens onto such an area is also outside the data, to a depth of 1 km.
_INLET_RADIUS, _INLET_DEPTH = 8, 40
# A narrower empty area is a gap if, at the density of its surroundings, it would contain at least
# _MIN_MISSING_BUILDINGS buildings.
_GAP_RADII = (1, 2, 3, 4, 5, 6, 8, 12, 16, 24)
_MIN_MISSING_BUILDINGS = 3
# That density is computed from the 200 m blocks within 2.4 km that contain a building.
BLOCK, _BLOCKS_AROUND = 8, 12


def classify(boxes: Sequence[Floats], width: int, height: int) -> NDArray[np.uint8]:
    """Classify the cells of a raster. `boxes` holds the west, south, east and north of the buildings, in cells."""
    counts, occupied = rasterise(boxes, width, height)
    density = _density(counts)
    classes = np.zeros((height, width), dtype=np.uint8)
    for radius in _GAP_RADII:
        centres = ~dilate(occupied, radius)
        if not centres[HALO // 4 : -HALO // 4, HALO // 4 : -HALO // 4].any():
            return classes
        is_dense = (density * _area(radius) >= _MIN_MISSING_BUILDINGS).repeat(BLOCK, 0).repeat(BLOCK, 1)
        classes |= dilate(centres, radius) & is_dense
    inlets = ~dilate(occupied, _INLET_RADIUS)
    beyond = dilate(~dilate(occupied, _OUTSIDE_RADIUS), _OUTSIDE_RADIUS - _INLET_RADIUS)
    for _ in range(_INLET_DEPTH):
        beyond = dilate(beyond, 1) & inlets
    # The outside area is shrunk by one cell, because a building can extend into a neighbouring cell.
    classes[~dilate(~dilate(beyond, _INLET_RADIUS), 1)] = OUTSIDE
    return classes


def rasterise(boxes: Sequence[Floats], width: int, height: int) -> tuple[np.ndarray, Mask]:
    """Return the number of building centres in each cell, and a mask of the occupied cells.

    A cell is occupied if it contains a building's centre, or if its own centre is inside a building's box.
    """
    west, south, east, north = boxes
    column, row = np.floor((west + east) / 2), np.floor((south + north) / 2)
    on_raster = (column >= 0) & (column < width) & (row >= 0) & (row < height)
    cells = (row * width + column)[on_raster].astype(np.intp)
    counts = np.bincount(cells, minlength=width * height).reshape(height, width)
    # A box as wide as the empty area that counts as outside the data cannot be a building, and must not hide a gap.
    size = np.maximum(east - west, north - south)
    large = np.flatnonzero((size > 1) & (size < 2 * _OUTSIDE_RADIUS))
    x0, y0, x1, y1 = (
        np.clip(np.round(side[large]), 0, limit).astype(np.intp)
        for side, limit in zip(boxes, (width, height, width, height), strict=True)
    )
    steps = np.zeros((height + 1, width + 1), dtype=np.int32)
    for y, x, sign in ((y0, x0, 1), (y0, x1, -1), (y1, x0, -1), (y1, x1, 1)):
        np.add.at(steps.reshape(-1), y * (width + 1) + x, np.int32(sign))
    covering = steps.cumsum(0, dtype=np.int32).cumsum(1, dtype=np.int32)[:-1, :-1]
    return counts, (counts > 0) | (covering > 0)


def _density(counts: np.ndarray) -> Floats:
    """Return, for each block, the buildings per cell in the built-up blocks around it."""
    rows, columns = (cells // BLOCK for cells in counts.shape)
    buildings = counts.reshape(rows, BLOCK, -1).sum(axis=1).reshape(rows, columns, BLOCK).sum(axis=2)
    near_rows, near_columns = (
        (np.abs(np.subtract.outer(np.arange(blocks), np.arange(blocks))) <= _BLOCKS_AROUND).astype(float)
        for blocks in (rows, columns)
    )
    return (
        (near_rows @ buildings @ near_columns)
        / np.maximum(near_rows @ (buildings > 0) @ near_columns, 1)
        / BLOCK**2
    )


def _diagonal(radius: int) -> int:
    """Return how far to dilate along each diagonal, so that the octagon is as close to a circle as possible."""
    return int(0.3 * radius + 0.2)


def _area(radius: int) -> int:
    """Count the cells of an octagon.

    >>> _area(1), _area(3), int(dilate(np.pad([[True]], 9), 3).sum())
    (9, 37, 37)
    """
    return (2 * radius + 1) ** 2 - 4 * _diagonal(radius) * (2 * _diagonal(radius) + 1)


def dilate(mask: Mask, radius: int) -> Mask:
    """Dilate a mask by an octagon, along rows, columns and both diagonals. The result is invalid near the border."""
    width, diagonal, cells = mask.shape[1], _diagonal(radius), mask.reshape(-1)
    straight = radius - 2 * diagonal
    for stride, length in ((1, straight), (width, straight), (width + 1, diagonal), (width - 1, diagonal)):
        grown = 0
        while grown < length:
            step = min(2 * grown + 1, length - grown)
            before, cells = cells, cells.copy()
            cells[step * stride :] |= before[: -step * stride]
            cells[: -step * stride] |= before[step * stride :]
            grown += step
    return cells.reshape(mask.shape)
