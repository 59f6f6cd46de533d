"""Everything that one frame shows."""

from collections.abc import Mapping
from dataclasses import dataclass

from studio.scene.camera import Camera
from studio.scene.film import Caption, Layer, Look
from studio.scene.stage import Stage
from studio.scene.words import Figure


@dataclass(frozen=True)
class ShownCaption:
    caption: Caption
    heading: str
    text: str
    opacity: float


@dataclass(frozen=True, eq=False)
class State:
    stage: Stage
    look: Look
    camera: Camera
    event_time_s: float
    """Since the meteor's first light."""
    opacity: Mapping[Layer, float]
    captions: tuple[ShownCaption, ...]
    readouts: tuple[Figure, ...]
    figures: tuple[Figure, ...]
    credits: tuple[str, ...]
    notes: tuple[str, ...]
    """What in the picture is slowed, assumed or illustrative."""
    exaggeration: float = 1.0
    """Of the misses and the path's uncertainty."""
    only_station: str | None = None
    """Whose misses are shown, if not everyone's."""
    picked: tuple[str, int] | None = None
    """A station, and a row of its sighting."""
    samples: tuple["State", ...] = ()
    """Moments from through the shot. Labels are placed to suit them all, so that they keep still as it plays."""
    fading_out: "tuple[State, float] | None" = None
    """The last frame of the shot before, and its share of a dissolve."""
