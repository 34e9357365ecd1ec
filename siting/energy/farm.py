"""A farm as its energy needs it: the rotors, their curves and their orders, and the winds that they stand in."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...turbines.curves.curve import Curve
from ..climate.flow_error import Spots
from ..climate.network import Distribution, MastNetwork
from ..climate.sector_winds import SectorWinds
from ..climate.tracing import speed_between
from .curtailment import Curtailment, Order
from .gross import GrossEnergy, gross_energy
from .wakes import FreeWind, Rotors


@dataclass(frozen=True, eq=False)
class WindFarm:
    """The lists and the arrays are by turbine."""

    network: MastNetwork
    hubs: Spots
    distributions: list[Distribution]
    neighbours: Spots  # where those take their wind
    rotors: Rotors  # and then the neighbours'
    curves: list[Curve | None]
    densities: Array  # of the air
    curtailment: Curtailment
    freezes: bool

    def __len__(self) -> int:
        return len(self.curves)

    @cached_property
    def gross(self) -> list[GrossEnergy]:
        return list(map(gross_energy, self.distributions, self.curves, self.densities))

    @property
    def gross_mwh(self) -> Array:
        return np.array([each.gross_energy_mwh for each in self.gross])

    def power(
        self, turbine: int, speed: Array, orders: Iterable[tuple[Order, Array]] = (), air: Array | float = 1
    ) -> Array:
        """Return the power in W. Each order comes with its share of each wind. `air` is the density, over its mean."""
        density = air * self.densities[turbine]
        curve = self.curves[turbine]
        if not curve:
            return np.full(speed.shape, np.nan)
        power = usual = curve.power(speed, density)
        for order, share in orders:
            power = power + share * ((order.curve.power(speed, density) if order.curve else 0) - usual)
        return power

    def free_wind(self, bearings: Array) -> FreeWind:
        """The reference speed is the mean of the farm's own hubs'."""
        compass = self.network.compass
        reading, by_sector = self._readings_and_intensities
        weights = compass.cubic_weights((bearings - compass.true_north) % 360)
        speed = speed_between(weights, reading).T
        turning = np.angle(weights @ reading, deg=True).T
        intensity = [
            np.interp(bearings + its_turning, compass.sector_centres, its_intensity, period=360)
            for its_turning, its_intensity in zip(turning, by_sector.T, strict=True)
        ]
        return FreeWind(bearings, speed / speed[: len(self)].mean(axis=0), turning, np.array(intensity))

    @cached_property
    def _readings_and_intensities(self) -> tuple[Array, Array]:
        """Return the wind at every rotor, by solved direction and by sector.

        The classes of stability count by their energy.
        """
        compass = self.network.compass
        x, y, height = np.hstack([self.hubs.points, self.neighbours.points])
        winds = SectorWinds.joined([self.hubs.winds, self.neighbours.winds], axis=1)
        by_class = compass.by_class(winds.reading)
        class_shares = compass.by_class(self.network.inflow_energy(self.hubs)).sum(axis=(1, 2))
        reading = np.tensordot(class_shares / abs(by_class[..., : len(self)]).mean(axis=(1, 2)), by_class, axes=1)
        return reading, self.network.predict((x, y, height), winds).intensity_by_sector
