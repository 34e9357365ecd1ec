"""Where one more mast, as tall as the hubs, would cut the uncertainty of the farm's energy most.

Each place is tried by the error model of the budget, with each mast counting at each hub by how like it it is. Only the
flow model's lines change. The new mast is taken to measure as well as the others, and for as long.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..climate.flow_error import PER_METRE_UP, ErrorParts, Spots
from .farm import WindFarm
from .uncertainty import LIFE, Budget, Evidence, metres_from_cups

SAME_PLACE = 1e-12  # the least variance


class NextMast(NamedTuple):
    x: float  # metres
    y: float
    height: float
    by_place: Array  # the farm's uncertainty in per cent, with a mast at each

    @property
    def uncertainty(self) -> float:
        return float(self.by_place.min())


def uncertainty_with_a_mast(farm: WindFarm, evidence: Evidence, budget: Budget, places: Iterable[Spots]) -> Array:
    """Return the farm's uncertainty over its life, in per cent, for each of the places."""
    network = farm.network
    masts = network.spots
    hubs = farm.hubs
    error = evidence.flow_error
    leverage = budget.yields.leverage
    modelled = {line.item.name: line.item.percent for line in budget.of_speed if line.item.source != "given"}
    if evidence.grid_change is not None:
        modelled.pop("grid", None)
    counts = np.array([name in modelled for name in ErrorParts._fields])

    def variogram(first: Spots, second: Spots) -> Array:
        return error.variogram(first, second)[counts].sum(axis=0)

    def likeness(spots: Spots) -> Array:
        rise = PER_METRE_UP * (spots.points[2][:, None] - hubs.points[2])
        return 1 / (error.variogram(spots, hubs)[:2].sum(axis=0) + rise**2 + SAME_PLACE)

    shares = network.shares(hubs)
    metres = metres_from_cups(evidence.records, shares, hubs)
    to_hubs = variogram(masts, hubs) @ leverage
    among_masts = variogram(masts, masts)
    among_hubs = leverage @ variogram(hubs, hubs) @ leverage
    old_likeness = network.weights @ likeness(masts) / network.weights.max()

    def variance(spots: Spots, new_share: Array) -> Array:
        """Return the variance of the farm's mean speed. The new mast's share is [place, hub]."""
        left = (1 - new_share) * leverage
        old = left @ shares.T  # [place, mast]
        new = new_share @ leverage
        to_all = old @ to_hubs + new * (variogram(spots, hubs) @ leverage)
        among = np.sum(old * (old @ among_masts + 2 * new[:, None] * variogram(spots, masts)), axis=1)
        rises = left @ metres + (new_share * abs(spots.points[2][:, None] - hubs.points[2])) @ leverage
        return to_all - (among + among_hubs) / 2 + ("vertical" in modelled) * (PER_METRE_UP * rises) ** 2

    gains = []
    for spots in places:
        new_likeness = likeness(spots)
        new_share = new_likeness / (new_likeness + old_likeness)
        gains.append(variance(spots.at(np.array([0])), 0 * new_share[:1]) - variance(spots, new_share))
    return np.sqrt(np.maximum(budget.total(LIFE) ** 2 - (100 * budget.sensitivity) ** 2 * np.concatenate(gains), 0))
