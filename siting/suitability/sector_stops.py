"""A turbine's turbulence if it is stopped in some directions, and the cheapest stops with which it passes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .iec import Conditions, DesignClass, turbulence_limits
from .turbulence import BINS, BinnedWind, Sigma
from .wake_turbulence import BEARINGS, RunningTurbulence, ambient_of, extreme_sigma

ARC = 5  # degrees
ARCS = 360 // ARC
MOST_STOPPED = 120 // ARC  # arcs; a turbine that needs more is in the wrong place, or of the wrong class
NO_CHANGE = 0.05  # of the ambient turbulence. Under it, the fit over all sectors stands, which has more records
MARGIN = 1e-6  # under a limit, for round-off


class Stops(NamedTuple):
    sectors: list[tuple[int, int]]  # degrees from true north, each clockwise from the first to the second
    speeds: tuple[float, float]
    mends_all: bool  # if not, it mends the effective turbulence alone


@dataclass(frozen=True)
class TurbulenceByArc:
    """The arcs begin at true north."""

    arcs: RunningTurbulence
    wind: BinnedWind
    correction: float  # for the terrain
    woehler_exponent: float

    @staticmethod
    def arc_of_bearings(true_north: float) -> Array:
        first = np.argmin((BEARINGS - true_north) % 360)
        return np.roll(np.arange(len(BEARINGS)) * ARCS // len(BEARINGS), first)

    def sigmas(self, runs: Array) -> Array:
        """Return the effective, the extreme and the ambient sigma, if it `runs` in those arcs: [kind, ..., bin]."""
        wind = self.wind
        running = self.arcs.ambient(runs)
        always = ambient_of(wind.frequency, wind.by_sector)
        stops_matter = abs(running.representative - always.representative) > NO_CHANGE * always.representative
        ambient = Sigma(*(np.where(stops_matter, *pair) for pair in zip(running, wind.overall, strict=True)))
        is_met = runs.reshape(-1, ARCS).any(axis=0)  # in any of the trials
        in_wakes = self.arcs.wake_centre[is_met].max(axis=0, initial=0)
        return np.array(
            [
                (runs @ self.arcs.damage) ** (1 / self.woehler_exponent),
                np.fmax(extreme_sigma(wind.frequency, ambient, self.correction), in_wakes),
                self.correction * ambient.representative,
            ]
        )


def cheapest_stops(
    turbulence: TurbulenceByArc, conditions: Conditions, design: DesignClass, power: Array
) -> Stops | None:
    """There are none if it passes, or needs over a third of the compass. `power` is that in the BINS."""
    limits = (1 - MARGIN) * turbulence_limits(conditions, design)
    of_fatigue = np.vstack([limits[0], np.full(limits[1:].shape, np.inf)])
    return _search(turbulence, limits, power, mends_all=True) or _search(turbulence, of_fatigue, power, mends_all=False)


def _search(turbulence: TurbulenceByArc, limits: Array, power: Array, *, mends_all: bool) -> Stops | None:
    """Every single sector is tried, and so are arcs taken in turn by the excess that they remove for their energy.

    The cheapest that passes is then freed of its needless arcs.
    """

    def excess_by_bin(runs: Array) -> Array:
        ratios = np.moveaxis(turbulence.sigmas(runs), 0, -2) / limits
        return np.maximum(ratios**turbulence.woehler_exponent - 1, 0).sum(axis=-2)

    def excess(runs: Array) -> Array:
        return excess_by_bin(runs).sum(axis=-1)

    failing = np.flatnonzero(excess_by_bin(np.ones(ARCS, bool)))
    if not len(failing):
        return None
    bins = slice(failing[0], failing[-1] + 1)
    energy = turbulence.arcs.odds[:, bins] @ (power * turbulence.wind.frequency.sum(axis=0))[bins]
    costs = energy + 1e-6 * energy.max() + 1e-12

    start = ~(turbulence.arcs.wake_centre > limits[1]).any(axis=1)  # no such wake may be met at all
    first, width = np.divmod(np.arange(ARCS * MOST_STOPPED), MOST_STOPPED)
    by_one_sector = start & ((np.arange(ARCS) - first[:, None]) % ARCS > width[:, None])
    arc_by_arc = start
    while (left := excess(arc_by_arc)) and (~arc_by_arc).sum() < MOST_STOPPED:
        trials = (arc_by_arc & ~np.eye(ARCS, dtype=bool))[arc_by_arc]
        arc_by_arc = trials[np.argmax((left - excess(trials)) / costs[arc_by_arc])]
    answers = np.vstack([by_one_sector, arc_by_arc])
    answers = answers[((~answers).sum(axis=1) <= MOST_STOPPED) & (excess(answers) == 0)]
    if not len(answers):
        return None
    runs = answers[np.argmin(~answers @ costs)]
    for arc in np.argsort(-costs):
        freed = runs | (np.arange(ARCS) == arc)
        runs = runs if runs[arc] or excess(freed) else freed
    return Stops(_sectors(~runs), (float(BINS[failing[0]] - 0.5), float(BINS[failing[-1]] + 0.5)), mends_all)


def _sectors(is_stopped: Array) -> list[tuple[int, int]]:
    firsts = np.flatnonzero(is_stopped & ~np.roll(is_stopped, 1))
    widths = [np.roll(is_stopped, -first).argmin() for first in firsts]
    return [(int(ARC * a), int(ARC * ((a + width - 1) % ARCS + 1))) for a, width in zip(firsts, widths, strict=True)]
