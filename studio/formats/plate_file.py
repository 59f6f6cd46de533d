"""A saved calibration: one versioned JSON document."""

from pathlib import Path
from typing import Any

from studio.astro.time import iso_utc
from studio.formats.sources import Source
from studio.formats.versioned import Format
from studio.formats.whole_file import write_whole
from studio.reduction.footage.calibration import Calibration

_FORMAT = Format("plate", Calibration, "Give a file that `calibrate -o` wrote, or calibrate again")
dumps, loads = _FORMAT.dumps, _FORMAT.loads


def save(calibration: Calibration, path: Path) -> None:
    write_whole(path, _FORMAT.dumps(calibration).encode())


def read(path: Path) -> Calibration:
    return _FORMAT.loads(Source.of(path).text(), path)


def document(calibration: Calibration) -> dict[str, Any]:
    """What `calibrate --json` prints."""
    plate, photometry = calibration.plate, calibration.photometry
    (ra, dec), (azimuth, altitude) = calibration.centre_ra_dec_deg, calibration.centre_azimuth_altitude_deg
    return {
        "stars_matched": len(calibration.stars),
        "rms_arcmin": calibration.rms_arcmin,
        "holdout_rms_arcmin": calibration.holdout_rms_arcmin,
        "centre": {"ra_deg": ra, "dec_deg": dec, "azimuth_deg": azimuth, "altitude_deg": altitude},
        "time_utc": iso_utc(calibration.time_utc),
        "model": plate.model,
        "arcmin_per_px": plate.arcmin_per_px,
        "field_deg": list(plate.field_deg),
        "mirrored": plate.is_mirrored,
        "photometry_scatter_mag": photometry.scatter_mag if photometry else None,
    }


def summary_rows(calibration: Calibration) -> list[tuple[str, str]]:
    plate, photometry = calibration.plate, calibration.photometry
    (ra, dec), (azimuth, altitude) = calibration.centre_ra_dec_deg, calibration.centre_azimuth_altitude_deg
    left_out = calibration.holdout_rms_arcmin
    return [
        ("Stars", f"{len(calibration.stars)} matched"),
        ("Plate", plate.model + (", mirrored" if plate.is_mirrored else "")),
        ("Fit", f"{calibration.rms_arcmin:.1f}′"),
        ("Left out", f"{left_out:.1f}′, or {left_out / plate.arcmin_per_px:.2f} pixels"),
        ("Field", "{:.0f}° × {:.0f}°, ".format(*plate.field_deg) + f"{plate.arcmin_per_px:.2f}′ a pixel"),
        ("Facing", f"azimuth {azimuth:.1f}°, altitude {altitude:.1f}°"),
        ("Centre", f"RA {ra:.2f}°, Dec {dec:+.2f}°"),
        ("Magnitudes", f"±{photometry.scatter_mag:.2f}, from {photometry.stars} stars" if photometry else "none"),
    ]
