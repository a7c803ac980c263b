"""The state of a population in plain sentences, built from its numbers."""

from yearclass.assessment.estimates import Estimate
from yearclass.assessment.model.parameters import MAY_BE_ZERO, NO_HARVEST
from yearclass.assessment.population.catch_rate import effort_name
from yearclass.assessment.population.natural_mortality import NO_FISHING
from yearclass.assessment.population.state import PopulationState
from yearclass.notes import Severity, listed
from yearclass.outputs.base import Column
from yearclass.outputs.metrics import METRICS
from yearclass.outputs.model import MODEL
from yearclass.outputs.population import CPUE, LENGTH_FREQUENCY
from yearclass.report.output.display import Display, number, percent, span
from yearclass.report.population.tables import bounds_of, rate_digits

# The range of Wr that managers usually aim for.
_USUAL_WR = (90, 110)


def state_findings(state: PopulationState, display: Display) -> list[str]:
    """Return a sentence each on catch, size and condition, growth, and mortality."""
    parts = (
        [_catch(state, display), _condition(state, display)],
        [_size(state, display)],
        [_growth(state, display)],
        [_mortality(state, display)],
        _model_findings(state, display),
    )
    return [text for sentences in parts if (text := " ".join(filter(None, sentences)))]


def _with_interval(estimate: Estimate, display: Display, column: Column | None = None) -> str:
    column = column or METRICS[estimate.metric]
    value, bounds = display.cell(estimate.estimate, column), bounds_of(estimate, column, display)
    return f"{value} ({bounds})" if bounds else value


def _catch(state: PopulationState, display: Display) -> str:
    cpue, caught = state["cpue"], f"{state['n'].estimate:,.0f} fish"
    if not state["n"].known or (state.ages and state.ages.rates):
        return ""
    if not cpue.known:
        rates = _rates_by_gear(state, display)
        return f"The survey caught {caught}: {rates}." if rates else f"The survey holds {caught}."
    rate = _with_interval(cpue, display, Column("", digits=rate_digits(cpue.estimate)))
    per = cpue.method.partition(";")[0].removeprefix("fish ")
    return f"The survey caught {caught}, or {rate} {per}."


def _rates_by_gear(state: PopulationState, display: Display) -> str:
    """Return each gear's catch rate, since gears are never pooled."""
    table = state.ledger.tables.get(CPUE.name)
    if table is None or table.empty:
        return ""
    rates = []
    for row in table[table["size_class"] == "all"].to_dict("records"):
        column = Column("", digits=rate_digits(row["cpue"]))
        bounds = span(*(display.cell(row[end], column) for end in ("cpue_lower", "cpue_upper")))
        rate = display.cell(row["cpue"], column) + (f" ({bounds})" if bounds else "")
        gear = f" by {row['gear']}" if row["gear"] else ""
        rates.append(f"{rate} per {effort_name(row['effort_unit'])}{gear}")
    return listed(rates)


def _condition(state: PopulationState, display: Display) -> str:
    wr = state["wr"]
    if not wr.known:
        return ""
    if wr.n < 10:
        return f"Relative weight is {number(wr.estimate, 0)}, from only {wr.n:.0f} fish."
    verdict = "of ordinary weight"
    if not _USUAL_WR[0] <= round(wr.estimate) <= _USUAL_WR[1]:
        verdict = "thin" if wr.estimate < 100 else "heavy"
    return (
        f"They are {verdict} for their length, with relative weight {_with_interval(wr, display)}."
    )


def _size(state: PopulationState, display: Display) -> str:
    quality, preferred, lengths = state["psd_q"], state["psd_p"], state.standards.categories
    if not quality.known:
        return (
            f"No PSD: {display.say(quality.note)}"
            if LENGTH_FREQUENCY.name in state.ledger.tables
            else ""
        )
    text = (
        f"Of every 100 fish of stock length ({display.length(lengths['stock'])} and up), "
        f"{_with_interval(quality, display)} are of quality length "
        f"({display.length(lengths['quality'])}) or more, which is the PSD"
    )
    if preferred.known:
        text += (
            f", and {_with_interval(preferred, display)} of preferred length "
            f"({display.length(lengths['preferred'])})"
        )
    return text + "."


def _growth(state: PopulationState, display: Display) -> str:
    if state.growth is None:
        return ""
    reached = [
        f"{display.length(state.standards.categories[category])} at age "
        + _with_interval(state[f"age_at_{category}"], display)
        for category in ("quality", "preferred")
        if state[f"age_at_{category}"].known and not state[f"age_at_{category}"].note
    ]
    oldest = state.growth.fish["age"].max()
    length = display.length(float(state.growth.fit.curve.length_at(oldest)))
    return f"On average, fish reach {listed([*reached, f'{length} by age {oldest:g}'])}."


def _mortality(state: PopulationState, display: Display) -> str:
    a, u = state["a"], state["u"]
    if state.total is None:
        return f"No total mortality: {display.say(a.note)}" if state.ages else ""
    text = f"From age {state.total.fit.ages[0]:g} on, {_with_interval(a, display)} die each year."
    if MODEL.name in state.ledger.tables:
        return text
    if u.known:
        return (
            f"{text} Fishing takes {_with_interval(u, display)} a year (exploitation, u), which "
            f"is a conditional fishing mortality, cf, of {_with_interval(state['cf'], display)}."
        )
    if u.reason != NO_FISHING.code:
        return text
    bound = f"; exploitation, u, could be up to {percent(u.upper)}" if u.upper > 0.005 else ""
    return (
        f"{text} Natural causes alone would explain that (cm {number(state['cm'].estimate)}), so "
        f"fishing cannot be told from zero{bound}."
    )


def _model_findings(state: PopulationState, display: Display) -> list[str]:
    """What becomes of legal fish, and why the classic method would say otherwise."""
    if MODEL.name not in state.ledger.tables:
        return []
    u, natural = state["u"], _with_interval(state["v"], display)
    if u.reason == NO_HARVEST.code:
        return [f"Anglers kill none today, and {natural} of grown fish die naturally each year."]
    text = (
        f"Of legal fish, anglers take {_with_interval(u, display)} a year (exploitation, u) and "
        f"{natural} die naturally."
    )
    others = [note for note in state.ledger.notes if note.severity == Severity.FINDING]
    return [text, *map(display.say, [u.note] * (u.reason == MAY_BE_ZERO.code) + others)]
