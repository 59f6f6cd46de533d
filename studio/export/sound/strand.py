"""One sound as it is heard in a film: placed, cut, looped, faded and brought to a level that suits the others."""

from functools import cached_property

import numpy as np

from studio.astro.vectors import Array
from studio.export.sound.gains import factor, speaks
from studio.export.sound.loudness import integrated_lufs, lufs
from studio.export.sound.recording import Recording
from studio.export.sound.samples import HOP, RATE_HZ, Numbers, Samples, in_samples
from studio.scene.story.sound import Sound

SPEECH_LUFS = -16.0
"""The loudness that voices and clips are given, before their own levels and the mix's gain."""
_MUSIC_LUFS = SPEECH_LUFS - 4
_MOST_RAISED_DB, _MOST_CLIP_RAISED_DB = 40.0, 18.0
"""A clip may hold nothing but wind and hiss, which should stay quiet."""
_FAINTEST_SPEECH_LUFS = SPEECH_LUFS - 24
_EDGE = in_samples(0.005)
"""The shortest fade, which keeps a cut from clicking."""
_SHORTEST_LOOP = in_samples(0.1)


def _rise(samples_in: Numbers, length: int) -> Array:
    return np.sin(np.clip(samples_in / max(length, _EDGE), 0, 1) * np.pi / 2) ** 2


class Strand:
    def __init__(self, sound: Sound, recording: Recording, film_s: float, *, is_clip: bool = False) -> None:
        self.sound, self.recording, self.is_clip = sound, recording, is_clip
        self.is_music = sound.role == "music" and not is_clip
        first, self._entry, film = in_samples(sound.start_s), in_samples(sound.in_s), in_samples(film_s)
        self._cycle = max(recording.length - self._entry, 0)
        self._loops = sound.loops and self._cycle >= _SHORTEST_LOOP
        asked = np.inf if sound.length_s is None else in_samples(sound.length_s)
        own = asked if self._loops else min(asked, self._cycle)
        self.span = range(first, int(min(first + own, max(film, first))))
        """The samples of the film in which it is heard."""
        self.is_cut_short = first + own > film + HOP
        last_s = min(1.0, film_s / 4) if self.is_music and self.is_cut_short else 0.0
        self.fade_out_s = max(sound.fade_out_s, last_s)

    @property
    def source(self) -> range:
        """The samples of the recording that are used."""
        return range(self._entry, self._entry + min(len(self.span), self._cycle))

    def source_hops(self, offsets: Numbers) -> Numbers:
        """The recording's hops that are heard at so many samples from the strand's start."""
        return (self._entry + offsets % max(self._cycle, 1)) // HOP

    @cached_property
    def gain(self) -> float:
        """A clip is measured whole, so that all the shots which are cut from it match."""
        used = slice(None) if self.is_clip else slice(self.source.start // HOP, self.source.stop // HOP + 1)
        loudness, wanted = integrated_lufs(self.recording.powers[used]), _MUSIC_LUFS if self.is_music else SPEECH_LUFS
        most_db = _MOST_CLIP_RAISED_DB if self.is_clip else _MOST_RAISED_DB
        return float(factor(self.sound.level_db + (0.0 if loudness is None else min(wanted - loudness, most_db))))

    def envelope(self, offsets: Numbers) -> Array:
        """The whole gain at so many samples from the strand's start."""
        fade_in, fade_out = in_samples(self.sound.fade_in_s), in_samples(self.fade_out_s)
        shape = np.full(len(offsets), self.gain)
        edges = [(offsets, fade_in), (len(self.span) - 1 - offsets, fade_out)]
        if self._loops:
            edges += [(offsets % self._cycle, 0), (-(offsets + 1) % self._cycle, 0)]
        for distances, length in edges:
            near = distances < max(length, _EDGE)
            shape[near] *= _rise(distances[near], length)
        return shape

    @cached_property
    def speech_hops(self) -> Numbers:
        """The film's hops in which it can be heard to speak."""
        offsets = np.arange(0, 0 if self.is_music else len(self.span), HOP)
        powers = self.recording.powers[self.source_hops(offsets)]
        is_heard = lufs(powers * self.envelope(offsets) ** 2) > _FAINTEST_SPEECH_LUFS
        return (self.span.start + offsets[speaks(powers) & is_heard]) // HOP

    def read(self, span: range) -> Samples:
        """Its share of a stretch of the film that lies within its own span."""
        first, stop = span.start - self.span.start, span.stop - self.span.start
        seams = [first, *range((first // self._cycle + 1) * self._cycle, stop, self._cycle), stop]
        starts = (self._entry + seam % self._cycle for seam in seams)
        pieces = [self.recording.read(range(at, at + count)) for at, count in zip(starts, np.diff(seams), strict=False)]
        return np.concatenate(pieces) * self.envelope(np.arange(first, stop)).astype(np.float32)[:, None]

    @property
    def end_s(self) -> float:
        return self.span.stop / RATE_HZ
