"""Turns an Options class into a command's flags, so that no option is declared twice."""

import inspect
from collections.abc import Callable, Mapping
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, get_origin

import typer

from yearclass.errors import YearclassError
from yearclass.notes import Voice
from yearclass.options.base import Options, alternatives, as_list
from yearclass.options.study import is_study, stored_units


def with_flags(kind: type[Options]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command one flag an option. Its ``**values`` gets those that the user typed.

    Values arrive as text; `kind.parse` checks them, with the same messages everywhere.
    """

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        signature = inspect.signature(command, eval_str=True)
        own = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]

        @wraps(command)
        def run(**values: Any) -> None:
            untyped = {n for n in kind.model_fields if values.get(n) in (None, [], ())}
            try:
                command(**{name: value for name, value in values.items() if name not in untyped})
            except YearclassError as error:
                raise type(error)(Voice(_wants_us_units(values)).say(error.note)) from None

        parameters = [*own, *(_parameter(kind, name) for name in kind.names_in_order())]
        run.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def _wants_us_units(values: Mapping[str, Any]) -> bool:
    """Return whether the flags, or else the study beside them, ask for inches and pounds."""
    units = values.get("units")
    given = [path for value in values.values() for path in as_list(value) if isinstance(path, Path)]
    for study in filter(is_study, given):
        units = units or stored_units(study)
    return str(units).lower() == "us"


def _parameter(kind: type[Options], name: str) -> inspect.Parameter:
    field, flag = kind.model_fields[name], kind.flag_of(name)
    allowed, choices = list(alternatives(field.annotation)), kind.choices_of(name)
    description, metavar = str(kind.description_of(name)), kind.hint(name, "metavar")
    typed: Any = str | None
    if bool in allowed:
        typed, flag = bool | None, f"{flag}/--no-{flag[2:]}"
    elif any(get_origin(a) in (tuple, list, dict) for a in allowed):
        typed = list[str] | None
    if len(choices) > 1 and metavar is None:
        if len("|".join(choices)) <= 16:
            metavar = "|".join(choices)
        else:
            metavar, description = "NAME", f"{description} One of: {', '.join(choices)}."
    if metavar is None and bool not in allowed:
        metavar = "FILE" if name in kind.file_options() else "X"
    has_default = isinstance(field.default, str | int | float) and field.default != ""
    if has_default and bool not in allowed:
        description += f" Default: {field.default}."
    details = typer.Option(
        flag,
        help=description,
        metavar=metavar,
        show_default=False,
        hidden=not kind.is_usual(name),  # from the short help
        rich_help_panel=kind.hint(name, "panel"),
    )
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[typed, details]
    )
