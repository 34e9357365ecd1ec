"""Layouts and probes from tables and GIS files. The places are synthetic."""

import zipfile

import numpy as np
import pandas as pd
import pytest
from oroshi import InputError
from oroshi.files.cells import from_sexagesimal
from oroshi.results.points import read_points
from oroshi.terrain.crs import Coordinates
from oroshi.turbines.layout import read_layout
from pyproj import CRS

UTM = Coordinates(CRS.from_epsg(32632), CRS.from_epsg(32632))
PLACES = [[499850, 5000100, 80, 70], [500150, 4999900, 90, 70]]
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>
<Placemark><name>T1</name><ExtendedData><Data name="Hub height"><value>80</value></Data>
<Data name="diameter"><value>70</value></Data></ExtendedData>
<Point><coordinates>8.99809168,45.15437734,230</coordinates></Point></Placemark>
<Placemark><name>Road</name><LineString><coordinates>9,45 9.1,45</coordinates></LineString></Placemark>
</Folder><Placemark><name>T2</name><ExtendedData><SchemaData><SimpleData name="Hub height">90</SimpleData>
<SimpleData name="diameter">70</SimpleData></SchemaData></ExtendedData>
<Point><coordinates> 9.00190826, 45.15257700 </coordinates></Point></Placemark></Document></kml>"""


def assert_holds_the_places(path):
    table = read_layout(path, UTM).table
    assert list(table["name"]) == ["T1", "T2"]
    np.testing.assert_allclose(table[["x", "y", "hub_height", "diameter"]], PLACES, atol=0.01, rtol=0)
    np.testing.assert_allclose(read_points(path, "probes", UTM).iloc[:, 1:], np.array(PLACES)[:, :3], atol=0.01, rtol=0)
    return table


def features(crs):
    import geopandas

    x, y, height, diameter = np.transpose(PLACES)
    columns = {"Name": ["T1", "T2"], "X": [1, 2], "hub_height": height, "rotor_diameter": diameter}
    columns |= {"yaw_amplitude": [10, None], "yaw_frequency": [0.2, None]}
    return geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy(x, y, [5, 5]), crs=32632).to_crs(crs)


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize(("suffix", "crs"), [("shp", 32633), ("geojson", 4326), ("gpkg", 3035), ("zip", 3857)])
def test_a_gis_file_in_any_crs(tmp_path, suffix, crs):
    path = tmp_path / f"風車.{suffix}"
    if suffix == "zip":
        features(crs).to_file(tmp_path / "layout.shp")
        with zipfile.ZipFile(path, "w") as archive:
            for part in tmp_path.glob("layout.*"):
                archive.write(part, f"folder/{part.name}")
    else:
        features(crs).to_file(path)
    assert list(assert_holds_the_places(path).yaw_amplitude) == [10, 0]


def test_two_layers_that_fit_are_refused(tmp_path):
    for layer in "old", "new":
        features(4326).to_file(tmp_path / "layout.gpkg", layer=layer)
    with pytest.raises(InputError, match="old, new"):
        read_layout(tmp_path / "layout.gpkg", UTM)


def test_kml_and_kmz(tmp_path):
    (tmp_path / "layout.kml").write_text(KML)
    with zipfile.ZipFile(tmp_path / "layout.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    assert_holds_the_places(tmp_path / "layout.kml")
    assert_holds_the_places(tmp_path / "layout.kmz")
    with pytest.raises(InputError, match="terrain has none"):
        read_layout(tmp_path / "layout.kml", Coordinates())


def test_a_placemark_has_a_height_only_if_that_is_above_the_ground(tmp_path):
    kml = "<kml><Placemark><name>M</name><Point>{}<coordinates>9,45,60</coordinates></Point></Placemark></kml>"
    (tmp_path / "mast.kml").write_text(kml.format("<altitudeMode>relativeToGround</altitudeMode>"))
    assert read_points(tmp_path / "mast.kml", "probes", UTM).height.item() == 60
    (tmp_path / "mast.kml").write_text(kml.format("<altitudeMode>absolute</altitudeMode>"))
    with pytest.raises(InputError, match="no attribute named height"):
        read_points(tmp_path / "mast.kml", "probes", UTM)


@pytest.mark.parametrize("suffix", ["kml", "kmz", "shp", "zip", "gpkg", "geojson"])
def test_a_damaged_gis_file_is_refused(tmp_path, suffix):
    (tmp_path / f"layout.{suffix}").write_text("not what it claims")
    with pytest.raises(InputError, match="cannot be read"):
        read_layout(tmp_path / f"layout.{suffix}", UTM)


def table(path, heights, x="Easting", y="Northing", places=PLACES):
    east, north, height, diameter = np.transpose(places)
    columns = {heading: height + offset for heading, offset in heights.items()}
    frame = pd.DataFrame({"WTG ID": ["T1", "T2"], x: east, y: north, **columns, "Rotor diameter (m)": diameter})
    frame.to_excel(path, index=False) if path.suffix == ".xlsx" else frame.to_csv(path, index=False)
    return path


@pytest.mark.parametrize(
    "heights",
    [
        {"Height (m a.s.l.)": 150, "HH (m)": 0},
        {"Hub height (m AMSL)": 150, "Hub height (m AGL)": 0},
        {"Height [m above sea level]": 150, "hub_height_agl": 0},
        {"Z": 150, "Hub": 0},
    ],
)
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_height_above_the_sea_is_not_the_hubs(tmp_path, heights, suffix):
    path = table(tmp_path / f"layout.{suffix}", heights)
    assert_holds_the_places(path)
    assert f"hub_height from '{list(heights)[1]}'" in read_layout(path, UTM).taken[0]


@pytest.mark.parametrize(
    ("heights", "message"),
    [({"Height (m a.s.l.)": 150}, "not the sea"), ({"HH": 0, "Hub": 9}, "'HH' and 'Hub', which could each be")],
)
def test_a_doubtful_height_is_refused(tmp_path, heights, message):
    with pytest.raises(InputError, match=message):
        read_layout(table(tmp_path / "layout.csv", heights), UTM)


def test_a_heading_may_state_the_crs(tmp_path):
    moved = features(32633).geometry
    places = np.column_stack([moved.x, moved.y, np.array(PLACES)[:, 2:]])
    assert_holds_the_places(table(tmp_path / "layout.csv", {"HH": 0}, "X (EPSG:32633)", "Y (EPSG:32633)", places))


def test_a_layout_chooses_a_mode_and_a_rating(tmp_path):
    (tmp_path / "curve.csv").write_text("speed,power mode A (%),power mode B (%)\n4,4,4\n12,100,70\n25,100,70")
    rows = "T1,0,0,80,80,curve.csv,A,2\nT2,500,0,80,80,curve.csv,B,2"
    (tmp_path / "layout.csv").write_text(f"name,x,y,hub_height,diameter,curve,mode,Rated power (MW)\n{rows}")
    layout = read_layout(tmp_path / "layout.csv", UTM)
    assert [curves[0].rated_power for curves in layout.curves] == pytest.approx([2e6, 1.4e6])
    assert "rated 1,400 kW" in layout.taken[2]


@pytest.mark.parametrize(
    "text", ["45°30'36\"S", "S 45 30 36", "-45 30.6", "45.51°S", "45º30\N{PRIME}36,0\N{DOUBLE PRIME} s", "45:30:36S"]
)
def test_degrees_in_any_notation(text):
    assert from_sexagesimal(text) == pytest.approx(-45.51)


def test_a_height_to_the_tip_gives_the_hubs(tmp_path):
    (tmp_path / "layout.csv").write_text("x,y,Total height,hub height,diameter\n0,0,125 m,,90 m\n500,0,125,79,90")
    assert list(read_layout(tmp_path / "layout.csv", UTM).table["hub_height"]) == [80, 79]


def test_a_stray_cell_far_down_a_workbook_is_refused(tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    book.active.append(["name", "x", "y", "hub_height", "diameter"])
    book.active["Z1048576"] = "?"
    book.save(tmp_path / "layout.xlsx")
    with pytest.raises(InputError, match="stray cell as far out as Z1048576"):
        read_layout(tmp_path / "layout.xlsx", UTM)
