"""Video, through FFmpeg's libraries, with each frame's own time stamp."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import av
import cv2
import numpy as np

from studio.errors import InputError
from studio.formats.footage import clocks, quicktime
from studio.formats.footage.details import SMALLEST_SIDE
from studio.reduction.footage.recording import DISPLAY_GAMMA, Frame, Recording

LARGEST_SIDE = 8192
_NOT_FOOTAGE = {"hls", "dash", "concat", "imf", "tty"}
"""Playlists, which would open other files, and FFmpeg's reading of text as a picture."""
_FIRST_FIELD = {2: "top", 3: "bottom", 4: "top", 5: "bottom"}
"""By AVFieldOrder, as FFmpeg's own encoders write it."""
_PLAIN_LUMA = {"yuv420p", "yuv422p", "yuv444p", "nv12"}
"""Their first plane is the picture in grey, which is five times quicker to take than to convert."""
_FULL_RANGE = 2
_SEEK_FRAMES = 250
_AGAIN = "Copy or export it again; if it plays elsewhere, convert it to MP4"


@contextmanager
def opened_video(path: Path) -> Iterator[tuple[Any, Any]]:
    try:
        # With no protocol allowed, FFmpeg can read this file's bytes and nothing that they point to.
        options = {"protocol_whitelist": "none"}
        with path.open("rb") as file, av.open(file, container_options=options, metadata_errors="replace") as container:
            streams = [stream for stream in container.streams.video if stream.codec_context is not None]
            if container.format.name in _NOT_FOOTAGE or not streams:
                raise InputError("There is no video in this file", "Give a video, an FF file or a picture", file=path)
            yield container, max(streams, key=lambda stream: stream.codec_context.width)
    except (av.FFmpegError, OSError) as error:
        raise InputError("It cannot be decoded: it is cut off, damaged, or not footage", _AGAIN, file=path) from error


def packets_of(container: Any, stream: Any) -> Iterator[Any]:
    """As far as they can be read, then None to empty the decoder."""
    with suppress(av.FFmpegError, IndexError):  # IndexError: damage made a new stream appear
        yield from (packet for packet in container.demux(stream) if packet.size)
    yield None


@dataclass(eq=False, kw_only=True)
class Video(Recording):
    stamps: np.ndarray | None
    """Of every frame, in the stream's own units. Without them, frames are counted from the start."""

    @property
    def gamma(self) -> float:
        return DISPLAY_GAMMA

    def frames(self, first: int = 0, stop: int | None = None) -> Iterator[Frame]:
        return self._frames(first, stop, _grey)

    def colour_frames(self, first: int = 0, stop: int | None = None) -> Iterator[Frame]:
        return self._frames(first, stop, _colour)

    def frames_at(self, indices: list[int], *, in_colour: bool = False) -> Iterator[Frame]:
        """A seek may go back hundreds of frames, so it is quicker to decode on across a short gap."""
        for run in np.split(indices, np.flatnonzero(np.diff(indices) > _SEEK_FRAMES) + 1) if indices else ():
            wanted = set(run.tolist())
            for index, frame in self._from(int(run[0])):
                if index in wanted:
                    wanted.remove(index)
                    yield Frame(index, float(self.time_s[index]), (_colour if in_colour else _grey)(frame, self.size))
                if index >= run[-1]:
                    break

    def _frames(self, first: int, stop: int | None, convert: Callable[..., np.ndarray]) -> Iterator[Frame]:
        stop, last = min(len(self.time_s), len(self.time_s) if stop is None else stop), first - 1
        if first >= stop:
            return
        for index, frame in self._from(first):
            if index >= stop:
                return
            if index > last:
                last = index
                yield Frame(index, float(self.time_s[index]), convert(frame, self.size))

    def _from(self, first: int) -> Iterator[tuple[int, Any]]:
        """Some containers land late on a seek; then it is read from the start."""
        if self.stamps is not None and first > 0:
            frames = self._decode(int(self.stamps[first]))
            if (found := next(frames, None)) and found[0] <= first:
                yield found
                yield from frames
                return
        yield from self._decode(None)

    def _decode(self, seek_to: int | None) -> Iterator[tuple[int, Any]]:
        with opened_video(self.path) as (container, stream):
            stream.thread_type, count = "AUTO", 0
            if seek_to is not None:
                with suppress(av.FFmpegError):
                    container.seek(seek_to, stream=stream)
            for packet in packets_of(container, stream):
                try:
                    frames = stream.codec_context.decode(packet)
                except av.FFmpegError:
                    self.warn("Some frames are damaged, and were passed over.")
                    continue
                for frame in frames:
                    known = self.stamps is not None and frame.pts is not None
                    yield int(np.searchsorted(self.stamps, frame.pts)) if known else count, frame  # type: ignore[arg-type]
                    count += 1


def _grey(frame: Any, size: tuple[int, int]) -> np.ndarray:
    quarters = round(frame.rotation / 90) % 4
    width, height = size[::-1] if quarters % 2 else size
    if frame.format.name in _PLAIN_LUMA and (frame.width, frame.height) == (width, height):
        plane = frame.planes[0]
        luma = np.frombuffer(plane, np.uint8).reshape(-1, plane.line_size)[:height, :width]
        black, gain = (0, 1) if frame.color_range == _FULL_RANGE else (16, 255 / 219)
        pixels = cv2.addWeighted(luma, gain, luma, 0, -black * gain)
    else:
        deep = frame.format.components[0].bits > 8
        pixels = frame.to_ndarray(format="gray16le" if deep else "gray", width=width, height=height)
    return np.ascontiguousarray(np.rot90(pixels, quarters))


def _colour(frame: Any, size: tuple[int, int]) -> np.ndarray:
    quarters = round(frame.rotation / 90) % 4
    width, height = size[::-1] if quarters % 2 else size
    deep = frame.format.components[0].bits > 8
    pixels = frame.to_ndarray(format="rgb48le" if deep else "rgb24", width=width, height=height)
    return np.ascontiguousarray(np.rot90(pixels, quarters))


def first_frame(path: Path) -> Any:
    with opened_video(path) as (container, stream):
        if max(stream.codec_context.width, stream.codec_context.height) > LARGEST_SIDE:
            raise InputError(f"The video is over {LARGEST_SIDE} pixels across", "Crop or bin it", file=path)
        for packet in packets_of(container, stream):
            with suppress(av.FFmpegError):
                for frame in stream.codec_context.decode(packet):
                    return frame
    raise InputError("No frame of it can be decoded: it is cut off or damaged", _AGAIN, file=path)


def _take_times(video: Video, tags: dict[str, str], fps: float | None) -> None:
    taken_fps = quicktime.capture_fps(tags)
    # Phones slow down to a third of their stated rate in the dark, which their time stamps show truly.
    if taken_fps and not fps and not 0.6 < taken_fps * video.step_s < 3.5:
        video.warn(
            f"It plays at {1 / video.step_s:.0f} frames a second, but the camera was set to {taken_fps:g}. "
            "If it is slow motion or a time-lapse, give the real rate (--fps)."
        )
    clocks.set_start(video, quicktime.stamp(tags, video.duration_s))


def open_video(path: Path, fps: float | None) -> Video:
    frame = first_frame(path)
    if min(frame.width, frame.height) < SMALLEST_SIDE:
        raise InputError(f"The video is under {SMALLEST_SIDE} pixels across", "Give it at its full size", file=path)
    with opened_video(path) as (container, stream):
        listed = [packet.pts for packet in packets_of(container, stream) if packet and not packet.is_discard]
        rate = float(stream.average_rate or stream.guessed_rate or 25)
        # AVI stamps packets in the order of decoding, so frames that were reordered can only be counted.
        stamped = None not in listed and not (container.format.name == "avi" and stream.codec_context.has_b_frames)
        stamps = np.unique(listed) if stamped and len(set(listed)) == len(listed) else None
        if fps or stamps is None:
            time_s = np.arange(len(listed)) / (fps or rate)
        else:
            time_s = (stamps - stamps[0]) * float(stream.time_base)
        promised_s = stream.frames / rate if stream.frames else (container.duration or 0) / av.time_base
        whole = len(listed) >= stream.frames > 0 or (time_s[-1] * (fps or rate) / rate > 0.95 * promised_s - 0.5)
        fields = _FIRST_FIELD.get(int(stream.codec_context.field_order), "top") if frame.interlaced_frame else None
        tags = {key.lower(): text for key, text in (stream.metadata | container.metadata).items()}
        is_bare = container.format.name in ("h264", "hevc", "mjpeg")
    video = Video(
        path=path,
        size=(frame.height, frame.width) if round(frame.rotation / 90) % 2 else (frame.width, frame.height),
        time_s=time_s,
        full_scale=65535.0 if frame.format.components[0].bits > 8 else 255.0,
        fields=fields,
        place=quicktime.place(tags),
        stamps=stamps,
    )
    if not whole:
        video.warn(f"The file is cut off: it holds {time_s[-1]:.1f} s of the {promised_s:.1f} s that it should.")
    if is_bare and not fps:
        video.warn(f"The file has no time stamps, so {rate:g} frames a second are assumed.")
    _take_times(video, tags, fps)
    return video
