"""A map of tiles."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from studio.maps.choice import Kind
from studio.maps.digests import digest
from studio.maps.patches.blending import blended
from studio.maps.patches.discs import eased, sharpest_first
from studio.maps.patches.patch import Patch, kept_patch
from studio.maps.source import Need, Sample
from studio.maps.tiles.grid import EDGE_LAT_DEG, Tile, cover_of
from studio.maps.tiles.mosaic import mosaic
from studio.maps.tiles.stores import ParcelStore, Store

_POLAR_FEATHER_DEG = 1.0


@dataclass(frozen=True, eq=False)
class TileSource:
    kind: Kind
    store: Store
    deepest_zoom: int

    def tiles(self, needs: Iterable[Need]) -> list[Tile]:
        """Every tile that may be read for some needs, coarsest first."""
        return sorted({tile for need in sharpest_first(needs) for tile in cover_of(need, self.deepest_zoom).tiles})

    def middle_tiles(self, needs: Iterable[Need]) -> set[Tile]:
        """Those of the tiles that lie under the middle of a disc."""
        return {tile for need in sharpest_first(needs) for tile in cover_of(need, self.deepest_zoom).middles}

    def mark(self, needs: Sequence[Need]) -> str:
        held = [(*tile, mark) for tile in self.tiles(needs) if (mark := self.store.digest(tile))]
        return digest([self.kind, *(cover_of(need, self.deepest_zoom).sheet for need in sharpest_first(needs)), *held])

    def _patch(self, need: Need) -> Patch | None:
        return kept_patch(
            (need, self.mark([need])), lambda: mosaic(self.store, self.kind, cover_of(need, self.deepest_zoom))
        )

    def sample(self, lon_deg: np.ndarray, lat_deg: np.ndarray, needs: Sequence[Need], *, smooth: bool) -> Sample:
        sample = blended(self.kind, self._patch, lon_deg, lat_deg, needs, smooth=smooth)
        if lat_deg.size and max(lat_deg.max(), -lat_deg.min()) > EDGE_LAT_DEG - _POLAR_FEATHER_DEG:
            sample.weight[:] *= eased((EDGE_LAT_DEG - np.abs(lat_deg)) / _POLAR_FEATHER_DEG)
        return sample

    def packed(self, needs: Iterable[Need]) -> "TileSource":
        """A copy that holds its tiles for these needs in memory, to be sent to another machine."""
        tiles = self.tiles(needs)
        store = ParcelStore({t: self.store.read(t) for t in tiles}, {t: self.store.digest(t) for t in tiles})
        return TileSource(self.kind, store, self.deepest_zoom)
