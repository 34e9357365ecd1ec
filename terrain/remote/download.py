"""Reading a window of a source's files, from its host or from the mirror that OROSHI_TILES names."""

import os
import ssl
import urllib.request
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import rasterio
from affine import Affine
from rasterio.errors import RasterioError
from rasterio.warp import Resampling, reproject
from rasterio.windows import Window
from tenacity import Retrying, retry_if_exception_type, stop_after_attempt, wait_exponential

from ...arrays import Array
from ...errors import InputError, OroshiError
from ...files.cache import scratch_folder
from ..crs import WGS84, moved
from ..pixel_grid import PixelGrid, apply_affine
from .sources import MapSource

MIRROR = "OROSHI_TILES"
PAUSE = 1.0  # seconds before the second try, and twice as long before each further one
TRIES = 4
TIMEOUT = 30  # seconds without a byte
CERTIFICATES = "GDAL_CURL_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"
NETWORK_REMEDY = (
    "Check the connection. Behind a company's proxy, name it in HTTPS_PROXY and its certificate in SSL_CERT_FILE. Or "
    f"set {MIRROR} to a folder, or to a server that answers requests for a range of bytes"
)
GDAL_SETTINGS: dict[str, object] = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_HTTP_CONNECTTIMEOUT": TIMEOUT // 3,
    "GDAL_HTTP_LOW_SPEED_TIME": TIMEOUT,
    "GDAL_HTTP_LOW_SPEED_LIMIT": 1,
}


class _Absent(Exception):
    """There is no such file."""


def origin_of(source: MapSource) -> str:
    """The URL or the folder under which its files are."""
    mirror = os.environ.get(MIRROR, "").strip()
    if not mirror or _is_url(mirror):
        return mirror.rstrip("/") or source.host
    folder = urllib.request.url2pathname(mirror.removeprefix("file://")) if mirror.startswith("file:") else mirror
    return str(Path(folder).expanduser().absolute())


def download(source: MapSource, pixels: PixelGrid) -> tuple[Array, list[str]]:
    """Return the values on those pixels, which are in degrees, and the names of the files that are not there."""
    origin = origin_of(source)
    if not (_is_url(origin) or Path(origin).is_dir()):
        raise InputError(f"{MIRROR} is '{origin}', which is neither a folder nor an http(s) URL. Correct or unset it.")
    values = np.full(pixels.shape, np.nan, np.float32)
    absent = []
    for path in _paths_under(source, pixels):
        try:
            part = _first_found(source, [f"{origin}/{path}", f"{origin}/{Path(path).name}"], pixels)
            np.copyto(values, part, where=np.isnan(values))
        except _Absent:
            absent.append(Path(path).name)
    return values, absent


def _paths_under(source: MapSource, pixels: PixelGrid) -> list[str]:
    """Every file is larger than a block, so the corners tell. They are taken a little within, off the seams."""
    rows, columns = np.meshgrid(*([0.25, count - 1.25] for count in pixels.shape))
    longitudes, latitudes = apply_affine(pixels.transform, columns.ravel() + 0.5, rows.ravel() + 0.5)
    return sorted(set(map(source.path_at, longitudes, latitudes)))


def _first_found(source: MapSource, addresses: list[str], pixels: PixelGrid) -> Array:
    """A mirror may have the host's folders, or all its files side by side."""
    for address in addresses[:1] if addresses[0].startswith(source.host) else addresses:
        try:
            retrying = Retrying(
                retry=retry_if_exception_type(OroshiError),
                stop=stop_after_attempt(TRIES if _is_url(address) else 1),
                wait=wait_exponential(PAUSE),
                reraise=True,
            )  # GDAL's own retries pass over an answer that is cut short
            return retrying(_read, source, address, pixels)
        except _Absent:
            continue
    raise _Absent


def _read(source: MapSource, address: str, pixels: PixelGrid) -> Array:
    """GDAL asks a server for just the bytes that it needs. It is kept from remembering a failure."""
    if not (_is_url(address) or Path(address).is_file()):
        raise _Absent
    try:
        with (
            rasterio.Env(**_settings_for(address)),
            rasterio.open(f"/vsicurl/{address}" if _is_url(address) else address, driver="GTiff") as dataset,
        ):
            return _resampled(dataset, pixels, Resampling.nearest if source.holds_classes else Resampling.bilinear)
    except RasterioError as error:
        if "response code: 404" in str(error):
            raise _Absent from None
        remedy = NETWORK_REMEDY if _is_url(address) else "Copy it again"
        raise OroshiError(
            f"{source.title} could not be read from {address} ({error.__cause__ or error}). {remedy}. What has been "
            "fetched so far is kept."
        ) from None


def _settings_for(address: str) -> dict[str, object]:
    """GDAL knows nothing of the system's proxy or certificates, which Python does."""
    if not _is_url(address):
        return GDAL_SETTINGS
    url = urlsplit(address)
    settings = GDAL_SETTINGS | {"CPL_VSIL_CURL_NON_CACHED": f"/vsicurl/{url.scheme}"}
    if (proxy := urllib.request.getproxies().get(url.scheme)) and not urllib.request.proxy_bypass(url.netloc):
        settings["GDAL_HTTP_PROXY"] = proxy
    if url.scheme == "https":
        bundles = tuple(os.environ[name] for name in CERTIFICATES if Path(os.environ.get(name, "")).is_file())
        settings |= dict.fromkeys(CERTIFICATES[:2], str(_trusted_certificates(bundles)))
    return settings


@cache
def _trusted_certificates(bundles: tuple[str, ...]) -> Path:
    """Return a file of the system's authorities and those of the bundles."""
    file = scratch_folder() / "authorities.pem"
    systems = map(ssl.DER_cert_to_PEM_cert, ssl.create_default_context().get_ca_certs(binary_form=True))
    file.write_bytes(b"\n".join([*map(str.encode, systems), *(Path(bundle).read_bytes() for bundle in bundles)]))
    return file


def _resampled(dataset: rasterio.DatasetReader, pixels: PixelGrid, resampling: Resampling) -> Array:
    """A file that is much finer than the pixels is read from an overview."""
    values = np.full(pixels.shape, np.nan, np.float32)
    crs = dataset.crs or WGS84
    columns, rows = apply_affine(~dataset.transform, *moved(*pixels.corners, WGS84, crs))
    left, right = np.clip([columns.min() - 1, columns.max() + 2], 0, dataset.width).astype(int)
    top, bottom = np.clip([rows.min() - 1, rows.max() + 2], 0, dataset.height).astype(int)
    if left >= right or top >= bottom:
        return values

    window = Window(left, top, right - left, bottom - top)
    thinning = max(round(min(np.ptp(rows) / pixels.shape[0], np.ptp(columns) / pixels.shape[1])), 1)
    shape = max(window.height // thinning, 1), max(window.width // thinning, 1)
    part = dataset.read(1, window=window, out_shape=shape, out_dtype=np.float32, masked=True)
    west, north = apply_affine(dataset.transform, left, top)
    width = dataset.transform.a * window.width / shape[1]
    height = dataset.transform.e * window.height / shape[0]
    reproject(
        part.filled(np.nan),
        values,
        src_transform=Affine(width, 0, west, 0, height, north),
        src_crs=crs,
        src_nodata=np.nan,
        dst_transform=pixels.transform,
        dst_crs=WGS84,
        dst_nodata=np.nan,
        resampling=resampling,
    )
    return values


def _is_url(address: str) -> bool:
    return address.lower().startswith(("http://", "https://"))
