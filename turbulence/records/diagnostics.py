"""Which samples a sonic's own diagnostic words condemn.

    Campbell CSAT3                      bits 12 to 15 are faults; below them are the ranges and a counter from 0 to 63
    Campbell CSAT3B, IRGASON and EC100  every bit is a fault
    Gill WindMaster, WindSonic, ...     a status in hexadecimal, of which only a few are sound
    Gill R3 and HS                      a status address that is 0 in a message that reports an error
    NMEA                                A is valid and V is void
    Young, and any other                0 is sound

A gas analyser's words, such as LI-COR's `Diagnostic Value` and Campbell's `diag_irga`, say nothing of the wind.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...files.cells import as_numbers, as_texts
from ...files.table import Table
from .columns import NO_COLUMN, WIND, SonicChannel, column_named

FAULT_WORD = re.compile(r"(diag(nostics?)?|err(ors?)?)(code|word|flags?|value|bits)?")
ANY_FLAG = re.compile(r"[uvw]?(status|state|flags?|qc|qf|quality)(code|word|flags?)?[uvw]?")
VALIDITY = re.compile(r"(data|is)?(valid|ok|good)|messagecheck")
STATUS_ADDRESS = re.compile(r"staa|statusaddress")
CSAT3_FAULTS = 4096
CSAT3_COUNTER = 64
# 0A and 0B warn of the gain and of retries, and may be written as 10 and 11. From 60 up, they tell of the heater.
GILL_SOUND = {"", "0", "A", "B", "10", "11", "60", "62", "63", "65"}
SOUND_TEXTS = {"", "NAN", "NA", "OK", "A", "GOOD", "VALID", "FALSE"}


class Diagnosis(NamedTuple):
    column: int
    rule: str  # in words
    is_bad: Array  # [row]


def diagnostic_columns(table: Table, columns: Mapping[str, int], chosen: str | None) -> list[int]:
    """Returns the columns that judge the wind in `columns`, and no other sensor's. `chosen` is the user's own."""
    if chosen:
        return [] if chosen.lower() == NO_COLUMN else [column_named(table, chosen)]
    headings = [SonicChannel.of(name) for name in table.header]
    flags = [index for index, heading in enumerate(headings) if _is_flag(heading.says)]
    if any(name.lower() == "datah" for name in table.header):  # LI-COR's
        flags = [index for index in flags if headings[index].says != "diagnosticvalue"]
    sensors = {headings[index].sensor for kind, index in columns.items() if kind in WIND}
    others = {heading.sensor for heading in headings if _is_wind(heading.says)} - sensors
    if others:
        return [index for index in flags if headings[index].sensor not in others]
    return [index for index in flags if not re.search("7[257]00", headings[index].sensor)]


def judge(table: Table, texts: pd.DataFrame, columns: Sequence[int], warnings: list[str]) -> list[Diagnosis]:
    """A column of fractions, such as a yaw error, is a measurement whatever its name. May add to `warnings`."""
    flags = [column for column in columns if not np.mean(as_numbers(texts[column]) % 1 > 0) > 0.5]
    return [_verdict(table, texts, column, warnings) for column in flags]


def _verdict(table: Table, texts: pd.DataFrame, column: int, warnings: list[str]) -> Diagnosis:
    """A column that would condemn most of the record may follow another rule, so the user is asked."""
    name = table.header[column]
    cells = as_texts(texts[column]).str.strip().str.upper()
    verdict = Diagnosis(column, *_rule(name, cells))
    if verdict.is_bad.mean() <= 0.5:
        return verdict
    commonest = cells[verdict.is_bad].mode()[0][:40]
    if cells[cells != ""].nunique() == 1 and ANY_FLAG.fullmatch(SonicChannel.of(name).says):
        warnings.append(f"{table.source} has {commonest} in every row of {name}, which is taken to mean no fault.")
        return Diagnosis(column, "never changes", np.zeros(len(cells), bool))
    raise InputError(
        f"{table.source} has {verdict.is_bad.mean():.0%} of its samples marked as faulty in {name} ({verdict.rule}), "
        f"most often by {commonest}. If the column means something else, give --column diagnostic={NO_COLUMN} or "
        "remove it. Otherwise, cut out a sound part of the record."
    )


def _is_flag(says: str) -> bool:
    return any(pattern.fullmatch(says) for pattern in (FAULT_WORD, ANY_FLAG, VALIDITY, STATUS_ADDRESS))


def _is_wind(says: str) -> bool:
    return any(re.fullmatch(pattern, says) for patterns in WIND.values() for pattern in patterns)


def _rule(name: str, cells: pd.Series) -> tuple[str, Array]:
    """Returns the rule that the column follows, in words, and the rows that it condemns."""
    heading = SonicChannel.of(name)
    words = as_numbers(cells)
    if VALIDITY.fullmatch(heading.says) or STATUS_ADDRESS.fullmatch(heading.says):
        return "0 is a fault", (words == 0) | cells.isin(["FALSE", "NO", "N"]).to_numpy()
    if _are_csat3_words(words, heading):
        return f"CSAT3: {CSAT3_FAULTS} and over is a fault", (words >= CSAT3_FAULTS) | (words < 0)
    if _is_gill_status(cells, heading):
        return "Gill: 00, 0A, 0B and the heater's codes are sound", ~cells.str.lstrip("0").isin(GILL_SOUND).to_numpy()
    is_sound = (words == 0) | cells.isin(SOUND_TEXTS).to_numpy()
    return "A is sound" if "nmea" in heading.sensor else "0 is sound", ~is_sound


def _are_csat3_words(words: Array, heading: SonicChannel) -> bool:
    """Columns of one name hold a CSAT3's whole word, or only its faults, or a CSAT3B's. The counter tells which."""
    known = words[np.isfinite(words)]
    if not len(known) or np.mean(known != 0) <= 0.5:
        return False
    counter = known % CSAT3_COUNTER
    counts_up = np.mean(np.diff(counter, prepend=0) == 1) > 0.5
    is_spread = len(np.unique(counter)) >= CSAT3_COUNTER / 2
    return bool(counts_up or (is_spread and FAULT_WORD.fullmatch(heading.says)))


def _is_gill_status(cells: pd.Series, heading: SonicChannel) -> bool:
    """Whether a column is Gill's status.

    Unless the heading names the maker, only Gill's spelling tells: two hexadecimal digits, 00 among them.
    """
    has_gill_s_codes = cells.isin(["00", "0A", "0B"]).any() and cells.str.fullmatch(r"([\dA-F]{2})?").all()
    return bool(re.search("gill|windmaster", heading.sensor) or has_gill_s_codes)
