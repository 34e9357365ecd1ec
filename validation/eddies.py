"""Resolved eddies over flat ground, the two tunnel ridges, the tunnel hill, Bolund and Perdigao."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..api.run import Result
from ..arrays import Array
from ..cases.schema import Case
from ..results.sampling import Sampler, sigma_u
from ..solver.transient.sampling_error import standard_error
from . import bolund, perdigao, ridge
from .harness import CLOSURES, DEFAULT_CLOSURE, Harness, case, rms
from .scores import Row, Score, Tables, across
from .streamlines import draw_centre_plane, end_of_reversed_flow
from .tunnel_hill import FREE_STREAM, PROBE_HEIGHT, STATIONS, H, tunnel_case

FLAT_HEIGHTS = np.geomspace(20, 200, 11)
FLAT_SPACINGS = 10, 20
RIDGE_SPAN = 6 * H  # over which the flow is averaged
SPIN_UP = 50  # in the tunnel, in H over the free stream
RECORD = 300
WAKE_PROBES = 2.5, 3.75, 5.0  # H behind the hill's crest
BOLUND_SPACING = 0.4  # everywhere in the area
BOLUND_TIMES = {"spin_up": 40, "duration": 200}
PERDIGAO_SPACINGS = 20, 12
PERDIGAO_RECORD = 3600  # seconds, as was measured


def validate_flat(harness: Harness) -> Tables:
    cases = {f"flat_{spacing}": _flat_case(spacing) for spacing in FLAT_SPACINGS}
    results = harness.solve_at_length(cases)
    figure = Figure((9, 3.8), layout="constrained")
    speed_axes, sigma_axes = figure.subplots(1, 2, sharey=True)
    heights = np.geomspace(5, 300, 30)
    rows: dict[str, Row] = {}
    for spacing, result in zip(FLAT_SPACINGS, results.values(), strict=True):
        label = f"Cells of {spacing} m"
        speeds, _ = _over_the_inflow(result, np.append(FLAT_HEIGHTS, 1.5 * spacing))
        _, sigmas = _over_the_inflow(result, FLAT_HEIGHTS)
        rows[label] = {
            "Worst speed, also at 1.5 spacings": Score.within(_worst(speeds - 1), 0.05),
            "Worst sigma_u": Score.within(_worst(sigmas - 1), 0.15),
            "Sampling error": _sampling_error(result),
        }
        for axes, ratios in zip((speed_axes, sigma_axes), _over_the_inflow(result, heights), strict=True):
            axes.semilogy(ratios.mean(axis=0), heights, label=label)
    speed_axes.axvspan(0.95, 1.05, color="0.9")
    speed_axes.set(xlabel="Speed over the log law's", ylabel="Height (m)")
    sigma_axes.set(xlabel="sigma_u over 2.4 u*")
    speed_axes.legend()
    harness.save(figure, "eddies_flat")
    return {"Error from 20 to 200 m": rows}


def validate_ridges(harness: Harness) -> Tables:
    runs = harness.solve_at_length({f"ridge_{floor}": _ridge_case(harness, floor) for floor in ridge.FLOORS})
    results = {floor: _mean_over_span(runs[f"ridge_{floor}"]) for floor in ridge.FLOORS}
    measured = ridge.read_profiles(harness, "smooth")
    steady = harness.solve({DEFAULT_CLOSURE: ridge.ridge_case(harness, "smooth", DEFAULT_CLOSURE)})
    harness.save(_draw_ridges(results, steady, measured), "eddies_ridges")

    rows: dict[str, Row] = {}
    for floor, (_, _, length) in ridge.FLOORS.items():
        result = results[floor]
        sigmas = ridge.read_profiles(harness, floor, "sigma_u")
        rows[floor] = {
            "rms error of U": Score.at_most(rms(ridge.errors_of(result, ridge.read_profiles(harness, floor))), 0.05),
            "Error in the peak of sigma_u": Score.within(_peak_of_sigma_u(result, sigmas) / sigmas.u.max() - 1, 0.2),
            "Reattaches at (H)": Score.near(ridge.reattachment(result), length, ridge.REATTACHMENT_SLACK, ".2f"),
            "Its standard error": f"{_reattachment_error(harness, floor, result):.2f}",
            "Measured": f"{length}",
            "Sampling error of a cell": _sampling_error(result),
        }
    return {"Floor": rows}


def validate_hill(harness: Harness) -> Tables:
    keys = tunnel_case(harness, "cosine_hill")
    probes = [{"name": f"{x}", "x": x * H, "y": 0, "height": H / 2} for x in (-2.5, *WAKE_PROBES)]
    hill = case(keys, turbulence="des", probes=probes, unsteady=_in_the_tunnel(FREE_STREAM, 2 * RECORD))
    eddies = harness.solve_at_length({"hill": hill})["hill"]
    results = harness.solve({closure: case(keys, turbulence=closure) for closure in CLOSURES}) | {"des": eddies}

    crossing_time = H / float(eddies.setting.inflow_speed(np.array(H)))
    spectra = [_lateral_spectrum(table, crossing_time) for table in harness.series("hill", hill)]
    harness.save(_draw_hill(results, spectra), "eddies_hill")
    rows = {}
    for closure, result in results.items():
        end = (end_of_reversed_flow(result, PROBE_HEIGHT) or 0) / H
        speed_ups = result.sample([0, 3.75 * H], 0, [10, H / 2])["speed_up"]
        headings = "End of reversed flow (H)", "Speed-up at the crest", "At 3.75 H behind it"
        rows[closure] = across(headings, [end, *speed_ups], ".2f")
    rows["des"]["Sampling error"] = _sampling_error(eddies)
    places = "Upwind", *(f"{x:g} H behind the crest" for x in WAKE_PROBES)
    medians = across(places, map(_median_frequency, spectra), ".2f")
    return {"Model": rows, "The lateral wind": {"Median frequency, as f H / U_H": medians}}


def validate_bolund(harness: Harness) -> Tables:
    keys = bolund.bolund_case(harness)
    grid = {"spacing": BOLUND_SPACING, "edge_spacing": BOLUND_SPACING}
    eddies = case(keys, turbulence="des", grid=grid, unsteady=BOLUND_TIMES)
    results = harness.solve_at_length({"bolund": eddies})
    sonics = bolund.read_sonics(harness, 270)
    errors = bolund.errors_of(results["bolund"], sonics)
    row = {**errors.row(limits=(0.077, None, 0.29)), "Sampling error": _sampling_error(results["bolund"])}
    return {"Model and spacing": {f"des, {BOLUND_SPACING:g} m, from 270°": row}}


def validate_perdigao(harness: Harness) -> Tables:
    """The eddies carry no temperature, so the steady flow is solved in their air too. It gives them their inflow."""
    sonics = perdigao.read_sonics(harness, "south-west")
    keys = perdigao.perdigao_case(harness, sonics, "south-west")
    usual = case(keys)
    unstratified = usual.with_keys({"atmosphere.buoyancy_frequency": 0.0})
    results = harness.solve({"Steady": usual, "Steady, with no inversion": unstratified})
    wind = results["Steady, with no inversion"].meta.case.wind.undisturbed
    assert wind.direction
    assert wind.speed
    keys["unsteady"] = {"duration": PERDIGAO_RECORD}
    keys["wind"] = {"direction": round(wind.direction), "speed": round(wind.speed, 1), "height": wind.height}
    cases = {f"perdigao_{each}": case(keys, turbulence="des", grid__spacing=each) for each in PERDIGAO_SPACINGS}
    marched = harness.solve_at_length(cases).values()
    results |= {f"Eddies, {each} m": result for each, result in zip(PERDIGAO_SPACINGS, marched, strict=True)}
    rows: dict[str, Row] = {}
    for name, result in results.items():
        errors = perdigao.errors_of(result, sonics)
        misses = perdigao.carried_errors(result, sonics)
        rows[name] = {
            "Error in speed": f"{errors.speed:.1%}",
            **across(misses.index, misses, "+.0%"),
            "Error in direction (°)": f"{errors.direction:.0f}",
            "Sampling error": _sampling_error(result) if result.meta.case.resolves_eddies else "",
        }
    return {"Model": rows}


def _worst(errors: Array) -> float:
    return float(errors.flat[abs(errors).argmax()])


def _flat_case(spacing: float) -> Case:
    keys = {
        "terrain": {"shape": "flat", "roughness": 0.03},
        "area": {"centre": [0, 0], "size": [2000, 600]},
        "grid": {"spacing": spacing},
        "wind": {"direction": 270, "speed": 10, "height": 80},
        "unsteady": {"duration": 1800},
    }
    return case(keys, turbulence="des")


def _over_the_inflow(result: Result, heights: Array) -> tuple[Array, Array]:
    """The speed and sigma_u [station, height], averaged across the area at its start, its middle and its end."""
    x = np.array([-950, 0, 950])[:, None, None]
    wind = result.sample(x, np.linspace(-250, 250, 21)[:, None], heights)
    speed_up, sigma = (
        values.to_numpy().reshape(len(x), -1, len(heights)).mean(axis=1)
        for values in (wind["speed_up"], wind["turbulence_intensity"] * wind["cup_speed"])
    )
    return speed_up, sigma / sigma_u(result.setting, result.setting.inflow_tke(heights))


def _in_the_tunnel(free_stream: float, record: float) -> dict[str, Any]:
    return {"spin_up": SPIN_UP * H / free_stream, "duration": record * H / free_stream}


def _ridge_case(harness: Harness, floor: str) -> Case:
    """The steady section, given a span. A row of probes stands across the measured reattachment."""
    keys = ridge.ridge_keys(harness, floor)
    x = H * ridge.FLOORS[floor].reattachment
    row = np.linspace(-RIDGE_SPAN / 2, RIDGE_SPAN / 2, 9)
    return case(
        keys,
        turbulence="des",
        grid__first_cell=1,
        area={"centre": [3.25 * H, 0], "size": [11.5 * H, RIDGE_SPAN]},
        probes=[{"name": f"{y:g}", "x": x, "y": y, "height": PROBE_HEIGHT} for y in row],
        unsteady=_in_the_tunnel(ridge.FREE_STREAM, RECORD),
    )


def _mean_over_span(result: Result) -> Result:
    means = {name: field[:].mean(axis=1, keepdims=True) for name, field in result.fields.items()}
    return replace(
        result, fields={name: np.broadcast_to(mean, result.setting.grid.shape) for name, mean in means.items()}
    )


def _peak_of_sigma_u(result: Result, measured: ridge.Profiles) -> float:
    """Among the measured points, with the modelled part."""
    sampler = Sampler(result.setting, measured.x, np.zeros(1), ridge.heights_of(result, measured))
    variance = sampler(result.fields["uu_resolved"]) + sigma_u(result.setting, sampler(result.fields["tke"])) ** 2
    return float(np.sqrt(variance.max())) / ridge.FREE_STREAM


def _reattachment_error(harness: Harness, floor: str, result: Result) -> float:
    """In H: the standard error of u over the row of probes, over how fast u grows where the flow reattaches."""
    tables = harness.series(f"ridge_{floor}", _ridge_case(harness, floor))
    error = standard_error(np.mean([table["u"] for table in tables], axis=0))
    x = H * (ridge.reattachment(result) + np.array([-0.5, 0.5]))
    return float(error / np.diff(result.sample(x, 0, PROBE_HEIGHT)["u"])[0])


def _sampling_error(result: Result) -> str:
    return f"{result.summary['march']['sampling_error']:.1%}"


def _lateral_spectrum(series: pd.DataFrame, unit_of_time: float) -> pd.Series:
    """f S_v against the frequency in that unit, by Welch's method."""
    from scipy.signal import welch

    rate = unit_of_time / series["time"].diff().mean()
    frequency, density = welch(series["v"].to_numpy(), rate, nperseg=min(round(40 * rate), len(series)))
    return pd.Series(frequency * density, frequency)[1:]


def _median_frequency(spectrum: pd.Series) -> float:
    """That which halves the variance. The spectrum is too broad for its peak to be repeatable."""
    frequency = spectrum.index.to_numpy()
    variance = np.cumsum(spectrum.to_numpy() / frequency)
    return float(np.interp(variance[-1] / 2, variance, frequency + frequency[0] / 2))


def _draw_ridges(results: dict[str, Result], steady: dict[str, Result], measured: ridge.Profiles) -> Figure:
    figure = Figure((12, 5.2), layout="constrained")
    panels = figure.subplot_mosaic([["profiles"] * 2, list(results)], height_ratios=(2.5, 1))
    ridge.draw_profiles(panels["profiles"], {**steady, "des": results["smooth"]}, measured, "smooth")
    for floor, result in results.items():
        draw_centre_plane(panels[floor], result, np.linspace(-2.5 * H, 9 * H, 200), np.linspace(0, 2.5 * H, 60))
        panels[floor].set_title(f"des, {floor} floor (mm)", size=10)
    return figure


def _draw_hill(results: dict[str, Result], spectra: list[pd.Series]) -> Figure:
    figure = Figure((12, 4), layout="constrained")
    profiles, spectral = figure.subplots(1, 2, width_ratios=(2, 1))
    heights = np.geomspace(3.5, 2 * H, 50)
    stations = STATIONS[(STATIONS >= 0) & (STATIONS < 5 * H)]
    for number, (closure, result) in enumerate(results.items()):
        for x in stations:
            u = result.sample(x, 0, heights)["u"] / FREE_STREAM
            profiles.plot(x / H + u, heights / H, f"C{number}", lw=1 + (closure == "des"), label=None if x else closure)
    profiles.set(xlabel="x / H + U / free stream", ylabel="Height above the ground / H")
    profiles.legend()
    for label, spectrum in zip(["upwind", *(f"{x:g} H" for x in WAKE_PROBES)], spectra, strict=True):
        spectral.semilogx(spectrum, label=label)
    spectral.set(xlabel="f H / U_H", ylabel="f S_v (m2/s2)")
    spectral.legend()
    return figure
