"""The rows of calibration.csv: the free wind at each hub against that at each mast, by the direction at the mast."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..climate.observed import GOLDEN_RATIO
from ..energy.farm import WindFarm
from ..site import Site

DIRECTIONS = np.arange(0.0, 360, 10)  # degrees from true north
SAMPLES = 20_000


def calibration_table(site: Site, farm: WindFarm) -> pd.DataFrame:
    """A mast is given its own speeds and stabilities from every direction, so that the rare ones have a ratio too."""
    columns = ["name", "mast", "direction", "speed_ratio", "turning"]
    names = site.layout.table["name"].to_numpy()
    tables = []
    for mast_name, mast in zip(site.masts["name"], farm.network.masts, strict=True):
        climate = mast.climate
        if climate.is_generalised or not len(farm):
            continue
        drawn = climate.weight.cumsum().searchsorted((np.arange(SAMPLES) + 0.5) / SAMPLES * climate.weight.sum())
        directions = 360 * (GOLDEN_RATIO * np.arange(SAMPLES) % 1)
        all_round = replace(mast, climate=replace(climate.only(drawn), direction=directions, weight=np.ones(SAMPLES)))
        ratio, _, turning = all_round.transfer(farm.hubs.winds)
        centres = mast.bin_centres - mast.compass.true_north
        ratios, turns = (
            np.ravel(
                [np.interp(DIRECTIONS, centres, each, period=360) for each in all_round.by_direction_bin(values).T]
            )
            for values in (ratio, np.exp(1j * np.radians(turning)))
        )
        values = (
            names.repeat(len(DIRECTIONS)),
            mast_name,
            np.tile(DIRECTIONS, len(names)),
            ratios,
            np.angle(turns, deg=True),
        )
        tables.append(pd.DataFrame(dict(zip(columns, values, strict=True))))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=columns)
