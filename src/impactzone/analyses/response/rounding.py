"""Rounds the households and residents of a door list to whole numbers that still add up."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from impactzone.messages import ROUND_DOWN, ROUND_NEAREST, ROUND_UP


def round_doors(
    values: pd.Series, events: pd.Series, groups: Sequence[pd.Series], is_lower_bound: pd.Series
) -> pd.Series:
    """Round each door up or down, so that every group adds up to its own total, rounded up or down.

    `groups` are the ring, and then any divisions of it, such as the sector. The rings of an event must come from the
    inside outwards. Each ring then adds up, with those inside it, to the rounded count of its zone. That count is
    rounded down if it is a lower bound. A whole value is not changed, and a missing one stays missing.

    >>> doors = pd.DataFrame({"value": [0.4, 0.3, 2.0, 1.7, None], "event": 0, "ring": [0, 0, 0, 1, 1], "low": False})
    >>> round_doors(doors["value"], doors["event"], [doors["ring"]], doors["low"]).tolist()
    [1.0, 0.0, 2.0, 1.0, nan]
    """
    exact = values.astype(float).fillna(0)
    if (exact % 1 == 0).all():
        return values
    parents = exact.groupby(groups[0], sort=False).ngroup()
    totals = _ring_totals(
        exact.groupby(parents).sum(), events.groupby(parents).first(), is_lower_bound.groupby(parents).any()
    )
    for division in [*groups[1:], pd.Series(range(len(exact)), exact.index)]:
        parts = exact.groupby([parents, division], sort=False, dropna=False).ngroup()
        totals = _largest_remainder(exact.groupby(parts).sum(), parents.groupby(parts).first(), totals)
        parents = parts
    return parents.map(totals).where(values.notna())


def _ring_totals(rings: pd.Series, events: pd.Series, is_lower_bound: pd.Series) -> pd.Series:
    """Round the running sum of each event's rings, and return the differences."""
    zones = (rings.groupby(events).cumsum() + np.where(is_lower_bound, ROUND_DOWN, ROUND_NEAREST)) // 1
    differences = zones - zones.groupby(events).shift(fill_value=0)
    return differences.clip((rings + ROUND_DOWN) // 1, (rings + ROUND_UP) // 1)


def _largest_remainder(parts: pd.Series, parents: pd.Series, totals: pd.Series) -> pd.Series:
    """Round parts down, and then add one to those with the largest remainders, until each parent has its total.

    Of equal remainders, the first one wins, which is the nearest to the source.
    """
    floors = (parts + ROUND_DOWN) // 1
    missing = parents.map(totals) - floors.groupby(parents).transform("sum")
    places = (parts - floors).round(9).groupby(parents).rank(method="first", ascending=False)
    return floors + (places <= missing)
