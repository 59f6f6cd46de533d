"""The one thing that the inspector shows and that Delete removes."""

from dataclasses import dataclass
from typing import Literal

from studio.scene.film import Film

Kind = Literal["film", "shot", "keyframe", "caption", "layer", "station", "planet", "label", "logo"]


@dataclass(frozen=True)
class Selection:
    kind: Kind = "film"
    key: str = ""
    """The layer, station, planet or label."""
    shot: int = 0
    place: int = 0
    """The index of the selected keyframe or caption within its shot."""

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
        if self.kind not in ("shot", "keyframe", "caption"):
            return self.kind != "logo" or film.look.logo is not None
        if self.shot >= len(film.shots):
            return False
        shot = film.shots[self.shot]
        return self.kind == "shot" or self.place < len(shot.keyframes if self.kind == "keyframe" else shot.captions)
