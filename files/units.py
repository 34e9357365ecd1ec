"""The units that users' files come in: lengths in metres, and speeds in m/s."""

import re

FOOT = 0.3048
US_FOOT = 1200 / 3937
MILE = 5280 * FOOT

LENGTHS = {
    "m": 1.0,
    "mm": 0.001,
    "cm": 0.01,
    "km": 1000.0,
    "ft": FOOT,
    "feet": FOOT,
    "foot": FOOT,
    "yd": 3 * FOOT,
    "mi": MILE,
}
SPEEDS = {
    "m/s": 1.0,
    "cm/s": 0.01,
    "mm/s": 0.001,
    "m/min": 1 / 60,
    "ft/s": FOOT,
    "ft/min": FOOT / 60,
    **dict.fromkeys(("km/h", "kph", "kmh", "km/hr", "kilometers/hour", "kilometres/hour"), 1 / 3.6),
    **dict.fromkeys(("mph", "miles/hour"), MILE / 3600),
    **dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), 1852 / 3600),
}

# Patterns for the other ways in which people write the units above.
_SPELLINGS = {
    "m/s": r"m ?/ ?sec|m ?/ ?s|m[ _.·*]?s(?:\*\*|\^)?-1|m_s|mps|met(?:er|re)s?(?:/|[ _]per[ _])sec(?:ond)?|米/秒|м/с",  # noqa: RUF001
    "cm/s": r"cm[ _.·*]?s(?:\*\*|\^)?-1|cm_s|cm/sec",
    "ft/s": r"ft_s|fps|ft/sec|feet(?:/|[ _]per[ _])sec(?:ond)?",
    "km/h": r"km ?/ ?h|km[ _.·*]?h(?:\*\*|\^)?-1|km_hr?|kmph|km/t|km/u|kilomet(?:er|re)s[ _]per[ _]hour|公里/小时|км/ч",
    "ft/min": r"fpm",
    "mph": r"mi/hr?|miles[ _]per[ _]hour",
    "knots": r"knoten|noeuds|nudos|ノット",
}


def with_usual_units(text: str) -> str:
    """Respell the units of speed in a lower-case text as SPEEDS has them: `m s-1` becomes `m/s`."""
    for unit, spellings in _SPELLINGS.items():
        text = re.sub(rf"(?<![a-z])(?:{spellings})(?![a-z])", unit, text)
    return text
