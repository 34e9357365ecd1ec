"""Where a site's solved flows are sampled, and the network that its masts make there."""

import numpy as np

from ..terrain.area import Area
from .climate.flow_error import Spots
from .climate.mending import Comparison, mended
from .climate.network import MastNetwork
from .climate.observed import ObservedClimate
from .climate.profile import RotorProfile
from .climate.sector_winds import Points, SectorWinds
from .climate.transfer import ReferenceMast
from .site import USUAL_HEIGHT, Site

# The heights of the mast_points.
SENSOR = 0
LOW_CUP = 1
HIGH_CUP = 2
COLUMN_HEIGHTS = 48
COLUMN = slice(3, 3 + COLUMN_HEIGHTS)  # through the cups, and beyond them
PROFILE = slice(COLUMN.stop, None)  # from the ground to the sensor
SENSOR_AND_COLUMN = np.r_[SENSOR, COLUMN]
BEYOND_THE_CUPS = 2.5  # the ratio of heights up to which their shear is followed
LATTICE = 24  # points each way, that stand for the area


def mast_points(site: Site) -> Points:
    """Returns the points at which the masts need the wind: [mast, height]."""
    x, y, height = site.sensors
    sensor = height[:, None]
    cups = np.hstack([sensor, site.cup_heights])
    floor, ceiling = site.setting.height_range
    lowest = floor + (cups.min(axis=1) - floor) / BEYOND_THE_CUPS
    column = np.geomspace(lowest, np.minimum(BEYOND_THE_CUPS * cups.max(axis=1), ceiling), COLUMN_HEIGHTS, axis=1)
    return x[:, None], y[:, None], np.hstack([cups, column, site.profile_heights(sensor)])


def turbine_points(site: Site) -> Points:
    """Returns the points at which the turbines need the wind: [turbine, height]."""
    x, y, hub_height = site.hubs
    hub = hub_height[:, None]
    radius = site.layout.table[["diameter"]].to_numpy() / 2
    heights = np.hstack([hub - radius, hub, hub + radius, site.profile_heights(hub + radius)])
    return x[:, None], y[:, None], heights


def lattice_points(site: Site) -> Points:
    """Return points that stand for any place where a turbine could be, whatever the layout."""
    x, y = site.ground.area.points(LATTICE)
    return x.ravel(), y.ravel(), np.full(x.size, min(USUAL_HEIGHT, site.sensors[2].max()))


def neighbour_points(their_hubs: Points, own_hubs: Points, area: Area) -> Points:
    """Return where the neighbours' hubs take their wind. Beyond the area, that is at the farm's nearest turbine."""
    x, y, height = their_hubs
    if not len(x):
        return x, y, height
    own_x, own_y, _ = own_hubs
    nearest = np.hypot(x[:, None] - own_x, y[:, None] - own_y).argmin(axis=1)
    is_solved = area.contains(x, y)
    return np.where(is_solved, x, own_x[nearest]), np.where(is_solved, y, own_y[nearest]), height


def mast_network(site: Site, winds: SectorWinds, climates: list[ObservedClimate]) -> MastNetwork:
    """`winds` are those at the mast_points. The `climates` are the measured ones, or those of the long term."""
    masts = []
    for number, (measured, climate) in enumerate(zip(site.climates, climates, strict=True)):
        solved = winds.at(number, SENSOR_AND_COLUMN)
        if measured.is_generalised:
            masts.append(ReferenceMast(climate, _in_the_inflow(solved.at(0)), site.compass))
        else:
            believed, mending = mended(measured, solved, site.compass)
            masts.append(ReferenceMast(climate.in_ten_minutes(), believed, site.compass, mending))
    return MastNetwork(masts, site.sensors, site.masts["weight"].to_numpy())


def mast_comparisons(site: Site, network: MastNetwork, winds: SectorWinds) -> list[Comparison]:
    """`winds` are those at the mast_points."""
    return [
        Comparison.of(climate, winds.at(number, SENSOR_AND_COLUMN), network.frequencies[number], site.compass)
        for number, climate in enumerate(site.climates)
    ]


def mast_profile(site: Site, network: MastNetwork, winds: SectorWinds) -> RotorProfile:
    """`winds` are those at the mast_points. The shear is that over the upper half of each mast."""
    _, _, heights = mast_points(site)
    half = PROFILE.start + abs(heights[0, PROFILE] - heights[0, SENSOR] / 2).argmin()
    top = winds.at(slice(None), SENSOR)
    spots = Spots(site.sensors, top)
    lower = winds.at(slice(None), half).scaled(network.profile_factors(spots, heights[:, half]))
    return RotorProfile.of(lower, top, top, heights[:, SENSOR] / heights[:, half], network.inflow_energy(spots))


def _in_the_inflow(winds: SectorWinds) -> SectorWinds:
    """A generalised climate has felt no terrain, so it goes with the undisturbed wind."""
    inflow = winds.scaled(1 / winds.speed_up)
    level = np.zeros_like(winds.upward)
    return inflow._replace(velocity=inflow.cup_speed.astype(complex), upward=level, in_lee=level > 0)
