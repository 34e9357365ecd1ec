"""What else a mast's file says of the air: the speed at other heights, the temperature, the pressure and z/L."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.site_keys import MastKeys
from ...errors import InputError
from ...files.headings import stated_height
from ...solver.constants import BUOYANCY_PER_KELVIN, HEAT_CAPACITY, KAPPA, ZERO_CELSIUS
from ..climate.observed import Pair, Sensor, Soundings
from .choice import is_level
from .cups import HEIGHT_RANGE
from .flags import is_flagged
from .readings import Readings
from .recording import Channel, Recording, listed

THAW = 2.0  # degrees C; the sensors are often colder than the thermometer
LEAST_HEIGHT_RATIO = 1.15
LEAST_SHARE = 0.5  # of the records, in which a sensor must work to be chosen
AIR_TEMPERATURES = -70, 60  # degrees C
LARGEST_KINEMATIC_FLUX = 3.0  # K m/s; a heat flux that passes this is in W/m2
SONIC_HEADINGS = {
    "zeta": r"zeta|(?<![a-z])z[ _/]?(over[ _]?)?l(?![a-z])|\(z-d\)/l",
    "obukhov_length": r"obukh?ov|(?<![a-z])(mol|l_?mo)(?![a-z/])|^l(?![a-z])",
    "friction_velocity": r"u_?star|u\*|friction",
    "heat_flux": r"^(?!.*(soil|latent)).*heat[ _]?flux|sensible|(?<![a-z])w[_']?ts?(?![a-z])|^hs?(?![a-z])",
}
NOT_THE_AIR = {
    "ptemp",
    "panel",
    "logger",
    "internal",
    "int",
    "pod",
    "box",
    "sea",
    "msl",
    "water",
    "skin",
    "wet",
    "potential",
}
SCREEN_HEIGHT = 2.0  # metres, for a thermometer or a barometer that states none
AIR_PRESSURES = 50_000, 110_000  # Pa
AIR_DENSITIES = 0.5, 1.6  # kg/m3
DENSITY_HEADING = r"density|dichte|(?<![a-z])rhoa?(?![a-z])|密度"
PASCALS = {"mmHg": [133.322], "inHg": [3386.39], "atm": [101_325.0]}
METRIC_PASCALS = [1, 100, 1000]  # in Pa, hPa or kPa, which the size of the numbers tells apart
MISSING = -9999, -999, 9999


def read_soundings(recording: Recording, anemometers: list[Readings], mast: MastKeys, kept: Array) -> Soundings:
    """Read the other sensors for the rows that are `kept`."""
    cups = _cups(_by_height([(cup.channel, cup.values) for cup in anemometers], kept), mast, recording)
    thermometers = [
        (each, _sound(recording, each, each.values, AIR_TEMPERATURES)) for each in recording.means("temperature")
    ]
    zeta = _zeta(recording, mast.height)
    return Soundings(
        speeds=_extremes(cups),
        temperatures=_extremes(_by_height(thermometers, kept)),
        zeta=None if zeta is None else zeta[kept],
        cups=cups,
        thermometer=_highest(_thermometers(recording), recording, kept, AIR_TEMPERATURES),
        barometer=_highest(_barometers(recording), recording, kept, AIR_PRESSURES),
        density=next((density[kept] for density in _densities(recording)), None),
    )


def is_cold(recording: Recording) -> Array:
    """Return the records in which ice can form or stay, as far as a thermometer tells."""
    every = np.ones(len(recording.channels[0].cells), bool)
    thermometer = _highest(_thermometers(recording), recording, every, AIR_TEMPERATURES)
    return thermometer.values < THAW if thermometer else ~every


def _thermometers(recording: Recording) -> Iterator[tuple[Channel, Array]]:
    for channel in recording.means("temperature"):
        for kelvin in 0, ZERO_CELSIUS:
            yield channel, channel.values - kelvin


def _barometers(recording: Recording) -> Iterator[tuple[Channel, Array]]:
    for channel in recording.means("pressure"):
        for pascals in PASCALS.get(channel.meaning.unit, METRIC_PASCALS):
            yield channel, pascals * channel.values


def _densities(recording: Recording) -> Iterator[Array]:
    for channel in recording.channels:
        if re.search(DENSITY_HEADING, channel.name.lower()):
            values = _sound(recording, channel, channel.numbers, AIR_DENSITIES)
            if np.isfinite(values).mean() >= LEAST_SHARE:
                yield values


def _highest(
    readings: Iterator[tuple[Channel, Array]], recording: Recording, kept: Array, limits: tuple[float, float]
) -> Sensor | None:
    """Return the highest of the sensors that work and stand in the open air.

    A channel may come in several units, of which one is sound.
    """
    sensors = []
    for channel, reading in readings:
        values = _sound(recording, channel, reading, limits)[kept]
        is_outdoors = not NOT_THE_AIR.intersection(
            [*channel.meaning.label, *re.findall("[a-z]+", channel.name.lower())]
        )
        if is_outdoors and np.isfinite(values).mean() >= LEAST_SHARE and np.nan_to_num(values).any():
            sensors.append(Sensor(channel.height or SCREEN_HEIGHT, values))
    return max(sensors, key=lambda sensor: sensor.height, default=None)


def _sound(recording: Recording, channel: Channel, values: Array, limits: tuple[float, float]) -> Array:
    is_sound = (values >= limits[0]) & (values <= limits[1]) & ~is_flagged(recording, channel)
    return np.where(is_sound, values, np.nan)


def _by_height(sensors: list[tuple[Channel, Array]], kept: Array) -> dict[float, Array]:
    """Return the readings at each height.

    Of twins, the one that reads more counts: the other may be in the mast's shadow.
    """
    found: dict[float, Array] = {}
    for channel, values in sensors:
        if channel.height and pd.Series(values[kept]).std() > 0:
            found[channel.height] = np.fmax(found.get(channel.height, values[kept]), values[kept])
    return {height: values for height, values in found.items() if np.isfinite(values).mean() >= LEAST_SHARE}


def _cups(speeds: dict[float, Array], mast: MastKeys, recording: Recording) -> dict[float, Array]:
    if not mast.shear_heights:
        lowest = mast.height / HEIGHT_RANGE
        highest = mast.height * HEIGHT_RANGE
        return {height: values for height, values in speeds.items() if lowest <= height <= highest}
    chosen = {}
    for wanted in mast.shear_heights:
        height = next((height for height in speeds if is_level(height, wanted)), None)
        if height is None:
            raise InputError(
                f"{recording.source} has no working anemometer at {wanted:g} m. Set the mast's shear_heights to two "
                f"of the heights of: {listed(recording.means('speed'))}."
            )
        chosen[height] = speeds[height]
    return chosen


def _extremes(by_height: dict[float, Array]) -> Pair | None:
    if not by_height or max(by_height) < LEAST_HEIGHT_RATIO * min(by_height):
        return None
    low = min(by_height)
    high = max(by_height)
    return Pair(low, high, by_height[low], by_height[high])


def _zeta(recording: Recording, mast_height: float) -> Array | None:
    """z/L, as it is given, or from L, or from the fluxes."""
    found: dict[str, Any] = {
        name: next((each for each in recording.channels if _is_headed(each, pattern)), None)
        for name, pattern in SONIC_HEADINGS.items()
    }

    def numbers(name: str) -> Array:
        values = found[name].numbers
        return np.where(np.isin(values, MISSING), np.nan, values)

    def height(name: str) -> float:
        return stated_height(found[name].name) or mast_height

    with np.errstate(divide="ignore", invalid="ignore"):
        if found["zeta"]:
            return numbers("zeta")
        if found["obukhov_length"]:
            return height("obukhov_length") / numbers("obukhov_length")
        if not (found["friction_velocity"] and found["heat_flux"]):
            return None
        flux = numbers("heat_flux")
        if np.mean(abs(flux) > LARGEST_KINEMATIC_FLUX) > 0.05:
            flux = flux / HEAT_CAPACITY
        return -height("heat_flux") * KAPPA * BUOYANCY_PER_KELVIN * flux / numbers("friction_velocity") ** 3


def _is_headed(channel: Channel, pattern: str) -> bool:
    is_a_mean = channel.meaning.statistic == "mean" and not channel.meaning.flag
    return is_a_mean and bool(re.search(pattern, channel.name.lower()))
