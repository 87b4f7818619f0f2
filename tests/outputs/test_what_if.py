import numpy as np
import pytest
import shapely

from impactzone.outputs.maps import scene
from impactzone.outputs.tables.rounding import round_counts
from tests.common import grid_town, place, position, random_town, source_at, square, study
from tests.outputs.pages import pixel, popup_at

SCENARIOS = [{"name": "R", "model": "radius", "thresholds": ["60 m", "150 m"]}]
KEYS = ("buildings", "households", "households_best", "households_high", "residents")


def town():
    shapes, units = random_town(7, 600)
    return place(
        [*shapes, shapely.Point(70, 70)], units=[None if unit == 8 else unit for unit in (*units, 3)]
    )


def state_after_redraw(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate("({total: impactzone.page.view.total, ...impactzone.page.sources[0]})")


@pytest.mark.parametrize("rule", ["footprint", "centroid"])
def test_a_dragged_source_gives_the_same_counts_as_python(tmp_path, open_page, rule):
    page = open_page(study(town(), scenarios=SCENARIOS, rule=rule).run().save(tmp_path, write=["map"])[0])
    at = (0, 0)
    for spot in ((83, -41), (-120, 64), (20, 150)):
        page.mouse.move(*pixel(page, *at))
        page.mouse.down()
        page.mouse.move(*pixel(page, *spot), steps=4)
        page.mouse.up()
        now, at = state_after_redraw(page), spot
        source = {"name": "A", "lat": now["lat"], "lon": now["lon"]}
        expected = study(town(), scenarios=SCENARIOS, sources=[source], rule=rule).run().total
        assert [now["total"][key] for key in KEYS] == pytest.approx([expected[key] for key in KEYS], abs=0.01)
        assert page.inner_text("#iz-households") == f"{round_counts(expected)['households_best']:,.0f}"
        assert now["total"]["households_status"] == expected["households_status"]
    assert page.is_visible("#iz-changed")
    assert not page.is_visible("#iz-leaves")


def test_radius_input_arrow_keys_out_of_range_warning_and_reset(tmp_path, open_page):
    page = open_page(study(grid_town(20)).run().save(tmp_path, write=["map"])[0])
    page.focus("#iz-what-if summary")
    page.keyboard.press("Enter")
    page.fill("#iz-reach-1", "46")
    assert state_after_redraw(page)["total"]["buildings"] == 5
    page.focus(".iz-source")
    page.keyboard.press("ArrowRight")
    assert state_after_redraw(page)["total"]["buildings"] == 4
    page.fill("#iz-reach-1", "700")
    page.wait_for_selector("#iz-leaves")
    page.click("#iz-reset")
    assert (page.inner_text("#iz-buildings"), page.is_visible("#iz-changed")) == ("13", False)


def test_the_page_is_exact_at_twenty_kilometres(tmp_path, open_page):
    shapes = [
        shapely.affinity.rotate(square(0, 20_005 + offset), turn, origin=(0, 0))
        for turn, offset in enumerate([-0.05, 0.05] * 180)
    ]
    result = study(
        place(shapes, units=[1] * 360), scenarios=[{"model": "radius", "thresholds": "20 km"}]
    ).run()
    page = open_page(result.save(tmp_path, write=["map"])[0])
    assert page.evaluate("impactzone.recount(impactzone.page), impactzone.page.zones[0].members") == list(
        range(0, 360, 2)
    )


def test_search_click_and_compare_on_a_phone(tmp_path, open_page):
    addresses = [f"노원로 {number}" for number in range(441)]
    blast = {
        "name": "Blast",
        "model": "vce-tnt",
        "heat_of_combustion": "46.8 MJ/kg",
        "mass": "1 t",
        "actions": "evacuate",
    }
    result = study(grid_town(address=addresses), scenarios=[blast, *SCENARIOS]).run()
    page = open_page(result.save(tmp_path, write=["map"])[0], width=390, height=760)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    shown = float(popup_at(page, -70.7, -70.7).split("Blast")[1].split()[0])
    assert shown == pytest.approx(14.81, rel=0.03)  # 1,000 kg of TNT at 100 m
    page.click("#iz-compare >> text=Blast")
    assert page.inner_text("#iz-households") == f"{result.summary['households'][0]:.0f}"
    assert "7 kPa · 178 m" in page.inner_text(".iz-label")
    page.fill("#iz-search", "노원로 221")
    page.keyboard.press("Enter")
    assert "evacuate" in page.locator(".leaflet-popup-content", has_text="노원로 221").inner_text()


def test_a_map_with_too_many_buildings_aggregates_them_and_keeps_the_counts(tmp_path, open_page, monkeypatch):
    monkeypatch.setattr(scene, "MOST_DRAWN", 90)
    sources = [source_at("A", 0, 0), source_at("B", 100, 0)]
    result = study(sources=sources, scenarios=[{"model": "radius", "thresholds": "300 m"}]).run()
    page = open_page(result.save(tmp_path, write=["map", "png"])[0])
    assert page.inner_text("#iz-households") == str(result.total["households"])
    assert "draws squares" in page.inner_text("#iz-warnings")
    assert (
        page.evaluate("impactzone.page.buildings.households.reduce((a, b) => a + b)")
        == 1000 * result.total["households"]
    )


def move(page, east, north):
    for key, value in zip(("lon", "lat"), position(east, north), strict=True):
        page.fill(f"#iz-{key}", f"{value:.7f}")
    return state_after_redraw(page)["total"]


@pytest.mark.parametrize(("most_drawn", "is_in_page"), [(7500, True), (400, False)])
def test_a_new_wind_direction_gives_the_exact_count_or_unknown(
    tmp_path, open_page, monkeypatch, most_drawn, is_in_page
):
    monkeypatch.setattr(scene, "MOST_DRAWN", most_drawn)
    plume = {
        "model": "plume",
        "substance": "CO",
        "rate": "6 kg/s",
        "stability": "B",
        "thresholds": "AEGL-2",
        "wind_from": 0,
    }
    result = study(grid_town(50, 25), scenarios=[plume]).run()
    assert len(result._results.hits.buildings.table) > most_drawn
    page = open_page(result.save(tmp_path, write=["map"])[0])
    page.click("#iz-what-if summary")
    page.fill("#iz-wind", "135")
    expected = result.tables["directions"]["households"][135] if is_in_page else None
    assert state_after_redraw(page)["total"]["households_best"] == expected
    assert page.is_visible("#iz-leaves") != is_in_page
    assert (page.inner_text("#iz-households") == "unknown") != is_in_page


def test_a_moved_zone_gets_the_same_coverage_checks_as_a_study(tmp_path, open_page):
    built = grid_town(7, units=np.where(np.arange(225) < 60, np.nan, 2), use=["house"] * 225)
    built = built[~built.intersects(place([square(100, 200, 180)]).geometry[0])]
    page = open_page(study(built).run().save(tmp_path, write=["map"])[0])
    page.click("#iz-what-if summary")
    for spot, cautions in {
        (100, -100): [],
        (300, -100): ["leaves"],
        (100, 200): ["gap"],
        (-250, 0): ["lacks"],
    }.items():
        total = move(page, *spot)
        expected = study(built, sources=[source_at("A", *spot)]).run().total
        assert {key: total[key] for key in expected if key in total} == pytest.approx(
            {key: expected[key] for key in expected if key in total}, abs=0.01
        )
        assert [name for name in ("leaves", "gap", "lacks") if page.is_visible(f"#iz-{name}")] == cautions
