"""Buoyancy: lee waves over a low ridge against Queney's (1948) solution, and the flow round a hill in stable air."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from ..api.run import Result
from ..arrays import Array
from ..cases.schema import Case
from ..mesh.grid import Grid, midpoints
from ..parallel.stop_signal import StopSignal
from ..runs.prepare import prepare
from ..solver.boundaries.sides import Kind
from ..solver.solution import Controls
from ..solver.steady.solve import solve
from .harness import Harness, case, in_parallel, rms
from .scores import Row, Score, Tables

SPEED = 10.0  # m/s, at every height
FREQUENCY = 0.01  # 1/s
SCORER = FREQUENCY / SPEED  # N/U
WAVELENGTH = 2 * np.pi / SCORER  # upward
RIDGE_HEIGHT = 10.0  # m
HALF_WIDTHS = 1000, 2000, 10_000  # m
REACH = 8  # half-widths to each side, in which w is scored
FROUDE_NUMBERS = 4, 2, 1, 0.5
HILL_HEIGHT = 40  # m, that of the built-in hill
RELEASE_HEIGHT = 0.25  # of the hill's


class Waves(NamedTuple):
    """Waves over a ridge. The arrays are [along, level], up to one wavelength."""

    x: Array
    z: Array
    w: Array
    exact_w: Array
    drag: float  # over the exact one
    converged: bool

    @property
    def w_error(self) -> float:
        """Each cell counts by its area."""
        weights = np.sqrt(np.gradient(self.x, axis=0) * np.gradient(self.z, axis=1))
        return rms(weights * (self.w - self.exact_w)) / rms(weights * self.exact_w)


def validate(harness: Harness) -> Tables:
    jobs = [(ridge_case(half_width, harness.scratch), half_width) for half_width in HALF_WIDTHS]
    ridges = dict(zip(HALF_WIDTHS, in_parallel(_solve_waves, jobs), strict=True))
    harness.save(_draw_waves(ridges), "waves")
    against_queney = {}
    for half_width, waves in ridges.items():
        ridge = f"N a / U = {SCORER * half_width:g}"
        against_queney[ridge] = {
            "Error in drag": Score.within(waves.drag - 1, 0.05),
            "rms error of w, over its rms": Score.at_most(waves.w_error, 0.1),
        }
        if not waves.converged:
            harness.unconverged.append(ridge)

    hills = harness.solve({froude: hill_case(froude) for froude in FROUDE_NUMBERS})
    harness.unconverged[:] = [run for run in harness.unconverged if run not in _swinging(hills)]
    paths = {froude: _paths(result) for froude, result in hills.items()}
    harness.save(_draw_paths(paths), "froude")
    rises = [float(its[2, :, 0].max()) / HILL_HEIGHT - RELEASE_HEIGHT for its in paths.values()]
    rows: dict[str, Row] = {
        f"{froude:g}": {"Rise of the air (H)": f"{rise:.2f}", "Steady": "no" if result.summary["swing"] else "yes"}
        for (froude, result), rise in zip(hills.items(), rises, strict=True)
    }
    rows["It falls with the Froude number"] = {"Rise of the air (H)": Score.expected(np.all(np.diff(rises) < 0))}
    return {"Against Queney": against_queney, "Froude number": rows}


def ridge_case(half_width: float, scratch: Path, cells: float = 8) -> Case:
    """A witch of Agnesi, with so many `cells` in its half-width, in an even and all but laminar wind."""
    x = half_width * np.linspace(-60, 60, 2401)
    heights = " ".join(f"{height:.6f}" for height in RIDGE_HEIGHT / (1 + (x / half_width) ** 2))
    step = x[1] - x[0]
    dem = scratch / f"agnesi_{half_width}.asc"
    dem.write_text(
        f"ncols {len(x)}\nnrows 9\nxllcenter {x[0]}\nyllcenter {-4 * step}\ncellsize {step}\n" + f"{heights}\n" * 9
    )
    return case(
        {
            "terrain": {"dem": dem, "crs": "local"},
            "area": {"centre": [0, 0], "size": [2 * REACH * half_width, step]},
            "grid": {
                "section": True,
                "spacing": half_width / cells,
                "first_cell": 10,
                "top": 2 * WAVELENGTH,
                "surroundings": 30 * half_width,
            },
            "wind": {"direction": 270, "speed": SPEED, "height": 100, "exponent": 0, "turbulence_intensity": 0.001},
            "atmosphere": {"coriolis": False, "buoyancy_frequency": FREQUENCY},
        }
    )


def solve_waves(ridge: Case, half_width: float) -> Waves:
    """Solve it over slippery ground, as the theory has it."""
    problem = prepare(ridge).problem
    problem = replace(problem, boundaries=replace(problem.boundaries, ground=Kind.SLIP))
    solution = solve(problem, Controls(depth=WAVELENGTH))
    grid = problem.grid
    drag = solution.state["p"][:, 0, 0] @ np.diff(grid.ground[:, 0])
    scored = np.ix_(abs(midpoints(grid.along)) < REACH * half_width, midpoints(grid.levels) < WAVELENGTH)
    x, z = (each[scored] for each in _centres(grid))
    exact_w, exact_drag = _queney(x, z, half_width)
    return Waves(x, z, solution.state["w"][:, 0][scored], exact_w, drag / exact_drag, solution.converged)


def hill_case(froude: float, **overrides: object) -> Case:
    """The built-in hill, in an even wind with U / (N H) at that number."""
    speed = 2
    air = {"coriolis": False, "buoyancy_frequency": speed / (froude * HILL_HEIGHT)}
    wind = {"direction": 270, "speed": speed, "exponent": 0, "turbulence_intensity": 0.01}
    return case("hill", atmosphere=air, wind=wind, terrain__roughness=0.001, **overrides)


def _solve_waves(job: tuple[Case, float], _: StopSignal) -> Waves:
    return solve_waves(*job)


def _swinging(results: dict[float, Result]) -> list[str]:
    return [str(key) for key, result in results.items() if result.summary["swing"]]


def _centres(grid: Grid) -> list[Array]:
    z = grid.elevations(grid.column_ground()[:, 0], midpoints(grid.levels))
    return list(np.broadcast_arrays(midpoints(grid.along)[:, None], z))


def _queney(x: Array, z: Array, half_width: float) -> tuple[Array, float]:
    """w, and the drag on a unit of span over the density. Each wave of the ridge's spectrum rises or dies upward."""
    edges = np.linspace(0, 12 / half_width, 2001)
    k = midpoints(edges)
    amplitudes = RIDGE_HEIGHT * half_width * np.exp(-k * half_width)
    m = np.sqrt(SCORER**2 - k**2 + 0j)
    waves = 1j * SPEED * k * amplitudes * np.diff(edges)
    w = [np.exp(1j * (k * along[:, None] + m * up[:, None])) @ waves for along, up in zip(x, z, strict=True)]
    return np.real(w), float(np.pi * SPEED**2 * (k * m.real * amplitudes**2) @ np.diff(edges))


def _paths(result: Result) -> Array:
    """Return the paths of air that is released upwind, from the middle outward: [x, y or z; step; path]."""
    setting = result.setting
    y = np.array([4.0, 15, 30, 50, 80])
    point = np.array([np.full_like(y, -200), y, np.full_like(y, RELEASE_HEIGHT * HILL_HEIGHT)])
    points = [point]
    for _ in range(200):
        height = np.maximum(point[2] - setting.ground_at(point[0], point[1]), 0.5)
        velocity = result.sample(point[0], point[1], height)[["u", "v", "w"]].to_numpy().T
        point = point + 2 * velocity / np.linalg.norm(velocity, axis=0)
        points.append(point)
    return np.stack(points, axis=1)


def _draw_waves(ridges: dict[int, Waves]) -> Figure:
    figure = Figure((12, 3.8), layout="constrained")
    for axes, (half_width, waves) in zip(figure.subplots(1, len(ridges), sharey=True), ridges.items(), strict=True):
        levels = abs(waves.exact_w).max() * np.array([-1.1, -0.6, -0.3, -0.1, 0.1, 0.3, 0.6, 1.1])
        axes.contourf(waves.x / half_width, waves.z / 1000, waves.w, levels, cmap="RdBu_r")
        axes.contour(waves.x / half_width, waves.z / 1000, waves.exact_w, levels, colors="k", linewidths=0.7)
        axes.set(title=f"N a / U = {SCORER * half_width:g}", xlabel="x / a")
    figure.supylabel("Height (km)", size="medium")
    figure.suptitle("The solved w in colour, and Queney's as lines", size="medium")
    return figure


def _draw_paths(paths: dict[float, Array]) -> Figure:
    figure = Figure((12, 4.4), layout="constrained")
    panels = figure.subplots(2, len(paths), sharex=True, sharey="row", height_ratios=[2, 1])
    angle = np.linspace(0, 2 * np.pi, 100)
    across_hill = np.linspace(-100, 100, 100)
    for (plan, side), (froude, (x, y, z)) in zip(panels.T, paths.items(), strict=True):
        plan.fill(100 * np.cos(angle), 100 * np.sin(angle), c="0.85")
        plan.plot(x, y, "C0", x, -y, "C0", lw=1)
        plan.set(title=f"U / (N H) = {froude:g}")
        side.fill_between(across_hill, HILL_HEIGHT * np.cos(np.pi * across_hill / 200) ** 2, color="0.85")
        side.plot(x, z, "C0", lw=1)
        side.set(xlabel="x (m)", ylim=(0, 1.5 * HILL_HEIGHT))
    panels[0, 0].set_ylabel("y (m)")
    panels[1, 0].set_ylabel("z (m)")
    return figure
