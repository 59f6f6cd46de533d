"""The Music and Voice tracks of the timeline."""

from pathlib import Path

from studio.editor.state.selection import Selection
from studio.editor.state.tool import Bar, Part, Track
from studio.editor.tools.sound import edits
from studio.editor.tools.sound.shelf import Shelf
from studio.editor.tools.sound.waveform import Waveform
from studio.export.sound.mix import Mix
from studio.export.sound.strand import Strand
from studio.scene.film import Film

ROLES = {"music": "Music", "voice": "Voice"}
_BAR_COLOURS = {"music": "#1f4360", "voice": "#5a3b22"}
_WAVE_COLOURS = {"music": "#e06cb8ff", "voice": "#e0ffb070"}
_MUTED_WAVE = "#a06c7688"
_HEIGHT = 30
_STUB = 0.12
"""A sound that is not heard keeps so much of the film's length as its bar, so that it can still be picked."""


def _bar(film: Film, place: int, shelf: Shelf, mix: Mix | None) -> Bar:
    sound, film_s = film.sounds[place], film.duration_s
    recording, which, name = shelf.recording(sound.path), Selection("sound", place=place), Path(sound.path).name
    file_s = recording.duration_s if recording else None

    def dragged(part: Part, by_s: float) -> Film:
        return edits.with_sound(film, place, edits.dragged(sound, part, by_s, file_s, film_s))

    strand, length_s = Strand(sound, recording, film_s) if recording else None, edits.heard_s(sound, file_s, film_s)
    if not length_s or (strand and not strand.span):
        start_s = min(sound.start_s, film_s * (1 - _STUB))
        return Bar(
            which, start_s, start_s + film_s * _STUB, f"{shelf.trouble(sound.path) or 'Not heard'}: {name}", dragged
        )
    if strand is None:
        return Bar(
            which, sound.start_s, sound.start_s + length_s, f"{shelf.trouble(sound.path) or 'Reading'}: {name}", dragged
        )
    wave = Waveform(strand, mix.dips if mix else None, _MUTED_WAVE if sound.muted else _WAVE_COLOURS[sound.role])
    text = f"Muted: {name}" if sound.muted else name
    return Bar(which, sound.start_s, strand.end_s, text, dragged, sound.fade_in_s, strand.fade_out_s, wave.paint)


def tracks_of(film: Film, shelf: Shelf, mix: Mix | None) -> list[Track]:
    bars = [(sound.role, _bar(film, place, shelf, mix)) for place, sound in enumerate(film.sounds)]
    return [
        Track(name, _BAR_COLOURS[role], tuple(bar for own, bar in bars if own == role), _HEIGHT)
        for role, name in ROLES.items()
    ]
