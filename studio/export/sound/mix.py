"""A film's whole sound. Any stretch of it can be read alone, and is the same as in the whole."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from studio.astro.vectors import Array
from studio.export.sound.arrangement import Arrangement
from studio.export.sound.decoding import NoSoundError
from studio.export.sound.gains import dip_share, factor, mastering_db
from studio.export.sound.loudness import Meter, integrated_lufs, true_peaks
from studio.export.sound.recording import Meanwhile, recording_of
from studio.export.sound.samples import HOP, Samples, in_samples, pages_of, silence
from studio.export.sound.strand import SPEECH_LUFS, Strand
from studio.formats.media.stamp import stamp_if_there

_MOST_RAISED_DB = 12.0
"""A mix that is quieter than its levelled sounds by more than this was meant to be quiet."""


def strands_of(arrangement: Arrangement, meanwhile: Meanwhile = int) -> list[Strand]:
    """Read every file. A clip need not have a sound track."""
    strands = []
    for sounds, is_clip in ((arrangement.sounds, False), (arrangement.clips, True)):
        for sound in sounds:
            try:
                recording = recording_of(Path(sound.path), meanwhile)
                strands.append(Strand(sound, recording, arrangement.duration_s, is_clip=is_clip))
            except NoSoundError:
                if not is_clip:
                    raise
    return strands


def _at_each_sample(by_hop: Array, span: range) -> Samples:
    hops = np.arange(max(span.start // HOP - 1, 0), min(span.stop // HOP + 2, len(by_hop)))
    return np.interp(np.arange(span.start, span.stop), (hops + 0.5) * HOP, by_hop[hops]).astype(np.float32)[:, None]


class Mix:
    """Making one goes once through the whole film, to measure it."""

    def __init__(self, arrangement: Arrangement, meanwhile: Meanwhile = int) -> None:
        self.length, self.target_lufs = in_samples(arrangement.duration_s), arrangement.mixing.loudness_lufs
        self.strands = strands_of(arrangement, meanwhile)
        speech = np.zeros(-(-self.length // HOP), bool)
        for strand in (strand for strand in self.strands if strand.span):
            strand.recording.decode(strand.source, meanwhile)
            speech[strand.speech_hops] = True
        self.dips = factor(-arrangement.mixing.dip_db * dip_share(speech))
        """The gain of the music in each hop."""
        powers, peaks = self._measure(meanwhile)
        most_db = self.target_lufs - SPEECH_LUFS + _MOST_RAISED_DB
        self._gains = factor(mastering_db(powers, peaks, self.target_lufs, most_db))
        self.loudness_lufs = integrated_lufs(powers * self._gains**2)

    def _measure(self, meanwhile: Meanwhile) -> tuple[Array, Array]:
        meter, powers, peaks = Meter(), [], []
        for page in pages_of(range(self.length)):
            meanwhile()
            with_margins = self._summed(range(page.start - HOP, page.stop + HOP))
            powers.append(meter.powers(with_margins[HOP:-HOP]))
            peaks.append(true_peaks(with_margins)[1:-1])
        return np.concatenate(powers), np.concatenate(peaks)

    def _summed(self, span: range) -> Samples:
        total = silence(len(span))
        for strand in self.strands:
            if shared := range(max(span.start, strand.span.start), min(span.stop, strand.span.stop)):
                samples = strand.read(shared)
                samples *= _at_each_sample(self.dips, shared) if strand.is_music else 1
                total[shared.start - span.start : shared.stop - span.start] += samples
        return total

    def pages(self, span: range) -> Iterator[Samples]:
        """The finished sound of a stretch. Past the film's end, it is silence."""
        for page in pages_of(span):
            summed = self._summed(page)
            yield summed * _at_each_sample(self._gains, page) if page.start < self.length else summed

    @property
    def remarks(self) -> list[str]:
        """What the user should know before the film goes out."""
        said = [remark for strand in self.strands if (remark := remark_on(strand))]
        if self.loudness_lufs is None:
            said.append("The film’s sound is silent throughout.")
        elif self.loudness_lufs < self.target_lufs - 1:
            said.append(
                f"The sound is at {self.loudness_lufs:.0f} LUFS, since it is too faint or too abrupt "
                f"to be raised to {self.target_lufs:g}."
            )
        return list(dict.fromkeys(said))


_latest: dict[object, Mix] = {}


def mix_of(arrangement: Arrangement, meanwhile: Meanwhile = int) -> Mix:
    """The same object as last time, if neither the arrangement nor any of its files has changed."""
    key = (arrangement, tuple(stamp_if_there(sound.path) for sound in arrangement.sounds + arrangement.clips))
    if (mix := _latest.get(key)) is None:
        mix = Mix(arrangement, meanwhile)
        _latest.clear()
        _latest[key] = mix
    return mix


def remark_on(strand: Strand) -> str | None:
    name = strand.recording.path.name
    if strand.recording.is_damaged:
        return f"Parts of {name} are damaged, and are left silent."
    if strand.is_clip:
        return None
    if not strand.span:
        return (
            f"{name} is not heard, as it starts after the end of {'the film' if strand.is_cut_short else 'its file'}."
        )
    if strand.is_cut_short and strand.sound.role == "voice" and not strand.sound.loops:
        return f"The film ends before {name} does."
    return None
