"""The undisturbed wind, which every inlet holds. Heights are above the zero plane, which is the solver's ground."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ...arrays import Array
from ..constants import KAPPA

# Given one rank's `Flow`, it returns a `Source`. A flow is made from an inflow, so neither can be named here.
SourceMaker: TypeAlias = Callable[[Any], Any]


class Inflow(ABC):
    """These are given by formulas or tables. column.py has one that is solved."""

    roughness: float

    @property
    def veers(self) -> bool:
        return False

    @property
    def sources(self) -> tuple[SourceMaker, ...]:
        """The sources that it needs, to last over level ground."""
        return ()

    def state(self, z: Array, c_mu: float) -> dict[str, Array]:
        """The unknowns that are not zero."""
        return {"u": self.speed(z), "k": self.tke(z, c_mu), "epsilon": self.epsilon(z, c_mu)}

    @abstractmethod
    def speed(self, z: Array) -> Array: ...

    @abstractmethod
    def tke(self, z: Array, c_mu: float) -> Array: ...

    def epsilon(self, z: Array, c_mu: float) -> Array:
        """Return epsilon from k and the mixing length kappa (z + z0)."""
        return c_mu**0.75 * self.tke(z, c_mu) ** 1.5 / (KAPPA * (z + self.roughness))


@dataclass
class LogLaw(Inflow):
    """U = (u*/kappa) ln((z + z0)/z0) through a reference speed, and k = u*^2 / sqrt(C_mu)."""

    reference_speed: float
    reference_height: float
    roughness: float

    @property
    def friction_velocity(self) -> float:
        return KAPPA * self.reference_speed / float(np.log1p(self.reference_height / self.roughness))

    def speed(self, z: Array) -> Array:
        return self.friction_velocity / KAPPA * np.log1p(z / self.roughness)

    def tke(self, z: Array, c_mu: float) -> Array:
        return np.full(np.shape(z), self.friction_velocity**2 / c_mu**0.5)


@dataclass
class PowerLaw(LogLaw):
    """U = U_ref (z/z_ref)^exponent, with the turbulence of the log law through the same point."""

    exponent: float

    def speed(self, z: Array) -> Array:
        return self.reference_speed * (z / self.reference_height) ** self.exponent


@dataclass
class Measured(Inflow):
    """A table, linear in ln(z + z0) between its rows.

    Below the table the speed follows the log law to the ground; above it, it keeps the last two rows' logarithmic
    slope if that is positive. k keeps its end values.
    """

    heights: Array
    speeds: Array
    tkes: Array
    roughness: float

    def speed(self, z: Array) -> Array:
        s = np.log1p(z / self.roughness)
        rows = np.log1p(np.append(0, self.heights) / self.roughness)
        speeds = np.append(0, self.speeds)
        slope = max((speeds[-1] - speeds[-2]) / (rows[-1] - rows[-2]), 0)
        return np.interp(s, rows, speeds) + slope * np.maximum(s - rows[-1], 0)

    def tke(self, z: Array, c_mu: float) -> Array:
        return np.interp(np.log(z + self.roughness), np.log(self.heights + self.roughness), self.tkes)


@dataclass
class ScaledTurbulence(Inflow):
    """Another inflow, with its turbulent velocities times a factor."""

    inflow: Inflow
    factor: float

    def __post_init__(self) -> None:
        self.roughness = self.inflow.roughness

    def speed(self, z: Array) -> Array:
        return self.inflow.speed(z)

    def tke(self, z: Array, c_mu: float) -> Array:
        return self.factor**2 * self.inflow.tke(z, c_mu)
