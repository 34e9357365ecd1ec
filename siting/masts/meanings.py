"""What a column holds, as its heading and the header's notes on it say."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from ...files.cells import plain
from ...files.headings import BRACKETS, HEIGHT, LONGEST_HEADING, Heading, stated_height
from ...files.units import SPEEDS, with_usual_units
from .vocabulary import FILLERS, FLAGS, NO_UNITS, QUANTITIES, STATISTICS, STRANGE_UNITS

_KNOWN_WORDS = {word for table in (QUANTITIES, STATISTICS, FLAGS) for words in table.values() for word in words.split()}
_UNSPACED_WORDS = [word for word in _KNOWN_WORDS if not word.isascii()]
_INDEX = re.compile(r"\((\d+)\)")  # as in Campbell's WS_Avg(2)
_DURATION = re.compile(r"(?<![\d.])(?:1|2|5|10|15|30|60)[ -]?min(?:ute)?s?(?![a-z])|10_min|10分钟?|10분", re.IGNORECASE)
_CHANNEL = re.compile(r"(?<![a-z])(?:ch|channel)[ _]?\d+|#\d+", re.IGNORECASE)
_BARE_HEIGHT = re.compile(r"(?<![\d.])[1-9]\d\d?(?:\.\d+)?(?!\d)")
_PRESSURE_UNIT = re.compile(r"(?<![a-z])(?:[hk]?pa|mb|m(?:illi)?bars?|(?:mm|in) ?hg)(?![a-z])", re.IGNORECASE)
_PRESSURE_LEVEL = re.compile(r"(?i:\d[ _]?(?:hpa|mb|mbar|pa)(?![a-z]))|^[UV](?:250|500|700|850|925)\b")
_TOWARDS = re.compile(
    r"toward|(?:blow|go|head)\w* to\b|\bto dir|(?:dir\w*|wd|deg\w*|°)\W+to\W*(?:deg\w*\W*)?$|oceanographic"
)
_MAGNETIC = re.compile(r"\bmag(?:n\w*)?\b|(?:°|\bdeg) ?m\W*$")
_SCALES = {
    0.1: re.compile(r"(?<![\d.])0[.,]1 ?(?:m/s|kn|kt|°|deg)|tenths|1/10 ?m/s"),
    10.0: re.compile(r"10'?s (?:of )?deg|tens of deg|[(\[] ?10 ?(?:°|deg)|deca-?deg"),
}
_OTHER_UNITS = {
    "°C": r"°\s?c\b|\bdeg(?:rees?)? ?c\b|\bcel[sc]ius\b|\bc\W*$",
    "°F": r"°\s?f\b|\bdeg(?:rees?)? ?f\b|\bfahrenheit\b|\bf\W*$",
    "K": r"\bkelvin\b|\bk\W*$",
    "rad": r"\brad(?:ians?)?\b",
    "points": r"16 ?(?:方位|방위|points)",
    "°": r"°|\bdeg",
    "%": "%",
    "mmHg": r"mm ?hg|torr",
    "inHg": r"in(?:ch(?:es)?)? ?hg",
    "atm": r"\batm\b",
}
_UNITS_OF = {
    "direction": ("rad", "points", "°"),
    "temperature": ("°C", "°F", "K"),
    "intensity": ("%",),
    "pressure": ("mmHg", "inHg", "atm"),
}


@dataclass(frozen=True)
class Meaning:
    quantity: str = ""  # a key of QUANTITIES, or nothing if the heading names none
    statistic: str = "mean"  # a key of STATISTICS
    height: float | None = None  # metres
    unit: str = ""
    scale: float = 1.0  # the cells count so many units each, as with tenths of m/s
    flag: str = ""  # a key of FLAGS, if the column judges that quantity's records rather than holding them
    sound_codes: tuple[int, ...] = ()  # of a flag, where the format lays them down
    label: frozenset[str] = frozenset()  # the words that tell this sensor from others, such as its boom
    is_inferred: bool = False  # no word names it as a speed or a direction
    strange_unit: str = ""  # one that is stated, but not known
    turn: float = 0.0  # degrees that are added to a direction, such as 180 if it is where the wind goes
    is_magnetic: bool = False

    def is_mean(self, quantity: str) -> bool:
        return self.quantity == quantity and self.statistic == "mean" and not self.flag


@lru_cache(maxsize=4096)
def meaning_of(heading: str, notes: str = "") -> Meaning:
    """`notes` are the header's other words on the column, such as a row of units. They fill in what is not named."""
    heading = plain(heading[:LONGEST_HEADING])
    notes = plain(notes[:LONGEST_HEADING])
    name = _DURATION.sub(" ", heading)
    height, name_alone = _split_height(name)
    words = _words_in(BRACKETS.sub(" ", name_alone))
    bracketed = _words_in(" ".join(BRACKETS.findall(name_alone)))
    noted = _words_in(_DURATION.sub(" ", notes))

    quantity = _quantity(words, has_height=height is not None)
    statistics = [_first_entry(STATISTICS, each) for each in (words, bracketed, noted)]
    statistic = next((each for each in statistics if each not in ("", "mean")), "mean")
    flag = "" if quantity == "time" and "valid" in words else _first_entry(FLAGS, words)
    if not quantity and len(noted) > 1:
        quantity = _first_entry(QUANTITIES, noted)
    if not quantity and _PRESSURE_UNIT.search(f"{heading} {notes}"):
        quantity = "pressure"
    if quantity in ("speed", "direction", "east", "north") and _PRESSURE_LEVEL.search(heading):
        quantity = "other"
    unit = _unit(quantity, heading, notes)
    prose = re.sub("(?<=[a-z])(?=[A-Z])|_", " ", f"{heading} {notes}").lower().strip()
    is_inferred = not quantity and not flag and statistic == "mean" and unit in SPEEDS and bool(words or height)
    return Meaning(
        quantity="speed" if is_inferred else quantity,
        statistic=statistic,
        height=height or stated_height(notes),
        unit=unit,
        scale=_scale(f"{heading} ({notes})"),
        flag=flag,
        label=_label(words + _INDEX.findall(name_alone), name_alone),
        is_inferred=is_inferred,
        strange_unit="" if unit else _strange_unit(heading, notes),
        turn=180.0 if quantity == "direction" and _TOWARDS.search(prose) else 0.0,
        is_magnetic=quantity == "direction" and bool(_MAGNETIC.search(prose)) and "true" not in prose,
    )


def _split_height(name: str) -> tuple[float | None, str]:
    """Return the height and the rest of the name. A number of two or three digits is a height, unless a channel's."""
    if height := stated_height(name):
        return height, HEIGHT.sub(" ", name, count=1)
    without_others = _CHANNEL.sub(" ", BRACKETS.sub(" ", name))
    if bare := _BARE_HEIGHT.search(without_others):
        return float(bare[0]), name.replace(bare[0], " ", 1)
    return None, name


def _words_in(text: str) -> list[str]:
    """A name is split at capitals and digits. Asian scripts have no such breaks, and nor has one like SPD80MNSTD."""
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    without_units = re.sub(r"(?i)(?<![a-z])(?:k?m|miles|met(?:er|re)s)/[a-z]+", " ", unaccented)
    words: list[str] = []
    for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", without_units):
        joined = re.fullmatch(r"(.+?)(avg|max|min|stdev|stddev|std|sd)", word.lower())
        words += joined.groups() if joined and word.lower() not in _KNOWN_WORDS else [word.lower()]
    whole_words = re.findall("[a-z]+", without_units.lower())  # for capitals in odd places, as in WSpd
    known = [word for word in whole_words if word in _KNOWN_WORDS and word not in words]
    return words + known + [word for word in _UNSPACED_WORDS if word in text]


def _first_entry(table: dict[str, str], words: list[str]) -> str:
    return next((entry for entry, known in table.items() if set(known.split()).intersection(words)), "")


def _quantity(words: list[str], *, has_height: bool) -> str:
    """Single letters need care: W is the vertical wind, but after a height it is a boom that points west."""
    quantity = _first_entry(QUANTITIES, words)
    is_boom = has_height and words[:1] != ["w"]
    is_wsp = "wspd" in words or "wdir" in words
    if ("w" in words and not is_boom and not is_wsp) or words[:1] == ["z"]:
        return "other"
    return "temperature" if not quantity and words[:1] == ["t"] else quantity


def _unit(quantity: str, heading: str, notes: str) -> str:
    if quantity in _UNITS_OF:
        texts = [text.lower().replace("_", " ") for text in (heading, notes)]
        units = [unit for text in texts for unit in _UNITS_OF[quantity] if re.search(_OTHER_UNITS[unit], text)]
    else:
        units = [unit for unit in SPEEDS if unit == Heading.parse(heading, notes).unit]
    return units[0] if units else ""


def _strange_unit(heading: str, notes: str) -> str:
    if found := set(re.findall("[a-z]+", f"{heading} {notes}".lower())) & set(STRANGE_UNITS.split()):
        return next(word for word in re.findall("[A-Za-z]+", f"{heading} {notes}") if word.lower() in found)
    harmless = _KNOWN_WORDS | set(f"{NO_UNITS} {FILLERS} n/a".split())
    stated = [text.strip("()[] ") for text in BRACKETS.findall(heading)] + notes.split()[:1]
    looks_like_one = re.compile(r"[A-Za-z]{2,3}|[A-Za-z]+ ?(?:/| per ) ?[A-Za-z]+|V|%")
    return next(
        (text for text in stated if looks_like_one.fullmatch(text) and text.lower() not in harmless - {"v"}), ""
    )


def _scale(text: str) -> float:
    text = with_usual_units(text.lower())
    return next((scale for scale, pattern in _SCALES.items() if pattern.search(text)), 1.0)


def _label(words: list[str], name: str) -> frozenset[str]:
    unspaced = re.sub("|".join(sorted(_UNSPACED_WORDS, key=len, reverse=True)), " ", BRACKETS.sub(" ", name))
    label = {*words, *re.findall("[\u0400-\ud7ff]+", unspaced)}
    return frozenset(label - _KNOWN_WORDS - set(FILLERS.split()) - set(SPEEDS))
