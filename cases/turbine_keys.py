"""The keys of a turbine."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from .place_keys import PlaceKeys
from .values import File, Length, Numeric, listed

Number = Annotated[float, Numeric]


class TurbineKeys(PlaceKeys):
    hub_height: Length
    """The height of the hub above the ground."""
    diameter: Length
    """The diameter of the rotor."""
    curve: File | None = None
    """A [file of power and thrust](#curves), or `builtin:generic`, which is synthetic. A path in a table is relative to
    that table."""
    mode: str | None = None
    """Which of that file's modes to take: its name, or words that only its name has."""
    rated_power: Annotated[float, Field(gt=0, le=1e5), Numeric] | None = None
    """In kW. It scales a curve that is normalised, and limits any other curve or a rotor with blades."""
    thrust_coefficient: Number | None = None
    """A fixed one from 0 to 1, in place of the curve's. `oroshi run` needs one or the other."""
    yaw: Number = 0.0
    """Degrees from the turbine's own wind, anticlockwise from above. A positive yaw steers the wake to the right."""
    yaw_amplitude: Number = 0.0
    """The amplitude of a sinusoidal yaw, in degrees. With `yaw`, it must stay within 60°."""
    yaw_frequency: Number = 0.0
    """The frequency of that yaw, as f D / U, from 0.01 to 2."""

    # Of a rotor with blades. turbines/blades/machine.py has their limits, which a layout's table shares.
    model: Literal["disk", "rotating_disk", "lines"] = "disk"
    """How the rotor acts on the air. The last two [take their loads from a blade](blades.md)."""
    blade: File | None = None
    """A [blade's file](blades.md#files), or `builtin:generic`, which is synthetic."""
    polars: Annotated[list[File], BeforeValidator(listed)] = []
    """The airfoils' files, if the blade's file does not have them. In a table, part them with commas, semicolons or
    bars."""
    hub_radius: Number | None = None
    """Where the blade begins. A blade that is up to 3 % too long or too short is scaled to fit. Default: what the blade
    lacks of the rotor's radius."""
    blade_count: Number | None = None
    """The number of blades. Default: 3."""
    rotor_speed: Number | None = None
    """A fixed speed, in rpm. Default: set by the generator's torque."""
    max_rotor_speed: Number | None = None
    """In rpm. It needs a `rated_power`. Default: the speed at which the power is rated."""
    rotor_inertia: Number | None = None
    """In kg m², about the rotor's axis. Default: 0.044 times the fifth power of the radius."""
    pitch: Number | None = None
    """In degrees towards feather. Under a controller, it is the pitch below the rated wind. Default: 0."""
    nacelle_diameter: Number | None = None
    """Give 0 to leave the nacelle out. Default: 0.04 of the rotor's."""
    tower_diameter: Number | None = None
    """Give 0 to leave the tower out. Default: 0.035 of the rotor's."""
    overhang: Number | None = None
    """How far the rotor stands upwind of the tower. Default: 0.04 diameters."""
