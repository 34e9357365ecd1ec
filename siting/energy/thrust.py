"""Each turbine's thrust coefficient against the wind, for its wake and the turbulence in it."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...turbines.curves import Curve
from ...turbines.curves.curve import generic_curve, wind_force
from ...turbines.layout import Layout

DRIVE_EFFICIENCY = 0.85  # assumed, from an ideal rotor's power to the generator's
STEP = 1e-3  # m/s, over which a turbine starts or stops
INDUCTIONS = np.linspace(0, 1 / 3, 100)


class Thrust(NamedTuple):
    """A thrust curve from a calm to beyond any wind, at the site's density of air."""

    speeds: Array
    coefficients: Array
    is_assumed: bool

    def at(self, speed: Array) -> Array:
        return np.interp(speed, self.speeds, self.coefficients)

    def parked(self) -> "Thrust":
        return Thrust(self.speeds[[0, -1]], self.coefficients[[0, -1]], self.is_assumed)


def thrusts_of(layout: Layout, densities: Array) -> list[Thrust]:
    return [thrust_of(layout, number, layout.curve(number, each), each) for number, each in enumerate(densities)]


def thrust_of(layout: Layout, number: int, curve: Curve | None, density: float) -> Thrust:
    """That of one turbine, when it follows the `curve`."""
    table = layout.table
    return _thrust(curve, table.at[number, "diameter"], table.at[number, "thrust_coefficient"], round(density, 2))


def _thrust(given: Curve | None, diameter: float, fixed: float, density: float) -> Thrust:
    """A `fixed` coefficient overrides the curve's, unless it is NaN. A turbine with no curve has the generic one."""
    curve = given or generic_curve(diameter)
    has_its_own = bool(given and np.isfinite(curve.thrusts).all())
    coefficients = curve.thrusts if np.isfinite(curve.thrusts).all() else _by_momentum_theory(curve, diameter)
    if np.isfinite(fixed):
        coefficients = np.where(curve.powers > 0, fixed, curve.stationary_thrust)

    cut_out = curve.speeds[-1]
    speeds = curve.speeds * (curve.density / density) ** (1 / 3)
    running = np.append(speeds[speeds < cut_out], cut_out)
    parked = [curve.stationary_thrust] * 2
    return Thrust(
        speeds=np.concatenate([[-1, running[0] - STEP], running, [cut_out + STEP, 1000]]),
        coefficients=np.concatenate([parked, np.interp(running, speeds, coefficients).clip(max=1), parked]),
        is_assumed=not (has_its_own or np.isfinite(fixed)),
    )


def _by_momentum_theory(curve: Curve, diameter: float) -> Array:
    """C_P = 4 a (1 - a)^2 gives the induction a, and that C_T = 4 a (1 - a)."""
    speeds = np.maximum(curve.speeds, STEP)
    power_coefficient = curve.powers / (DRIVE_EFFICIENCY * wind_force(speeds, diameter, curve.density) * speeds)
    induction = np.interp(power_coefficient, 4 * INDUCTIONS * (1 - INDUCTIONS) ** 2, INDUCTIONS)
    return 4 * induction * (1 - induction)
