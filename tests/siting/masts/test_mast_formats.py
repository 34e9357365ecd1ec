"""The same synthetic records in each maker's layout."""

# ruff: noqa: RUF001

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from mast_files import BAD, DIRECTION, SIGMA, SPEED, TIMES, assert_records, climate_of, mast_at, rows
from oroshi import InputError
from oroshi.siting.masts.formats import MastFile, read_file
from oroshi.siting.masts.read import read_mast


def nrg_history(*sensors, colon=":"):
    names = f"Channel{colon or ' #'}", *(name + colon for name in ("Effective Date", "Description", "Height", "Units"))
    entries = ["".join(f"{name}\t{value}\n" for name, value in zip(names, each, strict=True)) for each in sensors]
    return f"Site Properties\n\nSensor {'History' if colon else 'Information'}\n" + "\n".join(entries) + "\nData\n"


LOGR = nrg_history(
    (1, "2020-01-01 00:00:00", "Vane", "78.00", "deg"),
    (5, "2020-01-01 00:00:00", "T60", "3.00", "deg_C"),
    (401, "2020-01-01 00:00:00", "Cup B", "80.00", "m/s"),
    (401, "2021-01-01 00:00:00", "Cup B", "60.00", "m/s"),
    (402, "2021-01-01 00:00:00", "Cup A", "80.00", "m/s"),
    (402, "2022-01-01 00:00:00", "Cup A", "40.00", "m/s"),
) + (
    "Timestamp\tCh1_Gust_Dir_deg\tCh1_Avg_deg\tCh5_Avg_deg_C\tCh401_Avg_m/s\tCh401_SD_m/s\tCh402_Avg_m/s\tCh402_SD_m/s\n"
    + rows("{t:%Y-%m-%dT%H:%M:%SZ}\t{n}\t{d}\t8.5\t{0.95 * u}\t1\t{u}\t{s}")
)

WITH_SIGMA = {
    "toa5": '"TOA5","x"\nTIMESTAMP,WS_80m_1,WS_80m_2,WS_80m_3,WD_78m_1,WD_78m_2\nTS,m/s,m/s,m/s,deg,deg\n'
    ",Max,Avg,Std,Std,Smp\n" + rows("{t},{1.3 * u},{u},{s},{n},{d}"),
    "nrg-logr": LOGR,
    "nrg-long-header": nrg_history(*[(number, "2020-01-01", "Anem", "", "m/s") for number in range(1, 150)])
    + "Timestamp\tCh4_Anem___Avg_m/s\tCh1_Anem_80.00m_W_Avg_m/s\tCh1_Anem_80.00m_W_SD_m/s\tCh13_Vane_78.00m_N_Avg_Deg\n"
    + rows("{t}\t0.35\t{u}\t{s}\t{d}"),
    "nrg-symphonie": nrg_history(
        (1, "", "NRG #40 Anem. mph", "262 ft", "mph"),
        (4, "", "No Sensor", "0", ""),
        (7, "", "#200P Wind Vane", "250 ft", "deg"),
        colon="",
    )
    + "Date & Time Stamp\tCH1Avg\tCH1SD\tCH1Max\tCH4Avg\tCH7Avg\tCH7SD\n"
    + rows("{t:%m/%d/%Y %H:%M}\t{u / 0.44704}\t{s / 0.44704}\t50\t0\t{d}\t5"),
    "ammonit": "Date/time,Low;wind_speed;Avg,Top;wind_speed;Avg,Top;wind_speed;Count,Top;wind_speed;StdDev,"
    "Vane;wind_direction;Avg\n"
    + rows("{t},{0.9 * u},{u},600,{s},{d}")
    + "\n[Low;wind_speed]\nsensor_height=40\n[Top;wind_speed]\nunit=m/s\nsensor_height=80\n",
    "zx": "Reference,Time and Date,Status Flags,Met Wind Speed (m/s),Met Wind Direction (deg),"
    "Wind Direction (deg) at 80m,Horizontal Wind Speed (m/s) at 80m,Horizontal Wind Speed Std. Dev. (m/s) at 80m,"
    "Vertical Wind Speed (m/s) at 80m\n" + rows("{n},{t:%d/%m/%Y %H:%M},{'Wiping' * bad},{u / 3},{n},{d},{u},{s},0.1"),
    "heights-above": "Sodar\n,40m,,,80m,,\nTime,Speed,Speed SD,Direction,Speed,Speed SD,Direction\n"
    + rows("{t},{0.8 * u},1,{n},{u},{s},{d}"),
    "chinese": "时间,80米风速最大值,80米风速平均值,80米风速标准差,60米风速平均值,78米风向平均值\n"
    + rows("{t.year}年{t.month}月{t.day}日{t.hour}时,20,{u},{s},{0.9 * u},{d}"),
    "german": "Datum;Uhrzeit;Windgeschwindigkeit Böe;Windgeschwindigkeit;Standardabweichung;Windrichtung\n"
    + rows("{t:%d-%m-%Y;%H:%M};20;{u};{s};{d}").replace(".", ","),
}
WITHOUT_SIGMA = {
    "unit-inside-name": "Timestamp,WS_mph_Avg,WindDir\n" + rows("{t},{u / 0.44704},{d}"),
    "ndbc": "#YY  MM DD hh mm WDIR WSPD GST MWD\n#yr  mo dy hr mn degT m/s  m/s degT\n"
    + rows("{t:%Y %m %d %H %M} {d} {u} {1.3 * u} {n}"),
    "canada": "Date/Time (LST),Year,Month,Day,Time (LST),Temp Flag,Wind Dir (10s deg),Wind Spd (km/h),Wind Chill Flag\n"
    + rows("{t},{t:%Y,%m,%d,%H:%M},{'M' * bad},{d / 10},{3.6 * u},{'M' * bad}"),
    "nasa-power": "-BEGIN HEADER-\nWS80M     Wind Speed at 80 Meters (km/h)\n-END HEADER-\nYEAR,MO,DY,HR,WS80M,WD80M\n"
    + rows("{t.year},{t.month},{t.day},{t.hour},{3.6 * u},{d}"),
    "era5": "valid_time,u10,v10,u80,v80,latitude\n" + rows("{t},{east / 2},{north / 3},{east},{north},45"),
    "merra2": "time,T2M,U80M,V80M\n" + rows("{t},280,{east},{north}"),
    "open-meteo": "latitude,longitude,elevation\n45.0,10.0,20\n\n"
    "time,wind_gusts_10m (km/h),wind_speed_80m (km/h),wind_direction_80m (°)\n"
    + rows("{t:%Y-%m-%dT%H:%M},70,{3.6 * u},{d}"),
    "vortex": "Lat=45.0  Lon=10.0  Hub-Height=80\n \nYYYYMMDD HHMM  M(m/s) D(deg)  T(C) RMOL(1/m)\n"
    + rows("{t:%Y%m%d %H%M} {u} {d} 8.1 0.001"),
    "windsim": "measurement height : 80.0\n\nrec nr:   year:   mon:  date: hour: min:   angle:   vel:\n"
    + rows("  {n} {t:%Y %m %d %H %M} {d} {u}"),
    "dwd": "STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor\n" + rows("  3;{t:%Y%m%d%H};  10; {u}; {d};eor"),
    "knmi": "# STN,YYYYMMDD,   HH,   DD,   FH,   FF,   FX,    U\n\n"
    + rows("  260,{t:%Y%m%d},{t.hour},{d},{10 * u:.0f},{12 * u:.0f},150,80"),
    "meteostat": "year,month,day,hour,temp,wdir,wdir_source,wspd,wspd_source\n"
    + rows("{t.year},{t.month},{t.day},{t.hour},6,{d},metar,{3.6 * u},metar"),
    "isd-lite": rows("{t:%Y %m %d %H}    52   -11 10132 {d:5.0f} {10 * u:5.0f} -9999     0 -9999"),
    "iem-in-miles": "station,valid,tmpf,drct,sped\n" + rows("X,{t},M,{d},{u / 0.44704}"),
    "towards": "time,speed,WindDirTo\n" + rows("{t},{u},{(d + 180) % 360}"),
    "from-0-to-360": "time,speed (raw),dir (0 to 360)\n" + rows("{t},{u},{d}"),
    "units-by-row": "time,speed,units,dir\n" + rows("{t},{3.6 * u if bad else u},{'km/h' if bad else 'm/s'},{d}"),
    "pressure-level": "time,U250,V250,U80M,V80M\n" + rows("{t},{3 * north},{east},{east},{north}"),
    "stated-above": "# Speed unit: knots\n# Direction convention: towards\n# Sensor height: 80 m\ntime,speed,dir\n"
    + rows("{t},{u * 3600 / 1852},{(d + 180) % 360}"),
    "newest-first": "time,speed,dir\n" + "".join(reversed(rows("{t},{u},{d}").splitlines(True))),
    "row-for-each-height": "time,height,speed,direction\n" + rows("{t},40,{u / 2},{n}\n{t},80,{u},{d}"),
}
FLAGGED = {
    "windcube": "HeaderSize=1\nTimestamp (end of interval)\t60m Wind Speed (m/s)\t60m Data Availability (%)\t"
    "80m Wind Speed (m/s)\t80m Wind Direction (°)\t80m Z-wind Dispersion (m/s)\t80m Data Availability (%)\n"
    + rows("{t}\t{0.9 * u}\t5\t{u}\t{d}\t0.4\t{100 - 93 * bad}"),
    "windpro": "TimeStamp\tMeanWindSpeedUID_80.0m|Mean wind speed|L-1.00|U75.00\tDirectionUID_80.0m|Wind direction\t"
    "SampleStatus_80.0m\tDataStatus_DirectionUID_80.0m\tDataStatus_TemperatureUID_80.0m\n"
    + rows("{t}\t{u}\t{d}\t{bad * (n < 50)}\t{4 * bad * (n >= 50)}\t1"),
    "sodar": "Date and Time,80m Wind Direction,80m Wind Speed,80m Wind Vert,80m Quality\n"
    + rows("{t},{d},{u},0.1,{99 - 60 * bad}"),
    "korean": "지점,일시,기온 QC플래그,풍속(m/s),풍속 QC플래그,풍향(16방위)\n" + rows("100,{t},9,{u},{'1' * bad},{d}"),
    "isd": "STATION,DATE,QUALITY_CONTROL,WND\n" + rows('1,{t},V020,"{d:03.0f},1,N,{10 * u:04.0f},{1 + 2 * bad}"'),
    "valid": "time,speed,dir,valid\n" + rows("{t},{u},{d},{not bad}"),
    "icing": "time,ws_80m,wd_78m,Icing,Rain flag\n" + rows("{t},{u},{d},{bad},1"),
    "words": "time,speed,dir,status\n" + rows("{t},{u},{d},{'Suspect' if bad else 'OK'}"),
    "own-flag": "time,WS80N,WS80S,WD78,WS80S_flag,WS80N_flag\n" + rows("{t},{u},{u},{d},{int(bad or n < 9)},{bad}"),
    "one-is-good": "time,speed,dir,speed_qc\n" + rows("{t},{u},{d},{1 + 3 * bad}"),
    "nines-in-km/h": "time,speed (km/h),dir\n" + rows("{t},{99.9 if bad else 3.6 * u},{d}"),
}


@pytest.mark.parametrize("layout", WITH_SIGMA | WITHOUT_SIGMA)
def test_each_layout_gives_the_same_records(tmp_path, layout):
    climate = climate_of(tmp_path, (WITH_SIGMA | WITHOUT_SIGMA)[layout], "gbk" if layout == "chinese" else "cp1252")
    assert_records(climate, sigma=layout in WITH_SIGMA)
    assert (climate.coverage, climate.dropped) == (1, {})


@pytest.mark.parametrize("layout", FLAGGED)
def test_flagged_records_are_dropped_and_counted(tmp_path, layout):
    climate = climate_of(tmp_path, FLAGGED[layout], "cp949")
    assert_records(climate, ~BAD)
    assert climate.coverage == 0.75
    assert sum(climate.dropped.values()) == BAD.sum()


def test_a_flag_that_could_be_read_either_way_is_refused(tmp_path):
    with pytest.raises(InputError, match="codes 1, 0 in quality"):
        climate_of(tmp_path, "time,speed,dir,quality\n" + rows("{t},{u},{d},{1 - bad}"))


def test_jma_has_its_direction_under_the_speed(tmp_path):
    header = "ダウンロードした時刻：2024/04/01\n\n,甲,甲,甲,甲,甲\n年月日時" + ",風速(m/s)" * 5
    header += "\n,,,風向,風向,\n,,品質情報,,品質情報,均質番号\n"
    values = ["7.3,8,西南西,8", "0.2,8,静穏,8", "9.0,2,北,8", "4.0,5,北北東,5"]
    text = header + "".join(f"2024/3/13 {hour}:00:00,{cells},1\n" for hour, cells in enumerate(values))
    climate = climate_of(tmp_path, text, "cp932")
    assert list(climate.speed) == [7.3, 0.2, 4.0]
    assert list(climate.direction[[0, 2]]) == [247.5, 22.5]
    assert climate.dropped == {"flagged by 風速(m/s) 品質情報": 1}


@pytest.mark.parametrize(
    "names",
    ["NNE|E|WSW", "NNO|O|WSW", "NNE|E|OSO", "东北偏北|东风|西南偏西", "북북동|동|서남서", "North-northeast|East|wsw"],
)
def test_points_of_the_compass(tmp_path, names):
    text = "speed,rain,dir\n" + "".join(f"5,0,{name}\n" for name in names.split("|"))
    assert list(climate_of(tmp_path, text).direction) == [22.5, 90, 247.5]


def test_a_workbook_keeps_its_dates(tmp_path):
    table = pd.DataFrame({"Timestamp": TIMES, "Speed 80m": SPEED, "Speed 80m SD": SIGMA, "Direction 78m": DIRECTION})
    table.to_excel(tmp_path / "mast.xlsx", index=False, startrow=2)
    assert_records(read_mast(mast_at(tmp_path / "mast.xlsx")), sigma=True)


def test_netcdf_by_components_or_by_levels(tmp_path):
    path = tmp_path / "series.nc"
    axes = "valid_time", "latitude"
    east = -(SPEED * np.sin(np.radians(DIRECTION)))[:, None]
    north = -(SPEED * np.cos(np.radians(DIRECTION)))[:, None]
    era5 = xr.Dataset(
        {
            "u10": (axes, east / 2),
            "v10": (axes, north / 2),
            "u100": (axes, east, {"long_name": "100 metre U wind component", "units": "m s**-1"}),
            "v100": (axes, north, {"long_name": "100 metre V wind component", "units": "m s**-1"}),
        },
        {"valid_time": TIMES, "latitude": [45.0]},
    )
    era5.to_netcdf(path)
    assert_records(read_mast(mast_at(path, 100)))

    era5.isel(latitude=[0, 0]).to_netcdf(path)
    with pytest.raises(InputError, match="2 values of latitude"):
        read_mast(mast_at(path, 100))

    axes = "height", "time"
    levels = {"WS": (axes, [SPEED, 3.6 * SPEED], {"units": "km h-1"}), "WD": (axes, [DIRECTION / 2, DIRECTION])}
    xr.Dataset(levels, {"time": TIMES, "height": [50, 80]}).to_netcdf(path)
    assert_records(read_mast(mast_at(path)))


def test_a_reader_gives_every_height_and_the_temperature(tmp_path):
    (tmp_path / "logr.dat").write_text(LOGR)
    recording = read_file(MastFile(tmp_path / "logr.dat", "climate", mast_at(tmp_path / "logr.dat")))
    assert [channel.height for channel in recording.means("speed")] == [60, 80]
    (thermometer,) = recording.means("temperature")
    assert (thermometer.height, thermometer.values[0]) == (3, 8.5)
