"""Progress and time left, on standard error."""

import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager


def printable(text: object) -> str:
    """The text without control characters, since names from other people's files must not command the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "�", str(text))


def note(text: str) -> None:
    print(f"note: {printable(text)}", file=sys.stderr)


def warning(text: str) -> None:
    print(f"warning: {printable(text)}", file=sys.stderr)


@contextmanager
def progress_bar(name: str) -> Iterator[Callable[[int, int], None]]:
    """Show progress as a bar on a terminal, or as a line at each tenth in a log."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    console = Console(stderr=True)
    if not console.is_terminal:
        yield _progress_lines(name)
        return
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, "left", console=console, transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("Preparing", total=None)
        yield lambda done, total: bar.update(task, description=name, completed=done, total=total)


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """Show one bar after another, for work in named steps."""
    bars: dict[str, Callable[[int, int], None]] = {}
    with ExitStack() as showing:

        def report(name: str, done: int, total: int) -> None:
            if name not in bars:
                showing.close()
                bars.clear()
                bars[name] = showing.enter_context(progress_bar(name))
            bars[name](done, total)

        yield report


def _progress_lines(name: str) -> Callable[[int, int], None]:
    """A step may report the same count many times, or leap ahead by a whole part."""
    first_frame_s, first, last = 0.0, 0, 0

    def report(done: int, total: int) -> None:
        nonlocal first_frame_s, first, last
        if not first:  # which is not 1 if a render resumes
            first_frame_s, first = time.monotonic(), done
        elif 10 * done // total > 10 * last // total:
            left_s = (time.monotonic() - first_frame_s) / (done - first) * (total - done)
            print(f"{name}: {100 * done // total}% ({done} of {total}), {left_s:.0f} s left", file=sys.stderr)
        last = max(last, done)

    return report
