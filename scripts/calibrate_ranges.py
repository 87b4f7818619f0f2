"""Calibrates the ranges of the household model, on places that were left out of the fit.

Each factor is the smallest with which the truth is beyond the range no more often than MISSED allows. Every place has
the same weight.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from impactzone.exposure.estimate.estimator import Estimator
from impactzone.exposure.estimate.model import Curve, EstimateRange, HouseholdModel, ShareRange
from impactzone.exposure.estimate.ranges import group_errors, margin
from impactzone.exposure.estimate.rates import shipped_rates
from impactzone.exposure.households.allocation import HouseholdAllocator
from impactzone.exposure.households.sources import HouseholdSources
from scripts.fit_formulas import rounded
from scripts.true_households import Place

# A range is meant to hold the truth in 85% of zones. A high value that is too low is the more dangerous error.
MISSED = {"low": 0.10, "high": 0.05}
# What is known of most buildings in each case.
KNOWN = {"footprints": "footprint", "floors": "floors", "use and floors": "use"}
# The side of the squares whose totals are shared, or None for the whole place, by the area in km² that they stand for.
SQUARES_M = {0.0625: 250, 1.0: 1000, 10.0: None}
# Zones with hardly any households are not used, because the ratio of their truth to their estimate means little.
_RADII_M, _LEAST_HOUSEHOLDS, _ZONES, _SEED = (200, 700), 20, 150, 1
_LATTICE_M, _MAX_FACTOR = 50, 50.0
_SIDES = {"low": -1, "high": 1}


class Trial(NamedTuple):
    """Zones with their `truth`. `pairs` has a row for each zone and group, and `by_known` splits two of its sums."""

    truth: np.ndarray
    pairs: pd.DataFrame
    by_known: dict[str, pd.DataFrame]


def calibrated(
    model: HouseholdModel, left_out: Sequence[tuple[Place, HouseholdModel]], register: pd.DataFrame
) -> HouseholdModel:
    """Return the model with its ranges. `left_out` pairs places with models that were fitted without them."""
    rows = {
        case: [(place, _estimates(place, case, own)) for place, own in left_out if case in place.tables]
        for case in KNOWN
    }
    parcels = parcel_shares(register)
    scatter = {known: _mean_scatter(rows[case]) for case, known in KNOWN.items()}
    scatter["parcel"] = rounded(_scatter(parcels["households"].to_numpy(), parcels["truth"].to_numpy()))
    zones = {place: place.zones(_RADII_M, _ZONES, _SEED, _LEAST_HOUSEHOLDS) for place in dict(left_out)}

    def factors(trials_of: Callable[[Place, pd.DataFrame], Trial | None]) -> dict[str, dict[str, float]]:
        found: dict[str, dict[str, float]] = {}
        trials = {case: [trial for row in rows[case] if (trial := trials_of(*row))] for case in KNOWN}
        found["footprint"] = _solve(trials["footprints"], ["footprint"], found)
        found["floors"] = _solve(trials["floors"], ["floors"], found)
        # Half of the places with uses take them from the same tax files as their truth, which flatters the estimate.
        # So the factors for a known use must also hold where only the floors are known.
        found["use"] = _solve(trials["use and floors"] + trials["floors"], ["use", "floors"], found)
        return found

    estimates = factors(lambda place, table: _trial(table, zones[place], place.truth, None, scatter))
    by_size = []
    for side_m in SQUARES_M.values():
        shares = factors(
            lambda place, table, side_m=side_m: _shared(place, table, zones[place], side_m, scatter)
        )
        even = [_spread_evenly(place, zones[place], side_m) for place in zones]
        by_size.append({**shares, "even": _solve(list(filter(None, even)), ["even"], {})})
    share_range = {
        known: ShareRange(
            **{
                side: Curve(at=list(SQUARES_M), factor=[found[known][side] for found in by_size])
                for side in _SIDES
            }
        )
        for known in by_size[0]
    }
    parcel = _solve([parcel_trial(parcels, scatter)], ["parcel"], {})
    share_range["parcel"] = ShareRange(**{side: Curve(at=[1], factor=[parcel[side]]) for side in _SIDES})
    estimate_range = {known: EstimateRange(**found) for known, found in estimates.items()}
    return model.model_copy(
        update={"scatter": scatter, "estimate_range": estimate_range, "share_range": share_range}
    )


def parcel_shares(register: pd.DataFrame) -> pd.DataFrame:
    """Share the total of each parcel of a register that has several residential buildings, as the product does."""
    # A parcel's households are often registered on one of its rows, so only rows that have some are a true split.
    table = register[register["households"] > 0].reset_index(drop=True)
    sources = HouseholdSources(Estimator(shipped_rates("korea")), household_size=1.0, estimate=False)
    weight = HouseholdAllocator(table.copy(), sources).weights()[0]
    total = table["households"].groupby(table["parcel"]).transform("sum")
    shares = total * weight / weight.groupby(table["parcel"]).transform("sum")
    rows = pd.DataFrame({"households": shares, "truth": table["households"], "parcel": table["parcel"]})
    return rows[(shares > 0) & (shares < 0.999 * total)].reset_index(drop=True)


def parcel_trial(parcels: pd.DataFrame, scatter: Mapping[str, float]) -> Trial:
    """Return one zone for each parcel, which holds the first half of its buildings."""
    parcel = pd.factorize(parcels["parcel"])[0]
    inside = np.flatnonzero(parcels.groupby(parcel).cumcount() < np.bincount(parcel)[parcel] // 2)
    zones = sparse.csr_array(
        (np.ones(len(inside)), (parcel[inside], inside)), shape=(parcel.max() + 1, len(parcel))
    )
    rows = pd.DataFrame({"unit": parcels.index, "weight": parcels["households"], "known": "parcel"})
    return _trial(rows, zones, parcels["truth"].to_numpy(), parcel, scatter)


def _estimates(place: Place, case: str, model: HouseholdModel) -> pd.DataFrame:
    allocator = place.allocator(place.tables[case], model)
    return allocator.guess.assign(unit=allocator.table["unit"], weight=allocator.weights()[0])


def _mean_scatter(rows: Sequence[tuple[Place, pd.DataFrame]]) -> float:
    """Return the root mean square of the scatter of the places whose truth is known for each building."""
    scatters = []
    for place, table in rows:
        if place.is_by_building:
            truth, estimate = place.truth[table["unit"]], table["households"].to_numpy()
            scatters.append(_scatter(estimate * truth.sum() / estimate.sum(), truth))
    return rounded(np.sqrt(np.mean(np.square(scatters))))


def _scatter(estimate: np.ndarray, truth: np.ndarray) -> float:
    """Solve Σ (truth − estimate)² = Σ estimate + scatter² × Σ estimate²."""
    return float(np.sqrt(max(((truth - estimate) ** 2 - estimate).sum(), 0) / (estimate**2).sum()))


def _shared(
    place: Place,
    rows: pd.DataFrame,
    zones: sparse.csr_array,
    side_m: int | None,
    scatter: Mapping[str, float],
) -> Trial | None:
    if not _can_divide(place, side_m):
        return None
    return _trial(rows, zones, place.truth, place.cells(side_m or np.inf), scatter)


def _can_divide(place: Place, side_m: int | None) -> bool:
    """Return whether the truth is known for parts of a square of this size."""
    return side_m is None or place.is_by_building or place.units.area.median() < side_m**2 / 4


def _spread_evenly(place: Place, zones: sparse.csr_array, side_m: int | None) -> Trial | None:
    """Share totals by ground area. Buildings are replaced by a lattice of squares, most of which are empty."""
    if not _can_divide(place, side_m):
        return None
    if not place.is_by_building:
        rows = pd.DataFrame(
            {"unit": range(len(place.truth)), "weight": place.units.area.to_numpy(), "known": "even"}
        )
        return _trial(rows, zones, place.truth, place.cells(side_m or np.inf), {})
    square = (place.centres // _LATTICE_M).astype(int)
    corner, shape = square.min(axis=0), np.ptp(square, axis=0) + 1
    truth = np.bincount(np.ravel_multi_index((square - corner).T, shape), place.truth, shape.prod())
    centres = (np.argwhere(np.ones(shape)) + corner + 0.5) * _LATTICE_M
    rng = np.random.default_rng(_SEED)
    circles = zip(rng.choice(place.centres, _ZONES), rng.uniform(*_RADII_M, _ZONES), strict=True)
    zones = sparse.csr_array(
        [np.hypot(*(centres - middle).T) <= radius for middle, radius in circles], dtype=float
    )
    group = np.unique(centres // (side_m or np.inf), axis=0, return_inverse=True)[1].ravel()
    return _trial(
        pd.DataFrame({"unit": range(len(truth)), "weight": 1.0, "known": "even"}), zones, truth, group, {}
    )


def _trial(
    rows: pd.DataFrame,
    zones: sparse.csr_array,
    truth: np.ndarray,
    group_of_unit: np.ndarray | None,
    scatter: Mapping[str, float],
) -> Trial:
    """Sum the rows by zone and group. With groups, each group's true total is shared by the rows' `weight`."""
    unit = rows["unit"].to_numpy()
    if group_of_unit is None:
        group, totals = np.zeros(len(rows), dtype=int), np.array([np.nan])
        households, possible = rows["households"].to_numpy(), rows["possible"].to_numpy()
    else:
        group, totals, weight = (
            group_of_unit[unit],
            np.bincount(group_of_unit, truth),
            rows["weight"].to_numpy(),
        )
        households = possible = totals[group] * weight / np.maximum(np.bincount(group, weight)[group], 1e-12)
    margins = np.nan_to_num(margin(households, rows["known"].map(scatter).to_numpy(float)))

    def summed(values: np.ndarray) -> np.ndarray:
        return (zones @ sparse.csr_array((values, (unit, group)), shape=(len(truth), len(totals)))).toarray()

    pair = np.nonzero(summed(possible))
    pairs = {"households": summed(households)[pair], "squared_margin": summed(margins**2)[pair]}
    by_known = {
        name: pd.DataFrame({"low": summed(households * is_it)[pair], "high": summed(possible * is_it)[pair]})
        for name in rows["known"].unique()
        for is_it in [(rows["known"] == name).to_numpy()]
    }
    return Trial(zones @ truth, pd.DataFrame({"zone": pair[0], "total": totals[pair[1]], **pairs}), by_known)


def missed(trial: Trial, factors: Mapping[str, Mapping[str, float]], side: str) -> float:
    """Return the share of zones whose truth is beyond this side of the range, among those that have a range."""
    bounds = {
        name: sum(sums[name] * factors[known][name] for known, sums in trial.by_known.items())
        for name in _SIDES
    }
    errors = group_errors(trial.pairs.assign(**bounds))[side == "high"]
    zone, count = trial.pairs["zone"], len(trial.truth)
    error = np.sqrt(np.bincount(zone, errors**2, count))
    beyond = _SIDES[side] * (trial.truth - np.bincount(zone, trial.pairs["households"], count))
    return float((beyond > error + 0.5)[error > 0].mean())  # Households are whole numbers.


def _solve(
    trials: Sequence[Trial], known: Sequence[str], others: Mapping[str, Mapping[str, float]]
) -> dict[str, float]:
    """Find the low and the high factor for the rows that have one of these values of `known`, by bisection."""
    found = {}
    for side, sign in _SIDES.items():
        narrow, wide = 0.0, np.log(_MAX_FACTOR)
        for _ in range(10):
            middle = (narrow + wide) / 2
            ends = {"low": 1.0, "high": 1.0, side: np.exp(sign * middle)}
            factors = {**others, **dict.fromkeys(known, ends)}
            holds = np.mean([missed(trial, factors, side) for trial in trials]) <= MISSED[side]
            narrow, wide = (narrow, middle) if holds else (middle, wide)
        found[side] = rounded(np.exp(sign * wide))
    return found
