"""Solving a site: its sectors, and then extra directions between them until its masts and its area need no more.

The layout has no say in that. So a turbine's gross energy does not depend on where the others stand, and another
layout needs no solving.
"""

from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel

from ...arrays import Array
from ...results.stored import open_field
from ...results.summary import LargestSwing
from ...runs.execution import Execution
from ..climate.flow_error import Spots
from ..climate.refinement import wanted_directions
from ..climate.sector_winds import Points, SectorWinds, sample_sector
from ..places import SENSOR, lattice_points, mast_network, mast_points, neighbour_points, turbine_points
from ..site import Site
from ..stability.classes import AirClass
from .lidar import as_instruments_read
from .sectors import direction_folder, solve_directions

SAMPLED = "u", "v", "w", "tke"
NOWHERE = np.empty(0), np.empty(0), np.empty(0)


class SolvedFlow(BaseModel):
    """How one direction was solved, as the site's summary.json has it."""

    direction: float
    folder: str
    converged: bool
    cells: int
    solve_seconds: float
    swing: LargestSwing | None
    iterations: int
    stability: str | None


class Sample(NamedTuple):
    """All that is kept of one solved direction."""

    flow: SolvedFlow
    at_masts: SectorWinds  # as their instruments read it
    at_sensors: SectorWinds  # as it is
    at_turbines: SectorWinds
    at_neighbours: SectorWinds
    on_lattice: SectorWinds
    on_map: SectorWinds


@dataclass(frozen=True)
class Survey:
    """A site, with what has been read of its solved directions. Only the first rank reads any."""

    site: Site
    folder: Path
    map_points: Points = NOWHERE
    _samples: dict[tuple[AirClass, float], Sample] = field(default_factory=dict)

    @property
    def samples(self) -> list[Sample]:
        """One for each of the site's solved directions, in each class."""
        flows = list(product(self.site.classes, self.site.compass.solved.tolist()))
        for flow in set(flows) - set(self._samples):
            self._samples[flow] = self._sample(*flow)  # one at a time, since the results are large
        return [self._samples[flow] for flow in flows]

    @property
    def flows(self) -> list[SolvedFlow]:
        return [sample.flow for sample in self.samples]

    @property
    def at_masts(self) -> SectorWinds:
        return SectorWinds.joined([sample.at_masts for sample in self.samples])

    @property
    def at_sensors(self) -> SectorWinds:
        return SectorWinds.joined([sample.at_sensors for sample in self.samples])

    @property
    def at_turbines(self) -> SectorWinds:
        return SectorWinds.joined([sample.at_turbines for sample in self.samples])

    @property
    def at_neighbours(self) -> SectorWinds:
        return SectorWinds.joined([sample.at_neighbours for sample in self.samples])

    @property
    def on_map(self) -> SectorWinds:
        return SectorWinds.joined([sample.on_map for sample in self.samples])

    @property
    def is_changing(self) -> Array:
        """Whether each solved direction was stopped short. One that swings about its mean was not."""
        return np.array([not (flow.converged or flow.swing) for flow in self.flows])

    def next_directions(self) -> list[float]:
        """There are none while a flow was stopped short, since that says nothing sure of how the wind changes."""
        site = self.site
        room = site.keys.extra_directions - len(site.extra_directions)
        if not room or self.is_changing.any():
            return []
        lattice = Spots(lattice_points(site), SectorWinds.joined([sample.on_lattice for sample in self.samples]))
        wanted = wanted_directions(mast_network(site, self.at_masts, site.climates), lattice)
        return sorted(wanted[:room].tolist())

    def _sample(self, air_class: AirClass, direction: float) -> Sample:
        folder = direction_folder(self.site, self.folder, air_class, direction)
        result = open_field(folder, wanted=SAMPLED)
        flow = SolvedFlow(
            direction=direction,
            folder=f"{folder.parent.name}/{folder.name}",
            converged=result.converged,
            cells=result.meta.cells,
            solve_seconds=result.meta.solve_seconds,
            swing=result.meta.swing,
            iterations=result.meta.earlier_iterations + result.meta.iterations,
            stability=air_class.name or None,
        )
        site = self.site
        neighbours = neighbour_points(site.neighbouring_hubs, site.hubs, site.ground.area)
        places = mast_points(site), turbine_points(site), neighbours, lattice_points(site), self.map_points
        at_masts, *others = (sample_sector(result, points) for points in places)
        return Sample(flow, as_instruments_read(site, result, at_masts), at_masts.at(slice(None), SENSOR), *others)


def survey_site(site: Site, folder: Path, map_points: Points, execution: Execution) -> Survey:
    """Solve what the folder lacks. The survey's site has the extra directions that were needed."""
    comm = execution.comm
    solve_directions(site, site.sectors, folder, execution)
    survey = Survey(site, folder, map_points)
    while directions := comm.from_root(survey.next_directions):
        listed = ", ".join(f"{direction:g}" for direction in directions)
        execution.progress.stage(f"The wind changes fast with direction: adding {listed} degrees")
        solve_directions(site, comm.from_root(lambda: site.prepare_directions(directions)), folder, execution)
        survey = replace(survey, site=survey.site.with_directions(directions))
    return survey
