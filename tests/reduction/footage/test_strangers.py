"""Real video from other people's cameras. The right answers are model-labelled."""

import json

import numpy as np
import pytest
from filming import remux

from studio.astro.vectors import norm
from studio.formats.footage import open_footage
from studio.reduction.footage.detection import detect

# The first and last frames, and pixels that the meteor passes from its start to its end.
ANSWERS = {
    "beaumont.m4v": (3, 98, [(377, 437), (254, 209)]),
    "chaligny.flv": (19, 270, [(299, 140), (300, 78), (286, 36)]),
    "flaring.flv": (11, 113, [(122, 142), (112, 213)]),
    "CZ0003_20210307_021710_233167.mp4": (39, 146, [(1138, 506), (1037, 652)]),
    "CZ0003_trimmed.mp4": (39, 146, [(1138, 506), (1037, 652)]),
}
CHANGES = ("trim", "re-encode", "halve", "mirror", "gamma")


@pytest.fixture
def strangers(shared_data):
    return shared_data / "footage" / "strangers"


def pixels(track):
    return np.array([(point.x_px, point.y_px) for point in track])


@pytest.mark.parametrize("name", ANSWERS)
def test_the_meteor_comes_alone_with_its_frames(strangers, name):
    first, last, places = ANSWERS[name]
    recording = open_footage(strangers / name)
    (track,) = detect(recording).tracks
    assert np.isin(range(first, last + 1), [int(point.frame) for point in track]).mean() > 0.8
    assert norm(pixels(track) - np.array(places)[:, None]).min(axis=1).max() < 4
    assert any("uneven steps" in warning for warning in recording.warnings) == (name == "beaumont.m4v")


def test_a_drive_by_day_has_no_meteor_and_says_what_was_set_aside(cli, strangers):
    status, out, errors = cli("detect", strangers / "road.mp4", "--json")
    found = json.loads(out)
    assert (status, found["tracks"]) == (0, []) and "set aside" in errors
    assert [entry["id"] for entry in found["set_aside"]][:2] == ["A", "B"]
    assert "move" in found["set_aside"][0]["reason"]


def changed(source, target, change, random, frames):
    """Write a changed copy. It gives the first frame kept, the frame after the last, and the map of pixels."""
    recording = open_footage(source)
    (width, _), start, stop, quality = recording.size, 0, len(recording.time_s), 17
    steps, moved = "null", lambda places: places
    if change == "trim":  # anywhere from the clip's own ends to a fifth of the way into the meteor
        fifth = (frames[1] - frames[0]) // 5
        start, stop = random.integers(frames[0] + fifth), random.integers(frames[1] - fifth, stop)
        steps = f"trim=start_frame={start}:end_frame={stop},setpts=PTS-STARTPTS"
    elif change == "re-encode":
        quality = random.integers(24, 33)
    elif change == "halve":
        steps, moved = "scale=iw/2:ih/2:flags=area", lambda places: places / 2 - 0.25
    elif change == "mirror":
        steps, moved = "hflip", lambda places: places * (-1, 1) + (width - 1, 0)
    else:
        steps = f"lutyuv=y=gammaval({random.uniform(1.3, 1.8) ** random.choice([-1, 1])})"
    codec = ("-c:v", "libx264", "-preset", "veryfast", "-crf", str(quality), "-threads", "1")
    remux("-i", source, "-an", "-vf", steps, "-fps_mode", "passthrough", *codec, target)
    return start, stop, moved


def holds_after(strangers, folder, name, change, seed):
    random = np.random.default_rng([seed, CHANGES.index(change), len(name)])
    first, last, _ = ANSWERS.get(name, (60, 160, None))
    start, stop, moved = changed(strangers / name, folder / "changed.mp4", change, random, (first, last))
    tracks = detect(open_footage(folder / "changed.mp4")).tracks
    if name not in ANSWERS:
        assert not tracks
        return
    (track,) = tracks
    frames = [int(point.frame) + start for point in track]
    assert np.isin(range(max(first, start), min(last + 1, stop)), frames).mean() > 0.8
    (original,) = detect(open_footage(strangers / name)).tracks
    assert np.median(norm(pixels(track)[:, None] - moved(pixels(original))).min(axis=1)) < 1


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize(
    "name",
    [
        "chaligny.flv",
        *(
            pytest.param(name, marks=pytest.mark.thorough)
            for name in ("beaumont.m4v", "flaring.flv", "CZ0003_trimmed.mp4", "road.mp4")
        ),
    ],
)
def test_the_answer_holds_in_a_changed_copy(strangers, tmp_path, name, change):
    holds_after(strangers, tmp_path, name, change, seed=0)
