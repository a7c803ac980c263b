"""Options for stratified surveys, and for standing a water beside others."""

import re
from pathlib import Path
from typing import Any, Literal

from pydantic import field_validator

from yearclass.options.base import Options, option

_PANEL = "Size and condition"
# The first pattern that fits wins, so that "small river" is a river.
_WATER_TYPE_WORDS = {
    "wadeable-stream": "wade?able|stream|creek",
    "river": "river",
    "large-standing": "^large",
    "small-standing": "^small|pond",
}


class ComparisonOptions(Options):
    """How samples are weighted, and which other waters a population is set beside."""

    strata: Path | None = option(
        None,
        "A table of stratum and size, by which CPUE and PSD of a stratified survey are weighted. "
        "Add the {--by} column for several waters.",
        panel=_PANEL,
        metavar="FILE",
    )
    water_type: Literal["large-standing", "small-standing", "river", "wadeable-stream"] | None = (
        option(
            None,
            "Set CPUE and Wr beside percentiles of North American waters of this type.",
            panel=_PANEL,
        )
    )
    compare_with: str | None = option(
        None,
        "Take those percentiles from this state, province or ecoregion. Default: North America.",
        panel=_PANEL,
        metavar="AREA",
    )

    @field_validator("water_type", mode="before")
    @classmethod
    def _water_type_as_named(cls, text: Any) -> Any:
        for name, words in _WATER_TYPE_WORDS.items():
            if re.search(words, str(text).strip().lower()):
                return name
        return text
