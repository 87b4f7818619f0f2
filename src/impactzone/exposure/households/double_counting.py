"""Detects files that list the same households more than once, or that contain counts that were not used."""

import re
from collections.abc import Callable, Collection, Sequence

import pandas as pd

from impactzone.errors import InputError, listing
from impactzone.io.account import RowAccount
from impactzone.io.tables.columns import TOTAL_WORDS, by_value, is_blank, normalise_header, numbers, texts
from impactzone.io.tables.headers import date_of, is_density, split_unit
from impactzone.messages import Message
from impactzone.notices import concerning

_PERIOD = re.compile(
    r"(census|ref|reference|survey|data|base|stat)?(year|yr|date|period|month|ym|timeperiod|vintage)"
    r"|jahr|ann[eé]e|a[nñ]o|jaar|perioden?|(기준|통계|조사)?(연도|년도|연월|년월|시점)|기준(년|일|일자|일id)|시간대구분"
)
_DATED = re.compile(r"\D*(19|20)\d\d(\D.*|[01]\d([0-3]\d)?)?")
_COUNT = re.compile(
    r"household|dwelling|resident(s|\b)|population|inhabitant|logements|nb_logts|wohnungen|einwohner|viviendas|hogares"
    r"|woningen|verblijfsobjecten|(?<![a-z])(hh|hhld|pop|units|flats|homes|people|persons)(?![a-z])"
    r"|unitsres|hhldcnt|fmlycnt|세대|가구|호수|인구"
)
_NOT_A_COUNT = re.compile(
    r"size|avg|average|mean|median|rate|pct|percent|share|income|male"
    r"|(?<![a-z])(per|id)(?![a-z])|%|당|남자|여자"
)


def has_several_rows(location: pd.Series) -> bool:
    """Return whether most locations have more than one row, as in a table with one row per year."""
    return bool((location.value_counts() > 1).mean() > 0.5)


def check_one_row_each(
    rows: pd.DataFrame, location: pd.Series, counts: pd.Series | None = None, *, min_locations: int = 1
) -> list[str]:
    """Refuse a table in which most locations have a row for each of several years, or a total as well as its parts.

    If most locations are listed several times for any other column, return a warning. `rows` must not include the
    count columns.
    """
    if not location.duplicated().any():
        return []
    notes: list[str] = []
    is_long = has_several_rows(location) and location.nunique() >= min_locations
    for name in rows:
        is_period = _PERIOD.fullmatch(normalise_header(name)) is not None
        if not (is_period or is_long):
            continue
        values = texts(rows[name])
        pairs = pd.DataFrame({"place": location, "value": values}).drop_duplicates()
        common_values = (
            pairs["value"].value_counts().loc[lambda places: places > location.nunique() / 2].index
        )
        if is_long and len(common_values) > 1 and has_several_rows(pairs["place"]):
            _refuse_double_counting(
                name, values, sorted(common_values), location, counts, is_period=is_period
            )
        elif not (is_period and pairs["place"].duplicated().any()):
            continue
        notes.append(
            Message("households.several_rows", column=name, values=listing(sorted(set(values)), most=4))
        )
    return notes[:1]


def _refuse_double_counting(
    name: str,
    values: pd.Series,
    common_values: list[str],
    location: pd.Series,
    counts: pd.Series | None,
    *,
    is_period: bool,
) -> None:
    totals = [value for value in common_values if normalise_header(value) in TOTAL_WORDS]
    if counts is not None and len(common_values) > 2:
        # Whatever its label, a total is half of the sum of all rows of its location.
        wide = counts.groupby([location, values]).sum().unstack().loc[lambda wide: wide.sum(axis=1) > 0]
        halves = (2 * wide).sub(wide.sum(axis=1), axis=0).abs().le(0.02 * wide).mean()
        if len(wide) > 1:
            totals += list(halves.index[halves > 0.8])
    if is_period or all(_DATED.fullmatch(value) for value in common_values):
        cause, kept = f"several years or dates ({listing(common_values, most=5)})", common_values[-1]
    elif totals:
        cause, kept = "both a total and its parts", totals[0]
    else:
        return
    raise InputError(
        f"column {name!r} lists {cause} for the same locations, which would be added up. "
        f'Select one of them, for example with where = {{ "{name}" = "{kept}" }}.'
    )


def is_placeholder(key: pd.Series) -> pd.Series:
    """Return a mask of the keys that mean 'unknown'. Rows that share such a key are not related."""
    return by_value(
        key, lambda text: is_blank(text) or re.fullmatch(r"[0-]+|-?9{3,}|-1|\?+", text) is not None, bool
    )


def repeated_totals(key: pd.Series, counts: pd.Series) -> list[str]:
    """Warn if all rows with the same key have the same count, which may be their total repeated on each row."""
    groups = counts.groupby(key.mask(is_placeholder(key))).agg(["size", "min", "max"])
    same = groups[(groups["size"] > 1) & (groups["min"] == groups["max"]) & (groups["min"] > 1)]
    if same.empty:
        return []
    extra = ((same["size"] - 1) * same["min"]).sum()
    return [
        Message("households.repeated_total", column=key.name, keys=listing(same.index, most=3), total=extra)
    ]


def unused_counts(
    account: RowAccount,
    columns: Sequence[str],
    used: Collection[str],
    sample: Callable[[list[str]], pd.DataFrame],
    *,
    chosen_by_user: bool,
) -> list[str]:
    """Record the unused columns that look like counts, and warn if they contain values above zero."""
    names = [
        name
        for name in columns
        if name not in used and _COUNT.search(name.casefold()) and not _NOT_A_COUNT.search(name.casefold())
    ]
    rows = sample(names) if names else pd.DataFrame()
    account.unused += [f"column {name}" for name in names]
    filled = [name for name in names if not is_density(name) and (numbers(rows[name]).values > 0).any()]
    others = [name for name in filled if not any(_is_covered_by(name, used_name) for used_name in used)]
    if not others:
        return []
    is_pair = {"세대수", "가구수"} <= {split_unit(name)[0] for name in (*used, *others)}
    is_harmless = (
        chosen_by_user or (bool(used) and not any(map(_counts_households, others)))
    ) and not is_pair
    return concerning(
        [], [Message("data.unused_columns", names=listing(others))], "note" if is_harmless else None
    )


def _is_covered_by(name: str, used: str) -> bool:
    """Return whether a column is a subset of the used one, such as 'population over 65', or has it at another date."""
    bare, used_bare = (normalise_header(split_unit(header)[0]) for header in (name, used))
    if re.fullmatch(r"\d+인(이상)?세대", bare):
        return used_bare.startswith("전체세대")
    return (bare if date_of(used) else normalise_header(name)).startswith(used_bare)


def _counts_households(name: str) -> bool:
    return not re.search(r"resident|pop|inhabitant|einwohner|people|persons|인구", name.casefold())
