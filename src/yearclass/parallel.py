"""Running one job for each population, in order, on one core or several."""

import os
import pickle
import signal
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, TypeVar

from yearclass.standby import collect_garbage_seldom, dismiss, share_out

Job = TypeVar("Job")
Result = TypeVar("Result")
Progress = Callable[[str, int, int], None]
"""Told what is being done, how many jobs are finished and how many there are."""


def map_in_order(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    *,
    workers: int,
    parallel_from: int,
    progress: Progress | None,
    task: str,
    meanwhile: Callable[[], None] = lambda: None,
) -> list[Result]:
    """Return the result of each job.

    With `workers` 0, all cores are used from `parallel_from` jobs up; for fewer, starting
    the processes would cost more than it saves, so only those that are standing by are used.
    `meanwhile` is this process's own work, done while any workers do theirs.
    """

    def count_done(count: int) -> None:
        if progress and jobs:
            progress(task, count, len(jobs))

    if workers == 0 and len(jobs) < parallel_from:
        meanwhile()
        count_done(0)
        return share_out([partial(work, job) for job in jobs], count_done)
    results: Generator[Any, None, None]
    is_here = workers == 1 or len(jobs) < 2
    if is_here:
        results = (work(job) for job in jobs)
    else:
        from joblib import Parallel, cpu_count, delayed

        dismiss()
        _hush_cancelled_jobs()
        n_jobs = min(workers or cpu_count(), len(jobs))
        pool = Parallel(n_jobs=n_jobs, return_as="generator", max_nbytes=None)
        results = pool(delayed(_in_worker)(work, _packed(job), os.getpid()) for job in jobs)
    finished = []
    with _stopping(results):
        meanwhile()
        count_done(0)
        for result in results:
            finished.append(result if is_here else pickle.loads(result))
            count_done(len(finished))
    return finished


def _in_worker(work: Callable[[Job], Result], job: bytes, parent: int) -> bytes:
    if os.getpid() != parent:  # with one core, joblib works in the caller's own process
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller answers Ctrl+C, and ends this
        collect_garbage_seldom()
    return _packed(work(pickle.loads(job)))


def _packed(value: object) -> bytes:
    """Joblib would use cloudpickle, which takes twice as long and is needed only for closures."""
    try:
        return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    except (pickle.PicklingError, AttributeError):
        import cloudpickle

        return bytes(cloudpickle.dumps(value))


@contextmanager
def _stopping(results: Generator[Result, None, None]) -> Iterator[None]:
    """On Ctrl+C or an error, stop the workers before their half-written files are cleared away."""
    try:
        yield
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib's, that jobs were cancelled
            results.close()


@cache  # once is enough
def _hush_cancelled_jobs() -> None:
    """Keep joblib from printing a traceback when it is stopped just after being given a job.

    Its manager kills the workers and forgets their jobs, and then looks for that one.
    """
    report = threading.excepthook

    def report_others(fault: threading.ExceptHookArgs) -> None:
        flags = getattr(fault.thread, "executor_flags", None)
        if not (fault.exc_type is KeyError and getattr(flags, "kill_workers", False)):
            report(fault)

    threading.excepthook = report_others
