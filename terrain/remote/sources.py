"""The world-wide maps that a case may name in place of a file: where their files are, and whom to credit."""

from collections.abc import Callable
from math import asinh, floor, pi, radians, tan
from typing import NamedTuple

HIGHEST_LATITUDE = 84
CANOPY_ZOOM = 10
COPERNICUS_COLUMNS = {50: 3600, 60: 2400, 70: 1800, 80: 1200, 90: 720}  # in a degree, up to each latitude


class MapSource(NamedTuple):
    name: str  # as a case gives it
    title: str
    host: str
    path_at: Callable[[float, float], str]  # on the host, of the file that holds a longitude and a latitude
    rows_in_a_degree: int  # as it is kept
    blocks_in_a_degree: int  # that are fetched and cached as one
    holds_classes: bool
    credit: str
    furthest_south: int = -HIGHEST_LATITUDE

    def columns_in_a_degree(self, latitude: float) -> int:
        if self != COPERNICUS:
            return self.rows_in_a_degree
        return next(columns for limit, columns in COPERNICUS_COLUMNS.items() if abs(latitude) < limit)


def _corner(longitude: float, latitude: float, degrees: int) -> tuple[str, str]:
    """The south-west corner of a file that is so many degrees wide, such as N40 and W004."""
    west = degrees * floor(longitude / degrees)
    south = degrees * floor(latitude / degrees)
    return f"{'S' if south < 0 else 'N'}{abs(south):02d}", f"{'W' if west < 0 else 'E'}{abs(west):03d}"


def _copernicus_path(longitude: float, latitude: float) -> str:
    south, west = _corner(longitude, latitude, degrees=1)
    name = f"Copernicus_DSM_COG_10_{south}_00_{west}_00_DEM"
    return f"{name}/{name}.tif"


def _worldcover_path(longitude: float, latitude: float) -> str:
    south, west = _corner(longitude, latitude, degrees=3)
    return f"v200/2021/map/ESA_WorldCover_10m_2021_v200_{south}{west}_Map.tif"


def _canopy_path(longitude: float, latitude: float) -> str:
    """A file is a tile of Web Mercator. Its quadkey has a digit for each halving of the world, down to that tile."""
    column = floor(2**CANOPY_ZOOM * (longitude + 180) / 360)
    row = floor(2**CANOPY_ZOOM * (1 - asinh(tan(radians(latitude))) / pi) / 2)
    digits = [(column >> bit) % 2 + 2 * ((row >> bit) % 2) for bit in reversed(range(CANOPY_ZOOM))]
    return f"forests/v2/global/dinov3_global_chm_v2_ml3/chm/{''.join(map(str, digits))}.tif"


COPERNICUS = MapSource(
    name="copernicus",
    title="Copernicus GLO-30",
    host="https://copernicus-dem-30m.s3.amazonaws.com",
    path_at=_copernicus_path,
    rows_in_a_degree=3600,
    blocks_in_a_degree=6,
    holds_classes=False,
    credit=(  # these are the words that its licence asks for
        "Terrain produced using Copernicus WorldDEM-30 © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH "
        "2014-2018 provided under COPERNICUS by the European Union and ESA; all rights reserved. The organisations in "
        "charge of the Copernicus programme by law or by delegation do not incur any liability for any use of the "
        "Copernicus WorldDEM-30."
    ),
)
WORLDCOVER = MapSource(
    name="worldcover",
    title="ESA WorldCover",
    host="https://esa-worldcover.s3.eu-central-1.amazonaws.com",
    path_at=_worldcover_path,
    rows_in_a_degree=12_000,
    blocks_in_a_degree=12,
    holds_classes=True,
    credit=(
        "Land cover © ESA WorldCover project 2021 / Contains modified Copernicus Sentinel data (2021) processed by ESA "
        "WorldCover consortium. CC BY 4.0."
    ),
    furthest_south=-60,
)
CANOPY = MapSource(
    name="meta",
    title="Meta's canopy heights",
    host="https://dataforgood-fb-data.s3.amazonaws.com",
    path_at=_canopy_path,
    rows_in_a_degree=12_000,
    blocks_in_a_degree=12,
    holds_classes=False,
    credit="Tree heights resampled from the global canopy map of Meta and the World Resources Institute. CC BY 4.0.",
)
