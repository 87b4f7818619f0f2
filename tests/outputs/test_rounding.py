"""Counts are shown with no more digits than their range justifies, and their parts add up."""

import itertools
import re

import openpyxl
import pandas as pd
import pypdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impactzone.messages import household_range, qualified, whole
from impactzone.outputs.tables.rounding import round_counts, round_parts, round_table
from tests.common import place, square, study
from tests.outputs.pages import popup_at

RINGS = [{"name": "R", "model": "radius", "thresholds": ["100 m", "250 m", "400 m"]}]


def counts(best, low, high, status="estimated", **others):
    return {
        "households": best,
        "households_best": best,
        "households_low": low,
        "households_high": high,
        "residents": 2.2 * best,
        "households_status": status,
        **others,
    }


def as_text(record):
    shown, status = round_counts(record), record["households_status"]
    return (
        qualified(shown["households_best"], status),
        household_range(shown, brief=True),
        qualified(shown["residents"], status),
    )


CASES = [
    (counts(12347, 5163, 28210), ("12,000", "5,100 to 29,000", "27,000")),
    (counts(12347, 12300, 12400), ("12,350", "12,300 to 12,400", "27,160")),
    (counts(12347, 12347, 12347, "counted"), ("12,347", "", "27,163")),
    (counts(12347, 12347, 13520, "counted"), ("12,347", "12,347 to 13,600", "27,163")),
    (counts(12847, 5163, 28210, "at_least"), ("at least 12,000", "5,100 to 29,000", "at least 28,000")),
    (
        counts(12400, 12347, 28210, "at_least", households=12347),
        ("at least 12,347", "12,347 to 29,000", "at least 27,000"),
    ),
    (counts(120.6, 120.6, 120.6, "at_least"), ("at least 120", "", "at least 265")),
    (counts(120.5, 120.5, 120.5, "counted"), ("121", "", "265")),
    (counts(963, 0, 2244, "unknown", households=None), ("about 960", "up to 2,300", "about 2,100")),
    (counts(34, 0.7, 5000), ("34", "<1 to 5,000", "75")),
    (counts(0.2, 0.1, 0.4), ("<1", "<1 to 1", "<1")),
    (counts(0, 0, 0, "counted"), ("0", "", "0")),
    (counts(0, 0, 0, "at_least"), ("unknown", "", "unknown")),
    (dict.fromkeys(counts(0, 0, 0)) | {"households_status": "unknown"}, ("unknown", "", "unknown")),
]


@pytest.mark.parametrize(("record", "expected"), CASES)
def test_a_count_has_the_digits_that_its_range_justifies(record, expected):
    assert as_text(record) == expected


def test_a_half_is_not_shown_as_zero_and_a_lower_bound_is_not_raised():
    assert [whole(0.5), whole(2.5), qualified(9.9, "at_least")] == ["1", "3", "at least 9"]


@settings(max_examples=300)
@given(
    st.lists(st.floats(0, 1e7).map(lambda value: round(value, 3)), min_size=3, max_size=3).map(sorted),
    st.sampled_from(["estimated", "at_least"]),
)
def test_rounding_keeps_the_order_and_stays_within_one_step(values, status):
    low, best, high = values
    shown = round_counts(counts(best, low, high, status))
    shown_low, shown_best, shown_high = (shown[f"households_{end}"] for end in ("low", "best", "high"))
    assert shown_low <= shown_best <= shown_high
    assert low == high or (shown_low <= low and high <= shown_high)
    assert status != "at_least" or shown_best <= best
    for rounded, exact in zip((shown_low, shown_best, shown_high), values, strict=True):
        assert abs(rounded - exact) < max(1, min(high - low, exact) / 10) + 1e-6
        assert (rounded == 0) == (exact == 0)


def shown_rings(zones, status="estimated"):
    rings = [outer - inner for inner, outer in itertools.pairwise([0, *zones])]
    rows = [
        counts(zone, zone / 4, zone * 2, status, scenario="R", ring_households_best=ring)
        for zone, ring in zip(zones, rings, strict=True)
    ]
    return round_table(pd.DataFrame(rows[::-1]))["ring_households_best"].tolist()[::-1]


def test_rings_add_up_to_their_zones_as_those_are_shown():
    # The zones are shown as 960, 4,500 and 15,000.
    assert shown_rings([963.1, 4541.2, 14912.4]) == [960, 3540, 10500]


def test_a_thin_ring_is_neither_lost_nor_inflated_by_the_rounding_of_its_zones():
    assert shown_rings([14600, 14900]) == [15000, 300]
    assert shown_rings([14490, 14510]) == [14000, 20]


def test_the_lower_bound_of_a_ring_is_not_raised():
    # The difference between 960 and 4,500 would be more than the ring's 3,532.
    assert shown_rings([969, 4501], "at_least") == [960, 3500]


def test_methods_add_up_to_the_total_and_a_counted_part_is_kept():
    assert round_parts([10.4, 7, 20.4], 38) == [10, 7, 21]
    assert round_parts([9001, 3345.6], 12000) == [9001, 2999]
    assert [whole(part) for part in round_parts([40, 0.2], 40)] == ["40", "<1"]


def flats():
    """Return blocks of flats with no household count. Their estimate has four or five digits."""
    spots = range(-500, 501, 50)
    return place([square(x, y, 30) for x in spots for y in spots], floors=[15] * 441)


@pytest.fixture(scope="module")
def estimated(tmp_path_factory):
    result = study({"path": flats()}, scenarios=RINGS).run()
    folder = tmp_path_factory.mktemp("rounded")
    result.save(folder, write=["map", "report", "pdf", "xlsx", "kml"])
    best, spread, residents = as_text(result.total)
    assert best != whole(result.total["households_best"])
    return result, folder, (best, spread, residents)


def test_every_output_for_people_shows_the_same_rounded_total(estimated):
    result, folder, shown = estimated
    texts = {
        "terminal": repr(result),
        "report": re.sub(r"(?s)<svg.*?</svg>", "", (folder / "report.html").read_text(encoding="utf-8")),
        "pdf": pypdf.PdfReader(folder / "map.pdf").pages[0].extract_text(),
        "notebook": result._repr_html_(),
        "kml": re.sub(r"<coordinates>[^<]*", "", (folder / "zones.kml").read_text(encoding="utf-8")),
    }
    for name, text in texts.items():
        assert shown[0] in text, name
        assert shown[2] in text, name
        assert f"{result.total['residents']:,.0f}" not in text, name
    assert f"{shown[0]} households in" in texts["report"]
    assert result.to_dict()["total"]["households"] % 1 > 0


def test_the_workbook_has_rounded_zones_and_exact_buildings(estimated):
    result, folder, shown = estimated
    book = openpyxl.load_workbook(folder / "results.xlsx")
    header, *zones, total = [row for row in book["Results"].values if row[1] or "All zones" in str(row[0])]
    assert whole(total[header.index("Households")]) == shown[0]
    assert sum(row[header.index("Households in ring")] for row in zones) == total[header.index("Households")]
    header, *rows = book["Buildings"].values
    assert sum(row[header.index("Households")] for row in rows) == pytest.approx(result.total["households"])


def test_the_map_rounds_as_python_does(estimated, open_page):
    _, folder, shown = estimated
    page = open_page(folder / "map.html")
    values = [
        0,
        0.2,
        0.5,
        0.999,
        1,
        9.5,
        99.5,
        100,
        104.9,
        995,
        1000,
        1100,
        5163.25,
        12347,
        99_950,
        2_345_678.9,
    ]
    records = [record for record, _ in CASES] + [
        counts(best, low, high, status, households=known)
        for low, best, high in itertools.combinations_with_replacement(values, 3)
        for known, status in ((best, "estimated"), (best, "at_least"), (low, "at_least"), (None, "unknown"))
    ]
    in_page = page.evaluate("(records) => records.map(impactzone.roundCounts)", records)
    assert in_page == [round_counts(record) for record in records]

    def headline():
        return tuple(map(page.inner_text, ("#iz-households", ".iz-headline .iz-note", "#iz-residents")))

    assert headline() == shown
    rings = re.findall(r"([\d,]+) in ring", page.inner_text("#iz-legend"))
    innermost = page.locator("#iz-legend td b").first.inner_text()
    assert whole(sum(int(count.replace(",", "")) for count in (innermost, *rings))) == shown[0]
    assert re.search(r"Households\s+\d+ estimated", popup_at(page, 50, 50))
    page.click("#iz-what-if summary")
    page.fill("#iz-reach-2", "330")
    page.wait_for_selector("#iz-changed")
    resized = study({"path": flats()}, scenarios=[{"model": "radius", "thresholds": "330 m"}]).run()
    assert headline() == as_text(resized.total)
