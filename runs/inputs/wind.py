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
from .wind_table import above_zero_plane, read_wind_table

SMOOTHEST = 1e-7  # z0 in metres
LASTING_INTENSITY_SLACK = 0.15  # as a share of the intensity


def roughness_keys(case: Case) -> dict[str, float]:
    """Let a turbulence intensity set those roughness lengths that the case leaves out, so that it lasts downwind."""
    wind = case.wind
    if not wind.turbulence_intensity:
        return {}
    z0 = wind.roughness or _roughness_of_intensity(wind.turbulence_intensity, wind.height - wind.displacement)
    return {"wind.roughness": z0} | ({} if "roughness" in case.terrain.model_fields_set else {"terrain.roughness": z0})


def above_the_canopy(wind: WindKeys, treetops: float) -> WindKeys:
    """A wind among the trees, carried up to twice their height by the log law. Their own profile is no guide."""
    if wind.height >= treetops or not wind.speed or wind.table:
        return wind
    heights = over_zero_plane(np.array([wind.height, 2 * treetops]), DISPLACEMENT_OVER_HEIGHT * treetops)
    among, above = np.log1p(heights / (ROUGHNESS_OVER_HEIGHT * treetops))
    return wind.with_keys({"speed": float(wind.speed * above / among), "height": 2 * treetops})


def inflow_of(wind: WindKeys, woods: float, roughness: float, c_mu: float) -> Inflow:
    """Make the inflow that the keys prescribe, whose zero plane the `woods` raise by so many metres."""
    inflow = _profile(wind, woods, roughness)
    if not wind.turbulence_intensity:
        return inflow
    height = above_zero_plane(np.array(wind.height), wind, woods)
    sigma_u = SIGMA_U * c_mu**0.25 * np.sqrt(inflow.tke(height, c_mu))
    own_intensity = float(sigma_u / inflow.speed(height))
    return ScaledTurbulence(inflow, wind.turbulence_intensity / own_intensity)


def intensity_warnings(wind: WindKeys, ground_roughness: float) -> list[str]:
    """Warn of a turbulence intensity that the ground cannot keep up."""
    if not wind.turbulence_intensity or wind.exponent == 0:
        return []
    lasting = _intensity_over(ground_roughness, wind.height - wind.displacement)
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


def reference_height(wind: WindKeys, woods: float, roughness: float) -> float:
    """Return `wind.height` above the zero plane, which the `woods` raise by so many metres."""
    height = float(above_zero_plane(np.array(wind.height), wind, woods))
    if height < roughness:
        raise InputError(
            f"wind.height is {wind.height:g} m, which is within the roughness length ({roughness:g} m) of the ground. "
            "Give the speed at a greater height."
        )
    return height


def _intensity_over(roughness: float, height: float) -> float:
    """Return the log law's turbulence intensity, sigma_u / U = 2.4 kappa / ln(1 + z / z0)."""
    return float(SIGMA_U * KAPPA / np.log1p(height / roughness))


def _roughness_of_intensity(intensity: float, height: float) -> float:
    """Invert `_intensity_over`, within the limits of z0 and to six figures."""
    logarithm = min(SIGMA_U * KAPPA / intensity, 100)  # more would overflow
    z0 = np.clip(height / np.expm1(logarithm), SMOOTHEST, ROUGHEST)
    return float(f"{z0:.6g}")


def _profile(wind: WindKeys, woods: float, roughness: float) -> Inflow:
    if wind.table:
        table = read_wind_table(wind)
        heights = above_zero_plane(table["height"].to_numpy(), wind, woods)
        measured = Measured(heights, table["speed"].to_numpy(), table["tke"].to_numpy(), roughness)
        if not wind.speed:
            return measured
        scale = wind.speed / float(measured.speed(above_zero_plane(np.array(wind.height), wind, woods)))
        return replace(measured, speeds=scale * measured.speeds, tkes=scale**2 * measured.tkes)
    assert wind.speed
    height = reference_height(wind, woods, roughness)
    if wind.exponent is None:
        return LogLaw(wind.speed, height, roughness)
    return PowerLaw(wind.speed, height, roughness, wind.exponent)
