"""A turbine's power and thrust against the wind speed. formats/ has a reader for each kind of file."""

from pathlib import Path

from ...cases.values import BUILT_IN_CURVE
from .curve import STANDARD_DENSITY, Curve, generic_curve, with_cut_out
from .formats import CurveFile, read_all
from .modes import of_one_mode
from .units import within_rating

__all__ = ["STANDARD_DENSITY", "Curve", "read_curves"]


def read_curves(path: Path, key: str, diameter: float, mode: str = "", rated_power: str = "") -> list[Curve]:
    """A curve for each air density of one mode.

    `key` names the file in messages. `rated_power` is as the user wrote it, or blank.
    """
    if str(path) == BUILT_IN_CURVE:
        return [within_rating(generic_curve(diameter), rated_power, BUILT_IN_CURVE)]
    file = CurveFile(path, key, diameter, rated_power)
    curves = of_one_mode(read_all(file), mode, file.source)
    return [with_cut_out(within_rating(curve, rated_power, file.source), file.source) for curve in curves]
