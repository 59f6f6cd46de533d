"""Making one film from its parts and its sound."""

from pathlib import Path

from studio.errors import InputError
from studio.export.film.codecs import CODECS, codec_name
from studio.export.film.delivery import Delivery
from studio.export.film.encoder import join_parts, require_sound
from studio.formats.whole_file import whole_file
from studio.scene.scene import Scene


def check_sound(scene: Scene, delivery: Delivery, path: Path) -> list[str]:
    """Refuse sound that cannot be used, before any frame is drawn. Give what the user should be told of the rest."""
    name = codec_name(path, delivery.format)
    if delivery.sound and not CODECS[name].sound:
        raise InputError(f"A {name.upper()} film cannot carry sound", "Leave the sound out, or choose another format")
    if delivery.sound:
        require_sound(delivery.sound)
    return []


def join(scene: Scene, parts: list[tuple[Path, range]], delivery: Delivery, path: Path, scratch: Path) -> None:
    """Write the film from its parts, each of which comes with its frames' numbers.

    The parts are named for their first frames, and lie in `scratch`, which is cleared away afterwards.
    """
    codec, credits = CODECS[codec_name(path, delivery.format)], " ".join(scene.credit_lines).replace("\0", "")
    numbers = range(parts[0][1].start, parts[-1][1].stop)
    with whole_file(path) as draft:
        join_parts([file for file, _ in parts], numbers, delivery.fps, codec, delivery.sound, draft, path, credits)
