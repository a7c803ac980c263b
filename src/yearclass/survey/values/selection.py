"""What a ``where`` or an ``exclude`` names, in a survey or in a study of abundance."""

import difflib
from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Bools
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.survey.cells import Cells, label_key, listed, natural_key
from yearclass.survey.survey_table import Outcome
from yearclass.survey.values.species import standard_name

MOST_VALUES_LISTED = 20


@dataclass(frozen=True)
class Selection:
    """A column's name and some of its values, as given, and whether their rows are kept."""

    name: str
    values: str
    keeps: bool

    @property
    def option(self) -> Note:
        """The option as it was given, for messages."""
        template = "{--where:{name}={values}}" if self.keeps else "{--exclude:{name}={values}}"
        return Note.remark("option", template, name=self.name, values=self.values)

    @property
    def outcome(self) -> Outcome:
        """What the log says of a dropped row."""
        return Outcome.left_out(f"{self.name} is {'not ' if self.keeps else ''}{self.values}")

    def dropped(self, spellings: list[Cells], header: str, *, is_species: bool) -> Bools:
        """Return the rows to leave out, refusing a value that no row holds.

        `spellings` are the column as it was understood, then any ways that it was written.
        """
        understood = spellings[0]
        named = self._named(spellings, header, is_species)
        keys = set(map(label_key, named))
        matches = np.zeros(len(understood), bool)
        for cells in spellings:
            # A blank, as written, may have been filled from the rest of the row's sample.
            is_own = cells.filled | ~understood.filled
            matches |= cells.each(lambda text: label_key(text) in keys) & is_own
        if is_species:
            # LMB names the species however other rows spell it, unless the user's code differs.
            species = set(map(standard_name, named)) & set(understood.take(matches).tally())
            matches |= understood.each(lambda text: text in species)
        return ~matches if self.keeps else matches

    def _named(self, spellings: list[Cells], header: str, is_species: bool) -> list[str]:
        written = {label_key(text): text for cells in spellings for text in cells.tally()}
        pieces, named = self.values.split(","), []
        while pieces:
            # A value may itself hold commas, so the longest that the column has is taken.
            joined = [",".join(pieces[:end]).strip() for end in range(len(pieces), 0, -1)]
            if is_species:
                joined = [
                    text if label_key(text) in written else standard_name(text) or text
                    for text in joined
                ]
            known = [text for text in joined if label_key(text) in written]
            if not known:
                raise _no_such_value(self.option, header, pieces[0].strip(), written)
            named.append(known[0])
            pieces = pieces[len(pieces) - joined.index(known[0]) :]
        return named


def selections(where: dict[str, str], exclude: dict[str, str]) -> list[Selection]:
    """Return each ``where``, then each ``exclude``."""
    return [
        Selection(name, values, keeps)
        for given, keeps in ((where, True), (exclude, False))
        for name, values in given.items()
    ]


def _no_such_value(option: Note, header: str, value: str, written: dict[str, str]) -> InputError:
    near = difflib.get_close_matches(label_key(value), written, n=1)
    values = sorted(filter(None, written.values()), key=natural_key)
    return InputError(
        Note.problem(
            "no_such_value",
            "{option}: no row has '{value}' in '{header}'.{hint} Its values are {values}.",
            option=option,
            value=value,
            header=header,
            hint=f" Did you mean '{written[near[0]]}'?" if near else "",
            values=listed(values, MOST_VALUES_LISTED) or "all blank",
        )
    )
