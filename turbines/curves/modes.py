"""Chooses among the modes of a file, such as the noise modes of one turbine. Each may have several air densities."""

import re
from collections import Counter
from dataclasses import replace

from ...errors import InputError
from .curve import Curve

SAME_RATING = 0.01


def of_one_mode(curves: list[Curve], wanted: str, source: str) -> list[Curve]:
    """`wanted` is a mode's name, or words that only one name has.

    If it is blank the first mode is taken, with a warning, unless another is more powerful.
    """
    modes = _by_mode(curves)
    listing = ", ".join(f"'{name}' ({mode[0].rated_power / 1e3:,.0f} kW)" for name, mode in modes.items())
    first = next(iter(modes))
    matches = _matching(wanted, list(modes)) if wanted else []
    if len(matches) == 1:
        return modes[matches[0]]
    if len(modes) == 1:
        warning = f"{source} has only one mode, {listing}, which is taken in place of '{wanted}'."
        return [curve.warning(warning) for curve in modes[first]] if wanted else modes[first]
    if wanted:
        raise InputError(f"{source} has the modes {listing}. '{wanted}' is not just one of them; give a whole name.")
    if any(_yields_more(mode, modes[first]) for mode in modes.values()):
        raise InputError(f"{source} has the modes {listing}. Choose one with the turbine's `mode`.")
    warning = f"{source} has the modes {listing}. The first is taken; the turbine's `mode` chooses another."
    return [curve.warning(warning) for curve in modes[first]]


def has_mode(curves: list[Curve], wanted: str) -> bool:
    return bool(_matching(wanted, [curve.mode for curve in curves]))


def _by_mode(curves: list[Curve]) -> dict[str, list[Curve]]:
    """Tables for different densities and one rating are one mode, whatever their comments."""
    ratings = [curve.rated_power for curve in curves]
    has_one_rating = max(ratings) <= (1 + SAME_RATING) * min(ratings)
    mode_numbers = {number for curve in curves for number in re.findall(r"mode\W*(\w+)", curve.mode.lower())}
    if has_one_rating and len(mode_numbers) <= 1 and len({curve.density for curve in curves}) == len(curves):
        return {curves[0].mode or "unnamed": curves}

    modes: dict[str, list[Curve]] = {}
    repeats = Counter[tuple[str, float]]()
    for curve in curves:
        name = _without_density(curve)
        repeats[name, curve.density] += 1
        count = repeats[name, curve.density]
        if count > 1 or not name:
            name = f"{name} table {count}".strip()
        modes.setdefault(name, []).append(replace(curve, mode=name))
    return modes


def _without_density(curve: Curve) -> str:
    density = re.escape(f"{curve.density:g}").replace(r"\.", "[.,]")
    phrase = rf"(?:(?:air )?density\W*|rho\W*)?(?<![\d.]){density}\.?0* ?kg/m\^?[3³]"
    return re.sub(phrase, "", curve.mode, flags=re.IGNORECASE).strip(" ,;()")


def _matching(wanted: str, names: list[str]) -> list[str]:
    words = _words(wanted)
    whole = [name for name in names if _words(name) == words]
    return whole or [name for name in names if words in _words(name)]


def _words(name: str) -> str:
    words = re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+", name.lower())
    return f" {' '.join(words)} "


def _yields_more(mode: list[Curve], other: list[Curve]) -> bool:
    """Whether a mode gives more power over the other's speeds, at the nearest density."""
    reference = other[0]
    curve = min(mode, key=lambda curve: abs(curve.density - reference.density))
    return bool(curve.power(reference.speeds, reference.density).sum() > 1.001 * reference.powers.sum())
