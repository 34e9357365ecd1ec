"""From a site's solved directions to all that is reported."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from .climate.cross_prediction import cross_prediction
from .climate.network import MastNetwork
from .climate.resource import Resource
from .direction_table import Profile
from .energy.net import NetEnergy, energy_columns, net_energy
from .map_grid import MapGrid
from .mast_table import mast_network, mast_profile, mast_table
from .site import Site
from .stability.table import stability_table, stability_warnings
from .suitability.verdicts import suitability_table, turbulence_table
from .survey import Survey
from .turbine_table import TurbineConditions, turbine_conditions

POOR_PREDICTION = 5.0  # per cent in mean speed
MOST_STRAY = 0.02  # of a mast's time
MOST_NAMES = 10  # in a warning


@dataclass(frozen=True)
class Findings:
    """All that the writers and the report draw on."""

    site: Site
    folder: Path  # which holds the solved directions
    solved: list[dict[str, Any]]  # how each direction was solved, as in summary.json
    network: MastNetwork  # in the long term
    measured: MastNetwork
    masts: pd.DataFrame
    cross_prediction: pd.DataFrame
    stability: pd.DataFrame  # empty unless the masts set it
    mast_profile: Profile
    turbines: TurbineConditions
    energy: NetEnergy | None
    map_grid: MapGrid
    resource: Resource  # at the map grid's points
    warnings: list[str]

    @property
    def converged(self) -> bool:
        return all(flow["converged"] for flow in self.solved)

    @property
    def unconverged_sectors(self) -> str:
        """Their directions, with blanks between."""
        return self.site.named(np.array([not flow["converged"] for flow in self.solved]))

    def map_at(self, height: float) -> Resource:
        """Returns the resource at the map grid's nodes."""
        return self.resource.at(*self.map_grid.nodes_at(height))

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By their files' names. Every row says which sectors did not converge, since it draws on them all."""
        names = list(self.turbines.table["name"])
        tables = {
            "turbines": self.turbines.table,
            "masts": self.masts,
            "cross_prediction": self.cross_prediction,
            "stability": self.stability,
            "suitability": suitability_table(names, self.turbines.verdicts),
            "turbulence": turbulence_table(names, self.turbines.verdicts),
            "directions": self.turbines.directions,
        }
        verdict = {"converged": self.converged, "unconverged_sectors": self.unconverged_sectors}
        return {name: table.assign(**verdict) for name, table in tables.items()}


def gather_findings(survey: Survey, grid_change: Array | None) -> Findings:
    """`grid_change` is what the grid study found."""
    site = survey.site
    mast_winds = survey.at_masts
    measured = mast_network(site, mast_winds, site.climates)
    network = mast_network(site, mast_winds, site.long_term_climates)
    masts = mast_table(site, measured, mast_winds)
    predictions = cross_prediction(list(site.masts["name"]), measured.masts)
    stability = stability_table(site, mast_winds) if site.is_classed else pd.DataFrame()
    turbines = turbine_conditions(site, network, survey.at_turbines)
    energy = None
    if site.has_net_energy and turbines.table["gross_energy_mwh"].sum() > 0:
        energy = net_energy(site, network, turbines, predictions, grid_change)
    return Findings(
        site=site,
        folder=survey.folder,
        solved=[sample.summary for sample in survey.samples],
        network=network,
        measured=measured,
        masts=masts,
        cross_prediction=predictions,
        stability=stability,
        mast_profile=mast_profile(site, network, mast_winds),
        turbines=replace(turbines, table=turbines.table.assign(**energy_columns(energy))),
        energy=energy,
        map_grid=MapGrid.over(site),
        resource=network.predict(survey.map_points, survey.on_map),
        warnings=[
            *site.warnings,
            *_assumption_warnings(site, turbines, grid_change),
            *_separated_mast_warnings(masts),
            *_stray_wind_warnings(site, measured),
            *(stability_warnings(stability) if site.is_classed else []),
            *_prediction_warnings(predictions),
            *_separated_rotor_warnings(turbines.table),
            *_coarse_direction_warnings(survey),
            *_convergence_warnings(survey),
        ],
    )


def _assumption_warnings(site: Site, turbines: TurbineConditions, grid_change: Array | None) -> list[str]:
    warnings = []
    if site.is_first_estimate:
        warnings.append("This is a first estimate from a wind atlas. Nothing was measured at the site.")
    if site.has_net_energy and not turbines.table["gross_energy_mwh"].sum() > 0:
        warnings.append("There is no net energy, since the wind never starts a turbine. Check the masts' units.")
    assumed = sum(thrust.is_assumed for thrust in turbines.rotors.thrusts)
    if assumed and len(site.layout) > 1:
        warnings.append(f"{assumed} of the turbines have no thrust curve, so one is assumed for their wakes.")
    if site.keys.grid_study and len(site.layout) and grid_change is None:
        warnings.append("A sector of the grid study did not converge, so the grid's uncertainty is assumed.")
    return warnings


def _separated_mast_warnings(masts: pd.DataFrame) -> list[str]:
    return [
        f"Mast {mast.name} stands in separated flow in winds from {mast.separated_sectors} degrees, which is "
        f"{mast.separated_share:.0%} of the time. What it predicts in those winds is unsure."
        for mast in masts.itertuples()
        if mast.separated_sectors
    ]


def _stray_wind_warnings(site: Site, network: MastNetwork) -> list[str]:
    return [
        f"For {mast.stray_share:.0%} of the time, mast {name} measured a wind that the solved flow does not give it "
        "from any direction, so what it predicts is unsure. Check its place, its height and its vane."
        for name, mast in zip(site.masts["name"], network.masts, strict=True)
        if mast.stray_share > MOST_STRAY
    ]


def _prediction_warnings(predictions: pd.DataFrame) -> list[str]:
    worst = predictions.loc[predictions["speed_error_percent"].abs().idxmax()]
    error = worst["speed_error_percent"]
    if abs(error) <= POOR_PREDICTION:
        return []
    return [
        f"Mast {worst['from']} misses the mean speed of mast {worst['to']} by {error:+.0f} %, "
        "so the map may be as far out. Check their places, heights and periods."
    ]


def _separated_rotor_warnings(turbines: pd.DataFrame) -> list[str]:
    names = list(turbines["name"][turbines["separated_sectors"] != ""])
    if not names:
        return []
    listed = ", ".join(names[:MOST_NAMES]) + (" and more" if len(names) > MOST_NAMES else "")
    return [f"These rotors reach into separated flow in some winds (see separated_sectors): {listed}."]


def _coarse_direction_warnings(survey: Survey) -> list[str]:
    wanted = sorted(survey.wanted_directions())
    if not wanted:
        return []
    listed = " ".join(f"{direction:g}" for direction in wanted)
    return [
        f"The wind at a mast or a hub changes too fast for the solved directions near {listed} degrees. Raise "
        f"site.extra_directions from {survey.site.keys.extra_directions} and run again; what is solved is kept."
    ]


def _convergence_warnings(survey: Survey) -> list[str]:
    site = survey.site
    changing = survey.is_changing
    swinging = np.array([bool(sample.summary["swing"]) for sample in survey.samples])
    warnings = []
    if changing.any():
        warnings.append(
            f"Not converged: the winds from {site.named(changing)} degrees were still changing. "
            "Raise solver.max_iterations and run again; the other sectors are kept."
        )
    if swinging.any():
        warnings.append(
            f"Not converged: the winds from {site.named(swinging)} degrees have no steady state, so their fields are "
            "means. Each one's summary.json says where it swings."
        )
    return warnings
