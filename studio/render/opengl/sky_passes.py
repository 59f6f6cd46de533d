"""The passes that draw the Milky Way, the Moon and the planets' marks."""

from typing import Any

import cv2
import pyvista as pv
from vtkmodules.util.numpy_support import numpy_to_vtk

from studio.astro.galaxy import milky_way_picture
from studio.render.opengl.passes import Pass, Uniforms, points_of, texture_of
from studio.render.sky.backdrop import Backdrop
from studio.render.sky.globe_maps import globe_sheet
from studio.render.sky.globes import ATTRIBUTES, Squares
from studio.render.sky.milky_way import MilkyWay, mesh


class SkyPasses:
    """Make it after the ground's passes and before the ink's, and call `add_marks` after the ink's.

    Each picture is loaded when a frame first needs it.
    """

    def __init__(self, plotter: Any) -> None:
        self._plotter = plotter
        self._band = Pass(plotter, "milky_way", blend=True)
        self._globes = [self._globe_pass()]
        self._band_points: Any = None
        self._band_textures: dict[tuple[int, bool], Any] = {}
        self._band_texture: Any = None
        self._sheet: Any = None

    def add_marks(self) -> None:
        self._globes.append(self._globe_pass())

    def _globe_pass(self) -> Pass:
        part = Pass(self._plotter, "globe", blend=True)
        for name in ATTRIBUTES:
            part.mapper.MapDataArrayToVertexAttribute(name, name, pv.FieldAssociation.POINT.value, -1)
        return part

    def queue(self, backdrop: Backdrop, size: tuple[int, int], corner: tuple[int, int]) -> None:
        """Set the passes for a window of this size, whose corner is at that pixel of the frame."""
        window = {"framePixels": size, "frameCorner": corner}
        self._band.actor.SetVisibility(backdrop.milky_way is not None)
        if backdrop.milky_way:
            self._queue_band(backdrop.milky_way, window)
        for part, squares in zip(self._globes, (backdrop.moon, backdrop.marks), strict=True):
            part.actor.SetVisibility(squares is not None)
            if squares:
                self._queue_globes(part, squares)
                part.set_uniforms(window, {"onPaper": backdrop.on_paper})

    def _queue_band(self, band: MilkyWay, window: Uniforms) -> None:
        key = (band.halvings, band.is_smooth)
        if key not in self._band_textures:
            picture = milky_way_picture()
            for _ in range(band.halvings):
                picture = cv2.resize(picture, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
            self._band_textures[key] = texture_of(picture, smooth=band.is_smooth, mipmaps=False)
        if self._band_texture is not self._band_textures[key]:
            self._band_texture = self._band_textures[key]
            self._band.actor.GetProperty().RemoveTexture("photograph")
            self._band.actor.GetProperty().SetTexture("photograph", self._band_texture)
        if self._band_points is None:
            self._band_points = points_of(mesh().points)
        self._band.set_variant("VEILED" if band.is_veiled else "")
        self._band.set_triangles(self._band_points, band.corners)
        self._band.set_uniforms({**band.vertex, **window}, band.fragment)

    def _queue_globes(self, part: Pass, squares: Squares) -> None:
        if self._sheet is None:
            self._sheet = texture_of(globe_sheet(), smooth=True, mipmaps=True)
            for each in self._globes:
                each.actor.GetProperty().SetTexture("sheet", self._sheet)
        data = part.mesh.GetPointData()
        data.Initialize()
        part.set_triangles(points_of(squares.points), squares.corners)
        for name, values in zip(ATTRIBUTES, squares.attributes, strict=True):
            array = numpy_to_vtk(values)
            array.SetName(name)
            data.AddArray(array)
