"""A film as plain data. It aims at things and speaks in placeholders, so it fits any event."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from studio.maps.digests import digest
from studio.record import Record
from studio.scene.layer_table import AMONG_PLANETS, EVERYWHERE, LAYER_TABLE
from studio.scene.shot_table import EVENT_SHOTS, SHOT_TABLE, Setting
from studio.scene.story.basics import Colour, Fraction, Size, Timing
from studio.scene.story.house_style import Card, HouseStyle
from studio.scene.story.marks import Mark, MarkCue
from studio.scene.story.media import Inset, Media
from studio.scene.story.narration import Narration, Speech
from studio.scene.story.sound import Mixing, Sound
from studio.scene.story.wording import Wording

Easing = Literal["smooth", "linear", "ease_in", "ease_out", "hold"]
if TYPE_CHECKING:  # a type checker cannot read a table, but pydantic checks every name against it
    ShotKind = str
    Layer = str
else:
    ShotKind = Literal[*SHOT_TABLE]
    Layer = Literal[*LAYER_TABLE]
Privacy = Literal["exact", "rounded", "hidden"]
EarthStyle = Literal["lit", "day", "map"]
LAYERS: tuple[Layer, ...] = tuple(LAYER_TABLE)
ORBIT_LAYERS: tuple[Layer, ...] = tuple(layer for layer in LAYERS if LAYER_TABLE[layer].settings == AMONG_PLANETS)
EVERYWHERE_LAYERS: tuple[Layer, ...] = tuple(layer for layer in LAYERS if LAYER_TABLE[layer].settings == EVERYWHERE)
SKY_LAYERS: tuple[Layer, ...] = tuple(
    layer for layer in LAYERS if "sky" in LAYER_TABLE[layer].settings and layer not in EVERYWHERE_LAYERS
)
FROM_SIGHTINGS: tuple[ShotKind, ...] = tuple(kind for kind, listing in SHOT_TABLE.items() if listing.from_sightings)
SHOT_KINDS: tuple[ShotKind, ...] = EVENT_SHOTS
"""The shots that the director can make from an event alone."""
EVENT_SPAN = (-20.0, 20.0)
LONGEST_HOLD = 0.5
MOST_SHOTS, MOST_COMPANIONS = 200, 50
MOST_INSETS, MOST_MARKS, MOST_SOUNDS = 8, 2000, 100
SHORTEST_SHOT_S, LONGEST_SHOT_S = 0.2, 600.0


class Pose(Record):
    """A camera, as a departure from the way that the director frames a subject."""

    subject: str
    turn_deg: float = 0.0
    tilt_deg: float = 0.0
    zoom: float = Field(default=1.0, ge=1e-6, le=1e6)
    pan: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """How far the point looked at is moved: right, ahead and up, in framing distances."""
    shift: tuple[float, float] = (0.0, 0.0)
    """How far that point is moved in the frame: right and down, in frame widths and heights."""


class Keyframe(Record):
    at: Fraction
    pose: Pose
    easing: Easing = "smooth"
    """The easing of the move to the next keyframe."""


class Cue(Record):
    layer: Layer
    timing: Timing = Timing()


class Caption(Record):
    """A heading over text. Either may hold placeholders such as {date}."""

    heading: str = Field(default="", max_length=500)
    text: str = Field(default="", max_length=2000)
    style: Literal["title", "caption"] = "caption"
    x: Fraction = 0.05
    y: Fraction = 0.07
    size: Size = 1.0
    colour: Colour = "#ffffff"
    timing: Timing = Timing(fade_in_s=0.6, fade_out_s=0.5)
    align: Literal["start", "centre"] = "start"
    """With `centre`, the lines are centred, and `x` and `y` give the middle of the whole caption."""


class Shot(Record):
    kind: ShotKind
    length_s: float = Field(ge=SHORTEST_SHOT_S, le=LONGEST_SHOT_S)
    """The length before trimming. Keyframes and timings are fractions of this."""
    trim_s: tuple[Annotated[float, Field(ge=0)], Annotated[float, Field(ge=0)]] = (0.0, 0.0)
    transition: Literal["cut", "dissolve"] = "cut"
    """How this shot takes over from the one before."""
    event_span: tuple[
        Annotated[float, Field(ge=EVENT_SPAN[0], le=EVENT_SPAN[1])],
        Annotated[float, Field(ge=EVENT_SPAN[0], le=EVENT_SPAN[1])],
    ] = (0.0, 1.0)
    """Event time at the shot's ends: 0 is first light and 1 is last. In orbit, 1 is the meeting with the Earth."""
    hold: float = Field(default=0.0, ge=0, le=LONGEST_HOLD)
    """The fraction of the shot that goes to slowing down about a flare, if the event has one within that span."""
    keyframes: tuple[Keyframe, ...] = Field(min_length=1)
    cues: tuple[Cue, ...] = ()
    captions: tuple[Caption, ...] = ()
    media: Media | None = None
    """What fills the frame of a photograph's, a clip's or a figure's shot."""
    card: Card | None = None
    insets: tuple[Inset, ...] = Field(default=(), max_length=MOST_INSETS)
    mark_cues: tuple[MarkCue, ...] = Field(default=(), max_length=MOST_MARKS)
    speech: Speech = Speech()
    has_corner_logo: bool = True

    @model_validator(mode="after")
    def _is_playable(self) -> Self:
        if self.duration_s < SHORTEST_SHOT_S - 1e-9:
            raise ValueError("the shot is trimmed to nothing")
        if any(a.at > b.at for a, b in zip(self.keyframes, self.keyframes[1:], strict=False)):
            raise ValueError("keyframes are out of order")
        return self

    @property
    def setting(self) -> Setting:
        return SHOT_TABLE[self.kind].setting

    @property
    def duration_s(self) -> float:
        return self.length_s - sum(self.trim_s)

    @property
    def shown_span(self) -> tuple[float, float]:
        """The event time that trimming has left, at a steady pace."""
        first, last = self.event_span
        return first + self.progress(0) * (last - first), first + self.progress(self.duration_s) * (last - first)

    def progress(self, seconds: float) -> float:
        return min(max((seconds + self.trim_s[0]) / self.length_s, 0.0), 1.0)

    def can_show(self, layer: Layer) -> bool:
        return self.setting in LAYER_TABLE[layer].settings

    def timing(self, layer: Layer) -> Timing | None:
        return next((cue.timing for cue in self.cues if cue.layer == layer), None)


class LayerStyle(Record):
    layer: Layer
    visible: bool = True
    colour: Colour | None = None
    size: Size = 1.0


class StationStyle(Record):
    id: str
    colour: Colour | None = None
    sight_lines: bool = True
    plane: bool = True


class LabelEdit(Record):
    key: str
    text: str | None = Field(default=None, max_length=200)
    """An empty text hides the label."""
    offset: tuple[float, float] | None = None
    """The offset from the point that the label names to its centre, in pixels of a 1080-line frame."""


class Logo(Record):
    png_base64: str = Field(max_length=8_000_000)
    x: Fraction = 0.88
    y: Fraction = 0.06
    height: float = Field(default=0.09, ge=0.01, le=1)
    keeps_margins: bool = False
    """Whether it stays within the margins of the type, in a frame of any shape."""

    def __repr_args__(self) -> list[tuple[str, object]]:
        """Exports tell what has changed by `repr`, so the picture is in it, though only as a digest."""
        return [*(vars(self) | {"png_base64": digest([self.png_base64])}).items()]


class Audience(Record):
    """Whom the words and places are for."""

    language: Literal["en", "es", "ca", "fr", "de"] = "en"
    units: Literal["metric", "imperial"] = "metric"
    clock: Literal["utc", "local"] = "utc"
    stations: Privacy = "exact"


class Companion(Record):
    """Another event's orbit, drawn beside this one's."""

    name: str = Field(max_length=200)
    q_au: float = Field(gt=0, le=100)
    e: float = Field(ge=0, le=1000)
    i_deg: float
    peri_deg: float
    node_deg: float


class Look(Record):
    """What holds through the whole film."""

    earth_style: EarthStyle = "lit"
    layers: tuple[LayerStyle, ...] = ()
    stations: tuple[StationStyle, ...] = ()
    labels: tuple[LabelEdit, ...] = ()
    logo: Logo | None = None
    footage_station: str | None = None
    """Whose recording the footage layer plays. None is the first that has one."""
    audience: Audience = Audience()
    theme: Literal["dark", "light"] = "dark"
    text: bool = True
    soften_flashes: bool = True
    """Whether flares are softened where they would break the three-flashes rule."""
    fireball_colour: Colour | None = None
    """The colour of the fireball's light. None takes it from colour footage, or else uses the usual one."""
    house: HouseStyle = HouseStyle()
    marks: tuple[Mark, ...] = Field(default=(), max_length=MOST_MARKS)
    wording: Wording = Wording()
    type_size: float = Field(default=1.0, ge=0.5, le=2)
    """The factor on all the type, which a film for phones raises."""

    def layer(self, layer: Layer) -> LayerStyle:
        return next((style for style in self.layers if style.layer == layer), None) or _PLAIN[layer]

    def station(self, station: str) -> StationStyle:
        return next((style for style in self.stations if style.id == station), None) or StationStyle(id=station)

    def label(self, key: str) -> LabelEdit | None:
        return next((edit for edit in self.labels if edit.key == key), None)


_PLAIN = {layer: LayerStyle(layer=layer) for layer in LAYERS}


class Film(Record):
    aspect: tuple[Annotated[int, Field(ge=1, le=100)], Annotated[int, Field(ge=1, le=100)]] = (16, 9)
    shots: tuple[Shot, ...] = Field(min_length=1, max_length=MOST_SHOTS)
    look: Look = Look()
    companions: tuple[Companion, ...] = Field(default=(), max_length=MOST_COMPANIONS)
    sounds: tuple[Sound, ...] = Field(default=(), max_length=MOST_SOUNDS)
    mixing: Mixing = Mixing()
    narration: Narration = Narration()

    @property
    def duration_s(self) -> float:
        return self.start_s(len(self.shots))

    def start_s(self, index: int) -> float:
        return sum(shot.duration_s for shot in self.shots[:index])

    def locate(self, seconds: float) -> tuple[int, float]:
        """The shot that is on at a time, and the seconds into it."""
        index = max(i for i in range(len(self.shots)) if i == 0 or self.start_s(i) <= seconds + 1e-9)
        return index, min(max(seconds - self.start_s(index), 0.0), self.shots[index].duration_s)

    @property
    def aspect_ratio(self) -> float:
        return self.aspect[0] / self.aspect[1]

    def size(self, short_side: int = 1080) -> tuple[int, int]:
        """Even numbers of pixels in the film's own shape."""
        return self.shaped(self.aspect, short_side)

    @staticmethod
    def shaped(aspect: tuple[int, int], short_side: int = 1080) -> tuple[int, int]:
        scale = short_side / min(aspect)
        return 2 * round(aspect[0] * scale / 2), 2 * round(aspect[1] * scale / 2)
