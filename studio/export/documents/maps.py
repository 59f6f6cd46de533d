"""The path, the stations, any fall line and the user's marks, for Google Earth (KMZ) and for maps (GeoJSON)."""

import io
import json
import zipfile
from dataclasses import dataclass, replace
from html import escape
from typing import Any, Literal
from xml.etree.ElementTree import Element, tostring

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array
from studio.errors import InputError
from studio.export.documents.markup import child
from studio.reduction.path_spread import track_outline_ecef_km
from studio.render.marks.plates import mark_hex
from studio.scene.caveats import path_caveat
from studio.scene.descriptions import fact_sheet
from studio.scene.marks.geometry import follows_the_ground, outline_ecef_km
from studio.scene.marks.wording import find_words, lines_of
from studio.scene.readouts import fall_notes
from studio.scene.scene import Scene
from studio.scene.story.marks import Mark


@dataclass(frozen=True, eq=False)
class Feature:
    kind: str
    name: str
    shape: Literal["Point", "MultiPoint", "LineString", "Polygon"]
    points_ecef_km: Array
    colour: str
    in_the_air: bool = False
    note: str = ""
    mass_kg: float | None = None


def _measured_path(scene: Scene) -> list[Feature]:
    stage, say, values = scene.stage, scene.words.say, scene.placeholders
    path, ground = stage.path.position_ecef_km[::6], stage.ground_track[::6]
    return [
        Feature("path", values["title"], "LineString", path, "#ff8a3c", True, " ".join(fact_sheet(scene))),
        Feature("ground_track", say("Ground track"), "LineString", ground, "#cfe4ff"),
        Feature("begin", say("First seen, {place}", place=values["begin_height"]), "Point", path[:1], "#ffffff", True),
        Feature("end", say("Last seen, {place}", place=values["end_height"]), "Point", path[-1:], "#ffffff", True),
    ]


def _estimated_path(scene: Scene) -> list[Feature]:
    """The path lies in the areas that its errors allow. Its points are evenly spaced, since its pace is not known."""
    stage, words, say = scene.stage, scene.words, scene.words.say
    first, last = stage.path.position_ecef_km[[0, -1]]
    path, notice = np.linspace(first, last, 41), path_caveat(stage.solution, say)
    areas = [
        Feature(
            "path_area",
            say("Where the path may lie ({sigmas}σ)", sigmas=str(sigmas)),
            "Polygon",
            stage.on_the_ground(track_outline_ecef_km(stage.solution, sigmas)),
            "#ff8a3c",
            note=notice,
        )
        for sigmas in (2, 1)
    ]
    name, facts = scene.placeholders["title"] + words.titled, " ".join(fact_sheet(scene))
    return [
        Feature("path", name, "LineString", path, "#ff8a3c", True, facts),
        Feature(
            "ground_track", say("Likeliest track"), "LineString", stage.on_the_ground(path), "#cfe4ff", note=notice
        ),
        Feature("begin", say("Estimated start"), "Point", path[:1], "#ffffff", True, notice),
        Feature("end", say("Estimated end"), "Point", path[-1:], "#ffffff", True, notice),
        *areas,
    ]


def _reports(scene: Scene) -> list[Feature]:
    """Each rounded place is given once, in an order that tells nothing of any one report."""
    if (reports := scene.stage.reports) is None:
        return []
    places, say = reports.position[np.unique(reports.place, return_index=True)[1]], scene.words.say
    note = say("Witnesses’ places are rounded")
    return [Feature("witnesses", scene.placeholders["reports"], "MultiPoint", places, "#ffe2ae", note=note)]


def features(scene: Scene) -> list[Feature]:
    stage, say = scene.stage, scene.words.say
    if not stage.solution.has_path:
        raise InputError(
            "This event has no path to put on a map or in a model: only one camera saw it",
            "Add a second camera’s recording, or eyewitnesses’ reports",
        )
    found = [*(_estimated_path(scene) if stage.is_rough else _measured_path(scene)), *_reports(scene)]
    rounded = say("Cameras’ positions are rounded") if stage.privacy == "rounded" else ""
    for mark in stage.stations if stage.privacy != "hidden" else ():
        colour, tips = scene.film.look.station(mark.id).colour or mark.colour, mark.tips[mark.inliers]
        found.append(Feature("station", mark.name, "Point", mark.position[None], colour, note=rounded))
        if len(tips):
            found.append(
                Feature(
                    "sight_lines", mark.name, "LineString", np.array([tips[0], mark.position, tips[-1]]), colour, True
                )
            )
    if fall := stage.solution.analysis.fall:
        note, outline = ". ".join(fall_notes(scene.words)), np.vstack([fall.area_ecef_km, fall.area_ecef_km[0]])
        found.append(Feature("fall_area", say("Dark flight"), "Polygon", outline, "#ffe066", note=note))
        found.append(Feature("fall_line", say("Dark flight"), "LineString", fall.line_ecef_km, "#ffe066", note=note))
        for kg, point in zip(fall.masses_kg, fall.line_ecef_km, strict=True):
            found.append(Feature("fall_mass", say.mass(kg), "Point", point[None], "#ffe066", note=note))
    return found + [feature for mark in scene.film.look.marks for feature in _of_a_mark(mark, scene)]


def _of_a_mark(mark: Mark, scene: Scene) -> list[Feature]:
    look, words, points = scene.film.look, scene.words, outline_ecef_km(mark, scene.stage)
    if not look.layer("marks").visible:
        return []
    colour, name = mark_hex(mark, look), ": ".join(lines_of(mark, words))
    if mark.finds:
        return [
            Feature("find", find_words(find, words.say), "Point", point[None], colour, note=name, mass_kg=find.mass_kg)
            for find, point in zip(mark.finds, points, strict=True)
        ]
    shape: Literal["Point", "LineString"] = "LineString" if mark.start else "Point"
    return [Feature(mark.kind, name, shape, points, colour, in_the_air=not follows_the_ground(mark))]


def _lon_lat_metres(feature: Feature, *, above_ellipsoid: bool) -> Array:
    lat, lon, height_km = earth.to_geodetic(feature.points_ecef_km)
    return np.c_[lon, lat, 1000 * (earth.ellipsoid_height_km(feature.points_ecef_km) if above_ellipsoid else height_km)]


def _kml_shape(mark: Element, feature: Feature, *, is_extruded: bool) -> None:
    shape = child(mark, feature.shape)
    child(shape, "extrude", str(int(is_extruded)))
    if feature.shape != "Point" and not feature.in_the_air:
        child(shape, "tessellate", "1")  # or it would cut through the hills between its points
    child(shape, "altitudeMode", "absolute" if feature.in_the_air else "clampToGround")
    places = " ".join(
        f"{lon:.5f},{lat:.5f},{metres:.0f}" for lon, lat, metres in _lon_lat_metres(feature, above_ellipsoid=False)
    )
    child(shape, "outerBoundaryIs/LinearRing/coordinates" if feature.shape == "Polygon" else "coordinates", places)


def kmz(scene: Scene) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = child(root, "Document")
    child(document, "name", scene.placeholders["title"] + scene.words.titled)
    child(document, "description", escape(scene.words.credit_lines[0]))  # Google Earth reads a description as HTML
    for feature in features(scene):
        mark, colour = child(document, "Placemark"), feature.colour[5:] + feature.colour[3:5] + feature.colour[1:3]
        child(mark, "name", feature.name)
        child(mark, "description", escape(feature.note))
        style, is_firm = child(mark, "Style"), feature.kind == "path" and not scene.stage.is_rough
        child(icon := child(style, "IconStyle"), "color", f"ff{colour}")
        child(line := child(style, "LineStyle"), "color", f"ff{colour}")
        child(line, "width", "5" if is_firm else "1.5")
        child(style, "PolyStyle/color", f"40{colour}")
        child(style, "BalloonStyle/text", "$[description]")  # the usual balloon would show the name as HTML
        if feature.shape == "MultiPoint":
            child(icon, "scale", "0.4")
            several = child(mark, "MultiGeometry")
            for point in feature.points_ecef_km:
                _kml_shape(several, replace(feature, shape="Point", points_ecef_km=point[None]), is_extruded=False)
        else:
            _kml_shape(mark, feature, is_extruded=is_firm)
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", tostring(root, encoding="utf-8", xml_declaration=True))
    return data.getvalue()


def _cut_at_the_date_line(points: Array) -> list[Array]:
    pieces = np.split(points, np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180) + 1)
    for index in range(len(pieces) - 1):
        last, side = pieces[index][-1], np.sign(pieces[index][-1, 0])
        beyond = pieces[index + 1][0] + (360 * side, 0, 0)
        crossing = last + (beyond - last) * (180 * side - last[0]) / (beyond[0] - last[0])
        pieces[index : index + 2] = (
            np.vstack([pieces[index], crossing]),
            np.vstack([crossing * (-1, 1, 1), pieces[index + 1]]),
        )
    return pieces


def _geometry(feature: Feature) -> dict[str, Any]:
    def listed(points: Array) -> list[Any]:
        return np.c_[points[:, :2].round(5), points[:, 2].round()][:, : 2 + feature.in_the_air].tolist()

    points = _lon_lat_metres(feature, above_ellipsoid=True)
    if feature.shape == "Point":
        return {"type": "Point", "coordinates": listed(points)[0]}
    if feature.shape == "MultiPoint":
        return {"type": "MultiPoint", "coordinates": listed(points)}
    if len(pieces := _cut_at_the_date_line(points)) == 1:
        return {
            "type": feature.shape,
            "coordinates": [listed(points)] if feature.shape == "Polygon" else listed(points),
        }
    if feature.shape == "LineString":
        return {"type": "MultiLineString", "coordinates": [listed(piece) for piece in pieces]}
    halves = (np.vstack(pieces[::2]), np.vstack([*pieces[1::2], pieces[1][:1]]))
    return {"type": "MultiPolygon", "coordinates": [[listed(half)] for half in halves]}


def geojson(scene: Scene) -> bytes:
    """The map as GeoJSON. As RFC 7946 asks, heights are metres above the ellipsoid and lines end at the date line."""
    shared = {"simulated": scene.stage.solution.event.simulated, "assumed": list(scene.stage.solution.assumed)}
    shared |= {"estimated": scene.stage.is_rough}
    items = [
        {
            "type": "Feature",
            "properties": {"kind": f.kind, "name": f.name, "note": f.note, "stroke": f.colour, **shared}
            | ({"mass_kg": f.mass_kg} if f.kind == "find" else {}),
            "geometry": _geometry(f),
        }
        for f in features(scene)
    ]
    return json.dumps({"type": "FeatureCollection", "features": items}, allow_nan=False).encode()
