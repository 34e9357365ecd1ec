"""The charts of a site's report: roses, histograms, turbulence, the waterfall of energy, and the long term."""

from itertools import cycle
from math import ceil

import numpy as np
import pandas as pd

from ..arrays import Array
from ..files.timestamps import DAY
from ..mesh.grid import midpoints
from ..siting.climate.compass import Compass
from ..siting.climate.hubs import HubClimate
from ..siting.climate.mending import Comparison
from ..siting.climate.observed import HOUR, Logbook, ObservedClimate
from ..siting.climate.resource import Resource
from ..siting.climate.transfer import ReferenceMast
from ..siting.energy.net import NetEnergy
from ..siting.energy.production import Production
from ..siting.long_term.correction import LongTerm
from ..siting.masts.recording import LARGEST_SPEED
from ..siting.suitability import iec
from ..siting.suitability.turbulence import BINS
from ..siting.suitability.verdicts import Suitability
from .charts import BELOW, BLUE, COLOURS, RED, Chart, axis, plain
from .wording import thousands

SOURCE_COLOURS = {"computed": RED, "given": "#56606e", "assumed": "#e0b040"}
SHOWN = slice(4, 27)  # of the BINS
MENDED = "direction mended", "speed mended"
MOST_MEANS = 1000
MOST_DOTS = 400  # of each kind
COUNTED = 5, 10, 15, 20, 25  # m/s


def mast_charts(mast: ReferenceMast) -> list[Chart]:
    resource = mast.predict_mast(mast)
    return [
        _rose("Time", resource.frequency),
        _rose("Energy", resource.energy_rose),
        _histogram(mast.climate, resource),
    ]


def record_charts(logbook: Logbook | None) -> list[Chart]:
    """Draw a dated series as its daily means, with the records that were dropped or mended as they were logged."""
    if not logbook:
        return []
    is_dated = np.isfinite(logbook.times)
    times, speed, faults, mendings = (column[is_dated] for column in logbook)
    speed = np.where((speed >= 0) & (speed <= LARGEST_SPEED), speed, 0)
    is_turned = pd.Series(mendings).str.match("direction|turned").to_numpy()
    outcomes = np.select([faults != "", is_turned, mendings != ""], [faults, MENDED[0], MENDED[1]], "")

    step = DAY if np.ptp(times) > 30 * DAY else HOUR
    step *= ceil(np.ptp(times) / step / MOST_MEANS)
    bins = ((times - times[0]) // step).astype(int)
    is_sound = np.isin(outcomes, ["", MENDED[0]])
    means = pd.Series(speed[is_sound]).groupby(bins[is_sound]).mean().reindex(range(bins.max() + 1))
    speeds = axis("Speed as logged (m/s)", rangemode="tozero")
    chart = Chart("The record; crosses were dropped", axis("", type="date"), speeds, 0.4, layout=BELOW)
    chart.line(1000 * (times[0] + step * (means.index + 0.5)), means, "mean of the sound", color=BLUE, width=1)
    for outcome, colour in zip(pd.unique(outcomes[outcomes != ""]), cycle(COLOURS[1:]), strict=False):
        rows = np.flatnonzero(outcomes == outcome)
        rows = rows[:: ceil(len(rows) / MOST_DOTS)]
        style = {"size": 3} if outcome in MENDED else {"size": 7, "symbol": "x"}
        chart.dots(1000 * times[rows], speed[rows], outcome, color=colour, **style)
    return [chart]


def comparison_charts(mast: Comparison, compass: Compass) -> list[Chart]:
    """Draw the measured shear and turbulence beside the solved, by direction."""
    quantities = {
        "Shear exponent": (mast.measured_shear, mast.solved_shear),
        "Turbulence intensity": (mast.measured_intensity, mast.solved_intensity),
    }
    charts = []
    for title, (measured, solved) in quantities.items():
        if np.isfinite(measured).any():
            chart = Chart(
                title, axis("Wind from (°)", -5, 360, dtick=90), axis("", rangemode="tozero"), 0.6, layout=BELOW
            )
            chart.line(np.append(compass.solved, 360), np.append(solved, solved[0]), "Solved", color=BLUE)
            chart.dots(compass.solved, measured, "Measured", color="black")
            charts.append(chart)
    return charts


def turbine_rose(name: str, hubs: HubClimate, turbine: int, compass: Compass) -> Chart:
    """Draw the energy by direction. Directions in which the rotor reaches into separated flow are red."""
    shares = hubs.resource.energy_rose[:, turbine]
    chart = _rose(name, shares)
    separated = compass.in_any_class(hubs.separated[:, turbine])
    widths = ((compass.gaps + np.roll(compass.gaps, 1)) / 2)[separated]
    bearings = (compass.middles + compass.true_north)[separated] - widths / 2
    rim = np.full(len(widths), 105 * shares.max())
    chart.add("barpolar", theta=bearings, r=rim, width=widths, marker={"color": RED}, opacity=0.25, hoverinfo="skip")
    return chart


def turbulence_chart(name: str, verdict: Suitability) -> Chart:
    """Draw a turbine's turbulence against the speed, with the limit of its class."""
    wind = verdict.wind
    speeds = BINS[SHOWN]
    top = max(0.4, 1.1 * verdict.conditions.effective_sigma[8] / 8)
    title = f"{name}, class {verdict.design}" + (": fails" if "effective turbulence" in verdict.failed else "")
    chart = Chart(title, axis("Speed at the hub (m/s)", 3, 27), axis("Turbulence intensity", 0, top), shape=0.95)
    curves = {
        "Effective, with wakes": (verdict.conditions.effective_sigma, RED),
        "Representative": (wind.overall.representative, BLUE),
        "Mean": (wind.overall.mean, "grey"),
    }
    for label, (sigma, colour) in curves.items():
        intensity = sigma[SHOWN] / speeds
        chart.line(speeds, intensity, color=colour, dash="dot")
        chart.line(speeds, np.where(wind.is_fitted[SHOWN], np.nan, intensity), label, color=colour)
    limit = iec.normal_turbulence(verdict.design.turbulence, speeds) / speeds
    chart.line(speeds, limit, "The class's limit", color="black", dash="dash", width=1)

    mean = iec.design_mean(verdict.design)
    compared = {
        "x0": mean,
        "x1": 2 * mean,
        "y0": 0,
        "y1": top,
        "fillcolor": "#eee",
        "layer": "below",
        "line": {"width": 0},
    }
    foot = {"y": 0, "yanchor": "bottom", "showarrow": False, "font": {"size": 9}}
    counts = [{"x": speed, "text": f"{wind.records[:, speed].sum():,.0f}", **foot} for speed in COUNTED]
    chart.layout = BELOW | {"shapes": [compared], "annotations": counts if wind.records.any() else []}
    return chart


def waterfall(energy: NetEnergy) -> Chart:
    """Draw the way from the gross energy to the net, with each loss coloured by where its figure came from."""
    left = energy.waterfall
    ends = len(energy.losses) + np.array([1, 2])
    names = ["Gross", *(plain(loss.name.capitalize().replace("_", " ")) for loss in energy.losses), "Net, P50", "P90"]
    steps = axis("", len(names) - 0.5, -0.5, tickvals=list(range(len(names))), ticktext=names, showgrid=False)
    chart = Chart("", axis("MWh a year", 0, 1.45 * left.max(), tickformat=",.0f", nticks=4), steps, shape=0.33)
    chart.layout = {"barmode": "overlay", **BELOW}
    totals = np.array([left[0], left[-1], energy.exceeded(90, years=20)])
    bars = {"orientation": "h", "width": 0.7, "textposition": "outside", "hoverinfo": "skip", "constraintext": "none"}
    colours = {"color": [BLUE, BLUE, "#9dbad7"]}
    chart.add("bar", y=[0, *ends], x=totals, text=list(map(thousands, totals.tolist())), marker=colours, **bars)
    for source in dict.fromkeys(loss.source for loss in energy.losses):
        numbers = np.flatnonzero([loss.source == source for loss in energy.losses])
        changes = [f"{-energy.losses[number].percent:z.1f} %".replace("-", "\N{MINUS SIGN}") for number in numbers]
        label = {"name": source, "showlegend": True, "marker": {"color": SOURCE_COLOURS[source]}, "text": changes}
        chart.add("bar", y=numbers + 1, base=left[numbers + 1].tolist(), x=-np.diff(left)[numbers], **label, **bars)
    return chart


def yearly_chart(production: Production, p50: float) -> Chart:
    years = production.by_year
    calendar = axis("", tickformat="d", dtick=ceil(len(years) / 12))
    chart = Chart("Net energy in each whole year", calendar, axis("MWh", tickformat=",.0f"), shape=0.35, layout=BELOW)
    chart.add(
        "bar",
        x=years.index.to_numpy(),
        y=years.to_numpy(),
        marker={"color": BLUE},
        hovertemplate="%{x}: %{y:,.0f} MWh<extra></extra>",
    )
    chart.line([years.index[0] - 0.5, years.index[-1] + 0.5], [p50, p50], "P50", color="black", width=1)
    return chart


def long_term_charts(mast: LongTerm) -> list[Chart]:
    """Draw a mast against the reference, and its mean speed by year."""
    assert mast.correlation
    assert mast.predicted
    pairs = mast.correlation.pairs
    counts, x_edges, y_edges = np.histogram2d(pairs["speed_x"], pairs["speed_y"], 45)
    shared = Chart("Shared hours", axis("The reference (m/s)"), axis("The mast (m/s)"), shape=0.6)
    shades = {"colorscale": [[0, "#deebf7"], [0.1, "#6baed6"], [1, "#08306b"]], "showscale": False}
    shared.image(midpoints(x_edges), midpoints(y_edges), np.where(counts, counts, np.nan).T, **shades)

    years = pd.Series(mast.predicted.speed).groupby(pd.to_datetime(mast.predicted.times, unit="s").year)
    means = years.mean()[years.size() > 0.8 * years.size().max()]
    span = [means.index.min() - 0.5, means.index.max() + 0.5]
    calendar = axis("", tickformat="d", dtick=ceil(len(means) / 8))
    by_year = Chart("Whole years", calendar, axis("Mean speed at the mast (m/s)"), shape=0.6, layout=BELOW)
    by_year.line(means.index, means, "From the reference", color=BLUE)
    by_year.dots(means.index, means, color=BLUE)
    by_year.line(span, [mast.climate.mean_speed] * 2, "Long term", color="black", width=1)
    by_year.line(span, [pairs["speed_y"].mean()] * 2, "In the shared hours", color=RED, width=1, dash="dash")
    return [shared, by_year]


def _histogram(climate: ObservedClimate, resource: Resource) -> Chart:
    fastest = 3.2 * climate.mean_speed
    speeds = np.unique(climate.speed)
    came_as_bins = len(speeds) < 200
    edges = np.concatenate([[0], midpoints(speeds), [speeds[-1] + 0.5]]) if came_as_bins else np.arange(0, fastest + 2)
    density, _ = np.histogram(climate.speed, edges, weights=climate.weight, density=True)
    chart = Chart("Speeds", axis("m/s", 0, fastest), axis("Share of the time per m/s"), layout=BELOW)
    label = {"name": "The mast", "showlegend": True, "marker": {"color": BLUE}, "opacity": 0.6}
    chart.add("bar", x=midpoints(edges), y=density, width=np.diff(edges), **label)
    fine_edges, step = np.linspace(0, fastest, 200, retstep=True)
    chart.line(
        midpoints(fine_edges), -np.diff(resource.exceedance(fine_edges)) / step, "The sectors' Weibulls", color="black"
    )
    return chart


def _rose(title: str, shares: Array) -> Chart:
    width = 360 / len(shares)
    calmest_side = 90 - (width * shares.argmax() + 180)
    polar = {
        "angularaxis": {"direction": "clockwise", "tickvals": [0, 90, 180, 270], "ticktext": list("NESW")},
        "radialaxis": {
            "range": [0, 105 * shares.max()],
            "ticksuffix": " %",
            "nticks": 4,
            "angle": calmest_side,
            "tickangle": calmest_side,
        },
        "barmode": "overlay",
    }
    chart = Chart(title, {}, {}, layout={"polar": polar, "margin": {"l": 25, "r": 25, "t": 25, "b": 25}})
    petals = {"width": 0.92 * width, "marker": {"color": BLUE}, "hovertemplate": "%{r:.1f} %<extra></extra>"}
    chart.add("barpolar", theta=width * np.arange(len(shares)), r=100 * shares, **petals)
    return chart
