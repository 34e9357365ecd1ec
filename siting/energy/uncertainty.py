"""How far the net energy may be out. The lines are taken to be independent and normal, so over N years

    s^2 = S^2 (sum of s_speed^2 + variability^2 / N) + sum of s_energy^2,        P_n = P50 (1 - z_n s)

where S is the sensitivity of the energy to the speed, d ln E / d ln U. That holds for the farm and for each turbine.
Within a line the turbines err together, but for the flow model's lines, which climate/flow_error.py correlates.
"""

from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...arrays import Array
from ...cases.site_keys import UncertaintyKeys
from ..climate.flow_error import PER_METRE_UP, ErrorParts, FlowError, Spots
from ..climate.network import MastNetwork
from ..climate.observed import YEAR, ObservedClimate
from ..long_term.correction import LONG_ENOUGH, LongTerm
from ..long_term.seasons import seasons_of
from .losses import Item, Source

LIFE = 20  # years, of the P90 that is quoted
YEARS = 1, 10, LIFE
LEVELS = 50, 75, 90, 99  # the per cent chance that the energy is exceeded

# Assumed, in per cent of the speed.
MEASUREMENT = 2.5
ATLAS = 10.0
OF_LIDAR_BIAS = 0.5  # a share of it
CLIMATE_CHANGE = 1.0
VARIABILITY = 6.0
SEASON = 10.0  # for a record that lacks the whole year
CORRELATION = 5.0  # over too few months to find it from
# Assumed, in per cent of the energy.
POWER_CURVE = 3.0
LOSSES = 1.5
WAKES = 0.25  # of the loss to wakes and blockage
FLOW_LINES = "vertical", *ErrorParts._fields


@dataclass(frozen=True)
class RecordErrors:
    """What the masts' records leave unsure, wherever the turbines stand. The arrays are by mast, and in per cent."""

    variability: Item
    long_term: Array
    long_term_source: Source
    long_term_basis: str
    cup_heights: Array  # metres, between which it measured: [mast, low or high]
    lidar_bias: Array  # NaN for cups


class Evidence(NamedTuple):
    """What an assessment knows of its own errors."""

    records: RecordErrors
    flow_error: FlowError
    grid_change: Array | None  # of each hub's mean speed on a grid of twice the spacing, in per cent


class Yields(NamedTuple):
    """What the uncertainty needs of each turbine's energy."""

    share: Array  # of the farm's
    sensitivity: Array
    wake_loss: Array  # per cent, with blockage
    wake_spread: float  # the standard deviation of the farm's wake loss by the several models

    @property
    def leverage(self) -> Array:
        """Each turbine's part in the farm's error of speed."""
        parts = self.share * self.sensitivity
        return parts / (parts.sum() or 1)


class Line(NamedTuple):
    """One source of error, in per cent: the farm's, and each turbine's."""

    item: Item
    by_turbine: Array

    @staticmethod
    def together(name: str, by_turbine: Array | float, share: Array, source: Source, basis: str) -> "Line":
        """All the turbines err together, and each counts by its `share`."""
        sizes = np.broadcast_to(by_turbine, share.shape)
        return Line(Item(name, float(abs(share @ sizes)), source, basis), sizes)

    def unless_given(self, keys: UncertaintyKeys) -> "Line":
        percent = getattr(keys, self.item.name)
        return (
            self if percent is None else Line(self.item.unless_given(percent), np.full(len(self.by_turbine), percent))
        )


@dataclass(frozen=True)
class Budget:
    of_speed: list[Line]
    variability: Item  # of the speed from year to year
    of_energy: list[Line]
    yields: Yields

    @property
    def sensitivity(self) -> float:
        return float(self.yields.share @ self.yields.sensitivity)

    def total(self, years: int) -> float:
        """One standard deviation of the farm's mean energy over so many years, in per cent."""
        of_speed, of_energy = ([line.item.percent for line in lines] for lines in (self.of_speed, self.of_energy))
        return float(self._combined(of_speed, of_energy, self.sensitivity, years))

    def by_turbine(self, years: int) -> Array:
        """The same of each turbine's."""
        of_speed, of_energy = ([line.by_turbine for line in lines] for lines in (self.of_speed, self.of_energy))
        return self._combined(of_speed, of_energy, self.yields.sensitivity, years)

    @property
    def of_the_flow(self) -> Array:
        """The flow model's part of each turbine's, in per cent of the speed."""
        return np.linalg.norm([line.by_turbine for line in self.of_speed if line.item.name in FLOW_LINES], axis=0)

    def _combined(self, of_speed: ArrayLike, of_energy: ArrayLike, sensitivity: Array | float, years: int) -> Array:
        speed_variance = np.square(of_speed).sum(axis=0) + self.variability.percent**2 / years
        return np.sqrt(sensitivity**2 * speed_variance + np.square(of_energy).sum(axis=0))


def exceeded(p50: Array | float, uncertainty: Array | float, level: int) -> Array:
    """Return the energy that has a chance of `level` per cent of being exceeded."""
    return p50 * np.maximum(1 - NormalDist().inv_cdf(level / 100) * uncertainty / 100, 0)


def flow_uncertainty(network: MastNetwork, evidence: Evidence, spots: Spots) -> Array:
    """Return the flow model's error in the mean speed at any points, in per cent."""
    shares = network.shares(spots)
    variance = evidence.flow_error.variance(network.spots, shares, spots).sum(axis=0)
    return 100 * np.hypot(np.sqrt(variance), PER_METRE_UP * metres_from_cups(evidence.records, shares, spots))


def budget_of(
    keys: UncertaintyKeys,
    network: MastNetwork,
    hubs: Spots,
    separated: Array | bool,
    evidence: Evidence,
    yields: Yields,
) -> Budget:
    records = evidence.records
    shares = network.shares(hubs)  # [mast, turbine]
    leverage = yields.leverage
    in_lee = Spots(hubs.points, hubs.winds._replace(in_lee=hubs.winds.in_lee | separated))
    metres = metres_from_cups(records, shares, hubs)
    from_cups = f"1 % for each 10 m of the {leverage @ metres:.0f} m from cups to hubs"
    of_speed = [
        _measurement(network, records.lidar_bias, shares, leverage),
        Line.together(
            "long_term", records.long_term @ shares, leverage, records.long_term_source, records.long_term_basis
        ),
        Line.together("climate_change", CLIMATE_CHANGE, leverage, "assumed", "The future may differ from the past"),
        Line.together("vertical", 100 * PER_METRE_UP * metres, leverage, "assumed", from_cups),
        *_flow_lines(network, in_lee, evidence, shares, leverage),
    ]
    of_energy = [
        _wakes(yields),
        Line.together("power_curve", POWER_CURVE, yields.share, "assumed", "A maker's curve, not measured at the site"),
        Line.together("losses", LOSSES, yields.share, "assumed", "All the other losses together"),
    ]
    of_speed, of_energy = ([line.unless_given(keys) for line in lines] for lines in (of_speed, of_energy))
    return Budget(of_speed, records.variability, of_energy, yields)


def _measurement(network: MastNetwork, lidar_bias: Array, shares: Array, leverage: Array) -> Line:
    is_atlas = np.array([mast.climate.is_generalised for mast in network.masts])
    by_mast = np.where(is_atlas, ATLAS, np.hypot(MEASUREMENT, OF_LIDAR_BIAS * np.nan_to_num(lidar_bias)))
    has_no_mast = is_atlas[network.weights > 0].all()
    basis = "A wind atlas, and no mast" if has_no_mast else "Calibrated cups on a well-kept mast"
    if np.isfinite(lidar_bias).any():
        basis = "Calibrated instruments, and half of each lidar's correction for the curved flow"
    return Line.together("measurement", by_mast @ shares, leverage, "assumed", basis)


def _variability(reference: ObservedClimate | None) -> Item:
    if reference and reference.years > LONG_ENOUGH - 0.1:
        assert reference.times is not None
        years = pd.Series(reference.speed).groupby((reference.times - reference.times.min()) // YEAR)
        means = years.mean()[years.size() > 0.8 * years.size().max()]
        if len(means) >= LONG_ENOUGH:
            basis = f"The spread of the reference's {len(means)} yearly means"
            return Item("variability", 100 * float(means.std() / means.mean()), "computed", basis)
    return Item("variability", VARIABILITY, "assumed", "The customary spread of yearly means")


def record_errors(
    keys: UncertaintyKeys,
    masts: list[LongTerm],
    reference: ObservedClimate | None,
    cup_heights: Array,
    lidar_bias: Array,
) -> RecordErrors:
    """The masts' errors in the long term are taken to go together."""
    variability = _variability(reference).unless_given(keys.variability)

    def of_mast(mast: LongTerm) -> float:
        if mast.climate.is_generalised:
            return 0.0
        if mast.measured.times is None:
            return variability.percent
        of_the_years = variability.percent / np.sqrt(max((mast.predicted or mast.measured).years, 1))
        of_the_seasons = SEASON * seasons_of(mast.climate).lacking / 12
        if not mast.correlation:
            return float(np.hypot(of_the_years, of_the_seasons))
        of_the_fit = np.nan_to_num(100 * mast.correlation.standard_error, nan=CORRELATION)
        return float(np.linalg.norm([of_the_years, of_the_fit, of_the_seasons / 2]))

    source: Source = "assumed"
    basis = "The variability over the years measured; one, if they have no dates"
    if all(mast.correlation for mast in masts):
        source = "assumed" if variability.source == "assumed" else "computed"
        basis = "The reference's length, and the months' misses in the correlation"
    return RecordErrors(variability, np.array(list(map(of_mast, masts))), source, basis, cup_heights, lidar_bias)


def metres_from_cups(records: RecordErrors, shares: Array, spots: Spots) -> Array:
    """Return how far each point lies above or below all that its masts measured."""
    low, high = records.cup_heights.T[..., None]
    height = spots.points[2]
    return np.sum(shares * abs(height - np.clip(height, low, high)), axis=0)


def _flow_lines(network: MastNetwork, hubs: Spots, evidence: Evidence, shares: Array, leverage: Array) -> list[Line]:
    error = evidence.flow_error
    tested = f"; the masts' predictions of each other make it {error.scale:.2f} times the usual" * (error.scale != 1)
    bases = {
        "horizontal": "The turbines' distances from the masts, and the differences in their speed-ups" + tested,
        "separation": "The winds in which a hub or a mast is in a lee",
        "grid": f"Cells of {error.spacing:g} m, on the slopes at the hubs and the masts",
    }
    lines = {}
    for name, covariance in zip(ErrorParts._fields, error.covariance(network.spots, shares, hubs), strict=True):
        of_farm, *by_turbine = 100 * np.sqrt(np.maximum([leverage @ covariance @ leverage, *covariance.diagonal()], 0))
        lines[name] = Line(Item(name, float(of_farm), "computed", bases[name]), np.array(by_turbine))
    if evidence.grid_change is not None:  # with two grids, Roache's index for a scheme of second order is the change
        basis = "The change of the hubs' mean speeds on a grid of twice the spacing"
        lines["grid"] = Line.together("grid", abs(evidence.grid_change), leverage, "computed", basis)
    return list(lines.values())


def _wakes(yields: Yields) -> Line:
    usual = WAKES * abs(np.nan_to_num(yields.wake_loss))
    if 0 < yields.share @ usual < yields.wake_spread:
        raised = usual * yields.wake_spread / (yields.share @ usual)
        return Line.together("wakes", raised, yields.share, "computed", "The spread of the wake models")
    return Line.together("wakes", usual, yields.share, "assumed", "A quarter of the loss to wakes and blockage")
