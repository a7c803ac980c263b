"""Sex and maturity, from words or the codes of an agency."""

import re
from collections.abc import Mapping

import numpy as np

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, label_key, listed, name_key
from yearclass.survey.log import Journal
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.table import option

_SEXES = {"F": "f|fem|females?|femelle|♀", "M": "m|males?|♂"}
MATURITIES = {
    "mature": "m|mat|mature|y|yes|t|true|adult|ripe|gravid|spent|nearlyspent|running|runningripe"
    "|spawning|spawningcapable|spawned|recovering|regressing|regenerating|resting|green",
    "immature": "i|im|imm|immature|n|no|false|juv|juvenile|yoy|virgin",
}
_UNKNOWN = re.compile("|u|un|unk|unkn|unknown|undetermined|nd|x|none|notdetermined")


def read_sex_and_maturity(part: SurveyTable, options: ReadOptions, journal: Journal) -> None:
    """Set ``sex`` ("F", "M" or empty) and ``mature`` (1, 0 or NaN)."""
    if "sex" in part.roles:
        part.labels["sex"] = _coded(part, "sex", _SEXES, options.sex_codes, journal)
    if "maturity" in part.roles:
        _read_maturity(part, options, journal)


def _coded(
    part: SurveyTable,
    role: str,
    meanings: Mapping[str, str],
    codes: Mapping[str, str],
    journal: Journal,
) -> Cells:
    """Translate a column of codes; what is not understood becomes unknown, and is reported."""

    def plain(text: str) -> str | None:
        key = name_key(text) or label_key(text)
        found = (name for name, pattern in meanings.items() if re.fullmatch(pattern, key))
        return next(found, "" if _UNKNOWN.fullmatch(key) or not label_key(text) else None)

    for code, text in codes.items():
        if plain(text) is None:
            choices = ", ".join([*meanings, "unknown"])
            raise InputError(
                Note.problem(
                    "unknown_code_meaning",
                    "{given}: it must be one of {choices}.",
                    given=option(f"--{role}-code", f"{code}={text}"),
                    choices=choices,
                )
            )
    given = {label_key(code): text for code, text in codes.items()}
    cells = part.cells(role)
    found = {text: plain(given.get(label_key(text), text)) for text in cells.tally()}
    unknown = sorted(text for text, name in found.items() if name is None)
    if unknown:
        journal.notes.append(
            Note.remark(
                "codes_not_understood",
                "{file}: {role} written as {codes} counts as unknown. Say what each means with "
                "{option}.",
                file=part.name,
                role=role,
                codes=listed(unknown),
                option=option(f"--{role}-code"),
            )
        )
    return cells.renamed(lambda text: found.get(text) or "")


def _read_maturity(part: SurveyTable, options: ReadOptions, journal: Journal) -> None:
    digits = {key for text in part.cells("maturity").tally() if (key := label_key(text)).isdigit()}
    # 1 means mature beside 0, but immature as the first of several stages.
    codes = {"0": "immature", "1": "mature"} if digits <= {"0", "1"} else {}
    states = _coded(part, "maturity", MATURITIES, codes | options.maturity_codes, journal)
    part.values["mature"] = states.each(
        lambda s: {"mature": 1, "immature": 0}.get(s, np.nan), float
    )
