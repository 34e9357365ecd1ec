"""The steps from a mast's keys to its climate."""

from collections.abc import Callable, Sequence

import numpy as np

from ...cases.site_keys import MastKeys
from ...cases.values import BUILT_IN_CLIMATE
from ...files.task43 import read_station
from ..climate.observed import ObservedClimate, from_histogram
from .description import described_recording
from .formats import MastFile, read_file
from .recording import Recording
from .screening import observed_climate

OPEN_LAND = 0.03  # m, a roughness length


def read_mast(
    mast: MastKeys, roughness: Callable[[], Sequence[float]] = lambda: [OPEN_LAND], *, key: str = ""
) -> ObservedClimate:
    """Read the mast's climate, and turn it by the mast's direction offset.

    `roughness` finds that of the inflow in equal sectors from north. Only a generalised climate depends on it.
    `key` is where the case names the file, if not under its masts.
    """
    if str(mast.climate) == BUILT_IN_CLIMATE:
        return synthetic_climate().turned(mast.direction_offset)
    file = MastFile(mast.climate, key or f"site.masts, '{mast.name}', climate", mast, roughness)
    station = read_station(mast.description, mast.name) if mast.description else None
    content = described_recording(file, station) if station else read_file(file)
    climate = observed_climate(content, mast) if isinstance(content, Recording) else content
    return climate.turned(mast.direction_offset)


def synthetic_climate() -> ObservedClimate:
    """Make up the examples' climate: Weibull distributions, commonest and strongest from the south-west."""
    edges = np.arange(0, 40.1, 0.5)
    from_south_west = np.cos(np.radians(np.arange(0, 360, 10) - 240))
    weibull_a = 7.5 + 1.5 * from_south_west
    weibull_k = 2.2
    exceedance = np.exp(-((edges[:, None] / weibull_a) ** weibull_k))
    shares = np.exp(from_south_west) * -np.diff(exceedance, axis=0)
    return from_histogram(edges[1:] - 0.25, shares, "SYNTHETIC: made up for examples, not measured")
