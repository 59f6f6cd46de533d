"""The off-screen PyVista window, and its passes: the air and the ground, the sky, and the ink over them."""

import os
import platform
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkLogger, vtkObject

from studio.errors import OutputError
from studio.render.batch import Batch
from studio.render.ink import Triangles
from studio.render.opengl.batch_passes import BatchPasses
from studio.render.opengl.interrupts import interrupts_deferred
from studio.render.opengl.passes import Pass, points_of
from studio.render.opengl.sky_passes import SkyPasses
from studio.render.sky.backdrop import Backdrop

_STRETCHES = 9
"""The ground has a pass for the globe and for each of four patches, and one between each two."""
_SOFTWARE = ("llvmpipe", "softpipe", "swiftshader", "basic render", "software")


def graphics_remedy() -> str:
    """What to do when OpenGL will not start. VTK's wheels bring no software OpenGL of their own."""
    if platform.system() == "Windows":
        return "Update the graphics driver, or without a GPU put the folder of Mesa’s osmesa.dll on the PATH"
    if platform.system() == "Darwin":
        return "Run it as a user who is logged in to the Mac’s desktop"
    return "On Debian or Ubuntu install libegl1, libgl1 and libgl1-mesa-dri; elsewhere update the graphics driver"


def _open_plotter() -> Any:
    """VTK tries the desktop's OpenGL, then EGL, then OSMesa, so a GPU is used where there is one."""
    # It logs each one that it passes over as a warning.
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    vtkObject.GlobalWarningDisplayOff()
    plotter = pv.Plotter(off_screen=True, lighting="none", window_size=[64, 64])
    plotter.disable_anti_aliasing()
    window = plotter.render_window
    window.SetMultiSamples(0)
    window.SwapBuffersOff()
    if sys.platform == "linux" and not os.environ.get("DISPLAY") and "XOpenGL" in window.GetClassName():
        raise OutputError("No OpenGL driver was found", graphics_remedy())
    window.Initialize()
    if not window.GetInitialized():
        raise OutputError("No driver for OpenGL 3.2 or later was found", graphics_remedy())
    plotter.renderer.GetCullers().RemoveAllItems()
    plotter.renderer.PreserveDepthBufferOn()
    return plotter


@dataclass(frozen=True, eq=False)
class Shapes:
    """All that a frame is drawn from."""

    batches: Sequence[Batch]
    ink: Triangles
    backdrop: Backdrop = field(default_factory=Backdrop)
    front_ink: Triangles | None = None
    """What lies in front of the land about a witness."""


class _InkPass(Pass):
    def __init__(self, plotter: Any) -> None:
        super().__init__(plotter, "ink", blend=True)
        for name in ("inkColour", "inkShape"):
            self.mapper.MapDataArrayToVertexAttribute(name, name, pv.FieldAssociation.POINT.value, -1)

    def queue(self, ink: Triangles | None, size: tuple[int, int], corner: tuple[int, int]) -> None:
        self.actor.SetVisibility(ink is not None and len(ink.corners) > 0)
        if ink is not None and len(ink.corners):
            self.mesh.GetPointData().Initialize()
            self.set_triangles(points_of(ink.points), ink.corners)
            for name, values in (("inkColour", ink.colours), ("inkShape", ink.shapes)):
                array = numpy_to_vtk(values)
                array.SetName(name)
                self.mesh.GetPointData().AddArray(array)
            self.set_uniforms({"framePixels": size, "frameCorner": corner}, {})


class Canvas:
    def __init__(self) -> None:
        self._plotter = _open_plotter()
        self._window = self._plotter.render_window
        self._plotter.renderer.SetBackground(np.array([3, 4, 7]) / 255)
        self._plotter.renderer.SetBackgroundAlpha(1)
        report = self._window.ReportCapabilities().splitlines()
        self.driver = next((line.split(":", 1)[1].strip() for line in report if "OpenGL renderer" in line), "unknown")
        self.has_gpu = not any(name in self.driver.lower() for name in _SOFTWARE)
        # From back to front.
        self._batches = BatchPasses(self._plotter, anisotropy=8 if self.has_gpu else 1)
        self._batches.add("ground", ["air", *(f"ground {step // 2} {(step + 1) // 2}" for step in range(_STRETCHES))])
        self._batches.add("surroundings", ["sky from the ground"])
        self._batches.add("surroundings", ["fading sky from the ground"], blend=True)
        self._sky = SkyPasses(self._plotter)
        self._ink = _InkPass(self._plotter)
        self._sky.add_marks()
        self._batches.add("surroundings", ["land"], blend=True)
        self._front_ink = _InkPass(self._plotter)

    def draw(self, size: tuple[int, int], shapes: Shapes, corner: tuple[int, int] = (0, 0)) -> np.ndarray:
        self._queue(size, shapes, corner)
        return self.collect()

    def start(self, size: tuple[int, int], shapes: Shapes) -> None:
        """Set the driver drawing, and return at once. `collect` waits for the frame."""
        self._queue(size, shapes, (0, 0))
        self._window.ReleaseCurrent()  # VTK offers no glFlush, but giving up the context implies one

    def collect(self) -> np.ndarray:
        """The frame as rows of RGBA, from the top: the shaders draw upside down, so that nothing has to be flipped."""
        width, height = self._window.GetSize()
        frame = np.empty((height, width, 4), np.uint8)
        self._window.GetRGBACharPixelData(0, 0, width - 1, height - 1, 0, numpy_to_vtk(frame.reshape(-1, 4)), 0)
        return frame

    def _queue(self, size: tuple[int, int], shapes: Shapes, corner: tuple[int, int]) -> None:
        if tuple(self._window.GetSize()) != size:
            self._window.SetSize(*size)
        self._batches.queue(shapes.batches)
        self._sky.queue(shapes.backdrop, size, corner)
        self._ink.queue(shapes.ink, size, corner)
        self._front_ink.queue(shapes.front_ink, size, corner)
        with interrupts_deferred():
            self._window.Render()

    def close(self) -> None:
        self._plotter.close()
