"""The keys of a named place: what probes, masts and turbines have in common."""

from typing import Self

from pydantic import model_validator

from .section import Section
from .values import Coordinate, Latitude, Length, Longitude


class PlaceKeys(Section):
    name: str
    """The name in tables and on maps."""
    x: Coordinate | None = None
    """The position in the DEM's coordinates, with `y`."""
    y: Coordinate | None = None
    """See `x`."""
    latitude: Latitude | None = None
    """In degrees north (WGS 84). With `longitude`, it may take the place of `x` and `y`."""
    longitude: Longitude | None = None
    """In degrees east (WGS 84)."""

    @model_validator(mode="after")
    def _has_one_position(self) -> Self:
        given = {key for key in ("x", "y", "latitude", "longitude") if getattr(self, key) is not None}
        if given not in ({"x", "y"}, {"latitude", "longitude"}):
            raise ValueError("give x and y, or latitude and longitude")
        return self


class ProbeKeys(PlaceKeys):
    height: Length
    """The height above the ground."""
