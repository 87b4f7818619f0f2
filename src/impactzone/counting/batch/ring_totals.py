"""Sums the amounts by distance ring, and derives from those sums every count of StudyResults."""

import numpy as np
import pandas as pd

from impactzone.counting.amounts import AMOUNTS
from impactzone.counting.batch.circles import Pairs
from impactzone.crs import Floats

_BITS_PER_MASK = 63


class RingTotals:
    """Maps a table of circular zones to concentric rings, and sums the buildings' amounts by ring.

    The zones of a source are nested, so a building in ring k is in the k-th smallest zone and in all larger ones. A
    `slot` is one ring of one source. The last slot of each source is the area outside all its zones.
    """

    def __init__(self, zones: pd.DataFrame) -> None:
        source, self.sources = pd.factorize(zones["source"])
        scenario, self.scenarios = pd.factorize(zones["scenario"])
        self._level, self._rank = zones["level"].to_numpy(), zones["rank"].to_numpy()
        reach = zones["reach_m"].to_numpy()
        order = np.lexsort((self._rank, reach, source))
        ring = np.empty(len(zones), dtype=int)
        ring[order] = np.arange(len(zones)) - np.searchsorted(source[order], source[order])
        self.rings = int(ring.max()) + 1
        self.radii = np.zeros((len(self.sources), self.rings))
        self.radii[source, ring] = reach
        self.radii = np.maximum.accumulate(self.radii, axis=1)
        self._source, self._ring, self._scenario = source, ring, scenario
        self.levels, self.zones = int(self._level.max()) + 1, len(zones)
        # For each scenario and slot, find the worst rank and its zone. The rank is `levels` if there is no zone.
        keys = np.full((len(self.scenarios), len(self.sources), self.rings + 1), self.levels * len(zones))
        keys[scenario, source, ring] = self._rank * len(zones) + np.arange(len(zones))
        worst = np.minimum.accumulate(keys[..., ::-1], axis=2)[..., ::-1].reshape(len(keys), -1)
        self.worst_rank, self.worst_zone = (part.astype(np.int32) for part in np.divmod(worst, len(zones)))
        # A level that occurs at several sources is counted over the union of its zones. Each such level has one bit
        # in an integer bit mask, which records whether a building is in that union.
        self._shared = np.flatnonzero(np.bincount(self._level) > 1)
        mask, bit = np.divmod(np.searchsorted(self._shared, self._level), _BITS_PER_MASK)
        bits = np.zeros(
            (-(-len(self._shared) // _BITS_PER_MASK), len(self.sources), self.rings + 1), dtype=np.int64
        )
        shared = np.isin(self._level, self._shared)
        bits[mask[shared], source[shared], ring[shared]] = 1 << bit[shared]
        self._bits = (
            np.bitwise_or.accumulate(bits[..., ::-1], axis=2)[..., ::-1]
            .reshape(len(bits), worst.shape[1])
            .copy()
        )

    def slots(self, pairs: Pairs) -> np.ndarray:
        """Return each pair's slot."""
        return pairs.source * (self.rings + 1) + pairs.ring

    def marks(self, rows: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the initial marks for `rows` buildings: the worst rank by scenario, and the masks of shared levels."""
        return np.full((len(self.scenarios), rows), self.levels, dtype=np.int32), np.zeros(
            (len(self._bits), rows), dtype=np.int64
        )

    def mark(self, marks: tuple[np.ndarray, np.ndarray], building: np.ndarray, slots: np.ndarray) -> None:
        """Update the marks from a block of pairs. The block must contain all the pairs of each of its buildings."""
        starts = np.flatnonzero(np.concatenate([[True], building[1:] != building[:-1]]))
        for rows, tables, combine in zip(
            marks, (self.worst_rank, self._bits), (np.minimum, np.bitwise_or), strict=True
        ):
            for row, table in zip(rows, tables, strict=True):
                row[building[starts]] = combine.reduceat(table.take(slots), starts)

    def reached(self, ranks: np.ndarray) -> np.ndarray:
        """Return which buildings are inside a zone of any scenario."""
        return np.asarray((ranks < self.levels).any(axis=0))

    def shared_levels(self, masks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return pairs of a shared level and a building in it, from the masks of some buildings."""
        none = np.zeros(0, dtype=np.intp)
        found = [
            np.flatnonzero(masks[number // _BITS_PER_MASK] >> number % _BITS_PER_MASK & 1)
            for number in range(len(self._shared))
        ]
        return np.repeat(self._shared, list(map(len, found)) or none), np.concatenate([none, *found])

    def zone_rings(self) -> pd.DataFrame:
        """Return each zone's number, source, outermost ring and level."""
        return pd.DataFrame(
            {"zone": range(self.zones), "source": self._source, "ring": self._ring, "level": self._level}
        )

    def add_up(
        self, marks: tuple[np.ndarray, np.ndarray], building: np.ndarray, slots: np.ndarray, amounts: Floats
    ) -> dict[str, Floats]:
        """Sum one chunk's amounts by slot, by worst rank, by shared level and in total.

        `amounts` has one row for each of AMOUNTS.
        """
        ranks, masks = marks
        by_level = [np.zeros((len(AMOUNTS), 0))]
        for mask in masks:
            codes, distinct = pd.factorize(mask)
            by_level.append(
                _sums(codes, len(distinct), amounts) @ (distinct[:, None] >> np.arange(_BITS_PER_MASK) & 1)
            )
        reached = self.reached(ranks)
        return {
            "slot": _sums(slots, self.worst_rank.shape[1], amounts, building),
            "rank": np.sum([_sums(rank, self.levels + 1, amounts) for rank in ranks], axis=0)[:, :-1],
            "level": np.hstack(by_level)[:, : len(self._shared)],
            "total": _sums(reached.astype(np.intp), 2, amounts)[:, 1:],
        }

    def tables(self, sums: dict[str, Floats]) -> dict[str, pd.DataFrame]:
        """Return a table of sums for each grouping that StudyResults offers."""
        slots = sums["slot"].reshape(len(AMOUNTS), len(self.sources), self.rings + 1)[..., :-1]
        within = np.cumsum(slots, axis=2)
        zones = within[:, self._source, self._ring]
        # In each scenario, a slot belongs to the ring of the smallest zone that contains it.
        order = np.lexsort((self._ring, self._source, self._scenario))
        follows = np.flatnonzero((np.diff(self._source[order]) == 0) & (np.diff(self._scenario[order]) == 0))
        rings = zones.copy()
        rings[:, order[follows + 1]] -= zones[:, order[follows]]
        first = np.unique(self._level, return_index=True)[1]
        levels, worst = zones[:, first], sums["rank"][:, self._rank[first]]
        levels[:, self._shared] = sums["level"]
        groupings = {
            "zone": (zones, None),
            "zone ring": (rings, None),
            "level": (levels, None),
            "level ring": (worst, None),
            "source": (within[..., -1], self.sources),
            "scenario": (_sums(self._scenario[first], len(self.scenarios), worst), self.scenarios),
            "all": (sums["total"], None),
        }
        integer_columns = dict.fromkeys(("buildings", "unknown_buildings", "sensitive_places"), int)
        return {
            name: pd.DataFrame(values.T, index, AMOUNTS).astype(integer_columns)
            for name, (values, index) in groupings.items()
        }


def _sums(groups: np.ndarray, count: int, amounts: Floats, rows: np.ndarray | None = None) -> Floats:
    """Sum each row of `amounts` by group. Rows that are all 0, all 1 or equal to an earlier row take a fast path."""
    sums = np.zeros((len(amounts), count))
    done: list[int] = []
    for number, amount in enumerate(amounts):
        if not amount.any():
            continue
        if (same := next((k for k in done if np.array_equal(amount, amounts[k])), None)) is not None:
            sums[number] = sums[same]
        else:
            done.append(number)
            if (amount == 1).all():
                sums[number] = np.bincount(groups, None, count)
            else:
                sums[number] = np.bincount(groups, amount if rows is None else amount.take(rows), count)
    return sums
