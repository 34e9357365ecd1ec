"""AeroDyn 15: a blade's file, whose polars the user lists; or the main file, which names the blade and its polars."""

import re
from dataclasses import replace
from pathlib import Path

from ....errors import InputError
from ._blade_file import BladeFile, Design
from ._keyed_lines import KeyedLines
from ._polar_file import read_polar

USUAL_COLUMNS = {"InCol_Alfa": 1, "InCol_Cl": 2, "InCol_Cd": 3}


def recognises(file: BladeFile) -> bool:
    return bool(re.search(r"\b(NumBlNds|NumAFfiles)\b", file.text, re.IGNORECASE))


def read(file: BladeFile) -> Design:
    lines = KeyedLines(file.text, file.source)
    return _read_main_file(file, lines) if lines.line_of("NumAFfiles") else _read_blade(file)


def _read_blade(file: BladeFile) -> Design:
    spans, _, _, _, twists, chords, airfoils = KeyedLines(file.text, file.source).table("NumBlNds", 7)
    if airfoils.min() < 1 or airfoils.max() > len(file.polars) or (airfoils % 1).any():
        raise InputError(
            f"{file.source} has a BlAFID from {airfoils.min():g} to {airfoils.max():g}, and {len(file.polars)} polars "
            "are given. List a file for each as polars, in that order; or give AeroDyn's main file as the blade."
        )
    polars = [read_polar(path, file.polars_key) for path in file.polars]
    blade = file.blade(spans, chords, twists, [polars[int(number) - 1] for number in airfoils])
    return Design(blade, {}, list(file.polars), f"AeroDyn, {len(spans)} stations, {len(polars)} polars")


def _read_main_file(file: BladeFile, lines: KeyedLines) -> Design:
    file.refuse_polars()
    for key, usual in USUAL_COLUMNS.items():
        if lines.line_of(key) and lines.count(key) != usual:
            raise InputError(
                f"{file.source} has {key} {lines.count(key)}. Put the polars' columns in the order angle, lift, drag."
            )

    def beside(name: str) -> Path:
        return file.path.parent / name.replace("\\", "/")

    polars = tuple(map(beside, lines.values_from("AFNames", lines.count("NumAFfiles"))))
    blade = beside(lines.values_from("ADBlFile(1)", 1)[0])
    design = _read_blade(replace(file, path=blade, polars=polars))
    return design._replace(polar_files=[blade, *polars])
