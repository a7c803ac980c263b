"""How an option is declared and parsed.

Modules in this package import nothing heavy, because ``yearclass --help`` loads them all.
"""

import difflib
import inspect
import math
import types
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.typed_sizes import parse_length

MAX_RANGE_VALUES = 1000


def option(
    default: Any,
    description: str,
    *,
    panel: str,
    flag: str | None = None,
    metavar: str | None = None,
    usual: bool = False,
    whole_run: bool = False,
    has_flag: bool = True,
    **limits: Any,
) -> Any:
    """Declare an option.

    Tuple and dict fields become repeatable flags, and bool fields a pair such as
    ``--figures / --no-figures``.

    Parameters
    ----------
    description : a note's template, so another option is written ``{--max-age}``. Its first
        sentence must stand alone, as it does in ``--help``.
    panel : its heading in ``--help-all`` and in the app.
    flag : its flag, where that is not the field's name with dashes.
    usual : most runs need it, so ``--help`` lists it.
    whole_run : it cannot differ by population, so it is no column of ``--settings``.
    has_flag : False for one that only study.toml can hold.
    limits : pydantic's (``ge``, ``lt``, ...).
    """
    extra: dict[str, Any] = {"panel": panel, "flag": flag, "metavar": metavar, "usual": usual}
    extra |= {"whole_run": whole_run or None, "no_flag": not has_flag or None}
    return Field(default, description=description, json_schema_extra=extra, **limits)


def alternatives(annotation: Any) -> Iterator[Any]:
    """Yield each plain type that an option's annotation allows."""
    origin = get_origin(annotation)
    if origin is Annotated:
        yield from alternatives(get_args(annotation)[0])
    elif origin in (Union, types.UnionType):
        for argument in get_args(annotation):
            yield from alternatives(argument)
    else:
        yield annotation


def as_list(value: Any) -> list[Any]:
    """Take one value where several are allowed."""
    if value is None:
        return []
    if getattr(value, "ndim", None) == 0:  # NumPy's single values only seem to be iterable
        return [value.item()]
    if isinstance(value, str | Path | Mapping) or not hasattr(value, "__iter__"):
        return [value]
    return list(value)


def split_commas(value: Any) -> list[Any]:
    """Take ``"a,b"`` and ``["a", "b"]`` alike."""
    return [
        part
        for item in as_list(value)
        for part in ([p.strip() for p in item.split(",")] if isinstance(item, str) else [item])
    ]


def expand_ranges(value: Any) -> list[Any]:
    """Take a value, a list ``0.2,0.4`` or a range ``0.05:0.95:0.05``."""
    values: list[Any] = []
    for item in split_commas(value):
        if not (isinstance(item, str) and ":" in item):
            values.append(item)
            continue
        try:
            start, stop, step = (float(part) for part in item.split(":"))
            steps = math.floor((stop - start) / step + 1e-9)
        except (ValueError, ZeroDivisionError, OverflowError):
            steps = step = -1
        if steps < 0 or step <= 0:
            raise InputError(f"'{item}' is not a range. Write FROM:TO:STEP, like 0.1:0.9:0.1.")
        if steps >= MAX_RANGE_VALUES:
            raise InputError(f"'{item}' has over {MAX_RANGE_VALUES:,} values. Use a larger step.")
        values += [round(start + i * step, 10) for i in range(steps + 1)]
    return values


def _as_pairs(value: Any) -> dict[str, Any]:
    if isinstance(value, Mapping):
        return {str(key): item for key, item in value.items()}
    pairs: dict[str, Any] = {}
    for item in as_list(value):
        key, equals, text = (part.strip() for part in str(item).partition("="))
        if not (key and equals and text):
            raise InputError(f"'{item}' needs the form A=B.")
        if pairs.setdefault(key, text) != text:
            raise InputError(f"'{key}' is given twice, as '{pairs[key]}' and '{text}'. Keep one.")
    return pairs


Length = Annotated[float, BeforeValidator(lambda value: parse_length(value)), Field(gt=0)]
"""In mm; may be typed with a unit, as ``14in``."""
Lengths = Annotated[tuple[Length, ...], BeforeValidator(split_commas)]
Share = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(ge=0, lt=1)]
"""A conditional annual rate, such as cf."""
Rates = Annotated[tuple[Rate, ...], BeforeValidator(expand_ranges)]
Numbers = Annotated[tuple[float, ...], BeforeValidator(expand_ranges)]
Texts = Annotated[tuple[str, ...], BeforeValidator(as_list)]
Pairs = Annotated[dict[str, str], BeforeValidator(_as_pairs)]
"""A mapping; may be typed as ``A=B``."""


class Options(BaseModel):
    """A frozen group of options.

    An option that names a file has `Path` in its type: that is how study.toml knows to look
    for it beside the study, and how the app knows never to take it from an upload.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Check the values, raising one InputError that names the option. None means unset."""
        given = cls.without_unset(values)
        try:
            return cls.model_validate({name: cls._spelt(name, given[name]) for name in given})
        except ValidationError as error:
            # A misspelt name goes first, since it may be why another option is missing.
            problems = sorted(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
            raise InputError(cls._explain(problems[0])) from None

    @classmethod
    def without_unset(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return the values but for options that are None. An unknown name stays, to be refused."""
        return {n: v for n, v in values.items() if v is not None or n not in cls.model_fields}

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some options changed."""
        return self.parse(self.model_dump(exclude_unset=True) | changes)

    @classmethod
    def flag_of(cls, name: str) -> str:
        """Return the command-line flag of an option."""
        return cls.hint(name, "flag") or "--" + name.replace("_", "-")

    @classmethod
    def mention(cls, name: str) -> Note:
        """Return an option as a value for a note, which each front names in its own way."""
        return Note.remark("option", "{" + cls.flag_of(name) + "}")

    @classmethod
    def description_of(cls, name: str) -> Note:
        """Return what an option means, for a front to word."""
        return Note.remark("description", cls.model_fields[name].description or "")

    @classmethod
    def is_usual(cls, name: str) -> bool:
        """Return whether most runs need an option."""
        field = cls.model_fields[name]
        extra = field.json_schema_extra
        return field.is_required() or (isinstance(extra, dict) and bool(extra.get("usual")))

    @classmethod
    def names_in_order(cls) -> list[str]:
        """Return the options that have flags, in the order of the bases (pydantic reverses it)."""
        declared = (name for base in cls.__mro__ for name in inspect.get_annotations(base))
        names = [name for name in dict.fromkeys(declared) if name in cls.model_fields]
        return [name for name in names if not cls.hint(name, "no_flag")]

    @classmethod
    def hint(cls, name: str, key: str) -> str | None:
        """Return an option's ``panel``, ``flag`` or ``metavar``."""
        extra = cls.model_fields[name].json_schema_extra
        value = extra.get(key) if isinstance(extra, dict) else None
        return None if value is None else str(value)

    @classmethod
    def choices_of(cls, name: str) -> list[str]:
        """Return the words that an option may be; none if it is not a choice."""
        allowed = alternatives(cls.model_fields[name].annotation)
        return [str(c) for one in allowed if get_origin(one) is Literal for c in get_args(one)]

    @classmethod
    def file_options(cls) -> list[str]:
        """Return the names of the options that hold one or more file paths."""
        return [n for n, field in cls.model_fields.items() if "Path" in str(field.annotation)]

    @classmethod
    def with_paths(cls, values: Mapping[str, Any], change: Callable[[Any], Any]) -> dict[str, Any]:
        """Return unchecked values in which each file, as text, is put through `change`."""
        changed = dict(values)
        for name in set(cls.file_options()) & set(values):
            paths = [change(str(item)) for item in as_list(values[name])]
            changed[name] = paths if isinstance(values[name], list) or not paths else paths[0]
        return changed

    @classmethod
    def allows(cls, name: str, value: Any) -> bool:
        """Return whether an option can take a value, whatever the others are."""
        try:
            cls.model_validate({name: value})
        except ValidationError as error:
            return not any(problem["loc"][:1] == (name,) for problem in error.errors())
        return True

    @classmethod
    def _spelt(cls, name: str, value: Any) -> Any:
        """Take a choice whatever its case and spacing: "US", "von Bertalanffy"."""
        field = cls.model_fields.get(name)
        is_choice = field and get_origin(field.annotation) is Literal and isinstance(value, str)
        return "-".join(value.lower().replace("_", " ").split()) if is_choice else value

    @classmethod
    def _explain(cls, problem: Mapping[str, Any]) -> Note:
        """Turn one of pydantic's problems into a note that carries the option."""
        cause = problem.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            reason = cause.note
        else:
            text = str(problem["msg"]).removeprefix("Value error, ")
            reason = InputError(text.replace("Input should", "it should")).note
        if not problem["loc"]:
            return reason
        name = str(problem["loc"][0])
        if name not in cls.model_fields:
            near = difflib.get_close_matches(name, cls.model_fields, n=1)
            guess = f" Did you mean '{near[0]}'?" if near else ""
            return Note.problem(
                "unknown_option", "There is no option '{name}'.{guess}", name=name, guess=guess
            )
        about = {"option": cls.mention(name), "meaning": cls.description_of(name)}
        if problem["type"] == "missing":
            return Note.problem("option_needed", "{option} is needed. {meaning}", **about)
        if problem["type"] == "value_error":
            return Note.problem("bad_option", "{option}: {reason}", reason=reason, **about)
        return Note.problem(
            "bad_option",
            "{option} cannot be {given}: {reason}. ({meaning})",
            given=str(problem["input"]),
            reason=reason,
            **about,
        )
