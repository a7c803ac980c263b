"""The brief's table of a population's state, beside other waters."""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from yearclass.assessment.comparisons.benchmarks import Benchmark
from yearclass.assessment.estimates import Estimate
from yearclass.assessment.one_population import PopulationResult
from yearclass.biology.percentiles import BOAT
from yearclass.biology.rates import conditional
from yearclass.outputs.base import Column
from yearclass.outputs.metrics import METRICS
from yearclass.report.output.brief_blocks import Grid
from yearclass.report.output.display import Display, number, span
from yearclass.report.population.tables import bounds_of, rate_digits

_METRICS = ("cpue", "psd_q", "wr", "age_at_quality", "a", "u")
_FEWEST_PEERS = 3  # two have no middle one

Peers = Mapping[tuple[str, str, str], float]
"""The median among a survey's populations, by species, metric and unit of effort."""


class _Row(NamedTuple):
    measure: str
    here: str
    survey: str = ""
    elsewhere: str = ""


def peers_of(results: Sequence[PopulationResult]) -> Peers:
    """Return the middle value of each measure that enough populations of a species have."""
    values = defaultdict(list)
    for result in results:
        for metric in _METRICS:
            estimate = _measure(result, metric)
            if estimate.known:
                values[_key(result, metric)].append(estimate.estimate)
    return {key: statistics.median(own) for key, own in values.items() if len(own) >= _FEWEST_PEERS}


def state_table(result: PopulationResult, peers: Peers, display: Display) -> Grid | None:
    """Return a row for each measure that is known; None if none is."""
    standings = _standings(result)
    rows = [*_own_rows(result, peers, display), *(_standing_row(one) for one in standings)]
    if not rows:
        return None
    columns = {0: ("Measure", 5.0), 1: ("Here (likely range)", 2.0)}
    notes = []
    if any(row.survey for row in rows):
        columns[2] = ("Middle of this survey", 1.5)
        notes.append("The middle is that of all this survey's populations of the species.")
    if standings:
        columns[3] = ("Beside similar waters", 2.4)
        areas = dict.fromkeys(row.area.lstrip("0123456789 ") for row in standings)
        notes.append(
            f"Similar waters are {standings[0].water_type} of {' and '.join(areas)}, sampled the "
            "same way. Usual is the middle half of them."
        )
    elif result.options.water_type:
        notes.append("No published figures for similar waters fit this survey.")
    else:
        notes.append("The type of water was not given, so no published figures stand beside these.")
    headings, widths = zip(*columns.values(), strict=True)
    return Grid(headings, [[row[at] for at in columns] for row in rows], widths, " ".join(notes))


def _measure(result: PopulationResult, metric: str) -> Estimate:
    """Deaths are the model's where anglers' share is, or that share could exceed them."""
    z = result.state["z_legal"]
    if metric != "a" or not z.known:
        return result.state[metric]
    share, lower, upper = conditional([z.estimate, z.lower, z.upper])
    return Estimate(metric, share, lower=lower, upper=upper)


def _key(result: PopulationResult, metric: str) -> tuple[str, str, str]:
    """The last part tells apart measures of one name that cannot be compared."""
    kinds = {"cpue": _effort(result.state["cpue"]), "a": _whose_deaths(result)}
    return result.species, metric, kinds.get(metric, "")


def _whose_deaths(result: PopulationResult) -> str:
    return "Legal-sized" if result.state["z_legal"].known else "Grown"


def _effort(cpue: Estimate) -> str:
    return cpue.method.partition(";")[0].removeprefix("fish ")


def _own_rows(result: PopulationResult, peers: Peers, display: Display) -> Iterator[_Row]:
    state = result.state
    lengths = {name: display.length(mm) for name, mm in state.standards.categories.items()}
    stock, quality = lengths.get("stock"), lengths.get("quality")
    measures = {
        "cpue": f"Fish caught {_effort(state['cpue'])} in the survey",
        "psd_q": f"Share of fish of {stock} and up that are {quality} or longer",
        "wr": "Plumpness (100 is the standard for the species)",
        "age_at_quality": f"Years to reach {quality}",
        "a": f"{_whose_deaths(result)} fish that die each year, from any cause",
        "u": "Legal-sized fish that anglers take each year",
    }
    for metric in _METRICS:
        estimate, column = _measure(result, metric), METRICS[metric]
        if not estimate.known:
            continue
        if metric == "cpue":
            column = Column("", digits=rate_digits(estimate.estimate * 10))
        sign = "%" if metric == "psd_q" else ""  # it runs on 100 already
        here, bounds = display.cell(estimate.estimate, column), bounds_of(estimate, column, display)
        middle = peers.get(_key(result, metric))
        yield _Row(
            measures[metric],
            f"{here}{sign} ({bounds}{sign})" if bounds else here + sign,
            "" if middle is None else display.cell(middle, column) + sign,
        )


def _standings(result: PopulationResult) -> list[Benchmark]:
    """Catch rate, and the condition of the commonest size, for one gear and one type of water."""
    rows = result.benchmarks.rows if result.benchmarks else []
    if len({row.water_type for row in rows}) != 1:
        return []
    own = [row for row in rows if row.gear == rows[0].gear]
    weights = sorted((row for row in own if row.metric == "wr"), key=lambda row: -row.here.n)
    return [*(row for row in own if row.metric == "cpue"), *weights[:1]]


def _standing_row(standing: Benchmark) -> _Row:
    """The published figures count only some sizes, so this water's own are given for those."""
    here, (_, low, _, high, _) = standing.here, standing.others.values
    if standing.metric == "cpue":
        effort = "hour" if standing.gear == BOAT else "net-night"
        measure, digits = f"Fish of catchable size caught per {effort}", rate_digits(high * 10)
    else:
        measure, digits = "Plumpness of the commonest size of fish", 0
    bounds = span(number(here.lower, digits), number(here.upper, digits))
    usual = span(number(low, digits), number(high, digits))
    return _Row(
        measure,
        number(here.value, digits) + (f" ({bounds})" if bounds else ""),
        elsewhere=f"{standing.standing.capitalize()} (usual: {usual})",
    )
