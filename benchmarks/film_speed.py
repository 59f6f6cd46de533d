"""The whole 1080p Winchcombe film against the stock PyVista baseline, with its memory, and `--help`.

Usage: .venv/bin/python benchmarks/film_speed.py
The film's time is that of the whole command with an empty cache: start-up, reduction, baking and encoding.
The baseline runs before and after it. Exits with 1 if a target is missed.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import imageio_ffmpeg
import psutil
from baseline import WINCHCOMBE, baseline_fps

COMMAND = str(Path(sys.executable).with_name("fireball-studio"))


def film() -> tuple[int, float, list[float]]:
    """Frames, seconds, and megabytes in the program and its encoder together, twice a second."""
    with tempfile.TemporaryDirectory() as folder:
        output, memory_mb, start = f"{folder}/film.mp4", [], time.perf_counter()
        environment = os.environ | {"FIREBALL_STUDIO_CACHE": folder}
        run = psutil.Popen([COMMAND, "render", WINCHCOMBE, "-o", output], env=environment, stdout=subprocess.DEVNULL)
        while run.poll() is None:
            with suppress(psutil.Error):
                memory_mb.append(sum(process.memory_info().rss for process in (run, *run.children())) / 1e6)
                run.wait(0.5)
        seconds = time.perf_counter() - start
        return imageio_ffmpeg.count_frames_and_secs(output)[0], seconds, memory_mb


def help_s() -> float:
    start = time.perf_counter()
    subprocess.run([COMMAND, "--help"], capture_output=True, check=True)
    return time.perf_counter() - start


def main() -> bool:
    before, (frames, seconds, memory_mb), after = baseline_fps(), film(), baseline_fps()
    ratio, answer_s = frames / seconds / statistics.mean([before, after]), statistics.median(help_s() for _ in range(5))
    fifths = [statistics.median(memory_mb[i * len(memory_mb) // 5 : (i + 1) * len(memory_mb) // 5]) for i in range(5)]
    print(f"baseline  {before:.2f} and {after:.2f} frames a second")
    print(
        f"film      {frames} frames in {seconds:.1f} s: {frames / seconds:.1f} a second, {ratio:.1f} times the baseline"
    )
    print(f"memory    peak {max(memory_mb):.0f} MB; by fifths of the run {', '.join(f'{mb:.0f}' for mb in fifths)}")
    print(f"--help    {answer_s:.2f} s")
    return ratio >= 4 and max(memory_mb) < 2000 and fifths[4] < 1.1 * fifths[1] and answer_s < 0.5


if __name__ == "__main__":
    sys.exit(not main())
