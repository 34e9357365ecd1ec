"""Rules of curtailment with which the turbines that fail on turbulence would pass, and what they cost."""

from typing import Any, NamedTuple

import numpy as np

from ..cases.curtailment_keys import CurtailmentKeys
from .climate.series import SiteSeries
from .conditions import TurbineConditions
from .energy.curtailment import curtailment_of
from .energy.net import NetEnergy, curtailed
from .energy.operation import ROUGH, FarmHours
from .site import Site
from .suitability.verdicts import Suitability


class Proposal(NamedTuple):
    name: str
    rules: list[dict[str, Any]]  # as a case has them
    mends: list[str]  # the checks that it would then pass
    cost_mwh: float | None  # of its own net energy in a year, when every proposal is followed


class Proposals(NamedTuple):
    turbines: list[Proposal]
    cost_mwh: float | None  # to the farm, whose other turbines gain a little

    def as_json(self) -> dict[str, Any]:
        return {"turbines": [each._asdict() for each in self.turbines], "cost_mwh": self.cost_mwh}


def proposed_curtailment(
    site: Site, conditions: TurbineConditions, energy: NetEnergy | None, series: SiteSeries | None
) -> Proposals:
    names = list(site.layout.table["name"])
    rules = {
        number: [
            {"turbines": [names[number]], "directions": list(ends), "speeds": list(stops.speeds)}
            for ends in stops.sectors
        ]
        for number, verdict in enumerate(conditions.verdicts)
        if (stops := verdict.stops)
    }
    costs = np.full(len(names), np.nan)
    if rules and energy:
        farm = conditions.farm
        all_rules = [
            *site.keys.curtailment,
            *(CurtailmentKeys.model_validate(rule) for its in rules.values() for rule in its),
        ]
        curtailment = curtailment_of(all_rules, site.layout, farm.densities, site.setting.true_north)
        kept, _ = curtailed(site.keys, FarmHours(farm, ROUGH), curtailment, series)
        costs = energy.net - energy.net_if_kept(kept)

    def rounded(mwh: float) -> float | None:
        return round(float(mwh), 1) if np.isfinite(mwh) else None

    proposals = [
        Proposal(names[number], its, _mended(conditions.verdicts[number]), rounded(costs[number]))
        for number, its in rules.items()
    ]
    return Proposals(proposals, rounded(np.nansum(costs)) if rules and energy else None)


def _mended(verdict: Suitability) -> list[str]:
    mends_all = verdict.stops and verdict.stops.mends_all
    return [check for check in verdict.failed if check.endswith("turbulence" if mends_all else "effective turbulence")]
