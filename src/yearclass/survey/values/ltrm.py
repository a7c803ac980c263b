"""Length groups, and fork and standard lengths, in the LTRM export."""

import numpy as np

from yearclass.notes import Note
from yearclass.survey.cells import counted, listed
from yearclass.survey.columns.ltrm import ltrm_column
from yearclass.survey.log import Journal
from yearclass.survey.parsing.numbers import read_numbers
from yearclass.survey.survey_table import SurveyTable
from yearclass.units import MM_PER

_OTHER_LENGTHS = {"F": 1, "S": 2}  # of `tfs`; T or a blank is total length


def read_ltrm_sizes(part: SurveyTable, journal: Journal) -> None:
    """Give each row the length and weight of one of its fish, once those are in mm and g."""
    if "length" not in part.values:
        return
    length, weight, count = (part.value(name) for name in ("length", "weight", "count"))
    header = part.table.find("grp_wdth")
    width = read_numbers(part.table, header).values if header else np.zeros(len(part))
    is_group = (width > 0) & (length > 0)
    length[is_group] += width[is_group] * MM_PER["cm"] / 2
    weight[is_group] /= np.maximum(count[is_group], 1)
    weight[~is_group & (count > 1)] = np.nan  # The format does not say whose weight this is.
    if is_group.any():
        journal.add(
            Note.remark(
                "ltrm_length_groups",
                "{file}: {rows} of length groups were read as the group's middle length and its "
                "mean weight.",
                file=part.name,
                rows=counted(is_group.sum(), "row"),
            )
        )
    _keep_one_kind_of_length(part, journal)


def _keep_one_kind_of_length(part: SurveyTable, journal: Journal) -> None:
    """Kinds of length cannot be mixed or converted, so each species keeps its commonest."""
    length, count = part.values["length"], part.values["count"]
    kinds = ltrm_column(part.table, "tfs").each(
        lambda code: _OTHER_LENGTHS.get(code.upper(), 0), int
    )
    is_measured = (length > 0) & part.is_open()
    if not kinds[is_measured].any():
        return
    species = part.labels["species"].unified()
    fish = np.zeros((len(species.texts), len(_OTHER_LENGTHS) + 1))
    np.add.at(fish, (species.codes[is_measured], kinds[is_measured]), count[is_measured])
    usual = fish.argmax(axis=1)
    is_other = is_measured & (kinds != usual[species.codes])
    problem = "not the kind of length (total, fork or standard) that most of its species have"
    journal.suspect(
        part.table, part.header("length"), is_other, problem, "length left out; fish kept"
    )
    length[is_other] = np.nan
    if is_other.any():
        journal.add(
            Note.caution(
                "mixed_kinds_of_length",
                "{fish:,.0f} fish count as unmeasured, as their kind of length (total, fork or "
                "standard) is not that of the rest of their species.",
                fish=count[is_other].sum(),
            )
        )
    if usual.any():
        journal.add(
            Note.caution(
                "not_total_lengths",
                "Lengths of {species} are fork or standard lengths, used as they are. Most size "
                "categories, standard weights and length limits are in total length.",
                species=listed(species.texts[code] for code in np.flatnonzero(usual)),
            )
        )
