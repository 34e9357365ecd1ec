"""A farm's output in time. Each record has its own speed, direction, stability, density, wakes and orders."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Array
from ..climate.series import SiteSeries
from .curtailment import DAYS, obeyed
from .farm import WindFarm
from .gross import HOURS
from .net import NetEnergy

MOST_VALUES = 200_000_000  # of turbines at times; beyond it, only the farm's sum is kept
WHOLE_YEAR = 0.9  # the share of a year that must have records


@dataclass(frozen=True)
class Production:
    """Output in kW, after every loss. The losses that are not modelled take their share at all times."""

    farm: pd.Series  # by time
    turbines: Array  # [turbine, time]; it has no rows if they would be too many

    @cached_property
    def by_month_and_hour(self) -> pd.DataFrame:
        """The mean power, with a row for each month. What has no record is NaN."""
        times = self.farm.index
        means = self.farm.groupby([times.month, times.hour]).mean().unstack()
        return means.reindex(index=range(1, 13), columns=range(24))

    @property
    def by_month(self) -> pd.Series:
        """Return each month's energy, in MWh."""
        return self.by_month_and_hour.mean(axis=1) * DAYS / DAYS.sum() * HOURS / 1000

    @cached_property
    def by_year(self) -> pd.Series:
        """Return the energy in MWh, of the calendar years that have nearly all their records."""
        times = self.farm.index
        years = self.farm.groupby(times.year)
        records_in_a_year = pd.Timedelta(hours=HOURS) / times.diff().median()
        return years.mean()[years.size() >= WHOLE_YEAR * records_in_a_year] * HOURS / 1000

    @property
    def spread(self) -> float | None:
        """The years' standard deviation in per cent, if there are three."""
        return 100 * float(self.by_year.std() / self.by_year.mean()) if len(self.by_year) > 2 and self.mwh else None

    @property
    def mwh(self) -> float:
        """Return the energy in a year at the mean power."""
        return float(self.farm.mean()) * HOURS / 1000


def production_of(farm: WindFarm, energy: NetEnergy, series: SiteSeries) -> Production:
    true_north = farm.network.compass.true_north
    period_of_row = farm.curtailment.period_at(series.times)
    total = np.zeros(len(series.times))
    turbines = np.empty((len(farm) * (len(farm) * len(total) <= MOST_VALUES), len(total)), np.float32)
    by_period: list[Array] = []
    for turbine, winds in enumerate(series.at(farm.hubs)):
        by_period = by_period or [np.flatnonzero(period_of_row[winds.row] == n) for n in range(len(energy.wakes))]
        power = np.empty(len(winds.row))
        for within, orders, wakes in zip(by_period, farm.curtailment.periods, energy.wakes, strict=True):
            speed = winds.speed[within]
            waked = wakes.waked_speed(turbine, winds.inflow[within] + true_north, speed)
            its_orders = obeyed(orders.get(turbine, []), winds.direction[within] + true_north, speed)
            power[within] = farm.power(turbine, waked, its_orders, series.density[winds.row[within]])
        kilowatts = energy.output_share * winds.mean(power) / 1000
        total += np.nan_to_num(kilowatts)
        turbines[turbine : turbine + 1] = kilowatts
    return Production(pd.Series(total, pd.to_datetime(series.times.round(), unit="s")), turbines)
