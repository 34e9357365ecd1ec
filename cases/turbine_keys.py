"""The keys of a turbine."""

from typing import Annotated

from pydantic import Field

from .place_keys import PlaceKeys
from .values import File, Length, Numeric


class TurbineKeys(PlaceKeys):
    hub_height: Length
    diameter: Length
    curve: File | None = None
    mode: str | None = None
    rated_power: Annotated[float, Field(gt=0, le=1e5), Numeric] | None = None
    thrust_coefficient: Annotated[float, Numeric] | None = None
    yaw: Annotated[float, Numeric] = 0.0
    yaw_amplitude: Annotated[float, Numeric] = 0.0
    yaw_frequency: Annotated[float, Numeric] = 0.0
