"""What the imported yearclass offers to a program: names, arguments, fields, commands and flags.

A returned type goes under the way to reach it, as `psd().lower`, so its own name may change.
"""

import dataclasses
import inspect
import typing
from contextlib import suppress
from inspect import Parameter

import typer

import yearclass as yc
from yearclass.cli.main import app

# A function that takes **options accepts the options of its command.
COMMAND_OF = {
    "assess": "assess",
    "simulate_regulations": "simulate",
    "catch_and_release": "release",
    "abundance": "abundance",
    "read_survey": "check",
}
NOT_KEYWORDS = {"out", "help_all"}
ANY_DEFAULT = "..."


def commands():
    return typer.main.get_command(app).commands


def flags():
    """Return the flags of each command, and of `yearclass` itself."""
    every = {"yearclass": typer.main.get_command(app), **commands()}
    return {
        name: sorted(
            flag
            for parameter in command.params
            for flag in (*parameter.opts, *parameter.secondary_opts)
            if flag.startswith("-")
        )
        for name, command in every.items()
    }


def keywords(command):
    options = {p.name for p in commands()[command].params if p.param_type_name == "option"}
    return sorted(options - NOT_KEYWORDS)


def arguments(function, command=None):
    """Return a signature as a list such as ["age", "length", "*", "seed=1"]."""
    spelled = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.name in ("self", "cls"):
            continue
        by_keyword = parameter.kind in (Parameter.KEYWORD_ONLY, Parameter.VAR_KEYWORD)
        if by_keyword and "*" not in spelled:
            spelled.append("*")
        if parameter.kind is Parameter.VAR_KEYWORD:
            spelled += [f"{name}={ANY_DEFAULT}" for name in keywords(command)] if command else []
        elif parameter.default is Parameter.empty:
            spelled.append(parameter.name)
        else:
            is_plain = isinstance(parameter.default, int | float | str | tuple | None)
            default = repr(parameter.default) if is_plain else ANY_DEFAULT
            spelled.append(f"{parameter.name}={default}")
    return spelled


def own_types(annotation):
    """Return the yearclass types that an annotation names, looking inside lists and unions."""
    if typing.get_args(annotation):
        return [kind for part in typing.get_args(annotation) for kind in own_types(part)]
    is_own = inspect.isclass(annotation) and annotation.__module__.startswith("yearclass.")
    return [annotation] if is_own else []


def hints(thing):
    with suppress(NameError):  # a type that is imported for the type checker only
        return typing.get_type_hints(thing)
    return {}


def fields(kind):
    """Return the names of a type's public fields, in order."""
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind) if field.name[0] != "_"]
    return list(getattr(kind, "_fields", ()))


def members(path, kind):
    """Return a type's fields and properties (None) and its methods (their arguments), by path."""
    found = {f"{path}.{name}": None for name in fields(kind)}
    for name, member in inspect.getmembers(kind):
        is_inherited_builtin = hasattr(tuple, name) or hasattr(Exception, name)
        if name[0] != "_" and not is_inherited_builtin and name not in fields(kind):
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            found[f"{path}.{name}"] = arguments(member) if is_method else None
    if issubclass(kind, tuple):  # a program may unpack it
        found[f"tuple({path})"] = fields(kind)
    for name in fields(kind):
        for inner in own_types(hints(kind).get(name)):
            found |= {f"{path}.{name}.{field}": None for field in fields(inner)}
    return found


def names():
    """Return everything that can be reached from `yc`, with its arguments if it can be called."""
    found = {}
    for name in yc.__all__:
        thing = getattr(yc, name)
        if inspect.isclass(thing):
            found[name] = constructor_arguments(thing)
            found |= members(name, thing)
        else:
            found[name] = arguments(thing, COMMAND_OF.get(name))
            for kind in own_types(hints(thing).get("return")):
                found |= members(f"{name}()", kind)
    return found


def constructor_arguments(kind):
    """Return None for errors, and for results, which only yearclass builds."""
    if issubclass(kind, Exception):
        return None
    spelled = arguments(kind)
    return None if any(argument.startswith("_") for argument in spelled) else spelled


def broken_calls(released, today):
    """Return the ways in which a call written for the `released` arguments would now go wrong."""
    old_order, old_defaults = _split(released)
    new_order, new_defaults = _split(today)
    faults = []
    if new_order[: len(old_order)] != old_order:
        faults.append(f"the positional arguments were {old_order} and are {new_order}")
    for name, default in old_defaults.items():
        if name not in new_defaults:
            faults.append(f"{name} is gone")
        elif default not in ("", ANY_DEFAULT, new_defaults[name]):
            faults.append(f"the default of {name} is no longer {default}")
    required = [name for name, default in new_defaults.items() if not default]
    return faults + [f"{name} is now required" for name in required if old_defaults.get(name) != ""]


def _split(spelled):
    """Return the positional names in order, and every argument's default ("" if it has none)."""
    pairs = [argument.partition("=")[::2] for argument in spelled]
    order = [name for name, _ in pairs]
    positional = order[: order.index("*")] if "*" in order else order
    return positional, {name: default for name, default in pairs if name != "*"}
