"""Charts that the reader's browser draws, with Plotly. Here they are only described, which takes no time."""

import base64
import html
from dataclasses import dataclass, field
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..terrain.area import Area

MOST_PIXELS = 300  # along a map's side
GROUND_COLOURS = [[0, "#4a8c5c"], [0.6, "#c8b273"], [1, "#fdfbf7"]]
COLOURS = "#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#7f7f7f", "#bcbd22", "#17becf"
BLUE = "#3b76af"
RED = "#c02626"
BELOW = {"legend": {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"}}  # a layout, with its legend


@dataclass
class Chart:
    """One pair of axes. Traces, and the settings of each axis and of the layout, have Plotly's own keys."""

    title: str  # plain text, which the page puts above it
    x: dict[str, Any]
    y: dict[str, Any]
    shape: float = 0.75  # its height over its width
    traces: list[dict[str, Any]] = field(default_factory=list)
    layout: dict[str, Any] = field(default_factory=dict)

    def add(self, kind: str, **keys: Any) -> None:
        self.traces.append({"type": kind, "showlegend": False, **keys})

    def line(self, x: ArrayLike, y: ArrayLike, name: str = "", **style: Any) -> None:
        """Add a line, which NaN breaks. One with a name is in the legend."""
        label = {"name": plain(name), "showlegend": True} if name else {"hoverinfo": "skip"}
        self.add("scatter", x=np.asarray(x), y=np.asarray(y), mode="lines", line=style, **label)

    def dots(self, x: ArrayLike, y: ArrayLike, name: str = "", **marker: Any) -> None:
        """Add points. Those with a name are in the legend."""
        label = {"name": plain(name), "showlegend": True} if name else {"hoverinfo": "skip"}
        self.add("scatter", x=np.asarray(x), y=np.asarray(y), mode="markers", marker=marker, **label)

    def image(self, x: Array, y: Array, values: Array, **keys: Any) -> None:
        """Add a map of `values` [y, x], which the pointer reads."""
        reading = {"hovertemplate": "%{z:.3g}<extra></extra>", "hoverongaps": False}
        self.add("heatmap", x=x, y=y, z=values, **(reading | keys))

    def described(self) -> dict[str, Any]:
        """Return what the browser needs, ready for JSON."""
        layout = {"xaxis": self.x, "yaxis": self.y, **self.layout}
        return {"shape": self.shape, "data": _jsonable(self.traces), "layout": _jsonable(layout)}


def axis(title: str, low: float | None = None, high: float | None = None, **keys: Any) -> dict[str, Any]:
    limits = {} if low is None else {"range": [low, high]}
    return {"title": {"text": title}, **limits, **keys}


def map_chart(title: str, area: Area, names: tuple[str, str] = ("x (m)", "y (m)")) -> Chart:
    """Make an empty map, with the same scale each way."""
    west, south, east, north = area.bounds
    style = {"constrain": "domain", "tickformat": "~f", "showgrid": False, "nticks": 5}
    shape = 0.2 + 0.68 * float(np.clip(area.length / area.width, 0.3, 1.3))
    return Chart(
        title, axis(names[0], west, east, **style), axis(names[1], south, north, scaleanchor="x", **style), shape
    )


def pixels_of(area: Area, count: int = MOST_PIXELS // 2) -> tuple[Array, Array]:
    """x and y of the centres of square pixels that fill the area, with so many along its longer side."""
    west, south, east, north = area.bounds

    def centres(low: float, high: float) -> Array:
        pixels = ceil(count * (high - low) / area.span)
        return low + (high - low) * (np.arange(pixels) + 0.5) / pixels

    return centres(west, east), centres(south, north)


def thinned(count: int) -> slice:
    """Return a slice that takes few enough of so many pixels."""
    step = ceil(count / MOST_PIXELS)
    return slice(step // 2, None, step)


def broken(lines: Array) -> Array:
    """Rows of points as one line, with a break after each."""
    return np.pad(lines, ((0, 0), (0, 1)), constant_values=np.nan).ravel()


def plain(name: str) -> str:
    """Escape a user's name, in which Plotly would obey markup."""
    return html.escape(name, quote=False)


def plotly_script() -> str:
    from plotly.offline import get_plotlyjs

    return str(get_plotlyjs())


def _jsonable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if isinstance(value, np.ndarray):
        needs_its_digits = value.ndim == 1 and value.dtype != np.float32  # as a map's coordinates do
        dtype = "i4" if value.dtype.kind == "i" else "f8" if needs_its_digits else "f4"
        data = base64.b64encode(value.astype(f"<{dtype}").tobytes()).decode()
        return {"dtype": dtype, "bdata": data, "shape": ",".join(map(str, value.shape))}
    return value.item() if isinstance(value, np.generic) else value
