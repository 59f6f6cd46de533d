"""Learning a camera's field, distortion, rolling shutter and zoom from the way that its pictures move as it turns."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from studio.astro.vectors import Array, norm
from studio.reduction.camera_motion import MOST_BARREL, mapped, straightened
from studio.reduction.footage.registration.tracking import Link
from studio.reduction.footage.registration.turning import Camera, Turn, fit_turn

_TRIAL_LINKS, _INDEPENDENT_LINKS = 10, 2
"""Links share their key frames, so together they count as only a few."""
_USUAL, _SIGMAS = np.array([0.4, 0, 0, 0]), np.array([0.5, 0.03, 0.3, 0.5])
_BOUNDS = ([0, -MOST_BARREL, -1, -1], [4, MOST_BARREL, 1, 1])
"""Of the camera's width, the barrel, and the readout across and down."""
_LEAST_SCATTER = 0.3
_SHUTTER_SIGMAS = (0.0, 0.002, 0.008)
_ZOOMED, _CLEARLY = 0.015, 10.0
"""A zoom is believed if it is larger than the first, and lowers the cost of a link by the second on average."""


@dataclass(frozen=True, eq=False)
class Lens:
    camera: Camera
    paces: Array
    """How the picture slides in each frame, in x and y and in the camera's own units."""
    barrel: float = 0.0
    readout: tuple[float, float] = (0.0, 0.0)
    """The frames that the shutter takes to roll across the picture, as it does in an upright phone, and down it."""

    def unrolling(self, frame: int) -> Array:
        """The homography that puts each row of a straightened frame where it lay in the middle of the exposure."""
        camera = self.camera
        late = np.array(self.readout) * camera.half_px / camera.size
        own = np.eye(3)
        own[:2, :2] -= np.outer(self.paces[frame], late)
        return np.linalg.inv(camera.to_own) @ own @ camera.to_own

    def refit(self, link: Link) -> Turn:
        """The turn between a link's frames, once they are straightened and unrolled."""
        matches, size = link.turn.matches, self.camera.size
        matches = replace(
            matches,
            key_px=mapped(self.unrolling(link.key), straightened(matches.key_px, size, self.barrel)),
            own_px=mapped(self.unrolling(link.frame), straightened(matches.own_px, size, self.barrel)),
        )
        return fit_turn(self.camera, matches, None, link.apart_s)

    def misses(self, link: Link) -> Array:
        """A link's misses at the frame's own scale, since a lens that only shrank them would explain nothing."""
        pixels, misses = link.turn.matches.own_px, self.refit(link).misses
        ends = straightened(pixels[:, None] + np.eye(3, 2, -1), self.camera.size, self.barrel)
        return np.r_[misses[: pixels.size] / norm(ends[:, 1:] - ends[:, :1]).ravel(), misses[pixels.size :]]

    def cost(self, links: list[Link]) -> float:
        return sum(self.refit(link).cost for link in links)

    def but(self, **changes: float) -> "Lens":
        return replace(self, camera=replace(self.camera, **changes))  # type: ignore[arg-type]


def _fitted(loose: Lens, links: list[Link]) -> Lens:
    def lens(numbers: Array) -> Lens:
        width, barrel, across, down = numbers.tolist()
        return replace(loose.but(width=width, width_sigma=0), barrel=barrel, readout=(across, down))

    def misses(numbers: Array, unit: float) -> Array:
        found = np.concatenate([lens(numbers).misses(link) for link in links])
        # Most lenses are nearly straight, but a wide one is far from it, so the prior has long tails.
        return np.r_[found / unit, np.arcsinh((numbers - _USUAL) / _SIGMAS)]

    numbers, unit = _USUAL, 1.0
    for _ in range(2):
        fit = least_squares(misses, numbers, bounds=_BOUNDS, x_scale=_SIGMAS, ftol=1e-2, max_nfev=6, args=(unit,))
        scatter = max(unit * float(np.std(fit.fun)), _LEAST_SCATTER)
        numbers, unit = fit.x, scatter * max(len(links) / _INDEPENDENT_LINKS, 1) ** 0.5
    return lens(fit.x).but(width_sigma=float(np.linalg.inv(fit.jac.T @ fit.jac)[0, 0] ** 0.5))


def learnt(camera: Camera, links: list[Link], paces: Array) -> Lens:
    """The lens that best explains the links that moved the most. Parallax would mislead it, so it needs a turn."""
    loose = Lens(camera, paces)
    if camera.ahead is not None:
        return loose
    ordered = sorted(links, key=lambda link: -camera.shift_px(link.turn.homography))
    trial = ordered[: max(len(ordered) // 2, 1) : max(len(ordered) // (2 * _TRIAL_LINKS), 1)]
    lens = _fitted(loose.but(zoom_sigma=0, shutter_sigma=_SHUTTER_SIGMAS[1]), trial)
    zoomed = sorted(links, key=lambda link: -abs(link.turn.zoom))[:_TRIAL_LINKS]
    zooming = loose.but(zoom_sigma=4 * camera.zoom_sigma)
    is_large = np.median([abs(link.turn.zoom) for link in zoomed]) > _ZOOMED
    if is_large and lens.cost(zoomed) - zooming.cost(zoomed) > _CLEARLY * len(zoomed):
        return zooming
    return min((lens.but(shutter_sigma=sigma) for sigma in _SHUTTER_SIGMAS), key=lambda it: it.cost(trial))
