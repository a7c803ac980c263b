"""The source stays in pieces small enough to read, and its tests are where one would look."""

from collections import Counter
from pathlib import Path

TESTS = Path(__file__).parent
SOURCE = TESTS.parent / "src" / "yearclass"
MODULES = sorted(SOURCE.rglob("*.py"))


def test_no_module_is_over_400_lines():
    lines = {path: len(path.read_text("utf-8").splitlines()) for path in MODULES}
    assert lines and {path: n for path, n in lines.items() if n > 400} == {}


def test_no_folder_has_more_than_20_modules():
    modules = Counter(path.parent for path in MODULES if path.name != "__init__.py")
    assert {folder: n for folder, n in modules.items() if n > 20} == {}


def test_the_folders_of_tests_mirror_those_of_the_source():
    folders = {path.parent.relative_to(TESTS) for path in TESTS.rglob("test_*.py")}
    unmatched = {str(folder) for folder in folders if not (SOURCE / folder).is_dir()}
    assert unmatched == {"benchmarks", "releases"}
