"""The tasks that process one chunk of a file. Each is a pure function, so it can run anywhere, and run again."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from impactzone import crs
from impactzone.counting.amounts import AMOUNTS, SUMMED, amounts_of
from impactzone.counting.batch.circles import Circles, Pairs
from impactzone.counting.batch.ring_ranges import NO_PARTS, RingRanges, merge_parts
from impactzone.counting.batch.ring_totals import RingTotals
from impactzone.exposure.estimate.ranges import range_parts
from impactzone.exposure.footprints import attributes
from impactzone.exposure.footprints.cleaning import NATIVE, Cleaner
from impactzone.exposure.households.sources import method_counts
from impactzone.io.layer import Chunk, with_shapes
from impactzone.io.wkb import Outlines
from impactzone.messages import Message

_MOST_PAIRS = 1_500_000


@dataclass(frozen=True)
class BatchJob:
    """Everything that a task needs apart from its chunk."""

    cleaner: Cleaner
    circles: Circles
    ring_totals: RingTotals


class ChunkSums(NamedTuple):
    """A chunk's sums."""

    sums: dict[str, crs.Floats]
    method_counts: pd.Series
    warnings: list[str]
    range_parts: list[pd.DataFrame]


class _RowAmounts(NamedTuple):
    """A row of values for each of AMOUNTS, how the reached buildings got their households, and `range_parts`."""

    amounts: crs.Floats
    methods: pd.Series
    range_parts: pd.DataFrame


class _ChunkRows:
    def __init__(self, job: BatchJob, chunk: Chunk) -> None:
        self.job, self.table, self.outlines = job, chunk.rows(), Outlines(chunk.wkb)
        self.households, self.warnings = job.cleaner.households(self.table)
        self.rows = np.flatnonzero(~np.isnan(self.outlines.bounds[0]))

    def finished(self, rows: np.ndarray, *, labels: bool) -> tuple[pd.DataFrame, crs.Shapes]:
        """Return rows as a single study would have them."""
        cleaned = self.job.cleaner.finished(
            with_shapes(self.table.iloc[rows], self.outlines.shapes(rows)),
            labels=labels,
            households=self.households.iloc[rows],
        )
        self.warnings = [*self.warnings, *cleaned.warnings]
        return cleaned.table.drop(columns=NATIVE), cleaned.shapes

    def amounts(self, reached: np.ndarray) -> _RowAmounts:
        """Return what the rows add to a zone.

        A plain row counts as it stands. One whose counts are blank or doubtful needs its shape and the estimate.
        """
        cleaner, known = self.job.cleaner, self.households.to_numpy()
        if cleaner.prepared:
            table = cleaner.upgraded(self.table)
            amounts = np.array(list(amounts_of(table).values()))
            return _RowAmounts(amounts, method_counts(table[reached]), range_parts(table))
        residents = (
            cleaner.residents(self.table)
            .fillna(self.households * cleaner.household_sources.household_size)
            .to_numpy()
        )
        is_place, has_no_use, may_be_home = attributes.use_flags(self.table, cleaner.schema)
        is_plain = np.where(known == 0, ~may_be_home & (residents == 0), (known > 0) & (residents > 0))
        is_plain &= ~cleaner.needs_full_cleaning(self.table)
        plain: dict[str, Any] = {
            **dict.fromkeys(("buildings", "rows_with_figure"), 1.0),
            **dict.fromkeys(SUMMED, np.where(is_plain, known, 0)),
            "residents": np.where(is_plain, residents, 0),
            "sensitive_places": is_place & cleaner.marks_places,
            "unknown_use": has_no_use,
        }
        amounts = np.array([np.broadcast_to(plain.get(name, 0.0), len(known)) for name in AMOUNTS])
        methods = pd.Series({"column": (reached & is_plain).sum()}, dtype=float)
        if not len(rows := np.flatnonzero(reached & ~is_plain)):
            return _RowAmounts(amounts, methods, NO_PARTS)
        table = self.finished(rows, labels=False)[0]
        amounts[:, rows] = list(amounts_of(table).values())
        parts = range_parts(table)
        return _RowAmounts(
            amounts, methods.add(method_counts(table), fill_value=0), parts.set_axis(rows[parts.index])
        )


def count_chunk(job: BatchJob, chunk: Chunk) -> ChunkSums:
    """Count a chunk."""
    work, circles, ring_totals = _ChunkRows(job, chunk), job.circles, job.ring_totals
    parts = []
    for blocks in _grouped(circles.pairs(work.outlines, work.rows)):
        marks, slots = ring_totals.marks(len(work.table)), list(map(ring_totals.slots, blocks))
        for pairs, own in zip(blocks, slots, strict=True):
            ring_totals.mark(marks, pairs.building, own)
        reached, none = ring_totals.reached(marks[0]), [np.zeros(0, dtype=np.intp)]
        amounts, methods, of_rows = work.amounts(reached)
        building, slot = (
            np.concatenate(none + [pairs.building for pairs in blocks]),
            np.concatenate(none + slots),
        )
        ranges = RingRanges(ring_totals).add_up(marks, building, slot, of_rows)
        parts.append(
            ChunkSums(ring_totals.add_up(marks, building, slot, amounts), methods, work.warnings, [ranges])
        )
    return add_sums(iter(parts))


def add_sums(parts: Iterator[ChunkSums]) -> ChunkSums:
    """Add up the sums of chunks, in order."""
    total = next(parts)
    for part in parts:
        sums = {name: values + part.sums[name] for name, values in total.sums.items()}
        methods = total.method_counts.add(part.method_counts, fill_value=0)
        ranges = [*total.range_parts, *part.range_parts]
        if sum(map(len, ranges[1:])) > max(len(ranges[0]), _MOST_PAIRS):  # Merging every time would be slow.
            ranges = [merge_parts(ranges)]
        total = ChunkSums(sums, methods, _one_of_each([*total.warnings, *part.warnings]), ranges)
    return total


def _one_of_each(warnings: list[str]) -> list[str]:
    """Keep the first warning of each kind about each column: every chunk has its own, with different examples."""
    first: dict[object, str] = {}
    for warning in warnings:
        first.setdefault(
            (warning.key, warning.values.get("column")) if isinstance(warning, Message) else warning, warning
        )
    return list(first.values())


def _grouped(blocks: Iterator[Pairs]) -> Iterator[list[Pairs]]:
    """Return the blocks in as few lists as memory allows, and at least one."""
    held: list[Pairs] = []
    for block in blocks:
        if sum(len(pairs.ring) for pairs in held) > _MOST_PAIRS:
            yield held
            held = []
        held.append(block)
    yield held


def sum_by_square(job: BatchJob, chunk: Chunk, size: tuple[float, float]) -> pd.DataFrame:
    """Sum the reached buildings by square of this size in the file's units, with the worst zone of each scenario."""
    work, ring_totals = _ChunkRows(job, chunk), job.ring_totals
    none = ring_totals.levels * ring_totals.zones
    worst = np.full((len(ring_totals.scenarios), len(work.table)), none)
    for pairs in job.circles.pairs(work.outlines, work.rows):
        slots = ring_totals.slots(pairs)
        for row, ranks, zones in zip(worst, ring_totals.worst_rank, ring_totals.worst_zone, strict=True):
            np.minimum.at(
                row, pairs.building, ranks[slots].astype(np.int64) * ring_totals.zones + zones[slots]
            )
    reached = ring_totals.reached(worst // ring_totals.zones)
    west, south, east, north = work.outlines.bounds
    columns: dict[Any, Any] = {
        "x": np.floor((west + east) / 2 / size[0]),
        "y": np.floor((south + north) / 2 / size[1]),
    }
    columns.update([*zip(AMOUNTS, work.amounts(reached)[0], strict=True), *enumerate(worst)])
    return merge_squares(pd.DataFrame(columns)[reached])


def merge_squares(rows: pd.DataFrame) -> pd.DataFrame:
    """Return each square once."""
    how = {
        name: "sum" if name in SUMMED else "min" for name in rows if name in SUMMED or isinstance(name, int)
    }
    return rows.groupby(["x", "y"], as_index=False).agg(how)


def list_buildings(job: BatchJob, chunk: Chunk) -> tuple[pd.DataFrame, np.ndarray, pd.DataFrame]:
    """Return the reached buildings, their WKB in WGS 84, and hits that include their worst in each scenario."""
    work, ring_totals = _ChunkRows(job, chunk), job.ring_totals
    marks, found = ring_totals.marks(len(work.table)), [np.zeros((3, 0), dtype=int)]
    for pairs in job.circles.pairs(work.outlines, work.rows):
        slots = ring_totals.slots(pairs)
        ring_totals.mark(marks, pairs.building, slots)
        for best, ranks, zones in zip(marks[0], ring_totals.worst_rank, ring_totals.worst_zone, strict=True):
            tied = (ranks[slots] == best[pairs.building]) & (ranks[slots] < ring_totals.levels)
            at_most = np.full(len(work.table), np.inf)
            np.minimum.at(at_most, pairs.building[tied], (pairs.apart_m + pairs.doubt_m)[tied])
            tied &= pairs.apart_m - pairs.doubt_m <= at_most[pairs.building]
            found.append(np.array([pairs.building[tied], pairs.source[tied], zones[slots[tied]]]))
    building, source, zone = np.hstack(found)
    rows, place = np.unique(building, return_inverse=True)
    table, shapes = work.finished(rows, labels=True)
    hits = pd.DataFrame(
        {"building": place, "zone": zone, "distance_m": job.circles.distances(shapes[place], source)}
    )
    return table, shapely.to_wkb(shapes), hits
