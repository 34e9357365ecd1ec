"""report.html: one self-contained page."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ...arrays import Array
from ..result import Result
from ..sampling import is_in_lee
from . import Output

TEMPLATE = Path(__file__).parents[1] / "report" / "report.html"
MOST_PROBES = 200
MOST_MARKS = 1000


def file_names(heights: Sequence[float]) -> list[str]:
    return ["report.html"]


def write(output: Output, folder: Path) -> None:
    from ..report import curves, plans, section
    from ..report.explorer import explorer_of_a_run
    from ..report.page import write_page
    from ..report.scene import flow_scene

    result, probes, maps = output
    stored = result.summary["case"]  # that of the first release lacks some keys
    case = stored | {"wind": dict.fromkeys(["at", "spread", "parent"]) | stored["wind"]}
    case["atmosphere"] = air if isinstance(air := stored.get("atmosphere"), dict) else None
    setting = result.setting
    grid = setting.grid
    marks = _marks(result, probes)
    masts = marks.loc[marks["kind"] == "mast", ["name", "x", "y"]]
    heights = [wind.height for wind in maps]
    i, j = np.nonzero(grid.columns_in(setting.area))
    in_lee = np.zeros(len(probes), bool)
    if setting.inflow_tkes is not None and not case["turbines"]:
        in_lee = is_in_lee(setting, probes["turbulence_intensity"].to_numpy(), probes["height"].to_numpy())
    write_page(
        TEMPLATE,
        folder / "report.html",
        title=case["title"],
        summary=result.summary,
        case=case,
        case_text=json.dumps(stored, indent=2, ensure_ascii=False),
        reversed_share=float(np.mean(result.forward(i, j, 0) < 0)),
        ranges=[(wind.height, *_range(wind.values["speed_up"]), *_range(wind.values["cup_speed"])) for wind in maps],
        probes=probes.assign(in_lee=in_lee).head(MOST_PROBES).to_dict("records"),
        more_probes=len(probes) > MOST_PROBES,
        explorer=None if grid.is_section else explorer_of_a_run(result, heights, marks),
        scenes=[] if grid.is_section else [flow_scene(result, heights[-1], marks)],
        ground_cover=plans.ground_cover(setting),
        layer_charts="atmosphere" in result.summary and curves.undisturbed_layer(result.summary["atmosphere"]),
        more_sections=result.attachments.report_sections(),
        section=[section.wind_section(result)],
        profiles=curves.profiles(result, masts, maps[-1].height),
        residuals=[curves.residuals(result)],
        grid=[
            section.whole_ground(setting) if grid.is_section else plans.domain_map(setting),
            section.grid_section(setting),
        ],
    )


def _marks(result: Result, probes: pd.DataFrame) -> pd.DataFrame:
    """The turbines, and a mast wherever there are probes. It has the first one's name, and the highest one's height."""
    masts = probes.groupby(["x", "y"], sort=False, as_index=False).agg({"name": "first", "height": "max"})
    marks = masts.head(MOST_MARKS).assign(kind="mast", diameter=0.0)
    if len(turbines := result.turbines):
        turbines = turbines.assign(kind="turbine", height=turbines["hub_height"])[marks.columns]
        marks = pd.concat([marks, turbines]) if len(marks) else turbines
    x, y = result.setting.to_metres(marks["x"].to_numpy(), marks["y"].to_numpy())
    return marks.assign(x=x, y=y)


def _range(values: Array) -> tuple[float, float]:
    return float(np.nanmin(values)), float(np.nanmax(values))
