"""The user's own cameras: each one's place and its last good plate, as a file in the state folder."""

from contextlib import suppress
from urllib.parse import quote, unquote

from studio.cache import state_folder
from studio.errors import StudioError
from studio.formats import plate_file
from studio.reduction.footage.calibration import Calibration


def names() -> list[str]:
    return sorted(unquote(path.name[8:-5]) for path in (state_folder() / "stations").glob("station-*.json"))


def read(name: str) -> Calibration | None:
    with suppress(StudioError):
        return plate_file.read(state_folder() / "stations" / f"station-{quote(name, safe=' ')}.json")
    return None


def remember(name: str, calibration: Calibration) -> None:
    """It is only a convenience, so a failure to write it stops nothing."""
    with suppress(StudioError):
        plate_file.save(calibration, state_folder() / "stations" / f"station-{quote(name, safe=' ')}.json")
