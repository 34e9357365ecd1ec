"""Jackson and Hunt's (1975) linear theory of the wind over low hills, on which the industry's linear models rest.

It is here to be compared with. A wave of the terrain, h exp(i k x + i m y) with K^2 = k^2 + m^2, has the pressure of
potential flow in the wind U(1/K). That changes the wind at a height z by

    (u, v) = (k, m) (k / K) h U(1/K)^2 / U(max(z, l)) (exp(-K z) - K_0(2 sqrt(i (z + z0) / l)) / K_0(2 sqrt(i z0 / l)))

The stress acts in an inner layer, whose depth has l ln(l / z0) = 2 kappa^2 / k. Each wave has its own scales, as in
Mason and King (1985). The ground has one roughness, and the air is neutral.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.fft import irfft2, rfft2
from scipy.ndimage import map_coordinates
from scipy.special import kve, lambertw

from ..api.run import Result
from ..arrays import Array
from ..solver.constants import KAPPA

LINEAR = "linear model"
MOST_POINTS = 700  # each way, before the terrain is mirrored


class Linear:
    """The theory's wind over a result's terrain, from the same direction. It is sampled as a result is."""

    def __init__(self, result: Result) -> None:
        self.setting = setting = result.setting
        self.wind_height = result.summary["case"]["wind"]["height"] if "atmosphere" in result.summary else None
        grid = setting.grid
        self.axes = [_even_nodes(nodes) for nodes in (grid.across, grid.along)]
        across, along = self.axes
        ground = setting.ground_at(*grid.frame.to_map(along, across[:, None]))
        periodic = np.pad(ground, [(0, count) for count in ground.shape], mode="symmetric")
        self.waves = rfft2(periodic)
        self.m = 2 * np.pi * np.fft.fftfreq(2 * len(across), across[1] - across[0])[:, None]
        self.k = 2 * np.pi * np.fft.rfftfreq(2 * len(along), along[1] - along[0]) + 1e-9

    def sample(self, x: ArrayLike, y: ArrayLike, height: ArrayLike) -> pd.DataFrame:
        setting = self.setting
        frame = setting.grid.frame
        x, y, height = (each.ravel().astype(float) for each in np.broadcast_arrays(x, y, height))
        along, across = frame.from_map(x, y)
        indices = [np.interp(at, axis, range(len(axis))) for at, axis in zip((across, along), self.axes, strict=True)]
        ratios = np.zeros((2, len(x)))
        for each in np.unique(height):
            is_there = height == each
            for ratio, plan in zip(ratios, self._over_the_inflow(each - setting.displacement), strict=True):
                ratio[is_there] = map_coordinates(plan, np.array(indices)[:, is_there], order=1)
        u, v = frame.turn_to_map(*(ratios * self._inflow_speed(height)))
        speed = np.hypot(u, v)
        direction = (np.degrees(np.arctan2(-u, -v)) - setting.true_north) % 360
        columns = {"speed": speed, "cup_speed": speed, "speed_up": np.hypot(*ratios), "direction": direction}
        return pd.DataFrame(columns | {"u": u, "w": 0.0, "tke": np.nan, "turbulence_intensity": np.nan})

    def _inflow_speed(self, height: Array) -> Array:
        """The result's own, but a log law in place of a boundary layer."""
        if not self.wind_height:
            return self.setting.inflow_speed(height)
        given = np.array(self.wind_height)
        return self.setting.inflow_speed(given) * self._log_law(height) / self._log_law(given)

    def _log_law(self, z: Array | float) -> Array:
        return np.log1p(z / self.setting.inflow.roughness)

    def _over_the_inflow(self, z: float) -> tuple[Array, Array]:
        """The wind along and across the inflow at that height, [across, along]."""
        z0 = self.setting.inflow.roughness
        k = self.k
        wavenumber = np.hypot(k, self.m)
        inner_depth = z0 * np.exp(lambertw(2 * KAPPA**2 / (k * z0)).real)
        here, on_the_ground = (2 * np.sqrt(1j * level / inner_depth) for level in (z + z0, z0))
        held_back = kve(0, here) / kve(0, on_the_ground) * np.exp(on_the_ground - here)
        carrier = self._log_law(np.maximum(z, np.minimum(inner_depth, 1 / wavenumber)))
        shape = self._log_law(1 / wavenumber) ** 2 / carrier * (np.exp(-wavenumber * z) - held_back)
        change = k / wavenumber * self.waves * shape / self._log_law(z)
        return 1 + irfft2(k * change), irfft2(self.m * change)


Model = Result | Linear


def _even_nodes(nodes: Array) -> Array:
    count = round(np.ptp(nodes) / np.diff(nodes).min())
    return np.linspace(nodes[0], nodes[-1], min(count, MOST_POINTS) + 1)
