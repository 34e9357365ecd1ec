"""A file that may hold a turbine's curves, with what its readers need to know of the turbine."""

from dataclasses import dataclass

from ....errors import InputError
from ...turbine_file import TurbineFile
from ..curve import Curve, with_parked_row
from ..units import power_in_watts, thrust_as_coefficient


@dataclass(frozen=True)
class CurveFile(TurbineFile):
    rated_power: str  # as the layout has it, or blank

    def in_si_units(self, curve: Curve, power_unit: str, thrust_unit: str) -> Curve:
        """The units are those of units.py."""
        diameter = curve.diameter or self.diameter
        if not 0 < diameter < 1000:
            raise InputError(f"{self.source} has a rotor diameter of {diameter:g}. Give it in metres.")
        curve = power_in_watts(curve, power_unit, diameter, self.rated_power, self.source)
        return with_parked_row(thrust_as_coefficient(curve, thrust_unit, diameter, self.source))
