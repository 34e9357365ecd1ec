"""Faults of a mast's sensors are found and mended, and sound records lose nothing. Most are synthetic."""

import numpy as np
import pandas as pd
import pytest
from mast_files import climate_of, mast_at
from oroshi import InputError
from oroshi.arrays import shorter_turn
from oroshi.siting.climate.observed import Position
from oroshi.siting.long_term.correction import long_term_of
from oroshi.siting.masts.read import read_mast
from wind_series import as_climate, weather

COUNT = 6000
LATE = np.arange(COUNT) >= 3500


def mast(seed=0):
    """Twin cups at 80 m, one at 60 m and one at 40 m, and three vanes. Each has its own noise."""
    wind = weather(COUNT, seed, step="10min")
    random = np.random.default_rng(seed)
    cups = {"ws_80m_n": 1, "ws_80m_s": 1, "ws_60m": 0.95, "ws_40m": 0.88}
    table = {name: share * wind["speed"] * random.normal(1, 0.01, COUNT) for name, share in cups.items()}
    vanes = {f"wd_{height}m": (wind["direction"] + random.normal(0, 2, COUNT)) % 360 for height in (78, 58, 38)}
    return pd.DataFrame({"time": wind["time"]} | table | vanes)


def read(folder, table, **keys):
    return climate_of(folder, table.round(2).to_csv(index=False), **keys)


@pytest.mark.parametrize("seed", range(4))
def test_a_sound_mast_loses_nothing(tmp_path, seed):
    table = mast(seed)
    climate = read(tmp_path, table)
    assert (climate.dropped, climate.mended) == ({}, {})
    np.testing.assert_allclose(climate.speed, table["ws_80m_n"], atol=0.006)


@pytest.mark.parametrize(
    ("columns", "spoil", "mending"),
    [
        ("ws_80m_s", lambda u, d: u * np.where(abs(d - 250) < 20, 0.85, 1), "in the mast's shadow"),
        ("ws_80m_s", lambda u, d: u * np.linspace(1, 0.85, COUNT), "slower than its twin"),
        ("ws_80m_s", lambda u, d: u * np.where(np.arange(COUNT) > 1200, 0.7, 1), "slower than its twin"),
        ("ws_60m", lambda u, d: u.mask(LATE), "no speed"),
        ("ws_60m", lambda u, d: u.mask(LATE, 0.3), "at rest in a wind"),
        ("ws_60m", lambda u, d: u.mask(LATE, 7.7), "stuck"),
        ("ws_60m", lambda u, d: u * np.where(LATE, 0.9, 1), "shifted against the other cups from 2000-01-25"),
        ("ws_60m ws_40m", lambda u, d: u * np.where(LATE, 1.15, 1), "shifted against the other cups from"),
        ("ws_60m ws_40m", lambda u, d: u * np.where(LATE, 1, 0.85), "shifted against the other cups until"),
        ("ws_80m_s ws_60m", lambda u, d: u * np.where(LATE, 1.2, 1), "shifted against the other cups from"),
        ("ws_80m_s", lambda u, d: u + 12 * (np.arange(COUNT) % 200 == 7), "a spike"),
    ],
)
def test_another_cup_stands_in_for_a_faulty_one(tmp_path, columns, spoil, mending):
    table = mast()[["time", "wd_78m", "ws_80m_n", *columns.split()]]
    spoilt = table.assign(ws_80m_n=spoil(table["ws_80m_n"], table["wd_78m"]))
    climate = read(tmp_path, spoilt)
    assert not climate.dropped
    assert climate.mean_speed == pytest.approx(table["ws_80m_n"].mean(), rel=0.005)
    assert mending in max(climate.mended, key=climate.mended.get)


def test_of_three_vanes_the_one_that_turns_is_given_up(tmp_path):
    table = mast()
    spoilt = table.assign(wd_78m=(table["wd_78m"] + 25 * LATE) % 360)
    assert abs(shorter_turn(read(tmp_path, spoilt).direction - table["wd_78m"]).mean()) < 0.3
    assert "by 25° against wd_58m from 2000-01-25" in " ".join(read(tmp_path, spoilt.drop(columns="wd_38m")).remarks)


def test_a_cold_calm_is_no_ice(tmp_path):
    table = mast()[["time", "ws_80m_n", "wd_78m"]].assign(temperature=-5.0)
    lull = np.clip(abs(np.arange(COUNT) - 3000) / 60 - 0.5, 0, 1)  # ten hours of calm, which come and go slowly
    assert not read(tmp_path, table.assign(ws_80m_n=np.maximum(table["ws_80m_n"] * lull, 0.3))).dropped


def test_the_real_masts_lose_only_their_faults(data):
    """bReeze's logger wrote zeros for an hour of strong wind, and in January its cups and vanes froze."""
    logbook = read_mast(mast_at(data / "wind_files/breeze_mast_10min.csv", 40)).logbook
    touched = pd.to_datetime(logbook.times[(logbook.faults != "") | (logbook.mendings != "")], unit="s")
    assert set(touched.strftime("%Y-%m-%d")) == {"2009-05-20", "2010-01-22", "2010-01-23"}
    for name, height in (
        ("long_term/mast_hourly", 80),
        ("long_term/merra2_hourly", 50),
        ("la_haute_borne/era5_hourly", 100),
    ):
        assert read_mast(mast_at(data / f"{name}.csv", height)).dropped == {}


def test_the_real_mast_agrees_with_its_reference(data):
    measured = read_mast(mast_at(data / "long_term/mast_hourly.csv", 80))
    found = long_term_of("M", measured, read_mast(mast_at(data / "long_term/merra2_hourly.csv", 50)))
    assert found.measured.mended == measured.mended
    assert not any("reads" in remark or "drifts" in remark for remark in found.remarks)


def test_seasons_are_not_taken_for_a_step_but_a_drift_is_told():
    reference = weather(3 * 8766)
    years = np.arange(len(reference)) / 8766
    seasonal = reference.assign(speed=reference["speed"] * (1 + 0.2 * np.sin(2 * np.pi * years)))
    assert not long_term_of("M", as_climate(seasonal[:8766]), as_climate(reference)).measured.mended
    drifting = reference.assign(speed=reference["speed"] * (1 - 0.05 * years))
    assert "drifts by -10%" in long_term_of("M", as_climate(drifting[: 2 * 8766]), as_climate(reference)).remarks[0]


def test_a_magnetic_vane_is_turned_by_the_declination(tmp_path):
    """NOAA's World Magnetic Model has 15.07 degrees east at Seattle in April 2025."""
    (tmp_path / "mast.csv").write_text("time,speed,dir (magnetic)\n2025-04-01 00:00,5,100\n2025-04-01 00:10,6,110")
    keys = mast_at(tmp_path / "mast.csv")
    assert read_mast(keys, place=Position(47.6205, -122.3493)).direction == pytest.approx([115.07, 125.07], abs=0.2)
    with pytest.raises(InputError, match=r"magnetic north.*direction_offset"):
        read_mast(keys)
    aligned = mast_at(tmp_path / "mast.csv", direction_offset=3)
    assert read_mast(aligned, place=Position(47.6205, -122.3493)).direction == pytest.approx([103, 113])


@pytest.mark.parametrize("heading", ["ws (Bft)", "ws_Hz", "ws (in/s)", "ws [mV]", "ws (fpd)"])
def test_a_unit_that_is_not_known_is_refused(tmp_path, heading):
    with pytest.raises(InputError, match="no unit of speed"):
        climate_of(tmp_path, f"{heading},dir\n5,100\n6,110")
