"""How often the leading interval of abundance holds the true number, in simulated studies.

python benchmarks/abundance_coverage.py [--studies 1000]

Each fish has its own chance of capture: all alike, or varying among fish with a CV of 30%, which
breaks what every estimator assumes. Studies that get a reason in place of a number are counted
apart. "Textbook" is the interval that FSA gives for the same estimator.
"""

import argparse

import numpy as np

from yearclass.assessment.abundance.analysis import estimate_population
from yearclass.options.abundance import AbundanceOptions
from yearclass.survey.captures.records import Captures, Design, marks_before

# The design, the true number, the occasions, and the mean chance of capture on each.
STUDIES = {
    "two samples, lake": (Design.CLOSED, 2000, 2, 0.1),
    "two samples, stream": (Design.CLOSED, 500, 2, 0.5),
    "six samples, lake": (Design.CLOSED, 2000, 6, 0.04),
    "six samples, pond": (Design.CLOSED, 300, 6, 0.2),
    "three passes, 50 fish": (Design.REMOVAL, 50, 3, 0.5),
    "three passes, 200 fish": (Design.REMOVAL, 200, 3, 0.6),
    "three poor passes": (Design.REMOVAL, 200, 3, 0.3),
    "ten days' depletion": (Design.DEPLETION, 1000, 10, 0.1),
    "six years, open": (Design.OPEN, 500, 6, 0.3),
}
SURVIVAL = 0.7


def simulate(name, rng, cv=0.0):
    """Return the counts of one study, fish by fish."""
    design, number, occasions, chance = STUDIES[name]

    def chances(size):
        if not cv:
            return np.full(size, chance)
        weight = (1 - chance) / (chance * cv**2) - 1
        return rng.beta(chance * weight, (1 - chance) * weight, size)

    is_alive = np.ones((number, occasions), bool)
    if design is Design.OPEN:  # Each fish that dies is replaced by a new one.
        lives = np.cumsum(rng.random((number, occasions)) > SURVIVAL, axis=1)
        is_alive = np.concatenate([lives == life for life in range(occasions + 1)])
    seen = is_alive & (rng.random(is_alive.shape) < chances(len(is_alive))[:, None])
    new = (seen & (np.cumsum(seen, axis=1) == 1)).sum(axis=0).astype(float)
    captures = Captures("", (), design, [str(i + 1) for i in range(occasions)], new)
    if design is Design.DEPLETION:
        captures.effort = np.ones(occasions)
    elif design is not Design.REMOVAL:
        captures.caught = seen.sum(axis=0).astype(float)
        captures.recaptured, captures.at_large = captures.caught - new, marks_before(new)
        captures.histories = seen, np.ones(len(seen))
    return captures


def coverage(name, studies, cv=0.0, seed=1):
    """Return the shares covered by our interval and the textbook's, and the share estimated."""
    rng, options = np.random.default_rng(seed), AbundanceOptions.parse({})
    truth, ours, textbook = STUDIES[name][1], [], []
    for _ in range(studies):
        result = estimate_population(simulate(name, rng, cv), options)
        middle = len(result.leading) // 2
        shown = result.leading[middle]
        if shown.known:
            lower, upper = result.formulas[middle][1].interval
            ours.append(shown.lower <= truth <= shown.upper)
            textbook.append(lower <= truth <= upper)
    return np.mean(ours), np.mean(textbook), len(ours) / studies


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--studies", type=int, default=1000)
    count = parser.parse_args().studies
    print(f"{'':24}{'ours':>8}{'textbook':>10}{'estimated':>11}{'ours, fish differ':>19}")
    for study in STUDIES:
        alike, textbook, estimated = coverage(study, count)
        varied = coverage(study, count, cv=0.3)[0]
        print(f"{study:24}{alike:8.1%}{textbook:10.1%}{estimated:11.1%}{varied:19.1%}")
