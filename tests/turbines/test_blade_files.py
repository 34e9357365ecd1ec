"""Blades and polars from their files, and the keys of a turbine with blades."""

import json

import numpy as np
import oroshi
import pytest
from oroshi.runs.inputs.turbines import read_places_and_curves, read_turbines
from oroshi.runs.prepare import prepare
from oroshi.terrain.crs import Coordinates
from oroshi.turbines.blades.polar import ANGLES, Polar

SPANS = [0.0, 4.0, 12.0, 19.0]
PLACES = [span / SPANS[-1] for span in SPANS]
CHORDS = [1.0, 2.2, 1.3, 0.5]
TWISTS = [14.0, 14.0, 3.5, -0.5]
DEGREES = [-180.0, -10.0, 0.0, 10.0, 30.0, 180.0]
POLARS = {
    "round": ([0.0] * 6, [0.5] * 6),
    "wing": ([0.0, -0.7, 0.4, 1.4, 0.9, 0.0], [0.05, 0.02, 0.007, 0.015, 0.5, 0.05]),
}
AIRFOILS = ["round", "wing", "wing", "wing"]
TURBINE = {"name": "A", "x": 0, "y": 0, "hub_height": 30, "diameter": 40, "model": "rotating_disk"}
AERODYN = {"blade": "blade.dat", "polars": ["round.dat", "wing.dat"]}
FORMATS = [
    AERODYN,
    {"blade": "main.dat"},
    {"blade": "blade.csv", "polars": ["wing_re1e6.csv", "round.dat"]},
    {"blade": "one.yaml"},
    {"blade": "two.yaml"},
]


def rows(*columns, between="   "):
    return "".join(between.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def aerodyn_polar(name):
    heading = f"""! ------------ AirfoilInfo v1.01.x Input File ------------
"DEFAULT"   InterpOrd   ! The order
1           NonDimArea  ! The area
0           NumCoords   ! None
1           NumTabs     ! How many
1.0         Re          ! In millions
0           UserProp    ! Unused
False       InclUAdata  ! None
{len(DEGREES)}  NumAlf  ! Rows
!  Alpha  Cl   Cd   Cm
!  (deg)  (-)  (-)  (-)
"""
    return heading + rows(DEGREES, *POLARS[name], [0] * 6)


def windio(version):
    def curve(values, grid=PLACES):
        return {"grid": list(grid), "values": list(values)}

    angle = np.radians if version == 1 else np.array
    shape = {"chord": curve(CHORDS), "twist": curve(angle(TWISTS))}
    axis = {"reference_axis": {"z": curve(SPANS)}}
    airfoils = []
    for name, columns in POLARS.items():
        lift, drag = (curve(column, angle(DEGREES)) for column in columns)
        table = {"c_l": lift, "c_d": drag} if version == 1 else {"re_sets": [{"cl": lift, "cd": drag}]}
        airfoils.append({"name": name, "polars": [table]})
    if version == 1:
        blade = {"outer_shape_bem": shape | axis | {"airfoil_position": {"grid": PLACES, "labels": AIRFOILS}}}
    else:
        listed = [{"name": name, "spanwise_position": place} for name, place in zip(AIRFOILS, PLACES, strict=True)]
        blade = axis | {"outer_shape": shape | {"airfoils": listed}}
    return json.dumps({"components": {"blade": blade, "hub": {"diameter": 2}}, "airfoils": airfoils})


@pytest.fixture
def folder(tmp_path, monkeypatch):
    zeros = [0] * len(SPANS)
    texts = {f"{name}.dat": aerodyn_polar(name) for name in POLARS}
    texts["blade.dat"] = f"""------- AERODYN v15.00.* BLADE DEFINITION INPUT FILE -------
A blade for tests
======  Blade Properties ======
   4   NumBlNds   - Number of blade nodes used in the analysis (-)
BlSpn  BlCrvAC  BlSwpAC  BlCrvAng  BlTwist  BlChord  BlAFID
(m)    (m)      (m)      (deg)     (deg)    (m)      (-)
{rows(SPANS, zeros, zeros, zeros, TWISTS, CHORDS, [1, 2, 2, 2])}"""
    texts["main.dat"] = (
        '2 NumAFfiles - Count\n"round.dat" AFNames - Names\n".\\wing.dat"\n"blade.dat" ADBlFile(1) - One\n'
    )
    texts["blade.csv"] = "r (m),chord,twist,airfoil\n" + rows(np.add(SPANS, 1), CHORDS, TWISTS, AIRFOILS, between=",")
    texts["wing_re1e6.csv"] = "Alpha;Cl;Cd\n" + rows(DEGREES, *POLARS["wing"], between=";").replace(".", ",")
    texts["one.yaml"] = windio(1)
    texts["two.yaml"] = windio(2)
    for name, text in texts.items():
        (tmp_path / name).write_text(text, "utf-8")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def case_with(turbines, **more):
    keys = {"terrain": {"shape": "flat"}, "wind": {"direction": 270, "speed": 8}, "grid": {"spacing": 100}}
    return oroshi.load_case(keys | {"turbines": turbines} | more)


def layout_of(keys):
    return read_turbines(case_with([TURBINE | keys]).turbines, Coordinates())


def require_the_blade(blade):
    np.testing.assert_allclose(blade.radii, np.add(SPANS, 1), atol=1e-3)
    np.testing.assert_allclose([blade.chords, np.degrees(blade.twists)], [CHORDS, TWISTS], atol=1e-3)
    at_the_angles = np.searchsorted(ANGLES, np.radians(DEGREES) - 1e-9)
    np.testing.assert_allclose(blade.polars[..., at_the_angles], [POLARS[name] for name in AIRFOILS], atol=1e-4)


@pytest.mark.parametrize("keys", FORMATS, ids=lambda keys: keys["blade"])
def test_every_format_gives_the_same_blade(folder, keys):
    layout = layout_of(keys)
    require_the_blade(layout.machines[0].blade)
    assert {file.name for file in layout.files} >= {keys["blade"], *keys.get("polars", [])}


def test_another_reader_takes_these_for_aerodyn_files(folder):
    from weio.fast_input_file import FASTInputFile

    np.testing.assert_allclose(FASTInputFile("blade.dat")["BldAeroNodes"][:, [0, 4, 5]].T, [SPANS, TWISTS, CHORDS])
    np.testing.assert_allclose(FASTInputFile("wing.dat")["AFCoeff"][:, :3].T, [DEGREES, *POLARS["wing"]])


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("   ", ", ").encode(),
        lambda text: text.replace("   ", "\t").replace(".", ",").encode(),
        lambda text: text.replace("0.5", "5.0D-01").lower().encode(),
    ],
)
def test_aerodyn_files_however_saved(folder, saved):
    for name in "blade.dat", "wing.dat":
        (folder / name).write_bytes(saved((folder / name).read_text()))
    require_the_blade(layout_of(AERODYN).machines[0].blade)


def test_a_damaged_file_is_read_or_refused_in_words(folder):
    random = np.random.default_rng(3)
    refused = 0
    for name, keys in ("blade.dat", AERODYN), ("wing.dat", AERODYN), ("main.dat", FORMATS[1]), ("two.yaml", FORMATS[4]):
        whole = (folder / name).read_text()
        for _ in range(12):
            words = whole.split(" ")
            words[random.choice(np.flatnonzero(words))] = random.choice(["", "nan", "-1", "1e99,", "x\n", "[],", "0"])
            (folder / name).write_text(" ".join(words))
            try:
                assert np.isfinite(layout_of(keys | {"rotor_speed": 20}).machines[0].fingerprint()).all()
            except oroshi.InputError:
                refused += 1
        (folder / name).write_text(whole)
    assert refused > 12


def test_a_short_polar_goes_on_round_the_circle_as_a_plate():
    polar = Polar.tabulated(np.array([-10.0, 15]), np.array([-0.6, 1.5]), np.array([0.01, 0.03]), "")
    assert abs(np.diff(polar)).max() < 0.03
    lift, drag = (np.interp(np.radians([15, 90, 135]), ANGLES, column) for column in polar)
    np.testing.assert_allclose([lift, drag], [[1.5, 0, -0.65], [0.03, 1.31, 0.66]], atol=1e-6)


def test_a_layouts_table_has_the_same_keys(folder):
    table = """Name,X,Y,Hub height,Diameter,Model,Blade,Polars,Rotor speed (rpm),Pitch (deg),Ct
A,0,0,30,40,Rotating disk,blade.dat,round.dat; wing.dat,20,1.5,
B,200,0,30,40,V40,,,,,0.8
"""
    (folder / "layout.csv").write_text(table)
    machines = read_turbines(folder / "layout.csv", Coordinates()).machines
    assert list(machines) == [0]
    require_the_blade(machines[0].blade)
    assert machines[0].control.settled(8) == pytest.approx((20 * np.pi / 30, np.radians(1.5)))


def test_a_makers_columns_are_passed_over_as_before(folder):
    table = "name,x,y,hub_height,diameter,model,blade,rotor speed,pitch\nA,0,0,30,40,V40,LM 19.1,9-30 rpm,active\n"
    (folder / "layout.csv").write_text(table)
    layout = read_turbines(folder / "layout.csv", Coordinates())
    assert (layout.machines, layout.warnings) == ({}, [])


def test_a_site_reads_no_blades(folder):
    assert not read_places_and_curves(case_with([TURBINE | {"blade": "none.dat"}]).turbines, Coordinates()).files


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "'A' has the model rotating_disk, but no blade"),
        ({"blade": "none.dat"}, "no file .*none.dat"),
        ({"blade": "blade.dat"}, "BlAFID from 1 to 2, and 0 polars"),
        ({"blade": "wing.dat"}, "no column named .* Or give an AeroDyn 15 blade"),
        ({"blade": "blade.csv", "polars": "round.dat"}, "airfoil 'wing', and 0 of"),
        ({"blade": "two.yaml", "polars": "round.dat"}, "has its own polars"),
        (AERODYN | {"diameter": 30}, "diameter of 30 m, which does not suit a blade 19 m long"),
        (AERODYN | {"hub_radius": 3}, "on a hub_radius of 3 m"),
        (AERODYN | {"polars": ["wing.dat", "round.dat"]}, "next to no power.*order of the polars"),
        (AERODYN | {"rotor_speed": -3}, "rotor_speed of -3"),
        (AERODYN | {"blade_count": 2.5}, "blade_count of 2.5"),
        (AERODYN | {"rated_power": 0.5}, "rated_power of 0.5.*in kW"),
        (AERODYN | {"max_rotor_speed": 30}, "no rated_power"),
        (AERODYN | {"rotor_inertia": 5}, "rotor_inertia of 5"),
        (AERODYN | {"model": "lines"}, "Set turbulence to les or des"),
    ],
)
def test_bad_keys_are_refused(folder, keys, message):
    with pytest.raises(oroshi.InputError, match=message):
        prepare(case_with([TURBINE | keys]))


def test_the_grid_suits_the_model_unless_it_is_given(folder):
    turbines = [TURBINE | AERODYN | {"rotor_speed": 100}]
    prepared = prepare(case_with(turbines))
    assert prepared.case.grid.rotor_cells == 12
    assert "move at 209 m/s" in prepared.warnings[-1]
    assert prepare(case_with(turbines, grid={"spacing": 100, "rotor_cells": 8})).case.grid.rotor_cells == 8
