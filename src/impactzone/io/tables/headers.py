"""Parses what a column's header says about its values: a unit, a multiplier, a density or a date."""

import re
import unicodedata
from collections.abc import Sequence

from impactzone.constants import foot, mile

_PYEONG_M2 = 400 / 121
_LENGTHS = {r"m|met(er|re)s?|미터": 1.0, r"ft|feet|foot": foot, r"cm": 0.01}
_AREAS = {r"m2|sq ?m|제곱미터": 1.0, r"ft2|sq[ ._]*ft\.?|sf": foot**2, r"평": _PYEONG_M2}
_MULTIPLIERS = {
    r"세대|가구|호|명|층|persons|people|number|count": 1.0,
    r"천 ?(세대|가구|호|명)?|(in[ _])?thousands?|(in |x ?|×)?1[,. ]?000s?|'?000s?": 1000.0,
    r"만 ?(세대|가구|호|명)": 10_000.0,
}
_PER_AREA = {
    r"km\^?2|sq[ ._]*km|square[ _]kilomet\w+": 1e6,
    r"ha|hectare": 1e4,
    r"acre": mile**2 / 640,
    r"sq[ ._]*mi(le)?|mi2": mile**2,
}
_DENSITY_PRODUCTS = {r"(?<![a-z])[a-z]{3}_pd_\d{4}_1km": 1e6, r"(?<![a-z])[a-z]{3}_pph_(v\w+_)?\d{4}": 1e4}
_THOUSANDS = r"(?:\(|\b(?=in ))((?:in )?thousands)\b"
_PEOPLE, _HOUSEHOLDS = r"인구|인원|pop|resident|persons|people", r"가구|세대|호수|주택|household|dwelling"
_COUNTS = rf"{_PEOPLE}|{_HOUSEHOLDS}"
_UNITS = "|".join([*_LENGTHS, *_AREAS, *_MULTIPLIERS])
_WITH_UNIT = re.compile(
    rf"(?P<name>.+?)(\s*[(\[]\s*(단위\s*:\s*)?(?P<inside>{_UNITS})\s*[)\]]|[ _,]+(?P<after>{_UNITS}))"
)
# Korea's 주민등록 tables put the month before each name.
_DATE = r"(?P<year>\d{4})(년\s*((?P<month>\d{1,2})월)?|\.(?P<decimal_month>\d\d))?"
_DATE_BEFORE = re.compile(rf"^{_DATE}[ _]+(?=\D)")


def _normalise(header: str) -> str:
    return unicodedata.normalize("NFKC", header).casefold().strip()


def split_unit(header: str) -> tuple[str, str]:
    """Split a header into its name and its unit. A date before the name is removed.

    >>> split_unit("Height (ft)"), split_unit("2024년12월_세대수"), split_unit("floor_area_sqft")
    (('height', 'ft'), ('세대수', ''), ('floor_area', 'sqft'))
    """
    text = _DATE_BEFORE.sub("", _normalise(header))
    match = _WITH_UNIT.fullmatch(text) if len(text) < 200 else None
    return (match["name"], match["inside"] or match["after"]) if match else (text, "")


def date_of(header: str) -> tuple[int, int] | None:
    """Return the year and the month before a header's name, or None. A year with no month stands for its end.

    >>> date_of("2024년3월_세대수"), date_of("2023년_세대수"), date_of("세대수")
    ((2024, 3), (2023, 12), None)
    """
    match = _DATE_BEFORE.match(_normalise(header))
    return (int(match["year"]), int(match["month"] or match["decimal_month"] or 12)) if match else None


def with_dates_above(headers: Sequence[str], above: Sequence[str]) -> list[str]:
    """If the headers repeat under a row of dates, put each column's date before its name.

    >>> with_dates_above(["코드", "인구", "세대수", "인구", "세대수"], ["", "2024년", "", "2025년"])
    ['코드', '2024년_인구', '2024년_세대수', '2025년_인구', '2025년_세대수']
    """
    dated, date = [], ""
    for name, cell in zip(headers, [*above, *[""] * len(headers)], strict=False):
        if cell:
            date = cell if re.fullmatch(_DATE, cell) else ""
        dated.append(f"{date}_{name}" if date and name and headers.count(name) > 1 else name)
    return dated


def _factor(unit: str, units: dict[str, float]) -> float | None:
    return next(
        (factor for pattern, factor in units.items() if re.fullmatch(pattern, _normalise(unit))), None
    )


def metres_in(unit: str) -> float | None:
    """Return the number of metres in a unit, or None if it is not a unit of length."""
    return _factor(unit, _LENGTHS)


def square_metres_in(unit: str) -> float | None:
    """Return the number of square metres in a unit, or None if it is not a unit of area."""
    return _factor(unit, _AREAS)


def multiplier_of(header: str) -> float:
    """Return the multiplier that a header states for its counts, such as 1,000 for 'Population (thousands)'."""
    return _factor(split_unit(header)[1], _MULTIPLIERS) or 1.0


def product_density_m2(name: str) -> float | None:
    """Return the reference area in m² if a file is named like one of WorldPop's density products, or else None.

    >>> product_density_m2("kor_pd_2020_1km"), product_density_m2("KOR_pph_v2b_2015")
    (1000000.0, 10000.0)
    """
    return next(
        (area for pattern, area in _DENSITY_PRODUCTS.items() if re.search(pattern, _normalise(name))), None
    )


def density_area_m2(label: str) -> float | None:
    """Return the reference area of a density in m², or None if the label does not state one.

    >>> density_area_m2("persons/km²"), density_area_m2("pop_per_ha"), density_area_m2("pop_1km")
    (1000000.0, 10000.0, None)
    """
    if area := product_density_m2(label):
        return area
    per = r"(/|(?<![a-z])(per|je|pro|par|por)[ _-]?)\s*"
    for unit, area in _PER_AREA.items():
        # A count is never in a unit of area, so 'hab_km2' can only be a density.
        if re.search(
            rf"{per}({unit})(?![a-z])|[a-z][ _]({unit})(?!_?[a-z])|({unit})\s*당", _normalise(label)
        ):
            return area
    return None


def is_density(label: str) -> bool:
    """Return whether a header or a raster's name says that the values are densities. WorldPop writes 'pd'."""
    words = r"densi|dichte|밀도|(?<![a-z])(pop_?dens?|dens)(?![a-z])|_pd_\d{4}"
    return bool(re.search(words, _normalise(label))) or density_area_m2(label) is not None


def with_title_units(headers: Sequence[str], title: str) -> list[str]:
    """Append a multiplier from the table's title, such as '(단위: 천가구)', to the headers of the count columns.

    A unit that says what it counts (people or households) applies to the columns that count the same. If there is
    no such column, or if the unit is only a multiplier, it applies to every column whose name is that of a count or
    a year. Columns that another unit of the title refers to are excluded.

    >>> with_title_units(["코드", "가구수", "인구"], "현황 (단위: 천가구, 명)")
    ['코드', '가구수 (천가구)', '인구']
    """
    stated = " , ".join(
        re.findall(r"(?:단위|units?)\s*:([^)\]\n]*)", _normalise(title))
        + re.findall(_THOUSANDS, _normalise(title))
    )
    units = [part.strip() for part in re.split(r"[,/;] |[/;]|,(?!\d)", stated)]
    headers = list(headers)
    for unit in units:
        if (_factor(unit, _MULTIPLIERS) or 1.0) == 1.0:
            continue
        pattern = _header_pattern_of(unit)
        unitless = {
            position: _normalise(name) for position, name in enumerate(headers) if not split_unit(name)[1]
        }
        positions = [position for position, name in unitless.items() if re.search(pattern or _COUNTS, name)]
        if not positions:
            other_patterns = [noun for noun in map(_header_pattern_of, units) if noun and noun != pattern]
            positions = [
                position
                for position, name in unitless.items()
                if re.search(rf"{_COUNTS}|^(19|20)\d\d\D*$", name)
                and not any(re.search(noun, name) for noun in other_patterns)
            ]
        for position in positions:
            headers[position] += f" ({unit})"
    return headers


def _header_pattern_of(unit: str) -> str | None:
    """Return the pattern for the headers of what a unit counts (people or households), or None for a multiplier."""
    if unit.endswith("명"):
        return _PEOPLE
    return _HOUSEHOLDS if unit.endswith(("가구", "세대", "호")) else None
