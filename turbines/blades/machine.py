"""A turbine with blades, as its keys and files describe it: read, checked, and with its defaults filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf, pi, radians
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ..curves import STANDARD_DENSITY
from .blade import Blade
from .control import Control, Fixed, Operation, TorqueControl
from .formats import BladeFile, Design, read_design

RPM = pi / 30  # in radians a second
MISFIT = 0.03  # by which a blade may be too long or too short for its rotor; cone and prebend make up as much
LEAST_POWER_COEFFICIENT = 0.05  # of a rotor that the generator can control
RATINGS = 20.0, 3000.0  # watts on a square metre of the rotor

# The defaults, in the proportions of the NREL 5 MW turbine.
NACELLE_DIAMETER = 0.04  # of the rotor's
TOWER_DIAMETER = 0.035
OVERHANG = 0.04
INERTIA = 0.044  # kg m2, over the fifth power of the radius

# The least and the most of each number, and its unit. A length is in diameters here, and in metres as it is given.
LIMITS = {
    "hub_radius": (1e-4, 0.25, "m"),
    "blade_count": (1, 12, "blades"),
    "rotor_speed": (0, 1e5, "rpm"),
    "max_rotor_speed": (0.1, 1e5, "rpm"),
    "rated_power": (1e-6, 1e5, "kW"),
    "rotor_inertia": (1e-9, 1e11, "kg m2"),
    "pitch": (-20, 90, "degrees"),
    "nacelle_diameter": (0, 0.5, "m"),
    "tower_diameter": (0, 0.25, "m"),
    "overhang": (-1, 1, "m"),
}


class MachineKeys(NamedTuple):
    model: str
    diameter: float
    blade: Path
    polars: tuple[Path, ...]
    numbers: tuple[tuple[str, float], ...]  # those of the LIMITS that are given


@dataclass(frozen=True, eq=False)
class Machine:
    model: str  # rotating_disk or lines
    blade: Blade
    control: Control
    nacelle_diameter: float
    tower_diameter: float
    overhang: float  # of the rotor, upwind of the tower
    files: list[Path]
    taken: str = field(compare=False)  # what was read, in words

    @classmethod
    def read(cls, keys: MachineKeys, source: str) -> Self:
        """`source` names the turbine in messages."""
        diameter = keys.diameter
        given = dict(keys.numbers)
        _check_limits(given, diameter, source)
        design = read_design(BladeFile(keys.blade, f"{source}, blade", diameter, keys.polars))
        _check_limits(design.numbers, diameter, f"{source}, blade: {keys.blade}")
        numbers = design.numbers | given
        blade = _on_its_hub(design, numbers, diameter, source)
        control, how = _control(blade, numbers, source)
        return cls(
            model=keys.model,
            blade=blade,
            control=control,
            nacelle_diameter=numbers.get("nacelle_diameter", NACELLE_DIAMETER * diameter),
            tower_diameter=numbers.get("tower_diameter", TOWER_DIAMETER * diameter),
            overhang=numbers.get("overhang", OVERHANG * diameter),
            files=[keys.blade, *design.polar_files],
            taken=f"{keys.blade.name}: {design.taken}; {blade.count} blades from {blade.hub_radius:.3g} m; {how}",
        )

    @property
    def has_lines(self) -> bool:
        return self.model == "lines"

    def tip_speed(self, wind: float) -> float:
        return self.control.settled(wind).speed * self.blade.radius

    def fingerprint(self) -> Array:
        """Numbers that change with anything that decides its loads."""
        blade = self.blade
        operations = [self.control.settled(wind) for wind in (3, 10, 20)]
        response = self.control.after(1.0, operations[1], torque=0.0)
        sizes = self.has_lines, blade.count, self.nacelle_diameter, self.tower_diameter, self.overhang
        parts = blade.radii, blade.chords, blade.twists, blade.polars.sum(axis=0), blade.polars.sum(axis=2)
        return np.concatenate([*parts, operations, response, sizes], axis=None)


def _check_limits(numbers: Mapping[str, float], diameter: float, source: str) -> None:
    for key, value in numbers.items():
        least, most, unit = LIMITS[key]
        scale = diameter if unit == "m" else 1
        if not least * scale <= value <= most * scale or (key == "blade_count" and value % 1):
            raise InputError(
                f"{source} has a {key} of {value:g}. Give from {least * scale:.3g} to {most * scale:.3g} {unit}."
            )


def _on_its_hub(design: Design, numbers: Mapping[str, float], diameter: float, source: str) -> Blade:
    """Return the blade, set on its hub.

    With no hub_radius, the hub makes up what the blade lacks of the rotor's radius.
    """
    blade = design.blade
    length = blade.radius - blade.hub_radius
    hub_radius = numbers.get("hub_radius", diameter / 2 - length)
    radii = blade.radii - blade.hub_radius + hub_radius
    stretch = diameter / 2 / radii[-1]
    if abs(stretch - 1) > MISFIT or not 0 < hub_radius <= LIMITS["hub_radius"][1] * diameter:
        hub = f" on a hub_radius of {hub_radius:g} m" if "hub_radius" in numbers else ""
        raise InputError(
            f"{source} has a diameter of {diameter:g} m, which does not suit a blade {length:.4g} m long{hub}. "
            "Correct the diameter, the hub_radius or the blade."
        )
    return replace(blade, radii=stretch * radii, count=int(numbers.get("blade_count", blade.count)))


def _control(blade: Blade, numbers: Mapping[str, float], source: str) -> tuple[Control, str]:
    """Return the rotor's control, and how it works, in words."""
    degrees = numbers.get("pitch", 0.0)
    if "rotor_speed" in numbers:
        rpm = numbers["rotor_speed"]
        return Fixed(Operation(rpm * RPM, radians(degrees))), f"fixed at {rpm:g} rpm and a pitch of {degrees:g} degrees"

    kilowatts = numbers.get("rated_power", inf)
    if kilowatts == inf and "max_rotor_speed" in numbers:
        raise InputError(f"{source} has a max_rotor_speed but no rated_power. Give both, or neither.")
    if kilowatts < inf and not RATINGS[0] < 1000 * kilowatts / (pi * blade.radius**2) < RATINGS[1]:
        raise InputError(f"{source} has a rated_power of {kilowatts:g}, which does not suit its rotor. Give it in kW.")
    usual_inertia = INERTIA * blade.radius**5
    inertia = numbers.get("rotor_inertia", usual_inertia)
    if inertia < usual_inertia / 30:
        raise InputError(
            f"{source} has a rotor_inertia of {inertia:g}, where about {usual_inertia:.2g} is usual. Give it in kg m2, "
            "about the rotor's own axis."
        )
    fastest = numbers.get("max_rotor_speed", inf) * RPM
    rated_power = 1000 * kilowatts / STANDARD_DENSITY
    control = TorqueControl(blade, radians(degrees), inertia / STANDARD_DENSITY, rated_power, fastest)
    if control.best_coefficient < LEAST_POWER_COEFFICIENT:
        raise InputError(
            f"{source} gives next to no power at a pitch of {degrees:g} degrees, so no generator can control it. Check "
            "the pitch, the twist and the order of the polars, or give a rotor_speed."
        )
    how = f"best Cp {control.best_coefficient:.3f}, held at a tip-speed ratio of {control.best_ratio:.3g}"
    if control.is_limited:
        how += f" up to {control.rated_speed / RPM:.3g} rpm and {kilowatts:,.5g} kW"
    return control, how
