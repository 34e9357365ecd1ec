"""The losses other than wakes, in the categories of IEC 61400-15-2."""

from typing import Literal, NamedTuple

import numpy as np

from ...cases.site_keys import SiteKeys

Source = Literal["given", "computed", "assumed"]


class Item(NamedTuple):
    """One line of the losses or of the uncertainties, which says where its figure came from."""

    name: str
    percent: float
    source: Source
    basis: str  # in words

    def unless_given(self, percent: float | None) -> "Item":
        return self if percent is None else Item(self.name, percent, "given", "Stated by the analyst")


# In per cent. They are the defaults of NREL's System Advisor Model.
DEFAULTS = {
    "availability": {"turbines": 3.58, "the rest of the plant": 0.5, "the grid": 1.5},
    "electrical": {"efficiency": 1.91, "own use": 0.1},
    "performance": {"sub-optimal running": 1.1, "generic curve": 1.7, "site's curve": 0.81, "hysteresis": 0.4},
    "environment": {"icing": 0.21, "degradation": 1.8, "other": 0.4},
}


def flat_losses(keys: SiteKeys, *, freezes: bool) -> list[Item]:
    """Those that take the same share from every turbine."""
    assumed = [] if keys.models_blockage else [Item("blockage", 0.0, "assumed", "Left out")]
    for name, usual in DEFAULTS.items():
        parts = {part: percent for part, percent in usual.items() if freezes or part != "icing"}
        basis = ", ".join(f"{part} {percent:g} %" for part, percent in parts.items())
        basis += "" if parts == usual else "; no ice, since it does not freeze here"
        assumed.append(Item(name, combined(list(parts.values())), "assumed", basis[0].upper() + basis[1:]))
    assumed += [] if keys.curtailment else [Item("curtailment", 0.0, "assumed", "None was ordered")]
    losses = [loss.unless_given(getattr(keys.losses, loss.name)) for loss in assumed]
    return losses + [
        Item(name, percent, "given", "Stated by the analyst") for name, percent in keys.losses.other.items()
    ]


def combined(percents: list[float]) -> float:
    """Each is a share of what the others leave."""
    return float(100 * (1 - np.prod(1 - np.array(percents) / 100)))
