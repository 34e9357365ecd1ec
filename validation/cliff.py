"""A sea cliff on coarse and fine grids. The terrain is an analytic stand-in for the Shakotan section of Ishihara,
Yamaguchi and Fujino (2000), so only their qualitative findings are tested."""

from itertools import product
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..api.run import Result
from ..cases.schema import Case
from .harness import CLOSURES, DEFAULT_CLOSURE, Harness, case
from .linear import LINEAR, Linear, Model
from .scores import Row, Score, Table, Tables
from .streamlines import draw_centre_plane, end_of_reversed_flow

SPACINGS = 200, 50, 25
SHIFTS = np.arange(8) / 8  # of the area, in cells
MOST_SPREAD = {50: 1.0, 25: 0.3}  # m/s, by the spacing
MAST_X = 100  # m behind the edge
MAST_HEIGHT = 20  # m
BUBBLE_HEIGHT = 1.0  # m, at which reversed flow is looked for


def validate(harness: Harness) -> Tables:
    published = {
        (closure, spacing): _cliff_case(spacing, turbulence=closure, grid__edge_spacing=spacing)
        for closure, spacing in product(CLOSURES, SPACINGS)
    }
    results = harness.solve(published)
    harness.save(_draw_streamlines(results), "cliff")
    return {
        "Range of u at the mast over 8 shifts of the grid (m/s)": _shift_scores(harness),
        "Even cells": _published_scores(results),
    }


def _cliff_case(spacing: float, shift: float = 0.0, **keys: Any) -> Case:
    return case("cliff", grid__spacing=spacing, area__centre=[400 + shift * spacing, 0], probes=[], **keys)


def _shift_scores(harness: Harness) -> Table:
    """The answer must not depend on where the area, and so its even nodes, happen to lie."""
    rows: dict[str, dict[str, Score]] = {}
    for spacing, limit in MOST_SPREAD.items():
        row = rows[f"{spacing} m"] = {}
        for keys, words in ({}, "By default"), ({"grid__edge_spacing": spacing}, "Not refined at the edge"):
            results = harness.solve({(spacing, shift): _cliff_case(spacing, shift, **keys) for shift in SHIFTS})
            spread = np.ptp([_u_at_mast(result) for result in results.values()])
            row[words] = Score.at_most(spread, limit, ".2f", is_scored=not keys)
    return rows


def _published_scores(results: dict[tuple[str, int], Result]) -> Table:
    """Score them on even grids, with a node on the edge.

    The coarsest should stay attached and speed up, and the rest separate.
    """
    inflow = results[DEFAULT_CLOSURE, SPACINGS[0]].setting.inflow_speed(np.array(MAST_HEIGHT))
    models: dict[str, Model] = {f"{closure}, {spacing} m": result for (closure, spacing), result in results.items()}
    models[LINEAR] = Linear(results[DEFAULT_CLOSURE, min(SPACINGS)])
    rows: dict[str, Row] = {}
    for name, model in models.items():
        end = end_of_reversed_flow(model, BUBBLE_HEIGHT)
        flow = Score("attached" if end is None else f"reversed to {end:.0f} m")
        if name.endswith(f" {max(SPACINGS)} m"):
            flow = Score(flow.found, "attached and faster", end is None and bool(_u_at_mast(model) > inflow))
        elif name != LINEAR:
            flow = Score(flow.found, "separated", end is not None)
        rows[name] = {"Behind the edge": flow, "u at the mast (m/s)": f"{_u_at_mast(model):.1f}"}
    return rows | {"The inflow": {"u at the mast (m/s)": f"{inflow:.1f}"}}


def _u_at_mast(result: Model) -> float:
    return result.sample(MAST_X, 0, MAST_HEIGHT)["u"][0]


def _draw_streamlines(results: dict[tuple[str, int], Result]) -> Figure:
    figure = Figure((12, 5.6), layout="constrained")
    panels = figure.subplots(len(CLOSURES), len(SPACINGS), sharex=True, sharey=True)
    x = np.linspace(-400, 800, 200)
    z = np.linspace(0, 500, 100)
    for axes, (closure, spacing) in zip(panels.flat, product(CLOSURES, SPACINGS), strict=True):
        draw_centre_plane(axes, results[closure, spacing], x, z)
        axes.set_title(f"{closure}, {spacing} m")
    return figure
