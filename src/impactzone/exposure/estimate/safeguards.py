"""Lower limits for the model, for kinds of housing that are rare in the places that it was fitted to.

There, a very small building is often an annex, and a large one is often a barn or an office. Elsewhere they may be
terraced houses, a row of houses that is mapped as one outline, or flats around a courtyard.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from impactzone.crs import Floats
from impactzone.exposure.estimate.rates import estimate, shipped_rates

# A building has the shape of housing if it has two floors or more, and this footprint and depth.
_SMALLEST_HOUSE_M2, _LARGEST_HOUSE_M2, _DEEPEST_HOUSING_M = 35, 250, 15
_BLOCK_FLOORS = 3
# Ground with at least this built share is in a town, where a long, narrow building is unlikely to be a barn.
_TOWN_BUILT_SHARE = 0.15
# In the fit's places, buildings of the shape of a house have 0.4 to 1.3 households each.
_LEAST_SHARE = 0.5


class LowerLimits(NamedTuple):
    """The least estimate and the least high value of each building."""

    households: Floats
    high: Floats


def lower_limits(measures: pd.DataFrame) -> LowerLimits:
    """Return the limits for buildings with no known use.

    A house gets at least half a household, and a block at least half of what the general rates give it. In a town, the
    high value of anything with the shape of housing is at least what it would hold if it were all dwellings.
    """
    area, floors, rates = measures["area_m2"], measures["floors"], shipped_rates("general")
    if not (floors >= 2).any():
        return LowerLimits(np.zeros(len(measures)), np.zeros(len(measures)))
    is_housing = (floors >= 2) & (area >= _SMALLEST_HOUSE_M2) & (measures["depth_m"] <= _DEEPEST_HOUSING_M)
    is_house = area <= _LARGEST_HOUSE_M2
    as_block = estimate(measures.assign(use="unknown"), rates)["households"].where(floors >= _BLOCK_FLOORS, 0)
    as_dwellings = estimate(measures.assign(use=np.where(is_house, "residential", "apartments")), rates)
    is_in_town = measures["built_share"] >= _TOWN_BUILT_SHARE
    return LowerLimits(
        _LEAST_SHARE * np.maximum(as_block.to_numpy(), (is_housing & is_house).to_numpy()),
        as_dwellings["households"].where(is_housing & is_in_town, 0).to_numpy(),
    )
