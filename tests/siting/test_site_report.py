"""A hard site's report on a desk and on a phone: forty long names, three masts, a forest and unconverged sectors."""

import hashlib
import io
import re
from datetime import date
from itertools import product

import numpy as np
import oroshi
import pandas as pd
import pytest
import xarray as xr
from browsers import PHONE, in_a_browser, needs_chromium, on_the_map, touched
from oroshi.reports.wording import CASE_KEY

pytestmark = pytest.mark.slow
EAST, NORTH = 748_073, 4_041_310


@pytest.fixture(scope="module")
def hard_site(tmp_path_factory):
    """The masts' records are synthetic. They have no wind from the east."""
    folder = tmp_path_factory.mktemp("hard")
    random = np.random.default_rng(2)
    speed = 8 * random.weibull(2.1, 6000)
    records = pd.DataFrame(
        {
            "time": pd.date_range("2021", periods=len(speed), freq="3h"),
            "speed": speed,
            "speed_std": 0.5 + 0.13 * speed * random.lognormal(0, 0.2, len(speed)),
            "direction": random.triangular(170, 270, 360, len(speed)),
        }
    )
    masts = []
    for name, (east, north) in {"Western": (-700, 0), "Central": (0, 0), "Northern": (100, 500)}.items():
        records.assign(speed=speed * (1 + east / 2e4)).to_csv(folder / f"{name}.csv", index=False)
        place = {"x": EAST + east, "y": NORTH + north, "height": 80}
        masts.append({"name": f"Cumberland {name} Met Mast", "climate": folder / f"{name}.csv"} | place)
    layout = pd.DataFrame(product(EAST + 310 * np.arange(-3.5, 4), NORTH + 330 * np.arange(-2, 3)), columns=["x", "y"])
    layout["name"] = [f"Cumberland North Ridge WTG-{number:02}" for number in range(1, 41)]
    keys = {
        "title": "Cumberland North Ridge (synthetic climate)",
        "terrain": {"dem": "builtin:jacksboro", "roughness": 0.1, "forest": {"height": 15}},
        "area": {"centre": [-84.2308, 36.4850], "size": [2600, 1800]},
        "grid": {"spacing": 130, "first_cell": 5, "vertical_growth": 1.35, "surroundings": 2000},
        "atmosphere": "none",
        "solver": {"max_iterations": 30},
        "site": {"sectors": 8, "extra_directions": 0, "masts": masts},
        "turbines": layout.assign(hub_height=80, diameter=90, curve="builtin:generic"),
    }
    return oroshi.assess_site(oroshi.load_case(keys), folder / "site"), folder / "site"


def facts_of_the_point(page):
    return dict(row.split("\t") for row in page.locator(".point tr").all_inner_texts())


def test_a_sector_with_no_wind_has_no_speed(hard_site):
    site, folder = hard_site
    stored = xr.load_dataset(folder / "site.nc")
    is_empty = stored.Sector_frequency < 1e-9
    assert 0.1 < is_empty.mean() < 0.5
    for name in "Weibull_A", "Weibull_k":
        assert stored[name].isnull().equals(is_empty)
    assert stored.TI.isnull().where(is_empty, True).all()
    for resource in site.resource, oroshi.open_site(folder).resource:
        assert resource.mean_speed_by_sector.isnull().equals(resource.frequency < 1e-9)
    assert xr.load_dataset(folder / "pywake.nc").Weibull_A.notnull().all()


@needs_chromium
def test_on_a_desk(hard_site):
    site, folder = hard_site
    assert (folder / "report.html").stat().st_size < 10e6
    with in_a_browser(folder / "report.html") as page:
        text = page.locator("body").inner_text()
        for audited in (
            str(date.today()),
            "NOT CONVERGED",
            "the built-in jacksboro",
            "0.1 m, as stated",
            "100 % of the area, 15 m high",
            "Neutral, without the Coriolis force",
            "Western.csv",
            hashlib.sha256((folder.parent / "Western.csv").read_bytes()).hexdigest(),
        ):
            assert audited in text
        assert re.search(r"the built-in generic\t40\t[\d,.]+\t90\t80", text)
        assert any(CASE_KEY.search(warning) for warning in site.warnings)
        assert re.findall(r"\b[a-z]+[._][a-z_]{4,}\b|-0\.0+\b|/m[23]", text) == ["hub_height"]  # of the row to copy
        for check in site.suitability[~site.suitability.passes].dropna(subset="at_speed").itertuples():
            assert re.search(
                rf"{check.check.capitalize()}: [\d.]+( %)? at {check.at_speed:g} m/s, over the limit", text
            )
        assert page.locator(".stacked").count() == 0

        labels = page.locator(".map .annotation-text").all_text_contents()
        assert labels == ["Western", "Central", "Northern", *(f"WTG-{number:02}" for number in range(1, 41))]
        speeds = site.resource.mean_speed.sel(height=80)
        peak = speeds[speeds.argmax(["y", "x"])]
        assert page.locator(".point h3").inner_text() == f"The fastest place: x {peak.x:.0f}, y {peak.y:.0f}"
        assert facts_of_the_point(page)["Mean speed"] == f"{peak:.2f} m/s"

        page.context.grant_permissions(["clipboard-read"])
        page.get_by_role("button", name="Copy as a row").click()
        lines = page.locator(".point code").first.inner_text(), page.evaluate("navigator.clipboard.readText()")
        trial = site.energy(pd.read_csv(io.StringIO("\n".join(lines))))
        assert trial.gross_energy_mwh[0] > 0.97 * site.turbines.gross_energy_mwh.max()

        turbine = site.turbines.iloc[12]
        page.locator(".map").scroll_into_view_if_needed()
        page.mouse.click(*on_the_map(page, turbine.easting, turbine.northing))
        page.locator(".point h3").get_by_text(turbine["name"]).wait_for()
        assert facts_of_the_point(page)["Mean speed"] == f"{turbine.mean_speed:.2f} m/s"

        # The wheel scrolls the page, and leaves the map as it is.
        view = page.evaluate("[scrollY, document.querySelector('.map').layout.xaxis.range]")
        page.mouse.wheel(0, 100)
        page.wait_for_function(f"scrollY > {view[0]}")
        assert page.locator(".map").evaluate("map => map.layout.xaxis.range") == view[1]

        page.select_option("[name=sector]", label="From 90°")
        drawn = np.array(page.locator(".map").evaluate("map => map.data[0].z"), float)
        expected = site.resource.mean_speed_by_sector.sel(height=80, sector=90)[::-1]
        assert np.isnan(drawn).mean() > 0.5
        np.testing.assert_allclose(drawn, expected, atol=0.006)


@needs_chromium
def test_on_a_phone(hard_site):
    site, folder = hard_site
    with in_a_browser(folder / "report.html", **PHONE) as page:
        overflowing = """() => [document.documentElement, ...document.querySelectorAll("table, td, figcaption")]
            .filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.textContent.slice(0, 60))"""
        assert page.evaluate(overflowing) == []
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        assert page.locator('td[data-heading="P90 (MWh a year)"]').count() == 40

        def width():
            return np.ptp(page.locator(".map").evaluate("map => map.layout.xaxis.range"))

        whole = width()
        turbine = site.turbines.iloc[17]
        x, y = on_the_map(page, turbine.easting, turbine.northing)
        touched(page, [(x - 20, y), (x + 20, y)], [(x - 40, y), (x + 40, y)])
        assert width() == pytest.approx(whole / 2, rel=0.02)
        assert on_the_map(page, turbine.easting, turbine.northing) == pytest.approx([x, y], abs=2)
        page.touchscreen.tap(x, y)
        page.locator(".point h3").get_by_text(turbine["name"]).wait_for()

        scrolled = page.evaluate("scrollY")
        touched(page, [(x, y)], [(x, y - 120)])
        page.wait_for_function(f"scrollY > {scrolled + 50}")
        assert width() == pytest.approx(whole / 2, rel=0.02)
