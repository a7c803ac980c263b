"""Options for estimating how many fish there are."""

import re
from collections.abc import Mapping
from typing import Literal

from pydantic import field_validator

from yearclass.errors import InputError
from yearclass.notes import listed
from yearclass.options.base import Lengths, Pairs, option
from yearclass.options.output import OutputOptions
from yearclass.options.reading import ReadOptions

HECTARES_PER = {"ha": 1.0, "m2": 1e-4, "km2": 100.0, "acres": 0.40468564224, "ft2": 9.290304e-6}
KM_PER = {"m": 1e-3, "km": 1.0, "ft": 3.048e-4, "yd": 9.144e-4, "mi": 1.609344}
_SPELLINGS = {
    "ha": "ha|hectares?",
    "m2": "m2|sqm|squaremet(?:er|re)s?",
    "km2": "km2|sqkm",
    "acres": "ac|acres?",
    "ft2": "ft2|sqft|squarefeet",
    "m": "m|met(?:er|re)s?",
    "km": "km|kilomet(?:er|re)s?",
    "ft": "ft|feet|foot",
    "yd": "yds?|yards?",
    "mi": "mi|miles?",
}
CAPTURE_ROLES = {
    "occasion": "The pass, run or sampling occasion of each row",
    "occasions": "A column for each pass or occasion, as A+B+C or FIRST..LAST",
    "history": "A capture history, such as 0110",
    "catch": "Fish caught, with recaptures; A+B+C gives a column for each species",
    "unmarked": "Fish caught without a mark",
    "recaptures": "How many of the catch had a mark, or whether this fish had",
    "new_marks": "Fish marked for the first time and released",
    "released": "Marked fish released, with the recaptures",
    "at_large": "Marked fish in the water before the sample",
    "deaths": "Fish that died or were kept",
    "tag": "A tag that tells one fish from another",
    "effort": "Effort of the pass or period",
    "mean_weight": "Mean weight of the fish, with its unit in the header",
    "area": "Area of the water, with its unit in the header",
    "stream_length": "Length of the reach, with its unit in the header",
    "width": "Mean width of the reach, with its unit in the header",
}
"""What a column of a study of abundance can be, besides `SURVEY_ROLES`."""
SURVEY_ROLES = ("species", "length", "weight", "count", "water", "sample", "date", "year")
_OTHER_NAMES = {"pass": "occasion", "passes": "occasions", "recapture": "recaptures"}
_OTHER_NAMES |= {"recap": "recaptures", "site": "sample", "fish_id": "tag"}
_NOT_READ = (
    *("ages", "effort", "ages_sheet", "effort_sheet", "effort_unit"),
    *("sex_codes", "maturity_codes", "tally_by"),
)
"""Options of a survey that mean nothing to a study of abundance."""


def unit_size(word: str, sizes: Mapping[str, float]) -> float | None:
    """Return the hectares or kilometres in a unit, however it is spelt."""
    word = re.sub(r"[\s.^_]", "", word.casefold()).replace("²", "2")
    return next(
        (size for unit, size in sizes.items() if re.fullmatch(_SPELLINGS[unit], word)), None
    )


def parse_extent(text: str, sizes: Mapping[str, float]) -> float:
    """Return "2.5 acres" in hectares, or "100m" in kilometres."""
    match = re.fullmatch(r"\s*([0-9]*\.?[0-9]+)(.*)", text)
    size = unit_size(match[2], sizes) if match else None
    if not match or size is None or not float(match[1]):
        units = listed(list(sizes), "or")
        raise InputError(f"'{text}' must be a number above zero and its unit: {units}.")
    return float(match[1]) * size


class AbundanceOptions(ReadOptions, OutputOptions):
    """Everything that an estimate of abundance can be told."""

    columns: Pairs = option(
        {},
        "Name a column whose header is not recognised, such as occasion=Run. ROLE=none ignores "
        f"one. Roles: {', '.join([*CAPTURE_ROLES, *SURVEY_ROLES])}.",
        panel="Input",
        metavar="ROLE=NAME",
        flag="--column",
        usual=True,
    )
    design: Literal["removal", "depletion", "closed", "open"] | None = option(
        None,
        "The kind of study, where the file leaves it open. Removal has passes of equal effort, "
        "and depletion has catch and effort. Closed and open are mark-recapture, without and "
        "with deaths and arrivals between the samples.",
        panel="Abundance",
        usual=True,
    )
    size_classes: Lengths = option(
        (),
        "Lengths that divide a two-sample estimate into classes, such as 6in,10in.",
        panel="Abundance",
        metavar="LENGTHS",
        usual=True,
    )
    area: str | None = option(
        None,
        "Area of the water, for density: 12ha, 30acres or 450m2.",
        panel="Abundance",
        metavar="AREA",
        usual=True,
    )
    stream_length: str | None = option(
        None,
        "Length of the reach, for density: 100m, 500ft, 2km or 1mi.",
        panel="Abundance",
        metavar="LENGTH",
        usual=True,
    )
    ricker: bool = option(
        False,
        "Leslie and DeLury count catch and effort to the middle of each period, not its start.",
        panel="Abundance",
    )

    @classmethod
    def names_in_order(cls) -> list[str]:
        """Return the options that have flags."""
        return [name for name in super().names_in_order() if name not in _NOT_READ]

    @field_validator(*_NOT_READ)
    @classmethod
    def _not_read(cls, value: object) -> object:
        if value:
            raise InputError("it has no part in an estimate of abundance. Leave it out.")
        return value

    @field_validator("columns")
    @classmethod
    def _known_roles(cls, columns: dict[str, str]) -> dict[str, str]:
        named = {}
        for written, header in columns.items():
            role = re.sub(r"[\s-]+", "_", written.casefold())
            role = _OTHER_NAMES.get(role, role)
            if role not in CAPTURE_ROLES and role not in SURVEY_ROLES:
                roles = ", ".join([*CAPTURE_ROLES, *SURVEY_ROLES])
                raise InputError(f"'{written}' is not a role. The roles: {roles}.")
            named[role] = header
        return named

    @field_validator("area")
    @classmethod
    def _an_area(cls, text: str | None) -> str | None:
        if text is not None:
            parse_extent(text, HECTARES_PER)
        return text

    @field_validator("stream_length")
    @classmethod
    def _a_distance(cls, text: str | None) -> str | None:
        if text is not None:
            parse_extent(text, KM_PER)
        return text
