"""The reader of a mast's ten-minute records."""

import numpy as np
import pandas as pd
import pytest
from oroshi import InputError
from oroshi.cases.site_keys import MastKeys
from oroshi.siting.masts.read import read_mast

TIMES = pd.date_range("2021-02-01", periods=600, freq="10min")
SPEED = 4 + np.arange(600) % 7 * 1.25
DIRECTION = np.arange(600) * 7 % 360 + 0.5
SIGMA = SPEED / 10
KNOT = 1852 / 3600


def records(layout, stamp="%Y-%m-%d %H:%M"):
    rows = zip(TIMES.strftime(stamp), SPEED, DIRECTION, SIGMA, strict=True)

    def others(u, d, s):
        return {"knots": u / KNOT, "knots_sd": s / KNOT, "kmh": 3.6 * u, "rad": np.radians(d), "ti": 100 * s / u}

    return "".join(layout.format(t=t, u=u, d=d, s=s, **others(u, d, s)) + "\n" for t, u, d, s in rows)


def logged(tmp_path, text, encoding="utf-8", **keys):
    (tmp_path / "mast.csv").write_bytes(text.encode(encoding))
    return read_mast(MastKeys(name="M", x=0, y=0, **{"height": 60} | keys, climate=tmp_path / "mast.csv"))


@pytest.mark.parametrize(
    "text",
    [
        "time,speed,direction,sigma\n" + records("{t},{u},{d},{s}"),
        "Date;Time;WS 60m;WD 58m;WS 60m SD\n" + records("{t};{u};{d};{s}", "%d/%m/%Y;%H:%M").replace(".", ","),
        "timestamp,wind_speed (kn),wind_direction,TI\n" + records("{t},{knots},{d},{ti}", "%m/%d/%Y %I:%M %p"),
        '"TOA5","site","CR1000"\n"TIMESTAMP","RECORD","WS_40m_Avg","WS_60m_Max","WS_60m_Avg","WS_60m_Std","WindDir_Std",'
        '"WindDir"\n"TS","RN","m/s","m/s","m/s","m/s","deg","deg"\n"","","Avg","Max","Avg","Std","Std","WVc"\n'
        + records('"{t}",1,3,20,{u},{s},5,{d}'),
        "Created by Windographer\n\nLatitude = 1.0\nIncluded flags: <Unflagged data>\n\n"
        "Date/Time\tSpeed 60 m W [m/s]\tSpeed 60 m W SD [m/s]\tDirection 58 m [°]\n" + records("{t}\t{u}\t{s}\t{d}"),
        "TIMESTAMP,SPD60MNMAX,SPD60MN,SPD60MNSTD,DIR58MSSTD,DIR58MS\n" + records("{t},20,{u},{s},5,{d}"),
        "Date,Hour,Wind speed (knots),dir [rad],Std\n" + records("{t},{knots},{rad},{knots_sd}", "%Y-%m-%d,%H:%M"),
        "time,u,v,speed_kmh,dir,T_2m_Std,SigmaTheta,Pressure_Std,TI\n" + records("{t},1,1,{kmh},{d},1,9,1,{ti}"),
        "日時,平均風速,風向,標準偏差\n" + records("{t},{u},{d},{s}", "%Y/%m/%d %H:%M"),
    ],
    ids=["plain", "european", "american", "toa5", "windographer", "capitals", "units", "decoys", "japanese"],
)
def test_every_layout_gives_the_same_records(tmp_path, text):
    climate = logged(tmp_path, text, "cp932" if "風" in text else "cp1252")
    np.testing.assert_allclose([climate.speed, climate.direction, climate.sigma], [SPEED, DIRECTION, SIGMA])
    np.testing.assert_array_equal(climate.times, (TIMES - pd.Timestamp(0)).total_seconds())
    assert climate.coverage == 1


def test_gaps_sentinels_and_repeats_count_against_the_coverage(tmp_path):
    lines = records("{t},{u},{d}").splitlines()
    for row, (speed, direction) in enumerate([(9999, 10), (-999, 10), (5, 999), ("NAN", 10), ("", 10), (99.9, 0)], 1):
        lines[row] = f"{TIMES[row]},{speed},{direction}"
    climate = logged(tmp_path, "\n".join(["time,ws,wd", *lines[:100], *lines[200:], *lines[-50:]]))
    assert climate.coverage == pytest.approx(494 / 600)
    assert climate.moment(1) == pytest.approx(np.mean([SPEED[0], *SPEED[7:100], *SPEED[200:]]))
    assert any("82.3%" in remark for remark in climate.remarks)


def test_a_speed_at_another_height_is_not_taken_unasked(tmp_path):
    text = "time,ws_40m,ws_80m,wd\n" + records("{t},1,{u},{d}")
    with pytest.raises(InputError, match=r"height of 60 m.*ws_40m, ws_80m"):
        logged(tmp_path, text)
    assert logged(tmp_path, text, columns={"speed": "ws_80m"}).moment(1) == pytest.approx(SPEED.mean())


def test_real_series_agree_with_pandas(data, tmp_path):
    for name, height, speed, skipped in (
        ("breeze_mast_10min.csv", 30, "v2_30m_avg", []),
        ("brightwind_campbell_demo.csv", 60, "Spd60mN", [0, 2, 3]),
    ):
        path = data / "wind_files" / name
        table = pd.read_csv(path, skiprows=skipped)
        logbook = logged(tmp_path, path.read_text("utf-8"), height=height).logbook
        np.testing.assert_allclose(logbook.speed, table[speed])
        stamps = pd.to_datetime(table.iloc[:, 0], dayfirst=True, utc=True)
        np.testing.assert_array_equal(logbook.times, (stamps - pd.Timestamp(0, tz="UTC")).dt.total_seconds())


def test_what_cannot_be_right_in_a_series_is_told(tmp_path):
    with pytest.raises(InputError, match="repeats an earlier time in 99%"):
        logged(tmp_path, "date,speed,dir\n" + records("{t},{u},{d}", "%Y-%m-%d"))
    remarks = " ".join(logged(tmp_path, "time,speed,dir,sd\n" + records("{t},{kmh},{d},0.01")).remarks)
    assert "a mean of 27.9 m/s" in remarks
    assert "unlikely turbulence" in remarks
