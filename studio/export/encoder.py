"""H.264 in MP4, from the ffmpeg that imageio-ffmpeg ships."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import imageio_ffmpeg
import numpy as np

from studio.errors import OutputError

_FRAMES_AHEAD = 6
_PIPE_BYTES = 2**20
_BT709 = "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709"


def ffmpeg_path() -> str:
    try:
        return imageio_ffmpeg.get_ffmpeg_exe()
    except RuntimeError as error:
        raise OutputError("The bundled ffmpeg is missing", "Reinstall the imageio-ffmpeg package") from error


def _command(draft: Path, size: tuple[int, int], fps: float) -> list[str]:
    return [
        ffmpeg_path(), "-v", "error", "-y",
        "-f", "rawvideo", "-pix_fmt", "rgb0", "-s", f"{size[0]}x{size[1]}", "-r", f"{fps:g}", "-i", "pipe:",
        "-vf", f"scale=out_color_matrix=bt709:out_range=tv:flags=bilinear,format=yuv420p,{_BT709}",
        # aq-mode 3 spends more bits on dark ground and sky, which would otherwise band.
        "-c:v", "libx264", "-preset", "veryfast", "-crf", "18", "-profile:v", "high", "-aq-mode", "3",
        "-subq", "1", "-motion-est", "dia", "-partitions", "i8x8,i4x4",
        "-movflags", "+faststart", "-f", "mp4", f"file:{draft}",
    ]  # fmt: skip


@contextmanager
def encoding(draft: Path, name: Path, size: tuple[int, int], fps: float) -> Iterator[Callable[[np.ndarray], None]]:
    """Yield a function that takes RGBA frames. A thread feeds them to the encoder while the next ones are drawn."""
    with tempfile.TemporaryFile() as log, ThreadPoolExecutor(1) as feeder:
        try:
            encoder = subprocess.Popen(_command(draft, size, fps), stdin=subprocess.PIPE, stdout=log, stderr=log)
        except OSError as error:
            raise OutputError(f"The encoder cannot start ({error.strerror})", "Reinstall imageio-ffmpeg") from error
        pipe, waiting = encoder.stdin, list[Future[int]]()
        assert pipe is not None
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):  # a wider pipe means fewer switches between the two processes
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
            with suppress(OSError):  # drawing sets the pace, and encoding fills the gaps that it leaves
                os.setpriority(os.PRIO_PROCESS, encoder.pid, os.getpriority(os.PRIO_PROCESS, 0) + 5)

        def send(frame: np.ndarray) -> None:
            waiting.append(feeder.submit(pipe.write, frame.data))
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
            log.seek(0)
            said = log.read().decode(errors="replace").strip().splitlines() or [f"exit status {encoder.returncode}"]
            raise OutputError(
                f"The encoder stopped ({said[-1]})", "Check that the disk has room, and try again", file=name
            )
