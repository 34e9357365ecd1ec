"""Rotors in a row: a pair whose second moves out of the first's wake, and twenty in line."""

from itertools import pairwise, product
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ..cases.schema import Case
from .harness import Harness
from .scores import Score, Tables, across
from .wakes import on_level_ground, power_shares

GAPS = 2, 5  # diameters downwind
OFFSETS = 0, 0.25, 0.5, 0.75, 1  # diameters aside


def validate(harness: Harness) -> Tables:
    cases: dict[Any, Case] = {"row": _farm([{"x": 5 * place} for place in range(20)])}
    for gap, offset in product(GAPS, OFFSETS):
        cases[gap, offset] = _farm([{}, {"x": gap, "y": offset}])
    results = harness.solve(cases)

    pairs = {}
    pair_shares = {}
    for gap in GAPS:
        shares = [power_shares(results[gap, offset])[1] for offset in OFFSETS]
        rises = all(nearer < further for nearer, further in pairwise(shares))
        aside = across((f"{offset:g} D aside" for offset in OFFSETS), shares, ".2f")
        pairs[f"{gap} D behind"] = aside | {"Rises": Score.expected(rises)}
        pair_shares[gap] = shares

    row = results["row"]
    row_shares = power_shares(row)
    harness.save(_draw_shares(pair_shares, row_shares), "rows")
    long_row = across(["First", "Second", "Last"], row_shares.iloc[[0, 1, -1]], ".2f") | {
        "Converges": Score.expected(row.converged),
        "Iterations": Score.varying(row.summary["iterations"]),
        "Cells": Score.varying(row.summary["cells"], ","),
    }
    return {
        "The second rotor's share of its free power": pairs,
        "Share of the free power": {"A row of 20, 5 D apart": long_row},
    }


def _farm(rotors: list[dict[str, Any]]) -> Case:
    return on_level_ground(rotors, diameter=80, hub_height=70, speed=8, intensity=0.08, thrust_coefficient=0.8)


def _draw_shares(pair_shares: dict[int, list[float]], row_shares: pd.Series) -> Figure:
    figure = Figure((9, 3.5), layout="constrained")
    pair_axes, row_axes = figure.subplots(1, 2, sharey=True)
    for gap, shares in pair_shares.items():
        pair_axes.plot(OFFSETS, shares, "o-", label=f"{gap} D behind")
    pair_axes.set(xlabel="Offset (diameters)", ylabel="Power over the free power", ylim=(0, 1.1))
    pair_axes.legend()
    row_axes.plot(range(1, 21), row_shares, "o-")
    row_axes.set(xlabel="Place in a row, 5 D apart", xticks=range(2, 21, 2))
    return figure
