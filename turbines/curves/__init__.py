"""A turbine's power and thrust against the wind speed. formats/ has a reader for each kind of file."""

from dataclasses import dataclass, field
from pathlib import Path

from ...cases.values import BUILT_IN_CURVE
from ...errors import InputError
from .curve import STANDARD_DENSITY, Curve, generic_curve, with_cut_out
from .formats import CurveFile, read_all
from .modes import has_mode, of_one_mode
from .units import within_rating

__all__ = ["STANDARD_DENSITY", "Curve", "Modes", "nearest_in_density", "read_curves"]


def read_curves(path: Path, key: str, diameter: float, mode: str = "", rated_power: str = "") -> list[Curve]:
    """A curve for each air density of one mode.

    `key` names the file in messages. `rated_power` is as the user wrote it, or blank.
    """
    if str(path) == BUILT_IN_CURVE:
        return [within_rating(generic_curve(diameter), rated_power, BUILT_IN_CURVE)]
    file = CurveFile(path, key, diameter, rated_power)
    curves = of_one_mode(read_all(file), mode, file.source)
    return [with_cut_out(within_rating(curve, rated_power, file.source), file.source) for curve in curves]


def nearest_in_density(curves: list[Curve], density: float) -> Curve | None:
    return min(curves, key=lambda curve: abs(curve.density - density), default=None)


@dataclass
class Modes:
    """The modes that a turbine can be put in. Each is read from its file when it is first wanted."""

    path: Path
    diameter: float
    rated_power: str
    known: dict[str, list[Curve]] = field(default_factory=dict, compare=False)

    def curves(self, mode: str, key: str) -> list[Curve]:
        if mode not in self.known:
            curves = read_curves(self.path, key, self.diameter, mode, self.rated_power)
            if not has_mode(curves, mode):
                raise InputError(f"{key} is '{mode}', but {self.path} has only one. Give a file that has both modes.")
            self.known[mode] = curves
        return self.known[mode]
