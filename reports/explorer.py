"""The report's map to explore. explorer.js draws it from the layers that are described here."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array, shorter_turn
from ..mesh.design import round_length
from ..results.maps import map_pixels
from ..results.sampling import QUANTITIES, Sampler, wind_at
from ..results.wind_field import WindField
from ..terrain.crs import Coordinates, unit_of
from .charts import plain
from .curves import profile_depth
from .section import section_across
from .wording import short_names, typeset

MOST_PIXELS = 256  # along a side
MOST_VALUES = 2_500_000  # in all the layers
MOST_HEIGHTS = 6  # of the case's own
PROFILE_HEIGHTS = 8
CHUNK = 50_000  # points that are sampled at once
MOST_CODES = 30_000
SUN = np.array([-0.5, 0.5, 0.5**0.5])  # in the north-west, and halfway up
TYPICAL_SLOPE = 0.4  # gentler ground is steepened to this for its shading, by up to ten times

# Each quantity's decimals and colours. The first is shown first. One with no colours is only in a point's table.
OF_A_RUN: dict[str, tuple[int, str]] = {
    "speed_up": (3, "about one"),
    "turbulence_intensity": (3, "rising"),
    "speed": (2, "rising"),
    "cup_speed": (2, "rising"),
    "inflow_angle": (1, "about zero"),
    "shear_exponent": (2, "rising"),
    "turn": (1, "turn"),
    "direction": (1, ""),
}
LABELS: dict[str, tuple[str, str]] = QUANTITIES | {"turn": ("Turn from the inflow, clockwise", "degrees")}


class MapLayer(NamedTuple):
    label: str
    units: str
    values: Array  # [sector, height, y from the south, x]; NaN where there is no wind
    decimals: int
    colours: str = "rising"


@dataclass(frozen=True)
class Explorer:
    x: Array
    y: Array
    ground: Array  # [y, x]
    heights: Array
    own_heights: Sequence[float]  # those that the case asked for, which are printed
    sectors: Sequence[tuple[str, float | None]]  # each one's label, and the wind's bearing from grid north
    layers: Sequence[MapLayer]
    marks: pd.DataFrame  # `kind` (mast or turbine), `name`, `x` and `y` in metres, and `facts`: labels and texts
    fastest: Array  # [sector, height, 3]: x, y and the first layer's value, among all the pixels of the whole map
    coordinates: Coordinates
    section: tuple[Array, Array] | None = None  # the ends of the line that the report's section follows
    rose: int | None = None  # the layer whose sectors make the wind rose of a point
    new_turbine: Mapping[str, str] = field(default_factory=dict)  # more cells for a point's row of a layout

    def described(self) -> dict[str, Any]:
        """Return what the browser needs, ready for JSON."""
        marks = self.marks[["kind", "name", "x", "y", "facts"]]
        labels = marks.groupby("kind")["name"].transform(short_names)
        own, solved = self.coordinates.own, self.coordinates.solved
        return {
            "x": self.x.tolist(),
            "y": self.y.tolist(),
            "ground": _packed(self.ground, 2),
            "shade": _packed(_shade(self.ground, self.x, self.y), 2),
            "heights": self.heights.tolist(),
            "ownHeights": [int(abs(self.heights - height).argmin()) for height in self.own_heights],
            "sectors": [{"label": label, "bearing": bearing} for label, bearing in self.sectors],
            "layers": [
                layer._asdict() | {"units": typeset(layer.units), "values": _packed(layer.values, layer.decimals)}
                for layer in self.layers
            ],
            "marks": marks.assign(label=labels.map(plain), tip=marks["name"].map(plain)).to_dict("records"),
            "fastest": np.where(np.isnan(self.fastest), None, self.fastest).tolist(),  # type: ignore[call-overload]
            "section": self.section and np.array(self.section).tolist(),
            "rose": self.rose,
            "newTurbine": list(self.new_turbine.items()),
            "metresInAUnit": 1 if solved else unit_of(own),
        }


def fastest_of(speeds: Array, x: Array, y: Array) -> Array:
    """Return x, y and the value of the greatest in each plane of [..., y, x]. The value is NaN if there is none."""
    planes = speeds.reshape(*speeds.shape[:-2], -1)
    pixel = np.nan_to_num(planes, nan=-np.inf).argmax(axis=-1)
    row, column = np.divmod(pixel, len(x))
    return np.stack([x[column], y[row], np.take_along_axis(planes, pixel[..., None], -1)[..., 0]], axis=-1)


def kept_pixels(x: Array, y: Array, planes: int, peak: Array) -> tuple[slice, slice]:
    """Return few enough of the rows and columns, but two of each, and those through the `peak` among them."""
    wanted = max(max(len(x), len(y)) / MOST_PIXELS, (len(x) * len(y) * planes / MOST_VALUES) ** 0.5)
    step = max(min(int(np.ceil(wanted)), min(len(x), len(y)) // 2), 1)
    column, row = (int(axis.searchsorted(place)) for axis, place in zip((x, y), peak[:2], strict=True))
    return slice(row % step, None, step), slice(column % step, None, step)


def explorer_of_a_run(result: WindField, heights: Sequence[float], marks: pd.DataFrame) -> Explorer:
    setting = result.setting
    own_heights = heights[:MOST_HEIGHTS]
    levels = _with_a_profile(own_heights, setting.displacement, profile_depth(setting, max(own_heights)))
    _, x, y = map_pixels(setting)
    x, y = x[0], y[::-1, 0]
    speeds = (Sampler(setting, x, y[:, None], np.array(level)).speed(result.fields) for level in levels)
    fastest = np.array([fastest_of(plane, x, y) for plane in speeds])
    fastest[:, 2] = _wind(result, fastest[:, 0], fastest[:, 1], levels)["speed_up"]
    rows, columns = kept_pixels(x, y, len(levels) * len(OF_A_RUN), fastest[levels.searchsorted(own_heights[-1])])
    x, y = x[columns], y[rows]

    wind = _wind(result, x, y[:, None], levels[:, None, None])
    layers = [MapLayer(*LABELS[name], wind[name][None], *OF_A_RUN[name]) for name in OF_A_RUN]
    at_marks = pd.DataFrame(_wind(result, *marks[["x", "y", "height"]].to_numpy(float).T))
    facts = [
        [("Height", f"{height:g} m"), *(fact(*LABELS[name], row[name], style[0]) for name, style in OF_A_RUN.items())]
        for height, row in zip(marks["height"], at_marks.to_dict("records"), strict=True)
    ]
    frame = setting.grid.frame
    return Explorer(
        x=x,
        y=y,
        ground=setting.ground_at(*np.meshgrid(x, y)),
        heights=levels,
        own_heights=own_heights,
        sectors=[("", frame.wind_from)],
        layers=layers,
        marks=marks.assign(facts=facts),
        fastest=fastest[None],
        coordinates=setting.coordinates,
        section=frame.to_map(setting.grid.along[[0, -1]], section_across(setting)),
    )


def fact(label: str, units: str, value: float, decimals: int) -> tuple[str, str]:
    """Return a row of a point's table."""
    return label, f"{value:z,.{decimals}f} {typeset(units)}".strip()


def _wind(result: WindField, x: Array, y: Array, height: Array) -> dict[str, Array]:
    points = np.broadcast_arrays(x, y, height)
    chunks = [slice(start, start + CHUNK) for start in range(0, max(points[0].size, 1), CHUNK)]
    parts = [wind_at(result.setting, result.fields, *(each.flat[chunk] for each in points)) for chunk in chunks]
    wind = {name: np.concatenate([part[name] for part in parts]).reshape(points[0].shape) for name in QUANTITIES}
    inflow = result.setting.grid.frame.wind_from - result.setting.true_north
    return wind | {"turn": shorter_turn(wind["direction"] - inflow)}


def _with_a_profile(heights: Sequence[float], lowest: float, depth: float) -> Array:
    """Those heights, and round ones between and beyond them, up to `depth` above the `lowest`."""
    ladder = [round_length(height) for height in lowest + depth * np.linspace(0.15, 1, PROFILE_HEIGHTS) ** 2]
    return np.union1d(heights, [height for height in ladder if lowest < height <= lowest + depth])


def _shade(ground: Array, x: Array, y: Array) -> Array:
    """How much darker than level ground each pixel is. It is negative on sunny slopes."""
    if min(ground.shape) < 2:
        return np.zeros_like(ground)
    slopes = np.array(np.gradient(ground, y, x))
    northward, eastward = slopes * np.clip(TYPICAL_SLOPE / (np.quantile(np.hypot(*slopes), 0.95) + 1e-9), 1, 10)
    return SUN[2] - (SUN[2] - SUN[0] * eastward - SUN[1] * northward) / np.sqrt(1 + eastward**2 + northward**2)


def _packed(values: Array, decimals: int) -> dict[str, Any]:
    """Pack the values as whole steps above the least value, each as its difference from the one before, which deflates
    well.

    What is not a number is one step below the least.
    """
    is_known = np.isfinite(values).ravel()
    known = values.ravel()[is_known].astype(float) if is_known.any() else np.zeros(1)
    step = max(10.0**-decimals, np.ptp(known) / MOST_CODES)
    least = np.rint(known.min() / step)
    codes = np.where(is_known, np.rint(values.ravel().astype(float) / step) - least, -1)
    differences = np.diff(codes, prepend=0).astype("<i2")
    data = base64.b64encode(zlib.compress(differences.tobytes(), 1)).decode()
    return {"least": least * step, "step": step, "data": data}
