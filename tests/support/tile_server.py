"""A server of tiles on loopback, which can be made to misbehave, and tiles of known content to serve."""

import io
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
from PIL import Image

from studio.maps.tiles.grid import Tile


def encoded(pixels, kind="PNG"):
    Image.fromarray(np.asarray(pixels, np.uint8)).save(data := io.BytesIO(), kind)
    return data.getvalue()


def flat(colour, kind="PNG"):
    return encoded(np.full((256, 256, len(colour)), colour), kind)


def terrarium(heights_m):
    steps = np.rint((np.broadcast_to(heights_m, (256, 256)) + 32768) * 256).astype(int)
    return encoded(np.dstack([steps >> 16, steps >> 8 & 255, steps & 255]))


def centres_deg(tile):
    """The longitudes and latitudes of a tile's pixels, by the formulae of OpenStreetMap's slippy maps."""
    x, y = np.meshgrid(*((at + (np.arange(256) + 0.5) / 256) / 2**tile.z for at in (tile.x, tile.y)))
    return x * 360 - 180, np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * y))))


class _Handler(BaseHTTPRequestHandler):
    protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

    def log_message(self, *_):
        pass

    def do_GET(self):
        server = self.server
        layer, z, y, x = self.path.partition("?")[0].strip("/").split("/")
        tile = Tile(int(z), int(x), int(y))
        with server.lock:
            server.asked.append((layer, tile))
            server.times_s.append(time.monotonic())
            server.agents.add(self.headers["User-Agent"])
            server.at_once += 1
            server.most_at_once = max(server.most_at_once, server.at_once)
        try:
            answer = server.misbehave(tile)
            status, body, *headers = answer or server.usual(layer, tile)
        finally:
            with server.lock:
                server.at_once -= 1
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **dict(*headers)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)


class TileServer(ThreadingHTTPServer):
    """It serves the layers `day` and `night` from a folder, and `plateau`, which is terrain at 3000 m to zoom 9.

    `misbehave` is given each tile, and may give a status, a body and any headers in place of the usual answer.
    """

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.folder, self.lock, self.misbehave = folder, threading.Lock(), lambda tile: None
        self.asked, self.times_s, self.agents, self.at_once, self.most_at_once = [], [], set(), 0, 0
        self.ending, self._plateau = threading.Event(), terrarium(3000)
        self.host = f"127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def handle_error(self, *_):
        """A client may hang up."""

    def url(self, layer):
        return f"http://{self.host}/{layer}/{{z}}/{{y}}/{{x}}"

    def usual(self, layer, tile):
        if layer == "plateau":
            return (200, self._plateau) if tile.z <= 9 else (404, b"")
        path = self.folder / layer / str(tile.z) / str(tile.x) / f"{tile.y}.jpeg"
        return (200, path.read_bytes()) if path.exists() else (404, b"Not found")

    def stall(self, tile=None):
        self.ending.wait(20)

    def stop(self):
        self.ending.set()
        self.shutdown()
        self.server_close()
