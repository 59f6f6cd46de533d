"""The passes that draw batches, and the textures that they share."""

import weakref
from collections.abc import Iterable, Sequence
from typing import Any

import pyvista as pv
from vtkmodules.util.numpy_support import numpy_to_vtk

from studio.render.batch import Batch, Texture
from studio.render.opengl.passes import Pass, points_of, texture_of


class BatchPasses:
    """A texture stays with the driver for as long as anything else holds it."""

    def __init__(self, plotter: Any, anisotropy: int) -> None:
        self._plotter, self._anisotropy = plotter, anisotropy
        self._passes: dict[str, Pass] = {}
        self._bound: dict[str, dict[str, Any]] = {}
        self._textures: dict[weakref.ref[Texture], Any] = {}

    def add(self, shader: str, names: Iterable[str], *, blend: bool = False) -> None:
        """Passes are drawn in the order in which they are added, among any others."""
        for name in names:
            self._passes[name], self._bound[name] = Pass(self._plotter, shader, blend=blend), {}
            self._passes[name].mapper.MapDataArrayToVertexAttribute("site", "site", pv.FieldAssociation.POINT.value, -1)

    def queue(self, batches: Sequence[Batch]) -> None:
        drawn = {batch.name: batch for batch in batches if len(batch.corners)}
        for name, part in self._passes.items():
            part.actor.SetVisibility(name in drawn)
        for name, batch in drawn.items():
            part, sites = self._passes[name], numpy_to_vtk(batch.sites)
            sites.SetName("site")
            part.set_variant(batch.variant)
            part.mesh.GetPointData().Initialize()
            part.set_triangles(points_of(batch.points), batch.corners)
            part.mesh.GetPointData().AddArray(sites)
            part.set_uniforms(batch.vertex, batch.fragment)
            self._bind(name, {sampler: self._uploaded(texture) for sampler, texture in batch.textures.items()})

    def _bind(self, name: str, textures: dict[str, Any]) -> None:
        if textures != self._bound[name]:
            settings, self._bound[name] = self._passes[name].actor.GetProperty(), textures
            settings.RemoveAllTextures()
            for sampler, texture in textures.items():
                settings.SetTexture(sampler, texture)

    def _uploaded(self, texture: Texture) -> Any:
        if (key := weakref.ref(texture)) not in self._textures:
            self._release_the_unheld()
            self._textures[key] = texture_of(
                texture.rgba, mipmaps=texture.has_mipmaps, wraps=texture.wraps, anisotropy=self._anisotropy
            )
        return self._textures[key]

    def _release_the_unheld(self) -> None:
        for key in [key for key in self._textures if key() is None]:
            unheld = self._textures.pop(key)
            for name in [name for name, bound in self._bound.items() if unheld in bound.values()]:
                self._bind(name, {})
            unheld.ReleaseGraphicsResources(self._plotter.render_window)
