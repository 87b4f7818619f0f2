import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from hypothesis import given
from hypothesis import strategies as st

import impactzone
from impactzone import InputError
from tests.common import LAT, LON, count, grid_town, place, random_town, source_at, square, study, warned


def run(buildings, households, *radii, **tables):
    scenarios = [{"name": "R", "model": "radius", "thresholds": list(radii) or ["100 m"]}]
    sources = tables.pop("sources", [{"name": "A", "lat": LAT, "lon": LON}])
    return impactzone.Study(
        buildings=buildings, households=households, sources=sources, scenarios=scenarios, **tables
    ).run()


def by_id(result, column="households"):
    return result.buildings.set_index("id")[column].round(3).to_dict()


def test_a_sum_of_columns():
    town = place([square(0, 0), square(20, 0), square(40, 0)], a=[1, None, None], b=[2, 5, None])
    for columns in (["a", "b"], "a+b"):
        assert (
            count(town, households=columns).total.items() >= {"households": 8, "unknown_buildings": 1}.items()
        )


def test_zero_can_be_declared_unknown():
    assert (
        count(place([square(0, 0)], units=[0]), households="units", unknown=[0]).total["unknown_buildings"]
        == 1
    )


@pytest.mark.parametrize("suffix", [".gpkg", ".parquet", ".shp"])
def test_a_parcel_is_shared_among_all_its_buildings_even_those_far_outside(tmp_path, suffix):
    shapes = [square(0, 0), square(30, 0), square(3000, 0), square(60, 0)]
    town = place(
        shapes, id=list("abcd"), lot=["007"] * 4, floors=[1, 3, 6, 5], use=["house"] * 3 + ["garage"]
    )
    path = tmp_path / f"town{suffix}"
    town.to_parquet(path) if suffix == ".parquet" else town.to_file(path)
    table = pd.DataFrame({"lot": [7, 7, 99], "flats": [60, 40, 12]})
    result = run(path, {"table": {"path": table, "key": "lot", "households": "flats"}})
    assert by_id(result) == {"a": 10, "b": 30, "d": 0}
    assert warned(result, "have no match", ": 1. Their households (12)", "Row numbers: 3")


@pytest.mark.parametrize(
    "headers",
    [
        "sigunguCd,bjdongCd,platGbCd,bun,ji,hhldCnt,fmlyCnt,hoCnt,etcPurps",
        "시군구코드,법정동코드,대지구분코드,번,지,세대수(세대),가구수(가구),호수(호),기타용도",
    ],
)
def test_koreas_register_needs_no_configuration(tmp_path, headers):
    rows = [
        "44131,10100,0,12,3,40,2,0,",
        "44131,10100,1,12,3,0,1,9,상가",
        "44131,10100,0,0013,0000,0,0,80,업무시설(오피스텔)",
    ]
    (tmp_path / "r.csv").write_text("\n".join(["건축물대장 표제부", "", headers, *rows]), encoding="cp949")
    parcels = ["4413110100100120003", "4413110100200120003", "4413110100100130000"]
    town = place([square(20 * i, 0) for i in range(3)], id=list("abc"), A2=parcels, A8=["02000"] * 3)
    assert by_id(run(town, {"table": tmp_path / "r.csv"})) == {"a": 42, "b": 1, "c": 80}


@pytest.mark.parametrize(
    ("key", "cause"), [("4.41311E+18", "rounded the key"), ("123", "no row's key is in")]
)
def test_a_table_that_cannot_match_is_refused(key, cause):
    with pytest.raises(InputError, match=cause):
        run(
            place([square(0, 0)], pnu=["4413110100100120003"]),
            {"table": pd.DataFrame({"pnu": [key], "households": [1]})},
        )


def test_points_snap_and_none_is_lost():
    town = place(
        [square(0, 0), square(50, 0), square(64, 0), square(0, 80)],
        id=list("abcd"),
        use=["house", "house", "garage", "house"],
    )
    positions = [(1, 1), (0, -20), (58, 8), (-70, 0), (-300, 0)]
    result = run(town, {"points": place([shapely.Point(spot) for spot in positions], count=[2, 3, 4, 7, 50])})
    rows = result.buildings
    assert rows[rows["kind"] == "building"].set_index("id")["households"].dropna().to_dict() == {
        "a": 5,
        "b": 4,
    }
    assert (result.total["households"], result.total["buildings"]) == (16, 4)
    assert warned(result, "Households", "no footprint nearby: 7.")


def test_an_area_is_shared_by_the_estimate_among_buildings_beyond_the_window_too():
    town = place(
        [square(0, 0), square(1500, 0), square(30, 0)],
        id=list("abc"),
        floors=[1, 3, 9],
        use=["house", "house", "office"],
    )
    result = run(town, {"areas": place([square(0, 0, 4000)], households=[8], residents=[24])})
    # Korea's rates for a house are 0.01465 per m² with one floor, and 0.01726 with three.
    share = 0.01465 / (0.01465 + 3 * 0.01726)
    assert by_id(result) == pytest.approx({"a": 8 * share, "c": 0}, abs=0.01)
    assert result.total["residents"] == pytest.approx(24 * share, rel=1e-3)
    assert warned(result, "cover only part")


@given(st.integers(0, 999), st.floats(20, 400))
def test_each_areas_total_is_conserved_however_a_zone_cuts_it(seed, radius):
    shapes, _ = random_town(seed, 12)
    cells = [square(x, y, 250) for x in range(-375, 400, 250) for y in range(-375, 400, 250)]
    totals = np.random.default_rng(seed).integers(0, 99, 16)
    result = run(
        {"path": place(shapes), "coverage": place([square(0, 0, 3000)])},
        {"areas": place(cells, households=totals)},
        f"{radius} m",
        "900 m",
    )
    assert result.summary["ring_households"].sum() == pytest.approx(totals.sum())


def test_without_footprints_areas_count_by_covered_fraction_and_overlaps_count_once():
    areas = {"areas": place([square(0, 0, 1000)], households=[10_000])}
    result = run(None, areas, sources=[source_at("A", -50, 0), source_at("B", 50, 0)])
    lens = 2 * 100**2 * np.arccos(0.5) - 50 * np.sqrt(200**2 - 100**2)
    assert result.summary["households"].tolist() == pytest.approx([np.pi * 100] * 2, rel=1e-3)
    assert result.total["households"] == pytest.approx((2 * np.pi * 100**2 - lens) / 100, rel=1e-3)
    assert result.total["buildings"] is None


def test_a_raster_by_covered_fraction_with_nodata_as_unknown(tmp_path):
    x, y = place([shapely.Point(0, 0)]).to_crs(5186).geometry[0].coords[0]
    people = np.full((10, 10), 22.0)
    people[:, :5] = -99999
    grid = {"width": 10, "height": 10, "count": 1, "dtype": "float32", "crs": "EPSG:5186", "nodata": -99999}
    with rasterio.open(
        tmp_path / "p.tif", "w", transform=rasterio.Affine(100, 0, x - 500, 0, -100, y + 500), **grid
    ) as raster:
        raster.write(people, 1)
    result = run(None, {"areas": tmp_path / "p.tif"})
    assert (result.total["residents"], result.total["households"]) == pytest.approx(
        (11 * np.pi, 5 * np.pi), rel=1e-3
    )
    assert warned(result, "50%", "outside")
    assert warned(result, "residents ÷ 2.2")


def test_household_sources_are_applied_in_order():
    town = place(
        [square(15 * i, 0) for i in range(5)],
        id=list("abcde"),
        units=[1, *[None] * 4],
        lot=list("xxyyz"),
        use=["house"] * 5,
    )
    households = {
        "table": {"path": pd.DataFrame({"lot": ["x"], "households": [5]}), "key": "lot"},
        "points": place([shapely.Point(0, 0), shapely.Point(30, 0)], households=[99, 7]),
        "areas": place([shapely.box(-10, -10, 52, 10)], households=[20]),
        "estimate": True,
    }
    result = run({"path": town, "households": "units"}, households)
    assert list(by_id(result).values())[:4] == [1, 4, 7, 8]
    assert result.buildings["households_method"].tolist() == [
        "column",
        "table",
        "points",
        "areas",
        "estimate",
    ]
    assert result.to_dict()["households_method"] == "column+table+points+areas+estimate"


def test_sensitive_places_are_unknown_without_data_on_them():
    assert study().run().total["sensitive_places"] is None
    town = place(
        [square(0, 0), square(30, 0), square(60, 0), square(200, 0)], use=["10000", "9000", "01000", "11000"]
    )
    assert count(town).buildings["place"].tolist() == ["school", "hospital", ""]
    places = place(
        [shapely.Point(10, 40), shapely.Point(400, 0)],
        name=["Kindergarten", "Far"],
        kind=["유치원", "school"],
    )
    result = study(places=places).run()
    assert (result.summary["sensitive_places"].tolist(), result.total["buildings"]) == ([0, 1], 13)


def test_fitted_rates_reproduce_the_known_counts(tmp_path, command):
    floors = np.random.default_rng(0).integers(1, 6, 441)
    town = grid_town(floors=floors, use=["apartments"] * 441, units=3 * floors)
    town.to_file(tmp_path / "known.gpkg")
    assert command("fit", "known.gpkg", "mine.toml", "--households", "units").code == 0
    result = run(town, {"rates": str(tmp_path / "mine.toml")})
    assert result.total["households"] == pytest.approx(
        count(town, households="units").total["households"], rel=1e-3
    )
    assert result.total["households_high"] < 1.02 * result.total["households"]


def test_too_few_known_buildings_cannot_be_fitted(tmp_path):
    with pytest.raises(InputError, match="A fit needs 200"):
        impactzone.fit(grid_town(2), tmp_path / "r.toml", households="units")
