"""`read_survey`."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Unpack

from yearclass.api.front import with_keywords
from yearclass.api.keywords import ReadKeywords
from yearclass.options.reading import ReadOptions
from yearclass.paths import data_files
from yearclass.survey import read
from yearclass.survey.files.sources import Source
from yearclass.survey.survey import Survey


@with_keywords(ReadOptions)
def read_survey(source: Source | Sequence[Source], **options: Unpack[ReadKeywords]) -> Survey:
    """Read a fish survey, converting lengths to mm, weights to g and times to hours.

    Parameters
    ----------
    source : a CSV or other text file, a workbook, a DataFrame, or a list of them. A path may
        have wildcards. ``ages``, ``effort`` and ``species_table`` also take a DataFrame.

    Returns
    -------
    Survey : the fish and samples, with a log of how each column and row was read.

    Raises
    ------
    InputError : where the files cannot be read without a guess. It names the remedy.

    Examples
    --------
    >>> read_survey("bass.xlsx", columns={"length": "Size"}, length_unit="in", by="Lake")
    """
    sources: list[Any] = list(source) if isinstance(source, list | tuple) else [source]
    if all(isinstance(one, str | os.PathLike) for one in sources):
        sources = data_files(map(Path, sources))
    return read.read_survey(sources, **options)
