"""What a site's folder keeps so that it can be opened again, without the case's own files.

The names of these classes' fields, and the order of those of the named tuples in them, are the format of the file.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..files.archive import read_archive, write_archive
from ..results.summary import FORMAT_VERSION
from ..turbines.layout import Layout
from .basis import Basis
from .climate.network import MastNetwork
from .climate.observed import Soundings
from .findings import Findings
from .resource_maps import resource_dataset
from .solving.survey import SolvedFlow

if TYPE_CHECKING:
    from xarray import Dataset

FILE = "basis.npz"


@dataclass(frozen=True, eq=False)
class Stored:
    basis: Basis
    flows: list[SolvedFlow]  # in the order of the basis's solved directions
    layout: Layout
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
