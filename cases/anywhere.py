"""A commented case for any place on land, whose maps are fetched."""

import re
from math import cos, radians

import numpy as np

from ..errors import InputError
from ..terrain.crs import METRES_IN_DEGREE
from ..terrain.remote.sources import HIGHEST_LATITUDE

_ANGLE = r"([+-]?\d+(?:\.\d*)?)\s*°?\s*([{}]?)"
_PLACE = re.compile(rf"\(?{_ANGLE.format('NS')}\s*[,;\s]\s*{_ANGLE.format('EW')}\)?")

TEMPLATE = """\
# The wind about {place}. The terrain and the land cover are fetched on the first run, and then kept.
# Lengths are in metres. Paths are relative to this file.
title: Wind at {place}

terrain:
  dem: copernicus          # 30 m pixels of the surface, with trees and buildings; or a file of your own
  roughness: worldcover    # from 10 m land cover; or a number, or a file
  # forest: {{height: meta}} # trees as a porous layer, for the wind among and just above them

area:                      # where answers are wanted; the solver adds the surroundings
  centre: {{latitude: {latitude}, longitude: {longitude}}}
  size: {size:g}

wind:                      # this wind is made up, so put in your own
  direction: 270           # where it comes from, clockwise from true north
  speed: 8                 # m/s, undisturbed, at the height below
  height: 100

probes:                    # points at which the wind is tabulated
  - {{name: centre, latitude: {latitude}, longitude: {longitude}, height: 100}}

output:
  heights: [10, 100]       # of the maps, above the ground

# For a resource map and net energy, fill these in and use `oroshi site`:
# site:
#   masts:
#     - {{name: M1, latitude: {latitude}, longitude: {longitude}, height: 80, climate: mast.csv}}
# turbines:
#   - {{name: T1, latitude: {latitude}, longitude: {beside:.5f},
#      hub_height: 100, diameter: 120, curve: builtin:generic}}
"""


def degrees_in(text: str, option: str) -> tuple[float, float]:
    """A latitude and a longitude, as in `43.4,-113.02` or `43.4 N, 113.02 W`."""
    match = _PLACE.fullmatch(text.strip().upper().replace("\N{MINUS SIGN}", "-"))
    if not match or any(side and number.startswith("-") for number, side in (match.group(1, 2), match.group(3, 4))):
        raise InputError(f"{option} is '{text[:60]}'. Give a latitude and a longitude in degrees, as in 43.4,-113.02.")
    latitude = float(match[1]) * (-1 if match[2] == "S" else 1)
    longitude = float(match[3]) * (-1 if match[4] == "W" else 1)
    if abs(latitude) > HIGHEST_LATITUDE or abs(longitude) > 360:
        raise InputError(
            f"{option} is '{text[:60]}'. Give the latitude first, within {HIGHEST_LATITUDE} degrees of the equator, "
            "and then a longitude from -180 to 180."
        )
    return latitude, round((longitude + 180) % 360 - 180, 9)


def case_text(latitude: float, longitude: float, size: float) -> str:
    """`size` is in metres."""
    return TEMPLATE.format(
        place=f"{abs(latitude):g}° {'S' if latitude < 0 else 'N'}, {abs(longitude):g}° {'W' if longitude < 0 else 'E'}",
        latitude=np.format_float_positional(latitude, 7, trim="-"),
        longitude=np.format_float_positional(longitude, 7, trim="-"),
        beside=longitude + size / 10 / (METRES_IN_DEGREE * cos(radians(latitude))),
        size=size,
    )
