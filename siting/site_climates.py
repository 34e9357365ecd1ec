"""What a site knows of its wind: the masts' climates or an atlas's, and the reference that corrects them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from pyproj import Geod

from ..cases.schema import Case
from ..cases.site_keys import MastKeys, SiteKeys
from ..errors import InputError
from ..runs.inputs.ground import Ground
from ..terrain.crs import WGS84, is_on_earth, moved
from ..turbines.layout import Layout
from .climate.observed import HOUR, ObservedClimate, Position
from .long_term.correction import LongTerm, long_term_of, reference_warnings
from .long_term.reference import read_reference
from .masts.read import read_mast

ATLAS_HEIGHT = 100.0  # metres, if there are no hubs
HIGHEST_IN_ATLAS = 200.0
# Metres from the site.
NEAR_A_MAST = 25_000
NEAR_A_REFERENCE = 50_000
SAME_REGION = 500_000


def atlas_as_a_mast(keys: SiteKeys, ground: Ground, layout: Layout) -> MastKeys:
    """It stands for the inflow, so its place does not matter. It is read at the hubs' height."""
    height = float(layout.table["hub_height"].median()) if len(layout) else ATLAS_HEIGHT
    x, y = map(float, ground.coordinates.to_own(ground.area.x, ground.area.y))
    assert keys.atlas
    return MastKeys(name="atlas", x=x, y=y, height=min(height, HIGHEST_IN_ATLAS), climate=keys.atlas)


def read_climates(
    case: Case, masts: Sequence[MastKeys], roughness: Callable[[], Sequence[float]], place: Position | None
) -> list[ObservedClimate]:
    """`roughness` finds that of the inflow, in each sector. `place` is the site's."""
    atlas = case.site.atlas if case.site else None
    key = "site.atlas" if atlas else ""
    climates = [read_mast(mast, roughness, place, key=key).unrounded() for mast in masts]
    climates = [_placed(climate, place, key, NEAR_A_MAST) for climate in climates]
    if atlas and not climates[0].is_generalised:
        raise InputError(f"site.atlas: {atlas} is not a .lib or .gwc file. Give it as the climate of a mast.")
    return climates


def in_the_long_term(
    keys: SiteKeys, masts: Sequence[MastKeys], climates: Sequence[ObservedClimate], ground: Ground
) -> tuple[ObservedClimate | None, list[LongTerm]]:
    """Returns the reference, if there is one, and each mast's long term."""
    reference = None
    clock_offset = None
    if keys.long_term:
        if all(climate.times is None for climate in climates):
            raise InputError(
                "site.long_term is given, but no mast has dated records to compare with it. Give a mast's series, or "
                "leave the key out."
            )
        height = float(np.mean([mast.height for mast in masts]))
        place = place_of(ground)
        reference = _placed(read_reference(keys.long_term, height, place), place, "site.long_term", NEAR_A_REFERENCE)
        clock_offset = keys.long_term.clock_offset
    return reference, [
        long_term_of(mast.name, climate, reference, clock_offset, is_needed=mast.weight > 0, is_aligned=mast.is_aligned)
        for mast, climate in zip(masts, climates, strict=True)
    ]


def climate_warnings(
    masts: Sequence[MastKeys], long_term: Sequence[LongTerm], reference: ObservedClimate | None
) -> list[str]:
    warnings = [
        f"Mast {mast.name} {remark}."
        for mast, its in zip(masts, long_term, strict=True)
        for remark in its.measured.remarks + its.remarks
    ]
    warnings += [
        f"Mast {mast.name} has a record every {its.measured.step / HOUR:.3g} hours. Each is taken for a mean over that "
        "time, and is given the usual spread of ten-minute winds. Such means hide much of the energy, so it is unsure."
        for mast, its in zip(masts, long_term, strict=True)
        if its.measured.times is not None and its.measured.step > HOUR
    ]
    return warnings + (reference_warnings(reference) if reference else [])


def place_of(ground: Ground) -> Position | None:
    if not is_on_earth(ground.coordinates.solved):
        return None
    longitude, latitude = moved(ground.area.x, ground.area.y, ground.coordinates.solved, WGS84)
    return Position(float(latitude), float(longitude))


def _placed(climate: ObservedClimate, site: Position | None, key: str, near: float) -> ObservedClimate:
    """Remark on a file that states a place far from the site. One that a `key` names must be of the same region."""
    if not (site and climate.place):
        return climate
    *_, distance = Geod(ellps="WGS84").inv(
        site.longitude, site.latitude, climate.place.longitude, climate.place.latitude
    )
    where = "latitude {:.2f}, longitude {:.2f}".format(*climate.place) + f", {distance / 1000:,.0f} km from the site"
    if key and distance > SAME_REGION:
        raise InputError(f"{key}: {climate.origin} is for {where}. Download the one for the site's own place.")
    if distance < near:
        return climate
    return replace(climate, remarks=[f"has a file that is for {where}", *climate.remarks])
