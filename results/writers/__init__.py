"""The files that every run writes. Each module here is one writer, and is found without being listed. It defines

    file_names(heights)      the names of its files, so that they can be checked before the run
    write(output, folder)    which writes them

probes.py is the shortest. A writer imports a heavy library inside `write`, to keep it out of memory during the solve.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...discovery import modules
from ..maps import WindMap, wind_map
from ..result import Result


class Output(NamedTuple):
    """A result, and what has been sampled from it."""

    result: Result
    probes: pd.DataFrame  # with the wind at each
    maps: list[WindMap]  # at each of the case's heights


def file_names(heights: Sequence[float]) -> list[str]:
    return [name for writer in modules(__name__) for name in writer.file_names(heights)]


def write_all(result: Result, folder: Path) -> None:
    """With its attachments."""
    maps = [wind_map(result, height) for height in result.summary["case"]["output"]["heights"]]
    output = Output(result, result.probes, maps)
    for writer in modules(__name__):
        writer.write(output, folder)
    result.attachments.write(folder)
