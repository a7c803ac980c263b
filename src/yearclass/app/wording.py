"""How the app names an option in a message: by the label of its control."""

import re
from functools import cache

from yearclass.notes import Voice
from yearclass.options.base import Options
from yearclass.options.roles import ROLES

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
    "regulations": "Rules to compare",
    "previous": "Rule before that",
    "since": "Year the rule changed",
    "cm_doubt": "Keep the doubt in cm",
    "settings": "Table of each population's settings",
    "population": "Settings of each population",
    "where": "Keep only rows where",
    "exclude": "Leave out rows where",
    "density_effect": "Fall in Linf when biomass doubles",
    "sheet": "Sheets to read",
    "regulation": "Harvest rule",
    "current": "Rule in force today",
    "cf": "Values of cf in figures and tables",
    "cm": "Natural mortality, cm",
    "present_cf": "Today's cf",
    "what_if_cf": "What-if cf",
    "count_at": "Count fish that reach",
    "fams": "Count as FAMS does",
    "trips": "Creel file",
    "bags": "Bag limits",
    "goal": "Goal",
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
_PLACEHOLDERS = {"A", "B", "N", "X", "CODE", "COLUMN", "FILE", "NAME", "ROLE", "RULE", "UNIT"}
_SHORT_CHOICE = 3  # such as mm or kg: a symbol, which keeps its small letters


def label_of(name: str) -> str:
    """Return the label of an option's control, or of a column's menu given as "columns.age"."""
    role = name.partition(".")[2]
    if role:
        return f"{ROLES[role].label} column"
    text = " ".join(_WORDS.get(word, word) for word in name.split("_"))
    text = text.replace("weigh in", "weigh-in")
    return _LABELS.get(name, text if text.startswith(_SYMBOLS) else text[0].upper() + text[1:])


def choice_label(choice: str) -> str:
    """Return an entry of an option's menu."""
    is_symbol = len(choice) <= _SHORT_CHOICE and choice != "age"
    return _CHOICES.get(choice, choice if is_symbol else choice.replace("-", " ").capitalize())


def name_control(kind: type[Options], flag: str, setting: str) -> str:
    """Return an option of a command as its control is labelled, with any value to set."""
    name = _control_of(kind, flag, setting)
    if name is None:  # of another command, or of no control
        return f"“{label_of(flag.removeprefix('--').replace('-', '_'))}”"
    label = f"“{label_of(name)}”"
    if "." in name:
        header = setting.partition("=")[2]
        setting = "No such column" if header == "none" else header
    elif flag != kind.flag_of(name):
        return f"{label} (off)"
    elif setting in kind.choices_of(name):
        setting = choice_label(setting)
    return label if _is_example(setting) else f"{label} ({setting})"


def controls_named(kind: type[Options], text: str) -> list[tuple[str, str]]:
    """Return the controls that a note names, each with any value to set; the likeliest first."""
    found = []

    def collect(flag: str, setting: str) -> str:
        found.append((_control_of(kind, flag, setting), "" if _is_example(setting) else setting))
        return ""

    Voice(name_option=collect).say(text)
    return [(name, setting) for name, setting in dict.fromkeys(found) if name]


def _is_example(setting: str) -> bool:
    """Return whether a setting only shows the form of one, as COLUMN or CODE=NAME does."""
    return set(re.findall(r"\w+", setting)) <= _PLACEHOLDERS


def _control_of(kind: type[Options], flag: str, setting: str) -> str | None:
    names = _names_by_flag(kind)
    name = names.get(flag) or names.get(flag.replace("--no-", "--"))
    role = setting.partition("=")[0]
    return f"columns.{role}" if name == "columns" and role in ROLES else name


@cache
def _names_by_flag(kind: type[Options]) -> dict[str, str]:
    return {kind.flag_of(name): name for name in kind.model_fields}
