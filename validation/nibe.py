"""The wake of the Nibe B turbine, against its measurements and EllipSys3D."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..api.run import Result
from ..arrays import Array
from ..cases.schema import Case
from ..results.sampling import SIGMA_U
from ..solver.closures import closure_named, closure_names
from .harness import CLOSURES, DEFAULT_CLOSURE, Harness, rms
from .scores import Score, Tables
from .wakes import on_level_ground

DIAMETER = 40  # m
HUB_HEIGHT = 45  # m
SPEED = 8.5  # m/s
# diameters downwind: the file of speeds on that arc
MEASURED = {2.5: "nibe/Nibe_data_2p5D.dat", 4.0: "nibe/Nibe_data_4D.dat", 7.5: "nibe/Nibe_data_7p5D.dat"}
ELLIPSYS = {2.5: "nibe/Nibe_RANS_2p5D.dat", 4.0: "nibe/Nibe_RANS_4D.dat", 7.5: "nibe/Nibe_RANS_7p5D.dat"}


def validate(harness: Harness) -> Tables:
    cases = {closure: _nibe_case(closure) for closure in (*CLOSURES, "fp")}
    cases[f"{DEFAULT_CLOSURE}, 16 cells"] = _nibe_case(DEFAULT_CLOSURE, grid__rotor_cells=16)
    results = harness.solve(cases)
    harness.save(_draw_arcs(harness, results), "nibe")

    least: dict[str, dict[str, Score | str]] = {name: {} for name in ("Measured", *results)}
    gaps: dict[str, dict[str, Score]] = {name: {} for name in results}
    for distance in MEASURED:
        column = f"{distance:g} D"
        _, measured = _read_arc(harness, MEASURED[distance])
        angles, ellipsys = _read_arc(harness, ELLIPSYS[distance])
        least["Measured"][column] = f"{measured.min():.3f}"
        for name, result in results.items():
            speed = _speed_on_arc(result, distance, angles)
            score = Score.near(speed.min(), measured.min(), 0.08, ".3f")
            least[name][column] = score if name == DEFAULT_CLOSURE else score.found
            gaps[name][column] = Score.at_most(rms(speed - ellipsys), 0.03, ".3f", is_scored=name == DEFAULT_CLOSURE)
    return {"Least speed over the free stream": least, "rms difference from EllipSys3D": gaps}


def _nibe_case(closure: str, **overrides: Any) -> Case:
    """Every closure has the inflow's published sqrt(2k/3) / U of 0.08."""
    return on_level_ground(
        [{}],
        diameter=DIAMETER,
        hub_height=HUB_HEIGHT,
        speed=SPEED,
        intensity=0.08 * np.sqrt(1.5) * SIGMA_U * closure_named(closure).c_mu ** 0.25,
        thrust_coefficient=0.89,
        turbulence=closure,
        **overrides,
    )


def _read_arc(harness: Harness, name: str) -> tuple[Array, Array]:
    """Angles in degrees, and speeds over the free stream."""
    table = np.loadtxt(harness.file(name))
    return table[:, 0], table[:, 1]


def _speed_on_arc(result: Result, distance: float, angles: Array) -> Array:
    x = DIAMETER * distance * np.cos(np.radians(angles))
    y = DIAMETER * distance * np.sin(np.radians(angles))
    return result.sample(x, y, HUB_HEIGHT)["speed"].to_numpy() / SPEED


def _draw_arcs(harness: Harness, results: dict[str, Result]) -> Figure:
    figure = Figure((12, 3.8), layout="constrained")
    panels = figure.subplots(1, len(MEASURED), sharey=True)
    for axes, distance in zip(panels, MEASURED, strict=True):
        axes.plot(*_read_arc(harness, MEASURED[distance]), "ko", ms=3, label="Measured")
        angles, ellipsys = _read_arc(harness, ELLIPSYS[distance])
        axes.plot(angles, ellipsys, "k--", label="EllipSys3D, fP")
        for name, result in results.items():
            style = "-" if name in closure_names() else ":"
            axes.plot(angles, _speed_on_arc(result, distance, angles), style, label=name)
        axes.set(title=f"{distance:g} D", xlabel="Relative wind direction (°)", xlim=(-30, 30))
    panels[0].set_ylabel("Speed at hub height over the free stream")
    panels[-1].legend(fontsize=9)
    return figure
