"""`impactzone inspect`: what a file is, and how to use it."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from impactzone.config.files import BuildingsSpec
from impactzone.config.geometry import LayerInput
from impactzone.config.settings import given
from impactzone.crs import ground_area_m2
from impactzone.errors import InputError
from impactzone.exposure.dataset import FootprintLayer
from impactzone.exposure.estimate.estimator import Estimator
from impactzone.exposure.estimate.rates import shipped_rates
from impactzone.exposure.footprints import attributes
from impactzone.exposure.footprints.duplicates import same_footprints
from impactzone.exposure.footprints.loading import (
    BUILDING_LAYERS,
    describe_footprints,
    has_tagged_places,
    places_in_building_file,
    screen_footprints,
)
from impactzone.exposure.footprints.profiles import ColumnSchema, recognise
from impactzone.exposure.households.census import count_empty_cells
from impactzone.exposure.households.counts import SENTINELS, read_counts
from impactzone.exposure.households.joined_table import COUNT_NAMES, EXPECTED, join_table
from impactzone.exposure.households.resident_register import register_totals
from impactzone.exposure.households.sources import HouseholdSources
from impactzone.io.formats.threat_zones import read_imported_zones
from impactzone.io.georeferencing import GeoreferencedLayer
from impactzone.io.layer import SHAPE
from impactzone.io.selection import SelectedLayer
from impactzone.io.study_inputs import StudyInputs
from impactzone.io.tables.columns import first_column, pick, stored_columns, texts
from impactzone.io.tables.headers import product_density_m2
from impactzone.zones.source_list import NAME_COLUMNS

# Polygons with a median area above this are districts or cells, not footprints.
_LARGEST_BUILDING_M2 = 5000
_SIZES = ("floors", "height", "floor_area", "footprint")


def inspect(
    path: LayerInput,
    *,
    where: Mapping[str, Any] | None = None,
    layer: str | None = None,
    crs: Any = None,
    encoding: str | None = None,
    **other_keys: Any,
) -> dict[str, Any]:
    """Describe what a file holds, and how a study would read it.

    Parameters
    ----------
    path : path or GeoDataFrame
        Buildings, census areas, sources, imported zones or a table.
    where : dict, optional
        Keeps only the rows with these values.
    layer : str, optional
        Name of the layer or sheet, if the file has several.
    crs : optional
        Coordinate reference system, if the file has none or a wrong one.
    encoding : str, optional
        Text encoding, if the detected one is wrong.

    Returns
    -------
    dict
        Its `kind`, `crs`, `extent`, recognised `columns`, `warnings`, the account of its rows as `inputs`, and as
        `study` the lines of a study file that use it.
    """
    options = given(where=where, layer=layer, crs=crs, encoding=encoding, **other_keys)
    is_file = isinstance(path, str | os.PathLike)
    data = Path(path).as_posix() if isinstance(path, os.PathLike) else path
    spec, inputs = BuildingsSpec.read({"path": data, **options}), StudyInputs(Path.cwd())
    found = _describe(
        spec, inputs, {"path": Path(spec.path).as_posix() if is_file else "your-file.gpkg", **options}
    )
    return {"format": 1, **found, "inputs": [account.to_dict() for account in inputs.read.accounts.values()]}


def _describe(spec: BuildingsSpec, inputs: StudyInputs, keys: dict[str, Any]) -> dict[str, Any]:
    if isinstance(spec.path, str) and _holds_threat_zones(file := inputs.file(spec.path, or_folder=True)):
        return _zones(file, spec, inputs, keys)
    try:
        layer = inputs.raw_layer(spec, prefer=BUILDING_LAYERS, expected=[*EXPECTED, *NAME_COLUMNS])
    except InputError:
        if not inputs.is_table(spec):
            raise
        return _table(spec, inputs, keys)
    try:
        placed, notes = GeoreferencedLayer(layer, given_crs=spec.crs), []
    except InputError as error:
        placed, notes, keys["crs"] = None, [str(error)], "EPSG:????"
    found = {
        "file": layer.name,
        "file_format": layer.format,
        "rows": layer.account.rows,
        "encoding": layer.encoding,
        "crs": placed.projection.label if placed else None,
        "bounds": layer.bounds,
        "extent": _extent(placed),
    }
    found |= (
        _raster(layer, placed, keys)
        if layer.format == "GeoTIFF"
        else _shapes(spec, inputs, layer, placed, keys)
    )
    return {**found, "warnings": placed.warnings + placed.unplaced_warnings() if placed else notes}


def _holds_threat_zones(file: Path) -> bool:
    if file.suffix.lower() == ".kml":
        with file.open("rb") as content:
            return b"Threat Zone" in content.read(100_000)
    return file.suffix.lower() == ".pas"


def _zones(file: Path, spec: BuildingsSpec, inputs: StudyInputs, keys: dict[str, Any]) -> dict[str, Any]:
    drawn = read_imported_zones(file, layer=spec.layer, column=None, given_crs=spec.crs, where=spec.where)
    assert drawn.account is not None
    inputs.read.accounts[file] = drawn.account
    return {
        "file": file.name,
        "file_format": file.suffix[1:].upper(),
        "kind": "threat zones",
        "rows": drawn.account.rows,
        "columns": [],
        "study": _study_lines("[scenario]", {"model": "imported", "file": keys.pop("path"), **keys}),
        "warnings": drawn.warnings,
    }


def _raster(layer: SelectedLayer, placed: GeoreferencedLayer | None, keys: dict[str, Any]) -> dict[str, Any]:
    columns = []
    for band in layer.columns:
        values = layer.attributes([band])[band]
        columns.append({"role": "residents", "columns": [band], "filled": len(values) / layer.rows})
        if not product_density_m2(layer.name):  # The sum of densities is not a count.
            columns[-1]["total"] = float(values.sum())
    if placed:
        count_empty_cells(placed, layer.columns[0])
    if len(columns) > 1:
        keys["residents"] = layer.columns
    return {"kind": "raster", "columns": columns, "study": _study_lines("households.areas", keys)}


def _extent(placed: GeoreferencedLayer | None) -> list[float] | None:
    if placed is None:
        return None
    west, south, east, north = placed.bounds
    lon, lat = placed.projection.to_lonlat([west, west, east, east], [south, north, south, north])
    return (
        [round(float(edge), 6) for edge in (lon.min(), lat.min(), lon.max(), lat.max())]
        if np.isfinite(lon).all()
        else None
    )


def _shapes(
    spec: BuildingsSpec,
    inputs: StudyInputs,
    layer: SelectedLayer,
    placed: GeoreferencedLayer | None,
    keys: dict[str, Any],
) -> dict[str, Any]:
    schema = describe_footprints(placed).schema if placed else recognise(layer.columns, layer.sample)
    roles = {**schema.columns, "households": schema.households}
    others = {**COUNT_NAMES, "name": NAME_COLUMNS} if schema.profile.name == "any" else {}
    roles |= {
        role: [found]
        for role, names in others.items()
        if not roles.get(role) and (found := first_column(names, layer.columns))
    }
    rows = layer.read(stored_columns([name for names in roles.values() for name in names], layer.columns))
    shapes = rows[SHAPE].to_numpy()
    dimension = int(np.median(shapely.get_dimensions(shapes))) if len(shapes) else 0
    area = ground_area_m2(placed.to_lonlat(shapes[:5000])) if placed else shapely.area(shapes)
    if dimension == 2 and np.median(area) > _LARGEST_BUILDING_M2:
        kind, table = "areas", "households.areas"
        if not roles["households"] and "residents" not in roles:
            keys["table"] = "a table of counts by area.csv"
    elif dimension == 2 or schema.profile.name != "any":
        kind, table = "buildings", "buildings"
    else:
        kind, table = (
            ("points with households", "households.points") if roles["households"] else ("sources", "sources")
        )
    if placed and kind == "buildings":
        footprints = FootprintLayer(placed, schema)
        household_sources = HouseholdSources(
            Estimator(shipped_rates("general")), 1.0, True, schema.households, SENTINELS
        )
        screen_footprints(spec, footprints, household_sources, marks_places=True)
        if has_tagged_places(footprints):
            places_in_building_file(spec, footprints, inputs)
        rows = rows[rows.index.isin(layer.index.numbers)]
        duplicated = layer.account.count("repeat")
    else:
        duplicated = len(shapes) - len(set(same_footprints(shapes, 0)))
    if roles["households"] and not schema.profile.sparse_households:
        keys["households"] = roles["households"]
    return {
        "kind": kind,
        "product": schema.profile.title,
        "columns": [
            _describe_role(rows, schema, role, list(names)) for role, names in roles.items() if names
        ],
        "other_columns": [column for column in layer.columns if column not in rows],
        "duplicated": duplicated,
        "invalid": int((~shapely.is_valid(shapes)).sum()),
        "unplaced": layer.account.count("no_shape"),
        "study": _study_lines(table, keys),
    }


def _describe_role(rows: pd.DataFrame, schema: ColumnSchema, role: str, columns: list[str]) -> dict[str, Any]:
    """Describe one role: its columns, and the fraction of rows whose value is understood."""
    more: dict[str, Any] = {}
    if role in COUNT_NAMES:
        counts = read_counts(rows, columns)[0]
        filled, more = counts.notna(), {"total": float(counts.sum())}
    elif role in _SIZES:
        filled = attributes.size(rows, schema, role).notna()
    elif role in ("use", "structure"):
        classes = attributes.describe(rows, schema)[role]
        filled = ~classes.isin(["", "unknown"])
        more = {"classes": classes[filled].value_counts().to_dict()}
    else:
        filled = pd.concat([texts(pick(rows, column)) != "" for column in columns], axis=1).any(axis=1)
    return {"role": role, "columns": columns, "filled": float(filled.mean()) if len(rows) else 0.0, **more}


def _table(spec: BuildingsSpec, inputs: StudyInputs, keys: dict[str, Any]) -> dict[str, Any]:
    table = inputs.table(spec, expected=EXPECTED)
    found = {
        "file": table.name,
        "file_format": table.whole.format,
        "kind": "table",
        "rows": table.account.rows,
        "encoding": table.whole.encoding,
    }
    try:
        joined = join_table(table, key=None, households=[])
    except InputError as error:
        study = _study_lines("households.table", {**keys, "key": "?", "households": "?"})
        return {
            **found,
            "columns": [],
            "other_columns": list(table.rows),
            "study": study,
            "warnings": [str(error)],
        }
    columns: list[dict[str, Any]] = [
        {"role": "key", "columns": [joined.key], "filled": float((joined.rows["key"] != "").mean())}
    ]
    totals = register_totals(joined)
    rows = joined.rows if totals is None else joined.rows[~joined.rows["key"].isin(totals)]
    for role, counts in rows[list(COUNT_NAMES)].dropna(axis=1, how="all").items():
        columns.append(
            {
                "role": role,
                "columns": [],
                "filled": float(counts.notna().mean()),
                "total": float(counts.sum()),
            }
        )
    is_by_area = totals is not None or "to_ga_001" in table.rows
    study = _study_lines("households.areas.table" if is_by_area else "households.table", keys)
    return {**found, "columns": columns, "study": study, "warnings": list(joined.warnings)}


def _study_lines(table: str, keys: dict[str, Any]) -> str:
    values = {
        key: value[0] if isinstance(value, list) and len(value) == 1 else value for key, value in keys.items()
    }
    return "\n".join([f"[{table}]", *(f"{key} = {_as_toml(value)}" for key, value in values.items())])


def _as_toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_as_toml(key)} = {_as_toml(inner)}" for key, inner in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False, default=str)
