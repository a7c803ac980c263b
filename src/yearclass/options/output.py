"""Options for resampling and for what is written."""

from typing import Literal

from pydantic import field_validator

from yearclass.errors import InputError
from yearclass.options.base import Options, option


class DrawOptions(Options):
    """How uncertainty is sampled."""

    draws: int = option(
        1000,
        "Resamples behind the intervals and probabilities; 0 for none.",
        panel="Uncertainty",
        metavar="N",
        ge=0,
        le=20_000,
    )
    seed: int = option(
        1,
        "Seed of the random numbers. The same input and seed give the same output.",
        panel="Uncertainty",
        metavar="N",
        ge=0,
        lt=2**63,
    )

    @field_validator("draws")
    @classmethod
    def _enough_for_an_interval(cls, draws: int) -> int:
        if 0 < draws < 10:
            raise InputError("so few give no interval. Use 1000, or 0 for none.")
        return draws


class OutputOptions(Options):
    """How results are shown."""

    units: Literal["metric", "us"] = option(
        "metric",
        "Show mm and g, or inches and pounds. The CSV tables are always metric.",
        panel="Output",
        usual=True,
    )
    figures: bool = option(True, "Draw figures.", panel="Output", usual=True)
    figure_format: Literal["svg", "png", "pdf"] = option(
        "svg", "File type in the figures folder (png is 300 dpi).", panel="Output"
    )
