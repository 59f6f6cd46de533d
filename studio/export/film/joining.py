"""Making one film from its parts and its sound."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from studio.errors import InputError
from studio.export.film.codecs import CODECS, codec_name
from studio.export.film.delivery import Delivery
from studio.export.film.encoder import join_parts, mixed_sound, require_sound, sound_as_it_is
from studio.export.narration.speaking import speech_warnings, spoken_sounds
from studio.export.sound.arrangement import arrangement_of, has_sound
from studio.export.sound.samples import RATE_HZ, in_samples
from studio.formats.whole_file import whole_file
from studio.scene.scene import Scene
from studio.scene.story.sound import Sound

if TYPE_CHECKING:
    from studio.export.sound.mix import Mix

SILENT = "cannot carry sound, so this one is silent."


def _mix_of(scene: Scene, delivery: Delivery) -> "Mix | None":
    """The film's own sound, with the delivery's as more music. None if the film has none of its own."""
    if not has_sound(scene.film):
        return None
    from studio.export.sound.mix import mix_of, strands_of  # a silent film need not load the decoders

    arrangement = arrangement_of(scene.film, spoken_sounds(scene))
    if not strands_of(arrangement):
        return None
    given = (Sound(path=str(delivery.sound.absolute())),) if delivery.sound else ()
    return mix_of(replace(arrangement, sounds=arrangement.sounds + given))


def check_sound(scene: Scene, delivery: Delivery, path: Path) -> list[str]:
    """Refuse sound that cannot be used, before any frame is drawn. Give what the user should be told of the rest."""
    name = codec_name(path, delivery.format)
    if delivery.sound and not CODECS[name].sound:
        raise InputError(f"A {name.upper()} film cannot carry sound", "Leave the sound out, or choose another format")
    if delivery.sound:
        require_sound(delivery.sound)
    if not CODECS[name].sound:
        return [f"A {name.upper()} film {SILENT}"] if has_sound(scene.film) else []
    mix = _mix_of(scene, delivery)
    return [*speech_warnings(scene, delivery.start_s, delivery.end_s), *mix.remarks] if mix else []


def _sound_arguments(scene: Scene, numbers: range, delivery: Delivery, scratch: Path) -> list[str]:
    first_s, duration_s = numbers.start / delivery.fps, len(numbers) / delivery.fps
    if mix := _mix_of(scene, delivery):
        with whole_file(scratch / "mix.f32") as draft, draft.open("wb") as file:
            for page in mix.pages(range(in_samples(first_s), in_samples(first_s + duration_s))):
                file.write(page.astype("<f4", copy=False).data)
        return mixed_sound("mix.f32", RATE_HZ)
    return sound_as_it_is(delivery.sound, first_s, duration_s) if delivery.sound else []


def join(scene: Scene, parts: list[tuple[Path, range]], delivery: Delivery, path: Path, scratch: Path) -> None:
    """Write the film from its parts, each of which comes with its frames' numbers.

    The parts are named for their first frames, and lie in `scratch`, which is cleared away afterwards.
    """
    codec, credits = CODECS[codec_name(path, delivery.format)], " ".join(scene.credit_lines).replace("\0", "")
    numbers = range(parts[0][1].start, parts[-1][1].stop)
    sound = _sound_arguments(scene, numbers, delivery, scratch) if codec.sound else []
    with whole_file(path) as draft:
        join_parts([file for file, _ in parts], numbers, delivery.fps, codec, sound, draft, path, credits)
