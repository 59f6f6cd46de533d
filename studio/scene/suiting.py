"""Stock shots, suited to whether an event's path comes from eyewitnesses.

A template or a saved film may take either wording to either kind of event, so each scene suits its shots again.
"""

from typing import NamedTuple

from studio.reduction.solution import Solution
from studio.scene.film import Caption, Cue, Shot


class Rewording(NamedTuple):
    without: str
    """What the event must lack, as `Solution.assumed` names it. `path` means that its path is only rough."""
    usual: str
    instead: str


REWORDINGS = (
    Rewording("time", "{date}, {time}\n{place}", "{when}\n{place}"),
    Rewording("time", "{date}, {time}", "{when}"),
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
_USUAL = {instead: usual for _, usual, instead in REWORDINGS if instead != "It came {whence}."}
"""The way back. It leaves alone the one wording that is true of any event, and that a user may well have typed."""


def reworded(english: str, solution: Solution) -> str:
    """A stock caption or alt text that claims no more than the event's evidence gives. Any other is left as it is."""
    usual, lacking = _USUAL.get(english, english), ("path", *solution.assumed) * (solution.basis == "eyewitnesses")
    return next((r.instead for r in REWORDINGS if r.usual == usual and r.without in lacking), usual)


def is_stock(caption: Caption, shot: Shot) -> bool:
    """Whether a caption is one of a stock shot's, in any wording."""
    return caption.but(text=_USUAL.get(caption.text, caption.text)) in shot.captions


def suited(shot: Shot, solution: Solution) -> Shot:
    """The shot with its stock captions reworded, and with a rough orbit shown as the family that the errors allow."""
    words = [(reworded(caption.heading, solution), reworded(caption.text, solution)) for caption in shot.captions]
    if words != [(caption.heading, caption.text) for caption in shot.captions]:
        pairs = zip(shot.captions, words, strict=True)
        shot = shot.but(captions=tuple(caption.but(heading=heading, text=text) for caption, (heading, text) in pairs))
    if solution.basis == "eyewitnesses" and (timing := shot.timing("orbit")):
        # The read-outs would place the meteoroid to within a million kilometres.
        kept = (cue for cue in shot.cues if cue.layer not in ("bundle", "readouts"))
        return shot.but(cues=(*kept, Cue(layer="bundle", timing=timing)))
    return shot
