"""Which of a file's channels are taken."""

import numpy as np
import pandas as pd
import pytest
from mast_files import SPEED, assert_records, climate_of, rows
from oroshi import InputError


@pytest.mark.parametrize(
    ("header", "layout", "message"),
    [
        ("ws_84m,ws,wd", "{u},0.35,{d}", "height of 80 m.*ws_84m, ws"),
        ("station speed,ws_99m,ws_70m,wd", "{u / 3},{u},{u},{d}", "height of 80 m.*ws_99m, ws_70m"),
        ("WS_80m_1,WS_80m_2,wd", "{1.3 * u},{u},{d}", "could be the speed.*WS_80m_1, WS_80m_2"),
        ("WS1,WS2,wd", "{0.93 * u},{u},{d}", "could be the speed.*WS1, WS2"),
        ("ws,dir_a,dir_b", "{u},{d},{(d + 90) % 360}", "could be the direction.*dir_a, dir_b"),
        ("ws_max,wd", "{u},{d}", "no column for the mean speed"),
    ],
)
def test_where_no_column_fits_or_two_do_they_are_listed(tmp_path, header, layout, message):
    with pytest.raises(InputError, match=message):
        climate_of(tmp_path, f"time,{header}\n" + rows("{t}," + layout))


@pytest.mark.parametrize(
    ("header", "layout", "remark"),
    [
        ("Spd80mN,Spd80mS,Dir78m", "{u},{0.97 * u},{d}", "Spd80mN is used"),
        ("Spd80mN,Spd80mS,Dir78m", "{u if n > 50 else 0.3},{u},{d}", "Spd80mS is used"),
        ("speed,speed_hub,dir", "{u},{1.2 * u},{d}", "speed is used"),
        ("speed,speed_10m,dir,dir_10m", "{u},{0.7 * u},{d},{n}", "speed is used"),
        ("spare_speed,cup_speed,dir", "0.35,{u},{d}", ""),
        ("ws_80m,lid_dir,dir_78m", "{u},{n},{d}", ""),
        ("W_80m_Avg (m/s),Cup_80m_Avg (m/s),dir", "{u / 9},{u},{d}", ""),
    ],
)
def test_where_one_column_is_plainly_the_best_it_is_taken(tmp_path, header, layout, remark):
    climate = climate_of(tmp_path, f"time,{header}\n" + rows("{t}," + layout))
    assert_records(climate)
    assert remark in climate.remarks[0]


def test_the_order_of_the_columns_does_not_matter(tmp_path):
    columns = {
        "Time": "{t}",
        "WS 80m Avg": "{u}",
        "WS 80m SD": "{s}",
        "WS 80m Max": "{1.3 * u}",
        "WS 60m Avg": "{0.9 * u}",
        "WS 60m SD": "{2 * s}",
        "WS 60m flag": "{bad}",
        "WD 78m Avg": "{d}",
        "WD 78m SD": "{n / 10}",
        "WD 38m Avg": "{n}",
        "Temp 80m SD": "0.2",
        "Wave direction": "{n}",
    }
    random = np.random.default_rng(0)
    for _ in range(10):
        names = random.permutation(list(columns))
        text = ",".join(names) + "\n" + rows(",".join(columns[name] for name in names))
        assert_records(climate_of(tmp_path, text), sigma=True)


def test_the_columns_taken_and_the_records_dropped_are_told(tmp_path):
    layout = "{t},{'' if n == 3 else -999 if n < 6 else u / 0.44704},{d if n != 9 else 999}"
    climate = climate_of(tmp_path, "time,WS_80m_mph,vane\n" + rows(layout) + "2021-02-27 00:00,5,5\nEnd of file\n")
    assert climate.columns == [("speed", "WS_80m_mph", 80, "mph"), ("direction", "vane", None, "degrees")]
    assert climate.dropped == {"no speed": 1, "speed outside 0 to 75 m/s": 5, "no direction": 1, "repeated time": 1}
    assert len(climate.speed) == len(SPEED) - 7


def test_directions_in_an_unstated_unit_are_remarked_on(tmp_path):
    assert "no direction over 35" in climate_of(tmp_path, "speed,dir\n" + rows("{u},{d / 10}")).remarks[0]


def test_another_vane_stands_in_turned_by_its_usual_angle(tmp_path):
    random = np.random.default_rng(0)
    truth = random.uniform(0, 360, 400).round(1)
    columns = {
        "speed_80": random.uniform(3, 12, 400),
        "dir_78": np.where(np.arange(400) < 300, truth, np.nan),
        "dir_70": random.uniform(0, 360, 400),  # loose on its shaft
        "dir_40": np.where(np.arange(400) < 360, (truth - 170) % 360, 12.0),  # it sticks
    }
    text = pd.DataFrame(columns).to_csv(index=False)
    climate = climate_of(tmp_path, text)
    assert np.exp(1j * np.radians(climate.direction)) == pytest.approx(np.exp(1j * np.radians(truth[:360])))
    assert climate.dropped == {"no direction": 40}
    assert climate.remarks == ["takes its direction from dir_40 in 60 records that lack a sound dir_78 (no direction)"]
    assert climate_of(tmp_path, text, columns={"direction": "dir_78"}).dropped == {"no direction": 100}
