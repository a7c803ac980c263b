"""All the options of `assess` and of `simulate`."""

from collections.abc import Mapping
from functools import cache
from typing import Any, Self, cast

from pydantic import create_model, model_validator

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import Texts, as_list, option
from yearclass.options.comparisons import ComparisonOptions
from yearclass.options.estimation import EstimationOptions
from yearclass.options.model import ModelOptions
from yearclass.options.output import DrawOptions, OutputOptions
from yearclass.options.population_study import PopulationStudyOptions
from yearclass.options.regulations import LifeHistoryOptions, RegulationOptions
from yearclass.options.settings import SettingsOptions
from yearclass.options.tags import TagCorrections, TagReading


class AssessOptions(
    TagReading,
    TagCorrections,
    SettingsOptions,
    EstimationOptions,
    RegulationOptions,
    ModelOptions,
    PopulationStudyOptions,
    ComparisonOptions,
    DrawOptions,
    OutputOptions,
):
    """Everything that an assessment can be told."""

    only: Texts = option(
        (),
        'Assess only this value of {--by}, such as one lake; with several, as "Lake / 2024".',
        panel="Input",
        metavar="GROUP",
        whole_run=True,
    )
    workers: int = option(
        0,
        "Populations assessed at once; 0 uses every core when there are many. "
        "Results do not depend on it.",
        panel="Output",
        metavar="N",
        ge=0,
        le=256,
        whole_run=True,
    )

    @property
    def uses_model(self) -> bool:
        """Whether advice comes from the population model. FAMS's counts mean the classic chain."""
        return self.method == "model" and not self.fams

    @model_validator(mode="after")
    def _one_source_of_m(self) -> Self:
        if self.fams and self.method == "model" and "method" in self.model_fields_set:
            raise InputError(
                Note.problem(
                    "fams_is_classic", "{--fams} means the classic method, so leave out {--method}."
                )
            )
        if self.exploitation is not None and self.cm and not self.uses_model:
            raise InputError(
                Note.problem(
                    "two_sources_of_m",
                    "{--exploitation} decides natural mortality, so leave out {--cm}.",
                )
            )
        if self.exploitation is not None and self.voluntary_release == 1:
            raise InputError(
                Note.problem(
                    "nothing_kept",
                    "With {--voluntary-release:1} no fish is kept, so u cannot be above 0.",
                )
            )
        return self


class SimulateOptions(
    LifeHistoryOptions, SettingsOptions, RegulationOptions, DrawOptions, OutputOptions
):
    """Everything that a simulation from parameters can be told."""

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Check the values. With settings, a needed parameter may be left to their rows."""
        has_rows = values.get("settings") is not None or len(as_list(values.get("population"))) > 0
        kind: Any = _with_parameters_optional() if has_rows else SimulateOptions
        return cast(Self, super(SimulateOptions, kind).parse(values))


@cache
def _with_parameters_optional() -> type[SimulateOptions]:
    """Return the options that several sets share, in which a parameter not given is None."""
    optional: dict[str, Any] = {
        name: (
            field.rebuild_annotation() | None,
            option(
                None,
                field.description or "",
                panel="",
                metavar=SimulateOptions.hint(name, "metavar"),
            ),
        )
        for name, field in SimulateOptions.model_fields.items()
        if field.is_required()
    }
    return create_model("SharedByAllSets", __base__=SimulateOptions, **optional)
