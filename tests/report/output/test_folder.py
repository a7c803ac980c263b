import shutil

import pytest

from yearclass.errors import InputError
from yearclass.report.output.folder import staged


def write(folder, inputs=(), **files):
    with staged(folder, inputs) as stage:
        for name, text in files.items():
            (stage / "tables").mkdir(exist_ok=True)
            (stage / "tables" / name).write_text(text)


def contents(folder):
    return {p.name: p.read_text() for p in folder.rglob("[!.]*") if p.is_file()}


def test_a_second_run_replaces_its_own_files_and_keeps_the_users(tmp_path):
    write(tmp_path, a="1", stale="1", edited="1")
    (tmp_path / "tables" / "notes").write_text("mine")
    (tmp_path / "tables" / "edited").write_text("mine too")
    write(tmp_path, a="2")
    assert contents(tmp_path) == {"a": "2", "notes": "mine", "edited": "mine too"}


def test_an_edited_file_is_never_overwritten(tmp_path):
    write(tmp_path, a="1", b="1")
    (tmp_path / "tables" / "b").write_text("edited")
    with pytest.raises(InputError, match="was edited"):
        write(tmp_path, a="2", b="2")
    assert contents(tmp_path) == {"a": "1", "b": "edited"}


def test_an_input_is_neither_replaced_nor_removed(tmp_path):
    write(tmp_path, a="1")
    inputs = [tmp_path / "tables" / "a"]
    with pytest.raises(InputError, match="input of this run"):
        write(tmp_path, inputs, a="2")
    write(tmp_path, inputs, b="2")
    assert contents(tmp_path) == {"a": "1", "b": "2"}


def test_a_failed_run_leaves_the_earlier_output_whole(tmp_path):
    write(tmp_path, a="1")
    with pytest.raises(ZeroDivisionError), staged(tmp_path) as stage:
        (stage / "half").write_text(str(1 / 0))
    assert contents(tmp_path) == {"a": "1"}


@pytest.mark.parametrize("failing", range(1, 7))
def test_a_locked_file_rolls_everything_back(tmp_path, monkeypatch, failing):
    write(tmp_path, a="1", b="1")
    move, calls = shutil.move, []

    def locked(source, target):
        calls.append(source)
        if len(calls) == failing:
            raise PermissionError(13, "in use")
        move(source, target)

    monkeypatch.setattr(shutil, "move", locked)
    with pytest.raises(InputError, match="open in another program"):
        write(tmp_path, a="2", b="2")
    assert contents(tmp_path) == {"a": "1", "b": "1"}
    write(tmp_path, a="3")
    assert contents(tmp_path) == {"a": "3"}


@pytest.mark.parametrize("last", range(1, 7))
def test_ctrl_c_just_after_a_file_has_moved_rolls_everything_back(tmp_path, monkeypatch, last):
    write(tmp_path, a="1", b="1")
    move, calls = shutil.move, []

    def interrupted(source, target):
        calls.append(move(source, target))
        if len(calls) == last:
            raise KeyboardInterrupt

    monkeypatch.setattr(shutil, "move", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, a="2", b="2")
    assert contents(tmp_path) == {"a": "1", "b": "1"}
    assert len(list(tmp_path.glob(".yearclass*"))) == 1
