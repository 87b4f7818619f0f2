"""Fits the two formulas of the household model, by penalised Poisson regression on sums of buildings."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, sparse

from impactzone.exposure.estimate.model import Curve, Formula, on_scale
from impactzone.exposure.estimate.rates import own_floors
from scripts.true_households import Place

# The points of each curve.
POINTS = {
    "area_m2": [15, 30, 60, 120, 250, 500, 1000, 2500, 10000],
    "floors": [1, 2, 3, 5, 8, 15, 25],
    "depth_m": [3, 5, 8, 12, 18, 30],
    "shared_wall": [0, 0.25, 0.6],
    "built_share": [0.02, 0.07, 0.2, 0.45],
    "house_share": [0, 0.2, 0.4, 0.7],
    "in_korea": [0, 1],
    "non_residential_land": [0, 1],
}
FORMULAS = {
    "with_floors": [name for name in POINTS if name != "house_share"],
    "without_floors": [name for name in POINTS if name != "floors"],
}
# Only two places have land use, so both formulas have the same curve for it.
_SHARED = "non_residential_land"
# The penalties on the squared logarithms of the steps of a curve, and of a factor that each place gets during the fit.
# That factor keeps a curve from explaining what is peculiar to one place. The curves of size are less stiff.
_STEP_PENALTY, _PLACE_PENALTY = 0.01, 1.0
_FLEXIBLE = {"area_m2": 0.2, "floors": 0.2, "in_korea": 0.2, _SHARED: 0.02}
# Where the truth is known for each building, it is summed over squares of this size.
_CELL_M = 100
# An area with more households per m² of footprint than a tower of 25 floors has lost most of its footprints.
MOST_PER_M2 = 0.25
_CASES = ("floors", "footprints", "land use")
_START_PER_M2, _MIN_BUILDINGS = 0.01, 10


class _Term(NamedTuple):
    """The coefficients of one curve, or of a formula's constant if `name` is None."""

    formula: str | None
    name: str | None

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return 1 if self.name is None else len(POINTS[self.name])


class _Sample(NamedTuple):
    """One place in one case: its design matrix, the sizes of its buildings, how they are summed, and the true sums."""

    design: sparse.csr_array
    size: np.ndarray
    sums: sparse.csr_array
    truth: np.ndarray


_TERMS = [
    *(
        _Term(formula, name)
        for formula, names in FORMULAS.items()
        for name in (None, *names)
        if name != _SHARED
    ),
    _Term(None, _SHARED),
]


def fit_formulas(places: Sequence[Place]) -> dict[str, Formula]:
    """Return both formulas. Every place has the same weight."""
    penalty = linalg.block_diag(*map(_penalty, _TERMS), _PLACE_PENALTY * np.eye(len(places)))
    count = len(penalty) - len(places)
    coefficients = np.zeros(len(penalty))
    for _ in range(100):
        gradient, curvature = penalty @ coefficients, penalty.copy()
        for number, place in enumerate(places):
            used = np.r_[:count, count + number]
            for design, size, sums, truth in (samples := _samples(place)):
                weight = 1 / truth.sum() / len(samples)
                households = size * np.exp(design @ coefficients[:count] + coefficients[count + number])
                expected = sums @ households
                slopes = np.column_stack([(sums @ design.multiply(households[:, None])).toarray(), expected])
                gradient[used] += weight * slopes.T @ (1 - truth / expected)
                curvature[np.ix_(used, used)] += weight * (slopes.T / expected) @ slopes
        step = np.linalg.solve(curvature, gradient)
        coefficients -= step * min(0.7, 1 / np.abs(step).max())  # Damped Fisher scoring.
        if np.abs(step).max() < 2e-3:
            by_term = np.split(coefficients[:count], np.cumsum([term.size for term in _TERMS])[:-1])
            return {name: _formula(name, dict(zip(_TERMS, by_term, strict=True))) for name in FORMULAS}
    raise RuntimeError("The fit did not converge.")


def usual_footprint(places: Sequence[Place]) -> Curve:
    """Return the footprint of a building by its floors: the median over places of each place's mean."""
    points, means = POINTS["floors"][:-1], []
    for place in places:
        if "floors" in place.tables:
            table = place.tables["floors"]
            floors = own_floors(table, place.sources(None).rates.storey_m).dropna().to_numpy()
            nearest = np.abs(np.log(floors[:, None] / points)).argmin(axis=1)
            areas = table["area_m2"][table[["floors", "height_m"]].notna().any(axis=1)].groupby(nearest)
            means.append(areas.mean()[areas.size() >= _MIN_BUILDINGS])
    return Curve(at=points, factor=[rounded(area) for area in pd.DataFrame(means).median().sort_index()])


def _penalty(term: _Term) -> np.ndarray:
    steps = np.diff(np.eye(term.size), axis=0)
    return _STEP_PENALTY * _FLEXIBLE.get(term.name, 1) * (steps.T @ steps) + 1e-4 * np.eye(term.size)


@cache
def _samples(place: Place) -> list[_Sample]:
    samples = []
    cell = place.cells(_CELL_M) if place.is_by_building else np.arange(len(place.truth))
    for table in (place.tables[case] for case in _CASES if case in place.tables):
        measures = place.sources(None).estimator.measures(table)
        is_used = measures["depth_m"].notna().to_numpy()
        measures, (cells, group) = (
            measures[is_used],
            np.unique(cell[table["unit"][is_used]], return_inverse=True),
        )
        has_floors = measures["floors"].notna().to_numpy()
        applies = {
            "with_floors": has_floors,
            "without_floors": ~has_floors,
            None: np.ones(len(measures), bool),
        }
        design = np.hstack(
            [_columns(measures, term.name) * applies[term.formula][:, None] for term in _TERMS]
        )
        size = _START_PER_M2 * (measures["area_m2"] * measures["floors"].fillna(1)).to_numpy()
        sums = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
        truth = np.bincount(cell, place.truth)[cells]
        is_mapped = truth <= MOST_PER_M2 * (sums @ measures["area_m2"].to_numpy())
        samples.append(_Sample(sparse.csr_array(design), size, sums[is_mapped], truth[is_mapped]))
    return samples


def _columns(measures: pd.DataFrame, name: str | None) -> np.ndarray:
    """Return the weight of each point of a curve, for each building."""
    if name is None:
        return np.ones((len(measures), 1))
    values, points = (
        np.nan_to_num(on_scale(name, measures[name].to_numpy(float))),
        on_scale(name, POINTS[name]),
    )
    return np.column_stack([np.interp(values, points, unit) for unit in np.eye(len(points))])


def _formula(formula: str, logarithms: dict[_Term, np.ndarray]) -> Formula:
    """Scale the curves so that they are easy to read: a switch is 1 when it is off, and other curves are at most 1."""
    constant, curves = logarithms[_Term(formula, None)][0], {}
    for name in FORMULAS[formula]:
        values = logarithms[_Term(None if name == _SHARED else formula, name)]
        base = values[0] if len(values) == 2 else values.max()
        constant += base
        curves[name] = Curve(at=POINTS[name], factor=[rounded(value) for value in np.exp(values - base)])
    return Formula(per_m2=rounded(_START_PER_M2 * np.exp(constant)), factors=curves)


def rounded(value: float) -> float:
    """Round to three significant digits."""
    return float(f"{value:.3g}")
