"""Everything that one frame shows."""

from collections.abc import Mapping
from dataclasses import dataclass

from studio.astro.earth import SPIN_RAD_S
from studio.astro.frames import turn_east
from studio.astro.vectors import Array
from studio.scene.camera import Camera
from studio.scene.film import Caption, Companion, Layer, Look, Shot
from studio.scene.footage_framing import Showing
from studio.scene.speaker import Speaker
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
    shot: Shot
    look: Look
    say: Speaker
    camera: Camera
    event_time_s: float
    """The time since the meteor's first light."""
    opacity: Mapping[Layer, float]
    cued: frozenset[Layer]
    """What shows at any time in the shot."""
    captions: tuple[ShownCaption, ...]
    readouts: tuple[Figure, ...]
    figures: tuple[Figure, ...]
    credits: tuple[str, ...]
    notes: tuple[str, ...]
    """The small print. A film's frame has one line at most, and an inspection of the evidence adds its own."""
    progress: float = 0.0
    """The fraction of the shot, before trimming, that has gone by."""
    notices: tuple[str, ...] = ()
    """What the film must own up to even without text, beyond what its event must."""
    is_draft: bool = False
    """Whether media that cannot be shown give a placeholder, as in the editor, and not an error."""
    map_credit: str = ""
    """The few words that the licences of the user's maps require on the picture."""
    companions: tuple[Companion, ...] = ()
    softening_s: float = 0.0
    """The fireball's brightness is blurred over so much of the event's time."""
    exaggeration: float = 1.0
    """The factor by which the misses and the path's uncertainty are enlarged."""
    only_station: str | None = None
    """Whose misses are shown, if not everyone's."""
    picked: tuple[str, int] | None = None
    """A station, and a row of its sighting."""
    showing: Showing | None = None
    """The station's footage, in a camera shot."""
    samples: tuple["State", ...] = ()
    """Moments from through the shot. Labels are placed to suit them all, so that they keep still as it plays."""
    fading_out: "tuple[State, float] | None" = None
    """The last frame of the shot before, and its share of a dissolve."""

    def in_earth_axes(self, vectors_j2000: Array) -> Array:
        """The vectors in the axes of the Earth as it stood. Its turning after first light is too slow to show."""
        return turn_east(vectors_j2000 @ self.stage.ecef_from_j2000.T, -SPIN_RAD_S * min(self.event_time_s, 0))

    @property
    def sun_direction(self) -> Array:
        return self.in_earth_axes(self.stage.sun_direction @ self.stage.ecef_from_j2000)
