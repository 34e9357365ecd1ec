"""Cell fields at points, and the quantities that wind engineers derive from them."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from ..arrays import Array
from ..mesh.grid import midpoints
from .setting import Setting, cell_index, over_zero_plane
from .volumes import Volume

# name: label, units
QUANTITIES = {
    "speed": ("Speed", "m/s"),
    "direction": ("Direction", "degrees"),
    "speed_up": ("Speed-up", ""),
    "inflow_angle": ("Inflow angle", "degrees"),
    "turbulence_intensity": ("Turbulence intensity", ""),
    "shear_exponent": ("Shear exponent", ""),
    "tke": ("Turbulent kinetic energy", "m2/s2"),
    "cup_speed": ("Cup speed", "m/s"),
}
COLUMNS = QUANTITIES | {  # of probes.csv; these have no GeoTIFF
    "u": ("Eastward wind", "m/s"),
    "v": ("Northward wind", "m/s"),
    "w": ("Upward wind", "m/s"),
    "veer": ("Veer", "degrees in 100 m"),
}
# In friction velocities, as measured in the air's log layers (Panofsky and Dutton 1984). A closure's own are smaller.
SIGMA_U = 2.4
SIGMA_V = 1.9
# A lee's intensity is over both. They part Perdigao's ridges, where the error is small, from its slopes and valley.
LEE_INTENSITY = 0.25
LEE_OVER_INFLOW = 1.5
SHEAR_SPAN = 1.2  # shear and veer are taken between height / SHEAR_SPAN and height * SHEAR_SPAN


class Sampler:
    """Reads cell fields at fixed points, which are given in metres with their heights above the ground.

    It is bilinear between four columns. Each column is read at the same height above its own ground, and linearly in
    ln(height + z0). Below the first cell's centre, velocity follows that law to zero at the ground, and other fields
    stay constant.
    """

    def __init__(self, setting: Setting, x: Array, y: Array, height: Array, *, on_the_grid: bool = False) -> None:
        """With `on_the_grid`, heights are above the grid's ground, which is the wind's zero plane."""
        grid = setting.grid
        x, y, height = np.broadcast_arrays(x, y, height)
        along, across = grid.frame.from_map(x, y)
        height = np.maximum(height - (0 if on_the_grid else setting.displacement), 0)

        columns = list(product(_neighbours(grid.along, along), _neighbours(grid.across, across)))
        i = np.array([i for (i, _), _ in columns])
        j = np.array([j for _, (j, _) in columns])
        self._column_weight = np.array([weight_i * weight_j for (_, weight_i), (_, weight_j) in columns])
        if setting.tree_displacement is not None and not on_the_grid:
            height = over_zero_plane(height, setting.tree_displacement[i, j])

        centres = midpoints(grid.levels)
        stretch = setting.stretch[i, j]
        k = np.clip(np.searchsorted(centres, height / stretch), 1, len(centres) - 1)
        self._cells = i, j, np.array([k - 1, k])

        z0 = setting.roughness[i, j]
        log_height = np.log1p(height / z0)
        log_lower = np.log1p(stretch * centres[k - 1] / z0)
        log_upper = np.log1p(stretch * centres[k] / z0)
        self._upper_weight = np.clip((log_height - log_lower) / (log_upper - log_lower), 0, 1)
        self._wall_factor = np.minimum(log_height / log_lower, 1)

    def __call__(self, field: Volume, *, no_slip: bool = False) -> Array:
        lower, upper = field[self._cells]
        by_column = self._column_weight * ((1 - self._upper_weight) * lower + self._upper_weight * upper)
        if no_slip:
            by_column = by_column * self._wall_factor
        return np.sum(by_column, axis=0)

    def velocity(self, fields: Mapping[str, Volume]) -> Array:
        """u, v and w, along a new first axis."""
        return np.array([self(fields[name], no_slip=True) for name in "uvw"])

    def speed(self, fields: Mapping[str, Volume]) -> Array:
        """The horizontal speed."""
        return np.hypot(self(fields["u"], no_slip=True), self(fields["v"], no_slip=True))


def cup_speed(speed: Array, variance: Array) -> Array:
    """The mean size of a horizontal vector whose components scatter normally about a mean of size `speed` (Rice 1945).

    Gusts along the mean cancel, and only those across it add to what a cup reads. So theirs is the `variance` to give.
    """
    from scipy.special import i0e, i1e

    ratio = speed**2 / (4 * variance)
    return np.sqrt(np.pi / 2 * variance) * ((1 + 2 * ratio) * i0e(ratio) + 2 * ratio * i1e(ratio))


def cup_speed_at(sampler: Sampler, setting: Setting, fields: Mapping[str, Volume], speed: Array, tke: Array) -> Array:
    """`speed` and `tke` are those at the sampler's points."""
    if "cup_excess" in fields:
        return speed + sampler(fields["cup_excess"])
    variance = sigma_v(setting, tke) ** 2
    if "uu_resolved" in fields:
        variance += (sampler(fields["uu_resolved"]) + sampler(fields["vv_resolved"])) / 2
    return cup_speed(speed, variance)


def resolved_sigma(sampler: Sampler, fields: Mapping[str, Volume], east: Array, north: Array) -> Array | float:
    """The standard deviation of the motion that a run in time resolves, along that horizontal vector."""
    if "uu_resolved" not in fields:
        return 0.0
    uu, uv, vv = (sampler(fields[f"{pair}_resolved"]) for pair in ("uu", "uv", "vv"))
    variance = (east**2 * uu + 2 * east * north * uv + north**2 * vv) / np.maximum(east**2 + north**2, 1e-30)
    return np.sqrt(np.maximum(variance, 0))


def wind_at(setting: Setting, fields: dict[str, Volume], x: Array, y: Array, height: Array) -> dict[str, Array]:
    """The columns of probes.csv, at positions in metres."""
    sampler = Sampler(setting, x, y, height)
    u, v, w = sampler.velocity(fields)
    speed = np.hypot(u, v)
    tke = sampler(fields["tke"])
    cup = cup_speed_at(sampler, setting, fields, speed, tke)
    sigma = sigma_u(setting, tke)
    if "sampling_error" in fields:  # the eddies were resolved, and the field's k is only what the grid left out
        sigma = np.hypot(sigma, resolved_sigma(sampler, fields, u, v))
        tke = tke + sum(sampler(fields[f"{pair}_resolved"]) for pair in ("uu", "vv", "ww")) / 2
    low = np.where(height / SHEAR_SPAN > setting.displacement, height / SHEAR_SPAN, height)
    high = height * SHEAR_SPAN
    with np.errstate(divide="ignore", invalid="ignore"):
        change = change_with_height(setting, fields, x, y, low, high)
        turn = np.angle(change, deg=True)
        return {
            "speed": speed,
            "direction": np.round(np.degrees(np.arctan2(-u, -v)) - setting.true_north, 4) % 360,
            "speed_up": speed / setting.inflow_speed(height),
            "inflow_angle": np.degrees(np.arctan2(w, speed)),
            "turbulence_intensity": sigma / cup,
            "shear_exponent": np.log(abs(change)) / np.log(high / low),
            "tke": tke,
            "u": u,
            "v": v,
            "w": w,
            "cup_speed": cup,
            "veer": 100 * turn / (high - low),
        }


def inflow_cup_speed(setting: Setting, height: Array) -> Array:
    return cup_speed(setting.inflow_speed(height), sigma_v(setting, setting.inflow_tke(height)) ** 2)


def is_in_lee(setting: Setting, intensity: Array, height: Array) -> Array:
    """Whether points with that turbulence intensity are in the terrain's wake, where the model's error is large."""
    inflow_intensity = sigma_u(setting, setting.inflow_tke(height)) / inflow_cup_speed(setting, height)
    return intensity > np.maximum(LEE_INTENSITY, LEE_OVER_INFLOW * inflow_intensity)


def sigma_u(setting: Setting, tke: Array) -> Array:
    """The standard deviation of the speed, in m/s."""
    return SIGMA_U * setting.c_mu**0.25 * np.sqrt(tke)


def sigma_v(setting: Setting, tke: Array) -> Array:
    """The standard deviation across the wind, in m/s."""
    return SIGMA_V / SIGMA_U * sigma_u(setting, tke)


def change_with_height(
    setting: Setting, fields: Mapping[str, Volume], x: Array, y: Array, low: Array, high: Array
) -> Array:
    """The wind above over that below, as a complex number: its size is the ratio of speeds, and its angle the veer."""

    def wind(height: Array) -> Array:
        sampler = Sampler(setting, x, y, height)
        return sampler(fields["v"], no_slip=True) + 1j * sampler(fields["u"], no_slip=True)

    return wind(high) / wind(low)


def _neighbours(nodes: Array, position: Array) -> list[tuple[Array, Array]]:
    """The index and weight of the cell before each position, and then of the cell after it."""
    index = cell_index(nodes, position)
    before = index.astype(int)
    after = np.minimum(before + 1, len(nodes) - 2)
    fraction = index - before
    return [(before, 1 - fraction), (after, fraction)]
