"""The lidar's correction of sigma_u, on synthetic winds and seas."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..turbulence.lidar.correction import Correction, simulated_field
from ..turbulence.lidar.instrument import Profiler, Sea, fly
from .harness import Harness
from .scores import Score, Table, Tables, across

RATIO_BINS = np.linspace(0.35, 0.85, 5)  # of sigma_w / sigma_u


def validate(harness: Harness) -> Tables:
    lidar = Profiler(80)
    trials = Correction.derive(lidar).applied(lidar_trials(lidar, 150))
    over_true = trials.assign(
        ungated=trials["ungated_sigma_u"] / trials["true_sigma_u"],
        read=trials["sigma_u"] / trials["true_sigma_u"],
        corrected=trials["corrected_sigma_u"] / trials["true_sigma_u"],
    )
    harness.save(_draw_trials(over_true), "lidar")
    kinds = dict(list(over_true.groupby("kind", sort=False)))
    return {
        "sigma_u over the true, by sigma_w/sigma_u": {
            label: row for kind, trials in kinds.items() for label, row in _by_ratio(kind, trials).items()
        },
        "Lidar": {
            kind: {
                "Error of the corrected sigma_u": Score.within(trials["corrected"].mean() - 1, 0.03),
                "Its scatter in ten minutes": f"{trials['corrected'].std():.0%}",
                "Before the correction": f"{trials['read'].std():.0%}",
            }
            for kind, trials in kinds.items()
        },
    }


def lidar_trials(lidar: Profiler, count: int) -> pd.DataFrame:
    """Readings in winds, seas and headings drawn at random. The correction is derived from none of them."""
    random = np.random.default_rng(0)
    ungated_lidar = replace(lidar, gate=0)
    tables = []
    for seed in range(count):
        speed = random.uniform(5, 20)
        intensity = random.uniform(0.05, 0.18)
        ratio = random.uniform(0.35, 0.85)
        field = simulated_field(lidar, speed, intensity, ratio, 1200, seed)
        waves = Sea(
            pitch=random.uniform(1, 7),
            roll=random.uniform(1, 7),
            heave=random.uniform(0.1, 1.5),
            period=random.uniform(4, 11),
        )
        for kind, sea in {"fixed": Sea(), "afloat": waves}.items():
            heading = random.uniform(0, 360)
            readings = fly(lidar, field, sea, heading, seed)
            ungated = fly(ungated_lidar, field, sea, heading, seed)
            tables.append(readings.assign(ungated_sigma_u=ungated["sigma_u"], ratio=ratio, kind=kind))
    return pd.concat(tables, ignore_index=True)


def _by_ratio(kind: str, trials: pd.DataFrame) -> Table:
    bins = trials.groupby(pd.cut(trials["ratio"], RATIO_BINS), observed=True)
    headings = [f"{low:g} to {high:g}" for low, high in pairwise(RATIO_BINS)]
    rows = {}
    for column, words in {"ungated": "with no range gate", "read": "as read", "corrected": "corrected"}.items():
        means = bins[column].mean()
        grows = {} if column == "corrected" else {"Grows": Score.expected(means.is_monotonic_increasing)}
        rows[f"{kind}, {words}"] = across(headings, means, ".2f") | grows
    return rows


def _draw_trials(over_true: pd.DataFrame) -> Figure:
    figure = Figure((9, 3.6), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (kind, rows) in zip(panels, over_true.groupby("kind", sort=False), strict=True):
        axes.plot(rows["ratio"], rows["read"], ".", ms=3, label="As read")
        axes.plot(rows["ratio"], rows["corrected"], ".", ms=3, label="Corrected")
        axes.axhline(1, color="k", lw=0.8)
        axes.set(title=f"Simulated, {kind}", xlabel="True sigma_w / sigma_u", ylabel="sigma_u over the true")
    axes.legend()
    return figure
