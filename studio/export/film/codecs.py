"""The kinds of film, and what ffmpeg is told for each."""

from dataclasses import dataclass
from pathlib import Path

from studio.errors import InputError

_BT709 = "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709"
_SRGB = "format=rgb24,setparams=color_primaries=bt709:color_trc=iec61966-2-1"
_AAC = ("-c:a", "aac", "-b:a", "192k")
_FAST_START = ("-movflags", "+faststart+write_colr")
_TAGGED = ("-vf", _BT709, "-chroma_sample_location", "center")
YUV_INPUT = ("-pix_fmt", "yuv420p", "-color_range", "tv", "-colorspace", "bt709")


@dataclass(frozen=True)
class Codec:
    """How one format of film is encoded in parts, and how those are then joined."""

    about: str
    suffix: str
    encode: tuple[str, ...]
    join: tuple[str, ...]
    sound: tuple[str, ...] = ()
    needs_even_sides: bool = True
    most_fps: float = 120
    takes_yuv: bool = False


# aq-mode 3 spends more bits on dark ground and sky, which would otherwise band.
# The camera glides and shots dissolve, so H.264 gains nothing by searching for cuts or for the best kind of frame.
# Looking ahead would save a tenth of its size, for a fifth more time, and arithmetic coding a ninth for a sixth more.
# One thread keeps up with the drawing, and more cores get more processes.
CODECS = {
    "h264": Codec(
        "H.264 in MP4, for browsers and QuickTime",
        ".mp4",
        (
            *_TAGGED, "-c:v", "libx264", "-preset", "veryfast", "-crf", "21", "-profile:v", "high",
            "-aq-mode", "3", "-subq", "1", "-motion-est", "dia", "-partitions", "none",
            "-mbtree", "0", "-rc-lookahead", "0",
            "-b_strategy", "0", "-bf", "3", "-weightp", "0", "-sc_threshold", "0", "-coder", "vlc", "-threads", "1",
            "-f", "mp4",
        ),
        ("-c:v", "copy", *_FAST_START, "-f", "mp4"),
        _AAC,
        takes_yuv=True,
    ),
    "h265": Codec(
        "H.265 in MP4, smaller and slower to make",
        ".mp4",
        (
            *_TAGGED, "-c:v", "libx265", "-preset", "superfast", "-crf", "19",
            "-x265-params", "aq-mode=3:open-gop=0:log-level=error", "-tag:v", "hvc1", "-f", "mp4",
        ),
        ("-c:v", "copy", "-tag:v", "hvc1", *_FAST_START, "-f", "mp4"),
        _AAC,
        takes_yuv=True,
    ),
    "webm": Codec(
        "VP9 in WebM, for the web",
        ".webm",
        (
            *_TAGGED, "-c:v", "libvpx-vp9", "-crf", "24", "-b:v", "0", "-deadline", "realtime",
            "-cpu-used", "6", "-row-mt", "1", "-f", "mp4",
        ),
        ("-c:v", "copy", "-f", "webm"),
        ("-c:a", "libopus", "-b:a", "160k"),
        takes_yuv=True,
    ),
    "prores": Codec(
        "ProRes 422 HQ in MOV, for broadcasters",
        ".mov",
        (
            "-vf", f"scale=out_color_matrix=bt709:out_range=tv:flags=bilinear,format=yuv422p10le,{_BT709}",
            "-c:v", "prores_aw", "-profile:v", "3", "-vendor", "apl0", "-f", "mov",
        ),
        ("-c:v", "copy", *_FAST_START, "-f", "mov"),
        ("-c:a", "pcm_s16le", "-ar", "48000"),
    ),
    "gif": Codec(
        "A looping GIF; keep it small and short",
        ".gif",
        ("-c:v", "libx264rgb", "-qp", "0", "-preset", "ultrafast", "-f", "mp4"),
        ("-loop", "0", "-fps_mode", "passthrough", "-f", "gif"),
        needs_even_sides=False,
        most_fps=50,
    ),
    "png": Codec(
        "A folder of numbered PNG frames",
        "",
        ("-vf", _SRGB, "-compression_level", "3", "-f", "image2"),
        (),
        needs_even_sides=False,
    ),
}  # fmt: skip


def codec_name(path: Path, name: str | None) -> str:
    """The name of the format that is asked for, or else of the one that the file's ending implies."""
    if name is not None and name not in CODECS:
        raise InputError(f"There is no format called {name!r}", f"Choose from {', '.join(CODECS)}")
    fitting = [key for key, codec in CODECS.items() if codec.suffix and codec.suffix == path.suffix.lower()]
    if name == "png" or name in fitting or (name is None and fitting):
        return name or fitting[0]
    if path.is_dir():
        raise InputError("That is a folder", "Give the name of a file, or ask for the format png", file=path)
    if name:
        raise InputError(
            f"A {name} film’s name ends in {CODECS[name].suffix}", "Change the name or the format", file=path
        )
    remedy = "End the name in .mp4, .webm, .mov or .gif, or name a folder and ask for the format png"
    raise InputError("Films are written as MP4, WebM, MOV, GIF or PNG frames", remedy, file=path)
