"""Keeping Ctrl+C out of VTK."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Hold an interrupt back until the block has ended.

    VTK calls Python while it draws. If an interrupt is raised there, VTK ends the process and leaves any drafts.
    """
    is_main = threading.current_thread() is threading.main_thread()  # no other thread is ever interrupted
    held = [n for n in (signal.SIGINT, signal.SIGTERM) if is_main and signal.getsignal(n) is signal.default_int_handler]
    caught: list[int] = []
    for number in held:
        signal.signal(number, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        for number in held:
            signal.signal(number, signal.default_int_handler)
    if caught:
        raise KeyboardInterrupt
