"""How often the trend and before-and-after tests reject, in simulated age-structured lakes.

python benchmarks/yearly_change.py [LAKES]
"""

import sys
from dataclasses import dataclass

import numpy as np
from scipy import stats

from yearclass.estimate.stats.yearly_change import step, trend

AGES = np.arange(1, 21)
STOCK_MM, QUALITY_MM = 200, 300


@dataclass(frozen=True)
class World:
    z: float = 0.6
    recruitment_sd: float = 0.7  # of the logarithm
    recruitment_carry_over: float = 0.0
    catchability_sd: float = 0.15
    fish_a_year: float = 200
    later_effort: float = 1.0  # in the second half of the years, relative to the first
    fall_a_year: float = 0.0  # a true decline in abundance


WORLDS = {
    "usual": World(),
    "even year classes": World(recruitment_sd=0.1),
    "very uneven": World(recruitment_sd=1.2),
    "short-lived": World(z=1.1),
    "long-lived": World(z=0.3),
    "precise surveys": World(z=0.45, catchability_sd=0.03, fish_a_year=1500),
    "runs of good years": World(recruitment_carry_over=0.4),
    "few fish": World(fish_a_year=15),
    "effort falls": World(fish_a_year=80, later_effort=0.25),
    "true fall of 15% a year": World(fall_a_year=0.15),
}


def surveys(world, years, lakes, rng):
    """Return log CPUE of stock and of quality fish, and PSD; a row a lake, a column a year."""
    born = rng.standard_normal((lakes, years + len(AGES)))
    carried = world.recruitment_carry_over
    for year in range(1, born.shape[1]):
        born[:, year] = carried * born[:, year - 1] + np.sqrt(1 - carried**2) * born[:, year]
    recruits = np.exp(world.recruitment_sd * born - world.recruitment_sd**2 / 2)
    survivors = np.exp(-world.z * AGES)
    alive = recruits[:, np.arange(years)[:, None] + len(AGES) - AGES] * survivors

    length = 480 * (1 - np.exp(-0.27 * (AGES + 0.3)))
    stock, quality = (stats.norm.sf(mm, length, 0.1 * length) for mm in (STOCK_MM, QUALITY_MM))
    effort = np.where(np.arange(years) < years // 2, 1.0, world.later_effort)
    caught = world.fish_a_year / (survivors @ stock) * effort
    caught = caught * np.exp(world.catchability_sd * rng.standard_normal((lakes, years)))
    caught *= (1 - world.fall_a_year) ** np.arange(years)
    large = rng.poisson(caught * (alive @ quality))
    fish = large + rng.poisson(caught * (alive @ (stock - quality)))
    return {
        "stock CPUE": np.log((fish + 0.5) / effort),
        "quality CPUE": np.log((large + 0.5) / effort),
        "PSD": 100 * large / np.maximum(fish, 1),
    }


def rejections(world, years, lakes, seed=2):
    """Return, for each measure, the share of lakes with p < 0.05: trend, step, textbook trend."""
    x, shares = np.arange(years), {}
    for name, values in surveys(world, years, lakes, np.random.default_rng(seed)).items():
        slope = values @ (x - x.mean()) / np.sqrt(years * x.var())
        error = np.maximum(years * values.var(axis=1) - slope**2, 1e-12) / (years - 2)
        textbook = stats.f.sf(slope**2 / error, 1, years - 2)
        tests = trend(x, values).p, step(x, values, years // 2).p, textbook
        shares[name] = [np.mean(p < 0.05) for p in tests]
    return shares


if __name__ == "__main__":
    lakes = int(sys.argv[1]) if sys.argv[1:] else 2000
    spans = (4, 6, 7, 10, 20)
    print("Percent of lakes with p < 0.05, the highest of three measures: trend/step/textbook")
    print(f"{'years':26}" + "".join(f"{years:>18}" for years in spans))
    for name, world in WORLDS.items():
        highest = [100 * np.max([*rejections(world, n, lakes).values()], axis=0) for n in spans]
        print(f"{name:26}" + "".join("{:8.1f}{:5.1f}{:5.0f}".format(*row) for row in highest))
