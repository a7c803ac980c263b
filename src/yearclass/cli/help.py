"""The help of each command, and the checks on a command line as a whole."""

import shutil
import sys
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from yearclass.cli.terminal import say
from yearclass.errors import InputError

_HELP = ("-h, --help", "Show this help.")
_WIDEST_PAGE, _NARROWEST_PAGE = 100, 60
_WIDEST_NAME = 26  # a longer flag gets a line of its own


class Commands(TyperGroup):
    """The list of commands."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        # Options belong to commands, and the list of commands says how to see them.
        return super().parse_args(ctx, ["--help"] if args == ["--help-all"] else args)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        commands = [(name, _first_line(command.help)) for name, command in self.commands.items()]
        _write(
            formatter,
            f"Usage: {ctx.command_path} COMMAND ...",
            textwrap.fill(self.help or "", _page_width()),
            _listing("Commands", commands),
            _listing("Options", [("--version", "Show the version."), _HELP]),
            "Each command has its own help, as in: yearclass assess --help",
        )


class Command(TyperCommand):
    """A command with a short help and a whole one, which refuses a flag that is given twice.

    Its docstring is a line that says what it does, then an example.
    """

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if "--help-all" in args:
            say("\n\n".join([*self._opening(ctx), *self._panels()]))
            raise typer.Exit
        if sys.platform == "win32":
            _refuse_single_quotes(args)
        *_, typed = self.make_parser(ctx).parse_args(args=list(args))
        for option, times in Counter(typed).items():
            if times > 1 and option in self._options() and not option.multiple:
                flags = " or ".join([*option.opts, *option.secondary_opts])
                raise InputError(f"{flags} is given {times} times, and takes one value. Keep one.")
        return super().parse_args(ctx, args)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        options = self._options()
        usual = [option for option in options if not option.hidden]
        rows = [(_name(option), _first_sentence(option.help or "")) for option in usual]
        everything = ("--help-all", f"Show all {len(options)} options, each in full.")
        title = "Options" if len(usual) == len(options) else "Usual options"
        _write(formatter, *self._opening(ctx), _listing(title, [*rows, everything, _HELP]))

    def _options(self) -> list[Any]:
        return [param for param in self.params if param.param_type_name == "option"]

    def _opening(self, ctx: Any) -> list[str]:
        arguments: list[Any] = [p for p in self.params if p.param_type_name == "argument"]
        names = [argument.metavar for argument in arguments]
        example = (self.help or "").partition("\n")[2].strip("\n")
        parts = [
            " ".join(["Usage:", ctx.command_path, *names, "[OPTIONS]"]),
            textwrap.fill(_first_line(self.help), _page_width()),
            f"Example:\n{textwrap.indent(textwrap.dedent(example), '  ')}" if example else "",
            _listing("Data", [(argument.metavar, argument.help) for argument in arguments]),
        ]
        return [part for part in parts if part]

    def _panels(self) -> list[str]:
        panels: dict[str, list[tuple[str, str]]] = {}
        for option in self._options():
            text = (option.help or "") + (" May be repeated." if option.multiple else "")
            panels.setdefault(option.rich_help_panel or "Options", []).append((_name(option), text))
        titles = sorted(panels, key=lambda title: title == "Output")
        return [_listing(title, panels[title]) for title in titles]


def _refuse_single_quotes(args: Sequence[str]) -> None:
    """cmd.exe passes them on as part of the text, which it still splits at each space."""
    for position, word in enumerate(args):
        if word.startswith("'") and any(later.endswith("'") for later in args[position:]):
            raise InputError(f'Windows does not take single quotes, as in {word}. Use "double".')


def _name(option: Any) -> str:
    if option.secondary_opts:
        return f"{option.opts[0]} / {option.secondary_opts[0]}"
    return f"{option.opts[0]} {option.metavar or ''}".rstrip()


def _first_line(text: str | None) -> str:
    return (text or "").partition("\n")[0]


def _first_sentence(text: str) -> str:
    """Return the first sentence, and any list of choices."""
    first, *rest = (sentence.removesuffix(".") + "." for sentence in text.split(". "))
    return " ".join([first, *(sentence for sentence in rest if sentence.startswith("One of"))])


def _page_width() -> int:
    return min(max(shutil.get_terminal_size().columns - 1, _NARROWEST_PAGE), _WIDEST_PAGE)


def _listing(title: str, rows: Iterable[tuple[str, str]]) -> str:
    rows = list(rows)
    if not rows:
        return ""
    indent = " " * (min(max(len(name) for name, _ in rows), _WIDEST_NAME) + 4)
    lines = [f"{title}:"]
    for name, text in rows:
        start = f"  {name}  ".ljust(len(indent))
        if len(start) > len(indent):
            lines.append(start.rstrip())
            start = indent
        lines += textwrap.wrap(
            text,
            _page_width(),
            initial_indent=start,
            subsequent_indent=indent,
            break_on_hyphens=False,
        )
    return "\n".join(lines)


def _write(formatter: Any, *parts: str) -> None:
    formatter.write("\n\n".join(parts))
