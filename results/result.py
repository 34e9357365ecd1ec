"""A solved wind field."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError
from .fields import Description
from .sampling import wind_at
from .setting import Setting
from .volumes import Streamed, Volume

if TYPE_CHECKING:
    from xarray import Dataset

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Result:
    """Public: `converged`, `warnings`, `summary`, `turbines`, `sample` and `to_xarray`."""

    setting: Setting = field(repr=False)
    fields: dict[str, Volume] = field(repr=False)
    history: dict[str, Array] = field(repr=False)  # of each residual
    summary: dict[str, Any] = field(repr=False)
    descriptions: dict[str, Description] = field(repr=False)  # of each field

    def __repr__(self) -> str:
        state = "converged" if self.converged else "NOT converged"
        return f"<Result: {self.summary['cells']:,} cells, {state} after {self.summary['iterations']} iterations>"

    @property
    def converged(self) -> bool:
        return bool(self.summary["converged"])

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    @property
    def credits(self) -> list[str]:
        """For the maps that were fetched. Their licences ask for these words wherever the result is shown."""
        return list(self.summary.get("credits", []))

    @property
    def turbines(self) -> pd.DataFrame:
        """What turbines.csv holds."""
        return pd.DataFrame(self.summary.get("turbines", []))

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
