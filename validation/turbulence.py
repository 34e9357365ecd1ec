"""Generated wind against its model, and the analysis of records against what was planted in them.

All the wind here is synthetic. The model's figures are those measured off Choshi (Ishihara and Oh 2013).
"""

from itertools import pairwise

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.integrate import quad

from ..arrays import Array
from ..turbulence.generator.field import Plane, generate
from ..turbulence.generator.figures import plot_spectra
from ..turbulence.records.gusts import find_gusts, iec_gust
from ..turbulence.records.record import Record
from ..turbulence.records.statistics import Spectra, statistics
from ..turbulence.records.wake import compare
from ..turbulence.spectra import PAIRS, Turbulence, tensor
from .harness import Harness
from .scores import Row, Score, Tables, across, all_within, listing

CHOSHI = Turbulence(19.3, tensor([1.11, 0.84, 0.69], -0.037, -0.20, -0.18), np.array([66.2, 26.6, 17.0]))
RATE = 20.0  # Hz
CALM = Turbulence(6, tensor([0.2, 0.16, 0.1]), np.array([30.0, 15, 5]))
GUST_AMPLITUDE = 5  # m/s
GUST_PERIOD = 20  # s
GUST_TIMES = np.arange(200, 3500, 330)  # s
LAG = 4.1  # s
NORMALISED_SPEED = 0.8


def validate(harness: Harness) -> Tables:
    scores, spectra = generator_scores(200)
    figure = Figure((11, 5.6), layout="constrained")
    plot_spectra(figure, CHOSHI, spectra, "Generated, 200 seeds")
    harness.save(figure, "turbulence")
    correlations = listing({"Largest difference": Score.at_most(fourier_error(CHOSHI), 0.01, ".5f")})
    return {"Correlations against the spectra's transforms": correlations} | scores | planted_scores()


def synthetic_record(turbulence: Turbulence, seed: int, duration: float = 600) -> Record:
    """The wind at a corner of a small grid, where the noise has been mixed most."""
    steps = round(duration * RATE)
    plane = Plane(y=np.array([0.0, 5]), z=np.array([75.0, 80]), hub_height=80, rate=RATE, steps=steps)
    mean = np.array([[turbulence.speed], [0], [0]])
    field = generate(turbulence, plane, np.repeat(mean, len(plane.z), axis=1), seed)
    return Record("synthetic", RATE, mean + field.fluctuation[:, :, 1, 1], np.zeros(steps, bool))


def fourier_error(turbulence: Turbulence) -> float:
    """The largest relative gap between a correlation and its spectrum's transform, up to three time scales."""

    def spectrum(frequency: Array, i: int, j: int) -> Array:
        return turbulence.spectra(frequency)[i, j]

    errors = []
    for i, j in PAIRS.values():
        for lag in turbulence.time_scales[i, j] * np.array([1e-6, 0.01, 0.1, 0.5, 1, 2, 3]):
            cosine = {"weight": "cos", "wvar": 2 * np.pi * lag} if lag > 1e-4 else {}
            transform, _ = quad(spectrum, 0, np.inf, args=(i, j), **cosine)
            errors.append(abs(transform / turbulence.correlations(lag)[i, j] - 1))
    return max(errors)


def generator_scores(seeds: int) -> tuple[Tables, Spectra]:
    """The scores of so many ten-minute records against their model, and their mean spectra."""
    records = [synthetic_record(CHOSHI, seed) for seed in range(seeds)]
    tables, spectra = zip(*map(statistics, records), strict=True)
    mean_spectra = Spectra(spectra[0].frequency, np.mean([spectrum.values for spectrum in spectra], axis=0))
    sigmas = np.mean([record.velocity.std(axis=1) for record in records], axis=0)
    uw = np.mean([np.cov(record.velocity)[0, 2] for record in records])
    length_ratios = pd.concat(tables)[["length_u", "length_v", "length_w"]] / CHOSHI.lengths
    band_errors = _worst_band_errors(mean_spectra)
    rows: dict[str, Row] = {
        "Standard deviation": all_within("uvw", sigmas / CHOSHI.sigmas - 1, 0.03),
        "Stress": {"uw": Score.within(uw / CHOSHI.stresses[0, 2] - 1, 0.1)},
        "Spectrum, in the worst of nine bands from 0.01 to 4 Hz": all_within("uvw", band_errors, 0.15),
        "Length scale, as the analysis of a record finds it": all_within("uvw", length_ratios.mean() - 1, 0.15),
        "Its scatter from one record to the next": across("uvw", length_ratios.std(), ".0%"),
    }
    return {"Error of the generated wind": rows}, mean_spectra


def _worst_band_errors(spectra: Spectra) -> list[float]:
    """The largest relative error of a band's variance against the model's, for each of u, v and w."""
    model = CHOSHI.spectra(spectra.frequency)
    errors = []
    for low, high in pairwise(np.geomspace(0.0095, RATE / 5, 10)):
        band = (spectra.frequency >= low) & (spectra.frequency <= high)
        ratios = spectra.values[band].sum(axis=0) / model[band].sum(axis=0)
        errors.append(np.diag(ratios) - 1)
    return [component[abs(component).argmax()] for component in np.transpose(errors)]


def planted_scores() -> Tables:
    """The scores of ten IEC gusts in an hour of light turbulence, and of the same wind later and slower."""
    record = synthetic_record(CALM, seed=1, duration=3600)
    record.velocity[0] += sum(GUST_AMPLITUDE * iec_gust(record.times - time, GUST_PERIOD) for time in GUST_TIMES)
    return {"Planted in synthetic wind": listing(_gust_scores(record) | _lag_scores(record))}


def _gust_scores(record: Record) -> dict[str, Score]:
    gusts = find_gusts(record, 1, None)
    times = gusts.events["time"].to_numpy()
    are_found = len(times) == len(GUST_TIMES) and bool(abs(times - GUST_TIMES).max() < 1.5)
    commonest = gusts.classes.nlargest(1, "count").iloc[0]
    return {
        f"Gusts found, of {len(GUST_TIMES)}": Score(str(len(times)), "all, each within 1.5 s", are_found),
        "Error in their fitted amplitude": Score.within(commonest["iec_amplitude"] / GUST_AMPLITUDE - 1, 0.1),
        "In their period": Score.within(commonest["iec_period"] / GUST_PERIOD - 1, 0.1),
    }


def _lag_scores(upstream: Record) -> dict[str, Score]:
    delayed = np.roll(upstream.velocity, round(LAG * RATE), axis=1)
    new_turbulence = synthetic_record(CALM, seed=2, duration=3600).velocity - [[CALM.speed], [0], [0]]
    downstream = Record("synthetic", RATE, NORMALISED_SPEED * delayed + new_turbulence, upstream.missing)
    pair = compare(upstream, downstream, CALM.speed)
    speed_error = pair.means["normalised_speed"] / NORMALISED_SPEED - 1
    return {
        f"A lag of {LAG} s, under as much turbulence again": Score.near(pair.lag, LAG, 0.1, ".2f"),
        f"Error in a normalised speed of {NORMALISED_SPEED}": Score.within(speed_error, 0.02),
    }
