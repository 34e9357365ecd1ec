"""report.html: one self-contained page."""

import base64
import io
import json
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from jinja2 import Environment, StrictUndefined
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..common.arrays import Array
from . import figures
from .maps import WindMap
from .result import Result

MOST_MAPS = 4
MOST_PROBES = 200


def write_report(result: Result, maps: Sequence[WindMap], probes: pd.DataFrame, path: Path) -> None:
    grid = result.setting.grid
    drawn = [] if grid.is_section else maps[:MOST_MAPS]
    i, j = np.nonzero(grid.columns_in(result.setting.area))
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    page = Environment(autoescape=True, undefined=StrictUndefined).from_string(template)
    html = page.render(
        summary=result.summary,
        case=result.summary["case"],
        case_text=json.dumps(result.summary["case"], indent=2, ensure_ascii=False),
        reversed_share=float(np.mean(result.forward(i, j, 0) < 0)),
        ranges=[(wind.height, *_range(wind.values["speed_up"]), *_range(wind.values["speed"])) for wind in maps],
        probes=probes.head(MOST_PROBES).to_dict("records"),
        more_probes=len(probes) > MOST_PROBES,
        maps=[(wind.height, _embedded(figures.draw_maps(result, wind, probes))) for wind in drawn],
        section=_embedded(figures.draw_section(result)),
        profiles=_embedded(figures.draw_profiles(result, probes, maps[-1].height)),
        residuals=_embedded(figures.draw_residuals(result)),
        grid=_embedded(figures.draw_grid(result)),
    )
    path.write_text(html, encoding="utf-8")


def _range(values: Array) -> tuple[float, float]:
    return float(np.nanmin(values)), float(np.nanmax(values))


def _embedded(figure: Figure) -> str:
    png = io.BytesIO()
    figure.set_dpi(100)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a probe's name in a script that the font lacks
        FigureCanvasAgg(figure).print_png(png, pil_kwargs={"compress_level": 4})  # savefig would draw it twice
    return "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
