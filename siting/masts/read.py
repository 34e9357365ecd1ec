"""The steps from a mast's keys to its climate."""

from collections.abc import Callable, Sequence

import numpy as np

from ...cases.site_keys import MastKeys
from ...cases.values import BUILT_IN_CLIMATE
from ...files.task43 import read_station
from ..climate.observed import ObservedClimate, Position, from_histogram
from .description import described_recording
from .formats import MastFile
from .recording import Recording
from .rose import frequencies_in, rose_climate
from .screening import observed_climate
from .series_files import read_files

OPEN_LAND = 0.03  # m, a roughness length


def read_mast(
    mast: MastKeys,
    roughness: Callable[[], Sequence[float]] = lambda: [OPEN_LAND],
    place: Position | None = None,
    *,
    key: str = "",
) -> ObservedClimate:
    """Read the mast's climate, and turn it by the mast's direction offset.

    `roughness` finds that of the inflow in equal sectors from north. Only a generalised climate depends on it.
    `place` is where the mast stands. `key` is where the case names the file, if not under its masts.
    """
    if str(mast.climate) == BUILT_IN_CLIMATE:
        return synthetic_climate().turned(mast.direction_offset or 0)
    file = MastFile(mast.climate, key or f"site.masts, '{mast.name}', climate", mast, roughness, place=place)
    station = read_station(mast.description, mast.name) if mast.description else None
    content = described_recording(file, station) if station else read_files([mast.climate], file)
    if isinstance(content, Recording):
        frequencies = frequencies_in(content, mast)
        content = rose_climate(content, frequencies, mast) if frequencies else observed_climate(content, mast, place)
    return content.turned(mast.direction_offset or 0)


def synthetic_climate() -> ObservedClimate:
    """Make up the examples' climate: Weibull distributions, commonest and strongest from the south-west."""
    edges = np.arange(0, 40.1, 0.5)
    from_south_west = np.cos(np.radians(np.arange(0, 360, 10) - 240))
    weibull_a = 7.5 + 1.5 * from_south_west
    weibull_k = 2.2
    exceedance = np.exp(-((edges[:, None] / weibull_a) ** weibull_k))
    shares = np.exp(from_south_west) * -np.diff(exceedance, axis=0)
    return from_histogram(edges[1:] - 0.25, shares, "SYNTHETIC: made up for examples, not measured")
