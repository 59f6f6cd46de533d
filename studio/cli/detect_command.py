"""What `detect` does. It needs no stars, so it loads little."""

import atexit
import json
import sys
from argparse import Namespace
from contextlib import ExitStack
from typing import Any

import numpy as np

from studio.cli.progress import note, progress_bar, warning
from studio.errors import OutputError
from studio.measuring.footage import Footage, open_masked, require_safe
from studio.reduction.camera_motion import Motion
from studio.reduction.footage import detection
from studio.reduction.footage.candidates import Candidate, Detection, Track, in_file_pixels
from studio.reduction.footage.detection import Progress
from studio.reduction.footage.recording import Recording

_QUIET_FRAMES = 1000
"""A shorter recording is searched before a progress bar could be read."""


def _steadying_bar(name: str) -> Progress:
    """It appears only once there are frames to steady, and goes when they are done."""
    showing, bars = ExitStack(), list[Progress]()
    atexit.register(showing.close)  # a bar hides the terminal's cursor

    def report(done: int, total: int) -> None:
        if not bars:
            bars.append(showing.enter_context(progress_bar(f"Steadying {name}")))
        bars[0](done, total)
        if done == total:
            showing.close()

    return report


def footage_of(options: Namespace) -> Footage:
    progress = _steadying_bar(options.footage.name)
    return Footage(options.footage, options.mask, options.fps, options.readout, options.steady, progress)


def search(recording: Recording, sky: np.ndarray | None) -> Detection:
    if len(recording.time_s) < _QUIET_FRAMES:
        return detection.detect(recording, sky)
    with progress_bar(recording.path.name) as progress:
        return detection.detect(recording, sky, progress)


def _where(track: Track) -> str:
    first, last = track[0], track[-1]
    when = f"frames {first.frame:g} to {last.frame:g} ({last.time_s - first.time_s:.2f} s)"
    if first.frame == last.frame:
        when = f"untimed, in frame {first.frame:g}" if first.frame else "untimed"
    return (
        f"{len(track)} points, {when}, from ({first.x_px:.1f}, {first.y_px:.1f}) to ({last.x_px:.1f}, {last.y_px:.1f})"
    )


def describe(name: int | str, track: Track) -> str:
    return f"Track {name}: {_where(track)}"


def _camera(motion: Motion | None) -> str:
    return "fixed" if motion is None else "travelling" if motion.is_travelling else "hand-held"


def _entry(candidate: Candidate) -> dict[str, Any]:
    points = [{**dict(p), "frame": int(p.frame), "field": round(2 * p.frame) % 2} for p in candidate.track]
    return {"weight": candidate.weight, "doubts": candidate.doubts, "points": points}


def _document(recording: Recording, found: Detection) -> dict[str, Any]:
    return {
        "tracks": [_entry(meteor) for meteor in found.meteors],
        "set_aside": [{"id": letter, "reason": it.reason, **_entry(it)} for letter, it in found.set_aside.items()],
        "frames": len(recording.time_s),
        "camera": _camera(recording.motion),
        "message": None if found.tracks else found.why_none,
    }


def detect(options: Namespace) -> None:
    footage = footage_of(options)
    recording, sky = open_masked(footage)
    if options.picture:
        if options.picture.suffix.lower() not in (".png", ".jpg", ".jpeg"):
            raise OutputError("The picture can be a PNG or a JPEG", "End its name in .png", file=options.picture)
        require_safe(options.picture, footage, "Give the picture another name", is_picture=True)
    searched = search(recording, sky)
    moved = (it.but(track=in_file_pixels(it.track, recording.motion)) for it in searched.candidates)
    found = searched.but(candidates=tuple(moved))
    for text in recording.warnings:
        warning(text)
    if not found.tracks:
        print(f"{recording.path}: {found.why_none}.", file=sys.stderr if options.json else sys.stdout)
    if options.json:
        print(json.dumps(_document(recording, found), indent=2))
    else:
        for number, meteor in enumerate(found.meteors, 1):
            print(describe(number, meteor.track))
            if meteor.doubts:
                warning(f"Track {number} may not be a meteor: {meteor.reason}.")
        for letter, candidate in found.set_aside.items():
            note(f"Set aside {letter}: {_where(candidate.track)}; {candidate.reason}")
    if options.picture:
        from studio.export.stills.candidate_picture import write_candidate_picture

        write_candidate_picture(recording, searched, options.picture)
        note(f"Saved {options.picture}")
