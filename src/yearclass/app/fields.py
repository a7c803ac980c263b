"""An option as the app shows it: its label, its help, and the form of its control."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from yearclass.app.wording import choice_label, label_of
from yearclass.options.base import Options

Form = Literal["text", "choice", "switch", "file", "pairs"]


@dataclass(frozen=True)
class Field:
    """One option. `default` is as it would be typed; `choices` maps values to their labels."""

    name: str
    label: str
    help: str
    form: Form
    default: str
    choices: dict[str, str]


@cache
def field_of(kind: type[Options], name: str) -> Field:
    """Return an option's control, worked out from its declaration."""
    declared = kind.model_fields[name]
    choices = {choice: choice_label(choice) for choice in kind.choices_of(name)}
    form: Form = "choice" if choices else "text"
    if name in kind.file_options():
        form = "file"
    elif isinstance(declared.default, bool):
        form = "switch"
    elif isinstance(declared.default, dict):
        form = "pairs"
    default = "" if declared.is_required() else as_typed(declared.default)
    return Field(name, label_of(name), kind.description_of(name), form, default, choices)


def as_typed(value: object) -> str:
    """Return an option's value as it would be typed in a box."""
    if isinstance(value, dict):
        return ", ".join(f"{key}={item}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(as_typed, value))
    return "" if value is None else str(value).removesuffix(".0" * isinstance(value, float))
