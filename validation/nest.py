"""A fine nest in a coarse run, against one fine grid over the whole area. The runs take turns, to be timed."""

from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from ..api.run import Result, run
from ..cases.schema import Case
from ..results.stored import write_flow_alone
from .askervein import askervein_case
from .harness import Harness, case, rms
from .scores import Score, Table, Tables
from .sweep import butte_case

HEIGHTS = 10, 80  # m
COARSENING = 3


class NestSize(NamedTuple):
    spacing: float  # of the nest and of the fine grid
    centre: tuple[float, float]  # of the nest
    size: float


LAYOUTS = {
    "Askervein": NestSize(10, (0, 0), 300),
    "Butte": NestSize(25, (336230, 4806830), 750),
}


def validate(harness: Harness) -> Tables:
    sites = {"Askervein": askervein_case(harness), "Butte": butte_case(harness)}
    return {name: _scores(harness, name, keys) for name, keys in sites.items()}


def _scores(harness: Harness, name: str, keys: dict[str, Any]) -> Table:
    spacing, centre, size = LAYOUTS[name]
    folder = harness.scratch / name
    parent, parent_seconds = _timed(
        harness, f"{name}, the parent", case(keys, grid={"spacing": COARSENING * spacing}), folder
    )
    area = {"centre": centre, "size": size}
    even_cells = {"spacing": spacing, "edge_spacing": spacing}  # or each would refine the edges in its own area
    nest, nest_seconds = _timed(
        harness, f"{name}, the nest", case(keys, grid=even_cells, area=area, wind={"parent": folder})
    )
    fine, fine_seconds = _timed(harness, f"{name}, one fine grid", case(keys, grid=even_cells))

    def errors(result: Result) -> dict[str, Score | str]:
        x, y = nest.setting.area.points(31)
        row: dict[str, Score | str] = {}
        for height in HEIGHTS:
            error = result.sample(x, y, height)["speed_up"] - fine.sample(x, y, height)["speed_up"]
            row[f"Largest error at {height} m"] = Score.at_most(abs(error).max(), 0.02, ".3f", is_scored=result is nest)
            row[f"rms at {height} m"] = f"{rms(error):.3f}"
        return row

    nest_time = replace(Score.at_most(nest_seconds, fine_seconds / 3, ".0f"), is_repeatable=False)
    return {
        "The nest": errors(nest) | {"Seconds": nest_time},
        "Its parent": errors(parent) | {"Seconds": Score.varying(parent_seconds, ".0f")},
        "One fine grid": {"Seconds": Score.varying(fine_seconds, ".0f")},
    }


def _timed(harness: Harness, name: str, solved: Case, folder: Path | None = None) -> tuple[Result, float]:
    began = perf_counter()
    result = run(solved)
    seconds = perf_counter() - began
    harness.say(f"  {result!r}")
    if not result.converged:
        harness.unconverged.append(name)
    if folder:
        write_flow_alone(result, folder)
    return result, seconds
