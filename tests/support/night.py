"""The real night's solutions beside WMPL's, for the test and the benchmark."""

import csv
from datetime import UTC, datetime

from studio.astro.vectors import angle_deg, from_angles


def references(shared_data):
    with (shared_data / "reference" / "uk_night_wmpl.csv").open() as file:
        return {datetime.fromisoformat(row["time_utc"]).replace(tzinfo=UTC): row for row in csv.DictReader(file)}


def difference(radiant, row):
    """In degrees and km/s, from a solution's geocentric radiant."""
    directions = (from_angles(float(values["ra_deg"]), float(values["dec_deg"])) for values in (radiant, row))
    return float(angle_deg(*directions)), abs(radiant["speed_km_s"] - float(row["speed_km_s"]))
