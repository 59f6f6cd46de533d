"""Towns, the geoid, stars and asteroids, as compressed arrays."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np


def _joined(texts: list[str]) -> np.ndarray:
    return np.frombuffer("\n".join(texts).encode(), np.uint8)


def write_towns(folder: Path, path: Path) -> None:
    """Largest first, so that the first match of any search is the best known."""
    towns = sorted(json.loads((folder / "cities500.json").read_text()).values(), key=lambda t: -t["population"])
    countries = json.loads((folder / "countries.json").read_text())
    country_names, country = np.unique([countries[t["countrycode"]]["name"] for t in towns], return_inverse=True)
    zone_names, zone = np.unique([t["timezone"] for t in towns], return_inverse=True)
    np.savez_compressed(
        path,
        names=_joined([t["name"] for t in towns]),
        lat_deg=np.array([t["latitude"] for t in towns], np.float32),
        lon_deg=np.array([t["longitude"] for t in towns], np.float32),
        population=np.array([t["population"] for t in towns], np.int32),
        country=country.astype(np.uint8),
        country_names=country_names,
        zone=zone.astype(np.uint16),
        zone_names=zone_names,
    )


def write_geoid(gtx: Path, path: Path) -> None:
    """A GTX file is a 40-byte header, then rows from 90° S, each from 180° W, here every 15′."""
    heights_m = np.fromfile(gtx, ">f4", offset=40).reshape(721, 1440)
    np.savez_compressed(path, height_dm=np.round(heights_m * 10).astype(np.int16))


def write_stars(folder: Path, path: Path) -> None:
    stars = sorted(json.loads((folder / "stars.8.json").read_text())["features"], key=lambda s: s["properties"]["mag"])
    names = json.loads((folder / "starnames.json").read_text())
    place = np.array([star["geometry"]["coordinates"] for star in stars])
    np.savez_compressed(
        path,
        hip=np.array([star["id"] for star in stars], np.int32),
        ra_j2000_deg=(place[:, 0] % 360).astype(np.float32),
        dec_j2000_deg=place[:, 1].astype(np.float32),
        magnitude=np.array([star["properties"]["mag"] for star in stars], np.float32),
        b_minus_v=np.array([float(star["properties"]["bv"] or 0.6) for star in stars], np.float32),
        names=_joined([names.get(str(star["id"]), {}).get("name", "") for star in stars]),
    )


def write_asteroids(table: Path, path: Path) -> None:
    document = json.loads(table.read_text())
    rows = [dict(zip(document["fields"], row, strict=True)) for row in document["data"]]
    fields = {"a_au": "a", "e": "e", "i_deg": "i", "node_deg": "om", "peri_deg": "w", "mean_anomaly_deg": "ma"}
    fields |= {"epoch_mjd": "epoch_mjd", "absolute_magnitude": "H"}
    rows = [row for row in rows if all(row[key] for key in fields.values()) and 0 < float(row["a"]) < 6]
    columns = {name: np.array([float(row[key]) for row in rows], np.float32) for name, key in fields.items()}
    np.savez_compressed(path, **columns)


def write_constellations(folder: Path, path: Path) -> None:
    named, figures = (
        json.loads((folder / f"{name}.json").read_text())["features"]
        for name in ("constellations", "constellations.lines")
    )
    ids = [feature["id"] for feature in named]
    strokes = [
        (ids.index(f["id"]), pair) for f in figures for line in f["geometry"]["coordinates"] for pair in pairwise(line)
    ]
    np.savez_compressed(
        path,
        names=np.array([" ".join(feature["properties"]["name"].split()) for feature in named]),
        centres=np.array([feature["geometry"]["coordinates"] for feature in named], np.float32),
        lines=np.array([pair for _, pair in strokes], np.float32),
        owners=np.array([owner for owner, _ in strokes], np.uint8),
    )
