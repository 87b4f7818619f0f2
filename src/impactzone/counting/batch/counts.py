"""Counts that keep only sums, for studies with too many hits to hold in memory."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np
import pandas as pd
import shapely

from impactzone.config.study import Rule
from impactzone.counting.amounts import SUMMED
from impactzone.counting.batch import tasks
from impactzone.counting.batch.ring_ranges import RingRanges, merge_parts
from impactzone.counting.batch.tasks import BatchJob
from impactzone.counting.batch.workers import run_all
from impactzone.counting.counts import Counts, Grouping, Overview
from impactzone.counting.hits import Hits
from impactzone.counting.memory import MemoryCounts
from impactzone.counting.overlay import NO_HITS
from impactzone.errors import TooLargeError
from impactzone.exposure.buildings import Buildings
from impactzone.exposure.dataset import ExposureDataset
from impactzone.exposure.footprints.cleaning import NATIVE, with_all_columns
from impactzone.io.formats.geoparquet import PREPARED_FORMAT
from impactzone.io.input_files import InputFiles
from impactzone.io.input_rows import NO_ROW
from impactzone.io.layer import SHAPE, Chunk, parse_shapes
from impactzone.messages import Message
from impactzone.notices import concerning
from impactzone.progress import track_by_size
from impactzone.zones.plan import ZonePlan

_Answer = TypeVar("_Answer")
MOST_HITS_IN_MEMORY = 1_500_000
_SQUARES_M = (50, 100, 200, 500, 1000, 2000, 5000, 20_000)
_MOST_SQUARES = 20_000


class BatchCounts(Counts):
    """Streams the building file once, and keeps the sums by ring.

    The buildings are not kept, so `chunks`, `overview` and `materialize` each read the file again. They raise an
    InputError if it has changed. `places` are sensitive places that have rows of their own, in the file's CRS.
    """

    def __init__(
        self,
        plan: ZonePlan,
        dataset: ExposureDataset,
        job: BatchJob,
        inputs: InputFiles,
        *,
        rule: Rule,
        places: pd.DataFrame | None,
        scheduler: str | None,
    ) -> None:
        super().__init__(plan)
        self._dataset, self._job, self._inputs, self._rule = dataset, job, inputs, rule
        self._layer, self._places, self._scheduler = dataset.main_layer, places, scheduler
        self._with_surroundings = dataset.neighbours.for_chunks(job.circles.boxes[job.circles.live])
        total = tasks.add_sums(self._each(tasks.count_chunk, "Counting"))
        self._sums = job.ring_totals.tables(total.sums)
        self._parts = merge_parts(total.range_parts)
        self.method_counts, self.coverage, self.loaded_extent = total.method_counts, dataset.coverage, []
        self.file_record, warnings = dataset.describe(
            plan.sources[0].origin, {"repaired": None}, total.warnings
        )
        self.warnings = [*concerning([], [Message("batch.streamed")], "note"), *dataset.warnings, *warnings]

    def _sum(self, grouping: Grouping) -> pd.DataFrame:
        return self._sums[grouping]

    def _range_parts(self, grouping: Grouping) -> pd.DataFrame:
        return (
            RingRanges(self._job.ring_totals).table(self._parts, grouping)
            if len(self._parts)
            else self._parts
        )

    def households_by_method(self) -> pd.DataFrame:
        """Return no rows, because a batch does not sum households by method."""
        return pd.DataFrame(columns=["rows", "households"])

    def chunks(self) -> Iterator[Hits]:
        """Yield the reached buildings one chunk at a time. The first chunk is empty."""
        no_buildings = Buildings(with_all_columns(pd.DataFrame()), np.array([], dtype=object), {}, ())
        yield Hits(no_buildings, NO_HITS, self.plan.table)
        for table, wkb, pairs in self._each(tasks.list_buildings, "Listing buildings", labels=True):
            file_rows = np.where(table["kind"] == "place", NO_ROW, table.index)
            buildings = Buildings(table.reset_index(drop=True), parse_shapes(wkb), {}, (), file_rows)
            yield Hits(buildings, pairs, self.plan.table)

    def overview(self) -> Overview:
        """Return grid squares that sum the reached buildings."""
        return self._squares

    @property
    def fits_in_memory(self) -> bool:
        """Whether the hits are few enough to hold in memory."""
        return self._hit_count <= MOST_HITS_IN_MEMORY

    def materialize(self) -> Counts:
        """Repeat the overlay in memory, once."""
        return self._in_memory

    @property
    def hits(self) -> Hits:
        """Every hit, from the overlay in memory."""
        return self._in_memory.hits

    @property
    def _hit_count(self) -> int:
        return int(self._sums["zone"]["buildings"].sum())

    @cached_property
    def _in_memory(self) -> MemoryCounts:
        if not self.fits_in_memory:
            raise TooLargeError(
                f"this output needs all {self._hit_count:,} pairs of zone and building in memory, "
                f"and the limit is {MOST_HITS_IN_MEMORY:,}. "
                "Write summary, sources, map, report, buildings or zones, or run fewer sources."
            )
        self._inputs.require_unchanged(self._layer.layer.files)
        return MemoryCounts(self.plan, self._dataset, self._rule)

    def _each(
        self,
        task: Callable[[BatchJob, Chunk], _Answer],
        name: str,
        *,
        labels: bool = False,
    ) -> Iterator[_Answer]:
        self._inputs.require_unchanged(self._layer.layer.files)
        circles = self._job.circles
        if len(circles.live):
            circles.grid  # noqa: B018  # built once, before threads race for it or it is sent away
        chunks = self._layer.chunks(self._job.cleaner.columns(labels=labels), circles.boxes[circles.live])
        chunks = map(self._with_surroundings, chunks)
        yield from run_all(
            partial(task, self._job),
            track_by_size(chunks, name, self._layer.layer.rows, lambda chunk: len(chunk.numbers)),
            self._scheduler,
        )
        if self._places is not None and len(self._places):
            # They are clean already, as the rows of a prepared file are.
            job = replace(self._job, cleaner=replace(self._job.cleaner, prepared=PREPARED_FORMAT))
            yield task(job, Chunk.of(self._places.rename(columns={NATIVE: SHAPE})))

    @cached_property
    def _squares(self) -> Overview:
        circles, ring_totals = self._job.circles, self._job.ring_totals
        west, south, east, north = self._layer.bounds
        per_unit = circles.grid.stretch
        ground = min(
            (east - west) * (north - south) * per_unit.prod(),
            np.pi * (ring_totals.radii[circles.live, -1] ** 2).sum(),
        )
        side_m = next((side for side in _SQUARES_M if ground / side**2 <= _MOST_SQUARES), _SQUARES_M[-1])
        size, answers = (
            side_m / per_unit,
            self._each(partial(tasks.sum_by_square, size=tuple(side_m / per_unit)), "Mapping"),
        )
        rows = next(answers)
        for more in answers:
            rows = tasks.merge_squares(pd.concat([rows, more]))
        x, y = rows["x"].to_numpy() * size[0], rows["y"].to_numpy() * size[1]
        shapes = self._layer.to_lonlat(shapely.box(x, y, x + size[0], y + size[1]))
        table = with_all_columns(rows[SUMMED].assign(kind="square", households_method="sum"))
        rank, zone = np.divmod(rows[list(range(len(ring_totals.scenarios)))].to_numpy(), ring_totals.zones)
        hits = pd.DataFrame(
            {
                "building": np.nonzero(rank < ring_totals.levels)[0],
                "zone": zone[rank < ring_totals.levels],
                "distance_m": 0.0,
            }
        )
        squares = Hits(Buildings(table, shapes, {}, ()), hits, self.plan.table)
        return Overview(squares, is_aggregated=True, warnings=[Message("batch.squares", size=side_m)])
