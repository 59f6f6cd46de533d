"""Stock shots, suited to an event whose path comes from eyewitnesses.

A template or a saved film may bring any stock caption to such an event, so this is done as frames are made, too.
"""

from functools import lru_cache
from typing import NamedTuple

from studio.reduction.solution import Solution
from studio.scene.film import Cue, Shot


class Rewording(NamedTuple):
    without: str
    """What the event must lack, as `Solution.assumed` names it. `path` means that its path is only rough."""
    usual: str
    instead: str


REWORDINGS = (
    Rewording("time", "{date}, {time}\n{place}", "{date}\n{place}"),
    Rewording("date", "{date}\n{place}", "{place}"),
    Rewording("time", "{date}, {time}", "{date}"),
    Rewording("date", "{date}", ""),
    Rewording("path", "{notable}\nIt came {whence} at {speed}.", "It came {whence}.\n{notable}"),
    Rewording("path", "It came {whence} at {speed}.", "It came {whence}."),
    Rewording("path", "It came from the {direction} at {speed}.", "It came {whence}."),
    Rewording("path", "From {begin_height} to {end_height} in {duration}.", "Its heights are typical, not measured."),
    Rewording("path", "{cameras}, one path", "One camera saw it too"),
    Rewording(
        "path",
        "Each camera’s {measured} sight-lines sweep out a plane.\nThe planes meet where the fireball flew.",
        "Its sight-lines sweep out a plane.\nEyewitnesses say roughly where in that plane it flew.",
    ),
    Rewording(
        "path",
        "Each light is a report, with rays toward what was seen.\nThe reports play no part in this path.",
        "Each light is a report, with rays toward what was seen.\nThe fireball flew where the rays gather.",
    ),
    Rewording(
        "time",
        "The Earth from space, lit as it was at {time} on {date}. A ring marks where the fireball flew.",
        "The Earth from space. A ring marks where the fireball flew.",
    ),
    Rewording(
        "path",
        "A glowing streak slants over the ground, from {begin_height} to {end_height} above sea level.",
        "A fireball slants over the ground, in a broad band that shows where its path may lie.",
    ),
    Rewording(
        "path",
        "The fireball’s path beside its key figures: {speed}, for {duration}, along {length}.",
        "A broad band that shows where the fireball’s path may lie, beside its key figures.",
    ),
    Rewording(
        "path",
        "Coloured fans of sight-lines rise from the cameras and meet along the fireball’s path.",
        "A fan of sight-lines rises from one camera to a broad band that shows where the path may lie.",
    ),
    Rewording(
        "path",
        "The meteoroid’s orbit about the Sun, in orange, among those of the planets.",
        "A wide family of possible orbits about the Sun, in orange, among those of the planets.",
    ),
)
"""They apply in order, so one may reword what another has left."""


def reworded(english: str, solution: Solution) -> str:
    """A stock caption or alt text that claims no more than the event's evidence gives. Any other is left as it is."""
    return _reworded(english, solution.assumed) if solution.basis == "eyewitnesses" else english


def _reworded(english: str, assumed: tuple[str, ...]) -> str:
    for without, usual, instead in REWORDINGS:
        english = instead if english == usual and without in ("path", *assumed) else english
    return english


def suited(shot: Shot, solution: Solution) -> Shot:
    """The shot with its stock captions reworded, and with an orbit shown as the family that the errors allow."""
    return _suited(shot, solution.assumed) if solution.basis == "eyewitnesses" else shot


@lru_cache(maxsize=32)
def _suited(shot: Shot, assumed: tuple[str, ...]) -> Shot:
    captions = (c.but(heading=_reworded(c.heading, assumed), text=_reworded(c.text, assumed)) for c in shot.captions)
    cues = shot.cues
    if timing := shot.timing("orbit"):  # its read-outs would place the meteoroid to within a million kilometres
        cues = (*(cue for cue in cues if cue.layer not in ("bundle", "readouts")), Cue(layer="bundle", timing=timing))
    return shot.but(captions=tuple(captions), cues=cues)
