"""From a case's `atmosphere` to the solver's air, its inflow and its buoyancy."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Array
from ...cases.schema import AtmosphereKeys, Case, WindKeys
from ...errors import InputError
from ...mesh.design import Layering
from ...solver.air import Air
from ...solver.closures import closure_named
from ...solver.column import Column, Target, solve_column
from ...solver.equations.temperature import Temperature
from ...solver.problem import Problem
from ...solver.sources.buoyancy import Buoyancy, Sponge
from ...solver.sources.forest import Canopy
from ...solver.sources.stability import Stability
from ...terrain.crs import WGS84, moved
from .ground import Ground
from .roughness import forest_sources
from .wind import require_height_over_roughness
from .wind_table import read_wind_table, target_of

EARTHS_SPIN = 7.2921e-5  # radians a second
LEAST_LATITUDE = 5.0  # degrees; nearer to the equator, the wind is not geostrophic
OBUKHOV_LENGTHS = {"stable": 200.0, "neutral": np.inf, "unstable": -200.0}  # m
LAYER_DEPTH = 500.0  # m, through which the cells stay thin
CELLS_IN_A_WAVE = 20
LONGEST_WAVE = 10_000.0  # m, upward, that the domain is made high enough for
USUAL_EXPONENT = 0.14  # for a first idea of the wind aloft
# A fit tries 1/L = FIT_UNIT sinh(s), with s in FIT_RANGE: from an Obukhov length of -50 m to one of 20 m.
FIT_UNIT = 0.001
FIT_RANGE = -3.7, 4.6


def with_latitude(case: Case, ground: Ground) -> Case:
    """The terrain's, unless the case gives one or needs none."""
    keys = case.atmosphere
    if not (keys and keys.coriolis):
        return case
    latitude = keys.latitude
    if latitude is None:
        if not ground.coordinates.solved:
            raise InputError(
                "The Coriolis force needs a latitude, but the terrain has no CRS. Give atmosphere.latitude or "
                "terrain.crs, or set atmosphere.coriolis to false."
            )
        latitude = round(float(moved(ground.area.x, ground.area.y, ground.coordinates.solved, WGS84)[1]), 2)
    if abs(latitude) < LEAST_LATITUDE:
        raise InputError(
            f"atmosphere.latitude is {latitude:g}. Within {LEAST_LATITUDE:g} degrees of the equator the Coriolis force "
            "is too weak to balance the wind. Set atmosphere.coriolis to false."
        )
    return case.model_copy(update={"atmosphere": keys.model_copy(update={"latitude": latitude})})


def air_of(keys: AtmosphereKeys) -> Air:
    coriolis_parameter = None
    if keys.coriolis:
        assert keys.latitude is not None
        coriolis_parameter = 2 * EARTHS_SPIN * float(np.sin(np.radians(keys.latitude)))
    obukhov_length = keys.obukhov_length or OBUKHOV_LENGTHS[keys.stability or "neutral"]
    return Air(coriolis_parameter, 1 / obukhov_length, keys.mixing_length, keys.buoyancy_frequency or 0.0)


def layering_of(case: Case) -> Layering:
    """Gravity waves need a wavelength of room, and another in which to be damped."""
    keys = case.atmosphere
    if not keys:
        return Layering()
    layering = Layering(thin_depth=LAYER_DEPTH if case.has_column else 0)
    if not keys.buoyancy_frequency:
        return layering
    wavelength = _wavelength(case)
    return layering._replace(least_top=0 if case.wind.parent else 2 * wavelength, thickest=wavelength / CELLS_IN_A_WAVE)


def column_of(case: Case, levels: Array, roughness: float, trees: Canopy | None, dtype: Any) -> Column:
    """The boundary layer that has the case's wind. A table also sets its stability, unless that is given."""
    wind = case.wind.undisturbed
    assert case.atmosphere
    air = air_of(case.atmosphere)
    if not wind.table:
        require_height_over_roughness(wind, roughness)
        assert wind.speed
        target = Target(np.array([wind.height - wind.displacement]), np.array([wind.speed]))
        return column_for(case, levels, roughness, trees, dtype, air, target)

    target = target_of(read_wind_table(wind), wind)
    solve = partial(column_for, case, levels, roughness, trees, dtype, target=target)
    if case.atmosphere.has_stability or len(target.heights) < 2:
        return solve(air)
    best = fitted_stability(lambda inverse: _misfit(solve(replace(air, inverse_obukhov_length=inverse)), target))
    return solve(replace(air, inverse_obukhov_length=best))


def column_for(
    case: Case, levels: Array, roughness: float, trees: Canopy | None, dtype: Any, air: Air, target: Target
) -> Column:
    sources = forest_sources(case.terrain.forest, trees)
    return solve_column(levels, roughness, closure_named(case.closure), air, target, sources, dtype)


def fitted_stability(misfit: Any) -> float:
    """The inverse Obukhov length at which that function of it is least."""
    from scipy.optimize import minimize_scalar

    best = minimize_scalar(
        lambda s: misfit(FIT_UNIT * np.sinh(s)), bounds=FIT_RANGE, method="bounded", options={"xatol": 0.05}
    )
    return float(FIT_UNIT * np.sinh(best.x))


def with_buoyancy(problem: Problem, case: Case, area_end: float) -> Problem:
    """If the case asks for it. `area_end` is how far along the grid the area reaches."""
    if not (case.atmosphere and (frequency := case.atmosphere.buoyancy_frequency)):
        return problem
    grid = problem.grid
    top = grid.levels[-1]
    sponge = Sponge(level=max(top - _wavelength(case), top / 2), along=(area_end + grid.along[-1]) / 2)
    sources: tuple[Any, ...] = (partial(Buoyancy, frequency, sponge),)
    if not case.has_column:
        speed = float(problem.inflow.speed(np.array(top)))
        sources += (partial(Stability, air_of(case.atmosphere), speed, np.inf, 0.0),)
    return replace(problem, sources=(*problem.sources, *sources), scalars=(Temperature(),))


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
