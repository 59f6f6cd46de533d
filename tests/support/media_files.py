"""Photographs and videos whose content says what they are."""

from fractions import Fraction

import av
import numpy as np
from PIL import Image

RED, GREEN, BLUE, WHITE = (220, 30, 30), (30, 200, 60), (30, 60, 220), (240, 240, 240)
_BITS = 8


def quarters(width=96, height=64):
    """Red and green over blue and white."""
    return np.kron(np.array([[RED, GREEN], [BLUE, WHITE]], np.uint8), np.ones((height // 2, width // 2, 1), np.uint8))


def corners(pixels):
    """The colours at the middles of a picture's quarters."""
    height, width = pixels.shape[:2]
    return np.array([pixels[y * height // 4, x * width // 4, :3] for y in (1, 3) for x in (1, 3)], int)


def write_photo(path, pixels=None, **options):
    Image.fromarray(quarters() if pixels is None else pixels).save(path, **options)
    return path


def numbered(number):
    """Upright bars that spell a number in binary, over a drifting ramp that makes the encoder predict."""
    bars = np.repeat([200 * (number >> bit & 1) for bit in range(_BITS)], 16)
    ramp = (np.arange(128) + 3 * np.arange(72)[:, None] + 2 * number) % 40
    return np.dstack([(bars + ramp).astype(np.uint8)] * 3)


def number_in(pixels):
    row = pixels[len(pixels) // 2, :, 0]
    return sum(int(row[(2 * bit + 1) * len(row) // (2 * _BITS)] > 120) << bit for bit in range(_BITS))


def write_clip(path, frames=50, *, times_ms=None, codec="libx264", options=None, sound=False, prepare=None):
    """`frames` is a count of numbered ones, or the pictures themselves. `prepare` may set up the stream further."""
    frames = [numbered(number) for number in range(frames)] if isinstance(frames, int) else frames
    first = frames[0] if isinstance(frames[0], av.VideoFrame) else av.VideoFrame.from_ndarray(frames[0])
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, 25, {"g": "12", "bf": "2", "threads": "1"} | (options or {}))
        stream.width, stream.height, stream.pix_fmt = first.width, first.height, "yuv420p"
        if times_ms is not None:
            stream.codec_context.time_base = Fraction(1, 1000)
        prepare(stream) if prepare else None
        voice = container.add_stream("aac", 8000, layout="mono") if sound else None
        for number, picture in enumerate(frames):
            frame = picture if isinstance(picture, av.VideoFrame) else av.VideoFrame.from_ndarray(picture)
            frame.pts, frame.time_base = int(40 * number if times_ms is None else times_ms[number]), Fraction(1, 1000)
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
        if voice:
            tone = 0.3 * np.sin(np.arange(320 * len(frames), dtype=np.float32) / 3)[None]
            samples = av.AudioFrame.from_ndarray(tone, "fltp", "mono")
            samples.sample_rate = 8000
            container.mux([*voice.encode(samples), *voice.encode()])
    return path
