"""A grid study: one case on three grids, and the error that their differences imply."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.schema import Case
from ..errors import InputError, Interrupted
from ..files.tables import table_as_csv
from ..files.writing import held, refuse_to_overwrite, require_closed, staged
from ..results.folder import check_folder, earlier_heights, files_of_earlier_run
from ..results.maps import geotiff_name, map_pixels, wind_map, write_geotiff
from ..results.report.figures import as_png, draw_grid_error
from ..results.result import Result
from ..results.views import card, on_the_map
from .execution import Listener
from .prepare import prepare
from .run import require_case, run

if TYPE_CHECKING:
    from xarray import Dataset

RATIO = 1.5  # between the grids, in every direction
GRIDS = "fine", "medium", "coarse"
NOISE = 2e-3  # of speed-up: differences under this are the stopping rule's, and say nothing of the order


@dataclass(frozen=True, eq=False)
class Study:
    """What a grid study has found."""

    converged: bool  # all three runs did
    probes: pd.DataFrame = field(repr=False)
    maps: "Dataset" = field(repr=False)

    def _repr_html_(self) -> str:
        summary = {"case": {"title": "Grid study"}, "converged": self.converged, "warnings": []}
        verdict = "All three runs converged" if self.converged else "NOT all three runs converged"
        return card(summary, verdict, [self.probes.drop(columns=["x", "y", "converged"])])


def coarsened(case: Case, times: int) -> Case:
    """The case with cells RATIO**times as large. `case.grid` must give its spacing and first cell."""
    grid = case.grid
    factor = RATIO**times
    assert grid.spacing
    assert grid.first_cell
    sizes = {
        "spacing": grid.spacing * factor,
        "edge_spacing": (grid.edge_spacing or grid.spacing) * factor,
        "first_cell": grid.first_cell * factor,
        "vertical_growth": min(grid.vertical_growth**factor, 1.5),
        "rotor_cells": grid.rotor_cells / factor,
    }
    return case.model_copy(update={"grid": grid.model_copy(update=sizes)})


def grid_error(fine: Array, medium: Array, coarse: Array) -> tuple[Array, Array]:
    """Roache's grid convergence index for the fine values, in their units, and whether convergence is monotone.

    It is monotone where the two differences share a sign and shrink. The index is then 1.25 times Richardson's
    estimate, with the observed order held between 1/2 and the scheme's 2. Elsewhere no order can be had, and the
    index is three times the values' range.
    """
    fine_change = medium - fine
    coarse_change = coarse - medium
    spread = np.ptp([fine, medium, coarse], axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        change_ratio = coarse_change / fine_change  # RATIO to the observed order
        index = 1.25 * abs(fine_change) / (np.clip(change_ratio, RATIO**0.5, RATIO**2) - 1)
    shrinking = change_ratio > 1
    return np.where(shrinking, index, 3 * spread), shrinking | (spread < NOISE)


def study(
    case: Case, output: str | PathLike[str], *, threads: int | None = None, progress: Listener | None = None
) -> Study:
    """Estimate a case's grid error, by solving it and two coarser grids into the folder `output`.

    The answer has `probes` (the table of study.csv), `maps` (`grid_error` and `monotone` by height, y and x) and
    `converged`.
    """
    require_case(case, threads, "study")
    folder = Path(output)
    prepared = prepare(case)
    cases = {name: coarsened(prepared.case, times) for times, name in enumerate(GRIDS)}
    for name in GRIDS:
        try:
            prepare(cases[name])
        except InputError as problem:
            raise InputError(f"The study's {name} grid is too coarse; start from a finer one. {problem}") from None

    # The three results and what is made of them replace an earlier study's together.
    with held(folder), staged(folder, "study.csv", _earlier_study(folder, prepared.heights, case)) as scratch:
        try:
            results = [run(cases[name], scratch / name, threads=threads, progress=progress) for name in GRIDS]
        except Interrupted:
            raise Interrupted(f"Stopped. What was in {folder} is unchanged.") from None
        converged = all(result.converged for result in results)
        table = _probe_table(results, prepared.probes).assign(converged=converged)
        (scratch / "study.csv").write_text(table_as_csv(table), encoding="utf-8")
        layers = [_write_maps(results, height, scratch, converged) for height in prepared.heights]
    _, x, y = map_pixels(prepared.setting)
    variables = {name: (("height", "y", "x"), np.array([layer[name] for layer in layers])) for name in layers[0]}
    axes = {"height": np.array(prepared.heights), "y": y[:, 0], "x": x[0]}
    return Study(converged, table, on_the_map(variables, axes, prepared.setting.crs, converged=int(converged)))


def _earlier_study(folder: Path, heights: list[float], case: Case) -> list[str]:
    """Return its files, having checked that a new study can replace them and will replace nothing else."""
    for name in GRIDS:
        check_folder(folder / name, heights, case.inputs)
    holds_files = any(not path.name.startswith(".") for path in folder.iterdir())
    if holds_files and not (folder / "fine" / "summary.json").exists():
        raise InputError(f"{folder} holds files that are not from an earlier study. Choose another folder with -o.")
    own_files = ["study.csv", *(name for height in earlier_heights(folder / "fine") for name in _map_names(height))]
    refuse_to_overwrite((folder / name for name in own_files), case.inputs)
    require_closed(folder / name for name in own_files)
    return own_files + [f"{grid}/{name}" for grid in GRIDS for name in files_of_earlier_run(folder / grid)]


def _map_names(height: float) -> list[str]:
    error = geotiff_name("grid_error", height)
    return [error, error.removesuffix(".tif") + ".png", geotiff_name("monotone", height)]


def _probe_table(results: list[Result], probes: pd.DataFrame) -> pd.DataFrame:
    fine, medium, coarse = (result.at_points(probes, "probes")["speed_up"].to_numpy() for result in results)
    error, monotone = grid_error(fine, medium, coarse)
    return probes.assign(
        speed_up_fine=fine.round(4),
        speed_up_medium=medium.round(4),
        speed_up_coarse=coarse.round(4),
        grid_error=error.round(4),
        monotone=monotone,
    )


def _write_maps(results: list[Result], height: float, folder: Path, converged: bool) -> dict[str, Array]:
    """Returns them too, by name."""
    finest = results[0]
    fine, medium, coarse = (wind_map(result, height, pixels_of=finest.setting) for result in results)
    error, monotone = grid_error(fine.values["speed_up"], medium.values["speed_up"], coarse.values["speed_up"])
    layers = {"grid_error": error, "monotone": np.where(np.isnan(error), np.nan, monotone)}
    for name, values in layers.items():
        description = f"{name} of speed-up at {height:g} m"
        path = folder / geotiff_name(name, height)
        write_geotiff(
            path, fine.area, finest.setting.crs, values, description, converged=converged, credits=finest.credits
        )
    figure = draw_grid_error(finest, fine, error, monotone, converged=converged)
    (folder / geotiff_name("grid_error", height)).with_suffix(".png").write_bytes(as_png(figure))
    return layers
