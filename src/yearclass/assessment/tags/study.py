"""What one population's tags say: exploitation, capture, release and total mortality."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, Values
from yearclass.assessment.estimates import Estimate, Notebook
from yearclass.assessment.tags import corrections
from yearclass.assessment.tags.corrections import Correction, Source
from yearclass.assessment.tags.follow_up import DAYS_A_YEAR, FollowUp, follow_legal_fish
from yearclass.assessment.tags.matching import TagFile
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.exploitation import (
    DRAWS,
    Drawn,
    capture_rate,
    counted_share,
    expected_se,
    mortality_from_returns,
    share_of_year,
)
from yearclass.notes import Note
from yearclass.options.commands import AssessOptions
from yearclass.outputs.tags import TAG_ESTIMATES, TAG_RETURNS, TAG_ROWS_LEFT_OUT
from yearclass.survey.population import Population

_FEWEST_FISH = 10  # with fewer, the interval of u spans nearly everything
_LEAST_OF_YEAR = 1 / 3  # of a year's returns; with less in hand, the season decides the rest
_NEARLY_WHOLE = 0.95  # of a year's returns; what is missing then is lost in the rounding
_NEARLY_A_YEAR = 0.8  # a later year counts towards Z from here, since seasons are uneven
_HIGHEST_U = 0.95  # no fishery leaves less than this to nature and to next year
_NOTABLE_RELEASE = 0.2  # from here, deaths after release begin to matter
PLANNED_HIGH_REWARD = 1 / 3  # the share of high-reward tags in a study that is only planned


@dataclass(frozen=True)
class TagStudy(Notebook):
    """A population's tags.

    Attributes
    ----------
    estimates : by quantity; ``u`` is always there, with a reason if it has no value.
    left_out : the rows of the run's files that could not be used, of whatever population.
    n_legal : tagged fish that could be kept under the rule in force.
    correction, correction_cv : reporting x (1 - tag loss) x (1 - tagging mortality) for the tags
        that u rests on, and the relative SE of the part of it that more tags would not settle.
    informative_share : what a tag is worth to u. Where high-reward tags measure reporting, the
        ordinary ones tell only what share of the catch is kept.
    """

    estimates: dict[str, Estimate] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    left_out: pd.DataFrame = field(default_factory=pd.DataFrame)
    n_legal: int = 0
    correction: float = np.nan
    correction_cv: float = np.nan
    informative_share: float = 1.0

    @property
    def u(self) -> Estimate:
        """The share of legal fish that anglers keep in a year."""
        return self.estimates["u"]


def rows_left_out(studies: Iterable[TagStudy | None]) -> dict[str, pd.DataFrame]:
    """Return the run's one table of unusable rows, if there are any."""
    tables = [study.left_out for study in studies if study and len(study.left_out)]
    return {TAG_ROWS_LEFT_OUT.name: tables[0]} if tables else {}


def planned_se(u: Values, n_tags: float, species: str, so_far: TagStudy | None = None) -> Floats:
    """Return the SE of u to expect from this many legal tags in all.

    They are of the same design as those `so_far`. Without any, `PLANNED_HIGH_REWARD` of them
    carry a high reward, and tag loss and tagging mortality are the published ones.
    """
    if so_far and so_far.u.known:
        informative = n_tags * so_far.informative_share
        return expected_se(u, informative, so_far.correction, so_far.correction_cv)
    shares = np.array([corrections.published_loss(species), corrections.PUBLISHED_MORTALITY])
    left, errors = 1 - shares[:, 0], shares[:, 1]
    return expected_se(u, n_tags * PLANNED_HIGH_REWARD, left.prod(), np.hypot(*errors / left))


def refuse_other_sources_of_m(options: AssessOptions) -> None:
    """Raise InputError for an option of the whole run that would leave the tags unused."""
    rival = _rival_of_tags(options)
    if options.tags and rival:
        raise InputError(
            Note.problem(
                "tags_and_rival",
                "{--tags} give exploitation, and with it natural mortality, so leave out {rival}. "
                "For a water without tags, put it in {--settings}.",
                rival=rival,
            )
        )


def _rival_of_tags(options: AssessOptions) -> Note | None:
    if options.exploitation is not None:
        return options.mention("exploitation")
    if options.cm:
        return options.mention("cm")
    return (
        Note.remark("option", "{--voluntary-release:1}") if options.voluntary_release == 1 else None
    )


def with_exploitation(options: AssessOptions, study: TagStudy | None) -> AssessOptions:
    """Return a population's options with the u of its tags, as if the user had typed it."""
    if study is None or not study.u.known or _rival_of_tags(options):
        return options
    # With no fish kept, the estimate is 0 but the truth is not: half an SE is about its median.
    u = study.u.estimate or study.u.se / 2
    return options.replace(exploitation=u, exploitation_se=min(study.u.se, 0.3))


def study_tags(
    population: Population, file: TagFile | None, options: AssessOptions, rng: np.random.Generator
) -> TagStudy | None:
    """Return what a population's tags say; None if it has none."""
    records = file.of_population(population) if file else None
    if file is None or records is None or records.fish.empty:
        return None
    notes = [*records.notes, *file.strays]
    followed = follow_legal_fish(records, population, options, notes)
    n_legal = len(followed.records.fish)
    try:
        _check_enough(followed, options)
    except NotEstimableError as reason:
        notes.append(_not_used(reason.note))
        estimates = {"u": Estimate("u", n=n_legal, note=reason.note)}
        return TagStudy(notes, estimates, _tables(estimates, followed), records.left_out, n_legal)

    of_species = file.of_species(population.species)
    loss = corrections.tag_loss(of_species, population.species, options, rng, notes)
    mortality = corrections.given_or_published(
        "tagging_mortality", corrections.PUBLISHED_MORTALITY, options, rng
    )
    ordinary, rewarded = followed.batches()
    n_rewarded = int(followed.records.fish["high_reward"].sum())
    is_measured = n_rewarded >= corrections.FEWEST_HIGH_REWARD or n_rewarded == n_legal
    outside = None if is_measured else corrections.outside_reporting(of_species, options, rng)
    caught, rate = capture_rate(
        ordinary, rewarded, outside.share if outside else None, loss.share, mortality.share, rng
    )
    reporting = outside or Correction(rate, Source.HIGH_REWARD, n_rewarded)
    used = {"reporting_rate": reporting, "tag_loss": loss, "tagging_mortality": mortality}

    caught = _with_unseen_part(caught, followed, rng)
    estimates = _rates(caught, followed, followed.repeat_ratio() if is_measured else 1, rng, notes)
    estimates["z"] = _total_mortality(followed, reporting.share, loss.share, rng)
    for name, correction in used.items():
        if np.isfinite(correction.share.value):
            estimates[name] = _estimate(
                name, correction.share, correction.n, correction.source.value
            )
    notes += corrections.correction_notes(used, options)
    notes += _cautions(estimates, followed, options)

    left = (1 - loss.share.value) * (1 - mortality.share.value)
    doubts = [c.share.se / (1 - c.share.value) for c in (loss, mortality)]
    if outside:
        left, doubts = left * rate.value, [*doubts, rate.se / rate.value]
    return TagStudy(
        notes,
        estimates,
        _tables(estimates, followed),
        records.left_out,
        n_legal,
        correction=left,
        correction_cv=float(np.linalg.norm(doubts)),
        informative_share=1.0 if outside else _informative(n_rewarded / n_legal, estimates),
    )


def _informative(rewarded: float, estimates: dict[str, Estimate]) -> float:
    """Return the share of tags that would give u as precisely, were all of them high-reward."""
    if not {"capture_rate", "reporting_rate"} <= set(estimates) or not estimates["u"].estimate:
        return rewarded
    u, caught, rate = (estimates[q].estimate for q in ("u", "capture_rate", "reporting_rate"))
    reported, kept = rewarded + (1 - rewarded) * rate, u / caught
    # Squared CVs for one tag: of the share caught, and of the share of those kept.
    variance = (1 - caught) / (caught * rewarded) + (1 - kept) / (u * reported)
    return (1 - u) / u / variance


def _check_enough(followed: FollowUp, options: AssessOptions) -> None:
    if len(followed.years) < _FEWEST_FISH or followed.at_risk.sum() == 0 < followed.years.max():
        raise NotEstimableError(
            Note.problem(
                "too_few_legal_tags",
                "It needs {fewest} tagged fish that could be kept under the rule in force "
                "({--current}), and there are {count}.",
                fewest=_FEWEST_FISH,
                count=len(followed.years),
            )
        )
    if share_of_year(followed.years).mean() < _LEAST_OF_YEAR:
        if_ended = "" if options.returns_until else " If they run on, give {--returns-until}."
        raise NotEstimableError(
            Note.problem(
                "tags_too_recent",
                "The returns cover only {days:.0f} days after tagging, on average: too little "
                "of a year." + if_ended,
                days=DAYS_A_YEAR * followed.years.mean(),
            )
        )


def _not_used(reason: Note) -> Note:
    return Note.alarm("tags_not_used", "The tags give no exploitation. {reason}", reason=reason)


def _estimate(name: str, drawn: Drawn, n: float, source: str) -> Estimate:
    return Estimate(name, drawn.value, drawn.se, *drawn.interval, n, source)


def _with_unseen_part(caught: Drawn, followed: FollowUp, rng: np.random.Generator) -> Drawn:
    """The part of the year that was not seen may bring no returns, or twice the steady pace."""
    unseen = 1 - followed.at_risk.mean()
    pace = rng.uniform(0, 2, DRAWS)
    return Drawn(caught.value, caught.draws * (1 - unseen + unseen * pace))


def _rates(
    caught: Drawn,
    followed: FollowUp,
    repeat_ratio: float,
    rng: np.random.Generator,
    notes: list[Note],
) -> dict[str, Estimate]:
    """Split the fish caught into those kept and those released."""
    returns, n_legal = followed.first_year, len(followed.years)
    has_fates = followed.records.returns["kept"].notna().any()
    kept = Drawn(1.0, np.ones(DRAWS))
    # A fish that was released and then kept was harvested; one last seen with no fate is unknown.
    last = returns.drop_duplicates("fish", keep="last")["kept"]
    if last.notna().any():
        kept = counted_share(min(last.sum() * repeat_ratio, last.count()), last.count(), rng)
    elif len(returns):
        notes.append(
            Note.caution(
                "returns_count_as_harvest",
                "The returns do not say whether fish were kept or released, so all count as "
                "harvest. If some were released, exploitation is lower: name that column with "
                "{--tag-column:fate=NAME}.",
            )
        )
    if has_fates and 0 < last.count() < len(last):
        notes.append(
            Note.remark(
                "fates_unknown",
                "Returns with no fate, shared out as the others were: {count:,}.",
                count=len(last) - last.count(),
            )
        )
    u = Drawn(caught.value * kept.value, np.minimum(caught.draws * kept.draws, 1))
    estimates = {"u": _estimate("u", u, n_legal, "kept within a year of tagging")}
    if not u.value < _HIGHEST_U:
        reason = Note.problem(
            "tagged_u_impossible",
            "Once corrected, the returns come to {u:.0%} of the tagged fish. More tags must be "
            "reported, or fewer lost, than was taken: check {--reporting-rate} and {--tag-loss}.",
            u=u.value,
        )
        notes.append(_not_used(reason))
        return {"u": Estimate("u", n=n_legal, note=reason)}
    if last.notna().any():
        at_most_all = Drawn(min(caught.value, 1), np.minimum(caught.draws, 1))
        fates = returns["kept"].dropna()
        released = counted_share((fates == 0).sum(), len(fates), rng)
        estimates["capture_rate"] = _estimate(
            "capture_rate", at_most_all, n_legal, "caught within a year of tagging"
        )
        estimates["voluntary_release"] = _estimate(
            "voluntary_release", released, len(fates), "captures of legal fish in that year"
        )
    return estimates


def _year_of(returns: pd.DataFrame) -> pd.Series:
    """Return each return's year after tagging, from 0."""
    return (returns["days"] - 1).clip(lower=0) // DAYS_A_YEAR


def _total_mortality(
    followed: FollowUp, reporting: Drawn, loss: Drawn, rng: np.random.Generator
) -> Estimate:
    fish, returns = followed.records.fish, followed.records.returns
    # Batches of different years may differ in their share of high-reward tags.
    reported = np.where(fish["high_reward"] | ~(reporting.value > 0), 1, reporting.value)
    returned, at_risk = [], []
    for year in range(int(followed.years.max() + 1 - _NEARLY_A_YEAR)):
        counts = followed.years - year >= _NEARLY_A_YEAR
        caught = fish.index.isin(returns["fish"][_year_of(returns) == year])
        returned.append((caught & counts).sum())
        at_risk.append((reported * share_of_year(followed.years - year))[counts].sum())
    try:
        z = mortality_from_returns(returned, at_risk, loss, rng)
    except NotEstimableError as reason:
        return Estimate("z", note=reason.note)
    return _estimate("z", z, sum(returned), f"the fall in returns over {len(returned)} years")


def _cautions(
    estimates: dict[str, Estimate], followed: FollowUp, options: AssessOptions
) -> list[Note]:
    if not estimates["u"].known:
        return []
    notes, rival = [], _rival_of_tags(options)
    if rival:
        template = "This population's own {rival} was used, and not the exploitation from its tags."
        notes.append(Note.alarm("tags_overruled", template, rival=rival))
    last_date = followed.records.last_date
    seen = share_of_year(followed.years).mean()
    dated = share_of_year((last_date - followed.records.fish["date"]).dt.days / DAYS_A_YEAR).mean()
    if seen < _NEARLY_WHOLE:
        if_ended = " If returns were still being gathered after that, give {--returns-until}."
        notes.append(
            Note.alarm(
                "tag_year_incomplete",
                "The first year after tagging is not complete: returns end on {end}. Exploitation "
                "is scaled up from {so_far:.0%} so far to a whole year, as if fishing goes on "
                "steadily, and its interval is widened."
                + ("" if options.returns_until else if_ended),
                end=str(options.returns_until or last_date.date()),
                so_far=estimates["u"].estimate * seen,
            )
        )
    elif dated < _NEARLY_WHOLE and not options.returns_until:
        notes.append(
            Note.caution(
                "tag_year_taken_as_complete",
                "The last date in the tag files is {end}, less than a year after tagging, but the "
                "year is taken as complete. If it is not, give {--returns-until}.",
                end=str(last_date.date()),
            )
        )
    if followed.at_risk.mean() < _NEARLY_WHOLE * seen:
        notes.append(
            Note.remark(
                "tagged_fish_outgrow_rule",
                "Tagged fish count only until, on the growth curve, they reach the protected "
                "lengths, so that exploitation is that of a fish legal all year.",
            )
        )
    released = estimates.get("voluntary_release")
    if released and released.estimate >= _NOTABLE_RELEASE and not options.voluntary_release:
        notes.append(
            Note.remark(
                "release_not_modelled",
                "To count the deaths of released fish in the regulations, give "
                "{--voluntary-release:{share:.2f}} and {--release-mortality}.",
                share=released.estimate,
            )
        )
    return notes


def _tables(estimates: dict[str, Estimate], followed: FollowUp) -> dict[str, pd.DataFrame]:
    rows = [list(vars(estimate).values()) for estimate in estimates.values()]
    returns = followed.records.returns
    year_of, by_year = _year_of(returns), []
    for year in range(int(np.ceil(followed.years.max(initial=0)))):
        fates = returns[year_of == year].drop_duplicates("fish", keep="last")["kept"]
        tagged = (followed.years > year).sum()
        by_year.append((year + 1, tagged, len(fates), (fates == 1).sum(), (fates == 0).sum()))
    tables = {TAG_ESTIMATES.name: pd.DataFrame(rows, columns=list(TAG_ESTIMATES.columns))}
    if by_year:
        tables[TAG_RETURNS.name] = pd.DataFrame(by_year, columns=list(TAG_RETURNS.columns))
    return tables
