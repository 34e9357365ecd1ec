"""All that a site knows of its wind, whatever the layout. With the solved flows, it gives any turbine's energy."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..cases.curtailment_keys import CurtailmentKeys
from ..terrain.surface import Elevation
from ..turbines.layout import Layout
from .climate.flow_error import Spots
from .climate.network import Distribution, MastNetwork
from .climate.observed import HOUR, ObservedClimate
from .climate.sector_winds import Points
from .climate.series import SiteSeries
from .energy.curtailment import curtailment_of
from .energy.farm import WindFarm
from .energy.hub_air import HubAir, density_in_time
from .energy.thrust import thrusts_of
from .energy.uncertainty import RecordErrors
from .energy.wakes import Rotors
from .long_term.correction import LongTerm
from .long_term.series import in_time


@dataclass(frozen=True, eq=False)
class Basis:
    network: MastNetwork  # in the long term
    series: SiteSeries | None  # if the masts have dated records
    air: HubAir
    record_errors: RecordErrors
    neighbours: Layout
    their_hubs: Points

    def farm(
        self,
        layout: Layout,
        hubs: Spots,
        neighbours: Spots,
        ground: Elevation,
        rules: Sequence[CurtailmentKeys],
        distributions: list[Distribution],
    ) -> WindFarm:
        """`neighbours` are where those take their wind, and the `distributions` are those at the hubs."""
        x, y, height = hubs.points
        elevations = ground(x, y) + height
        densities = self.air.density(elevations)
        diameters = np.append(layout.table["diameter"], self.neighbours.table["diameter"])
        thrusts = thrusts_of(layout, densities)
        if len(self.neighbours):
            thrusts += thrusts_of(self.neighbours, np.full(len(self.neighbours), densities.mean()))
        all_x, all_y, all_heights = np.hstack([hubs.points, self.their_hubs])
        highest_tip = np.max(elevations + diameters[: len(layout)] / 2, initial=0)
        return WindFarm(
            network=self.network,
            hubs=hubs,
            distributions=distributions,
            neighbours=neighbours,
            rotors=Rotors(all_x, all_y, all_heights, diameters, thrusts),
            curves=[layout.curve(number, density) for number, density in enumerate(densities)],
            densities=densities,
            curtailment=curtailment_of(rules, layout, densities, self.network.compass.true_north),
            freezes=self.air.freezes(float(highest_tip)),
        )


def dated_masts(long_term: Sequence[LongTerm], weights: Array) -> list[int]:
    """Return the numbers of those that give the wind in time."""
    return [number for number, mast in enumerate(long_term) if weights[number] and mast.climate.times is not None]


def site_series(
    network: MastNetwork, long_term: Sequence[LongTerm], reference: ObservedClimate | None, air: HubAir
) -> SiteSeries | None:
    """It keeps the first mast's own clock, and the longest of the masts' steps."""
    numbers = dated_masts(long_term, network.weights)
    if not numbers:
        return None
    masts = [long_term[number] for number in numbers]
    zone = masts[0].measured.zone
    clock_offset = next((mast.clock_offset for mast in masts if mast.clock_offset is not None), 0)
    shifts = [zone + HOUR * (0 if mast.clock_offset is None else clock_offset - mast.clock_offset) for mast in masts]
    climates = [
        replace(each, times=each.times + shift)
        for each, shift in zip(map(in_time, masts), shifts, strict=True)
        if each.times is not None
    ]
    if len(climates) > 1:
        step = max(climate.step for climate in climates)
        climates = [
            replace(each, times=np.asarray(each.times) // step * step, durations=each.record_seconds)
            for each in climates
        ]
    times = np.unique(np.concatenate([np.asarray(climate.times) for climate in climates]))

    sources = [(mast.measured, shift) for mast, shift in zip(masts, shifts, strict=True)]
    sources += [(reference, zone + HOUR * clock_offset)] if reference else []
    dated = [
        replace(network.masts[n], climate=each.in_ten_minutes()) for n, each in zip(numbers, climates, strict=True)
    ]
    x, y, height = (axis[numbers] for axis in network.sensors)
    density = density_in_time([] if air.given_density else sources, times)
    return SiteSeries(MastNetwork(dated, (x, y, height), network.weights[numbers]), times, density)
