"""Reads places whose true households are known, and draws zones in them. The fit and its benchmark both use them.

The folder has places.json, and PLACE.parquet with the footprints of each place. The truth is in the column `dwellings`,
or else in PLACE_areas.parquet as `households` or `population`.
"""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import shapely
from scipy import sparse

from impactzone.config.study import StudySpec
from impactzone.exposure.estimate.estimator import Estimator
from impactzone.exposure.estimate.model import HouseholdModel
from impactzone.exposure.estimate.rates import shipped_rates
from impactzone.exposure.footprints.cleaning import Cleaner
from impactzone.exposure.footprints.loading import open_footprints
from impactzone.exposure.footprints.neighbours import NeighbourReader
from impactzone.exposure.households.allocation import HouseholdAllocator
from impactzone.exposure.households.sources import HouseholdSources
from impactzone.io.study_inputs import StudyInputs

# The columns of a place that the product is shown in each case.
GIVEN = {
    "use and floors": ["use", "light", "amenity", "floors", "height"],
    "floors": ["floors", "height"],
    "footprints": [],
    "land use": ["ctx_landuse"],
}
# The names under which the product recognises the codes of each format.
_NAMES = {
    "bd-topo": {"use": "USAGE1", "light": "LEGER", "floors": "NB_ETAGES", "height": "HAUTEUR"},
    "osm": {"use": "building", "floors": "building:levels"},
}


@dataclass(eq=False)
class Place:
    """One place. Its `units` hold the truth: they are buildings or census areas."""

    name: str
    footprints: geopandas.GeoDataFrame
    units: geopandas.GeoSeries
    truth: np.ndarray
    file_format: str
    # Whether each unit is as large as a zone.
    units_are_zones: bool = False

    @property
    def country(self) -> str:
        """The country's code."""
        return self.name[:2]

    @property
    def is_by_building(self) -> bool:
        """Whether the truth is known for each building."""
        return "dwellings" in self.footprints

    @cached_property
    def centres(self) -> np.ndarray:
        """The centre of each unit, in metres."""
        return shapely.get_coordinates(self.units.centroid)

    @cached_property
    def unit_of_footprint(self) -> np.ndarray:
        """The unit that each footprint's centroid lies in, or -1."""
        if self.is_by_building:
            return np.arange(len(self.footprints))
        unit = np.full(len(self.footprints), -1)
        footprint, found = self.units.sindex.query(self.footprints.centroid, predicate="within")
        unit[footprint] = found
        return unit

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """For each case of GIVEN that the place has data for, the product's cleaned buildings, with their `unit`."""
        available = {
            case: [name for name in names if name in self.footprints] for case, names in GIVEN.items()
        }
        needs = {"use and floors": ["use"], "floors": GIVEN["floors"], "land use": GIVEN["land use"]}
        return {
            case: self.cleaned(self.footprints[[*names, "geometry"]])
            for case, names in available.items()
            if case not in needs or set(needs[case]) & set(names)
        }

    def cleaned(self, shown: geopandas.GeoDataFrame) -> pd.DataFrame:
        """Return the buildings that lie in a unit, as the product reads them from these columns."""
        names = _NAMES.get(self.file_format, {}) if "use" in shown else {}
        shown = shown.rename(columns={**names, "ctx_landuse": "landuse"})
        spec = StudySpec.read({"buildings": {"path": shown}, "scenario": {"model": "radius"}}).buildings
        footprints = open_footprints(spec, StudyInputs(Path.cwd()), None)
        sources = self.sources(HouseholdModel.model_construct())
        cleaner = Cleaner(footprints.layer, footprints.schema, sources)
        rows = NeighbourReader(footprints.layer, cleaner).added_to(footprints.layer.read(cleaner.columns()))
        table = cleaner.clean(rows, labels=False).table
        table["unit"] = self.unit_of_footprint[table.index - 1]
        return table[table["unit"] >= 0].reset_index(drop=True)

    def sources(self, model: HouseholdModel | None, *, has_uses: bool = False) -> HouseholdSources:
        """Return the settings of a study that estimates this place. With no model, only the rates are used."""
        rates = shipped_rates("korea" if self.country == "kr" else "general")
        estimator = Estimator(rates, model, is_register=has_uses and self.file_format == "korea")
        return HouseholdSources(estimator, rates.household_size, estimate=True)

    def allocator(self, table: pd.DataFrame, model: HouseholdModel | None) -> HouseholdAllocator:
        """Return the product's allocator for one of the `tables`."""
        return HouseholdAllocator(
            table.copy(), self.sources(model, has_uses=(table["use"] != "unknown").any())
        )

    def cells(self, side_m: float) -> np.ndarray:
        """Return the number of the square that each unit's centre lies in."""
        return np.unique(self.centres // side_m, axis=0, return_inverse=True)[1].ravel()

    def zones(
        self, radii_m: tuple[float, float], count: int, seed: int, least: float = 0
    ) -> sparse.csr_array:
        """Return the units in each of `count` circles around random buildings that hold `least` households or more."""
        if self.units_are_zones:
            return sparse.eye_array(len(self.truth), format="csr")
        rng, members = np.random.default_rng(seed), []
        units = self.unit_of_footprint[self.unit_of_footprint >= 0]
        while len(members) < count:
            inside = np.hypot(*(self.centres - self.centres[rng.choice(units)]).T) <= rng.uniform(*radii_m)
            if self.truth[inside].sum() >= least:
                members.append(inside)
        return sparse.csr_array(np.array(members), dtype=float)


def read_places(folder: Path) -> list[Place]:
    """Read every place in the folder."""
    places = []
    for name, notes in json.loads((folder / "places.json").read_text(encoding="utf-8")).items():
        units = footprints = geopandas.read_parquet(folder / f"{name}.parquet")
        if "dwellings" in footprints:
            truth = footprints["dwellings"]
        else:
            units = geopandas.read_parquet(folder / f"{name}_areas.parquet")
            truth = (
                units["households"]
                if "households" in units
                else units["population"] / notes["household_size"]
            )
        places.append(
            Place(name, footprints, units.geometry, truth.to_numpy(float), notes["format"], "zones" in notes)
        )
    return places
