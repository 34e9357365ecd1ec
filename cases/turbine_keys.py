"""The keys of a turbine."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from .place_keys import PlaceKeys
from .values import File, Length, Numeric, listed

Number = Annotated[float, Numeric]


class TurbineKeys(PlaceKeys):
    hub_height: Length
    diameter: Length
    curve: File | None = None
    mode: str | None = None
    rated_power: Annotated[float, Field(gt=0, le=1e5), Numeric] | None = None
    thrust_coefficient: Number | None = None
    yaw: Number = 0.0
    yaw_amplitude: Number = 0.0
    yaw_frequency: Number = 0.0

    # Of a rotor with blades. turbines/blades/machine.py has their limits, which a layout's table shares.
    model: Literal["disk", "rotating_disk", "lines"] = "disk"
    blade: File | None = None
    polars: Annotated[list[File], BeforeValidator(listed)] = []
    hub_radius: Number | None = None
    blade_count: Number | None = None
    rotor_speed: Number | None = None
    max_rotor_speed: Number | None = None
    rotor_inertia: Number | None = None
    pitch: Number | None = None
    nacelle_diameter: Number | None = None
    tower_diameter: Number | None = None
    overhang: Number | None = None
