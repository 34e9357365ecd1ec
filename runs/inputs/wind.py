"""From a case's `wind` to an inflow."""

from dataclasses import replace

import numpy as np

from ...cases.schema import Case, WindKeys
from ...errors import InputError
from ...results.sampling import SIGMA_U
from ...results.setting import over_zero_plane
from ...solver.boundaries.inlet import Inflow, LogLaw, Measured, PowerLaw, ScaledTurbulence
from ...solver.constants import KAPPA
from ...terrain.roughness import DISPLACEMENT_OVER_HEIGHT, ROUGHEST, ROUGHNESS_OVER_HEIGHT
from .wind_table import read_wind_table

SMOOTHEST = 1e-7  # z0 in metres
LASTING_INTENSITY_SLACK = 0.15  # as a share of the intensity


def with_roughness_of_intensity(case: Case) -> Case:
    """A turbulence intensity sets those roughness lengths that the case leaves out, so that it lasts downwind."""
    wind = case.wind
    terrain = case.terrain
    if not wind.turbulence_intensity:
        return case
    z0 = wind.roughness or _roughness_of_intensity(wind.turbulence_intensity, _height_over_zero_plane(wind))
    if "roughness" not in terrain.model_fields_set:
        terrain = terrain.model_copy(update={"roughness": z0})
    wind = wind.model_copy(update={"roughness": z0})
    return case.model_copy(update={"terrain": terrain, "wind": wind})


def over_the_trees(wind: WindKeys, tree_displacement: float) -> WindKeys:
    """With the zero plane that the woods upwind give it at its height."""
    lowering = wind.height - float(over_zero_plane(np.array(wind.height), tree_displacement))
    return wind.model_copy(update={"displacement": wind.displacement + lowering})


def above_the_canopy(wind: WindKeys, treetops: float) -> WindKeys:
    """A wind among the trees, carried up to twice their height by the log law. Their own profile is no guide."""
    if wind.height >= treetops or not wind.speed or wind.table:
        return wind
    heights = over_zero_plane(np.array([wind.height, 2 * treetops]), DISPLACEMENT_OVER_HEIGHT * treetops)
    among, above = np.log1p(heights / (ROUGHNESS_OVER_HEIGHT * treetops))
    return wind.model_copy(update={"speed": float(wind.speed * above / among), "height": 2 * treetops})


def inflow_of(wind: WindKeys, roughness: float, c_mu: float) -> Inflow:
    inflow = _profile(wind, roughness)
    if not wind.turbulence_intensity:
        return inflow
    height = np.array(_height_over_zero_plane(wind))
    sigma_u = SIGMA_U * c_mu**0.25 * np.sqrt(inflow.tke(height, c_mu))
    own_intensity = float(sigma_u / inflow.speed(height))
    return ScaledTurbulence(inflow, wind.turbulence_intensity / own_intensity)


def intensity_warnings(wind: WindKeys, ground_roughness: float) -> list[str]:
    """Warn of a turbulence intensity that the ground cannot keep up."""
    if not wind.turbulence_intensity or wind.exponent == 0:
        return []
    lasting = _intensity_over(ground_roughness, _height_over_zero_plane(wind))
    if abs(lasting / wind.turbulence_intensity - 1) < LASTING_INTENSITY_SLACK:
        return []
    return [
        f"wind.turbulence_intensity is {wind.turbulence_intensity:g}, but ground with a z0 of {ground_roughness:.3g} m "
        f"keeps up {lasting:.3f}. It will drift towards that on its way from the inlet."
    ]


def treetop_warnings(wind: WindKeys, inlet_tree_height: float) -> list[str]:
    """The inflow is a profile over the trees, so a wind that was measured among them cannot scale it."""
    uses_height = (wind.speed and not wind.at) or wind.turbulence_intensity
    treetops = wind.displacement + inlet_tree_height
    if not uses_height or wind.height >= round(treetops, 2):
        return []
    return [
        f"wind.height ({wind.height:g} m) is below the treetops at the inlet ({treetops:.3g} m). The whole inflow is "
        "scaled from that height as if no trees stood there, so its speed and turbulence may be far off. "
        f"Give the wind at {2 * treetops:.0f} m or higher."
    ]


def require_height_over_roughness(wind: WindKeys, roughness: float) -> None:
    if _height_over_zero_plane(wind) < roughness:
        raise InputError(
            f"wind.height is {wind.height:g} m, which is within the roughness length ({roughness:g} m) of the ground. "
            "Give the speed at a greater height."
        )


def _height_over_zero_plane(wind: WindKeys) -> float:
    return wind.height - wind.displacement


def _intensity_over(roughness: float, height: float) -> float:
    """In the log law, sigma_u / U = 2.4 kappa / ln(1 + z / z0)."""
    return float(SIGMA_U * KAPPA / np.log1p(height / roughness))


def _roughness_of_intensity(intensity: float, height: float) -> float:
    """Invert `_intensity_over`, within the limits of z0 and to six figures."""
    logarithm = min(SIGMA_U * KAPPA / intensity, 100)  # more would overflow
    z0 = np.clip(height / np.expm1(logarithm), SMOOTHEST, ROUGHEST)
    return float(f"{z0:.6g}")


def _profile(wind: WindKeys, roughness: float) -> Inflow:
    height = _height_over_zero_plane(wind)
    if wind.table:
        table = _measured(wind, roughness)
        if not wind.speed:
            return table
        scale = wind.speed / float(table.speed(np.array(height)))
        return replace(table, speeds=scale * table.speeds, tkes=scale**2 * table.tkes)
    assert wind.speed
    require_height_over_roughness(wind, roughness)
    if wind.exponent is None:
        return LogLaw(wind.speed, height, roughness)
    return PowerLaw(wind.speed, height, roughness, wind.exponent)


def _measured(wind: WindKeys, roughness: float) -> Measured:
    table = read_wind_table(wind)
    heights = table["height"].to_numpy() - wind.displacement
    return Measured(heights, table["speed"].to_numpy(), table["tke"].to_numpy(), roughness)
