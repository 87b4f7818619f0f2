"""One known total of households, which is shared among the buildings that have no count."""

from dataclasses import dataclass

import numpy as np
import shapely

from impactzone import crs


@dataclass(frozen=True)
class KnownTotal:
    """A total for the buildings `within` an area in WGS 84, or for all buildings.

    The other fields come from a pass over all those buildings. `remainder` is the total without the counts that the
    buildings already have. A building with no count gets `per_weight` times its weight, from the allocator's set of
    weights with the number `weights`.
    """

    households: float
    within: shapely.Geometry | None
    # Whether the user gave only residents, so that `households` is those divided by the household size.
    is_of_residents: bool = False
    remainder: float = 0.0
    per_weight: float = np.nan
    weights: int = 0
    area_km2: float = 0.0

    def contains(self, shapes: crs.Shapes) -> np.ndarray:
        """Return which lon-lat footprints the total is for."""
        if self.within is None:
            return np.ones(len(shapes), dtype=bool)
        tree = shapely.STRtree(shapely.point_on_surface(shapes))
        return np.isin(np.arange(len(shapes)), tree.query(self.within, predicate="intersects"))
