import tomllib

import pytest

import impactzone
from benchmarks import estimator
from tests.common import warned


def run(lat, lon, radius="500 m", **tables):
    return impactzone.Study(
        source={"lat": lat, "lon": lon}, scenario={"model": "radius", "thresholds": radius}, **tables
    ).run()


@pytest.mark.parametrize(
    ("file", "lat", "lon", "profile"),
    [
        ("olemps/BATIMENT.shp", 44.3402, 2.5557, "bd-topo"),
        ("pangyo/buildings.geojson", 37.395, 127.11, "AL_D010-wfs"),
        ("osm/las_palmas.osm.pbf", 28.11, -15.43, "osm"),
        ("overture/overture_buildings.geojson", 32.777, -79.931, "overture"),
        ("overture/overture_buildings.parquet", 50.3465, 7.3944, "overture"),
    ],
)
def test_a_building_file_runs_with_the_settings_that_inspect_suggests(real_data, file, lat, lon, profile):
    summary = run(lat, lon, **tomllib.loads(impactzone.inspect(real_data / file)["study"])).to_dict()
    assert summary["data"]["profile"] == profile
    assert summary["total"]["households"] > 0


def test_inspect_finds_what_the_publishers_state(real_data, command):
    assert command("inspect", real_data / "pangyo/buildings.geojson", "--json").json["duplicated"] == 136
    assert "180,364" in command("inspect", next(real_data.glob("pangyo/*.csv"))).out
    assert "1,429" in command("inspect", real_data / "olemps/BATIMENT.shp").out


def test_the_census_total_of_pangyo_is_conserved(real_data):
    areas = {
        "path": real_data / "pangyo/bnd_oa_31023_2025_2Q.shp",
        "table": next(real_data.glob("pangyo/*.csv")),
    }
    for buildings in (None, real_data / "pangyo/buildings.geojson"):
        result = run(37.395, 127.11, ["500 m", "15 km"], buildings=buildings, households={"areas": areas})
        assert result.total["households"] == pytest.approx(180_364)
    assert warned(result, "cover only part")


def test_a_grid_with_several_rows_per_cell_is_added_up(real_data):
    areas = {"areas": real_data / "population/seoul_250m.gpkg"}
    assert run(37.56, 127.0, "25 km", households=areas).total["residents"] == pytest.approx(
        8_301_618, rel=1e-4
    )
    areas_only, with_buildings = (
        run(37.649219, 127.067179, "1 km", buildings=one, households=areas)
        for one in (None, real_data / "nowon/buildings.parquet")
    )
    assert with_buildings.total["households"] == pytest.approx(areas_only.total["households"], rel=0.1)


def test_a_raster_in_degrees(real_data):
    assert (
        run(18.0, -76.8, "2 km", households={"areas": real_data / "population/JAM_POP.tif"}).total[
            "residents"
        ]
        > 10_000
    )


def test_the_register_joins_by_parcel(real_data):
    from tests.common import LAT, LON, place, square

    result = run(
        LAT,
        LON,
        buildings=place([square(0, 0)], pnu=["4413110100100010001"]),
        households={"table": real_data / "cheonan/register_dongnam.parquet"},
    )
    assert result.total["households"] == 1
    assert warned(result, "have no match")


def test_lpg_stations_of_seoul_with_the_buildings_of_nowon(real_data):
    summary = (
        impactzone.Study(
            buildings=real_data / "nowon/buildings.parquet",
            sources={"path": real_data / "nowon/seoul_lpg_stations.csv"},
            scenario={"model": "radius", "thresholds": "210 m"},
        )
        .run()
        .to_dict()
    )
    counted = {one["name"]: one["buildings"] for one in summary["sources"] if one["coverage"] != "none"}
    assert len(summary["sources"]) == 78
    assert counted["(주)평안에너지상계충전소"] == 21
    assert 6 <= len(counted) < 12
    assert 0 not in counted.values()


def test_the_estimate_on_neighbourhoods_left_out_of_the_fit(real_data):
    score = estimator.cheonan(real_data)["use, floors and floor area"]
    assert score["in_range"] >= 0.8
    assert score["error"] == pytest.approx(0.105, abs=0.001)  # the value in docs/households.md


def test_a_misplaced_grid_is_reported_first_among_few_notices(real_data):
    result = impactzone.Study(
        buildings=real_data / "nowon/buildings.parquet",
        sources={"path": real_data / "nowon/seoul_lpg_stations.csv"},
        households={"areas": real_data / "population/seoul_250m.gpkg"},
        scenario={"model": "vce-tnt", "substance": "LPG", "mass": "20 t"},
    ).run()
    first = result.notices[0]
    assert len(result.notices) <= 8
    assert (first["level"], first["sources"][0]) == ("critical", "(주)노일가스")
    assert "seoul_250m.gpkg does not cover" in first["text"]
    assert "CRS" in first["remedy"]
    station = result.summary.set_index("source").loc["(주)노일가스"]
    assert station["households_status"] == "unknown"
    assert station["households_best"] > 1000


def test_a_search_of_olemps_stays_away_from_the_edge_of_the_data(real_data):
    found = impactzone.Study(
        buildings=real_data / "olemps/BATIMENT.shp",
        scenario={"model": "radius", "thresholds": "100 m"},
        siting={"bounds": [2.51, 44.31, 2.59, 44.37], "spacing": "20 m", "best": 3},
    ).site()
    for site in found.to_dict()["candidates"]:
        empty_zone = run(
            site["lat"],
            site["lon"],
            f"{site['nearest_dwelling_m'] - 1} m",
            buildings=real_data / "olemps/BATIMENT.shp",
        )
        assert (site["households"], site["nearest_dwelling_m"] > 200) == (0, True)
        assert empty_zone.summary["share_outside_data"][0] == 0
    assert not warned(found, "outside the building data")
    assert not warned(found, "no building")
