"""A validation's tables of scores, and their comparison with the recorded ones, which the manual shows.

A score that moves fails its validation, whether it is better or worse, so the record and the manual stay true.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

RECORDED = Path(__file__).with_name("recorded")
TOLERANCE = 0.02  # of a figure, or of its target if that is larger. Its last digit is always free
_NUMBER = re.compile(r"[-+]?\d[\d,]*(?<!,)(?:\.(\d+))?(?:e([-+]\d+))?")


@dataclass(frozen=True)
class Score:
    """A figure that is more than reported."""

    found: str
    target: str = ""
    passed: bool | None = None  # None if it has no target
    holds: bool | None = None  # if it is a published finding
    is_repeatable: bool = True

    @classmethod
    def at_most(cls, value: float, limit: float, layout: str = ".1%", *, is_scored: bool = True) -> Self:
        if not is_scored:
            return cls(format(value, layout))
        return cls(format(value, layout), f"at most {limit:{layout}}", bool(value <= limit))

    @classmethod
    def within(cls, relative_error: float, limit: float) -> Self:
        return cls(f"{relative_error:+.1%}", f"within {limit:.0%}", bool(abs(relative_error) <= limit))

    @classmethod
    def near(cls, value: float, wanted: float, slack: float, layout: str) -> Self:
        return cls(format(value, layout), f"within {slack:g} of {wanted:{layout}}", bool(abs(value - wanted) <= slack))

    @classmethod
    def coverage(cls, errors: ArrayLike, sigmas: ArrayLike) -> Self:
        """The share of the real errors that lie within one stated sigma. Of normal errors, 68 % do."""
        is_within = np.abs(errors) <= np.asarray(sigmas)
        share = float(is_within.mean())
        return cls(f"{share:.1%} of {is_within.size}", "55 to 80%", 0.55 <= share <= 0.8)

    @classmethod
    def expected(cls, is_so: Any) -> Self:
        return cls("yes" if is_so else "no", "yes", bool(is_so))

    @classmethod
    def finding(cls, holds: Any) -> Self:
        """A published finding, which holds or does not."""
        return cls("yes" if holds else "**no**", holds=bool(holds))

    @classmethod
    def varying(cls, value: Any, layout: str = "") -> Self:
        """Such as a time, or the iterations of a flow on the verge of swinging."""
        return cls(format(value, layout), is_repeatable=False)


Row = Mapping[str, Score | str]  # by the columns' headings
Table = Mapping[str, Row]
Tables = dict[str, Table]  # by the heading of each one's first column


def across(headings: Iterable[str], values: Iterable[Any], layout: str) -> dict[str, Score | str]:
    return {heading: format(value, layout) for heading, value in zip(headings, values, strict=True)}


def all_within(headings: Iterable[str], relative_errors: Iterable[float], limit: float) -> dict[str, Score | str]:
    return {heading: Score.within(error, limit) for heading, error in zip(headings, relative_errors, strict=True)}


def listing(scores: Mapping[str, Score | str]) -> Table:
    """Make a table of one column."""
    return {what: {"Found": score} for what, score in scores.items()}


def cells(tables: Tables) -> Iterator[tuple[str, Score]]:
    """Yield each score, with its place in words."""
    for heading, table in tables.items():
        for label, row in table.items():
            for column in _columns(table):
                if cell := row.get(column):
                    yield f"{heading}, {label}, {column}", _as_score(cell)


def as_markdown(tables: Tables) -> str:
    texts = []
    for heading, table in tables.items():
        columns = _columns(table)
        rows = [[label, *(_as_score(row.get(column, "")).found for column in columns)] for label, row in table.items()]
        lines = [[heading, *columns], ["---"] * (len(columns) + 1), *rows]
        texts.append("".join(f"| {' | '.join(line)} |\n" for line in lines))
    return "\n".join(texts)


def misses(tables: Tables) -> list[str]:
    return [f"{place}: {score.found}, for {score.target}" for place, score in cells(tables) if score.passed is False]


def tally(scores: Iterable[Score]) -> str:
    """Return in words how many targets were met, and how many published findings hold."""
    scores = list(scores)
    targets = [score.passed for score in scores if score.passed is not None]
    findings = [score.holds for score in scores if score.holds is not None]
    words = f"Targets met: {sum(targets)} of {len(targets)}." if targets else "Nothing here has a target."
    if findings:
        words += f" Published findings that hold: {sum(findings)} of {len(findings)}."
    return words


def record(name: str, tables: Tables) -> None:
    (RECORDED / f"{name}.md").write_text(as_markdown(tables), "utf-8", newline="\n")


def recorded(name: str) -> Tables | None:
    if not (path := RECORDED / f"{name}.md").exists():
        return None
    tables: Tables = {}
    for text in path.read_text("utf-8").split("\n\n"):
        (heading, *columns), _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines())
        tables[heading] = {label: dict(zip(columns, found, strict=True)) for label, *found in rows}
    return tables


def departures(name: str, tables: Tables) -> list[str]:
    """Return in words the scores that differ from the record. With no record, those are the ones that miss."""
    if not (known := recorded(name)):
        return [f"{name}: {miss}" for miss in misses(tables)]
    differing = []
    for now, then in zip_longest(cells(tables), cells(known)):
        if not (now and then):
            differing.append(f"{name}: {(now or then)[0]}: {'not found' if then else 'not recorded'}")
        elif now[1].is_repeatable:
            new, old = (f"{place}: {score.found}" for place, score in (now, then))
            differing += [] if _agree(new, old, now[1].target) else [f"{name}: {new}; recorded as {old}"]
    return differing


def _as_score(cell: Score | str) -> Score:
    return Score(cell) if isinstance(cell, str) else cell


def _columns(table: Table) -> list[str]:
    return list(dict.fromkeys(column for row in table.values() for column in row))


def _agree(now: str, then: str, target: str) -> bool:
    """The words must be the same, and the figures among them nearly so."""
    limit = _NUMBER.search(target) if target.startswith("at most") else None
    if _NUMBER.sub("#", now) != _NUMBER.sub("#", then):
        return False
    for new, old in zip(_NUMBER.finditer(now), _NUMBER.finditer(then), strict=True):
        last_digit = min(_last_digit(new), _last_digit(old))
        allowed = TOLERANCE * max(abs(_figure(old)), _figure(limit) if limit else 0)
        if abs(_figure(new) - _figure(old)) > max(allowed, 1.5 * last_digit):
            return False
    return True


def _figure(number: re.Match[str]) -> float:
    return float(number[0].replace(",", ""))


def _last_digit(number: re.Match[str]) -> float:
    """Return the worth of a figure's last digit. A whole number is exact."""
    decimals, exponent = number.groups("")
    return 10.0 ** (int(exponent or 0) - len(decimals)) if decimals else 0.0
