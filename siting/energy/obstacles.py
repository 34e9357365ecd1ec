"""What can keep a site from having a net energy. It is found before any flow is solved."""

import numpy as np

from ...cases.site_keys import SiteKeys
from ...errors import InputError
from ...results.setting import Setting
from ...turbines.layout import Layout
from .wakes import INSTALL, has_pywake

FAR = 100_000.0  # metres, beyond which no wake is felt


def obstacle_to_net_energy(keys: SiteKeys, layout: Layout, neighbours: Layout, setting: Setting) -> str:
    """Return it in words, if there is one. It is an error if the case has a key for the net energy."""
    obstacle = ""
    if not any(layout.curves):
        if not keys.asks_for_net_energy:
            return ""
        obstacle = "No turbine has a power curve. Give `turbines`, each with its curve."
    elif keys.models_wakes and len(layout) + len(neighbours) > 1:
        obstacle = _overlap([layout, neighbours], setting)
        obstacle = obstacle or ("" if has_pywake() else f"{INSTALL}, or give site.losses.wakes.")
    if obstacle and keys.asks_for_net_energy:
        raise InputError(f"site has keys for the net energy, which cannot be found. {obstacle}")
    return obstacle


def neighbour_warnings(neighbours: Layout, setting: Setting) -> list[str]:
    """Refuse rotors that the solved air does not reach, and warn of places that look like a slip."""
    x, y = neighbours.in_metres(setting)
    names = neighbours.table["name"]
    is_unplaced = ~np.isfinite(x + y)
    if is_unplaced.any():
        name = names[is_unplaced.argmax()]
        raise InputError(f"{neighbours.source}: '{name}' has no place on the map. Give it in the DEM's coordinates.")
    area = setting.area
    own_x, own_y = setting.coordinates.to_own(area.x, area.y)
    setting.check_points(neighbours.points().assign(x=own_x, y=own_y), neighbours.source)
    distance = np.hypot(x - area.x, y - area.y)
    if not (distance > FAR).any():
        return neighbours.warnings
    furthest = f"'{names[distance.argmax()]}' stands {distance.max() / 1000:,.0f} km away"
    return [*neighbours.warnings, f"{neighbours.source}: {furthest}. Check that it is in the DEM's coordinates."]


def _overlap(layouts: list[Layout], setting: Setting) -> str:
    x, y = np.hstack([layout.in_metres(setting) for layout in layouts])
    radius = np.concatenate([layout.table["diameter"] for layout in layouts]) / 2
    own, others = (layout.table["name"] for layout in layouts)
    names = [*(f"'{name}'" for name in own), *(f"the neighbour '{name}'" for name in others)]
    apart = np.hypot(x - x[:, None], y - y[:, None])
    for first, second in np.argwhere(np.triu(apart < radius + radius[:, None], k=1)):
        pair = f"{names[first]} and {names[second]}"
        return f"The rotors of {pair} overlap, for they stand {apart[first, second]:.0f} m apart. Move or remove one."
    return ""
