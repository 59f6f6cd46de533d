"""A patch's heights at every sharpness, so that a mesh can take from them only what its cells can hold."""

import cv2
import numpy as np

from studio.astro.earth import geoid_height_km
from studio.astro.vectors import Array
from studio.render.earth.region import Region, resized

_FINEST, _STEPS = 1024, 8
_GEOID_TEXELS = 64
_SHAPE_TEXELS = 6


class HeightMap:
    """Heights are in km above the ellipsoid."""

    def __init__(self, region: Region, heights_m: np.ndarray) -> None:
        lon_deg, lat_deg = region.texel_lon_lat_deg(_GEOID_TEXELS)
        geoid_km = resized(geoid_height_km(lat_deg, lon_deg).astype(np.float32), _FINEST)
        steps = [resized(heights_m, _FINEST, cv2.INTER_CUBIC) / 1000 + geoid_km]
        while len(steps) < _STEPS:
            steps.append(resized(cv2.GaussianBlur(steps[-1], (0, 0), 0.8), len(steps[-1]) // 2))
        self.region, self._texel_km = region, float(region.texel_m(_FINEST).min()) / 1000
        self._stack = np.vstack([np.pad(step, ((0, 0), (0, _FINEST - len(step))), "edge") for step in steps])
        self._tops = np.cumsum([0, *(len(step) for step in steps)])
        middle = steps[1][_FINEST // 8 : -_FINEST // 8, _FINEST // 8 : -_FINEST // 8]
        self.highest_km = float(steps[0].max())
        self.usual_km = float(np.median(middle))
        self.ruggedness_km = float(np.percentile(np.abs(middle - cv2.GaussianBlur(middle, (0, 0), _SHAPE_TEXELS)), 97))
        """How far the ground in the middle of the patch departs from a smooth surface."""

    def heights_km(self, flat: Array, cell_km: Array) -> Array:
        """The heights at a grid of points, without the detail that is finer than each one's cell."""
        wanted = np.clip(np.log2(cell_km / self._texel_km), 0, _STEPS - 1.001)
        step = wanted.astype(int) + np.array([0, 1])[:, None, None]
        size = _FINEST >> step
        where = np.clip((self.region.flat_to_texels(flat, 1) + 0.5) * size[..., None] - 0.5, 0, size[..., None] - 1)
        where[..., 1] += self._tops[step]
        where = where.astype(np.float32).reshape(-1, flat.shape[1], 2)
        sharper, smoother = cv2.remap(self._stack, where, None, cv2.INTER_LINEAR).reshape(2, *wanted.shape)
        return sharper + wanted % 1 * (smoother - sharper)
