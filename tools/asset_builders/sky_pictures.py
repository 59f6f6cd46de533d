"""The photograph of the Milky Way, and one sheet with the maps of the Moon and the planets."""

import gzip
import re
from pathlib import Path

import cv2
import numpy as np
from scipy.ndimage import gaussian_filter

from studio.astro.galaxy import GALACTIC_FROM_J2000, PICTURE_REACH_DEG, PICTURE_SIZE
from studio.astro.vectors import from_angles, to_angles
from studio.render.sky.globe_maps import SHEET_SIZE, TILES

_TEXTURES = "usr/share/stellarium/textures"
_LEFT_EDGE_RA_DEG = 90.0
"""Stellarium's panorama is equatorial, and its right ascension falls from this toward the right."""
_BLACK, _LIFT = 0.012, 0.72
"""The panorama's own sky is taken off, and its faint parts are raised by this power."""
_COLOUR_KEPT, _WHITE_BALANCE = 0.42, (1.1, 1.0, 0.9)
"""The panorama is tinted strongly blue, where starlight is nearly white."""
_EDGE_DEG = 2.0
_TRUE_COLOURS = {
    "Moon": ("moon_4k.jpg", (172, 169, 163), 0.95),
    "Mercury": ("mercury.png", (170, 163, 154), 1.0),
    "Venus": ("venus.png", (228, 218, 194), 0.35),
    "Mars": ("mars.png", (198, 128, 86), 1.0),
    "Saturn": ("saturn.png", (216, 196, 156), 1.3),
    "Uranus": ("uranus.png", (176, 218, 226), 0.6),
    "Neptune": ("neptune.png", (132, 176, 224), 0.5),
}
"""Each map's file, the mean colour that it is given, and the share of its contrast that is kept."""
_SEA, _HUES_KEPT = (0.11, 0.28, 0.52), 0.55
_WITH_PASSING_STORMS = ("Saturn", "Uranus", "Neptune")
_STREAKS = 0.025
_JUPITERS_BANDS = (
    (-90, (140, 132, 122)), (-48, (176, 162, 142)), (-37, (214, 202, 180)), (-31, (190, 166, 138)),
    (-26, (234, 226, 208)), (-21, (230, 220, 200)), (-18, (180, 136, 104)), (-9, (188, 146, 114)),
    (-6, (236, 226, 206)), (0, (226, 208, 178)), (6, (236, 228, 210)), (9, (168, 122, 92)), (16, (178, 128, 94)),
    (19, (234, 224, 204)), (23, (230, 218, 196)), (27, (192, 160, 126)), (33, (218, 204, 180)),
    (46, (180, 164, 142)), (90, (140, 132, 122)),
)  # fmt: skip
"""Latitudes and colours of the belts and zones. The package's own map comes with no leave to pass it on."""


def _read(path: Path) -> np.ndarray:
    return cv2.imread(str(path), cv2.IMREAD_COLOR)[..., ::-1].astype(np.float32) / 255


def _write(path: Path, picture: np.ndarray, quality: int) -> None:
    levels = np.round(255 * np.clip(picture[..., ::-1], 0, 1)).astype(np.uint8)
    cv2.imwrite(str(path), levels, [cv2.IMWRITE_JPEG_QUALITY, quality, cv2.IMWRITE_JPEG_OPTIMIZE, 1])


def write_milky_way(source: Path, path: Path) -> None:
    """It is turned into galactic coordinates, in which the band is straight."""
    panorama, (width, height) = _read(source / _TEXTURES / "milkyway.png"), PICTURE_SIZE
    lat_deg = PICTURE_REACH_DEG * (1 - 2 * (np.arange(height) + 0.5) / height)[:, None]
    ra_deg, dec_deg = to_angles(from_angles((np.arange(width) + 0.5) * 360 / width, lat_deg) @ GALACTIC_FROM_J2000)
    per_deg = panorama.shape[1] / 360
    x, y = (_LEFT_EDGE_RA_DEG - ra_deg) % 360 * per_deg - 0.5, (90 - dec_deg) * per_deg - 0.5
    band = cv2.remap(panorama, x.astype(np.float32), y.astype(np.float32), cv2.INTER_CUBIC, borderMode=cv2.BORDER_WRAP)
    grey = np.maximum(band @ np.array([0.3, 0.5, 0.2], np.float32), 1e-4)[..., None]
    smooth = cv2.GaussianBlur(band, (0, 0), 2) + 0.03
    tint = 1 + _COLOUR_KEPT * (smooth / smooth.mean(axis=-1, keepdims=True) - 1)
    # Where the panorama is nearly black it holds only noise, which the lift would raise.
    wide = cv2.GaussianBlur(grey, (0, 0), 7)[..., None]
    grey = wide + (grey - wide) * np.clip(np.maximum(wide, grey - 0.05) / 0.07, 0, 1)
    light = (np.maximum(grey - _BLACK, 0) + _BLACK) ** _LIFT - _BLACK**_LIFT
    edge = np.clip((PICTURE_REACH_DEG - np.abs(lat_deg)) / _EDGE_DEG, 0, 1)[..., None]
    _write(path, light * tint * _WHITE_BALANCE * edge, 92)


def _map_of(name: str, size: tuple[int, int], source: Path, earth_textures: Path) -> np.ndarray:
    def fitted(path: Path) -> np.ndarray:
        return cv2.resize(_read(path), size, interpolation=cv2.INTER_AREA)

    if name == "Earth":
        land, mask = (fitted(earth_textures / file) for file in ("land.jpg", "land_mask.png"))
        return mask * land**0.8 + (1 - mask) * _SEA
    if name == "Jupiter":
        known_deg, colours = zip(*_JUPITERS_BANDS, strict=True)
        lat_deg = np.linspace(90, -90, size[1])
        column = np.stack([np.interp(lat_deg, known_deg, part) for part in np.transpose(colours)], axis=-1)
        streaks = gaussian_filter(np.random.default_rng(1).normal(size=size[::-1]), (0.9, 9), mode="wrap")
        return column[:, None] / 255 * (0.94 + _STREAKS * streaks / streaks.std())[..., None]
    file, colour, contrast = _TRUE_COLOURS[name]
    picture = fitted(source / _TEXTURES / file)
    if name in _WITH_PASSING_STORMS:
        picture[:] = np.median(picture, axis=1, keepdims=True)
    mean = picture[size[1] // 6 : -size[1] // 6].mean(axis=(0, 1))
    ratio = picture / mean
    if name == "Mars":  # its own hues are kept, so that its caps stay white
        return picture + (1 - picture) * (np.array(colour) / 255 - mean) / (1 - mean) * np.minimum(ratio, 1)
    grey = ratio.mean(axis=-1, keepdims=True)
    return np.array(colour) / 255 * (grey + _HUES_KEPT * (ratio - grey)) ** contrast


def write_globes(source: Path, earth_textures: Path, path: Path) -> None:
    sheet = np.zeros((SHEET_SIZE[1], SHEET_SIZE[0], 3))
    for name, (left, top, width) in TILES.items():
        sheet[top : top + width // 2, left : left + width] = _map_of(name, (width, width // 2), source, earth_textures)
    _write(path, sheet, 88)


def write_terms(source: Path, path: Path) -> None:
    """The parts of Stellarium's credits that cover these pictures, word for word."""
    credits = gzip.decompress((source / "usr/share/doc/stellarium-data/CREDITS.md.gz").read_bytes()).decode()
    items = [item for item in re.split(r"\n(?=\t4\.\d)", credits) if re.match(r"\t4\.(4|5c|5m|6) ", item)]
    jpl = credits[credits.index("2 License for the JPL planets images") :].split("```")[0]
    path.write_text("\n\n".join(["From the credits of Stellarium 0.22.2:", *items, jpl]))
