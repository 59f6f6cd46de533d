"""Reading the sound of a sound file or a video, whatever its rate and its channels."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer
from av.stream import Disposition

from studio.errors import InputError
from studio.export.sound.samples import PAGE, RATE_HZ, Samples, in_samples, pages_of, silence
from studio.formats.footage.video import first_frame
from studio.formats.media.stamp import stamp_if_there

REMEDY = "Give a WAV, MP3, M4A, FLAC or Ogg file"
# None of these formats leads the decoder to other files or to the network, as a playlist would.
_GUARDS = {
    "format_whitelist": "wav,w64,mp3,flac,ogg,aac,aiff,caf,ac3,asf,mov,matroska,avi,mpegts,mpeg,flv,mxf,dv",
    "protocol_whitelist": "file",
}
_LONGEST_S = 12 * 3600
_LARGEST_VALUE = 16.0
_LONGEST_GAP_S = 60
"""A longer jump in the timestamps is taken for damage."""
_SLACK_S, _VORBIS_SLACK_S = 0.012, 0.05
"""How far sound may stray from its timestamps. Those of Vorbis waver by half a block even in a sound file."""


class NoSoundError(InputError):
    """The file can be read, but has no sound track."""


def _first_picture_s(path: Path, container: InputContainer) -> float | None:
    """The timestamp of the frame at which a clip's pictures start. The cover of an album is not a video."""
    if any(not video.disposition & Disposition.attached_pic for video in container.streams.video):
        with suppress(InputError):  # its sound may be whole all the same
            return first_frame(path).time
    return None


def _converted(frames: Iterable[tuple[av.AudioFrame, float | None]]) -> Iterator[tuple[int, Samples]]:
    """Give stereo at the common rate, in pieces, each with the number of its first sample."""
    resampler, setup, position = av.AudioResampler(), None, 0

    def drain(frame: av.AudioFrame | None) -> Iterator[tuple[int, Samples]]:
        nonlocal position
        pieces: list[av.AudioFrame] = resampler.resample(frame) if setup else []
        for piece in pieces:
            yield position, np.asarray(piece.to_ndarray(), np.float32).reshape(-1, 2)
            position += piece.samples

    for frame, start_s in frames:
        own = (frame.format.name, frame.layout.name, frame.sample_rate)
        if own != setup or start_s is not None:
            yield from drain(None)
            resampler, setup = av.AudioResampler("flt", "stereo", RATE_HZ), own
            position = position if start_s is None else in_samples(start_s)
        frame.pts = None
        yield from drain(frame)
    yield from drain(None)


def _without_gaps(pieces: Iterable[tuple[int, Samples]]) -> Iterator[Samples]:
    """Fill the gaps with silence, and leave out what overlaps or comes before time 0."""
    given = 0
    for position, samples in pieces:
        yield from (silence(len(gap)) for gap in pages_of(range(given, position)))
        yield samples[max(given - position, 0) :]
        given = max(given, position + len(samples))


def _paged(pieces: Iterable[Samples]) -> Iterator[Samples]:
    held, count = [], 0
    for piece in pieces:
        held.append(piece)
        count += len(piece)
        while count >= PAGE:
            whole = np.concatenate(held)
            yield whole[:PAGE]
            held, count = [whole[PAGE:]], count - PAGE
    if count:
        yield np.concatenate(held)


class Decoder:
    """In a video, time 0 is the timestamp of the first picture. In a sound file, it is the first sample."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.is_damaged = False
        """Whether any of what has been read so far could not be decoded, and was given as silence."""

    def pages(self) -> Iterator[Samples]:
        if not stamp_if_there(self._path):
            raise InputError("There is no such file", REMEDY, file=self._path)
        try:
            with av.open(f"file:{self._path.absolute()}", options=_GUARDS, metadata_errors="ignore") as container:
                if not container.streams.audio:
                    raise NoSoundError("It has no sound track", REMEDY, file=self._path)
                origin_s = _first_picture_s(self._path, container)
                for page in _paged(_without_gaps(_converted(self._timed(container, origin_s)))):
                    yield np.nan_to_num(page).clip(-_LARGEST_VALUE, _LARGEST_VALUE)
        except (av.FFmpegError, OSError, ValueError, IndexError) as error:
            raise InputError("No sound can be read from it", REMEDY, file=self._path) from error

    def _frames(self, container: InputContainer) -> Iterator[av.AudioFrame | None]:
        """None stands for a stretch that is damaged."""
        try:
            for packet in container.demux(container.streams.audio[0]):
                try:
                    yield from packet.decode()
                except av.FFmpegError:
                    yield None
        except (av.FFmpegError, IndexError):  # IndexError: damage made a new stream appear
            yield None

    def _timed(self, container: InputContainer, origin_s: float | None) -> Iterator[tuple[av.AudioFrame, float | None]]:
        """Give each frame, with its time if it does not follow straight on from the one before."""
        is_video, expected_s, follows_damage = origin_s is not None, None, False
        coder = container.streams.audio[0].codec_context
        slack_s = _VORBIS_SLACK_S if coder and "vorbis" in coder.name else _SLACK_S
        for frame in self._frames(container):
            if frame is None:
                self.is_damaged = follows_damage = True
                continue
            origin_s = (frame.time or 0.0) if origin_s is None else origin_s
            stamp_s = (expected_s or 0.0) if frame.time is None else frame.time - origin_s
            strays = expected_s is None or (
                (is_video or follows_damage) and slack_s < abs(stamp_s - expected_s) < _LONGEST_GAP_S
            )
            start_s = stamp_s if strays or expected_s is None else expected_s
            expected_s, follows_damage = start_s + frame.samples / frame.sample_rate, False
            if expected_s > _LONGEST_S:
                raise InputError("Its sound lasts over 12 hours", "Cut out the part that you need", file=self._path)
            yield frame, start_s if strays else None
