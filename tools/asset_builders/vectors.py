"""Shores, rivers and borders, as delta-coded longitude and latitude."""

import json
from collections import Counter
from pathlib import Path

import cv2
import numpy as np

STEP_DEG = 5e-4  # 55 m, a quarter of the shorelines' own resolution


def read_basemap(folder: Path, name: str) -> list[np.ndarray]:
    """Read GSHHG's high-resolution lines. Antarctica is listed twice, so key them by file offset."""
    points = np.fromfile(folder / f"{name}_h.dat", "<f4").reshape(-1, 2)
    rows = [line.split() for line in (folder / f"{name}meta_h.dat").read_text().splitlines()]
    counts = {int(row[5]) // 8: int(row[2]) for row in rows}
    return [points[start : start + count].astype(float) for start, count in counts.items()]


def write_lines(path: Path, lines: list[np.ndarray]) -> None:
    steps = np.diff(np.round(np.concatenate(lines) / STEP_DEG).astype(np.int32), axis=0, prepend=0)
    counts = np.array([len(line) for line in lines], np.int32)
    np.savez_compressed(path, steps=steps.T.astype(np.int32), counts=counts, step_deg=STEP_DEG)


def write_borders(topojson: Path, geonames: Path, folder: Path) -> None:
    """A border is an arc that two countries share. Each country also gets a point for its name."""
    topology = json.loads(topojson.read_text())
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    current_names = {f"{c['isonumeric']:03}": c["name"].strip() for c in json.loads(geonames.read_text()).values()}
    uses, countries = Counter(), []
    for country in topology["objects"]["countries"]["geometries"]:
        polygons = country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]
        uses.update({max(arc, ~arc) for polygon in polygons for ring in polygon for arc in ring})
        outlines = [np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in rings[0]]) for rings in polygons]
        radius_km, lat, lon = max(_widest_circle(outline) for outline in outlines)
        if country.get("id") in current_names:
            countries.append((current_names[country["id"]], lat, lon, radius_km))
    write_lines(folder / "borders.npz", [arcs[index] for index, count in sorted(uses.items()) if count > 1])
    names, lat, lon, radius_km = zip(*countries, strict=True)
    np.savez_compressed(folder / "countries.npz", name=names, lat_deg=lat, lon_deg=lon, radius_km=radius_km)


def _widest_circle(outline: np.ndarray) -> tuple[float, float, float]:
    """Radius (km), latitude and longitude of the largest circle inside an outline."""
    squeeze = np.array([np.cos(np.radians(outline[:, 1].mean())), 1])
    flat = np.c_[np.unwrap(outline[:, 0], period=360), outline[:, 1]] * squeeze
    cell = max(np.ptp(flat, axis=0).max(), 1e-3) / 250
    corner = flat.min(axis=0) - 2 * cell
    inside = cv2.fillPoly(np.zeros((256, 256), np.uint8), [((flat - corner) / cell).astype(np.int32)], 1)
    _, radius, _, centre = cv2.minMaxLoc(cv2.distanceTransform(inside, cv2.DIST_L2, 5))
    lon, lat = (corner + np.array(centre) * cell) / squeeze
    return radius * cell * 111.2, lat, (lon + 180) % 360 - 180
