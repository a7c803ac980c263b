"""Running one job for each population, in order, on one core or several."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from yearclass.standby import dismiss, share_out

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
) -> list[Result]:
    """Return the result of each job.

    With `workers` 0, all cores are used from `parallel_from` jobs up; for fewer, starting
    the processes would cost more than it saves, so only those that are standing by are used.
    """

    def count_done(count: int) -> None:
        if progress and jobs:
            progress(task, count, len(jobs))

    count_done(0)
    if workers == 0 and len(jobs) < parallel_from:
        return share_out([partial(work, job) for job in jobs], count_done)
    results: Iterable[Result]
    if workers == 1 or len(jobs) < 2:
        results = map(work, jobs)
    else:
        from joblib import Parallel, cpu_count, delayed

        dismiss()
        n_jobs = min(workers or cpu_count(), len(jobs))
        pool = Parallel(n_jobs=n_jobs, return_as="generator", max_nbytes=None)
        results = pool(delayed(work)(job) for job in jobs)
    finished = []
    for result in results:
        finished.append(result)
        count_done(len(finished))
    return finished
