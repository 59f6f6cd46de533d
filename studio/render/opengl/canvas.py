"""The off-screen PyVista window, and its passes: the ground, the sky, then the ink over them."""

import os
import platform
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkLogger, vtkObject, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray
from vtkmodules.vtkRenderingOpenGL2 import vtkOpenGLPolyDataMapper

from studio.errors import OutputError
from studio.render.earth.ground import VARIANTS, Ground, Uniforms
from studio.render.ink import Triangles

_SHADERS = Path(__file__).parent / "shaders"
_GL_ONE, _GL_ONE_MINUS_SRC_ALPHA, _GL_DEPTH_TEST, _GL_BLEND = 1, 0x0303, 0x0B71, 0x0BE2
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


def _points(xyz: np.ndarray) -> Any:
    points = vtkPoints()
    points.SetData(numpy_to_vtk(xyz, deep=True))
    return points


class _Pass:
    """An actor with its own shaders. VTK's camera is not used: the scene's is applied in double precision."""

    def __init__(self, plotter: Any, name: str, *, blend: bool) -> None:
        self.mesh = pv.PolyData()
        self.mapper = vtkOpenGLPolyDataMapper()
        self.mapper.SetInputData(self.mesh)
        self.mapper.SetVBOShiftScaleMethod(0)
        self.mapper.ScalarVisibilityOff()
        self.actor = pv.Actor()
        self.actor.SetMapper(self.mapper)
        self.actor.ForceOpaqueOn()  # keeps the passes in order, in one sweep
        self.actor.GetProperty().LightingOff()
        self.shaders = self.actor.GetShaderProperty()
        self.shaders.SetVertexShaderCode((_SHADERS / f"{name}.vert").read_text())
        self._fragment = (_SHADERS / f"{name}.frag").read_text()
        self.set_variant("")
        state = plotter.render_window.GetState()

        def prepare(*_: object) -> None:
            state.vtkglDisable(_GL_DEPTH_TEST)
            (state.vtkglEnable if blend else state.vtkglDisable)(_GL_BLEND)
            state.vtkglBlendFuncSeparate(_GL_ONE, _GL_ONE_MINUS_SRC_ALPHA, _GL_ONE, _GL_ONE_MINUS_SRC_ALPHA)

        self.mapper.AddObserver("StartEvent", prepare)
        plotter.renderer.AddActor(self.actor)

    def set_variant(self, words: str) -> None:
        defines = "".join(f"#define {word}\n" for word in words.split())
        self.shaders.SetFragmentShaderCode(self._fragment.replace("//Variant", defines))

    def set_triangles(self, points: Any, corners: np.ndarray) -> None:
        cells = vtkCellArray()
        cells.SetData(3, numpy_to_vtk(corners.astype(np.int32).ravel(), deep=True))
        self.mesh.SetPoints(points)
        self.mesh.SetPolys(cells)

    def set_uniforms(self, vertex: Uniforms, fragment: Uniforms) -> None:
        stages = (
            (self.shaders.GetVertexCustomUniforms(), vertex),
            (self.shaders.GetFragmentCustomUniforms(), fragment),
        )
        for uniforms, values in stages:
            for name, value in values.items():
                if isinstance(value, tuple | np.ndarray):
                    getattr(uniforms, f"SetUniform{len(value)}f")(name, [float(part) for part in value])
                else:
                    uniforms.SetUniformf(name, float(value))


class Canvas:
    def __init__(self) -> None:
        self._plotter = _open_plotter()
        self._window = self._plotter.render_window
        self._ground = {variant: _Pass(self._plotter, "ground", blend=variant == "SKY") for variant in VARIANTS}
        self._textures: dict[str, Any] = {}
        self._ink = _Pass(self._plotter, "ink", blend=True)
        for name in ("inkColour", "inkShape"):
            self._ink.mapper.MapDataArrayToVertexAttribute(name, name, pv.FieldAssociation.POINT.value, -1)
        self._plotter.renderer.SetBackground(np.array([3, 4, 7]) / 255)
        self._plotter.renderer.SetBackgroundAlpha(1)
        report = self._window.ReportCapabilities().splitlines()
        self.driver = next((line.split(":", 1)[1].strip() for line in report if "OpenGL renderer" in line), "unknown")
        self.has_gpu = not any(name in self.driver.lower() for name in _SOFTWARE)

    def set_texture(self, name: str, rgba: np.ndarray, *, wraps: bool) -> None:
        """Row 0 of the array is at v = 0."""
        image = pv.ImageData(dimensions=(rgba.shape[1], rgba.shape[0], 1))
        image.GetPointData().SetScalars(numpy_to_vtk(rgba.reshape(-1, 4)))
        texture = pv.Texture(image)
        texture.SetColorModeToDirectScalars()
        texture.InterpolateOn()
        texture.MipmapOn()
        texture.SetWrap(texture.Repeat if wraps else texture.ClampToEdge)
        texture.SetMaximumAnisotropicFiltering(8 if self.has_gpu else 1)
        for variant, part in self._ground.items():
            if name.upper() in variant:
                part.actor.GetProperty().RemoveTexture(name)
                part.actor.GetProperty().SetTexture(name, texture)
        if name in self._textures:
            self._textures[name].ReleaseGraphicsResources(self._window)
        self._textures[name] = texture

    def draw(
        self, size: tuple[int, int], ground: Ground | None, ink: Triangles, corner: tuple[int, int] = (0, 0)
    ) -> np.ndarray:
        self._queue(size, ground, ink, corner)
        return self.collect()

    def start(self, size: tuple[int, int], ground: Ground | None, ink: Triangles) -> None:
        """Set the driver drawing, and return at once. `collect` waits for the frame."""
        self._queue(size, ground, ink, (0, 0))
        self._window.ReleaseCurrent()  # VTK offers no glFlush, but giving up the context implies one

    def collect(self) -> np.ndarray:
        """The frame as rows of RGBA, from the top: the shaders draw upside down, so that nothing has to be flipped."""
        width, height = self._window.GetSize()
        frame = np.empty((height, width, 4), np.uint8)
        self._window.GetRGBACharPixelData(0, 0, width - 1, height - 1, 0, numpy_to_vtk(frame.reshape(-1, 4)), 0)
        return frame

    def _queue(self, size: tuple[int, int], ground: Ground | None, ink: Triangles, corner: tuple[int, int]) -> None:
        if tuple(self._window.GetSize()) != size:
            self._window.SetSize(*size)
        points = _points(ground.points) if ground else None
        for variant, part in self._ground.items():
            part.actor.SetVisibility(ground is not None and len(ground.corners[variant]) > 0)
            if ground and part.actor.GetVisibility():
                part.set_variant(f"{variant} {ground.lighting.get(variant, '')}")
                part.set_triangles(points, ground.corners[variant])
                part.set_uniforms(ground.vertex, ground.fragment)
        self._ink.actor.SetVisibility(len(ink.corners) > 0)
        if len(ink.corners):
            self._ink.mesh.GetPointData().Initialize()
            self._ink.set_triangles(_points(ink.points), ink.corners)
            for name, values in (("inkColour", ink.colours), ("inkShape", ink.shapes)):
                array = numpy_to_vtk(values)
                array.SetName(name)
                self._ink.mesh.GetPointData().AddArray(array)
            self._ink.set_uniforms({"framePixels": size, "frameCorner": corner}, {})
        self._window.Render()

    def close(self) -> None:
        self._plotter.close()
