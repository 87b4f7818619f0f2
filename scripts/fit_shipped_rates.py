"""Fit the shipped rates: `python scripts/fit_shipped_rates.py REGISTER`, with the register of Cheonan's Dongnam-gu."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import impactzone.exposure.estimate
from impactzone.config.files import BuildingsSpec
from impactzone.exposure.estimate.rate_fitting import as_toml, fit_rates
from impactzone.exposure.estimate.rates import BANDS, BASES, Rates, estimate
from impactzone.io.study_inputs import StudyInputs
from impactzone.tools.fit import known_buildings

CREDIT = (
    "Fitted on the building register of Dongnam-gu, Cheonan (국토교통부), by scripts/fit_shipped_rates.py."
)
# People per household in 2023: Statistics Korea's census, and the US Census Bureau's survey.
KOREA_SIZE, GENERAL_SIZE = 2.2, 2.5


def read_register(path: Path) -> pd.DataFrame:
    """Read the register in the order of its parcel numbers, with each row's neighbourhood and parcel."""
    table = known_buildings(BuildingsSpec.read(path), StudyInputs(Path.cwd()))
    parcels = pd.read_parquet(path, columns=["bjdongCd", "bun", "ji"]).set_axis(table.index)
    table = table.assign(neighbourhood=parcels["bjdongCd"], parcel=parcels.groupby(list(parcels)).ngroup())
    return table.loc[parcels.sort_values(list(parcels)).index]


def korea(register: pd.DataFrame) -> Rates:
    """Fit all the rates to the register."""
    return fit_rates(register, "korea", None).model_copy(update={"household_size": KOREA_SIZE})


def general(register: pd.DataFrame) -> Rates:
    """Return Korea's rates without the features that are specific to Korea.

    A house has one household, whereas a Korean house often has a dozen. A building of unknown use and height is
    assumed to have up to two floors, and its high value is Korea's for the same footprint. For apartments, and
    for taller buildings of unknown use, no band has a rate below the mean. In Cheonan, the buildings in bands
    with lower rates are gatehouses and offices.
    """
    korean = korea(register)
    low_rise = fit_rates(register[register["floors"] <= 2], "low-rise", None)
    content = {**korean.model_dump(), "name": "general", "household_size": GENERAL_SIZE}
    for basis in ("footprint", "none"):
        hidden = dict.fromkeys(["floors", "height_m", "floor_area_m2"], np.nan)
        if basis == "none":
            hidden["area_m2"] = np.nan
        masked = register.assign(use="unknown", **hidden)
        high_total, low_rise_total = (
            estimate(masked, korean)["high"].sum(),
            estimate(masked, low_rise)["households"].sum(),
        )
        content["use"]["unknown"][basis] = {
            **low_rise.use["unknown"][basis].model_dump(),
            "high": round(float(high_total / low_rise_total), 2),
        }
    for use, first_band in (("apartments", 1), ("unknown", 3)):
        for rate in content["use"][use].values():
            rate["per_m2"][first_band:] = [
                max(band_rate, rate["per_m2"][0]) for band_rate in rate["per_m2"][first_band:]
            ]
    for basis in BASES:
        content["use"]["house"][basis] = {
            **content["use"]["house"]["storeys"],
            "each": 1.0,
            "per_m2": [0.0] * BANDS,
        }
    return Rates.read(content)


if __name__ == "__main__":
    rows = read_register(Path(sys.argv[1]))
    for rates in (korea(rows), general(rows)):
        (Path(impactzone.exposure.estimate.__file__).parent / f"{rates.name}.toml").write_text(
            as_toml(rates, CREDIT), encoding="utf-8"
        )
