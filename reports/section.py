"""The report's views of the vertical plane along the wind, through the area's summit."""

import numpy as np

from ..arrays import Array
from ..mesh.grid import midpoints
from ..results.sampling import Sampler
from ..results.setting import Setting
from ..results.wind_field import WindField
from .charts import Chart, axis, broken, thinned

COLUMNS = 260  # of pixels
ROWS = 110
INFLOW_LINES = 22
WAKE_LINES = 5
STEP = 2.0  # pixels, along a streamline
STEPS = 190
GROUND = "#737373"
GRID = "#4d4d4d"


def summit(setting: Setting) -> tuple[int, int]:
    """The indices of the highest column in the area. Of several as high, it is the nearest to the centre."""
    grid = setting.grid
    ground = np.where(grid.columns_in(setting.area), grid.column_ground(), -np.inf)
    is_highest = ground >= ground.max() - 1e-6
    distance = np.hypot(midpoints(grid.along)[:, None], midpoints(grid.across))
    i, j = np.unravel_index(np.where(is_highest, distance, np.inf).argmin(), ground.shape)
    return int(i), int(j)


def section_across(setting: Setting) -> float:
    """How far the section lies to the left of the area's centre."""
    _, j = summit(setting)
    return midpoints(setting.grid.across)[j]


def wind_section(result: WindField) -> Chart:
    """The speed along the wind, with streamlines."""
    setting = result.setting
    frame = setting.grid.frame
    along, ground, top = _extent(setting)
    z = np.linspace(ground.min(), top, ROWS)
    height = z[:, None] - ground
    x, y = frame.to_map(along, section_across(setting))
    u, v, w = Sampler(setting, x, y, height, on_the_grid=True).velocity(result.fields)
    forward, _ = frame.turn_from_map(u, v)

    chart = _framed("Speed along the wind (m/s)", setting, shape=0.4)
    chart.image(along, z, forward, colorscale="Viridis", zsmooth="best")
    length = along[1] - along[0]
    rise = z[1] - z[0]
    lines = streamlines(forward / length + 1j * w / rise)
    chart.line(broken(along[0] + length * lines.real), broken(z[0] + rise * lines.imag), color="white", width=0.7)
    if forward.min() < 0:
        just_reversed = 1e-6 * forward.min()
        level = {"start": just_reversed, "end": just_reversed, "size": 1, "coloring": "none"}
        chart.add(
            "contour", x=along, y=z, z=forward, contours=level, line={"color": "red", "width": 1.2}, hoverinfo="skip"
        )
    _fill_ground(chart, setting)
    return chart


def grid_section(setting: Setting) -> Chart:
    """The grid's lines."""
    grid = setting.grid
    ground = _ground(setting)
    chart = _framed("The grid in the section", setting, shape=0.7)
    levels = grid.elevations(ground, grid.levels).T
    along = np.broadcast_to(grid.along, levels.shape)
    few = thinned(len(ground))
    chart.line(broken(along[:, few]), broken(levels[:, few]), color=GRID, width=0.4)
    chart.line(broken(along[[0, -1]].T), broken(levels[[0, -1]].T), color=GRID, width=0.4)
    _fill_ground(chart, setting)
    return chart


def whole_ground(setting: Setting) -> Chart:
    """Draw the ground of a two-dimensional case, from its inlet to its outlet."""
    chart = Chart("The whole domain's ground", axis("Distance downwind (m)"), axis("Elevation (m)"), shape=0.7)
    chart.line(setting.grid.along, _ground(setting), color="black")
    return chart


def streamlines(velocity: Array) -> Array:
    """Return [line, point] for a velocity [row, column] in pixels. Both are complex, with the rows as imaginary.

    They start upwind, in any reversed flow, and low down at the far end, which air from the sides may reach first.
    The velocity is zero in the ground.
    """
    rows, columns = velocity.shape

    def above_the_ground(column: int, count: int, share: float) -> Array:
        floor = np.argmax(velocity[:, column] != 0)
        return column + 1j * (floor + share * (rows - 1 - floor) * (np.arange(count) + 0.5) / count)

    reversed_columns, reversed_rows = np.nonzero(velocity.real.T < 0)
    chosen = np.linspace(0, len(reversed_rows), WAKE_LINES + 2, dtype=int)[1:-1][: len(reversed_rows)]
    in_the_wake = reversed_columns[chosen] + 1j * reversed_rows[chosen]
    starts = np.append(above_the_ground(0, INFLOW_LINES, 1), in_the_wake)
    ends = np.append(above_the_ground(columns - 1, WAKE_LINES, 0.25), in_the_wake)
    step = np.repeat([STEP, -STEP], [len(starts), len(ends)])

    points = [np.append(starts, ends)]
    for _ in range(STEPS):
        middle = points[-1] + step / 2 * _heading(velocity, points[-1])
        points.append(points[-1] + step * _heading(velocity, middle))
    return np.transpose(points)


def _heading(velocity: Array, points: Array) -> Array:
    """The unit vector of the flow, which is zero outside the picture."""
    rows, columns = velocity.shape
    is_inside = (points.real >= 0) & (points.real <= columns - 1) & (points.imag >= 0) & (points.imag <= rows - 1)
    column = np.clip(points.real.astype(int), 0, columns - 2)
    row = np.clip(points.imag.astype(int), 0, rows - 2)
    right = points.real - column
    below = velocity[row, column] * (1 - right) + velocity[row, column + 1] * right
    above = velocity[row + 1, column] * (1 - right) + velocity[row + 1, column + 1] * right
    here = below + (points.imag - row) * (above - below)
    return is_inside * np.nan_to_num(np.sign(here))


def _ground(setting: Setting) -> Array:
    """The ground's elevation at each node along the section."""
    _, j = summit(setting)
    return midpoints(setting.grid.ground, 1)[:, j]


def _extent(setting: Setting) -> tuple[Array, Array, float]:
    """Distances that span the area, the ground under them, and a top that shows the wake."""
    grid = setting.grid
    inside = np.flatnonzero(grid.columns_in(setting.area).any(axis=1))
    along = np.linspace(grid.along[inside[0]], grid.along[inside[-1] + 1], COLUMNS)
    ground = np.interp(along, grid.along, _ground(setting))
    headroom = max(np.ptp(ground), 0.08 * np.ptp(along))
    return along, ground, min(ground.max() + headroom, grid.top)


def _framed(title: str, setting: Setting, shape: float) -> Chart:
    along, ground, top = _extent(setting)
    bottom = ground.min() - 0.04 * (top - ground.min())
    x = axis("Distance downwind of the area's centre (m)", along[0], along[-1], showgrid=False)
    return Chart(title, x, axis("Elevation (m)", bottom, top, showgrid=False), shape)


def _fill_ground(chart: Chart, setting: Setting) -> None:
    along = setting.grid.along
    ground = _ground(setting)
    bottom = min(chart.y["range"][0], ground.min())
    outline = {"x": np.append(along, along[[-1, 0]]), "y": np.append(ground, [bottom, bottom])}
    chart.add("scatter", **outline, mode="none", fill="toself", fillcolor=GROUND, hoverinfo="skip")
