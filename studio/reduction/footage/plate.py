"""The plate, for those who look for it with the footage. It lives in `reduction.plate`, since sightings hold one."""

from studio.reduction.plate import GRID, RADIAL_POWERS, Plate, Side, Vector, from_plane, grid_pixels, powers, terms

__all__ = ["GRID", "RADIAL_POWERS", "Plate", "Side", "Vector", "from_plane", "grid_pixels", "powers", "terms"]
