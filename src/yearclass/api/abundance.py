"""`abundance`."""

from dataclasses import dataclass, replace
from typing import Unpack

import pandas as pd

from yearclass.api.front import with_keywords
from yearclass.api.inputs import take_inputs
from yearclass.api.keywords import AbundanceKeywords
from yearclass.api.results import Result
from yearclass.assessment.abundance.analysis import estimate_population
from yearclass.assessment.abundance.results import PopulationAbundance
from yearclass.assessment.abundance.tables import result_tables
from yearclass.errors import InputError
from yearclass.notes import name_flag
from yearclass.options.abundance import AbundanceOptions
from yearclass.outputs.abundance import ABUNDANCE
from yearclass.report.abundance.document import abundance_document
from yearclass.report.output.display import NameOption
from yearclass.report.output.document import Document
from yearclass.survey.captures.read import CaptureFile, read_captures
from yearclass.survey.files.sources import Source
from yearclass.survey.survey import Survey


@dataclass(frozen=True, repr=False, eq=False)
class Abundance(Result):
    """The number of fish in each population of a study.

    Attributes
    ----------
    tables : every table by name, as in the CSV files. ``abundance_summary`` has the leading
        estimate of each population, with its density and biomass.
    """

    _file: CaptureFile
    _populations: list[PopulationAbundance]
    _options: AbundanceOptions

    @property
    def estimates(self) -> pd.DataFrame:
        """A row for each population and estimator; where one is missing, its note says why."""
        return self.tables[ABUNDANCE.name]

    def document(self, name_option: NameOption = name_flag) -> Document:
        """Return the report's content."""
        document = abundance_document(self._file, self._populations, self._options, name_option)
        return replace(document, tables=self.tables, study=self._study)


@with_keywords(AbundanceOptions)
def abundance(data: Source, **options: Unpack[AbundanceKeywords]) -> Abundance:
    """Estimate how many fish there are, by mark-recapture, removal or depletion.

    Parameters
    ----------
    data : a CSV file, a workbook or a DataFrame, whose design is recognised from its columns;
        or the path of a study.toml.
    **options : listed below.

    Returns
    -------
    Abundance
        For each population, one leading estimate with its 95% interval, and the others.
        Biomass is in kg, and densities per ha and per km.

    Examples
    --------
    >>> abundance(pd.DataFrame({"pass": [1, 2, 3], "catch": [72, 31, 14]})).estimates
    >>> abundance(pd.DataFrame({"marked": [200], "caught": [150], "recaptured": [30]}))
    """
    if isinstance(data, Survey):
        raise InputError("Give abundance the file or DataFrame itself, not a survey read from it.")
    inputs = take_inputs("abundance", AbundanceOptions, data, options)
    if len(inputs.sources) != 1:
        raise InputError("An estimate of abundance reads one file, with all its passes or samples.")
    file = read_captures(inputs.sources[0], inputs.options, inputs.frames.get("species_table"))
    results = [estimate_population(captures, inputs.options) for captures in file.populations]
    return Abundance(result_tables(results), inputs.study, file, results, inputs.options)
