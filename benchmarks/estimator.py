"""Measure Korea's rates on neighbourhoods that are left out: `python -m benchmarks.estimator DATA_FOLDER`."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from impactzone.exposure.estimate.rates import estimate
from scripts.fit_shipped_rates import korea, read_register

NO_HEIGHT_OR_FLOOR_AREA = {"floors": np.nan, "height_m": np.nan, "floor_area_m2": np.nan}
HIDDEN_COLUMNS = {
    "use, floors and floor area": {},
    "use, floors and footprint": {"floor_area_m2": np.nan},
    "floors and footprint, no use": {"floor_area_m2": np.nan, "use": "unknown"},
    "footprint alone": {**NO_HEIGHT_OR_FLOOR_AREA, "use": "unknown"},
}


def score(zones: pd.DataFrame) -> dict[str, float]:
    """Return the median error, the median bias, and the fraction of zones whose true count is in the range."""
    error = zones["households"] / zones["truth"] - 1
    in_range = zones["truth"].between(zones["low"], zones["high"])
    return {
        "zones": len(zones),
        "error": error.abs().median(),
        "bias": error.median(),
        "in_range": in_range.mean(),
    }


def cheonan(data: Path) -> dict[str, dict[str, float]]:
    """Leave each neighbourhood out of the fit in turn, and estimate it."""
    register = read_register(data / "cheonan/register_dongnam.parquet")
    zones: dict[str, list[dict[str, float]]] = {name: [] for name in HIDDEN_COLUMNS}
    for _, left_out in register.groupby("neighbourhood"):
        rates = korea(register.drop(index=left_out.index))
        for name, hidden in HIDDEN_COLUMNS.items():
            sums = estimate(left_out.assign(**hidden), rates).sum()
            zones[name].append({**sums, "truth": left_out["households"].sum()})
    return {name: score(pd.DataFrame(rows)) for name, rows in zones.items()}


if __name__ == "__main__":
    print(pd.DataFrame(cheonan(Path(sys.argv[1]))).T.round(3))
