"""Options for files of tagged fish, and for the exploitation that they show."""

import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import Options, Pairs, option
from yearclass.options.reading import ReadOptions

TAG_FILES = ("tags", "returns")
TAG_ROLES = (
    *("tag", "second_tag", "length", "species", "tag_date", "reward"),
    *("return_date", "fate", "tags_left", "sector"),
)
CORRECTIONS = ("reporting_rate", "tag_loss", "tagging_mortality")
READING_OF_TAGS = ("date_order", "decimal_mark", "encoding", "species_codes", "species_table")
"""The survey's reading options that apply to tag files too."""
TAG_PANEL = "Tag returns"


def _as_date(value: Any) -> datetime.date:
    try:
        return datetime.date.fromisoformat(str(value).split()[0])
    except (ValueError, IndexError):
        raise InputError(f"'{value}' is not a date. Write it like 2024-05-31.") from None


class TagFileOptions(Options):
    """Where the tags are, and how to read them."""

    tags: Path | None = option(
        None,
        "Tagged fish: tag, length, tag date and, without {--returns}, return date and fate.",
        panel=TAG_PANEL,
        metavar="FILE",
    )
    returns: Path | None = option(
        None, "Returned tags: tag, date, and kept or released.", panel=TAG_PANEL, metavar="FILE"
    )
    returns_until: Annotated[datetime.date, BeforeValidator(_as_date)] | None = option(
        None,
        "The day up to which returns count and are complete, such as 2024-05-31.",
        panel=TAG_PANEL,
        metavar="DATE",
        whole_run=True,
    )
    tag_columns: Pairs = option(
        {},
        f"Name a column whose header is not recognised. Roles: {', '.join(TAG_ROLES)}.",
        panel=TAG_PANEL,
        metavar="ROLE=NAME",
        flag="--tag-column",
        whole_run=True,
    )
    tag_length_unit: Literal["mm", "cm", "in"] | None = option(
        None, "Unit of the tagged fish's lengths.", panel=TAG_PANEL, whole_run=True
    )

    @model_validator(mode="after")
    def _check_tag_files(self) -> Self:
        unknown = sorted(set(self.tag_columns) - set(TAG_ROLES))
        if unknown:
            raise InputError(
                Note.problem(
                    "unknown_tag_role",
                    "{--tag-column}: '{role}' is not a role. The roles: {roles}.",
                    role=unknown[0],
                    roles=TAG_ROLES,
                )
            )
        for name, field in type(self).model_fields.items():
            # A switch is let be, since an older study sets one whether or not it has tags.
            is_for_tags = self.hint(name, "panel") == TAG_PANEL and field.annotation is not bool
            if self.tags is None and is_for_tags and getattr(self, name) != field.default:
                template = "{option} needs {--tags}, a file of tagged fish."
                raise InputError(Note.problem("needs_tags", template, option=self.mention(name)))
        return self


class TagReading(ReadOptions, TagFileOptions):
    """A tag file is read with the survey's encoding, date order, species codes and groups."""


def _share(description: str, **limits: Any) -> Any:
    return option(None, description, panel=TAG_PANEL, metavar="X", **limits)


def _standard_error(of: str) -> Any:
    return option(None, f"Standard error of {of}.", panel=TAG_PANEL, metavar="SE", ge=0, le=0.3)


class TagCorrections(Options):
    """What stands between the share of tags returned and exploitation."""

    reporting_rate: float | None = _share(
        "Share of ordinary tags that anglers report, where no high-reward tags show it. "
        "Default: 0.545, from Idaho.",
        ge=0.01,
        le=1,
    )
    reporting_rate_se: float | None = _standard_error("the reporting rate")
    tag_loss: float | None = _share(
        "Share of tags shed in the first year, where no double tags show it. "
        "Default: by species, from Idaho.",
        ge=0,
        lt=1,
    )
    tag_loss_se: float | None = _standard_error("tag loss")
    tagging_mortality: float | None = _share(
        "Share of fish that die of being tagged. Default: 0.01, from Idaho.", ge=0, lt=1
    )
    tagging_mortality_se: float | None = _standard_error("tagging mortality")

    @model_validator(mode="after")
    def _check_corrections(self) -> Self:
        for name in CORRECTIONS:
            if getattr(self, name) is None and getattr(self, f"{name}_se") is not None:
                raise InputError(
                    Note.problem(
                        "se_without_value",
                        "{se} needs {value}.",
                        se=self.mention(f"{name}_se"),
                        value=self.mention(name),
                    )
                )
        return self
