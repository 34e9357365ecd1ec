"""The report's view in three dimensions: the terrain, streamlines, and the bubbles of reversed flow.

pyvista traces the lines and finds the surfaces. It draws nothing, so it needs no display; the browser does that.
"""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..mesh.design import round_length
from ..results.sampling import Sampler
from ..results.setting import Setting
from ..results.wind_field import WindField
from .charts import GROUND_COLOURS, Chart, plain
from .wording import short_names

if TYPE_CHECKING:
    from pyvista import PolyData, StructuredGrid

COLUMNS = 90  # along the area's longer side, at most
FEWEST_COLUMNS = 4
LEVELS = 14
SEEDS = 22  # across the wind
BUBBLE_SEEDS = 14
LONGEST_LINE = 8  # spans of the area; the count of steps is what ends a closed one
POINTS_ON_A_LINE = 110
MOST_TRIANGLES = 12_000
FLATTEST = 0.16  # the box's height over its width; a flatter one is stretched
MOST_STRETCH = 3.0
MOST_MARKS = 200
MOST_LABELS = 12


def flow_scene(result: WindField, height: float, marks: pd.DataFrame, air: str | None = None) -> Chart:
    """The streamlines pass the middle of the area at `height`. Positions count from the area's centre.

    `marks` have a `name`, `x` and `y` in metres, a `height`, and a rotor's `diameter` or else 0. Turbines come last.
    """
    setting = result.setting
    lattice, ground = _lattice(result, height)
    x, y = _columns(setting)
    chart = Chart("", {}, {}, shape=0.55)
    light = {"ambient": 0.55, "diffuse": 0.6, "specular": 0.05}
    chart.add(
        "surface",
        x=x - setting.area.x,
        y=y - setting.area.y,
        z=ground.T,
        colorscale=GROUND_COLOURS,
        showscale=False,
        lighting=light,
        contours={name: {"highlight": False} for name in "xyz"},
        hovertemplate="Ground at %{z:.0f} m<extra></extra>",
    )
    _add_bubbles(chart, lattice)
    _add_streamlines(chart, lattice, _seeds(result, lattice, height), setting.area.span)
    _add_marks(chart, result, marks.tail(MOST_MARKS))
    _add_arrow(chart, setting, float(ground.max()) + height)
    _frame(chart, result, air)
    return chart


def _columns(setting: Setting) -> tuple[Array, Array]:
    """Return their x and y, from edge to edge of the area."""
    area = setting.area
    step = max(area.span / COLUMNS, setting.spacing / 1.5)
    west, south, east, north = area.bounds
    x = np.linspace(west, east, max(round(area.width / step), FEWEST_COLUMNS))
    y = np.linspace(south, north, max(round(area.length / step), FEWEST_COLUMNS))
    return x, y


def _lattice(result: WindField, height: float) -> tuple["StructuredGrid", Array]:
    """The wind on few enough points, which follow the ground over the area. Also returns that ground, [x, y]."""
    import pyvista

    setting = result.setting
    area = setting.area
    x, y = np.meshgrid(*_columns(setting), indexing="ij")
    ground = setting.ground_at(x, y)
    low, high = setting.height_range
    depth = min(max(2.5 * height, 1.2 * np.ptp(ground)), high - low)
    first = min(setting.grid.levels[1] / 2, depth / LEVELS**2)
    heights = low + first + (depth - first) * np.linspace(0, 1, LEVELS) ** 2.5
    x, y, z = np.broadcast_arrays(x[..., None], y[..., None], ground[..., None] + heights)
    velocity = Sampler(setting, x, y, heights).velocity(result.fields)

    lattice = pyvista.StructuredGrid(x - area.x, y - area.y, z.copy())
    lattice["velocity"] = np.column_stack([component.ravel("F") for component in velocity])
    lattice["forward"] = setting.grid.frame.turn_from_map(velocity[0], velocity[1])[0].ravel("F")
    return lattice, ground


def _seeds(result: WindField, lattice: "StructuredGrid", height: float) -> Array:
    """Return starts in a row across the wind through the area's centre, and here and there in the reversed flow."""
    setting = result.setting
    frame = setting.grid.frame
    corners = frame.from_map(*setting.area.points(2))
    x, y = frame.to_map(0, 0.95 * corners[1].max() * np.linspace(-1, 1, SEEDS))
    row = np.column_stack([x - setting.area.x, y - setting.area.y, setting.ground_at(x, y) + height])
    reversed_points = np.asarray(lattice.points)[lattice["forward"] < 0]
    count = min(BUBBLE_SEEDS, len(reversed_points))
    return np.vstack([row, np.random.default_rng(0).permutation(reversed_points)[:count]])


def _add_streamlines(chart: Chart, lattice: "StructuredGrid", seeds: Array, span: float) -> None:
    import pyvista

    traced = lattice.streamlines_from_source(
        pyvista.PolyData(seeds), "velocity", max_length=LONGEST_LINE * span, max_steps=400, compute_vorticity=False
    )
    if not traced.n_cells:
        return
    table = np.column_stack([traced.points, np.linalg.norm(traced["velocity"], axis=1)])
    lines = []
    listing = traced.lines  # each line's count of points, and then those points
    while len(listing):
        points, listing = np.split(listing[1:], [listing[0]])
        kept = np.linspace(0, len(points) - 1, min(len(points), POINTS_ON_A_LINE)).round().astype(int)
        lines += [table[np.take(points, kept)], [np.nan, np.nan, np.nan, table[points[-1], 3]]]
    x, y, z, speed = np.vstack(lines).astype(np.float32).T
    bar = {"title": {"text": "m/s"}, "thickness": 12, "len": 0.6}
    line = {"color": speed, "colorscale": "Viridis", "cmin": 0, "cmax": speed.max(), "width": 3, "colorbar": bar}
    chart.add("scatter3d", x=x, y=y, z=z, mode="lines", line=line, hoverinfo="skip")


def _add_bubbles(chart: Chart, lattice: "StructuredGrid") -> None:
    if lattice["forward"].min() >= 0:
        return
    surface: PolyData = lattice.contour([0.0], "forward").triangulate()
    if not surface.n_cells:
        return
    if surface.n_cells > MOST_TRIANGLES:
        surface = surface.decimate(1 - MOST_TRIANGLES / surface.n_cells)
    x, y, z = np.asarray(surface.points, np.float32).T
    i, j, k = surface.regular_faces.T
    style = {"color": "#d62728", "opacity": 0.55, "name": "Reversed flow", "showlegend": True, "hoverinfo": "name"}
    chart.add("mesh3d", x=x, y=y, z=z, i=i, j=j, k=k, **style)


def _add_marks(chart: Chart, result: WindField, marks: pd.DataFrame) -> None:
    """A pole for each, and a ring for a rotor."""
    if marks.empty:
        return
    setting = result.setting
    x, y, height, diameter = marks[["x", "y", "height", "diameter"]].to_numpy(float).T
    feet = np.column_stack([x - setting.area.x, y - setting.area.y, setting.ground_at(x, y)])
    tops = feet + np.outer(height, [0, 0, 1])
    angle = np.linspace(0, 2 * np.pi, 25)
    ring = np.column_stack([*setting.grid.frame.turn_to_map(0, np.sin(angle)), np.cos(angle)])
    gap = np.full(3, np.nan)
    lines = [
        np.vstack([foot, top, gap, top + size / 2 * ring, gap])
        for foot, top, size in zip(feet, tops, diameter, strict=True)
    ]
    points = dict(zip("xyz", np.vstack(lines).astype(np.float32).T, strict=True))
    chart.add("scatter3d", **points, mode="lines", line={"color": "black", "width": 3}, hoverinfo="skip")
    chart.add(
        "scatter3d",
        **dict(zip("xyz", tops.T, strict=True)),
        text=list(map(plain, short_names(marks["name"]))),
        hovertext=list(map(plain, marks["name"])),
        mode="markers+text" if len(marks) <= MOST_LABELS else "markers",
        marker={"size": 2, "color": "black"},
        hoverinfo="text",
    )


def _add_arrow(chart: Chart, setting: Setting, elevation: float) -> None:
    """It shows the undisturbed wind, above the area's upwind side."""
    frame = setting.grid.frame
    reach = min(setting.area.width, setting.area.length) / 2
    along = reach * np.array([-0.95, -0.55, -0.67, -0.55, -0.67])
    across = reach * np.array([0, 0, 0.06, 0, -0.06])
    x, y = frame.turn_to_map(along, across)
    label = {"text": ["Wind", "", "", "", ""], "mode": "lines+text", "hoverinfo": "skip"}
    chart.add("scatter3d", x=x, y=y, z=np.full(len(x), elevation), line={"color": "black", "width": 6}, **label)


def _map_axis(name: str, centre: float, size: float) -> dict[str, Any]:
    """The points count from the centre, since WebGL has too few digits for a map's coordinates. The ticks do not."""
    step = round_length(size / 3)
    ticks = step * np.arange(np.ceil((centre - size / 2) / step), (centre + size / 2) / step)
    labels = {"tickvals": (ticks - centre).tolist(), "ticktext": [f"{tick:z.9g}" for tick in ticks]}
    return {"title": {"text": name}, "showspikes": False, **labels}


def _frame(chart: Chart, result: WindField, air: str | None) -> None:
    """Seen from above, and from the right of the wind and a little behind."""
    setting = result.setting
    area = setting.area
    elevations = [np.nanmax(trace["z"]) for trace in chart.traces]
    bottom = float(np.min(chart.traces[0]["z"]))
    top = max(*elevations, bottom + 0.02 * area.span)
    stretch = round(float(np.clip(FLATTEST * area.span / (top - bottom), 1, MOST_STRETCH)), 1)
    east, north = setting.grid.frame.turn_to_map(0.35, -1.0)
    wind = result.meta.case.wind.undisturbed
    chart.title = f"Wind from {wind.direction:g}°"
    chart.title += f", {wind.speed:.3g} m/s at {wind.height:g} m upwind" if wind.speed else ""
    chart.title += f", in {air} air" if air else ""
    chart.title += f", with heights stretched {stretch:g} times" if stretch > 1 else ""
    chart.title += "" if result.converged else " (NOT CONVERGED)"
    chart.layout = {
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "legend": {"orientation": "h", "x": 0, "y": 0},
        "scene": {
            "xaxis": _map_axis("x (m)", area.x, area.width),
            "yaxis": _map_axis("y (m)", area.y, area.length),
            "zaxis": {"title": {"text": ""}, "nticks": 3, "range": [bottom, top], "showspikes": False},
            "aspectratio": dict(
                zip("xyz", np.array([area.width, area.length, stretch * (top - bottom)]) / area.span, strict=True)
            ),
            "camera": {"eye": {"x": float(east), "y": float(north), "z": 0.8}, "center": {"x": 0, "y": 0, "z": -0.12}},
            "dragmode": "turntable",
        },
    }
