"""WAsP's generalised wind climate, a .lib or .gwc file such as the Global Wind Atlas gives.

It holds the wind over flat, even ground of several roughnesses. So it stands for the undisturbed inflow, and not for
the wind at the mast's place.
"""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....files.cells import number_in
from ...climate.observed import ObservedClimate, from_histogram
from ._mast_file import MastFile

WATER = 0.0002  # m; the roughness length that the file writes as 0
EDGES = np.arange(0, 60.1, 0.25)  # m/s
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


def recognises(file: MastFile) -> bool:
    return file.suffix in (".lib", ".gwc")


def read(file: MastFile) -> ObservedClimate:
    """The table is interpolated in the logarithms of the mast's height and of each sector's inflow roughness."""
    atlas = _parse(file)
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

    exceedance = np.exp(-((EDGES[:, None] / np.maximum(weibull_a, 0.01)) ** weibull_k))
    shares = frequency * -np.diff(exceedance, axis=0)
    span = " to ".join(dict.fromkeys(f"{each:.2g}" for each in (roughness.min(), roughness.max())))
    origin = f"{file.path.name}, a generalised climate, taken as the inflow over a roughness of {span} m"
    remarks = []
    if roughness.max() > 1.01 * atlas.roughnesses[-1] or roughness.min() < 0.4 * atlas.roughnesses[0]:
        remarks.append(f"has an inflow roughness of {span} m, beyond those of {file.path.name}; its nearest is used")
    climate = from_histogram((EDGES[1:] + EDGES[:-1]) / 2, shares, origin)
    return replace(climate, is_generalised=True, remarks=remarks)


def _weights(wanted: Array | float, tabled: Array) -> Array:
    """Return the weight of each tabled value, along the first axis."""
    return np.array([np.interp(np.log(wanted), np.log(tabled), row) for row in np.eye(len(tabled))])


def _parse(file: MastFile) -> _Atlas:
    _, _, below_title = file.text.partition("\n")
    if re.match(r"\s*[^\s\d]", below_title):  # blank lines stood above the title
        _, _, below_title = below_title.lstrip().partition("\n")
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
    atlas = _Atlas(np.maximum(roughnesses, WATER), heights, table[:, 0], table[:, 1::2], table[:, 2::2])
    do_rise = (np.diff(atlas.roughnesses) > 0).all() and (np.diff(heights, prepend=0) > 0).all()
    holds_wind = atlas.frequency.any(axis=1).all() and atlas.weibull_k.max() <= 20 and atlas.weibull_a.max() <= 40
    if not do_rise or table.min() < 0 or not holds_wind:
        raise InputError(f"{file.source} cannot be right: its values are out of order or range. {LAYOUT}")
    return atlas
