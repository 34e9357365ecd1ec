"""What the heading of a curve's column means."""

import re
from typing import NamedTuple

from ....files.cells import plain
from ....files.units import SPEEDS, with_usual_units
from ..curve import DENSITIES
from ..units import COEFFICIENT, NEWTONS, NORMALISED, PER_CENT, WATTS

# How a heading may begin, in lower case and with blanks for underscores. The first that fits counts.
NAMES = {
    "power_coefficient": r"c ?p|power ?coef\w*|leistungsbeiwert|パワー係数|功率系数",
    "thrust_coefficient": r"c ?t|thrust ?co-?ef\w*|schubbeiwert|スラスト係数|推力[係系]数",
    "power": r"power ?output|power|p|kw|mw|leistung|puissance|potencia|出力|発電出力|功率",
    "thrust": r"thrust|schub|スラスト|推力",
    "speed": r"wind ?speeds?|speed|wind|ws|u|v|velocity|windgeschwindigkeit|vitesse|velocidad|風速|风速",
    "density": r"air ?density|density|rho|空気密度|空气密度",
    "mode": r"mode",
}
# Words that may stand before or after a name, and change nothing.
_IDLE = r"electric(?:al)?|elec|el|active|generator|output|curve|force|rotor|hub[ -]?height|hub|at|in|of|noise"
_SHARE = (
    r"\b(?:normali[sz]ed|norm|relative|p\.?u|per unit|fraction|share)\b|(?:/|\bof) ?(?:p ?)?(?:rated|nom|max|n\b)\w*"
)
_DENSITY = r"(?:(?:air ?)?density|rho|ρ)?[ =:@]*(?<![\d.,])([01][.,]\d+)(?!\d| ?mw) ?(?:kg/m\^?3)?"  # noqa: RUF001


class CurveColumn(NamedTuple):
    quantity: str  # a key of NAMES, or blank
    unit: str  # as in units.py, or blank
    density: float | None
    qualifier: str  # the words left over, such as a mode's name
    is_plain: bool  # whether those are all in brackets, or name a mode


def meaning(heading: str) -> CurveColumn:
    text = with_usual_units(plain(heading).lower()).replace("_", " ").lstrip("# ")
    density, text = _density_in(text)
    is_share = bool(re.search(_SHARE, text))
    text = re.sub(_SHARE, " ", text)
    quantity, rest = _quantity_in(text)
    if not quantity and density and not re.search(r"\w", text):
        quantity = "power"  # the makers' tables have a column for each density, headed by that alone

    unit = _unit_in(text, quantity, is_share)
    unit_names = "|".join(re.escape(name.lower()) for name in [*SPEEDS, *WATTS, *NEWTONS])
    rest = re.sub(_word(rf"{unit_names}|kg/m\^?3|{_IDLE}"), " ", rest)
    qualifier = " ".join(re.findall(r"\w+(?:\.\d+)?", rest))
    outside_brackets = re.sub(r"[(\[][^)\]]*", "", rest)
    is_plain = not re.search(r"\w", outside_brackets) or bool(re.search(_word("mode|db|dba"), qualifier))
    if quantity == "speed" and re.search("rpm|rad/s|rotor|generator", text):
        quantity = ""
    return CurveColumn(quantity, unit, density, qualifier, is_plain)


def _word(pattern: str) -> str:
    return rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])"


def _density_in(text: str) -> tuple[float | None, str]:
    """Return the density that the text states, and the text without it."""
    found = re.search(_DENSITY, text)
    if found and not text[: found.start(1)].endswith("mode "):
        density = float(found[1].replace(",", "."))
        if DENSITIES[0] <= density <= DENSITIES[1]:
            return density, text.replace(found[0], " ")
    return None, text


def _quantity_in(text: str) -> tuple[str, str]:
    """Return the quantity that the text begins with, and the text after its name."""
    for quantity, names in NAMES.items():
        if found := re.match(rf" *(?:(?:{_IDLE}) )*{_word(names)}", text):
            return quantity, text[found.end() :]
    return "", text


def _unit_in(text: str, quantity: str, is_share: bool) -> str:
    is_per_cent = bool(re.search(r"%|per ?cent|pct", text))
    has_no_dimension = bool(re.search(r"[(\[] ?- ?[)\]]", text))
    if quantity == "power":
        stated = [name for name in WATTS if re.search(_word(name.lower()), re.sub(r"\d ?[km]?w", "", text))]
        return NORMALISED if is_share or is_per_cent or has_no_dimension else "".join(stated[:1])
    if is_per_cent:
        return PER_CENT
    if quantity == "thrust" and not has_no_dimension:
        return next((name for name in NEWTONS if re.search(_word(name.lower()), text)), "")
    return COEFFICIENT
