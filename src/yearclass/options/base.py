"""How an option is declared and parsed.

Modules in this package import nothing heavy, because ``yearclass --help`` loads them all.
"""

import difflib
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from yearclass.errors import InputError
from yearclass.typed_sizes import parse_length

MAX_RANGE_VALUES = 1000


def option(
    default: Any,
    description: str,
    *,
    panel: str,
    flag: str | None = None,
    metavar: str | None = None,
    **limits: Any,
) -> Any:
    """Declare an option.

    `panel` is its heading in ``--help``, `flag` its flag where that is not the field's name
    with dashes, and `limits` are pydantic's (``ge``, ``lt``, ...). Tuple and dict fields
    become repeatable flags, and bool fields a pair such as ``--figures / --no-figures``.
    """
    extra: dict[str, Any] = {"panel": panel, "flag": flag, "metavar": metavar}
    return Field(default, description=description, json_schema_extra=extra, **limits)


def as_list(value: Any) -> list[Any]:
    """Take one value where several are allowed."""
    if value is None:
        return []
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
        try:
            return cls.model_validate(
                {k: cls._spelt(k, v) for k, v in values.items() if v is not None}
            )
        except ValidationError as error:
            raise InputError(cls._explain(error.errors()[0])) from None

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some options changed."""
        return self.parse(self.model_dump(exclude_unset=True) | changes)

    @classmethod
    def flag_of(cls, name: str) -> str:
        """Return the command-line flag of an option."""
        return cls.hint(name, "flag") or "--" + name.replace("_", "-")

    @classmethod
    def hint(cls, name: str, key: str) -> str | None:
        """Return an option's ``panel``, ``flag`` or ``metavar``."""
        extra = cls.model_fields[name].json_schema_extra
        value = extra.get(key) if isinstance(extra, dict) else None
        return None if value is None else str(value)

    @classmethod
    def file_options(cls) -> list[str]:
        """Return the names of the options that hold one or more file paths."""
        return [n for n, field in cls.model_fields.items() if "Path" in str(field.annotation)]

    @classmethod
    def _spelt(cls, name: str, value: Any) -> Any:
        """Take a choice whatever its case and spacing: "US", "von Bertalanffy"."""
        field = cls.model_fields.get(name)
        is_choice = field and get_origin(field.annotation) is Literal and isinstance(value, str)
        return "-".join(value.lower().replace("_", " ").split()) if is_choice else value

    @classmethod
    def _explain(cls, problem: Mapping[str, Any]) -> str:
        message = str(problem["msg"]).removeprefix("Value error, ")
        if not problem["loc"]:
            return message
        name = str(problem["loc"][0])
        if name not in cls.model_fields:
            near = difflib.get_close_matches(name, cls.model_fields, n=1)
            return f"There is no option '{name}'." + (f" Did you mean '{near[0]}'?" if near else "")
        flag, description = cls.flag_of(name), cls.model_fields[name].description
        if problem["type"] == "missing":
            return f"{flag} is needed. {description}"
        if problem["type"] == "value_error":
            return f"{flag}: {message}"
        message = message.replace("Input should", "it should")
        return f"{flag} cannot be {problem['input']}: {message}. ({description})"
