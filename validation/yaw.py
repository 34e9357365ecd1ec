"""Kimura's sweep of a rotor that yaws to and fro, with a still rotor 5 D behind it. Frequencies are f* = f D / U."""

from itertools import product

import numpy as np
from matplotlib.figure import Figure

from .harness import Harness
from .scores import Score, Table, Tables, across
from .wakes import along_wake, in_uniform_flow, power_shares

THRUST_COEFFICIENT = 0.8
INTENSITY = 0.01  # assumed; the published inflow was uniform
FREQUENCIES = 0.17, 0.24, 0.35, 0.71
AMPLITUDES = 10, 20  # degrees
NO_YAW = 0, 0.0
PUBLISHED_BEST = 0.35
PUBLISHED_NEXT = 0.24
PUBLISHED_WORST = 0.71

Motion = tuple[int, float]  # amplitude and frequency


def validate(harness: Harness) -> Tables:
    cases = {}
    for amplitude, frequency in [*product(AMPLITUDES, FREQUENCIES), NO_YAW]:
        rotors: list[dict[str, float]] = [{"yaw_amplitude": amplitude, "yaw_frequency": frequency}, {"x": 5}]
        cases[amplitude, frequency] = in_uniform_flow(
            rotors, intensity=INTENSITY, thrust_coefficient=THRUST_COEFFICIENT
        )
    results = harness.solve(cases)

    speeds = {motion: along_wake(result, "rotor_equivalent_speed")[4.0] for motion, result in results.items()}
    powers = {motion: power_shares(result).sum(skipna=False) for motion, result in results.items()}
    measures = {"Rotor-equivalent speed at 4 D": speeds, "Power of the two, over one alone": powers}
    harness.save(_draw_sweep(measures), "yaw")

    unyawed = power_shares(results[NO_YAW])[0]
    own_powers = [power_shares(results[amplitude, PUBLISHED_BEST])[0] / unyawed for amplitude in AMPLITUDES]
    headings = [f"{amplitude}°" for amplitude in AMPLITUDES]
    own = {"Solved": across(headings, own_powers, ".1%"), "Published, by cos³": across(headings, [0.981, 0.928], ".1%")}
    tables = {label: _published_findings(values) for label, values in measures.items()}
    return tables | {"The moving rotor's own power at f* 0.35": own}


def _published_findings(values: dict[Motion, float]) -> Table:
    headings = [f"f* {frequency}" for frequency in FREQUENCIES]
    rows = {}
    for amplitude in AMPLITUDES:
        found = [values[amplitude, frequency] for frequency in FREQUENCIES]
        ranking = [FREQUENCIES[number] for number in np.argsort(found)[::-1]]
        agrees = ranking[:2] == [PUBLISHED_BEST, PUBLISHED_NEXT] and ranking[-1] == PUBLISHED_WORST
        row = across(["No yaw", *headings], [values[NO_YAW], *found], ".3f")
        rows[f"{amplitude}°"] = row | {"As published": Score.finding(agrees)}
    grows = all(values[20, frequency] > values[10, frequency] for frequency in FREQUENCIES)
    return rows | {"Always greater at 20°": {"As published": Score.finding(grows)}}


def _draw_sweep(measures: dict[str, dict[Motion, float]]) -> Figure:
    figure = Figure((9, 3.5), layout="constrained")
    for axes, (label, values) in zip(figure.subplots(1, 2), measures.items(), strict=True):
        axes.axhline(values[NO_YAW], color="k", ls="--", label="No yaw")
        for amplitude in AMPLITUDES:
            curve = [values[amplitude, frequency] for frequency in FREQUENCIES]
            axes.plot(FREQUENCIES, curve, "o-", label=f"{amplitude}°")
        axes.set(xlabel="f*", ylabel=label)
    axes.legend()
    return figure
