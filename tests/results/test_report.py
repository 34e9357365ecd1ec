"""The report's charts, as they are described and as a browser draws them."""

import json
import re

import numpy as np
import oroshi
import pandas as pd
import pytest
from browsers import dragged, in_a_browser, needs_chromium, on_the_map
from oroshi.reports import explorer, wording
from oroshi.reports.scene import flow_scene
from oroshi.reports.section import streamlines
from scipy.interpolate import RegularGridInterpolator

MARKUP = "</script><b>x</b>"


def charts_in(folder):
    page = (folder / "report.html").read_text("utf-8")
    return [
        json.loads(text) for text in re.findall(r'<script type="application/json">(.*?)</script></div></figure>', page)
    ]


def test_the_charts_are_valid_for_plotly(solved):
    from plotly.graph_objects import Figure

    figures = [Figure(chart["data"], chart["layout"]) for chart in charts_in(solved[1])]
    assert [bool(figure.data) for figure in figures] == [True] * 8


def test_the_view_has_its_bubble_in_the_lee_and_its_lines_in_the_air(small_hill):
    result = oroshi.run(small_hill(terrain__shape__height=60, terrain__roughness=0.3, wind__direction=240))
    ground, bubble, lines, arrow = flow_scene(result, 20, pd.DataFrame()).traces
    setting = result.setting
    assert ground["z"] == pytest.approx(setting.ground_at(*np.meshgrid(ground["x"], ground["y"])))
    drawn_ground = RegularGridInterpolator((ground["x"], ground["y"]), ground["z"].T)

    heights = bubble["z"] - drawn_ground((bubble["x"], bubble["y"]))
    wind = result.sample(bubble["x"], bubble["y"], heights)
    assert np.quantile(abs(setting.grid.frame.turn_from_map(wind["u"], wind["v"])[0]), 0.95) < 0.3
    assert setting.grid.frame.from_map(bubble["x"], bubble["y"])[0].min() > 0

    x, y, z, speed = np.array([lines["x"], lines["y"], lines["z"], lines["line"]["color"]])[:, ~np.isnan(lines["x"])]
    wind = result.sample(x, y, z - drawn_ground((x, y)))
    assert np.quantile(abs(np.hypot(wind["speed"], wind["w"]) - speed), 0.95) < 0.4
    assert np.ptp(x) > 0.95 * setting.area.width
    assert np.degrees(np.arctan2(*(arrow[axis][0] - arrow[axis][1] for axis in "xy"))) == pytest.approx(240 - 360)


def test_a_thinned_map_keeps_its_peak(small_hill, monkeypatch):
    result = oroshi.run(small_hill(area__size=[400, 300], wind__direction=2))
    monkeypatch.setattr(explorer, "MOST_PIXELS", 9)
    marks = pd.DataFrame(columns=["kind", "name", "x", "y", "height"])
    for height, wind in zip(result.meta.case.heights, result.wind_maps, strict=True):
        thinned = explorer.explorer_of_a_run(result, [height], marks)
        level = thinned.heights.tolist().index(height)
        layers = {layer.label: layer.values[0, level] for layer in thinned.layers}
        assert len(thinned.x) <= 9
        assert layers["Speed-up"].max() == thinned.fastest[0, level, 2] == pytest.approx(wind.values["speed_up"].max())
        assert layers["Turn from the inflow, clockwise"] == pytest.approx((layers["Direction"] + 178) % 360 - 180)


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (["T1", "Hill top"], ["T1", "Hill top"]),
        (["Long Ridge North 1", "Long Ridge South 1"], ["North", "South"]),
        (["Long_Ridge_WTG01", "Long_Ridge_WTG02"], ["WTG01", "WTG02"]),
        (["Long Ridge North", "Long Ridge North 2"], ["Long Ridge North", "Long Ridge North 2"]),
    ],
)
def test_short_names_stay_apart(names, short):
    assert wording.short_names(names) == short


def test_a_client_reads_no_keys_and_no_figure_twice():
    warning = (
        "grid.first_cell is 2.5 m at mast site.1. Set grid.first_cell to 0.5 m. Check the trees. It is terrain.dem."
    )
    in_words = "The grid's first cell is 2.5 m at mast site.1. Check the trees. It is the terrain's dem."
    assert wording.for_a_client(warning) == in_words
    assert wording.thousands(20508.52) == wording.thousands(20508.5)
    assert wording.told_apart(0.25004, 0.25) == ("0.25004", "0.25")


def test_streamlines_go_round_a_vortex():
    rows, columns = np.indices((101, 101))
    lines = streamlines(1j * (columns - 50 + 1j * (rows - 50)))
    radii = abs(lines - (50 + 50j))
    closed = radii[radii[:, 0] < 45]
    assert len(closed) > 2
    assert np.ptp(closed, axis=1).max() < 0.1


@pytest.mark.slow
@needs_chromium
def test_exploring_a_report_in_a_browser(small_hill, tmp_path):
    probes = [{"name": MARKUP, "x": -100, "y": 60, "height": 10}]
    air = {"latitude": 50, "stability": "stable"}
    keys = {
        "terrain__forest": {"height": 12},
        "atmosphere": air,
        "solver__max_iterations": 30,
        "area__size": [400, 300],
    }
    result = oroshi.run(small_hill(probes=probes, title=MARKUP, **keys), tmp_path)
    with in_a_browser(tmp_path / "report.html") as page:
        assert page.title() == MARKUP
        assert page.locator(".map .annotation-text").first.text_content() == MARKUP

        # The pointer and the profile read what the result holds.
        page.select_option("[name=layer]", label="Speed")
        page.select_option("[name=height]", label="10 m")
        page.mouse.move(*on_the_map(page, 70, -40))
        reading = page.locator(".map .hovertext").text_content()
        assert float(reading.split()[0]) == pytest.approx(result.sample(70, -40, 10)["speed"][0], abs=0.011)
        page.mouse.click(*on_the_map(page, 70, -40))
        page.locator(".profile").get_by_text("x 70, y -40").wait_for()
        speeds, heights = page.locator(".profile").evaluate("chart => [chart.data[0].x, chart.data[0].y]")
        assert len(heights) > 5
        assert speeds == pytest.approx(result.sample(70, -40, heights)["speed"].to_list(), abs=0.006)

        # The view zooms and pans, and stays as it is for another quantity.
        page.locator('.map [data-title="Zoom in"]').click()
        dragged(page, on_the_map(page, 0, 0), on_the_map(page, -40, 0))
        page.select_option("[name=layer]", label="Inflow angle")
        assert page.locator(".map").evaluate("map => map.layout.xaxis.range") == pytest.approx([-60, 140], abs=3)

        # The scene turns.
        scene = page.locator(".scenes .chart")
        scene.scroll_into_view_if_needed()
        box = scene.locator("canvas").last.bounding_box()
        middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        eye = "chart => chart._fullLayout.scene._scene.getCamera().eye.x"
        before = scene.evaluate(eye)
        dragged(page, middle, (middle[0] + 150, middle[1]))
        assert abs(scene.evaluate(eye) - before) > 0.1

        # Paper gets every other chart, and maps at both heights. A phone needs no scrolling aside.
        assert len(page.pdf()) > 100_000
        assert page.locator(".chart.js-plotly-plot").count() == len(charts_in(tmp_path)) == 12
        assert page.locator(".on-paper .js-plotly-plot").count() == 3
        page.set_viewport_size({"width": 380, "height": 700})
        page.wait_for_function("document.documentElement.scrollWidth <= 380")
