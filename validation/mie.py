"""The wake of the Mie turbine (Furusawa 2009). The thesis gives no thrust, so two are assumed and nothing is scored."""

from matplotlib.figure import Figure

from .harness import Harness
from .scores import Tables, across
from .wakes import along_wake, on_level_ground

THRUST_COEFFICIENTS = 0.5, 0.8
# diameters behind the rotor: the value there at hub height, over the reference
MEASURED = {
    "normalised_speed": {1.5: 0.77, 2.0: 0.83, 2.5: 0.81, 3.0: 0.91, 4.0: 0.88, 5.0: 0.91},
    "turbulence_ratio": {3.0: 1.5, 5.0: 1.1},
}
LABELS = {"normalised_speed": "Speed", "turbulence_ratio": "Turbulence ratio"}


def validate(harness: Harness) -> Tables:
    cases = {
        thrust: on_level_ground([{}], diameter=10, hub_height=13.3, speed=6, intensity=0.2, thrust_coefficient=thrust)
        for thrust in THRUST_COEFFICIENTS
    }
    results = harness.solve(cases)

    figure = Figure((9, 3.5), layout="constrained")
    tables: Tables = {}
    for axes, quantity in zip(figure.subplots(1, 2), MEASURED, strict=True):
        distances = list(MEASURED[quantity])
        measured = list(MEASURED[quantity].values())
        axes.plot(distances, measured, "ko", label="Measured")
        headings = [f"{distance:g} D" for distance in distances]
        rows = {"Measured": across(headings, measured, ".2f")}
        for thrust, result in results.items():
            solved = along_wake(result, quantity)
            axes.plot(solved.loc[0:6], label=f"Assumed C_T = {thrust}")
            rows[f"With an assumed C_T of {thrust}"] = across(headings, solved.loc[distances], ".2f")
        tables[LABELS[quantity]] = rows
        axes.set(xlabel="Diameters downwind", ylabel=LABELS[quantity])
    axes.legend()
    harness.save(figure, "mie")
    return tables
