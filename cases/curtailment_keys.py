"""The keys of a rule of curtailment."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from .section import Section
from .values import Numeric, compass_point_in_degrees, listed

Angle = Annotated[float, Field(ge=-360, le=360), Numeric, BeforeValidator(compass_point_in_degrees)]
AnySpeed = Annotated[float, Field(ge=0, le=1000), Numeric]
Month = Annotated[int, Field(ge=1, le=12), Numeric]
Hour = Annotated[int, Field(ge=0, le=24), Numeric]


class CurtailmentKeys(Section):
    """A rule holds when all of its conditions do."""

    turbines: Annotated[list[str], Field(min_length=1), BeforeValidator(listed)] | None = None
    """The names of its turbines. Default: all."""
    directions: tuple[Angle, Angle] | None = None
    """The wind at the hub comes from between these two, clockwise from the first, in degrees from true north."""
    speeds: tuple[AnySpeed, AnySpeed] | None = None
    """The speed at the hub, without wakes, is between these two."""
    months: Annotated[list[Month], Field(min_length=1, max_length=12), BeforeValidator(listed)] | None = None
    """Two months are the first and the last, so `[11, 2]` is November to February. Any other number are a list."""
    hours: tuple[Hour, Hour] | None = None
    """From the first hour until the second, by the masts' clock. So `[20, 6]` is the ten hours of a night."""
    mode: str | None = None
    """The [mode](#curves) of the turbine's curve that it runs in. Default: it is stopped."""

    @model_validator(mode="after")
    def _has_no_empty_range(self) -> Self:
        if self.speeds and self.speeds[0] >= self.speeds[1]:
            raise ValueError("give the lower of the speeds first, and then a higher one")
        for key in "directions", "hours":
            ends: Any = getattr(self, key)
            if ends and ends[0] == ends[1]:
                raise ValueError(f"the {key} begin and end at {ends[0]:g}. Give a range, or leave the key out for all")
        return self
