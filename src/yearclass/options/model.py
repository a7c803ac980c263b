"""Options for the population model."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import Options, option

_RULES = "Regulations"


class ModelOptions(Options):
    """Where advice comes from, and the history of the rule in force."""

    method: Literal["model", "classic"] = option(
        "model",
        "Where advice comes from: a population model fitted under the rule in force, or the "
        "classic chain from the catch curve, as in FSA and FAMS.",
        panel=_RULES,
    )
    previous: Annotated[str, BeforeValidator(str)] | None = option(
        None, "The rule before the current one.", panel=_RULES, metavar="RULE"
    )
    since: int | None = option(
        None,
        "The year in which the current rule began.",
        panel=_RULES,
        metavar="YEAR",
        ge=1900,
        le=2200,
    )

    @model_validator(mode="after")
    def _check_history(self) -> Self:
        if self.previous is not None and self.since is None:
            raise InputError(
                Note.problem(
                    "previous_needs_since", "{--previous} needs {--since}, the year of the change."
                )
            )
        return self
