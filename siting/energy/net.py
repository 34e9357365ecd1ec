"""From each turbine's gross energy to the farm's net energy, and its uncertainty."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...cases.site_keys import SiteKeys, WakeKeys
from ..climate.series import SiteSeries
from . import blockage
from .curtailment import Curtailment
from .farm import WindFarm
from .losses import Item, combined, flat_losses
from .operation import ROUGH, FarmHours, Resolution
from .uncertainty import LIFE, Budget, Evidence, Yields, budget_of, exceeded
from .wakes import NAMES, SPEEDS, WakeTable, bearings_for, described

SPEED_STEP = 0.03  # each way, for the sensitivity
NET_ENERGY_COLUMNS = (
    "wake_loss_percent",
    "net_energy_mwh",
    "external_wake_loss_percent",
    "curtailment_loss_percent",
    "uncertainty_percent",
    "p90_mwh",
)


class Curtailed(NamedTuple):
    kept: Array  # the share of each turbine's energy
    wakes: list[WakeTable]  # in each period


@dataclass(frozen=True)
class NetEnergy:
    """A farm's energy, in MWh a year. The arrays are by turbine, and NaN for one with no power curve."""

    gross: Array
    after_wakes: Array  # of the farm's own turbines
    after_neighbours: Array
    after_blockage: Array
    after_curtailment: Array
    net: Array
    wakes: list[WakeTable]  # with the blockage, in each period of curtailment
    flat_share: float  # what the losses after those leave
    output_share: float  # and with them any flat loss to wakes
    losses: list[Item]  # the wakes first
    wake_models: dict[str, float]  # the per cent that each model gives to all the wakes together
    budget: Budget

    @property
    def p50(self) -> float:
        return float(np.nansum(self.net))

    @property
    def external_wake_loss(self) -> float:
        return _loss(self.after_wakes, self.after_neighbours)

    @property
    def curtailment_loss(self) -> float:
        return _loss(self.after_blockage, self.after_curtailment)

    @property
    def columns(self) -> dict[str, Array]:
        """Those of turbines.csv."""
        uncertainty = np.where(np.isnan(self.net), np.nan, self.budget.by_turbine(LIFE))
        values = (
            percent_lost(self.gross, self.after_wakes),
            self.net,
            percent_lost(self.after_wakes, self.after_neighbours),
            percent_lost(self.after_blockage, self.after_curtailment),
            uncertainty,
            exceeded(self.net, uncertainty, 90),
        )
        return dict(zip(NET_ENERGY_COLUMNS, values, strict=True))

    def net_if_kept(self, kept: Array) -> Array:
        """Return the net energy with other rules of curtailment, which leave those shares."""
        return self.after_blockage * kept * self.flat_share

    def exceeded(self, level: int, years: int) -> float:
        return float(exceeded(self.p50, self.budget.total(years), level))

    @property
    def waterfall(self) -> Array:
        """The farm's gross energy, and what is left after each loss."""
        return np.nansum(self.gross) * np.cumprod([1, *(1 - loss.percent / 100 for loss in self.losses)])


def net_energy(
    keys: SiteKeys,
    farm: WindFarm,
    series: SiteSeries | None,
    evidence: Evidence,
    separated: Array | bool = False,
    known_spread: float | None = None,
) -> NetEnergy:
    """`separated` says in which solved directions each rotor reaches into separated flow.

    With a `known_spread` of the wake models, as a share of their loss, this is a quick trial: the models are not
    compared, and the wakes are found for fewer winds.
    """
    gross = farm.gross_mwh
    neighbours = len(farm.rotors.x) - len(farm)
    own_rotors = farm.rotors.first(len(farm))
    rough = FarmHours(farm, ROUGH)
    is_trial = known_spread is not None
    operation = rough if is_trial else FarmHours(farm, Resolution(bearings_for(len(farm.rotors.x)), SPEEDS))
    given_wakes = 1 - (keys.losses.wakes or 0) / 100

    wakes = operation.wakes(_wake_keys(keys), own_rotors)
    waked = operation.energies(wakes)
    after_wakes = after_neighbours = given_wakes * waked
    modelled = [_wake_loss(keys, len(farm), _loss(gross, after_wakes))]
    if neighbours:
        wakes = operation.wakes(keys.wakes)
        after_neighbours = waked = operation.energies(wakes)
        basis = f"The same model, with the {neighbours} turbines of the neighbours"
        modelled.append(Item("external_wakes", _loss(after_wakes, after_neighbours), "computed", basis))

    after_blockage = after_neighbours
    blocked = _with_blockage(keys, farm, wakes)
    if keys.models_blockage:
        after_blockage = operation.energies(blocked)
        modelled.append(Item("blockage", _loss(after_neighbours, after_blockage), "computed", blockage.BASIS))

    kept = np.ones(len(farm))
    by_period = [blocked]
    if farm.curtailment:
        kept, by_period = curtailed(keys, rough, farm.curtailment, series, blocked if is_trial else None)
        basis = "The stated rules, less what the other turbines gain from the weaker wakes"
        modelled.append(Item("curtailment", _loss(after_blockage, kept * after_blockage), "computed", basis))
    others = flat_losses(keys, freezes=farm.freezes)
    flat_share = 1 - combined([loss.percent for loss in others]) / 100

    wake_models = {}
    if keys.models_wakes and len(farm.rotors.x) > 1 and not is_trial:
        for model in NAMES:
            in_its_wakes = waked if model == keys.wakes.model else rough.energies(rough.wakes(WakeKeys(model=model)))
            wake_models[model] = _loss(gross, in_its_wakes)
    spread = known_spread * _loss(gross, waked) if known_spread else float(np.std(list(wake_models.values()) or 0))

    gain = (operation.energies(wakes, 1 + SPEED_STEP) - operation.energies(wakes, 1 - SPEED_STEP)) / (2 * SPEED_STEP)
    yields = Yields(
        share=np.nan_to_num(waked) / np.nansum(waked),
        sensitivity=np.divide(gain, waked, out=np.zeros(len(farm)), where=waked > 0),
        wake_loss=percent_lost(gross, after_blockage),
        wake_spread=spread,
    )
    return NetEnergy(
        gross=gross,
        after_wakes=after_wakes,
        after_neighbours=after_neighbours,
        after_blockage=after_blockage,
        after_curtailment=after_blockage * kept * (1 - (keys.losses.curtailment or 0) / 100),
        net=after_blockage * kept * flat_share,
        wakes=by_period,
        flat_share=flat_share,
        output_share=given_wakes * flat_share,
        losses=modelled + others,
        wake_models=wake_models,
        budget=budget_of(keys.uncertainty, farm.network, farm.hubs, separated, evidence, yields),
    )


def curtailed(
    keys: SiteKeys,
    rough: FarmHours,
    curtailment: Curtailment,
    series: SiteSeries | None,
    usual: WakeTable | None = None,
) -> Curtailed:
    """`usual` are the wakes with no orders, if they are known at this resolution."""
    farm = rough.farm
    usual = usual or _with_blockage(keys, farm, rough.wakes(_wake_keys(keys)))
    by_period = [
        _with_blockage(keys, farm, rough.wakes(_wake_keys(keys), orders=orders)) if orders else usual
        for orders in curtailment.periods
    ]
    return Curtailed(rough.kept_when_curtailed(curtailment, series, usual, by_period), by_period)


def percent_lost(before: Array, after: Array) -> Array:
    """Return each turbine's loss. It is NaN for one with no power curve."""
    return 100 * (1 - np.divide(after, before, out=np.ones(len(before)), where=before != 0))


def _wake_keys(keys: SiteKeys) -> WakeKeys:
    return keys.wakes if keys.models_wakes else WakeKeys(model="none")


def _with_blockage(keys: SiteKeys, farm: WindFarm, wakes: WakeTable) -> WakeTable:
    return blockage.with_blockage(wakes, farm.rotors.first(len(farm))) if keys.models_blockage else wakes


def _loss(before: Array, after: Array) -> float:
    """Return the per cent of the whole farm's energy that is lost."""
    return 100 * float(1 - np.nansum(after) / np.nansum(before))


def _wake_loss(keys: SiteKeys, turbines: int, percent: float) -> Item:
    if not keys.models_wakes:
        return Item("wakes", keys.losses.wakes or 0.0, "given", "Stated by the analyst")
    if turbines == 1:
        return Item("wakes", 0.0, "computed", "There is one turbine")
    return Item("wakes", percent, "computed", described(keys.wakes))
