"""A solved wind field."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError
from .attachments import Attachments
from .fields import Description
from .sampling import wind_at
from .series import series_file_names
from .setting import Setting
from .volumes import Streamed, Volume

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pyvista import StructuredGrid
    from xarray import Dataset

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Result:
    """A solved wind field. Get one from `run` or `open_result`, and check `converged` before you use it.

    Its `summary` is what summary.json holds.
    """

    setting: Setting = field(repr=False)
    fields: dict[str, Volume] = field(repr=False)
    history: dict[str, Array] = field(repr=False)  # of each residual
    summary: dict[str, Any] = field(repr=False)
    descriptions: dict[str, Description] = field(repr=False)  # of each field
    attachments: Attachments = field(repr=False, default_factory=Attachments)

    def __repr__(self) -> str:
        state = "converged" if self.converged else "NOT converged"
        return f"<Result: {self.summary['cells']:,} cells, {state} after {self.summary['iterations']} iterations>"

    @property
    def converged(self) -> bool:
        """Whether the solution has settled. If not, `warnings` says why."""
        return bool(self.summary["converged"])

    @property
    def warnings(self) -> list[str]:
        """What was assumed about the input, and what is doubtful in the answer."""
        return list(self.summary["warnings"])

    @property
    def credits(self) -> list[str]:
        """For the maps that were fetched. Their licences ask for these words wherever the result is shown."""
        return list(self.summary.get("credits", []))

    @property
    def turbines(self) -> pd.DataFrame:
        """What turbines.csv holds."""
        return pd.DataFrame(self.summary.get("turbines", []))

    @property
    def probes(self) -> pd.DataFrame:
        """What probes.csv holds."""
        return self.at_points(self.attachments.probe_places(), "probes")

    @property
    def wakes(self) -> pd.DataFrame:
        """What wakes.csv holds: each wake along its path. It is empty if there are no turbines."""
        return self.attachments.table("wakes.csv")

    @property
    def budget(self) -> pd.DataFrame:
        """What budget.csv holds: each wake's budget of momentum."""
        return self.attachments.table("budget.csv")

    @property
    def turbine_series(self) -> pd.DataFrame:
        """What turbine_series.csv holds, after a run in time."""
        return self.attachments.table("turbine_series.csv")

    def series(self, probe: str) -> pd.DataFrame:
        """The wind in time at the probe of that name, after a run that resolved the eddies."""
        names = list(self.attachments.probe_places()["name"])
        table = self.attachments.table(dict(zip(names, series_file_names(names), strict=False)).get(probe, ""))
        if table.empty:
            raise InputError(f"There is no series of '{probe}'. Name a probe of a run with turbulence: des or les.")
        return table

    def sample(self, x: ArrayLike, y: ArrayLike, height: ArrayLike) -> pd.DataFrame:
        """The wind at points, a row each with the columns of probes.csv. The arguments broadcast together."""
        try:
            x, y, height = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float), np.asarray(height, float))
        except (TypeError, ValueError) as error:
            raise InputError(f"x, y and height must be numbers or arrays of matching shapes ({error}).") from None
        return self.at_points(pd.DataFrame({"x": x.ravel(), "y": y.ravel(), "height": height.ravel()}), "sample")

    def at_points(self, points: pd.DataFrame, source: str) -> pd.DataFrame:
        self.setting.check_points(points, source)
        x, y = self.setting.to_metres(points["x"].to_numpy(), points["y"].to_numpy())
        return points.assign(**wind_at(self.setting, self.fields, x, y, points["height"].to_numpy()))

    def corners(self) -> tuple[Streamed, Streamed, Streamed]:
        """x, y and z of the cells' corners."""
        grid = self.setting.grid
        shape = tuple(count + 1 for count in grid.shape)
        double = np.dtype(float)

        def upright(plan: Array) -> Streamed:
            return Streamed(shape, double, np.broadcast_to(plan[..., None], shape).__getitem__)

        x, y = map(upright, grid.node_positions())
        return x, y, Streamed(shape, double, lambda planes: grid.elevations(grid.ground[planes], grid.levels))

    def forward(self, i: ArrayLike, j: ArrayLike, k: int) -> Array:
        """The velocity along the wind in those cells."""
        u, v = (self.fields[name][np.asarray(i), np.asarray(j), k] for name in "uv")
        return self.setting.grid.frame.turn_from_map(u, v)[0]

    def to_xarray(self) -> "Dataset":
        """All that flow.nc holds."""
        from .netcdf import to_dataset

        return to_dataset(self)

    def maps(self, heights: Sequence[float] | float | None = None) -> "Dataset":
        """Every quantity by height, y and x, north-up and with its CRS. The heights are the case's by default."""
        from .views import maps

        return maps(self, heights)

    def plot(
        self, quantity: str = "speed_up", height: float | None = None, *, ax: "Axes | None" = None, **style: Any
    ) -> "Axes":
        """Draw a map with matplotlib, by default at the case's last height. `style` goes to `imshow`."""
        from .views import plot

        return plot(self, quantity, height, ax, **style)

    def to_pyvista(self) -> "StructuredGrid":
        """The whole grid in map coordinates, with `velocity` and the other fields as cell data."""
        from .views import to_pyvista

        return to_pyvista(self)

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the files that `run` writes when it is given a folder. Only an earlier result is ever replaced."""
        from .folder import save_result

        save_result(self, Path(folder))

    def _repr_html_(self) -> str:
        from .views import in_a_notebook

        return in_a_notebook(self)
