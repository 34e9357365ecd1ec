"""Each turbine's conditions against its class: the rows of suitability.csv and turbulence.csv, and more columns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Array
from ..climate.resource import Resource
from ..energy.wakes import Rotors
from ..site import Site
from . import iec
from .complexity import Complexity, complexity
from .edition4 import Check, Conditions, DesignClass, checks, mildest_class
from .extreme_wind import ExtremeWind
from .turbulence import BINS, BinnedWind
from .wake_turbulence import effective_sigma, extreme_sigma

QUOTED_SPEED = 15  # m/s, at which turbulence is quoted; it is also the index of its bin
TABULATED = slice(3, 31)  # of the BINS


@dataclass(frozen=True)
class Verdict:
    """On one turbine."""

    wind: BinnedWind
    terrain: Complexity
    conditions: Conditions
    mildest: str  # the class that it needs, or S
    design: DesignClass  # that it is checked against: the case's, or else the mildest or the nearest
    checks: list[Check]

    @property
    def failed(self) -> list[str]:
        return [check.check for check in self.checks if not check.passes]


def judge(
    site: Site, table: pd.DataFrame, rotors: Rotors, resource: Resource, winds: list[BinnedWind], extreme: ExtremeWind
) -> list[Verdict]:
    """`table` has the turbines' everyday conditions."""
    keys = site.keys.suitability
    histograms = resource.histogram(iec.EDGES)
    verdicts = []
    for number, (row, wind) in enumerate(zip(table.itertuples(), winds, strict=True)):
        terrain = complexity(
            site.bare_ground, row.easting, row.northing, row.hub_height, resource.energy_rose[:, number]
        )
        correction = terrain.turbulence_correction
        conditions = Conditions(
            mean_speed=row.mean_speed,
            histogram=histograms[number],
            v50=extreme.estimate.v50[number],
            density=row.air_density,
            effective_sigma=effective_sigma(
                number, rotors, wind.frequency, wind.by_sector, correction, keys.woehler_exponent
            ),
            extreme_sigma=extreme_sigma(wind.frequency, wind.overall, correction),
            shear=row.shear_exponent,
            inflow_angle=row.mean_inflow_angle,
        )
        mildest, is_enough = mildest_class(conditions)
        design = DesignClass.named(keys.design_class) if keys.design_class else mildest
        name = str(mildest) if is_enough else iec.SPECIAL
        verdicts.append(Verdict(wind, terrain, conditions, name, design, checks(conditions, design)))
    return verdicts


def verdict_columns(verdicts: list[Verdict], extreme: ExtremeWind) -> dict[str, object]:
    def intensity(sigma: Array) -> float:
        return float(sigma[QUOTED_SPEED] / QUOTED_SPEED)

    return {
        **extreme.estimate._asdict(),
        "v50_method": extreme.method,
        "effective_turbulence_15": [intensity(each.conditions.effective_sigma) for each in verdicts],
        "extreme_turbulence_15": [intensity(each.conditions.extreme_sigma) for each in verdicts],
        **{name: [getattr(each.terrain, name) for each in verdicts] for name in Complexity._fields},
        "needed_class": [each.mildest for each in verdicts],
        "checked_class": [str(each.design) for each in verdicts],
        "failed_checks": ["; ".join(each.failed) for each in verdicts],
    }


def suitability_table(names: list[str], verdicts: list[Verdict]) -> pd.DataFrame:
    rows = [
        (name, str(verdict.design), check.check, check.value, check.limit, check.unit, check.at_speed, check.passes)
        for name, verdict in zip(names, verdicts, strict=True)
        for check in verdict.checks
    ]
    columns = ["name", "checked_class", "check", "value", "limit", "unit", "at_speed", "passes"]
    return pd.DataFrame(rows, columns=columns)


def turbulence_table(names: list[str], verdicts: list[Verdict]) -> pd.DataFrame:
    """Intensities against the speed."""
    tables = []
    for name, verdict in zip(names, verdicts, strict=True):
        wind = verdict.wind
        sigmas = {
            "mean": wind.overall.mean,
            "representative": wind.overall.representative,
            "effective": verdict.conditions.effective_sigma,
            "extreme": verdict.conditions.extreme_sigma,
            "class_limit": iec.normal_turbulence(verdict.design.turbulence, BINS),
        }
        counts = {"records": np.rint(wind.records.sum(axis=0)).astype(int), "fitted": wind.is_fitted}
        intensities = {column: sigma / np.maximum(BINS, 1) for column, sigma in sigmas.items()}
        tables.append(pd.DataFrame({"name": name, "speed": BINS, **counts, **intensities})[TABULATED])
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
