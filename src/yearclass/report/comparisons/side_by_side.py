"""The waters of a species side by side, and one rule for them all."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from statistics import mode

import numpy as np
import pandas as pd

from yearclass.assessment.comparisons.district_rule import Water, by_species
from yearclass.assessment.comparisons.settings_used import DEFAULT
from yearclass.assessment.regulations.setting import count_column
from yearclass.frames import row_of
from yearclass.notes import Note
from yearclass.options.base import Options, split_commas
from yearclass.outputs.base import Column
from yearclass.outputs.district import DISTRICT_RULE, SETTINGS
from yearclass.outputs.regulations import DECISION, REGULATIONS, THRESHOLDS
from yearclass.report.comparisons import water_figures as figures
from yearclass.report.output.blocks import Block, Plot, Points, Section, Table
from yearclass.report.output.display import Display, percent
from yearclass.report.regulations.wording import (
    capital,
    per_recruits,
    rule_label,
    rule_name,
)
from yearclass.typed_sizes import parse_length

MAX_PANELS = 36  # six by six: any smaller, and the lines run together
_WATER = Column("Water", "text")
_WHAT_IF = " * At a what-if fishing rate, not an estimate of today's."


def side_by_side_sections(
    waters: Sequence[Water],
    tables: Mapping[str, pd.DataFrame],
    display: Display,
    *,
    with_growth: bool = False,
) -> list[Section]:
    """Return a section for each species whose regulations were compared in several waters."""
    sections = []
    for species, own in by_species(waters).items():
        blocks: list[Block] = [*_plots(species, own, display)]
        if with_growth:
            draw = partial(figures.draw_growth, own, display)
            caption = "Each water's growth curve, to its maximum age."
            blocks.append(Plot(f"{species}-growth-by-water", caption, draw))
        blocks.append(thresholds_table(own, display))
        rows = _district_rows(tables, species)
        if len(rows):
            blocks.append(Points("One rule for all", [_one_rule(rows, display)]))
            blocks += _district_tables(rows, display)
        title = f"{species}: waters side by side" if species else "Waters side by side"
        sections.append(Section(title, blocks))
    return sections


def one_rule_findings(tables: Mapping[str, pd.DataFrame], display: Display) -> list[Note]:
    """Return, for each species in several waters, the rule that would serve them all best."""
    table = tables.get(DISTRICT_RULE.name)
    species = [] if table is None else table["species"].unique()
    each = (_district_rows(tables, name) for name in species)
    return [_one_rule(rows, display) for rows in each if len(rows)]


def settings_sections(
    tables: Mapping[str, pd.DataFrame], options: Options, display: Display
) -> list[Section]:
    """Return what each population used, where any has settings of its own."""
    if SETTINGS.name not in tables:
        return []
    long = tables[SETTINGS.name]
    names = list(long["option"].unique())
    wide = pd.DataFrame(long["value"].to_numpy().reshape(-1, len(names)), columns=names)
    for name in names:
        wide[name] = [_as_read(typed, name, options, display) for typed in wide[name]]
    labels = long[["species", "group"]].iloc[:: len(names)].itertuples(index=False)
    wide["population"] = [", ".join(filter(None, label)) for label in labels]
    columns = {"population": Column("Population", "text")}
    columns |= {name: Column(display.say(options.mention(name)), "text") for name in names}
    note = "Every other option is the same for all."
    return [Section("Each population's settings", [Table("", wide, columns, note)])]


def _as_read(typed: str, name: str, options: Options, display: Display) -> str:
    """Return a setting's rules or lengths in the reader's unit, and any other as it is."""
    metavar = options.hint(name, "metavar")
    if typed == DEFAULT:
        return typed
    if metavar == "RULE":
        return ", ".join(map(display.regulation, split_commas(typed)))
    if metavar in ("LENGTH", "MM") or name == "linf_se":
        return ", ".join(display.length(parse_length(item)) for item in split_commas(typed))
    return typed


def rules_table(waters: Sequence[Water], display: Display) -> Table:
    """Return a row for each set of parameters, leading to its chapter."""
    rows = []
    for water in waters:
        decision = water.comparison.case_rows(DECISION.name)
        best = decision[decision["is_best"]].iloc[0]
        star = "*" if best["cf_is_what_if"] else ""
        rule = rule_label(best["regulation"], water.comparison, display)
        rows.append({**best, "water": water.group + star, "rule": rule})
    frame = pd.DataFrame(rows)
    columns = {
        "water": _WATER,
        "cm": Column("cm"),
        "cf": Column("cf"),
        "rule": Column("Rule with most yield", "text"),
        "yield_kg": Column("Its yield", "biomass"),
        "spr": Column("Its SPR"),
    }
    note = _WHAT_IF.strip() if frame["cf_is_what_if"].any() else ""
    return Table("", frame, columns, note, sortable=True, links=range(len(frame)))


def thresholds_table(waters: Sequence[Water], display: Display) -> Table:
    """Return each water's state under its rule, and where overfishing would begin."""
    rows = []
    for water in waters:
        comparison = water.comparison
        baseline = comparison.regulations.index(comparison.baseline)
        row = row_of(comparison.tables[THRESHOLDS.name], baseline)
        row |= row_of(comparison.tables[DECISION.name], baseline)
        row["water"] = water.group + ("*" if row["cf_is_what_if"] else "")
        row["rule"] = rule_label(comparison.baseline, comparison, display)
        rows.append(row)
    frame = pd.DataFrame(rows)
    columns = {
        "water": _WATER,
        "rule": Column("Under", "text"),
        "cm": Column("cm"),
        "cf": Column("cf"),
        "spr": Column("SPR"),
        "growth_overfishing_cf": Column("Growth overfishing from cf"),
        "recruitment_overfishing_cf": Column("Recruitment overfishing from cf"),
    }
    note = "A dash means that it does not begin by cf 0.99."
    note += _WHAT_IF if frame["cf_is_what_if"].any() else ""
    title = "State and overfishing thresholds"
    return Table(title, frame, columns, note, sortable=True)


def _plots(species: str, waters: Sequence[Water], display: Display) -> Iterator[Block]:
    if len(waters) > MAX_PANELS:
        yield f"A figure with a panel for each water is drawn for up to {MAX_PANELS} waters."
        return
    outcomes = {"yield": figures.Outcome("yield_kg", "Yield", "biomass")}
    large = mode(water.comparison.setting.large for water in waters)
    label = f"Fish reaching {display.length(large)}"
    outcomes["large-fish"] = figures.Outcome(count_column(large), label)
    outcomes["spr"] = figures.Outcome("spr", "Spawning potential ratio")
    per = " or ".join(sorted({per_recruits(water.comparison) for water in waters}))
    panels, size = figures.panel_grid(len(waters))
    for name, outcome in outcomes.items():
        caption = f"{outcome.label} against fishing rate"
        caption += ", with its threshold in grey." if name == "spr" else f", {per}."
        if any(water.comparison.basis == "today" for water in waters):
            caption += " The dot is today's rate, under the current rule or else the baseline."
        if not all(outcome.column in water.comparison.tables[REGULATIONS.name] for water in waters):
            caption += " A panel is empty where fish stay shorter, or other lengths were counted."
        draw = partial(figures.draw_against_cf, waters, outcome, display)
        yield Plot(f"{species}-{name}-by-water", caption, draw, panels, size)


def _district_rows(tables: Mapping[str, pd.DataFrame], species: str) -> pd.DataFrame:
    if DISTRICT_RULE.name not in tables:
        return pd.DataFrame()
    table = tables[DISTRICT_RULE.name]
    return table[(table["species"] == species) & table["share_of_best"].notna()]


def _by_rule(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row a rule: the safest first, and of those the one that gives up least yield."""
    each = rows.groupby("regulation", sort=False)
    summary = pd.DataFrame(
        {
            "mean": each["share_of_best"].mean(),
            "lowest": each["share_of_best"].min(),
            "where": rows.loc[each["share_of_best"].idxmin(), "group"].to_numpy(),
            "unsafe": each["is_spr_below"].sum(),
        }
    )
    return summary.sort_values(["unsafe", "mean"], ascending=[True, False]).reset_index()


def _one_rule(rows: pd.DataFrame, display: Display) -> Note:
    leader = _by_rule(rows).iloc[0]
    what_if = rows.loc[rows["cf_is_what_if"], "group"].nunique()
    template = (
        "As one rule for all {waters:,} {species}waters, {rule} does best: on average {mean} of "
        "each water's best yield, and {lowest} at the least ({where})."
    )
    if leader["unsafe"]:
        template += " Even so, SPR is below its threshold in {unsafe:,}."
    elif rows["is_spr_below"].any():
        template += " Rules that take SPR below its threshold in any water are passed over."
    if what_if:
        template += " The fishing rate is a what-if in {what_if:,} of them."
    return Note.finding(
        "one_rule_for_all",
        template,
        waters=rows["group"].nunique(),
        species=f"{rows['species'].iloc[0]} ".lstrip(),
        rule=rule_name(leader["regulation"], display),
        mean=percent(leader["mean"]),
        lowest=percent(leader["lowest"]),
        where=leader["where"],
        unsafe=int(leader["unsafe"]),
        what_if=what_if,
    )


def _district_tables(rows: pd.DataFrame, display: Display) -> list[Block]:
    def named(rules: pd.Series) -> list[str]:
        return [capital(display.regulation(rule)) for rule in rules]

    summary = _by_rule(rows)
    columns = DISTRICT_RULE.pick("regulation") | {
        "mean": Column("Mean yield, of each water's best", "percent"),
        "lowest": Column("Lowest", "percent"),
        "where": Column("Lowest in", "text"),
        "unsafe": Column("Waters with SPR below the threshold", "count"),
    }
    note = "From the estimates alone. Read a water's own chances before you act on it."
    overall = Table("", summary.assign(regulation=named(summary["regulation"])), columns, note)

    waters = rows.drop_duplicates("group")
    shares = rows.pivot(index="group", columns="regulation", values="share_of_best")
    each = shares.loc[waters["group"]].reset_index(drop=True)
    each["water"] = (waters["group"] + np.where(waters["cf_is_what_if"], "*", "")).to_numpy()
    each["best_regulation"] = named(waters["best_regulation"])
    columns = {"water": _WATER} | DISTRICT_RULE.pick("best_regulation")
    for rule, label in zip(summary["regulation"], named(summary["regulation"]), strict=True):
        columns[rule] = replace(DISTRICT_RULE.columns["share_of_best"], label=label)
    note = _WHAT_IF.strip() if waters["cf_is_what_if"].any() else ""
    title = "Each rule's yield, as a share of each water's best"
    return [overall, Table(title, each, columns, note, folded=True, sortable=True)]
