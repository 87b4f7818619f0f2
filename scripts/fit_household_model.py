"""Fit the shipped household model: `python -m scripts.fit_household_model DATA_FOLDER`."""

import json
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import pandas as pd

import impactzone.exposure.estimate
from impactzone.exposure.estimate.model import Curve, HouseholdModel
from scripts.calibrate_ranges import calibrated
from scripts.fit_formulas import FORMULAS, fit_formulas, usual_footprint
from scripts.fit_shipped_rates import read_register
from scripts.true_households import Place, read_places

HEADER = """\
# Written by scripts/fit_household_model.py. docs/households.md explains each table, and credits the data.
# Households = per_m2 × footprint in m² (× floors) × one factor from each curve.
"""


@cache
def without_ranges(places: tuple[Place, ...]) -> HouseholdModel:
    """Fit the formulas alone."""
    return HouseholdModel(
        **fit_formulas(places),
        usual_footprint=usual_footprint(places),
        scatter={},
        estimate_range={},
        share_range={},
    )


def others(places: Sequence[Place], place: Place, by: str) -> tuple[Place, ...]:
    """Return the places whose 'name' or 'country' differs from that of `place`."""
    return tuple(other for other in places if getattr(other, by) != getattr(place, by))


def fit_model(places: Sequence[Place], register: pd.DataFrame) -> HouseholdModel:
    """Fit the formulas to all the places, and calibrate the ranges on places that are left out.

    A user's country may or may not be in the fit, so each place is left out twice: alone, and with its whole country.
    The high values are calibrated on the second case, in which the estimate can be far too low. The low values are
    calibrated on both.
    """
    alone, abroad = (
        [(place, without_ranges(others(places, place, by))) for place in places] for by in ("name", "country")
    )
    formulas = without_ranges(tuple(places))
    low, high = calibrated(formulas, alone + abroad, register), calibrated(formulas, abroad, register)
    ranges = {
        table: {
            known: ends.model_copy(update={"high": getattr(high, table)[known].high})
            for known, ends in getattr(low, table).items()
        }
        for table in ("estimate_range", "share_range")
    }
    return low.model_copy(update=ranges)


def as_toml(model: HouseholdModel) -> str:
    """Return the text of model.toml."""

    def curve(name: str, values: Curve) -> str:
        return f"{name} = {{ at = [{', '.join(f'{x:g}' for x in values.at)}], factor = {json.dumps(values.factor)} }}"

    lines = ["", curve("usual_footprint", model.usual_footprint)]
    for name in FORMULAS:
        formula = getattr(model, name)
        lines += ["", f"[{name}]", f"per_m2 = {formula.per_m2}", "", f"[{name}.factors]"]
        lines += [curve(*item) for item in formula.factors.items()]
    lines += [
        "",
        "[scatter]",
        *(f"{name} = {value}" for name, value in model.scatter.items()),
        "",
        "[estimate_range]",
    ]
    lines += [
        f"{name} = {{ low = {ends.low}, high = {ends.high} }}" for name, ends in model.estimate_range.items()
    ]
    for name, ends in model.share_range.items():
        lines += ["", f"[share_range.{name}]", curve("low", ends.low), curve("high", ends.high)]
    return HEADER + "\n".join(lines) + "\n"


if __name__ == "__main__":
    data = Path(sys.argv[1])
    fitted = fit_model(read_places(data / "truth"), read_register(data / "cheonan/register_dongnam.parquet"))
    target = Path(impactzone.exposure.estimate.__file__).parent / "model.toml"
    target.write_text(as_toml(fitted), encoding="utf-8")
