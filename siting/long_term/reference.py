"""Reading the long-term reference: a reanalysis or a station's series, as it was downloaded."""

from pathlib import Path

import numpy as np

from ...cases.site_keys import LongTermKeys, MastKeys
from ...errors import InputError
from ..climate.observed import HOUR, YEAR, ObservedClimate, Position
from ..masts.formats import MastFile
from ..masts.recording import Recording
from ..masts.screening import observed_climate
from ..masts.series_files import read_files

KEY = "site.long_term"
LONGEST_STEP = 6 * HOUR
LONGEST_SPAN = 200 * YEAR


def read_reference(keys: LongTermKeys, mast_height: float, place: Position | None) -> ObservedClimate:
    """The wind at the height nearest to the masts'. In a grid of nodes, it is that nearest to the `place`."""
    name = keys.file[0].name + (f" and {len(keys.file) - 1} more" if len(keys.file) > 1 else "")
    station = MastKeys(
        name=KEY, x=0, y=0, height=mast_height, climate=Path(name), columns=keys.columns, dates=keys.dates
    )
    try:
        recording = read_files(keys.file, MastFile(keys.file[0], KEY, station, place=place))
        if not isinstance(recording, Recording):
            raise InputError(f"{KEY}: {keys.file[0]} holds frequencies. Give a series of the wind in time.")
        heights = [channel.height for channel in recording.means("speed") if channel.height]
        nearest = min(heights, key=lambda height: abs(np.log(height / mast_height)), default=mast_height)
        climate = observed_climate(recording, station.model_copy(update={"height": keys.height or nearest}), place)
    except InputError as error:
        raise InputError(str(error).replace("the mast's ", f"{KEY}'s ")) from None
    _check_times(climate, recording.source)
    return climate.unrounded()


def _check_times(climate: ObservedClimate, source: str) -> None:
    if climate.times is None:
        raise InputError(f"{source} has no dates and times. Name their column as {KEY}.columns.time.")
    if np.ptp(climate.times) > LONGEST_SPAN:
        raise InputError(
            f"{source} spans {np.ptp(climate.times) / YEAR:,.0f} years. Correct its first or its last date."
        )
    if climate.step > LONGEST_STEP:
        raise InputError(f"{source} has a record every {climate.step / HOUR:g} hours. Give one every 6, or sooner.")
