"""Add up the rows of one population, occasion by occasion, for each shape of table."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats, Ints
from yearclass.errors import InputError, NotEstimableError
from yearclass.notes import Note
from yearclass.options.abundance import AbundanceOptions
from yearclass.survey.captures.columns import amounts, counts, refuse, ticks
from yearclass.survey.captures.layout import Layout, Shape
from yearclass.survey.captures.marks import ALL_MARKED, MARK_ROLES, set_marks
from yearclass.survey.captures.occasions import Times
from yearclass.survey.captures.records import Captures, Design, Fish, marks_before
from yearclass.survey.captures.words import MARKING_RUN, run_of, yes_or_no
from yearclass.survey.cells import listed
from yearclass.survey.survey_table import Outcome, SurveyTable

MOST_PASSES = 5
"""Up to this pass, one with no row caught no fish. A higher number after a gap is a slip."""
FEW_UNTAGGED = 0.05
"""More fish without a tag than this share would leave an open population's estimate low."""
TWICE_IN_A_SAMPLE = Outcome.left_out("caught again in the same sample")
_DEAD = re.compile(r"(?i)\s*(morts?|mortality|dead|died|killed|sacrificed)\b")


@dataclass
class Tally:
    """A table's columns, each read once, from which every population is counted.

    Attributes
    ----------
    used : the rows that count. Faults in the others do not matter.
    """

    layout: Layout
    part: SurveyTable
    times: Times
    used: Bools
    options: AbundanceOptions

    def fill(self, captures: Captures, study: Ints, rows: Ints, catch: str) -> None:
        """Count a population's `rows`, among those of every species in its `study`."""
        if self.layout.shape is Shape.PASSES:
            self._passes(captures, rows)
        elif self.layout.shape is Shape.HISTORIES:
            self._histories(captures, rows)
        else:
            order = self._set_occasions(captures, study)
            occasion = np.searchsorted(order, self.times.order[rows])
            if self.layout.shape is Shape.FISH:
                self._fish(captures, rows, occasion)
            else:
                self._counts(captures, rows, occasion, catch)

    @cached_property
    def _numbers(self) -> dict[str, Floats]:
        """Every column of counts, by header. Catches beside an effort may be weights."""
        layout, numbers = self.layout, {}
        is_whole = layout.has("recaptures") or not layout.has("effort")
        for role in ("occasions", "catch", "unmarked", "recaptures", "deaths", *MARK_ROLES):
            read = amounts if role == "catch" and not is_whole else counts
            for header in layout.roles.get(role, []):
                numbers[header] = read(layout.table, header, self.used)
        return numbers

    @cached_property
    def _effort(self) -> Floats:
        """A column for each header of effort."""
        table, headers = self.layout.table, self.layout.roles["effort"]
        return np.column_stack([amounts(table, h, self.used, "effort") for h in headers])

    @cached_property
    def _seen(self) -> tuple[list[str], Bools]:
        """The occasions of the capture histories, and which each row was caught on."""
        table, header = self.layout.table, self.layout.header("history")
        if not header:
            headers = self.layout.roles["occasions"]
            return headers, np.column_stack([ticks(table, h, self.used) for h in headers])
        cells = table.columns[header].renamed(lambda text: re.sub("['; ]", "", text))
        is_bad = ~cells.each(lambda text: bool(re.fullmatch("[01]+", text)))
        refuse(table, header, self.used & is_bad, "is not a history of ones and zeros. Mend it")
        width = max(map(len, cells.take(self.used).tally()))
        # A spreadsheet drops the leading zeros.
        seen = [[sign == "1" for sign in text.zfill(width)[:width]] for text in cells.texts]
        return [str(i + 1) for i in range(width)], np.array(seen)[cells.codes]

    @cached_property
    def _has_mark(self) -> Bools:
        return ticks(self.layout.table, self.layout.header("recaptures"), self.used)

    @cached_property
    def _is_dead(self) -> Bools:
        table = self.layout.table
        is_dead = np.zeros(len(table), bool)
        if self.layout.has("deaths"):
            is_dead |= ticks(table, self.layout.header("deaths"), np.zeros(len(table), bool))
        for header in (*self.layout.roles.get("deaths", []), *self.layout.free()):
            is_dead |= table.columns[header].each(lambda text: bool(_DEAD.match(text)))
        return is_dead

    @cached_property
    def _tags(self) -> Ints:
        """A number for each tag; 0 for none."""
        return self.layout.table.columns[self.layout.header("tag")].unified().codes.astype(np.intp)

    def _passes(self, captures: Captures, rows: Ints) -> None:
        headers = self.layout.roles["occasions"]
        catches = np.column_stack([self._numbers[header][rows] for header in headers])
        is_blank = np.isnan(catches).all(axis=0)
        captures.occasions = list(headers)
        captures.caught = np.where(is_blank, np.nan, np.nansum(catches, axis=0))
        if len(self.layout.roles.get("effort", [])) == len(headers):
            captures.effort = self._effort[rows[0]]
        _drop_unfished(captures)
        row, occasion = np.nonzero(catches > 0)
        no_marks = np.zeros(len(row), bool)
        captures.fish = self._as_fish(rows[row], occasion, no_marks, no_marks, catches[catches > 0])

    def _histories(self, captures: Captures, rows: Ints) -> None:
        labels, seen = self._seen
        is_fished = seen[rows].any(axis=0)
        seen = seen[rows][:, is_fished]
        captures.occasions = [labels[i] for i in np.flatnonzero(is_fished)]
        row, occasion = np.nonzero(seen)
        has_mark = np.cumsum(seen, axis=1)[seen] > 1
        _count_marks(captures, self._as_fish(rows[row], occasion, has_mark, ~has_mark))
        captures.histories = seen, self.part.values["count"][rows]

    def _set_occasions(self, captures: Captures, study: Ints) -> Floats:
        """Name the study's occasions and give them their effort; return their sorted numbers."""
        times, layout = self.times, self.layout
        rows = study[~np.isnan(times.order[study])]
        if not len(rows):
            kinds = listed(filter(None, times.labels.take(study).tally())) or "a blank"
            raise NotEstimableError(
                Note.problem("not_passes", "{kinds} is not a numbered pass or sample.", kinds=kinds)
            )
        order, first = np.unique(times.order[rows], return_index=True)
        labels = {number: times.labels[row] for number, row in zip(order, rows[first], strict=True)}
        if layout.has_passes and captures.design is Design.REMOVAL and order[-1] > len(order):
            if layout.shape is not Shape.FISH or order[-1] > MOST_PASSES or order[0] > 1:
                raise NotEstimableError(
                    Note.problem(
                        "missing_pass",
                        "A pass has no row: there are only {passes}. If it caught nothing, add "
                        "a row with a count of 0.",
                        passes=list(labels.values()),
                    )
                )
            order = np.arange(1.0, order[-1] + 1)
            captures.notes.append(
                Note.caution("empty_pass", "A pass with no row was taken to have caught nothing.")
            )
        captures.occasions = [labels.get(n) or str(i + 1) for i, n in enumerate(order)]
        if layout.has("effort") and not layout.has("recaptures"):
            by_occasion = pd.Series(self._effort[rows, 0]).groupby(times.order[rows])
            if (by_occasion.nunique() > 1).any():
                raise NotEstimableError(
                    Note.problem(
                        "efforts_differ",
                        "The rows of one pass differ in '{header}'. Give each the whole pass's "
                        "effort, or ignore it with {--column:effort=none}.",
                        header=layout.header("effort"),
                    )
                )
            captures.effort = by_occasion.max().reindex(order).to_numpy()
        return order

    def _counts(self, captures: Captures, rows: Ints, occasion: Ints, catch: str) -> None:
        layout, size = self.layout, len(captures.occasions)
        repeats = np.flatnonzero(pd.Series(occasion).duplicated())
        if len(repeats):
            raise InputError(
                Note.problem(
                    "occasion_twice",
                    "{file}, row {row}: occasion {occasion} is there twice. Name the column that "
                    "tells the populations apart with {--by}, or add the rows together.",
                    file=layout.table.name,
                    row=int(layout.table.rows[rows[repeats[0]]]),
                    occasion=captures.occasions[occasion[repeats[0]]],
                )
            )

        def by_occasion(header: str) -> Floats:
            values = np.zeros(size)
            values[occasion] = self._numbers[header][rows]
            return values

        if not layout.has("recaptures"):
            captures.caught = by_occasion(catch)
            _drop_unfished(captures)
            return
        roles = ("unmarked", "recaptures", "deaths", *MARK_ROLES)
        own = np.sort(occasion)
        values = {role: by_occasion(layout.header(role))[own] for role in roles if layout.has(role)}
        captures.occasions = [captures.occasions[i] for i in own]
        if "unmarked" in values:
            captures.caught = values["unmarked"] + np.nan_to_num(values["recaptures"])
        else:
            captures.caught = by_occasion(catch)[own]
        role = next((role for role in MARK_ROLES if role in values), "")
        if role and np.isnan(captures.caught[0]):  # The marking run may give only its marks.
            captures.caught[0] = values[role][0]
        if np.isnan(captures.caught).any():
            raise NotEstimableError(_BLANK_CATCH)
        set_marks(captures, layout, values, self.options)

    def _fish(self, captures: Captures, rows: Ints, occasion: Ints) -> None:
        if captures.design in (Design.REMOVAL, Design.DEPLETION):
            no_marks = np.zeros(len(rows), bool)
            captures.fish = self._as_fish(rows, occasion, no_marks, no_marks)
            captures.caught = np.bincount(
                occasion, captures.fish.count, len(captures.occasions)
            ).astype(float)
            return
        by_tag = captures.design is Design.OPEN or not self.layout.has("recaptures")
        if by_tag:
            has_mark, is_again = self._follow_tags(captures, rows, occasion)
            can_be_marked = self._tags[rows] > 0
        else:
            has_mark, is_again = self._read_marks(captures, rows, occasion)
            can_be_marked = self._given_marks(captures, rows)
        self.part.set_aside(TWICE_IN_A_SAMPLE, np.isin(np.arange(len(self.part)), rows[is_again]))
        gets_mark = ~has_mark & can_be_marked & ~self._is_dead[rows]
        kept = ~is_again
        fish = self._as_fish(rows[kept], occasion[kept], has_mark[kept], gets_mark[kept])
        _count_marks(captures, fish, (has_mark & self._is_dead[rows])[kept])

    def _read_marks(self, captures: Captures, rows: Ints, occasion: Ints) -> tuple[Bools, Bools]:
        has_mark, is_first = self._has_mark[rows], occasion == 0
        if has_mark[is_first].all():  # The column shows the marks given, as well as those found.
            has_mark = has_mark & ~is_first
            if len(captures.occasions) > 2 or (has_mark[~is_first].all() and is_first.any()):
                raise NotEstimableError(
                    Note.problem(
                        "marks_given_or_found",
                        "'{header}' is yes in the first sample, so it does not show recaptures. "
                        "Name the column that does with {--column:recaptures=NAME}.",
                        header=self.layout.header("recaptures"),
                    )
                )
        is_marking_run = run_of(captures.occasions[0]) == MARKING_RUN
        is_again = has_mark & is_first & is_marking_run
        if self.layout.has("tag"):
            pairs = pd.DataFrame({"tag": self._tags[rows], "occasion": occasion})
            is_again |= pairs.duplicated().to_numpy() & (self._tags[rows] > 0) & has_mark
        return has_mark, is_again

    def _given_marks(self, captures: Captures, rows: Ints) -> Bools:
        """Where a column shows the marks given, a fish with a blank or a no went without one."""
        header = self.layout.header("new_marks") or self.layout.header("marks")
        if header:
            is_given = self.layout.table.columns[header].each(yes_or_no, float)[rows] != 0
            if (is_given & ~self._has_mark[rows]).any():
                return is_given
        captures.notes.append(ALL_MARKED)
        return np.ones(len(rows), bool)

    def _follow_tags(self, captures: Captures, rows: Ints, occasion: Ints) -> tuple[Bools, Bools]:
        tags = self._tags[rows]
        is_tagged = tags > 0
        fish = np.unique(tags, return_inverse=True)[1]
        seen = np.zeros((fish.max() + 1, len(captures.occasions)), bool)
        seen[fish[is_tagged], occasion[is_tagged]] = True
        captures.histories = seen, np.ones(len(seen))
        if captures.design is Design.OPEN and np.mean(~is_tagged) > FEW_UNTAGGED:
            raise NotEstimableError(
                Note.problem("untagged_fish", "An open population needs a tag on every fish.")
            )
        is_again = pd.DataFrame({"fish": fish, "occasion": occasion}).duplicated().to_numpy()
        return is_tagged & (occasion > seen.argmax(axis=1)[fish]), is_again & is_tagged

    def _as_fish(
        self,
        rows: Ints,
        occasion: Ints,
        has_mark: Bools,
        gets_mark: Bools,
        count: Floats | None = None,
    ) -> Fish:
        length, weight = (self.part.value(name)[rows] for name in ("length", "weight"))
        count = self.part.values["count"][rows] if count is None else count
        return Fish(occasion, count, has_mark, gets_mark, length, weight)


_BLANK_CATCH = Note.problem("blank_catch", "A catch is blank. Write 0 if nothing was caught.")


def _drop_unfished(captures: Captures) -> None:
    """Blanks at the end are passes that were not made. One before a catch is unknown."""
    made = int(np.flatnonzero(~np.isnan(captures.caught)).max(initial=-1)) + 1
    if made < len(captures.caught):
        captures.notes.append(
            Note.remark("blank_passes", "A blank last pass was taken as not made, not as 0.")
        )
    captures.caught, captures.occasions = captures.caught[:made], captures.occasions[:made]
    if captures.effort is not None:
        captures.effort = captures.effort[:made]
    if np.isnan(captures.caught).any():
        raise NotEstimableError(_BLANK_CATCH)


def _count_marks(captures: Captures, fish: Fish, loses_mark: Bools | bool = False) -> None:
    def total(which: Bools | bool) -> Floats:
        return np.bincount(fish.occasion, fish.count * which, len(captures.occasions)).astype(float)

    captures.fish, captures.caught, captures.recaptured = fish, total(True), total(fish.has_mark)
    captures.at_large = marks_before(total(fish.gets_mark) - total(loses_mark))
