"""Menus for how a survey is read. They work from the headers alone where it cannot be yet."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from htmltools import Tag, TagChild, tags

from yearclass.app import widgets
from yearclass.app.controls import Controls
from yearclass.app.fields import as_typed
from yearclass.app.uploads import Upload
from yearclass.app.wording import label_of
from yearclass.biology.species import known_species
from yearclass.options.roles import ROLES
from yearclass.survey.survey import Survey
from yearclass.survey.values.effort import UNSTATED_EFFORT
from yearclass.survey.values.species import NO_FISH, UNNAMED, standard_name

_COMMON_ROLES = tuple(role.name for role in ROLES.values() if role.is_common)
_ROLES_OF_MANY_COLUMNS = ("readers", "radii", "increments")
_MOST_CODES_IN_VIEW, _MOST_CODES = 6, 300
_EFFORT_UNITS = ("s", "min", "h", "net-night")
NAMES_LIST = "species-names"


def species_suggestions() -> Tag:
    """Return the names that every species box offers."""
    return widgets.suggestions(NAMES_LIST, [*known_species(), "none"])


@dataclass(frozen=True)
class ReadingControls:
    """The controls of the reading options that deserve more than a box to type in."""

    controls: Controls
    survey: Survey | None

    def named(self, name: str) -> TagChild:
        """Return the control of an option or of "columns.ROLE"; None if it has no special one."""
        role = name.partition(".")[2]
        if role in ROLES:
            return self.column(role)
        special: dict[str, Callable[[], TagChild]] = {
            "columns": lambda: [self.column(role) for role in _COMMON_ROLES[:4]],
            "by": self.grouping,
            "species": self.species,
            "species_codes": self._all_codes,
            "sheet": self.sheets,
            "effort_unit": self.effort_unit,
        }
        return special[name]() if name in special else None

    @cached_property
    def _files(self) -> list[Upload]:
        workspace = self.controls.workspace
        values = workspace.setup.values
        names = [*workspace.setup.files, values.get("ages", ""), values.get("effort", "")]
        return [workspace.uploads[name] for name in names if name in workspace.uploads]

    @cached_property
    def _headers(self) -> list[str]:
        each = self.survey.log.headers.values() if self.survey else [f.headers for f in self._files]
        return list(dict.fromkeys(header for headers in each for header in headers))

    def _found(self, role: str, what: str) -> str:
        if self.survey is None:
            return ""
        columns = self.survey.log.columns
        return next(iter(columns.loc[columns["role"] == role, what]), "")

    def column(self, role: str) -> Tag:
        """Return the menu that says which column has a role."""
        name, help_text = f"columns.{role}", ROLES[role].description.partition(";")[0]
        label = label_of(name)
        chosen = (self.controls.value("columns") or {}).get(role, "")
        found = "" if chosen else self._found(role, "header")
        action = {"do": "set_pair", "name": "columns", "key": role}
        if role == "sample":
            shown = found.split(" + ") if found else []
            help_text = "The columns that together name one net, run or station."
            return self.controls.several(
                label, "columns", self._headers, "Add a column…", help_text, key=role, shown=shown
            )
        if role in _ROLES_OF_MANY_COLUMNS:
            return widgets.labelled(label, widgets.box(chosen, action, found), help_text, name=name)
        unset = "Automatic" if chosen else "None found" if self.survey else "Choose…"
        automatic = f"Found: {found}" if found else unset
        choices = {"": automatic} | {h: h for h in self._headers} | {"none": "No such column"}
        help_text = "" if role in _COMMON_ROLES[:3] else help_text
        return widgets.labelled(label, widgets.menu(choices, chosen, action), help_text, name=name)

    def columns(self) -> Tag:
        """Return a menu for every role, the rare ones folded away."""
        rare = [self.column(role) for role in ROLES if role not in _COMMON_ROLES]
        fold = widgets.fold("Columns", *map(self.column, _COMMON_ROLES))
        fold.append(widgets.fold("Other columns", *rare))
        fold.attrs["data-option"] = "columns"
        return fold

    def grouping(self) -> Tag:
        """Return the columns whose values are assessed separately."""
        choices = list(self.survey.grouping_columns if self.survey else self._headers)
        if self._found("date", "header") and "year" not in map(str.lower, choices):
            choices.append("year")
        help_text = "Each lake, year or gear then gets its own results."
        return self.controls.several("Keep apart by", "by", choices, "Add a column…", help_text)

    def units(self) -> Tag:
        """Return the units in which the file was recorded."""
        menus = [
            self.controls.option(f"{role}_unit", "", f"{unit} (found)" if unit else "")
            for role in ("length", "weight")
            for unit in ["" if self.controls.value(f"{role}_unit") else self._found(role, "unit")]
        ]
        return widgets.row(*menus)

    def effort_unit(self) -> Tag | None:
        """Return the unit of effort, where the survey has effort."""
        value = as_typed(self.controls.value("effort_unit"))
        if self.survey and not (value or self._found("effort", "header")):
            return None
        found = self._found("effort", "unit")
        is_known = found and found != UNSTATED_EFFORT and not value
        placeholder = f"{found} (found)" if is_known else "s, min, h, net-night…"
        action = {"do": "set", "name": "effort_unit"}
        box = widgets.box(value, action, placeholder, list="effort-units")
        field = widgets.labelled("Effort unit", box, name="effort_unit")
        field.append(widgets.suggestions("effort-units", _EFFORT_UNITS))
        return field

    def sheets(self) -> Tag | None:
        """Return the sheets to read, where the file is a workbook with several."""
        sheets = [sheet for file in self._files for sheet in file.sheets]
        if len(sheets) < 2 and not self.controls.value("sheet"):
            return None
        help_text = "With none chosen, all that hold fish are read."
        return self.controls.several("Sheets to read", "sheet", sheets, "Add a sheet…", help_text)

    def species(self) -> Tag:
        """Return the species to keep, or the name of the one species of a file that names none."""
        if self._found("species", "header"):
            assert self.survey is not None
            names = [n for n in dict.fromkeys(self.survey.log.species["name"]) if n != NO_FISH]
            return self.controls.several("Only these species", "species", names, "Add a species…")
        action = {"do": "set", "name": "species"}
        box = widgets.box(as_typed(self.controls.value("species")), action, list=NAMES_LIST)
        help_text = "Name it, for its size categories and standard weight."
        return widgets.labelled("Species", box, help_text, name="species")

    def names_needed(self) -> Tag | None:
        """Return a box for each species that has no known name, and for those the user named."""
        if self.survey and not self._found("species", "header"):
            return self.species()
        codes = sorted(self._codes(unknown=True)[:_MOST_CODES_IN_VIEW])
        if not codes:
            return None
        help_text = "Type a name, or none for a code that marks an empty sample."
        title = tags.span("Species codes", class_="label")
        boxes = [self._code(code) for code in codes]
        return tags.div(
            title, boxes, widgets.hint(help_text), class_="field", data_option="species_codes"
        )

    def other_species(self) -> Tag | None:
        """Return the choice of species, and the names of those not already in view."""
        if self.survey and not self._found("species", "header"):
            return None
        in_view = self._codes(unknown=True)[:_MOST_CODES_IN_VIEW]
        rest = [code for code in self._codes(unknown=False) if code not in in_view]
        boxes = [self._code(code) for code in rest[:_MOST_CODES]]
        title = tags.span("Read as another species", class_="label") if boxes else None
        renames = tags.div(title, boxes, class_="field", data_option="species_codes")
        return widgets.fold("Species", self.species(), renames)

    def _all_codes(self) -> Tag:
        help_text = "Like 106=White Crappie, 98=none, where none marks an empty sample."
        return self.controls.option("species_codes", help_text)

    @cached_property
    def _names(self) -> dict[str, str]:
        """What each species is read as, by how it is written; the most numerous first."""
        if self.survey is None:
            return {}
        species = self.survey.log.species.sort_values(["fish", "written"], ascending=False)
        return dict(zip(species["written"], species["name"], strict=True))

    def _codes(self, unknown: bool) -> list[str]:
        given = self.controls.value("species_codes") or {}
        codes = [
            code
            for code, name in self._names.items()
            if not unknown
            or code in given
            or not (standard_name(name) or name in (NO_FISH, UNNAMED))
        ]
        return [code for code in dict.fromkeys([*codes, *given]) if code]

    def _code(self, code: str) -> Tag:
        name = self._names.get(code, code)
        box = widgets.box(
            (self.controls.value("species_codes") or {}).get(code, ""),
            {"do": "set_pair", "name": "species_codes", "key": code},
            "Species name" if name == code and not standard_name(name) else name,
            list=NAMES_LIST,
            aria_label=f"Name of species {code}",
        )
        return tags.label(tags.span(code, title=code), box, class_="code", data_key=code)
