"""What `detect` does. It needs no stars, so it loads little."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable

import numpy as np

from studio.cli.progress import progress_bar
from studio.errors import InputError
from studio.formats.footage import open_footage, read_mask
from studio.reduction.footage import detection
from studio.reduction.footage.candidates import Detection, Track
from studio.reduction.footage.recording import Recording

_QUIET_FRAMES = 1000
"""A shorter recording is searched before a progress bar could be read."""


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def open_masked(options: Namespace) -> tuple[Recording, np.ndarray | None]:
    recording = open_footage(options.footage, options.fps)
    if options.readout is not None:
        if not 0 <= options.readout <= 1.001 * recording.step_s:
            raise InputError(f"A readout cannot take {options.readout:g} s", f"Give 0 to {recording.step_s:.4g} s")
        recording.readout_s = options.readout
    return recording, read_mask(options.mask, recording.size) if options.mask else None


def search(recording: Recording, sky: np.ndarray | None) -> Detection:
    if len(recording.time_s) < _QUIET_FRAMES:
        return detection.detect(recording, sky)
    with progress_bar(recording.path.name) as progress:
        return detection.detect(recording, sky, progress)


def describe(number: int, track: Track) -> str:
    first, last = track[0], track[-1]
    when = (
        f"frames {first.frame:g} to {last.frame:g} ({last.time_s - first.time_s:.2f} s)" if last.time_s else "untimed"
    )
    where = f"from ({first.x_px:.1f}, {first.y_px:.1f}) to ({last.x_px:.1f}, {last.y_px:.1f})"
    return f"Track {number}: {len(track)} points, {when}, {where}"


def detect(options: Namespace) -> None:
    recording, sky = open_masked(options)
    found = search(recording, sky)
    warn(recording.warnings)
    if not found.tracks:
        print(f"{recording.path}: {found.why_none}.", file=sys.stderr if options.json else sys.stdout)
    if options.json:
        tracks = [
            [{**dict(p), "frame": int(p.frame), "field": round(2 * p.frame) % 2} for p in t] for t in found.tracks
        ]
        document = {"tracks": [{"points": points} for points in tracks], "frames": len(recording.time_s)}
        print(json.dumps(document | {"message": None if tracks else found.why_none}, indent=2))
    else:
        for number, track in enumerate(found.tracks, 1):
            print(describe(number, track))
