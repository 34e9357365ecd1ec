"""A table whose rows are not records but classes of wind, each with its frequency."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.site_keys import MastKeys
from ...errors import InputError
from ...files.cells import as_texts
from ...files.headings import Heading
from ..climate.observed import ObservedClimate, from_histogram
from .choice import choose
from .recording import LARGEST_SPEED, Channel, Recording, record_times

FREQUENCY = re.compile(
    r"(?:\w+_)?(?:weights?|freq\w*|prob|probabilit\w*|counts?|hours|occurr?ences?|share|percent\w*|fraction|häufigkeit)"
    r"(?:_\w+)?|p|f|pdf|.*(?:頻度|频率|빈도).*"
)
EDGES = "minimum", "maximum"  # of a class of speed
_RANGE = r"^\W*(\d+(?:\.\d+)?)\s*(?:-|\N{EN DASH}|to|,|:)\s*(\d+(?:\.\d+)?)\W*(?:m/s)?$"
_OPEN_RANGE = r"^\s*(?:[<>≤≥]=?\s*(\d+(?:\.\d+)?)|(\d+(?:\.\d+)?)\s*\+)"


def frequencies_in(recording: Recording, mast: MastKeys) -> Channel | None:
    """Return the column of frequencies, if the table has one and has no times."""
    found = next(filter(_holds_frequencies, recording.channels), None)
    rest = replace(recording, channels=[each for each in recording.channels if each is not found])
    return found if found and not record_times(rest, mast) else None


def _holds_frequencies(channel: Channel) -> bool:
    """A running count is none. A single letter is one only if it sums to a whole."""
    name = Heading.parse(channel.name).name
    if not FREQUENCY.fullmatch(name) or channel.meaning.strange_unit.lower() == "hz":
        return False
    numbers = channel.numbers[np.isfinite(channel.numbers)]
    is_running = len(numbers) > 20 and (np.diff(numbers) > 0).all()
    is_whole = np.isclose(numbers.sum(), [1, 100, 1000], 0.02).any()
    return bool(numbers.any() and not is_running and (len(name) > 1 or is_whole))


def rose_climate(recording: Recording, frequencies: Channel, mast: MastKeys) -> ObservedClimate:
    edges = [
        each for each in recording.channels if each.meaning.quantity == "speed" and each.meaning.statistic in EDGES
    ]
    if len(edges) == 2 and not recording.means("speed"):
        middles = pd.Series((edges[0].numbers + edges[1].numbers) / 2)
        recording = replace(
            recording, channels=[*recording.channels, replace(edges[0], cells=middles).taken_as(statistic="mean")]
        )
    choice = choose(recording, mast.columns, mast.height)
    speed = Channel("", choice.speed.meaning, class_centres(choice.speed.cells, choice.speed.numbers)).values
    origin = f"{mast.climate.name}, a table of {frequencies.name} by {choice.speed.name} and {choice.direction.name}"
    return from_classes(choice.direction.values, speed, frequencies.numbers, origin, recording.source)


def class_centres(cells: pd.Series, numbers: Array) -> pd.Series:
    """A class of speed may be named by its range, as in 4-6. An open one, such as >25, is taken at its edge."""
    texts = as_texts(cells)
    middles = texts.str.extract(_RANGE).astype(float).mean(axis=1)
    edges = texts.str.extract(_OPEN_RANGE).astype(float).mean(axis=1) / np.where(texts.str.contains("[<≤]"), 2, 1)
    return pd.Series(numbers, cells.index).fillna(middles).fillna(edges)


def from_classes(direction: Array, speed: Array, share: Array, origin: str, source: str) -> ObservedClimate:
    """Where the directions are those of equal sectors, the wind is spread evenly within each."""
    is_class = np.isfinite(direction + speed + share)
    lost = np.nansum(share[np.isfinite(direction) != np.isfinite(speed)])
    direction, speed, share = direction[is_class], speed[is_class], share[is_class]
    if not (share @ speed > 0 and share.min() >= 0 and speed.min() >= 0 and speed.max() <= LARGEST_SPEED):
        raise InputError(
            f"{source} is a table of frequencies, but they are negative or hold no wind, or its speeds are outside "
            f"0 to {LARGEST_SPEED:g} m/s. Correct it."
        )
    remarks = []
    if (lost_share := lost / (lost + share.sum())) > 0.001:
        remarks.append(f"has a frequency of {lost_share:.1%} in rows with no speed or no direction, which are left out")
    if len(np.unique(direction)) == len(direction):
        remarks.append("has one speed for each direction. A spread of speeds about that mean would hold more energy")

    table = pd.Series(share).groupby([speed, direction.round(3)]).sum()
    centres = np.unique(direction.round(3))
    sectors = round(360 / np.diff(centres).min()) if len(centres) > 3 else 0
    steps = (centres - centres[0]) * sectors / 360
    if not 3 < sectors <= 360 or abs(steps - steps.round()).max() > 0.05 or len(np.unique(speed)) > 1000:
        return ObservedClimate(direction[share > 0], speed[share > 0], share[share > 0], origin=origin, remarks=remarks)
    shares = table.unstack(fill_value=0).set_axis(steps.round(), axis=1).reindex(columns=range(sectors), fill_value=0)
    climate = from_histogram(shares.index.to_numpy(), shares.to_numpy(), origin).turned(centres[0])
    climate.remarks.extend(remarks)
    return climate
