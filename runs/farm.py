"""A case's turbines, calibrated: first over level ground, and then each where it stands.

On a crest or a slope the same thrust slows the air at a disk by more, or by less, than over level ground. Unless that
is measured, it passes for a wake.

A turbine with blades needs no calibration. It is solved alone only to know what a wake or its yaw costs it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from ..arrays import Array
from ..results.wind_field import WindField
from ..solver.flow import Flow, State
from ..solver.problem import Problem
from ..solver.solution import Solution
from ..solver.sources.source import Source
from ..solver.steady.solve import solve
from ..turbines.actuator_disk import ActuatorDisks
from ..turbines.blades.rotating_disk import RotatingDisk
from ..turbines.calibration import Calibrator
from ..turbines.curves import STANDARD_DENSITY
from ..turbines.farm import Farm, set_up_farm
from ..turbines.lone import lone_groups
from ..turbines.rotor import Rotor
from .execution import Execution
from .prepare import Prepared
from .resume import state_of
from .steady import solver_controls

FEW_GROUPS = 2  # so many are worth solving even on level ground

Built = TypeVar("Built", bound=Source)


def calibrated_farm(prepared: Prepared, baseline: WindField, execution: Execution) -> tuple[Farm, State]:
    """`baseline` is the flow without turbines. Returns the farm, and a first guess of the flow with it."""
    if len(prepared.layout.machines) < len(prepared.layout):
        execution.progress.stage("Calibrating the disks")
    farm = execution.comm.from_root(lambda: _as_on_level_ground(prepared, baseline, execution))
    guess = state_of(baseline, prepared.problem, prepared.cuts, solver_controls(prepared, execution))

    running = [number for number, turbine in farm.disks.items() if turbine.is_running]
    groups = lone_groups(farm.rotors, running)
    if len(groups) > FEW_GROUPS and _is_level(prepared.problem):
        groups = []
    for count, group in enumerate(groups, 1):
        execution.progress.stage(f"Each turbine alone, facing the wind: {count} of {len(groups)}")
        rotors = [farm.disks[number].with_free_thrust() for number in group]
        speeds, solution = _solve_with(rotors, prepared, execution, guess)
        farm = farm.calibrated_in_place(group, speeds, solution.converged)
        guess = solution.state

    groups = lone_groups(farm.rotors, [number for number in running if farm.rotors[number].yaw])
    for count, group in enumerate(groups, 1):
        execution.progress.stage(f"Each yawed turbine alone: {count} of {len(groups)}")
        speeds, solution = _solve_with([farm.rotors[number] for number in group], prepared, execution, guess)
        farm = farm.with_yaw_losses(group, speeds, solution.converged)
        guess = solution.state

    are_apart = len(lone_groups(farm.rotors, range(len(farm.rotors)))) == 1
    if are_apart and not prepared.time_steps and not any(rotor.yaw for rotor in farm.rotors):
        return replace(farm, stands_free=True), guess
    for yawed in False, True:
        farm, guess = _with_lone_powers(farm, prepared, execution, guess, yawed=yawed)
    return farm, guess


def _with_lone_powers(
    farm: Farm, prepared: Prepared, execution: Execution, guess: State, *, yawed: bool
) -> tuple[Farm, State]:
    """Add to the farm the lone powers of the turbines with blades.

    On level ground, one is solved for all that are like it.
    """
    turbines = {number: each.held(yawed=yawed) for number, each in farm.bladed.items() if each.rotor.yaw or not yawed}
    is_level = _is_level(prepared.problem)
    kinds: dict[object, list[int]] = {}
    for number, turbine in turbines.items():
        kind = turbine.machine, turbine.rotor.elevation, turbine.rotor.yaw
        kinds.setdefault(kind if is_level else number, []).append(number)
    alike = {numbers[0]: numbers for numbers in kinds.values()}

    groups = lone_groups(farm.rotors, list(alike))
    for count, group in enumerate(groups, 1):
        execution.progress.stage(f"Each {'yawed ' * yawed}rotor alone, to measure its losses: {count} of {len(groups)}")
        builders = [build for number in group for build in turbines[number].sources(among_eddies=False)]
        sources, solution = _solve_with_sources(builders, prepared, execution, guess)
        disks = [source for source in sources if isinstance(source, RotatingDisk)]
        powers = {
            number: STANDARD_DENSITY * disk.power
            for first, disk in zip(group, disks, strict=True)
            for number in alike[first]
        }
        farm = farm.with_lone_powers(powers, solution.converged, yawed=yawed)
        guess = solution.state
    return farm, guess


def _as_on_level_ground(prepared: Prepared, baseline: WindField, execution: Execution) -> Farm:
    problem = prepared.problem
    keys = prepared.case.grid
    assert keys.first_cell
    controls = solver_controls(prepared, execution)
    calibrator = Calibrator(problem.inflow, problem.closure, keys.first_cell, keys.vertical_growth, controls)
    return set_up_farm(prepared.layout, baseline, keys.rotor_cells, calibrator)


def _is_level(problem: Problem) -> bool:
    """Whether it is the ground that `Calibrator` solves: flat, bare, and as rough as the inflow's."""
    is_flat = np.ptp(problem.grid.ground) == 0
    return bool(is_flat and not problem.sources and np.allclose(problem.roughness, problem.inflow.roughness))


def _solve_with(
    rotors: Sequence[Rotor], prepared: Prepared, execution: Execution, guess: State
) -> tuple[Array, Solution]:
    """Solve the flow with only those disks. Returns the speeds through them too."""
    (disks,), solution = _solve_with_sources([partial(ActuatorDisks, rotors)], prepared, execution, guess)
    return disks.speeds(), solution


def _solve_with_sources(
    builders: Sequence[Callable[[Flow], Built]], prepared: Prepared, execution: Execution, guess: State
) -> tuple[list[Built], Solution]:
    """Returns the sources too, as the solution left them."""
    sources: dict[int, Built] = {}

    def built(number: int, flow: Flow) -> Built:
        sources[number] = builders[number](flow)
        return sources[number]

    problem = prepared.problem.with_sources(*(partial(built, number) for number in range(len(builders))))
    solution = solve(problem, solver_controls(prepared, execution), execution.progress.iteration, guess)
    return list(sources.values()), solution
