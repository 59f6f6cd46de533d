"""What the inspector shows and that Delete removes."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from studio.scene.film import Film

Kind = Literal[
    "film",
    "shot",
    "shots",
    "keyframe",
    "caption",
    "layer",
    "station",
    "planet",
    "label",
    "logo",
    "inset",
    "mark",
    "sound",
    "speech",
    "house",
]


@dataclass(frozen=True)
class Selection:
    kind: Kind = "film"
    key: str = ""
    """The layer, station, planet or label."""
    shot: int = 0
    place: int = 0
    """The index of a keyframe, a caption or an inset within its shot, or of a mark or a sound within the film."""
    several: tuple[int, ...] = ()
    """The indices of the shots, where more than one is selected."""

    @classmethod
    def of_shots(cls, indices: Iterable[int]) -> "Selection":
        chosen = tuple(sorted(indices))
        return cls("shots", several=chosen) if chosen[1:] else cls("shot", shot=chosen[0]) if chosen else cls()

    @property
    def shots(self) -> tuple[int, ...]:
        """The indices of the selected shots, in order."""
        return (self.shot,) if self.kind == "shot" else self.several

    @classmethod
    def of_subject(cls, subject: str) -> "Selection":
        kind, _, name = subject.partition(":")
        return (
            cls("station", name)
            if kind == "station"
            else cls("planet", name)
            if kind == "planet"
            else cls("layer", kind)
        )

    @property
    def subject(self) -> str | None:
        """What a camera would aim at to frame it."""
        if self.kind in ("station", "planet"):
            return f"{self.kind}:{self.key}"
        aims = {"path": "path", "ground_track": "path", "orbit": "orbit", "belt": "orbit", "planets": "meeting"}
        aims |= {"fall_line": "fall", "misses": "path", "tube": "path", "bundle": "orbit"}
        aims |= dict.fromkeys(("stations", "sight_lines", "planes"), "stations")
        return aims.get(self.key) if self.kind == "layer" else None

    def exists_in(self, film: Film) -> bool:
        if self.several:
            return self.several[-1] < len(film.shots)
        if self.kind in ("mark", "sound"):
            return self.place < len(film.look.marks if self.kind == "mark" else film.sounds)
        if self.kind not in ("shot", "speech", "keyframe", "caption", "inset"):
            return self.kind != "logo" or film.look.logo is not None
        if self.shot >= len(film.shots):
            return False
        return self.kind in ("shot", "speech") or self.place < len(getattr(film.shots[self.shot], f"{self.kind}s"))
