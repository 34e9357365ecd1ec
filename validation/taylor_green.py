"""The Taylor-Green vortex in a box with slipping sides, which are its planes of symmetry.

Lengths are in metres, and the speed is chosen to give air the Reynolds number.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure

from ..arrays import Array
from ..mesh.grid import Frame, Grid, midpoints
from ..parallel.stop_signal import StopSignal
from ..solver.boundaries.inlet import PowerLaw
from ..solver.boundaries.sides import Boundaries, Kind
from ..solver.closures import closure_named
from ..solver.constants import AIR_VISCOSITY
from ..solver.flow import Flow
from ..solver.problem import Problem
from ..solver.sources.source import MomentumSystem, Source
from ..solver.transient.fractional_step import FractionalStep
from .harness import Harness, in_parallel
from .scores import Row, Score, Tables, listing

CLOSED = Boundaries(Kind.MIRROR, Kind.MIRROR, Kind.MIRROR, Kind.MIRROR, ground=Kind.SLIP, top=Kind.SLIP)
NO_SURFACE_LAYER = 1e6  # a roughness length, with which vertical differences are plain ones
WARPED_CELLS = 16, 32, 64
WARPED_REYNOLDS = 300
HILL = 0.9  # in a box that is pi wide; its steepest slope is 42 degrees
CUBE_CELLS = 128
CUBE_REYNOLDS = 1600
PEAK = 0.01286  # of the dissipation, in a spectral solution (International Workshop on High-Order CFD Methods)
PEAK_TIME = 8.97
INTERVAL = 0.1


def validate(harness: Harness) -> Tables:
    errors = [warped_error(cells) for cells in WARPED_CELLS]
    rows: dict[str, Row] = {str(WARPED_CELLS[0]): {"rms error": f"{errors[0]:.1e}"}}
    for cells, (coarse, fine) in zip(WARPED_CELLS[1:], pairwise(errors), strict=True):
        order = np.log2(coarse / fine)
        rows[str(cells)] = {
            "rms error": f"{fine:.1e}",
            "Order": Score(f"{order:.2f}", "at least 1.8", bool(order >= 1.8)),
        }
    ((times, dissipation),) = in_parallel(cube_dissipation, [CUBE_CELLS])
    harness.save(_figure(times, dissipation), "taylor_green")
    peak = dissipation.argmax()
    in_the_cube: dict[str, Score | str] = {
        "Error in the peak of dissipation": Score.within(dissipation[peak] / PEAK - 1, 0.10),
        f"Its time, for {PEAK_TIME}": f"{times[peak]:.2f}",
    }
    return {"2-D: cells a side": rows, f"3-D, {CUBE_CELLS} cells a side": listing(in_the_cube)}


def warped_error(cells: int) -> float:
    """The rms error of u = sin x cos y exp(-2 nu t) after two units of time, over the first speed.

    The axes are stretched, and the levels follow a hill whose contours are streamlines, so the flow stays exact.
    """
    even = np.linspace(0, np.pi, cells + 1)
    along = even + 0.15 * np.sin(2 * even)
    across = even - 0.1 * np.sin(2 * even)
    levels = np.linspace(0, 1, cells // 2 + 1)
    ground = HILL * np.outer(np.sin(along), np.sin(across)) ** 2
    grid = Grid(Frame(0, 0, 270), along, across, levels * (1 + levels), ground, top=2.0)
    speed = WARPED_REYNOLDS * AIR_VISCOSITY
    x = midpoints(along)[:, None, None]
    y = midpoints(across)[:, None]
    u = speed * np.sin(x) * np.cos(y)
    v = -speed * np.cos(x) * np.sin(y)
    p = speed**2 / 4 * (np.cos(2 * x) + np.cos(2 * y))

    march = in_a_closed_box(grid, speed, u, v, p, partial(_StressOnTheHill, speed))
    march.advance(2 / speed)
    decay = np.exp(-2 * AIR_VISCOSITY * march.time)
    state = march.flow.state()
    squares = (state["u"] - decay * u) ** 2 + (state["v"] - decay * v) ** 2 + state["w"] ** 2
    return float(np.sqrt(np.average(squares, weights=march.flow.cell_volumes()))) / speed


def cube_dissipation(cells: int, _: StopSignal | None = None) -> tuple[Array, Array]:
    """Times, and the rate at which the mean kinetic energy falls, in a whole period of the vortex each way."""
    nodes = np.linspace(0, 2 * np.pi, cells + 1)
    grid = Grid(Frame(0, 0, 270), nodes, nodes, nodes, np.zeros((cells + 1, cells + 1)), top=nodes[-1])
    speed = CUBE_REYNOLDS * AIR_VISCOSITY
    x, y, z = np.ix_(*[midpoints(nodes)] * 3)
    u = speed * np.sin(x) * np.cos(y) * np.cos(z)
    v = -speed * np.cos(x) * np.sin(y) * np.cos(z)
    p = speed**2 / 16 * (np.cos(2 * x) + np.cos(2 * y)) * (np.cos(2 * z) + 2)

    march = in_a_closed_box(grid, speed, u, v, p)
    times = np.arange(0, 12, INTERVAL)
    energies = []
    for _time in times:
        state = march.flow.state()
        energies.append(sum(np.mean(state[name] ** 2, dtype=float) for name in "uvw") / (2 * speed**2))
        march.advance(INTERVAL / speed)
    return midpoints(times), -np.diff(energies) / INTERVAL


class _StressOnTheHill(Source):
    """The exact flow's viscous traction on the ground, which a slipping wall leaves out."""

    def __init__(self, speed: float, flow: Flow) -> None:
        super().__init__(flow)
        grid = flow.grid
        stretching = speed * np.outer(np.cos(midpoints(grid.along)), np.cos(midpoints(grid.across)))
        force = 2 * AIR_VISCOSITY * stretching * np.outer(np.diff(grid.along), np.diff(grid.across))
        slope_along, slope_across = grid.slopes()
        self.forces = force * slope_along, -force * slope_across

    def begin_step(self, time: float) -> None:
        self.decay = np.exp(-2 * AIR_VISCOSITY * time)

    def add_force(self, system: MomentumSystem) -> None:
        for residual, force in zip(system.residual, self.forces, strict=False):
            self.flow.block.interior(residual)[..., 0] += self.decay * force


def in_a_closed_box(
    grid: Grid, speed: float, u: Array, v: Array, p: Array, *sources: Callable[[Flow], Source]
) -> FractionalStep:
    scale = PowerLaw(speed, NO_SURFACE_LAYER, NO_SURFACE_LAYER, exponent=0)
    problem = Problem(grid, np.ones(grid.shape[:2]), scale, closure_named("standard"), CLOSED, sources)
    march = FractionalStep(problem, np.float32)
    march.flow.u[0].fill(0)  # nothing comes in
    march.start_from(march.flow.state() | {"u": u, "v": v, "p": p})
    return march


def _figure(times: Array, dissipation: Array) -> Figure:
    figure = Figure((6, 3.5), layout="constrained")
    axes = figure.subplots()
    axes.plot(times, dissipation, label=f"{CUBE_CELLS} cells a side")
    axes.errorbar(PEAK_TIME, PEAK, 0.1 * PEAK, fmt="ko", capsize=3, label="The spectral peak, and 10 % of it")
    axes.set(xlabel="Time", ylabel="Loss of kinetic energy", ylim=0)
    axes.legend()
    return figure
