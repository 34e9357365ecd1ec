"""One table of power and thrust, in SI units, whatever file it came from."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...arrays import Array
from ...errors import InputError
from ...files.columns import require_rows

STANDARD_DENSITY = 1.225  # kg/m3
DENSITIES = 0.5, 1.6
MOST_STATIONARY_THRUST = 0.3
LOWEST_CUT_OUT = 18.0  # m/s; a table that ends sooner at full power was cut short
USUAL_CUT_OUT = 25.0
AT_ONCE = 1e-3  # m/s, within which a turbine starts or stops


@dataclass(frozen=True, eq=False)
class Curve:
    """Power and thrust are linear between the speeds. Outside them the turbine stands still."""

    speeds: Array  # m/s, rising
    powers: Array  # W
    thrusts: Array  # coefficients; NaN if the file has none
    density: float = STANDARD_DENSITY  # kg/m3
    diameter: float | None = None  # m, if the file says
    stationary_thrust: float = 0.0  # the coefficient of the parked rotor
    has_cut_out: bool = False  # that the file states beside its table
    mode: str = ""  # the file's name for it
    taken: tuple[str, ...] = ()  # what was read, and in which units
    warnings: tuple[str, ...] = ()

    def power(self, speed: Array, density: Array | float) -> Array:
        """Return the power in W.

        At another density the same power takes the same rho U^3, as for a pitch-regulated turbine.
        """
        equivalent = speed * (density / self.density) ** (1 / 3)
        return np.where(speed <= self.speeds[-1], np.interp(equivalent, self.speeds, self.powers, left=0), 0)

    @property
    def rated_power(self) -> float:
        return float(self.powers.max())

    @property
    def rated_speed(self) -> float:
        """The least at which the power is within a hundredth of its greatest."""
        return float(self.speeds[np.argmax(self.powers >= 0.99 * self.rated_power)])

    def between(self, cut_in: float, cut_out: float, source: str) -> Self:
        if self.speeds[-1] < cut_out < np.inf and self.powers[-1] > 0:
            return self.extended(cut_out).between(cut_in, cut_out, source)
        speeds = np.unique(np.clip(self.speeds, cut_in, cut_out))
        powers = np.interp(speeds, self.speeds, self.powers)
        if cut_in >= cut_out or len(speeds) < 2 or not (powers > 0).any():
            raise InputError(
                f"{source} gives no power from its cut-in, {cut_in:g} m/s, to its cut-out, {cut_out:g}. Correct them."
            )
        thrusts = np.interp(speeds, self.speeds, self.thrusts)
        return replace(self, speeds=speeds, powers=powers, thrusts=thrusts, has_cut_out=cut_out < np.inf)

    def extended(self, cut_out: float) -> Self:
        """Hold the last power. The thrust coefficient then falls about as the power coefficient does."""
        last = self.speeds[-1]
        beyond = np.linspace(last, cut_out, 25)[1:]
        return replace(
            self,
            speeds=np.append(self.speeds, beyond),
            powers=np.append(self.powers, np.full(len(beyond), self.powers[-1])),
            thrusts=np.append(self.thrusts, self.thrusts[-1] * (last / beyond) ** 3),
        )

    def noting(self, taken: str) -> Self:
        return replace(self, taken=(*self.taken, taken))

    def warning(self, warning: str) -> Self:
        return replace(self, warnings=(*self.warnings, warning))


def tabulated(
    speeds: ArrayLike, powers: ArrayLike, thrusts: ArrayLike, density: float, source: str, lines: ArrayLike = ()
) -> Curve:
    """Check and sort a file's rows, which are on those `lines`. The units are still the file's."""
    table = pd.DataFrame({"speed": speeds, "power": powers, "thrust": thrusts}, dtype=float)
    table.index = lines if np.size(lines) else table.index + 1
    table["speed"] += _sides_of_steps(table)
    rules = {
        "the speed must be from 0 to 100 m/s": table["speed"].between(0, 100),
        "the speed is given twice": ~table["speed"].duplicated(),
        "the power must be a number": np.isfinite(table["power"]),
        "the thrust must be a number, 0 or more": table["thrust"].between(0, 1e9) | table["thrust"].isna().all(),
    }
    require_rows(table, rules, source)
    if len(table) < 2 or not (table["power"][table["speed"] > 0] > 0).any():
        raise InputError(f"{source} has under two rows, or no power above zero. Give the whole curve.")
    if not DENSITIES[0] <= density <= DENSITIES[1]:
        raise InputError(f"{source} is for air of {density:g} kg/m3. Give a density from 0.5 to 1.6.")
    table = table.sort_values("speed")
    return Curve(table["speed"].to_numpy(), table["power"].to_numpy(), table["thrust"].to_numpy(), density)


def _sides_of_steps(table: pd.DataFrame) -> Array:
    """A speed may be given twice, running and stopped, at the cut-in or the cut-out. Move the stopped row just off."""
    running = table["speed"][table["power"] > 0]
    is_stopped = table["power"] == 0
    after = is_stopped & (table["speed"] == running.max())
    before = is_stopped & (table["speed"] == running.min()) & (table["speed"] > 0) & ~after
    return AT_ONCE * (after.to_numpy(float) - before.to_numpy(float))


def with_cut_out(curve: Curve, source: str) -> Curve:
    """A measured curve, or one from a brochure, often ends where the power stops rising."""
    last = curve.speeds[-1]
    if curve.has_cut_out or last >= LOWEST_CUT_OUT or curve.powers[-1] < 0.9 * curve.rated_power:
        return curve
    return curve.extended(USUAL_CUT_OUT).warning(
        f"{source} ends at {last:g} m/s at full power, and has no cut-out. That power is held up to {USUAL_CUT_OUT:g} "
        "m/s. To stop the turbine sooner, add a row with no power."
    )


def with_parked_row(curve: Curve) -> Curve:
    """A last row with a little thrust but no power is that of the parked rotor."""
    is_parked = curve.powers[-1] == 0 and curve.thrusts[-1] <= MOST_STATIONARY_THRUST
    return replace(curve, stationary_thrust=float(curve.thrusts[-1])) if is_parked else curve


def wind_force(speeds: Array, diameter: float, density: float) -> Array:
    """The thrust at a coefficient of one, in N. Times the speed, it is the power at a coefficient of one."""
    return density * math.pi / 8 * diameter**2 * speeds**2


def cubic_curve(rated_power: float, cut_in: float, rated_speed: float, cut_out: float, source: str) -> Curve:
    """IEA Wind Task 37's idealised curve: the power grows as the cube of the wind in excess of cut-in."""
    if not 0 <= cut_in < rated_speed < cut_out:
        raise InputError(
            f"{source} has cut-in, rated and cut-out speeds of {cut_in:g}, {rated_speed:g} and {cut_out:g} m/s. "
            "They must rise."
        )
    speeds = np.append(np.linspace(cut_in, rated_speed, 101), cut_out)
    powers = rated_power * np.minimum((speeds - cut_in) / (rated_speed - cut_in), 1) ** 3
    return tabulated(speeds, powers, np.nan, STANDARD_DENSITY, source).noting("a cubic from cut-in to the rated speed")


def generic_curve(diameter: float) -> Curve:
    """A synthetic curve, with a power coefficient of 0.45 up to 11 m/s and constant power from there."""
    speeds = np.arange(3, 25.1, 0.25)
    derating = np.minimum((11 / speeds) ** 3, 1)
    powers = 0.45 * derating * wind_force(speeds, diameter, STANDARD_DENSITY) * speeds
    return Curve(speeds, powers, thrusts=0.8 * derating, taken=("synthetic",))
