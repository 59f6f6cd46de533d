"""A saved calibration: one versioned JSON document."""

from pathlib import Path
from typing import Any

from studio.astro.time import iso_utc
from studio.formats.sources import Source
from studio.formats.versioned import Format
from studio.formats.whole_file import write_whole
from studio.reduction.footage.calibration import Calibration
from studio.reduction.references import CheckedMark, labels

_MOST_LISTED, _WORST_LISTED = 20, 5


def _from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    """Every plate of version 1 was fitted to stars."""
    return document | {"rests_on": "stars"}


_FORMAT = Format("plate", Calibration, "Give a file that `calibrate -o` wrote, or calibrate again", (_from_version_1,))
dumps, loads = _FORMAT.dumps, _FORMAT.loads


def save(calibration: Calibration, path: Path) -> None:
    write_whole(path, _FORMAT.dumps(calibration).encode())


def read(path: Path) -> Calibration:
    return _FORMAT.loads(Source.of(path).text(), path)


def _labelled(calibration: Calibration) -> list[tuple[str, CheckedMark]]:
    return list(zip(labels([mark.reference for mark in calibration.marks]), calibration.marks, strict=True))


def document(calibration: Calibration) -> dict[str, Any]:
    """What `calibrate --json` prints."""
    plate, photometry = calibration.plate, calibration.photometry
    (ra, dec), (azimuth, altitude) = calibration.centre_ra_dec_deg, calibration.centre_azimuth_altitude_deg
    is_marked = calibration.rests_on == "marks"
    return {
        "rests_on": calibration.rests_on,
        "stars_matched": len(calibration.stars),
        "rms_arcmin": calibration.rms_arcmin,
        "holdout_rms_arcmin": None if is_marked else calibration.holdout_rms_arcmin,
        "error_arcmin": calibration.error_arcmin,
        "place_error_m": calibration.place_error_m,
        "marks": [
            {"kind": mark.reference.kind, "name": name, "miss_deg": mark.miss_deg, "left_out": mark.left_out}
            for name, mark in _labelled(calibration)
        ],
        "advice": calibration.advice or None,
        "centre": {"ra_deg": ra, "dec_deg": dec, "azimuth_deg": azimuth, "altitude_deg": altitude},
        "time_utc": iso_utc(calibration.time_utc),
        "model": plate.model,
        "arcmin_per_px": plate.arcmin_per_px,
        "field_deg": list(plate.field_deg),
        "mirrored": plate.is_mirrored,
        "photometry_scatter_mag": photometry.scatter_mag if photometry else None,
    }


def _fit_rows(calibration: Calibration) -> list[tuple[str, str]]:
    plate, left_out = calibration.plate, calibration.holdout_rms_arcmin
    model = ("Plate", plate.model + (", mirrored" if plate.is_mirrored else ""))
    if calibration.rests_on == "marks":
        return [
            ("Rests on", calibration.basis),
            model,
            ("Fit", f"{calibration.rms_arcmin / 60:.2f}°"),
            ("Error", f"±{calibration.error_arcmin / 60:.2f}° in the sky, ±{calibration.place_error_m:.0f} m in place"),
        ]
    return [
        ("Stars", f"{len(calibration.stars)} matched") if calibration.stars else ("Rests on", calibration.basis),
        model,
        ("Fit", f"{calibration.rms_arcmin:.1f}′"),
        ("Left out", f"{left_out:.1f}′, or {left_out / plate.arcmin_per_px:.2f} pixels"),
    ]


def summary_rows(calibration: Calibration) -> list[tuple[str, str]]:
    plate, photometry = calibration.plate, calibration.photometry
    (ra, dec), (azimuth, altitude) = calibration.centre_ra_dec_deg, calibration.centre_azimuth_altitude_deg
    return [
        *_fit_rows(calibration),
        ("Field", "{:.0f}° × {:.0f}°, ".format(*plate.field_deg) + f"{plate.arcmin_per_px:.2f}′ a pixel"),
        ("Facing", f"azimuth {azimuth:.1f}°, altitude {altitude:.1f}°"),
        ("Centre", f"RA {ra:.2f}°, Dec {dec:+.2f}°"),
        ("Magnitudes", f"±{photometry.scatter_mag:.2f}, from {photometry.stars} stars" if photometry else "none"),
    ]


def mark_rows(calibration: Calibration) -> list[tuple[str, str]]:
    """Each mark's miss, or only the worst of a great many, and then what would help."""
    marks = _labelled(calibration)
    if len(marks) > _MOST_LISTED:
        marks = sorted(marks, key=lambda pair: -pair[1].miss_deg)[:_WORST_LISTED]
    heading = "Misses" if len(marks) == len(calibration.marks) else "Worst"
    rows = [
        ("" if row else heading, f"{mark.miss_deg:.2f}°  {name}" + ", left out" * mark.left_out)
        for row, (name, mark) in enumerate(marks)
    ]
    return rows + [("Advice", calibration.advice)] * bool(calibration.advice)
