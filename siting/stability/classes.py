"""The classes of stability that a site is solved in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Array
from ...cases.schema import Case
from ...cases.site_keys import MastKeys
from ...runs.inputs.atmosphere import OBUKHOV_LENGTHS
from ..climate.observed import ObservedClimate
from .classing import NEUTRAL, STABLE, UNSTABLE, classify

NAMES = {NEUTRAL: "neutral", STABLE: "stable", UNSTABLE: "unstable"}
LEAST_SHARE = 0.05  # of the wind's energy; a smaller class is not worth its solves
SPEEDS = 3, 25  # m/s, between which a class is solved


@dataclass(frozen=True)
class AirClass:
    """Air in which every direction is solved. What it leaves out is as the case has it."""

    name: str = ""
    inverse_obukhov_length: float | None = None
    speed: float | None = None  # undisturbed, at `height`; until it is fitted, that at the masts
    height: float | None = None

    @property
    def keys(self) -> dict[str, Any]:
        """Those that make a case of this class. The length is rounded, so that small changes reuse what is solved."""
        keys = {"wind.speed": self.speed, "wind.height": self.height} if self.speed else {}
        if self.inverse_obukhov_length:
            keys["atmosphere.obukhov_length"] = float(f"{1 / self.inverse_obukhov_length:.2g}")
        return keys

    def at_speed(self, speed: float) -> "AirClass":
        return replace(self, speed=float(np.clip(round(speed), *SPEEDS)))


def is_classed(case: Case) -> bool:
    """Whether the stability is left to the masts."""
    return bool(case.atmosphere and case.has_column and not (case.atmosphere.has_stability or case.wind.table))


def air_classes(
    case: Case, masts: Sequence[MastKeys], climates: Sequence[ObservedClimate]
) -> tuple[list[AirClass], list[ObservedClimate]]:
    """Return the classes of air, and the climates with the class of each record.

    Each class is solved at the speed of its energy.
    """
    if not case.atmosphere or case.wind.table:
        return [AirClass()], list(climates)
    weights = [mast.weight for mast in masts]
    height = float(np.average([mast.height for mast in masts], weights=weights))
    classes = [AirClass(height=round(height))]
    if is_classed(case):
        classings = [classify(climate, case.atmosphere.latitude) for climate in climates]
        kept = _classes_that_matter([classing.stability for classing in classings], climates, weights)
        classes = [AirClass(NAMES[each], 1 / OBUKHOV_LENGTHS[NAMES[each]], height=round(height)) for each in kept]
        climates = [
            replace(climate, air_class=abs(stability[:, None] - kept).argmin(axis=1), evidence=evidence)
            for climate, (stability, evidence) in zip(climates, classings, strict=True)
        ]

    def moment(power: int, number: int) -> float:
        by_mast = [np.average(each.is_of(number) * each.speed**power, weights=each.weight) for each in climates]
        return float(np.average(by_mast, weights=weights))

    return [each.at_speed(moment(4, number) / moment(3, number)) for number, each in enumerate(classes)], list(climates)


def _classes_that_matter(stabilities: list[Array], climates: Sequence[ObservedClimate], weights: list[float]) -> Array:
    def energy_share(stability: int) -> float:
        by_mast = [
            np.average(its == stability, weights=climate.weight * climate.speed**3)
            for its, climate in zip(stabilities, climates, strict=True)
        ]
        return float(np.average(by_mast, weights=weights))

    return np.array([stability for stability in NAMES if energy_share(stability) >= LEAST_SHARE])
