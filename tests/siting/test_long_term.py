"""The correction of a mast to the long term. The series are synthetic, but for those of the `data`."""

import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from oroshi import InputError
from oroshi.cases.site_keys import LongTermKeys, MastKeys
from oroshi.siting.climate.observed import Position
from oroshi.siting.long_term.correction import long_term_of
from oroshi.siting.long_term.correlation import hourly, paired
from oroshi.siting.long_term.reference import read_reference
from oroshi.siting.masts.read import read_mast
from oroshi.validation import long_term
from oroshi.validation.harness import Harness
from oroshi.validation.scores import cells
from wind_series import YEAR, as_climate, weather

REFERENCE = weather(12 * YEAR)
SITE = Position(45.3, -7.8)


def at_the_mast(reference, seed=1):
    """Faster in westerlies, with a veer of 20 degrees and some noise."""
    random = np.random.default_rng(seed)
    speed_up = np.where((reference.direction >= 195) & (reference.direction < 345), 1.3, 0.8)
    speed = speed_up * reference.speed * random.lognormal(0, 0.1, len(reference))
    return reference.assign(speed=speed, direction=(reference.direction + 20) % 360, sigma=0.12 * speed)


@pytest.mark.parametrize("offset", [0, 9, -5])
def test_a_windy_year_is_brought_to_the_long_term_whatever_its_clock(offset):
    reference = REFERENCE.assign(speed=REFERENCE.speed * np.where(REFERENCE.index < YEAR, 1.15, 1))
    truth = at_the_mast(reference)
    measured = as_climate(truth[:YEAR].assign(time=truth.time[:YEAR] + pd.Timedelta(hours=offset)))
    found = long_term_of("M", measured, as_climate(reference))
    climate = found.climate

    assert measured.mean_speed > 1.1 * truth.speed.mean()
    assert climate.mean_speed == pytest.approx(truth.speed.mean(), rel=0.005)
    assert climate.moment(3) == pytest.approx(np.mean(truth.speed**3), rel=0.03)
    from_the_west = np.average(abs(climate.direction - 290) < 45, weights=climate.weight)
    assert from_the_west == pytest.approx(np.mean(abs(truth.direction - 290) < 45), abs=0.003)
    assert np.median(climate.sigma / np.maximum(climate.speed, 1)) == pytest.approx(0.12)
    assert found.clock_offset == offset
    assert any(f"{abs(offset)} h" in remark for remark in found.remarks) == bool(offset)


def test_what_varies_within_an_hour_is_kept():
    hours = at_the_mast(REFERENCE[:YEAR])
    records = hours.loc[hours.index.repeat(6)]
    gusts = np.tile([-0.2, 0.2], 3 * YEAR)
    minutes = pd.to_timedelta(np.tile(np.arange(0, 60, 10), YEAR), "min")
    measured = as_climate(records.assign(time=records.time + minutes, speed=records.speed * (1 + gusts)))
    climate = long_term_of("M", measured, as_climate(REFERENCE[:YEAR])).climate
    np.testing.assert_allclose(climate.speed, measured.speed, atol=1e-6)


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        (weather(2 * YEAR, seed=5), r"does not correlate with mast 'M': r is -?0\.[01]"),
        (REFERENCE[YEAR - 100 : 3 * YEAR], "They share 100 full hours"),
        (REFERENCE[2 * YEAR :], "from 2001-12-31 to 2011-12-31 and mast 'M' from 2000-01-01"),
        (REFERENCE.assign(speed=5.0), "r is 0.00"),
    ],
)
def test_a_reference_that_says_nothing_is_refused(reference, message):
    with pytest.raises(InputError, match=message):
        long_term_of("M", as_climate(at_the_mast(REFERENCE[:YEAR])), as_climate(reference))


@pytest.mark.parametrize(("months", "bias_left"), [(18, 0.02), (9, 0.35)])
def test_a_part_year_is_weighted_by_season(months, bias_left):
    """Nine months lack the whole summer, so not all of their bias can go."""
    table = weather(730 * months, start="2019-10-01")
    table["speed"] = 8 + 2 * np.cos(2 * np.pi * (table.time.dt.day_of_year - 15) / 365.25)
    found = long_term_of("M", as_climate(table), None)
    assert table.speed.mean() > 8.3
    assert found.climate.mean_speed == pytest.approx(8, abs=bias_left * (table.speed.mean() - 8))
    assert "weighted by season" in found.remarks[0]


def test_a_station_may_change_its_step():
    late = REFERENCE[8 * YEAR :]
    station = pd.concat([REFERENCE, late.assign(time=late.time + pd.Timedelta(minutes=30))]).sort_values("time")
    found = long_term_of("M", as_climate(at_the_mast(REFERENCE[:YEAR])), as_climate(station))
    assert len(found.predicted.speed) == pytest.approx(len(REFERENCE), abs=365)  # half the month of the change may go


@pytest.mark.parametrize(
    ("mast", "reference", "remark"),
    [
        (REFERENCE, REFERENCE[: 2 * YEAR], "more years than the reference"),
        (REFERENCE[:YEAR:24], REFERENCE, "too far apart"),
        (REFERENCE[:400], REFERENCE, "shares too little"),
    ],
)
def test_a_mast_that_the_reference_cannot_help_is_left_as_it_is(mast, reference, remark):
    found = long_term_of("M", as_climate(mast), as_climate(reference), is_needed=len(mast) != 400)
    assert found.climate.mean_speed == pytest.approx(mast.speed.mean())
    assert remark in found.remarks[0]


def test_a_gap_does_not_count_as_time_measured():
    assert as_climate(pd.concat([REFERENCE[:720], REFERENCE[-720:]])).years == pytest.approx(60 / 365.25)


def test_whole_years_are_left_alone():
    measured = as_climate(REFERENCE[: 2 * YEAR])
    found = long_term_of("M", measured, None)
    assert (found.climate, found.remarks) == (measured, [])


def reanalysis(table, names, time, latitudes, longitudes, minutes=0):
    """The table's wind at the node nearest to the SITE, and half of it at the others."""
    share = np.full((len(latitudes), len(longitudes)), 0.5)
    share[1, 0] = 1
    variables = {}
    for name, part in zip(names, [np.sin, np.cos, np.sin, np.cos], strict=False):
        component = -table.speed * part(np.radians(table.direction)) * (0.7 if name.endswith("10") else 1)
        variables[name] = (time, *latitudes.dims, *longitudes.dims), component.to_numpy()[:, None, None] * share
    times = table.time + pd.Timedelta(minutes=minutes)
    return xr.Dataset(variables, {time: times.to_numpy(), latitudes.dims[0]: latitudes, longitudes.dims[0]: longitudes})


def era5(table):
    nodes = xr.Variable("latitude", [45.5, 45.25]), xr.Variable("longitude", [352.25, 352.5])
    return reanalysis(table, ["u100", "v100", "u10", "v10"], "valid_time", *nodes).assign_coords(number=0)


def saved_reference(kind, table, folder):
    if kind == "merra":
        nodes = xr.Variable("lat", [45.0, 45.5]), xr.Variable("lon", [-7.5, -6.875])
        for day, rows in table.groupby(table.time.dt.date):
            reanalysis(rows, ["U50M", "V50M"], "time", *nodes, minutes=30).to_netcdf(folder / f"MERRA2_{day}.nc4")
        return [folder]
    if kind == "halves":
        for half, rows in enumerate([table[:40], table[40:]]):
            era5(rows).to_netcdf(folder / f"{half}.nc")
        return [folder / "1.nc", folder / "0.nc"]
    if kind == "old and new":
        era5(table[:40]).rename(valid_time="time").to_netcdf(folder / "old.nc")
        era5(table[40:]).to_netcdf(folder / "new.nc")
        return [folder]
    if kind in ("by variable", "zips by period"):
        parts = {"u100": era5(table)[["u100"]], "v100": era5(table)[["v100"]]}
        for name, part in (parts if kind == "by variable" else {"a": era5(table[:40]), "b": era5(table[40:])}).items():
            part.to_netcdf(folder / "part")
            with zipfile.ZipFile(folder / f"{name}.{'nc' if name == 'a' else 'zip'}", "w") as archive:
                archive.write(folder / "part", "data.nc")
        return [folder]
    if kind in ("csv by variable", "csv of nodes"):
        nodes = era5(table).to_dataframe()
        for names in (["u100"], ["v100"]) if kind == "csv by variable" else (["u100", "v100"],):
            nodes[names].to_csv(folder / f"{names[0]}.csv.gz")
        return [folder]
    file = folder / "era5.nc"
    if kind == "point csv":
        file = folder / "era5.csv"
        era5(table).isel(latitude=1, longitude=0).to_dataframe().to_csv(file)
    else:
        era5(table).to_netcdf(file)
    if kind == "grid":
        return [file]
    with zipfile.ZipFile(folder / "download.nc", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(file, f"data_stream-oper{file.suffix}")
    return [folder / "download.nc"]


@pytest.mark.parametrize(
    "kind",
    [
        "grid",
        "zipped",
        "point csv",
        "halves",
        "merra",
        "old and new",
        "by variable",
        "zips by period",
        "csv by variable",
        "csv of nodes",
    ],
)
def test_a_reanalysis_reads_as_it_was_downloaded(kind, tmp_path):
    table = REFERENCE[:72]
    reference = read_reference(LongTermKeys(file=saved_reference(kind, table, tmp_path)), 80, SITE)
    pd.testing.assert_frame_equal(hourly(reference), hourly(as_climate(table)), atol=1e-5)


def test_a_reanalysis_of_another_place_or_a_broken_download_is_refused(tmp_path):
    (file,) = saved_reference("zipped", REFERENCE[:72], tmp_path)
    with pytest.raises(InputError, match=r"download.nc, data_stream-oper.nc has no latitude within 2 degrees"):
        read_reference(LongTermKeys(file=file), 80, Position(10, -7.8))
    file.write_bytes(file.read_bytes()[:200] + b"broken" + file.read_bytes()[206:])
    with pytest.raises(InputError, match="Download it again"):
        read_reference(LongTermKeys(file=file), 80, SITE)


@pytest.mark.slow
def test_the_held_out_months_are_predicted(data, tmp_path):
    scores = long_term.validate(Harness(data, tmp_path, tmp_path))
    assert [score.passed for _, score in cells(scores)][:2] == [True, True]


@pytest.mark.slow
def test_windkit_finds_the_same_long_term_mean(data):
    from windkit import create_tswc, spatial
    from windkit.ltc import VarRatMCP

    mast = read_mast(MastKeys(name="M", x=0, y=0, height=80, climate=data / long_term.MAST))
    reference = read_reference(LongTermKeys(file=data / long_term.REFERENCE), 80, None)
    pairs = paired(hourly(mast), hourly(reference), 0)

    def series(speed, direction):
        """On a clock with no gaps, which windkit would refuse."""
        times = pd.date_range("2000", periods=len(speed), freq="h")
        dataset = create_tswc(spatial.create_point(0, 0, 80, 32633), times)
        dataset["wind_speed"].values[:] = np.reshape(speed, dataset["wind_speed"].shape)
        dataset["wind_direction"].values[:] = np.reshape(direction, dataset["wind_speed"].shape)
        return dataset

    model = VarRatMCP(n_sectors=12)
    model.fit(*(series(pairs[f"speed_{side}"].to_numpy(), pairs[f"direction_{side}"].to_numpy()) for side in "xy"))
    theirs = float(model.predict(series(reference.speed, reference.direction))["wind_speed"].mean())
    ours = long_term_of("M", mast, reference, clock_offset=0).climate.mean_speed
    print(f"windkit {theirs:.4f}, Oroshi {ours:.4f}")
    assert ours == pytest.approx(theirs, rel=0.002)
