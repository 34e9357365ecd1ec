"""The budget of axial momentum in a straight cylinder, from its first end to each section beyond.

    gain of flux = in through the side by the mean flow + by the modelled stress + by the resolved stress
                   + the ends' difference of pressure + of normal stress + residual

The residual is any force within the cylinder, and the errors of the grid and of sampling it.
"""

import numpy as np
import pandas as pd
import scipy  # it loads `integrate` on first use

from ...arrays import Array
from ...results.sampling import Sampler
from ...results.setting import Setting
from ...results.wind_field import WindField
from .recovery import disk_points

TERMS = "mean_inflow", "modelled_stress", "resolved_stress", "pressure", "normal_stress"
RINGS = 12
SPOKES = 48
STRESSES = {"uu": (0, 0), "vv": (1, 1), "ww": (2, 2), "uv": (0, 1), "uw": (0, 2), "vw": (1, 2)}


def cylinder_budget(result: WindField, start: Array, end: Array, diameter: float, sections: int) -> pd.DataFrame | None:
    """A row for each section between two points (x, y, elevation). The terms are forces over the air's density.

    It is None unless the whole cylinder is in the air.
    """
    length = float(np.linalg.norm(end - start))
    axis = (end - start) / length
    left = np.cross([0, 0, 1], axis) / np.hypot(axis[0], axis[1])
    left_and_up = np.array([left, np.cross(axis, left)])
    distance = np.linspace(0, length, sections)
    centres = start + distance[:, None, None] * axis

    aside, up, weights = disk_points(RINGS, SPOKES)
    across_disk = np.column_stack([aside, up]) @ left_and_up
    areas = np.pi / 4 * diameter**2 * weights
    angle = 2 * np.pi * (np.arange(SPOKES) + 0.5) / SPOKES
    outward = np.column_stack([np.cos(angle), np.sin(angle)]) @ left_and_up
    on_sections = _sampler_in_air(result.setting, centres + diameter / 2 * across_disk)
    on_side = _sampler_in_air(result.setting, centres + diameter / 2 * outward)
    if on_sections is None or on_side is None:
        return None

    def over_side(values: Array) -> Array:
        """Integrate [section, spoke] over the side, up to each section."""
        return np.pi * diameter * scipy.integrate.cumulative_trapezoid(values.mean(axis=1), distance, initial=0)

    def stress(sampler: Sampler, normal: Array, suffix: str = "") -> Array:
        """axis . <u u> . normal, which is zero if the result lacks those stresses."""
        total = np.zeros((sections, 1))
        for name, (i, j) in STRESSES.items():
            if name + suffix in result.fields:
                weight = axis[i] * normal[..., j] + axis[j] * normal[..., i]
                total = total + sampler(result.fields[name + suffix]) * (weight / 2 if i == j else weight)
        return total

    axial_speed = np.stack(list(on_sections.velocity(result.fields)), axis=-1) @ axis
    momentum_flux = axial_speed**2 @ areas
    pressure = on_sections(result.fields["p"]) @ areas
    normal_stress = (stress(on_sections, axis) + stress(on_sections, axis, "_resolved")) @ areas

    side_velocity = np.stack(list(on_side.velocity(result.fields)), axis=-1)
    side_axial = side_velocity @ axis
    side_outward = np.sum(side_velocity * outward, axis=-1)
    rim_mean = side_axial.mean(axis=1)
    # The net inflow is small beside the speed, so it is taken from continuity, not from sampling the side.
    net_inflow = np.diff(axial_speed @ areas)
    carried_in = np.append(0, np.cumsum(net_inflow * (rim_mean[1:] + rim_mean[:-1]) / 2))

    table = pd.DataFrame(
        {
            "distance": distance,
            "gain": momentum_flux - momentum_flux[0],
            "mean_inflow": carried_in - over_side((side_axial - rim_mean[:, None]) * side_outward),
            "modelled_stress": -over_side(stress(on_side, outward)),
            "resolved_stress": -over_side(stress(on_side, outward, "_resolved")),
            "pressure": pressure[0] - pressure,
            "normal_stress": normal_stress[0] - normal_stress,
        }
    )
    return table.assign(residual=table["gain"] - table[list(TERMS)].sum(axis=1))


def _sampler_in_air(setting: Setting, points: Array) -> Sampler | None:
    """A sampler of points [..., (x, y, elevation)], or None if any is under the ground or outside the domain."""
    x, y, z = np.moveaxis(points, -1, 0)
    height = z - setting.ground_at(x, y)
    in_the_air = setting.covers(x, y) & (height > setting.displacement)
    return Sampler(setting, x, y, height) if in_the_air.all() else None
