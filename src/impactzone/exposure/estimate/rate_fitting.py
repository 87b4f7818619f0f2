"""Fits rates to buildings whose households are known."""

import json
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from impactzone.errors import InputError
from impactzone.exposure.estimate.rates import BANDS, BASES, USES, Rates, estimate, measure, rate_class

MIN_BUILDINGS = 200
_MIN_BUILDINGS_PER_RATE = 30
# The low and high factors are fitted on groups of this many neighbouring buildings, about a zone of 200 m.
_GROUP_SIZE = 100
# To fit a less accurate basis, the columns of the better measures are hidden.
_HIDDEN_COLUMNS = {
    "floor_area": [],
    "storeys": ["floor_area_m2"],
    "footprint": ["floor_area_m2", "floors", "height_m"],
    "none": ["floor_area_m2", "floors", "height_m", "area_m2"],
}


class _RateValues(TypedDict):
    """The keys of one Rate, before they are validated."""

    each: float
    per_m2: list[float]
    low: float
    high: float


def fit_rates(table: pd.DataFrame, name: str, fallback: Rates | None) -> Rates:
    """Fit rates to `table`. Its rows must have `households`, and must be sorted so that neighbours are together.

    A use or basis with too few buildings keeps the rate from `fallback`.
    """
    table = table[table["households"].notna()].reset_index(drop=True)
    homes = table[table["households"] > 0]
    if len(table) < MIN_BUILDINGS or len(homes) < _MIN_BUILDINGS_PER_RATE:
        raise InputError(
            f"only {len(table)} buildings have a count, and {len(homes)} of those are above 0. A fit needs "
            f"{MIN_BUILDINGS} with a count, and {_MIN_BUILDINGS_PER_RATE} above 0. Use a file with more known "
            "counts."
        )
    with_height = homes.dropna(subset=["floors", "height_m"])
    storey = (
        float(with_height["height_m"].sum() / with_height["floors"].sum())
        if len(with_height) >= _MIN_BUILDINGS_PER_RATE or not fallback
        else fallback.storey_m
    )
    content: dict[str, Any] = {
        "format": 1,
        "name": name,
        "household_size": fallback.household_size if fallback else 1.0,
        "storey_m": round(storey, 2),
        "largest_house_m2": fallback.largest_house_m2 if fallback else _largest_house(homes, storey),
        "use": {use: {} for use in USES},
    }
    views = {basis: _rows_on_basis(table, basis, storey) for basis in BASES}
    for basis, view in views.items():
        for use in USES:
            classes = rate_class(view["use"], view, content["largest_house_m2"])
            rows = (
                view if use == "unknown" else view[(classes == USES.index(use)) & (view["use"] != "unlisted")]
            )
            if len(rows) >= _MIN_BUILDINGS_PER_RATE:
                content["use"][use][basis] = _fit_bands(rows)
            elif fallback:
                content["use"][use][basis] = fallback.use[use][basis].model_dump()
            else:
                content["use"][use][basis] = _constant_rate(0.0)
    without_range = Rates.read(content)
    for basis, view in views.items():
        if len(view) < MIN_BUILDINGS:
            continue
        for use_known in (True, False):
            low, high = _range_factors(view if use_known else view.assign(use="unknown"), without_range)
            for use in USES[:-1] if use_known else USES[-1:]:
                content["use"][use][basis] |= {"low": low, "high": high}
    return Rates.read(content)


def as_toml(rates: Rates, comment: str) -> str:
    """Return the text of a rates file."""
    lines = [f"# {line}" for line in comment.splitlines()]
    lines.append(
        "# Households = each + per_m2 × size. Floors: unknown, 1, 2, 3, 4, 5, 6-9, 10-14, 15-19, 20-24, 25 up."
    )
    lines += [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in rates if key != "use"]
    for use, bases in rates.use.items():
        for basis, rate in bases.items():
            lines += ["", f"[use.{use}.{basis}]", *(f"{key} = {value}" for key, value in rate)]
    return "\n".join(lines) + "\n"


def _largest_house(homes: pd.DataFrame, storey_m: float) -> float:
    houses = homes[(homes["use"] == "house") & (homes["floors"] <= 2)]
    return round(float(measure(houses, storey_m)["size_m2"].quantile(0.99)))


def _constant_rate(each: float) -> _RateValues:
    return {"each": each, "per_m2": [0.0] * BANDS, "low": 1.0, "high": 1.0}


def _rows_on_basis(table: pd.DataFrame, basis: str, storey_m: float) -> pd.DataFrame:
    hidden = table.assign(**dict.fromkeys(_HIDDEN_COLUMNS[basis], np.nan))
    view = hidden.join(measure(hidden, storey_m))
    return view[view["basis"] == BASES.index(basis)]


def _fit_bands(rows: pd.DataFrame) -> _RateValues:
    """Fit the rate of each band. A band with too few buildings includes its neighbours. Band 0 uses all buildings."""
    if not rows["size_m2"].any():
        return _constant_rate(_rounded(rows["households"].mean()))
    rows = rows[rows["size_m2"] <= 100 * rows["size_m2"].quantile(0.99)]  # Drop typing errors.
    rates = []
    for band in range(BANDS):
        pools = (
            rows[(rows["band"] > 0) & ((rows["band"] - band).abs() <= width)]
            for width in range(BANDS)
            if band
        )
        pool = next((pool for pool in pools if len(pool) >= _MIN_BUILDINGS_PER_RATE), rows)
        rates.append(_rounded(pool["households"].sum() / pool["size_m2"].sum()))
    return {**_constant_rate(0.0), "per_m2": rates}


def _rounded(rate: float) -> float:
    return float(f"{rate:.4g}")


def _range_factors(view: pd.DataFrame, rates: Rates) -> tuple[float, float]:
    """Return the 5th and 95th percentiles of true ÷ estimated households, over groups of neighbouring buildings."""
    group = np.arange(len(view)) // min(_GROUP_SIZE, len(view) // 10)
    truth, estimated = (
        view["households"].groupby(group).sum(),
        estimate(view, rates)["households"].groupby(group).sum(),
    )
    low, high = (truth / estimated)[estimated > 0].quantile([0.05, 0.95])
    return round(min(float(low), 1.0), 2), round(max(float(high), 1.0), 2)
