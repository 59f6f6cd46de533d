"""Towns that lie far behind a rough path, but that a picture would show beside it."""

from functools import lru_cache

import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.render.haze import sigmas_squared
from studio.scene.state import State

_STEP = 4
_DOWN_THE_CURTAIN = np.array([0.0, 0.3, 0.6])[:, None, None]
_BESIDE_SIGMAS, _NAME_ROOM = 2.6, 0.02
"""The room for a name is a share of the camera's distance, and is added to the band's errors."""
_NEAR_SIGMAS, _NEAR_KM = 2.0, 25.0
_SHARE_OF_THE_SHOT = 0.3


@lru_cache(maxsize=256)
def _is_beside(state: State, places: tuple[float, ...]) -> np.ndarray:
    spread, eye = state.stage.spread, state.camera.position
    above = spread.position_ecef_km[::_STEP]
    below = unit(above) * norm(state.stage.ground_track).mean()
    covariances = spread.covariance_km2[::_STEP] + (_NAME_ROOM * state.camera.distance) ** 2 * np.eye(3)
    centres = (above + _DOWN_THE_CURTAIN * (below - above)).reshape(-1, 3)
    rays = unit(np.reshape(places, (-1, 3)) - eye)
    apart = sigmas_squared(eye, rays, centres, np.tile(covariances, (len(_DOWN_THE_CURTAIN), 1, 1)))
    return apart.min(axis=1) < _BESIDE_SIGMAS**2


def would_mislead(state: State, places: Array) -> np.ndarray:
    """Which towns to leave unnamed. The choice holds for a whole shot, so that no name flickers."""
    stage, key = state.stage, tuple(places.ravel().tolist())
    from_track_km = norm(places[:, None] - stage.ground_track[::_STEP]).min(axis=1)
    is_far = from_track_km > _NEAR_SIGMAS * stage.spread.widest_sigma_km + _NEAR_KM
    share = np.mean([_is_beside(sample, key) for sample in state.samples or (state,)], axis=0)
    return is_far & (share > _SHARE_OF_THE_SHOT)
