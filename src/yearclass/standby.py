"""Sharing a short run with processes that were started ahead of it.

A new process spends a second on imports, which is most of a short run. These spend it while
the command does the same, and then each takes the next job whenever it is free. The command
takes jobs too, so it never waits for a process to start, and it makes up for one that fails.
"""

import atexit
import gc
import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module
from typing import Any, TypeVar

Result = TypeVar("Result")

MOST_PROCESSES = 3  # each takes some 150 MB, and a short run has no work for more
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # about five figures' worth; Python's own is 700
_COLLECTIONS_BETWEEN_WIDER_ONES = 100  # which go through a state's results again; Python's is 10


def collect_garbage_seldom() -> None:
    """Spare a process of our own the searches for garbage that take a sixth of a short run.

    Nearly all that they go through is the libraries, which stay to the end.
    """
    if gc.get_threshold()[0] != _OBJECTS_BETWEEN_COLLECTIONS:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, _COLLECTIONS_BETWEEN_WIDER_ONES)
        gc.freeze()  # joblib's workers search everything once a second, whatever the threshold
        atexit.register(gc.freeze)  # nor is there any need to search on the way out


def hand_back_memory() -> None:
    """Return freed memory to the system. glibc keeps it, some 600 MB after reading a state."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):  # another C library
            ctypes.CDLL(None).malloc_trim(0)


def load(module: str) -> None:
    """Import a large module, and keep all that it makes out of the searches for garbage."""
    if module in sys.modules:
        return
    gc.disable()
    try:
        import_module(module)
        gc.freeze()
    finally:
        gc.enable()


class _Crew:
    """The processes. Jobs are numbered through the whole run, so a late process repeats none."""

    def __init__(self, size: int, modules: Sequence[str]) -> None:
        import multiprocessing
        from concurrent.futures import ThreadPoolExecutor

        context = multiprocessing.get_context("spawn")  # the only way that every system has
        self.next_job = context.Value("q", 0)
        self.processes, self.pipes = [], []
        # Sending waits until the other end reads, so each pipe has a thread to do it.
        self.senders = [ThreadPoolExecutor(1) for _ in range(size)]
        for _ in range(size):
            ours, theirs = context.Pipe()
            process = context.Process(
                target=_serve, args=(theirs, self.next_job, modules), daemon=True
            )
            process.start()
            theirs.close()
            self.processes.append(process)
            self.pipes.append(ours)

    def share(self, jobs: Sequence[Callable[[], Any]]) -> Iterator[tuple[int, Any]]:
        """Yield the position and result of each job, or of fewer if sharing fails."""
        from multiprocessing.connection import wait

        import cloudpickle  # a figure's drawing function is a closure, which pickle refuses

        first, left = self.next_job.value, len(jobs)
        try:
            message = cloudpickle.dumps((first, jobs))
        except (pickle.PicklingError, TypeError):
            return
        for sender, pipe in zip(self.senders, self.pipes, strict=True):
            sender.submit(pipe.send_bytes, message)
        for done in _take_jobs(jobs, first, self.next_job):
            left -= 1
            yield done
        while left:
            ready: Any = wait(self.pipes)[0]
            try:
                theirs = pickle.loads(ready.recv_bytes())
            except (EOFError, OSError):
                self.dismiss()
                return
            left -= len(theirs)
            yield from theirs

    def dismiss(self) -> None:
        for process in self.processes:
            process.kill()
        for process, sender, pipe in zip(self.processes, self.senders, self.pipes, strict=True):
            process.join()
            sender.shutdown()
            pipe.close()
        self.processes, self.senders, self.pipes = [], [], []


_crew: ContextVar[_Crew | None] = ContextVar("crew", default=None)


@contextmanager
def standing_by(modules: Sequence[str]) -> Iterator[None]:
    """Keep a process on each spare core for `share_out`; they begin by importing `modules`."""
    size = min(_cores() - 1, MOST_PROCESSES)
    with suppress(OSError, ImportError):  # some locked-down machines allow no processes
        _crew.set(_Crew(size, modules) if size else None)
    try:
        yield
    finally:
        dismiss()


def is_standing_by() -> bool:
    """Return whether `share_out` has any process to share with."""
    crew = _crew.get()
    return bool(crew and crew.processes)


def dismiss() -> None:
    """End the processes, if there are any."""
    crew = _crew.get()
    if crew:
        crew.dismiss()
        _crew.set(None)


def share_out(
    jobs: Sequence[Callable[[], Result]], count_done: Callable[[int], None] = lambda _: None
) -> list[Result]:
    """Return the result of each job. Put long ones first, so that all cores end together."""
    results: dict[int, Result] = {}
    crew = _crew.get()
    if crew and crew.processes and len(jobs) > 1:
        _crew.set(None)  # a job cannot share out jobs of its own
        try:
            for position, result in crew.share(jobs):
                results[position] = result
                count_done(len(results))
        except BaseException:
            crew.dismiss()  # before the caller clears away the folder that they write in
            raise
        _crew.set(crew)
    for position, job in enumerate(jobs):
        if position not in results:
            results[position] = job()
            count_done(len(results))
    return [results[position] for position in range(len(jobs))]


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _take_jobs(
    jobs: Sequence[Callable[[], Any]], first: int, next_job: Any
) -> Iterator[tuple[int, Any]]:
    while True:
        with next_job.get_lock():
            position = next_job.value - first
            if position >= len(jobs):
                return
            next_job.value += 1
        yield position, jobs[position]()


def _serve(pipe: Any, next_job: Any, modules: Sequence[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command answers Ctrl+C, and ends this
    collect_garbage_seldom()
    to_import = list(modules)
    # After any failure the command does the job itself, and it is the one to report an error.
    with suppress(Exception):
        while True:
            while to_import and not pipe.poll():
                load(to_import.pop(0))
            first, jobs = pickle.loads(pipe.recv_bytes())
            done = list(_take_jobs(jobs, first, next_job))
            if done:
                pipe.send(done)
