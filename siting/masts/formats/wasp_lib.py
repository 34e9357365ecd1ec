"""WAsP's generalised wind climate, a .lib or .gwc file such as the Global Wind Atlas gives.

It holds the wind over flat, even ground of several roughnesses. So it stands for the undisturbed inflow, and not for
the wind at the mast's place.
"""

import re
from dataclasses import replace
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....files.cells import number_in
from ...climate.observed import WEIBULL_SPEEDS, ObservedClimate, Position, from_histogram, weibull_shares
from ._mast_file import MastFile

WATER = 0.0002  # m; the roughness length that the file writes as 0
# A rose's attributes that may give each, and the element and attribute that list their values.
ROUGHNESS = ["RoughnessLength", "ReferenceRoughnessLength"], "RoughnessLength", "AerodynamicRoughnessLengthMetres"
HEIGHT = ["ReferenceHeight"], "Height", "HeightAglMetres"
LAYOUT = (
    "A .lib has a title; the counts of roughnesses, heights and sectors; the roughnesses; the heights; then for each "
    "roughness the sectors' frequencies, and rows of A and k for each height."
)


class _Atlas(NamedTuple):
    roughnesses: Array
    heights: Array
    frequency: Array  # [roughness, sector]
    weibull_a: Array  # [roughness, height, sector]
    weibull_k: Array
    place: Position | None


def recognises(file: MastFile) -> bool:
    return file.suffix in (".lib", ".gwc")


def read(file: MastFile) -> ObservedClimate:
    """The table is interpolated in the logarithms of the mast's height and of each sector's inflow roughness."""
    atlas = _parse_xml(file) if "<Rvea" in file.text else _parse(file)
    _check(atlas, file)
    height = file.mast.height
    if not atlas.heights[0] <= height <= atlas.heights[-1]:
        raise InputError(
            f"{file.source} holds heights from {atlas.heights[0]:g} to {atlas.heights[-1]:g} m, but the mast's is "
            f"{height:g} m. Give the mast a height in that range."
        )
    sectors = atlas.frequency.shape[1]
    by_inflow = file.roughness()
    nearest_inflow = np.round(np.arange(sectors) * len(by_inflow) / sectors).astype(int)
    roughness = np.take(by_inflow, nearest_inflow, mode="wrap")
    by_roughness = _weights(roughness, atlas.roughnesses)
    by_height = _weights(height, atlas.heights)
    frequency = np.sum(by_roughness * atlas.frequency, axis=0)
    weibull_a = np.einsum("rs,h,rhs->s", by_roughness, by_height, atlas.weibull_a)
    weibull_k = np.einsum("rs,h,rhs->s", by_roughness, by_height, atlas.weibull_k)

    span = " to ".join(dict.fromkeys(f"{each:.2g}" for each in (roughness.min(), roughness.max())))
    origin = f"{file.path.name}, a generalised climate, taken as the inflow over a roughness of {span} m"
    remarks = []
    if roughness.max() > 1.01 * atlas.roughnesses[-1] or roughness.min() < 0.4 * atlas.roughnesses[0]:
        remarks.append(f"has an inflow roughness of {span} m, beyond those of {file.path.name}; its nearest is used")
    climate = from_histogram(WEIBULL_SPEEDS, weibull_shares(frequency, weibull_a, weibull_k), origin)
    return replace(climate, is_generalised=True, place=atlas.place, remarks=remarks)


def _weights(wanted: Array | float, tabled: Array) -> Array:
    """Return the weight of each tabled value, along the first axis."""
    return np.array([np.interp(np.log(wanted), np.log(tabled), row) for row in np.eye(len(tabled))])


def _parse(file: MastFile) -> _Atlas:
    title, _, below_title = file.text.partition("\n")
    if re.match(r"\s*[^\s\d]", below_title):  # blank lines stood above the title
        title, _, below_title = below_title.lstrip().partition("\n")
    words = re.findall(r"[^\s;,]+" if "." in below_title else r"[^\s;]+", below_title)
    numbers = np.array([number_in(word, file.source) for word in words])
    counts = numbers[:3].astype(int)
    if len(counts) < 3 or counts.min() < 1 or counts[2] > 360:
        raise InputError(f"{file.source} does not begin with three counts. {LAYOUT}")
    classes, levels, sectors = counts.tolist()
    expected = 3 + classes + levels + classes * (1 + 2 * levels) * sectors
    if len(numbers) != expected:
        raise InputError(f"{file.source} has {len(numbers)} numbers, not {expected}. {LAYOUT}")

    roughnesses, heights, table = np.split(numbers[3:], [classes, classes + levels])
    table = table.reshape(classes, 1 + 2 * levels, sectors)
    stated = re.search(r"<coordinates>\s*(-?\d+\.?\d*),\s*(-?\d+\.?\d*)", title)
    place = Position.stated(float(stated[2]), float(stated[1])) if stated else None
    return _Atlas(np.maximum(roughnesses, WATER), heights, table[:, 0], table[:, 1::2], table[:, 2::2], place)


def _parse_xml(file: MastFile) -> _Atlas:
    """A .gwc has a rose for each roughness and height, which it names by their values or by their numbers."""
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", file.text, flags=re.DOTALL))
        roses = {
            (_level(rose, root, *ROUGHNESS), _level(rose, root, *HEIGHT)): [
                [float(wind.attrib[name]) for name in ("SectorFrequency", "WeibullA", "WeibullK")]
                for wind in sorted(rose.iter("WeibullWind"), key=lambda wind: int(wind.attrib["Index"]))
            ]
            for rose in root.iter("WindAtlasWeibullWindRose")
        }
        roughnesses, heights = map(np.unique, np.transpose(list(roses)))
        table = np.array([[roses[roughness, height] for height in heights] for roughness in roughnesses])
        frequency, weibull_a, weibull_k = np.moveaxis(table, -1, 0)
        place = _place_in(root)
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError(f"{file.source} is not a whole generalised climate ({error}). Export it as .lib.") from None
    return _Atlas(np.maximum(roughnesses, WATER), heights, frequency.mean(axis=1), weibull_a, weibull_k, place)


def _level(rose: ElementTree.Element, root: ElementTree.Element, names: list[str], tag: str, value: str) -> float:
    for name in names:
        if name in rose.attrib:
            return float(rose.attrib[name])
    numbers = [int(rose.attrib[f"{name}Number"]) for name in names if f"{name}Number" in rose.attrib]
    return [float(each.attrib[value]) for each in root.iter(tag) if value in each.attrib][numbers[0] - 1]


def _place_in(root: ElementTree.Element) -> Position | None:
    for element in root.iter():
        if "LatitudeDegrees" in element.attrib:
            return Position.stated(float(element.attrib["LatitudeDegrees"]), float(element.attrib["LongitudeDegrees"]))
    degrees = [float(each.get("Degrees", 0)) for name in ("Latitude", "Longitude") for each in root.iter(name)]
    return Position.stated(*degrees) if len(degrees) == 2 else None


def _check(atlas: _Atlas, file: MastFile) -> None:
    do_rise = (np.diff(atlas.roughnesses) > 0).all() and (np.diff(atlas.heights, prepend=0) > 0).all()
    are_positive = all((each >= 0).all() for each in (atlas.frequency, atlas.weibull_a, atlas.weibull_k))
    holds_wind = atlas.frequency.any(axis=1).all() and atlas.weibull_k.max() <= 20 and atlas.weibull_a.max() <= 40
    if not (do_rise and are_positive and holds_wind):
        raise InputError(f"{file.source} cannot be right: its values are out of order or range. {LAYOUT}")
