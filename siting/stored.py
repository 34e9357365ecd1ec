"""What a site's folder keeps so that it can be opened again, without the case's own files.

The names of these classes' fields, and the order of those of the named tuples in them, are the format of the file.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..files.archive import read_archive, write_archive
from ..results.summary import FORMAT_VERSION
from ..turbines.layout import Layout
from .basis import Basis
from .climate.network import MastNetwork
from .climate.observed import Soundings
from .findings import Findings
from .resource_maps import resource_dataset
from .site import Site
from .solving.survey import SolvedFlow

if TYPE_CHECKING:
    from xarray import Dataset

FILE = "basis.npz"
SAMPLES_IN_A_CELL = 4  # each way
MOST_SAMPLES = 1200


@dataclass(frozen=True)
class GroundSamples:
    """The bare ground about the area and the masts. It has the slopes that the grid smooths away."""

    x: Array
    y: Array
    elevation: Array  # [x, y]

    @staticmethod
    def of(site: Site) -> "GroundSamples":
        spacing = site.ground.spacing
        west, south, east, north = site.ground.area.bounds
        mast_x, mast_y, _ = site.sensors

        def axis(places: Array) -> Array:
            count = min(int(SAMPLES_IN_A_CELL * (np.ptp(places) / spacing + 6)) + 1, MOST_SAMPLES)
            return np.linspace(places.min() - 3 * spacing, places.max() + 3 * spacing, count)

        x = axis(np.append(mast_x, [west, east]))
        y = axis(np.append(mast_y, [south, north]))
        return GroundSamples(x, y, site.bare_ground(*np.meshgrid(x, y, indexing="ij")).astype(np.float32))

    def __call__(self, x: Array, y: Array) -> Array:
        from scipy.ndimage import map_coordinates

        indices = [np.interp(wanted, known, np.arange(len(known))) for wanted, known in ((x, self.x), (y, self.y))]
        return np.asarray(map_coordinates(self.elevation, indices, float, order=1))


@dataclass(frozen=True, eq=False)
class Stored:
    basis: Basis
    flows: list[SolvedFlow]  # in the order of the basis's solved directions
    layout: Layout
    ground: GroundSamples
    error_scale: float  # of the flow's horizontal errors here, over the usual ones
    grid_change: float | None  # its mean size at the hubs, in per cent
    maps: dict[str, Any]  # the resource, as xarray gives it

    @staticmethod
    def of(findings: Findings) -> "Stored":
        basis = findings.basis
        series = basis.series and replace(basis.series, network=_without_logbooks(basis.series.network))
        change = findings.evidence.grid_change
        return Stored(
            basis=replace(basis, network=_without_logbooks(basis.network), series=series),
            flows=findings.solved,
            layout=findings.site.layout,
            ground=GroundSamples.of(findings.site),
            error_scale=findings.evidence.flow_error.scale,
            grid_change=None if change is None else float(np.mean(abs(change))),
            maps=resource_dataset(findings).to_dict("array"),
        )

    @staticmethod
    def read(folder: Path) -> "Stored":
        return read_archive(Stored, folder / FILE)

    def write(self, path: Path) -> None:
        write_archive(self, FORMAT_VERSION, path)

    @property
    def resource(self) -> "Dataset":
        from xarray import Dataset

        return Dataset.from_dict(self.maps)


def _without_logbooks(network: MastNetwork) -> MastNetwork:
    """The masts' other sensors have done their work too."""
    bare = [replace(mast.climate, logbook=None, soundings=Soundings()) for mast in network.masts]
    return replace(network, masts=[replace(mast, climate=each) for mast, each in zip(network.masts, bare, strict=True)])
