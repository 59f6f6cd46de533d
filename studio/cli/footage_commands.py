"""What `calibrate` and `measure` do."""

import json
import sys
from argparse import Namespace

from studio.cli.detect_command import describe, footage_of, search
from studio.cli.progress import warning
from studio.formats import plate_file
from studio.measuring.calibrating import CameraOptions, calibrate_footage
from studio.measuring.camera_file import MeteorOptions, measure_footage
from studio.measuring.typed_marks import typed_mark


def _camera(options: Namespace) -> CameraOptions:
    return CameraOptions(
        footage=footage_of(options),
        lat=options.lat,
        lon=options.lon,
        elevation=options.elevation,
        time=options.time,
        exposure_s=options.exposure,
        method=options.method,
        plate=options.plate,
        fov_deg=options.fov,
        facing_deg=options.facing,
        stars=options.star,
        marks=[typed_mark(*given) for given in options.marks],
        place_error_m=options.place_error,
        night_photo=options.night_photo,
        night_time=options.night_time,
    )


def calibrate(options: Namespace) -> None:
    calibration = calibrate_footage(_camera(options), options.output, search, warning)
    if options.output:
        print(f"Saved {options.output}", file=sys.stderr)
    named = (*plate_file.summary_rows(calibration), *plate_file.mark_rows(calibration))
    rows = "\n".join(f"{name:11} {text}" for name, text in named)
    print(json.dumps(plate_file.document(calibration), indent=2) if options.json else rows)


def measure(options: Namespace) -> None:
    meteor = MeteorOptions(station=options.id, track=options.track, take=options.take, duration_s=options.duration)
    measured = measure_footage(_camera(options), meteor, options.output, search, warning)
    calibration = measured.calibration
    if calibration.rests_on == "marks":
        plate = f"{calibration.basis}, ±{measured.error_arcmin / 60:.2f}° at the track"
    else:
        plate = f"{calibration.basis}, {calibration.holdout_rms_arcmin:.1f}′ left out"
    plate += "; facing azimuth {:.0f}°, altitude {:.0f}°".format(*calibration.centre_azimuth_altitude_deg)
    print(f"{describe(measured.track_name, measured.track)}; {plate}", file=sys.stderr)
    print(measured.path)
