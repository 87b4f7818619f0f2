"""The fitted model of households from a footprint and its surroundings, and the fitted widths of all ranges."""

import tomllib
from functools import cache
from importlib.resources import files

import numpy as np
import pandas as pd

from impactzone.config.settings import Settings
from impactzone.crs import Floats

# Between the points of a curve, these measures are interpolated on a logarithmic scale.
_LOGARITHMIC = ("area_m2", "floors", "depth_m", "built_share", "area_km2")


def on_scale(name: str, values: "Floats | list[float]") -> Floats:
    """Return values of the named measure on the scale on which they are interpolated."""
    numbers = np.asarray(values, dtype=float)
    return np.log(np.maximum(numbers, 1e-9)) if name in _LOGARITHMIC else numbers


class Curve(Settings):
    """A factor that depends on one measure. It is interpolated between the points `at`, and constant beyond them."""

    at: list[float]
    factor: list[float]

    def evaluate(self, name: str, values: Floats) -> Floats:
        """Return the factor at these values of the named measure."""
        return np.asarray(
            np.exp(np.interp(on_scale(name, values), on_scale(name, self.at), np.log(self.factor)))
        )


class Formula(Settings):
    """Households = per_m2 × size × one factor for each measure. The logarithm of this is an additive model."""

    per_m2: float
    factors: dict[str, Curve]

    def evaluate(self, size_m2: Floats, measures: pd.DataFrame) -> Floats:
        """Return the households of buildings that have this size and these measures."""
        households = self.per_m2 * size_m2
        for name, curve in self.factors.items():
            households = households * curve.evaluate(name, measures[name].to_numpy(dtype=float))
        return households

    def within_town(self, measures: pd.DataFrame) -> Floats:
        """Return the factor that turns estimates into weights for sharing a total.

        `house_share` mostly tells one kind of town from another, which a known total does better. Between the parts of
        one town, only about the square root of its factor holds.
        """
        curve = self.factors["house_share"]
        typical = np.exp(np.mean(np.log(curve.factor)))
        return np.asarray(
            np.sqrt(typical / curve.evaluate("house_share", measures["house_share"].to_numpy(dtype=float)))
        )


class EstimateRange(Settings):
    """The factors for the error that all buildings of a zone have in common."""

    low: float
    high: float


class ShareRange(Settings):
    """The factors for the error in the odds that a household of an area is in a zone, by the area's size in km²."""

    low: Curve
    high: Curve


class HouseholdModel(Settings):
    """The content of model.toml.

    The keys of the last three tables say what is known of a building: its 'use' and floors, its 'floors' or use alone,
    or only its 'footprint'. 'parcel' is for the shares of a parcel, and 'even' for an area with no footprints.
    """

    with_floors: Formula
    without_floors: Formula
    usual_footprint: Curve
    """The mean footprint in m² of a building, by its floors."""
    scatter: dict[str, float]
    """The standard deviation of one building's true households, as a fraction of its estimate."""
    estimate_range: dict[str, EstimateRange]
    share_range: dict[str, ShareRange]


@cache
def shipped_model() -> HouseholdModel:
    """Load the model that is included in the package."""
    return HouseholdModel.read(tomllib.loads((files(__package__) / "model.toml").read_text(encoding="utf-8")))
