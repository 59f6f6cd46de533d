"""How a film is written."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Delivery:
    size: tuple[int, int]
    fps: float = 30
    start_s: float | None = None
    end_s: float | None = None
    format: str | None = None
    sound: Path | None = None
    dome: bool = False
