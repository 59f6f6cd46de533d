"""Files as phones and cameras write them, built byte by byte where no library at hand writes the format."""

import struct

import numpy as np
from PIL import Image

BLACK, WHITE = 512, 16383
_BYTE, _TEXT, _SHORT, _LONG, _RATIONAL = 1, 2, 3, 4, 5
SHOT = {0x9003: "2023:02:13 03:59:06", 0x9011: "+01:00", 0x9291: "424", 0x829A: 10.0}
GPS = {1: "N", 2: (50.0, 47.0, 3.84), 3: "E", 4: (0.0, 4.0, 49.44), 6: 16.0}


def exif(shot=SHOT, gps=GPS, orientation=1):
    """A value of None leaves its tag out."""
    tags = Image.Exif()
    tags[0x0112] = orientation
    for group, values in ((0x8769, shot), (0x8825, gps)):
        tags.get_ifd(group).update({tag: value for tag, value in values.items() if value is not None})
    return tags


def _entry(value):
    if isinstance(value, str):
        return _TEXT, len(value) + 1, value.encode() + b"\0"
    if isinstance(value, bytes):
        return _BYTE, len(value), value
    values = value if isinstance(value, tuple) else (value,)
    if isinstance(values[0], float):
        return _RATIONAL, len(values), b"".join(struct.pack("<II", round(1000 * v), 1000) for v in values)
    kind, code = (_SHORT, "H") if len(values) > 1 else (_LONG, "I")
    return kind, len(values), struct.pack(f"<{len(values)}{code}", *values)


def _append_directory(data, tags):
    """Its offset. A dict among the values is a directory of its own, and an array is the pixels of a strip."""
    entries = []
    for tag, value in sorted(tags.items()):
        if isinstance(value, dict):
            value = _append_directory(data, value)
        elif isinstance(value, np.ndarray):
            at = len(data)
            data += value.tobytes()
            value = at
        kind, count, packed = _entry(value)
        if len(packed) > 4:
            at = len(data)
            data += packed + b"\0" * (len(packed) % 2)
            packed = struct.pack("<I", at)
        entries.append(struct.pack("<HHI4s", tag, kind, count, packed))
    at = len(data)
    data += struct.pack("<H", len(entries)) + b"".join(entries) + bytes(4)
    return at


def tiff(tags):
    data = bytearray(b"II*\0" + bytes(4))
    data[4:8] = struct.pack("<I", _append_directory(data, tags))
    return bytes(data)


def _strip(pixels, photometric, preview):
    height, width, samples = np.atleast_3d(pixels).shape
    bits = 8 * pixels.itemsize if samples == 1 else (8,) * samples
    layout = {254: preview, 256: width, 257: height, 258: bits, 259: 1, 262: photometric, 277: samples}
    return layout | {273: pixels, 278: height, 279: pixels.nbytes}


def dng(light, orientation=1, shot=SHOT, fills_at=WHITE):
    """`light` is rows × columns × (red, green, blue), with 1 at the white level. A black thumbnail comes first."""
    rows, columns = np.indices(light.shape[:2])
    counts = np.minimum(BLACK + (WHITE - BLACK) * light[rows, columns, rows % 2 + columns % 2], fills_at)
    sensor = _strip(counts.round().astype("<u2"), 32803, 0)
    sensor |= {33421: (2, 2), 33422: b"\0\1\1\2", 50714: BLACK, 50717: WHITE}
    camera = {271: "Maker", 272: "Model", 274: orientation, 50706: b"\1\4\0\0", 50728: (1.0, 1.0, 1.0)}
    return tiff(_strip(np.zeros((36, 48, 3), np.uint8), 2, 1) | camera | {330: sensor, 0x8769: shot, 0x8825: GPS})
