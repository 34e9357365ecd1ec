"""A solved wind field."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError
from .fields import Description
from .folder import BASELINE
from .maps import WindMap, map_pixels, wind_map, write_geotiff
from .sampling import wind_at
from .series import series_file_names
from .setting import Setting
from .summary import Summary
from .volumes import Streamed, Volume

if TYPE_CHECKING:
    from xarray import Dataset

PLACE_COLUMNS = ["name", "x", "y", "height"]


def _no_places() -> pd.DataFrame:
    return pd.DataFrame(columns=PLACE_COLUMNS).astype(dict.fromkeys(PLACE_COLUMNS[1:], float))


def as_points(x: ArrayLike, y: ArrayLike, height: ArrayLike) -> pd.DataFrame:
    """Return a row for each point. The arguments broadcast together."""
    try:
        x, y, height = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float), np.asarray(height, float))
    except (TypeError, ValueError) as error:
        raise InputError(f"x, y and height must be numbers or arrays of matching shapes ({error}).") from None
    return pd.DataFrame({"x": x.ravel(), "y": y.ravel(), "height": height.ravel()})


@dataclass(frozen=True, eq=False)
class WindField:
    """A solved flow on the map, with all that its run found. `oroshi.Result` adds the ways to show and save it."""

    setting: Setting = field(repr=False)
    fields: dict[str, Volume] = field(repr=False)
    history: dict[str, Array] = field(repr=False)  # of each residual
    meta: Summary = field(repr=False)
    descriptions: dict[str, Description] = field(repr=False)  # of each field
    probe_places: pd.DataFrame = field(repr=False, default_factory=_no_places)
    tables: Mapping[str, pd.DataFrame] = field(repr=False, default_factory=dict)  # by their files' names
    datasets: Mapping[str, "Dataset"] = field(repr=False, default_factory=dict)
    without_turbines: "WindField | None" = field(repr=False, default=None)

    def __repr__(self) -> str:
        state = "converged" if self.converged else "NOT converged"
        return f"<Result: {self.meta.cells:,} cells, {state} after {self.meta.iterations} iterations>"

    @property
    def converged(self) -> bool:
        """Whether the solution has settled. If not, `warnings` says why."""
        return self.meta.converged

    @property
    def warnings(self) -> list[str]:
        """What was assumed about the input, and what is doubtful in the answer."""
        return list(self.meta.warnings)

    @property
    def credits(self) -> list[str]:
        """The credits for maps that were fetched. Their licences ask for these words wherever the result is shown."""
        return list(self.meta.credits)

    @property
    def identity(self) -> tuple[Any, ...]:
        """What stands for it in the fingerprint of a nest."""
        return self.meta.model, self.meta.problem, self.meta.residuals

    @property
    def baseline(self) -> "WindField":
        """The flow without turbines, of a run that has some."""
        if not self.without_turbines:
            raise InputError(f"The run's folder {BASELINE} is missing. Put it back, or run the case again.")
        return self.without_turbines

    @cached_property
    def wind_maps(self) -> list[WindMap]:
        """The wind at each of the case's heights."""
        return [wind_map(self.setting, self.fields, height) for height in self.meta.case.heights]

    def with_findings(self, warnings: Sequence[str] = (), *, converged: bool = True, **findings: Any) -> Self:
        """Return it with more in its summary. It is converged only if it was, and `converged` says so too."""
        all_warnings = sorted([*self.warnings, *warnings], key=lambda warning: warning.startswith("Not converged"))
        verdict = {"converged": self.converged and converged, "warnings": all_warnings}
        return replace(self, meta=self.meta.model_copy(update=verdict | findings))

    @property
    def turbines(self) -> pd.DataFrame:
        """What turbines.csv holds."""
        return pd.DataFrame(self.meta.turbines)

    @property
    def probes(self) -> pd.DataFrame:
        """What probes.csv holds."""
        return self.at_points(self.probe_places, "probes")

    @property
    def wakes(self) -> pd.DataFrame:
        """What wakes.csv holds: each wake along its path. It is empty if there are no turbines."""
        return self.tables.get("wakes.csv", pd.DataFrame())

    @property
    def budget(self) -> pd.DataFrame:
        """What budget.csv holds: each wake's budget of momentum."""
        return self.tables.get("budget.csv", pd.DataFrame())

    @property
    def turbine_series(self) -> pd.DataFrame:
        """What turbine_series.csv holds, after a run in time."""
        return self.tables.get("turbine_series.csv", pd.DataFrame())

    def series(self, probe: str) -> pd.DataFrame:
        """The wind in time at the probe of that name, after a run that resolved the eddies."""
        names = list(self.probe_places["name"])
        table = self.tables.get(dict(zip(names, series_file_names(names), strict=False)).get(probe, ""))
        if table is None:
            raise InputError(f"There is no series of '{probe}'. Name a probe of a run with turbulence: des or les.")
        return table

    def sample(self, x: ArrayLike, y: ArrayLike, height: ArrayLike) -> pd.DataFrame:
        """The wind at points, a row each with the columns of probes.csv. The arguments broadcast together."""
        return self.at_points(as_points(x, y, height), "sample")

    def at_points(self, points: pd.DataFrame, source: str) -> pd.DataFrame:
        self.setting.check_points(points, source)
        x, y = self.setting.to_metres(points["x"].to_numpy(), points["y"].to_numpy())
        return points.assign(**wind_at(self.setting, self.fields, x, y, points["height"].to_numpy()))

    def write_map(self, values: Array, description: str, path: Path) -> None:
        """Write a GeoTIFF of values on its own pixels."""
        area, _, _ = map_pixels(self.setting)
        write_geotiff(path, area, self.setting.crs, values, description, converged=self.converged, credits=self.credits)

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
