"""The coverage check: how much of a zone lies outside the data, or in a gap in the data.

All calculations use this one check: zones of any shape, each wind direction and rupture point, damage, siting, and
the what-if tool of the map.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from impactzone import crs
from impactzone.crs import Floats
from impactzone.exposure.empty_ground import GAP, OUTSIDE
from impactzone.exposure.ground_cover import Classes, GroundCover, ReducedCover, TiledCover
from impactzone.exposure.unmapped_ground import UnmappedGround
from impactzone.io.georeferencing import Disc
from impactzone.zones import Zone

# A zone's count is doubtful when at least this fraction of its area lies in gaps.
GAP_SHARE = 0.2
_SAMPLES, _ZONES_PER_CHUNK = 1000, 200
_ORDER = np.arange(_SAMPLES) + 0.5
# Points are complex numbers: east + i north. Each of these represents an equal area of the unit disc (a sunflower
# pattern).
_DISC = np.sqrt(_ORDER / _SAMPLES) * np.exp(1j * _ORDER * np.pi * (3 - np.sqrt(5)))
_BOUNDARY = np.exp(2j * np.pi * np.arange(128) / 128)
# Sample points are transformed to the file's CRS by interpolating between nine probe points. A tenth probe checks the
# accuracy of the interpolation.
_PROBES = np.append(np.add.outer([-1, 0, 1], [-1j, 0, 1j]), 0.5 + 0.6j)
_MAX_ERROR_M = 0.1


class UncoveredShares(NamedTuple):
    """For each zone, the fraction of its area that is outside the data, and the fraction that is in gaps."""

    outside: Floats
    gap: Floats

    @property
    def doubtful(self) -> NDArray[np.bool_]:
        """A mask of the zones that may contain buildings that are missing from the data."""
        return (self.outside > 0) | (self.gap >= GAP_SHARE)


class OutsideCauses(NamedTuple):
    """For each zone, the fraction of its area beyond the data, and the unmapped fraction of its inhabited ground."""

    beyond: Floats
    unmapped: Floats


class Coverage:
    """The area that the data covers. `basis` says how it is known: from buildings, `coverage` or census areas.

    Ground that is `unmapped` counts as outside the data, unless the user has declared that the data is complete.
    """

    def __init__(
        self,
        cover: GroundCover,
        basis: Literal["buildings", "declared", "areas"],
        unmapped: UnmappedGround | None = None,
    ) -> None:
        self._cover = self._extent = cover
        self.basis, self.unmapped = basis, unmapped
        if unmapped is not None and isinstance(cover, TiledCover):
            self._cover = ReducedCover(cover, unmapped)

    def classify(self, lon: Floats, lat: Floats) -> Classes:
        """Classify points as MAPPED, GAP or OUTSIDE."""
        return self._cover.classify(*self._cover.projection.from_lonlat(crs.near_longitude(lon, 0), lat))

    def covers(self, lon: Floats, lat: Floats) -> NDArray[np.bool_]:
        """Return a mask of the points that are not outside the data."""
        return self.classify(lon, lat) != OUTSIDE

    def of_zones(self, zones: Sequence[Zone]) -> UncoveredShares:
        """Return the uncovered shares of zones of any shape."""
        lon, lat, reach = np.reshape([(*zone.source.origin, zone.level.reach_m) for zone in zones], (-1, 3)).T
        is_circle = np.array([zone.is_circle for zone in zones], dtype=bool)
        shares = self.of_circles(lon, lat, np.where(is_circle, reach, 0))
        for number in np.flatnonzero(~is_circle & (reach > 0)).tolist():
            zone = zones[number]
            (shares.outside[number],), (shares.gap[number],) = self._of_shape(
                zone, zone.local(error_m=0.2), np.ones(1)
            )
        return shares

    def causes(self, zones: Sequence[Zone], outside: Floats) -> OutsideCauses:
        """Tell why the zones lie outside the data. `outside` has their shares from `of_zones`."""
        causes = OutsideCauses(outside.copy(), np.zeros(len(zones)))
        if self.unmapped is None:
            return causes
        rows = np.flatnonzero((outside > 0) | (self.basis == "declared"))
        chosen = [zones[row] for row in rows.tolist()]
        causes.beyond[rows] = Coverage(self._extent, self.basis).of_zones(chosen).outside
        unmapped, uninhabited = Coverage(self.unmapped, self.basis).of_zones(chosen)
        causes.unmapped[rows] = unmapped / np.maximum(1 - uninhabited, np.maximum(unmapped, 1 / _SAMPLES))
        return causes

    def of_circles(self, lon: Floats, lat: Floats, radius_m: Floats) -> UncoveredShares:
        """Return the uncovered shares of circles. Circles that are clearly within the mapped area are not sampled."""
        shares, sampled = (
            UncoveredShares(np.zeros(len(lon)), np.zeros(len(lon))),
            np.flatnonzero(radius_m > 0),
        )
        x, y, is_smooth = self._probe(lon[sampled], lat[sampled], radius_m[sampled])
        is_clear = is_smooth.copy()
        boxes = np.column_stack([x.min(axis=1), y.min(axis=1), x.max(axis=1), y.max(axis=1)])
        is_clear[is_smooth] = self._cover.all_mapped(boxes[is_smooth])
        sampled = sampled[~is_clear]
        # Sort the circles so that consecutive ones use the same tiles.
        sampled = sampled[np.lexsort((lon[sampled], np.round(10 * lat[sampled])))]
        for start in range(0, len(sampled), _ZONES_PER_CHUNK):
            rows = sampled[start : start + _ZONES_PER_CHUNK]
            classes = self._sample(lon[rows], lat[rows], radius_m[rows], np.concatenate([_DISC, _BOUNDARY]))
            shares.outside[rows], shares.gap[rows] = _shares(classes)
        return shares

    def of_wind_directions(self, zone: Zone) -> UncoveredShares:
        """Return the uncovered shares of a wind-dependent zone, for each of the 360 whole-degree wind directions."""
        return self._of_shape(zone, zone.for_wind_from(0), np.exp(-1j * np.radians(np.arange(360))))

    def outline(self, disc: Disc) -> shapely.Geometry:
        """Return the covered area, in metres from a disc's centre. It is complete only within the disc."""
        origin, radius_m = disc
        projection = self._cover.projection
        parts = projection.shapes_to_lonlat(
            self._cover.covered_area(projection.windows(origin, 1.05 * radius_m))
        )
        covered = shapely.union_all(
            shapely.buffer(crs.repair_shapes(crs.geometries_to_local(parts, origin)), 1, join_style="mitre")
        )
        # Buffering outwards and then inwards by 1 m closes the slivers between neighbouring areas.
        return shapely.Polygon() if covered.is_empty else shapely.buffer(covered, -1, join_style="mitre")

    def _of_shape(self, zone: Zone, shape: shapely.Geometry, rotations: np.ndarray) -> UncoveredShares:
        """Return the uncovered shares of a shape for each rotation. The shape is in metres from the zone's source."""
        boundary = shapely.get_coordinates(shapely.segmentize(shape, max(shape.length / 2000, 25))) @ [1, 1j]
        radius, points = np.abs(boundary).max(), np.concatenate([_equal_area_points(shape), boundary])
        lon, lat = np.array([zone.source.origin]).T
        classes = self._sample(lon, lat, np.array([radius]), np.outer(rotations, points / radius).ravel())
        return _shares(classes.reshape(len(rotations), -1))

    def _sample(self, lon: Floats, lat: Floats, radius_m: Floats, points: np.ndarray) -> Classes:
        """Classify points around each origin, with one row per origin. The points are in units of its radius."""
        x, y, is_smooth = self._probe(lon, lat, radius_m)
        weights = _weights(points)
        with np.errstate(invalid="ignore"):
            x, y = x @ weights, y @ weights
        needs_projection = ~is_smooth
        x[needs_projection], y[needs_projection] = self._project(
            lon[needs_projection], lat[needs_projection], radius_m[needs_projection], points
        )
        return self._cover.classify(x.ravel(), y.ravel()).reshape(x.shape)

    def _probe(self, lon: Floats, lat: Floats, radius_m: Floats) -> tuple[Floats, Floats, NDArray[np.bool_]]:
        """Project the nine probes, and return also where interpolation is accurate. It is not at a pole or a seam."""
        x, y = self._project(lon, lat, radius_m, _PROBES)
        with np.errstate(invalid="ignore"):
            probes = x + 1j * y
            error = np.abs(probes[:, :9] @ _weights(_PROBES[9:])[:, 0] - probes[:, 9])
            unit = (
                np.minimum(np.abs(probes[:, 5] - probes[:, 4]), np.abs(probes[:, 7] - probes[:, 4]))
                / radius_m
            )
            return x[:, :9], y[:, :9], error < _MAX_ERROR_M * unit

    def _project(
        self, lon: Floats, lat: Floats, radius_m: Floats, points: np.ndarray
    ) -> tuple[Floats, Floats]:
        offsets = radius_m[:, None] * points
        lon, lat = crs.from_local(offsets.real, offsets.imag, (lon[:, None], lat[:, None]))
        return self._cover.projection.from_lonlat(crs.near_longitude(lon, 0), lat)


def _shares(classes: Classes) -> UncoveredShares:
    """Convert classified points to shares. Each row has the area samples, followed by the boundary points.

    If only boundary points are outside the data, that counts as one sample.
    """
    is_outside = classes == OUTSIDE
    outside = np.maximum(is_outside[:, :_SAMPLES].sum(axis=1), is_outside.any(axis=1))
    return UncoveredShares(outside / _SAMPLES, (classes[:, :_SAMPLES] == GAP).mean(axis=1))


def _weights(points: np.ndarray) -> Floats:
    """Return the weights of biquadratic interpolation: a row for each of the nine probes, a column for each point."""
    east, north = (
        np.array([t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2]) for t in (points.real, points.imag)
    )
    return (east[:, None] * north).reshape(9, -1)


def _equal_area_points(shape: shapely.Geometry) -> np.ndarray:
    """Return points that each represent an equal area of a polygon."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shape))
    areas = np.cumsum(shapely.area(triangles))
    corners = (shapely.get_coordinates(triangles) @ [1, 1j]).reshape(-1, 4)
    a, b, c, _ = corners[np.searchsorted(areas, _ORDER / _SAMPLES * areas[-1])].T
    out, across = np.sqrt(_ORDER * 0.754877666 % 1), _ORDER * 0.569840291 % 1  # the R2 sequence
    return a + out * (b - a + across * (c - b))
