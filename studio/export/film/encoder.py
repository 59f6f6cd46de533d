"""Running the ffmpeg that imageio-ffmpeg ships."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import IO

import imageio_ffmpeg
import numpy as np

from studio.errors import InputError, OutputError
from studio.export.film.codecs import YUV_INPUT, Codec
from studio.export.film.pipes import widen
from studio.export.film.yuv import Planes

_FRAMES_AHEAD = 6
_SOUND_FILES = "wav,mp3,flac,ogg,aac,aiff,mov,matroska"
_NTSC_FPS = tuple(1000 * whole / 1001 for whole in (24, 30, 48, 60, 120))


def meant_fps(fps: float) -> float:
    """29.97, 23.98 and the like are short names for NTSC's rates, such as 30000/1001."""
    return next((exact for exact in _NTSC_FPS if abs(fps - exact) < 0.005), fps)


def ffmpeg_path() -> str:
    try:
        return imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError as error:
        raise OutputError("The bundled ffmpeg is missing", "Reinstall the imageio-ffmpeg package") from error


def _start(arguments: list[str], log: IO[bytes], stdin: int, folder: Path | None = None) -> subprocess.Popen[bytes]:
    program = Path(shutil.which(given := ffmpeg_path()) or given).absolute()
    try:
        command = [str(program), "-v", "error", "-y", *arguments]
        return subprocess.Popen(command, stdin=stdin, stdout=log, stderr=log, cwd=folder)
    except OSError as error:
        raise OutputError(f"The encoder cannot start ({error.strerror})", "Reinstall imageio-ffmpeg") from error


def _stopped(log: IO[bytes], status: int, name: Path) -> OutputError:
    log.seek(0)
    said = log.read().decode(errors="replace").strip().splitlines() or [f"exit status {status}"]
    cause = next((line for line in said if "No space" in line), said[-1])
    remedy = "Check that the disk and the cache’s disk have room, and try again; finished parts are kept"
    return OutputError(f"The encoder stopped ({cause})", remedy, file=name)


def _run(arguments: list[str], name: Path, folder: Path | None = None) -> None:
    with tempfile.TemporaryFile() as log, _start(arguments, log, subprocess.DEVNULL, folder) as job:
        try:
            job.wait()
        finally:
            job.kill()
        log.seek(0)
        if job.returncode or b"No space" in log.read():
            raise _stopped(log, job.returncode, name)


def _sound_input(path: Path) -> list[str]:
    return ["-protocol_whitelist", "file", "-format_whitelist", _SOUND_FILES, "-i", f"file:{path.absolute()}"]


def require_sound(path: Path) -> None:
    try:
        _run([*_sound_input(path), "-map", "0:a:0", "-t", "0.2", "-f", "null", "-"], path)
    except OutputError as error:
        cause = "No sound can be read from it" if os.path.lexists(path) else "There is no such file"
        raise InputError(cause, "Give a WAV, MP3, M4A, FLAC or Ogg file", file=path) from error


def sound_as_it_is(path: Path, first_s: float, duration_s: float) -> list[str]:
    """The arguments for a file that runs with the whole film's time, is padded with silence, and fades at the end."""
    fade_s = min(1.0, duration_s / 4)
    shaping = f"apad,atrim=start={first_s}:duration={duration_s},asetpts=PTS-STARTPTS"
    return [*_sound_input(path), "-af", f"{shaping},afade=out:st={duration_s - fade_s}:d={fade_s}"]


def mixed_sound(name: str, rate_hz: int) -> list[str]:
    """The arguments for a file of bare stereo samples that lies beside the parts."""
    return ["-f", "f32le", "-ar", str(rate_hz), "-ch_layout", "stereo", "-i", name]


def join_parts(
    parts: list[Path],
    numbers: range,
    fps: float,
    codec: Codec,
    sound: Sequence[str],
    draft: Path,
    name: Path,
    credits: str = "",
) -> None:
    """`sound` holds the arguments that bring in the sound, if there is any."""
    folder = parts[0].parent
    starts = [int(part.stem) for part in parts] + [numbers.stop]
    lines = (
        f"file {part.name}\nduration {count / fps:.6f}\n" for part, count in zip(parts, np.diff(starts), strict=True)
    )
    (folder / "parts.txt").write_text("".join(lines))
    # ffmpeg reads the list's path as a URL, which # or ? would cut short, so it runs in the folder and is given none.
    arguments = ["-f", "concat", "-i", "parts.txt"]
    if sound:
        arguments += [*sound, "-map", "0:v", "-map", "1:a:0", *codec.sound]
    if codec.suffix == ".gif":  # in two passes, since one would hold every frame in memory
        palette = ["-vf", "palettegen=reserve_transparent=0", "-f", "image2pipe", "-c:v", "bmp", "palette.bmp"]
        _run([*arguments, *palette], name, folder)
        arguments += ["-f", "bmp_pipe", "-i", "palette.bmp", "-lavfi", "paletteuse=dither=bayer:bayer_scale=4"]
    _run(
        [*arguments, "-map_metadata", "-1", "-metadata", f"comment={credits}", *codec.join, f"file:{draft.absolute()}"],
        name,
        folder,
    )


@contextmanager
def encoding(
    codec: Codec, output: Sequence[str], name: Path, size: tuple[int, int], fps: float
) -> Iterator[Callable[[np.ndarray], None]]:
    """Yield a function that takes RGBA frames. A thread feeds them to the encoder while the next ones are drawn."""
    with tempfile.TemporaryFile() as log, ThreadPoolExecutor(1) as feeder:
        convert, pixels = (Planes(size), YUV_INPUT) if codec.takes_yuv else (np.asarray, ("-pix_fmt", "rgb0"))
        source = [
            "-f",
            "rawvideo",
            *pixels,
            "-s",
            f"{size[0]}x{size[1]}",
            "-r",
            str(Fraction(fps).limit_denominator(10_000)),
            "-i",
            "pipe:",
        ]
        encoder = _start([*source, *codec.encode, *output], log, subprocess.PIPE)
        pipe, waiting = encoder.stdin, list[Future[int]]()
        assert pipe is not None
        widen(pipe)
        if sys.platform == "linux":
            with suppress(OSError):  # drawing sets the pace, and encoding fills the gaps that it leaves
                os.setpriority(os.PRIO_PROCESS, encoder.pid, os.getpriority(os.PRIO_PROCESS, 0) + 5)

        def send(frame: np.ndarray) -> None:
            waiting.append(feeder.submit(lambda: pipe.write(convert(frame).data)))
            if len(waiting) > _FRAMES_AHEAD:
                waiting.pop(0).result()

        try:
            yield send
            for write in waiting:
                write.result()
            pipe.close()
            finished = encoder.wait() == 0
        except BrokenPipeError:
            finished = False
        finally:
            encoder.kill()
            encoder.wait()
            feeder.shutdown(cancel_futures=True)
            with suppress(OSError):
                pipe.close()
        if not finished:
            raise _stopped(log, encoder.returncode, name)
