"""Every declared option by its flag, and how Python names one in a message."""

import pkgutil
from functools import cache
from importlib import import_module
from typing import get_origin

import yearclass.options
from yearclass.options.base import Options, alternatives

_NOT_OPTIONS = {"--out": "save(folder)"}


@cache
def option_groups() -> tuple[type[Options], ...]:
    """Return every class of options in this package, each after its bases."""
    groups: list[type[Options]] = []
    for module in pkgutil.iter_modules(yearclass.options.__path__, "yearclass.options."):
        for member in vars(import_module(module.name)).values():
            if isinstance(member, type) and issubclass(member, Options):
                groups += [base for base in member.__mro__[::-1] if issubclass(base, Options)]
    return tuple(group for group in dict.fromkeys(groups) if group is not Options)


@cache
def options_by_flag() -> dict[str, tuple[type[Options], str]]:
    """Return, for each flag, a class that has the option and its name there."""
    found: dict[str, tuple[type[Options], str]] = {}
    for group in option_groups():
        for name, field in group.model_fields.items():
            flag = group.flag_of(name)
            found[flag] = group, name
            if bool in alternatives(field.annotation):
                found[f"--no-{flag[2:]}"] = group, name
    return found


def name_keyword(flag: str, setting: str, kind: type[Options] = Options) -> str:
    """Return an option as in a call: ``growth="gompertz"``, or the keyword alone.

    `kind` is the call's options, since one flag can be another keyword in another function.
    """
    if flag not in options_by_flag():
        return _NOT_OPTIONS.get(flag, flag.removeprefix("--").replace("-", "_"))
    own = ((kind, name) for name in kind.model_fields if kind.flag_of(name) == flag)
    group, name = next(own, options_by_flag()[flag])
    allowed = list(alternatives(group.model_fields[name].annotation))
    if bool in allowed:
        return f"{name}={flag == group.flag_of(name)}"
    if not setting:
        return f"`{name}`"
    key, equals, value = setting.partition("=")
    if equals and any(get_origin(one) is dict for one in allowed):
        return f'{name}={{"{key}": "{value}"}}'
    is_number = setting.removeprefix("-").replace(".", "", 1).isdigit()
    return f"{name}={setting}" if is_number else f'{name}="{setting}"'
