"""Outside the command, a message names an option only in a way that each front can word."""

import ast
import re
from pathlib import Path

import yearclass
from yearclass.options.keywords import options_by_flag

SOURCE = Path(yearclass.__file__).parent
OF_THE_COMMAND_ALONE = {"--out", "--port"}
# These turn flags into other names, and study.toml's heading is for the command.
MAY_HOLD_FLAGS = ("cli/", "options/keywords.py", "app/wording.py")
FLAG = r"--[a-z][a-z0-9-]*"


def texts():
    """Yield every string of the source but the docstrings, with its place."""
    for path in sorted(SOURCE.rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
            if is_text and id(node) not in docstrings:
                yield f"{path.relative_to(SOURCE).as_posix()}:{node.lineno}", node.value


TEXTS = list(texts())


def test_every_option_in_a_template_is_declared():
    declared = {*options_by_flag(), *OF_THE_COMMAND_ALONE}
    unknown = [
        f"{place} {flag}"
        for place, text in TEXTS
        for flag in re.findall(rf"\{{({FLAG})[:}}]", text)
        if flag not in declared
    ]
    assert not unknown, "\n".join(unknown)


def test_no_message_outside_the_command_has_a_bare_flag():
    bare = [
        f"{place} {flag}"
        for place, text in TEXTS
        if not place.startswith(MAY_HOLD_FLAGS) and not re.fullmatch(FLAG, text)
        for flag in re.findall(rf"(?<![{{\w-]){FLAG}", text)
        if flag != "--help-all"
    ]
    assert not bare, "Write {--flag} in a Note:\n" + "\n".join(bare)


def test_no_hint_puts_a_setting_in_single_quotes_which_windows_does_not_take():
    quoted = [
        place for place, text in TEXTS if re.search(rf"{FLAG}[}}:]? ?'[^{{]|'\w+=[^'{{]+'", text)
    ]
    assert not quoted, "\n".join(quoted)
