"""A run's report.html: one self-contained page."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.schema import Case
from ..results.folder import Files
from ..results.sampling import is_in_lee
from ..results.snapshots import SNAPSHOTS
from ..results.wind_field import WindField
from . import curves, plans, section, wakes
from .explorer import explorer_of_a_run
from .page import write_page
from .scene import flow_scene

MOST_PROBES = 200
MOST_MARKS = 1000


def files(case: Case, probes: list[str]) -> Files[WindField]:
    return {"report.html": write_run_report}


def write_run_report(result: WindField, path: Path) -> None:
    case = result.meta.case
    probes = result.probes
    maps = result.wind_maps
    setting = result.setting
    grid = setting.grid
    marks = _marks(result, probes)
    masts = marks.loc[marks["kind"] == "mast", ["name", "x", "y"]]
    heights = [wind.height for wind in maps]
    i, j = np.nonzero(grid.columns_in(setting.area))
    in_lee = np.zeros(len(probes), bool)
    if not case.turbines:
        in_lee = is_in_lee(setting, probes["turbulence_intensity"].to_numpy(), probes["height"].to_numpy())
    write_page(
        "run.html",
        path,
        title=case.title,
        credits=result.credits,
        summary=result.meta,
        case=case,
        case_text=json.dumps(case.as_json(), indent=2, ensure_ascii=False),
        reversed_share=float(np.mean(result.forward(i, j, 0) < 0)),
        ranges=[(wind.height, *_range(wind.values["speed_up"]), *_range(wind.values["cup_speed"])) for wind in maps],
        probes=probes.assign(in_lee=in_lee).head(MOST_PROBES).to_dict("records"),
        more_probes=len(probes) > MOST_PROBES,
        explorer=None if grid.is_section else explorer_of_a_run(result, heights, marks),
        scenes=[] if grid.is_section else [flow_scene(result, heights[-1], marks)],
        ground_cover=plans.ground_cover(setting),
        layer_charts=result.meta.atmosphere and curves.undisturbed_layer(result.meta.atmosphere),
        wakes=wakes.wake_section(result) if result.meta.turbines else None,
        snapshots=result.datasets[SNAPSHOTS]["time"].size if SNAPSHOTS in result.datasets else 0,
        section=[section.wind_section(result)],
        profiles=curves.profiles(result, masts, maps[-1].height),
        residuals=[curves.residuals(result)],
        grid=[
            section.whole_ground(setting) if grid.is_section else plans.domain_map(setting),
            section.grid_section(setting),
        ],
    )


def _marks(result: WindField, probes: pd.DataFrame) -> pd.DataFrame:
    """The turbines, and a mast wherever there are probes. It has the name and the height of the highest."""
    masts = probes.loc[probes.groupby(["x", "y"], sort=False)["height"].idxmax(), ["x", "y", "name", "height"]]
    marks = masts.head(MOST_MARKS).assign(kind="mast", diameter=0.0)
    if len(turbines := result.turbines):
        turbines = turbines.assign(kind="turbine", height=turbines["hub_height"])[marks.columns]
        marks = pd.concat([marks, turbines]) if len(marks) else turbines
    x, y = result.setting.to_metres(marks["x"].to_numpy(), marks["y"].to_numpy())
    return marks.assign(x=x, y=y)


def _range(values: Array) -> tuple[float, float]:
    return float(np.nanmin(values)), float(np.nanmax(values))
