"""From a site's solved directions to all that is reported."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import Array
from . import doubts
from .basis import Basis, site_series
from .climate.cross_prediction import cross_prediction, misses_of_the_flow
from .climate.flow_error import FlowError
from .climate.mending import Comparison
from .climate.network import MastNetwork, in_chunks
from .climate.profile import RotorProfile
from .climate.resource import Resource
from .climate.sector_winds import SectorWinds
from .conditions import TurbineConditions, turbine_conditions
from .energy.farm import WindFarm
from .energy.net import NetEnergy, net_energy
from .energy.next_mast import NextMast, uncertainty_with_a_mast
from .energy.production import Production, production_of
from .energy.uncertainty import MEASUREMENT, Evidence, flow_uncertainty, record_errors
from .map_grid import MapGrid
from .places import SENSOR, mast_comparisons, mast_network, mast_profile
from .proposals import Proposals, proposed_curtailment
from .site import Site
from .solving.survey import SolvedFlow, Survey
from .tables.calibration import calibration_table
from .tables.directions import direction_table
from .tables.masts import mast_table
from .tables.stability import stability_table, stability_warnings
from .tables.suitability import suitability_table, turbulence_table
from .tables.turbines import turbine_table


@dataclass(frozen=True)
class Findings:
    """All that the writers and the report draw on."""

    site: Site
    folder: Path  # which holds the solved directions
    solved: list[SolvedFlow]
    basis: Basis
    measured: MastNetwork
    masts: pd.DataFrame
    comparisons: list[Comparison]  # of each mast with the solved flow
    cross_prediction: pd.DataFrame
    stability: pd.DataFrame  # empty unless the masts set it
    mast_profile: RotorProfile
    turbines: pd.DataFrame
    conditions: TurbineConditions
    evidence: Evidence
    energy: NetEnergy | None
    production: Production | None  # if it has an energy, and the masts have dates
    proposals: Proposals
    next_mast: NextMast | None  # its places are the map grid's nodes
    map_grid: MapGrid
    resource: Resource  # at the map grid's points
    uncertainty: Array  # the flow model's, of the mean speed there, in per cent
    warnings: list[str]

    @property
    def network(self) -> MastNetwork:
        return self.basis.network

    @property
    def converged(self) -> bool:
        return all(flow.converged for flow in self.solved)

    @property
    def unconverged_sectors(self) -> str:
        """The directions that did not converge, with blanks between."""
        return self.site.named(np.array([not flow.converged for flow in self.solved]))

    def map_at(self, height: float) -> Resource:
        """Returns the resource at the map grid's nodes."""
        return self.resource.at(*self.map_grid.nodes_at(height))

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables by their files' stems. Each row draws on every sector, so it says which did not converge."""
        names = list(self.turbines["name"])
        tables = {
            "turbines": self.turbines,
            "masts": self.masts,
            "cross_prediction": self.cross_prediction,
            "stability": self.stability,
            "suitability": suitability_table(names, self.conditions.verdicts),
            "turbulence": turbulence_table(names, self.conditions.verdicts),
            "directions": direction_table(self.site, self.conditions.hubs, self.conditions.factors),
            "calibration": calibration_table(self.site, self.conditions.farm),
        }
        verdict = {"converged": self.converged, "unconverged_sectors": self.unconverged_sectors}
        return {name: table.assign(**verdict) for name, table in tables.items()}


def gather_findings(survey: Survey, grid_change: Array | None) -> Findings:
    """`grid_change` is what the grid study found."""
    site = survey.site
    mast_winds = survey.at_masts
    measured = mast_network(site, mast_winds, site.climates)
    network = mast_network(site, mast_winds, site.long_term_climates)
    comparisons = mast_comparisons(site, measured, mast_winds)
    masts = mast_table(site, measured, mast_winds, comparisons)
    predictions = cross_prediction(list(site.masts["name"]), measured.masts)
    stability = stability_table(site, mast_winds) if site.is_classed else pd.DataFrame()
    masts["lidar_bias_percent"] = lidar_bias = _lidar_bias(survey, network)
    basis = Basis(
        network=network,
        series=site_series(network, site.long_term, site.reference, site.air),
        air=site.air,
        record_errors=record_errors(
            site.keys.uncertainty, site.long_term, site.reference, site.cup_heights, lidar_bias
        ),
        neighbours=site.neighbours,
        their_hubs=site.neighbouring_hubs,
    )
    conditions = turbine_conditions(site, basis, survey.at_turbines, survey.at_neighbours)
    hubs = conditions.hubs
    farm = conditions.farm
    evidence = Evidence(basis.record_errors, _flow_error(site, network, predictions), grid_change)
    energy = None
    if site.has_net_energy and (farm.gross_mwh > 0).any():
        energy = net_energy(site.keys, farm, basis.series, evidence, hubs.separated)
    production = production_of(farm, energy, basis.series) if energy and basis.series else None
    turbines = turbine_table(site, conditions, energy, flow_uncertainty(network, evidence, hubs.spots))
    map_grid = MapGrid.over(site)
    on_map = survey.on_map
    uncertainty = [flow_uncertainty(network, evidence, spots) for spots in in_chunks(survey.map_points, on_map)]
    return Findings(
        site=site,
        folder=survey.folder,
        solved=survey.flows,
        basis=basis,
        measured=measured,
        masts=masts,
        comparisons=comparisons,
        cross_prediction=predictions,
        stability=stability,
        mast_profile=mast_profile(site, network, mast_winds),
        turbines=turbines,
        conditions=conditions,
        evidence=evidence,
        energy=energy,
        production=production,
        proposals=proposed_curtailment(site, conditions, energy, basis.series),
        next_mast=_next_mast(map_grid, on_map, farm, evidence, energy) if energy else None,
        map_grid=map_grid,
        resource=network.predict(survey.map_points, on_map),
        uncertainty=np.concatenate(uncertainty).reshape(on_map.height.shape[1:]),
        warnings=[
            *site.warnings,
            *doubts.assumption_warnings(site, farm, energy, grid_change),
            *doubts.production_warnings(site, farm, energy, production),
            *doubts.mast_warnings(masts),
            *doubts.stray_wind_warnings(site, measured),
            *(stability_warnings(stability) if site.is_classed else []),
            *doubts.prediction_warnings(predictions),
            *doubts.turbine_warnings(turbines),
            *doubts.coarse_direction_warnings(survey, network, hubs.spots),
            *doubts.convergence_warnings(survey, network.frequency),
        ],
    )


def _lidar_bias(survey: Survey, network: MastNetwork) -> Array:
    """Return by how many per cent each lidar's mean speed is too high. It is NaN for any other mast."""
    bias = np.full(len(network.masts), np.nan)
    for number in survey.site.lidars:
        mast = network.masts[number]
        read = mast.blend @ survey.at_masts.cup_speed[:, number, SENSOR]
        true = mast.blend @ survey.at_sensors.cup_speed[:, number]
        bias[number] = 100 * (1 / np.average(true / read, weights=mast.speed_sums.speed.sum(axis=1)) - 1)
    return bias


def _next_mast(grid: MapGrid, on_map: SectorWinds, farm: WindFarm, evidence: Evidence, energy: NetEnergy) -> NextMast:
    """It is tried at the mapped height that is nearest to the hubs'."""
    height = float(grid.heights[abs(grid.heights - np.median(farm.hubs.points[2])).argmin()])
    x, y = grid.nodes
    places = in_chunks((x, y, np.array(height)), on_map.at(*grid.nodes_at(height)))
    by_place = uncertainty_with_a_mast(farm, evidence, energy.budget, places).reshape(x.shape)
    return NextMast(float(x.flat[by_place.argmin()]), float(y.flat[by_place.argmin()]), height, by_place)


def _flow_error(site: Site, network: MastNetwork, predictions: pd.DataFrame) -> FlowError:
    """The usual error, scaled by how well the masts predict each other. An atlas tests nothing."""
    directions = np.tile(site.compass.solved, len(site.classes))
    usual = FlowError(directions, network.frequency, site.bare_ground, site.ground.spacing)
    stands = np.flatnonzero([not climate.is_generalised for climate in site.climates])
    misses = misses_of_the_flow(network, predictions)[np.ix_(stands, stands)]
    return usual.tested_by(network.spots.at(stands), misses, MEASUREMENT / 100)
