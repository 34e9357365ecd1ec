"""A farm's output by the hour, at La Haute Borne (ENGIE, Etalab Open Licence): one year predicts the other.

No terrain is known, so the ground is flat. The power curve was measured against the nacelles' speeds, in both years.
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..cases.schema import Case
from ..errors import InputError
from ..siting.energy.wakes import INSTALL, has_pywake
from .harness import Harness, case, rms
from .long_term import ERA5, HEIGHT, SCADA
from .scores import Score, Tables, listing

TURBINES = "la_haute_borne/turbines.csv"
CURVE = "la_haute_borne/measured_power_curve.csv"
FILES = SCADA, ERA5, TURBINES, CURVE
CAPACITY = 8200  # kW
VANE_OFFSET = 20  # degrees; by that vane, the wakes come from 110 and 345, and by the layout from 132 and 4
MEANS = {"hours": "h", "days": "D", "months": "MS"}
NO_LOSSES = dict.fromkeys(["availability", "electrical", "performance", "environment"], 0)


def validate(harness: Harness) -> Tables:
    if not has_pywake():
        raise InputError(f"{INSTALL}.")
    scada = pd.read_csv(harness.file(SCADA), index_col="time", parse_dates=True)
    all_run = (scada.filter(like="_stopped") == 0).all(axis=1)
    measured = scada.filter(like="_power").sum(axis=1, skipna=False)[all_run]
    curve = pd.read_csv(harness.file(CURVE))
    era5 = pd.read_csv(harness.file(ERA5), index_col="time", parse_dates=True)
    plain = pd.Series(4 * np.interp(era5["speed_100"], curve["nacelle_speed"], curve["power_kw"]), era5.index)

    means = {}
    rows = {}
    figure = Figure((10, 5), layout="constrained")
    for axes, (fitted, tried) in zip(figure.subplots(2), [("2014", "2015"), ("2015", "2014")], strict=True):
        findings = harness.assess(_case(harness, scada.loc[fitted], curve), "la_haute_borne")
        assert findings.production
        assert findings.energy
        miss = findings.production.mwh / findings.energy.p50 - 1
        means[f"Fitted to {fitted}"] = Score.within(miss, 0.01)
        hours = pd.DataFrame(
            {"measured": measured.loc[tried], "Oroshi": findings.production.farm, "ERA5": plain}
        ).dropna()
        for name, label in ("Oroshi", "Oroshi"), ("ERA5", "ERA5 put straight into the curve"):
            errors = (hours[name] - hours["measured"]) / CAPACITY
            rows[f"{tried}, {label}"] = {
                "Error of the energy": f"{hours[name].sum() / hours['measured'].sum() - 1:+.1%}",
                "r": f"{hours[name].corr(hours['measured']):.2f}",
                **{
                    f"rms of {words}": f"{rms(errors.resample(period).mean().dropna()):.1%}"
                    for words, period in MEANS.items()
                },
            }
        days = hours.resample("D").mean() / 1000
        axes.plot(days["measured"], "k", linewidth=0.8, label="Measured")
        axes.plot(days["Oroshi"], linewidth=0.8, label=f"Predicted from {fitted}")
        axes.set(ylabel="Daily mean (MW)")
        axes.legend(loc="upper center", ncols=2)
    harness.save(figure, "production")
    return {"The year that is predicted": rows, "The mean of all 21 years against the net energy": listing(means)}


def _case(harness: Harness, scada: pd.DataFrame, curve: pd.DataFrame) -> Case:
    """The mast is the median of the four nacelles' speeds, which one wake hardly moves."""
    turbines = pd.read_csv(harness.file(TURBINES))
    places = turbines[["x", "y"]] - turbines[["x", "y"]].mean()
    speed = scada.filter(like="_speed").median(axis=1, skipna=False)
    records = pd.DataFrame({"speed": speed, "direction": scada["R80721_direction"]})
    mast = {"name": "M", "x": 0, "y": 0, "height": HEIGHT, "climate": records, "direction_offset": VANE_OFFSET}
    power = pd.DataFrame({"speed": curve["nacelle_speed"], "power (kW)": curve["power_kw"].clip(lower=0)})
    keys = {
        "terrain": {"shape": "flat"},
        "area": {"size": 2000},
        "grid": {"spacing": 250},
        "site": {"sectors": 4, "masts": [mast], "long_term": harness.file(ERA5), "losses": NO_LOSSES},
        "turbines": turbines[["turbine", "hub_height", "diameter"]].join(places).assign(curve=[power] * len(turbines)),
    }
    return case(keys)
