"""`impactzone fit`: rates from a file of buildings whose households are known."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from impactzone.config.files import BuildingsSpec
from impactzone.config.geometry import LayerInput
from impactzone.config.settings import given
from impactzone.crs import METRES_PER_DEGREE, ground_area_m2, hilbert_index, representative_points
from impactzone.errors import InputError, located
from impactzone.exposure.estimate.rate_fitting import as_toml, fit_rates
from impactzone.exposure.estimate.rates import shipped_rates
from impactzone.exposure.footprints import attributes
from impactzone.exposure.footprints.duplicates import TOLERANCE_M, same_footprints
from impactzone.exposure.footprints.loading import household_columns, open_footprints
from impactzone.exposure.footprints.profiles import recognise
from impactzone.exposure.households.counts import read_counts
from impactzone.exposure.households.joined_table import EXPECTED
from impactzone.io.atomic import write_together
from impactzone.io.layer import SHAPE
from impactzone.io.study_inputs import StudyInputs
from impactzone.io.tables.columns import require_column


def fit(
    buildings: LayerInput,
    out: str | os.PathLike[str],
    *,
    households: str | Sequence[str] | bool | None = None,
    where: Mapping[str, Any] | None = None,
    layer: str | None = None,
    crs: Any = None,
    encoding: str | None = None,
    profile: str | None = None,
    columns: Mapping[str, str] | None = None,
    **other_keys: Any,
) -> Path:
    """Fit the rates of the household estimate to buildings whose households are known.

    For each use, households = each + per_m2 × size, by band of floors. docs/households.md describes the fit.

    Parameters
    ----------
    buildings : path or GeoDataFrame
        Building footprints, or a register that has no geometry.
    out : path
        The TOML file to write. Give it as `rates` under a study's [households].
    households, where, layer, crs, encoding, profile, columns : optional
        As for `count`. Any other key of [buildings] is accepted too.

    Returns
    -------
    Path
        The file that was written.
    """
    inputs, target = StudyInputs(Path.cwd()), Path(out)
    options = given(
        households=households,
        where=where,
        layer=layer,
        crs=crs,
        encoding=encoding,
        profile=profile,
        columns=columns,
        **other_keys,
    )
    table = known_buildings(BuildingsSpec.read({"path": buildings, **options}), inputs)
    with located(inputs.files[0].name if inputs.files else ""):
        rates = fit_rates(table, target.stem, shipped_rates("general"))
    comment = f"Fitted on {table['households'].count():,} buildings. Set household_size to your region's."
    writers = {target.name: lambda path: path.write_text(as_toml(rates, comment), encoding="utf-8")}
    return write_together(target.parent, writers, inputs=inputs.files)[0]


def known_buildings(spec: BuildingsSpec, inputs: StudyInputs) -> pd.DataFrame:
    """Read a whole file's uses, sizes and households, with neighbours next to each other."""
    if isinstance(spec.path, str | Path) and inputs.is_table(spec):
        return _from_register(spec, inputs)
    footprints = open_footprints(spec, inputs, None)
    schema, columns = footprints.schema, household_columns(spec, footprints)
    rows = footprints.layer.read_lonlat(
        [*(name for names in schema.columns.values() for name in names), *columns]
    )
    rows = rows[[shape is not None and not shape.is_empty for shape in rows[SHAPE]]]
    shapes = rows[SHAPE].to_numpy()
    table = attributes.describe(rows, schema).assign(
        area_m2=ground_area_m2(shapes), households=_counts(rows, columns)
    )
    order = np.argsort(hilbert_index(*representative_points(shapes)))
    group = same_footprints(shapes, TOLERANCE_M / METRES_PER_DEGREE)
    fullest_first = np.argsort(-table["households"].to_numpy(), kind="stable")
    kept = fullest_first[np.unique(group[fullest_first], return_index=True)[1]]
    return table.iloc[order[np.isin(order, kept)]]


def _from_register(spec: BuildingsSpec, inputs: StudyInputs) -> pd.DataFrame:
    rows = inputs.table(spec, expected=EXPECTED).rows
    schema = recognise(
        list(rows),
        lambda columns: rows[columns],
        chosen=spec.profile,
        named=spec.columns.model_dump(exclude_none=True),
    )
    columns = (
        [require_column(name, rows) for name in spec.households]
        if isinstance(spec.households, list)
        else list(schema.households)
    )
    footprint = attributes.size(rows, schema, "footprint").fillna(0)
    return attributes.describe(rows, schema).assign(area_m2=footprint, households=_counts(rows, columns))


def _counts(rows: pd.DataFrame, columns: list[str]) -> pd.Series:
    if not columns:
        raise InputError("no column is known to hold households. Name one as `households` (--households).")
    return read_counts(rows, columns)[0]
