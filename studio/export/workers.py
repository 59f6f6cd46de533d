"""Sharing tasks among this machine's cores, or a Dask cluster. A task that fails, or kills its worker, fails alone."""

import gc
import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from studio.errors import InputError, OutputError, StudioError

Task = Callable[[], Any]
Pool = Callable[[Sequence[Task]], Iterator[tuple[int, Any]]]
"""A pool runs tasks, and gives each one's number with its result or its StudioError, as each ends."""
_WORKER_BYTES = 1.5 * 2**30
_PATIENCE_S = 15
_STOPPED = "The process that worked on it stopped"
_ONE_AT_A_TIME = threading.Lock()
_to_the_pool: list[Any] = []
"""In a worker on this machine, its pipe."""


@dataclass(frozen=True)
class Interim:
    """How far a task has come. A local pool gives one, ahead of the result, whenever the task calls `report`."""

    done: int


def report(done: int) -> None:
    for pipe in _to_the_pool:
        pipe.send(Interim(done))


def _attempt(task: Task, release: str | None = None) -> Any:
    if release and (own := version("fireball-studio")) != release:
        return OutputError(f"A worker has Fireball Studio {own}, not {release}", "Install one release on all")
    try:
        with _ONE_AT_A_TIME:  # a Dask worker may have many threads, and OpenGL is not to be shared among them
            return task()
    except StudioError as error:
        return error
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        cause = f"Something unexpected failed in {place.name} ({type(error).__name__}: {error})"
        return OutputError(cause, "Please report it, with the input")


def _serve(pipe: Any, inherited: list[Any]) -> None:
    for other in inherited:  # or it would never see its own pipe close
        other.close()
    _to_the_pool[:] = [pipe]
    gc.freeze()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that drafts are cleared away
    with suppress(EOFError, OSError, KeyboardInterrupt):
        while True:
            pipe.send(_attempt(pipe.recv()))


def _start_worker(open_pipes: list[Any], may_fork: bool) -> tuple[Any, Any]:
    """Start a process, and give it with its pipe. A fork loads nothing again, but is safe only with one thread."""
    can_fork = may_fork and len(list(Path("/proc/self/task").glob("*"))) == 1
    context: Any = multiprocessing.get_context("fork" if can_fork else "spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs, [ours, *open_pipes] if can_fork else []), daemon=True)
    process.start()
    theirs.close()
    return process, ours


def usual_jobs(cores_each: int = 1, bytes_each: float = _WORKER_BYTES) -> int:
    """As many workers as the cores allow, and the memory, of which one share is left for all else."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    cores = max(cores // cores_each, 1)
    try:
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError):  # Windows does not say
        return min(cores, max(int(4 * _WORKER_BYTES / bytes_each), 1))
    return max(min(cores, int(memory / bytes_each) - 1), 1)


def _run_here(jobs: int, tasks: Sequence[Task], may_fork: bool) -> Generator[tuple[int, Any], None, None]:
    """Run tasks in processes on this machine. The standard pools would give up every task when one worker dies."""
    waiting = list(enumerate(tasks))[::-1]
    processes, idle, busy = [], list[Any](), dict[Any, int]()
    ended = list[tuple[int, Any]]()
    try:
        while waiting or busy or ended:
            while waiting and len(busy) < jobs:
                if not idle:
                    process, pipe = _start_worker(list(busy), may_fork)
                    processes.append(process)
                    idle.append(pipe)
                pipe = idle.pop()
                busy[pipe], task = waiting.pop()
                with suppress(OSError):  # the worker is dead, which is found below
                    pipe.send(task)
            while ended:  # only now, so that no worker waits while a result is written
                yield ended.pop(0)
            ready: list[Any] = wait(list(busy)) if busy else []
            for pipe in ready:
                try:
                    if isinstance(result := pipe.recv(), Interim):
                        ended.append((busy[pipe], result))
                        continue
                    idle.append(pipe)
                except (EOFError, OSError):
                    pipe.close()
                    result = OutputError(_STOPPED, "It may have run out of memory; try again with fewer --jobs")
                ended.append((busy.pop(pipe), result))
    finally:
        for pipe in (*idle, *busy):
            pipe.close()
        for process in processes:
            process.terminate() if busy else process.join(_PATIENCE_S)
        for process in processes:
            process.join(_PATIENCE_S)


def require_jobs(jobs: int | None) -> None:
    if jobs is not None and not 1 <= jobs <= 60:
        raise InputError(f"There cannot be {jobs} jobs", "Give 1 to 60")


@contextmanager
def local(jobs: int | None, *, may_fork: bool = True) -> Iterator[Pool]:
    """A process that has started OpenGL must not fork."""
    require_jobs(jobs)
    with ExitStack() as running:  # so that an error in the block stops the workers at once
        yield lambda tasks: running.enter_context(closing(_run_here(jobs or usual_jobs(), tasks, may_fork)))


def _run_on_cluster(client: Any, tasks: Sequence[Task]) -> Iterator[tuple[int, Any]]:
    from distributed import as_completed

    release = version("fireball-studio")
    futures = {client.submit(_attempt, task, release, pure=False): number for number, task in enumerate(tasks)}
    for future in as_completed(futures, loop=client.loop):
        try:
            result = future.result()
        except Exception as error:  # its worker died, lacks this program, or was cut off
            result = OutputError(f"{_STOPPED} ({type(error).__name__})", "Look at the cluster’s logs, and run it again")
        yield futures.pop(future), result
        future.release()


@contextmanager
def cluster(address: str, tell: Callable[[str], object]) -> Iterator[Pool]:
    """A pool on a Dask cluster. Results come through the scheduler, so workers need not share this machine's disk."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("--scheduler needs Dask", "Install Fireball Studio with its [cluster] extra") from error
    try:
        client = Client(address, timeout=_PATIENCE_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        remedy = "Check that it is running, and give its address as tcp://HOST:8786"
        raise InputError(f"No Dask scheduler answers at {address}", remedy) from error
    with client:
        if not client.nthreads():
            tell(f"Waiting up to {4 * _PATIENCE_S} s for a worker.")
        try:
            client.wait_for_workers(1, timeout=4 * _PATIENCE_S)
        except TimeoutError as error:
            raise InputError(f"The scheduler at {address} has no workers", "Start some with `dask worker`") from error
        yield partial(_run_on_cluster, client)
