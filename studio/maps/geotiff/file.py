"""Opens a GeoTIFF so that nothing but that one file is read, and reads its heights or colours."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import RLock
from typing import Any

import numpy as np

from studio.errors import InputError
from studio.maps.choice import Kind
from studio.maps.tiles.picture import HIGHEST_M, LOWEST_M

_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_ALONE = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO", "GDAL_CACHEMAX": 64 * 2**20}
"""GDAL would otherwise open files that lie beside this one, and those can name servers."""
_MOST_AVERAGED_PX = 64e6
"""From a larger window of a file without overviews, pixels are picked and not averaged, so that less is read."""
_ONE_AT_A_TIME = RLock()
"""Threads that change the filters of warnings at once can leave them changed."""
_FOOT_M = 0.3048
REMEDY = "Give a GeoTIFF, or a tile template with {z}, {x} and {y}"


def _require_tiff(path: Path) -> None:
    try:
        if not path.is_file():
            raise InputError("That is not a file" if path.exists() else "There is no such file", REMEDY, file=path)
        with path.open("rb") as file:
            signature = file.read(4)
    except OSError as error:
        raise InputError(f"It cannot be read ({error.strerror})", REMEDY, file=path) from error
    if signature not in _SIGNATURES:
        raise InputError("It is not a TIFF", REMEDY, file=path)


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    _require_tiff(path)
    try:
        import rasterio
        from rasterio._err import CPLE_BaseError
    except ImportError as error:
        remedy = 'Install it with: pip install "fireball-studio[geotiff]"'
        raise InputError("Reading a GeoTIFF needs rasterio", remedy, file=path) from error
    try:
        with (
            _ONE_AT_A_TIME,
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(**_ALONE),
            rasterio.open(path.absolute(), driver="GTiff") as dataset,
        ):
            if dataset.tags(ns="OVERVIEWS"):
                remedy = "Save it again with its overviews inside it"
                raise InputError("It names another file for its overviews", remedy, file=path)
            if not dataset.crs or dataset.transform.is_identity or dataset.transform.is_degenerate:
                remedy = "Save it as a GeoTIFF that holds its own coordinate system"
                raise InputError("It does not say where on the Earth it lies", remedy, file=path)
            yield dataset
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError, CPLE_BaseError, UnicodeError) as error:
        cause = f"The GeoTIFF is damaged ({str(error.__cause__ or error).rstrip('.')})"
        raise InputError(cause, "Copy or download it again", file=path) from error


def _bands(dataset: Any, kind: Kind) -> list[int]:
    if kind == "terrain" or dataset.count < 3:
        return [1]
    names, colours = [band.name for band in dataset.colorinterp], ("red", "green", "blue")
    return [names.index(colour) + 1 for colour in colours] if set(colours) <= set(names) else [1, 2, 3]


def _read(dataset: Any, kind: Kind, window: Any, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """The numbers as they are stored, by row, column and band, and which pixels have data."""
    from rasterio.enums import Resampling

    (top, bottom), (left, right) = window
    cheap = dataset.overviews(1) or (bottom - top) * (right - left) <= _MOST_AVERAGED_PX
    way = Resampling.average if cheap and not _has_palette(dataset) else Resampling.nearest
    bands = _bands(dataset, kind)
    found = dataset.read(bands, window=window, out_shape=(len(bands), *shape), resampling=way, masked=True)
    has_data = ~np.ma.getmaskarray(found).all(axis=0) & np.isfinite(found.data).all(axis=0)
    return np.moveaxis(np.where(has_data, found.data, 0), 0, -1), has_data


def _has_palette(dataset: Any) -> bool:
    return bool(dataset.colorinterp[0].name == "palette")


def white_of(dataset: Any, kind: Kind) -> float:
    """The number that is shown as white. A picture of more than 8 bits is scaled by the brightest of its pixels."""
    if kind == "terrain" or dataset.dtypes[0] == "uint8":
        return 255.0
    shape = (min(dataset.height, 512), min(dataset.width, 512))
    numbers, _ = _read(dataset, kind, ((0, dataset.height), (0, dataset.width)), shape)
    lit = numbers[numbers > 0]
    return float(np.percentile(lit, 99.5)) if lit.size else 1.0


def values_in(
    dataset: Any, kind: Kind, white: float, window: Any, shape: tuple[int, int]
) -> tuple[np.ndarray, np.ndarray]:
    """The metres or colours of a window, brought to a shape, and which pixels have data."""
    numbers, has_data = _read(dataset, kind, window, shape)
    if kind == "terrain":
        unit_m = _FOOT_M if any(word in (dataset.units[0] or "").lower() for word in ("ft", "foot", "feet")) else 1
        metres = (numbers[..., 0] * np.float32(dataset.scales[0]) + dataset.offsets[0]) * unit_m
        # Many models mark their voids with -9999, and do not say so.
        has_data &= (metres > LOWEST_M) & (metres < HIGHEST_M) & (metres != -9999)
        return np.where(has_data, metres, 0).astype(np.float32), has_data
    if _has_palette(dataset):
        palette = np.array([colour[:3] for _, colour in sorted(dataset.colormap(1).items())], np.uint8)
        return palette.take(numbers[..., 0].astype(int), axis=0, mode="clip"), has_data
    if numbers.dtype != np.uint8:
        numbers = np.clip(numbers * np.float32(255 / white) + 0.5, 0, 255).astype(np.uint8)
    return np.ascontiguousarray(np.broadcast_to(numbers, (*shape, 3))), has_data
