"""The ground, the path and the sight-lines as a glTF 2.0 model, in kilometres, with y up and north along −z."""

import base64
import io
import json
import struct
from itertools import pairwise
from typing import Any

import cv2
import numpy as np
import pyvista as pv
from PIL import Image

from studio.astro import earth
from studio.astro.vectors import Array, norm, unit
from studio.export.documents.maps import Feature, features
from studio.render.earth.lighting import ILLUSTRATIVE
from studio.render.earth.region import TEXELS, Region
from studio.render.earth.store import lit_surface
from studio.render.ink import rgb
from studio.scene.camera import TO_UNIT_SPHERE
from studio.scene.scene import Scene

_CELLS, _TEXTURE_PX = 48, 2048
_FLOAT, _UNSIGNED = 5126, 5125


class _Model:
    """A glTF model as it is built up. VTK's own exporter drops names and credits, and needs a window."""

    def __init__(self) -> None:
        self.data = b""
        self.lists: dict[str, list[Any]] = {
            key: [] for key in ("bufferViews", "accessors", "meshes", "materials", "nodes")
        }

    def _add(self, key: str, item: dict[str, Any]) -> int:
        self.lists[key].append(item)
        return len(self.lists[key]) - 1

    def view(self, data: bytes) -> int:
        view = {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(data)}
        self.data += data + b"\0" * (-len(data) % 4)
        return self._add("bufferViews", view)

    def _numbers(self, values: np.ndarray) -> int:
        is_index = values.dtype.kind == "i"
        values = values.reshape(-1, 1).astype("<u4") if is_index else values.astype("<f4")
        kind = {
            "componentType": _UNSIGNED if is_index else _FLOAT,
            "type": ("SCALAR", "VEC2", "VEC3")[values.shape[1] - 1],
        }
        limits = {"min": values.min(axis=0).tolist(), "max": values.max(axis=0).tolist()}
        return self._add(
            "accessors", {"bufferView": self.view(values.tobytes()), "count": len(values), **kind, **limits}
        )

    def mesh(self, name: str, attributes: dict[str, Array], triangles: np.ndarray, paint: dict[str, Any]) -> None:
        material = {"pbrMetallicRoughness": {"metallicFactor": 0, **paint}, "doubleSided": True}
        primitive = {
            "attributes": {key: self._numbers(values) for key, values in attributes.items()},
            "indices": self._numbers(triangles),
            "material": self._add("materials", material | {"extensions": {"KHR_materials_unlit": {}}}),
        }
        self._add("nodes", {"name": name, "mesh": self._add("meshes", {"primitives": [primitive]})})


def _ground(scene: Scene, reach_km: float) -> tuple[Array, Array, np.ndarray, bytes]:
    """The ground's points, their places in its picture, its triangles, and that picture."""
    stage, region = scene.stage, Region.around(scene.stage.centre)

    def grid(count: int) -> tuple[Array, Array]:
        places = np.stack(np.meshgrid(*[np.linspace(0, 1, count)] * 2), axis=-1)
        return places, unit(
            (stage.centre + ((2 * places - 1) * [reach_km, -reach_km]) @ stage.axes[:2]) * TO_UNIT_SPHERE
        )

    texels = cv2.resize(region.to_texels(grid(256)[1]).astype(np.float32), (_TEXTURE_PX,) * 2).clip(0, TEXELS - 1)
    colour = lit_surface(region, stage.solution.event.maps, ILLUSTRATIVE).colour
    picture = cv2.remap(colour, texels, None, cv2.INTER_LINEAR)[..., :3]
    Image.fromarray(picture).save(data := io.BytesIO(), "JPEG", quality=88)
    places, points = grid(_CELLS + 1)
    first = (np.arange(_CELLS)[:, None] * (_CELLS + 1) + np.arange(_CELLS)).ravel()
    triangles = first[:, None] + np.array([0, _CELLS + 1, 1, 1, _CELLS + 1, _CELLS + 2])
    return points.reshape(-1, 3) / TO_UNIT_SPHERE, places.reshape(-1, 2), triangles, data.getvalue()


def _solid(feature: Feature, points: Array, radius: float) -> Any:
    if feature.shape == "Point":
        return pv.Sphere(radius=3 * radius, center=points[0], theta_resolution=12, phi_resolution=12)
    if feature.shape == "MultiPoint":
        dot = pv.Octahedron(radius=2 * radius)
        return pv.PolyData(points).glyph(geom=dot, scale=False, orient=False).triangulate()
    lines = (
        [pv.Line(a, b) for a, b in pairwise(points)]
        if feature.kind == "sight_lines"
        else [pv.lines_from_points(points)]
    )
    return pv.merge(
        [line.tube(radius=radius * (2.5 if feature.kind == "path" else 0.6), n_sides=8) for line in lines]
    ).triangulate()


def gltf(scene: Scene, *, binary: bool) -> bytes:
    stage, model, drawn = scene.stage, _Model(), features(scene)
    framed = np.vstack([feature.points_ecef_km for feature in drawn if feature.kind != "witnesses"])
    reach_km = float(np.clip(1.25 * norm(earth.ground_below(framed) - stage.centre).max(), 150, 1100))

    def local(points: Array) -> Array:
        return (points - stage.centre) @ np.array([stage.axes[0], stage.axes[2], -stage.axes[1]]).T

    points, places, triangles, picture = _ground(scene, reach_km)
    model.mesh(
        "Ground", {"POSITION": local(points), "TEXCOORD_0": places}, triangles, {"baseColorTexture": {"index": 0}}
    )
    for feature in drawn:
        places_km = local(feature.points_ecef_km)
        if feature.kind == "witnesses":  # those beyond the patch of ground would hang in space
            places_km = places_km[np.abs(places_km).max(axis=1) < reach_km]
        if not len(places_km):
            continue
        solid = _solid(feature, places_km, reach_km / (2500 if "fall" in feature.kind else 700))
        paint = {"baseColorFactor": [*(rgb(feature.colour) ** 2.2).tolist(), 1]}
        model.mesh(feature.name, {"POSITION": solid.points}, solid.regular_faces.astype(int), paint)
    image = {"bufferView": model.view(picture), "mimeType": "image/jpeg"}
    buffer: dict[str, Any] = {"byteLength": len(model.data)}
    buffer |= {} if binary else {"uri": f"data:application/octet-stream;base64,{base64.b64encode(model.data).decode()}"}
    name = scene.placeholders["title"] + scene.words.titled
    document = {
        "asset": {"version": "2.0", "generator": "Fireball Studio", "copyright": " ".join(scene.words.credit_lines)},
        "extensionsUsed": ["KHR_materials_unlit"],
        "scene": 0,
        "scenes": [{"name": name, "nodes": list(range(len(model.lists["nodes"])))}],
        "buffers": [buffer],
        "images": [image],
        "textures": [{"source": 0}],
        **model.lists,
    }
    text = json.dumps(document).encode()
    if not binary:
        return text
    text += b" " * (-len(text) % 4)
    chunks = (
        struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(model.data), b"BIN\0") + model.data
    )
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
