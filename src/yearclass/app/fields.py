"""An option as the app shows it: its plain label, its help, and the form of its control."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Literal

from yearclass.options.base import Options

Form = Literal["text", "choice", "switch", "file", "pairs"]

# Only where the option's own name would not do.
_LABELS = {
    "by": "Keep apart by",
    "species": "Species",
    "ages": "Separate file of aged fish",
    "effort": "Separate file of effort",
    "keep_suspect": "Keep suspect values",
    "standards": "Your own standards",
    "variant": "Variant of the standard",
    "lw_intercept": "Weight-length intercept",
    "lw_slope": "Weight-length slope",
    "growth": "Growth curve",
    "growth_data": "Fit growth to",
    "fix": "Fixed growth parameters",
    "catch_curve": "Catch-curve method",
    "catch_curve_ages": "Catch-curve ages",
    "temperature": "Water temperature (°C)",
    "exploitation": "Exploitation, u, from tags",
    "covariate": "Yearly covariates",
    "regulations": "Rules",
    "regulation": "Harvest rule",
    "current": "Rule in force today",
    "cf": "Values of cf in figures and tables",
    "cm": "Values of cm",
    "present_cf": "Today's cf",
    "what_if_cf": "What-if cf",
    "count_at": "Count fish that reach",
    "fams": "Count as FAMS does",
    "trips": "Creel file",
    "bags": "Bag limits",
    "goal": "Search for the most",
    "min_spr": "Lowest SPR allowed",
    "min_harvest": "Share of harvest to keep",
    "years": "Years to project",
    "m": "Natural mortality, M",
    "sweep_m": "Sweep M",
    "captures": "Captures per fish per year",
    "tags": "Tagged fish",
    "returns": "Returned tags",
}
_WORDS = {
    "linf": "Linf",
    "k": "K",
    "se": "SE",
    "sd": "SD",
    "cv": "CV",
    "spr": "SPR",
    "lw": "weight-length",
    "max": "maximum",
}
_SYMBOLS = ("cf", "cm", "t0")
_CHOICES = {
    "von-bertalanffy": "von Bertalanffy",
    "best": "Best fit (lowest AIC)",
    "chapman-robson": "Chapman-Robson",
    "beverton-holt": "Beverton-Holt",
    "dahl-lea": "Dahl-Lea",
    "fraser-lee": "Fraser-Lee",
    "harvest": "Fish harvested",
    "strong-every": "Strong class every few years",
    "strong-random": "Strong classes at random",
    "mdy": "Month, day, year",
    "dmy": "Day, month, year",
    "ymd": "Year, month, day",
    "in": "inches",
}
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z0-9-]*")


@dataclass(frozen=True)
class Field:
    """One option. `default` is as it would be typed; `choices` maps values to their labels."""

    name: str
    label: str
    help: str
    form: Form
    default: str
    choices: dict[str, str]


def label_of(name: str) -> str:
    """Return an option's name in plain words."""
    text = " ".join(_WORDS.get(word, word) for word in name.split("_"))
    text = text.replace("weigh in", "weigh-in")
    return _LABELS.get(name, text if text.startswith(_SYMBOLS) else text[0].upper() + text[1:])


@cache
def field_of(kind: type[Options], name: str) -> Field:
    """Return an option's control, worked out from its declaration."""
    declared = kind.model_fields[name]
    literals = re.findall(r"Literal\[(.*?)\]", str(declared.annotation))
    choices = {c: _choice_label(c) for c in re.findall(r"'(.*?)'", "".join(literals))}
    form: Form = "choice" if choices else "text"
    if name in kind.file_options():
        form = "file"
    elif isinstance(declared.default, bool):
        form = "switch"
    elif isinstance(declared.default, dict):
        form = "pairs"
    names = _names_by_flag(kind)
    help_text = FLAG.sub(
        lambda flag: f"“{label_of(names[flag[0]])}”" if flag[0] in names else flag[0],
        kind.description_of(name),
    )
    default = "" if declared.is_required() else as_typed(declared.default)
    return Field(name, label_of(name), help_text, form, default, choices)


def as_typed(value: object) -> str:
    """Return an option's value as it would be typed in a box."""
    if isinstance(value, dict):
        return ", ".join(f"{key}={item}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(as_typed, value))
    return "" if value is None else str(value).removesuffix(".0" * isinstance(value, float))


def options_named(kind: type[Options], message: str) -> list[str]:
    """Return the options whose flags a message names; ``--column age=`` gives "columns.age"."""
    names, found = _names_by_flag(kind), []
    for flag in FLAG.finditer(message):
        role = re.match(r" '?([a-z_]+)=", message[flag.end() :])
        if flag[0] == "--column" and role:
            found.append(f"columns.{role[1]}")
        elif flag[0] in names:
            found.append(names[flag[0]])
    return list(dict.fromkeys(found))


@cache
def _names_by_flag(kind: type[Options]) -> dict[str, str]:
    return {kind.flag_of(name): name for name in kind.model_fields}


def _choice_label(choice: str) -> str:
    is_symbol = len(choice) <= 3 and choice != "age"
    return _CHOICES.get(choice, choice if is_symbol else choice.replace("-", " ").capitalize())
