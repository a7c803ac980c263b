"""Options that say how to read something that the survey does not hold."""

from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import label_key, listed
from yearclass.survey.columns.reshape import CELL_COUNTS
from yearclass.survey.log import Journal
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.table import option


def mention_idle_options(parts: list[SurveyTable], options: ReadOptions, journal: Journal) -> None:
    """Caution of codes of which none is in the survey, and of a tally that was not found."""
    for role, codes in (
        ("species", options.species_codes),
        ("sex", options.sex_codes),
        ("maturity", options.maturity_codes),
    ):
        if not codes:
            continue
        # An agency's whole list may be given, so one code that is met is enough.
        written = {label_key(text) for part in parts for text in _texts(part, role)}
        if role == "species":
            written |= set(map(label_key, options.species))
        if not written & set(map(label_key, codes)):
            journal.add(
                Note.caution(
                    "codes_unused",
                    "{given} was not used, as no {role} is written as {codes}. Check the codes, "
                    "or name their column with {--column:{role}=NAME}.",
                    given=option(f"--{role}-code"),
                    role=role,
                    codes=listed(codes, 3),
                )
            )
    if options.tally_by and not any(CELL_COUNTS in part.table.columns for part in parts):
        journal.add(
            Note.caution(
                "tally_unused",
                "{--tally-by:{role}} was not used, as no table has a column for each {role}.",
                role=options.tally_by,
            )
        )


def _texts(part: SurveyTable, role: str) -> list[str]:
    return [
        text for header in part.roles.get(role, []) for text in part.table.columns[header].tally()
    ]
