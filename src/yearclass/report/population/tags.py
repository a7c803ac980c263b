"""What a population's tag returns say."""

import pandas as pd

from yearclass.assessment.estimates import Estimate
from yearclass.assessment.tags.study import TagStudy
from yearclass.notes import Note
from yearclass.outputs.base import Column
from yearclass.outputs.tags import TAG_ESTIMATES, TAG_RETURNS, TAG_ROWS_LEFT_OUT
from yearclass.report.output.blocks import Block, Points, Section, Table
from yearclass.report.output.display import number, percent, span

_MOST_ROWS_SHOWN = 50  # the table is repeated for each population with tags
_LABELS = {
    "u": "Exploitation, u",
    "capture_rate": "Caught, whether kept or not",
    "voluntary_release": "Voluntary release",
    "z": "Total mortality, Z",
    "reporting_rate": "Reporting rate",
    "tag_loss": "Tag loss",
    "tagging_mortality": "Tagging mortality",
}


def tag_findings(study: TagStudy | None) -> list[Note]:
    """Return the sentence for the first screen, if the tags give exploitation."""
    if study is None or not study.u.known:
        return []
    released = study.estimates.get("voluntary_release")
    return [
        Note.finding(
            "exploitation_from_tags",
            "By the tags alone ({count:,} legal fish), anglers keep {u} a year"
            + (", and release {released} of the legal fish that they catch." if released else "."),
            count=study.n_legal,
            u=_shown(study.u),
            released=percent(released.estimate) if released else "",
        )
    ]


def tag_sections(study: TagStudy | None) -> list[Section]:
    """Return the section on the tags, if the population has any."""
    if study is None:
        return []
    rows = [
        (_LABELS[e.metric], _shown(e), e.n, e.method or e.note) for e in study.estimates.values()
    ]
    columns = {
        **TAG_ESTIMATES.pick("quantity"),
        "shown": Column("Estimate (95% interval)", "figure"),
        **TAG_ESTIMATES.pick("n", "source"),
    }
    blocks: list[Block] = [
        Table(
            "Exploitation from tags alone",
            pd.DataFrame(rows, columns=list(columns), dtype=object),
            columns,
            note="u is the share of legal tagged fish reported kept within a year, over reporting "
            "× (1 − tag loss) × (1 − tagging mortality). Its interval holds the doubt in all four.",
        )
    ]
    if TAG_RETURNS.name in study.tables:
        returns = study.tables[TAG_RETURNS.name]
        blocks.append(Table("Returns of legal fish", returns, TAG_RETURNS.columns))
    blocks.append(Points("How the tags were read", study.remarks))
    if len(study.left_out):
        shown = study.left_out.head(_MOST_ROWS_SHOWN)
        is_cut = len(shown) < len(study.left_out)
        note = f"The rest are in the table {TAG_ROWS_LEFT_OUT.name}." if is_cut else ""
        blocks.append(Table("Rows left out", shown, TAG_ROWS_LEFT_OUT.columns, note, folded=True))
    return [Section("Tag returns", blocks)]


def _shown(estimate: Estimate) -> str:
    write = number if estimate.metric == "z" else percent
    if not estimate.se > 0:
        return write(estimate.estimate)
    return f"{write(estimate.estimate)} ({span(write(estimate.lower), write(estimate.upper))})"
