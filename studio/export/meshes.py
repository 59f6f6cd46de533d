"""An event's geometry as PyVista meshes, for users' own plots."""

import numpy as np
import pyvista as pv

from studio.astro.vectors import Array
from studio.scene.stage import Stage, StationMark

_EARTH_FIXED = {"frame": "ECEF", "units": "km"}
_SUN_CENTRED = {"frame": "heliocentric ecliptic J2000", "units": "au"}


def _stated(mesh: pv.PolyData, frame: dict[str, str]) -> pv.PolyData:
    """Every mesh names its own frame and units, since they are not the same for all."""
    for name, text in frame.items():
        mesh.field_data[name] = [text]
    return mesh


def _line(points: Array) -> pv.PolyData:
    """The points are copied, so that a user who scales a mesh does not change the solution."""
    return pv.PolyData(points.copy(), lines=np.r_[len(points), np.arange(len(points))])


def _path(stage: Stage) -> pv.PolyData:
    """A path from eyewitnesses has no times or speeds, so those are NaN."""
    if not stage.solution.has_path:
        return _stated(pv.PolyData(), _EARTH_FIXED)
    mesh = _line(stage.path.position_ecef_km)
    for name in ("time_s", "height_msl_km", "speed_km_s"):
        is_unknown = stage.is_rough and name != "height_msl_km"
        mesh.point_data[name] = getattr(stage.path, name) * (np.nan if is_unknown else 1.0)
    return _stated(mesh, _EARTH_FIXED)


def _sight_lines(station: StationMark) -> pv.PolyData:
    """Point 0 is the station, and each line runs from it to a sight-line's nearest approach to the path."""
    tips = np.arange(1, len(station.tips) + 1)
    lines = np.c_[np.full_like(tips, 2), np.zeros_like(tips), tips]
    mesh = pv.PolyData(np.vstack([station.position, station.tips]), lines=lines.ravel())
    mesh.cell_data["time_s"] = station.time_s.copy()
    mesh.cell_data["used"] = station.inliers.copy()
    return _stated(mesh, _EARTH_FIXED)


def _plane(station: StationMark) -> pv.PolyData:
    """The fan that the sight-lines sweep out, as the film draws it. Stray points are left out."""
    points = np.vstack([station.position, station.tips[station.inliers]])
    tips = np.arange(1, len(points) - 1)
    triangles = np.c_[np.full_like(tips, 3), np.zeros_like(tips), tips, tips + 1]
    return _stated(pv.PolyData(points, faces=triangles.ravel()), _EARTH_FIXED)


def meshes_of(stage: Stage) -> pv.MultiBlock:
    """There are always the same four blocks. One is empty where the event has nothing for it."""
    sight_lines, planes = pv.MultiBlock(), pv.MultiBlock()
    for station in () if stage.privacy == "hidden" or not stage.solution.has_path else stage.stations:
        name = station.id if stage.privacy == "exact" else station.name
        sight_lines.append(_sight_lines(station), name)
        planes.append(_plane(station), name)
    orbit = _stated(_line(stage.orbit.outline_au) if stage.orbit else pv.PolyData(), _SUN_CENTRED)
    return pv.MultiBlock({"path": _path(stage), "sight_lines": sight_lines, "planes": planes, "orbit": orbit})
