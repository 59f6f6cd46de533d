"""The 1080p Winchcombe film against the stock PyVista baseline, with its stages and memory; 4K’s memory; `--help`.

Usage: .venv/bin/python benchmarks/film_speed.py
The film has the day and night tiles of ../shared/data/earth. Its time is that of the whole command with a filled cache:
start-up, reduction, drawing and encoding. A small film fills that cache first, and is timed too.
The baseline runs before and after it. Exits with 1 if a target is missed.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import imageio_ffmpeg
import psutil
from baseline import SHARED, WINCHCOMBE, baseline_fps

COMMAND = str(Path(sys.executable).with_name("fireball-studio"))
TILES = [
    f"--{option}={SHARED}/data/earth/{folder}/{{z}}/{{x}}/{{y}}.jpeg"
    for option, folder in (("imagery", "day"), ("night-lights", "night"))
]


def stage_of(process: psutil.Process, thread: int) -> str:
    """Linux names the software renderer's threads."""
    if thread == process.pid:
        return "start-up, scene, shapes and type"
    name = Path(f"/proc/{process.pid}/task/{thread}/comm").read_text()
    return "filling pixels" if "llvmpipe" in name else "baking, colour conversion and piping"


def film(cache: str, *options: str) -> tuple[int, float, list[float], Counter[str]]:
    """Frames, seconds, megabytes in the program and its encoder together twice a second, and CPU seconds by stage."""
    with tempfile.TemporaryDirectory() as folder:
        output, memory_mb, threads, start = f"{folder}/film.mp4", [], {}, time.perf_counter()
        run = psutil.Popen(
            [COMMAND, "render", WINCHCOMBE, "-o", output, *TILES, *options],
            env=os.environ | {"FIREBALL_STUDIO_CACHE": cache},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        while run.poll() is None:
            with suppress(psutil.Error, OSError):
                memory_mb.append(sum(process.memory_info().rss for process in (run, *run.children())) / 1e6)
                threads["encoding", 0] = sum(sum(child.cpu_times()[:2]) for child in run.children()) + sum(
                    run.cpu_times()[2:4]
                )
                threads |= {(stage_of(run, t.id), t.id): t.user_time + t.system_time for t in run.threads()}
            with suppress(psutil.Error):
                run.wait(0.5)
        if run.returncode:
            sys.exit(f"The film failed with {options}")
        seconds, cpu_s = time.perf_counter() - start, Counter()
        for (stage, _), used_s in threads.items():
            cpu_s[stage] += used_s
        return imageio_ffmpeg.count_frames_and_secs(output)[0], seconds, memory_mb, cpu_s


def help_s() -> float:
    start = time.perf_counter()
    subprocess.run([COMMAND, "--help"], capture_output=True, check=True)
    return time.perf_counter() - start


def main(cache: str) -> bool:
    _, filling_s, filling_mb, _ = film(cache, "--size", "320x180", "--fps", "1")
    print(f"filling   {filling_s:.1f} s, peak {max(filling_mb):.0f} MB")
    before, (frames, seconds, memory_mb, cpu_s), after = baseline_fps(), film(cache), baseline_fps()
    ratio, answer_s = frames / seconds / statistics.mean([before, after]), statistics.median(help_s() for _ in range(5))
    fifths = [statistics.median(memory_mb[i * len(memory_mb) // 5 : (i + 1) * len(memory_mb) // 5]) for i in range(5)]
    print(f"baseline  {before:.2f} and {after:.2f} frames a second")
    print(
        f"film      {frames} frames in {seconds:.1f} s: {frames / seconds:.1f} a second, {ratio:.1f} times the baseline"
    )
    print(f"          {cpu_s.total() / seconds:.2f} cores busy")
    for stage, used_s in cpu_s.most_common():
        print(f"          {used_s / cpu_s.total():4.0%} of its CPU time: {stage}")
    print(f"memory    peak {max(memory_mb):.0f} MB; by fifths of the run {', '.join(f'{mb:.0f}' for mb in fifths)}")
    print(f"--help    {answer_s:.2f} s")
    large_mb = max(film(cache, "--size", "3840x2160", "--fps", "3")[2])
    print(f"4K        peak {large_mb:.0f} MB, at 3 frames a second")
    return (
        ratio >= 7
        and max(memory_mb + filling_mb) < 2000
        and large_mb < 3000
        and fifths[4] < 1.1 * fifths[1]
        and answer_s < 0.5
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty:
        sys.exit(not main(empty))
