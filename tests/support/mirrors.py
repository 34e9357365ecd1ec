"""SYNTHETIC mirrors of the world-wide maps, and a server for them on the loopback address."""

import re
import ssl
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import numpy as np
import rasterio
from affine import Affine


def write_tile(path, values, transform, crs="EPSG:4326", **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    rows, columns = values.shape
    layout = {"height": rows, "width": columns, "count": 1, "dtype": values.dtype, "transform": transform}
    with rasterio.open(path, "w", "GTiff", crs=crs, tiled=True, compress="deflate", **layout, **options) as file:
        file.write(values, 1)


def copernicus_tile(folder, name, west, south, ground, near, columns=3600):
    """As the real ones lie: pixels centred on whole degrees, without the south and east edges. To be quick, only the
    part within 0.15 degrees of the place `near` is written."""
    longitudes = west + np.arange(columns) / columns
    latitudes = south + 1 - np.arange(3600) / 3600
    longitudes = longitudes[abs((longitudes - near[0] + 180) % 360 - 180) < 0.15 * 3600 / columns]
    latitudes = latitudes[abs(latitudes - near[1]) < 0.15]
    transform = Affine(1 / columns, 0, longitudes[0] - 0.5 / columns, 0, -1 / 3600, latitudes[0] + 0.5 / 3600)
    stem = f"Copernicus_DSM_COG_10_{name}_00_DEM"
    write_tile(folder / stem / f"{stem}.tif", ground(longitudes, latitudes[:, None]).astype(np.float32), transform)


def worldcover_tile(folder, name, west, south, classes, pixels=600):
    centres = 3 * (np.arange(pixels) + 0.5) / pixels
    values = np.broadcast_to(classes(west + centres, south + 3 - centres[:, None]), (pixels, pixels)).astype(np.uint8)
    path = folder / "v200/2021/map" / f"ESA_WorldCover_10m_2021_v200_{name}_Map.tif"
    write_tile(path, values, Affine(3 / pixels, 0, west, 0, -3 / pixels, south + 3), nodata=0)


@contextmanager
def served(folder, *, ranges=True, faults=(), keys=None):
    """Yields the server. Each fault, a status or "cut", spoils one request for a file's bytes.

    `keys` are a certificate and its key, for HTTPS. It also answers as a proxy, with its own files.
    """
    server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
    server.folder = folder
    server.ranges = ranges
    server.faults = list(faults)
    server.bytes_sent = 0
    server.url = f"http{'s' * bool(keys)}://127.0.0.1:{server.server_port}"
    if keys:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(*keys)
        server.socket = context.wrap_socket(server.socket, server_side=True)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield server
    finally:
        server.shutdown()
        server.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        path = server.folder / urlsplit(self.path).path.lstrip("/")
        fault = server.faults.pop(0) if server.faults and self.command == "GET" and path.is_file() else None
        if not path.is_file() or isinstance(fault, int):
            return self.send_error(fault or 404)
        whole = body = path.read_bytes()
        wanted = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", "")) if server.ranges else None
        self.send_response(206 if wanted else 200)
        if wanted:
            first = int(wanted[1])
            body = whole[first : int(wanted[2]) + 1]
            self.send_header("Content-Range", f"bytes {first}-{first + len(body) - 1}/{len(whole)}")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if self.command == "GET":
            with suppress(ConnectionError):
                server.bytes_sent += self.wfile.write(body[: len(body) // 2] if fault else body)
        return None

    do_HEAD = do_GET

    def log_message(self, *_):
        pass
