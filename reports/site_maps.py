"""The report's map of the resource, and its views of the commonest winds."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..results.stored import open_field
from ..siting.energy.next_mast import NextMast
from ..siting.findings import Findings
from ..siting.resource_maps import Mapped, mapped_resource
from ..solver.flow import VELOCITY
from ..turbines.layout import Layout
from .charts import BELOW, RED, Chart, map_chart, thinned
from .explorer import Explorer, MapLayer, fact, fastest_of, kept_pixels
from .scene import flow_scene

DECIMALS = {
    "mean_speed": 2,
    "power_density": 0,
    "weibull_a": 2,
    "weibull_k": 2,
    "turbulence_intensity": 3,
    "uncertainty": 1,
    "frequency": 3,
}
FACTS = {  # of a mast or a turbine: the label, the units and the decimals of its table's columns
    "ground": ("Ground", "m", 0),
    "height": ("Height", "m", 0),
    "mean_speed": ("Mean speed", "m/s", 2),
    "long_term_mean_speed": ("In the long term", "m/s", 2),
    "power_density": ("Power density", "W/m2", 0),
    "weibull_a": ("Weibull A", "m/s", 2),
    "weibull_k": ("Weibull k", "", 2),
    "net_energy_mwh": ("Net energy", "MWh", 0),
    "uncertainty_percent": ("Its uncertainty", "%", 1),
}
MOST_HEIGHTS = 6
MOST_SCENES = 3


def resource_explorer(findings: Findings) -> Explorer:
    site = findings.site
    grid = findings.map_grid
    own_heights = site.heights[:MOST_HEIGHTS]
    heights = np.sort([*own_heights, *np.setdiff1d(grid.heights, own_heights)][:MOST_HEIGHTS])
    mapped = mapped_resource(grid, findings.resource, findings.uncertainty, heights)
    by_sector = {name: _all_then_by_sector(each, len(site.directions)) for name, each in mapped.items()}
    x, y = grid.x[grid.columns], grid.y[grid.rows]
    fastest = fastest_of(by_sector["mean_speed"], x, y)
    peak = fastest[0, heights.searchsorted(own_heights[-1])]
    rows, columns = kept_pixels(x, y, len(mapped) * fastest[..., 0].size, peak)
    x, y = x[columns], y[rows]
    marks = _marks(findings)
    return Explorer(
        x=x,
        y=y,
        ground=site.bare_ground(*np.meshgrid(x, y)),
        heights=heights,
        own_heights=own_heights,
        sectors=[("All sectors", None), *((f"From {each:.4g}°", float(each)) for each in site.directions)],
        layers=[
            MapLayer(each.label, each.units, by_sector[name][..., rows, columns], DECIMALS[name])
            for name, each in mapped.items()
        ],
        marks=marks.assign(facts=list(map(_facts, marks.to_dict("records")))),
        fastest=fastest,
        coordinates=site.setting.coordinates,
        rose=list(mapped).index("frequency"),
        new_turbine=_like_the_first(site.layout),
    )


def next_mast_map(findings: Findings, mast: NextMast) -> Chart:
    x, y = findings.map_grid.nodes
    rows, columns = (thinned(count) for count in x.shape)
    chart = map_chart("The uncertainty with one more mast there (%)", findings.map_grid.raster_area)
    chart.image(x[0, columns], y[rows, 0], mast.by_place[rows, columns], colorscale="Viridis", reversescale=True)
    outline = {"color": "black", "width": 1}
    hub_x, hub_y, _ = findings.site.hubs
    mast_x, mast_y, _ = findings.site.sensors
    chart.dots(hub_x, hub_y, "Turbines", color="white", size=8, line=outline)
    chart.dots(mast_x, mast_y, "Masts", color="white", size=11, symbol="triangle-up", line=outline)
    chart.dots([mast.x], [mast.y], "The best place", color=RED, size=15, symbol="star", line=outline)
    chart.layout = BELOW
    return chart


def commonest_flows(findings: Findings) -> list[Chart]:
    site = findings.site
    shares = findings.resource.frequency.reshape(len(site.directions), -1).mean(axis=1)
    marks = _marks(findings)
    scenes = []
    for sector in np.argsort(-shares)[:MOST_SCENES]:
        flow = next(flow for flow in findings.solved if flow.direction == site.directions[sector])
        result = open_field(findings.folder / flow.folder, wanted=VELOCITY)
        scenes.append(flow_scene(result, site.heights[-1], marks, flow.stability))
    return scenes


def _all_then_by_sector(mapped: Mapped, sectors: int) -> Array:
    """A quantity that has no sectors is the same in each."""
    by_sector = [mapped.overall] * sectors if mapped.by_sector is None else mapped.by_sector
    return np.array([mapped.overall, *by_sector])


def _like_the_first(layout: Layout) -> dict[str, str]:
    if not len(layout):
        return {}
    curve = {"curve": layout.modes[0].path.name} if layout.modes[0] else {}
    return {"diameter": f"{layout.table['diameter'][0]:g}"} | curve


def _marks(findings: Findings) -> pd.DataFrame:
    masts = findings.masts.assign(kind="mast", diameter=0.0)
    turbines = findings.turbines
    turbines = turbines.assign(kind="turbine", height=turbines["hub_height"])
    marks = pd.concat([table for table in (masts, turbines) if len(table)], ignore_index=True)
    return marks.assign(x=marks["easting"], y=marks["northing"])


def _facts(mark: Mapping[Any, Any]) -> list[tuple[str, str]]:
    return [
        fact(label, units, mark[name], decimals)
        for name, (label, units, decimals) in FACTS.items()
        if pd.notna(mark.get(name))
    ]
