"""One pass of drawing: a batch of triangles with its own shaders."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray
from vtkmodules.vtkRenderingCore import vtkTexture
from vtkmodules.vtkRenderingOpenGL2 import vtkOpenGLPolyDataMapper

Uniforms = Mapping[str, Any]
_SHADERS = Path(__file__).parent / "shaders"
_GL_ONE, _GL_ONE_MINUS_SRC_ALPHA, _GL_DEPTH_TEST, _GL_BLEND = 1, 0x0303, 0x0B71, 0x0BE2


def points_of(xyz: np.ndarray) -> Any:
    points = vtkPoints()
    points.SetData(numpy_to_vtk(xyz, deep=True))
    return points


def texture_of(
    rgba: np.ndarray, *, smooth: bool = True, mipmaps: bool, wraps: bool = False, anisotropy: int = 1
) -> Any:
    """Row 0 of the array is at v = 0."""
    image = pv.ImageData(dimensions=(rgba.shape[1], rgba.shape[0], 1))
    image.GetPointData().SetScalars(numpy_to_vtk(rgba.reshape(-1, 4)))
    texture = vtkTexture()
    texture.SetInputData(image)
    texture.SetColorModeToDirectScalars()
    texture.SetInterpolate(bool(smooth))
    texture.SetMipmap(mipmaps)
    texture.SetWrap(texture.Repeat if wraps else texture.ClampToEdge)
    texture.SetMaximumAnisotropicFiltering(anisotropy)
    return texture


class Pass:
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
