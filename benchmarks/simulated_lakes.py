"""Simulated lakes with a known truth, worked out by brute force.

Nothing here comes from yearclass, so that a fault in its model cannot be repeated in the truth.
A lake holds a few hundred growth types, each followed through life in steps of half a month.
Fish hatch and spawn on 1 May, and a rule changes on 1 January. Lengths are in mm, weights in g,
and rates are instantaneous, per year.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri
from simulated_tags import Design, tagging_study

GROWTH_TYPES = 200
STEPS_A_YEAR = 24
BIRTHDAY = 1 / 3  # 1 May, as a part of the year
SEASONS = {"spring": ("05-01", 0), "autumn": ("10-16", 11)}  # date, and steps since the birthday
LAST_YEAR = 2024
SAMPLES = 20
AGE_BIN_MM = 25


@dataclass(frozen=True)
class Kind:
    """A kind of fishery. The figures are invented, within the range usual for the species."""

    species: str
    linf: float
    k: float
    t0: float
    lw_intercept: float
    lw_slope: float
    textbook_age: int
    stock_length: int  # anglers catch fish from this length
    maturity_length: int
    large_length: int
    limits: tuple[str, ...]

    @property
    def predicted_m(self):
        """Geometric mean of Jensen's 1.5 K and Peterson and Wroblewski's 1.92 Winf^-0.25."""
        return np.sqrt(1.5 * self.k * 1.92 * self.weight(self.linf) ** -0.25)

    def weight(self, length):
        return 10**self.lw_intercept * length**self.lw_slope


KINDS = {
    "bass": Kind(
        "Largemouth Bass", 520, 0.27, -0.3, -5.31, 3.19, 13, 200, 290, 380,
        ("min:305", "min:356", "min:406", "protect:305-381"),
    ),
    "stunted bass": Kind(
        "Largemouth Bass", 420, 0.24, -0.5, -5.37, 3.19, 12, 200, 250, 380,
        ("min:254", "min:305", "min:356", "protect:305-381"),
    ),
    "crappie": Kind(
        "Black Crappie", 330, 0.38, -0.2, -5.45, 3.28, 8, 130, 190, 300,
        ("min:203", "min:229", "min:254", "protect:203-254"),
    ),
    "walleye": Kind(
        "Walleye", 660, 0.22, -0.6, -5.45, 3.17, 14, 250, 420, 510,
        ("min:356", "min:406", "min:457", "protect:406-508"),
    ),
}  # fmt: skip


@dataclass(frozen=True)
class Scenario:
    """What the lakes of one row have in common."""

    # The rule and the fishing.
    has_limit: bool = True
    limit_since: int | None = None  # there was no limit before this year
    f_range: tuple[float, float] = (0.1, 0.9)
    f_drift: float = 1  # F rose or fell by this factor over the last ten years
    illegal_harvest: float = 0  # share of protected fish kept when caught; the biologist is unaware
    wrong_current: bool = False  # the biologist names a limit that is not the one in force
    # The fish.
    m_over_prediction: float | None = None  # None draws it, lognormal with SD 0.31
    m_by_size: bool = False  # M goes as 1 / length
    linf_cv: float = 0.10
    k_cv: float = 0
    sex_difference: float = 0  # females' Linf is this share above the mean, and males' as far below
    year_growth_sd: float = 0  # of the log of each survey year's lengths
    recruitment_sd: float = 0.5
    # The survey.
    years: tuple[int, ...] = (LAST_YEAR,)
    season: str = "spring"
    fish: int = 800  # in each survey
    aged_per_bin: int | None = 10  # None ages every fish
    dome: bool = False
    ageing_cv: float = 0.08
    old_read_young: bool = False
    tag_se: float | None = None
    tagged_fish: int = 0  # given as raw tables of tags and returns


FOUR_SURVEYS = (2018, 2020, 2022, 2024)
SCENARIOS = {
    "spring": Scenario(),
    "autumn": Scenario(season="autumn"),
    "no-limit": Scenario(has_limit=False),
    "light-fishing": Scenario(f_range=(0.02, 0.1)),
    "dome": Scenario(dome=True, old_read_young=True, m_by_size=True),
    "four-surveys": Scenario(years=FOUR_SURVEYS),
    "new-limit": Scenario(years=FOUR_SURVEYS, limit_since=2020),
    "tags": Scenario(tag_se=0.04),
    "tag-file": Scenario(tagged_fish=400),  # enough for about the same SE
    # These break the form of the model.
    "sexes": Scenario(sex_difference=0.10),
    "k-varies": Scenario(k_cv=0.2),
    "f-drifts": Scenario(f_drift=2),
    "illegal-harvest": Scenario(illegal_harvest=0.2),
    "wrong-current": Scenario(wrong_current=True),
    "m-high": Scenario(m_over_prediction=1.4),
    "m-low": Scenario(m_over_prediction=0.6),
}


def is_legal(rule, length):
    """Tell which lengths may be kept under `none`, `min:305` or `protect:305-381`."""
    name, _, bounds = rule.partition(":")
    if name == "none":
        return np.ones_like(length, dtype=bool)
    if name == "min":
        return length >= float(bounds)
    if name == "protect":
        low, high = map(float, bounds.split("-"))
        return (length < low) | (length >= high)
    raise ValueError(f"The simulator does not know the rule {rule}.")


@dataclass(frozen=True)
class Outcome:
    """What one recruit gives over its life. Yield and harvest count legal fish only."""

    yield_g: float
    harvested: float
    large_fish: float
    spr: float


class Lake:
    """One lake: its `survey`, the `keywords` for `yc.assess`, and the truth.

    The truth is `m`, `f` and `u` of legal fish today, and `outcome(rule)` at today's F.
    Arrays over life have a row for each growth type and a column for each step of age.
    """

    def __init__(self, scenario, seed, kind=None):
        self.scenario = scenario
        self.rng = rng = np.random.default_rng(seed)
        self.kind_name = kind or str(rng.choice(list(KINDS)))
        self.kind = KINDS[self.kind_name]
        self.rules = ["none", *self.kind.limits]
        in_force, mistaken = rng.permutation(self.kind.limits)[:2].tolist()
        self.in_force = in_force if scenario.has_limit else "none"
        self.current = mistaken if scenario.wrong_current else self.in_force
        self.f = rng.uniform(*scenario.f_range)
        self.f_trend = rng.choice([-1, 1]) * np.log(scenario.f_drift) / 10
        m_error = rng.lognormal(0, 0.31)
        self.base_m = self.kind.predicted_m * (scenario.m_over_prediction or m_error)
        self.gear_l50 = 0.8 * self.kind.stock_length * rng.lognormal(0, 0.2)
        self.gear_width = 0.12 * self.kind.stock_length * rng.lognormal(0, 0.3)
        self.tag_error = rng.standard_normal()
        self.tag_seed = [seed, 1]
        self.life_span = round(1.5 * self.kind.textbook_age)
        self._grow()

    def _grow(self):
        """Set each growth type's length and M at every step of its life."""
        scenario, kind = self.scenario, self.kind
        scores = ndtri((np.arange(GROWTH_TYPES) + 0.5) / GROWTH_TYPES)
        self.is_female = np.arange(GROWTH_TYPES) % 2 == 0
        by_sex = 1 + np.where(self.is_female, 1, -1) * scenario.sex_difference
        linf = kind.linf * by_sex * (1 + scenario.linf_cv * scores)
        # The smaller sex nears its Linf sooner, so that the young of both are alike.
        k = kind.k / by_sex * np.exp(scenario.k_cv * self.rng.permutation(scores))
        self.ages = np.arange((self.life_span + 1) * STEPS_A_YEAR) / STEPS_A_YEAR
        self.mid_ages = self.ages + 0.5 / STEPS_A_YEAR

        def length_at(ages):
            return linf[:, None] * (1 - np.exp(-k[:, None] * (ages - kind.t0)))

        self.length, self.mid_length = length_at(self.ages), length_at(self.mid_ages)
        self.mid_weight = kind.weight(self.mid_length)
        self.natural = np.full_like(self.length, self.base_m)
        if scenario.m_by_size:
            # Equal to the base M at 0.65 Linf, and held level for fry, which no survey sees.
            self.natural *= 0.65 / np.maximum(self.mid_length / kind.linf, 0.2)

    def _legal(self, rule):
        return is_legal(rule, self.mid_length) & (self.mid_length >= self.kind.stock_length)

    def _kept(self, rule):
        """Return the share of F that acts at each step."""
        vulnerable = self.mid_length >= self.kind.stock_length
        return np.where(self._legal(rule), 1.0, vulnerable * self.scenario.illegal_harvest)

    def _follow(self, fishing):
        """Return the share alive at the start of each step, and the years lived in it."""
        z = self.natural + fishing
        hazard = z / STEPS_A_YEAR
        alive = np.exp(hazard - np.cumsum(hazard, axis=1))
        return alive, alive * -np.expm1(-hazard) / z

    def _eggs(self, alive):
        """Return lifetime eggs: the weight of mature females at each whole age from 1."""
        birthdays = np.s_[:, STEPS_A_YEAR::STEPS_A_YEAR]
        length = self.length[birthdays]
        eggs = alive[birthdays] * self.kind.weight(length) * (length >= self.kind.maturity_length)
        return eggs[self.is_female].sum() if self.scenario.sex_difference else eggs.sum()

    @cached_property
    def _unfished_eggs(self):
        return self._eggs(self._follow(0)[0])

    def outcome(self, rule):
        """Return the equilibrium under a rule, at today's F."""
        alive, lived = self._follow(self.f * self._kept(rule))
        harvested = self.f * lived * self._legal(rule)
        on_reaching_large = (alive * (self.mid_length >= self.kind.large_length)).max(axis=1)
        return Outcome(
            yield_g=(harvested * self.mid_weight).sum() / GROWTH_TYPES,
            harvested=harvested.sum() / GROWTH_TYPES,
            large_fish=on_reaching_large.mean(),
            spr=self._eggs(alive) / self._unfished_eggs,
        )

    @cached_property
    def m(self):
        """Mean M of the legal fish."""
        _, lived = self._follow(self.f * self._kept(self.in_force))
        return np.average(self.natural, weights=lived * self._legal(self.in_force))

    @property
    def u(self):
        """Exploitation of legal fish, F A / Z."""
        z = self.f + self.m
        return self.f * (1 - np.exp(-z)) / z

    @property
    def keywords(self):
        """What the biologist tells `yc.assess`."""
        told = {
            "current": self.current,
            "regulations": self.rules,
            "count_at": [self.kind.large_length],
            "maturity_length": self.kind.maturity_length,
        }
        if self.scenario.limit_since:
            told |= {"previous": "none", "since": self.scenario.limit_since}
        if self.scenario.tag_se:
            from_tags = max(self.u + self.scenario.tag_se * self.tag_error, 0.005)
            told |= {"exploitation": from_tags, "exploitation_se": self.scenario.tag_se}
        return told | self._tagging_study

    @cached_property
    def _tagging_study(self):
        """Tag legal fish as they stand in the lake. The tags' corrections are not told."""
        if not self.scenario.tagged_fish:
            return {}
        rng = np.random.default_rng(self.tag_seed)
        alive, _ = self._follow(self.f * self._kept(self.in_force))
        legal, birthdays = self._legal(self.in_force), np.arange(len(self.ages)) % STEPS_A_YEAR == 0
        standing = (alive * legal * birthdays).ravel()
        chosen = rng.choice(standing.size, self.scenario.tagged_fish, p=standing / standing.sum())
        growth_type, step = np.unravel_index(chosen, alive.shape)

        def may_keep(fish, years):
            later = np.minimum(step[fish] + (years * STEPS_A_YEAR).astype(int), len(self.ages) - 1)
            return legal[growth_type[fish], later]

        design = Design(
            fish=self.scenario.tagged_fish,
            reporting=rng.uniform(0.3, 0.8),
            first_year_loss=rng.uniform(0, 0.25),
            encounter=self.f,
            voluntary_release=0,
            m=self.m,
        )
        lengths = np.rint(self.length[growth_type, step])
        tags, returns = tagging_study(design, rng, lengths, may_keep, self.kind.species)
        return {"tags": tags, "returns": returns}

    def survivors(self, year, steps):
        """Return the share of each growth type alive in a year's survey, at the given ages."""
        today = year + BIRTHDAY + SEASONS[self.scenario.season][1] / STEPS_A_YEAR
        # A row for each step of life and a column for each year class.
        when = today - self.ages[steps] + self.mid_ages[:, None]
        years_lived = (when < today) / STEPS_A_YEAR
        years_ago = np.clip(LAST_YEAR - np.floor(when), 0, 10)
        effort = self.f * np.exp(-self.f_trend * years_ago) * years_lived
        under_limit = when >= (self.scenario.limit_since or 0)
        hazard = self.natural @ years_lived
        hazard += self._kept(self.in_force) @ (effort * under_limit)
        hazard += self._kept("none") @ (effort * ~under_limit)
        return np.exp(-hazard)

    @cached_property
    def survey(self):
        """Every year's survey as a crew would keep it, a row a fish."""
        births = range(min(self.scenario.years) - self.life_span, LAST_YEAR + 1)
        strength = {year: self.rng.lognormal(0, self.scenario.recruitment_sd) for year in births}
        surveys = [self._survey_in(year, strength) for year in self.scenario.years]
        return pd.concat(surveys, ignore_index=True)

    def _survey_in(self, year, strength):
        scenario, rng = self.scenario, self.rng
        date, steps_on = SEASONS[scenario.season]
        ages = np.arange(0 if steps_on else 1, self.life_span + 1)
        steps = ages * STEPS_A_YEAR + steps_on
        lengths = self.length[:, steps] * rng.lognormal(0, scenario.year_growth_sd)
        numbers = self.survivors(year, steps) * [strength[year - age] for age in ages]
        site, caught = self._catch((numbers * self._selectivity(lengths)).ravel(), lengths.ravel())
        growth_type, age_index = np.unravel_index(caught, lengths.shape)

        n = len(caught)
        length = np.rint(lengths[growth_type, age_index] + rng.normal(0, 2, n))  # board error
        weight = np.maximum(np.rint(self.kind.weight(length) * rng.lognormal(0, 0.09, n)), 1)
        place_in_bin = pd.Series(length).groupby(length // AGE_BIN_MM).cumcount().to_numpy()
        is_aged = place_in_bin < (scenario.aged_per_bin or n)
        fish = {
            "Date": f"{year}-{date}",
            "Site": site + 1,
            "Effort (min)": 15,
            "Species": self.kind.species,
            "Length (mm)": length,
            "Weight (g)": np.where(is_aged | (rng.random(n) < 0.5), weight, np.nan),
            "Age": np.where(is_aged, self._read(ages[age_index]), np.nan),
        }
        if scenario.sex_difference:
            fish["Sex"] = np.where(is_aged, np.where(self.is_female[growth_type], "F", "M"), "")
        return pd.DataFrame(fish).sort_values("Site", kind="stable")

    def _selectivity(self, length):
        taken = expit((length - self.gear_l50) / self.gear_width)
        if self.scenario.dome:  # falls to a half at 0.95 Linf
            taken *= expit((0.95 - length / self.kind.linf) / 0.12)
        return taken

    def _catch(self, catchable, length):
        """Return each fish's site and its index in `catchable`, in random order.

        Sites differ in density and in the size of their fish. Both effects average 1.
        """
        rng, share = self.rng, catchable / catchable.sum()
        centred = length - share @ length
        tilt = 0.3 * centred / np.sqrt(share @ centred**2)
        preference = np.exp(rng.standard_normal((SAMPLES, 1)) * tilt - tilt**2 / 2)
        density = rng.lognormal(-(0.4**2) / 2, 0.4, (SAMPLES, 1))
        expected = self.scenario.fish / SAMPLES * density * preference * share
        total = expected.sum()
        caught = rng.choice(expected.size, rng.poisson(total), p=expected.ravel() / total)
        return np.unravel_index(caught, expected.shape)

    def _read(self, age):
        """Return the ages that a reader gives."""
        seen = age.astype(float)
        if self.scenario.old_read_young:  # one annulus in four is missed after the fifth
            seen -= 0.25 * np.maximum(age - 5, 0)
        return np.rint(seen * (1 + self.scenario.ageing_cv * self.rng.standard_normal(len(age))))


def long_series(seed=1):
    """Return a walleye lake with 30,000 fish aged in 12 years; growth differs by sex and year."""
    scenario = replace(
        SCENARIOS["sexes"],
        years=tuple(range(LAST_YEAR - 11, LAST_YEAR + 1)),
        fish=2500,
        aged_per_bin=None,
        year_growth_sd=0.03,
    )
    return Lake(scenario, seed, "walleye")
