"""The layer that grows behind a step in roughness. It is set beside published formulas, not measurements."""

from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ..api.run import Result
from ..arrays import Array
from .harness import CLOSURES, Harness, case
from .scores import Tables

SECTION = {
    "terrain": {"shape": "flat"},
    "area": {"centre": [1000, 0], "size": [2400, 100]},
    "grid": {"spacing": 10, "section": True, "vertical_growth": 1.08},
    "wind": {"direction": 270, "speed": 10, "height": 100},
}
STEPS = (0.0002, 0.03), (0.03, 0.5), (0.5, 0.03)  # z0 upwind and downwind
FETCHES = np.array([200, 500, 1000, 2000])  # m behind the step
HEIGHTS = np.geomspace(2, 500, 200)

Step = tuple[float, float]


def validate(harness: Harness) -> Tables:
    cases = {}
    for closure, step in product(CLOSURES, STEPS):
        roughness = step_map(harness.scratch, *step)
        cases[closure, step] = case(
            SECTION, turbulence=closure, grid__first_cell=0.5, terrain__roughness=roughness, wind__roughness=step[0]
        )
    speed_ups = {run: _speed_up(result) for run, result in harness.solve(cases).items()}
    harness.save(_draw_profiles(speed_ups), "roughness")

    rows = {}
    for step, closure in product(STEPS, CLOSURES):
        upwind, downwind = step
        speed_up = speed_ups[closure, step]
        depths = np.array([_layer_depth(profile) for profile in speed_up])
        over_elliott = _range(depths / elliott_depth(FETCHES, upwind, downwind))
        over_wood = _range(depths / wood_depth(FETCHES, upwind, downwind))
        expected = elliott_speed_up(FETCHES[:, None], HEIGHTS, upwind, downwind)
        gap = abs(speed_up - expected)[:, HEIGHTS >= 10].max()
        rows[f"{closure}, {upwind:g} to {downwind:g} m"] = {
            "Depth over Elliott's": over_elliott,
            "Over Wood's": over_wood,
            "Largest gap from Elliott's speed-up": f"{gap:.3f}",
        }
    return {"Closure, and step in z0": rows}


def elliott_depth(fetch: Array, upwind: float, downwind: float) -> Array:
    """The height at which the new ground's log law meets the old one's (Elliott 1958)."""
    return downwind * (0.75 - 0.03 * np.log(downwind / upwind)) * (fetch / downwind) ** 0.8


def wood_depth(fetch: Array, upwind: float, downwind: float) -> Array:
    """The layer's depth after Wood (1982)."""
    return 0.28 * max(upwind, downwind) ** 0.2 * fetch**0.8


def elliott_speed_up(fetch: Array, height: Array, upwind: float, downwind: float) -> Array:
    def log_ratio(z: Array) -> Array:
        return np.log1p(z / downwind) / np.log1p(z / upwind)

    depth = elliott_depth(fetch, upwind, downwind)
    return log_ratio(np.minimum(height, depth)) / log_ratio(depth)


def step_map(folder: Path, upwind: float, downwind: float) -> Path:
    """Write a map of 2 m pixels whose value changes at x = 0."""
    row = " ".join([str(upwind)] * 150 + [str(downwind)] * 1150)
    header = "ncols 1300\nnrows 2\nxllcorner -300\nyllcorner -100\ndx 2\ndy 100"
    path = folder / f"step_{upwind}_{downwind}.asc"
    path.write_text(f"{header}\n{row}\n{row}\n")
    return path


def _speed_up(result: Result) -> Array:
    """The speed-up by [fetch, height]."""
    wind = result.sample(FETCHES[:, None], 0, HEIGHTS)
    return wind["speed_up"].to_numpy().reshape(len(FETCHES), len(HEIGHTS))


def _layer_depth(speed_up: Array) -> float:
    """The height at which the speed is first within 1 % of that upwind."""
    change = np.sign(speed_up[0] - 1) * (speed_up - 1)
    return float(HEIGHTS[np.argmax(change < 0.01)])


def _range(values: Array) -> str:
    return f"{values.min():.2f} to {values.max():.2f}"


def _draw_profiles(speed_ups: dict[tuple[str, Step], Array]) -> Figure:
    figure = Figure((12, 4), layout="constrained")
    panels = figure.subplots(1, len(STEPS), sharey=True)
    first_and_last = [0, -1]
    for axes, step in zip(panels, STEPS, strict=True):
        upwind, downwind = step
        expected = elliott_speed_up(FETCHES[first_and_last, None], HEIGHTS, upwind, downwind)
        axes.plot(expected.T, HEIGHTS, "k--", linewidth=1, label=["Elliott, at 200 and 2000 m", "_"])
        for number, closure in enumerate(CLOSURES):
            axes.plot(speed_ups[closure, step][first_and_last].T, HEIGHTS, f"C{number}", label=[closure, "_"])
        axes.set(title=f"z0 from {upwind:g} to {downwind:g} m", xlabel="Speed over that upwind", yscale="log")
    panels[0].set_ylabel("Height (m)")
    panels[0].legend()
    return figure
