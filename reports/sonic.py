"""The report.html of a sonic's record."""

from math import ceil
from pathlib import Path

import numpy as np

from ..turbulence.records.analysis import RecordFindings
from ..turbulence.records.gusts import CLASS_COLUMNS, Gusts
from ..turbulence.records.record import Record
from ..turbulence.records.statistics import Spectra
from ..turbulence.records.wake import RecordPair
from ..turbulence.spectra import PAIRS, Turbulence
from ..version import VERSION
from .charts import BELOW, BLUE, COLOURS, RED, Chart, axis
from .page import write_page

MOST_CLASSES = 6
MOST_CHANNELS = 6
MOST_POINTS = 3000  # along the time axis
CHANNEL_LABELS = {"speed": "Speed (m/s)", "yaw": "|Yaw| (°)"}
SPECTRAL_MODELS = {
    "modified": ("Modified von Karman", RED, "solid"),
    "classical": ("Classical von Karman", BLUE, "dash"),
    "kaimal": ("Kaimal", "#2ca02c", "dot"),
}


def write_sonic_report(found: RecordFindings, path: Path) -> None:
    record = found.record
    write_page(
        "sonic.html",
        path,
        title=Path(record.source.removeprefix("FILE: ")).name,
        credits=[],
        version=VERSION,
        summary=found.summary,
        components="uvw" if record.has_w else "uv",
        classes=found.gusts.classes.to_dict("records"),
        series=_series(record, found.gusts),
        spectra=_spectra(found.turbulence, found.spectra),
        shapes=_gust_shapes(found.gusts) if len(found.gusts.events) else [],
        pair=_pair(found.pair) if found.pair else [],
    )


def _series(record: Record, gusts: Gusts) -> Chart:
    """Draw the range of the speed against time, and mark the gusts."""
    speed = np.where(record.missing, np.nan, abs(record.horizontal))
    starts = np.arange(0, len(speed), ceil(len(speed) / MOST_POINTS))
    ranges = np.column_stack([np.fmin.reduceat(speed, starts), np.fmax.reduceat(speed, starts)])
    chart = Chart("The speed, with its gusts", axis("Time (s)", 0, record.duration), axis("m/s"), shape=0.25)
    chart.line(np.repeat(starts / record.rate, 2), ranges.ravel(), color=BLUE, width=0.7)
    chart.dots(gusts.events["time"], gusts.events["peak"], color=RED, symbol="triangle-down")
    return chart


def _spectra(turbulence: Turbulence, spectra: Spectra) -> list[Chart]:
    """Draw each pair of components beside three models."""
    frequency = np.geomspace(spectra.frequency[0], spectra.frequency[-1], 200)
    models = turbulence.models(frequency)
    charts = []
    for name, (i, j) in PAIRS.items():
        if not turbulence.stresses[i, i] * turbulence.stresses[j, j] > 1e-18:
            continue
        density = axis("f S(f) (m²/s²)", type="log" if i == j else "linear")
        chart = Chart(name, axis("Frequency (Hz)", type="log", dtick=1), density, shape=1, layout=BELOW)
        chart.dots(*spectra.in_bands(i, j), "Measured", color="black", size=4)
        for model, (title, colour, dash) in SPECTRAL_MODELS.items():
            if name in models[model]:
                chart.line(frequency, frequency * models[model][name], title, color=colour, dash=dash)
        charts.append(chart)
    return charts


def _gust_shapes(gusts: Gusts) -> list[Chart]:
    """Draw the mean shapes of the commonest classes, with a chart for each channel."""
    shapes = gusts.shapes.groupby(CLASS_COLUMNS)
    commonest = gusts.classes.nlargest(MOST_CLASSES, "count").to_dict("records")
    charts = []
    for channel in gusts.shapes.columns.drop([*CLASS_COLUMNS, "time", "iec_speed"])[:MOST_CHANNELS]:
        title = CHANNEL_LABELS.get(channel, channel.removeprefix("load_"))
        chart = Chart(title, axis("Time from the peak (s)"), axis(""), shape=1, layout=BELOW)
        for row, colour in zip(commonest, COLOURS, strict=False):
            shape = shapes.get_group((row["mean_class"], row["amplitude_class"]))
            label = f"{row['count']} of {row['amplitude']:.1f} on {row['mean_speed']:.1f} m/s"
            chart.line(shape["time"], shape[channel], label, color=colour, width=1)
            if channel == "speed":
                chart.line(shape["time"], shape["iec_speed"], color=colour, width=1, dash="dash")
        charts.append(chart)
    return charts


def _pair(pair: RecordPair) -> list[Chart]:
    lags = Chart("Correlation of the speeds", axis("Lag (s)"), axis(""))
    lags.line(pair.lags, pair.correlation, color=BLUE)
    lags.line([pair.lag] * 2, [pair.correlation.min(), pair.correlation.max()], color="black", dash="dash", width=1)
    windows = Chart("Normalised speed", axis("Upstream speed of a window (m/s)"), axis(""), layout=BELOW)
    for is_kept, rows in pair.windows.groupby("kept"):
        style = {"color": BLUE} if is_kept else {"color": "grey", "symbol": "x"}
        windows.dots(rows["speed"], rows["normalised_speed"], "Kept" if is_kept else "Dropped", **style)
    return [lags, windows]
