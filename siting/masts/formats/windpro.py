"""The text export of windPRO's meteo object. Every status is 0 for a sound record."""

from dataclasses import replace

from ..meanings import Meaning, meaning_of
from ..recording import Recording
from ._mast_file import MastFile, recording_of


def recognises(file: MastFile) -> bool:
    return bool(file.find(r"\bMeanWindSpeedUID"))


def read(file: MastFile) -> Recording:
    table = file.table_under(r"MeanWindSpeedUID.*")
    recording = recording_of(table, list(map(_meaning, table.header, table.notes)))
    order = file.find(r"^Date time format:\W*(d|M)")
    return replace(recording, day_first=order[1].lower() == "d") if order else recording


def _meaning(heading: str, unit: str) -> Meaning:
    """Return what a column holds. After a bar, a heading repeats its name and gives the limits of its values."""
    name = heading.partition("|")[0].replace("TimeStampStatus", "Status").replace("TurbInt", "Turbulence")
    meaning = meaning_of(name, unit)
    return replace(meaning, sound_codes=(0,)) if meaning.flag == "code" else meaning
