"""A parcel or an area that has several rows: some may be blank, and one may be the total of the others."""

import pandas as pd
import pytest

from impactzone import InputError, Study
from tests.common import LAT, LON, count, grid_town, place, square, study, warned

# Four towers of one estate, and a house.
ESTATE = place(
    [*(square(x, 0, 20) for x in (-45, -15, 15, 45)), square(0, 50)],
    pnu=list("aaaab"),
    use=["apartments"] * 4 + ["house"],
    floors=[20] * 4 + [1],
)


COVERED = {"path": ESTATE, "coverage": [127, 36.7, 127.2, 36.9]}


def joined(counts, labels=(), **columns):
    names = [*(f"{101 + n}동" for n in range(len(counts) - len(labels))), *labels, ""]
    table = pd.DataFrame(
        {"pnu": ["a"] * len(counts) + ["b"], "동명칭": names, "households": [*counts, 1], **columns}
    )
    return study(COVERED, households={"table": table}).run()


@pytest.mark.parametrize("missing", [None, 0])
def test_a_parcel_with_blank_towers_is_a_lower_bound(missing):
    total = joined([60, missing, missing, missing]).total
    assert (total["households"], total["households_status"]) == (pytest.approx(61), "at_least")
    assert total["households_high"] > 240


@pytest.mark.parametrize("gatehouse", [None, 0])
def test_an_empty_gatehouse_does_not_make_the_count_doubtful(gatehouse):
    total = joined([70, 80, 90, 100, gatehouse]).total
    assert (total["households"], total["households_high"]) == pytest.approx((341, 341))
    assert total["households_status"] == "counted"


@pytest.mark.parametrize("label", ["합계", "Total", "총괄표제부"])
def test_an_estates_total_is_not_added_to_its_parts(label):
    result = joined([60, 70, 80, 90, 300], [label])
    assert result.total["households"] == pytest.approx(301)
    assert [(entry["code"], entry["households"]) for entry in result.to_dict()["inputs"][1]["left_out"]] == [
        ("total", 300)
    ]
    assert joined([60, None, None, None, 300], [label]).total["households"] == pytest.approx(301)


def test_an_ambiguous_total_raises_a_warning():
    assert warned(joined([60, 70, 80, 90, 300]), "equals the sum", "300")
    assert warned(joined([60, 70, 80, 90, 100], ["전체"]), "labelled as a total", "100")
    assert warned(joined([500] * 4), "repeated on each row")
    assert not joined([80] * 4).warnings


def test_a_record_on_two_parcels_goes_to_the_one_with_a_footprint():
    table = pd.DataFrame(
        {"pnu": ["z", "a", "b"], "mgmBldrgstPk": ["1", "1", "2"], "households": [300, 300, 1]}
    )
    assert study(COVERED, households={"table": table}).run().total["households"] == pytest.approx(301)


@pytest.mark.parametrize("buildings", [COVERED, None], ids=["with footprints", "alone"])
@pytest.mark.parametrize("long", [False, True], ids=["columns", "rows"])
def test_an_area_with_a_part_missing_is_a_lower_bound(buildings, long):
    def status(flats):
        area = place([square(0, 0, 400)], code=["a"], houses=[1], flats=[flats])
        keys = {"households": ["houses", "flats"]}
        if long:
            table = pd.DataFrame({"code": "a", "kind": ["house", "flat"], "households": [1, flats]})
            area, keys = area[["code", "geometry"]], {"table": table}
        return (
            Study(
                **({"buildings": buildings} if buildings else {}),
                households={"areas": {"path": area, **keys}},
                source={"lat": LAT, "lon": LON},
                scenario={"model": "radius", "thresholds": ["100 m"]},
            )
            .run()
            .total["households_status"]
        )

    # Without footprints, the zone holds only a part of the area.
    assert (status(300), status(float("nan"))) == ("counted" if buildings else "estimated", "at_least")


@pytest.mark.parametrize(
    ("title", "header", "households"),
    [
        ("(단위: 천가구)", "가구수", 300),
        ("단위 : 천 세대, %", "세대수", 300),
        ("(단위: 가구, 천명)", "가구수", 0.3),
        ("Households by parcel (in thousands)", "households", 300),
        ("Units: 1,000", "households", 300),
        ("A town of thousands", "households", 0.3),
    ],
)
def test_a_unit_above_the_header_applies_to_its_counts(tmp_path, title, header, households):
    path = tmp_path / "table.csv"
    path.write_text(f'"{title}"\npnu,{header},인구\na,0.3,0.7\nb,0,0\n', encoding="utf-8-sig")
    result = study(COVERED, households={"table": {"path": path, "households": header}}).run()
    assert result.total["households"] == pytest.approx(households)


def test_thousands_of_people_in_a_title_do_not_multiply_households_that_have_their_own_unit(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text('"(단위: 가구, 천명)"\npnu,가구수\na,30\nb,0\n', encoding="utf-8-sig")
    result = study(COVERED, households={"table": {"path": path, "households": "가구수"}}).run()
    assert result.total["households"] == pytest.approx(30)


def test_a_name_that_matches_several_columns_is_refused_with_those_columns(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("pnu,2023년_세대수,2024년_세대수\na,30,40\nb,0,0\n", encoding="utf-8-sig")
    with pytest.raises(InputError, match="matches several columns: '2023년_세대수', '2024년_세대수'"):
        study(COVERED, households={"table": {"path": path, "households": "세대수"}}).run()
    result = study(COVERED, households={"table": {"path": path, "households": "2024년_세대수"}}).run()
    assert result.total["households"] == pytest.approx(40)


def test_overlapping_footprints_raise_a_warning():
    positions = [(x, y) for x in range(-200, 201, 40) for y in range(-200, 201, 40)]
    houses = [square(x, y) for x, y in positions]
    assert not warned(count(place(houses, households=[2] * 121)), "on top of")
    shifted = [square(x + 1.5, y) for x, y in positions]
    assert warned(count(place(houses + shifted, households=[2] * 242)), "100%", "on top of")
    assert warned(
        count(place([*houses, square(0, 0, 100)], households=[2] * 121 + [18])),
        "boundaries of housing complexes",
    )
    assert not warned(
        count(place([*houses, square(0, 0, 100)], households=[2] * 121 + [0])),
        "boundaries of housing complexes",
    )


def test_possible_duplicate_points_raise_a_warning():
    def run(**columns):
        points = place([square(0, 0).centroid] * 2 + [square(50, 0).centroid], **columns)
        keys = {"households": "households"} if "households" in columns else {}
        return study({"path": grid_town()}, households={"points": {"path": points, **keys}}).run()

    assert warned(run(meter_id=[1, 1, 2]), "same as others")
    assert not warned(run(meter_id=[1, 2, 3]), "same as others")
    assert warned(run(households=[2, 2, 1]), "same count")
    assert not warned(run(households=[1, 1, 1]), "same count")


def test_a_list_of_places_with_duplicates_closures_and_missing_positions():
    positions = [
        square(0, 20).centroid,
        square(0, 20).centroid,
        square(0, 20).centroid,
        square(30, 20).centroid,
    ]
    places = place(
        positions, name=list("aabc"), year=[2023, 2024, 2024, 2024], 운영상태=["운영"] * 3 + ["폐교"]
    )
    result = study(places=places).run()
    assert (result.total["sensitive_places"], result.total["sensitive_places_status"]) == (3, "counted")
    assert warned(result, "폐교")
    places.loc[3, "geometry"] = None
    total = study(places=places).run().total
    assert (total["sensitive_places"], total["sensitive_places_status"]) == (2, "at_least")
    assert total["households_status"] == "counted"
