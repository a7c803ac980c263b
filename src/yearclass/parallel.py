"""Running one job for each population, in order, on one core or several."""

import atexit
import gc
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")
Progress = Callable[[str, int, int], None]
"""Told what is being done, how many jobs are finished and how many there are."""
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # about three figures' worth; Python's own is 700


def collect_garbage_seldom() -> None:
    """Spare a process of our own the searches for garbage that take a sixth of a short run.

    Nearly all that they go through is the libraries, which stay to the end.
    """
    if gc.get_threshold()[0] != _OBJECTS_BETWEEN_COLLECTIONS:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)  # nor is there any need to search on the way out


def map_in_order(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    *,
    workers: int,
    parallel_from: int,
    progress: Progress | None,
    task: str,
) -> list[Result]:
    """Return the result of each job.

    With `workers` 0, all cores are used from `parallel_from` jobs up; for fewer, starting
    the processes would cost more than it saves.
    """
    results: Iterable[Result]
    if workers == 1 or len(jobs) < (2 if workers else parallel_from):
        results = map(work, jobs)
    else:
        from joblib import Parallel, cpu_count, delayed

        n_jobs = min(workers or cpu_count(), len(jobs))
        pool = Parallel(n_jobs=n_jobs, return_as="generator", max_nbytes=None)
        results = pool(delayed(work)(job) for job in jobs)
    finished = []
    if progress and jobs:
        progress(task, 0, len(jobs))
    for result in results:
        finished.append(result)
        if progress:
            progress(task, len(finished), len(jobs))
    return finished
