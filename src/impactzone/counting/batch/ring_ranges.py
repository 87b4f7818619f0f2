"""Sums the parts of the households' ranges by ring and by range group, which RingTotals cannot do by ring alone."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from impactzone.counting.batch.ring_totals import RingTotals
from impactzone.exposure.estimate.ranges import PARTS, sum_parts

NO_PARTS = pd.DataFrame(columns=["zone", "group", "total", *PARTS], dtype=float).astype({"zone": np.int64})


class RingRanges:
    """Each sum is kept under one number, its `zone`. The slots come first, then the levels, the scenarios, and all."""

    def __init__(self, ring_totals: RingTotals) -> None:
        self._totals = ring_totals
        self._first_level = len(ring_totals.sources) * (ring_totals.rings + 1)
        self._first_scenario = self._first_level + ring_totals.levels
        self._all = self._first_scenario + len(ring_totals.scenarios)

    def add_up(
        self,
        marks: tuple[np.ndarray, np.ndarray],
        building: np.ndarray,
        slots: np.ndarray,
        parts: pd.DataFrame,
    ) -> pd.DataFrame:
        """Sum one chunk. `parts` is the result of `range_parts`, indexed by position in the chunk."""
        if parts.empty:
            return NO_PARTS
        ranks, masks = (values[:, parts.index] for values in marks)
        part = parts.index.get_indexer(pd.Index(building))
        level, in_level = self._totals.shared_levels(masks)
        scenario, in_scenario = np.nonzero(ranks < self._totals.levels)
        reached = np.flatnonzero(self._totals.reached(ranks))
        rows = np.concatenate([part[part >= 0], in_level, in_scenario, reached])
        zones = np.concatenate(
            [
                slots[part >= 0],
                self._first_level + level,
                self._first_scenario + scenario,
                np.full(len(reached), self._all),
            ]
        )
        group, groups = pd.factorize(parts["group"])
        codes, keys = pd.factorize(zones.astype(np.int64) * len(groups) + group[rows])
        zone, group_of_key = np.divmod(keys, len(groups))
        totals = parts["total"].to_numpy()[np.unique(group, return_index=True)[1]]
        sums = {name: np.bincount(codes, parts[name].to_numpy()[rows], len(keys)) for name in PARTS}
        return pd.DataFrame(
            {"zone": zone, "group": groups[group_of_key], "total": totals[group_of_key], **sums}
        )

    def table(self, sums: pd.DataFrame, grouping: str) -> pd.DataFrame:
        """Return the sums for one grouping of whole zones, as `sum_parts` gives them."""
        totals, key = self._totals, sums["zone"]
        if grouping == "all":
            return sums[key == self._all].assign(zone=0)
        if grouping == "scenario":
            rows = sums[key.between(self._first_scenario, self._all - 1)]
            return rows.assign(zone=totals.scenarios[rows["zone"] - self._first_scenario])
        rows = sums[key < self._first_level]
        source, ring = np.divmod(rows["zone"].to_numpy(), totals.rings + 1)
        if grouping == "source":
            return sum_parts(rows.assign(zone=totals.sources[source])[ring < totals.rings])
        zones = totals.zone_rings()
        if grouping == "level":
            zones = zones.drop_duplicates("level", keep=False).assign(zone=lambda zones: zones["level"])
        rows = rows.drop(columns="zone").assign(source=source, inner_ring=ring).merge(zones, on="source")
        by_zone = sum_parts(rows[rows["inner_ring"] <= rows["ring"]])
        if grouping == "zone":
            return by_zone
        shared = sums[key.between(self._first_level, self._first_scenario - 1)]
        return pd.concat([by_zone, shared.assign(zone=shared["zone"] - self._first_level)], ignore_index=True)


def merge_parts(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Add up several results of `RingRanges.add_up`."""
    filled = [table for table in tables if len(table)]
    return sum_parts(pd.concat(filled)) if filled else NO_PARTS
