"""Keep a count that is unknown from passing as a zero."""

import numpy as np
import pandas as pd

from yearclass.arrays import Bools
from yearclass.errors import InputError
from yearclass.survey.cells import Cells, combine
from yearclass.survey.records import Records
from yearclass.survey.survey_table import NO_COUNT


def _is_unknown(records: Records) -> Bools:
    return np.concatenate([p.outcomes.get(NO_COUNT, np.zeros(len(p), bool)) for p in records.parts])


def uncounted_samples(records: Records) -> dict[str, set[str]]:
    """Return for each species the labels of the samples in which its catch is unknown."""
    uncounted: dict[str, set[str]] = {}
    species = records.labels["species"]
    for row in np.flatnonzero(_is_unknown(records) & (records.sample >= 0)):
        uncounted.setdefault(species[row], set()).add(records.sample_labels[records.sample[row]])
    return uncounted


def without_effort(samples: pd.DataFrame, labels: set[str] | None) -> pd.DataFrame:
    """Return a copy of the samples in which those labelled have no effort, and so no catch rate."""
    samples = samples.reset_index(drop=True).copy()
    if labels:
        samples.loc[samples["label"].isin(labels), "effort"] = np.nan
    return samples


def in_incomplete_age(records: Records, groups: list[Cells]) -> Bools:
    """Return the rows of catch at age whose total for that age, in their group, lacks a part."""
    is_unknown = _is_unknown(records)
    if not is_unknown.any():
        return is_unknown
    age = records.value("age")
    is_catch_at_age = ~np.isnan(age) & np.isnan(records.value("length")) & records.is_for("catch")
    keys = [cells.codes for cells in (*groups, records.labels["species"].unified())]
    totals = combine([*keys, pd.factorize(np.floor(age))[0]], len(records))
    is_incomplete = is_catch_at_age & np.isin(totals, totals[is_unknown & is_catch_at_age])
    if is_incomplete[records.is_fish()].all():
        place = records.place(int(np.argmax(is_unknown)))
        raise InputError(
            f"Every age has an unknown count (first: {place}). Write 0 where none were "
            "caught, or leave out the samples or years with gaps."
        )
    return is_incomplete
