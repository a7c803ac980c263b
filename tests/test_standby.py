"""Sharing a short run with real, spawned processes."""

import multiprocessing
import os
import threading
import time
from functools import partial

import pytest

from yearclass import standby


@pytest.fixture
def one_process(monkeypatch):
    monkeypatch.setattr(standby, "MOST_PROCESSES", 1)
    monkeypatch.setattr(standby, "_cores", lambda: 2)
    others = set(multiprocessing.active_children())
    with standby.standing_by(["json"]):
        yield
    assert set(multiprocessing.active_children()) <= others


def meeting(folder, then):
    """Two jobs, each of which waits for the other to begin, so that each process takes one."""
    command = os.getpid()

    def job(name):
        (folder / name).touch()
        for _ in range(3000):
            if len(list(folder.iterdir())) == 2:
                break
            time.sleep(0.01)
        return then(name, os.getpid() == command)

    return [partial(job, "first"), partial(job, "second")]


def test_jobs_are_shared_and_come_back_in_order_round_after_round(one_process, tmp_path):
    # These are over before the process has started, and it must not take them up later.
    assert standby.share_out([lambda: 1, lambda: 2, lambda: 3]) == [1, 2, 3]
    counts = []
    results = standby.share_out(meeting(tmp_path, lambda *both: both), counts.append)
    assert [name for name, _ in results] == ["first", "second"]
    assert {in_command for _, in_command in results} == {True, False}
    assert counts == [1, 2]


def test_the_command_makes_up_for_a_process_that_dies(one_process, tmp_path):
    jobs = meeting(tmp_path, lambda name, in_command: name if in_command else os._exit(1))
    assert standby.share_out(jobs) == ["first", "second"]
    assert not standby.is_standing_by()


def test_an_error_in_a_process_is_raised_by_the_command(one_process, tmp_path):
    with pytest.raises(ZeroDivisionError):
        standby.share_out(meeting(tmp_path, lambda name, _: 1 / (name == "first")))


def test_an_interruption_ends_a_busy_process_at_once(one_process, tmp_path):
    def interrupt(_, in_command):
        if in_command:
            raise KeyboardInterrupt
        time.sleep(600)

    with pytest.raises(KeyboardInterrupt):
        standby.share_out(meeting(tmp_path, interrupt))
    assert not standby.is_standing_by()


def test_jobs_that_cannot_be_sent_are_done_by_the_command(one_process):
    assert standby.share_out([threading.Lock().locked] * 2) == [False, False]
