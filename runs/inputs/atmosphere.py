"""From a case's `atmosphere` to the solver's air, its inflow and its buoyancy."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Array
from ...cases.schema import AtmosphereKeys, Case, WindKeys
from ...errors import InputError
from ...mesh.design import Layering
from ...solver.air import Air, usual_frequency
from ...solver.closures import closure_named
from ...solver.column import Column, Target
from ...solver.equations.temperature import Temperature
from ...solver.problem import Problem
from ...solver.sources.buoyancy import Buoyancy, Sponge
from ...solver.sources.forest import Canopy
from ...solver.sources.stability import Stability
from ...terrain.crs import WGS84, moved
from .ground import Ground
from .roughness import forest_sources
from .wind import reference_height
from .wind_table import read_wind_table, target_of

EARTHS_SPIN = 7.2921e-5  # radians a second
OBUKHOV_LENGTHS = {"stable": 200.0, "neutral": np.inf, "unstable": -200.0}  # m
LAYER_DEPTH = 500.0  # m, through which the cells stay thin
WAVES = 1.25  # upward, that the domain holds
CELLS_IN_A_WAVE = 8
CELLS_IN_A_WHOLE_WAVE = 20  # if grid.top leaves room for one under the damping
DAMPED_WAVES = 0.8, 1.0  # under the top; within these limits, the upper half of the domain is damped
UNDAMPED = 0.35  # of the domain's height, at least
LONGEST_WAVE = 10_000.0  # m, upward, that the domain is made high enough for
USUAL_EXPONENT = 0.14  # for a first idea of the wind aloft
USUAL_DRAG = 0.04  # u* over that wind
HIGHEST_INVERSION = 3000.0  # m, by default
# A fit tries 1/L = FIT_UNIT sinh(s), with s in FIT_RANGE: from an Obukhov length of -50 m to one of 20 m.
FIT_UNIT = 0.001
FIT_RANGE = -3.7, 4.6


def air_keys(case: Case, ground: Ground) -> dict[str, Any]:
    """Choose real air at the terrain's latitude, unless the case says otherwise or needs the log law."""
    keys = case.atmosphere
    latitude = _latitude_of(ground)
    if case.leaves_air_open and latitude is not None and not _needs_log_law(case):
        keys = AtmosphereKeys()
    if not (keys and keys.coriolis and keys.latitude is None):
        return {"atmosphere": keys}
    if latitude is None:
        raise InputError(
            "The Coriolis force needs a latitude, but the terrain has no CRS. Give atmosphere.latitude or "
            "terrain.crs, or set atmosphere.coriolis to false."
        )
    return {"atmosphere": keys, "atmosphere.latitude": latitude}


def stratification_keys(case: Case, relief: float) -> dict[str, float]:
    """Choose the buoyancy frequency that suits the wind, if none is given. The inversion is then left to the column."""
    if not (keys := case.atmosphere):
        return {}
    if keys.buoyancy_frequency is None and case.has_column and not (case.resolves_eddies or case.grid.section):
        frequency = usual_frequency(_speed_aloft(case.wind.undisturbed), relief)
        return {"atmosphere.buoyancy_frequency": float(f"{frequency:.2g}")}
    return {f"atmosphere.{key}": getattr(keys, key) or 0.0 for key in ("buoyancy_frequency", "inversion_height")}


def air_of(keys: AtmosphereKeys) -> Air:
    coriolis_parameter = None
    if keys.coriolis:
        assert keys.latitude is not None
        coriolis_parameter = 2 * EARTHS_SPIN * float(np.sin(np.radians(keys.latitude)))
    return Air(
        coriolis_parameter=coriolis_parameter,
        inverse_obukhov_length=1 / (keys.obukhov_length or OBUKHOV_LENGTHS[keys.stability or "neutral"]),
        mixing_length=keys.mixing_length,
        buoyancy_frequency=keys.buoyancy_frequency or 0.0,
        inversion_height=keys.inversion_height or 0.0,
    )


def layering_of(case: Case) -> Layering:
    """Gravity waves need room above the terrain, in which they are damped, and their own length round it."""
    keys = case.atmosphere
    if not keys:
        return Layering()
    layering = Layering(thin_depth=LAYER_DEPTH if case.has_column else 0)
    if not keys.buoyancy_frequency:
        return layering
    wavelength = _wavelength(case)
    cells = CELLS_IN_A_WHOLE_WAVE if round((case.grid.top or 0) / wavelength) >= 2 else CELLS_IN_A_WAVE
    return layering._replace(least_top=WAVES * wavelength, thickest=wavelength / cells, least_surroundings=wavelength)


def column_of(
    case: Case, wind: WindKeys, woods: float, levels: Array, roughness: float, trees: Canopy | None
) -> Column:
    """Return the boundary layer that has that wind, whose zero plane the `woods` raise by so many metres.

    A table also sets the stability, unless that is given.
    """
    assert case.atmosphere
    air = air_of(case.atmosphere)
    if not wind.table:
        assert wind.speed
        target = Target(np.array([reference_height(wind, woods, roughness)]), np.array([wind.speed]))
        return column_for(case, levels, roughness, trees, air, target)

    target = target_of(wind, woods)
    solve = partial(column_for, case, levels, roughness, trees, target=target)
    if case.atmosphere.has_stability or len(target.heights) < 2:
        return solve(air)
    best = fitted_stability(lambda inverse: _misfit(solve(replace(air, inverse_obukhov_length=inverse)), target))
    return solve(replace(air, inverse_obukhov_length=best))


def column_for(case: Case, levels: Array, roughness: float, trees: Canopy | None, air: Air, target: Target) -> Column:
    assert case.atmosphere
    if case.atmosphere.inversion_height is None:
        height = air.usual_inversion_height(USUAL_DRAG * _speed_aloft(case.wind.undisturbed))
        air = replace(air, inversion_height=min(round(height, -1), HIGHEST_INVERSION))
    sources = forest_sources(case.terrain.forest, trees)
    return Column(levels, roughness, closure_named(case.closure), air, target, sources, case.solver.dtype)


def fitted_stability(misfit: Any) -> float:
    """The inverse Obukhov length at which that function of it is least."""
    from scipy.optimize import minimize_scalar

    best = minimize_scalar(
        lambda s: misfit(FIT_UNIT * np.sinh(s)), bounds=FIT_RANGE, method="bounded", options={"xatol": 0.05}
    )
    return float(FIT_UNIT * np.sinh(best.x))


def with_buoyancy(problem: Problem, case: Case, area_end: float) -> Problem:
    """Add buoyancy to the problem if the case asks for it. `area_end` is how far along the grid the area reaches."""
    if not (case.atmosphere and case.atmosphere.buoyancy_frequency):
        return problem
    grid = problem.grid
    top = grid.levels[-1]
    damped_depth = float(np.clip(top / 2, *np.multiply(DAMPED_WAVES, _wavelength(case))))
    sponge = Sponge(level=max(top - damped_depth, UNDAMPED * top), along=(area_end + grid.along[-1]) / 2)
    air = problem.inflow.air if isinstance(problem.inflow, Column) else air_of(case.atmosphere)
    sources: tuple[Any, ...] = (partial(Buoyancy, air, sponge),)
    if not case.has_column:
        speed = float(problem.inflow.speed(np.array(top)))
        sources += (partial(Stability, air, speed, np.inf, 0.0),)
    return replace(problem, sources=(*problem.sources, *sources), scalars=(Temperature(),))


def _needs_log_law(case: Case) -> bool:
    """The wind's keys prescribe what a boundary layer would solve for. Resolved eddies carry no temperature, and on a
    section the air that a ridge blocks has no way round it."""
    wind = case.wind
    is_prescribed = wind.exponent is not None or wind.turbulence_intensity or wind.table
    return bool(is_prescribed or case.resolves_eddies or case.grid.section)


def _latitude_of(ground: Ground) -> float | None:
    if not (crs := ground.coordinates.solved):
        return None
    return round(float(moved(ground.area.x, ground.area.y, crs, WGS84)[1]), 2)


def _wavelength(case: Case) -> float:
    """2 pi U / N, that of a long gravity wave upward."""
    assert case.atmosphere
    assert case.atmosphere.buoyancy_frequency
    return min(2 * np.pi * _speed_aloft(case.wind.undisturbed) / case.atmosphere.buoyancy_frequency, LONGEST_WAVE)


def _speed_aloft(wind: WindKeys) -> float:
    """Roughly, since the grid must be chosen before the column is solved on it."""
    speed = wind.speed or float(read_wind_table(wind)["speed"].mean())
    exponent = USUAL_EXPONENT if wind.exponent is None else wind.exponent
    return float(speed * max(LAYER_DEPTH / wind.height, 1) ** exponent)


def _misfit(column: Column, target: Target) -> float:
    winds = column.wind(target.heights)
    angles = np.angle(winds) if target.angles is None else target.angles
    return float(np.linalg.norm(winds - target.speeds * np.exp(1j * angles)))
