"""Joins the tiles of a need into one patch, with coarser zooms showing through wherever tiles lack data."""

from itertools import product

import cv2
import numpy as np

from studio.maps.choice import Kind
from studio.maps.patches.blending import empty_values, over
from studio.maps.patches.patch import Patch
from studio.maps.patches.pixels import feathered
from studio.maps.source import Sample
from studio.maps.tiles.grid import SIDE_PX, Cover, Sheet
from studio.maps.tiles.picture import decoded
from studio.maps.tiles.stores import Store

_FEATHER_PX = 40


def _joined(store: Store, kind: Kind, cover: Cover, sheet: Sheet) -> tuple[np.ndarray, np.ndarray] | None:
    """The values of one zoom, and where they may be used. Tiles beyond the disc are never shown, so are no gap."""
    shape = (len(sheet.rows) * SIDE_PX, len(sheet.columns) * SIDE_PX)
    values, usable, any_data = empty_values(kind, shape), np.ones(shape, bool), False
    for (i, row), (j, column) in product(enumerate(sheet.rows), enumerate(sheet.columns)):
        if (tile := sheet.tile(column, row)) in cover.tiles:
            at = np.s_[i * SIDE_PX : (i + 1) * SIDE_PX, j * SIDE_PX : (j + 1) * SIDE_PX]
            if (data := store.read(tile)) and (picture := decoded(data, kind)):
                values[at], usable[at] = picture
                any_data = any_data or bool(picture.has_data.any())
            else:
                usable[at] = False
    return (values, usable) if any_data else None


def _sample_of(values: np.ndarray, weight: np.ndarray | None, coarseness: np.ndarray | None) -> Sample:
    ones = np.ones(values.shape[:2], np.float32)
    return Sample(values, ones if weight is None else weight, ones if coarseness is None else coarseness)


def _enlarged(patch: Patch, sheet: Sheet) -> Sample:
    """A coarser patch on the pixels of a sheet. Its resolution is counted in those pixels."""
    coarse = patch.placing
    assert isinstance(coarse, Sheet)
    times = 2 ** (sheet.z - coarse.z)
    left, top = (
        (fine[0] * SIDE_PX + 0.5) / times - 0.5 - wide[0] * SIDE_PX
        for fine, wide in ((sheet.columns, coarse.columns), (sheet.rows, coarse.rows))
    )
    matrix = np.array([[1 / times, 0, left], [0, 1 / times, top]])
    size = (len(sheet.columns) * SIDE_PX, len(sheet.rows) * SIDE_PX)

    def spread(image: np.ndarray) -> np.ndarray:
        flags = cv2.WARP_INVERSE_MAP | (cv2.INTER_CUBIC if image.ndim == 3 else cv2.INTER_LINEAR)
        return cv2.warpAffine(image, matrix, size, flags=flags, borderMode=cv2.BORDER_REPLICATE)

    weight, coarseness = (None if part is None else spread(part) for part in (patch.weight, patch.coarseness))
    sample = _sample_of(spread(patch.values), weight, coarseness)
    return Sample(sample.values, sample.weight, sample.resolution_m * times)


def _from_zoom(store: Store, kind: Kind, cover: Cover, sheet: Sheet) -> Patch | None:
    joined = _joined(store, kind, cover, sheet)
    if joined and joined[1].all():
        return Patch(joined[0], sheet)
    beneath = _from_zoom(store, kind, cover, sheet.parent) if sheet.z else None
    if joined is None:
        return beneath
    values, weight = joined[0], feathered(joined[1], _FEATHER_PX)
    if beneath is None:
        return Patch(values, sheet, weight)
    both = over(_sample_of(values, weight, None), _enlarged(beneath, sheet))
    return Patch(both.values, sheet, None if beneath.weight is None else both.weight, both.resolution_m)


def mosaic(store: Store, kind: Kind, cover: Cover) -> Patch | None:
    """None where no zoom has any data for the need."""
    return _from_zoom(store, kind, cover, cover.sheet) if cover.tiles else None
