"""Mean orbits of the established showers, with the orbits of the comets that are their parents."""

import csv
import json
import re
from pathlib import Path

ELEMENTS = ("q_au", "e", "i_deg", "peri_deg", "node_deg")


def write_showers(table: Path, comets_file: Path, path: Path) -> None:
    """`table` holds the IAU Meteor Data Center's figures (Jenniskens et al. 2020), a shower to a row."""
    document = json.loads(comets_file.read_text())
    comets = [dict(zip(document["fields"], row, strict=True)) for row in document["data"]]
    by_designation = {_designation(comet["full_name"]): comet for comet in comets}
    showers = []
    for row in csv.DictReader(table.read_text().splitlines()):
        parent = row["parent"].strip() if row["parent"].strip() not in ("", "Unknown") else None
        comet = by_designation.get(_designation(parent)) if parent and _designation(parent) else None
        showers.append(
            {
                "code": row["code"],
                "name": row["name"],
                "solar_longitude_deg": float(row["solar_longitude_deg"]),
                "orbit": [float(row[key]) for key in ELEMENTS],
                "parent": parent,
                "parent_orbit": comet and [round(float(comet[key]), 5) for key in ("q", "e", "i", "w", "om")],
            }
        )
    path.write_text("[\n" + ",\n".join(json.dumps(shower) for shower in showers) + "\n]\n")


def _designation(name: str) -> str | None:
    match = re.search(r"\b\d+[PD](?=/)|[CD][/_]\d{4} ?[A-Z]\d", name)
    return match and re.sub(r"[ /_]", "", match[0])
