"""Hill of Towie: each of 21 turbines' share of a built farm's output in 2025 (RES for TRIG, CC BY 4.0).

The farm has no mast. Its nacelles' pooled rose stands in for one, so this tests the pattern of the flow and the wakes,
and not the farm's yield. No land cover was to be had, so the ground has one roughness.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..api.run import open_result
from ..arrays import Array
from ..siting.findings import Findings
from .harness import Harness, case
from .linear import LINEAR, Linear
from .scores import Score, Tables, across

DEM, TURBINES, PRODUCTION, ROSE, CURVE = FILES = [
    f"hill_of_towie/{name}"
    for name in ("elevation.tif", "turbines.csv", "production_2025.csv", "rose_2023.csv", "turbine_curve.csv")
]
ROUGHNESS = 0.3
MAST = "T04"  # the rose is put at this hub
MAST_SPEED = 7.1  # m/s; with it, the hubs' mean in the wakes is near the nacelles' 6.58
BAND_EDGES = 0, 2, 4, 6, 8, 10, 12, 15, 20  # m/s; the rose's last band is open
MARGIN = 500  # m, round the turbines
LOG_LAW = "Oroshi in a log law"


class TowieErrors(NamedTuple):
    mean: float  # absolute, of each turbine's output over the farm's mean
    slope: float  # of the solved share on the measured


def validate(harness: Harness) -> Tables:
    keys = towie_case(harness)
    cases = {"Oroshi": case(keys), LOG_LAW: case(keys, atmosphere="none")}
    folders = {"Oroshi": "towie", LOG_LAW: "towie-log-law"}
    sites = {name: harness.assess(its, folders[name]) for name, its in cases.items()}
    shares = {name: _shares(site.turbines["net_energy_mwh"]) for name, site in sites.items()}
    shares[LINEAR] = _linear_shares(harness, sites[LOG_LAW])
    measured = measured_shares(harness)
    harness.save(_figure(shares, measured), "towie")

    rows = {
        name: across(["Best turbine", "Worst"], [its.max(), its.min()], ".2f")
        for name, its in ({"Measured": measured} | shares).items()
    }
    for name, solved in shares.items():
        error, slope = errors_of(solved, measured)
        rows[name]["Mean error"] = Score.at_most(error, 0.05, is_scored=name == "Oroshi")
        rows[name]["Slope on the measured"] = Score.near(slope, 1, 0.25, ".2f") if name == "Oroshi" else f"{slope:.2f}"
    errors = np.log(shares["Oroshi"] / measured)
    rows["Oroshi"]["Within one sigma"] = Score.coverage(errors, _sigmas_of_shares(sites["Oroshi"]))
    return {"Output over the farm's mean": rows}


def towie_case(harness: Harness) -> dict[str, Any]:
    turbines = pd.read_csv(harness.file(TURBINES)).rename(columns={"turbine": "name"})
    turbines = turbines[["name", "x", "y", "hub_height", "diameter"]].assign(curve=harness.file(CURVE))
    corners = turbines[["x", "y"]].agg(["min", "max"])
    x, y, height = turbines.set_index("name").loc[MAST, ["x", "y", "hub_height"]]
    return {
        "terrain": {"dem": harness.file(DEM), "roughness": ROUGHNESS},
        "area": {"centre": list(corners.mean()), "size": list(np.ptp(corners.to_numpy(), axis=0) + 2 * MARGIN)},
        "site": {
            "masts": [{"name": "rose", "x": x, "y": y, "height": height, "climate": _write_rose(harness, height)}]
        },
        "turbines": turbines.to_dict("records"),
    }


def _read_rose(harness: Harness) -> tuple[pd.DataFrame, float]:
    """Each band is spread over bins of 1 m/s: [the bin's upper edge, direction]. Also the factor on its speeds."""
    bands = pd.read_csv(harness.file(ROSE), index_col="direction")
    widths = np.diff(BAND_EDGES)
    edges = np.arange(1, BAND_EDGES[-1] + 1)
    rose = pd.DataFrame((bands.to_numpy() / widths).repeat(widths, axis=1).T, edges, bands.index)
    return rose, MAST_SPEED / np.average(edges - 0.5, weights=rose.sum(axis=1))


def _write_rose(harness: Harness, height: float) -> Path:
    """Write it as a .tab file."""
    rose, factor = _read_rose(harness)
    rows = [[0, 0, height], [rose.shape[1], factor, rose.columns[0]], rose.sum()]
    rows += list(np.column_stack([rose.index, 1000 * rose / rose.sum()]))
    path = harness.scratch / "towie.tab"
    path.write_text("\n".join(["Hill of Towie", *(" ".join(f"{value:g}" for value in row) for row in rows)]), "utf-8")
    return path


def measured_shares(harness: Harness) -> Array:
    power = pd.read_csv(harness.file(PRODUCTION), index_col="turbine")["mean_power_kw"]
    return _shares(power[pd.read_csv(harness.file(TURBINES))["turbine"]])


def _shares(outputs: pd.Series) -> Array:
    return outputs.to_numpy() / outputs.mean()


def errors_of(solved: Array, measured: Array) -> TowieErrors:
    return TowieErrors(float(abs(solved - measured).mean()), float(np.polyfit(measured, solved, 1)[0]))


def _sigmas_of_shares(site: Findings) -> Array:
    """The stated uncertainty of each turbine against the farm's mean, in which the wind's own errors cancel.

    Each turbine's wake, power curve and losses are taken to be out by themselves.
    """
    assert site.energy
    budget = site.energy.budget
    hubs = site.conditions.hubs.spots
    count = len(site.turbines)
    of_flow = site.evidence.flow_error.variance(hubs, np.full((count, count), 1 / count), hubs).sum(axis=0)
    of_energy = np.square([line.by_turbine / 100 for line in budget.of_energy]).sum(axis=0)
    return np.sqrt(budget.yields.sensitivity**2 * of_flow + of_energy)


def _linear_shares(harness: Harness, site: Findings) -> Array:
    """The rose is carried by the linear model's ratios of speed. The losses to wakes are those of the `site`."""
    turbines = site.turbines
    sectors = sorted((site.folder / "sectors").iterdir())
    hubs = turbines["x"], turbines["y"], turbines["hub_height"]
    speeds = np.array([Linear(open_result(sector)).sample(*hubs)["speed"] for sector in sectors])
    ratios = speeds / speeds[:, turbines["name"] == MAST]
    rose, factor = _read_rose(harness)
    curve = pd.read_csv(harness.file(CURVE))
    gross = []
    for by_sector in ratios.T:
        ratio = np.interp(rose.columns, [float(sector.name) for sector in sectors], by_sector, period=360)
        hub_speeds = np.outer(factor * (rose.index - 0.5), ratio)
        gross.append(np.sum(rose.to_numpy() * np.interp(hub_speeds, curve["speed"], curve["power_kw"])))
    return _shares(gross * (100 - turbines["wake_loss_percent"]))


def _figure(shares: dict[str, Array], measured: Array) -> Figure:
    figure = Figure((6, 5), layout="constrained")
    axes = figure.subplots()
    axes.axline((1, 1), slope=1, color="0.6", lw=1)
    for (name, solved), marker in zip(shares.items(), "o+x", strict=True):
        axes.plot(measured, solved, marker, label=name)
    axes.set(xlabel="Measured output, over the farm's mean", ylabel="Solved", aspect="equal")
    axes.legend()
    return figure
