"""How a page writes numbers, units, names and warnings."""

import re
from collections.abc import Iterable

from ..cases.schema import Case
from ..cases.section import section_in

SHORT_NAME = 12  # letters
SECTIONS = {name: section for name, key in Case.model_fields.items() if (section := section_in(key.annotation))}
KEYS = [f"{name}[.]{key}" for name, section in SECTIONS.items() for key in section.model_fields]
CASE_KEY = re.compile(rf"\b(?:{'|'.join(KEYS)})(?:[.]\w+)*\b")
REMEDY = re.compile(r"(?<=[.]) (?:Add|Check|Give|Name|Raise|See|Set|Use|To \w+) (?:[^.]|[.](?! |$))*[.]")


def thousands(energy: float) -> str:
    """Round it by way of the tenths that summary.json keeps, so that one figure never shows as two."""
    return f"{round(energy, 1):z,.0f}"


def signless_zero(value: object) -> object:
    """Take the sign from a number that has been rounded to nothing."""
    return value[1:] if isinstance(value, str) and re.fullmatch(r"[-+]0([.]0+)?", value) else value


def typeset(units: str) -> str:
    return units.replace("2", "²").replace("3", "³").replace("degrees", "°")


def told_apart(value: float, limit: float) -> tuple[str, str]:
    """Write both with three digits, or with as many as show that they differ."""
    digits = next((count for count in range(3, 9) if f"{value:.{count}g}" != f"{limit:.{count}g}"), 3)
    return f"{value:z.{digits}g}", f"{limit:.{digits}g}"


def short_names(names: Iterable[str]) -> list[str]:
    """Leave out of long names the words that all of them have, if that keeps them apart."""
    names = list(names)
    if all(len(name) <= SHORT_NAME for name in names):
        return names
    words = [name.replace("_", " ").split() for name in names]
    shared = set.intersection(*map(set, words))
    short = [" ".join(word for word in its if word not in shared) for its in words]
    return short if all(short) and len(set(short)) == len(names) else names


def for_a_client(warning: str) -> str:
    """Leave out the remedies that only the analyst can follow, and put the case's other keys in words."""

    def in_words(key: re.Match[str]) -> str:
        section, name = key[0].split(".", 1)
        article = "The" if key.start() == 0 or key.string.endswith(". ", 0, key.start()) else "the"
        return f"{article} {section}'s {re.sub('[._]', ' ', name)}"

    def unless_for_the_analyst(remedy: re.Match[str]) -> str:
        return "" if CASE_KEY.search(remedy[0]) or re.search(r"`|_|[.]json|the key", remedy[0]) else remedy[0]

    return CASE_KEY.sub(in_words, REMEDY.sub(unless_for_the_analyst, warning))
